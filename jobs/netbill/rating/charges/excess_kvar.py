"""Reactive power at the kVA peak, beyond what the authorised demand and power factor allow."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from netbill.model.arrays import pick
from netbill.model.codes import Hold
from netbill.model.money import QUANTITY, QUANTITY_PLACES, mul_div, quantity, scaled
from netbill.model.periods import MINUTES_IN_DAY
from netbill.rating.batch import FACTOR_PLACES, Batch
from netbill.rating.charges.demand import demand_periods, peak_slots
from netbill.rating.charges.kind import UNSET, WINDOW, ChargeKind, Determinants, Key
from netbill.rating.power import daily_maxima
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.intervals import peak_notes
from netbill.rating.workings.notes import Note, working
from netbill.tariffs.fields import NAME
from netbill.tariffs.model import SiteForm, SiteValue

_UNITY = 10**FACTOR_PLACES
_AUTHORISED = Key(NAME, "The site value of authorised kVA. Default: authorised_kva")
_POWER_FACTOR = Key(NAME, "The site value of the compliant power factor. Default: power_factor")


@dataclass(frozen=True)
class ExcessKvar(ChargeKind):
    kind = "excess_kvar"
    listed = 6
    shared_keys = (*WINDOW, "minutes", "generator_flag")
    priced_per = "kVAr"
    needs_reactive = True
    pools_demand = True

    authorised_value: Annotated[str, _AUTHORISED] = "authorised_kva"
    power_factor_value: Annotated[str, _POWER_FACTOR] = "power_factor"

    def site_columns(self) -> tuple[SiteValue, ...]:
        factor = SiteValue(self.power_factor_value, SiteForm.POWER_FACTOR)
        return *super().site_columns(), SiteValue(self.authorised_value), factor

    def determinants(self, batch: Batch) -> Determinants:
        whole, own = batch.for_demand()
        periods = demand_periods(whole, self)
        real, reactive = whole.channel("E", periods), whole.reactive(periods)
        daily, interval = daily_maxima(real, reactive, periods.counted, self.minutes)
        slot = peak_slots(whole, daily)[own]
        actual = mul_div(pick(reactive[np.arange(len(daily)), interval], slot, 0), 60 // self.minutes, over=QUANTITY)
        needed = ~batch.flag(self.unless)
        kva = batch.number(self.authorised_value, QUANTITY_PLACES, needed)
        factor = batch.number(self.power_factor_value, FACTOR_PLACES, needed)
        batch.hold(factor > _UNITY, Hold.NO_SITE_VALUE, f"`{self.power_factor_value}` between 0 and 1")
        terms, which = np.unique(np.stack([kva, np.minimum(factor, _UNITY)], axis=1), axis=0, return_inverse=True)
        permissible = np.array([_permissible_kvar(*pair) for pair in terms.tolist()], dtype=np.int64)[which.ravel()]
        peak_at = pick(whole.slots.day * MINUTES_IN_DAY + interval * periods.step, slot, UNSET)
        excess = np.maximum(actual - permissible, 0) * QUANTITY
        return Determinants(excess, "kVAr", actual * QUANTITY, peak_at=peak_at, quality=whole.quality[own])

    def description(self) -> Iterator[str]:
        yield "kVAr above what is permitted, at the highest kVA"

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        line = billed.line
        if line["peak_at"]:
            yield from peak_notes(billed.metered, self.periods(billed), line["peak_at"])
        kva, factor = billed.site[self.authorised_value], billed.site[self.power_factor_value]
        permissible = _permissible_kvar(scaled(kva, QUANTITY_PLACES), scaled(factor, FACTOR_PLACES))
        yield working(f"permissible: {kva} kVA x sqrt(1 - {factor}^2) = {permissible:,} kVAr, to a whole number")
        excess = f"the excess over {permissible:,} is {quantity(line['quantity'])} kVAr"
        yield working(f"actual at the peak: {line['measured'] // QUANTITY:,} kVAr, to a whole number; {excess}")


def _permissible_kvar(authorised: int, factor: int) -> int:
    """Return kVA x the root of (1 - power factor squared), to a whole kVAr."""
    scale = QUANTITY * _UNITY
    return int((math.isqrt(authorised**2 * (_UNITY**2 - factor**2)) + scale // 2) // scale)
