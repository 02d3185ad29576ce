"""The draft that a month's pack is about, and the store as it would be if that draft were issued."""

from dataclasses import replace

from netbill.billing.approval import why_unapproved
from netbill.billing.freshness import why_stale
from netbill.engine import Engine
from netbill.finance.accrual.accrue import estimate_accrual, last_issues
from netbill.ledger.drafts import Draft, latest_draft, step_on, verdict_on
from netbill.ledger.posting import closed_months, first_open
from netbill.model.facts import IssueFacts, Step
from netbill.model.periods import Month
from netbill.model.tables import billing
from netbill.storage.store import Snapshot

_DRAFTED = (billing.DRAFT_ACCOUNTS, billing.DRAFT_OUTCOMES, billing.DRAFT_HOLDS)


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


def as_if_issued(snapshot: Snapshot, draft: Draft, month: Month, engine: Engine) -> Snapshot:
    """Return a snapshot with the draft's accounts, outcomes and holds, and the accrual after it. Commit nothing."""
    parts = [replace(p, table=table.name.removeprefix("draft_")) for table in _DRAFTED for p in draft.parts(table)]
    facts = IssueFacts(draft=draft.hash, settled={}, issue_date=str(draft.issue_date))
    issued = snapshot.as_if(Step.ISSUE, "", parts, facts)
    if month not in last_issues(issued, month):
        return issued
    accrual = estimate_accrual(issued, month, engine)
    return issued.as_if(Step.ACCRUE, "", accrual.parts, accrual.facts)
