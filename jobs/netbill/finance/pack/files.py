"""Writes the pack's files: a page that needs nothing beside it, a workbook, and CSV of every row behind a summary."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.listing import REVIEW_COLUMNS
from netbill.finance.pack.exhibits import Cell, Kind
from netbill.finance.pack.figures import Figures, valued_holds
from netbill.finance.pack.summary import Contents
from netbill.finance.pack.survey import DETAILS, Surveyed
from netbill.finance.pack.workbook import workbook
from netbill.model.money import QUANTITY, QUANTITY_PLACES, decimals, dollars, quantity, unscaled
from netbill.model.periods import Month
from netbill.model.tables.billing import MONEY
from netbill.model.tables.receivables import SPLIT
from netbill.receivables.set_off import AGES
from netbill.render import html
from netbill.render.csv_text import csv_header, csv_rows
from netbill.storage.store import Snapshot

_PAGE, _WORKBOOK = "pack.html", "pack.xlsx"
_WHOLE_UNITS = 10 * QUANTITY  # a larger quantity is shown without its decimals
_MEANINGS = {
    "billed.csv": "The financial year's billing by accounting month, invoice, billing month, tariff and charge",
    "invoices.csv": "The invoices that post to this month, with their files' totals and hashes",
    "journal.csv": "The month's journal",
    "accrual.csv": "The accrual by retailer, tariff and month consumed",
    "receivables.csv": "What each retailer owes, by age and by part, and how much is disputed or written off",
    "holds.csv": "Every hold that stands, with its remedy and estimate",
    "review.csv": "Every site worth a look, largest dollars first",
    "waivers.csv": "Every waiver posted to this month",
    "ratchets.csv": "Every capacity charge that substituted or estimated data set",
    "unbillable-energy.csv": "Energy on de-energised, extinct and unknown NMIs",
    "set-aside.csv": "Files refused, wholly or in part, with every fault",
}
_HOLD_COLUMNS = ("month", "nmi", "reason", "detail", "kwh", "estimate", "at_average_price")
_OWED = (*AGES, "total", *SPLIT, "unapplied", "disputed", "written_off")
_INVOICED = ("invoice", "type", "issue_date", "due_date", "retailer", "name", "lines", "amount", "gst")
_SENT = ("lines", "amount", "gst", "statement", "sha256")
_PLACES = {
    **dict.fromkeys((*MONEY, *_OWED, "file_amount", "file_gst", "estimate"), 2),
    **dict.fromkeys(("quantity", "kwh"), QUANTITY_PLACES),
}
_RENAMED = {"metered": "kwh", "energy": "kwh", "worth": "estimate", "unpriced": "at_average_price"}


def write_files(view: Snapshot, contents: Contents, results: list[Surveyed]) -> tuple[str, str]:
    """Write the pack's files, and return where the page and the workbook are."""
    folder, figures = view.folder, contents.figures
    place = f"reports/{figures.month}"
    # The files that have a row for each site are written a piece at a time.
    with folder.writing(f"{place}/holds.csv") as stream:
        stream.write(csv_header(_HOLD_COLUMNS))
        for holds in valued_holds(view, figures.month, figures.totals):
            stream.write(csv_rows(_in_units(holds).select(_HOLD_COLUMNS)))
    for name, columns in DETAILS.items():
        pieces = [result.pieces[name] for result in results if name in result.pieces]
        with folder.writing(f"{place}/{name}") as stream:
            stream.write(csv_header(columns))
            for piece in pieces:
                stream.write(folder.read(piece))
        folder.each(folder.delete, pieces)

    small_files = _summary_files(figures) | {_WORKBOOK: workbook(contents)}
    folder.each(lambda name: folder.write(f"{place}/{name}", small_files[name]), list(small_files))
    values = {"pack": contents, "files": _MEANINGS, "workbook": _WORKBOOK, "cell": _cell}
    page = html.render("netbill.finance.pack", "pack.html", **values)
    folder.write(f"{place}/{_PAGE}", page.encode())  # last, so that its links all lead somewhere
    return folder.locate(f"{place}/{_PAGE}"), folder.locate(f"{place}/{_WORKBOOK}")


def _cell(value: Cell, kind: Kind) -> str:
    match value:
        case None | str():
            return value or ""
        case date():
            return html.long_date(value)
        case Month():
            return html.long_month(value)
        case Decimal():
            return f"{value:.1%}"
        case _ if kind == "money":
            return dollars(value)
        case _ if kind == "quantity":
            return quantity(round(value, -4) if abs(value) >= _WHOLE_UNITS else value)
    return f"{unscaled(value, QUANTITY_PLACES) if kind == 'exact' else value:,}"


def _in_units(rows: pa.Table) -> pa.Table:
    named = zip((_RENAMED.get(name, name) for name in rows.column_names), rows.columns, strict=True)
    return pa.table({name: decimals(c.cast(pa.int64()), _PLACES[name]) if name in _PLACES else c for name, c in named})


def _table(rows: Sequence[Mapping[str, object]], columns: Sequence[str]) -> pa.Table:
    return pa.table({name: [row.get(name) for row in rows] for name in columns})


def _summary_files(figures: Figures) -> dict[str, bytes]:
    """Return the CSV files that are made from the figures, by name."""
    invoices = [
        {**row, **{f"file_{name}": figures.deliveries.get(row["invoice"], {}).get(name) for name in _SENT}}
        for row in figures.invoices
        if row["invoice"] in figures.invoice_numbers
    ]
    billed = figures.posted(figures.year.months[0], figures.month, figures.totals).drop_columns("account")
    owed = [{**vars(aged), **aged.ages, "total": aged.total, **aged.split} for aged in figures.receivables]
    accrual = figures.accruals[figures.month]
    codes = pc.unique(billed["tariff"])
    classes = pa.array([figures.class_of(code or "") for code in codes.to_pylist()], pa.string())
    billed = billed.add_column(5, "tariff_class", classes.take(pc.index_in(billed["tariff"], codes)))
    tables = {
        "billed.csv": _in_units(billed),
        "invoices.csv": _in_units(_table(invoices, (*_INVOICED, *(f"file_{name}" for name in _SENT)))),
        "journal.csv": figures.journal,
        "accrual.csv": _in_units(accrual.filter(accrual["basis"].is_valid())),
        "receivables.csv": _in_units(_table(owed, ("retailer", *_OWED))),
        "review.csv": _in_units(figures.survey.review.select(REVIEW_COLUMNS)),
        "set-aside.csv": _table(figures.set_aside, ("received", "source", "outcome", "sha256", "faults")),
    }
    return {name: csv_header(rows.column_names) + csv_rows(rows) for name, rows in tables.items()}
