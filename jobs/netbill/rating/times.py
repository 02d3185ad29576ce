"""The times that a charge counts, day by day: its window, its events, or both."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.tariffs.windows import FINEST, Window


@dataclass(frozen=True)
class Times:
    """Many rows, each a day at some site, share a few patterns."""

    patterns: Bools  # patterns x the finest intervals of a market day
    pattern: Ints  # of each row

    @classmethod
    def of(cls, window: Window, month: Month, day: Ints) -> "Times":
        """Return the window on these days of the month."""
        return cls(window.mask(month.first, month.days, FINEST), day - month.first)

    def at(self, minutes: int) -> Bools:
        """Return rows x intervals of this length: true where the interval's start counts."""
        return np.ascontiguousarray(self.patterns[:, :: minutes // FINEST])[self.pattern]

    def minutes_in(self, minutes: int) -> Ints:
        """Return rows x intervals of this length: how many of the interval's minutes count."""
        counted: Ints = self.patterns.reshape(-1, MINUTES_IN_DAY // minutes, minutes // FINEST).sum(axis=2) * FINEST
        return counted[self.pattern]

    @cached_property
    def grain(self) -> Ints:
        """For each row, the longest interval that no edge falls inside."""
        pattern, before = np.nonzero(np.diff(self.patterns, axis=1))
        grain = np.full(len(self.patterns), MINUTES_IN_DAY, dtype=np.int64)
        np.gcd.at(grain, pattern, (before + 1) * FINEST)
        return grain[self.pattern]

    def take(self, rows: Ints) -> "Times":
        """Return the times of some rows."""
        return Times(self.patterns, self.pattern[rows])

    def replacing(self, rows: Bools, other: "Times") -> "Times":
        """Return these times, but the other's in some rows."""
        pattern = np.where(rows, len(self.patterns) + other.pattern, self.pattern)
        return Times(np.concatenate([self.patterns, other.patterns]), pattern)

    def only(self, rows: Bools) -> "Times":
        """Return these times in some rows, and none in the others."""
        return self.replacing(~rows, Times(np.zeros((1, MINUTES_IN_DAY // FINEST), np.bool_), self.pattern * 0))

    def __invert__(self) -> "Times":
        return Times(~self.patterns, self.pattern)

    def __and__(self, other: "Times") -> "Times":
        pairs, pattern = np.unique(self.pattern * len(other.patterns) + other.pattern, return_inverse=True)
        ours, theirs = np.divmod(pairs, len(other.patterns))
        return Times(self.patterns[ours] & other.patterns[theirs], pattern)

    def __or__(self, other: "Times") -> "Times":
        return ~(~self & ~other)
