"""Takes a refused file off the list: when a load corrects it, or when someone dismisses it."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest import limits
from netbill.ingest.containers import HEAD_BYTES, FileMember
from netbill.ingest.limits import UnreadableError
from netbill.ingest.meter.dialect import Dialect, blocks, dialect_of
from netbill.ingest.standing.kinds import VOCABULARY
from netbill.ingest.tabular import read_sheets
from netbill.ingest.tabular.delimited import utf8_lines
from netbill.loading.files import received_files
from netbill.loading.pieces import Kept
from netbill.model.errors import InputError, NetbillError
from netbill.model.facts import DismissFacts, Step
from netbill.storage.folder import Folder
from netbill.storage.store import Snapshot, Store

_MOST_MEMBERS = 100  # searched in a later archive whose members have other names
_COMPARED, _SEARCHED = 200, 2000  # records of the refused file, and of the later one
_FEWEST_LISTED = 10  # past so many faults, a reader may only count the rest
_FRAME = re.compile(r'[ "]*0?(800|820|910|912|920|922)\W')  # a resent file's stamp and totals may differ


@dataclass
class _Opening:
    """A file's first records. They tell a correction from the next file of its name, like tomorrow's `daily.csv`."""

    days: set[tuple[str, ...]] = field(default_factory=set)  # of meter data: NMI, suffix and date
    rows: list[tuple[int, frozenset[str]]] = field(default_factory=list)  # of any other: line and values

    @classmethod
    def of(cls, member: FileMember, most: int) -> "_Opening":
        """Read up to `most` records. Raises UnreadableError or InputError if the file is damaged."""
        if dialect := dialect_of(member.head):
            return cls(days=set(islice(_days(member, dialect), most)))
        rows = _worksheet_rows(member, most) if member.head.startswith(b"PK") else _text_rows(member)
        with_figures = ((line, frozenset(filter(None, row))) for line, row in rows if re.search(r"\d", "".join(row)))
        return cls(rows=list(islice(with_figures, most)))

    def is_repeated_in(self, later: "_Opening", fault_lines: list[int]) -> bool:
        """Return whether the later file has each of these records. A row may differ in one value for each fault."""
        faults = Counter(fault_lines)
        rows = [(line, row) for line, row in self.rows if len(fault_lines) < _FEWEST_LISTED or line <= max(fault_lines)]
        return (
            bool(self.days or rows)
            and self.days <= later.days
            and all(any(_mends(row, other, faults[line]) for _, other in later.rows) for line, row in rows)
        )


def dismiss(store: Store, wanted: str, reason: str) -> str:
    """Stop listing one refused file, given its name or the start of its hash. Return its name."""
    if not reason.strip():
        raise NetbillError("give a reason")
    snapshot = store.snapshot()
    rows = received_files(snapshot, set_aside=True).to_pylist()
    named = [row for row in rows if wanted in (row["file"], row["source"])]
    found = {row["sha256"]: row["file"] for row in named or rows if named or row["sha256"].startswith(wanted.lower())}
    if len(found) != 1 or not wanted:
        raise NetbillError(f"{wanted!r} matches {len(found):,} files; give a hash from `netbill files --set-aside`")
    ((sha256, name),) = found.items()
    facts = DismissFacts(sha256=sha256, file=name, reason=reason.strip())
    store.commit(snapshot, Step.DISMISS, facts=facts, conflicts=lambda _: False)
    return str(name)


def corrected(snapshot: Snapshot, received: Sequence[Kept]) -> dict[str, list[str]]:
    """Return, for each received file's name, the hashes of the refused files of that name that it corrects."""
    if not received:
        return {}
    by_name = {kept.name: kept for kept in received}
    listed = received_files(snapshot, set_aside=True)
    faults: dict[Kept, dict[str, str]] = defaultdict(dict)
    for row in listed.filter(pc.is_in(listed["file"], pa.array(list(by_name), pa.string()))).to_pylist():
        faults[Kept.of(row)][row["source"]] = row["faults"]
    found = defaultdict(list)
    for refused, by_source in faults.items():
        later = by_name[refused.name]
        if later.sha256 == refused.sha256:
            continue
        with suppress(OSError):  # a lost copy proves nothing, so it stays listed
            if _completes(snapshot.folder, refused, later) or _repeats(snapshot.folder, refused, by_source, later):
                found[later.name].append(refused.sha256)
    return found


def _completes(folder: Folder, refused: Kept, later: Kept) -> bool:
    """Return whether the refused file was the later one, cut short."""
    if not 0 < refused.size < later.size:
        return False
    digest = hashlib.sha256()
    with later.open(folder) as file:
        for start in range(0, refused.size, limits.MB):
            digest.update(file.read(min(limits.MB, refused.size - start)))
    return digest.hexdigest() == refused.sha256


def _repeats(folder: Folder, refused: Kept, faults: dict[str, str], later: Kept) -> bool:
    before = _openings(folder, refused, faults, _COMPARED)
    if len(before) < len(faults):
        return False
    after = _openings(folder, later, faults, _SEARCHED, others=_MOST_MEMBERS).values()
    for source, opening in before.items():
        lines = re.findall(rf"^{re.escape(source)}(?:\[.*?\])?:(\d+): ", faults[source], re.MULTILINE)
        if not any(opening.is_repeated_in(other, list(map(int, lines))) for other in after):
            return False
    return True


def _openings(folder: Folder, kept: Kept, sources: Collection[str], most: int, others: int = 0) -> dict[str, _Opening]:
    """Return the openings of these members of a file, and of its first few `others`, where they can be read."""
    found = {}
    for n, member in enumerate(kept.members(folder)):
        if isinstance(member, FileMember) and (member.name in sources or n < others):
            with suppress(InputError, UnreadableError):
                found[member.name] = _Opening.of(member, most)
    return found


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
