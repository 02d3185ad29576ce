"""Small commands after three years of 50 loads a day, against a new store that has only the latest month."""

import os
import shutil
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from benchmarks import tables
from benchmarks.bench import Bench, size_of
from benchmarks.long_log import Years, build, load_each, unsynced
from benchmarks.measure import Measured
from benchmarks.results import Results
from netbill.model.periods import Month
from netbill.model.tables.billing import LINES
from netbill.storage.store import Store
from netbill.upkeep.verify import verify

LAST = Month(2026, 5)
MONTHS = 36
LOADS = 50
REPEATS = 5
TARGET = 2
_AGES = ("new", "old")
_COMMANDS = {
    "load": "`load` of one file",
    "settings": "`settings`",
    "aside": "`files --set-aside`",
    "files": "`files`, which lists every file",
    "explain": "`explain`",
    "site": "`site`",
    "holds": "`export holds`",
    "backfill": "`backfill` with nothing to do",
    "compact": "`compact` of a day's loads",
    "reclaim": "`reclaim` after it",
}


def measure(bench: Bench) -> None:
    months = max(round(MONTHS * min(bench.scale, 1)), 2)
    years = Years((LAST - (months - 1)).through(LAST), max(round(LOADS * bench.scale), 2))
    times: dict[str, list[Measured]] = defaultdict(list)
    with _stores(bench, years) as stores, years.days(LAST + 1, bench.work) as (_, days):
        nmi = Store(stores["new"]).snapshot().read(LINES, columns=["nmi"])["nmi"][0].as_py()
        for *earlier, file in days[: max(round(REPEATS * min(bench.scale, 1)), 1)]:
            with unsynced():
                for store in stores.values():
                    load_each(Store(store), earlier)
            for name, words in _words(nmi, file).items():
                for age, store in stores.items():  # in turn, so that a slow moment falls on both
                    times[f"loads {name} {age}"].append(bench.python("netbill", *words, "--store", store))
        for age, store in stores.items():
            checked = verify(Store(store))
            facts = {"commits": checked.commits, "index_bytes": size_of(store / "index")}
            for name in (f"loads {name} {age}" for name in _COMMANDS):
                median = sorted(times[name], key=lambda one: one.seconds)[len(times[name]) // 2]
                median.require(not checked.faults, f"`verify` found {checked.faults[:1]}")
                bench.record(name, median, **facts)


def _words(nmi: str, file: Path) -> dict[str, Sequence[object]]:
    return {
        "load": ("load", file),
        "settings": ("settings",),
        "aside": ("files", "--set-aside"),
        "files": ("files",),
        "explain": ("explain", nmi, LAST),
        "site": ("site", nmi),
        "holds": ("export", "holds"),
        "backfill": ("backfill",),
        "compact": ("compact",),
        "reclaim": ("reclaim", "--grace", 0),
    }


@contextmanager
def _stores(bench: Bench, years: Years) -> Iterator[dict[str, Path]]:
    """Yield a copy of each store, by age. With `--keep` the built ones stay, and the next run uses them."""
    built = bench.work / f"loads-{len(years.months)}x{years.loads}"
    if not built.exists():
        with bench.scratch() as scratch:
            (scratch / "stores").mkdir()
            build(scratch / "stores" / "old", years, years.months)
            build(scratch / "stores" / "new", years, years.months[-1:])
            (scratch / "stores").rename(built)
    try:
        with bench.scratch() as scratch:
            # A store replaces a file and never writes into one, so links are as good as copies.
            ignore = shutil.ignore_patterns("leases")
            yield {age: shutil.copytree(built / age, scratch / age, False, ignore, os.link) for age in _AGES}
    finally:
        if not bench.keep:
            shutil.rmtree(built)


def report(results: Results) -> list[str]:
    found = ((title, *(results.get(f"loads {name} {age}") for age in _AGES)) for name, title in _COMMANDS.items())
    pairs = [(title, new, old) for title, new, old in found if new and old]
    if not pairs:
        return []
    heads = (f"Seconds after {one.facts['commits']:,} commits" for one in pairs[0][1:])
    return [
        *tables.table(
            ("Command", *heads), ((title, f"{new.seconds:.2f}", f"{old.seconds:.2f}") for title, new, old in pairs)
        ),
        *tables.targets(
            tables.at_most(f"{title}, against a new store", old.seconds / new.seconds, TARGET)
            for title, new, old in pairs
        ),
    ]
