"""What each retailer owes, and for how long. Works from totals by invoice and billing month, never from lines."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Row, ints, sum_by, summed
from netbill.model.tables.base import with_columns
from netbill.model.tables.billing import INVOICES, LINE_TOTALS, MONEY
from netbill.model.tables.receivables import (
    OPENING_BALANCES,
    OPENING_TOTALS,
    PAYMENT_TOTALS,
    PAYMENTS,
    SPLIT,
    PaymentOutcome,
)
from netbill.receivables.opening.carrying import CARRIED_BY
from netbill.receivables.opening.items import find_items
from netbill.receivables.opening.payments import ON_NO_INVOICE, ON_OPENING, invoice_of, standing_payments
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot

AGES = {"current": 0, "days_1_30": 30, "days_31_60": 60, "days_61_90": 90, "days_over_90": None}
_DATES = ("invoice", "issue_date", "due_date")


@dataclass(frozen=True)
class OpenInvoice:
    """An invoice that is not settled, in cents with GST. A negative balance is a credit not yet used."""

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
class OverdueSpell:
    """Days on which the same sum was overdue."""

    first: date
    last: date
    cents: int

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1


@dataclass
class _Owed:
    """What is left of one billing month of one invoice, or of the payments on an invoice."""

    row: Row
    split: dict[str, int]

    @property
    def balance(self) -> int:
        return sum(self.split.values())

    def take_over(self, other: "_Owed") -> None:
        self.split = {part: self.split[part] + other.split[part] for part in SPLIT}
        other.split = dict.fromkeys(SPLIT, 0)

    def settle(self, others: Iterable["_Owed"]) -> None:
        """Net it against those of the opposite sign, in turn, until nothing is left of it."""
        for other in others:
            if not self.balance:
                return
            if self.balance * other.balance < 0:
                larger, smaller = (other, self) if abs(other.balance) >= abs(self.balance) else (self, other)
                larger.take_over(smaller)


def invoice_months(
    snapshot: Snapshot, line_totals: pa.Table | None = None, opening: pa.Table | None = None
) -> list[Row]:
    """Return a row for each billing month of each invoice: its MONEY, and the invoice's dates unless a draft.

    Opening balances come first. Their months and parts are not known, so they have no month and are all `unsplit`.
    """
    carried = summed(snapshot.read(OPENING_TOTALS) if opening is None else opening, CARRIED_BY, ("items", "amount"))
    blank = dict.fromkeys(MONEY, 0) | {"month": ""}
    earlier = [blank | row | {"unsplit": row["amount"]} for row in carried if row["items"]]
    totals = snapshot.read(LINE_TOTALS) if line_totals is None else line_totals
    dates = {row["invoice"]: row for row in snapshot.read(INVOICES, columns=_DATES).to_pylist()}
    rows = summed(totals, ("invoice", "retailer", "month"), MONEY)
    rows.sort(key=lambda row: len(row["invoice"]))  # in the order of their numbers
    return earlier + [dates.get(row["invoice"], {}) | row for row in rows]


def aged_receivables(snapshot: Snapshot, as_at: date) -> list[Aged]:
    """Return each retailer's debt by age, counting what was issued and paid up to that day."""
    return age(invoice_months(snapshot), snapshot.read(PAYMENT_TOTALS).to_pylist(), as_at)


def unpaid_invoices(snapshot: Snapshot, as_at: date) -> list[OpenInvoice]:
    """Return the invoices behind `aged_receivables`."""
    issued = [row for row in invoice_months(snapshot) if row["issue_date"] <= as_at]
    return open_invoices(issued, [row for row in snapshot.read(PAYMENT_TOTALS).to_pylist() if row["date"] <= as_at])


def payment_exceptions(snapshot: Snapshot, as_at: date) -> Iterator[pa.Table]:
    """Yield the PAYMENTS rows that did not simply pay what was owed, a file at a time."""
    wanted = (pc.field("outcome") != PaymentOutcome.PAID) & (pc.field("date") <= as_at)
    # Opening balances can have these booked again, and only the last booking counts.
    rebookable = (ON_OPENING, ON_NO_INVOICE) if snapshot.parts(OPENING_BALANCES) else ()
    if rebookable:
        yield standing_payments(snapshot, *rebookable).filter(wanted)
    for part in snapshot.parts(PAYMENTS):
        if invoice_of(snapshot, part) not in rebookable:
            rows = read_part(snapshot.folder, part).filter(wanted)
            yield rows.sort_by([("source", "ascending"), ("source_line", "ascending")])


