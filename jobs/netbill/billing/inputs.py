"""Reads what rating needs for a scope of sites."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.pending import ChangeLog
from netbill.ledger.stored_peaks import stored_peaks
from netbill.model.arrays import Ints, ints, listed, max_by, pick, position, run_starts
from netbill.model.periods import Month, day_number
from netbill.model.settings import Settings
from netbill.model.sites import Scope
from netbill.model.tables import standing
from netbill.model.tables.base import columns_of
from netbill.model.tables.billing import PEAKS
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.rating.estimates import with_estimates
from netbill.rating.inputs import DAY_COLUMNS, LISTED_COLUMNS, Inputs, PeakCache
from netbill.rating.loss_factors import goes_by_code, uses_loss_factors, with_loss_factors
from netbill.resources import rating_digest
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book

HELD_AT_ONCE = 4096  # sites whose intervals are in memory together
_BY_SITE = ("sites", "assignments", "reads", "history", "services", "sundries", "directions")


class StoredPeaks(PeakCache):
    """Daily maxima from earlier runs, unless their site-month or netbill has changed since. `afresh` trusts none."""

    def __init__(
        self, snapshot: Snapshot, scope: Scope, changes: ChangeLog | None = None, *, afresh: bool = False
    ) -> None:
        super().__init__()
        self._snapshot, self._scope, self._afresh = snapshot, scope, afresh
        self._changes = changes or ChangeLog(snapshot, scope)

    def get(self, month: Month, definition: str, sites: Ints) -> pa.Table:
        fresh = super().get(month, definition, sites)
        if self._afresh:
            return fresh
        rows = stored_peaks(self._snapshot, self._scope.only(np.setdiff1d(sites, ints(fresh["site"]))), month)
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
        """Write the maxima that were computed here, and return their files."""
        parts = []
        for month in sorted({month for month, _ in self.added}):
            rows = pa.concat_tables(table for (m, _), tables in self.added.items() if m == month for table in tables)
            definition = pc.binary_join_element_wise(rows["definition"], rating_digest(), "-")
            columns = columns_of(rows) | {"definition": definition, "snapshot": self._snapshot.number}
            parts += write_part(self._snapshot.folder, PEAKS, PEAKS.build(columns), month)
        return parts


def days_of(snapshot: Snapshot, scope: Scope) -> Callable[[Month, Ints | None], pa.Table]:
    """Return the `days` of the scope's inputs."""

    def days(month: Month, keys: Ints | None) -> pa.Table:
        return snapshot.read(INTERVAL_DAYS, scope if keys is None else scope.only(keys), month, DAY_COLUMNS)

    return days


def inputs_of(snapshot: Snapshot, scope: Scope, book: Book, peaks: PeakCache | None = None) -> Inputs:
    """Return what the sites are billed on: their data, and like days wherever an estimate has been decided."""
    return with_estimates(loaded_inputs(snapshot, scope, book, peaks))


def loaded_inputs(snapshot: Snapshot, scope: Scope, book: Book, peaks: PeakCache | None = None) -> Inputs:
    """Return the inputs with no stand-in for any missing day."""
    starts = Settings.of(snapshot.settings).billing_starts
    inputs = Inputs(
        book=book,
        days=days_of(snapshot, scope),
        sites=snapshot.read(standing.SITES, scope),
        assignments=snapshot.read(standing.ASSIGNMENTS, scope),
        reads=snapshot.read(READS, scope),
        history=snapshot.read(standing.DEMAND_HISTORY, scope),
        services=snapshot.read(standing.SERVICES, scope),
        sundries=snapshot.read(standing.SUNDRIES, scope),
        directions=snapshot.read(standing.DIRECTIONS, scope),
        events=_events_of(snapshot.read(standing.EVENTS), scope),
        retailers=frozenset(listed(snapshot.read(standing.RETAILERS)["retailer"])),
        billing_starts=day_number(starts) if starts else None,
        peaks=peaks or StoredPeaks(snapshot, scope),
        day_list=lambda month, keys: snapshot.read(INTERVAL_DAYS, scope.only(keys), month, LISTED_COLUMNS),
    )
    return with_stored_factors(inputs, snapshot)


def with_stored_factors(inputs: Inputs, snapshot: Snapshot) -> Inputs:
    """Return the inputs with each `dlf_code` resolved. Call it again after changing their tariffs or assignments."""
    if uses_loss_factors(inputs.book) and goes_by_code(inputs.sites).any():
        return with_loss_factors(inputs, snapshot.read(standing.LOSS_FACTORS))
    return inputs


def narrowed(inputs: Inputs, keys: Ints) -> Inputs:
    """Return the inputs of some of the sites, without reading them again."""
    scope = Scope.of_sites(keys)
    tables = {name: getattr(inputs, name) for name in _BY_SITE}
    return replace(
        inputs,
        days=lambda month, some: inputs.days(month, keys if some is None else some),
        events=_events_of(inputs.events, scope),
        **{name: rows.filter(scope.holds(ints(rows["site"]))) for name, rows in tables.items()},
    )


def read_once(inputs: Inputs) -> Inputs:
    """Return inputs that keep the last whole month of interval data that they read, for a second pass over it."""
    whole_month = lru_cache(maxsize=1)(lambda month: inputs.days(month, None))
    return replace(inputs, days=lambda month, keys: whole_month(month) if keys is None else inputs.days(month, keys))


def _events_of(events: pa.Table, scope: Scope) -> pa.Table:
    site = ints(events["site"])
    return events.filter((site == standing.NETWORK_WIDE) | scope.holds(site))
