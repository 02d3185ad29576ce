"""Windows and periods, laid on a month's five-minute cells of market time: a row for each day."""

from datetime import date, datetime, time, timedelta
from functools import cache, lru_cache
from itertools import product
from zoneinfo import ZoneInfo

import numpy as np

from netbill.model.arrays import Bools
from netbill.model.periods import MARKET_TIME, Month, day_date
from netbill.tariffs.windows import Calendar, Window

CELL = 5  # minutes
CELLS = 288  # in a day
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
Hours = tuple[int, int]  # the first minute of the day, and the end


@lru_cache(maxsize=64)
def _readings(clock: str | None, month: Month) -> list[list[tuple[date, int]]]:
    """Return the date and the minute that a clock shows at the start of each cell."""
    midnight = datetime.combine(day_date(month.first), time(), MARKET_TIME)
    zone = ZoneInfo(clock) if clock else MARKET_TIME
    times = [(midnight + timedelta(minutes=CELL * cell)).astimezone(zone) for cell in range(month.days * CELLS)]
    return [[(at.date(), at.hour * 60 + at.minute) for at in times[n : n + CELLS]] for n in range(0, len(times), CELLS)]


@cache
def _holidays(state: str, year: int) -> frozenset[date]:
    import holidays  # slow to import, and most tariffs have no use for it

    return frozenset(holidays.country_holidays("AU", subdiv=state, years=year))


def _is_one_of(days: str, day: date, calendar: Calendar) -> bool:
    weekday = day.weekday() < 5
    if days in ("workdays", "non_workdays"):
        holiday = day in calendar.add or day in _holidays(calendar.state, day.year) - calendar.remove
        return (weekday and not holiday) == (days == "workdays")
    return {"all": True, "weekdays": weekday, "weekends": not weekday}.get(days, days == _WEEK[day.weekday()])


@lru_cache(maxsize=1024)
def window_cells(window: Window, month: Month, hours: Hours | None = None) -> Bools:
    """Return the cells that start in the window. `hours` replaces those of its spans."""
    readings = _readings(window.clock, month)
    inside = np.zeros((month.days, CELLS), dtype=np.bool_)
    for span in window.spans:
        if span.months is None or month.month in span.months:
            start, end = hours or (span.start, span.end)
            around = map(day_date, range(month.first - 1, month.last + 2))
            days = {day for day in around if _is_one_of(span.days, day, window.calendar)}
            for n, row in enumerate(readings):
                if span.first <= month.first + n <= span.last:
                    inside[n] |= [start <= minute < end and day in days for day, minute in row]
    return ~inside if window.outside else inside


@lru_cache(maxsize=256)
def period_cells(clock: str | None, minutes: int, month: Month) -> Bools:
    """Return the cells in which a period of this length starts."""
    return np.array([[minute % minutes == 0 for _, minute in row] for row in _readings(clock, month)])


def cells_between(month: Month, times: list[tuple[int, int]]) -> Bools:
    """Return the cells that start from the first minute of one of these pairs, and before its second."""
    minutes = (month.first * CELLS + np.arange(month.days * CELLS).reshape(-1, CELLS)) * CELL
    inside = np.zeros(minutes.shape, dtype=np.bool_)
    for start, end in times:
        inside |= (minutes >= start) & (minutes < end)
    return inside


@lru_cache(maxsize=1024)
def has_season(window: Window, month: int) -> bool:
    """Return whether the window can open in this month of the year, on some day of the week, holiday or not."""
    for day, holiday in product(_WEEK, (False, True)):
        weekend = day in ("saturday", "sunday")
        names = (
            "all",
            day,
            "weekends" if weekend else "weekdays",
            "non_workdays" if weekend or holiday else "workdays",
        )
        spans = [s for s in window.spans if s.days in names and (s.months is None or month in s.months)]
        if any(any(s.start <= cell * CELL < s.end for s in spans) != window.outside for cell in range(CELLS)):
            return True
    return False


def longest_intervals(counts: Bools, starts: Bools | None = None) -> list[int]:
    """Return each day's longest interval inside which no period starts, and the cells that count do not change."""
    edges = np.zeros_like(counts) if starts is None else starts.copy()
    edges[:, 1:] |= counts[:, 1:] != counts[:, :-1]
    in_quarter = edges[:, 1::3].any(axis=1) | edges[:, 2::3].any(axis=1)
    longest: list[int] = np.where(in_quarter, 5, np.where(edges[:, 3::6].any(axis=1), 15, 30)).tolist()
    return longest
