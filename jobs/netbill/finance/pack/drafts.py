"""The draft that a month's pack is about, and the store as it would be if that draft were issued."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from netbill.billing.approval import why_unapproved
from netbill.billing.freshness import why_stale
from netbill.engine import Engine
from netbill.finance.accrual.accrue import estimate_accrual, last_issues
from netbill.ledger.drafts import Draft, draft_named, latest_draft, step_on, verdict_on
from netbill.ledger.posting import closed_months, first_open
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.model.tables import billing
from netbill.storage.commits import decode_entry, encode_entry
from netbill.storage.parts import Part
from netbill.storage.store import Snapshot

_DRAFTED = (billing.DRAFT_ACCOUNTS, billing.DRAFT_OUTCOMES, billing.DRAFT_HOLDS)


def waiting_draft(snapshot: Snapshot, month: Month) -> Draft | None:
    """The month's first draft until it is issued; after that, a correction that failed the gate or needs approval."""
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


def first_run(snapshot: Snapshot, month: Month) -> Draft | None:
    """The issued draft that rated every site."""
    issued = (draft_named(snapshot, commit.facts["draft"]) for commit in snapshot.steps(Step.ISSUE))
    return next((draft for draft in issued if month in draft.months and month not in draft.corrected), None)


def as_if_issued(snapshot: Snapshot, draft: Draft, month: Month, engine: Engine) -> Snapshot:
    """With the draft's accounts, outcomes and holds, and the accrual that would follow. Nothing is committed."""
    parts = [replace(p, table=table.name.removeprefix("draft_")) for table in _DRAFTED for p in draft.parts(table)]
    issued = _followed_by(snapshot, "issue", parts, {"draft": draft.hash, "settled": {}})
    if month not in last_issues(issued, month):
        return issued
    accrual = estimate_accrual(issued, month, engine)
    return _followed_by(issued, "accrue", accrual.parts, accrual.facts)


def _followed_by(snapshot: Snapshot, step: str, parts: Iterable[Part], facts: Mapping[str, Any]) -> Snapshot:
    entry = encode_entry(snapshot.commits[-1], step, "", facts, list(parts), [])
    return Snapshot(snapshot.folder, (*snapshot.commits, decode_entry(entry, "a preview")))
