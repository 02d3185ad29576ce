"""Ledger lines as users see them: dollars and units in place of scaled integers."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from netbill.model.money import QUANTITY_PLACES, RATE_PLACES, decimals
from netbill.model.tables.billing import MONEY

QUOTE_COLUMNS = (
    "month",
    "nmi",
    "retailer",
    "tariff",
    "from",
    "to",
    "charge",
    "quantity",
    "unit",
    "days",
    "rate",
    *MONEY,
)
LINE_COLUMNS = ("invoice", "line", "kind", "cancels", "issue_date", *QUOTE_COLUMNS)
_PLACES = {"quantity": QUANTITY_PLACES, "rate": RATE_PLACES, **dict.fromkeys((*MONEY, "total"), 2)}


def exported(rows: Any, columns: Sequence[str] = LINE_COLUMNS) -> Any:
    """These columns of lines or invoices, with quantities, rates and money as exact decimals."""
    return pa.table({name: decimals(rows[name], _PLACES[name]) if name in _PLACES else rows[name] for name in columns})
