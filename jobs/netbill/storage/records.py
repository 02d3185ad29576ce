"""How the log's index is written: files of named sections, each a list of records that is decoded when asked for."""

import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from netbill.storage.commits import Commit

_MARK = b"nbi1"  # another layout has another mark, so it reads as no cache at all
_SIZE = 4


class Record(NamedTuple):
    fields: list[Any]  # JSON
    blobs: Sequence[bytes] = ()


def encode(records: Iterable[Record]) -> bytes:
    """Return the records as a section. Two sections joined end to end are a section."""
    listed = list(records)
    if not listed:
        return b""
    rows = [[record.fields, [len(blob) for blob in record.blobs]] for record in listed]
    head = zlib.compress(json.dumps(rows, separators=(",", ":")).encode(), 1)
    return b"".join([len(head).to_bytes(_SIZE), head, *(blob for record in listed for blob in record.blobs)])


def decode(section: bytes) -> list[Record]:
    records, at = [], 0
    while at < len(section):
        start = at + _SIZE
        at = start + int.from_bytes(section[at:start])
        for fields, sizes in json.loads(zlib.decompress(section[start:at])):
            blobs = []
            for size in sizes:
                blobs.append(section[at : at + size])
                at += size
            records.append(Record(fields, blobs))
    return records


def seal(sections: Mapping[str, bytes]) -> bytes:
    """Return a file of these sections, with a CRC-32."""
    body = encode(Record([name], [section]) for name, section in sections.items())
    return _MARK + zlib.crc32(body).to_bytes(_SIZE) + body


def unseal(data: bytes) -> dict[str, bytes]:
    """Return a file's sections, or none if it is damaged."""
    body = data[len(_MARK) + _SIZE :]
    if not data.startswith(_MARK + zlib.crc32(body).to_bytes(_SIZE)):
        return {}
    return {name: section for (name,), (section,) in decode(body)}


def encode_commits(commits: Iterable[Commit]) -> bytes:
    return encode(
        Record(
            [c.number, c.step, c.time, c.user, c.facts, c.removed, c.parent, c.hash, _months(c)],
            [blob for months in c.packed.values() for blob in months.values()],
        )
        for c in commits
    )


def _months(commit: Commit) -> list[tuple[str, list[str]]]:
    return [(table, list(months)) for table, months in commit.packed.items()]


def decode_commits(section: bytes) -> list[Commit]:
    commits = []
    for (number, step, time, user, facts, removed, parent, hash_, tables), blobs in decode(section):
        rest = iter(blobs)
        packed = {table: dict(zip(months, islice(rest, len(months)), strict=True)) for table, months in tables}
        commits.append(Commit(number, step, time, user, facts, tuple(removed), parent, hash_, packed))
    return commits
