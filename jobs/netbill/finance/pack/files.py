"""The CSV files beside the page. Each has every row behind a summary."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from netbill.finance.pack.balances import OVERDUE
from netbill.finance.pack.figures import Figures, Row
from netbill.model.money import QUANTITY_PLACES, decimals
from netbill.model.tables.billing import MONEY
from netbill.model.tables.receivables import SPLIT
from netbill.render.csv_text import csv_header, csv_rows

MEANINGS = {
    "billed.csv": "The financial year's billing by accounting month, invoice, billing month, tariff and charge",
    "invoices.csv": "The invoices that post to this month, with their files' totals and hashes",
    "journal.csv": "The month's journal",
    "accrual.csv": "The accrual by retailer, tariff and month consumed",
    "receivables.csv": "What each retailer owes, by age and by part",
    "holds.csv": "Every hold that stands, with its remedy and estimate",
    "waivers.csv": "Every waiver posted to this month",
    "ratchets.csv": "Every capacity charge that substituted or estimated data set",
    "unbillable-energy.csv": "Energy on de-energised, extinct and unknown NMIs",
    "set-aside.csv": "Files refused, wholly or in part, with every fault",
}
HOLD_COLUMNS = ("month", "nmi", "reason", "detail", "kwh", "estimate", "at_average_price")
_OWED = ("current", *OVERDUE, "total", *SPLIT, "unapplied")
_INVOICED = ("invoice", "type", "issue_date", "due_date", "retailer", "name", "lines", "amount", "gst")
_SENT = ("lines", "amount", "gst", "statement", "sha256")
_PLACES = {
    **dict.fromkeys((*MONEY, *_OWED, "file_amount", "file_gst", "estimate"), 2),
    **dict.fromkeys(("quantity", "kwh"), QUANTITY_PLACES),
}
_RENAMED = {"metered": "kwh", "energy": "kwh", "worth": "estimate", "unpriced": "at_average_price"}


def _in_units(rows: Any) -> Any:
    named = zip((_RENAMED.get(name, name) for name in rows.column_names), rows.columns, strict=True)
    return pa.table({name: decimals(c.cast(pa.int64()), _PLACES[name]) if name in _PLACES else c for name, c in named})


def _table(rows: Sequence[Row], columns: Sequence[str]) -> Any:
    return pa.table({name: [row.get(name) for row in rows] for name in columns})


def hold_rows(holds: Any) -> bytes:
    return csv_rows(_in_units(holds).select(HOLD_COLUMNS))


def summary_files(figures: Figures) -> dict[str, bytes]:
    """Those that are made from totals."""
    invoices = [
        {**row, **{f"file_{name}": figures.statements.get(row["invoice"], {}).get(name) for name in _SENT}}
        for row in figures.invoices
        if row["invoice"] in figures.invoice_numbers
    ]
    billed = figures.posted(figures.year.months[0], figures.month, figures.totals)
    accrual = figures.accruals[figures.month]
    codes = pc.unique(billed["tariff"])
    classes = pa.array([figures.class_of(code or "") for code in codes.to_pylist()], pa.string())
    billed = billed.add_column(5, "tariff_class", classes.take(pc.index_in(billed["tariff"], codes)))
    tables = {
        "billed.csv": _in_units(billed),
        "invoices.csv": _in_units(_table(invoices, (*_INVOICED, *(f"file_{name}" for name in _SENT)))),
        "journal.csv": figures.journal,
        "accrual.csv": _in_units(accrual.filter(accrual["basis"].is_valid())),
        "receivables.csv": _in_units(_table(figures.receivables, ("retailer", *_OWED))),
        "set-aside.csv": _table(figures.set_aside, ("received", "source", "outcome", "sha256", "faults")),
    }
    return {name: csv_header(rows.column_names) + csv_rows(rows) for name, rows in tables.items()}
