"""Reads the log's entries, `log/<n>.json`, and finds where they end."""

import re
from functools import partial

from netbill.model.errors import NetbillError
from netbill.storage.commits import Commit, check_follows, decode_entry
from netbill.storage.folder import Folder

LATEST = "log/latest"  # names the last commit, whose loss would otherwise leave no hole
_READ_AT_ONCE = 64
_LOOK_AHEAD = 32  # free numbers that show the log's end, where LATEST vouches for the rest


def entry_name(number: int) -> str:
    return f"log/{number:010}.json"


def read_entry(folder: Folder, name: str) -> Commit:
    try:
        return decode_entry(folder.read(name), folder.locate(name))
    except FileNotFoundError:
        raise NetbillError(f"{folder.locate(name)}: this commit is missing; restore it from a backup") from None


def read_entries(folder: Folder, after: int, parent: str, last: int) -> list[Commit]:
    """Return the commits after one, whose hash is `parent`, and up to another. Raises if the chain is broken."""
    commits = []
    for start in range(after, last, _READ_AT_ONCE):
        names = [entry_name(n + 1) for n in range(start, min(last, start + _READ_AT_ONCE))]
        for name, commit in zip(names, folder.each(partial(read_entry, folder), names), strict=True):
            check_follows(commit, parent, folder.locate(name))
            commits.append(commit)
            parent = commit.hash
    return commits


def has_commit(folder: Folder, number: int, hash_: str) -> bool:
    try:
        return f'"hash":"{hash_}"'.encode() in folder.read(entry_name(number))
    except FileNotFoundError:
        return False


def last_number(folder: Folder, known: int) -> int:
    """Return the highest number that a commit has had. An entry before it that is not there is a hole, not a race."""
    latest, _ = read_latest(folder)
    if folder.lists_from_a_name or not (latest and known):
        return max([known, latest, *entry_numbers(folder, after=known)])
    last = number = max(known, latest)
    while (number := number + 1) <= last + _LOOK_AHEAD:
        if folder.exists(entry_name(number)):
            last = number
    return last


def entry_numbers(folder: Folder, after: int = 0) -> list[int]:
    matches = (re.fullmatch(r"log/(\d{10})\.json", file.name) for file in folder.list("log", entry_name(after)))
    return [int(match[1]) for match in matches if match]


def read_latest(folder: Folder) -> tuple[int, str | None]:
    """Return the number and hash in `LATEST`, which may lag: (0, "") if it is absent, and (0, None) if damaged."""
    try:
        match = re.fullmatch(rb"([1-9]\d{0,9}) ([0-9a-f]{64})\n", folder.read(LATEST))
    except FileNotFoundError:
        return 0, ""
    return (int(match[1]), match[2].decode()) if match else (0, None)
