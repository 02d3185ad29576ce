"""What MSATS now believes of each day: for every field, the strongest record that mentions it."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.msats.layouts import NIL, TableLayout
from netbill.ingest.msats.precedence import is_state
from netbill.ingest.standing.timeline import taken, unequal
from netbill.model.arrays import DAY_BITS, Array, Bools, Ints, bools, dated_key, expand, ints, max_by, pick, whole
from netbill.model.tables.msats import RecordState


class SiteSpans:
    """Each site's days, cut wherever one of its records starts or ends."""

    def __init__(self, records: pa.Table) -> None:
        keys, site = np.unique(ints(records["site"]), return_inverse=True)
        starts, ends = dated_key(site, ints(records["from"])), dated_key(site, ints(records["to"]) + 1)
        edges = np.unique(np.concatenate([starts, ends]))
        self.start, self.stop = np.searchsorted(edges, starts), np.searchsorted(edges, ends)  # of each record
        owner, self.first = np.divmod(edges, 1 << DAY_BITS)
        self.site: Ints = keys[owner]
        self.last: Ints = np.roll(self.first, -1) - 1  # no record covers a site's last span

    def __len__(self) -> int:
        return len(self.site)


class TableHistory:
    """One table, as a cell for each strand in each span. A record is known by its place in the order of strength."""

    def __init__(self, records: pa.Table, spans: SiteSpans, layout: TableLayout, among: Bools | bool = True) -> None:
        self.records, self.layout = records, layout
        own = np.flatnonzero(bools(pc.equal(records["table"], layout.table)) & among)
        which, step = expand(spans.stop[own] - spans.start[own])
        self._record = own[which]
        self._withdraws = is_state(records, RecordState.SUPERSEDED)
        places = ints(records["strand"])[self._record] * len(spans) + spans.start[self._record] + step
        cells, self._cell = np.unique(places, return_inverse=True)
        self.strand, self.span = np.divmod(cells, max(len(spans), 1))
        self.latest = self.strongest(np.ones(records.num_rows, dtype=np.bool_))

    def __len__(self) -> int:
        return len(self.span)

    def strongest(self, among: Bools) -> Ints:
        """Return each cell's strongest record among these, or -1."""
        counts = among[self._record]
        return max_by(self._cell[counts], self._record[counts], len(self), -1)

    def source(self, name: str) -> Ints:
        """Return the record that gives each cell's value of a field, or -1."""
        return self.strongest(self._withdraws | bools(pc.not_equal(self.records[name], NIL)))

    def value(self, name: str) -> Array:
        """Return each cell's value: null if none was ever given, and empty if there is none or it was withdrawn."""
        record = self.source(name)
        return whole(pc.if_else(pick(self._withdraws, record, False), "", taken(self.records[name], record)))

    def withdrawn(self, name: str) -> Bools:
        return pick(self._withdraws, self.source(name), False)

    def doubts(self) -> Ints:
        """Return each cell's record that could not be applied, unless a stronger one has settled the matter."""
        doubt = self.strongest(bools(self.records["doubt"].is_valid()))
        whole_rows = self.strongest(is_state(self.records, RecordState.ACTIVE))
        return np.where(doubt > np.maximum(whole_rows, self.source(self.layout.subject)), doubt, -1)

    def nils(self, name: str) -> Ints:
        """Return each cell's record that gave as nil a field which had a value, or -1."""
        nil = self.strongest(bools(pc.equal(self.records[name], NIL)))
        if (nil < 0).all():
            return nil
        return np.where((nil > self.source(name)) & bools(pc.not_equal(self.value(name), "")), nil, -1)

    def rivals(self, name: str) -> Ints:
        """Return for each cell a record that is as strong as its source and says otherwise, or -1."""
        source, level = self.source(name)[self._cell], ints(self.records["level"])
        at = np.flatnonzero((source > self._record) & (level[source] == level[self._record]))
        at = at[~self._withdraws[source[at]]]
        theirs = self.records[name].take(self._record[at])
        at = at[unequal(theirs, self.records[name].take(source[at])) & bools(pc.not_equal(theirs, NIL))]
        return max_by(self._cell[at], self._record[at], len(self), -1)
