"""Files wait in a hidden folder of the outbox, then move to their retailer's.

A file that has left the hidden folder was delivered, whether or not the retailer has since collected it.
"""

import errno
import os
import shutil
import time
import uuid
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from netbill.model.errors import NetbillError
from netbill.storage.folder import UNFINISHED, Folder, LocalFolder, checked_name, sha256_of

STAGING = ".staging"
_MARK = "staged"
_ABANDONED_AFTER = 24 * 3600  # seconds
_BLOCK = 8 << 20


def staging_prefix(invoice: str) -> str:
    """Return a prefix unique to one attempt, so that two jobs never write or move each other's files."""
    return f"{STAGING}/{invoice}.{uuid.uuid4().hex}."


def mark_staged(outbox: Folder, prefix: str) -> None:
    outbox.write(prefix + _MARK, b"")


def is_staged(outbox: Folder, prefix: str) -> bool:
    """Return whether the mark is there. It stays when the files move; without it they were lost."""
    return outbox.exists(prefix + _MARK)


def digest(folder: Folder, name: str) -> str | None:
    """Return the file's SHA-256, or None if it is not there."""
    if not folder.exists(name):
        return None
    try:
        with folder.open(name) as file:
            return sha256_of(file)
    except FileNotFoundError:
        return None


def would_overwrite(source: Folder, name: str, target: Folder, new_name: str) -> bool:
    """Return whether moving the file would replace one with other contents."""
    there = digest(target, new_name)
    return there is not None and digest(source, name) not in (None, there)


def move(source: Folder, name: str, target: Folder, new_name: str) -> None:
    """Move a file between folders. Do nothing if it has already gone."""
    if not source.exists(name):
        return
    try:
        if not (
            isinstance(source, LocalFolder)
            and isinstance(target, LocalFolder)
            and _renamed(source.path / checked_name(name), target.path / checked_name(new_name))
        ):
            with source.open(name) as staged, target.writing(new_name) as stream:
                shutil.copyfileobj(staged, stream, _BLOCK)
            source.delete(name)
    except FileNotFoundError:
        if source.exists(name):  # else another job moved it first
            raise


def _renamed(path: Path, new_path: Path) -> bool:
    """Rename the file atomically and durably. Return False if the new path is on another file system."""
    new_path.parent.mkdir(parents=True, exist_ok=True)
    try:
        path.replace(new_path)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        return False
    for folder in (new_path.parent.parent, new_path.parent, path.parent):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    return True


def sweep(outbox: Folder, delivered: Collection[str]) -> None:
    """Remove what attempts at these invoices left behind. It is only tidying, so it never fails a delivery."""
    with suppress(OSError, NetbillError):
        for file in outbox.list(STAGING):
            name = file.name.removeprefix(f"{STAGING}/")
            abandoned = name.startswith(UNFINISHED) and file.modified < time.time() - _ABANDONED_AFTER
            if abandoned or name.partition(".")[0] in delivered:
                outbox.delete(file.name)
