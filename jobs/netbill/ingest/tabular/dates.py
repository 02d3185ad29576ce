"""Dates, months and times as people and programs write them. Each parser raises ValueError with the remedy."""

import calendar
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from netbill.model.periods import EARLIEST, LATEST, Month

_OPEN_FROM_YEAR = 2999  # databases write 2999, 4712 or 9999 for "no end"
_SERIAL_ZERO = datetime(1899, 12, 30)
_SERIAL_PLACES = 5  # fewer do not give the time to the second
_FULL_NAMES = "january february march april may june july august september october november december"
MONTH_NAMES = {name[:size]: n for n, name in enumerate(_FULL_NAMES.split(), 1) for size in (3, 4, 9)}
_NOT_A_DATE = "is not a date; write YYYY-MM-DD, or the day first as in 31/07/2023"
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +")
_CLOCK = re.compile(
    r"(?:t|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? *([ap]m)? *(z|utc|gmt|ae[sd]t|[+-]\d\d(?::?\d\d)?)?$",
    re.ASCII,
)
_SERIAL = re.compile(r"([2-9]\d{4}|2958465)(?:[.,](\d+))?", re.ASCII)
_RESPELLINGS = [
    (re.compile(pattern, re.ASCII), replacement)
    for pattern, replacement in (
        (r"^(\d{8})(\d\d)(\d\d)(\d\d)?$", r"\1 \2:\3"),
        (r"(?<=\d\d) (\d\d?)\.(\d\d)\.(\d\d)\b", r" \1:\2:\3"),  # Oracle
        (r"^(\d\d[a-z]{3}\d{4}):", r"\1 "),  # SAS
        (r"^(\d{4}-\d\d-\d\d)(?:z|\+\d\d:\d\d)$", r"\1"),  # XML
        (r"([ap])\.m\.?", r"\1m"),
    )
]
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<y>\d{4})([-/. ])(?P<m>\d\d?|[a-z]+)\2(?P<d>\d\d?)",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        r"(?P<d>\d\d?)([-/. ])(?P<m>\d\d?)\2(?P<y>\d{4})",
        r"(?P<d>\d\d?)([/.])(?P<m>\d\d?)\2(?P<y>\d\d)",  # not 23-07-01, which may start with its year
        r"(?P<d>\d\d?)(?:st|nd|rd|th)?[-/. ]*(?P<m>[a-z]+)[-/., ]*(?P<y>\d{4}|\d\d)",
        r"(?P<m>[a-z]+)[-. ]+(?P<d>\d\d?)(?:st|nd|rd|th)?[-, ]+(?P<y>\d{4})",
    )
]


def parse_day(text: str, *, end: bool = False) -> date:
    """Read a whole day. The `end` of a period may be open (`date.max`), and may be stamped 23:59 or 24:00."""
    if end and text.lower() == "infinity":  # PostgreSQL
        return date.max
    moment, _, to_market = _parse(re.sub(r"(?<=[ Tt])24:00", "23:59", text) if end else text)
    if end and moment.year >= _OPEN_FROM_YEAR:
        return date.max
    day = _in_range(moment.date())
    for candidate in (moment, moment + to_market):
        if candidate.time() == time() or (end and candidate.time() >= time(23, 59)):
            return day + (candidate.date() - moment.date())
    raise ValueError("has a time of day, and this column takes whole days; give the date alone")


def parse_day_of(text: str) -> date:
    """Return the market day on which something happened, whatever its time."""
    moment, _, to_market = _parse(text)
    _in_range(moment.date())
    return _in_range((moment if moment.time() == time() else moment + to_market).date())


