"""Takes kept meter data into the store: parses it, finds versions that tie, and records which days changed."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

import numpy as np
import pyarrow as pa

from netbill.engine import Engine
from netbill.ingest.meter.batch import ScanBatch
from netbill.ingest.meter.outcome import FileOutcome
from netbill.ingest.meter.reader import read_members
from netbill.ingest.meter.tables import Rows, month_numbers
from netbill.ingest.meter.versions import EVIDENCE, KEYS, Ties, find_ties, is_set_aside, repeated_sites
from netbill.loading.pieces import FilePlan, Piece, Sizes, batches_of
from netbill.model.arrays import DAY_BITS, Bools, Ints, encode, ints, max_by, min_by, position, run_starts
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, Scope
from netbill.model.tables.base import Table
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.tables.standing import CHANGES, Cause
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, read_part, read_parts, write_part
from netbill.storage.store import Snapshot

_FEW_PARTS = 4
_ROWS_IN_TASK = 2_000_000
_Suspect = tuple[Part, list[FileOutcome]]  # a new part, and what may set some of its rows aside


@dataclass
class MeterLoad:
    outcomes: dict[str, FileOutcome] = field(default_factory=dict)  # by source
    owners: dict[str, str] = field(default_factory=dict)  # the received file that each member of an archive is in
    parts: list[Part] = field(default_factory=list)

    def add(self, outcome: FileOutcome) -> None:
        if (earlier := self.outcomes.setdefault(outcome.source, outcome)) is not outcome:
            earlier.add(outcome)


def take_meter_data(snapshot: Snapshot, engine: Engine, sizes: Sizes, plans: list[FilePlan]) -> MeterLoad:
    """Write the sound days and reads of these files, and the CHANGES that they make."""
    items: list[FilePlan | Piece] = []
    for plan in plans:
        items += [plan] if plan.size else plan.pieces
    small = sum(item.size for item in items) <= sizes.small
    batches = batches_of(items, lambda item: item.size, sizes.task)
    results = engine.map(partial(_parse, snapshot.folder), batches, "loading", small=small)
    parsed = MeterLoad()
    for result in results:
        parsed.parts += result.parts
        parsed.owners |= result.owners
        for outcome in result.outcomes.values():
            parsed.add(outcome)
    for plan in plans:
        parsed.owners |= dict.fromkeys((piece.source for piece in plan.pieces), plan.kept.name)
    faulty = {source: outcome for source, outcome in parsed.outcomes.items() if outcome.faults}
    suspects = [
        (part, own)
        for result in results
        if (own := [faulty[source] for source in result.outcomes if source in faulty])
        for part in result.parts
    ]
    _take_back(snapshot.folder, engine, suspects, parsed)
    if parsed.parts:
        _compare_versions(snapshot, engine, parsed)
    return parsed


def _parse(folder: Folder, items: Sequence[FilePlan | Piece]) -> MeterLoad:
    """Parse these files and pieces, and write their days by month and their reads."""
    parsed, outcomes = MeterLoad(), []

    def write(rows: Rows) -> None:
        days = ints(rows.days["date"])
        starts = np.flatnonzero(run_starts(month_numbers(days))).tolist()
        for start, end in zip(starts, [*starts[1:], len(days)], strict=False):
            parsed.parts += write_part(folder, INTERVAL_DAYS, rows.days[start:end], Month.of(days[start]))
        parsed.parts += write_part(folder, READS, rows.reads)

    batch = ScanBatch(write, sum(item.size for item in items))
    for path, group in groupby(items, lambda item: item.path if isinstance(item, Piece) else item.kept.path):
        with folder.open(path) as file:
            for item in group:
                if isinstance(item, Piece):
                    member = item.member(file)
                    outcomes.append(
                        batch.read(member, item.dialect, first=item.first, last=item.last, sender=item.sender)
                    )
                    continue
                for result in read_members(batch, item.kept.name, item.kept.within(file), item.kept.size):
                    if isinstance(result, FileOutcome):
                        outcomes.append(result)
                        parsed.owners[result.source] = item.kept.name
    batch.flush()
    for outcome in outcomes:
        parsed.add(outcome)
    return parsed


def _take_back(folder: Folder, engine: Engine, suspects: list[_Suspect], parsed: MeterLoad) -> None:
    """Take out of new parts the rows that were written before a fault in their file or site came to light."""
    results = engine.map(partial(_without, folder), suspects, "setting aside", small=len(suspects) <= _FEW_PARTS)
    replaced = {}
    for (part, _), (rewritten, removed) in zip(suspects, results, strict=True):
        replaced[part.path] = rewritten
        for source, rows in removed.items():
            outcome = parsed.outcomes[source]
            outcome.days -= rows if part.month else 0
            outcome.reads -= 0 if part.month else rows
        if removed:
            folder.delete(part.path)
    parsed.parts = [new for part in parsed.parts for new in replaced.get(part.path, [part])]


def _without(folder: Folder, suspect: _Suspect) -> tuple[list[Part], Counter[str]]:
    part, outcomes = suspect
    whole_files = any(outcome.refused for outcome in outcomes)
    scope = EVERY_SITE if whole_files else Scope.of_sites(np.concatenate([outcome.sites for outcome in outcomes]))
    keys = read_part(folder, part, scope, ["site", "source"])
    index, sources = encode(keys.filter(is_set_aside(keys, outcomes))["source"])
    removed = Counter(dict(zip(sources, np.bincount(index).tolist(), strict=True)))
    if removed.total() in (0, part.rows):
        return [] if removed else [part], removed
    rows = read_part(folder, part)
    table = INTERVAL_DAYS if part.month else READS
    return write_part(folder, table, rows.filter(~is_set_aside(rows, outcomes)), part.month), removed


@dataclass(frozen=True)
class _Versions:
    """A table's new parts, and the stored ones that may hold other versions of their rows."""

    table: Table
    new: Sequence[Part]
    stored: Sequence[Part]

    @classmethod
    def of(cls, snapshot: Snapshot, table: Table, parts: Sequence[Part]) -> "_Versions":
        new = [part for part in parts if part.table == table.name]
        spans = {part.days for part in new if part.days}
        stored = [
            part
            for month in {part.month for part in new}
            for part in snapshot.parts(table, month)
            if part.days and any(first <= part.days[1] and last >= part.days[0] for first, last in spans)
        ]
        return cls(table, new, stored)

    @property
    def rows(self) -> int:
        return sum(part.rows for part in (*self.new, *self.stored))


