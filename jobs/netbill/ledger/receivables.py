"""What each retailer owes, and for how long. Works from totals by invoice, never from lines."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

import pyarrow.compute as pc

from netbill.model.tables.billing import INVOICES
from netbill.model.tables.receivables import PAYMENT_TOTALS, PAYMENTS, SPLIT, Outcome
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot

AGES = {"current": 0, "days_1_30": 30, "days_31_60": 60, "days_61_90": 90, "days_over_90": None}


@dataclass(frozen=True)
class OpenInvoice:
    """Cents with GST. A negative balance is a credit that nothing has used yet."""

    invoice: str
    retailer: str
    due_date: date
    first_month: str
    month: str
    billed: int
    paid: int
    split: Mapping[str, int]  # of the balance

    @property
    def balance(self) -> int:
        return sum(self.split.values())

    @property
    def set_off(self) -> int:
        """What other invoices' credits have settled of it; negative for a credit that was used."""
        return self.billed - self.paid - self.balance

    def age(self, as_at: date) -> str:
        overdue = (as_at - self.due_date).days if self.balance > 0 else 0
        return next(name for name, most in AGES.items() if most is None or overdue <= most)


@dataclass(frozen=True)
class Aged:
    """One retailer's debt, in cents with GST. `ages` and `split` each add up to `total`."""

    retailer: str
    ages: Mapping[str, int]  # by days past the due date
    split: Mapping[str, int]
    unapplied: int  # excess, duplicate and unmatched payments, which `total` does not count

    @property
    def total(self) -> int:
        return sum(self.split.values())


@dataclass(frozen=True)
class Spell:
    """Days on which the same sum was overdue."""

    first: date
    last: date
    cents: int

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1


def payments(snapshot: Snapshot) -> Any:
    """Everything remitted, as PAYMENT_TOTALS rows: `amount` is `applied` + `unapplied`, and SPLIT adds to `applied`."""
    return snapshot.read(PAYMENT_TOTALS)


def aged_receivables(snapshot: Snapshot, as_at: date) -> list[Aged]:
    """By retailer, counting what was issued and paid up to that day."""
    return age(snapshot.read(INVOICES).to_pylist(), payments(snapshot).to_pylist(), as_at)


def unpaid_invoices(snapshot: Snapshot, as_at: date) -> list[OpenInvoice]:
    """The invoices behind `aged_receivables`."""
    issued = [row for row in snapshot.read(INVOICES).to_pylist() if row["issue_date"] <= as_at]
    return open_invoices(issued, [row for row in payments(snapshot).to_pylist() if row["date"] <= as_at])


def payment_exceptions(snapshot: Snapshot, as_at: date) -> Iterator[Any]:
    """The PAYMENTS rows that did not simply pay what was owed, a file at a time."""
    wanted = (pc.field("outcome") != Outcome.PAID) & (pc.field("date") <= as_at)
    for part in snapshot.parts(PAYMENTS):
        yield (
            read_part(snapshot.folder, part)
            .filter(wanted)
            .sort_by([("source", "ascending"), ("source_line", "ascending")])
        )


def overdue_spells(snapshot: Snapshot, number: str, after: date, last: date) -> list[Spell]:
    """What an invoice's retailer had not paid of it at the start of each day.

    A credit that corrects the invoice's months counts from the start, since that much was never owed. Unapplied cash
    counts too, since the retailer has parted with it: once, against the oldest debts first.
    """
    issued = snapshot.read(INVOICES).to_pylist()
    invoice = next(row for row in issued if row["invoice"] == number)
    issued = [row for row in issued if row["retailer"] == invoice["retailer"]]
    remitted = [row for row in payments(snapshot).to_pylist() if row["retailer"] == invoice["retailer"]]
    events = {row["issue_date"] for row in issued} | {row["date"] for row in remitted}
    spells = []
    for start, end in pairwise([after, *sorted(day for day in events if after < day < last), last]):
        known = [row for row in issued if row["issue_date"] <= start or _credits(row, invoice)]
        received = [row for row in remitted if row["date"] <= start]
        balance = _uncovered(open_invoices(known, received), number, sum(row["unapplied"] for row in received))
        if balance > 0 and start < end:
            spells.append(Spell(start + timedelta(1), end, balance))
    return spells