def parse_moment(text: str, *, end: bool = False) -> datetime:
    """Read a date and time as market time. The `end` of a period must give its time."""
    moment, timed, to_market = _parse(text)
    if _in_range(moment.date()) != moment.date():
        raise ValueError(f"is before {EARLIEST.year}")
    serial = _SERIAL.fullmatch(text)
    if serial and len(serial[2] or "") < _SERIAL_PLACES and (moment.second or moment.minute % 5):
        raise ValueError("was rounded by a spreadsheet; format the column as a date and time and export it again")
    if end and not timed:
        raise ValueError("has no time, so it may mean the start or the end of that day; write YYYY-MM-DD HH:MM")
    return moment + to_market


def parse_month(text: str) -> Month:
    lower = text.lower()
    match = re.fullmatch(r"(?P<y>(?:19|20|21)\d\d)(?:[-/ ]|(?=\d\d)|\.(?=\d\d))(?P<m>\d\d?|[a-z]+)", lower, re.ASCII)
    match = match or re.fullmatch(r"(?P<m>\d\d?)[-/. ](?P<y>\d{4})", lower, re.ASCII)
    match = match or re.fullmatch(r"(?P<m>[a-z]+)[-/., ]*(?P<y>\d{4}|\d\d)", lower, re.ASCII)
    try:
        day = _date(match["y"], match["m"], "1") if match else parse_day(text)
    except ValueError:
        day = date.min
    if not EARLIEST <= day <= LATEST or day.day not in (1, calendar.monthrange(day.year, day.month)[1]):
        raise ValueError("is not a month; write YYYY-MM")
    return Month.of(day)


def _in_range(day: date) -> date:
    if not date(1753, 1, 1) <= day <= LATEST:
        raise ValueError(f"is not between {EARLIEST.year} and {LATEST.year}; check the year")
    return max(day, EARLIEST)  # databases write 1900-01-01 for "since always"


def _parse(text: str) -> tuple[datetime, bool, timedelta]:
    """Return the moment as written, whether it had a time, and what to add to reach market time."""
    lower = _WEEKDAY.sub("", text.lower())
    if serial := _SERIAL.fullmatch(lower):
        seconds = round(Decimal(lower.replace(",", ".")) * 86400)
        return _SERIAL_ZERO + timedelta(seconds=min(seconds, 2958466 * 86400 - 1)), bool(serial[2]), timedelta()
    for pattern, replacement in _RESPELLINGS:
        lower = pattern.sub(replacement, lower)
    clock = _CLOCK.search(lower)
    written = lower[: clock.start()] if clock else lower
    match = next(filter(None, (form.fullmatch(written) for form in _FORMS)), None)
    if not match:
        raise ValueError(_NOT_A_DATE)
    midnight = datetime.combine(_date(match["y"], match["m"], match["d"]), time())
    if not clock or midnight.year >= _OPEN_FROM_YEAR:
        return midnight, False, timedelta()
    return midnight + _time_of_day(clock), True, _to_market(clock[5])


def _date(year: str, month: str, day: str) -> date:
    number = int(month) if month.isdigit() else MONTH_NAMES.get(month, 0)
    if (year, number, day) == ("99", 12, "31"):
        raise ValueError("may be 1999 or an open end; write the year in full")
    try:
        return date(int(year) + (0 if len(year) == 4 else 1900 if year >= "70" else 2000), number, int(day))
    except ValueError:
        month_first = 12 < number <= 31 and int(day) <= 12
        raise ValueError("seems to have the month first; write YYYY-MM-DD" if month_first else _NOT_A_DATE) from None


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hour, minute, second = int(clock[1]), int(clock[2]), int(clock[3] or 0)
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0) or (clock[4] and hour > 12):
        raise ValueError("has no such time of day; write HH:MM")
    if clock[4]:
        hour = hour % 12 + 12 * (clock[4] == "pm")
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _to_market(zone: str | None) -> timedelta:
    if zone in (None, "aest"):
        return timedelta()
    digits = re.sub(r"\D", "", "+11" if zone == "aedt" else str(zone)).ljust(4, "0")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return timedelta(hours=10) - (-offset if str(zone).startswith("-") else offset)
