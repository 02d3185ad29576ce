"""How each kind of charge came by its quantity."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

import numpy as np

from netbill.explain.explanation import Line, Load, Note
from netbill.explain.replay import Metered, Replay, Segment, is_apparent
from netbill.explain.sources import interval_sources, interval_text, place
from netbill.model.arrays import Bools, Ints
from netbill.model.money import QUANTITY, QUANTITY_PLACES, mul_div, scaled
from netbill.model.periods import MINUTES_IN_DAY, Month, day_date, day_number
from netbill.model.text import count
from netbill.rating.batch import FACTOR_PLACES
from netbill.rating.charges import MEASURES
from netbill.rating.charges.demand import demand_periods, in_season
from netbill.rating.charges.excess_kvar import permissible_kvar
from netbill.rating.clock_periods import Periods
from netbill.rating.events import event_times
from netbill.rating.times import Times
from netbill.render.html import quantity
from netbill.tariffs.model import Charge, Kind, Price
from netbill.tariffs.windows import ANYTIME, FINEST


@dataclass(frozen=True)
class Case:
    """An issued line, and what rating had before it."""

    line: Line
    charge: Charge
    price: Price
    segment: Segment
    replay: Replay

    @property
    def metered(self) -> Metered:
        return self.segment.demand_days if self.charge.kind in ("demand", "excess_kvar") else self.segment.metered

    @property
    def quantity(self) -> int:
        """Before any loss factor."""
        return int(MEASURES[self.charge.kind](self.segment.batch, self.charge).quantity[self.segment.at])

    @cached_property
    def periods(self) -> Periods:
        """The month's periods, and the times in them that the charge counted."""
        month, charge, day = self.replay.month, self.charge, self.metered.month_days
        times = Times.of(charge.window, month, day)
        if charge.site_window:
            own = demand_periods(self.segment.batch.for_demand()[0], charge)
            pattern = np.zeros_like(day)
            pattern[own.day - month.first] = own.times.pattern
            times = Times(own.times.patterns, pattern)
        if charge.event:
            times = event_times(self.metered.standing, charge.event, month, np.zeros_like(day), day) or times
        return self.metered.periods(charge, times)


def _working(text: str) -> Note:
    return Note("working", text)


def _fixed(case: Case) -> Iterator[Note]:
    line, charge = case.line, case.charge
    yield _working(f"{count(line['days'], 'day')}, {line['from']} to {line['to']}")
    if charge.count and case.segment.site.get(charge.count):
        yield _working(f"the site's {charge.count} is {quantity(case.quantity)}")
    elif charge.count:
        yield _working(f"the site gives no {charge.count}, so the count is {quantity(case.quantity)}")
    if charge.band:
        energy, year = int(case.segment.batch.energy[case.segment.at]), case.price.year_days
        yearly = quantity(int(mul_div(energy, year, over=line["days"])[0]))
        yield _working(
            f"{quantity(energy)} kWh x {year}/{line['days']} days = {yearly} kWh a year, which sets the band"
        )


def _energy(case: Case) -> Iterator[Note]:
    used, total = quantity(case.line["measured"]), quantity(int(case.segment.batch.energy[case.segment.at]))
    if case.charge.window.is_anytime:
        yield _working(f"{used} kWh used in {count(case.line['days'], 'day')}")
    else:
        yield _working(f"{used} kWh fell in the window, of {total} kWh used in {count(case.line['days'], 'day')}")


def _net_energy(case: Case) -> Iterator[Note]:
    used, net = case.line["measured"], case.quantity
    yield _working(f"{quantity(used)} kWh used - {quantity(used - net)} kWh exported = {quantity(net)} kWh")


def _block(case: Case) -> Iterator[Note]:
    charge, days, energy = case.charge, case.line["days"], case.line["measured"]
    yield from _energy(case)
    if charge.daily_decimals is not None:
        step = 10 ** (QUANTITY_PLACES - charge.daily_decimals)
        daily = int(mul_div(energy, over=days * step)[0]) * step
        rounded = f"{quantity(daily)} kWh a day, to {count(charge.daily_decimals, 'decimal')}"
        yield _working(f"{quantity(energy)} / {days} = {rounded}; x {days} = {quantity(daily * days)} kWh")
    lowest, highest = charge.block or (0, None)
    edges = [
        f"{edge} x {days} = {quantity(scaled(edge, QUANTITY_PLACES) * days)} kWh" for edge in (lowest, highest or 0)
    ]
    bounds = " and ".join([f"above {edges[0]}"] * bool(lowest) + [f"up to {edges[1]}"] * bool(highest))
    yield _working(f"the block is the part {bounds or 'from zero'}: {quantity(case.quantity)} kWh")


