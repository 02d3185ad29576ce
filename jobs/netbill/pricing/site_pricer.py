"""One site's stored meter data, priced under other assignments with the code that bills."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import pyarrow as pa

from netbill.billing.inputs import inputs_of, with_stored_factors
from netbill.billing.screening.screen import screened
from netbill.model.arrays import ints
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.standing import SERVICES, SUNDRIES
from netbill.network.stores import book_of
from netbill.pricing.quote_prices import at_prices_of
from netbill.rating.inputs import PeakCache, Rated
from netbill.rating.month import rate_month
from netbill.storage.store import Snapshot

YEAR = 12  # months


class SitePricer:
    """Reads each month of a site's data once. Services and sundries are left out, since no tariff changes them."""

    def __init__(self, snapshot: Snapshot, nmi: str) -> None:
        self._snapshot = snapshot
        self.book = book_of(snapshot)
        stored = inputs_of(snapshot, Scope.of_nmis([nmi]), self.book)
        self._days = cache(lambda month: stored.days(month, None))
        self._inputs = replace(
            stored,
            days=lambda month, _: self._days(month),
            day_list=None,
            services=SERVICES.empty(),
            sundries=SUNDRIES.empty(),
            retailers=frozenset(),
            history_optional=True,
        )
        if not stored.reads.num_rows:  # intervals that an earlier system billed are as good a guide as any
            sites = stored.sites.select([name for name in stored.sites.column_names if name != "billed_to"])
            self._inputs = replace(self._inputs, sites=sites, billing_starts=None)

    def latest_year(self) -> list[Month]:
        """Return the site's last 12 months with data, or all that it has. A month still arriving is left out."""
        read = {Month.of(day) for day in ints(self._inputs.reads["read_date"]).tolist()}
        stored = self._snapshot.months(INTERVAL_DAYS)
        metered = next((month for month in reversed(stored) if self._days(month).num_rows), None)
        if not (found := [*read, *filter(None, [metered])]):
            return []
        last = max(found)
        ends = ints(self._inputs.assignments["to"]).max(initial=0)
        arriving = last == metered and ints(self._days(last)["date"]).max() < min(last.last, ends)
        months = (last - (YEAR - 1 + int(arriving))).through(last - int(arriving))
        with_data = [month for month in months if month in read or (month in stored and self._days(month).num_rows)]
        return with_data[0].through(months[-1]) if with_data else [last]

    def rated(self, assignments: pa.Table, months: Sequence[Month], prices: str | None) -> dict[Month, Rated]:
        """Return each month under these assignments. `prices` is a price year for any dates."""
        codes = set(assignments["tariff"].to_pylist())
        tariffs = {code: tariff for code, tariff in self.book.tariffs.items() if code in codes}
        own = {key: tariff for key, tariff in self.book.site_tariffs.items() if key[0] in codes}
        book = at_prices_of(replace(self.book, tariffs=tariffs, site_tariffs=own, services={}), prices)
        # The stored daily maxima depend on which channels had which tariffs.
        inputs = replace(self._inputs, book=book, assignments=assignments, peaks=PeakCache())
        inputs = with_stored_factors(inputs, self._snapshot)
        return {month: screened(self._snapshot, inputs, month, rate_month(inputs, month)) for month in months}
