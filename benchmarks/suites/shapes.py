"""The same month as one huge file, and as small daily files, with and without `compact`."""

import os
import shutil
from pathlib import Path

from benchmarks import tables
from benchmarks.bench import Bench, files_in, size_of
from benchmarks.measure import Measured
from benchmarks.results import Results
from benchmarks.tables import Row

SITES = 150_000
SITES_IN_DAILY_FILE = 200
_RUNS = {
    "one file": "One file, loaded by the run",
    "daily run": "After the daily loads",
    "compacted run": "After the daily loads and `compact`",
}


def measure(bench: Bench) -> None:
    sites = bench.scaled(SITES)
    with bench.inbox(sites, sites_per_file=sites) as inbox, bench.scratch() as scratch:
        whole = bench.run(scratch / "store", inbox)
    bench.record("one file", whole, sites=sites)
    with bench.scratch() as scratch:
        loose, merged = scratch / "loose", scratch / "merged"
        with bench.inbox(sites, daily=True, sites_per_file=SITES_IN_DAILY_FILE) as inbox:
            bench.record("daily loads", _load_daily(bench, inbox, loose))
        # A store never changes a file that it has written, so links are as good as copies.
        shutil.copytree(loose, merged, copy_function=os.link, ignore=shutil.ignore_patterns("logs", "leases"))
        bench.record("compact", bench.netbill(merged, "compact"))
        for name, store in (("daily run", loose), ("compacted run", merged)):
            measured = bench.run(store)
            measured.require_bills_of(whole)
            bench.record(name, measured, sites=sites)


def _load_daily(bench: Bench, inbox: Path, store: Path) -> Measured:
    """A `load` for each day, the first with the standing data."""
    days = sorted(inbox.glob("nem12/*/*"))
    standing = list(inbox.glob("*.csv"))
    loads = {day.name: bench.netbill(store, "load", day, *(standing if day == days[0] else ())) for day in days}
    return Measured(
        seconds=sum(load.seconds for load in loads.values()),
        memory=max(load.memory for load in loads.values()),
        started_java=any(load.started_java for load in loads.values()),
        steps={day: load.seconds for day, load in loads.items()},
        facts={"files": len(files_in(inbox / "nem12")), "input_bytes": size_of(inbox)},
    )


def report(results: Results) -> list[str]:
    runs = ((title, results.get(name)) for name, title in _RUNS.items())
    steps: list[Row] = []
    if loads := results.get("daily loads"):
        *_, last = loads.steps.values()
        files = f"{loads.facts['files']:,} files and {tables.gigabytes(loads, 'input')} GB"
        title = f"{len(loads.steps)} daily loads of {files} in all; the last took {tables.seconds(last)} s"
        steps.append((title, tables.seconds(loads.seconds), tables.memory(loads)))
    if compact := results.get("compact"):
        steps.append(("`compact`", tables.seconds(compact.seconds), tables.memory(compact)))
    return [
        *tables.table(
            ("`netbill run`", *tables.RUN_COLUMNS, "Input GB"),
            ((title, *tables.run_cells(run), tables.gigabytes(run, "input")) for title, run in runs if run),
        ),
        *tables.table(("Before the run", "Seconds", "Peak GiB"), steps),
    ]