def _demand(case: Case) -> Iterator[Note]:
    line, charge, unit = case.line, case.charge, case.line["unit"]
    if charge.top_days:
        yield from _top_days(case, charge.top_days)
    elif line["peak_at"]:
        yield from peak_notes(case.metered, case.periods, line["peak_at"])
    else:
        yield _working(f"the window was never open in this period, so 0 {unit} was measured")
    left, steps = line["measured"], []
    if charge.threshold:
        left -= scaled(charge.threshold, QUANTITY_PLACES)
        steps.append(f"the threshold of {charge.threshold}")
    if charge.less:
        other = next(one for one in case.segment.batch.tariff.charges if one.name == charge.less)
        found = MEASURES[other.kind](case.segment.batch, other)
        left -= (subtracted := int(found.measured[case.segment.at]))
        steps.append(f"the {quantity(subtracted)} that {other.name} measured")
    if steps:
        yield _working(f"{quantity(line['measured'])} {unit} less {' and '.join(steps)} = {quantity(left)} {unit}")
    yield from floor_notes(case, left)


def floor_notes(case: Case, measured: int) -> Iterator[Note]:
    billed, charge, unit = case.line["quantity"], case.charge, case.line["unit"]
    if (charge.floor or charge.floor_value) and not in_season(charge, case.replay.month):
        yield _working("the window is out of season, so no minimum applies")
    if billed != measured:
        floor = (
            "the tariff's minimum"
            if billed == scaled(charge.floor, QUANTITY_PLACES)
            else f"the site's {charge.floor_value}"
        )
        because = (
            f"is below {floor} of {quantity(billed)} {unit}, which is billed" if billed else "leaves nothing to bill"
        )
        yield _working(f"{quantity(measured)} {unit} {because}")


