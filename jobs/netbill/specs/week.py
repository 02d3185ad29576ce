"""A tariff's week in each season: the hours that each charge counts, from the masks that rating uses."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools
from netbill.model.periods import Month, day_date
from netbill.tariffs.model import Charge, Tariff
from netbill.tariffs.windows import FINEST, WEEK, Calendar

_ANY_YEAR = 2001
_WEEKDAYS = 5


class ChargeHours(NamedTuple):
    charge: str
    start: int  # minutes of the day, on the window's clock
    end: int


class DayPlan(NamedTuple):
    name: str  # `Monday`, or a kind of public holiday
    hours: tuple[ChargeHours, ...]


class WeekPlan(NamedTuple):
    """The windows that go by one clock."""

    clock: str | None  # None is market time
    energy: tuple[Charge, ...]  # they share out the day
    others: tuple[Charge, ...]  # such as demand and export, which lie over them
    days: tuple[DayPlan, ...]


class TariffSeason(NamedTuple):
    months: tuple[int, ...]
    weeks: tuple[WeekPlan, ...]  # one for each clock; none if no charge goes by the time


def seasons_of(version: Tariff) -> list[TariffSeason]:
    """Return the months that have the same week, with that week. Hours that each site sets for itself are left out."""
    charges = [
        replace(charge, window=charge.window.on(version.first))
        for charge in version.charges
        if not charge.site_window and not (charge.block and charge.block[0])  # a ladder's first step stands for it
    ]
    energy = [c for c in charges if c.as_metered and (c.group, c.circuit) == (version.energy_group, "general")]
    others = [c for c in charges if c not in energy and not c.window.is_anytime]
    timed = [c for c in (*energy, *others) if not c.window.is_anytime]
    clocks = list(dict.fromkeys(charge.window.clock for charge in timed)) or [None]
    seasons: dict[tuple[WeekPlan, ...], list[int]] = {}
    for month in range(1, 13):
        weeks = (
            _week(clock, energy if clock == clocks[0] else [], [c for c in others if c.window.clock == clock], month)
            for clock in clocks
        )
        seasons.setdefault(tuple(week for week in weeks if week.energy or week.others), []).append(month)
    return [TariffSeason(tuple(months), weeks) for weeks, months in seasons.items()]


def _week(clock: str | None, energy: Sequence[Charge], others: Sequence[Charge], month: int) -> WeekPlan:
    first = Month(_ANY_YEAR, month).first
    monday = first + -day_date(first).weekday() % len(WEEK)
    charges = [charge for charge in (*energy, *others) if charge.months is None or month in charge.months]
    usual = _hours(charges, monday, Calendar())
    holidays = _hours(charges, monday, Calendar(add=frozenset(day_date(monday + n) for n in range(_WEEKDAYS))))
    days = [DayPlan(name.title(), hours) for name, hours in zip(WEEK, usual, strict=True)]
    if holidays != usual and len(set(holidays[:_WEEKDAYS])) == 1:
        days.append(DayPlan("Public holiday", holidays[0]))
    else:
        days += [DayPlan(f"{days[n].name} holiday", holidays[n]) for n in range(_WEEKDAYS) if holidays[n] != usual[n]]
    shown = {hours.charge for day in days for hours in day.hours}
    energy, others = ([charge for charge in some if charge.name in shown] for some in (energy, others))
    return WeekPlan(clock, tuple(energy), tuple(others), tuple(days))


def _hours(charges: Sequence[Charge], monday: int, calendar: Calendar) -> list[tuple[ChargeHours, ...]]:
    """Return the hours of each day of a week. With its clock taken off, a window's mask is in that clock's time."""
    masks = {c.name: replace(c.window, clock=None, calendar=calendar).mask(monday, len(WEEK), FINEST) for c in charges}
    return [
        tuple(ChargeHours(name, start, end) for name, mask in masks.items() for start, end in _runs(mask[day]))
        for day in range(len(WEEK))
    ]


def _runs(inside: Bools) -> list[list[int]]:
    edges = np.flatnonzero(np.diff(inside, prepend=False, append=False)) * FINEST
    runs: list[list[int]] = edges.reshape(-1, 2).tolist()
    return runs
