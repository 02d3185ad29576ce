"""Adds a month's intervals up into a charge's periods, and finds the demand in them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from math import isqrt
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.periods import Month, day_date
from netbill.quality.calculator.clocks import CELL, CELLS, longest_intervals, period_cells
from netbill.quality.calculator.segments import Segment
from netbill.quality.calculator.site import MeterDay, UnbillableError
from netbill.tariffs.model import Charge


class Power(NamedTuple):
    demand: int
    start: int | None = None
    reactive: int = 0  # energy, in that period


def laid_out(month: Month, days: Iterable[tuple[int, int, Ints]]) -> Ints:
    """Return the sum of some days, each given with its interval length. An interval is in the cell of its start."""
    cells, first = np.zeros((month.days, CELLS), dtype=np.int64), month.first
    for day, minutes, values in days:
        cells[day - first, :: minutes // CELL] += values
    return cells


def metered(segments: Sequence[Segment], letter: str, longest: Sequence[int]) -> Ints:
    """Return the cells of the segments' consumption (`E`), or of the channels that go with it, such as `Q`.

    `longest` is the coarsest data that will do on each day of the month.
    """
    bill = segments[0].bill
    held, first = bill.held_flag(bill.month), bill.month.first
    found: list[tuple[int, int, Ints]] = []
    for segment in segments:
        for day, channels in segment.channels.items():
            present = [one.suffix for one in channels if day in bill.meter.get(one.suffix, ())]
            for suffix in present if letter == "E" else {letter + suffix[1] for suffix in present}:
                data = bill.meter.get(suffix, {}).get(day)
                if not data or not is_sound(data, held, longest[day - first]):
                    raise UnbillableError(f"{suffix} has missing, poor or coarse data on {day_date(day)}")
                found.append((day, data.minutes, data.values))
    return laid_out(bill.month, found)


def is_sound(day: MeterDay, held: int, longest: int) -> bool:
    return not day.disputed and day.flag < held and day.minutes <= longest


def during(segment: Segment, cells: Bools) -> Bools:
    """Return those of a month's cells that are on the segment's days."""
    if segment.by_read:
        raise UnbillableError(f"tariff {segment.tariff.tariff.code} needs interval data")
    first = segment.bill.month.first
    days = slice(segment.first - first, segment.last - first + 1)
    own = np.zeros_like(cells)
    own[days] = cells[days]
    return own


class ClockPeriods:
    """Those of a charge's periods, on some days of a month, that have a cell which counts."""

    def __init__(self, charge: Charge, month: Month, days: Collection[int], counts: Bools) -> None:
        starts = period_cells(charge.window.clock, charge.minutes, month).copy()
        self.longest = longest_intervals(counts, starts)
        first = month.first
        for day in (day for day in days if day - 1 not in days):  # no period runs on from the day before
            starts[day - first, 0] = True
        starts[0, 0] = True
        self._hourly, self._counts, self._starts = 60 // charge.minutes, counts, np.flatnonzero(starts)
        cells = np.add.reduceat(counts.ravel().astype(np.int64), self._starts)
        self._counted = cells > 0
        self.minutes: list[int] = (cells[self._counted] * CELL).tolist()
        self.starts: list[int] = ((first * CELLS + self._starts[self._counted]) * CELL).tolist()

    def totals(self, cells: Ints) -> list[int]:
        """Return each period's energy in the cells that count."""
        totals: list[int] = np.add.reduceat((cells * self._counts).ravel(), self._starts)[self._counted].tolist()
        return totals

    def reactive(self, rule: str, cells: Mapping[str, Ints]) -> list[int]:
        """Return each period's reactive energy. Given a generator's `B`, there is none in a period with export."""
        energy = self.totals(cells["Q"])
        if rule != "Q":
            pairs = zip(energy, self.totals(cells["K"]), strict=True)
            energy = [abs(lagging - leading) if rule == "Q-K" else max(lagging, leading) for lagging, leading in pairs]
        if "B" in cells:
            energy = [0 if export else one for one, export in zip(energy, self.totals(cells["B"]), strict=True)]
        return energy

    def demand(self, square: int) -> int:
        """Return the kW or kVA, to three decimals, of a period's real energy squared plus its reactive squared."""
        return (isqrt(square * self._hourly**2) + 5) // 10 * 10

    def highest(self, real: list[int], reactive: list[int] | None, since: int = 0) -> Power | None:
        """Return the earliest of the highest demands, among the periods that start from `since`, or None."""
        reactive = reactive or [0] * len(real)
        periods = zip(self.starts, real, reactive, strict=True)
        squares = [kwh * kwh + kvarh * kvarh if start >= since else -1 for start, kwh, kvarh in periods]
        if (most := max(squares, default=-1)) < 0:
            return None
        top = self.demand(most)
        near = max(isqrt(most) - 20, 0) ** 2  # anything smaller is too far off to round to the same
        at = next(n for n, square in enumerate(squares) if square >= near and self.demand(square) == top)
        return Power(top, self.starts[at], reactive[at])


def reactive_letters(rule: str) -> str:
    return "Q" if rule == "Q" else "QK"