def _uncovered(unpaid: list[OpenInvoice], number: str, cash: int) -> int:
    """What is left of that invoice once the cash has gone to the debts in the order that they fell due."""
    for debt in sorted(unpaid, key=lambda debt: debt.due_date):
        if debt.invoice == number:
            return debt.balance - max(cash, 0)
        cash -= max(debt.balance, 0)
    return 0


def _credits(note: Mapping[str, Any], invoice: Mapping[str, Any]) -> bool:
    overlaps = note["first_month"] <= invoice["month"] and note["month"] >= invoice["first_month"]
    return bool(overlaps and note["amount"] + note["gst"] < 0)


def open_invoices(invoices: Iterable[Mapping[str, Any]], remitted: Iterable[Mapping[str, Any]]) -> list[OpenInvoice]:
    """From rows of INVOICES and PAYMENT_TOTALS: what is left once each retailer's credits are set off."""
    paid: dict[str, dict[str, int]] = defaultdict(lambda: dict.fromkeys(SPLIT, 0))
    for payment in remitted:
        for part in SPLIT:
            paid[payment["invoice"]][part] += payment[part]
    by_retailer = defaultdict(list)
    for row in invoices:
        received = paid[row["invoice"]]
        named = {name: row[name] for name in ("invoice", "retailer", "due_date", "first_month", "month")}
        split = {part: row[part] - received[part] for part in SPLIT}
        found = OpenInvoice(**named, billed=row["amount"] + row["gst"], paid=sum(received.values()), split=split)
        by_retailer[found.retailer].append(found)
    return [invoice for retailer in sorted(by_retailer) for invoice in _set_off(by_retailer[retailer])]


def _set_off(invoices: list[OpenInvoice]) -> list[OpenInvoice]:
    """A credit goes first to the debts of the months that it corrects, then to the oldest."""
    left = {invoice.invoice: invoice for invoice in invoices if invoice.balance}
    for credit in [invoice for invoice in invoices if invoice.balance < 0]:
        debts = [invoice for invoice in left.values() if invoice.balance > 0]
        debts.sort(key=lambda debt: (debt.month < credit.first_month or debt.first_month > credit.month, debt.due_date))
        for debt in debts:
            net = {part: debt.split[part] + left[credit.invoice].split[part] for part in SPLIT}
            survivor, settled = (debt, credit) if sum(net.values()) >= 0 else (credit, debt)
            left[survivor.invoice] = replace(survivor, split=net)
            del left[settled.invoice]
            if settled is credit:
                break
    return [invoice for invoice in left.values() if invoice.balance]


def age(invoices: list[Mapping[str, Any]], remitted: list[Mapping[str, Any]], as_at: date) -> list[Aged]:
    """Every retailer that has been invoiced or has paid by that day."""
    invoices = [row for row in invoices if row["issue_date"] <= as_at]
    issued = {row["invoice"] for row in invoices}
    unapplied = dict.fromkeys((row["retailer"] for row in invoices), 0)
    remitted = [row for row in remitted if row["date"] <= as_at]
    for row in remitted:
        in_advance = 0 if row["invoice"] in issued else row["applied"]
        unapplied[row["retailer"]] = unapplied.get(row["retailer"], 0) + row["unapplied"] + in_advance
    ages = {retailer: dict.fromkeys(AGES, 0) for retailer in unapplied}
    split = {retailer: dict.fromkeys(SPLIT, 0) for retailer in unapplied}
    for invoice in open_invoices(invoices, remitted):
        ages[invoice.retailer][invoice.age(as_at)] += invoice.balance
        for part in SPLIT:
            split[invoice.retailer][part] += invoice.split[part]
    return [Aged(retailer, ages[retailer], split[retailer], unapplied[retailer]) for retailer in sorted(unapplied)]
