"""One channel's intervals over a month, with their quality, their gaps, the tariff's windows and the billed peaks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from netbill.casework.site.metering import metering_of, runs_between, with_gaps
from netbill.casework.site.record import DayRun, SiteRecord
from netbill.casework.site.search import MeterSearch
from netbill.casework.site.windows import ChargedTimes, charged_times, measures, metered_spells, spells_on
from netbill.ledger.drafts import open_drafts
from netbill.ledger.reading import live_lines
from netbill.model.arrays import Bools, Ints, Row
from netbill.model.periods import MINUTES_IN_DAY, Month, day_date, day_number
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_LINES
from netbill.model.tables.meter import INTERVAL_DAYS, QUALITY_RANK
from netbill.network.stores import book_of
from netbill.rating.exchanges import days_in_force
from netbill.rating.workings.sources import quality_runs
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

_FLOWS = {"E": "consumption", "B": "export", "Q": "reactive import", "K": "reactive export"}


class BilledPeak(NamedTuple):
    """The demand behind a line. It is over the charge's own period, and may add several channels."""

    label: str
    line: int | None  # none in a draft
    measured: int
    unit: str
    minutes: int
    at: datetime | None  # none for a figure from demand history; a look-back's may lie in an earlier month


@dataclass(frozen=True)
class ChannelLoad:
    """Matrices are the month's days x its shortest intervals. A longer interval fills several cells."""

    suffix: str
    month: Month
    energy_unit: str
    lengths: tuple[int, ...]  # of the intervals as metered, shortest first
    energy: int  # of the month, in 0.0001
    power: Ints  # the mean over each interval, in 0.0001 of `unit`
    present: Bools  # false on a day with no data, and where the provider sent a null
    substituted: Bools
    estimated: Bools
    runs: tuple[DayRun, ...]  # every day that has data or should have, in order
    windows: tuple[ChargedTimes, ...]
    peaks: tuple[BilledPeak, ...]

    @property
    def unit(self) -> str:
        return self.energy_unit.removesuffix("h")

    @property
    def minutes(self) -> int:
        return MINUTES_IN_DAY // int(self.power.shape[1])

    def days_that_are(self, quality: str) -> Bools:
        found = np.zeros(self.month.days, dtype=np.bool_)
        for run in self.runs:
            found[run.first.day - 1 : run.last.day] = run.quality == quality
        return found

    def day_energy(self, row: int) -> int:
        return int(self.power[row].sum()) * self.minutes // 60

    def mean(self, days: Bools) -> tuple[Ints, Bools]:
        """Return the mean power at each time of day over those of these days that have it, and where any has."""
        counted = self.present[days].sum(axis=0)
        return self.power[days].sum(axis=0) // np.maximum(counted, 1), counted > 0


class MonthLoad(NamedTuple):
    channels: dict[str, ChannelLoad]  # by suffix, consumption first: those that have data, or should have
    unmetered: bool  # it has tariffs that month, and none needs meter data


def flow_of(suffix: str) -> str:
    """Return in words what an interval channel records."""
    return _FLOWS.get(suffix[0], "other")


def month_load(snapshot: Snapshot, site: SiteRecord, month: Month) -> MonthLoad:
    """Return the site's interval data in force now, whether or not the month has been billed."""
    scope = Scope.of_nmis([site.nmi])
    search = MeterSearch(snapshot, scope, keep_footers=True)
    files = search.interval_files([month], None)
    versions = read_parts(snapshot.folder, INTERVAL_DAYS, files.parts, scope)
    days = days_in_force(versions).taken().to_pylist() if versions.num_rows else []
    first, last = day_date(month.first), day_date(month.last)
    assigned = [spell for spell in site.tariffs if spell.overlaps(first, last)]
    metered = metered_spells(snapshot, assigned)
    metering = site.metering
    if metering.searched_from and month < metering.searched_from:
        metering = with_gaps(
            metering_of(snapshot, scope, files, search.read_files()), site.payers, metered, first, last
        )
    runs = runs_between(metering, first, last)
    suffixes = sorted({run.suffix for run in runs}, key=lambda suffix: (f"EBQK{suffix[0]}".index(suffix[0]), suffix))
    lines = _demand_lines(snapshot, scope, month) if suffixes else []
    channels = {
        suffix: replace(
            _intervals(suffix, month, [day for day in days if day["suffix"] == suffix]),
            runs=tuple(run for run in runs if run.suffix == suffix),
            windows=tuple(charged_times(snapshot, site, suffix, month)),
            peaks=tuple(_peaks(snapshot, site, suffix, lines)),
        )
        for suffix in suffixes
    }
    return MonthLoad(channels, bool(assigned) and not metered)


def _intervals(suffix: str, month: Month, days: list[Row]) -> ChannelLoad:
    lengths = tuple(sorted({day["minutes"] for day in days}))
    finest = lengths[0] if lengths else 30
    power = np.zeros((month.days, MINUTES_IN_DAY // finest), dtype=np.int64)
    rank = np.full_like(power, QUALITY_RANK["N"])
    for day in days:
        row, cells = day_number(day["date"]) - month.first, day["minutes"] // finest
        power[row] = np.repeat(day["values"], cells) * (60 // day["minutes"])
        for start, end, flag, _ in quality_runs(day):
            rank[row, (start - 1) * cells : end * cells] = QUALITY_RANK[flag]
    present = rank < QUALITY_RANK["N"]
    return ChannelLoad(
        suffix=suffix,
        month=month,
        energy_unit=days[0]["unit"] if days else "kVArh" if suffix[0] in "QK" else "kWh",
        lengths=lengths,
        energy=sum(day["total"] for day in days),
        power=power * present,
        present=present,
        substituted=rank == QUALITY_RANK["S"],
        estimated=rank == QUALITY_RANK["E"],
        runs=(),
        windows=(),
        peaks=(),
    )


def _demand_lines(snapshot: Snapshot, scope: Scope, month: Month) -> list[Row]:
    """Return the lines that name a peak: those that stand, or if it has no bill yet those of a draft."""
    lines = live_lines(snapshot, scope, month)
    if not lines.num_rows and (draft := open_drafts(snapshot).get(month)):
        lines = draft.read(DRAFT_LINES, scope, month)
    return [line for line in lines.to_pylist() if line["peak_at"] or line["peak_month"]]


def _peaks(snapshot: Snapshot, site: SiteRecord, suffix: str, lines: list[Row]) -> Iterator[BilledPeak]:
    tariffs, spells = book_of(snapshot).tariffs, spells_on(site, suffix)
    for line in lines:
        version = tariffs[line["tariff"]].on(day_number(line["from"])) if line["tariff"] in tariffs else None
        charge = next((one for one in version.charges if one.name == line["charge"]), None) if version else None
        # After a change of tariff that is not yet rebilled, the line's tariff is on no channel.
        elsewhere = line["tariff"] in {one.tariff for one in site.tariffs} - {one.tariff for one in spells}
        if charge and measures(charge, suffix) and not elsewhere:
            unit = "kVAr" if charge.kind == "excess_kvar" else charge.measure
            yield BilledPeak(charge.label, line.get("line"), line["measured"], unit, charge.minutes, line["peak_at"])
