"""Builds the reconciliation tables: a task for each range of buckets, then their sums."""

import hashlib
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import pyarrow as pa

from netbill.engine import Engine
from netbill.model.arrays import ints, listed
from netbill.model.codes import SiteOutcome
from netbill.model.facts import ControlTotals, DraftFacts, EnergyTotals, Recalculated
from netbill.model.periods import Month
from netbill.model.sites import BUCKETS, Scope
from netbill.model.tables.billing import LINES
from netbill.quality.accounts import Accounts, tally_days, tally_energy, tally_holds
from netbill.quality.drafted import TABLES, Case, Drafted, bucket_range
from netbill.quality.history import History, tally_adjustments
from netbill.quality.lines import invoiced_lines, tally_invoices, tally_lines
from netbill.quality.movement import changes_energy, tally_movement
from netbill.quality.recalculation import recalculate
from netbill.quality.sample import Sample
from netbill.quality.tally import Tally, added_up
from netbill.quality.tariff_book import tally_book
from netbill.quality.waivers import WaiverCheck
from netbill.storage.folder import Folder
from netbill.storage.parts import Part

Tables = dict[str, pa.Table]
JUDGED = (
    "files",
    "channel_days",
    "energy",
    "lines",
    "tariff_book",
    "recalculation",
    "invoices",
    "adjustments",
    "waivers",
    "history",
    "holds",
    "movement",
)
_LINES_IN_TASK = 250_000
_FEW_LINES = 4_000_000  # their energy is added up here before a cluster could start
_SITE_COUNTS = (*(outcome.value for outcome in SiteOutcome), "newly_held", "month_sites")


def reconcile(
    case: Case, scopes: Sequence[Scope], engine: Engine, *, small: bool
) -> tuple[Tables, dict[str, list[str]], Recalculated | None]:
    """Return the tables by name, some NMIs at fault by column, and how much was recalculated.

    A damaged file leaves only the `files` table.
    """
    found = engine.map(partial(_reconcile, case), _with_gaps(scopes), "checking", small=small)
    tally = Tally.of(tally for tally, _ in found)
    tables = tally.tables()
    if ints(tables["files"]["files_altered"]).any():
        return {"files": tables["files"]}, tally.samples, None
    if "changed" in tables:
        months = sorted(map(Month.parse, listed(tables["changed"]["month"])))
        corrected = _corrected_movement(case, months, engine, small=small)
        tables["movement"] = pa.concat_tables([tables["movement"], corrected])
    compared, recalculated = recalculate(case, Sample.of(sample for _, sample in found), scopes, engine, small=small)
    at_fault = {**tally.samples, **compared.samples, "held_over_limit": tally.samples["newly_held"]}
    at_fault["recalculated_amount"] = [*at_fault.get("lines_differ", ()), *at_fault.get("should_be_held", ())]
    return tables | compared.tables(), at_fault, recalculated


def _corrected_movement(case: Case, months: Sequence[Month], engine: Engine, *, small: bool) -> pa.Table:
    """Return the movement of issued months whose energy the draft changes. That takes all their sites' lines."""

    def lines(month: Month) -> int:
        return sum(part.rows for part in case.ledger.parts(LINES, month))

    # A first month has none before it, so the next month's movement stands in for its own.
    months = sorted({*months, *(month + 1 for month in months if lines(month + 1) and not lines(month - 1))})
    scopes = Scope.split(-(-max(map(lines, months)) // _LINES_IN_TASK))
    small &= sum(map(lines, months)) <= _FEW_LINES
    tallies = engine.map(partial(tally_movement, case, months), scopes, "comparing months", small=small)
    return Tally.of(tallies).tables()["movement"]


def _with_gaps(scopes: Sequence[Scope]) -> list[Scope]:
    """Return these ranges of buckets and those between, so that what the draft passed over is checked too."""
    edges = sorted({0, BUCKETS, *(edge for scope in scopes for edge in (scope.first, scope.last + 1))})
    return [Scope(first, end - 1) for first, end in pairwise(edges)]


def _reconcile(case: Case, scope: Scope) -> tuple[Tally, Sample]:
    tally, sample = Tally(), Sample()
    parts = [part for table in TABLES for part in case.commit.parts(table.name) if part.touches(scope)]
    altered = [part for part in parts if not _intact(case.inputs.folder, part)]
    place = {"buckets": bucket_range(scope), "file": ", ".join(part.path for part in altered)}
    tally.add("files", {**place, "files": len(parts), "files_altered": len(altered)})
    if altered:
        return tally, sample
    history, waivers = History(case, scope), WaiverCheck(case, scope)
    invoiced = []
    for month in case.months:
        drafted = Drafted(case, scope, month)
        tally_holds(drafted, tally)
        accounts = Accounts(drafted)
        tally_days(drafted, accounts, tally)
        tally_energy(drafted, accounts, tally)
        tally_lines(drafted, tally)
        tally_book(drafted, accounts, tally)
        sample.add(drafted)
        tally_adjustments(drafted, tally)
        history.add(drafted)
        invoiced.append(invoiced_lines(drafted))
        waivers.add(drafted)
        if case.judges_movement and month in case.corrected and changes_energy(case, scope, month, drafted.keys):
            tally.add("changed", {"month": str(month), "tasks": 1})
    history.tally(tally)
    waivers.tally(tally)
    tally_invoices(pa.concat_tables(invoiced), scope, case.commit.facts_as(DraftFacts)["tasks"], tally)
    if case.judges_movement:
        first_bills = [month for month in case.months if month not in case.corrected]
        tally = Tally.of([tally, tally_movement(case, first_bills, scope)])
    return tally, sample


def _intact(folder: Folder, part: Part) -> bool:
    try:
        return hashlib.sha256(folder.read(part.path)).hexdigest() == part.sha256
    except FileNotFoundError:
        return False


def control_totals(tables: Tables) -> dict[str, ControlTotals]:
    """Return the energy and the counts of sites in each month of the draft. One with a damaged file has none.

    Energy `billed` is what the lines account for, kept lines included, and `excluded` holds `no_energy_charge` too.
    A read counts whole in the month of its date; an earlier month that it covers shows its share as received and
    awaiting, so those two do not add up across months.

    In a corrected month the figures are those of the sites that the draft rated, as they now stand: neither the whole
    month nor the change. Only `month_sites`, the base of the held share, counts the whole month, less excluded sites.
    """
    if "energy" not in tables:
        return {}
    sites = {row["month"]: {name: row[name] for name in _SITE_COUNTS} for row in tables["holds"].to_pylist()}
    exclusions = tables["exclusions"].to_pylist() if "exclusions" in tables else []
    totals = {}
    for row in added_up(tables["energy"].drop_columns("buckets")).to_pylist():
        energy = EnergyTotals(
            received=row["received"],
            billed=row["billed"],
            held=row["held"],
            awaiting=row["awaiting"],
            block_rounding=row["block_rounding"],
            excluded={found["reason"]: found["energy"] for found in exclusions if found["month"] == row["month"]},
        )
        totals[row["month"]] = ControlTotals(energy=energy, sites=sites[row["month"]])
    return totals
