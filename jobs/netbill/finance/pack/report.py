"""Writes a month's finance pack under `reports/<month>/` in the store, as if any waiting draft were issued."""

import uuid
from dataclasses import dataclass, replace
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.approval import why_unapproved
from netbill.billing.freshness import why_stale
from netbill.engine import LOOP, Engine
from netbill.finance.accrual.accrue import accrue, estimate_accrual, last_issues, site_count, tasks_for
from netbill.finance.journal import as_closed, closing_of
from netbill.finance.pack.figures import Figures
from netbill.finance.pack.files import write_files
from netbill.finance.pack.summary import Contents
from netbill.finance.pack.survey import SurveyJob, combined, survey
from netbill.ledger.drafts import Draft, latest_draft, step_on, verdict_on
from netbill.ledger.reading import closed_months, first_open
from netbill.model.arrays import listed
from netbill.model.errors import NetbillError
from netbill.model.facts import IssueFacts, Step
from netbill.model.periods import Month
from netbill.model.tables.billing import DRAFT_ACCOUNTS, DRAFT_HOLDS, DRAFT_OUTCOMES, LINE_TOTALS, LINES
from netbill.storage.parts import Part, read_part
from netbill.storage.store import Snapshot, Store

_LINES_FOR_A_SITE = 5  # to size the work of a month that holds only corrections
_DRAFTED = (DRAFT_ACCOUNTS, DRAFT_OUTCOMES, DRAFT_HOLDS)


@dataclass(frozen=True)
class Pack:
    """Where a pack was written, and what its first screen says."""

    page: str
    workbook: str
    verdict: str
    actions: tuple[str, ...]  # what needs a person
    breaks: tuple[str, ...]  # what does not reconcile


def report(store: Store, month: Month, engine: Engine = LOOP) -> Pack:
    """Write the month's pack, first updating an open month's accrual. A closed month's is the same every time."""
    snapshot = store.snapshot()
    if not closing_of(snapshot, month):
        snapshot = accrue(store, month, engine)
    store.start_writing()
    return write_pack(as_closed(snapshot, month), month, engine)


def write_pack(snapshot: Snapshot, month: Month, engine: Engine) -> Pack:
    draft = waiting_draft(snapshot, month)
    if not (draft or last_issues(snapshot, month) or closing_of(snapshot, month)):
        raise NetbillError(f"nothing has been billed up to {month}; start with `netbill run {month}`")
    view = _as_if_issued(snapshot, draft, month, engine) if draft else snapshot
    totals, posted = _posted(snapshot, month)
    scopes, small = tasks_for(max(site_count(view, month), sum(part.rows for part in posted) // _LINES_FOR_A_SITE))
    # Beside the store's data, where `vacuum` finds them if this is cut short.
    job = SurveyJob(view, month, draft, posted, f"data/report_pieces/{uuid.uuid4().hex}")
    results = engine.map(partial(survey, job), scopes, "reporting", small=small)
    pack = Contents(Figures(snapshot, job, combined(results), totals))
    html, xlsx = write_files(view, pack, results)
    return Pack(html, xlsx, pack.verdict, tuple(action.what for action in pack.actions), tuple(pack.breaks))


def _posted(snapshot: Snapshot, month: Month) -> tuple[pa.Table, list[Part]]:
    """Return every line total, and the parts of the ledger that may hold lines posted to the month."""
    tables = [LINE_TOTALS.empty()]
    parts = snapshot.parts(LINES, month)
    for part in snapshot.parts(LINE_TOTALS):
        tables.append(rows := read_part(snapshot.folder, part))
        months = listed(pc.unique(rows.filter(pc.equal(rows["posted"], str(month)))["month"]))
        for billed in sorted(set(months) - {str(month)}):
            parts += snapshot.commits[part.commit - 1].parts(LINES.name, billed)
    return pa.concat_tables(tables), parts


def waiting_draft(snapshot: Snapshot, month: Month) -> Draft | None:
    """Return the month's first draft if unissued, else a correction that failed the gate or needs approval."""
    closed = closed_months(snapshot)
    drafts = [draft for draft in (latest_draft(snapshot, month), latest_draft(snapshot, None)) if draft]
    for draft in [] if month in closed else sorted(drafts, key=lambda draft: -draft.commit.number):
        if step_on(snapshot, draft, Step.ISSUE):
            continue
        if draft.month == month and month not in last_issues(snapshot, month):
            return draft
        verdict = verdict_on(snapshot, draft)
        touches = month in (*draft.months, first_open(Month.of(draft.issue_date), closed))
        stopped = verdict and (not verdict.passed or why_unapproved(snapshot, draft))
        if touches and stopped and not why_stale(snapshot, draft):
            return draft
    return None


def _as_if_issued(snapshot: Snapshot, draft: Draft, month: Month, engine: Engine) -> Snapshot:
    """Return a snapshot with the draft's accounts, outcomes and holds, and the accrual after it. Commit nothing."""
    parts = [replace(p, table=table.name.removeprefix("draft_")) for table in _DRAFTED for p in draft.parts(table)]
    facts = IssueFacts(draft=draft.hash, settled={}, issue_date=str(draft.issue_date))
    issued = snapshot.as_if(Step.ISSUE, "", parts, facts)
    if month not in last_issues(issued, month):
        return issued
    accrual = estimate_accrual(issued, month, engine)
    return issued.as_if(Step.ACCRUE, "", accrual.parts, accrual.facts)
