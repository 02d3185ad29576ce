"""An explanation as one HTML file that needs no script and no network, with each month of load as a heat map."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netbill.explain.explanation import Explanation
from netbill.model.arrays import Bools
from netbill.model.money import quantity
from netbill.model.periods import MINUTES_IN_DAY, day_date
from netbill.rating.workings.notes import Load
from netbill.render.html import long_month, render

WIDTH, ROW = 720, 10
# One hue from light to dark, so that it reads in grey and to a colour-blind eye.
SHADES = ("#f1f6fb", "#dbe9f6", "#bfd8ed", "#97c3df", "#6aaed6", "#4292c6", "#2171b5", "#0b559f", "#08306b")
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def explanation_page(explanation: Explanation) -> str:
    layout = {"heat_map": heat_map, "shades": SHADES, "width": WIDTH, "row": ROW}
    return render("netbill.explain", "explain.html", explanation=explanation, **layout)


class PeakMark(NamedTuple):
    x: float
    y: float
    caption: str


@dataclass(frozen=True)
class HeatMap:
    title: str
    height: int
    fills: list[tuple[str, str]]  # colour and path
    outline: str  # of the window
    outside: str
    days: list[tuple[int, str, bool]]  # top, label, and whether it is a weekend
    highest: str
    peak: PeakMark | None


def heat_map(load: Load) -> HeatMap:
    days, intervals = load.values.shape
    minutes = MINUTES_IN_DAY // intervals
    highest = int(load.values.max())
    shade = np.clip(load.values * len(SHADES) // max(highest, 1), 0, len(SHADES) - 1)
    fills = [(colour, _area((shade == n) & load.present[:, None])) for n, colour in enumerate(SHADES)]
    dates = [day_date(load.month.first + day) for day in range(days)]
    peak = None
    if load.peak:
        day, interval = load.peak
        start = interval * minutes
        caption = f"{quantity(load.values[load.peak])} {load.unit} at {dates[day]} {start // 60:02}:{start % 60:02}"
        peak = PeakMark((interval + 0.5) * WIDTH / intervals, (day + 0.5) * ROW, caption)
    return HeatMap(
        title=f"{load.title} in {long_month(load.month)}, {load.minutes}-minute {load.unit}, market time",
        height=days * ROW,
        fills=[(colour, path) for colour, path in fills if path],
        outline=_outline(load.window),
        outside=_area(~load.window),
        days=[(n * ROW, f"{_WEEKDAYS[day.weekday()]} {day.day}", day.weekday() >= 5) for n, day in enumerate(dates)],
        highest=f"{quantity(highest)} {load.unit}",
        peak=peak,
    )


def _runs(cells: Bools) -> list[tuple[int, int, int]]:
    """Return the row, first column and end column of each run of true cells."""
    row, column = np.nonzero(np.diff(cells, axis=1, prepend=False, append=False))
    return list(zip(row[::2].tolist(), column[::2].tolist(), column[1::2].tolist(), strict=True))


def _area(cells: Bools) -> str:
    step = WIDTH / cells.shape[1]
    return "".join(f"M{a * step:g} {row * ROW}H{b * step:g}v{ROW}H{a * step:g}z" for row, a, b in _runs(cells))


def _outline(window: Bools) -> str:
    step = WIDTH / window.shape[1]
    across = _runs(np.diff(window, axis=0, prepend=False, append=False))
    down = _runs(np.diff(window, axis=1, prepend=False, append=False).T)
    horizontal = "".join(f"M{first * step:g} {row * ROW}H{end * step:g}" for row, first, end in across)
    return horizontal + "".join(f"M{column * step:g} {first * ROW}V{end * ROW}" for column, first, end in down)
