"""Reads a file of opening balances: a row for each open invoice, or for each NMI on one."""

import io
import re
import zipfile
from collections.abc import Mapping
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.containers import HEAD_BYTES
from netbill.ingest.limits import MB
from netbill.ingest.standing.readers import parse_retailer
from netbill.ingest.tabular import Sheet, columns, is_workbook, read_sheets
from netbill.ingest.tabular.delimited import SEPARATORS, utf8_lines
from netbill.ingest.tabular.sheet import HEADER_WITHIN, find_header, header_key, shown
from netbill.ingest.tabular.values import ROUNDED, parse_flag
from netbill.model.arrays import Array, Ints, bools, dates, encode, groups, ints, min_by, sum_by
from netbill.model.errors import InputError
from netbill.model.periods import day_date
from netbill.model.sites import site_keys
from netbill.model.tables.base import with_columns
from netbill.model.tables.receivables import OPENING_BALANCES
from netbill.model.text import Document
from netbill.receivables.opening.items import number_keys

OPENING = "opening balances"  # the kind of file
_LARGEST = Decimal(10**9)  # dollars
_VOCABULARY = {
    "retailer": ("FRMP", "FRMP ID", "Retailer ID", "Retailer code", "Participant ID", "Participant"),
    "retailer_name": ("Customer", "Debtor"),
    "invoice": ("Invoice number", "Invoice no", "Invoice ID", "Inv no", "Document number", "Document no"),
    "issue_date": ("Invoice date", "Date issued", "Issued", "Date of issue", "Document date"),
    "due_date": ("Due", "Date due", "Payment due", "Payment due date"),
    "outstanding": (
        *("Amount outstanding", "Outstanding amount", "Outstanding balance", "Outstanding inc GST", "Open amount"),
        *("Outstanding incl GST", "Balance", "Opening balance", "Balance due", "Amount due", "Amount owing", "Owing"),
    ),
    "amount": ("Amount inc GST", "Amount incl GST"),
    "nmi": ("NMI ID", "NMI number"),
    "checksum": ("NMIChecksum", "Check digit"),
    "disputed": ("In dispute", "Dispute", "Is disputed"),
    "type": ("Document type", "Invoice type"),
    **dict.fromkeys(("date", "gst", "total", "charge", "tariff"), ()),
    "paid": ("Amount paid",),
}


def opening_sheets(document: Document) -> list[Sheet]:
    """Return the document's tables of opening balances, if any. Raises InputError if it is such a CSV, and faulty."""
    try:
        if is_workbook(document.name, document.data):
            sheets = read_sheets(document.name, document.data, _VOCABULARY) if _mentions_invoices(document) else []
            return [sheet for sheet in sheets if _is_opening(sheet)]
    except InputError:
        return []  # the reader of standing data says what is wrong with it
    lines = utf8_lines(document.data[:HEAD_BYTES]).decode().split("\n")[:HEADER_WITHIN]
    if not any(re.search("(?i)inv|document", line) for line in lines):  # a load may have thousands of other files
        return []
    for separator in SEPARATORS:
        rows = [line.split(separator) for line in lines]
        at, score = find_header(rows, _VOCABULARY)
        if score and _is_opening(Sheet(document.name, _VOCABULARY, rows[at])):
            return read_sheets(document.name, document.data, _VOCABULARY)
    return []


def _mentions_invoices(document: Document) -> bool:
    """Return whether a workbook could have the header, so that a large one of standing data is not parsed twice."""
    try:
        with zipfile.ZipFile(io.BytesIO(document.data)) as archive:
            texts = (name for name in archive.namelist() if re.search("sharedStrings|worksheets/", name))
            return any(re.search(rb"(?i)>\s*(inv|document)", archive.open(name).read(MB)) for name in texts)
    except Exception:  # a damaged file surfaces as anything from the zip layer
        return False


def _is_opening(sheet: Sheet) -> bool:
    lists_charges = sheet.has("charge") or sheet.has("tariff")
    return sheet.has("invoice") and (sheet.has("outstanding") or sheet.has("due_date")) and not lists_charges


