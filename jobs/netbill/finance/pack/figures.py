"""What a pack is made from. All of it is totals, so its size does not depend on the number of sites."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from netbill.finance.regulatory.years import Year
from netbill.model.money import PARTS
from netbill.model.periods import Month
from netbill.model.totals import summed
from netbill.model.verdict import Verdict
from netbill.tariffs.model import Book

Row = Mapping[str, Any]
NO_TARIFF = "Services and sundries"


@dataclass(frozen=True)
class Outturn:
    """An earlier accrual, and what has become of its days. Cents."""

    month: Month
    accrued: int
    billed: int
    unbilled: int  # as now estimated

    @property
    def error(self) -> int:
        return self.accrued - self.billed - self.unbilled


@dataclass(frozen=True)
class Survey:
    """Sums taken from the ledger's own rows, apart from the totals that were stored when they were issued."""

    invoiced: Sequence[Row]  # by invoice: lines, amount, gst
    customers: Sequence[Row]  # first bills by month and tariff: sites, days
    usage: Sequence[Row]  # first bills by month, tariff, charge, per, rate and over: exposure, amount
    energy: Sequence[Row]  # by outcome and reason: sites, energy
    outcomes: Sequence[Row]  # by outcome: sites, block_rounding, still_billed
    quality: Sequence[Row]  # by quality flag: days, reads, energy
    ratchets: Sequence[Row]  # by quality: sites, amount


@dataclass(frozen=True)
class Holds:
    summary: Sequence[Row]  # by month and reason: holds, sites, energy, worth, unpriced, kept
    largest: Sequence[Row]


@dataclass(frozen=True)
class Figures:
    month: Month
    book: Book
    distributor: str
    commit: int  # the last that it reflects
    status: str  # `closed`, `open`, `draft`, or `unbilled` when the month has had no run
    needs_approval: bool  # the draft, when there is one
    stale: str | None  # why that draft can no longer be issued
    signatures: Sequence[tuple[str, str, str]]  # step, user and time
    verdict: Verdict | None
    received: int | None  # the gate's control total of consumption, while it still describes every site
    totals: Any  # LINE_TOTALS of every month, with any draft's
    accounts: pa.Array  # for each of those rows, its own account; null for network revenue
    draft: Any  # the draft's alone, or None
    survey: Survey
    holds: Holds
    accruals: Mapping[Month, Any]  # ACCRUALS rows; none where it was never estimated
    outturns: Sequence[Outturn]
    invoices: Sequence[Row]
    statements: Mapping[str, Row]
    retailers: Mapping[str, str]
    journal: Any
    balances: Mapping[str, int]  # of each account at the month's end, positive for a debit
    receivables: Sequence[Row]
    payments: Sequence[Row]  # posted to the month, by outcome
    set_aside: Sequence[Row]

    @cached_property
    def year(self) -> Year:
        return Year((self.month - 6).year)

    @cached_property
    def network(self) -> pa.Table:
        """The totals that are network revenue."""
        return self.totals.filter(self.accounts.is_null())

    def posted(self, first: Month, last: Month, rows: pa.Table | None = None) -> pa.Table:
        """Of these totals, or else of the network's, those that post to these months."""
        within = (pc.field("posted") >= str(first)) & (pc.field("posted") <= str(last))
        return (self.network if rows is None else rows).filter(within)

    @cached_property
    def invoice_numbers(self) -> set[str]:
        """Of the invoices that post anything to the month."""
        return set(self.posted(self.month, self.month, self.totals)["invoice"].to_pylist())

    @cached_property
    def this_month(self) -> Any:
        return self.posted(self.month, self.month)

    @cached_property
    def year_to_date(self) -> Any:
        return self.posted(self.year.months[0], self.month)

    @cached_property
    def by_month(self) -> list[Row]:
        """Each part of the billing, by accounting month, billing month and kind."""
        return list(summed(self.network, ("posted", "month", "kind"), PARTS))

    @cached_property
    def accrued(self) -> dict[Month, Row]:
        return {month: summed(rows, (), PARTS)[0] for month, rows in self.accruals.items()}

    def retailer_name(self, retailer: str) -> str:
        return self.retailers.get(retailer) or retailer

    def class_of(self, code: str) -> str:
        tariff = self.book.tariffs.get(code)
        return tariff.tariff_class if tariff else "Withdrawn tariffs" if code else NO_TARIFF

    def tariff_name(self, code: str) -> str:
        tariff = self.book.tariffs.get(code)
        return f"{code} {tariff.name}" if tariff else code or NO_TARIFF
