"""Where the limit stood for each correction, from the commit log."""

from datetime import date
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.codes import SiteOutcome
from netbill.model.facts import DraftFacts, IssueFacts, Step
from netbill.model.periods import Month, day_number
from netbill.model.sites import site_keys
from netbill.quality.drafted import Case


class _Lifted(NamedTuple):
    snapshot: int
    sites: Ints
    months: list[str]  # none means all


class LimitDates:
    """A line's *limit* is the first day that it could bill in full, or 0 if it could bill any."""

    def __init__(self, case: Case) -> None:
        own = case.commit.facts_as(DraftFacts)
        self.first_issues: dict[Month, int] = {}  # the commit that first billed each month
        self._case = case
        self._corrections: dict[tuple[Month, int], DraftFacts] = {}  # by month and snapshot
        drafts = {commit.hash: commit.facts_as(DraftFacts) for commit in case.inputs.steps(Step.RATE)}
        issued = {one.number: drafts[one.facts_as(IssueFacts)["draft"]] for one in case.inputs.steps(Step.ISSUE)}
        for number, facts in issued.items():
            for month in map(Month.parse, facts["months"]):
                if month in self.first_issues:
                    self._corrections[month, facts["snapshot"]] = facts
                elif any(outcome != SiteOutcome.EXCLUDED for outcome in facts["outcomes"][str(month)]):
                    self.first_issues[month] = number
        self._corrections |= {(month, own["snapshot"]): own for month in self.first_issues}
        self._lifts = [
            _Lifted(facts["snapshot"], site_keys(facts["request"]["nmis"]), facts["request"]["months"])
            for facts in (*issued.values(), own)
            if facts["request"]["lift_limit"]
        ]
        self.lifted_now = site_keys(own["request"]["nmis"] if own["request"]["lift_limit"] else [])
        self.today = _first_in_time(own, case.book.rules.back_billing_months)
        self.recorded = _recorded(own) or self.today  # what later corrections will go by

    def of(self, month: Month, site: Ints, snapshot: Ints) -> Ints:
        """Return the limit of each of a month's lines, given the snapshot that it was rated from."""
        snapshots, which = np.unique(snapshot, return_inverse=True)
        limit = np.array([self._limit(month, number) for number in snapshots.tolist()], dtype=np.int64)[which]
        for lift in (lift for lift in self._lifts if not lift.months or str(month) in lift.months):
            limit[(snapshot <= lift.snapshot) & np.isin(site, lift.sites)] = 0
        return limit

    def under_format_1(self, snapshot: Ints) -> Bools:
        """Return whether each of these corrections was rated under the rule of store format 1."""
        return np.isin(snapshot, [facts["snapshot"] for facts in self._corrections.values() if not _recorded(facts)])

    def _limit(self, month: Month, snapshot: int) -> int:
        if (facts := self._corrections.get((month, snapshot))) is None:
            return 0
        if snapshot == self._case.inputs.number:
            return self.today
        if recorded := _recorded(facts):  # the gate checked it when that draft was issued
            return recorded
        return _first_in_time(facts, self._case.book_of(self._case.inputs.at(snapshot)).rules.back_billing_months)


def _recorded(facts: DraftFacts) -> int | None:
    return day_number(date.fromisoformat(facts["recoverable_from"])) if "recoverable_from" in facts else None


def _first_in_time(facts: DraftFacts, months: int) -> int:
    issued = date.fromisoformat(facts["issue_date"])
    month = Month.of(issued) - months
    return min(month.first + issued.day - 1, month.last)
