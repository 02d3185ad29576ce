"""Sums up each day's demand as one figure, and chooses among days."""

from typing import Literal, NamedTuple

import numpy as np

from netbill.model.arrays import Ints, expand
from netbill.model.money import mul_div
from netbill.rating.clock_periods import Periods
from netbill.rating.power import NO_DEMAND, daily_maxima, demand_of

Summary = Literal["max", "mean", "kva_at_max_kw"]


class DailyDemand(NamedTuple):
    """A figure for each day, to three decimals. A day on which no period counts has NO_DEMAND."""

    demand: Ints
    rank: Ints  # what days are compared by: the demand itself, or the kW of its period
    minute: Ints  # of the market day: when its period starts, or for a mean when the first does


def daily_demand(real: Ints, reactive: Ints | None, periods: Periods, summary: Summary) -> DailyDemand:
    """Return each row's figure from its periods' energy: in kW, or in kVA given reactive energy."""
    minutes = periods.charge.minutes
    if summary == "mean":
        counted = periods.minutes_by_row
        mean = mul_div(day_totals(real, reactive, periods), minutes, over=np.maximum(counted, 1) * 10) * 10
        mean = np.where(counted > 0, mean, NO_DEMAND)
        return DailyDemand(mean, mean, periods.counted.argmax(axis=1) * periods.step)
    if summary == "max" or reactive is None:
        demand, cell = daily_maxima(real, reactive, periods.counted, minutes)
        return DailyDemand(demand, demand, cell * periods.step)
    kw, cell = daily_maxima(real, None, periods.counted, minutes)
    peak = (np.arange(len(kw)), cell)
    kva = np.where(kw == NO_DEMAND, NO_DEMAND, demand_of(real[peak], reactive[peak], minutes))
    return DailyDemand(kva, kw, cell * periods.step)


def day_totals(real: Ints, reactive: Ints | None, periods: Periods) -> Ints:
    """Return the sum of the demands of each row's periods."""
    minutes = periods.charge.minutes
    if reactive is None:
        demand = real * (60 // minutes)
    else:
        demand = demand_of(real.ravel(), reactive.ravel(), minutes).reshape(real.shape)
    totals: Ints = (demand * periods.counted).sum(axis=1)
    return totals


def highest_days(owner: Ints, rank: Ints, top: int | None) -> Ints:
    """Return each owner's `top` highest days that have a figure, or with None all of them.

    They come by owner and then from highest to lowest, and the earliest of equals is first.
    """
    order = np.lexsort((-rank, owner))
    order = order[rank[order] != NO_DEMAND]
    chosen: Ints = order[expand(np.bincount(owner[order]))[1] < (top or len(order))]
    return chosen


def mean_of(total: Ints, days: Ints) -> Ints:
    """Return a mean demand to three decimals, and zero for no days."""
    return mul_div(total, over=np.maximum(days, 1) * 10) * 10
