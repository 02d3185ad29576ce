"""Builds a store as a distributor would over years: many loads a day, a daily compact and reclaim, a monthly run."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks.bench import say
from benchmarks.determinants import NETWORK
from benchmarks.measure import BenchmarkError
from netbill.billing.options import Options
from netbill.loading.load import SIZES, load
from netbill.model.facts import Facts, LoadFacts, Step
from netbill.model.periods import Month, day_date
from netbill.model.tables.files import RECEIVED
from netbill.network.stores import open_store
from netbill.pipeline.run import bill
from netbill.storage.commits import Commit
from netbill.storage.parts import Part
from netbill.storage.store import Snapshot, Store
from netbill.synthetic import generate
from netbill.upkeep.compact import compact
from netbill.upkeep.reclaim import reclaim
from netbill.upkeep.settings import change_settings

SITES_IN_FILE = 4
_UNPACKED = replace(SIZES, packed=0)  # each file is kept by itself, as it is when it is loaded alone


@dataclass(frozen=True)
class Years:
    """The billed months, and how many files arrive each day."""

    months: Sequence[Month]
    loads: int

    @contextmanager
    def days(self, month: Month, work: Path, *, first: bool = False) -> Iterator[tuple[list[Path], list[list[Path]]]]:
        """Yield a month's standing data, and its meter files by day. Only the last billed month has faults."""
        with TemporaryDirectory(prefix="scratch-", dir=work) as folder:
            made = generate(
                folder,
                NETWORK,
                self.loads * SITES_IN_FILE,
                month,
                priced_in=[*self.months, self.months[-1] + 1],
                minutes=30,
                accumulation=0,
                faults=month == self.months[-1],
                history=first,
                daily=True,
                sites_per_file=SITES_IN_FILE,
            )
            by_day = sorted(Path(folder, "nem12", str(month)).iterdir())
            yield list(made.standing_files), [sorted(day.iterdir()) if day.is_dir() else [day] for day in by_day]


class _FileByFile(Store):
    """Commits a load of many files as one commit for each. Each names its kept file, and the last the tables too."""

    def commit(
        self,
        base: Snapshot,
        step: Step,
        added: Iterable[Part] = (),
        facts: Facts | None = None,
        *,
        removed: Iterable[str] = (),
        conflicts: Callable[[Commit], bool],
    ) -> Snapshot:
        parts = list(added)
        alone = [part for part in parts if part.table == RECEIVED][:-1]
        one = LoadFacts(files={"loaded": 1})
        for part in alone:
            base = super().commit(base, step, [part], one, conflicts=conflicts)
        rest = [part for part in parts if part not in alone]
        return super().commit(base, step, rest, one if alone else facts, removed=removed, conflicts=conflicts)


def build(url: Path, years: Years, months: Sequence[Month]) -> None:
    """Make a store of these months. The last has a real load for every file; earlier ones parse a day at a time."""
    store = open_store(url, network=NETWORK)
    change_settings(store, {"movement_check": "warn"})
    with unsynced():
        for month in months:
            say(f"Loading and billing {month}")
            with years.days(month, url.parent, first=month == months[0]) as (standing, days):
                load_each(store, standing if month == months[0] else [])
                quick = _FileByFile(url)
                for files in days:
                    if month == months[-1]:
                        load_each(store, files)
                    else:
                        load(quick, files, sizes=_UNPACKED)
                    tidy(store)
            on = day_date(month.last + 1)
            bill(store, month, options=Options(issue_date=on, max_held=100, allow_unofficial_prices=True))
        tidy(store)


def load_each(store: Store, files: Iterable[Path]) -> None:
    for file in files:
        if load(store, [file]).commit is None:
            raise BenchmarkError(f"{file} was not loaded")


def tidy(store: Store) -> None:
    compact(store)
    reclaim(store, grace=timedelta(0))


@contextmanager
def unsynced() -> Iterator[None]:
    """Do not wait for the disk, in work that is not timed."""
    with patch.object(os, "fsync", lambda _: None):
        yield
