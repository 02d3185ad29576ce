"""Demand over the billed days: their highest, the mean of some or all of them, or each day's added up."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints, sum_by
from netbill.model.codes import Hold
from netbill.model.money import mul_div, quantity
from netbill.model.periods import MINUTES_IN_DAY, day_date
from netbill.model.text import count
from netbill.rating.batch import Batch
from netbill.rating.charges.axes import AXES_KEYS, DemandAxes
from netbill.rating.charges.kind import UNSET, Determinants, Key
from netbill.rating.clock_periods import Periods
from netbill.rating.daily_demand import DailyDemand, daily_demand, day_totals, highest_days, mean_of
from netbill.rating.events import named_days
from netbill.rating.power import NO_DEMAND
from netbill.rating.times import Times
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.intervals import day_notes, demand_load
from netbill.rating.workings.notes import Load, Note, working
from netbill.rating.workings.sources import event_days
from netbill.tariffs.coverage import Problem
from netbill.tariffs.fields import NAME
from netbill.tariffs.model import Charge
from netbill.tariffs.windows import Window

NO_REAL_DAY = "a day of real data to measure `{}`, since an estimate never sets a peak; load NEM12 data"


class _Measured(NamedTuple):
    demand: Ints  # of each segment; for a sum, that of its days' figures
    peak_at: Ints
    applies: Bools
    daily: DailyDemand  # of each slot
    chosen: Ints  # the slots that count


@dataclass(frozen=True)
class Demand(DemandAxes):
    kind = "demand"
    listed = 4
    shared_keys = (*AXES_KEYS, "flow", "site_window", "site_months")

    less: Annotated[str | None, Key(NAME, "Subtract what this other demand charge measured")] = None

    @property
    def pools_demand(self) -> bool:
        return not self.agreed and not self.adds_days

    @property
    def adds_days(self) -> bool:
        return self.combine == "sum"

    def problems(self, charges: Sequence[Charge]) -> Iterable[Problem | None]:
        yield from super().problems(charges)
        other = self._subtracted(charges)
        if self.less and not (other and other.pools_demand and not other.less and other._basis == self._basis):
            cause = f"less: {self.less} is not another plain {self.measure} demand charge of this tariff"
            yield Problem(self.name, cause, "less")

    def _senseless(self) -> Iterator[tuple[str, str]]:
        yield from super()._senseless()
        if self.less and self.adds_days:
            yield "less", "`less` has no meaning with `combine: sum`, which bills each day by itself"
        if self.generator_flag and self.flow == "export":
            yield "generator_flag", "`generator_flag` has no meaning with `flow: export`"

    @property
    def _basis(self) -> tuple[str | None, ...]:
        return self.measure, self.flow, self.only_with, self.only_without

    def _subtracted(self, charges: Sequence[Charge]) -> "Demand | None":
        return next((other for other in charges if other.name == self.less and isinstance(other, Demand)), None)

    def _batch_of(self, batch: Batch) -> tuple[Batch, slice]:
        return batch.for_demand() if self.pools_demand else (batch, slice(0, batch.count))

    def measured(self, batch: Batch) -> Determinants:
        whole, own = self._batch_of(batch)
        found = self._measure(whole)
        measured, applies = found.demand[own], found.applies[own]
        bounds = self.bounds(batch, applies)
        if self.adds_days:
            segment = batch.slots.segment[found.chosen]
            billed = sum_by(segment, bounds.take(segment).billed(found.daily.demand[found.chosen]), batch.count)
            return Determinants(billed, f"{self.measure}-day", measured, applies)
        other = self._subtracted(batch.tariff.charges)
        billed = bounds.billed(measured, other._measure(whole).demand[own] if other else 0)
        peak_at = found.peak_at[own]
        return Determinants(billed, self.measure, measured, applies, peak_at=peak_at, quality=whole.quality[own])

    def _measure(self, batch: Batch) -> _Measured:
        applies = self.suits_meter(batch) & (batch.exporting if self.measures_export else True)
        periods = demand_periods(batch, self, applies, pooled=self.pools_demand)
        real = batch.channel(self.channels, periods, applies)
        reactive = batch.reactive(periods, applies) if self.needs_reactive else None
        if reactive is not None and self.flow == "export":
            reactive = reactive * (real > 0)  # a period with no export has no export kVA
        daily = daily_demand(real, reactive, periods, self.summary)
        if self.summary == "mean" and not self.adds_days:
            # One denominator for every day, so that only the result is rounded.
            minutes = periods.minutes_by_row
            over = math.lcm(*np.unique(minutes[minutes > 0]).tolist())
            figure = mul_div(day_totals(real, reactive, periods), self.minutes, over // np.maximum(minutes, 1))
            rank = np.where(minutes > 0, figure, NO_DEMAND)
        else:
            figure, rank, over = daily.demand, daily.rank, 1
        chosen = highest_days(periods.owner, rank, self.top)
        whose = periods.owner[chosen]
        demand = sum_by(whose, figure[chosen], batch.count)
        if not self.adds_days:
            demand = mean_of(demand, np.bincount(whose, minlength=batch.count) * over)
        peak_at = np.full(batch.count, UNSET)
        if self.top == 1 and self.summary != "mean":
            peak_at[whose] = batch.slots.day[chosen] * MINUTES_IN_DAY + daily.minute[chosen]
        owner = _owners(batch, self.pools_demand)
        return _Measured(demand[owner], peak_at[owner], applies, daily, chosen)

    def description(self) -> Iterator[str]:
        yield self.statistic()
        if self.less:
            yield f"less {self.less}"
        yield from self.terms()

    def measured_notes(self, billed: BilledLine) -> Iterator[Note]:
        line = billed.line
        whole, own = self._batch_of(billed.batch)
        found, periods = self._measure(whole), self.periods(billed)
        owner = _owners(whole, self.pools_demand)
        slots = found.chosen[owner[whole.slots.segment[found.chosen]] == owner[own][billed.at]]
        if self.event:
            yield from event_days(billed.events(self.event, int(whole.slots.day.min())))
        if not len(slots):
            yield working(f"the window was never open in this period, so 0 {self.measure} was measured")
        if self.adds_days:
            yield from self._sum_notes(billed, periods, found.daily, np.sort(slots))
            return
        for slot in slots if self.top else np.sort(slots):
            yield from day_notes(billed.metered, periods, self.summary, int(whole.slots.day[slot]), found.daily, slot)
        if len(slots) and not line["peak_at"]:
            days = count(len(slots), "highest day" if self.top else "day")
            yield working(f"the mean of the {days} is {quantity(line['measured'])} {self.measure}")
        other = self._subtracted(billed.batch.tariff.charges)
        less = (int(other._measure(whole).demand[own][billed.at]), other.name) if other else None
        yield from self.bound_notes(billed, line["measured"], less)

    def _sum_notes(self, billed: BilledLine, periods: Periods, daily: DailyDemand, slots: Ints) -> Iterator[Note]:
        batch, bounds = billed.batch, self.bounds(billed.batch)
        parts = bounds.take(batch.slots.segment[slots]).billed(daily.demand[slots])
        for slot in slots[parts > 0]:
            yield from day_notes(billed.metered, periods, self.summary, int(batch.slots.day[slot]), daily, slot)
            date = day_date(batch.slots.day[slot])
            yield from (working(f"{date}: {note.text}") for note in self.bound_notes(billed, int(daily.demand[slot])))
        if idle := int((parts == 0).sum()):
            limit = f"{quantity(bounds.lower[billed.at])} {self.measure}"
            yield working(f"{count(idle, 'day')} stayed at or below {limit}, with nothing to bill")
        if (parts > 0).sum() > 1:
            added = " + ".join(map(quantity, parts[parts > 0]))
            total = f"{quantity(billed.line['quantity'])} {self.measure}-days"
            yield working(f"each day is billed once: {added} = {total}")

    def periods(self, billed: BilledLine) -> Periods:
        whole, own = self._batch_of(billed.batch)
        counted = demand_periods(whole, self, self.suits_meter(whole), pooled=self.pools_demand)
        ours = counted.owner == _owners(whole, self.pools_demand)[own][billed.at]
        pattern = np.zeros_like(billed.metered.month_days)
        pattern[counted.day[ours] - counted.month.first] = counted.times.pattern[ours]
        days = np.isin(billed.metered.month_days, counted.day[ours])
        return billed.metered.periods(self, Times(counted.times.patterns, pattern), days)

    def measured_loads(self, billed: BilledLine) -> Iterator[Load]:
        if billed.metered.has_days_for(self):
            yield demand_load(billed.metered, self.periods(billed), billed.line["peak_at"])


def peak_slots(batch: Batch, daily: Ints) -> Ints:
    """Return each segment's earliest slot with the highest daily figure, or -1 if the window never opens."""
    owner = _owners(batch, pooled=True)
    best = highest_days(owner[batch.slots.segment], daily, 1)
    slot = np.full(batch.count, -1, dtype=np.int64)
    slot[owner[batch.slots.segment][best]] = best
    return slot[owner]


