"""Time windows, and the mask of market-time intervals that each one holds."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import cache, lru_cache
from typing import Literal, get_args
from zoneinfo import ZoneInfo

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.periods import MARKET_TIME, MINUTES_IN_DAY, OPEN_END, day_date, day_number

DayOfWeek = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
Days = Literal["all", "weekdays", "weekends", "workdays", "non_workdays", DayOfWeek]
WEEK: tuple[str, ...] = get_args(DayOfWeek)
FINEST = 5  # minutes: the shortest interval that is metered


@dataclass(frozen=True)
class Calendar:
    """A state's full-day public holidays, with a spec's corrections."""

    state: str = ""
    add: frozenset[date] = frozenset()
    remove: frozenset[date] = frozenset()

    def is_workday(self, day: date) -> bool:
        if day.weekday() >= 5 or day in self.add:
            return False
        return day in self.remove or day not in _public_holidays(self.state, day.year)

    def add_workdays(self, day: date, workdays: int) -> date:
        while workdays:
            day += timedelta(days=1)
            workdays -= self.is_workday(day)
        return day


@cache
def _public_holidays(state: str, year: int) -> frozenset[date]:
    if not state:
        return frozenset()
    import holidays  # slow to import, and most tariffs have no use for it

    return frozenset(holidays.country_holidays("AU", subdiv=state, years=year))


@dataclass(frozen=True)
class Span:
    """Minutes `start` (included) to `end` (excluded) of some days. It never crosses midnight."""

    days: Days = "all"
    start: int = 0
    end: int = MINUTES_IN_DAY
    months: frozenset[int] | None = None  # of the billing day; the rest go by the window's clock
    first: int = 0  # the billing days on which it applies, both included
    last: int = OPEN_END


@dataclass(frozen=True)
class Window:
    spans: tuple[Span, ...] = (Span(),)
    clock: str | None = None  # an IANA zone; None is market time
    calendar: Calendar = Calendar()
    outside: bool = False  # every time that the spans do not hold

    @property
    def is_anytime(self) -> bool:
        return self.spans == (Span(),) and not self.outside

    @property
    def edges(self) -> set[int]:
        """The days on which one of its spans starts or stops applying."""
        return {day for span in self.spans for day in (span.first, span.last + 1)} - {0, OPEN_END + 1}

    def on(self, day: int) -> "Window":
        """Return the window of one day, as if it applied on all."""
        spans = (replace(span, first=0, last=OPEN_END) for span in self.spans if span.first <= day <= span.last)
        return replace(self, spans=tuple(spans)) if self.edges else self

    def up_to(self, day: int) -> "Window":
        """Return the window as it has been until a day, with no later change. A look-back takes each day's own."""
        begun = (span for span in self.spans if span.first <= day)
        return replace(self, spans=tuple(span if span.last < day else replace(span, last=OPEN_END) for span in begun))

    def with_hours(self, start: int, end: int) -> "Window":
        return replace(self, spans=tuple(replace(span, start=start, end=end) for span in self.spans))

    def mask(self, first: int, days: int, minutes: int) -> Bools:
        """Return days x intervals, in market time: true where the interval's start is in the window. Read-only."""
        return _mask(self, first, days, minutes)

    def period_starts(self, first: int, days: int, minutes: int) -> Bools:
        """Return days x the longest market-time intervals that fit: true where a period starts. Read-only."""
        return _period_starts(self.clock, first, days, minutes)


ANYTIME = Window()


@lru_cache(maxsize=1024)
def _mask(window: Window, first: int, days: int, minutes: int) -> Bools:
    local_day, minute = np.divmod(_clock_minutes(window.clock, first, days, minutes), MINUTES_IN_DAY)
    calendar_days = [day_date(day) for day in range(first - 1, first + days + 1)]
    inside = np.zeros(minute.shape, dtype=np.bool_)
    months = [day.month for day in calendar_days[1:-1]]
    billing_day = np.arange(first, first + days)[:, None]
    for span in window.spans:
        in_season = np.array([span.months is None or month in span.months for month in months])[:, None]
        in_season = in_season & (billing_day >= span.first) & (billing_day <= span.last)
        on_day = np.array([_applies(span, day, window.calendar) for day in calendar_days])
        inside |= in_season & on_day[local_day - (first - 1)] & (minute >= span.start) & (minute < span.end)
    inside ^= window.outside
    inside.flags.writeable = False
    return inside


@lru_cache(maxsize=256)
def _period_starts(clock: str | None, first: int, days: int, minutes: int) -> Bools:
    starts: Bools = _clock_minutes(clock, first, days, FINEST) % minutes == 0
    starts.flags.writeable = False
    return starts[:, :: np.gcd.reduce(np.flatnonzero(starts.any(axis=0)), initial=minutes // FINEST)]


def _applies(span: Span, day: date, calendar: Calendar) -> bool:
    if span.days in ("workdays", "non_workdays"):
        return calendar.is_workday(day) == (span.days == "workdays")
    return span.days in ("all", "weekdays" if day.weekday() < 5 else "weekends", WEEK[day.weekday()])


@lru_cache(maxsize=256)
def _clock_minutes(clock: str | None, first: int, days: int, minutes: int) -> Ints:
    """Return what the clock reads at the start of each interval, in minutes since 1970."""
    market = np.arange(first * MINUTES_IN_DAY, (first + days) * MINUTES_IN_DAY, minutes, dtype=np.int64)
    if clock is None:
        return market.reshape(days, -1)
    zone, midnight = ZoneInfo(clock), datetime.combine(day_date(first), time(), MARKET_TIME)
    readings = ((midnight + timedelta(minutes=30 * n)).astimezone(zone) for n in range(days * 48))
    local = np.array([day_number(at.date()) * MINUTES_IN_DAY + at.hour * 60 + at.minute for at in readings])
    since = market - first * MINUTES_IN_DAY
    return np.asarray(local[since // 30] + since % 30, dtype=np.int64).reshape(days, -1)
