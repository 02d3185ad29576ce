"""Writes a local file so that it appears whole or not at all, and is on the disk before anything refers to it."""

import errno
import os
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

UNFINISHED = ".partial-"  # begins the name of a file that is still being written
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_OPEN_FILES = Path("/proc/self/fd")


@dataclass(frozen=True)
class Staged:
    stream: BinaryIO
    target: Path
    spare: Path  # a hidden name beside the target
    nameless: bool  # else it is at `spare`
    folder: int

    def create(self) -> bool:
        """Put the file in place unless the target exists, and return whether it was put."""
        self._sync()
        return self._link(self.target)

    def replace(self) -> None:
        self._sync()
        if self.nameless:
            if not self.target.exists() and self._link(self.target):
                return
            self._link(self.spare)
        self.spare.replace(self.target)

    def _sync(self) -> None:
        self.stream.flush()
        os.fsync(self.stream.fileno())

    def _link(self, path: Path) -> bool:
        source = _OPEN_FILES / str(self.stream.fileno()) if self.nameless else self.spare
        try:
            os.link(source, path.name, dst_dir_fd=self.folder)  # given a folder, Python follows the link in /proc
        except FileExistsError:
            return False
        except OSError as error:
            if error.errno not in (errno.EPERM, errno.ENOTSUP) or self.nameless:
                raise
            raise OSError(error.errno, "a store needs a file system with hard links", str(path)) from error
        return True


@contextmanager
def staging(target: Path) -> Iterator[Staged]:
    spare = target.with_name(f"{UNFINISHED}{uuid.uuid4().hex}")
    try:
        _make_folder(target.parent)
        with _opened(target.parent) as folder:
            with ExitStack() as stack:
                stack.callback(spare.unlink, missing_ok=True)
                nameless = _nameless_file(target.parent)
                stream = stack.enter_context(nameless or spare.open("wb"))
                yield Staged(stream, target, spare, nameless is not None, folder)
            os.fsync(folder)
    except OSError as error:
        if error.errno not in _NO_ROOM:
            raise
        advice = "nothing is half-written: make room (`netbill vacuum` may help), then run it again"
        raise OSError(error.errno, f"{os.strerror(error.errno)}; {advice}", str(target)) from error


def _nameless_file(folder: Path) -> BinaryIO | None:
    """Open a file with no name, where Linux allows, so that a killed job leaves no scrap in a retailer's outbox."""
    with suppress(AttributeError, OSError):
        if _OPEN_FILES.is_dir():
            return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None


def _make_folder(path: Path) -> None:
    if not path.is_dir():
        _make_folder(path.parent)
        path.mkdir(exist_ok=True)
        with _opened(path.parent) as parent:
            os.fsync(parent)


@contextmanager
def _opened(folder: Path) -> Iterator[int]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