def _owners(batch: Batch, pooled: bool) -> Ints:
    """Return whose days each segment's demand is taken over: its own, or all of its site's on this tariff."""
    if pooled and batch.rules.segment_demand == "month":
        return np.unique(batch.site, return_inverse=True)[1]
    return np.arange(batch.count)


def demand_periods(batch: Batch, charge: Charge, applies: Bools | None = None, *, pooled: bool = True) -> Periods:
    """Return the periods that each slot's demand is taken over: in the charge's window, or in the site's own.

    None counts in a segment that the charge does not apply to, on a day that its events do not name, or on one
    that is estimated.
    """
    segment, day = batch.slots
    times = batch.times(charge.window)
    if charge.site_window:
        index, texts = batch.text(charge.site_window)
        for number, text in enumerate(texts):
            if window := own_window(charge, text):
                times = times.replacing((index == number)[segment], batch.times(window))
            else:
                batch.hold(index == number, Hold.NO_SITE_VALUE, f"`{charge.site_window}` as hours, like 16:00-19:00")
    if charge.event:
        month = batch.context.month
        times = times.only(
            named_days(batch.context.standing, charge.event, month, batch.site)[segment, day - month.first]
        )
    if applies is not None and not applies.all():
        times = times.only(applies[segment])
    owner = _owners(batch, pooled)
    if (estimated := batch.estimated_slots(charge)).any():
        opens = times.minutes_in(MINUTES_IN_DAY)[:, 0] > 0
        copied, real = (sum_by(owner[segment], opens & which, batch.count)[owner] for which in (estimated, ~estimated))
        batch.hold((copied > 0) & (real == 0), Hold.MISSING_DATA, NO_REAL_DAY.format(charge.name))
        times = times.only(~estimated)
    return replace(batch.periods(charge, times), owner=owner[segment])


def own_window(charge: Charge, text: str) -> Window | None:
    """Return the charge's window with a site's own hours, or None if the text is not hours."""
    hours = re.fullmatch(r"(\d\d):([0-5]\d)-(\d\d):([0-5]\d)", text)
    start, end = (int(hours[n]) * 60 + int(hours[n + 1]) if hours else 0 for n in (1, 3))
    return charge.window.with_hours(start, end) if start < end <= MINUTES_IN_DAY else None
