"""The periods that a charge adds intervals up to, aligned to its own clock."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netbill.model.arrays import Bools, Ints, dated_key, pick, position, sum_by
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.rating.intervals import IntervalDays
from netbill.rating.times import Times
from netbill.tariffs.model import Charge


@dataclass(frozen=True)
class Periods:
    """Matrices are rows x cells of a market day, and a period's figure is in its first cell.

    A cell is nearly always a whole period. But an hour in Adelaide is two cells, and one such hour spans the market's
    midnight: it runs on into its owner's next day, or is cut short if there is none.
    """

    charge: Charge
    month: Month
    day: Ints  # of each row
    owner: Ints  # of each row, such as its segment
    times: Times  # a period adds up only its intervals in these

    @cached_property
    def step(self) -> int:
        """The minutes in a cell."""
        return int(MINUTES_IN_DAY // self._starts.shape[1])

    @cached_property
    def longest_interval(self) -> Ints:
        """For each row, the coarsest data that fits both the periods and the edges of the times."""
        return np.gcd(np.arange(self.step), self.step)[self.times.grain % self.step]

    @cached_property
    def are_whole(self) -> bool:
        """Whether each period is one cell, which counts in full or not at all."""
        return self.step == self.charge.minutes and not (self.times.grain % self.step).any()

    @cached_property
    def counted(self) -> Bools:
        """The periods with some time that counts. The figures of the others mean nothing."""
        return self.times.at(self.step) if self.are_whole else self._minutes > 0

    @property
    def minutes_by_row(self) -> Ints:
        """How many minutes count in the periods that start in each row."""
        minutes: Ints = self.counted.sum(axis=1) * self.step if self.are_whole else self._minutes.sum(axis=1)
        return minutes

    def energy(self, days: IntervalDays, index: Ints, row: Ints) -> Ints:
        """Return each period's energy, from these days of data and the row of each."""
        times = None if self.are_whole else self.times
        return self._added_up(days.summed(index, row, len(self.day), self.step, times))

    @cached_property
    def first_cell(self) -> Ints:
        """For each cell, the first of its period. Cells are numbered through all the rows."""
        starts = self._starts[self.day - self.month.first]
        rows, width = starts.shape
        first: Ints = np.maximum.accumulate(starts * np.arange(width), axis=1) + np.arange(rows)[:, None] * width
        key = dated_key(self.owner, self.day)
        order = np.argsort(key)
        day_before = pick(order, position(key[order], key - 1))
        runs_on = ~np.logical_or.accumulate(starts, axis=1) & (day_before >= 0)[:, None]
        return np.where(runs_on, first[day_before, -1:], first)

    @cached_property
    def _minutes(self) -> Ints:
        return self._added_up(self.times.minutes_in(self.step))

    @property
    def _starts(self) -> Bools:
        return self.charge.window.period_starts(self.month.first, self.month.days, self.charge.minutes)

    def _added_up(self, cells: Ints) -> Ints:
        if self.step == self.charge.minutes:
            return cells
        return sum_by(self.first_cell.ravel(), cells.ravel(), cells.size).reshape(cells.shape)
