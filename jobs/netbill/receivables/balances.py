"""What each retailer owes, and for how long. Works from totals by invoice and billing month, never from lines."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.tables.billing import INVOICES, LINE_TOTALS, MONEY
from netbill.model.tables.receivables import PAYMENT_TOTALS, PAYMENTS, SPLIT, Outcome
from netbill.model.totals import summed
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot

AGES = {"current": 0, "days_1_30": 30, "days_31_60": 60, "days_61_90": 90, "days_over_90": None}
_DATES = ("invoice", "issue_date", "due_date")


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


@dataclass
class _Item:
    """What is left of one billing month of one invoice, or of the payments on an invoice."""

    row: Mapping[str, Any]
    split: dict[str, int]

    @property
    def balance(self) -> int:
        return sum(self.split.values())

    def take_over(self, other: "_Item") -> None:
        self.split = {part: self.split[part] + other.split[part] for part in SPLIT}
        other.split = dict.fromkeys(SPLIT, 0)

    def settle(self, others: Iterable["_Item"]) -> None:
        """Nets it against those of the opposite sign, in turn, until nothing is left of it."""
        for other in others:
            if not self.balance:
                return
            if self.balance * other.balance < 0:
                larger, smaller = (other, self) if abs(other.balance) >= abs(self.balance) else (self, other)
                larger.take_over(smaller)


def invoice_months(snapshot: Snapshot, line_totals: pa.Table | None = None) -> list[dict[str, Any]]:
    """A row for each billing month of each invoice: its MONEY, with the invoice's dates. A draft's has no dates."""
    totals = snapshot.read(LINE_TOTALS) if line_totals is None else line_totals
    dates = {row["invoice"]: row for row in snapshot.read(INVOICES, columns=_DATES).to_pylist()}
    rows = summed(totals, ("invoice", "retailer", "month"), MONEY)
    rows.sort(key=lambda row: len(row["invoice"]))  # in the order of their numbers
    return [dates.get(row["invoice"], {}) | row for row in rows]


def payments(snapshot: Snapshot) -> Any:
    """Everything remitted, as PAYMENT_TOTALS rows: `amount` is `applied` + `unapplied`, and SPLIT adds to `applied`."""
    return snapshot.read(PAYMENT_TOTALS)


def aged_receivables(snapshot: Snapshot, as_at: date) -> list[Aged]:
    """By retailer, counting what was issued and paid up to that day."""
    return age(invoice_months(snapshot), payments(snapshot).to_pylist(), as_at)


def unpaid_invoices(snapshot: Snapshot, as_at: date) -> list[OpenInvoice]:
    """The invoices behind `aged_receivables`."""
    issued = [row for row in invoice_months(snapshot) if row["issue_date"] <= as_at]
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

    A credit for one of the invoice's months counts from the start, since that much was never owed. Unapplied cash
    counts too, since the retailer has parted with it: once, against the oldest debts first.
    """
    issued = invoice_months(snapshot)
    own = [row for row in issued if row["invoice"] == number]
    retailer, months = own[0]["retailer"], {row["month"] for row in own}
    issued = [row for row in issued if row["retailer"] == retailer]
    remitted = [row for row in payments(snapshot).to_pylist() if row["retailer"] == retailer]
    events = {row["issue_date"] for row in issued} | {row["date"] for row in remitted}
    spells = []
    for start, end in pairwise([after, *sorted(day for day in events if after < day < last), last]):
        received = [row for row in remitted if row["date"] <= start]
        items = _unpaid(issued, received)
        later = [item for item in items if item.row["issue_date"] > start and item.row["month"] in months]
        known = [item for item in items if item.row["issue_date"] <= start]
        _against_own_month(known + [item for item in later if item.balance < 0])
        balance = _uncovered(_set_off(known, received), number, sum(row["unapplied"] for row in received))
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


def open_invoices(invoices: Iterable[Mapping[str, Any]], remitted: Iterable[Mapping[str, Any]]) -> list[OpenInvoice]:
    """From rows of `invoice_months` and PAYMENT_TOTALS: what is left once each retailer's credits are set off."""
    remitted = list(remitted)
    by_retailer = _by("retailer", _unpaid(invoices, remitted))
    for items in by_retailer.values():
        _against_own_month(items)
    return [invoice for retailer in sorted(by_retailer) for invoice in _set_off(by_retailer[retailer], remitted)]


def _by(column: str, items: Iterable[_Item]) -> dict[str, list[_Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[item.row[column]].append(item)
    return groups


def _unpaid(invoices: Iterable[Mapping[str, Any]], remitted: Iterable[Mapping[str, Any]]) -> list[_Item]:
    """Each invoice's months less its payments. Those go to the oldest month; a credit taken, to the oldest credit."""
    items = [_Item(row, {part: row[part] for part in SPLIT}) for row in invoices]
    months = _by("invoice", items)
    for number, paid in _by("invoice", (_Item(row, {part: -row[part] for part in SPLIT}) for row in remitted)).items():
        if own := months.get(number):
            payment = _Item({}, _split_of(paid))
            in_full = payment.balance != 0 and payment.balance + sum(item.balance for item in own) == 0
            payment.settle(own)
            own[-1].take_over(payment)
            for item in own[:-1] if in_full else ():  # the retailer netted its months itself
                own[-1].take_over(item)
    return items


def _split_of(items: list[_Item]) -> dict[str, int]:
    return {part: sum(item.split[part] for item in items) for part in SPLIT}


def _against_own_month(items: list[_Item]) -> None:
    for of_month in _by("month", items).values():
        _use_credits(of_month)


def _use_credits(items: list[_Item]) -> None:
    """Sets each credit among them off against the debts, in the order that they fell due."""
    debts = sorted((item for item in items if item.balance > 0), key=lambda item: item.row["due_date"])
    for credit in [item for item in items if item.balance < 0]:
        credit.settle(debts)


def _set_off(items: list[_Item], remitted: Iterable[Mapping[str, Any]]) -> list[OpenInvoice]:
    """One retailer's open invoices, once each credit has gone to the rest of its own note, then to the oldest debt."""
    invoices, paid = _by("invoice", items), Counter[str]()
    for group in (*invoices.values(), items):
        _use_credits(group)
    for row in remitted:
        paid[row["invoice"]] += sum(row[part] for part in SPLIT)
    found = (
        OpenInvoice(
            invoice=number,
            retailer=own[0].row["retailer"],
            due_date=own[0].row["due_date"],
            first_month=own[0].row["month"],
            month=own[-1].row["month"],
            billed=sum(item.row["amount"] + item.row["gst"] for item in own),
            paid=paid[number],
            split=_split_of(own),
        )
        for number, own in invoices.items()
    )
    return [invoice for invoice in found if invoice.balance]


def age(invoices: Iterable[Mapping[str, Any]], remitted: Iterable[Mapping[str, Any]], as_at: date) -> list[Aged]:
    """Every retailer that has been invoiced or has paid by that day, from the rows that `open_invoices` takes."""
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
