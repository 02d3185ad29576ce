"""Ledger lines as users see them: dollars and units in place of scaled integers."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.codes import OWN_ESTIMATE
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
LINE_COLUMNS = (
    *("invoice", "line", "kind", "cancels", "issue_date", *QUOTE_COLUMNS),
    *("service_order", "cause", "basis"),
)
_PLACES = {"quantity": QUANTITY_PLACES, "rate": RATE_PLACES, **dict.fromkeys((*MONEY, "total"), 2)}


def exported(rows: pa.Table, columns: Sequence[str] = LINE_COLUMNS) -> pa.Table:
    """Return these columns of lines or invoices, with quantities, rates and money as exact decimals."""
    if "service_order" in columns:
        order = pc.if_else(pc.equal(rows["charge_kind"], "service"), rows["reference"], None)
        rows = rows.append_column("service_order", order)
    if "basis" in columns:
        rows = rows.append_column("basis", pc.if_else(pc.equal(rows["quality"], OWN_ESTIMATE), "estimated", None))
    return pa.table({name: decimals(rows[name], _PLACES[name]) if name in _PLACES else rows[name] for name in columns})
