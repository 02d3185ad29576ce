"""The forms that a value in a spec may take. Each is read from text, so `010` keeps its zero."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Generic, TypeVar

from pydantic_core import core_schema

from netbill.model.periods import MINUTES_IN_DAY, OPEN_END, day_number
from netbill.model.time_of_day import TIMES_OF_USE, spelt, time_of_use
from netbill.tariffs.model import Range
from netbill.tariffs.units import UNITS

_Value = TypeVar("_Value", covariant=True)


@dataclass(frozen=True)
class Scalar(Generic[_Value]):
    """One form of value. In an `Annotated` type it is Pydantic's validator, and its JSON Schema."""

    expected: str
    pattern: str
    convert: Callable[[str], _Value]  # may raise ValueError
    json_type: str | None = None  # what an editor's YAML parser makes of it without quotes
    choices: tuple[str, ...] = ()

    def parse(self, text: object) -> _Value:
        """Return the value that the text stands for, or raise a ValueError that says what was expected."""
        try:
            if isinstance(text, str) and self._regex.fullmatch(text):
                return self.convert(text)
        except ValueError:
            pass
        raise ValueError(refusal(text, self.expected))

    @cached_property
    def _regex(self) -> re.Pattern[str]:
        return re.compile(self.pattern, re.ASCII)

    def __get_pydantic_core_schema__(self, *_: object) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)

    def __get_pydantic_json_schema__(self, *_: object) -> dict[str, object]:
        if self.choices:
            return {"enum": list(self.choices)}
        return {"type": ["string", self.json_type] if self.json_type else "string", "pattern": f"^(?:{self.pattern})$"}


def refusal(given: object, expected: str) -> str:
    """Return the words for a value that is not of the form expected."""
    if isinstance(given, str):
        return f"{given[:60]!r} is not {expected}"
    return f"expected {expected}, not a list or a mapping"


def one_of(*choices: str) -> Scalar[str]:
    return Scalar(f"one of {', '.join(choices)}", "|".join(map(re.escape, choices)), str, choices=choices)


def whole_number(least: int, most: int) -> Scalar[int]:
    def convert(text: str) -> int:
        if not least <= int(text) <= most:
            raise ValueError(text)
        return int(text)

    return Scalar(f"a whole number from {least} to {most}", r"\d{1,6}", convert, "integer")


def _hours(text: str) -> tuple[int, int]:
    start, end = (int(time[:2]) * 60 + int(time[3:]) for time in text.split("-"))
    if start == end or start >= MINUTES_IN_DAY or end > MINUTES_IN_DAY:
        raise ValueError(text)
    return start, end or MINUTES_IN_DAY


def _range(text: str) -> Range:
    lower, upper = text.split("..")
    if upper and Decimal(upper) <= Decimal(lower):
        raise ValueError(text)
    return Decimal(lower), Decimal(upper) if upper else None


def _start(text: str) -> int:
    return 0 if text == "always" else OPEN_END + 1 if text == "never" else day_number(date.fromisoformat(text))


def _months(text: str) -> frozenset[int]:
    return frozenset(map(int, text.replace(",", " ").split()))


def _times_of_use(text: str) -> frozenset[str]:
    words = [] if text == "none" else text.replace(",", " ").split()
    if not all(map(time_of_use, words)):
        raise ValueError(text)
    return frozenset(filter(None, map(time_of_use, words)))


_AMOUNT = r"\d{1,9}(?:\.\d{1,3})?"
_MONTH = r"(?:1[0-2]|0?[1-9])"
_TIME = r"[0-2]\d:[0-5][05]"
_CODE = r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}"
TEXT = Scalar("one line of text", r"[^\x00-\x1f\x7f]{1,500}", str, "number")
CELL = Scalar("one line of text", r"[^\x00-\x1f\x7f]{0,500}", str, "number")
NAME = Scalar("a name in lower case, such as peak_energy", r"[a-z][a-z0-9_]{0,39}", str)
EVENT = Scalar(
    "an event's name in lower case, other than demand_reset or demand_exclusion",
    rf"(?!demand_?(?:reset|exclusion)$){NAME.pattern}",
    str,
)
CODE = Scalar("a code of letters, digits, - and _", _CODE, str)
NETWORK = Scalar("a network's name, such as evoenergy", _CODE, str.lower)
ITEM = Scalar("a price's name, such as 010.energy", rf"{_CODE}\.{_CODE}", lambda text: tuple(text.split(".")))
NMI = Scalar("an NMI", r"[A-Za-z0-9]{1,10}", str.upper, "integer")
YEAR = Scalar("a price year, such as 2024-25", r"[A-Za-z0-9][A-Za-z0-9/_-]{0,19}", str, "integer")
DATE = Scalar("a date, YYYY-MM-DD", r"(?:19[7-9]\d|2[01]\d\d)-\d\d-\d\d", date.fromisoformat)
START = Scalar("a date (YYYY-MM-DD), always or never", f"{DATE.pattern}|always|never", _start)
FLAG = Scalar("true or false", "true|false|True|False|TRUE|FALSE", lambda text: text.lower() == "true", "boolean")
AMOUNT = Scalar("a number from 0 up, with at most 3 decimals", _AMOUNT, Decimal, "number")
FIGURE = Scalar("a number, such as 29.111", r"-?\d{1,9}(?:\.\d{1,16})?", Decimal, "number")
RANGE = Scalar("a rising range, such as 0..60 or 60..", rf"{_AMOUNT}\.\.(?:{_AMOUNT})?", _range)
HOURS = Scalar("a range of hours, such as 17:00-20:00", f"{_TIME}-{_TIME}", _hours)
MONTHS = Scalar("a list of month numbers, such as 12 1 2", rf"{_MONTH}(?:[ ,]+{_MONTH})*", _months, "integer")
TIMES_OF_DAY = Scalar(
    f"`none`, or one or more of {spelt(TIMES_OF_USE)}", r"[A-Za-z_-]{1,20}(?:[ ,]+[A-Za-z_-]{1,20}){0,4}", _times_of_use
)
CLOCK = Scalar(
    "`market` or a time zone, such as Australia/Melbourne, or Etc/GMT-11 for 11 hours ahead of UTC",
    r"market|[A-Za-z_]{1,20}/[A-Za-z_]{1,30}|Etc/GMT-\d{1,2}",
    str,
)
MINUTES = Scalar("one of 5, 15, 30, 60", "5|15|30|60", int, "integer")
UNIT = Scalar(
    "a known unit, such as c/day, c/kWh, $/kW/month or $/kVA/year",
    "|".join(UNITS).replace("$", r"\$"),
    UNITS.__getitem__,
    choices=tuple(UNITS),
)
