"""Gathers a pack's figures from a snapshot."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.approval import why_unapproved
from netbill.billing.freshness import why_stale
from netbill.finance.accrual.accrue import accrual_commit, last_issues, outturns, stored_accrual
from netbill.finance.journal import PAID, closing_of, entries, journal_table, posted_payments
from netbill.finance.pack.drafts import first_run
from netbill.finance.pack.figures import Figures, Holds, Row, Survey
from netbill.finance.regulatory.earned import SUNDRY_KINDS
from netbill.invoicing.deliver import statement_totals
from netbill.ledger.accounts import accounts_of
from netbill.ledger.drafts import Draft, step_on, verdict_on
from netbill.ledger.reading import standing_holds
from netbill.loading.files import received_files
from netbill.model.arrays import bools, ints
from netbill.model.facts import Step
from netbill.model.money import mul_div
from netbill.model.periods import Month, day_date
from netbill.model.settings import Settings
from netbill.model.sites import Scope
from netbill.model.tables.accruals import HOLD_ESTIMATES
from netbill.model.tables.billing import INVOICES
from netbill.model.tables.standing import RETAILERS
from netbill.model.totals import grouped, summed
from netbill.network.stores import book_of
from netbill.receivables.balances import age, invoice_months
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot

_LARGEST_HOLDS = 50
_HOLD_KEYS, _HOLD_SUMS = ("month", "reason"), ("holds", "sites", "energy", "worth", "unpriced", "kept")


def figures_of(
    snapshot: Snapshot, view: Snapshot, month: Month, draft: Draft | None, survey: Survey, totals: Any, drafted: Any
) -> Figures:
    """`view` is the snapshot with any draft in it, and `totals` the line totals with that draft's."""
    run, book, closing = draft or first_run(snapshot, month), book_of(snapshot), closing_of(snapshot, month)
    verdict = verdict_on(snapshot, run) if run else None
    steps = [run.commit, step_on(snapshot, run, Step.APPROVE), step_on(snapshot, run, Step.ISSUE)] if run else []
    whole = run and month not in run.corrected and (draft or _nothing_issued_after(snapshot, run, month))
    controls = verdict.totals.get(str(month)) if verdict and whole else None
    journal, balances = (
        [entry for entry in entries(view, totals, None, closing) if entry.month <= month],
        Counter[str](),
    )
    for entry in journal:
        balances[entry.account] += entry.cents
    invoices, paid = snapshot.read(INVOICES).to_pylist(), posted_payments(snapshot)
    return Figures(
        month=month,
        book=book,
        distributor=Settings.of(snapshot.settings).distributor_name or book.name,
        commit=snapshot.number,
        status="closed" if closing else "draft" if draft else "open" if run else "unbilled",
        needs_approval=bool(draft and why_unapproved(snapshot, draft)),
        stale=why_stale(snapshot, draft) if draft else None,
        signatures=[(commit.step, commit.user, commit.time) for commit in (*steps, closing) if commit],
        verdict=verdict,
        received=controls and controls["energy"]["received"],
        totals=totals,
        accounts=accounts_of(snapshot, totals, closing),
        draft=drafted,
        survey=survey,
        holds=_holds(valued_holds(view, month, totals)),
        accruals={each: stored_accrual(view, each) for each in (month - 12).through(month)},
        outturns=[] if draft else outturns(snapshot, month),
        invoices=invoices,
        statements={number: vars(sent) for number, sent in statement_totals(snapshot).items()},
        retailers={row["retailer"]: row["name"] for row in snapshot.read(RETAILERS).to_pylist()},
        journal=journal_table(snapshot, [entry for entry in journal if entry.month == month]),
        balances=balances,
        receivables=_receivables(snapshot, month, totals, paid),
        payments=summed(paid.filter(pc.field("posted") == str(month)), ["outcome"], PAID),
        set_aside=[
            row | {"fault": (row["faults"] or "").partition("\n")[0]}
            for row in received_files(snapshot, set_aside=True).to_pylist()
        ],
    )


def _nothing_issued_after(snapshot: Snapshot, run: Draft, month: Month) -> bool:
    issue = step_on(snapshot, run, Step.ISSUE)
    return issue is not None and issue.number == last_issues(snapshot, month).get(month)


def _receivables(snapshot: Snapshot, month: Month, totals: pa.Table, paid: pa.Table) -> list[Row]:
    """Of what is posted up to the month, so that it agrees with the journal: a month's invoices are dated after it."""
    end = day_date(month.last)
    so_far = pc.field("posted") <= str(month)
    posted = [{"due_date": end, **row, "issue_date": end} for row in invoice_months(snapshot, totals.filter(so_far))]
    aged = age(list(posted), [row | {"date": end} for row in paid.filter(so_far).to_pylist()], end)
    return [{"retailer": a.retailer, **a.ages, "total": a.total, **a.split, "unapplied": a.unapplied} for a in aged]


def valued_holds(snapshot: Snapshot, month: Month, totals: Any) -> Iterator[Any]:
    """The holds that stand, a part at a time. One that rating cannot price is valued at the average price."""
    issues = last_issues(snapshot, month)
    month = max(issues, default=month)  # a month with no run has the holds of the last
    commit = accrual_commit(snapshot, month)
    if commit is None:
        return
    cents, energy = _latest_billing(totals, month)
    for part in sorted(commit.parts(HOLD_ESTIMATES.name), key=lambda part: (part.month, part.sites)):
        rows, held_in = read_part(snapshot.folder, part), Month.parse(str(part.month))
        if issues[held_in] > commit.facts["ledger"]:  # closing fixed the accrual, and holds may have cleared since
            standing = standing_holds(snapshot, held_in, Scope.of_sites(ints(rows["site"])))
            rows = rows.filter(np.isin(ints(rows["site"]), ints(standing["site"])))
        counted, unpriced = bools(rows["counted"]), bools(pc.is_null(rows["amount"]))
        priced, average = ints(rows["amount"], null=0), mul_div(ints(rows["energy"]), cents, over=energy)
        columns = {
            **{name: rows[name] for name in ("month", "nmi", "reason", "detail", "energy")},
            "worth": priced + average * unpriced + ints(rows["unread"]) * (part.month == str(month)),
            "holds": pa.repeat(1, rows.num_rows),
            **{"sites": counted, "unpriced": counted & unpriced, "kept": counted & bools(rows["kept"])},
        }
        yield pa.table(columns)


def _latest_billing(totals: Any, month: Month) -> tuple[int, int]:
    """Tariff charges and their energy, in the last month that has any: a missing price list can hold every site."""
    on_tariff = totals.filter((pc.field("month") <= str(month)) & ~pc.field("charge_kind").isin(SUNDRY_KINDS))
    months = (row for row in summed(on_tariff, ["month"], ("amount", "metered")) if row["metered"] > 0)
    latest = max(months, key=lambda row: row["month"], default=None)
    return (latest["amount"], latest["metered"]) if latest else (0, 1)


def _holds(batches: Iterator[Any]) -> Holds:
    summaries = []
    largest: list[Any] = []
    order = [("worth", "descending"), ("month", "ascending"), ("nmi", "ascending"), ("reason", "ascending")]
    for rows in batches:
        summaries.append(grouped(rows, _HOLD_KEYS, _HOLD_SUMS))
        largest = [pa.concat_tables([*largest, rows]).sort_by(order).slice(0, _LARGEST_HOLDS)]
    if not summaries:
        return Holds([], [])
    return Holds(summed(pa.concat_tables(summaries), _HOLD_KEYS, _HOLD_SUMS), largest[0].to_pylist())
