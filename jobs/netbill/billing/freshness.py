"""Whether the inputs of a month, a draft or an approval have changed since it was made."""

from dataclasses import replace
from functools import cache, partial
from operator import attrgetter

from netbill.ledger.drafts import Draft, draft_named, is_reclaimed, issued_drafts
from netbill.ledger.pending import Baseline, has_changed
from netbill.ledger.reading import issued_months
from netbill.ledger.revisions import Revision, compare_books
from netbill.model.facts import IssueFacts, Step
from netbill.model.periods import Month
from netbill.model.settings import Settings
from netbill.model.sites import site_keys
from netbill.model.tables.standing import CHANGES, RETAILERS, SPECS
from netbill.network.stores import book_of
from netbill.storage.commits import Commit
from netbill.storage.store import Snapshot

RECLAIMED = "a later draft has superseded it, and `netbill reclaim` has freed its files"
_SCREENING = attrgetter("hold_implausible", "implausible_kw", "implausible_factor", "implausible_dollars")


def baselines(snapshot: Snapshot) -> dict[Month, Baseline]:
    """Return the baseline of every issued month, in order."""
    issued = issued_months(snapshot)
    since = cache(partial(revision_since, snapshot))
    revisions = {month: since(commit) for month, commit in issued.items()}
    sites: dict[Month, dict[int, int]] = {month: {} for month in issued}
    for draft in issued_drafts(snapshot):
        for month in (month for month in draft.months if draft.snapshot > issued[month]):
            # It corrected only some of the month's sites, perhaps on specs that have since been put back.
            revisions[month] |= since(draft.snapshot)
            request = draft.facts["request"]
            asked = [str(draft.month)] if draft.month else request["months"]
            if request["nmis"] and (not asked or str(month) in asked):
                sites[month] |= dict.fromkeys(site_keys(request["nmis"]).tolist(), draft.snapshot)
    return {month: Baseline(issued[month], revisions[month], sites[month]) for month in sorted(issued)}


def revision_since(snapshot: Snapshot, commit: int) -> Revision:
    """Return how the specs, settings and retailers have changed since a commit."""
    then = snapshot.at(commit)
    revision = Revision()
    if then.parts(SPECS) != snapshot.parts(SPECS) or then.settings != snapshot.settings:
        revision = compare_books(book_of(then), book_of(snapshot))
    old, new = Settings.of(then.settings), Settings.of(snapshot.settings)
    if old.billing_starts != new.billing_starts:
        return replace(revision, everything=True, holds=True)
    if then.parts(RETAILERS) != snapshot.parts(RETAILERS) or _SCREENING(old) != _SCREENING(new):
        return replace(revision, holds=True)
    return revision


def why_stale(snapshot: Snapshot, draft: Draft) -> str | None:
    """Return why the draft must be rated again, or None. Data for later months does not make it stale."""
    if is_reclaimed(snapshot, draft):
        return RECLAIMED
    if revision_since(snapshot, draft.snapshot):
        return "the specs, settings or retailers have changed"
    if has_changed(snapshot, draft.snapshot, max(draft.months).last):
        return "data for its months has been loaded or changed"
    for commit in (commit for commit in snapshot.steps(Step.ISSUE) if commit.number > draft.snapshot):
        other = draft_named(snapshot, commit.facts_as(IssueFacts)["draft"])
        if {*other.months} & {*draft.months}:
            return f"{commit.user} has issued another draft of its months"
        if other.judges_waivers and draft.judges_waivers:
            return f"{commit.user} has issued another correction of days beyond the back-billing limit"
    return None


def changes_inputs(commit: Commit) -> bool:
    if commit.step == Step.COMPACT:  # it adds files of changes, and no change
        return False
    return commit.step == Step.SETTINGS or any(table.name in commit.packed for table in (CHANGES, RETAILERS, SPECS))
