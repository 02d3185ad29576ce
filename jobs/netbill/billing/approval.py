"""A second person's approval of a checked draft, for the stores that require it."""

from netbill.billing.freshness import RECLAIMED, changes_inputs, why_stale
from netbill.ledger.drafts import Draft, gives_up, is_reclaimed, step_on, successor, supersedes, verdict_on
from netbill.model.errors import GateFailedError, NetbillError
from netbill.model.facts import OnDraft, Step
from netbill.model.settings import Settings
from netbill.storage.commits import Commit
from netbill.storage.store import Snapshot, Store, retrying


class OwnDraftError(NetbillError):
    """The approver is the person who prepared the draft."""


@retrying
def approve(store: Store, draft: Draft, *, if_latest: bool = False) -> Commit:
    """Record the store's user as the draft's approver, and return that commit, or an earlier one that still holds.

    `if_latest` refuses a superseded draft. A DAG's run does not ask for that, since it issues its own draft.
    """
    snapshot = store.snapshot()
    verdict = verdict_on(snapshot, draft)
    name = f"draft {draft.hash[:12]}"
    if step_on(snapshot, draft, Step.ISSUE):
        raise NetbillError(f"{name} has been issued already; there is nothing to approve")
    if is_reclaimed(snapshot, draft):
        raise NetbillError(f"{name} cannot be approved: {RECLAIMED}")
    if if_latest and (later := successor(snapshot, draft)):
        raise NetbillError(
            f"{name} cannot be approved: {later.commit.user}'s draft {later.hash[:12]} has superseded it"
        )
    if not (verdict and verdict.passed):
        raise GateFailedError("the draft has not passed its checks, so it cannot be approved")
    if stale := why_stale(snapshot, draft):
        raise NetbillError(f"since the draft was rated, {stale}; it must be prepared again before it is approved")
    if not store.user.strip():
        raise NetbillError("an approval records who gave it; give your name with --user")
    if is_preparer(store.user, draft):
        raise OwnDraftError(f"{draft.commit.user} prepared this draft, so someone else must approve it")
    if given := approval_of(snapshot, draft):
        return given

    def conflicts(commit: Commit) -> bool:
        decides = commit.step in (Step.CHECK, Step.APPROVE, Step.ISSUE)
        return decides or changes_inputs(commit) or supersedes(commit, draft) or gives_up(commit, draft)

    return store.commit(snapshot, Step.APPROVE, (), OnDraft(draft=draft.hash), conflicts=conflicts).commits[-1]


def is_preparer(user: str, draft: Draft) -> bool:
    return user.strip().casefold() == draft.commit.user.strip().casefold()


def approval_of(snapshot: Snapshot, draft: Draft) -> Commit | None:
    """Return the draft's approval, or None if it has none or a change of inputs has voided it."""
    approval = step_on(snapshot, draft, Step.APPROVE)
    return None if approval is None or voided_by(snapshot, approval) else approval


def voided_by(snapshot: Snapshot, approval: Commit) -> Commit | None:
    """Return the first change of inputs since an approval, or None."""
    return next(filter(changes_inputs, snapshot.commits[approval.number :]), None)


def why_unapproved(snapshot: Snapshot, draft: Draft) -> str | None:
    """Return why the draft still needs approval, or None. One with no lines sends nothing, so it needs none."""
    then = snapshot.at(draft.snapshot)  # turning the setting off does not let a waiting draft through
    required = any(Settings.of(one.settings).require_approval for one in (then, snapshot))
    if not required or not any(task["retailers"] for task in draft.facts["tasks"]):
        return None
    approval = step_on(snapshot, draft, Step.APPROVE)
    if approval is None:
        return "this store requires approval, and the draft has none"
    if later := voided_by(snapshot, approval):
        return f"{approval.user}'s approval is void: {later.user} committed `{later.step}` at {later.time}"
    return None
