"""Which days of each site are a small customer's, by the standing data as it now is."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, dated_key, ints, position
from netbill.tariffs.model import Book


class SmallDays:
    """A site's own `customer_class` decides. Failing that, it is small while any channel is on a small tariff."""

    def __init__(self, sites: pa.Table, assignments: pa.Table, book: Book) -> None:
        self._keys = np.union1d(ints(sites["site"]), ints(assignments["site"]))
        edges = [np.zeros(1, dtype=np.int64), *self._ends(sites), *self._ends(assignments)]
        self._edges = np.unique(np.concatenate(edges))

        def on_tariff(customer_class: str) -> Bools:
            codes = [code for code, tariff in book.tariffs.items() if tariff.customer_class == customer_class]
            return self._covered(assignments, bools(pc.is_in(assignments["tariff"], pa.array(codes, pa.string()))))

        said_small = self._covered(sites, bools(pc.equal(sites["customer_class"], "small")))
        said_large = self._covered(sites, bools(pc.equal(sites["customer_class"], "large")))
        self._small = said_small | (on_tariff("small") & ~said_large)
        self._large = ~self._small & (said_large | on_tariff("large"))

    def count(self, site: Ints, first: Ints, last: Ints, was_small: Bools) -> Ints:
        """Count the small customer's days in each span. Where the standing data is silent, `was_small` decides."""
        index = position(self._keys, site)
        days = np.maximum(last - first + 1, 0)
        start = dated_key(np.maximum(index, 0), first)
        small, large = (
            self._days_in(which, start, start + days) * (index >= 0) for which in (self._small, self._large)
        )
        return np.where(was_small, days - large, small)

    def _ends(self, rows: pa.Table) -> tuple[Ints, Ints]:
        index = position(self._keys, ints(rows["site"]))
        return dated_key(index, ints(rows["from"])), dated_key(index, ints(rows["to"]) + 1)

    def _covered(self, rows: pa.Table, which: Bools) -> Bools:
        """Return whether one of the chosen rows covers the days from each edge to the next."""
        opened, closed = (np.searchsorted(np.sort(end[which]), self._edges, "right") for end in self._ends(rows))
        return opened > closed

    def _days_in(self, which: Bools, start: Ints, end: Ints) -> Ints:
        before = np.append(0, np.cumsum(np.diff(self._edges) * which[:-1]))

        def up_to(points: Ints) -> Ints:
            at = np.searchsorted(self._edges, points, "right") - 1
            days: Ints = before[at] + (points - self._edges[at]) * which[at]
            return days

        return up_to(end) - up_to(start)
