"""Merges the small parts that many loads leave, without changing any row."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, pairwise

import numpy as np
import pyarrow as pa

from netbill.engine import LOOP, Engine
from netbill.ledger.drafts import all_drafts, issued_drafts
from netbill.model.arrays import ints
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, Scope, suffix_codes
from netbill.model.tables.base import Table, with_columns
from netbill.model.tables.casework import CASE_NOTES
from netbill.model.tables.files import FILES
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.tables.msats import MSATS_QUERIES, MSATS_RECORDS, MSATS_REQUESTS
from netbill.model.tables.standing import (
    ASSIGNMENTS,
    CHANGES,
    DEMAND_HISTORY,
    DIRECTIONS,
    SERVICES,
    SITES,
    SUNDRIES,
    UNATTACHED_VALUES,
)
from netbill.model.text import count
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, read_parts, row_commits, write_part
from netbill.storage.store import Snapshot, Store, retrying

_BY_COMMIT = (CHANGES, MSATS_REQUESTS)  # a backfill reads what came after a commit, so merged rows keep theirs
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
    *_BY_COMMIT,
)
_ROW_WEIGHT = 24  # a row's other columns take as much memory as this many values
PART_WEIGHT = 32_000_000
_SLIGHT = 128  # less than this fraction of a part costs no more to rewrite than to open
_FEW_PARTS = 16
_FEW_ROWS = 10_000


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
    """Merge small parts. The old ones stay for earlier snapshots, until `reclaim` finds that none needs them."""
    store.start_writing()
    snapshot = store.snapshot()
    merges = [merge for table in COMPACTED for merge in _merges(snapshot, table, part_weight)]
    old = {part.path: part for merge in merges for part in merge.parts}
    if not old:
        return Compacted(0, 0)
    small = _weight(old.values()) <= 2 * part_weight
    merged = engine.map(partial(_merge, store.folder), merges, "merging", small=small)
    new = [part for parts in merged for part in parts]
    # A site's latest commit wins, so these rows would bury any that were loaded meanwhile.
    dated = {merge.table.name for merge in merges if merge.table.current == "per_site"}
    store.commit(
        snapshot,
        Step.COMPACT,
        new,
        removed=old,
        conflicts=lambda commit: not old.keys().isdisjoint(commit.removed) or not dated.isdisjoint(commit.packed),
    )
    return Compacted(len(old), len(new))


def _weight(parts: Iterable[Part]) -> int:
    return sum(part.values + part.rows * _ROW_WEIGHT for part in parts)


def _merges(snapshot: Snapshot, table: Table, part_weight: int) -> Iterator[_Merge]:
    """Yield a merge for each range of sites in a group's newer parts, where that halves the parts that a site is in."""
    for group in _groups(snapshot, table):
        parts = _newer(group, part_weight // _SLIGHT)
        scopes = Scope.split(-(-_weight(parts) // part_weight)) if group[0].sites else [EVERY_SITE]
        touching = [[part for part in parts if part.touches(scope)] for scope in scopes]
        if sum(map(len, touching)) >= 2 * len(scopes):
            yield from (_Merge(table, own, scope) for own, scope in zip(touching, scopes, strict=True))


def _groups(snapshot: Snapshot, table: Table) -> list[list[Part]]:
    """Return the sets of a table's parts that may be merged with each other, each oldest first."""
    parts = snapshot.parts(table)
    groups: dict[object, list[Part]] = defaultdict(list)
    if table not in _BY_COMMIT:
        for part in parts:
            groups[part.month].append(part)
    elif len(parts) > _FEW_PARTS:
        # A backfill skips files by their commits and days, which merging must not blur.
        latest = {draft.month: draft for draft in all_drafts(snapshot)}.values()
        marks = sorted(draft.snapshot for draft in (*issued_drafts(snapshot), *latest))
        for own in _by_commit(parts):
            commits = [commit for part in own for commit in part.made_in]
            days = [day for part in own for day in part.days or ()]
            large = days and sum(part.rows for part in own) > _FEW_ROWS
            months = (Month.of(min(days)), Month.of(max(days))) if large else None
            groups[bisect_left(marks, min(commits)), bisect_left(marks, max(commits)), months] += own
    return list(groups.values())


def _by_commit(parts: list[Part]) -> Iterator[list[Part]]:
    """Yield each commit's parts. They are merged together or not at all."""
    return (list(own) for _, own in groupby(parts, lambda part: part.commit))


def _newer(parts: list[Part], slight: int) -> list[Part]:
    """Return the parts from the oldest commit that is worth rewriting. Each commit before it outweighs half the rest.

    So a row is rewritten only as its file's size triples. All later parts come too, which keeps the rows in order.
    """
    later, start = _weight(parts), 0
    for own in _by_commit(parts):
        later -= (weight := _weight(own))
        if weight <= max(slight, later // 2) or _overlap(own):
            break
        start += len(own)
    return parts[start:]


def _overlap(parts: list[Part]) -> bool:
    return any(one[1] >= other[0] for one, other in pairwise(sorted(part.sites for part in parts if part.sites)))


def _merge(folder: Folder, merge: _Merge) -> list[Part]:
    if merge.table in _BY_COMMIT:
        return _merge_with_commits(folder, merge)
    rows = read_parts(folder, merge.table, merge.parts, merge.scope)
    if merge.table is INTERVAL_DAYS:  # the order in which rating wants them
        rows = rows.take(np.lexsort((ints(rows["date"]), suffix_codes(rows["suffix"]), ints(rows["site"]))))
    return write_part(folder, merge.table, rows, merge.parts[0].month if merge.parts else None)


def _merge_with_commits(folder: Folder, merge: _Merge) -> list[Part]:
    tables = [merge.table.empty()]
    for part in merge.parts:
        own = read_parts(folder, merge.table, [part], merge.scope)
        tables.append(merge.table.build(with_columns(own, {"commit": row_commits(part, own)})))
    rows = pa.concat_tables(tables)
    commits = ints(rows["commit"])
    parts = write_part(folder, merge.table, rows)
    return [replace(part, commits=(int(commits.min()), int(commits.max()))) for part in parts]
