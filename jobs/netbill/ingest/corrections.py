"""Tells a corrected file from the next file of the same name, such as tomorrow's `daily.csv`, by how each begins."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from netbill.ingest import limits
from netbill.ingest.containers import HEAD_BYTES, FileMember
from netbill.ingest.meter.dialect import Dialect, blocks, dialect_of
from netbill.ingest.standing.kinds import VOCABULARY
from netbill.ingest.tabular import read_sheets
from netbill.ingest.tabular.ragged import utf8_lines

COMPARED, SEARCHED = 200, 2000  # records of the refused file, and of the later one
_FEWEST_LISTED = 10  # past so many faults, a reader may only count the rest
_FRAME = re.compile(r'[ "]*0?(800|820|910|912|920|922)\W')  # a resent file's stamp and totals may differ


@dataclass
class Opening:
    """A file's first records."""

    days: set[tuple[str, ...]] = field(default_factory=set)  # of meter data: NMI, suffix and date
    rows: list[tuple[int, frozenset[str]]] = field(default_factory=list)  # of any other: line and values

    @classmethod
    def of(cls, member: FileMember, most: int) -> "Opening":
        """Read up to `most` records. Raises UnreadableError or InputError if the file is damaged."""
        if dialect := dialect_of(member.head):
            return cls(days=set(islice(_days(member, dialect), most)))
        rows = _worksheet_rows(member, most) if member.head.startswith(b"PK") else _text_rows(member)
        with_figures = ((line, frozenset(filter(None, row))) for line, row in rows if re.search(r"\d", "".join(row)))
        return cls(rows=list(islice(with_figures, most)))

    def is_repeated_in(self, later: "Opening", fault_lines: list[int]) -> bool:
        """Return whether the later file has each of these records. A row may differ in one value for each fault."""
        faults = Counter(fault_lines)
        rows = [(line, row) for line, row in self.rows if len(fault_lines) < _FEWEST_LISTED or line <= max(fault_lines)]
        return (
            bool(self.days or rows)
            and self.days <= later.days
            and all(any(_mends(row, other, faults[line]) for _, other in later.rows) for line, row in rows)
        )


def _mends(row: frozenset[str], later: frozenset[str], faults: int) -> bool:
    shared = len(row & later)
    if not faults:
        return shared == len(row)
    return 2 * shared >= len(row) and min(len(row), len(later)) - shared <= faults


def _values(line: str) -> list[str]:
    return [value.strip(' "\r').upper() for value in re.split(r"[,;\t|]", line[: limits.LINE_BYTES])]


def _days(member: FileMember, dialect: Dialect) -> Iterator[tuple[str, ...]]:
    channel = ("", "")
    for line in next(blocks(member, dialect), b"").decode(errors="replace").split("\n"):
        values = _values(line) + [""] * 14
        if values[0] in ("200", "250"):
            channel = values[1][:10], values[4]
        day = re.sub(r"\D", "", values[{"300": 1, "250": 14}.get(values[0], 0)])[:8]
        if len(day) == 8:
            yield (*channel, day)


def _text_rows(member: FileMember) -> Iterator[tuple[int, list[str]]]:
    lines = utf8_lines(member.read(HEAD_BYTES) + member.read(limits.MB)).decode().split("\n")
    return ((n, _values(line)) for n, line in enumerate(lines, 1) if not _FRAME.match(line))


def _worksheet_rows(member: FileMember, most: int) -> Iterator[tuple[int, list[str]]]:
    for sheet in read_sheets(member.name, member.read_all(limits.XML_BYTES), VOCABULARY):
        for row, line in enumerate(sheet.lines[:most].tolist()):
            yield line, [cells.text(row).upper() for cells in sheet.columns]
