"""Checks that windows hold every minute once, and that blocks or bands hold every kWh once."""

import calendar
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from netbill.model.periods import MINUTES_IN_DAY
from netbill.tariffs.model import Range
from netbill.tariffs.windows import FINEST, WEEK, Window

# Every day is one of these, and each is held by these values of a span's `days`.
_DAY_TYPES = {
    "workdays": ("all", "weekdays", "workdays"),
    "weekday holidays": ("all", "weekdays", "non_workdays"),
    "weekends": ("all", "weekends", "non_workdays"),
}
# The same for windows that name a day of the week.
_DAYS_OF_WEEK = {
    **{f"{day.title()}s": (*_DAY_TYPES["workdays" if n < 5 else "weekends"], day) for n, day in enumerate(WEEK)},
    **{f"{day.title()} holidays": (*_DAY_TYPES["weekday holidays"], day) for day in WEEK[:5]},
}
_HELD_BY: dict[str, tuple[str, ...]] = {**_DAY_TYPES, **_DAYS_OF_WEEK}
_WHOLE_DAY = (1 << MINUTES_IN_DAY) - 1


class Problem(NamedTuple):
    """Why a tariff's charges do not fit together."""

    charge: str  # the one to point at
    cause: str
    key: str = ""  # its key at fault, if it is one key


def minutes_held(window: Window, month: int, day_type: str) -> int:
    """Return a bit for each minute of such a day, as `Mondays` or `Monday holidays`, on the window's own clock."""
    held = 0
    for span in window.spans:
        if span.days in _HELD_BY[day_type] and (span.months is None or month in span.months):
            held |= (1 << span.end) - (1 << span.start)
    return held ^ _WHOLE_DAY if window.outside else held


def opens_in(window: Window, month: int) -> bool:
    """Return whether this month of the year is in the window's season."""
    return opens(window, frozenset({month}), FINEST)


@lru_cache(maxsize=256)
def opens(window: Window, months: frozenset[int] | None, minutes: int) -> bool:
    """Return whether a period of this length ever starts in the window, in these months or in any."""
    starts = sum(1 << start for start in range(0, MINUTES_IN_DAY, minutes))
    days = _day_types([window])
    return any(minutes_held(window, month, day) & starts for month in months or range(1, 13) for day in days)


def _day_types(windows: Iterable[Window]) -> list[str]:
    """Return the kinds of day that these windows can tell apart."""
    return list(_DAYS_OF_WEEK if any(span.days in WEEK for one in windows for span in one.spans) else _DAY_TYPES)


@lru_cache(maxsize=256)
def window_problem(group: tuple[tuple[str, Window, frozenset[int] | None], ...], whole: bool) -> Problem | None:
    """Return the first overlap among these names, windows and seasons, or gap if they must hold the `whole` day."""
    seasonal = any(months or any(span.months for span in window.spans) for _, window, months in group)
    for month in range(1, 13) if seasonal else (1,):
        for day_type in _day_types(window for _, window, _ in group):
            when = f"on {day_type}" + (f" in {calendar.month_name[month]}" if seasonal else "")
            held: dict[str, int] = {}
            for name, window, months in group:
                minutes = minutes_held(window, month, day_type) if months is None or month in months else 0
                for other, theirs in held.items():
                    if minutes & theirs:
                        overlap = _first_run(minutes & theirs)
                        return Problem(name, f"the windows of {other} and {name} overlap {overlap} {when}")
                held[name] = minutes
            if whole and (gap := _WHOLE_DAY - sum(held.values())):
                return Problem(next(iter(held)), f"the energy windows leave a gap {_first_run(gap)} {when}")
    return None


def _first_run(minutes: int) -> str:
    start = (minutes & -minutes).bit_length() - 1
    after = minutes + (1 << start)
    return f"at {hours_text(start, (after & -after).bit_length() - 1)}"


def hours_text(start: int, end: int) -> str:
    return f"{start // 60:02}:{start % 60:02}-{end // 60:02}:{end % 60:02}"


def ladder_problem(steps: Iterable[tuple[Range, str]], noun: str) -> Problem | None:
    """Return the first overlap or gap among these named ranges of kWh, which must run up from zero with no end."""
    reached: Decimal | None = Decimal(0)
    name = ""
    for (lower, upper), name in sorted(steps, key=lambda step: step[0][0]):
        if reached is None or lower < reached:
            return Problem(name, f"{name} overlaps the {noun} before it, from {lower} kWh")
        if lower > reached:
            return Problem(name, f"the {noun}s leave a gap from {reached} to {lower} kWh")
        reached = upper
    return Problem(name, f"the {noun}s leave a gap above {reached} kWh; leave the last open") if reached else None
