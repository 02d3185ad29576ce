"""Daylight saving, public holidays and windows, from the rules that define them."""

from datetime import date, datetime, time, timedelta
from functools import cache

from dateutil.easter import easter

MONDAY, TUESDAY, SUNDAY = 0, 1, 6
GRAND_FINAL_FRIDAYS = ["2019-09-27", "2021-09-24", "2022-09-23", "2023-09-29", "2024-09-27", "2025-09-26"]
DAY_OF_MOURNING = date(2022, 9, 22)


def dates(first, last):
    return [first + timedelta(n) for n in range((last - first).days + 1)]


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
    standard = market_time + timedelta(minutes={"Australia/Melbourne": 0, "Australia/Adelaide": -30}[clock])
    ends, starts = _changes_of_clock(market_time.year)
    return standard if ends <= standard < starts else standard + timedelta(hours=1)


def period_start(clock, minutes, market_time):
    """When the period that holds this time began, in market time."""
    return market_time - timedelta(minutes=on_clock(clock, market_time).minute % minutes)


@cache
def _changes_of_clock(year):
    """Both are at 02:00 standard time."""
    return [datetime.combine(nth(1, SUNDAY, year, month), time(2)) for month in (4, 10)]


def is_one_of(days, day, calendar):
    weekday = day.weekday() < 5
    if days in ("workdays", "non_workdays"):
        holiday = day in calendar.add or (day in weekday_holidays(calendar.state, day.year) - calendar.remove)
        return (weekday and not holiday) == (days == "workdays")
    return {"all": True, "weekdays": weekday, "weekends": not weekday}[days]


@cache
def has_season(window, year, month):
    """Whether the window opens in this month. One `outside` others is tried at each quarter-hour of a week."""
    if not window.outside:
        return any(span.months is None or month in span.months for span in window.spans)
    return any(in_window(window, datetime(year, month, 10) + timedelta(minutes=15 * n)) for n in range(7 * 96))


def in_window(window, market_time, hours=None):
    """`hours`, such as `16:00-19:00`, replaces those of the window's spans."""
    local = on_clock(window.clock, market_time)
    minute = local.hour * 60 + local.minute
    for span in window.spans:
        start, end = (int(t[:2]) * 60 + int(t[3:]) for t in hours.split("-")) if hours else (span.start, span.end)
        in_season = span.months is None or market_time.month in span.months
        if start <= minute < end and in_season and is_one_of(span.days, local.date(), window.calendar):
            return not window.outside
    return window.outside
