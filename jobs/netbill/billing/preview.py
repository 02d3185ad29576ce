"""A backfill's dry run: before, after and difference, with nothing committed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.drafting import Drafter, DraftMonth, Job
from netbill.billing.options import DEFAULTS, Options
from netbill.billing.planning import plan
from netbill.billing.preview_workbook import write_differences
from netbill.engine import LOOP, Engine
from netbill.model.arrays import bools, ints
from netbill.model.money import decimals, dollars
from netbill.model.sites import Scope
from netbill.model.tables.base import INT, MONTH, NMI, RETAILER, SITE, TEXT, Column, Table
from netbill.model.text import count
from netbill.model.totals import grouped
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, read_part, write_part
from netbill.storage.store import Snapshot

AMOUNTS = ("before", "after", "waived", "difference")
COLUMNS = ("nmi", "month", "retailer", *AMOUNTS, "cause", "note")
_PREVIEW = Table(
    "preview",
    "Scratch: never committed.",
    (
        *(SITE, NMI, MONTH, RETAILER),
        *(Column(name, INT, "Cents without GST") for name in AMOUNTS),
        *(Column(name, TEXT, "") for name in ("cause", "note")),
    ),
)


@dataclass(frozen=True)
class Preview:
    folder: Folder
    parts: list[Part]
    rated: int  # site-months
    totals: Any  # by retailer

    def rows(self) -> Iterator[Any]:
        """In dollars, a range of sites at a time."""
        for part in self.parts:
            yield _in_dollars(read_part(self.folder, part).sort_by([(name, "ascending") for name in COLUMNS[:3]]))

    def summary(self) -> str:
        net = dollars(pc.sum(self.totals["difference"]).as_py() or 0)
        return f"Dry run: {count(self.rated, 'site-month')} rated again; net difference {net} excl. GST. Nothing issued"

    def write_workbook(self, folder: Folder, name: str = "reports/backfill-dry-run.xlsx") -> str:
        with folder.writing(name) as stream:
            write_differences(stream, _in_dollars(self.totals), COLUMNS, self.rows())
        return folder.locate(name)


@contextmanager
def preview(snapshot: Snapshot, engine: Engine = LOOP, options: Options = DEFAULTS) -> Iterator[Preview]:
    """Its rows last until the block ends."""
    planned = plan(snapshot, None, options)
    results = engine.map(partial(_preview_task, planned.job), planned.scopes, "rating", small=planned.small)
    parts = [part for written, _, _ in results for part in written]
    try:
        totals = _summed(pa.concat_tables([_PREVIEW.empty(), *(totals for _, _, totals in results)]), "retailer")
        totals = totals.filter(pc.is_valid(totals["retailer"])).sort_by("retailer").select(["retailer", *AMOUNTS])
        yield Preview(snapshot.folder, parts, sum(rated for _, rated, _ in results), totals)
    finally:
        for part in parts:
            snapshot.folder.delete(part.path)


def _preview_task(job: Job, scope: Scope) -> tuple[list[Part], int, Any]:
    months = Drafter(job, scope).draft().months.values()
    rows = pa.concat_tables([_PREVIEW.empty(), *(rows(month) for month in months for rows in (_changed, _held))])
    rated = sum(month.outcomes.num_rows for month in months)
    return write_part(job.snapshot.folder, _PREVIEW, rows), rated, _summed(rows, "retailer")


def _changed(month: DraftMonth) -> Any:
    lines = month.lines
    keep, cancel, waiver = (bools(pc.equal(lines["kind"], kind)) for kind in ("keep", "cancel", "waiver"))
    amount, site = ints(lines["amount"]), ints(lines["site"])
    money = {"before": amount * keep - amount * cancel, "after": amount * ~(cancel | waiver)}
    money |= {"waived": -amount * waiver, "difference": amount * ~keep}
    keys = ("site", "nmi", "month", "retailer", "cause")
    billed = np.isin(site, site[~waiver])
    note = pa.array([None, "not rated again; only its waiver changes"], pa.string()).take((~billed).astype(np.int64))
    rows = _PREVIEW.build({name: lines[name] for name in keys} | money | {"note": note})
    return _summed(rows.filter(np.isin(site, site[~keep])), *keys, "note")


def _held(month: DraftMonth) -> Any:
    holds, outcomes = month.rated.holds, month.outcomes
    its = outcomes.take(pc.index_in(holds["site"], outcomes["site"]))
    state = pc.if_else(pc.equal(its["outcome"], "kept"), "keeps its bill, but cannot be rated: ", "held: ")
    note = pc.binary_join_element_wise(state, holds["detail"], "")
    return _PREVIEW.build(
        {name: holds[name] for name in ("site", "nmi", "month")} | {"cause": its["cause"], "note": note}
    )


def _summed(rows: Any, *keys: str) -> Any:
    return _PREVIEW.build(grouped(rows, keys, AMOUNTS))


def _in_dollars(rows: Any) -> Any:
    return pa.table({name: decimals(rows[name], 2) if name in AMOUNTS else rows[name] for name in rows.column_names})
