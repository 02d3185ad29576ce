"""The general journal: derived from the ledger, the stored accruals and the payments."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import pyarrow as pa

from netbill.finance.accrual.accrue import overtaken, stored_accrual
from netbill.ledger.accounts import accounts_of
from netbill.ledger.journal import Entry, accrual_entries, in_order, invoice_entries, payment_entries
from netbill.ledger.posting import closed_months, first_open
from netbill.model.facts import Step
from netbill.model.money import PARTS, decimals
from netbill.model.periods import Month
from netbill.model.progress import log
from netbill.model.settings import Settings
from netbill.model.tables.accruals import ACCRUALS
from netbill.model.tables.billing import LINE_TOTALS, MONEY
from netbill.model.tables.receivables import PAYMENT_TOTALS, SPLIT
from netbill.model.totals import summed
from netbill.storage.commits import Commit
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot

_SPLIT_COLUMNS = {f"of_which_{part}": part for part in SPLIT}
_DETAILS = ("source", "reference", "retailer", "billing_month")
COLUMNS = ("month", "account", "debit", "credit", "date", *_DETAILS, "purpose", *_SPLIT_COLUMNS)
PAID = ("records", "amount", "applied", "unapplied", *SPLIT)


def journal(snapshot: Snapshot, month: Month | None = None) -> Any:
    """One accounting month's entries, or every month's, in dollars. `COLUMNS` names the columns."""
    if stale := [str(each) for each in overtaken(snapshot) if month in (None, each, each + 1)]:
        advice = f"`netbill report {stale[-1]}` estimates again"
        log.warning("bills issued since the accrual of %s are counted twice; %s", ", ".join(stale), advice)
    return journal_table(snapshot, entries(snapshot, snapshot.read(LINE_TOTALS), month))


def closing_of(snapshot: Snapshot, month: Month) -> Commit | None:
    return next((commit for commit in snapshot.steps(Step.CLOSE) if commit.facts["month"] == str(month)), None)


def as_closed(snapshot: Snapshot, month: Month) -> Snapshot:
    """The store as it stood when the month was closed; as it is, while the month is open."""
    closing = closing_of(snapshot, month)
    return snapshot.at(closing.number) if closing else snapshot


def posted_payments(snapshot: Snapshot) -> Any:
    """Payment totals, each `posted` to the month of its date or to the first that was open when it was loaded."""
    tables = [PAYMENT_TOTALS.empty().append_column("posted", pa.array([], pa.string()))]
    for part in snapshot.parts(PAYMENT_TOTALS):
        rows, closed = read_part(snapshot.folder, part), closed_months(snapshot.at(part.commit))
        posted = [str(first_open(Month.of(day), closed)) for day in rows["date"].to_pylist()]
        tables.append(rows.append_column("posted", pa.array(posted, pa.string())))
    return pa.concat_tables(tables)


def entries(snapshot: Snapshot, line_totals: Any, month: Month | None, closing: Commit | None = None) -> list[Entry]:
    """One month's entries, or every month's. With `closing`, lines go to the accounts that it knew."""
    line_totals = line_totals.append_column("account", accounts_of(snapshot, line_totals, closing))
    found = chain(
        invoice_entries(summed(line_totals, ("posted", "invoice", "retailer", "month", "account"), MONEY)),
        _accruals(snapshot, month),
        payment_entries(summed(posted_payments(snapshot), ("posted", "invoice", "retailer"), PAID)),
    )
    return in_order(entry for entry in found if month in (None, entry.month))


def _accruals(snapshot: Snapshot, month: Month | None) -> Iterator[Entry]:
    months = {month - 1, month} if month else {Month.parse(str(part.month)) for part in snapshot.parts(ACCRUALS)}
    for accrued in months:
        yield from accrual_entries(accrued, summed(stored_accrual(snapshot, accrued), ["retailer"], ("amount", *PARTS)))


def journal_table(snapshot: Snapshot, found: list[Entry]) -> Any:
    """A closed month keeps the account codes that it was closed with."""
    codes = {month: Settings.of(as_closed(snapshot, month).settings).accounts for month in {e.month for e in found}}

    def text(values: Any) -> Any:
        return pa.array(list(values), pa.string())

    def money(values: Any) -> Any:
        return decimals(pa.array(list(values), pa.int64()), 2)

    return pa.table(
        {
            "month": text(str(entry.month) for entry in found),
            "account": text(codes[entry.month][entry.account] for entry in found),
            "debit": money(max(entry.cents, 0) for entry in found),
            "credit": money(max(-entry.cents, 0) for entry in found),
            "date": pa.array([entry.date for entry in found], pa.date32()),
            **{name: text(getattr(entry, name) for entry in found) for name in _DETAILS},
            "purpose": text(entry.account for entry in found),
            **{name: money(entry.split.get(part) for entry in found) for name, part in _SPLIT_COLUMNS.items()},
        }
    )
