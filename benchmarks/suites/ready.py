"""`ready` beside `rate` on the same store: with a whole month's data, and with half of it."""

from pathlib import Path

from benchmarks import tables
from benchmarks.bench import Bench, files_in
from benchmarks.determinants import MONTH
from benchmarks.results import Results
from benchmarks.suites import network
from benchmarks.tables import Row
from netbill.ledger.drafts import latest_draft
from netbill.model.periods import day_date
from netbill.model.tables.billing import DRAFT_HOLDS
from netbill.readiness.assessment import assess
from netbill.storage.store import Store

SITES = 200_000
_DAYS_LOADED = 15
_SITES_IN_DAILY_FILE = 10_000
_MOST_HELD = 0.02  # the generator's faults hold under 1%
_STORES = {
    "whole month": "The whole month",
    "mid-month": f"Its first {_DAYS_LOADED} days, loaded daily",
    "whole network": "The whole month of `network`",
}


def measure(bench: Bench) -> None:
    sites = bench.scaled(SITES)
    with bench.scratch() as scratch:
        with bench.inbox(sites) as inbox:
            bench.netbill(scratch / "store", "load", inbox)
        _compare(bench, "whole month", scratch / "store", sites, MONTH.last)
    with bench.scratch() as scratch:
        with bench.inbox(sites, daily=True, sites_per_file=_SITES_IN_DAILY_FILE) as inbox:
            bench.netbill(scratch / "store", "load", *inbox.glob("*.csv"))
            for day in sorted(inbox.glob("nem12/*/*"))[:_DAYS_LOADED]:
                bench.netbill(scratch / "store", "load", day)
        _compare(bench, "mid-month", scratch / "store", sites, MONTH.first + _DAYS_LOADED - 1)
    sites = bench.scaled(network.SITES)
    with bench.scratch() as scratch:
        with bench.inbox(sites, minutes=30, gzip=True) as inbox:
            bench.netbill(scratch / "store", "load", inbox)
        _compare(bench, "whole network", scratch / "store", sites, MONTH.last)


def _compare(bench: Bench, name: str, store: Path, sites: int, loaded_to: int) -> None:
    """`ready` goes first, so that it gains nothing from what `rate` writes."""
    as_at = day_date(loaded_to + 2)
    _read_through(store)
    ready = bench.netbill(store, "ready", MONTH, "--as-at", as_at)
    _read_through(store)
    bench.record(f"rate, {name}", bench.netbill(store, "rate", MONTH), sites=sites)
    snapshot = Store(store).snapshot()
    found, draft = assess(snapshot, MONTH, as_at), latest_draft(snapshot, MONTH)
    ready.require(found.held.sites <= max(_MOST_HELD * sites, 5), f"it lists {found.held.sites:,} of {sites:,} sites")
    if draft and loaded_to == MONTH.last:
        listed, held = (
            set(zip(rows["nmi"].to_pylist(), rows["reason"].to_pylist(), strict=True))
            for rows in (found.gaps, draft.read(DRAFT_HOLDS))
        )
        ready.require(listed == held, f"it differs from `rate` in {len(listed ^ held):,} holds")
    bench.record(f"ready, {name}", ready, sites=sites, held=found.held.sites, rated=found.rated)


def _read_through(store: Path) -> None:
    """Put the tables in the page cache, so that neither command reads them from disk for the other."""
    for file in files_in(store / "data"):
        file.read_bytes()


def report(results: Results) -> list[str]:
    rows: list[Row] = []
    targets: list[Row] = []
    for name, title in _STORES.items():
        ready, rate = (results.get(f"{command}, {name}") for command in ("ready", "rate"))
        if ready and rate:
            counts = (f"{ready.facts[fact]:,}" for fact in ("sites", "rated", "held"))
            rows.append((title, *counts, *map(tables.seconds, (rate.seconds, ready.seconds)), tables.memory(ready)))
            targets.append(tables.at_most(f"Time of `ready` against `rate`, {name}", ready.seconds / rate.seconds, 0.5))
    columns = ("Loaded", "Sites", "Rated by `ready`", "Listed", "`rate` seconds", "`ready` seconds", "`ready` peak GiB")
    return [*tables.table(columns, rows), *tables.targets(targets)]
