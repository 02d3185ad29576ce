"""The commit log: `log/<n>.json`, each entry created once and chained to the last by its hash."""

import getpass
import json
import os
import re
import zlib
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from netbill.model.errors import NetbillError
from netbill.storage.commits import FORMAT, Commit, check_follows, decode_entry
from netbill.storage.folder import Folder

LATEST = "log/latest"  # names the last commit, whose loss would otherwise leave no hole
_CHECKPOINT_EVERY = 16
_LARGE_ENTRY = 256 << 10
CHECKPOINT = f"log/checkpoint-{FORMAT}"


def entry_name(number: int) -> str:
    return f"log/{number:010}.json"


def current_user() -> str:
    try:
        return os.environ.get("NETBILL_USER") or getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return f"uid {os.getuid()}"


def append(folder: Folder, known: tuple[Commit, ...], entry: bytes) -> tuple[Commit, ...] | None:
    """Write an entry after the known commits. Return the new log, or None if another writer took its place."""
    name = entry_name(len(known) + 1)
    commits = (*known, decode_entry(entry, name))
    if not folder.create(name, entry):
        return None
    with suppress(OSError, NetbillError):  # the commit stands, whatever happens to these
        folder.write(LATEST, f"{len(commits)} {commits[-1].hash}\n".encode())
        if len(commits) % _CHECKPOINT_EVERY == 0 or len(entry) > _LARGE_ENTRY:
            write_checkpoint(folder, commits)
    return commits


def read_log(folder: Folder, known: tuple[Commit, ...]) -> tuple[Commit, ...]:
    """Return the known commits and those after them."""
    commits = list(known or _checkpointed(folder))
    # Listed first: an entry that is there now and cannot be reached below means a hole, not a race.
    latest, _ = _latest(folder)
    last = max([latest, *_numbers(folder, after=len(commits))])
    while len(commits) < last:
        names = [entry_name(n + 1) for n in range(len(commits), min(last, len(commits) + _CHECKPOINT_EVERY))]
        for name, commit in zip(names, folder.each(partial(_read_entry, folder), names), strict=True):
            check_follows(commit, commits[-1] if commits else None, folder.locate(name))
            commits.append(commit)
    return tuple(commits)


def _read_entry(folder: Folder, name: str) -> Commit:
    try:
        return decode_entry(folder.read(name), folder.locate(name))
    except FileNotFoundError:
        raise NetbillError(f"{folder.locate(name)}: this commit is missing; restore it from a backup") from None


def _checkpointed(folder: Folder) -> tuple[Commit, ...]:
    """Return the checkpoint's commits, if it is of this log: a restore may have left one from another."""
    commits = read_checkpoint(folder)
    with suppress(FileNotFoundError):
        if commits and f'"hash":"{commits[-1].hash}"'.encode() in folder.read(entry_name(len(commits))):
            return commits
    return ()


def _numbers(folder: Folder, after: int = 0) -> list[int]:
    matches = (re.fullmatch(r"log/(\d{10})\.json", file.name) for file in folder.list("log", entry_name(after)))
    return [int(match[1]) for match in matches if match]


def _latest(folder: Folder) -> tuple[int, str | None]:
    """Return the number and hash in `LATEST`, which may lag: (0, "") if it is absent, and (0, None) if damaged."""
    try:
        match = re.fullmatch(rb"([1-9]\d{0,9}) ([0-9a-f]{64})\n", folder.read(LATEST))
    except FileNotFoundError:
        return 0, ""
    return (int(match[1]), match[2].decode()) if match else (0, None)


def audit_log(folder: Folder) -> tuple[tuple[Commit, ...], list[str]]:
    """Read every entry, trusting no cache. Return the commits that are whole, and every fault."""
    cached = _checkpointed(folder) if folder.exists(CHECKPOINT) else None
    latest, latest_hash = _latest(folder)
    numbers = _numbers(folder)
    commits: dict[int, Commit] = {}
    faults = _holes(folder, numbers, latest)

    def read(name: str) -> Commit | NetbillError:
        try:
            return _read_entry(folder, name)
        except NetbillError as error:
            return error

    for number, commit in zip(numbers, folder.each(read, [entry_name(n) for n in numbers]), strict=True):
        try:
            if isinstance(commit, NetbillError):
                raise commit
            if number == 1 or number - 1 in commits:
                check_follows(commit, commits.get(number - 1), folder.locate(entry_name(number)))
            commits[number] = commit
        except NetbillError as error:
            faults.append(str(error))
    if latest_hash is None or (latest in commits and commits[latest].hash != latest_hash):
        faults.append(f"{folder.locate(LATEST)}: does not match the log; if the log is the right one, delete this file")
    if cached is not None and not faults and (not cached or any(commits.get(c.number) != c for c in cached)):
        faults.append(f"{folder.locate(CHECKPOINT)}: does not match the log; it is only a cache, so delete it")
    return tuple(commits.values()), faults


def _holes(folder: Folder, numbers: list[int], latest: int) -> list[str]:
    faults = []
    for before, after in zip([0, *numbers], [*numbers, latest + 1], strict=True):
        if (lost := after - before - 1) > 0:
            which = "this commit is" if lost == 1 else f"this commit and the next {lost - 1:,} are"
            faults.append(f"{folder.locate(entry_name(before + 1))}: {which} missing; restore the log from a backup")
    return faults


def write_checkpoint(folder: Folder, commits: Sequence[Commit]) -> None:
    """Write a CRC-32, the index's length, the index as compressed JSON, and then each commit's packed parts."""
    index = [
        [c.number, c.step, c.time, c.user, c.facts, c.removed, c.parent, c.hash, _sizes(c)]  # Commit's fields
        for c in commits
    ]
    head = zlib.compress(json.dumps(index, separators=(",", ":")).encode(), 1)
    packed = (data for commit in commits for months in commit.packed.values() for data in months.values())
    body = b"".join([len(head).to_bytes(8), head, *packed])
    folder.write(CHECKPOINT, zlib.crc32(body).to_bytes(4) + body)


def _sizes(commit: Commit) -> list[tuple[str, str, int]]:
    return [(table, month, len(data)) for table, months in commit.packed.items() for month, data in months.items()]


def read_checkpoint(folder: Folder) -> tuple[Commit, ...]:
    """Return the checkpoint's commits, or none if it is absent or damaged."""
    try:
        data = folder.read(CHECKPOINT)
    except FileNotFoundError:
        return ()
    if len(data) <= 12 or zlib.crc32(memoryview(data)[4:]) != int.from_bytes(data[:4]):
        return ()
    at = 12 + int.from_bytes(data[4:12])
    commits = []
    for number, step, time, user, facts, removed, parent, hash_, sizes in json.loads(zlib.decompress(data[12:at])):
        packed: dict[str, dict[str, bytes]] = {}
        for table, month, size in sizes:
            packed.setdefault(table, {})[month] = data[at : at + size]
            at += size
        commits.append(Commit(number, step, time, user, facts, tuple(removed), parent, hash_, packed))
    return tuple(commits)
