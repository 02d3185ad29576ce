"""Draws a channel's month three ways: along the month, as a heat map, and one day or the average day."""

from collections.abc import Callable, Iterator
from datetime import date
from itertools import cycle
from typing import NamedTuple

import numpy as np

from netbill.casework.site.metering import CONFLICTING, MISSING
from netbill.casework.site.profile import ChannelLoad, flow_of
from netbill.casework.site.windows import ChargedTimes
from netbill.model.arrays import Bools
from netbill.model.money import quantity
from netbill.model.periods import Month, day_date
from netbill.model.text import count
from netbill.render.heat_map import HeatMap, Overlay, PeakMark, area, day_name, outline, shaded
from netbill.render.html import long_month
from netbill.render.plots import Axis, Plot, Stretch, stretch, stretches

_AVERAGES = {"weekdays": "Average weekday", "weekends": "Average weekend day"}


class LoadCharts(NamedTuple):
    month: Plot
    heat: HeatMap
    day: Plot
    chosen: str  # a key of `days`
    days: dict[str, str]  # the names of what the day's plot can show
    links: list[str]  # to each day
    windows: list[tuple[str, ChargedTimes]]  # with its style
    marks: dict[str, str]  # the key: names by style


class _Peak(NamedTuple):
    day: int
    cell: int
    caption: str


def load_charts(load: ChannelLoad, asked: str, address: Callable[[str], str]) -> LoadCharts:
    """Return the charts. Unless a day is asked for, the close look is at the billed peak's, or the average weekday."""
    dates = [day_date(day) for day in range(load.month.first, load.month.last + 1)]
    days = _AVERAGES | {str(day): day_name(day) for day in dates}
    drawing = _Drawing(load, dates)
    chosen = asked if asked in days else next((str(dates[peak.day]) for peak in drawing.peaks), "weekdays")
    links = [address(str(day)) for day in dates]
    picked = np.array([str(day) == chosen for day in dates])
    weekend = np.array([day.weekday() >= 5 for day in dates])
    close = drawing.day(days[chosen], picked if picked.any() else weekend == (chosen == "weekends"))
    marks = {style: name for style, name, cells in drawing.marks if cells.any()}
    return LoadCharts(
        drawing.month(links, picked), drawing.heat(picked), close, chosen, days, links, drawing.windows, marks
    )


