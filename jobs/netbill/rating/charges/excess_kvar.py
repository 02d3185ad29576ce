"""Reactive power at the kVA peak, beyond what the authorised demand and power factor allow."""

import math

import numpy as np

from netbill.model.arrays import pick
from netbill.model.codes import Hold
from netbill.model.money import QUANTITY, QUANTITY_PLACES, mul_div
from netbill.model.periods import MINUTES_IN_DAY
from netbill.rating.batch import FACTOR_PLACES, Batch
from netbill.rating.charges.demand import demand_periods, peak_slots
from netbill.rating.charges.determinants import UNSET, Determinants
from netbill.rating.power import daily_maxima
from netbill.tariffs.model import Charge

_UNITY = 10**FACTOR_PLACES


def measure(batch: Batch, charge: Charge) -> Determinants:
    whole, own = batch.for_demand()
    periods = demand_periods(whole, charge)
    real, reactive = whole.channel("E", periods), whole.reactive(periods)
    daily, interval = daily_maxima(real, reactive, periods.counted, charge.minutes)
    slot = peak_slots(whole, daily)[own]
    actual = mul_div(pick(reactive[np.arange(len(daily)), interval], slot, 0), 60 // charge.minutes, over=QUANTITY)
    needed = ~batch.flag(charge.unless)
    authorised = batch.number(charge.authorised_value, QUANTITY_PLACES, needed)
    factor = batch.number(charge.power_factor_value, FACTOR_PLACES, needed)
    batch.hold(factor > _UNITY, Hold.NO_SITE_VALUE, f"`{charge.power_factor_value}` between 0 and 1")
    terms, which = np.unique(np.stack([authorised, np.minimum(factor, _UNITY)], axis=1), axis=0, return_inverse=True)
    permissible = np.array([permissible_kvar(*pair) for pair in terms.tolist()], dtype=np.int64)[which.ravel()]
    peak_at = pick(whole.slots[1] * MINUTES_IN_DAY + interval * periods.step, slot, UNSET)
    excess = np.maximum(actual - permissible, 0) * QUANTITY
    return Determinants(excess, "kVAr", actual * QUANTITY, peak_at=peak_at, quality=whole.quality[own])


def permissible_kvar(authorised: int, factor: int) -> int:
    """kVA x the root of (1 - power factor squared), to a whole kVAr."""
    scale = QUANTITY * _UNITY
    return int((math.isqrt(authorised**2 * (_UNITY**2 - factor**2)) + scale // 2) // scale)
