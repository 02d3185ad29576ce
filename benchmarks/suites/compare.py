"""The whole run beside each baseline, on the same files."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks import determinants, tables
from benchmarks.baselines.job import Job
from benchmarks.bench import Bench, files_in, write_network
from benchmarks.determinants import MONTH
from benchmarks.measure import Measured
from benchmarks.results import Results
from benchmarks.tables import Row

SMALL, MEDIUM, LARGE = SIZES = (20_000, 100_000, 200_000)
SAMPLE = 200
# The slowest comes last, so that an interrupted run has the rest.
BASELINES = {
    "floor": ("(d) Read and hash", SIZES),
    "duck": ("(b) DuckDB", (SMALL, LARGE)),
    "pysam": ("(c) nemreader and PySAM", (SMALL,)),
    "spark_sql": ("(a) Spark SQL", (MEDIUM, LARGE)),
}


def measure(bench: Bench) -> None:
    for size in bench.sizes:
        sites = bench.scaled(size)
        with bench.inbox(sites) as inbox, bench.scratch() as ledger:
            with bench.scratch() as scratch:
                ours = bench.run(scratch / "store", inbox)
                determinants.save_ledger(scratch / "store", ledger)
            bench.record(f"netbill {size}", ours, sites=sites)
            if size == LARGE:
                _with_look_back(bench, inbox, ours)
            for name in (name for name, (_, at) in BASELINES.items() if name in bench.baselines and size in at):
                if name == "pysam":
                    # A site's data does not depend on the size of its network, so these are the first of the same.
                    sample = min(SAMPLE, sites)
                    with bench.scratch() as few:
                        write_network(few, sample, [MONTH])
                        theirs = baseline(bench, name, few, ledger)
                else:
                    sample, theirs = sites, baseline(bench, name, inbox, ledger)
                bench.record(f"{name} {size}", theirs, sites=sample, digest=ours.facts["digest"])


def baseline(bench: Bench, name: str, inbox: Path, ledger: Path) -> Measured:
    """Times it, and checks its determinants against the ledger's."""
    with bench.scratch() as work:
        job = Job(inbox, work)
        determinants.write_rules(inbox, work)
        measured = bench.python(f"benchmarks.baselines.{name}", inbox, work)
        measured.steps = json.loads(job.timings.read_text())
        if name != "floor":
            compared, different = determinants.compare(ledger, job.determinants, inbox)
            measured.require(compared > 0 and not different, f"{different:,} of {compared:,} values differ")
            measured.facts |= {"compared": compared, "equal": compared - different}
    return measured


def _with_look_back(bench: Bench, inbox: Path, first: Measured) -> None:
    """The same month, with the ratchets' history as interval data in the store, not as a file of maxima."""
    sites, earlier = first.facts["sites"], (MONTH - 12).through(MONTH - 1)
    with bench.scratch() as scratch:
        write_network(scratch / "earlier", sites, earlier, priced_in=[MONTH], history=False, ratchets_only=True)
        bench.netbill(scratch / "store", "load", scratch / "earlier" / "nem12")
        paths = [path for path in files_in(inbox) if not path.name.startswith("demand-history")]
        measured = bench.run(scratch / "store", *paths)
    measured.require_bills_of(first)
    bench.record("netbill with look-back", measured, sites=sites)


def report(results: Results) -> list[str]:
    runs = [("First month", results.get(f"netbill {size}")) for size in SIZES]
    runs.append(("With the ratchets' interval data", results.get("netbill with look-back")))
    ours = ((name, *tables.run_cells(run), tables.gigabytes(run, "input")) for name, run in runs if run)
    columns = ("Baseline", "Sites", "Seconds", "Load", "Determinants", "Peak GiB", "Values equal to netbill's", "Taken")
    return [
        *tables.table(("`netbill run`", *tables.RUN_COLUMNS, "Input GB"), ours),
        *tables.table(columns, _baseline_rows(results)),
        *tables.targets([*_against_baselines(results), *_against_itself(results)]),
    ]


def _baseline_rows(results: Results) -> Iterator[Row]:
    for name, (title, sizes) in sorted(BASELINES.items(), key=lambda item: item[1]):
        for size in sizes:
            if (theirs := results.get(f"{name} {size}")) and (ours := results.get(f"netbill {size}")):
                steps = (
                    tables.seconds(theirs.steps[step]) if step in theirs.steps else ""
                    for step in ("load", "determinants")
                )
                equal = "{equal:,} of {compared:,}".format_map(theirs.facts) if "compared" in theirs.facts else ""
                if equal and theirs.facts["digest"] != ours.facts["digest"]:
                    equal = "**not checked**: netbill's bills have changed since"
                cells = (tables.sites(theirs), tables.seconds(theirs.seconds), *steps, tables.memory(theirs))
                yield title, *cells, equal, theirs.taken


def _against_baselines(results: Results) -> Iterator[Row]:
    for size, times in ((MEDIUM, 2), (LARGE, 5)):
        if (ours := results.get(f"netbill {size}")) and (spark := results.get(f"spark_sql {size}")):
            what = f"Speed of the whole run against (a), {tables.sites(ours)} sites"
            yield tables.at_least(what, spark.seconds / ours.seconds, times)
    extra, duck = (_extra_site(results, name) for name in ("netbill", "duck"))
    if extra and duck:
        what = f"Speed of load and rate against (b), per extra site ({extra * 1e6:,.0f} and {duck * 1e6:,.0f} µs)"
        yield tables.at_least(what, duck / extra, 1)
    if (ours := results.get(f"netbill {LARGE}")) and (pysam := results.get(f"pysam {SMALL}")):
        theirs = sum(pysam.steps.values()) / pysam.facts["sites"]  # without its start-up, which a sample would inflate
        yield tables.at_least("Speed per site against (c)", theirs * ours.facts["sites"] / ours.seconds, 50)


def _extra_site(results: Results, name: str) -> float | None:
    """Seconds to load and rate one more site. None when noise hides the difference."""
    small, large = results.get(f"{name} {SMALL}"), results.get(f"{name} {LARGE}")
    if not (small and large):
        return None
    more = sum(large.steps.get(step, 0) - small.steps.get(step, 0) for step in ("load", "rate", "determinants"))
    sites = large.facts["sites"] - small.facts["sites"]
    return more / sites if more > 0 and sites else None


def _against_itself(results: Results) -> Iterator[Row]:
    if not (large := results.get(f"netbill {LARGE}")):
        return
    if small := results.get(f"netbill {SMALL}"):
        yield tables.at_most("Time for ten times the sites", large.seconds / small.seconds, 11)
        yield tables.at_most("Memory for ten times the sites", large.memory / small.memory, 1.5)
    if later := results.get("netbill with look-back"):
        yield tables.at_most("Time with the ratchets' interval data", later.seconds / large.seconds, 1.2)
    share = 100 * large.steps["check"] / large.seconds
    yield tables.at_most(f"Share of the run spent in `check`, {tables.sites(large)} sites", share, 15, "percent")
    yield tables.memory_target(f"{tables.sites(large)} sites", large)
