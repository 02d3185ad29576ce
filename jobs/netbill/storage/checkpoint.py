"""The log so far in one file, so that opening a store takes a few reads. It is only a cache, and safe to delete."""

import json
import zlib
from collections.abc import Sequence

from netbill.storage.commits import FORMAT, Commit
from netbill.storage.folder import Folder

CHECKPOINT = f"log/checkpoint-{FORMAT}"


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
