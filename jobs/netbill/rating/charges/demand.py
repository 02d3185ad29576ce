"""Demand in a window: its maximum, or the mean of its highest days, less a threshold and not under a floor."""

import math
import re
from dataclasses import replace

import numpy as np

from netbill.model.arrays import Ints, expand, pick, run_starts, sum_by
from netbill.model.codes import Hold
from netbill.model.money import QUANTITY_PLACES, mul_div, scaled
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.rating.batch import Batch
from netbill.rating.charges.determinants import UNSET, Determinants
from netbill.rating.clock_periods import Periods
from netbill.rating.power import NO_DEMAND, daily_maxima, demand_of
from netbill.tariffs.coverage import opens_in
from netbill.tariffs.model import Charge
from netbill.tariffs.windows import Window


def measure(batch: Batch, charge: Charge) -> Determinants:
    whole, own = batch.for_demand()
    measured, peak_at = (found[own] for found in _statistic(whole, charge))
    quantity = measured - scaled(charge.threshold, QUANTITY_PLACES)
    if charge.less:
        quantity = quantity - _statistic(whole, next(c for c in batch.tariff.charges if c.name == charge.less))[0][own]
    quantity = floored(batch, charge, quantity)
    return Determinants(quantity, charge.measure, measured, peak_at=peak_at, quality=whole.quality[own])


def in_season(charge: Charge, month: Month) -> bool:
    """Whether the charge's window opens in the billed month, or in another that it looks back on."""
    return any(opens_in(charge.window, (month - back).month) for back in range(charge.look_back))


def floored(batch: Batch, charge: Charge, quantity: Ints) -> Ints:
    """The quantity, or the floor if that is higher. Out of season there is neither."""
    if not in_season(charge, batch.context.month):
        return np.zeros_like(quantity)
    if charge.floor_value:
        bound = ~batch.flag(charge.floor_unless) & ~batch.flag(charge.unless)
        quantity = np.maximum(quantity, batch.number(charge.floor_value, QUANTITY_PLACES, bound) * bound)
    return np.maximum(quantity, scaled(charge.floor, QUANTITY_PLACES))


def peak_slots(batch: Batch, daily: Ints) -> Ints:
    """For each segment, the earliest slot with the highest daily figure; -1 if the window never opens."""
    owner = _owners(batch)
    order = _ranked(owner[batch.slots[0]], daily)
    best = order[run_starts(owner[batch.slots[0]][order])]
    slot = np.full(batch.count, -1, dtype=np.int64)
    slot[owner[batch.slots[0]][best]] = best
    return slot[owner]


def _owners(batch: Batch) -> Ints:
    """Whose days each segment's demand is taken over: its own, or all of its site's on this tariff."""
    if batch.rules.segment_demand == "month":
        return np.unique(batch.site, return_inverse=True)[1]
    return np.arange(batch.count)


def _ranked(owner: Ints, daily: Ints) -> Ints:
    """The slots that have a figure, by owner and then from highest to lowest."""
    order = np.lexsort((-daily, owner))
    ranked: Ints = order[daily[order] != NO_DEMAND]
    return ranked


def _statistic(batch: Batch, charge: Charge) -> tuple[Ints, Ints]:
    periods = demand_periods(batch, charge)
    real = batch.channel("E", periods)
    reactive = batch.reactive(periods) if charge.measure == "kVA" else None
    if charge.top_days:
        demand = real * (60 // charge.minutes)
        if reactive is not None:
            demand = demand_of(real.ravel(), reactive.ravel(), charge.minutes).reshape(real.shape)
        return _mean_of_top_days(batch, demand, periods, charge.top_days), np.full(batch.count, UNSET)
    daily, interval = daily_maxima(real, reactive, periods.counted, charge.minutes)
    slot = peak_slots(batch, daily)
    return pick(daily, slot, 0), pick(batch.slots[1] * MINUTES_IN_DAY + interval * periods.step, slot, UNSET)


def _mean_of_top_days(batch: Batch, demand: Ints, periods: Periods, top: int) -> Ints:
    minutes, owner = periods.minutes_by_row, _owners(batch)
    common = math.lcm(*np.unique(minutes[minutes > 0]).tolist())  # one denominator, so only the result is rounded
    daily = mul_div((demand * periods.counted).sum(axis=1), common // np.maximum(minutes, 1))
    order = _ranked(periods.owner, np.where(minutes > 0, daily, NO_DEMAND))
    whose = periods.owner[order]
    counted = expand(np.bincount(whose))[1] < top
    days = np.bincount(whose[counted], minlength=batch.count)
    total = sum_by(whose[counted], daily[order][counted], batch.count)
    return (mul_div(total, periods.charge.minutes, over=np.maximum(days, 1) * common * 10) * 10)[owner]


def demand_periods(batch: Batch, charge: Charge) -> Periods:
    """The periods that each slot's demand is taken over: those of the charge's window, or of the site's own."""
    times = batch.times(charge.window)
    if charge.site_window:
        index, texts = batch.text(charge.site_window)
        for number, text in enumerate(texts):
            if window := _site_window(charge, text):
                times = times.replacing((index == number)[batch.slots[0]], batch.times(window))
            else:
                batch.hold(index == number, Hold.NO_SITE_VALUE, f"`{charge.site_window}` as hours, like 16:00-19:00")
    return replace(batch.periods(charge, times), owner=_owners(batch)[batch.slots[0]])


def _site_window(charge: Charge, text: str) -> Window | None:
    """The charge's window with a site's own hours, or None if the text is not hours."""
    hours = re.fullmatch(r"(\d\d):([0-5]\d)-(\d\d):([0-5]\d)", text)
    start, end = (int(hours[n]) * 60 + int(hours[n + 1]) if hours else 0 for n in (1, 3))
    return charge.window.with_hours(start, end) if start < end <= MINUTES_IN_DAY else None
