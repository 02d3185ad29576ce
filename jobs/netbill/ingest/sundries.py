"""Reads a list of adjustments and guaranteed service level credits, such as those owed after a storm."""

from decimal import Decimal

import numpy as np
import pyarrow as pa

from netbill.ingest.standing.readers import parse_retailer
from netbill.ingest.tabular import Sheet, columns, read_sheets
from netbill.ingest.tabular.values import parse_flag
from netbill.model.arrays import dates
from netbill.model.errors import Fault
from netbill.model.intake import Document
from netbill.model.money import PARTS
from netbill.model.tables.standing import SUNDRIES

LARGEST = Decimal(10**8)  # dollars
_REQUIRED = ("nmi", "date", "sundry", "amount", "reason")
_VOCABULARY = {**dict.fromkeys((*_REQUIRED, "part", "taxable"), ()), "sundry": ("Kind", "Type"), "retailer": ("FRMP",)}


def read_sundries(document: Document) -> tuple[pa.Table, tuple[Fault, ...]]:
    """Return SUNDRIES rows as they were written, and warnings. Raises InputError with every fault."""
    sheets = read_sheets(document.name, document.data, _VOCABULARY)
    sheets = [sheet for sheet in sheets if sheet.header] or sheets[:1]
    return pa.concat_tables(map(_read, sheets)), tuple(fault for sheet in sheets for fault in sheet.warnings.listed())


def _read(sheet: Sheet) -> pa.Table:
    sheet.require(*_REQUIRED)
    taxable = columns.parsed(sheet, "taxable", parse_flag, required=False).to_ints(int, -1)
    given = {
        "nmi": columns.nmis(sheet),
        "date": dates(columns.days(sheet, "date")),
        "sundry": columns.words(sheet, "sundry", {"adjustment": "adjustment", "gsl": "gsl"}).to_text(),
        "part": columns.words(sheet, "part", {part: part for part in PARTS}, required=False).to_text(),
        "retailer": columns.parsed(sheet, "retailer", parse_retailer, required=False).to_text(),
        "amount": columns.cents(sheet, "amount", LARGEST),
        "taxable": pa.array(taxable.astype(np.bool_), mask=taxable < 0),
        "reason": columns.parsed(sheet, "reason", str).to_text(),
    }
    sheet.check()
    return SUNDRIES.build(given | {"source": sheet.name, "source_line": sheet.lines})
