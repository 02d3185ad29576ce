"""A draft is a `rate` commit. Later commits check, approve and issue it, each naming its hash."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from itertools import takewhile

import pyarrow as pa

from netbill.model.errors import NetbillError
from netbill.model.facts import CheckFacts, DraftFacts, IssueFacts, OnDraft, ReclaimFacts, Step
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, Scope
from netbill.model.tables.base import Table
from netbill.model.verdict import Verdict
from netbill.storage.commits import Commit
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, read_parts
from netbill.storage.store import Snapshot


@dataclass(frozen=True)
class Draft:
    folder: Folder
    commit: Commit

    @property
    def hash(self) -> str:
        return self.commit.hash

    @property
    def facts(self) -> DraftFacts:
        return self.commit.facts_as(DraftFacts)

    @property
    def snapshot(self) -> int:
        """The commit that it was rated from."""
        return self.facts["snapshot"]

    @property
    def months(self) -> list[Month]:
        return [Month.parse(month) for month in self.facts["months"]]

    @property
    def corrected(self) -> list[Month]:
        """Its months that were issued before. In these it rated only the sites in its outcomes; in the rest, all.

        It may also change the waivers of sites that it did not rate in that month.
        """
        return [Month.parse(month) for month in self.facts["corrected"]]

    @property
    def month(self) -> Month | None:
        """The month that was run; none for a backfill. A read that moved can bring other months into a run."""
        return Month.parse(month) if (month := self.facts["month"]) else None

    @property
    def issue_date(self) -> date:
        return date.fromisoformat(self.facts["issue_date"])

    @property
    def format_1(self) -> bool:
        """Whether a netbill of store format 1 rated it, under that format's rule for waivers."""
        return "recoverable_from" not in self.facts

    @property
    def judges_waivers(self) -> bool:
        """Whether it rests on other months' corrections, as the back-billing limit is judged over all of a site's."""
        return bool(self.corrected if self.format_1 else self.facts["limited_sites"])

    @property
    def scopes(self) -> list[Scope]:
        """The ranges of buckets that it was rated in: one task each."""
        return [Scope(first, last) for first, last in (task["buckets"] for task in self.facts["tasks"])]

    @property
    def small(self) -> bool:
        """Whether it is too little work to be worth a cluster."""
        return self.facts["small"]

    def parts(self, table: Table, month: Month | None = None) -> list[Part]:
        return self.commit.parts(table.name, None if month is None else str(month))

    def read(
        self, table: Table, scope: Scope = EVERY_SITE, month: Month | None = None, columns: list[str] | None = None
    ) -> pa.Table:
        return read_parts(self.folder, table, self.parts(table, month), scope, columns)


def all_drafts(snapshot: Snapshot) -> list[Draft]:
    """Return every draft, oldest first."""
    return [Draft(snapshot.folder, commit) for commit in snapshot.steps(Step.RATE)]


def latest_draft(snapshot: Snapshot, month: Month | None) -> Draft | None:
    """Return the last draft of a month's run, or with no month the last of a backfill. It may have been issued."""
    return next((draft for draft in reversed(all_drafts(snapshot)) if draft.month == month), None)


def waiting_drafts(snapshot: Snapshot) -> list[Draft]:
    """Return the drafts that are neither issued nor superseded, oldest first."""
    drafts = all_drafts(snapshot)
    unreplaced = {draft.month: draft.hash for draft in drafts}.values()
    waiting = {*unreplaced} - {facts["draft"] for facts in snapshot.facts(IssueFacts)}
    return [draft for draft in drafts if draft.hash in waiting]


def open_drafts(snapshot: Snapshot) -> dict[Month, Draft]:
    """Return, in order, each month whose latest draft is still to be issued, and that draft."""
    latest = {month: draft for draft in all_drafts(snapshot) for month in draft.months}
    waiting = {draft.hash for draft in waiting_drafts(snapshot)}
    return {month: latest[month] for month in sorted(latest) if latest[month].hash in waiting}


def draft_named(snapshot: Snapshot, hash_: str) -> Draft:
    """Return the draft with this hash. Raises NetbillError if there is none."""
    if draft := next((draft for draft in all_drafts(snapshot) if draft.hash == hash_), None):
        return draft
    raise NetbillError(f"{snapshot.folder.url}: this store has no draft {hash_[:12]}; rate the month again")


def draft_called(snapshot: Snapshot, name: str) -> Draft | None:
    """Return the draft with this hash, or whose hash begins with these twelve characters, or None."""
    return next((draft for draft in all_drafts(snapshot) if name in (draft.hash, draft.hash[:12])), None)


def gives_up(commit: Commit, draft: Draft) -> bool:
    """Return whether the commit reclaimed the draft."""
    return commit.step == Step.RECLAIM and draft.hash in commit.facts_as(ReclaimFacts)["drafts"]


def supersedes(commit: Commit, draft: Draft) -> bool:
    """Return whether a later commit is a draft of the same month's run, or like it a backfill."""
    return commit.step == Step.RATE and commit.facts_as(DraftFacts)["month"] == draft.facts["month"]


def successor(snapshot: Snapshot, draft: Draft) -> Draft | None:
    """Return the next draft of the same month's run, or the next backfill, or None if this is the latest."""
    later = (commit for commit in snapshot.since(draft.commit.number, Step.RATE) if supersedes(commit, draft))
    return next((Draft(snapshot.folder, commit) for commit in later), None)


def is_reclaimed(snapshot: Snapshot, draft: Draft) -> bool:
    """Return whether the draft was superseded and its files freed, so that it cannot be checked or issued."""
    if not successor(snapshot, draft):
        return False
    return any(gives_up(commit, draft) for commit in snapshot.since(draft.commit.number, Step.RECLAIM))


def issued_drafts(snapshot: Snapshot) -> list[Draft]:
    """Return the drafts that have been issued, in order of issue."""
    by_hash = {draft.hash: draft for draft in all_drafts(snapshot)}
    return [by_hash[facts["draft"]] for facts in snapshot.facts(IssueFacts)]


def step_on(snapshot: Snapshot, draft: Draft, step: Step) -> Commit | None:
    """Return the latest `check`, `approve` or `issue` of this draft, or None."""
    commits = reversed(snapshot.steps(step))
    return next((commit for commit in commits if commit.facts_as(OnDraft)["draft"] == draft.hash), None)


def miscalculated(snapshot: Snapshot, months: Collection[Month]) -> bool:
    """Return whether the second calculation has disagreed with a draft of these months since they were last issued."""
    issued = {facts["draft"] for facts in snapshot.facts(IssueFacts)}
    theirs = (draft for draft in reversed(all_drafts(snapshot)) if not set(draft.months).isdisjoint(months))
    unissued = {draft.hash for draft in takewhile(lambda draft: draft.hash not in issued, theirs)}
    findings = (one for facts in snapshot.facts(CheckFacts) if facts["draft"] in unissued for one in facts["findings"])
    return any(one["name"] in ("lines_differ", "should_be_held") and not one["passed"] for one in findings)


def verdict_on(snapshot: Snapshot, draft: Draft) -> Verdict | None:
    check = step_on(snapshot, draft, Step.CHECK)
    return Verdict.from_facts(check.facts_as(CheckFacts)) if check else None
