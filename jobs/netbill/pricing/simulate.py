"""Reprices a store's months under other prices or assignments. It issues nothing and writes nothing to the store."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import pyarrow as pa

from netbill.billing.inputs import inputs_of, read_once, with_stored_factors
from netbill.billing.options import Options
from netbill.billing.planning import plan
from netbill.billing.screening.screen import screened
from netbill.engine import LOOP, Engine
from netbill.ingest.standing.kinds import read_standing
from netbill.ingest.standing.overlay import lay
from netbill.ingest.standing.stored import ASSIGNED_DAYS
from netbill.ingest.tabular.sheet import Findings
from netbill.model.arrays import encode, ints, texts
from netbill.model.errors import Fault, InputError, NetbillError, UsageError
from netbill.model.periods import Month
from netbill.model.progress import log
from netbill.model.sites import Scope
from netbill.model.tables.base import with_columns
from netbill.model.tables.standing import SUNDRIES
from netbill.model.text import Document
from netbill.network.tariff_books import Shelf, code_in
from netbill.pricing.quote_prices import at_prices_of
from netbill.pricing.simulate_impacts import Comparison, Simulation
from netbill.rating.inputs import Inputs, PeakCache
from netbill.rating.month import rate_month
from netbill.render.csv_text import csv_header, csv_rows
from netbill.specs.files import user_files
from netbill.specs.reading import suggestion
from netbill.storage.folder import Folder, open_folder
from netbill.storage.store import Snapshot, Store
from netbill.tariffs.model import Book


@dataclass(frozen=True)
class Scenario:
    """How "after" differs from the store."""

    prices: str | None = None  # a price year, applied to any dates
    specs: Path | None = None  # laid over the store's
    assignments: Path | None = None  # a file, laid over the store's
    moves: Mapping[str, str] = field(default_factory=dict)  # every channel on one tariff to another, after the file
    settings: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Repricing:
    snapshot: Snapshot
    months: Sequence[Month]
    before: Book
    after: Book
    moves: Mapping[str, str]
    out: Folder | None


def simulate(
    store: Store,
    months: Sequence[Month],
    scenario: Scenario,
    engine: Engine = LOOP,
    *,
    base_prices: str | None = None,
    out: str | None = None,
) -> Simulation:
    """Rate the months twice from today's inputs, and compare. `out` is a new folder for a row about every site."""
    if scenario == Scenario():
        raise UsageError("say what to change: --prices, --specs, --assignments, --move or --set")
    snapshot = store.snapshot()
    folder = open_folder(out) if out else None
    if folder and folder.list():
        raise NetbillError(f"{out}: this folder is not empty; give --out a new one")
    shelf = Shelf.of(snapshot)
    before = at_prices_of(shelf.load().book, base_prices)
    after = _book_of(shelf, scenario)
    moves = {code_in(after, old): code_in(after, new) for old, new in scenario.moves.items()}
    assigned = _read_assignments(scenario.assignments, after) if scenario.assignments else []
    repricing = _Repricing(snapshot, months, before, at_prices_of(after, scenario.prices or base_prices), moves, folder)
    scopes, small = _plan(snapshot, months)
    items = [(scope, [rows.filter(scope.holds(ints(rows["site"]))) for rows in assigned]) for scope in scopes]
    simulation = sum(engine.map(partial(_compare, repricing), items, "Simulating", small=small), Simulation())
    if not simulation.sites and not simulation.unpriced_sites:
        raise NetbillError(f"the store has nothing to bill from {months[0]} to {months[-1]}")
    for old in () if assigned else moves:  # a file may have put sites on it since
        if not simulation.tariffs[old, "sites_before"]:
            log.warning("no site that was compared is on %s, so moving it changes nothing", old)
    return simulation


def _plan(snapshot: Snapshot, months: Sequence[Month]) -> tuple[list[Scope], bool]:
    """Return the largest month's scopes, since a task holds one month at a time, and whether the work is small."""
    plans = [plan(snapshot, month, Options(everything=True)) for month in months]
    return max((one.scopes for one in plans), key=len), all(one.small for one in plans)


def _book_of(shelf: Shelf, scenario: Scenario) -> Book:
    files = user_files(scenario.specs, shelf.network) if scenario.specs else ()
    if scenario.specs and not files:
        raise NetbillError(f"{scenario.specs}: none of these specs is for {shelf.network}")
    book = replace(shelf.with_files(*files), settings={**shelf.settings, **scenario.settings}).load().book
    for name in scenario.settings.keys() - book.settings.keys():
        raise UsageError(f"{name!r} is not a setting of {book.name}{suggestion(name, book.settings)}")
    return book


def _read_assignments(path: Path, book: Book) -> list[pa.Table]:
    reading = read_standing(Document(str(path), path.read_bytes()), book)
    if reading.faults:
        raise InputError(reading.faults)
    if "assignments" not in reading.kinds:
        raise InputError(Fault(str(path), None, "not assignments; the header must be nmi,suffix,from,to,tariff"))
    for warning in reading.warnings:
        log.warning("%s", warning)
    return [rows for kind, rows in reading.tables if kind == "assignments"]


def _compare(repricing: _Repricing, item: tuple[Scope, list[pa.Table]]) -> Simulation:
    scope, assigned = item
    snapshot = repricing.snapshot
    stored = read_once(inputs_of(snapshot, scope, repricing.before))  # both cases rate the same data
    before = replace(stored, sundries=SUNDRIES.empty())  # amounts entered by hand have no price to change
    after = _reassigned(replace(before, book=repricing.after), assigned, repricing.moves)
    after = with_stored_factors(after, snapshot)
    comparison = Comparison()
    for month in repricing.months:
        comparison.add(*(screened(snapshot, case, month, rate_month(case, month)) for case in (before, after)))
    if repricing.out:
        for name, rows in comparison.details().items():
            if rows.num_rows:
                repricing.out.write(f"{name}-{scope.first:04}.csv", csv_header(rows.column_names) + csv_rows(rows))
    return comparison.summary()


def _reassigned(inputs: Inputs, assigned: list[pa.Table], moves: Mapping[str, str]) -> Inputs:
    rows = inputs.assignments
    for new in filter(len, assigned):
        laid = lay(ASSIGNED_DAYS, ASSIGNED_DAYS.timeline(rows), new, Findings("warnings"))  # over any `reassign` too
        rows = ASSIGNED_DAYS.unframed(laid)
    if moves:
        index, codes = encode(rows["tariff"])
        rows = with_columns(rows, {"tariff": texts([moves.get(code, code) for code in codes], index)})
    # The stored daily maxima depend on which channels had which tariffs.
    return inputs if rows.equals(inputs.assignments) else replace(inputs, assignments=rows, peaks=PeakCache())