def opening_items(snapshot: Snapshot, as_at: date) -> pa.Table:
    """Return OPENING_BALANCES with what has been `paid` of each row by that day, and its `balance` before set-off."""
    rows = snapshot.read(OPENING_BALANCES).filter(pc.field("issue_date") <= as_at)
    rows = rows.sort_by([(name, "ascending") for name in ("retailer", "due_date", "invoice", "nmi")])
    payments = standing_payments(snapshot, ON_OPENING).filter(pc.field("date") <= as_at)
    item = find_items(rows, payments).item
    paid = sum_by(item[item >= 0], ints(payments["applied"])[item >= 0], rows.num_rows)
    return with_columns(rows, {"paid": paid, "balance": ints(rows["amount"]) - paid})


def overdue_spells(snapshot: Snapshot, number: str, after: date, last: date) -> list[OverdueSpell]:
    """Return what an invoice's retailer had not paid of it at the start of each day.

    A credit for one of the invoice's months counts from the start, since that much was never owed. Unapplied cash
    counts too, since the retailer has parted with it: once, against the oldest debts first.
    """
    issued = invoice_months(snapshot)
    own = [row for row in issued if row["invoice"] == number]
    retailer = own[0]["retailer"]
    months = {row["month"] for row in own}
    issued = [row for row in issued if row["retailer"] == retailer]
    remitted = [row for row in snapshot.read(PAYMENT_TOTALS).to_pylist() if row["retailer"] == retailer]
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
            spells.append(OverdueSpell(start + timedelta(1), end, balance))
    return spells


def _uncovered(unpaid: list[OpenInvoice], number: str, cash: int) -> int:
    """Return what is left of that invoice once the cash has gone to the debts in the order that they fell due."""
    for debt in sorted(unpaid, key=lambda debt: debt.due_date):
        if debt.invoice == number:
            return debt.balance - max(cash, 0)
        cash -= max(debt.balance, 0)
    return 0


def open_invoices(invoices: Iterable[Row], remitted: Sequence[Row]) -> list[OpenInvoice]:
    """Return what is left of `invoice_months` rows, less PAYMENT_TOTALS rows, once credits are set off."""
    by_retailer = _by("retailer", _unpaid(invoices, remitted))
    for items in by_retailer.values():
        _against_own_month(items)
    return [invoice for retailer in sorted(by_retailer) for invoice in _set_off(by_retailer[retailer], remitted)]


def _by(column: str, items: Iterable[_Owed]) -> dict[str, list[_Owed]]:
    groups = defaultdict(list)
    for item in items:
        groups[item.row[column]].append(item)
    return groups


def _unpaid(invoices: Iterable[Row], remitted: Iterable[Row]) -> list[_Owed]:
    """Return each invoice's months less its payments. A payment goes to its oldest debt, or if negative, credit."""
    items = [_Owed(row, {part: row[part] for part in SPLIT}) for row in invoices]
    months = _by("invoice", items)
    for number, paid in _by("invoice", (_Owed(row, {part: -row[part] for part in SPLIT}) for row in remitted)).items():
        if own := months.get(number):
            payment = _Owed({}, _split_of(paid))
            in_full = payment.balance != 0 and payment.balance + sum(item.balance for item in own) == 0
            payment.settle(own)
            own[-1].take_over(payment)
            for item in own[:-1] if in_full else ():  # the retailer netted its months itself
                own[-1].take_over(item)
    return items


def _split_of(items: list[_Owed]) -> dict[str, int]:
    return {part: sum(item.split[part] for item in items) for part in SPLIT}


def _against_own_month(items: list[_Owed]) -> None:
    for of_month in _by("month", items).values():
        _use_credits(of_month)


def _use_credits(items: list[_Owed]) -> None:
    """Set each credit among them off against the debts, in the order that they fell due."""
    debts = sorted((item for item in items if item.balance > 0), key=lambda item: item.row["due_date"])
    for credit in [item for item in items if item.balance < 0]:
        credit.settle(debts)


def _set_off(items: list[_Owed], remitted: Iterable[Row]) -> list[OpenInvoice]:
    """Return one retailer's open invoices. A credit goes to the rest of its own note, then to the oldest debt."""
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


def age(invoices: Iterable[Row], remitted: Iterable[Row], as_at: date) -> list[Aged]:
    """Return the aged debt of every retailer invoiced or paying by that day, from rows as for `open_invoices`."""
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
