"""Reads a table of another system's lines. It needs only an NMI and an amount."""

from dataclasses import replace
from enum import IntEnum
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.comparison.numbers import scaled_column, without_formats
from netbill.ingest.tabular import Sheet, columns
from netbill.ingest.tabular.dates import parse_month
from netbill.ingest.tabular.sheet import Cells
from netbill.ingest.tabular.values import Notation
from netbill.model.arrays import Array, Ints, ints
from netbill.model.errors import InputError
from netbill.model.money import QUANTITY_PLACES, RATE_PLACES
from netbill.model.sites import site_keys
from netbill.model.tables.base import INT, SITE, TEXT, Column, Table

Gst = Literal["exclusive", "inclusive"]


class LineRole(IntEnum):
    """What a line does. Of lines with no order of their own, the lowest came first."""

    VOID = 0  # marked as cancelled since
    NEW = 1
    CANCEL = 2
    REBILL = 3


THEIR_LINES = Table(
    "their_lines",
    "Another system's lines, while they are compared.",
    (
        SITE,
        Column("retailer", TEXT, "As written; empty if not given, like the other texts"),
        Column("charge", TEXT, "Their name or code for it"),
        Column("description", TEXT, "Their other name for it"),
        Column("step", TEXT, "Its block"),
        Column("unit", TEXT, "As written"),
        Column("quantity", INT, "In 0.0001 of the unit"),
        Column("rate", INT, "In 1e-8 dollars"),
        Column("amount", INT, "Cents"),
        Column("month", INT, "The first day of its billing month, or NO_DAY"),
        Column("from", INT, "First day, or NO_DAY"),
        Column("to", INT, "Last day, or NO_DAY"),
        Column("role", INT, "A LineRole"),
        Column("sent", INT, "Orders the files"),
        Column("place", INT, "Orders a file's lines"),
    ),
)

_MONEY_WORDS = ("", "Amount", "Total", "Charge", "Charges", "Line amount", "Charge amount", "Total amount", "Cost")


def _money_titles(*words: str) -> tuple[str, ...]:
    phrases = [phrase for word in words for tax in ("GST", "tax") for phrase in (f"{word} {tax}", f"{tax} {word}")]
    return tuple(title for noun in _MONEY_WORDS for each in phrases for title in (f"{noun} {each}", f"{each} {noun}"))


# Where a file has several columns of a kind, the first here is taken.
_AMOUNTS = (
    *("amount", "Amount AUD", "Line amount", "Charge amount", "Billed amount", "Amount billed", "Amt", "Billed"),
    *("Network charge", "Network charges", "NUOS", "Cost", "Value", "Charges", "Dollars"),
)
_TOTALS = ("total", "Line total", "Total amount", "Total charge", "Total charges")
_NAMES = (
    *("charge", "Charge name", "Charge code", "Component", "Component code", "Charge component", "Tariff component"),
    *("Rate code", "Charge type", "Item", "Line item", "Code", "Time of day"),
)
_DESCRIPTIONS = ("description", "Charge description", "Line description", "Details")
_INDICATORS = ("kind", "Adjustment indicator", "Indicator")
_TYPES = ("Type", "Line type", "Transaction type")
VOCABULARY = {
    "nmi": (
        "NMI ID",
        "NMI number",
        "NMI no",
        "National Metering Identifier",
        "Connection point ID",
        "Connection point",
    ),
    "checksum": ("NMIChecksum", "Check digit"),
    "net": ("Net amount", *_money_titles("ex", "exc", "excl", "excluding", "exclusive", "before", "without")),
    "gross": ("Gross amount", *_money_titles("inc", "incl", "including", "inclusive", "with")),
    "gst": ("GST amount", "Tax", "Tax amount"),
    "retailer": ("FRMP", "FRMP ID", "Retailer ID", "Retailer code", "Participant ID"),
    "retailer_name": (),
    "step": ("Step number", "Step no", "Block"),
    "unit": ("UOM", "Unit of measure"),
    "quantity": ("Qty",),
    "rate": ("Price", "Unit price", "Unit rate"),
    "month": ("Billing month", "Bill month"),
    "from": ("From date", "Date from", "Start", "Start date", "Period start", "Period from", "Bill from"),
    "to": ("To date", "Date to", "End", "End date", "Period end", "Period to", "Bill to"),
    "status": ("Line status",),
    "cancelled": ("Canceled", "Reversed", "Void"),
    **dict.fromkeys((*_AMOUNTS, *_TOTALS, *_NAMES, *_DESCRIPTIONS, *_INDICATORS, *_TYPES), ()),
}
_CANCELS = r"(?i)^(cancel|revers|void)"


