"""Days on one number line, an owner after another, so that coverage and overlap are each a sort and a search."""

import numpy as np
import pyarrow as pa

from netbill.model.arrays import DAY_BITS, Bools, Ints, dated_key, expand, ints


def owner_of(points: Ints) -> Ints:
    return points >> DAY_BITS


def day_of(points: Ints) -> Ints:
    return points & ((1 << DAY_BITS) - 1)


class Spans:
    """Runs of days, each from `start` up to but not including `end`. They may overlap, and come in any order."""

    def __init__(self, start: Ints, end: Ints) -> None:
        self.start, self.end = start, np.maximum(start, end)

    @classmethod
    def of(cls, owner: Ints, rows: pa.Table) -> "Spans":
        """Return the spans of a table's `from` and `to`."""
        return cls(dated_key(owner, ints(rows["from"])), dated_key(owner, ints(rows["to"]) + 1))

    def __getitem__(self, which: Bools | Ints) -> "Spans":
        return Spans(self.start[which], self.end[which])

    @classmethod
    def joined(cls, many: list["Spans"]) -> "Spans":
        return cls(np.concatenate([one.start for one in many]), np.concatenate([one.end for one in many]))

    def __or__(self, other: "Spans") -> "Spans":
        return Spans.joined([self, other])

    @property
    def owner(self) -> Ints:
        return owner_of(self.start)

    @property
    def days(self) -> Ints:
        return self.end - self.start

    def owned_by(self, owner: Ints) -> "Spans":
        return Spans(dated_key(owner, day_of(self.start)), dated_key(owner, day_of(self.end)))

    def clipped(self, first: int, last: int) -> "Spans":
        owner = self.owner
        return Spans(np.maximum(self.start, dated_key(owner, first)), np.minimum(self.end, dated_key(owner, last + 1)))

    def merged(self) -> "Spans":
        """Return the same days, in order and each once."""
        some = self[self.end > self.start]
        order = np.argsort(some.start, kind="stable")
        start, reach = some.start[order], np.maximum.accumulate(some.end[order])
        gap = np.ones(len(start) + 1, dtype=np.bool_)
        gap[1:-1] = start[1:] > reach[:-1]
        return Spans(start[gap[:-1]], reach[gap[1:]])

    def cut_by(self, other: "Spans") -> tuple["Spans", Ints]:
        """Return the days that these share with other spans, which must not overlap, and the other that each is in."""
        order = np.flatnonzero(other.end > other.start)
        order = order[np.argsort(other.start[order])]
        first = np.searchsorted(other.end[order], self.start, side="right")
        own, step = expand(np.maximum(np.searchsorted(other.start[order], self.end) - first, 0))
        its = order[first[own] + step]
        return Spans(np.maximum(self.start[own], other.start[its]), np.minimum(self.end[own], other.end[its])), its

    def __and__(self, other: "Spans") -> "Spans":
        return self.cut_by(other.merged())[0]

    def days_in(self, other: "Spans") -> Ints:
        """Count the days of each span that the other spans cover."""
        cover = other.merged()
        start, days = np.append(-1, cover.start), np.append(0, cover.days)
        before = np.cumsum(days) - days

        def covered_before(points: Ints) -> Ints:
            at = np.searchsorted(start, points, side="right") - 1
            covered: Ints = before[at] + np.minimum(points - start[at], days[at])
            return covered

        return covered_before(self.end) - covered_before(self.start)

    def within(self, other: "Spans") -> Bools:
        inside: Bools = self.days_in(other) == self.days
        return inside

    def meets(self, other: "Spans") -> Bools:
        return self.days_in(other) > 0

    def overlapping(self) -> Bools:
        """Return whether each span shares a day with another of these."""
        some = np.flatnonzero(self.end > self.start)
        order = some[np.argsort(self.start[some], kind="stable")]
        start, end = self.start[order], self.end[order]
        shared = np.zeros(len(self.start), dtype=np.bool_)
        shared[order[1:]] = start[1:] < np.maximum.accumulate(end)[:-1]
        shared[order[:-1]] |= end[:-1] > start[1:]
        return shared
