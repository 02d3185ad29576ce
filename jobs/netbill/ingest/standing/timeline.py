"""Dated rows laid over one another, for any number of sites at once.

A timeline is an Arrow table with `site`, `key`, `from` and `to` (all int64), `source` and `source_line`. `key` tells
a site's strands apart, such as its channels. The rows are sorted, and those of one strand never overlap.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import DAY_BITS, Bools, Ints, Values, bools, groups, ints, pick, run_starts
from netbill.model.tables.base import with_columns

# Not content: rows that differ only in these say the same thing.
FRAME = ("site", "nmi", "key", "from", "to", "source", "source_line")


def taken(column: Values, rows: Ints) -> Values:
    """Return the column's values at these rows, with null where the row is -1."""
    return column.take(pa.array(rows, mask=rows < 0))


def unequal(left: Values, right: Values) -> Bools:
    """Return where two columns differ. Two nulls are equal."""
    return bools(pc.coalesce(pc.not_equal(left, right), pc.xor(left.is_valid(), right.is_valid())))


def in_order(rows: pa.Table) -> pa.Table:
    order = np.lexsort((ints(rows["from"]), ints(rows["key"]), ints(rows["site"])))
    return rows if (order[1:] > order[:-1]).all() else rows.take(order)


def joined(unsorted: pa.Table, names: Sequence[str]) -> pa.Table:
    """Return rows that do not overlap as a timeline, with one row for each run of days that agree in these columns."""
    rows = in_order(unsorted)
    last = ints(rows["to"])
    starts = run_starts(ints(rows["site"]), ints(rows["key"]))
    starts[1:] |= ints(rows["from"])[1:] != last[:-1] + 1
    for name in names:
        starts[1:] |= unequal(rows[name][1:], rows[name][:-1])
    return rows if starts.all() else with_columns(rows.filter(starts), {"to": last[np.roll(starts, -1)]})


def uncovered(rows: pa.Table, by: pa.Table) -> pa.Table:
    """Return the days of a timeline that another does not have."""
    pieces = TimelinePieces.cut(rows, by)
    at = np.flatnonzero(pieces.new_row < 0)
    return with_columns(rows.take(pieces.old_row[at]), {"from": pieces.first[at], "to": pieces.last[at]})


@dataclass(frozen=True)
class Overlaps:
    """Rows in order, each of which may overlap an earlier one."""

    rows: pa.Table
    earlier: Ints  # the earlier row that reaches furthest into each, or -1

    @classmethod
    def of(cls, unsorted: pa.Table) -> "Overlaps":
        rows = in_order(unsorted)
        strand = np.cumsum(run_starts(ints(rows["site"]), ints(rows["key"]))) << DAY_BITS
        first, last = strand + ints(rows["from"]), strand + ints(rows["to"])
        reach = np.maximum.accumulate(last)
        furthest = np.maximum.accumulate(np.where(last == reach, np.arange(len(last)), 0))
        earlier = np.full(len(last), -1, dtype=np.int64)
        earlier[1:] = np.where(first[1:] <= reach[:-1], furthest[:-1], -1)
        return cls(rows, earlier)

    def disagreements(self, name: str) -> Ints:
        at = np.flatnonzero(self.earlier >= 0)
        return at[unequal(self.rows[name].take(at), self.rows[name].take(self.earlier[at]))]

    def timeline(self) -> pa.Table:
        """Return the rows with each day once, from the first row that has it."""
        if (self.earlier < 0).all():
            return self.rows
        last = ints(self.rows["to"])
        first = np.where(self.earlier < 0, ints(self.rows["from"]), last[self.earlier] + 1)
        return with_columns(self.rows, {"from": first}).filter(first <= last)


@dataclass(frozen=True)
class TimelinePieces:
    """Two timelines cut at each other's ends. `old_row` and `new_row` cover each piece, or are -1."""

    old: pa.Table
    new: pa.Table
    old_row: Ints
    new_row: Ints
    first: Ints
    last: Ints

    @classmethod
    def cut(cls, old: pa.Table, new: pa.Table) -> "TimelinePieces":
        def both(name: str) -> Ints:
            return np.concatenate([ints(old[name]), ints(new[name])])

        size = old.num_rows
        if not size:
            return cls(old, new, np.full(new.num_rows, -1), np.arange(new.num_rows), both("from"), both("to"))
        strand = groups(both("site"), both("key"))[0] << DAY_BITS
        first, last = strand + both("from"), strand + both("to")
        points = np.sort(np.concatenate([first, last + 1]), kind="stable")
        points = points[run_starts(points)]

        def covering(rows: slice) -> Ints:
            row = np.searchsorted(first[rows], points[:-1], side="right") - 1
            return np.where(pick(last[rows], row) >= points[:-1], row, -1)

        old_row, new_row = covering(slice(size)), covering(slice(size, None))
        at = np.flatnonzero((old_row >= 0) | (new_row >= 0))
        day = points & ((1 << DAY_BITS) - 1)
        return cls(old, new, old_row[at], new_row[at], day[at], day[at + 1] - 1)

    @property
    def in_both(self) -> Bools:
        return (self.old_row >= 0) & (self.new_row >= 0)

    @property
    def site(self) -> Ints:
        old, new = pick(ints(self.old["site"]), self.old_row), pick(ints(self.new["site"]), self.new_row)
        return np.where(self.old_row >= 0, old, new)

    def values(self, side: Literal["old", "new"], name: str) -> Values:
        """Return one timeline's text on each piece, or null."""
        rows, at = (self.old, self.old_row) if side == "old" else (self.new, self.new_row)
        return taken(_column(rows, name), at)

    def differ(self, names: Sequence[str]) -> Bools:
        """Return the pieces that only one timeline has, or on which they disagree in one of these columns."""
        differs, at = ~self.in_both, np.flatnonzero(self.in_both)
        for name in names:
            old, new = (_column(rows, name) for rows in (self.old, self.new))
            differs[at] |= unequal(old.take(self.old_row[at]), new.take(self.new_row[at]))
        return differs

    def merged(self, use_new: Bools) -> pa.Table:
        """Return the new rows where `use_new`, and the old elsewhere. A column that the new lack keeps its values."""
        use_new = use_new & (self.new_row >= 0)
        row = np.where(use_new, self.new_row + self.old.num_rows, self.old_row)
        kept = [name for name in self.old.column_names if name not in self.new.column_names]
        rows = pa.concat_tables([self.old.drop_columns(kept), self.new], promote_options="default")
        at = np.flatnonzero(row >= 0)
        row, old_row = row[at], self.old_row[at]
        # Pieces of one row join up again, unless they inherit different values.
        starts = run_starts(row)
        inherited = {name: taken(self.old[name], old_row) for name in kept}
        starts[1:] |= self.first[at][1:] != self.last[at][:-1] + 1
        for values in inherited.values():
            starts[1:] |= unequal(values[1:], values[:-1])
        dates = {"from": self.first[at][starts], "to": self.last[at][np.roll(starts, -1)]}
        return with_columns(rows.take(row[starts]), dates | {n: v.filter(starts) for n, v in inherited.items()})


def _column(rows: pa.Table, name: str) -> Values:
    return rows[name] if name in rows.column_names else pa.nulls(rows.num_rows, pa.string())


def laid_over(old: pa.Table, new: pa.Table) -> pa.Table:
    """Return the old timeline with the new rows on the days where their content differs."""
    pieces = TimelinePieces.cut(old, new)
    return pieces.merged(pieces.differ([name for name in new.column_names if name not in FRAME]))
