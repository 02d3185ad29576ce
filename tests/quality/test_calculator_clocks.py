"""Rating and the gate take holidays and daylight saving from the same libraries. Here they are from the rules."""

from datetime import date, datetime, time, timedelta
from functools import cache

import pytest
from dateutil.easter import easter

from netbill.model.periods import Month
from netbill.quality.calculator.clocks import window_cells
from netbill.tariffs.windows import Calendar, Span, Window

MONDAY, TUESDAY, SUNDAY = 0, 1, 6
GRAND_FINAL_FRIDAYS = ["2019-09-27", "2021-09-24", "2022-09-23", "2023-09-29", "2024-09-27", "2025-09-26"]
DAY_OF_MOURNING = date(2022, 9, 22)


def nth(n, weekday, year, month):
    first = date(year, month, 1)
    return first + timedelta((weekday - first.weekday()) % 7 + 7 * (n - 1))


@cache
def weekday_holidays(state, year):
    """Holidays that are always on a weekend are left out."""
    days = {easter(year) - timedelta(2), easter(year) + timedelta(1), date(year, 4, 25), DAY_OF_MOURNING}
    for day in (date(year, 1, 1), date(year, 1, 26), date(year, 12, 25), date(year, 12, 26)):
        while day.weekday() >= 5 or day in days:
            day += timedelta(1)
        days.add(day)
    if state == "VIC":
        days |= {nth(2, MONDAY, year, 3), nth(2, MONDAY, year, 6), nth(1, TUESDAY, year, 11)}
        return days | {date.fromisoformat(day) for day in GRAND_FINAL_FRIDAYS}
    if state == "QLD":
        if date(year, 4, 25).weekday() == SUNDAY:
            days.add(date(year, 4, 26))
        return days | {nth(1, MONDAY, year, 5), nth(1, MONDAY, year, 10)}
    raise ValueError(f"no holidays are written down for {state}")


def on_clock(clock, market_time):
    if clock is None:
        return market_time
    if clock in ("Etc/GMT-11", "Australia/Darwin"):
        return market_time + timedelta(minutes=60 if clock == "Etc/GMT-11" else -30)
    standard = market_time + timedelta(minutes={"Australia/Melbourne": 0, "Australia/Adelaide": -30}[clock])
    ends, starts = _changes_of_clock(market_time.year)
    return standard if ends <= standard < starts else standard + timedelta(hours=1)


@cache
def _changes_of_clock(year):
    """Both are at 02:00 standard time."""
    return [datetime.combine(nth(1, SUNDAY, year, month), time(2)) for month in (4, 10)]


def is_one_of(days, day, calendar):
    weekday = day.weekday() < 5
    if days in ("workdays", "non_workdays"):
        holiday = day in calendar.add or (day in weekday_holidays(calendar.state, day.year) - calendar.remove)
        return (weekday and not holiday) == (days == "workdays")
    return {"all": True, "weekdays": weekday, "weekends": not weekday, "saturday": day.weekday() == 5}[days]


def in_window(window, market_time):
    local = on_clock(window.clock, market_time)
    minute = local.hour * 60 + local.minute
    for span in window.spans:
        in_season = span.months is None or market_time.month in span.months
        if span.start <= minute < span.end and in_season and is_one_of(span.days, local.date(), window.calendar):
            return not window.outside
    return window.outside


@pytest.mark.parametrize(
    ("state", "clock", "year"),
    [
        ("VIC", "Australia/Melbourne", 2023),
        ("VIC", "Australia/Adelaide", 2022),
        ("QLD", None, 2024),
        ("VIC", "Etc/GMT-11", 2024),
        ("QLD", "Australia/Darwin", 2023),
    ],
)
def test_a_years_windows_follow_the_rules_for_holidays_and_clocks(state, clock, year):
    calendar = Calendar(state, add=frozenset({date(year, 8, 14)}), remove=frozenset({date(year, 12, 26)}))
    spans = (Span("workdays", 7 * 60, 24 * 60), Span("weekends", 0, 3 * 60, frozenset({4, 10})))
    window = Window((*spans, Span("saturday", 23 * 60, 24 * 60)), clock, calendar)
    for month in Month(year, 1).through(Month(year, 12)):
        times = (datetime(year, month.month, 1) + timedelta(minutes=30 * n) for n in range(month.days * 48))
        expected = [in_window(window, at) for at in times]
        assert window_cells(window, month)[:, ::6].ravel().tolist() == expected
        assert window.mask(month.first, month.days, 30).ravel().tolist() == expected
