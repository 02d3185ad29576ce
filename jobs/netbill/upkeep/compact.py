"""Merges the small parts that many loads leave, without changing any row.

`changes` and `msats_requests` are left alone: a backfill reads them by commit, so a merged part would look like news.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from netbill.engine import LOOP, Engine
from netbill.model.arrays import ints
from netbill.model.facts import Step
from netbill.model.sites import EVERY_SITE, Scope, suffix_codes
from netbill.model.tables.base import Table
from netbill.model.tables.casework import CASE_NOTES
from netbill.model.tables.files import FILES
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.tables.msats import MSATS_QUERIES, MSATS_RECORDS
from netbill.model.tables.standing import (
    ASSIGNMENTS,
    DEMAND_HISTORY,
    DIRECTIONS,
    SERVICES,
    SITES,
    SUNDRIES,
    UNATTACHED_VALUES,
)
from netbill.model.text import count
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, read_parts, write_part
from netbill.storage.store import Snapshot, Store, retrying

COMPACTED = (
    INTERVAL_DAYS,
    READS,
    SITES,
    ASSIGNMENTS,
    DEMAND_HISTORY,
    SERVICES,
    SUNDRIES,
    DIRECTIONS,
    FILES,
    UNATTACHED_VALUES,
    MSATS_RECORDS,
    MSATS_QUERIES,
    CASE_NOTES,
)
_ROW_WEIGHT = 24  # a row's other columns take as much memory as this many values
PART_WEIGHT = 32_000_000


@dataclass(frozen=True)
class Compacted:
    before: int
    after: int

    def summary(self) -> str:
        return f"Merged {count(self.before, 'file')} into {self.after:,}" if self.before else "Nothing to merge"


@dataclass(frozen=True)
class _Merge:
    table: Table
    parts: Sequence[Part]
    scope: Scope


@retrying
def compact(store: Store, engine: Engine = LOOP, *, part_weight: int = PART_WEIGHT) -> Compacted:
    """Merge small parts. The old ones stay, because `explain` replays the snapshot that a bill was rated from."""
    store.start_writing()
    snapshot = store.snapshot()
    merges = [merge for table in COMPACTED for merge in _merges(snapshot, table, part_weight)]
    old = {part.path: part for merge in merges for part in merge.parts}
    if not old:
        return Compacted(0, 0)
    small = sum(map(_weight, old.values())) <= 2 * part_weight
    merged = engine.map(partial(_merge, store.folder), merges, "merging", small=small)
    new = [part for parts in merged for part in parts]
    # A site's latest commit wins, so these rows would bury any that were loaded meanwhile.
    dated = {merge.table.name for merge in merges if merge.table.current == "per_site"}
    store.commit(
        snapshot,
        Step.COMPACT,
        new,
        removed=old,
        conflicts=lambda commit: bool(commit.removed) or not dated.isdisjoint(commit.packed),
    )
    return Compacted(len(old), len(new))


def _weight(part: Part) -> int:
    return part.values + part.rows * _ROW_WEIGHT


def _merges(snapshot: Snapshot, table: Table, part_weight: int) -> Iterator[_Merge]:
    """Yield a merge for each range of a month's sites, where that halves the parts that one site is in."""
    months = defaultdict(list)
    for part in snapshot.parts(table):
        months[part.month].append(part)
    for parts in months.values():
        scopes = Scope.split(-(-sum(map(_weight, parts)) // part_weight)) if parts[0].sites else [EVERY_SITE]
        touching = [[part for part in parts if part.touches(scope)] for scope in scopes]
        if sum(map(len, touching)) >= 2 * len(scopes):
            yield from (_Merge(table, own, scope) for own, scope in zip(touching, scopes, strict=True))


def _merge(folder: Folder, merge: _Merge) -> list[Part]:
    rows = read_parts(folder, merge.table, merge.parts, merge.scope)
    if merge.table is INTERVAL_DAYS:  # the order in which rating wants them
        rows = rows.take(np.lexsort((ints(rows["date"]), suffix_codes(rows["suffix"]), ints(rows["site"]))))
    return write_part(folder, merge.table, rows, merge.parts[0].month if merge.parts else None)
