"""The hidden folder of an outbox, where files wait. One that has left it was delivered, collected since or not."""

import errno
import shutil
import time
import uuid
from collections.abc import Collection
from contextlib import suppress

from netbill.invoicing.receipts import digest
from netbill.model.errors import NetbillError
from netbill.storage.folder import UNFINISHED, Folder, LocalFolder, checked_name, open_folder, sync_folder
from netbill.storage.store import Snapshot

STAGING = ".staging"
_MARK = "staged"  # this file stays when the staged ones move; without it they were lost
_ABANDONED_AFTER = 24 * 3600  # seconds
_BLOCK = 8 << 20


def outbox_at(snapshot: Snapshot, url: str) -> Folder:
    """Return that outbox, or with no URL the store's own."""
    return open_folder(url or snapshot.folder.locate("outbox"))


def new_prefix(key: str) -> str:
    """Return a prefix that is unique to one attempt, so that two jobs never write or move each other's files."""
    return f"{STAGING}/{key}.{uuid.uuid4().hex}."


def mark_staged(outbox: Folder, prefix: str) -> None:
    outbox.write(prefix + _MARK, b"")


def is_staged(outbox: Folder, prefix: str) -> bool:
    return outbox.exists(prefix + _MARK)


def would_overwrite(source: Folder, name: str, target: Folder, new_name: str) -> bool:
    """Return whether moving the file would replace one with other contents."""
    there = digest(target, new_name)
    return there is not None and digest(source, name) not in (None, there)


def move(source: Folder, name: str, target: Folder, new_name: str) -> None:
    """Move a file between folders. Do nothing if it has already gone."""
    if not source.exists(name):
        return
    try:
        if not _renamed(source, name, target, new_name):
            with source.open(name) as staged, target.writing(new_name) as stream:
                shutil.copyfileobj(staged, stream, _BLOCK)
            source.delete(name)
    except FileNotFoundError:
        if source.exists(name):  # else another job moved it first
            raise


def _renamed(source: Folder, name: str, target: Folder, new_name: str) -> bool:
    """Rename the file atomically and durably. Return False unless both folders are on one local file system."""
    if not (isinstance(source, LocalFolder) and isinstance(target, LocalFolder)):
        return False
    path, new_path = source.path / checked_name(name), target.path / checked_name(new_name)
    new_path.parent.mkdir(parents=True, exist_ok=True)
    try:
        path.replace(new_path)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        return False
    for folder in (new_path.parent.parent, new_path.parent, path.parent):
        sync_folder(folder)
    return True


def sweep(outbox: Folder, delivered: Collection[str]) -> None:
    """Remove what attempts under these keys left behind. It is only tidying, so it never fails a delivery."""
    with suppress(OSError, NetbillError):
        for file in outbox.list(STAGING):
            name = file.name.removeprefix(f"{STAGING}/")
            abandoned = name.startswith(UNFINISHED) and file.modified < time.time() - _ABANDONED_AFTER
            if abandoned or name.partition(".")[0] in delivered:
                outbox.delete(file.name)
