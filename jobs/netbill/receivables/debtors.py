"""Each retailer's account: its debt, where each invoice stands, and its remittances. Works from totals."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from itertools import groupby

import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.deliver import statement_totals
from netbill.ledger.reading import Invoice, invoices
from netbill.model.arrays import listed, summed
from netbill.model.tables.receivables import OPENING_TOTALS, PAYMENT_TOTALS, SPLIT, PaymentOutcome
from netbill.model.tables.standing import RETAILERS
from netbill.receivables.balances import Aged, aged_receivables, unsettled_invoices
from netbill.receivables.disputes import OPEN
from netbill.receivables.set_off import AGES, OpenInvoice
from netbill.storage.store import Snapshot


@dataclass(frozen=True)
class Debtor:
    retailer: str
    name: str  # empty if no retailers file gives one
    abn: str
    aged: Aged
    open_disputes: int  # now, whatever the day of the ageing


class InvoiceStatus(StrEnum):
    DATED_LATER = "dated_later"  # than the day asked about
    OVERDUE = "overdue"
    DUE = "due"
    IN_CREDIT = "in_credit"
    WRITTEN_OFF = "written_off"
    SETTLED = "settled"


@dataclass(frozen=True)
class InvoiceAccount:
    """An invoice on a day, in cents with GST. `total` is the sum of `paid`, `set_off`, `written_off` and `balance`."""

    invoice: Invoice
    as_at: date
    delivered: bool
    paid: int
    written_off: int
    balance: int
    disputed: int  # of the balance

    @property
    def total(self) -> int:
        return self.invoice.amount + self.invoice.gst

    @property
    def set_off(self) -> int:
        return self.total - self.paid - self.written_off - self.balance

    @property
    def days_overdue(self) -> int:
        return max((self.as_at - self.invoice.due_date).days, 0) if self.balance > 0 else 0

    @property
    def status(self) -> InvoiceStatus:
        if self.invoice.issue_date > self.as_at:
            return InvoiceStatus.DATED_LATER
        if self.balance > 0:
            return InvoiceStatus.OVERDUE if self.days_overdue else InvoiceStatus.DUE
        if self.balance < 0:
            return InvoiceStatus.IN_CREDIT
        return InvoiceStatus.WRITTEN_OFF if self.written_off else InvoiceStatus.SETTLED


@dataclass(frozen=True)
class RemittanceTotal:
    """What one file paid on one day, in cents with GST."""

    date: date
    source: str
    invoices: Sequence[str]
    records: int
    exceptions: Mapping[str, int]  # records, by each outcome other than `paid`
    amount: int
    applied: int
    unapplied: int


def debtors(snapshot: Snapshot, as_at: date, disputes: pa.Table) -> list[Debtor]:
    """Return every retailer that is listed or has any dealings, by id. `disputes` is that function's rows."""
    parties = {invoice.retailer: (invoice.name, invoice.abn) for invoice in invoices(snapshot)}
    parties |= {row["retailer"]: (row["name"], row["abn"]) for row in snapshot.read(RETAILERS).to_pylist()}
    aged = {one.retailer: one for one in aged_receivables(snapshot, as_at)}
    dealings = (disputes, *(snapshot.read(table, columns=["retailer"]) for table in (PAYMENT_TOTALS, OPENING_TOTALS)))
    others = {retailer for rows in dealings for retailer in listed(pc.unique(rows["retailer"]))}
    disputing = Counter(listed(disputes.filter(pc.field("status") == OPEN)["retailer"]))
    found = []
    for retailer in sorted({*parties, *aged, *others}):
        name, abn = parties.get(retailer, ("", ""))
        found.append(Debtor(retailer, name or "", abn or "", aged.get(retailer) or together([]), disputing[retailer]))
    return found


def together(debts: Sequence[Aged]) -> Aged:
    """Return the sum of some retailers' debts."""
    return Aged(
        retailer="",
        ages={age: sum(debt.ages[age] for debt in debts) for age in AGES},
        split={part: sum(debt.split[part] for debt in debts) for part in SPLIT},
        unapplied=sum(debt.unapplied for debt in debts),
        disputed=sum(debt.disputed for debt in debts),
        written_off=sum(debt.written_off for debt in debts),
    )


def invoice_accounts(snapshot: Snapshot, as_at: date) -> list[InvoiceAccount]:
    """Return where each of netbill's own invoices stood on that day, newest first."""
    unsettled = {one.invoice: one for one in unsettled_invoices(snapshot, as_at)}
    payments = snapshot.read(PAYMENT_TOTALS).filter(pc.field("date") <= as_at)
    paid = {row["invoice"]: row["applied"] for row in summed(payments, ["invoice"], ["applied"])}
    delivered = statement_totals(snapshot)

    def account(invoice: Invoice, left: OpenInvoice | None) -> InvoiceAccount:
        sent, applied = invoice.invoice in delivered, paid.get(invoice.invoice, 0)
        if invoice.issue_date > as_at:
            return InvoiceAccount(invoice, as_at, sent, 0, 0, invoice.amount + invoice.gst, 0)
        sums = (left.written_off, left.balance, left.disputed) if left else (0, 0, 0)
        return InvoiceAccount(invoice, as_at, sent, applied, *sums)

    return [account(invoice, unsettled.get(invoice.invoice)) for invoice in reversed(invoices(snapshot))]


def remittances(payment_totals: pa.Table) -> list[RemittanceTotal]:
    """Return one retailer's PAYMENT_TOTALS by file and day of payment, newest first."""
    sums = ("records", "amount", "applied", "unapplied")
    rows = summed(payment_totals, ("date", "source", "invoice", "outcome"), sums)
    found = []
    standing = (row for row in rows if row["records"])  # a record that was booked again nets to nothing
    for (day, source), group in groupby(standing, lambda row: (row["date"], row["source"])):
        own, outcomes = list(group), Counter[str]()
        for row in (row for row in own if row["outcome"] != PaymentOutcome.PAID):
            outcomes[row["outcome"]] += row["records"]
        numbers = sorted({row["invoice"] for row in own} - {""}, key=lambda number: (len(number), number))
        records, *cents = (sum(row[name] for row in own) for name in sums)
        found.append(RemittanceTotal(day, source, numbers, records, outcomes, *cents))
    return found[::-1]