def amount_column(sheet: Sheet) -> str | None:
    """Return the column of money, or None if the sheet is not a table of lines."""
    if not sheet.has("nmi"):
        return None
    order = ("net", "gross", *_AMOUNTS, *_TOTALS) if sheet.has("gst") else ("net", *_AMOUNTS, "gross", *_TOTALS)
    found = next(filter(sheet.has, order), None)
    return "charge" if not found and sheet.cells("charge").matches(r"^\W*[\d,]*\d[.,]\d\d\)?$").any() else found


def gst_basis(sheet: Sheet, given: Gst | None) -> Gst | None:
    """Return whether the amounts from `read_lines` include GST, or None if neither the header nor the user says."""
    name = amount_column(sheet)
    if name in _TOTALS and sheet.has("gst") and not given:
        raise InputError(sheet.at_header("the total may or may not include the GST beside it; say which with --gst"))
    if name == "net" or sheet.has("gst") or (name != "gross" and sheet.has("gross")):
        return "exclusive"
    return "inclusive" if name == "gross" else given


def read_lines(sheet: Sheet, money: str, gst: Gst | None) -> pa.Table:
    """Return THEIR_LINES rows, in the order of the sheet. Raises InputError with its faults."""
    sheet = without_formats(sheet, money, "gst", "quantity", "rate")
    notation = _notation(sheet, money, "gst", "quantity", "rate")
    columns.refuse_spills(sheet, money)
    amount = ints(scaled_column(sheet, money, 2, notation, required=True), null=0)
    if money == "gross" or (gst == "inclusive" and money != "net"):
        amount = amount - ints(scaled_column(sheet, "gst", 2, notation, required=False), null=0)
    lenient = replace(sheet, faults=sheet.warnings)  # these only help to match and to explain
    names = [name for name in _NAMES if name != money and sheet.has(name)]
    named = [*names[:1], *filter(sheet.has, _DESCRIPTIONS), *names[1:], "description", "description"]
    nmis = columns.nmis(sheet)
    given = {
        "amount": amount,
        "quantity": scaled_column(lenient, "quantity", QUANTITY_PLACES, notation, required=False),
        "rate": scaled_column(lenient, "rate", RATE_PLACES, notation, required=False),
        "retailer": sheet.cells("retailer" if sheet.has("retailer") else "retailer_name").column(),
        "charge": _name(sheet.cells(named[0])),
        "description": _name(sheet.cells(named[1])),
        "month": columns.parsed(sheet, "month", parse_month, required=False).to_ints(lambda m: m.first, columns.NO_DAY),
        "role": _roles(sheet, amount),
        **{name: sheet.cells(name).column() for name in ("step", "unit")},
        **{name: columns.days_of(sheet, name, required=False) for name in ("from", "to")},
    }
    sheet.check()
    return THEIR_LINES.build({"site": site_keys(nmis), **given, "place": sheet.lines})


def _notation(sheet: Sheet, *names: str) -> Notation:
    return columns.notation(replace(sheet, vocabulary={name: VOCABULARY[name] for name in names}))


def _name(cells: Cells) -> Array:
    """Return the names without any working after them, as in `Demand: 5.2 kW x 31 days`."""
    names = pc.replace_substring_regex(cells.texts, r": -?[\d$].*", "")
    return pc.utf8_slice_codeunits(names, 0, columns.LONGEST_VALUE).take(cells.index)


def _roles(sheet: Sheet, amount: Ints) -> Ints:
    role = np.full(len(sheet), LineRole.NEW.value)
    marked = sheet.cells("status").matches(_CANCELS) | sheet.cells("cancelled").matches(r"(?i)^(y|yes|t|true|1)$")
    role[marked] = np.where(amount[marked] > 0, LineRole.VOID, LineRole.CANCEL)
    for name in filter(sheet.has, (*_INDICATORS, *_TYPES)):
        cells = sheet.cells(name)
        lettered = name in _INDICATORS  # in any other column, `C` may be a charge or a credit
        role[cells.matches(r"(?i)^re-?bill" + "|^r$" * lettered) & ~marked] = LineRole.REBILL
        role[cells.matches(_CANCELS + "|^c$" * lettered)] = LineRole.CANCEL
    return role
