"""Dated rows laid over one another, for any number of sites at once, and the store's tables as such timelines."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import (
    DAY_BITS,
    Bools,
    Ints,
    Values,
    bools,
    dates,
    encode,
    groups,
    ints,
    pick,
    position,
    run_starts,
)
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import suffix_codes
from netbill.model.tables.base import Table, columns_of
from netbill.model.tables.standing import ASSIGNMENTS, DEMAND_HISTORY, SERVICES, SITES, Cause

# Not content: rows that differ only in these say the same thing.
FRAME = ("site", "nmi", "key", "from", "to", "source", "source_line")


def taken(column: Values, rows: Ints) -> Values:
    """Return the column's values at these rows, with null where the row is -1."""
    return column.take(pa.array(rows, mask=rows < 0))


def unequal(left: Values, right: Values) -> Bools:
    """Return where two columns differ. Two nulls are equal."""
    return bools(pc.coalesce(pc.not_equal(left, right), pc.xor(left.is_valid(), right.is_valid())))


def with_columns(rows: pa.Table, columns: Mapping[str, object]) -> pa.Table:
    return pa.table({**columns_of(rows), **columns})


def in_order(rows: pa.Table) -> pa.Table:
    order = np.lexsort((ints(rows["from"]), ints(rows["key"]), ints(rows["site"])))
    return rows if (order[1:] > order[:-1]).all() else rows.take(order)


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


@dataclass(frozen=True)
class Dated:
    """A per-site table whose rows each cover some days of one strand."""

    table: Table
    cause: Cause
    framed: Callable[[pa.Table], pa.Table]  # gives stored rows their `key`, `from` and `to`
    tombstone: Callable[[pa.Table], pa.Table] | None = None  # given a row, one that no bill will ever meet

    def timeline(self, stored: pa.Table) -> pa.Table:
        """Return stored rows as a timeline, without their tombstones."""
        rows = self.framed(stored)
        return in_order(rows.filter(ints(rows["from"]) < OPEN_END))

    def stored(self, before: pa.Table, after: pa.Table, sites: Ints) -> pa.Table:
        """Return every row of these sites. A site's latest commit wins, so one left with no rows gets a tombstone."""
        rows = [after.filter(position(sites, ints(after["site"])) >= 0)]
        if self.tombstone:
            old = ints(before["site"])
            emptied = run_starts(old) & (position(sites, old) >= 0) & (position(ints(after["site"]), old) < 0)
            rows.append(self.tombstone(before.filter(emptied)))
        return pa.concat_tables([self.unframed(part) for part in rows])

    def unframed(self, rows: pa.Table) -> pa.Table:
        """Return the rows of a timeline in the table's own columns."""
        dated = with_columns(rows, {name: dates(ints(rows[name])) for name in ("from", "to")})
        frame_only = [name for name in ("key", "from", "to") if name not in self.table.schema.names]
        return self.table.build(dated.drop_columns(frame_only))


def _framed(rows: pa.Table, key: Ints, first: Ints, last: Ints) -> pa.Table:
    return with_columns(rows, {"key": key, "from": first, "to": last})


def _site_frame(rows: pa.Table) -> pa.Table:
    return _framed(rows, np.zeros(rows.num_rows, dtype=np.int64), ints(rows["from"]), ints(rows["to"]))


def _channel_frame(rows: pa.Table) -> pa.Table:
    return _framed(rows, suffix_codes(rows["suffix"]), ints(rows["from"]), ints(rows["to"]))


def _month_frame(rows: pa.Table) -> pa.Table:
    index, texts = encode(rows["month"])
    days = np.array([(month.first, month.last) for month in map(Month.parse, texts)], dtype=np.int64).reshape(-1, 2)
    return _framed(rows, np.zeros_like(index), days[index, 0], days[index, 1])


def _service_frame(rows: pa.Table) -> pa.Table:
    # A spreadsheet drops an order's leading zeros, and that must not make it a second service.
    order = pc.replace_substring_regex(pc.utf8_upper(rows["service_order"]), r"^0+(.)", r"\1")
    index, strands = encode(pc.binary_join_element_wise(rows["service"], pc.fill_null(order, ""), "\n"))
    keys = [int.from_bytes(hashlib.sha256(strand.encode()).digest()[:7]) for strand in strands]
    return _framed(rows, np.array(keys, dtype=np.int64)[index], ints(rows["date"]), ints(rows["date"]))


def _no_assignment(rows: pa.Table) -> pa.Table:
    return with_columns(rows, dict.fromkeys(("from", "to"), np.full(rows.num_rows, OPEN_END)))


def _no_service(rows: pa.Table) -> pa.Table:
    return with_columns(rows, {"date": dates(np.full(len(rows), OPEN_END)), "quantity": np.zeros(len(rows), np.int64)})


SITE_DAYS = Dated(SITES, Cause.SITE, _site_frame)
ASSIGNED_DAYS = Dated(ASSIGNMENTS, Cause.TARIFF, _channel_frame, _no_assignment)
HISTORY_DAYS = Dated(DEMAND_HISTORY, Cause.HISTORY, _month_frame)
SERVICE_DAYS = Dated(SERVICES, Cause.SERVICE, _service_frame, _no_service)
