"""A store billed month by month for 13 months: what the last month costs, and what a correction does."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice, pairwise
from pathlib import Path

from benchmarks import tables
from benchmarks.bench import Bench, files_in, write_network
from benchmarks.determinants import MONTH, line_count
from benchmarks.measure import Measured
from benchmarks.results import Results
from benchmarks.tables import Row
from netbill.model.periods import day_date

SITES = 50_000
MONTHS = (MONTH - 12).through(MONTH)
CORRECTED = 10  # the generator puts the tenth site on a ratchet, so its later months change too
_ENDS = (("First month", MONTHS[0]), ("Thirteenth month", MONTHS[-1]))
_STEPS = {
    "idle backfill": "`backfill` with nothing to do",
    "correction load": f"`load` of a revised day for {CORRECTED} sites",
    "correction backfill": "`backfill` after it",
    "full backfill": "`backfill --all`",
}


def measure(bench: Bench) -> None:
    sites = bench.scaled(SITES)
    with bench.scratch() as scratch:
        store, revision = scratch / "store", scratch / "revision.csv"
        for month in MONTHS:
            with bench.scratch() as inbox:
                write_network(inbox, sites, [month], priced_in=MONTHS, minutes=30, history=month == MONTHS[0])
                if month == MONTHS[0]:
                    # Untimed, or the first month would have work that the last has not.
                    bench.netbill(store, "load", *inbox.glob("*.csv"))
                    revision.write_text("".join(_revision(min(files_in(inbox / "nem12")))))
                bench.record(f"history {month}", bench.run(store, inbox / "nem12", month=month), sites=sites)

        def step(name: str, *arguments: object, issues: bool = False) -> None:
            before, measured = line_count(store), bench.netbill(store, *arguments)
            lines = line_count(store) - before
            measured.require(bool(lines) == issues, f"it issued {lines:,} lines")
            bench.record(name, measured, lines=lines)

        step("idle backfill", "backfill")
        step("correction load", "load", revision)
        step("correction backfill", "backfill", issues=True)
        step("full backfill", "backfill", "--all")  # a line here is one that the correction missed


def _revision(file: Path) -> Iterator[str]:
    """The first sites' first day of consumption, three times as high and stamped later."""
    stamp = f"{day_date(MONTH.last):%Y%m%d}000000"
    with file.open() as lines:
        yield next(lines)
        channels = (pair for pair in pairwise(lines) if pair[0].startswith("200,") and pair[0].split(",")[4] == "E1")
        for channel, day in islice(channels, CORRECTED):
            values = (str(3 * Decimal(value)) for value in day.split(",")[2:50])
            yield f"{channel}300,{day.split(',')[1]},{','.join(values)},A,,,{stamp},\n"
    yield "900\n"


def report(results: Results) -> list[str]:
    runs = ((title, results.get(f"history {month}")) for title, month in _ENDS)
    steps = ((title, results.get(name)) for name, title in _STEPS.items())
    return [
        *tables.table(
            ("`netbill run`", *tables.RUN_COLUMNS, "Store GB"),
            ((title, *tables.run_cells(run), tables.gigabytes(run, "store")) for title, run in runs if run),
        ),
        *tables.table(
            ("Then", "Seconds", "Peak GiB", "Lines issued", "Started a JVM"),
            ((title, *_step_cells(step)) for title, step in steps if step),
        ),
        *tables.targets(_targets(results)),
    ]


def _step_cells(step: Measured) -> Row:
    started = "yes" if step.started_java else "no"
    return tables.seconds(step.seconds), tables.memory(step), f"{step.facts['lines']:,}", started


def _targets(results: Results) -> Iterator[Row]:
    first, last = (results.get(f"history {month}") for _, month in _ENDS)
    idle, load, backfill, full = map(results.get, _STEPS)
    if first and last:
        yield tables.at_most("Time of the thirteenth month against the first", last.seconds / first.seconds, 1.2)
    if load and backfill and full:
        what = f"Time to load and rebill {CORRECTED} sites against `backfill --all`"
        yield tables.at_most(what, (load.seconds + backfill.seconds) / full.seconds, 0.2)
    if idle:
        yield tables.at_most("A backfill with nothing to do", idle.started_java, 0, "JVMs")
