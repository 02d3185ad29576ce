"""What each retailer owes, and for how long. Works from totals by invoice and billing month, never from lines."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Row
from netbill.model.tables.base import with_columns
from netbill.model.tables.receivables import OPENING_BALANCES, PAYMENT_TOTALS, PAYMENTS, SPLIT, PaymentOutcome
from netbill.receivables.in_dispute import with_disputed
from netbill.receivables.opening.payments import ON_NO_INVOICE, ON_OPENING, invoice_of, standing_payments
from netbill.receivables.set_off import AGES, OpenInvoice, invoice_months, open_invoices, open_with_hindsight, unsettled
from netbill.receivables.write_offs.items import opening_paid
from netbill.receivables.write_offs.register import WriteOffRegister
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot


@dataclass(frozen=True)
class Aged:
    """One retailer's debt, in cents with GST. `ages` and `split` each add up to `total`."""

    retailer: str
    ages: Mapping[str, int]  # by days past the due date
    split: Mapping[str, int]
    unapplied: int  # excess, duplicate and unmatched payments, which `total` does not count
    disputed: int = 0  # of `total`
    written_off: int = 0  # so far, less what was recovered; `total` does not count it

    @property
    def total(self) -> int:
        return sum(self.split.values())

    @property
    def overdue(self) -> int:
        return self.total - self.ages["current"]


@dataclass(frozen=True)
class OverdueSpell:
    """Days on which the same sum was overdue."""

    first: date
    last: date
    cents: int

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1


def aged_receivables(snapshot: Snapshot, as_at: date) -> list[Aged]:
    """Return each retailer's debt by age, counting what was issued, paid, disputed and written off by that day."""
    return age(invoice_months(snapshot), snapshot.read(PAYMENT_TOTALS).to_pylist(), as_at, snapshot)


def unpaid_invoices(snapshot: Snapshot, as_at: date) -> list[OpenInvoice]:
    """Return the invoices behind `aged_receivables`."""
    return [invoice for invoice in unsettled_invoices(snapshot, as_at) if invoice.balance]


def unsettled_invoices(snapshot: Snapshot, as_at: date) -> list[OpenInvoice]:
    """Return the unpaid invoices, and those that have no balance only because it was written off."""
    return _still_sought(snapshot, unsettled(snapshot, as_at), as_at)


def _still_sought(snapshot: Snapshot, unpaid: list[OpenInvoice], as_at: date) -> list[OpenInvoice]:
    register = WriteOffRegister(snapshot)
    return with_disputed(snapshot, register, register.deducted(unpaid, as_at), as_at)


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
    """Return OPENING_BALANCES with what has been `paid` of each row by that day, and its `balance`.

    That is before credits are set off, and before the `write_offs` of its invoice, which are listed by id.
    """
    rows = snapshot.read(OPENING_BALANCES).filter(pc.field("issue_date") <= as_at)
    rows = rows.sort_by([(name, "ascending") for name in ("retailer", "due_date", "invoice", "nmi")])
    ids: dict[str, list[str]] = defaultdict(list)
    for write_off in WriteOffRegister(snapshot).in_force(as_at):
        ids[write_off.invoice].append(write_off.id)
    invoices, listed = pa.array(list(ids), pa.string()), pa.array(map(" ".join, ids.values()), pa.string())
    own, together = (listed.take(pc.index_in(rows[name], invoices)) for name in ("invoice", "carried_as"))
    return with_columns(opening_paid(snapshot, rows, as_at), {"write_offs": pc.coalesce(own, together)})


def overdue_spells(snapshot: Snapshot, number: str, after: date, last: date) -> list[OverdueSpell]:
    """Return what an invoice's retailer had not paid of it at the start of each day.

    A credit for one of the invoice's months counts from the start, since that much was never owed. Unapplied cash
    counts too, since the retailer has parted with it: once, against the oldest debts first. What is written off
    stops being overdue, unless the write-off was reversed as a mistake.
    """
    issued = invoice_months(snapshot)
    own = [row for row in issued if row["invoice"] == number]
    retailer = own[0]["retailer"]
    months = {row["month"] for row in own}
    issued = [row for row in issued if row["retailer"] == retailer]
    remitted = [row for row in snapshot.read(PAYMENT_TOTALS).to_pylist() if row["retailer"] == retailer]
    register = WriteOffRegister(snapshot, mistakes=False)
    events = {row["issue_date"] for row in issued} | {row["date"] for row in remitted}
    events |= {write_off.date for write_off in register.write_offs if write_off.retailer == retailer}
    spells = []
    for start, end in pairwise([after, *sorted(day for day in events if after < day < last), last]):
        received = [row for row in remitted if row["date"] <= start]
        unpaid = register.deducted(open_with_hindsight(issued, received, start, months), start)
        balance = _uncovered(unpaid, number, sum(row["unapplied"] for row in received))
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


def age(invoices: Iterable[Row], remitted: Iterable[Row], as_at: date, snapshot: Snapshot | None = None) -> list[Aged]:
    """Return the aged debt of every retailer invoiced or paying by that day, from rows as for `open_invoices`.

    With a snapshot, its write-offs and disputes count too.
    """
    invoices = [row for row in invoices if row["issue_date"] <= as_at]
    issued = {row["invoice"] for row in invoices}
    unapplied = dict.fromkeys((row["retailer"] for row in invoices), 0)
    remitted = [row for row in remitted if row["date"] <= as_at]
    for row in remitted:
        in_advance = 0 if row["invoice"] in issued else row["applied"]
        unapplied[row["retailer"]] = unapplied.get(row["retailer"], 0) + row["unapplied"] + in_advance
    ages = {retailer: dict.fromkeys(AGES, 0) for retailer in unapplied}
    split = {retailer: dict.fromkeys(SPLIT, 0) for retailer in unapplied}
    disputed, written_off = Counter[str](), Counter[str]()
    unpaid = open_invoices(invoices, remitted)
    for invoice in _still_sought(snapshot, unpaid, as_at) if snapshot else unpaid:
        ages[invoice.retailer][invoice.age(as_at)] += invoice.balance
        disputed[invoice.retailer] += invoice.disputed
        written_off[invoice.retailer] += invoice.written_off
        for part in SPLIT if invoice.balance else ():
            split[invoice.retailer][part] += invoice.split[part]
    return [
        Aged(name, ages[name], split[name], unapplied[name], disputed[name], written_off[name])
        for name in sorted(unapplied)
    ]
