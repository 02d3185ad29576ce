"""A look-back's demand, from each month's daily figures and from demand history."""

from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints, max_by, run_starts, sum_by
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.rating.daily_demand import highest_days, mean_of
from netbill.rating.peaks import DayState, Peaks
from netbill.rating.power import NO_DEMAND

NO_PEAK = -1  # as a time


class Stated(NamedTuple):
    """What demand history says of one month, for each segment."""

    demand: Ints  # NO_DEMAND when it says nothing
    rank: Ints
    row: Ints


class SpanDemand(NamedTuple):
    """The demand of one month, or of a whole look-back, for each segment."""

    demand: Ints  # NO_DEMAND when there is none
    rank: Ints  # what months are compared by
    peak_at: Ints  # NO_PEAK when it comes from demand history
    quality: Ints
    unknown: Bools  # the data is incomplete, and there is no history


def highest_in_month(month: Month, peaks: Peaks, seen: Bools, stated: Stated) -> SpanDemand:
    """Return the highest of the days that are `seen`. Where their data is not whole, the history counts too."""
    ranks = np.where(seen, peaks.rank, NO_DEMAND)
    day = ranks.argmax(axis=1)
    best = (np.arange(len(day)), day)
    rank, demand = ranks[best], peaks.demand[best]
    incomplete = (seen & (peaks.state == DayState.INCOMPLETE)).any(axis=1)
    before_site = (~seen | (peaks.state == DayState.BEFORE_SITE)).all(axis=1)
    covered = (seen & (peaks.state == DayState.COMPLETE)).any(axis=1) | before_site
    covered &= ~(seen & (peaks.state == DayState.ESTIMATED)).any(axis=1)
    history, history_rank = (np.where(covered & ~incomplete, NO_DEMAND, one) for one in (stated.demand, stated.rank))
    from_data = (rank != NO_DEMAND) & ((rank > history_rank) | ((rank == history_rank) & (demand >= history)))
    return SpanDemand(
        demand=np.where(from_data, demand, history),
        rank=np.where(from_data, rank, history_rank),
        peak_at=np.where(from_data, (month.first + day) * MINUTES_IN_DAY + peaks.minute[best], NO_PEAK),
        quality=peaks.quality[best] * from_data,
        unknown=incomplete & (history == NO_DEMAND),
    )


class SpanDays(NamedTuple):
    """The days that count in a look-back, each for one segment, in order of date."""

    segment: Ints
    day: Ints
    demand: Ints
    rank: Ints
    minute: Ints
    quality: Ints
    state: Ints

    @classmethod
    def of(cls, months: list[tuple[Month, Peaks, Bools]]) -> "SpanDays":
        """Return the days that are marked in each month's peaks."""
        found = [np.zeros((len(cls._fields), 0), dtype=np.int64)]
        for month, peaks, seen in months:
            segment, day = np.nonzero(seen)
            figures = (peaks.demand, peaks.rank, peaks.minute, peaks.quality, peaks.state)
            found.append(np.stack([segment, month.first + day, *(matrix[seen] for matrix in figures)]))
        return cls(*np.concatenate(found, axis=1))

    def mean(self, top: int | None, doubtful: Bools, stated: Stated) -> SpanDemand:
        """Return the mean of each segment's `top` days, and its highest's peak. History replaces a doubtful one."""
        segments = len(doubtful)
        chosen = highest_days(self.segment, self.rank, top)
        whose = self.segment[chosen]
        days = np.bincount(whose, minlength=segments)
        demand = np.where(days > 0, mean_of(sum_by(whose, self.demand[chosen], segments), days), NO_DEMAND)
        highest = chosen[run_starts(whose)]
        peak_at = np.full(segments, NO_PEAK)
        peak_at[self.segment[highest]] = self.day[highest] * MINUTES_IN_DAY + self.minute[highest]
        from_history = doubtful & (stated.demand != NO_DEMAND)
        demand = np.where(from_history, stated.demand, demand)
        quality = max_by(whose, self.quality[chosen], segments) * ~from_history
        return SpanDemand(demand, demand, np.where(from_history, NO_PEAK, peak_at), quality, doubtful & ~from_history)
