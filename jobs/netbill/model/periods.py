"""Months and days, in market time (UTC+10). In arrays a day is its number since 1970-01-01."""

import calendar
import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone

from netbill.model.errors import UsageError

MARKET_TIME = timezone(timedelta(hours=10))
MINUTES_IN_DAY = 1440
EARLIEST, LATEST = date(1970, 1, 1), date(2199, 12, 31)
_EPOCH = date(1970, 1, 1).toordinal()


def day_number(day: date) -> int:
    return day.toordinal() - _EPOCH


def day_date(number: int) -> date:
    return date.fromordinal(int(number) + _EPOCH)


OPEN_END = day_number(date.max)


def today() -> date:
    return datetime.now(MARKET_TIME).date()


def parse_date(text: str) -> date:
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            day = date.fromisoformat(text)
            if EARLIEST <= day <= LATEST:
                return day
            raise UsageError(f"{text!r} is not between {EARLIEST.year} and {LATEST.year}; check the year")
    except ValueError:
        pass
    raise UsageError(f"{text!r} is not a date; write YYYY-MM-DD")


def parse_last_day(text: str) -> date:
    """Parse a date, or the market's open end."""
    return date.max if text == date.max.isoformat() else parse_date(text)


def months_before(day: date, months: int) -> date:
    """Return the same day of an earlier month, or that month's last day."""
    month = Month.of(day) - months
    return date(month.year, month.month, min(day.day, month.days))


@dataclass(frozen=True, order=True)
class Month:
    year: int
    month: int

    @classmethod
    def parse(cls, text: str) -> "Month":
        match = re.fullmatch(r"(19[7-9]\d|2[01]\d\d)-(0[1-9]|1[0-2])", text)
        if not match:
            raise UsageError(f"{text!r} is not a month; write YYYY-MM")
        return cls(int(match[1]), int(match[2]))

    @classmethod
    def parse_range(cls, text: str) -> list["Month"]:
        """Parse `2023-07`, or `2023-07..2024-06` with both ends included."""
        first, dots, last = text.partition("..")
        months = cls.parse(first).through(cls.parse(last if dots else first))
        if not months:
            raise UsageError(f"{text!r} ends before it starts")
        return months

    @classmethod
    def of(cls, day: date | int) -> "Month":
        on = day if isinstance(day, date) else day_date(day)
        return cls(on.year, on.month)

    def through(self, last: "Month") -> list["Month"]:
        return [self + n for n in range((last.year - self.year) * 12 + last.month - self.month + 1)]

    @property
    def days(self) -> int:
        return calendar.monthrange(self.year, self.month)[1]

    @property
    def first(self) -> int:
        return day_number(date(self.year, self.month, 1))

    @property
    def last(self) -> int:
        return self.first + self.days - 1

    def __add__(self, months: int) -> "Month":
        year, month = divmod(self.year * 12 + self.month - 1 + months, 12)
        return Month(year, month + 1)

    def __sub__(self, months: int) -> "Month":
        return self + -months

    def __str__(self) -> str:
        return f"{self.year:04}-{self.month:02}"
