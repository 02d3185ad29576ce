"""Plans how kept files will be read: several by one task, or one in pieces by many."""

import codecs
import io
import re
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain
from typing import Any, BinaryIO, TypeVar

import numpy as np
import pyarrow as pa

from netbill.ingest import limits
from netbill.ingest.containers import FileMember, is_container, is_msats_message, members
from netbill.ingest.limits import UnreadableError
from netbill.ingest.meter.dialect import Dialect, blocks, dialect_of, sender_in
from netbill.ingest.msats.csv_tables import is_table
from netbill.model.arrays import Ints, Row
from netbill.model.errors import Fault
from netbill.model.tables.files import RECEIVED
from netbill.storage.folder import Folder, sha256_of

USUAL_RATIO = 4  # of unzipped to zipped meter data
_XML_RATIO = 30
KEPT = ("file", "sha256", "size", "kept", "offset")  # the columns of FILES that make a `Kept`
_T = TypeVar("_T")
_FILE_COST = 16_384  # opening a file takes as long as reading this many bytes
_CODEC = pa.Codec("zstd", -1)
_MOST_PADDING = 12
_PADDING = np.isin(np.arange(256), list(b' \t\r\x1a"=' + codecs.BOM_UTF8))  # may come before a record's number


@dataclass(frozen=True)
class Sizes:
    """How a load is shared out, in bytes of text."""

    packed: int = 8 * limits.MB  # files up to this size share a tar file
    piece: int = 16 * limits.MB
    task: int = 192 * limits.MB
    whole: int = 192 * limits.MB  # zipped text up to this size is left to one task
    small: int = 128 * limits.MB  # less than this is done before Spark could start


@dataclass(frozen=True)
class Kept:
    """A received file, and where the store keeps its bytes."""

    name: str
    sha256: str
    size: int
    path: str
    offset: int

    @classmethod
    def of(cls, row: Row) -> "Kept":
        return cls(*(row[name] for name in KEPT))

    @contextmanager
    def open(self, folder: Folder) -> Iterator[BinaryIO]:
        with folder.open(self.path) as file:
            yield self.within(file)

    def within(self, file: Any) -> BinaryIO:  # an Arrow file, whose stubs get `read_at` wrong
        return io.BytesIO(file.read_at(self.size, self.offset)) if self.offset else file

    def members(self, folder: Folder) -> Iterator[FileMember | Fault]:
        with self.open(folder) as file:
            yield from members(self.name, file, self.size)

    def is_intact(self, folder: Folder) -> bool:
        try:
            with self.open(folder) as file:
                return sha256_of(file) == self.sha256
        except OSError:
            return False


@dataclass(frozen=True)
class Piece:
    """Whole records of one source: a range of its kept copy, or of a scratch file when it had to be unzipped."""

    source: str
    dialect: Dialect
    line: int
    path: str
    start: int
    end: int
    size: int  # of its text
    first: bool
    last: bool
    sender: bytes  # of the last 100 record before it
    framed: bool = False  # compressed, a block at a time

    def member(self, file: pa.NativeFile) -> FileMember:
        stream = file.get_stream(self.start, self.end - self.start)
        text = pa.CompressedInputStream(stream, "zstd") if self.framed else stream
        return FileMember(self.source, text.read, self.line)


@dataclass
class FilePlan:
    kept: Kept
    size: int = 0  # roughly, of the text that one task is to read whole; 0 for none
    pieces: list[Piece] = field(default_factory=list)
    documents: int = 0  # members that are not meter data
    msats_members: int = 0  # how many of those look like MSATS's
    msats_size: int = 0  # of their text, roughly
    faults: list[Fault] = field(default_factory=list)
    scratch: str | None = None


@dataclass(frozen=True)
class _Cut:
    place: int  # in bytes
    line: int
    sender: bytes


class Cutter:
    """Fed a file's blocks in turn, cuts at its start and before 200 or 250 records, which depend on no other."""

    def __init__(self, dialect: Dialect, piece_bytes: int, line: int = 1) -> None:
        self._record = re.compile(rb'\n"?2[05]0"?' + re.escape(bytes([dialect.separator])))
        self.dialect, self._piece_bytes = dialect, piece_bytes
        self.size, self._line = 0, line
        self.cuts = [_Cut(0, line, b"")]
        self._sender = self._unfinished = b""

    def feed(self, block: bytes) -> None:
        feeds = np.flatnonzero(np.frombuffer(block, np.uint8) == ord("\n"))
        senders = [(-1, self._sender), *self._senders(block, feeds)]
        while match := self._record.search(block, max(self.cuts[-1].place + self._piece_bytes - self.size, 0)):
            place = match.start() + 1
            sender = next(sender for end, sender in reversed(senders) if end < place)
            self.cuts.append(_Cut(self.size + place, self._line + int(feeds.searchsorted(place)), sender))
        self.size, self._line = self.size + len(block), self._line + len(feeds)
        _, self._sender = senders[-1]
        self._unfinished = block[feeds[-1] + 1 :] if len(feeds) else (self._unfinished + block)[: limits.LINE_BYTES]

    def _senders(self, block: bytes, feeds: Ints) -> Iterator[tuple[int, bytes]]:
        """Yield the end of each 100 record that ends in a block, and its sender."""
        data, starts = np.frombuffer(block, np.uint8), feeds[:-1] + 1
        for _ in range(_MOST_PADDING):
            if not (padded := _PADDING[data[starts]]).any():
                break
            starts += padded
        lines = [(end, self._unfinished + block[:end]) for end in feeds[:1]]
        lines += [(feeds[n + 1], block[feeds[n] + 1 : feeds[n + 1]]) for n in np.flatnonzero(data[starts] == ord("1"))]
        for end, line in lines:
            if (sender := sender_in(line, self.dialect)) is not None:
                yield end, sender


