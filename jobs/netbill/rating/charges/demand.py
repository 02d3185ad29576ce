"""Demand in a window: its maximum, or the mean of its highest days, less a threshold and not under a floor."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated

import numpy as np

from netbill.model.arrays import Ints, expand, pick, run_starts, sum_by
from netbill.model.codes import Hold
from netbill.model.money import QUANTITY_PLACES, mul_div, quantity, scaled
from netbill.model.periods import MINUTES_IN_DAY, Month, day_date
from netbill.model.text import count
from netbill.rating.batch import Batch
from netbill.rating.charges.kind import UNSET, WINDOW, ChargeKind, Determinants, Key, Threshold
from netbill.rating.clock_periods import Periods
from netbill.rating.power import NO_DEMAND, daily_maxima, demand_of
from netbill.rating.times import Times
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.intervals import peak_notes
from netbill.rating.workings.notes import Note, working
from netbill.tariffs.coverage import Problem, opens_in
from netbill.tariffs.fields import AMOUNT, NAME, whole_number
from netbill.tariffs.model import Charge, SiteForm, SiteValue
from netbill.tariffs.windows import Window

PEAK_KEYS = (*WINDOW, "measure", "minutes", "generator_flag")
_TOP_DAYS = Key(whole_number(1, 31), "Bill the mean of this many highest daily means, not a maximum")


@dataclass(frozen=True)
class Floored(ChargeKind):
    """What demand and capacity share: a least quantity, while the window is in season."""

    floor: Annotated[Decimal, Key(AMOUNT, "The least that is billed")] = Decimal(0)

    def _in_season(self, month: Month) -> bool:
        """Return whether the window opens in the billed month, or in another that the charge looks back on."""
        return any(opens_in(self.window, (month - back).month) for back in range(self.look_back))

    def _floored(self, batch: Batch, demand: Ints) -> Ints:
        """Return the demand, or the floor if that is higher. Out of season there is neither."""
        return np.maximum(demand, scaled(self.floor, QUANTITY_PLACES)) * self._in_season(batch.context.month)

    def _floor_notes(self, billed: BilledLine, demand: int, floor_value: str | None = None) -> Iterator[Note]:
        charged, unit = billed.line["quantity"], billed.line["unit"]
        if (self.floor or floor_value) and not self._in_season(billed.metered.month):
            yield working("the window is out of season, so no minimum applies")
        if charged != demand:
            is_tariffs = charged == scaled(self.floor, QUANTITY_PLACES)
            floor = "the tariff's minimum" if is_tariffs else f"the site's {floor_value}"
            below = f"is below {floor} of {quantity(charged)} {unit}, which is billed"
            yield working(f"{quantity(demand)} {unit} {below if charged else 'leaves nothing to bill'}")


@dataclass(frozen=True)
class Demand(Floored):
    kind = "demand"
    listed = 4
    shared_keys = (*PEAK_KEYS, "site_window", "site_months")
    required_keys = ("measure",)
    pools_demand = True

    top_days: Annotated[int | None, _TOP_DAYS] = None
    less: Annotated[str | None, Key(NAME, "Subtract what this other demand charge measured")] = None
    threshold: Threshold = Decimal(0)
    floor_value: Annotated[str | None, Key(NAME, "A site value that is a floor too")] = None
    floor_unless: Annotated[str | None, Key(NAME, "A site flag that removes that floor", needs="floor_value")] = None

    def site_columns(self) -> tuple[SiteValue, ...]:
        return SiteValue(self.floor_value), SiteValue(self.floor_unless, SiteForm.FLAG), *super().site_columns()

    def problems(self, charges: Sequence[Charge]) -> Iterable[Problem | None]:
        yield from super().problems(charges)
        other = self._subtracted(charges)
        if self.less and not (other and other.measure == self.measure and not other.less):
            cause = f"less: {self.less} is not another plain {self.measure} demand charge of this tariff"
            yield Problem(self.name, cause, "less")

    def _subtracted(self, charges: Sequence[Charge]) -> "Demand | None":
        return next((other for other in charges if other.name == self.less and isinstance(other, Demand)), None)

    def determinants(self, batch: Batch) -> Determinants:
        whole, own = batch.for_demand()
        measured, peak_at = (found[own] for found in self._statistic(whole))
        left = measured - scaled(self.threshold, QUANTITY_PLACES)
        if other := self._subtracted(batch.tariff.charges):
            subtracted, _ = other._statistic(whole)
            left = left - subtracted[own]
        if self.floor_value and self._in_season(batch.context.month):
            bound = ~batch.flag(self.floor_unless) & ~batch.flag(self.unless)
            left = np.maximum(left, batch.number(self.floor_value, QUANTITY_PLACES, bound) * bound)
        billed = self._floored(batch, left)
        return Determinants(billed, self.measure, measured, peak_at=peak_at, quality=whole.quality[own])

    def _statistic(self, batch: Batch) -> tuple[Ints, Ints]:
        """Return each segment's demand, and when it fell."""
        periods = demand_periods(batch, self)
        real = batch.channel("E", periods)
        reactive = batch.reactive(periods) if self.needs_reactive else None
        if self.top_days:
            demand = real * (60 // self.minutes)
            if reactive is not None:
                demand = demand_of(real.ravel(), reactive.ravel(), self.minutes).reshape(real.shape)
            return _mean_of_top_days(batch, demand, periods, self.top_days), np.full(batch.count, UNSET)
        daily, interval = daily_maxima(real, reactive, periods.counted, self.minutes)
        slot = peak_slots(batch, daily)
        return pick(daily, slot, 0), pick(batch.slots.day * MINUTES_IN_DAY + interval * periods.step, slot, UNSET)

    def description(self) -> Iterator[str]:
        if self.top_days:
            yield f"mean of the {self.top_days} highest daily mean {self.measure}"
        else:
            yield f"highest {self.minutes}-minute {self.measure}"
        terms = {
            "less": self.less,
            "above": self.threshold,
            "at least": self.floor,
            "at least the site's": self.floor_value,
            "except with": self.floor_unless,
        }
        yield from (f"{words} {value}" for words, value in terms.items() if value)

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        line, unit = billed.line, billed.line["unit"]
        if self.top_days:
            yield from self._top_days(billed)
        elif line["peak_at"]:
            yield from peak_notes(billed.metered, self.periods(billed), line["peak_at"])
        else:
            yield working(f"the window was never open in this period, so 0 {unit} was measured")
        left = line["measured"] - scaled(self.threshold, QUANTITY_PLACES)
        steps = [f"the threshold of {self.threshold}"] if self.threshold else []
        if other := self._subtracted(billed.batch.tariff.charges):
            left -= (subtracted := int(other.determinants(billed.batch).measured[billed.at]))
            steps.append(f"the {quantity(subtracted)} that {other.name} measured")
        if steps:
            yield working(f"{quantity(line['measured'])} {unit} less {' and '.join(steps)} = {quantity(left)} {unit}")
        yield from self._floor_notes(billed, left, self.floor_value)

    def _top_days(self, billed: BilledLine) -> Iterator[Note]:
        metered, periods = billed.metered, self.periods(billed)
        demand = metered.demand(periods) if self.needs_reactive else metered.energy("E", periods) * (60 // self.minutes)
        intervals = periods.counted.sum(axis=1)
        minutes = np.maximum(periods.minutes_by_row, 1)
        means = mul_div((demand * periods.counted).sum(axis=1), self.minutes, over=minutes)
        days = [int(day) for day in np.argsort(-means, kind="stable") if intervals[day]][: self.top_days]
        for day in days:
            mean = f"a mean of {quantity(means[day])} {self.measure} over {count(intervals[day], 'interval')}"
            yield Note("peak", f"{day_date(metered.month.first + day)}: {mean} in the window")
        measured = f"{quantity(billed.line['measured'])} {self.measure}"
        yield working(f"the mean of the {count(len(days), 'highest day')} is {measured}")

    def periods(self, billed: BilledLine) -> Periods:
        if not self.site_window:
            return super().periods(billed)
        whole, _ = billed.batch.for_demand()
        own = demand_periods(whole, self)
        pattern = np.zeros_like(billed.metered.month_days)
        pattern[own.day - own.month.first] = own.times.pattern
        return billed.metered.periods(self, Times(own.times.patterns, pattern))


def peak_slots(batch: Batch, daily: Ints) -> Ints:
    """Return each segment's earliest slot with the highest daily figure, or -1 if the window never opens."""
    owner = _owners(batch)
    order = _ranked(owner[batch.slots.segment], daily)
    best = order[run_starts(owner[batch.slots.segment][order])]
    slot = np.full(batch.count, -1, dtype=np.int64)
    slot[owner[batch.slots.segment][best]] = best
    return slot[owner]


def _owners(batch: Batch) -> Ints:
    """Return whose days each segment's demand is taken over: its own, or all of its site's on this tariff."""
    if batch.rules.segment_demand == "month":
        return np.unique(batch.site, return_inverse=True)[1]
    return np.arange(batch.count)


def _ranked(owner: Ints, daily: Ints) -> Ints:
    """Return the slots that have a figure, by owner and then from highest to lowest."""
    order = np.lexsort((-daily, owner))
    ranked: Ints = order[daily[order] != NO_DEMAND]
    return ranked


def _mean_of_top_days(batch: Batch, demand: Ints, periods: Periods, top: int) -> Ints:
    minutes = periods.minutes_by_row
    common = math.lcm(*np.unique(minutes[minutes > 0]).tolist())  # one denominator, so only the result is rounded
    daily = mul_div((demand * periods.counted).sum(axis=1), common // np.maximum(minutes, 1))
    order = _ranked(periods.owner, np.where(minutes > 0, daily, NO_DEMAND))
    whose = periods.owner[order]
    counted = expand(np.bincount(whose))[1] < top
    days = np.bincount(whose[counted], minlength=batch.count)
    total = sum_by(whose[counted], daily[order][counted], batch.count)
    return (mul_div(total, periods.charge.minutes, over=np.maximum(days, 1) * common * 10) * 10)[_owners(batch)]


def demand_periods(batch: Batch, charge: Charge) -> Periods:
    """Return the periods that each slot's demand is taken over: in the charge's window, or in the site's own."""
    times = batch.times(charge.window)
    if charge.site_window:
        index, texts = batch.text(charge.site_window)
        for number, text in enumerate(texts):
            if window := _site_window(charge, text):
                times = times.replacing((index == number)[batch.slots.segment], batch.times(window))
            else:
                batch.hold(index == number, Hold.NO_SITE_VALUE, f"`{charge.site_window}` as hours, like 16:00-19:00")
    return replace(batch.periods(charge, times), owner=_owners(batch)[batch.slots.segment])


def _site_window(charge: Charge, text: str) -> Window | None:
    """Return the charge's window with a site's own hours, or None if the text is not hours."""
    hours = re.fullmatch(r"(\d\d):([0-5]\d)-(\d\d):([0-5]\d)", text)
    start, end = (int(hours[n]) * 60 + int(hours[n + 1]) if hours else 0 for n in (1, 3))
    return charge.window.with_hours(start, end) if start < end <= MINUTES_IN_DAY else None
