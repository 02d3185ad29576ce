"""A place that holds files: a local folder here, or an S3 prefix in `s3`. Names use `/` and are relative."""

import errno
import hashlib
import os
import uuid
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, TypeVar

import pyarrow as pa

from netbill.model.errors import NetbillError

_T = TypeVar("_T")
UNFINISHED = ".partial-"  # begins the name of a file that is still being written
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_OPEN_FILES = Path("/proc/self/fd")


@dataclass(frozen=True)
class ListedFile:
    name: str
    size: int
    modified: float  # seconds since 1970


class Folder(ABC):
    """Files by name. A write appears whole or not at all, and is durable once it returns. A task can carry one."""

    url: str
    lists_from_a_name = False  # whether `list` skips what comes before `after` at no cost

    @abstractmethod
    def open(self, name: str) -> pa.NativeFile:
        """Open a file for reading and seeking. Raises FileNotFoundError."""

    @abstractmethod
    def writing(self, name: str) -> AbstractContextManager[BinaryIO]:
        """Open a stream whose bytes replace the file when the block ends without an error."""

    @abstractmethod
    def create(self, name: str, data: bytes) -> bool:
        """Write the file only if it does not exist, and return whether it was written."""

    @abstractmethod
    def list(self, prefix: str = "", after: str = "") -> list[ListedFile]:
        """Return the files under a sub-folder, at any depth and by name; only those whose names sort `after` one."""

    @abstractmethod
    def exists(self, name: str) -> bool: ...

    @abstractmethod
    def delete(self, name: str) -> None: ...

    def open_spans(self, name: str, size: int, spans: Iterable[tuple[int, int]]) -> pa.NativeFile:
        """Open a file for a reader that knows its size and which ranges of bytes it will read."""
        return self.open(name)

    def in_memory(self, name: str) -> bool:
        """Return whether only this object has the file, so that its `url` does not lead to it."""
        return False

    def each(self, action: Callable[[str], _T], names: Sequence[str]) -> Sequence[_T]:
        """Return an action's result for each name. Several run at once where requests are slow."""
        return [action(name) for name in names]

    def read(self, name: str) -> bytes:
        with self.open(name) as file:
            return bytes(file.read())

    def write(self, name: str, data: bytes | memoryview) -> None:
        with self.writing(name) as stream:
            stream.write(data)

    def locate(self, name: str) -> str:
        """Return where a user finds the file."""
        return f"{self.url}/{name}"


def sha256_of(file: BinaryIO | pa.NativeFile) -> str:
    """Return the hash of the rest of an open file."""
    digest = hashlib.sha256()
    while block := file.read(8 << 20):
        digest.update(block)
    return digest.hexdigest()


def checked_name(name: str) -> str:
    if name.startswith("/") or "\\" in name or "\0" in name or ".." in name.split("/"):
        raise NetbillError(f"{name!r} would lead outside the folder")
    return name


class LocalFolder(Folder):
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.url = str(self.path)

    def open(self, name: str) -> pa.NativeFile:
        return pa.OSFile(os.fsencode(self.path / checked_name(name)), "r")  # type: ignore[arg-type]

    @contextmanager
    def writing(self, name: str) -> Iterator[BinaryIO]:
        with _staging(self.path / checked_name(name)) as staged:
            yield staged.stream
            staged.replace()

    def create(self, name: str, data: bytes) -> bool:
        with _staging(self.path / checked_name(name)) as staged:
            staged.stream.write(data)
            return staged.create()

    def list(self, prefix: str = "", after: str = "") -> list[ListedFile]:
        found = []
        for parent, _, names in os.walk(self.path / checked_name(prefix)):
            under = "".join(f"{part}/" for part in Path(parent).relative_to(self.path).parts)
            for name in (name for name in names if under + name > after):
                try:
                    stat = Path(parent, name).stat()
                except FileNotFoundError:  # another writer's staged file
                    continue
                found.append(ListedFile(under + name, stat.st_size, stat.st_mtime))
        return sorted(found, key=lambda file: file.name)

    def exists(self, name: str) -> bool:
        return (self.path / checked_name(name)).is_file()

    def delete(self, name: str) -> None:
        (self.path / checked_name(name)).unlink(missing_ok=True)


def open_folder(url: str | os.PathLike[str]) -> Folder:
    if str(url).startswith("s3://"):
        from netbill.storage.s3 import S3Folder  # boto3 is slow to import

        return S3Folder(str(url))
    return LocalFolder(Path(url).expanduser())


@dataclass(frozen=True)
class _Staged:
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
def _staging(target: Path) -> Iterator[_Staged]:
    """Open a local file that appears whole or not at all, and is on the disk before anything refers to it."""
    spare = target.with_name(f"{UNFINISHED}{uuid.uuid4().hex}")
    try:
        _make_folder(target.parent)
        with _opened(target.parent) as folder:
            with ExitStack() as stack:
                stack.callback(spare.unlink, missing_ok=True)
                nameless = _nameless_file(target.parent)
                stream = stack.enter_context(nameless or spare.open("wb"))
                yield _Staged(stream, target, spare, nameless is not None, folder)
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
        sync_folder(path.parent)


def sync_folder(path: Path) -> None:
    """Put a local folder's list of names on the disk."""
    with _opened(path) as descriptor:
        os.fsync(descriptor)


@contextmanager
def _opened(folder: Path) -> Iterator[int]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
