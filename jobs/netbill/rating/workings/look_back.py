"""Shows where a look-back's demand came from: its months, its days and their intervals, or demand history."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netbill.model.arrays import Ints, Row, pick
from netbill.model.money import quantity
from netbill.model.periods import Month, day_number
from netbill.model.text import count
from netbill.rating.clock_periods import Periods
from netbill.rating.daily_demand import DailyDemand, Summary
from netbill.rating.events import look_back_times, named_days
from netbill.rating.intervals import IntervalDays
from netbill.rating.look_back import NO_PEAK, SpanDays, SpanDemand
from netbill.rating.peaks import counted_channels
from netbill.rating.power import NO_DEMAND
from netbill.rating.standing import ACTIVE
from netbill.rating.workings.billed import BilledLine, Metered
from netbill.rating.workings.intervals import day_notes
from netbill.rating.workings.notes import Note, working
from netbill.rating.workings.sources import day_quality, day_sources, event_days, place
from netbill.tariffs.model import Charge


def year_from(month: int) -> str:
    """Return the name of a year that starts in this month, such as `April-to-March`."""
    return f"{calendar.month_name[month]}-to-{calendar.month_name[(month - 2) % 12 + 1]}"


@dataclass(frozen=True)
class ConnectionPoint:
    """One line's look-back."""

    billed: BilledLine
    charge: Charge
    summary: Summary
    months: list[Month]
    reset_on: int

    @property
    def set_in(self) -> Month | None:
        return Month.parse(self.billed.line["peak_month"]) if self.billed.line["peak_month"] else None

    @property
    def _span(self) -> str:
        return f"the {len(self.months)} months {self.months[0]} to {self.months[-1]}"

    @property
    def _measured(self) -> str:
        return f"{quantity(self.billed.line['measured'])} {self.charge.measure}"

    def ratchet_notes(self, by_month: dict[Month, SpanDemand], drops_out: Month | None) -> Iterator[Note]:
        """Yield which month set the ratchet, when it drops out, and what takes its place."""
        at, set_in, texts = self.billed.at, self.set_in, []
        found = {month: one for month, one in by_month.items() if one.demand[at] != NO_DEMAND}
        if set_in and drops_out:
            highest = "is at the highest kW" if self.summary == "kva_at_max_kw" else "is the highest"
            texts.append(f"{self._measured}, set in {set_in}, {highest} of {self._span}")
            texts.append(f"it counts up to the bill for {drops_out - 1}, and drops out in {drops_out}")
            later = [month for month in found if month > set_in]
            if later and self.months[-1] == self.billed.metered.month:
                heir = max(later, key=lambda month: int(found[month].rank[at]))
                texts.append(
                    f"the highest since is {quantity(found[heir].demand[at])} {self.charge.measure}, in {heir}"
                )
        else:
            texts.append(f"no demand was recorded in {self._span}")
        figures = [f"{month} {self._figure(one)}" for month, one in found.items()]
        for start in range(0, len(figures), 5):
            texts.append(("" if start else "by month: ") + "; ".join(figures[start : start + 5]))
        yield from (Note("ratchet", text) for text in texts)

    def _figure(self, month: SpanDemand) -> str:
        at = self.billed.at
        kw = f" at {quantity(month.rank[at])} kW" if self.summary == "kva_at_max_kw" else ""
        return quantity(month.demand[at]) + kw + " (history)" * bool(month.peak_at[at] == NO_PEAK)

    def event_notes(self) -> Iterator[Note]:
        """Yield the events that cut the look-back, and those that name its days."""
        first = self.months[0].first
        for reset in self._events("demand_reset", first)[-1:]:
            yield Note("ratchet", f"reset on {reset['start']:%Y-%m-%d}, so earlier days do not count: {place(reset)}")
        for event in self._events("demand_exclusion", max(first, self.reset_on)):
            times = f"{event['start']:%Y-%m-%d %H:%M} to {event['end']:%Y-%m-%d %H:%M}"
            yield Note("ratchet", f"{times} is excluded: {place(event)}")
        if self.charge.event:
            yield from event_days(self._events(self.charge.event, first))

    def _events(self, name: str, first: int) -> list[Row]:
        return [
            row for row in self.billed.events(name, first) if day_number(row["start"].date()) <= self.months[-1].last
        ]

    def day_notes(self, days: SpanDays, chosen: Ints, *, mean: bool) -> Iterator[Note]:
        """Yield the figure of each chosen day and the data behind it, and if it is a `mean` what they come to."""
        daily = DailyDemand(days.demand, days.rank, days.minute)
        months = {month: self.in_month(month) for month in {Month.of(int(day)) for day in days.day[chosen]}}
        for row in chosen:
            day = int(days.day[row])
            metered, periods = months[Month.of(day)]
            yield from day_notes(metered, periods, self.summary, day, daily, row)
            rows = metered.on(day).rows(metered.letters(self.charge))
            yield from (*day_quality(rows), *day_sources(rows))
        if mean:
            yield working(f"the mean of {count(len(chosen), 'day')} in {self._span} is {self._measured}")

    def history_notes(self, row: int) -> Iterator[Note]:
        (stated,) = self.billed.batch.context.look_back.history.rows.slice(row, 1).to_pylist()
        named = f" for {stated['charge']}" if stated["charge"] else ""
        yield Note("peak", f"{self._measured} from demand history, which names no interval")
        yield Note("source", f"demand history of {stated['month']}{named}: {place(stated)}")

    def in_month(self, month: Month) -> tuple[Metered, Periods]:
        """Return the data and the periods that count in a month."""
        standing = self.billed.metered.standing
        days = IntervalDays(standing.inputs.days(month, None), standing, month)
        channel, counted, _ = counted_channels(month, standing, days, np.zeros(1, dtype=np.int64))
        index = days.find(channel, counted)
        metered = Metered(month, standing, days, index[index >= 0])
        day = metered.month_days
        site = np.zeros_like(day)
        seen = (day >= self.reset_on) & (day <= min(day_number(self.billed.line["to"]), self.months[-1].last))
        if self.charge.event:
            seen &= named_days(standing, self.charge.event, month, site[:1])[0]
        energised = pick(standing.status, standing.sites.at(site, day)) <= ACTIVE  # or with no row in the sites table
        times = look_back_times(standing, self.charge.window, month, site, day)
        return metered, metered.periods(self.charge, times, seen & energised)
