"""A month of a whole network."""

import os
from collections.abc import Iterator
from pathlib import Path

from benchmarks import tables
from benchmarks.bench import Bench
from benchmarks.determinants import MONTH, value_count
from benchmarks.measure import Measured
from benchmarks.results import Results
from benchmarks.tables import Row
from netbill.ledger.reading import standing_holds
from netbill.model.arrays import listed
from netbill.model.tables.billing import LINES
from netbill.storage.parts import read_part
from netbill.storage.store import Store

SITES = 1_500_000
_FEWEST_BILLED = 0.95  # the generator's faults and churn leave out under 2%
_ESTIMATES = ((200_000, 30), (200_000, 5), (SITES, 30), (SITES, 5), (10_000_000, 30), (10_000_000, 5))
_ESTIMATE_COLUMNS = ("Estimate for", "Billion values", "Core-minutes", "Cores for an hour's run", "Store GB a month")
_UNKNOWN_NMI = "ZZZZZZZZZZ"
_COMMANDS = {
    "network site": "`site`: the median of three billed NMIs, a held one and an unknown one",
    "network site, slowest": "`site`: the slowest of them",
    "network holds": "`export holds`",
}
_SIZES = {
    "input": "Gzipped input",
    "store": "Store",
    "received": "Of which received files",
    "data": "Tables",
    "outbox": "Retailers' files",
}


def measure(bench: Bench) -> None:
    sites = bench.scaled(SITES)
    with bench.inbox(sites, minutes=30, gzip=True) as inbox, bench.scratch() as scratch:
        measured = bench.run(scratch / "store", inbox)
        values = value_count(scratch / "store")
        _between_runs(bench, scratch / "store", sites)
    billed = measured.facts["sites_billed"]
    measured.require(billed >= _FEWEST_BILLED * sites, f"only {billed:,} of {sites:,} sites were billed")
    bench.record("network", measured, sites=sites, values=values, cores=os.cpu_count() or 1)


def _between_runs(bench: Bench, store: Path, sites: int) -> None:
    """Times the commands that an analyst waits for, on the store as the run left it: not yet compacted."""
    snapshot = Store(store).snapshot()
    billed = listed(read_part(snapshot.folder, snapshot.parts(LINES)[0], columns=["nmi"])["nmi"].unique()[:3])
    held = listed(standing_holds(snapshot, MONTH)["nmi"][:1])
    calls = [bench.python("netbill", "site", nmi, "--store", store) for nmi in (*billed, *held, _UNKNOWN_NMI)]
    calls.sort(key=lambda call: call.seconds)
    bench.record("network site", calls[len(calls) // 2], sites=sites)
    bench.record("network site, slowest", calls[-1], sites=sites)
    bench.record("network holds", bench.netbill(store, "export", "holds"), sites=sites)


def report(results: Results) -> list[str]:
    if not (run := results.get("network")):
        return []
    counts = (f"{run.facts['sites_billed']:,}", f"{run.facts['lines']:,}")
    sizes = (f"{tables.gigabytes(run, name)} GB" for name in _SIZES)
    commands = [(title, one) for name, title in _COMMANDS.items() if (one := results.get(name))]
    return [
        *tables.table(tables.RUN_COLUMNS, [tables.run_cells(run)]),
        *tables.table(("Sites billed", "Lines", *_SIZES.values()), [(*counts, *sizes)]),
        *tables.table(
            ("Then", "Seconds", "Peak GiB"),
            ((title, tables.seconds(one.seconds), tables.memory(one)) for title, one in commands),
        ),
        *tables.targets(_targets(results, run)),
        f"Load, rate and check took {1e9 * _core_seconds(run)[0] / run.facts['values']:,.0f} core-nanoseconds a value; "
        f"the rest, {1e6 * _core_seconds(run)[1] / run.facts['sites']:,.0f} core-microseconds a site.",
        *tables.table(_ESTIMATE_COLUMNS, _estimates(run)),
    ]


def _targets(results: Results, run: Measured) -> Iterator[Row]:
    what = f"{tables.sites(run)} sites"
    yield tables.at_most(f"Time, {what}", run.seconds / 60, 10, "minutes")
    yield tables.memory_target(what, run)
    if site := results.get("network site"):
        yield tables.at_most(f"Time of `site`, {what}", site.seconds, 2, "seconds")


def _core_seconds(run: Measured) -> tuple[float, float]:
    """Of the steps that read interval values, and of the rest."""
    by_value = sum(run.steps[step] for step in ("load", "rate", "check"))
    return by_value * run.facts["cores"], (run.seconds - by_value) * run.facts["cores"]


def _estimates(run: Measured) -> Iterator[Row]:
    by_value, by_site = _core_seconds(run)
    meter_bytes = run.facts["received_bytes"] + run.facts["data_bytes"]
    for sites, minutes in _ESTIMATES:
        more_sites = sites / run.facts["sites"]
        more_values = more_sites * 30 / minutes
        core_minutes = (by_value * more_values + by_site * more_sites) / 60
        stored = meter_bytes * more_values + (run.facts["store_bytes"] - meter_bytes) * more_sites
        figures = (core_minutes, -(-core_minutes // 60), stored / 1e9)
        values = f"{run.facts['values'] * more_values / 1e9:,.1f}"
        yield f"{sites:,} sites at {minutes} minutes", values, *(f"{figure:,.0f}" for figure in figures)
