"""A tariff's week in each season: the hours that each charge counts, from the masks that rating uses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple, get_args
from zoneinfo import ZoneInfo

import numpy as np

from netbill.model.arrays import Bools
from netbill.model.periods import MARKET_TIME, Month, day_date, today
from netbill.tariffs.model import Charge, Circuit, Tariff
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
    """The windows of one circuit that go by one clock."""

    circuit: Circuit
    clock: str | None  # None is market time
    energy: tuple[Charge, ...]  # they share out the day
    others: tuple[Charge, ...]  # such as demand and export, which lie over them
    days: tuple[DayPlan, ...]

    @property
    def has_daylight_saving(self) -> bool:
        zone = ZoneInfo(self.clock) if self.clock else MARKET_TIME
        return any(datetime(today().year, month, 1, tzinfo=zone).dst() for month in (1, 7))


class TariffSeason(NamedTuple):
    months: tuple[int, ...]
    weeks: tuple[WeekPlan, ...]  # none if it has no energy charge and no window


def seasons_of(version: Tariff) -> list[TariffSeason]:
    """Return the months that have the same week, with that week. Hours that each site sets for itself are left out."""
    charges = [
        replace(charge, window=charge.window.on(version.first))
        for charge in version.charges
        if not charge.site_window and not (charge.block and charge.block[0])  # a ladder's first step stands for it
    ]
    seasons: dict[tuple[WeekPlan, ...], list[int]] = {}
    for month in range(1, 13):
        weeks = (week for circuit in get_args(Circuit) for week in _weeks(charges, version, circuit, month))
        seasons.setdefault(tuple(week for week in weeks if week.energy or week.others), []).append(month)
    return [TariffSeason(tuple(months), weeks) for weeks, months in seasons.items()]


def _weeks(charges: Sequence[Charge], version: Tariff, circuit: Circuit, month: int) -> Iterator[WeekPlan]:
    """Yield a circuit's week for each clock. Its energy windows share one, which comes first."""
    charges = [charge for charge in charges if charge.circuit == circuit]
    energy = [charge for charge in charges if charge.as_metered and charge.group == version.energy_group]
    others = [charge for charge in charges if charge not in energy and not charge.window.is_anytime]
    clocks = list(dict.fromkeys(charge.window.clock for charge in (*energy, *others) if not charge.window.is_anytime))
    for number, clock in enumerate(clocks or [None]):
        its = [charge for charge in others if charge.window.clock == clock]
        yield _week(circuit, clock, [] if number else energy, its, month)


def _week(
    circuit: Circuit, clock: str | None, energy: Sequence[Charge], others: Sequence[Charge], month: int
) -> WeekPlan:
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
    return WeekPlan(circuit, clock, tuple(energy), tuple(others), tuple(days))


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
