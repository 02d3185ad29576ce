"""Checks that a tariff's energy charges bill every kWh once, its bands every site once, and that every window opens."""

import calendar
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from netbill.model.periods import MINUTES_IN_DAY
from netbill.tariffs.model import Charge
from netbill.tariffs.windows import FINEST, Window

# Every day is one of these, and each is held by these values of a span's `days`.
DAY_TYPES = {
    "workdays": ("all", "weekdays", "workdays"),
    "weekday holidays": ("all", "weekdays", "non_workdays"),
    "weekends": ("all", "weekends", "non_workdays"),
}
_WHOLE_DAY = (1 << MINUTES_IN_DAY) - 1
Problem = tuple[str, str]  # the charge to point at, and the cause


def minutes_held(window: Window, month: int, day_type: str) -> int:
    """A bit for each minute of such a day, on the window's own clock."""
    held = 0
    for span in window.spans:
        if span.days in DAY_TYPES[day_type] and (span.months is None or month in span.months):
            held |= (1 << span.end) - (1 << span.start)
    return held ^ _WHOLE_DAY if window.outside else held


def opens_in(window: Window, month: int) -> bool:
    """Whether this month of the year is in the window's season."""
    return _opens(window, frozenset({month}), FINEST)


def coverage_problems(charges: Sequence[Charge]) -> list[Problem]:
    groups: dict[str, list[Charge]] = {}
    for charge in charges:
        if charge.kind in ("energy", "block", "net_energy"):
            groups.setdefault(charge.group, []).append(charge)
    problems = [_group_problem(name, group) for name, group in groups.items()]
    problems.append(_band_problem([charge for charge in charges if charge.band]))
    problems += (_charge_problem(charge, charges) for charge in charges)
    return [problem for problem in problems if problem]


def _band_problem(bands: list[Charge]) -> Problem | None:
    for charge in bands:
        if (charge.months, charge.unless) != (bands[0].months, bands[0].unless):
            return charge.name, f"{charge.name} and {bands[0].name} need the same season and `unless`, or leave a gap"
    return _ladder_problem([(charge.band, charge.name) for charge in bands if charge.band], "band")


def _charge_problem(charge: Charge, charges: Sequence[Charge]) -> Problem | None:
    if charge.loss_factor and any(other.name == f"{charge.name}_tuos" for other in charges):
        return f"{charge.name}_tuos", f"{charge.name}_tuos is the name of {charge.name}'s TUOS line; choose another"
    step = FINEST if charge.kind == "energy" else charge.minutes  # energy is taken as metered
    if not (charge.site_window or charge.months == frozenset() or _opens(charge.window, charge.months, step)):
        cause = f"no {step}-minute period starts in its window" + " in its season" * bool(charge.months)
        return charge.name, f"{charge.name} can never measure anything: {cause}"
    return None


@lru_cache(maxsize=256)
def _opens(window: Window, months: frozenset[int] | None, minutes: int) -> bool:
    starts = sum(1 << start for start in range(0, MINUTES_IN_DAY, minutes))
    return any(minutes_held(window, month, day) & starts for month in months or range(1, 13) for day in DAY_TYPES)


def _group_problem(name: str, group: list[Charge]) -> Problem | None:
    first = group[0]
    for charge in group:
        if charge.kind != first.kind:
            return charge.name, f"{charge.name} and {first.name} are different kinds in one group; give one a `group`"
        if name == "energy" and charge.unless:
            return charge.name, f"`unless` would leave {charge.name}'s kWh unbilled; give it another `group`"
        if charge.daily_decimals != first.daily_decimals:
            return charge.name, f"{charge.name} and {first.name} need the same daily_decimals"
    if first.kind == "block":
        return _ladder_problem([(charge.block, charge.name) for charge in group if charge.block], "block")
    if len({charge.window.clock for charge in group if not charge.window.is_anytime}) > 1:
        return first.name, "the energy windows of one group must share a clock"
    return _window_problem(tuple((charge.name, charge.window, charge.months) for charge in group), name == "energy")


@lru_cache(maxsize=256)
def _window_problem(group: tuple[tuple[str, Window, frozenset[int] | None], ...], whole: bool) -> Problem | None:
    seasonal = any(months or any(span.months for span in window.spans) for _, window, months in group)
    for month in range(1, 13) if seasonal else (1,):
        for day_type in DAY_TYPES:
            when = f"on {day_type}" + (f" in {calendar.month_name[month]}" if seasonal else "")
            held: dict[str, int] = {}
            for name, window, months in group:
                minutes = minutes_held(window, month, day_type) if months is None or month in months else 0
                for other, theirs in held.items():
                    if minutes & theirs:
                        return name, f"the windows of {other} and {name} overlap {_first_run(minutes & theirs)} {when}"
                held[name] = minutes
            if whole and (gap := _WHOLE_DAY - sum(held.values())):
                return group[0][0], f"the energy windows leave a gap {_first_run(gap)} {when}"
    return None


def _first_run(minutes: int) -> str:
    start = (minutes & -minutes).bit_length() - 1
    after = minutes + (1 << start)
    return f"at {hours_text(start, (after & -after).bit_length() - 1)}"


def hours_text(start: int, end: int) -> str:
    return f"{start // 60:02}:{start % 60:02}-{end // 60:02}:{end % 60:02}"


def _ladder_problem(steps: list[tuple[tuple[Decimal, Decimal | None], str]], noun: str) -> Problem | None:
    reached: Decimal | None = Decimal(0)
    name = ""
    for (lower, upper), name in sorted(steps, key=lambda step: step[0][0]):
        if reached is None or lower < reached:
            return name, f"{name} overlaps the {noun} before it, from {lower} kWh"
        if lower > reached:
            return name, f"the {noun}s leave a gap from {reached} to {lower} kWh"
        reached = upper
    return (name, f"the {noun}s leave a gap above {reached} kWh; leave the last open") if name and reached else None
