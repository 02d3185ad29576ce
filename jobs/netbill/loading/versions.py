"""The last pass of a load, by range of sites: finds versions that tie, and records which days changed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from netbill.ingest.meter.versions import (
    DAY_COLUMNS,
    DAY_KEY,
    READ_COLUMNS,
    READ_KEY,
    Ties,
    find_ties,
    is_set_aside,
    repeated_sites,
)
from netbill.model.arrays import Bools, Ints, ints, max_by, min_by, position, run_starts
from netbill.model.sites import Scope
from netbill.model.tables.base import Table
from netbill.model.tables.standing import CHANGES, Cause
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, read_parts, write_part
from netbill.storage.store import Snapshot

_DAY_BITS = 16  # days to 2099


@dataclass(frozen=True)
class Versions:
    """A table's new parts, and the stored ones that may hold other versions of their rows."""

    table: Table
    new: Sequence[Part]
    stored: Sequence[Part]

    @classmethod
    def of(cls, snapshot: Snapshot, table: Table, parts: Sequence[Part]) -> "Versions":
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


def compare(folder: Folder, days: Versions, reads: Versions, scope: Scope) -> tuple[list[Part], list[Ties]]:
    """Write which days the new rows change at these sites. Return those parts, and the versions that tie."""
    new_days, _, day_ties = _compared(folder, days, scope, DAY_KEY, DAY_COLUMNS)
    new_reads, stored_reads, read_ties = _compared(folder, reads, scope, READ_KEY, READ_COLUMNS)
    changes = pa.concat_tables([_day_changes(new_days), _read_changes(new_reads, stored_reads)])
    return write_part(folder, CHANGES, changes), [day_ties, read_ties]


def _compared(
    folder: Folder, versions: Versions, scope: Scope, key: Sequence[str], columns: Sequence[str]
) -> tuple[pa.Table, pa.Table, Ties]:
    """Return the keys of the new rows that stay, the stored keys, and the ties among sites with a repeated key."""
    table = versions.table
    new = read_parts(folder, table, versions.new, scope, key)
    new_sites = scope.only(ints(new["site"])) if versions.stored else scope
    stored = read_parts(folder, table, versions.stored, new_sites, key)
    repeated = scope.only(repeated_sites(pa.concat_tables([stored, new]))) if new.num_rows else None
    if repeated is None or repeated.is_empty:
        return new, stored, Ties({}, [])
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
    index = np.cumsum(run_starts(site)) << _DAY_BITS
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
    earliest, latest = min_by(index, new_start, len(sites), 1 << _DAY_BITS), max_by(index, new_end, len(sites))
    at = position(sites, ints(stored["site"]))
    return (at >= 0) & (start < latest[at]) & (end > earliest[at])
