"""Finds the invoice that interest is charged on: one of netbill's own, or an opening balance."""

import re
from datetime import date
from typing import NamedTuple

from netbill.ledger.reading import invoice_lines, invoices
from netbill.model.errors import NetbillError
from netbill.model.tables.receivables import OPENING_BALANCES
from netbill.receivables.opening.items import rows_numbered
from netbill.storage.store import Snapshot

_QUOTABLE = r"[A-Z0-9][A-Z0-9_./#-]*"  # in an interest line's reference, and in the market's record
_INSTEAD = "enter its interest as an adjustment with --no-gst"


class LateInvoice(NamedTuple):
    invoice: str
    retailer: str
    due_date: date
    nmi: str  # that carries the interest line


def late_invoice(snapshot: Snapshot, number: str, nmi: str | None) -> LateInvoice:
    """Return the invoice, with that NMI or else its first. Raises NetbillError if it cannot bear interest."""
    if own := next((invoice for invoice in invoices(snapshot) if invoice.invoice == number), None):
        nmi = nmi or str(next(invoice_lines(snapshot, own))["nmi"][0])
        return LateInvoice(number, own.retailer, own.due_date, nmi.upper())
    rows = rows_numbered(snapshot.read(OPENING_BALANCES), number).sort_by("source_line").to_pylist()
    if not rows:
        raise NetbillError(f"no invoice {number}; `netbill receivables --invoices` lists the unpaid ones")
    old = rows[0]
    if old["carried_as"] != old["invoice"]:
        raise NetbillError(f"invoice {old['invoice']} is aged with others, as {old['carried_as']!r}; {_INSTEAD}")
    if not re.fullmatch(_QUOTABLE, old["invoice"]):
        raise NetbillError(f"an interest line cannot quote the number {old['invoice']!r}; {_INSTEAD}")
    if not (nmi := nmi or next((row["nmi"] for row in rows if row["site"]), None)):
        raise NetbillError(f"the opening balances give no NMI for invoice {old['invoice']}; name one with --nmi")
    return LateInvoice(old["invoice"], old["retailer"], old["due_date"], nmi.upper())
