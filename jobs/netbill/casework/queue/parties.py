"""The retailers, tariffs and provider of the sites in a queue."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.casework.queue.rows import BETWEEN_CODES
from netbill.ledger.differences import overlaps
from netbill.model.arrays import Array, Ints, bools, groups, ints, ranks, whole
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.standing import ASSIGNMENTS, SITES
from netbill.network.stores import book_of
from netbill.quality.providers import last_providers
from netbill.storage.store import Snapshot


class SiteParties:
    """Reads some sites' standing data once, for any number of months."""

    def __init__(self, snapshot: Snapshot, keys: Ints) -> None:
        self._snapshot = snapshot
        scope = Scope.of_sites(keys)
        self.book = book_of(snapshot)
        self.sites = snapshot.read(SITES, scope).sort_by("from")
        self.assignments = snapshot.read(ASSIGNMENTS, scope)
        lesser = [code for code, tariff in self.book.tariffs.items() if tariff.secondary or tariff.export]
        is_lesser = bools(pc.is_in(self.assignments["tariff"], pa.array(lesser, pa.string())))
        order = np.lexsort((ranks(self.assignments["suffix"]), ints(self.assignments["from"]), is_lesser))
        self.assignments = self.assignments.take(order)

    def over(self, month: Month, keys: Ints, first: Ints, last: Ints) -> dict[str, Array]:
        """Return the `PARTIES` columns of sites in order, each over its own span of days."""
        spans = pa.table({"site": keys, "from": first, "to": last})
        return {
            "retailer": _codes(spans, self.sites, "retailer"),
            "tariff": _codes(spans, self.assignments, "tariff"),
            "provider": last_providers(self._snapshot, Scope.of_sites(keys), month, keys),
        }


def _codes(spans: pa.Table, rows: pa.Table, column: str) -> Array:
    """Return for each span the distinct codes of the rows that meet it, joined in the rows' order, or null."""
    rows = rows.select(["site", "from", "to", column]).filter(pc.field(column) != "")
    span, row = overlaps(spans, rows)
    order = np.lexsort((row, span))
    span, codes = span[order], whole(rows[column]).take(row[order])
    distinct = np.sort(np.unique(groups(span, ranks(codes))[0], return_index=True)[1])
    offsets = np.searchsorted(span[distinct], np.arange(spans.num_rows + 1))
    each = pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), codes.take(distinct))
    return pc.if_else(np.diff(offsets) > 0, pc.binary_join(each, BETWEEN_CODES), None)
