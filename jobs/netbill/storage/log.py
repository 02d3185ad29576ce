"""The commit log: `log/<n>.json`, each entry created once and chained to the last by its hash."""

import getpass
import os
from collections.abc import Sequence
from contextlib import suppress

from netbill.model.errors import NetbillError
from netbill.storage.commit_log import CommitLog, log_of
from netbill.storage.commits import Commit, check_follows, decode_entry
from netbill.storage.entries import (
    LATEST,
    entry_name,
    entry_numbers,
    last_number,
    read_entries,
    read_entry,
    read_latest,
)
from netbill.storage.folder import Folder
from netbill.storage.index import HEAD, Index, index_faults, read_index
from netbill.storage.indexing import SEGMENT

__all__ = ["CHECKPOINT", "append", "audit_log", "current_user", "entry_name", "read_log", "write_checkpoint"]

CHECKPOINT = HEAD
_CHECKPOINT_EVERY = 16
_LARGE_ENTRY = 256 << 10


def current_user() -> str:
    try:
        return os.environ.get("NETBILL_USER") or getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return f"uid {os.getuid()}"


def append(folder: Folder, known: CommitLog, entry: bytes) -> CommitLog | None:
    """Write an entry after the known commits. Return the new log, or None if another writer took its place."""
    name = entry_name(len(known) + 1)
    commits = known.followed_by([decode_entry(entry, name)])
    if not folder.create(name, entry):
        return None
    with suppress(OSError, NetbillError):  # the commit stands, whatever happens to these
        folder.write(LATEST, f"{len(commits)} {commits.hash}\n".encode())
        if len(commits.tail) >= _CHECKPOINT_EVERY or len(entry) > _LARGE_ENTRY:
            return log_of(commits.index_.extended(commits[commits.index_.number :]))
    return commits


def read_log(folder: Folder, known: CommitLog | None = None) -> CommitLog:
    """Return the known commits and those after them."""
    if not known:
        known = log_of(read_index(folder))
    elif len(known.tail) > SEGMENT and (index := read_index(folder)).number > known.indexed:  # a long-lived reader
        known = log_of(index, known[index.number :])
    last = last_number(folder, len(known))
    return known.followed_by(read_entries(folder, len(known), known.hash, last))


def write_checkpoint(folder: Folder, commits: Sequence[Commit]) -> None:
    """Write the whole index again from these commits."""
    Index(folder, {}).extended(tuple(commits))


def audit_log(folder: Folder) -> tuple[tuple[Commit, ...], list[str]]:
    """Read every entry, trusting no cache. Return the commits that are whole, and every fault."""
    cached = read_index(folder) if folder.exists(HEAD) else None
    latest, latest_hash = read_latest(folder)
    numbers = entry_numbers(folder)
    commits: dict[int, Commit] = {}
    faults = _holes(folder, numbers, latest)

    def read(name: str) -> Commit | NetbillError:
        try:
            return read_entry(folder, name)
        except NetbillError as error:
            return error

    for number, commit in zip(numbers, folder.each(read, [entry_name(n) for n in numbers]), strict=True):
        try:
            if isinstance(commit, NetbillError):
                raise commit
            if number == 1 or number - 1 in commits:
                check_follows(commit, commits[number - 1].hash if number > 1 else "", folder.locate(entry_name(number)))
            commits[number] = commit
        except NetbillError as error:
            faults.append(str(error))
    if latest_hash is None or (latest in commits and commits[latest].hash != latest_hash):
        faults.append(f"{folder.locate(LATEST)}: does not match the log; if the log is the right one, delete this file")
    whole = tuple(commits.values())
    return whole, faults or (index_faults(folder, cached, whole) if cached else [])


def _holes(folder: Folder, numbers: list[int], latest: int) -> list[str]:
    faults = []
    for before, after in zip([0, *numbers], [*numbers, latest + 1], strict=True):
        if (lost := after - before - 1) > 0:
            which = "this commit is" if lost == 1 else f"this commit and the next {lost - 1:,} are"
            faults.append(f"{folder.locate(entry_name(before + 1))}: {which} missing; restore the log from a backup")
    return faults
