"""What is unpaid of the pieces of an invoice: its lines, its NMIs, or one old invoice among many carried as one."""

from collections import Counter
from collections.abc import Collection
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.reading import Invoice, invoice_lines
from netbill.model.arrays import Row, grouped, ints, sum_by
from netbill.model.sites import EVERY_SITE, Scope
from netbill.model.tables.base import with_columns
from netbill.model.tables.billing import LINES
from netbill.model.tables.receivables import OPENING_BALANCES, PAYMENTS, SPLIT, WRITE_OFF_ITEMS
from netbill.receivables.opening.items import find_items
from netbill.receivables.opening.payments import ON_OPENING, invoice_of, standing_payments
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

_LINE_COLUMNS = ("site", "nmi", "invoice", "line", "cancels", "issue_date", "amount", *SPLIT)


class UnpaidLines:
    """What is left of some sites' lines on a day. A retailer that pays by NMI is taken to pay these lines last."""

    def __init__(self, by_line: Counter[int], by_site: dict[int, int]) -> None:
        self._by_line = by_line
        self._by_site = by_site  # only those that are paid by NMI

    def take(self, site: int, line: int, most: int) -> int:
        """Return up to `most` cents of what is left of the line. No later call can have them."""
        cents = max(min(most, self._by_line[line], self._by_site.get(site, most)), 0)
        self._by_line[line] -= cents
        if site in self._by_site:
            self._by_site[site] -= cents
        return cents


class LineHistory:
    """A few sites' lines on one invoice, with the payments and cancellations of them."""

    def __init__(self, snapshot: Snapshot, invoice: Invoice, scope: Scope) -> None:
        since = (part for part in snapshot.parts(LINES) if part.commit >= invoice.issued_in)
        parts = (part for part in since if invoice.first_month <= str(part.month) <= invoice.month)
        rows: list[Row] = read_parts(snapshot.folder, LINES, parts, scope, _LINE_COLUMNS).to_pylist()
        self.lines = {row["line"]: row for row in rows if row["invoice"] == invoice.invoice}
        self.cancellations = {row["cancels"]: row for row in rows if row["cancels"] in self.lines}
        self._payments = _payments_on(snapshot, invoice, scope).filter(pc.field("applied") != 0).to_pylist()

    def unpaid(self, day: date) -> UnpaidLines:
        by_line, by_site = Counter[int](), Counter[int]()
        for number, line in self.lines.items():
            by_line[number] = line["amount"] + line["gst"]
            by_site[line["site"]] += by_line[number]
        paid = [payment for payment in self._payments if payment["date"] <= day]
        for payment in paid:
            by_site[payment["site"]] -= payment["applied"]
            if payment["line"] is not None:
                by_line[payment["line"]] -= payment["applied"]
        for number, cancellation in self.cancellations.items():
            if cancellation["issue_date"] <= day:
                by_line[number] = 0
        return UnpaidLines(by_line, {row["site"]: by_site[row["site"]] for row in paid if row["line"] is None})


class OldInvoices:
    """Some invoices of the opening balances, with the payments of them."""

    def __init__(self, snapshot: Snapshot, numbers: Collection[str]) -> None:
        wanted = pc.field("invoice").isin(pa.array(list(numbers), pa.string()))
        self._items = snapshot.read(OPENING_BALANCES).filter(wanted)
        self._payments = standing_payments(snapshot, ON_OPENING).filter(wanted)

    def unpaid(self, day: date) -> Counter[str]:
        """Return the cents left of each on that day, before credits are set off."""
        left = Counter[str]()
        for row in grouped(self._items, ["invoice"], ["amount"]).to_pylist():
            left[row["invoice"]] += row["amount"]
        for row in grouped(self._payments.filter(pc.field("date") <= day), ["invoice"], ["applied"]).to_pylist():
            left[row["invoice"]] -= row["applied"]
        return left


def items_of(snapshot: Snapshot, numbers: Collection[int]) -> pa.Table:
    """Return the WRITE_OFF_ITEMS of these write-offs. Each has a file of its own, so no other is opened."""
    keys = {(str(number),) for number in numbers}
    parts = (part for part in snapshot.parts(WRITE_OFF_ITEMS) if part.keys in keys)
    return read_parts(snapshot.folder, WRITE_OFF_ITEMS, parts)


def unpaid_by_site(snapshot: Snapshot, invoice: Invoice) -> pa.Table:
    """Return the `site`, `nmi` and unpaid `amount` with GST of each NMI on the invoice, before any set-off."""
    paid = _payments_on(snapshot, invoice, EVERY_SITE).filter(pc.field("applied") != 0)
    changes = [with_columns(paid.select(["site", "nmi"]), {"amount": pc.negate(paid["applied"])})]
    for lines in invoice_lines(snapshot, invoice):
        billed = with_columns(lines.select(["site", "nmi"]), {"amount": pc.add(lines["amount"], lines["gst"])})
        changes.append(grouped(billed, ("site", "nmi"), ["amount"]))
    return grouped(pa.concat_tables(changes), ("site", "nmi"), ["amount"])


def opening_paid(snapshot: Snapshot, rows: pa.Table, day: date) -> pa.Table:
    """Return OPENING_BALANCES rows with what was `paid` of each by that day, and the `balance` that leaves."""
    payments = standing_payments(snapshot, ON_OPENING).filter(pc.field("date") <= day)
    item = find_items(rows, payments).item
    paid = sum_by(item[item >= 0], ints(payments["applied"])[item >= 0], rows.num_rows)
    return with_columns(rows, {"paid": paid, "balance": ints(rows["amount"]) - paid})


def _payments_on(snapshot: Snapshot, invoice: Invoice, scope: Scope) -> pa.Table:
    later = (part for part in snapshot.parts(PAYMENTS) if part.commit > invoice.issued_in)
    parts = (part for part in later if invoice_of(snapshot, part) == invoice.invoice)
    return read_parts(snapshot.folder, PAYMENTS, parts, scope, ("site", "nmi", "line", "date", "applied"))
