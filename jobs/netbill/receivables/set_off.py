"""What is left of each invoice once payments are applied and credits set off. Write-offs come after this."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Row, grouped, listed, summed
from netbill.model.periods import Month, day_date
from netbill.model.tables.billing import INVOICES, LINE_TOTALS, MONEY
from netbill.model.tables.receivables import OPENING_TOTALS, PAYMENT_TOTALS, SPLIT
from netbill.receivables.opening.carrying import CARRIED_BY, posted_opening
from netbill.storage.store import Snapshot

AGES = {"current": 0, "days_1_30": 30, "days_31_60": 60, "days_61_90": 90, "days_over_90": None}
_DATES = ("invoice", "issue_date", "due_date")
_BY_MONTH = ("invoice", "retailer", "month")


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
    written_off: int = 0  # and not recovered; the balance is what is left
    disputed: int = 0  # of the balance

    @property
    def balance(self) -> int:
        return sum(self.split.values())

    @property
    def set_off(self) -> int:
        """What other invoices' credits have settled of it; negative for a credit that was used."""
        return self.billed - self.paid - self.written_off - self.balance

    def age(self, as_at: date) -> str:
        overdue = (as_at - self.due_date).days if self.balance > 0 else 0
        return next(name for name, most in AGES.items() if most is None or overdue <= most)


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
    totals = snapshot.read(LINE_TOTALS) if line_totals is None else line_totals
    return _month_rows(_dates(snapshot), totals, snapshot.read(OPENING_TOTALS) if opening is None else opening)


def _dates(snapshot: Snapshot) -> dict[str, Row]:
    return {row["invoice"]: row for row in snapshot.read(INVOICES, columns=_DATES).to_pylist()}


def _month_rows(dates: Mapping[str, Row], totals: pa.Table, opening: pa.Table) -> list[Row]:
    blank = dict.fromkeys(MONEY, 0) | {"month": ""}
    carried = summed(opening, CARRIED_BY, ("items", "amount"))
    earlier = [blank | row | {"unsplit": row["amount"]} for row in carried if row["items"]]
    rows = summed(totals, _BY_MONTH, MONEY)
    rows.sort(key=lambda row: len(row["invoice"]))  # in the order of their numbers
    return earlier + [dates.get(row["invoice"], {}) | row for row in rows]


class PostedDebts:
    """Debts as the journal has them, where a month's invoices count at its end though they are dated after it."""

    def __init__(self, snapshot: Snapshot, line_totals: pa.Table) -> None:
        self._dates = _dates(snapshot)
        self._totals = grouped(line_totals, ("posted", *_BY_MONTH), MONEY)
        self._opening = posted_opening(snapshot)
        self._payments = snapshot.read(PAYMENT_TOTALS)

    def months(self) -> set[Month]:
        """Return the months in which a debt changes."""
        posted = {*listed(self._totals["posted"]), *listed(self._opening["posted"])}
        return {*map(Month.parse, posted), *map(Month.of, listed(pc.unique(self._payments["date"])))}

    def up_to(self, month: Month) -> tuple[list[Row], list[Row]]:
        """Return the `invoice_months` and PAYMENT_TOTALS rows posted by the end of a month that is still open."""
        end, so_far = day_date(month.last), pc.field("posted") <= str(month)
        owed = _month_rows(self._dates, self._totals.filter(so_far), self._opening.filter(so_far))
        paid = self._payments.filter(pc.field("date") <= end).to_pylist()
        return [{"due_date": end, **row, "issue_date": end} for row in owed], paid


def unsettled(snapshot: Snapshot, as_at: date) -> list[OpenInvoice]:
    """Return `open_invoices` of what was issued and paid up to that day."""
    issued = [row for row in invoice_months(snapshot) if row["issue_date"] <= as_at]
    return open_invoices(issued, [row for row in snapshot.read(PAYMENT_TOTALS).to_pylist() if row["date"] <= as_at])


def open_with_hindsight(
    issued: Iterable[Row], received: Sequence[Row], day: date, months: Collection[str]
) -> list[OpenInvoice]:
    """Return one retailer's open invoices on that day, counting later credits for these billing months too."""
    items = _unpaid(issued, received)
    later = [item for item in items if item.row["issue_date"] > day and item.row["month"] in months]
    known = [item for item in items if item.row["issue_date"] <= day]
    _against_own_month(known + [item for item in later if item.balance < 0])
    return _set_off(known, received)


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
