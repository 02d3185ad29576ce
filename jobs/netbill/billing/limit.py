"""Applies the back-billing limit to a draft: the waivers that should stand at its sites, less those that do."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.restating import restated
from netbill.ledger.customer_class import SmallDays
from netbill.ledger.drafts import Draft, issued_drafts
from netbill.ledger.late_shares import corrected, increases, late_shares
from netbill.ledger.numbering import to_issue
from netbill.ledger.reading import standing_among
from netbill.ledger.waivers import due_waivers, waiver_changes
from netbill.model.arrays import Ints, bools, ints
from netbill.model.back_billing import Correction, Lift, Limits
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.facts import DraftRequest, Step
from netbill.model.periods import Month, day_number, months_before
from netbill.model.sites import Scope, site_keys
from netbill.model.tables.base import columns_of
from netbill.model.tables.billing import DRAFT_LINES, LINES
from netbill.model.tables.standing import ASSIGNMENTS, SITES
from netbill.network.stores import book_of
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

NO_SITES = np.zeros(0, dtype=np.int64)


def recoverable_from(snapshot: Snapshot, issue_date: date) -> int:
    """Return the first day that is within the limit on an issue date."""
    return day_number(months_before(issue_date, book_of(snapshot).rules.back_billing_months))


def correction_of(snapshot: Snapshot, draft: Draft) -> Correction:
    if draft.format_1:
        return Correction(draft.snapshot, recoverable_from(snapshot.at(draft.snapshot), draft.issue_date), True)
    return Correction(draft.snapshot, day_number(date.fromisoformat(draft.facts["recoverable_from"])))


def limits_of(snapshot: Snapshot, draft: Correction, request: DraftRequest) -> Limits:
    """Return the limit's history: that of every issued draft, then of one that is still to be issued."""
    first_issues: dict[Month, int] = {}
    corrections: dict[Month, list[Correction]] = defaultdict(list)
    lifts = []
    for commit, issued in zip(snapshot.steps(Step.ISSUE), issued_drafts(snapshot), strict=True):
        facts = issued.facts
        lifts += _lifts(issued.snapshot, facts["request"])
        for month in issued.months:
            if month in first_issues:
                corrections[month].append(correction_of(snapshot, issued))
            elif {*facts["outcomes"][str(month)]} - {SiteOutcome.EXCLUDED}:  # a run with no sites billed nothing
                first_issues[month] = commit.number
    with_draft = {month: (*corrections[month], draft) for month in first_issues}
    return Limits(first_issues, with_draft, (*lifts, *_lifts(draft.snapshot, request)))


def _lifts(snapshot: int, request: DraftRequest) -> list[Lift]:
    if not request["lift_limit"]:
        return []
    return [Lift(snapshot, tuple(site_keys(request["nmis"]).tolist()), tuple(map(Month.parse, request["months"])))]


class Judged(NamedTuple):
    shares: pa.Table  # the late shares of the accounts that have risen
    restated: pa.Table  # the same, as if today's retailers had always had the sites
    standing: pa.Table  # the waivers in the ledger


class Waivers:
    """Judges the sites of one task's draft. `drafted` has each month's lines, and `rated` the sites that it rated."""

    def __init__(
        self, snapshot: Snapshot, limits: Limits, drafted: Mapping[Month, pa.Table], rated: Mapping[Month, Ints]
    ) -> None:
        self._snapshot, self._limits = snapshot, limits
        self._drafted = {month: lines for month, lines in drafted.items() if month in limits.first_issues}
        lifted = [site for lift in limits.lifts if lift.snapshot == snapshot.number for site in lift.sites]
        self._lifted = np.intersect1d(np.array(lifted, dtype=np.int64), np.concatenate([NO_SITES, *rated.values()]))
        found = [self._old(month, self._corrections(month, rated[month])) for month in self._drafted]
        self.sites: Ints = np.unique(np.concatenate([self._lifted, *found]))

    def changes(self, recoverable_from: int) -> pa.Table:
        """Return draft lines for the waivers to reverse and add. They may be in months the draft did not rate."""
        if not len(self.sites) or not self._limits.first_issues:
            return DRAFT_LINES.empty()
        judged = self.judge()
        return waiver_changes(due_waivers(judged.shares, judged.restated, recoverable_from), judged.standing)

    def judge(self) -> Judged:
        issued = {month: self._corrections(month, self.sites) for month in self._limits.first_issues}
        # What store format 1's rule issued stands until the site's old days change again.
        judged = [
            self._old(month, lines.filter(~self._limits.under_format_1(month, ints(lines["snapshot"]))))
            for month, lines in issued.items()
        ]
        snapshot = self._snapshot
        scope = Scope.of_sites(np.concatenate([self._lifted, *judged]))
        issued = {month: lines.filter(scope.holds(ints(lines["site"]))) for month, lines in issued.items()}
        site_rows = snapshot.read(SITES, scope, columns=["site", "from", "to", "retailer", "customer_class"])
        small = SmallDays(site_rows, snapshot.read(ASSIGNMENTS, scope), book_of(snapshot))
        lines = pa.concat_tables(
            corrected(rows, month, ints(rows["snapshot"]), self._limits) for month, rows in issued.items()
        )
        shares = late_shares(lines, small)
        shares = shares.filter(increases(shares) > 0)
        lines = lines.filter(np.isin(ints(lines["site"]), ints(shares["site"])))
        as_today = late_shares(restated(snapshot, self._limits, lines, shares, site_rows, self._ledger), small)
        waivers = pa.concat_tables(rows.filter(pc.equal(rows["kind"], LineKind.WAIVER)) for rows in issued.values())
        return Judged(shares, as_today, standing_among(waivers))

    def _old(self, month: Month, lines: pa.Table) -> Ints:
        """Return the sites at which these lines of a month waive something, or changed days beyond the limit."""
        rows = corrected(lines, month, ints(lines["snapshot"]), self._limits)
        late = ints(rows["site"])[ints(rows["from"]) < ints(rows["recoverable_from"])]
        return np.append(late, ints(lines["site"])[bools(pc.equal(lines["kind"], LineKind.WAIVER))])

    def _corrections(self, month: Month, sites: Ints) -> pa.Table:
        """Return a month's lines since its first issue, as they will be once the draft is issued."""
        return self._ledger(month, sites, after=self._limits.first_issues[month])

    def _ledger(self, month: Month, sites: Ints, after: int = 0) -> pa.Table:
        snapshot = self._snapshot
        scope = Scope.of_sites(sites)
        parts = [part for part in snapshot.parts(LINES, month) if part.commit > after]
        drafted = to_issue(self._drafted.get(month, DRAFT_LINES.empty()))
        drafted = drafted.filter(scope.holds(ints(drafted["site"])))
        unissued = LINES.build(columns_of(drafted) | {"snapshot": snapshot.number, "line": -1})
        return pa.concat_tables([LINES.build(read_parts(snapshot.folder, LINES, parts, scope)), unissued])
