"""The geometry of a heat map: a month's days down, and their intervals across. `heat_map.html` draws it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import ClassVar, NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.money import quantity
from netbill.model.periods import Month, day_date

WIDTH, ROW = 720, 10
# One hue from light to dark, so that it reads in grey and to a colour-blind eye.
SHADES = ("#f1f6fb", "#dbe9f6", "#bfd8ed", "#97c3df", "#6aaed6", "#4292c6", "#2171b5", "#0b559f", "#08306b")
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class PeakMark(NamedTuple):
    x: float
    y: float
    caption: str

    @classmethod
    def at(cls, day: int, interval: int, intervals: int, caption: str) -> "PeakMark":
        """Return the mark in the middle of a cell, counting from 0."""
        return cls((interval + 0.5) * WIDTH / intervals, (day + 0.5) * ROW, caption)


class Overlay(NamedTuple):
    style: str
    path: str


@dataclass(frozen=True)
class HeatMap:
    width: ClassVar[int] = WIDTH
    row: ClassVar[int] = ROW
    shades: ClassVar[tuple[str, ...]] = SHADES

    title: str
    height: int
    fills: list[tuple[str, str]]  # colour and path
    overlays: Sequence[Overlay]
    days: list[tuple[int, str, bool]]  # top, label, and whether it is a weekend
    highest: str
    peaks: Sequence[PeakMark]

    @property
    def peak(self) -> PeakMark | None:
        return self.peaks[0] if self.peaks else None


def shaded(
    title: str,
    month: Month,
    values: Ints,
    present: Bools,
    unit: str,
    overlays: Sequence[Overlay],
    peaks: Sequence[PeakMark],
) -> HeatMap:
    """Return the map of days x intervals, in 0.0001 of the unit. A cell that is not present is left grey."""
    highest = int(values.max())
    shade = np.clip(values * len(SHADES) // max(highest, 1), 0, len(SHADES) - 1)
    fills = [(colour, area((shade == n) & present)) for n, colour in enumerate(SHADES)]
    dates = [day_date(month.first + day) for day in range(month.days)]
    return HeatMap(
        title=title,
        height=month.days * ROW,
        fills=[(colour, path) for colour, path in fills if path],
        overlays=[overlay for overlay in overlays if overlay.path],
        days=[(n * ROW, day_name(day), day.weekday() >= 5) for n, day in enumerate(dates)],
        highest=f"{quantity(highest)} {unit}",
        peaks=peaks,
    )


def day_name(day: date) -> str:
    return f"{_WEEKDAYS[day.weekday()]} {day.day}"


def runs(cells: Bools) -> list[tuple[int, int, int]]:
    """Return the row, first column and end column of each run of true cells."""
    row, column = np.nonzero(np.diff(cells, axis=1, prepend=False, append=False))
    return list(zip(row[::2].tolist(), column[::2].tolist(), column[1::2].tolist(), strict=True))


def area(cells: Bools) -> str:
    """Return the path that fills the true cells."""
    step = WIDTH / cells.shape[1]
    return "".join(f"M{a * step:g} {row * ROW}H{b * step:g}v{ROW}H{a * step:g}z" for row, a, b in runs(cells))


def outline(window: Bools) -> str:
    """Return the path around the true cells."""
    step = WIDTH / window.shape[1]
    across = runs(np.diff(window, axis=0, prepend=False, append=False))
    down = runs(np.diff(window, axis=1, prepend=False, append=False).T)
    horizontal = "".join(f"M{first * step:g} {row * ROW}H{end * step:g}" for row, first, end in across)
    return horizontal + "".join(f"M{column * step:g} {first * ROW}V{end * ROW}" for column, first, end in down)
