"""Finds the dated row that is in force for a site or a channel."""

import numpy as np

from netbill.model.arrays import Bools, Ints, dated_key, pick


class Timeline:
    """Rows with an owner and a first and last day. Every look-up gives a row's number, or -1."""

    def __init__(self, owner: Ints, first: Ints, last: Ints) -> None:
        self.owner, self.first, self.last = owner, first, last
        self._order = np.lexsort((first, owner))
        self._starts = dated_key(owner, first)[self._order]

    def at(self, owner: Ints, day: Ints) -> Ints:
        row = self.before(owner, day)
        return np.where(pick(self.last, row) >= day, row, -1)

    def before(self, owner: Ints, day: Ints) -> Ints:
        """Return the last row that starts on the day or earlier."""
        return self._owned(owner, np.searchsorted(self._starts, dated_key(owner, day), side="right") - 1)

    def after(self, owner: Ints, day: Ints) -> Ints:
        """Return the first row that starts after the day."""
        return self._owned(owner, np.searchsorted(self._starts, dated_key(owner, day), side="right"))

    def days_in(self, which: Bools, owner: Ints, first: Ints, last: Ints) -> Ints:
        """Count the days of each span that the chosen rows cover. An owner's rows must not overlap."""
        length = ((self.last - np.maximum(self.first, 0) + 1) * which)[self._order]
        starts, earlier = np.append(-1, self._starts), np.append(0, np.cumsum(length) - length)

        def before(day: Ints) -> Ints:
            key = dated_key(owner, day)
            place = np.searchsorted(starts, key, side="right") - 1
            days: Ints = earlier[place] + np.minimum(key - starts[place], np.append(0, length)[place])
            return days

        return before(np.maximum(last + 1, first)) - before(first)

    def _owned(self, owner: Ints, place: Ints) -> Ints:
        row = pick(self._order, place)
        return np.where(pick(self.owner, row) == owner, row, -1)
