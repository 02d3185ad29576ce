"""What MSATS now believes of each day: for every field, the strongest record that mentions it."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.msats.layouts import NIL, TableLayout
from netbill.ingest.msats.versions import is_state
from netbill.ingest.standing.timeline import taken, unequal
from netbill.model.arrays import (
    DAY_BITS,
    Array,
    Bools,
    Ints,
    Values,
    bools,
    dated_key,
    expand,
    ints,
    max_by,
    pick,
    run_starts,
    whole,
)
from netbill.model.periods import OPEN_END
from netbill.model.tables.msats import RecordState

NOTIFIED = "Notified"  # a column beside the records: whether each is a patch that is new in this load


class SiteSpans:
    """Each site's days, cut wherever one of its records starts or ends."""

    def __init__(self, records: pa.Table) -> None:
        keys, site = np.unique(ints(records["site"]), return_inverse=True)
        starts, ends = dated_key(site, ints(records["from"])), dated_key(site, ints(records["to"]) + 1)
        edges = np.unique(np.concatenate([starts, ends]))
        self.start, self.stop = np.searchsorted(edges, starts), np.searchsorted(edges, ends)  # of each record
        owner, self.first = np.divmod(edges, 1 << DAY_BITS)
        self.site: Ints = keys[owner]
        # No record covers a site's last span, which has no days if one is open-ended.
        self.last: Ints = np.where(np.roll(run_starts(owner), -1), OPEN_END, np.roll(self.first, -1) - 1)

    def __len__(self) -> int:
        return len(self.site)

    def after_last(self, record: Ints) -> Ints:
        """Given a record or -1 for each span, return a site's last one for the spans that follow it, or else -1."""
        site, every = np.cumsum(run_starts(self.site)) - 1, np.arange(len(self))
        final = max_by(site[record >= 0], every[record >= 0], len(self), -1)[site]
        return np.where((every > final) & (self.first <= self.last), pick(record, final), -1)


class TableHistory:
    """One table, as a cell for each strand in each span. A record is known by its place in the order of strength."""

    def __init__(self, records: pa.Table, spans: SiteSpans, layout: TableLayout, among: Bools | bool = True) -> None:
        self.records, self.layout, self._spans = records, layout, spans
        own = np.flatnonzero(bools(pc.equal(records["table"], layout.table)) & among)
        which, step = expand(spans.stop[own] - spans.start[own])
        self._record = own[which]
        self._withdraws = is_state(records, RecordState.SUPERSEDED)
        places = ints(records["strand"])[self._record] * len(spans) + spans.start[self._record] + step
        cells, self._cell = np.unique(places, return_inverse=True)
        self.strand, self.span = np.divmod(cells, max(len(spans), 1))
        self._sources: dict[str, Ints] = {}
        self.latest = self.strongest(np.ones(records.num_rows, dtype=np.bool_))

    def __len__(self) -> int:
        return len(self.span)

    def strongest(self, among: Bools) -> Ints:
        """Return each cell's strongest record among these, or -1."""
        counts = among[self._record]
        return max_by(self._cell[counts], self._record[counts], len(self), -1)

    def source(self, name: str) -> Ints:
        """Return the record that gives each cell's value of a field, or -1."""
        if name not in self._sources:
            self._sources[name] = self.strongest(self._withdraws | bools(pc.not_equal(self.records[name], NIL)))
        return self._sources[name]

    def value(self, name: str) -> Array:
        """Return each cell's value: null if none was ever given, and empty if there is none or it was withdrawn."""
        record = self.source(name)
        return whole(pc.if_else(pick(self._withdraws, record, False), "", taken(self.records[name], record)))

    def spread(self, cells: Ints) -> Ints:
        """Return for each span the highest of its cells' numbers, or -1."""
        return max_by(self.span, cells, len(self._spans), -1)

    def by_span(self, name: str) -> Values:
        """Return each span's value, for a table that has one strand at a site."""
        return taken(self.value(name), self.spread(np.arange(len(self))))

    def notified(self, *names: str) -> Bools:
        """Mark the cells for which a newly loaded notification gives one of these fields."""
        said = np.logical_or.reduce([bools(pc.not_equal(self.records[name], NIL)) for name in names])
        return self.strongest(bools(self.records[NOTIFIED]) & said) >= 0

    def overriding(self) -> Ints:
        """Return each cell's open-ended patch, where it overrides a different value that began after it."""
        records, name = self.records, self.layout.subject
        source, began = self.source(name)[self._cell], ints(records["from"])
        open_patch = is_state(records, RecordState.PATCH) & (ints(records["to"]) == OPEN_END)
        at = np.flatnonzero(pick(open_patch, source, False) & (began[self._record] > began[source]))
        at = at[~self._withdraws[self._record[at]]]
        at = at[bools(pc.not_equal(records[name].take(self._record[at]), records[name].take(source[at])))]
        return max_by(self._cell[at], source[at], len(self), -1)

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
