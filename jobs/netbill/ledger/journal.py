"""Double entries for invoices, accruals and payments. Works from totals, never from lines."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby, product
from operator import itemgetter
from typing import Any

from netbill.model.money import OWN_ACCOUNTS, PARTS
from netbill.model.periods import Month, day_date

Row = Mapping[str, Any]
INVOICE, ACCRUAL, REVERSAL, PAYMENT = SOURCES = ("invoice", "accrual", "reversal", "payment")


@dataclass(frozen=True)
class Entry:
    """Cents, positive for a debit. The entries of one month, source, reference and retailer add up to nothing."""

    month: Month
    source: str
    reference: str
    retailer: str
    billing_month: str
    account: str  # before the user's mapping
    cents: int
    split: Mapping[str, int] = field(default_factory=dict)  # what an entry to `receivable` is made of

    @property
    def date(self) -> date:
        return day_date(self.month.last)


def invoice_entries(totals: Iterable[Row]) -> Iterator[Entry]:
    """From line totals sorted by accounting month, invoice, retailer and billing month, with any own `account`."""
    for (posted, invoice, retailer, month), found in groupby(
        totals, itemgetter("posted", "invoice", "retailer", "month")
    ):
        rows = list(found)
        head = (Month.parse(posted), INVOICE, invoice, retailer, month)
        split = {part: sum(row[part] for row in rows) for part in (*PARTS, "gst")}
        credits = dict.fromkeys((*PARTS, *OWN_ACCOUNTS), 0) | {"gst": split["gst"]}
        for row, part in product(rows, PARTS):
            credits[row.get("account") or part] += row[part]
        yield Entry(*head, "receivable", sum(row["amount"] + row["gst"] for row in rows), split)
        yield from (Entry(*head, account, -cents) for account, cents in credits.items())


def accrual_entries(month: Month, totals: Iterable[Row]) -> Iterator[Entry]:
    """From a month's accrual by retailer: the accrual, and its reversal in the next month. It carries no GST."""
    for row in totals:
        for posted, source, sign in ((month, ACCRUAL, 1), (month + 1, REVERSAL, -1)):
            head = (posted, source, f"unbilled {month}", row["retailer"] or "", str(month))
            yield Entry(*head, "accrued", sign * row["amount"])
            yield from (Entry(*head, part, -sign * row[part]) for part in PARTS)


def payment_entries(totals: Iterable[Row]) -> Iterator[Entry]:
    """From payment totals by accounting month, invoice and retailer."""
    for row in totals:
        head = (Month.parse(row["posted"]), PAYMENT, row["invoice"] or "", row["retailer"], "")
        yield Entry(*head, "cash", row["amount"])
        yield Entry(*head, "receivable", -row["applied"], {part: -row[part] for part in (*PARTS, "gst")})
        yield Entry(*head, "unallocated", -row["unapplied"])


def in_order(entries: Iterable[Entry]) -> list[Entry]:
    """Without the entries of nothing. Each document's stay together, in the order that they were made."""
    return sorted(
        (entry for entry in entries if entry.cents or any(entry.split.values())),
        key=lambda e: (e.month, SOURCES.index(e.source), len(e.reference), e.reference, e.retailer, e.billing_month),
    )
