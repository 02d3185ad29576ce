"""Where a draft stands, on its way from being rated to being issued. It is read from the log."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from netbill.billing.approval import approval_of, voided_by, why_unapproved
from netbill.billing.check import why_check_again
from netbill.billing.freshness import why_stale
from netbill.ledger.drafts import Draft, is_reclaimed, step_on, successor, verdict_on
from netbill.model.errors import NetbillError
from netbill.model.facts import IssueFacts, OnDraft, Step
from netbill.model.verdict import Verdict
from netbill.storage.commits import Commit
from netbill.storage.store import Snapshot


class DraftState(StrEnum):
    NOT_CHECKED = "not checked"
    FAILED = "failed the gate"
    WAITING = "waiting for approval"
    READY = "ready to issue"
    STALE = "stale"
    SUPERSEDED = "superseded"
    RECLAIMED = "reclaimed"
    ISSUED = "issued"


@dataclass(frozen=True)
class DraftStanding:
    draft: Draft
    state: DraftState
    since: Commit | None  # what put it in that state, with who and when; none for a stale draft
    why: str = ""  # a clause, where the state alone does not say

    @property
    def can_be_approved(self) -> bool:
        """Whether it needs an approval, or could be given one that the store does not require."""
        approved = self.since is not None and self.since.step == Step.APPROVE
        return self.state is DraftState.WAITING or (self.state is DraftState.READY and not approved)

    @property
    def issue_date(self) -> date | None:
        """The date on its invoices; none if that will be whichever day it is issued."""
        if self.state is DraftState.ISSUED and self.since:
            return date.fromisoformat(self.since.facts_as(IssueFacts)["issue_date"])
        return self.draft.issue_date if self.draft.corrected or self.draft.facts["dated"] else None

    @property
    def command(self) -> str:
        """The command that takes it further; empty if none can."""
        month = self.draft.month
        step = {DraftState.NOT_CHECKED: "check", DraftState.WAITING: "approve", DraftState.READY: "issue"}
        if self.state in (DraftState.FAILED, DraftState.STALE):
            return f"netbill run {month}" if month else "netbill backfill"
        return f"netbill {step[self.state]} {month or '--backfill'}" if self.state in step else ""


def standing_of(snapshot: Snapshot, draft: Draft) -> DraftStanding:
    """Return the draft's state, by the tests that `issue` makes."""
    if issue := step_on(snapshot, draft, Step.ISSUE):
        return DraftStanding(draft, DraftState.ISSUED, issue)
    if later := successor(snapshot, draft):
        state = DraftState.RECLAIMED if is_reclaimed(snapshot, draft) else DraftState.SUPERSEDED
        return DraftStanding(draft, state, later.commit, f"draft {later.hash[:12]} has taken its place")
    if stale := why_stale(snapshot, draft):
        return DraftStanding(draft, DraftState.STALE, None, f"since it was rated, {stale}")
    check, verdict = step_on(snapshot, draft, Step.CHECK), verdict_on(snapshot, draft)
    if verdict is None:
        return DraftStanding(draft, DraftState.NOT_CHECKED, draft.commit)
    if not verdict.passed:
        why = f"{len(verdict.failures)} of {len(verdict.findings)} checks failed"
        return DraftStanding(draft, DraftState.FAILED, check, why)
    return _after_the_gate(snapshot, draft, check, verdict)


def _after_the_gate(snapshot: Snapshot, draft: Draft, check: Commit | None, verdict: Verdict) -> DraftStanding:
    doubt = ""
    try:
        if changed := why_check_again(snapshot, verdict):
            return DraftStanding(draft, DraftState.NOT_CHECKED, check, f"since it was checked, {changed}")
    except NetbillError as error:  # only a machine that checks or issues must be able to read the suites
        doubt = f"whether your own suites have changed cannot be told from here ({error})"
    if not why_unapproved(snapshot, draft):
        return DraftStanding(draft, DraftState.READY, approval_of(snapshot, draft) or check, doubt)
    approval = step_on(snapshot, draft, Step.APPROVE)
    if approval and (change := voided_by(snapshot, approval)):
        why = (
            f"the approval by {approval.user} is void, because {change.user} has since changed data, specs or settings"
        )
        return DraftStanding(draft, DraftState.WAITING, change, why)
    return DraftStanding(draft, DraftState.WAITING, check, doubt)


def history_of(snapshot: Snapshot, draft: Draft) -> list[Commit]:
    """Return the commit that rated the draft, and each that has checked, approved or issued it, in order."""
    later = snapshot.since(draft.commit.number, Step.CHECK, Step.APPROVE, Step.ISSUE)
    return [draft.commit, *(commit for commit in later if commit.facts_as(OnDraft)["draft"] == draft.hash)]
