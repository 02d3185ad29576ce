"""The ratchet: the highest demand at the connection point over whole months, counting the billed one."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints, pick, position, texts
from netbill.model.codes import Hold
from netbill.model.money import quantity
from netbill.model.periods import MINUTES_IN_DAY, Month, day_number
from netbill.rating.batch import Batch
from netbill.rating.charges.demand import PEAK_KEYS, Floored
from netbill.rating.charges.kind import UNSET, Determinants, Key
from netbill.rating.clock_periods import Periods
from netbill.rating.events import latest_reset, look_back_times
from netbill.rating.intervals import IntervalDays
from netbill.rating.peaks import DayState, counted_channels
from netbill.rating.power import NO_DEMAND, to_thousandths
from netbill.rating.standing import ACTIVE
from netbill.rating.workings.billed import BilledLine, Metered
from netbill.rating.workings.intervals import demand_load, peak_notes
from netbill.rating.workings.notes import Load, Note
from netbill.rating.workings.sources import day_quality, day_sources, place
from netbill.tariffs.coverage import opens_in
from netbill.tariffs.fields import whole_number


class MonthDemand(NamedTuple):
    """One month of a look-back, for each segment."""

    demand: Ints  # NO_DEMAND when there is none
    peak_at: Ints  # UNSET when it comes from demand history
    quality: Ints
    unknown: Bools  # the data is incomplete, and there is no history


@dataclass(frozen=True)
class Capacity(Floored):
    kind = "capacity"
    listed = 5
    shared_keys = PEAK_KEYS
    required_keys = ("measure", "look_back")
    looks_back = True

    look_back: Annotated[int, Key(whole_number(1, 60), "Whole months, counting the billed one")] = 1

    def determinants(self, batch: Batch) -> Determinants:
        segment, day = batch.slots
        times = look_back_times(batch.context.standing, self.window, batch.context.month, batch.site[segment], day)
        periods = batch.periods(self, times)
        batch.channel("E", periods)  # the billed days must be measurable, whatever the history says
        if self.needs_reactive:
            batch.reactive(periods)
        by_month = self._by_month(batch)
        months, found = list(by_month), by_month.values()
        _report_unknown(batch, months, np.stack([one.unknown for one in found]))
        demand = np.stack([one.demand for one in found])
        highest = demand.argmax(axis=0)
        best = (highest, np.arange(batch.count))
        measured = np.maximum(demand[best], 0)
        first = (months[0].year - 1970) * 12 + months[0].month - 1
        return Determinants(
            self._floored(batch, measured),
            self.measure,
            measured,
            peak_at=np.stack([one.peak_at for one in found])[best],
            peak_month=np.where(demand[best] == NO_DEMAND, UNSET, first + highest),
            quality=np.stack([one.quality for one in found])[best],
        )

    def _by_month(self, batch: Batch) -> dict[Month, MonthDemand]:
        months = (batch.context.month - (self.look_back - 1)).through(batch.context.month)
        since = latest_reset(batch.context.standing, batch.site, batch.last)
        return {month: self._demand_in(batch, month, since) for month in months}

    def _demand_in(self, batch: Batch, month: Month, since: Ints) -> MonthDemand:
        peaks = batch.context.look_back.peaks(month, self, batch.site, batch.last)
        day = np.arange(month.first, month.last + 1)
        seen = (day >= since[:, None]) & (day <= batch.last[:, None]) & opens_in(self.window, month.month)
        daily = np.where(seen, peaks.demand, NO_DEMAND)
        highest = daily.argmax(axis=1)
        best = (np.arange(batch.count), highest)
        incomplete = (seen & (peaks.state == DayState.INCOMPLETE)).any(axis=1)
        before_site = (~seen | (peaks.state == DayState.BEFORE_SITE)).all(axis=1)
        covered = (seen & (peaks.state == DayState.COMPLETE)).any(axis=1) | before_site
        history = np.where(covered & ~incomplete, NO_DEMAND, _history(batch, month))
        from_data = (daily[best] != NO_DEMAND) & (daily[best] >= history)
        return MonthDemand(
            demand=np.maximum(daily[best], history),
            peak_at=np.where(from_data, day[highest] * MINUTES_IN_DAY + peaks.minute[best], UNSET),
            quality=peaks.quality[best] * from_data,
            unknown=incomplete & (history == NO_DEMAND),
        )

    def description(self) -> Iterator[str]:
        yield f"highest {self.minutes}-minute {self.measure} in {self.look_back} months"
        if self.floor:
            yield f"at least {self.floor}"

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        line, set_in = billed.line, _set_in(billed)
        yield from (Note("ratchet", text) for text in self._ratchet(billed))
        if set_in and line["peak_at"]:
            metered, periods = self._connection_point(billed)
            yield from peak_notes(metered, periods, line["peak_at"])
            rows = metered.on(day_number(line["peak_at"].date())).rows(metered.letters(self))
            yield from (*day_quality(rows), *day_sources(rows))
        elif set_in:
            history = billed.metered.standing.inputs.history.to_pylist()
            row = next(row for row in history if row["month"] == str(set_in))
            yield Note("peak", f"{quantity(row['kva'])} {line['unit']} from demand history, which names no interval")
            yield Note("source", f"demand history of {set_in}: {place(row)}")
        yield from self._floor_notes(billed, line["measured"])

    def _ratchet(self, billed: BilledLine) -> Iterator[str]:
        """Yield which month set the ratchet, when it drops out, what takes its place, and the events that cut it."""
        by_month = self._by_month(billed.batch)
        months = list(by_month)
        demand = {m: int(one.demand[billed.at]) for m, one in by_month.items() if one.demand[billed.at] != NO_DEMAND}
        span = f"the {len(months)} months {months[0]} to {months[-1]}"
        if set_in := _set_in(billed):
            unit, drops_out = billed.line["unit"], set_in + self.look_back
            yield f"{quantity(billed.line['measured'])} {unit}, set in {set_in}, is the highest of {span}"
            yield f"it counts up to the bill for {drops_out - 1}, and drops out in {drops_out}"
            if later := [month for month in demand if month > set_in]:
                heir = max(later, key=demand.__getitem__)
                yield f"the highest since is {quantity(demand[heir])} {unit}, in {heir}"
        else:
            yield f"no demand was recorded in {span}"
        from_history = {month for month, one in by_month.items() if one.peak_at[billed.at] == UNSET}
        figures = [f"{m} {quantity(figure)}{' (history)' * (m in from_history)}" for m, figure in demand.items()]
        for start in range(0, len(figures), 5):
            yield ("" if start else "by month: ") + "; ".join(figures[start : start + 5])
        for reset in billed.events("demand_reset", months[0].first)[-1:]:
            yield f"reset on {reset['start']:%Y-%m-%d}, so earlier days do not count: {place(reset)}"
        for event in billed.events("demand_exclusion", max(months[0].first, _reset_on(billed))):
            yield f"{event['start']:%Y-%m-%d %H:%M} to {event['end']:%Y-%m-%d %H:%M} is excluded: {place(event)}"

    def loads(self, billed: BilledLine) -> Iterator[Load]:
        yield demand_load(*self._connection_point(billed), billed.line["peak_at"])

    def _connection_point(self, billed: BilledLine) -> tuple[Metered, Periods]:
        """Return the data and periods that count in the peak's month, or in the billed one if it has no interval."""
        standing = billed.metered.standing
        month = (_set_in(billed) if billed.line["peak_at"] else None) or billed.metered.month
        days = IntervalDays(standing.inputs.days(month, None), standing, month)
        channel, counted, _ = counted_channels(month, standing, days, np.zeros(1, dtype=np.int64))
        index = days.find(channel, counted)
        metered = Metered(month, standing, days, index[index >= 0])
        day = metered.month_days
        site = np.zeros_like(day)
        seen = (day >= _reset_on(billed)) & (day <= day_number(billed.line["to"]))
        energised = pick(standing.status, standing.sites.at(site, day)) <= ACTIVE  # or with no row in the sites table
        times = look_back_times(standing, self.window, month, site, day)
        return metered, metered.periods(self, times, seen & energised)


def _set_in(billed: BilledLine) -> Month | None:
    return Month.parse(billed.line["peak_month"]) if billed.line["peak_month"] else None


def _reset_on(billed: BilledLine) -> int:
    return int(latest_reset(billed.metered.standing, billed.batch.site, billed.batch.last)[billed.at])


def _history(batch: Batch, month: Month) -> Ints:
    sites, demand = batch.context.standing.history.get(str(month), (batch.site[:0], batch.site[:0]))
    return pick(to_thousandths(demand), position(sites, batch.site), NO_DEMAND)


def _report_unknown(batch: Batch, months: list[Month], unknown: Bools) -> None:
    context = batch.context
    names = [str(month) for month in months]
    short = unknown.any(axis=0)
    first, last = unknown.argmax(axis=0)[short], len(months) - 1 - unknown[::-1].argmax(axis=0)[short]
    (context.warnings if context.standing.inputs.history_optional else context.holds).add(
        batch.site[short],
        Hold.NO_HISTORY,
        *("the look-back lacks ", unknown.sum(axis=0)[short], " month(s) from ", texts(names, first), " to "),
        *(texts(names, last), "; load complete interval data or demand history for them"),
    )
