"""Demand at the connection point over whole months: a ratchet that counts the billed one, or the year before it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from netbill.model.arrays import Bools, Ints, sum_by, texts
from netbill.model.codes import Hold
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.rating.batch import Batch
from netbill.rating.charges.axes import AXES_KEYS, DemandAxes
from netbill.rating.charges.demand import NO_REAL_DAY
from netbill.rating.charges.kind import UNSET, Determinants, Key
from netbill.rating.daily_demand import highest_days
from netbill.rating.events import latest_reset, look_back_times, named_days
from netbill.rating.holds import FaultDays, Holds
from netbill.rating.intervals import ON_LIKE_DAYS
from netbill.rating.look_back import SpanDays, SpanDemand, Stated, highest_in_month
from netbill.rating.peaks import DayState, Peaks
from netbill.rating.power import NO_DEMAND
from netbill.rating.workings import look_back as words
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.intervals import demand_load
from netbill.rating.workings.notes import Load, Note
from netbill.tariffs.fields import whole_number

_YEAR_STARTS = Key(whole_number(1, 12), "Measure the year before the billed one, in years that start in this month")
_EVENT_DAYS = Key(whole_number(1, 366), "How many days the events must name", needs="event")


@dataclass(frozen=True)
class Capacity(DemandAxes):
    kind = "capacity"
    listed = 5
    shared_keys = AXES_KEYS

    look_back: Annotated[int, Key(whole_number(1, 60), "Whole months, counting the billed one")] = 1
    year_starts: Annotated[int | None, _YEAR_STARTS] = None
    event_days: Annotated[int | None, _EVENT_DAYS] = None

    @property
    def looks_back(self) -> bool:
        return not self.agreed

    @property
    def by_month(self) -> bool:
        """Whether its figure is the highest of its months' own, so that history can stand in for any one month."""
        return self.top == 1 and not self.event

    @property
    def is_maximum(self) -> bool:
        """Whether a month's figure is simply its highest period in the window."""
        return self.looks_back and self.by_month and self.summary == "max"

    @property
    def history_months(self) -> Collection[int]:
        if self.year_starts and not self.by_month:
            return (self.year_starts - 1 or 12,)
        return super().history_months

    def months_measured(self, month: Month) -> list[Month]:
        if self.year_starts:
            year = month - (month.month - self.year_starts) % 12
            return (year - 12).through(year - 1)
        return (month - (self.look_back - 1)).through(month)

    def drops_out(self, set_in: Month) -> Month | None:
        if self.year_starts:
            return set_in - (set_in.month - self.year_starts) % 12 + 24
        return set_in + self.look_back if self.by_month else None

    def _senseless(self) -> Iterator[tuple[str, str]]:
        yield from super()._senseless()
        yield from self._not_both("look_back", "year_starts")
        if not self.stated.keys() & {"look_back", "year_starts", "agreed"}:
            yield "", "a charge of kind capacity needs `look_back`, `year_starts` or `agreed`"
        if self.combine == "sum":
            yield "combine", "`combine: sum` bills each day once, so it needs a charge of kind demand"

    def measured(self, batch: Batch) -> Determinants:
        applies = self.suits_meter(batch)
        segment, day = batch.slots
        if not self.year_starts:  # the billed days must be measurable, whatever the history says
            times = look_back_times(batch.context.standing, self.window, batch.context.month, batch.site[segment], day)
            periods = batch.periods(self, times)
            batch.channel("E", periods, applies)
            if self.needs_reactive:
                batch.reactive(periods, applies)
        found, set_in = self._highest_month(batch, applies) if self.by_month else self._over_days(batch, applies)
        if self.event and batch.context.standing.inputs.history_optional:  # a quote leaves it out, and says so
            applies = applies & (found.demand != NO_DEMAND)
        if (unmeasured := applies & (found.demand == NO_DEMAND)).any():
            days = self._days(batch)
            estimated = sum_by(days.segment, days.state == DayState.ESTIMATED, batch.count) > 0
            batch.hold(unmeasured & estimated, Hold.MISSING_DATA, NO_REAL_DAY.format(self.name))
        measured = np.maximum(found.demand, 0)
        return Determinants(
            self.bounds(batch, applies).billed(measured),
            self.measure,
            measured,
            applies,
            peak_at=found.peak_at,
            peak_month=np.where(found.demand == NO_DEMAND, UNSET, set_in),
            quality=np.where((batch.quality == ON_LIKE_DAYS) & (not self.year_starts), ON_LIKE_DAYS, found.quality),
        )

    def _highest_month(self, batch: Batch, applies: Bools) -> tuple[SpanDemand, Ints]:
        """Return the highest month's demand, and which month that is."""
        by_month = self._each_month(batch)
        months = list(by_month)
        every = SpanDemand(*(np.stack(column) for column in zip(*by_month.values(), strict=True)))
        unknown = every.unknown & applies
        short, lacked = np.nonzero(unknown.T)
        first, last = unknown.argmax(axis=0)[short], len(months) - 1 - unknown[::-1].argmax(axis=0)[short]
        names, lacks = [str(month) for month in months], unknown.sum(axis=0)[short]
        span = (" month(s) from ", texts(names, first), " to ", texts(names, last))
        remedy = f"; load complete interval data or demand history for them{self._history_columns(batch)}"
        days = FaultDays(*np.array([(month.first, month.last) for month in months])[lacked].T)
        _doubts(batch).add(batch.site[short], Hold.NO_HISTORY, "the look-back lacks ", lacks, *span, remedy, days=days)
        highest = every.rank.argmax(axis=0)
        found = SpanDemand(*(column[highest, np.arange(batch.count)] for column in every))
        if self.year_starts:  # a site that is new since then has no figure, which is not a figure of zero
            cause = f"`{self.name}` has no demand from {names[0]} to {names[-1]}; give demand history for {names[-1]}"
            new = batch.site[applies & (found.demand == NO_DEMAND)]
            _doubts(batch).add(new, Hold.NO_HISTORY, cause + self._history_columns(batch), days=_all_of(months, new))
        return found, _number(months[0]) + highest

    def _over_days(self, batch: Batch, applies: Bools) -> tuple[SpanDemand, Ints]:
        """Return the demand over the look-back's days, and the month of its highest day or of its history."""
        months, days = self.months_measured(batch.context.month), self._days(batch)
        lacking = days.state == DayState.INCOMPLETE
        if self.event:
            lacking |= np.isin(days.state, [DayState.INACTIVE, DayState.ESTIMATED])
        lacks = sum_by(days.segment, lacking, batch.count)
        figures = sum_by(days.segment, days.demand != NO_DEMAND, batch.count)
        miscounted = (figures == 0) & bool(self.event or self.year_starts)
        if self.event_days:
            miscounted = figures != self.event_days
        if months[-1].last > batch.context.holds.due:  # the days to come may make up the number
            miscounted &= figures > (self.event_days or figures)
        found = days.mean(self.top, (lacks > 0) | miscounted, self._stated(batch, months[-1]))
        what = f"{self.event} day(s)" if self.event else "day(s)"
        span = f" {what} from {months[0]} to {months[-1]}"
        remedy = f", or give its figure as demand history for {months[-1]}{self._history_columns(batch)}"
        lacking &= (applies & found.unknown)[days.segment]
        whose, day = days.segment[lacking], days.day[lacking]
        cause = (f"`{self.name}` lacks complete data on ", lacks[whose], f"{span}; load that{remedy}")
        _doubts(batch).add(batch.site[whose], Hold.NO_HISTORY, *cause, days=FaultDays(day, day))
        short = applies & found.unknown & (lacks == 0)
        if self.event and batch.context.standing.inputs.history_optional:
            short &= figures > 0
        expected = f", not {self.event_days}" if self.event_days else ""
        mend = "correct the events" if self.event else "load its data"
        cause = (f"`{self.name}` has demand on ", figures[short], f"{span}{expected}; {mend}{remedy}")
        _doubts(batch).add(batch.site[short], Hold.NO_HISTORY, *cause, days=_all_of(months, batch.site[short]))
        peak_month = (found.peak_at // MINUTES_IN_DAY).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
        return found, np.where(found.peak_at == UNSET, _number(months[-1]), peak_month)

    def _each_month(self, batch: Batch) -> dict[Month, SpanDemand]:
        return {
            month: highest_in_month(month, self._peaks(batch, month), seen, self._stated(batch, month))
            for month, seen in self._seen(batch).items()
        }

    def _days(self, batch: Batch) -> SpanDays:
        months = ((month, seen) for month, seen in self._seen(batch).items() if seen.any())
        return SpanDays.of([(month, self._peaks(batch, month), seen) for month, seen in months])

    def _peaks(self, batch: Batch, month: Month) -> Peaks:
        return batch.context.look_back.peaks(month, self, self.summary, batch.site, batch.last)

    def _reset_on(self, batch: Batch) -> Ints:
        """Return the day from which each segment's look-back counts. A reset after its months does not touch it."""
        ends = self.months_measured(batch.context.month)[-1].last
        return latest_reset(batch.context.standing, batch.site, np.minimum(batch.last, ends))

    def _seen(self, batch: Batch) -> dict[Month, Bools]:
        """Return for each month segments x days: true on those that count."""
        since, found = self._reset_on(batch), {}
        until = np.minimum(batch.last, batch.context.holds.due)
        for month in self.months_measured(batch.context.month):
            day = np.arange(month.first, month.last + 1)
            found[month] = (day >= since[:, None]) & (day <= until[:, None]) & self.opens_in(month)
            if self.event:
                found[month] &= named_days(batch.context.standing, self.event, month, batch.site)
        return found

    def _takes_unnamed(self, batch: Batch) -> bool:
        """Return whether a month's maximum that names no charge can only be this one's."""
        others = (one for one in batch.tariff.charges if isinstance(one, Capacity) and one.is_maximum)
        alone = all(one.window == self.window for one in others if one.measure == self.measure)
        return self.is_maximum and (alone or self.window.is_anytime)

    def _stated(self, batch: Batch, month: Month) -> Stated:
        history, keys = batch.context.look_back.history, batch.context.standing.keys[batch.site]
        row = history.find(keys, month, self.name, self.measure)
        if self._takes_unnamed(batch):
            row = np.where(row >= 0, row, history.find(keys, month, "", self.measure))
        if self.is_maximum:
            row = np.where(row >= 0, row, history.find(keys, month, "", ""))
        if not (self.peak_by and self.by_month):
            return Stated(history.demand(row), history.demand(row), row)
        kw = history.find(keys, month, self.name, "kW")  # months are compared by their kW, so both are needed
        return Stated(history.demand(np.where(kw >= 0, row, -1)), history.demand(np.where(row >= 0, kw, -1)), row)

    def _history_columns(self, batch: Batch) -> str:
        """Return in words what a row of history must have, unless a plain `kva` will do."""
        columns = "`kva` and `kw`" if self.peak_by and self.by_month else f"`{self.measure.lower()}`"
        if self._takes_unnamed(batch):
            return "" if self.measure == "kVA" else f", with {columns}"
        return f", with {columns} and `charge` {self.name}"

    def description(self) -> Iterator[str]:
        if self.year_starts:
            yield f"{self.statistic()} in the previous {words.year_from(self.year_starts)} year"
        else:
            yield self.statistic() + f" in {self.look_back} months" * (not self.agreed)
        yield from self.terms()
        if self.event_days:
            yield f"over {self.event_days} such days"

    def _reader(self, billed: BilledLine) -> words.ConnectionPoint:
        months, since = self.months_measured(billed.metered.month), int(self._reset_on(billed.batch)[billed.at])
        return words.ConnectionPoint(billed, self, self.summary, months, since)

    def measured_notes(self, billed: BilledLine) -> Iterator[Note]:
        batch, at, point = billed.batch, billed.at, self._reader(billed)
        set_in = point.set_in
        if self.by_month:
            yield from point.ratchet_notes(self._each_month(batch), set_in and self.drops_out(set_in))
        yield from point.event_notes()
        if billed.line["peak_at"]:
            days = self._days(batch)
            chosen = highest_days(days.segment, np.where(days.segment == at, days.rank, NO_DEMAND), self.top)
            yield from point.day_notes(days, chosen if self.top else np.sort(chosen), mean=not self.by_month)
        elif set_in:
            yield from point.history_notes(int(self._stated(batch, set_in).row[at]))
        yield from self.bound_notes(billed, billed.line["measured"])

    def measured_loads(self, billed: BilledLine) -> Iterator[Load]:
        point, peak_at = self._reader(billed), billed.line["peak_at"]
        month = point.set_in if peak_at and point.set_in else billed.metered.month
        yield demand_load(*point.in_month(month), None if self.summary == "mean" else peak_at)


def _doubts(batch: Batch) -> Holds:
    """Return where a short look-back is reported: it holds a bill, but only warns of an estimate."""
    return batch.context.warnings if batch.context.standing.inputs.history_optional else batch.context.holds


def _all_of(months: list[Month], site: Ints) -> FaultDays:
    return FaultDays(np.full_like(site, months[0].first), np.full_like(site, months[-1].last))


def _number(month: Month) -> int:
    """Return the months since 1970."""
    return (month.year - 1970) * 12 + month.month - 1
