"""Draws a site's spells, data and reads along a run of months."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

import numpy as np

from netbill.casework.site.history import HistoryEvent, HistoryMonth, site_month
from netbill.casework.site.metering import ACTUAL, AWAITING, CONFLICTING, MISSING
from netbill.casework.site.record import RegisterRead, SiteRecord
from netbill.casework.site.wording import span
from netbill.model.money import quantity
from netbill.model.periods import Month, day_date, day_number
from netbill.render.heat_map import Overlay
from netbill.render.html import long_month
from netbill.render.plots import Axis, Plot, Stretch, stretch, stretches

_MOST_MONTHS = 15
_FEWEST_MONTHS = 6
_STYLES = {
    ACTUAL: "actual",
    "estimated": "estimated",
    "null": "missing",
    MISSING: "missing",
    AWAITING: "absent",
    CONFLICTING: "conflicting",
}


class Lane(NamedTuple):
    name: str
    bars: list[Stretch]
    style: str = ""


class SiteTimeline(NamedTuple):
    months: list[tuple[Stretch, HistoryMonth]]
    lanes: list[Lane]


class _Spell(NamedTuple):
    first: date
    last: date | None
    text: str
    style: str = ""


class _Scale:
    """Places days across some months, each of which has the same width."""

    def __init__(self, months: Sequence[Month]) -> None:
        self._months = months

    def bars(self, spells: Iterable[_Spell]) -> list[Stretch]:
        """Return a bar for each spell that can be seen."""
        start, stop = day_date(self._months[0].first), day_date(self._months[-1].last)
        found = []
        for first, last, text, style in spells:
            if first <= stop and (last or stop) >= start:
                ends = self._at(max(first, start), 0), self._at(min(last or stop, stop), 1)
                found.append(stretch(*ends, len(self._months), style, text, f"{text}, {span(first, last)}"))
        return found

    def _at(self, day: date, through: int) -> float:
        month = Month.of(day)
        return self._months.index(month) + (day.day - 1 + through) / month.days


def timeline(
    site: SiteRecord, every: Sequence[HistoryMonth], chosen: Month, events: Sequence[HistoryEvent]
) -> SiteTimeline:
    """Return the latest months, or those around the chosen one, with a lane for each thing that changes."""
    last = max(min(every[-1].month, chosen + (_MOST_MONTHS - 1)), chosen)
    first = max(min(every[0].month, chosen, last - (_FEWEST_MONTHS - 1)), last - (_MOST_MONTHS - 1))
    months = first.through(last)
    scale, payers, metering = _Scale(months), site.payers[::-1], site.metering
    retailers = (_Spell(one.first, one.last, one.retailer or "no retailer") for one in payers)
    statuses = (_Spell(one.first, one.last, one.status or "not known", one.status or "") for one in payers)
    lanes = [Lane("Retailer", scale.bars(_joined(retailers))), Lane("Status", scale.bars(_joined(statuses)))]
    for suffix in sorted({spell.suffix for spell in site.tariffs}):
        own = sorted((one for one in site.tariffs if one.suffix == suffix), key=lambda one: one.first)
        lanes.append(
            Lane(f"{suffix} tariff", scale.bars(_joined(_Spell(one.first, one.last, one.tariff) for one in own)))
        )
    days = [(run.suffix, run.first, run.last, run.quality) for run in metering.runs]
    days += [(read.suffix, read.first, _last_day(read), read.quality) for read in metering.reads]
    for suffix, rows in groupby(sorted(days), lambda row: row[0]):
        spells = (_Spell(start, end, quality, _style(quality)) for _, start, end, quality in rows)
        lanes.append(Lane(f"{suffix} data", scale.bars(spells), "coverage"))
    by_day = groupby(events, lambda event: event.day)
    marks = (_Spell(day, day, "; ".join(f"{one.kind}: {one.text}" for one in its)) for day, its in by_day)
    lanes.append(Lane("Events", scale.bars(marks), "events"))
    cells = [(stretch(n, n + 1, len(months)), site_month(site, month)) for n, month in enumerate(months)]
    return SiteTimeline(cells, [lane for lane in lanes if lane.bars])


def read_plots(
    site: SiteRecord, shown: Sequence[tuple[Stretch, HistoryMonth]], chosen: Month, *, only_if_read: bool
) -> list[Plot]:
    """Return for each register its reads over the timeline's months, as use per day.

    `only_if_read` leaves out the registers that have no read for any day of the chosen month.
    """
    months = [one.month for _, one in shown]
    start, days = months[0].first, months[-1].last + 1 - months[0].first
    cells = {
        month: stretch(month.first - start, month.last + 1 - start, days, text=long_month(month)[:3])
        for month in months
    }
    plots = []
    for suffix, its in groupby(sorted(site.metering.reads, key=lambda read: read.suffix), lambda read: read.suffix):
        reads = list(its)
        daily = np.zeros(days, dtype=np.int64)
        styles = np.full(days, "absent", dtype=object)
        picks = []
        for read in reads:
            first, end = (min(max(day_number(day) - start, 0), days) for day in (read.first, read.day))
            if first < end:
                daily[first:end], styles[first:end] = read.daily, _style(read.quality)
                tip = f"{quantity(read.quantity)} {read.unit} from {read.first}, read on {read.day}, {read.quality}"
                picks.append(stretch(first, end, days, "read", tip=tip))
        if picks and (not only_if_read or (styles[chosen.first - start : chosen.last + 1 - start] != "absent").any()):
            axis = Axis.up_to(int(daily.max()))
            paths = [Overlay(style, axis.steps(daily, styles == style)) for style in sorted({*styles} - {"absent"})]
            bands = [*stretches(styles == "absent", "absent")]
            ticks = [cell._replace(style="weekend" * (month == chosen)) for month, cell in cells.items()]
            title = f"Register {suffix}: {'export' if reads[0].export else 'use'} per day between reads"
            plots.append(Plot(title, reads[0].unit, axis, days, paths, bands, ticks, picks=picks))
    return plots


def plain_dates(text: str) -> str:
    """Return one of the command line's sentences with its dates and months as the console writes them."""
    return re.sub(r"\b(20\d\d-(?:0[1-9]|1[0-2]))(?:-([0-3]\d))?\b(?!-)", _plain_date, text)


def _plain_date(found: re.Match[str]) -> str:
    name, year = long_month(found[1]).split()
    return f"{int(found[2])} {name[:3]} {year}" if found[2] else f"{name} {year}"


def _last_day(read: RegisterRead) -> date:
    return max(read.day - timedelta(1), read.first)


def _style(quality: str) -> str:
    return _STYLES.get(quality, "substituted")


def _joined(spells: Iterable[_Spell]) -> Iterator[_Spell]:
    """Yield spells that are in order, joining those that touch and say the same."""
    found: list[_Spell] = []
    for spell in spells:
        if found and found[-1].text == spell.text and found[-1].last == spell.first - timedelta(1):
            spell = spell._replace(first=found.pop().first)
        found.append(spell)
    yield from found
