"""Issues a checked draft: its lines, invoices and holds enter the ledger in one commit."""

import hashlib
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.approval import why_unapproved
from netbill.billing.check import why_check_again
from netbill.billing.freshness import RECLAIMED, changes_inputs, why_stale
from netbill.engine import LOOP, Engine
from netbill.invoicing.heading import ADJUSTMENT_NOTE, TAX_INVOICE, adjusts, headings
from netbill.invoicing.restored import next_invoice, why_numbers_are_taken
from netbill.ledger.drafts import Draft, gives_up, is_reclaimed, step_on, verdict_on
from netbill.ledger.numbering import DocumentKey, first_lines, line_counts, numbered, to_issue
from netbill.ledger.reading import Invoice, closed_months, invoices, posted_months, signed_days
from netbill.ledger.requests import without_requests
from netbill.model.arrays import Ints, grouped, ints, run_starts, summed, texts, total
from netbill.model.errors import ConflictError, GateFailedError, NetbillError
from netbill.model.facts import IssueFacts, Step
from netbill.model.periods import Month, today
from netbill.model.progress import log
from netbill.model.settings import LAST_INVOICE, Settings
from netbill.model.tables import billing
from netbill.model.tables.base import columns_of
from netbill.model.tables.billing import DRAFT_LINES, INVOICES, LINE_TOTALS, LINES, MONEY
from netbill.model.tables.standing import RETAILERS
from netbill.network.stores import book_of
from netbill.storage.commits import Commit
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot, Store, retrying

_PROMOTED = {
    billing.DRAFT_ACCOUNTS: billing.ACCOUNTS,
    billing.DRAFT_OUTCOMES: billing.OUTCOMES,
    billing.DRAFT_HOLDS: billing.HOLDS,
}
_SUMMED = ("lines", "days", "quantity", "metered", *MONEY)
_GROUPED = [name for name in LINE_TOTALS.schema.names if name not in _SUMMED]


class StaleDraftError(NetbillError):
    """The draft was rated from inputs that have since changed."""


@dataclass(frozen=True)
class _Posting:
    draft: Draft
    documents: list[DocumentKey]
    numbers: list[str]
    counts: Ints  # tasks x documents: how many lines
    starts: Ints  # tasks x documents: the number of the first
    issue_date: date
    closed: set[Month]


@dataclass(frozen=True)
class _Posted:
    """One task's lines."""

    parts: list[Part]
    totals: pa.Table
    sites: Ints  # on each document
    adjusting: Ints  # how many of each document's lines are not first bills


@retrying
def issue(store: Store, draft: Draft, engine: Engine = LOOP, issue_date: date | None = None) -> list[Invoice]:
    """Issue the draft, and return its invoices. Return none if it has been issued already."""
    snapshot = store.snapshot()
    if step_on(snapshot, draft, Step.ISSUE):
        return []
    _check_ready(snapshot, draft)
    earlier = invoices(snapshot)
    documents, counts = line_counts(draft.facts["tasks"])
    first = next_invoice(snapshot)
    if first + len(documents) - 1 > LAST_INVOICE:
        raise NetbillError(f"invoice numbers end at {LAST_INVOICE}, the most that the market's files can carry")
    numbers = [str(first + n) for n in range(len(documents))]
    starts = first_lines(counts, earlier[-1].first_line + earlier[-1].lines if earlier else 1)
    issue_date = _issue_date(draft, issue_date)
    posting = _Posting(draft, documents, numbers, counts, starts, issue_date, closed_months(snapshot))
    tasks_with_lines = np.flatnonzero(counts.any(axis=1)).tolist()
    results = engine.map(partial(_post_task, posting), tasks_with_lines, "posting", small=draft.small)

    parts = [part for posted in results for part in posted.parts]
    parts += [replace(part, table=to.name) for table, to in _PROMOTED.items() for part in draft.parts(table)]
    if results:
        totals = _summed(pa.concat_tables(posted.totals for posted in results))
        _check_totals(draft, totals)
        rows = _invoice_rows(snapshot, posting, totals, results)
        _check_numbers(store, snapshot, rows, parts)
        parts += write_part(store.folder, LINE_TOTALS, totals) + write_part(store.folder, INVOICES, rows)
    settled = dict.fromkeys(draft.facts["settles"], draft.snapshot)
    facts = IssueFacts(draft=draft.hash, settled=settled, issue_date=issue_date.isoformat(), answers_disputes=True)
    after = store.commit(snapshot, Step.ISSUE, parts, facts, conflicts=lambda c: _conflicts(c) or gives_up(c, draft))
    return invoices(after)[len(earlier) :]


def _conflicts(commit: Commit) -> bool:
    return commit.step in (Step.ISSUE, Step.CLOSE, Step.CHECK) or changes_inputs(commit)


def _check_ready(snapshot: Snapshot, draft: Draft) -> None:
    which = draft.month or "--backfill"
    if is_reclaimed(snapshot, draft):
        raise StaleDraftError(f"since draft {draft.hash[:12]} was rated, {RECLAIMED}. Nothing was issued")
    verdict = verdict_on(snapshot, draft)
    if verdict is None:
        raise GateFailedError(f"the draft has not been checked, so nothing was issued; run `netbill check {which}`")
    if not verdict.passed:
        failed = ", ".join(finding.name for finding in verdict.failures)
        raise GateFailedError(f"the draft failed its checks ({failed}), so nothing was issued")
    if stale := why_stale(snapshot, draft):
        again = f"run {draft.month}" if draft.month else "backfill"
        raise StaleDraftError(f"since the draft was rated, {stale}. Nothing was issued; use `netbill {again}` again")
    if changed := why_check_again(snapshot, verdict):
        raise StaleDraftError(
            f"since the draft was checked, {changed}. Nothing was issued; use `netbill check {which}`"
        )
    if unapproved := why_unapproved(snapshot, draft):
        raise NetbillError(f"{unapproved}, so nothing was issued; a second person must run `netbill approve {which}`")