def read_opening(sheet: Sheet, retailers: Mapping[str, str]) -> pa.Table:
    """Return OPENING_BALANCES rows, one for each invoice and NMI. Faults are left in the sheet, or raised.

    `retailers` has the name of each known participant id.
    """
    party = _either(sheet, "retailer", "retailer_name")
    issued_on, owing = _either(sheet, "issue_date", "date"), _either(sheet, "outstanding", "amount")
    sheet.require(party, "invoice", issued_on, "due_date", owing)
    if owing == "amount" and (others := [name for name in ("gst", "total", "paid") if sheet.has(name)]):
        doubt = f"beside `{others[0]}`, `amount` may not be what is still owed with GST"
        raise InputError(sheet.at_header(f"{doubt}; name the column that is `outstanding`"))
    if not len(sheet):
        sheet.warnings.add(sheet.at_header("there are no rows under the header"))
    amount = columns.cents(sheet, owing, _LARGEST)
    credit = sheet.cells("type").matches(r"(?i)credit|^c[rn]$") & (amount > 0)
    sheet.refuse(credit, owing, lambda _: "is positive, and the row is a credit; write a credit with a minus sign")
    issued, due = columns.days_of(sheet, issued_on), columns.days_of(sheet, "due_date", required=False)
    undated = sheet.cells("due_date").equals("")
    sheet.refuse(undated & (amount > 0), "due_date", lambda _: "is empty; fill it in")
    due = np.where(undated, issued, due)
    early = (due < issued) & (due != columns.NO_DAY)
    sheet.refuse(early, "due_date", lambda row: f"{day_date(due[row])} is before its issue, {day_date(issued[row])}")
    disputed = columns.parsed(sheet, "disputed", _parse_disputed, required=False).where(bool)
    nmi = columns.nmis(sheet, required=False)
    given = {"retailer": _retailers(sheet, party, retailers), "invoice": _numbers(sheet), "nmi": nmi}
    sheet.check()
    site = np.where(bools(nmi.is_valid()), site_keys(nmi.fill_null("0")), 0)
    given_dates = {"issue_date": dates(issued), "due_date": dates(due)}
    money = {"amount": amount, "disputed": amount * disputed}
    origin = {"source": sheet.name, "source_line": sheet.lines}
    return _by_item(sheet, OPENING_BALANCES.build({"site": site, **given, **given_dates, **money, **origin}))


def _either(sheet: Sheet, name: str, other: str) -> str:
    return other if sheet.has(other) and not sheet.has(name) else name


def _parse_disputed(text: str) -> bool:
    return parse_flag({"disputed": "yes", "undisputed": "no"}.get(text.lower(), text))


def _retailers(sheet: Sheet, name: str, known: Mapping[str, str]) -> Array:
    """Return participant ids. A retailer may be given by its name, if no other has that name."""
    names = [header_key(each) for each in known.values()]
    ids = {key: id_ for id_, key in zip(known, names, strict=True) if names.count(key) == 1}

    def parse(text: str) -> str:
        code = parse_retailer(text)
        code = code if code in known else ids.get(header_key(text), code)
        if " " in code and code not in known:
            raise ValueError("is not a participant id, or a name in a retailers file that is already loaded")
        return code

    column = columns.parsed(sheet, name, parse)
    for code in dict.fromkeys(code for code in column.distinct if known and code and code not in known):
        sheet.warnings.add(sheet.at_header(f"{shown(code)} is not in the retailers file; check its participant id"))
    return column.to_text()


def _numbers(sheet: Sheet) -> Array:
    cells = sheet.cells("invoice")
    empty, rounded = cells.equals(""), cells.matches(r"(?i)^\d([.,]\d+)?E\+\d+$")
    sheet.refuse(empty, "invoice", lambda _: "is empty; fill it in")
    sheet.refuse(rounded, "invoice", lambda row: f"{shown(cells.text(row))} {ROUNDED}")
    odd = ~empty & ~cells.matches(r"^[[:alnum:]][[:print:]]{0,39}$")
    sheet.refuse(odd, "invoice", lambda row: f"{shown(cells.text(row))} is not an invoice number of up to 40 letters")
    return pc.replace_substring_regex(pc.ascii_upper(cells.texts), r"^(\d+)[.,]0+$", r"\1").take(cells.index)


def _by_item(sheet: Sheet, rows: pa.Table) -> pa.Table:
    """Return the rows with an item's disputed and undisputed parts added up. Any other repeat is a fault."""
    places = np.arange(rows.num_rows)

    def first_with(*keys: Ints) -> Ints:
        group, count = groups(*keys)
        return min_by(group, places, count, rows.num_rows)[group]

    invoice, site = encode(number_keys(rows["invoice"]))[0], ints(rows["site"])
    heading = first_with(invoice)
    terms = np.stack([encode(rows["retailer"])[0], ints(rows["issue_date"]), ints(rows["due_date"])])
    differs = (terms != terms[:, heading]).any(axis=0)
    sheet.refuse(differs, "invoice", lambda row: f"has another retailer or date at line {sheet.lines[heading[row]]}")
    twin = first_with(invoice, site, np.abs(np.sign(ints(rows["disputed"]))))
    advice = "give each invoice once, or once for each NMI"
    sheet.refuse((twin != places) & ~differs, "invoice", lambda r: f"is also at line {sheet.lines[twin[r]]}; {advice}")
    item = first_with(invoice, site)
    sums = {name: sum_by(item, ints(rows[name]), rows.num_rows) for name in ("amount", "disputed")}
    return with_columns(rows, sums | {"invoice": rows["invoice"].take(heading)}).filter(item == places)
