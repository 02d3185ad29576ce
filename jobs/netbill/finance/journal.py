"""The general journal: entries for opening balances, invoices, accruals, payments and write-offs, from totals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, groupby, product
from operator import itemgetter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.finance.accrual.accrue import overtaken, stored_accrual
from netbill.ledger.reading import closed_months, first_open
from netbill.model.arrays import Array, bools, listed, summed
from netbill.model.codes import LineKind
from netbill.model.facts import CloseFacts, Step
from netbill.model.money import OWN_ACCOUNTS, PARTS, decimals
from netbill.model.periods import Month, day_date
from netbill.model.progress import log
from netbill.model.settings import Settings
from netbill.model.tables.accruals import ACCRUALS
from netbill.model.tables.billing import LINE_TOTALS, MONEY
from netbill.model.tables.receivables import PAYMENT_TOTALS, SPLIT
from netbill.receivables.opening.carrying import posted_opening
from netbill.receivables.write_offs.postings import WRITE_OFF_SOURCES, write_off_postings
from netbill.storage.commits import Commit
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot

OPENING, INVOICE, ACCRUAL, REVERSAL, PAYMENT = ("opening", "invoice", "accrual", "reversal", "payment")
_SOURCES = (OPENING, INVOICE, ACCRUAL, REVERSAL, PAYMENT, *WRITE_OFF_SOURCES)
_SPLIT_COLUMNS = {f"of_which_{part}": part for part in SPLIT}
_DETAILS = ("source", "reference", "retailer", "billing_month")
COLUMNS = ("month", "account", "debit", "credit", "date", *_DETAILS, "purpose", *_SPLIT_COLUMNS)
PAID = ("records", "amount", "applied", "unapplied", *SPLIT)


@dataclass(frozen=True)
class JournalEntry:
    """Cents, positive for a debit. The entries of one month, source, reference and retailer add up to nothing."""

    month: Month
    source: str
    reference: str
    retailer: str
    billing_month: str
    account: str  # before the user's mapping
    cents: int
    split: Mapping[str, int] = field(default_factory=dict)  # what an entry to `receivable` is made of


def journal(snapshot: Snapshot, month: Month | None = None) -> pa.Table:
    """Return one accounting month's entries, or every month's, in dollars. `COLUMNS` names the columns."""
    if stale := [str(each) for each in overtaken(snapshot) if month in (None, each, each + 1)]:
        advice = f"`netbill report {stale[-1]}` estimates again"
        log.warning("bills issued since the accrual of %s are counted twice; %s", ", ".join(stale), advice)
    return journal_table(snapshot, entries(snapshot, with_accounts(snapshot, snapshot.read(LINE_TOTALS)), month))


def closing_of(snapshot: Snapshot, month: Month) -> Commit | None:
    return next((c for c in snapshot.steps(Step.CLOSE) if c.facts_as(CloseFacts)["month"] == str(month)), None)


def as_closed(snapshot: Snapshot, month: Month) -> Snapshot:
    """Return the store as it stood when the month was closed, or as it is while the month is open."""
    closing = closing_of(snapshot, month)
    return snapshot.at(closing.number) if closing else snapshot


def posted_payments(snapshot: Snapshot) -> pa.Table:
    """Return payment totals, each `posted` to the month of its date or the first that was open when it was loaded."""
    tables = [PAYMENT_TOTALS.empty().append_column("posted", pa.array([], pa.string()))]
    for part in snapshot.parts(PAYMENT_TOTALS):
        rows = read_part(snapshot.folder, part)
        closed = closed_months(snapshot.at(part.commit))
        posted = [str(first_open(Month.of(day), closed)) for day in listed(rows["date"])]
        tables.append(rows.append_column("posted", pa.array(posted, pa.string())))
    return pa.concat_tables(tables)


def with_accounts(snapshot: Snapshot, line_totals: pa.Table, closing: Commit | None = None) -> pa.Table:
    """Return the totals with an `account` column: one of OWN_ACCOUNTS, or null for network revenue.

    What a closed month counted as revenue stays there, and is reversed there. With `closing`, every month is as that
    closing saw it.
    """
    accounts: list[str | None] = [None] * line_totals.num_rows
    if closing is None or "own_accounts" in closing.facts_as(CloseFacts):
        as_revenue = {facts["month"] for facts in snapshot.facts(CloseFacts) if "own_accounts" not in facts}
        places = np.flatnonzero(bools(pc.is_in(line_totals["charge_kind"], pa.array(OWN_ACCOUNTS))))
        billed_in: dict[tuple[str, ...], set[str]] = defaultdict(set)
        for place, row in zip(places, line_totals.take(places).to_pylist(), strict=True):  # in the order of issue
            earlier = billed_in[row["month"], row["retailer"], row["charge_kind"]]
            if row["kind"] != LineKind.CANCEL:
                earlier.add(row["posted"])
            if row["posted"] not in as_revenue and not (earlier and earlier <= as_revenue):
                accounts[place] = row["charge_kind"]
    return line_totals.append_column("account", pa.array(accounts, pa.string()))


def entries(snapshot: Snapshot, line_totals: pa.Table, month: Month | None = None) -> list[JournalEntry]:
    """Return one month's entries, or every month's, a document at a time. The totals are from `with_accounts`."""
    found = chain(
        _opening_entries(snapshot),
        _invoice_entries(line_totals),
        _accrual_entries(snapshot, month),
        _payment_entries(snapshot),
        _write_off_entries(snapshot, line_totals),
    )
    return sorted(
        (entry for entry in found if month in (None, entry.month) and (entry.cents or any(entry.split.values()))),
        key=lambda e: (e.month, _SOURCES.index(e.source), len(e.reference), e.reference, e.retailer, e.billing_month),
    )


def _opening_entries(snapshot: Snapshot) -> Iterator[JournalEntry]:
    """Yield the debts taken over. The earlier system booked their revenue and GST, so they have their own account."""
    for row in summed(posted_opening(snapshot), ("posted", "invoice", "retailer"), ["amount"]):
        head = (Month.parse(row["posted"]), OPENING, row["invoice"], row["retailer"], "")
        yield JournalEntry(*head, "receivable", row["amount"], dict.fromkeys(SPLIT, 0) | {"unsplit": row["amount"]})
        yield JournalEntry(*head, "opening", -row["amount"])


def _invoice_entries(line_totals: pa.Table) -> Iterator[JournalEntry]:
    keys = ("posted", "invoice", "retailer", "month")
    totals = summed(line_totals, (*keys, "account"), MONEY)
    for (posted, invoice, retailer, month), found in groupby(totals, itemgetter(*keys)):
        rows = list(found)
        head = (Month.parse(posted), INVOICE, invoice, retailer, month)
        split = {part: sum(row[part] for row in rows) for part in SPLIT}
        credits = dict.fromkeys((*PARTS, *OWN_ACCOUNTS), 0) | {"gst": split["gst"]}
        for row, part in product(rows, PARTS):
            credits[row["account"] or part] += row[part]
        yield JournalEntry(*head, "receivable", sum(row["amount"] + row["gst"] for row in rows), split)
        yield from (JournalEntry(*head, account, -cents) for account, cents in credits.items())


def _accrual_entries(snapshot: Snapshot, month: Month | None) -> Iterator[JournalEntry]:
    """Yield each accrual that touches the month, and its reversal a month later. An accrual carries no GST."""
    months = {month - 1, month} if month else {Month.parse(str(part.month)) for part in snapshot.parts(ACCRUALS)}
    for accrued in months:
        for row in summed(stored_accrual(snapshot, accrued), ["retailer"], ("amount", *PARTS)):
            for posted, source, sign in ((accrued, ACCRUAL, 1), (accrued + 1, REVERSAL, -1)):
                head = (posted, source, f"unbilled {accrued}", row["retailer"] or "", str(accrued))
                yield JournalEntry(*head, "accrued", sign * row["amount"])
                yield from (JournalEntry(*head, part, -sign * row[part]) for part in PARTS)


def _payment_entries(snapshot: Snapshot) -> Iterator[JournalEntry]:
    for row in summed(posted_payments(snapshot), ("posted", "invoice", "retailer"), PAID):
        head = (Month.parse(row["posted"]), PAYMENT, row["invoice"] or "", row["retailer"], "")
        yield JournalEntry(*head, "cash", row["amount"])
        yield JournalEntry(*head, "receivable", -row["applied"], {part: -row[part] for part in SPLIT})
        yield JournalEntry(*head, "unallocated", -row["unapplied"])


def _write_off_entries(snapshot: Snapshot, line_totals: pa.Table) -> Iterator[JournalEntry]:
    for posting in write_off_postings(snapshot, line_totals):
        head = (posting.month, posting.source, posting.write_off.invoice, posting.write_off.retailer, "")
        cents, split = posting.debt.cents, posting.debt.split
        yield JournalEntry(*head, "bad_debts", cents - posting.gst)
        yield JournalEntry(*head, "gst", posting.gst)
        yield JournalEntry(*head, "receivable", -cents, {part: -split[part] for part in SPLIT})


def journal_table(snapshot: Snapshot, found: list[JournalEntry]) -> pa.Table:
    """Return the entries in dollars, under the user's account codes. A closed month keeps those it was closed with."""
    codes = {month: Settings.of(as_closed(snapshot, month).settings).accounts for month in {e.month for e in found}}

    def text(values: Iterable[str]) -> Array:
        return pa.array(list(values), pa.string())

    def money(values: Iterable[int | None]) -> Array:
        return decimals(pa.array(list(values), pa.int64()), 2)

    return pa.table(
        {
            "month": text(str(entry.month) for entry in found),
            "account": text(codes[entry.month][entry.account] for entry in found),
            "debit": money(max(entry.cents, 0) for entry in found),
            "credit": money(max(-entry.cents, 0) for entry in found),
            "date": pa.array([day_date(entry.month.last) for entry in found], pa.date32()),
            **{name: text(getattr(entry, name) for entry in found) for name in _DETAILS},
            "purpose": text(entry.account for entry in found),
            **{name: money(entry.split.get(part) for entry in found) for name, part in _SPLIT_COLUMNS.items()},
        }
    )
