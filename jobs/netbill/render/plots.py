"""The geometry of a plot over time. It is measured in per cent, so that its text keeps its size at any width."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.money import quantity
from netbill.render.charts import round_step
from netbill.render.heat_map import Overlay, PeakMark, runs

DEPTH = 1000  # a path's units from the top of the plot to its axis


class Stretch(NamedTuple):
    """A part of the plot's width, in per cent."""

    left: float
    width: float
    style: str = ""
    text: str = ""
    tip: str = ""
    address: str = ""


class Axis(NamedTuple):
    top: int  # in 0.0001 of the unit
    step: int

    @classmethod
    def up_to(cls, highest: int) -> "Axis":
        step = round_step(max(highest, 500) / 5)
        return cls(max(math.ceil(highest / step), 1) * step, step)

    @property
    def levels(self) -> list[tuple[float, str]]:
        """Each rule's distance from the top, and its label."""
        return [(self.down(level), quantity(level)) for level in range(0, self.top + 1, self.step)]

    def down(self, value: int) -> float:
        """Return a value's distance from the top, in per cent."""
        return round(100 - 100 * max(value, 0) / self.top, 2)

    def steps(self, values: Ints, shown: Bools, *, filled: bool = True) -> str:
        """Return the path of values that are each one unit wide. It breaks wherever they are not shown."""
        y = (DEPTH - np.maximum(values, 0) * DEPTH // self.top).tolist()
        pieces = ((first, "h1V".join(map(str, y[first:end]))) for _, first, end in runs(shown[None]))
        return "".join(f"M{x} {DEPTH}V{tops}h1V{DEPTH}z" if filled else f"M{x} {tops}h1" for x, tops in pieces)


class Plot(NamedTuple):
    title: str
    unit: str
    axis: Axis
    cells: int  # a path's units across
    paths: Sequence[Overlay]
    bands: Sequence[Stretch]  # behind the paths
    ticks: Sequence[Stretch]  # labelled in their middle
    peaks: Sequence[PeakMark] = ()  # in per cent
    picks: Sequence[Stretch] = ()  # in front, with a tip or an address


def stretch(first: float, end: float, cells: int, style: str = "", text: str = "", tip: str = "") -> Stretch:
    """Return the stretch from one cell up to another, of so many across."""
    return Stretch(round(100 * first / cells, 3), round(100 * (end - first) / cells, 3), style, text, tip)


def stretches(cells: Bools, style: str) -> Iterator[Stretch]:
    """Yield a stretch for each run of true cells, taken row after row."""
    return (stretch(first, end, cells.size, style) for _, first, end in runs(cells.reshape(1, -1)))
