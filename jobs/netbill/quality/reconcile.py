"""Builds the reconciliation tables: a task for each range of buckets, then their sums."""

import hashlib
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from netbill.engine import Engine
from netbill.model.arrays import ints
from netbill.model.sites import BUCKETS, Scope
from netbill.quality.accounts import SITE_OUTCOMES, Accounts, tally_holds
from netbill.quality.adjustments import tally_adjustments
from netbill.quality.drafted import TABLES, Case, Drafted, bucket_range
from netbill.quality.history import History
from netbill.quality.lines import invoiced_lines, tally_invoices, tally_lines
from netbill.quality.tally import Tally, summed
from netbill.quality.waivers import Waivers
from netbill.storage.folder import Folder
from netbill.storage.parts import Part

Tables = dict[str, Any]
JUDGED = ("files", "channel_days", "energy", "lines", "invoices", "adjustments", "waivers", "history", "holds")
_ENERGY = ("received", "billed", "held", "awaiting", "block_rounding")


def reconcile(
    case: Case, scopes: Sequence[Scope], engine: Engine, *, small: bool, max_held: float
) -> tuple[Tables, dict[str, list[str]]]:
    """The tables by name, and a sample of NMIs by column. With a damaged file there is only the `files` table."""
    tally = Tally.of(engine.map(partial(_reconcile, case), _with_gaps(scopes), "checking", small=small))
    tables = tally.tables()
    if ints(tables["files"]["files_altered"]).any():
        return {"files": tables["files"]}, tally.samples
    holds = tables["holds"]
    allowed = np.array([int(Decimal(str(max_held)) * sites / 100) for sites in holds["month_sites"].to_pylist()])
    excess = np.maximum(ints(holds["newly_held"]) - allowed, 0)
    tables["holds"] = holds.append_column("allowed", pa.array(allowed)).append_column("held_over_limit", [excess])
    return tables, {**tally.samples, "held_over_limit": tally.samples["newly_held"]}


def _with_gaps(scopes: Sequence[Scope]) -> list[Scope]:
    """The buckets that the draft passed over are checked too."""
    edges = sorted({0, BUCKETS, *(edge for scope in scopes for edge in (scope.first, scope.last + 1))})
    return [Scope(first, end - 1) for first, end in pairwise(edges)]


def _reconcile(case: Case, scope: Scope) -> Tally:
    tally = Tally()
    parts = [part for table in TABLES for part in case.commit.parts(table.name) if part.touches(scope)]
    altered = [part for part in parts if not _intact(case.inputs.folder, part)]
    place = {"buckets": bucket_range(scope), "file": ", ".join(part.path for part in altered)}
    tally.add("files", {**place, "files": len(parts), "files_altered": len(altered)})
    if altered:
        return tally
    history, invoiced, waivers = History(case, scope), [], Waivers(case, scope)
    for month in case.months:
        drafted = Drafted(case, scope, month)
        tally_holds(drafted, tally)
        accounts = Accounts(drafted)
        accounts.tally_days(tally)
        accounts.tally_energy(tally)
        tally_lines(drafted, tally)
        tally_adjustments(drafted, tally)
        history.add(drafted)
        invoiced.append(invoiced_lines(drafted))
        waivers.add(drafted)
    history.tally(tally)
    waivers.tally(tally)
    tally_invoices(pa.concat_tables(invoiced), scope, case.commit.facts["tasks"], tally)
    return tally


def _intact(folder: Folder, part: Part) -> bool:
    try:
        return hashlib.sha256(folder.read(part.path)).hexdigest() == part.sha256
    except FileNotFoundError:
        return False


def control_totals(tables: Tables) -> dict[str, Any]:
    """`Verdict.totals`: for each month of the draft, such as `"2023-07"`,

        energy: {received, billed, held, awaiting, block_rounding, excluded: {reason: energy}}
        sites:  {billed, held, kept, awaiting, excluded, newly_held, month_sites}

    Energy is consumption in 0.0001 kWh, and in a draft that passed `received` is the sum of the rest. `billed` is what
    the lines account for, kept lines included. `excluded` is keyed by `Exclusion`, and holds `no_energy_charge` too.
    A read counts whole in the month of its date; an earlier month that it covers shows its share as received and
    awaiting, so those two do not add up across months.

    In a corrected month the figures are those of the sites that the draft rated, as they now stand: neither the whole
    month nor the change. Only `month_sites`, the base of the held share, counts the whole month. It leaves out
    excluded sites. A draft with a damaged file has no totals.
    """
    if "energy" not in tables:
        return {}
    energy = {row["month"]: row for row in summed(tables["energy"].drop_columns("buckets")).to_pylist()}
    exclusions = tables["exclusions"].to_pylist() if "exclusions" in tables else []
    return {
        row["month"]: {
            "energy": {
                **{name: energy[row["month"]][name] for name in _ENERGY},
                "excluded": {
                    found["reason"]: found["energy"] for found in exclusions if found["month"] == row["month"]
                },
            },
            "sites": {name: row[name] for name in (*SITE_OUTCOMES, "newly_held", "month_sites")},
        }
        for row in tables["holds"].to_pylist()
    }
