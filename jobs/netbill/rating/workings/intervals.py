"""Shows the intervals behind a line: those of its peak in words, and its whole month as a load to draw."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime, time

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.money import quantity
from netbill.model.periods import MINUTES_IN_DAY, Month, day_date
from netbill.model.text import count
from netbill.rating.clock_periods import Periods
from netbill.rating.daily_demand import DailyDemand, Summary
from netbill.rating.times import Times
from netbill.rating.workings.billed import Metered, flow_letter
from netbill.rating.workings.notes import Load, Note
from netbill.rating.workings.sources import interval_sources, interval_text
from netbill.tariffs.windows import ANYTIME, FINEST


def day_notes(
    metered: Metered, periods: Periods, summary: Summary, day: int, daily: DailyDemand, row: int
) -> Iterator[Note]:
    """Yield how a day came by its figure, which is in this row of `daily`."""
    if summary == "mean":
        intervals = count(periods.counted[day - metered.month.first].sum(), "interval")
        mean = f"a mean of {quantity(daily.demand[row])} {_unit(periods)} over {intervals}"
        yield Note("peak", f"{day_date(day)}: {mean} in the window")
        return
    yield from peak_notes(metered, periods, datetime.combine(day_date(day), time(*divmod(daily.minute[row], 60))))
    if summary == "kva_at_max_kw":
        yield Note("peak", f"that period is chosen for its {quantity(daily.rank[row])} kW, and not for its kVA")


def peak_notes(metered: Metered, periods: Periods, start: datetime) -> Iterator[Note]:
    """Yield when a peak fell, its arithmetic from kWh, and the values in the meter file."""
    charge = periods.charge
    cell = (start.day - 1, (start.hour * 60 + start.minute) // periods.step)
    hourly = 60 // charge.minutes
    real = int(metered.energy(flow_letter(charge), periods)[cell])
    demand = quantity(metered.demand(periods)[cell])
    cells = periods.first_cell == periods.first_cell[cell]
    when = interval_text(start, int(cells.sum()) * periods.step, charge.window.clock)
    yield Note("peak", f"{demand} {_unit(periods)} at {when}")
    runs = _counted_runs(periods, cells)
    if (counted := sum(minutes for _, _, minutes in runs)) < charge.minutes:
        yield Note("peak", f"only {counted} of the period's {charge.minutes} minutes count towards this line")
    steps = f"{quantity(real)} kWh x {hourly} = {quantity(real * hourly)} kW"
    if charge.needs_reactive:
        reactive = int(metered.reactive(periods)[cell])
        root = f"sqrt({quantity(real * hourly)}^2 + {quantity(reactive * hourly)}^2) = {demand} kVA"
        steps += f"; {quantity(reactive)} kVArh x {hourly} = {quantity(reactive * hourly)} kVAr; {root}"
        if metered.generates(charge)[start.day - 1] and metered.energy("B", periods)[cell]:
            steps += "; kVAr counts as zero while a generator exports"
    yield Note("peak", steps)
    for day, minute, minutes in runs:
        yield from interval_sources(metered.on(day).rows(metered.letters(charge, flow_letter(charge))), minute, minutes)


def _counted_runs(periods: Periods, cells: Bools) -> list[tuple[int, int, int]]:
    """Return the day, first minute and length of each stretch that counts in these cells."""
    inside = np.repeat(cells, periods.step // FINEST, axis=1) & periods.times.at(FINEST)
    row, edge = np.nonzero(np.diff(inside, axis=1, prepend=False, append=False))
    first, end = edge[::2] * FINEST, edge[1::2] * FINEST
    return list(zip(periods.day[row[::2]].tolist(), first.tolist(), (end - first).tolist(), strict=True))


def consumption_load(metered: Metered, periods: Periods) -> Load:
    """Return consumption as metered, but no finer than quarter-hours unless the window is."""
    finest = FINEST if (periods.times.grain % 15).any() else 15
    minutes = max(finest, int(metered.days.minutes[metered.index].max()))
    periods = replace(periods, charge=replace(periods.charge, minutes=minutes, window=ANYTIME))
    return _load("Load", "kW", metered, periods, lambda one: metered.energy("E", one) * (60 // minutes))


def export_load(metered: Metered, periods: Periods) -> Load:
    hourly = 60 // periods.charge.minutes
    return _load("Export", "kW", metered, periods, lambda one: metered.energy("B", one) * hourly)


def demand_load(metered: Metered, periods: Periods, peak_at: datetime | None) -> Load:
    load = _load(
        "Export" if periods.charge.flow == "export" else "Demand", _unit(periods), metered, periods, metered.demand
    )
    if not peak_at or Month.of(peak_at.date()) != metered.month:
        return load
    width = load.values.shape[1]
    start = (peak_at.day - 1) * width + (peak_at.hour * 60 + peak_at.minute) * width // MINUTES_IN_DAY
    return replace(load, peak=divmod(start + int(load.window.ravel()[start:].argmax()), width))


def _unit(periods: Periods) -> str:
    return "kVA" if periods.charge.needs_reactive else "kW"


def _load(title: str, unit: str, metered: Metered, periods: Periods, power: Callable[[Periods], Ints]) -> Load:
    """Return a load in intervals fine enough to draw each edge. One that counts shows its period's figure."""
    minutes = int(np.gcd.reduce(periods.longest_interval))
    anytime = replace(periods, times=Times.of(ANYTIME, metered.month, metered.month_days))
    inside, outside = (
        np.repeat(power(one).ravel()[one.first_cell], one.step // minutes, axis=1) for one in (periods, anytime)
    )
    window = periods.times.at(minutes)
    values = np.where(window, inside, outside)
    return Load(title, metered.month, unit, periods.charge.minutes, values, metered.present, window)