def _compare_versions(snapshot: Snapshot, engine: Engine, parsed: MeterLoad) -> None:
    """Add the ties and the CHANGES to what was parsed, and take back the sites whose file contradicts itself."""
    days, reads = (_Versions.of(snapshot, table, parsed.parts) for table in (INTERVAL_DAYS, READS))
    scopes = Scope.split(-(-(days.rows + reads.rows) // _ROWS_IN_TASK))
    # Only the new rows' sites are looked up, so a correction to a large store is small too.
    small = len(scopes) == 1 or sum(part.rows for part in parsed.parts) <= _ROWS_IN_TASK // 100
    results = engine.map(partial(_compare, snapshot.folder, days, reads), scopes, "comparing versions", small=small)
    contradictory: list[FileOutcome] = []
    for ties in (ties for _, found in results for ties in found):
        contradictory += [outcome for outcome in ties.within.values() if outcome.faults]
        for outcome in (*ties.within.values(), *(FileOutcome(fault.file, faults=[fault]) for fault in ties.across)):
            parsed.add(outcome)
    _take_back(snapshot.folder, engine, [(part, contradictory) for part in parsed.parts if contradictory], parsed)
    parsed.parts += [part for changes, _ in results for part in changes]


def _compare(folder: Folder, days: _Versions, reads: _Versions, scope: Scope) -> tuple[list[Part], list[Ties]]:
    """Write which days the new rows change at these sites. Return those parts, and the versions that tie."""
    new_days, _, day_ties = _compared(folder, days, scope)
    new_reads, stored_reads, read_ties = _compared(folder, reads, scope)
    changes = pa.concat_tables([_day_changes(new_days), _read_changes(new_reads, stored_reads)])
    return write_part(folder, CHANGES, changes), [day_ties, read_ties]


def _compared(folder: Folder, versions: _Versions, scope: Scope) -> tuple[pa.Table, pa.Table, Ties]:
    """Return the keys of the new rows that stay, the stored keys, and the ties among sites with a repeated key."""
    table = versions.table
    key = KEYS[table.name]
    new = read_parts(folder, table, versions.new, scope, key)
    new_sites = scope.only(ints(new["site"])) if versions.stored else scope
    stored = read_parts(folder, table, versions.stored, new_sites, key)
    repeated = scope.only(repeated_sites(pa.concat_tables([stored, new]))) if new.num_rows else None
    if repeated is None or repeated.is_empty:
        return new, stored, Ties({}, [])
    columns = key + EVIDENCE[table.name]
    earlier, later = (read_parts(folder, table, parts, repeated, columns) for parts in (versions.stored, versions.new))
    ties = find_ties(pa.concat_tables([earlier, later]), earlier.num_rows)
    if faulty := [outcome for outcome in ties.within.values() if outcome.faults]:
        others = new.filter(~repeated.holds(ints(new["site"])))
        new = pa.concat_tables([others, later.filter(~is_set_aside(later, faulty)).select(key)])
    return new, stored, ties


def _day_changes(days: pa.Table) -> pa.Table:
    """Return a CHANGES row for each run of consecutive days at a site."""
    site, day = ints(days["site"]), ints(days["date"])
    if not len(site):
        return CHANGES.empty()
    site, first, last = _runs(site, day, day)  # nearly sorted already, so this leaves little to sort
    order = np.lexsort((first, site))
    site, first, last = site[order], first[order], last[order]
    index = np.cumsum(run_starts(site)) << DAY_BITS
    site, first, last = _runs(site, first, np.maximum.accumulate(index + last) - index)
    return CHANGES.build({"site": site, "from": first, "to": last, "cause": Cause.METER_DATA})


def _runs(site: Ints, first: Ints, last: Ints) -> tuple[Ints, Ints, Ints]:
    starts = run_starts(site)
    starts[1:] |= (first[1:] > last[:-1] + 1) | (first[1:] < first[:-1])
    at = np.flatnonzero(starts)
    return site[at], first[at], np.maximum.reduceat(last, at)


def _read_changes(new: pa.Table, stored: pa.Table) -> pa.Table:
    """Return CHANGES rows for the new reads and the stored ones that they overlap, which another month may bill."""
    if not new.num_rows:
        return CHANGES.empty()
    reads = pa.concat_tables([new, stored.filter(_overlapped(new, stored))])
    site, first, read_date = ints(reads["site"]), ints(reads["from"]), ints(reads["read_date"])
    order = np.lexsort((read_date, first, site))
    order = order[run_starts(site[order], first[order], read_date[order])]
    columns = {"site": site, "from": first, "to": np.maximum(read_date - 1, first), "read_date": read_date}
    return CHANGES.build({name: column[order] for name, column in columns.items()} | {"cause": Cause.READ})


def _overlapped(new: pa.Table, stored: pa.Table) -> Bools:
    def span(reads: pa.Table) -> tuple[Ints, Ints]:
        return ints(reads["from"]), np.maximum(ints(reads["read_date"]), ints(reads["from"]) + 1)

    sites, index = np.unique(ints(new["site"]), return_inverse=True)
    (new_start, new_end), (start, end) = span(new), span(stored)
    earliest, latest = min_by(index, new_start, len(sites), 1 << DAY_BITS), max_by(index, new_end, len(sites))
    at = position(sites, ints(stored["site"]))
    return (at >= 0) & (start < latest[at]) & (end > earliest[at])
