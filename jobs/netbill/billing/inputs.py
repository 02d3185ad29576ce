"""Reads what rating needs for a scope of sites."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.changes import ChangeLog
from netbill.model.arrays import Ints, ints, max_by, pick, position, run_starts
from netbill.model.periods import Month, day_number
from netbill.model.settings import Settings
from netbill.model.sites import Scope
from netbill.model.tables import standing
from netbill.model.tables.base import columns_of
from netbill.model.tables.billing import PEAKS
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.rating.inputs import DAY_COLUMNS, Inputs, PeakCache
from netbill.resources import rating_digest
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book

_BY_SITE = {
    "sites": standing.SITES,
    "assignments": standing.ASSIGNMENTS,
    "reads": READS,
    "history": standing.DEMAND_HISTORY,
    "services": standing.SERVICES,
    "sundries": standing.SUNDRIES,
    "directions": standing.DIRECTIONS,
}


class StoredPeaks(PeakCache):
    """Daily maxima from earlier runs, unless their site-month or netbill has changed since. `afresh` trusts none."""

    def __init__(
        self, snapshot: Snapshot, scope: Scope, changes: ChangeLog | None = None, *, afresh: bool = False
    ) -> None:
        super().__init__()
        self._snapshot, self._scope, self._changes = snapshot, scope, changes or ChangeLog(snapshot, scope)
        self._afresh = afresh

    def get(self, month: Month, definition: str, sites: Ints) -> Any:
        fresh = super().get(month, definition, sites)
        if self._afresh:
            return fresh
        rows = self._snapshot.read(PEAKS, self._scope.only(np.setdiff1d(sites, ints(fresh["site"]))), month)
        rows = rows.filter(pc.equal(rows["definition"], f"{definition}-{rating_digest()}"))
        if not rows.num_rows:
            return fresh
        site, made = ints(rows["site"]), ints(rows["snapshot"])
        order = np.lexsort((-made, site))
        latest = order[run_starts(site[order])]
        changes = self._changes.since(int(made[latest].min()), month.first, month.last)
        changes = changes.where(changes.read_date == 0)
        changed, index = np.unique(changes.site, return_inverse=True)
        changed_at = pick(max_by(index, changes.commit, len(changed)), position(changed, site[latest]), 0)
        everywhere = changes.commit[changes.site == standing.NETWORK_WIDE].max(initial=0)
        return pa.concat_tables([fresh, rows.take(latest[made[latest] >= np.maximum(changed_at, everywhere)])])

    def write(self) -> list[Part]:
        """Those that were computed here."""
        parts = []
        for month in sorted({month for month, _ in self.added}):
            rows = pa.concat_tables(table for key, tables in self.added.items() if key[0] == month for table in tables)
            definition = pc.binary_join_element_wise(rows["definition"], rating_digest(), "-")
            columns = columns_of(rows) | {"definition": definition, "snapshot": self._snapshot.number}
            parts += write_part(self._snapshot.folder, PEAKS, PEAKS.build(columns), month)
        return parts


def inputs_of(snapshot: Snapshot, scope: Scope, book: Book, peaks: PeakCache | None = None) -> Inputs:
    def days(month: Month, keys: Ints | None) -> Any:
        return snapshot.read(INTERVAL_DAYS, scope if keys is None else scope.only(keys), month, DAY_COLUMNS)

    starts = Settings.of(snapshot.settings).billing_starts
    return Inputs(
        book=book,
        days=days,
        **{name: snapshot.read(table, scope) for name, table in _BY_SITE.items()},
        events=_events_of(snapshot.read(standing.EVENTS), scope),
        retailers=frozenset(snapshot.read(standing.RETAILERS)["retailer"].to_pylist()),
        billing_starts=day_number(starts) if starts else None,
        peaks=peaks or StoredPeaks(snapshot, scope),
    )


def narrowed(inputs: Inputs, keys: Ints) -> Inputs:
    """The inputs of some of the sites, without reading them again."""
    scope = Scope.of_sites(keys)
    tables = {name: getattr(inputs, name) for name in _BY_SITE}
    return replace(
        inputs,
        days=lambda month, some: inputs.days(month, keys if some is None else some),
        events=_events_of(inputs.events, scope),
        **{name: rows.filter(scope.holds(ints(rows["site"]))) for name, rows in tables.items()},
    )


def _events_of(events: Any, scope: Scope) -> Any:
    site = ints(events["site"])
    return events.filter((site == standing.NETWORK_WIDE) | scope.holds(site))