class _Drawing:
    def __init__(self, load: ChannelLoad, dates: list[date]) -> None:
        self._load, self._dates = load, dates
        self._width = load.power.shape[1]
        self.windows = list(_styled(load.windows))
        self.peaks = list(self._peaks())
        # On a day that was sent, what is not present is a null.
        sent = load.present.any(axis=1) | load.days_that_are("null")
        missing = ~load.present & (load.days_that_are(MISSING) | sent)[:, None]
        conflicting = load.present & load.days_that_are(CONFLICTING)[:, None]
        self.marks = [
            ("substituted", "Substituted", load.substituted),
            ("estimated", "Estimated by the provider", load.estimated),
            ("conflicting", "Conflicting versions", conflicting),
            ("missing", "Missing", missing),
            ("absent", "No data", ~load.present & ~missing),
        ]

    def month(self, links: list[str], picked: Bools) -> Plot:
        load, days = self._load, len(self._dates)
        axis, power = Axis.up_to(int(load.power.max())), load.power.ravel()
        paths = [Overlay("actual", axis.steps(power, load.present.ravel()))]
        paths += [Overlay(style, axis.steps(power, (cells & load.present).ravel())) for style, _, cells in self.marks]
        ticks = [
            stretch(n, n + 1, days, "weekend" * (day.weekday() >= 5), str(day.day)) for n, day in enumerate(self._dates)
        ]
        picks = [
            stretch(n, n + 1, days, "chosen" * bool(picked[n]), tip=self._day_text(n))._replace(address=link)
            for n, link in enumerate(links)
        ]
        peaks = [
            PeakMark(100 * (day * self._width + cell + 0.5) / power.size, axis.down(load.power[day, cell]), caption)
            for day, cell, caption in self.peaks
        ]
        bands = [band for style, times in self.windows if not times.rest for band in stretches(times.cells, style)]
        bands += [band for style, _, cells in self.marks for band in stretches(cells & ~load.present, style)]
        title = f"{load.suffix} {flow_of(load.suffix)} in {long_month(load.month)}"
        return Plot(title, load.unit, axis, power.size, paths, bands, ticks, peaks, picks)

    def heat(self, picked: Bools) -> HeatMap:
        load = self._load
        overlays = [Overlay(style, area(cells)) for style, _, cells in self.marks]
        overlays += [Overlay(f"window {style}", outline(one.cells)) for style, one in self._outlined()]
        overlays.append(Overlay("chosen", area(picked[:, None])))
        peaks = [PeakMark.at(day, cell, self._width, caption) for day, cell, caption in self.peaks]
        return shaded(
            "Every interval, by day and market time", load.month, load.power, load.present, load.unit, overlays, peaks
        )

    def day(self, name: str, days: Bools) -> Plot:
        """Return the plot of one day, or of the mean and the highest of several, with the windows that most have."""
        load, width = self._load, self._width
        (mean, known), highest = load.mean(days), load.power[days].max(axis=0)
        axis = Axis.up_to(int(highest.max() or load.power.max()))
        paths = [Overlay("actual", axis.steps(mean, known))]
        bands = [
            band
            for style, times in self.windows
            for band in stretches((times.cells[days].sum(axis=0) * 2 > days.sum()) & (not times.rest), style)
        ]
        peaks = []
        if days.sum() == 1:
            row = int(days.argmax())
            title = self._day_text(row)
            paths += [Overlay(style, axis.steps(mean, cells[row] & known)) for style, _, cells in self.marks]
            bands += [band for style, _, cells in self.marks for band in stretches(cells[row] & ~known, style)]
            own = (peak for peak in self.peaks if peak.day == row)
            peaks = [PeakMark(100 * (cell + 0.5) / width, axis.down(mean[cell]), caption) for _, cell, caption in own]
        else:
            counted = count(int(load.present[days].any(axis=1).sum()), "day")
            title = f"{name}, over {counted}" + "; the line is their highest" * bool(known.any())
            paths.append(Overlay("highest", axis.steps(highest, known, filled=False)))
            bands += stretches(~known, "absent")
        ticks = [stretch(hour, hour, 24, text=f"{hour:02}:00") for hour in range(0, 25, 4)]
        picks = [self._interval(n, int(mean[n])) for n in np.flatnonzero(known).tolist()]
        return Plot(title, load.unit, axis, width, paths, bands, ticks, peaks, picks)

    def _outlined(self) -> list[tuple[str, ChargedTimes]]:
        """Return the windows in the order of drawing, so that a shared edge takes the dearer one's colour."""
        drawn = [(style, times) for style, times in reversed(self.windows) if not times.rest]
        return sorted(drawn, key=lambda pair: pair[1].demand)

    def _interval(self, cell: int, power: int) -> Stretch:
        hour, minute = divmod(cell * self._load.minutes, 60)
        return stretch(cell, cell + 1, self._width, tip=f"{hour:02}:{minute:02}: {quantity(power)} {self._load.unit}")

    def _day_text(self, row: int) -> str:
        load, day = self._load, self._dates[row]
        quality = next((run.quality for run in load.runs if run.first <= day <= run.last), "no data")
        if not load.present[row].any():
            return f"{day_name(day)}: {quality}"
        quality = "with null intervals" if quality == "null" else quality
        energy = f"{quantity(load.day_energy(row))} {load.energy_unit}"
        return f"{day_name(day)}: {energy}, highest {quantity(load.power[row].max())} {load.unit}, {quality}"

    def _peaks(self) -> Iterator[_Peak]:
        load = self._load
        for peak in load.peaks:
            if peak.at and Month.of(peak.at.date()) == load.month:
                day, first = peak.at.day - 1, (peak.at.hour * 60 + peak.at.minute) // load.minutes
                cell = first + int(load.power[day, first : first + max(peak.minutes // load.minutes, 1)].argmax())
                yield _Peak(day, cell, f"{peak.label}: {quantity(peak.measured)} {peak.unit} at {peak.at:%H:%M}")


def _styled(windows: tuple[ChargedTimes, ...]) -> Iterator[tuple[str, ChargedTimes]]:
    """Yield each window with its colour: warm if it is dearer than the rest of the day, and green if cheaper."""
    usual = {times.tariff: times.rate or 0 for times in windows if times.rest}
    dear, cheap, demand = (
        cycle(("dear", "dear-2", "dear-3")),
        cycle(("cheap", "cheap-2")),
        cycle(("demand", "demand-2")),
    )
    for times in windows:
        colours = demand if times.demand else cheap if (times.rate or 0) < usual.get(times.tariff, 0) else dear
        yield "rest" if times.rest else next(colours), times
