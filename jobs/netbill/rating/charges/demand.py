"""Demand in a window: its maximum, or the mean of its highest days, less a threshold and not under a floor."""

import math
import re

import numpy as np

from netbill.model.arrays import Bools, Ints, expand, pick, run_starts, sum_by
from netbill.model.money import QUANTITY_PLACES, mul_div, scaled
from netbill.model.periods import MINUTES_IN_DAY
from netbill.model.tables.billing import Hold
from netbill.rating.batch import Batch
from netbill.rating.charges.determinants import UNSET, Determinants
from netbill.rating.power import NO_DEMAND, daily_maxima, demand_of
from netbill.tariffs.model import Charge


def measure(batch: Batch, charge: Charge) -> Determinants:
    whole, own = batch.for_demand()
    measured, peak_at = (found[own] for found in _statistic(whole, charge))
    quantity = measured - scaled(charge.threshold, QUANTITY_PLACES)
    if charge.less:
        quantity = quantity - _statistic(whole, next(c for c in batch.tariff.charges if c.name == charge.less))[0][own]
    quantity = floored(batch, charge, quantity)
    return Determinants(quantity, charge.measure, measured, peak_at=peak_at, quality=whole.quality[own])


def floored(batch: Batch, charge: Charge, quantity: Ints) -> Ints:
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
    real, window = batch.channel("E", charge.minutes), window_of(batch, charge)
    reactive = batch.reactive(charge) if charge.measure == "kVA" else None
    if charge.top_days:
        demand = real * (60 // charge.minutes)
        if reactive is not None:
            demand = demand_of(real.ravel(), reactive.ravel(), charge.minutes).reshape(real.shape)
        return _mean_of_top_days(batch, demand, window, charge.top_days), np.full(batch.count, UNSET)
    daily, interval = daily_maxima(real, reactive, window, charge.minutes)
    slot = peak_slots(batch, daily)
    return pick(daily, slot, 0), pick(batch.slots[1] * MINUTES_IN_DAY + interval * charge.minutes, slot, UNSET)


def _mean_of_top_days(batch: Batch, demand: Ints, window: Bools, top: int) -> Ints:
    intervals, owner = window.sum(axis=1), _owners(batch)
    common = math.lcm(*np.unique(intervals[intervals > 0]).tolist())  # one denominator, so only the result is rounded
    daily = mul_div((demand * window).sum(axis=1), common // np.maximum(intervals, 1))
    order = _ranked(owner[batch.slots[0]], np.where(intervals > 0, daily, NO_DEMAND))
    whose = owner[batch.slots[0]][order]
    counted = expand(np.bincount(whose))[1] < top
    days = np.bincount(whose[counted], minlength=batch.count)
    total = sum_by(whose[counted], daily[order][counted], batch.count)
    return (mul_div(total, over=np.maximum(days, 1) * common * 10) * 10)[owner]


def window_of(batch: Batch, charge: Charge) -> Bools:
    mask = batch.mask(charge.window, charge.minutes)
    if charge.site_window:
        index, texts = batch.text(charge.site_window)
        for number, text in enumerate(texts):
            hours = re.fullmatch(r"(\d\d):([0-5]\d)-(\d\d):([0-5]\d)", text)
            start, end = (int(hours[n]) * 60 + int(hours[n + 1]) if hours else 0 for n in (1, 3))
            if not start < end <= MINUTES_IN_DAY:
                batch.hold(index == number, Hold.NO_SITE_VALUE, f"`{charge.site_window}` as hours, like 16:00-19:00")
                continue
            own = (index == number)[batch.slots[0]]
            mask[own] = batch.mask(charge.window.with_hours(start, end), charge.minutes)[own]
    return mask