def _check_numbers(store: Store, snapshot: Snapshot, rows: pa.Table, parts: list[Part]) -> None:
    if taken := why_numbers_are_taken(snapshot, rows, parts):
        if store.snapshot().steps(Step.ISSUE) != snapshot.steps(Step.ISSUE):
            raise ConflictError(
                "another job issued invoices while this one was running. Nothing was lost; run it again"
            )
        raise NetbillError(taken)


def _issue_date(draft: Draft, given: date | None) -> date:
    """Return the date to issue on. A correction keeps its draft's, since its waivers were counted back from it."""
    if not draft.corrected:
        if given and given != draft.issue_date and Month.of(given) < max(draft.months):
            log.warning("the issue date, %s, is before %s, the month that it bills; check it", given, draft.month)
        return given or (draft.issue_date if draft.facts["dated"] else today())
    if given not in (None, draft.issue_date):
        raise NetbillError(
            f"the draft's corrections were rated for issue on {draft.issue_date}; rate again for {given}"
        )
    return draft.issue_date


def _post_task(posting: _Posting, task: int) -> _Posted:
    draft = posting.draft
    scope = draft.scopes[task]
    counts = posting.counts[task]
    for part in (part for part in draft.parts(DRAFT_LINES) if part.touches(scope)):
        if hashlib.sha256(draft.folder.read(part.path)).hexdigest() != part.sha256:
            raise GateFailedError(f"{draft.folder.locate(part.path)}: is not the file that was checked; rate again")
    lines = to_issue(pa.concat_tables(draft.read(DRAFT_LINES, scope, month) for month in draft.months))
    lines, document, number = numbered(lines, posting.documents, draft.corrected, posting.starts[task])
    if (document < 0).any() or (np.bincount(document, minlength=len(counts)) != counts).any():
        raise GateFailedError("the draft's lines are not those that its invoices count; rate again")
    month = ints(pc.index_in(lines["month"], pa.array([str(month) for month in draft.months])))
    lines = LINES.build(
        columns_of(lines)
        | {"invoice": texts(posting.numbers, document), "line": number, "issue_date": posting.issue_date}
        | {"posted": posted_months(lines, posting.issue_date, posting.closed), "snapshot": draft.snapshot}
    )
    parts = []
    for n in np.unique(month):
        rows = lines if len(draft.months) == 1 else lines.filter(month == n)
        parts += write_part(draft.folder, LINES, rows, draft.months[n], by="invoice")
    counted = LINE_TOTALS.own_columns(lines) | {"lines": 1, "days": signed_days(lines)}
    counted["cause"] = without_requests(lines["cause"])
    first_of_site = run_starts(document, ints(lines["site"]))
    sites = np.bincount(document[first_of_site], minlength=len(counts))
    adjusting = np.bincount(document[adjusts(lines, np.cumsum(first_of_site))], minlength=len(counts))
    return _Posted(parts, _summed(LINE_TOTALS.build(counted)), sites, adjusting)


def _summed(totals: pa.Table) -> pa.Table:
    return LINE_TOTALS.build(grouped(totals, _GROUPED, _SUMMED))


def _check_totals(draft: Draft, totals: pa.Table) -> None:
    """Refuse totals that are not those that the gate checked."""
    checked, posted = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for task in draft.facts["tasks"]:
        checked.update({(r, name): found[name] for r, found in task["retailers"].items() for name in MONEY})
    for row in summed(totals, ["retailer"], MONEY):
        posted.update({(row["retailer"], name): row[name] for name in MONEY})
    if checked != posted:
        raise GateFailedError("the draft's lines do not add up to the totals that were checked; rate again")


def _invoice_rows(snapshot: Snapshot, posting: _Posting, totals: pa.Table, results: list[_Posted]) -> pa.Table:
    retailers = {row["retailer"]: row for row in snapshot.read(RETAILERS).to_pylist()}
    due = book_of(snapshot).calendar.add_workdays(posting.issue_date, Settings.of(snapshot.settings).payment_days)
    sites = np.sum([posted.sites for posted in results], axis=0)
    adjusting = np.sum([posted.adjusting for posted in results], axis=0)
    rows = []
    for n, (document, number) in enumerate(zip(posting.documents, posting.numbers, strict=True)):
        own = totals.filter(pc.equal(totals["invoice"], number))
        party = retailers.get(document.retailer, {})
        [heading] = headings(adjusting[[n]], np.array([total(own, "lines")])).to_pylist()
        if heading == TAX_INVOICE and total(own, "amount") < 0:  # such as for a battery's exports
            heading = ADJUSTMENT_NOTE
        rows.append(
            {"invoice": number, "type": heading, "commit": snapshot.number}
            | {"issue_date": posting.issue_date, "due_date": due, "first_line": posting.starts[0, n], "sites": sites[n]}
            | {"month": pc.max(own["month"]).as_py(), "first_month": pc.min(own["month"]).as_py()}
            | {"retailer": document.retailer, "name": party.get("name") or "", "abn": party.get("abn") or ""}
            | {name: pc.sum(own[name]).as_py() for name in ("lines", *MONEY)}
        )
    return pa.Table.from_pylist(rows, INVOICES.schema)
