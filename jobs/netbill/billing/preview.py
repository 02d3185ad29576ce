"""A backfill's dry run: before, after and difference, with nothing committed."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import xlsxwriter

from netbill.billing.drafting import Drafter, DraftJob, DraftMonth
from netbill.billing.options import DEFAULTS, Options
from netbill.billing.planning import plan
from netbill.engine import LOOP, Engine
from netbill.model.arrays import Row, bools, grouped, ints
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.money import decimals, dollars
from netbill.model.sites import Scope
from netbill.model.tables.base import INT, MONTH, NMI, RETAILER, SITE, TEXT, Column, Table
from netbill.model.text import count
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
_ROWS_IN_SHEET = 1_000_000  # Excel's limit is a little more
_WIDTHS = {"cause": 28, "note": 80}
_OPTIONS = {"constant_memory": True, "use_zip64": True, "strings_to_formulas": False, "strings_to_urls": False}


@dataclass(frozen=True)
class Preview:
    folder: Folder
    parts: list[Part]
    rated: int  # site-months
    totals: pa.Table  # by retailer

    def rows(self) -> Iterator[pa.Table]:
        """Yield the rows in dollars, a range of sites at a time."""
        for part in self.parts:
            yield _in_dollars(read_part(self.folder, part).sort_by([(name, "ascending") for name in COLUMNS[:3]]))

    def summary(self) -> str:
        net = dollars(pc.sum(self.totals["difference"]).as_py() or 0)
        return f"Dry run: {count(self.rated, 'site-month')} rated again; net difference {net} excl. GST. Nothing issued"

    def write_workbook(self, folder: Folder, name: str = "reports/backfill-dry-run.xlsx") -> str:
        """Write the totals and the rows as a workbook, and return where it is."""
        with folder.writing(name) as stream, xlsxwriter.Workbook(stream, _OPTIONS) as book:
            _sheet(book, "By retailer", self.totals.column_names, _in_dollars(self.totals).to_pylist())
            rows = (row for batch in self.rows() for row in batch.to_pylist())
            _sheet(book, "By site", COLUMNS, islice(rows, _ROWS_IN_SHEET))
            for number, first in enumerate(rows, 2):  # a further sheet whenever a row is left
                _sheet(book, f"By site {number}", COLUMNS, chain([first], islice(rows, _ROWS_IN_SHEET - 1)))
        return folder.locate(name)


@contextmanager
def preview(snapshot: Snapshot, engine: Engine = LOOP, options: Options = DEFAULTS) -> Iterator[Preview]:
    """Rate a backfill into scratch files, which are deleted when the block ends."""
    planned = plan(snapshot, None, options)
    results = engine.map(partial(_preview_task, planned.job), planned.scopes, "rating", small=planned.small)
    parts = [part for result in results for part in result.parts]
    try:
        totals = _summed(pa.concat_tables([_PREVIEW.empty(), *(result.totals for result in results)]), "retailer")
        totals = totals.filter(pc.is_valid(totals["retailer"])).sort_by("retailer").select(["retailer", *AMOUNTS])
        yield Preview(snapshot.folder, parts, sum(result.rated for result in results), totals)
    finally:
        for part in parts:
            snapshot.folder.delete(part.path)


def _preview_task(job: DraftJob, scope: Scope) -> Preview:
    months = Drafter(job, scope).draft().months.values()
    rows = pa.concat_tables([_PREVIEW.empty(), *(rows(month) for month in months for rows in (_changed, _held))])
    rated = sum(month.outcomes.num_rows for month in months)
    folder = job.snapshot.folder
    return Preview(folder, write_part(folder, _PREVIEW, rows), rated, _summed(rows, "retailer"))


def _changed(month: DraftMonth) -> pa.Table:
    lines = month.lines
    kinds = (LineKind.KEEP, LineKind.CANCEL, LineKind.WAIVER)
    keep, cancel, waiver = (bools(pc.equal(lines["kind"], kind)) for kind in kinds)
    amount, site = ints(lines["amount"]), ints(lines["site"])
    money = {"before": amount * keep - amount * cancel, "after": amount * ~(cancel | waiver)}
    money |= {"waived": -amount * waiver, "difference": amount * ~keep}
    keys = ("site", "nmi", "month", "retailer", "cause")
    note = pc.if_else(np.isin(site, site[~waiver]), None, "not rated again; only its waiver changes")
    rows = _PREVIEW.build({name: lines[name] for name in keys} | money | {"note": note})
    return _summed(rows.filter(np.isin(site, site[~keep])), *keys, "note")


def _held(month: DraftMonth) -> pa.Table:
    holds, outcomes = month.rated.holds, month.outcomes
    its = outcomes.take(pc.index_in(holds["site"], outcomes["site"]))
    state = pc.if_else(pc.equal(its["outcome"], SiteOutcome.KEPT), "keeps its bill, but cannot be rated: ", "held: ")
    note = pc.binary_join_element_wise(state, holds["detail"], "")
    return _PREVIEW.build(_PREVIEW.own_columns(holds) | {"cause": its["cause"], "note": note})


def _summed(rows: pa.Table, *keys: str) -> pa.Table:
    return _PREVIEW.build(grouped(rows, keys, AMOUNTS))


def _in_dollars(rows: pa.Table) -> pa.Table:
    return pa.table({name: decimals(rows[name], 2) if name in AMOUNTS else rows[name] for name in rows.column_names})


def _sheet(book: xlsxwriter.Workbook, title: str, columns: Sequence[str], rows: Iterable[Row]) -> None:
    sheet = book.add_worksheet(title)
    money = book.add_format({"num_format": "#,##0.00"})
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(columns):
        sheet.set_column(column, column, _WIDTHS.get(name, 14))
    sheet.write_row(0, 0, columns, book.add_format({"bold": True}))
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row[name] for name in columns):
            if isinstance(value, str):
                sheet.write_string(number, column, value)  # never a formula
            elif value is not None:
                sheet.write_number(number, column, value, money)
