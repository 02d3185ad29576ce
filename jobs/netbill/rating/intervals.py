"""One month's interval days in force, as arrays."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.lib.stride_tricks import sliding_window_view

from netbill.model.arrays import Array, Bools, Ints, bools, dated_key, ints, listed, lists, pick, position, whole
from netbill.model.codes import OWN_ESTIMATE
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.model.tables.meter import QUALITY_FLAGS
from netbill.rating.channels import channels_of, letter_of, site_of
from netbill.rating.exchanges import days_in_force
from netbill.rating.standing import Standing
from netbill.rating.times import Times
from netbill.rating.versions import DAY_FLAGS, flag_ranks

LINE_QUALITIES = "ASE" + OWN_ESTIMATE
ON_LIKE_DAYS = LINE_QUALITIES.index(OWN_ESTIMATE)
_LINE_QUALITY = np.array([0, 1, 1, 2, 2, ON_LIKE_DAYS])  # by DAY_FLAGS


def line_quality(flag: Ints) -> Ints:
    return _LINE_QUALITY[flag]


def lowest_held_flag(standing: Standing, month: Month) -> Ints:
    """Return, for each site, the best quality flag that cannot be billed."""
    held = min(map(QUALITY_FLAGS.index, standing.inputs.book.rules.hold_quality), default=len(QUALITY_FLAGS))
    lowest = np.full(len(standing.keys), held, dtype=np.int64)
    lowest[standing.index(standing.directed(month, "accept_estimates"))] = max(held, QUALITY_FLAGS.index("N"))
    return lowest


def places(table: pa.Table, rows: Ints) -> Array:
    """Return `FILE:LINE` of some rows of meter data."""
    source, line = table["source"].take(rows), table["source_line"].take(rows).cast(pa.string())
    return whole(pc.binary_join_element_wise(source, line, ":", null_handling="replace"))


class IntervalDays:
    """Sorted by channel and day. `index` arguments number these days; -1 stands for one that is missing."""

    def __init__(self, table: pa.Table, standing: Standing, month: Month) -> None:
        won = days_in_force(table)
        self.table = table = won.table
        self.parts = won.parts  # of the joined days, which are the table's last rows
        site = standing.index(table)
        channel = channels_of(site, table["suffix"])
        reactive = np.isin(letter_of(channel), [ord("Q"), ord("K")])
        right_unit = np.where(reactive, bools(pc.equal(table["unit"], "kVArh")), bools(pc.equal(table["unit"], "kWh")))
        wanted = (right_unit & (site >= 0))[won.rows]
        self.rows, self.rivals = won.rows[wanted], won.rivals[wanted]
        self.channel, self.day = channel[self.rows], ints(table["date"])[self.rows]
        self.minutes, self.flag = ints(table["minutes"])[self.rows], flag_ranks(table["quality"])[self.rows]
        self._held_flag = lowest_held_flag(standing, month)[site_of(self.channel)]
        self.stands_in: Bools = self.flag == DAY_FLAGS.index(OWN_ESTIMATE)
        self.poor: Bools = (self.flag >= self._held_flag) & ~self.stands_in
        self.key = dated_key(self.channel, self.day)
        values = lists(table["values"])
        self._values, self._offsets = ints(values.values), ints(values.offsets)

    def find(self, channel: Ints, day: Ints) -> Ints:
        return position(self.key, dated_key(channel, day))

    def count(self, channel: Ints, first: Ints, last: Ints) -> Ints:
        start, end = (np.searchsorted(self.key, dated_key(channel, day)) for day in (first, last + 1))
        return end - start

    def totals(self) -> Ints:
        if not len(self.rows):
            return np.zeros(0, dtype=np.int64)
        return np.add.reduceat(self._values[: self._offsets[-1]], self._offsets[:-1])[self.rows]

    def fits(self, index: Ints, minutes: Ints | int) -> Bools:
        """Return whether each day is there, and adds up to intervals of this length."""
        fits: Bools = (index >= 0) & (minutes % pick(self.minutes, index, 1) == 0)
        return fits

    def by_length(self, index: Ints) -> Iterator[tuple[int, Ints, Ints]]:
        """Yield each interval length, which of these days have it, and their days x intervals matrix."""
        lengths = pick(self.minutes, index, 0)
        for minutes in (np.flatnonzero(np.bincount(lengths)[1:]) + 1).tolist():
            which = np.flatnonzero(lengths == minutes)
            windows = sliding_window_view(self._values, MINUTES_IN_DAY // minutes)
            yield minutes, which, windows[self._offsets[self.rows[index[which]]]]

    def summed(self, index: Ints, slot: Ints, slots: int, minutes: int, times: Times | None = None) -> Ints:
        """Return slots x intervals of this length: the sum of each slot's billable data, in its `times`."""
        total = np.zeros((slots, MINUTES_IN_DAY // minutes), dtype=np.int64)
        index = np.where(self.fits(index, minutes), index, -1)
        meter = pick(self.channel, index, 0) & 0xFFFF
        for code in np.unique(meter[index >= 0]):  # a slot has one day of each suffix, so `+=` misses none
            for length, which, matrix in self.by_length(np.where(meter == code, index, -1)):
                self._drop_poor(index[which], matrix)
                if times is not None:
                    matrix *= times.take(slot[which]).at(length)
                step = minutes // length
                coarse = matrix if step == 1 else np.einsum("ijk->ij", matrix.reshape(len(which), -1, step))
                total[slot[which]] += coarse
        return total

    def _drop_poor(self, index: Ints, matrix: Ints) -> None:
        poor = np.flatnonzero(self.poor[index])
        ranges = self.table["quality_ranges"].take(self.rows[index[poor]])
        mixed = bools(pc.not_equal(ranges, ""))
        matrix[poor[~mixed]] = 0
        for row, records in zip(poor[mixed], listed(ranges.filter(mixed)), strict=True):  # rare: part-estimated
            for start, end, method, *_ in (record.split(",") for record in records.split("\n")):
                if QUALITY_FLAGS.index(method[0]) >= self._held_flag[index[row]]:
                    matrix[row, int(start) - 1 : int(end)] = 0
