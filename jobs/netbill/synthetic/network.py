"""Writes a synthetic network: standing data and meter data."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from netbill.model.errors import UsageError
from netbill.model.periods import Month
from netbill.model.progress import log
from netbill.specs.files import bundled_files
from netbill.specs.loader import load_book
from netbill.synthetic import standing
from netbill.synthetic.deliveries import Deliveries, write_file, write_meter_files
from netbill.synthetic.eras import Era, era_of, eras
from netbill.synthetic.events import events_csv, named_events
from netbill.synthetic.history import demand_history_csv
from netbill.synthetic.mix import mix_of
from netbill.synthetic.msats import FAILED_RETAILER, write_msats
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import MOST_SITES
from netbill.tariffs.model import Book

_FIVE_MINUTE = 10  # percent of interval meters, unless told otherwise
_MONTHLY_BATCH, _DAILY_BATCH = 10_000, 250  # sites in a file


@dataclass(frozen=True)
class Generated:
    standing_files: tuple[Path, ...]
    meter_files: tuple[Path, ...]
    unofficial_prices: bool  # billing it needs `--allow-unofficial-prices`

    @property
    def size(self) -> int:
        return sum(path.stat().st_size for path in (*self.standing_files, *self.meter_files))


def priced_months(network: str) -> list[Era]:
    """Return the runs of months that can be generated, earliest first."""
    return eras(_bundled_book(network))


def era_for(network: str, months: Sequence[Month]) -> Era:
    """Return the era that `generate` gives those months. Raises NetbillError if it has none."""
    return era_of(_bundled_book(network), months)


def generate(
    folder: str | os.PathLike[str],
    network: str,
    sites: int,
    months: Month | Sequence[Month],
    *,
    priced_in: Sequence[Month] | None = None,
    seed: int = 0,
    minutes: int | None = None,
    five_minute: float | None = None,
    accumulation: float | None = None,
    faults: bool = True,
    history: bool = True,
    gzip: bool = False,
    daily: bool = False,
    sites_per_file: int | None = None,
    ratchets_only: bool = False,
    msats: bool = False,
) -> Generated:
    """Write a network's files into a folder.

    A site's data depends on the seed, its number and the month, not on how many sites are asked for.
    Sites are on the tariffs that have prices throughout `priced_in`, which defaults to `months`.
    `five_minute` and `accumulation` are percentages. `history` adds what a new store needs from before the first
    month: earlier reads and demand history. `ratchets_only` leaves out the meter data of sites with no look-back.
    `msats` writes the same sites and assignments as MSATS's messages, not as CSV.
    """
    months = [months] if isinstance(months, Month) else sorted(set(months))
    _check(sites, months, minutes, sites_per_file, {"five-minute": five_minute, "accumulation": accumulation})
    book = _bundled_book(network)
    era = era_of(book, priced_in or months)
    five_minute = (0 if minutes else _FIVE_MINUTE) if five_minute is None else five_minute
    accumulation = era.mix.accumulation if accumulation is None else accumulation
    plan = Plan(book, era, seed, minutes or 30, five_minute, accumulation, faults)
    batch = sites_per_file or (_DAILY_BATCH if daily else _MONTHLY_BATCH)
    deliveries = Deliveries(plan, Path(folder), sites, batch, daily, gzip, ratchets_only)
    standing_files = _write_standing(deliveries, months[0] if history else None, msats)
    meter_files: list[Path] = []
    for month in plan.era.first.through(months[-1]) if history else months:
        deliveries.clear("NEM13", month)
        meter_files += write_meter_files(deliveries.nem13(month))
    for month in months:
        log.info("Generating %s", month)
        deliveries.clear("NEM12", month)
        meter_files += write_meter_files(deliveries.nem12(month))
    return Generated(standing_files, tuple(meter_files), plan.has_unofficial_prices(months[0].through(months[-1])))


def _bundled_book(network: str) -> Book:
    network = network.lower()
    mix_of(network)  # refuses a network that has none
    return load_book(network, bundled_files(network), {})


def _check(
    sites: int, months: list[Month], minutes: int | None, batch: int | None, shares: dict[str, float | None]
) -> None:
    if not 1 <= sites <= MOST_SITES:
        raise UsageError(f"the number of sites must be from 1 to {MOST_SITES:,}, not {sites:,}")
    if not months:
        raise UsageError("name at least one month")
    if minutes not in (None, 5, 15, 30):
        raise UsageError(f"an interval is 5, 15 or 30 minutes, not {minutes}")
    if batch is not None and batch < 1:
        raise UsageError(f"a file must hold at least one site, not {batch}")
    for name, share in shares.items():
        if share is not None and not 0 <= share <= 100:
            raise UsageError(f"the share of {name} meters is a percentage from 0 to 100, not {share:g}")


def _write_standing(deliveries: Deliveries, history_before: Month | None, msats: bool) -> tuple[Path, ...]:
    plan = deliveries.plan
    files = {}
    if not msats:
        files["sites.csv"] = standing.sites_csv(plan, deliveries.blocks())
        files["assignments.csv"] = standing.assignments_csv(plan, deliveries.blocks())
    elif names := [name for name in standing.value_names(plan) if name != "dlf"]:
        files["sites.csv"] = standing.site_values_csv(plan, deliveries.blocks(), names)
    files["retailers.csv"] = standing.retailers_csv(FAILED_RETAILER) if msats else standing.retailers_csv()
    if named_events(plan):
        files["events.csv"] = events_csv(plan)
    if history_before and any(sites.ratchet.any() for sites in deliveries.blocks()):
        name = f"demand-history-to-{history_before - 1}.csv"
        files[name] = demand_history_csv(plan, deliveries.blocks(), history_before)
    paths = {deliveries.folder / name: blocks for name, blocks in files.items()}
    # Those that exist come first, so that another network's folder is refused before anything is added to it.
    for path in sorted(paths, key=Path.exists, reverse=True):
        write_file(path, paths[path])
    return (*paths, *(write_msats(deliveries) if msats else ()))