def plan_cuts(kept: Kept, cutter: Cutter) -> FilePlan:
    ends = [*(cut.place for cut in cutter.cuts[1:]), kept.size]
    pieces = [
        Piece(
            kept.name,
            cutter.dialect,
            cut.line,
            kept.path,
            cut.place,
            end,
            end - cut.place,
            not n,
            end == kept.size,
            cut.sender,
        )
        for n, (cut, end) in enumerate(zip(cutter.cuts, ends, strict=True))
    ]
    return FilePlan(kept, pieces=pieces)


def plan_whole(folder: Folder, sizes: Sizes, kept: Kept, file: BinaryIO) -> FilePlan:
    """Plan a file from its members' heads. Much zipped text is cut up now, as it can be read only from its start."""
    plan = FilePlan(kept)
    size = kept.size * (USUAL_RATIO if is_container(file.read(256)) else 1)
    file.seek(0)
    found = _meter_members(plan, file)
    if size <= sizes.whole:
        plan.size = size if sum(1 for _ in found) else 0
    elif first := next(found, None):
        plan.scratch = f"{RECEIVED}/{uuid.uuid4().hex}.scratch"  # where `vacuum` finds it after a crash
        with folder.writing(plan.scratch) as stream:
            written = 0
            for member, dialect in chain([first], found):
                written = _unpack(plan, sizes, stream, written, member, dialect)
    return plan


def _meter_members(plan: FilePlan, file: BinaryIO) -> Iterator[tuple[FileMember, Dialect]]:
    for member in members(plan.kept.name, file, plan.kept.size):
        if isinstance(member, Fault):
            plan.faults.append(member)
        elif dialect := dialect_of(member.head):
            yield member, dialect
        else:
            plan.documents += 1
            if is_msats_message(member.head) or is_table(member.head):
                plan.msats_members += 1
                zipped = member.name != plan.kept.name or plan.kept.name.endswith(".gz")
                plan.msats_size = plan.kept.size * (_XML_RATIO if zipped else 1)


def _read_ahead(source: Iterator[bytes]) -> Iterator[bytes]:
    """Yield each block while a thread unzips the next, since every other task waits for this one."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, source, b"")
        while block := coming.result():
            coming = reader.submit(next, source, b"")
            yield block


def _unpack(plan: FilePlan, sizes: Sizes, stream: BinaryIO, written: int, member: FileMember, dialect: Dialect) -> int:
    """Append a member's pieces to the scratch file, and return that file's new length."""
    cutter = Cutter(dialect, sizes.piece, member.line)
    starts = [written]
    try:
        for block in _read_ahead(blocks(member, dialect)):
            begun = cutter.size
            cutter.feed(block)
            places = [cut.place - begun for cut in cutter.cuts[len(starts) :]]
            for start, end in zip([0, *places], [*places, len(block)], strict=True):
                starts += [written] if start else []
                frame = _CODEC.compress(memoryview(block)[start:end], asbytes=True)
                stream.write(frame)
                written += len(frame)
    except UnreadableError as error:
        plan.faults.append(Fault(member.name, error.line, str(error)))
        return written
    text = replace(plan.kept, name=member.name, size=cutter.size, path=str(plan.scratch))
    plan.pieces += [
        replace(piece, dialect=dialect.normalised, start=start, end=end, framed=True)
        for piece, start, end in zip(plan_cuts(text, cutter).pieces, starts, [*starts[1:], written], strict=True)
    ]
    return written


def batches_of(items: Sequence[_T], size_of: Callable[[_T], int], most: int) -> list[list[_T]]:
    """Return runs of about equal size: one, or an even number so that two cores finish together."""
    sizes = [size_of(item) + _FILE_COST for item in items]
    total = sum(sizes)
    batches: dict[int, list[_T]] = {}
    number = 1 if total <= most else 2 * -(-total // (2 * most))
    for item, size, before in zip(items, sizes, accumulate(sizes, initial=0), strict=False):
        batches.setdefault((before + size // 2) * number // total, []).append(item)
    return list(batches.values())