def _top_days(case: Case, top: int) -> Iterator[Note]:
    charge, periods = case.charge, case.periods
    real = case.metered.energy("E", periods) * (60 // charge.minutes)
    demand = case.metered.demand(periods) if is_apparent(charge) else real
    intervals, minutes = periods.counted.sum(axis=1), periods.minutes_by_row
    means = mul_div((demand * periods.counted).sum(axis=1), charge.minutes, over=np.maximum(minutes, 1))
    days = [int(day) for day in np.argsort(-means, kind="stable") if intervals[day]][:top]
    for day in days:
        mean = f"a mean of {quantity(means[day])} {charge.measure} over {count(intervals[day], 'interval')}"
        yield Note("peak", f"{day_date(case.replay.month.first + day)}: {mean} in the window")
    yield _working(
        f"the mean of the {count(len(days), 'highest day')} is {quantity(case.line['measured'])} {charge.measure}"
    )


def peak_notes(metered: Metered, periods: Periods, start: datetime) -> Iterator[Note]:
    charge = periods.charge
    cell, hourly = (start.day - 1, (start.hour * 60 + start.minute) // periods.step), 60 // charge.minutes
    real, demand = int(metered.energy("E", periods)[cell]), quantity(metered.demand(periods)[cell])
    unit = "kVA" if is_apparent(charge) else "kW"
    cells = periods.first_cell == periods.first_cell[cell]
    when = interval_text(start, int(cells.sum()) * periods.step, charge.window.clock)
    yield Note("peak", f"{demand} {unit} at {when}")
    runs = _counted_runs(periods, cells)
    if (counted := sum(minutes for _, _, minutes in runs)) < charge.minutes:
        yield Note("peak", f"only {counted} of the period's {charge.minutes} minutes count towards this line")
    steps = f"{quantity(real)} kWh x {hourly} = {quantity(real * hourly)} kW"
    if is_apparent(charge):
        reactive = int(metered.reactive(periods)[cell])
        root = f"sqrt({quantity(real * hourly)}^2 + {quantity(reactive * hourly)}^2) = {demand} kVA"
        steps += f"; {quantity(reactive)} kVArh x {hourly} = {quantity(reactive * hourly)} kVAr; {root}"
        if metered.generates(charge)[cell[0]] and metered.energy("B", periods)[cell]:
            steps += "; kVAr counts as zero while a generator exports"
    yield Note("peak", steps)
    for day, minute, minutes in runs:
        yield from interval_sources(metered.on(day).rows(metered.letters(charge)), minute, minutes)


def _counted_runs(periods: Periods, cells: Bools) -> list[tuple[int, int, int]]:
    """The day, first minute and length of each stretch that counts in these cells."""
    inside = np.repeat(cells, periods.step // FINEST, axis=1) & periods.times.at(FINEST)
    row, edge = np.nonzero(np.diff(inside, axis=1, prepend=False, append=False))
    first, end = edge[::2] * FINEST, edge[1::2] * FINEST
    return list(zip(periods.day[row[::2]].tolist(), first.tolist(), (end - first).tolist(), strict=True))


def _excess_kvar(case: Case) -> Iterator[Note]:
    line, charge = case.line, case.charge
    if line["peak_at"]:
        yield from peak_notes(case.metered, case.periods, line["peak_at"])
    authorised, factor = (case.segment.site[name] for name in (charge.authorised_value, charge.power_factor_value))
    permissible = permissible_kvar(scaled(authorised, QUANTITY_PLACES), scaled(factor, FACTOR_PLACES))
    yield _working(f"permissible: {authorised} kVA x sqrt(1 - {factor}^2) = {permissible:,} kVAr, to a whole number")
    actual, excess = line["measured"] // QUANTITY, quantity(line["quantity"])
    yield _working(
        f"actual at the peak: {actual:,} kVAr, to a whole number; the excess over {permissible:,} is {excess} kVAr"
    )


def _export(case: Case) -> Iterator[Note]:
    line, charge = case.line, case.charge
    yield _working(f"{quantity(line['measured'])} kWh exported in the window")
    if charge.threshold:
        export = case.metered.energy("B", case.periods) * case.periods.counted
        above = count(int((export > scaled(charge.threshold, QUANTITY_PLACES)).sum()), "period")
        free = f"the first {charge.threshold} kWh of each {charge.minutes} minutes is free"
        yield _working(f"{free}; {above} went above it, by {quantity(line['quantity'])} kWh in all")


def _event(case: Case) -> Iterator[Note]:
    line = case.line
    for event in case.replay.events(case.charge.event or "", day_number(line["from"]), day_number(line["to"])):
        yield _working(
            f"{event['event']} {event['start']:%Y-%m-%d %H:%M} to {event['end']:%Y-%m-%d %H:%M}: {place(event)}"
        )
    apparent = f", or {quantity(line['quantity'])} kVAh with its reactive energy" if is_apparent(case.charge) else ""
    yield _working(f"{quantity(line['measured'])} kWh exported during events{apparent}")


def loss_factor_notes(case: Case) -> Iterator[Note]:
    # By name and not by rate, since the TUOS may equal the rest of the price.
    only_tuos = case.line["charge"] != case.charge.name or sum(map(bool, case.price.parts)) == 1
    if case.charge.loss_factor and case.price.tuos and only_tuos:
        own = case.segment.site.get("dlf")
        factor = f"{own} (the site's dlf)" if own else f"{case.price.loss_factor} (the price list's default)"
        grossed_up = f"{quantity(case.line['quantity'])} kWh, to three decimals"
        yield _working(f"{quantity(case.quantity)} kWh x the loss factor of {factor} = {grossed_up}")


def load_of(case: Case) -> Load:
    charge, metered, periods = case.charge, case.metered, case.periods
    if charge.kind in ("demand", "excess_kvar"):
        return demand_load(metered, periods, case.line["peak_at"])
    exports = charge.kind in ("export", "event")
    if not exports:  # as metered, but no finer than quarter-hours unless the window is
        finest = FINEST if (periods.times.grain % 15).any() else 15
        minutes = max(finest, int(metered.days.minutes[metered.index].max()))
        periods = replace(periods, charge=replace(charge, minutes=minutes, window=ANYTIME))

    def power(periods: Periods) -> Ints:
        return metered.energy("B" if exports else "E", periods) * (60 // periods.charge.minutes)

    return _load("Export" if exports else "Load", "kW", metered, periods, power)


def demand_load(metered: Metered, periods: Periods, peak_at: datetime | None) -> Load:
    load = _load("Demand", "kVA" if is_apparent(periods.charge) else "kW", metered, periods, metered.demand)
    if not peak_at or Month.of(peak_at.date()) != metered.month:
        return load
    width = load.values.shape[1]
    start = (peak_at.day - 1) * width + (peak_at.hour * 60 + peak_at.minute) * width // MINUTES_IN_DAY
    return replace(load, peak=divmod(start + int(load.window.ravel()[start:].argmax()), width))


def _load(title: str, unit: str, metered: Metered, periods: Periods, power: Callable[[Periods], Ints]) -> Load:
    """Intervals are fine enough to draw each edge. One that counts shows what was measured in its period."""
    minutes = int(np.gcd.reduce(periods.longest_interval))
    anytime = replace(periods, times=Times.of(ANYTIME, metered.month, metered.month_days))
    inside, outside = (
        np.repeat(power(one).ravel()[one.first_cell], one.step // minutes, axis=1) for one in (periods, anytime)
    )
    window = periods.times.at(minutes)
    values = np.where(window, inside, outside)
    return Load(title, metered.month, unit, periods.charge.minutes, values, metered.present, window)


# A ratchet's working spans months: see explain_ratchet.
WORKINGS: dict[Kind, Callable[[Case], Iterator[Note]]] = {
    "fixed": _fixed,
    "energy": _energy,
    "net_energy": _net_energy,
    "block": _block,
    "demand": _demand,
    "excess_kvar": _excess_kvar,
    "export": _export,
    "event": _event,
}
