"""Applies the back-billing limit to a draft: the waivers that should stand at its sites, less those that do."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.inputs import inputs_of
from netbill.ledger.customer_class import SmallDays
from netbill.ledger.differences import overlaps
from netbill.ledger.drafts import Draft, issued_drafts
from netbill.ledger.late_shares import CORRECTED, corrected, increases, is_tariff_line, late_shares
from netbill.ledger.numbering import to_issue
from netbill.ledger.reading import standing_among
from netbill.ledger.waivers import due_waivers, waiver_changes
from netbill.model.arrays import Bools, Ints, bools, groups, ints, listed, max_by, min_by, position, sum_by
from netbill.model.back_billing import NO_LIMIT, Correction, Lift, Limits
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.facts import DraftRequest, Step
from netbill.model.money import PARTS, mul_div
from netbill.model.periods import OPEN_END, Month, day_number, months_before
from netbill.model.sites import Scope, site_keys
from netbill.model.tables.base import columns_of, with_columns
from netbill.model.tables.billing import DRAFT_LINES, LINES
from netbill.model.tables.standing import ASSIGNMENTS, SITES
from netbill.network.stores import book_of
from netbill.rating.inputs import Inputs
from netbill.rating.month import rate_month
from netbill.rating.standing import Timeline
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
        as_today = late_shares(self._restated(lines, shares, site_rows), small)
        waivers = pa.concat_tables(rows.filter(pc.equal(rows["kind"], LineKind.WAIVER)) for rows in issued.values())
        return Judged(shares, as_today, standing_among(waivers))

    def _restated(self, lines: pa.Table, shares: pa.Table, sites: pa.Table) -> pa.Table:
        """Return the `CORRECTED` lines as they would have been had the retailers in `sites` always had each site.

        A transferred site's earlier inputs are rated again, to show whose old days have risen since.
        """
        shares = shares.filter(pc.equal(shares["service"], ""))
        moved = shares.filter(_transferred(shares, sites))
        for name in sorted(set(listed(moved["month"]))):
            month = Month.parse(name)
            issued = self._ledger(month, ints(moved.filter(pc.equal(moved["month"], name))["site"]))
            issued = issued.filter(is_tariff_line(issued))
            keys, again = _restated_month(self._snapshot, self._limits, month, issued, sites)
            replaced = bools(pc.equal(lines["month"], name)) & bools(pc.equal(lines["service"], ""))
            lines = pa.concat_tables([lines.filter(~(replaced & np.isin(ints(lines["site"]), keys))), again])
        return lines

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


def _restated_month(
    snapshot: Snapshot, limits: Limits, month: Month, issued: pa.Table, sites: pa.Table
) -> tuple[Ints, pa.Table]:
    """Return the sites whose bills could all be rated again, and lines that issue and then cancel each bill."""
    keys, site = np.unique(ints(issued["site"]), return_inverse=True)
    # A bill is what stood for a site after one draft. They are numbered by site, then in order of issue.
    bill, count = groups(site, ints(issued["snapshot"]))
    owner = max_by(bill, site, count)
    rated_at = max_by(bill, ints(issued["snapshot"]), count)
    is_latest = np.append(owner[1:] != owner[:-1], True)
    issued_under = limits.recoverable_from(month, keys[owner], rated_at)
    cancelled_under = np.where(is_latest, NO_LIMIT, np.roll(issued_under, -1))
    change = sum_by(bill, ints(issued["amount"]), count)
    of_site = sum_by(owner, change, len(keys))
    total = np.cumsum(change) - (np.cumsum(of_site) - of_site)[owner]
    first = min_by(site, ints(issued["from"]), len(keys), OPEN_END)[owner]
    end = max_by(site, ints(issued["to"]) + 1, len(keys))[owner]
    matters = np.clip(issued_under, first, end) != np.clip(cancelled_under, first, end)

    # A held or pending month has not followed a transfer yet, so its waiver stays with the retailers on its bill.
    standing = standing_among(issued)
    behind = np.isin(keys, ints(standing["site"])[_transferred(standing, sites)])
    retailers_at = np.where(behind, rated_at[is_latest], snapshot.number)[owner]
    found, failed = [CORRECTED.empty()], [keys[:0]]
    for then, now in np.unique(np.stack([rated_at, retailers_at], axis=1)[matters], axis=0).tolist():
        which = np.flatnonzero(matters & (rated_at == then) & (retailers_at == now))
        its_keys = keys[owner[which]]
        lines, unrated = _replayed(snapshot.at(then), snapshot.at(now), month, its_keys, total[which])
        columns = columns_of(corrected(lines, month, np.zeros(lines.num_rows, dtype=np.int64), Limits()))
        its_bill = which[position(its_keys, ints(lines["site"]))]
        negated = {name: pc.negate_checked(columns[name]) for name in ("amount", *PARTS)}
        found.append(CORRECTED.build(columns | {"recoverable_from": issued_under[its_bill]}))
        found.append(CORRECTED.build(columns | negated | {"recoverable_from": cancelled_under[its_bill]}))
        failed.append(unrated)
    keys = np.setdiff1d(keys, np.concatenate(failed))
    lines = pa.concat_tables(found)
    return keys, lines.filter(np.isin(ints(lines["site"]), keys))


def _replayed(then: Snapshot, now: Snapshot, month: Month, keys: Ints, billed: Ints) -> tuple[pa.Table, Ints]:
    """Return the tariff lines of `then`'s inputs with `now`'s retailers, and the sites that cannot be rated so."""
    scope = Scope.of_sites(keys)
    inputs = replace(inputs_of(then, scope, book_of(then)), retailers=frozenset())
    as_it_was = _tariff_lines(inputs, month)
    lines = _tariff_lines(replace(inputs, sites=_with_retailers(inputs.sites, now.read(SITES, scope))), month)
    # If an upgrade has since corrected the calculation, the days then cost what was billed, not what it now gives.
    rated = sum_by(position(keys, ints(as_it_was["site"])), ints(as_it_was["amount"]), len(keys))
    site = position(keys, ints(lines["site"]))
    times, over = (np.where(rated == billed, 1, cents)[site] for cents in (billed * np.sign(rated), np.abs(rated)))
    parts = {part: mul_div(ints(lines[part]), times, over=np.maximum(over, 1)) for part in PARTS}
    scaled = with_columns(lines, parts | {"amount": sum(parts.values())})
    return scaled, keys[(billed != 0) & ((rated == 0) | ~np.isin(keys, ints(lines["site"])))]


def _tariff_lines(inputs: Inputs, month: Month) -> pa.Table:
    lines = rate_month(inputs, month).lines
    return lines.filter(is_tariff_line(lines))


def _transferred(lines: pa.Table, sites: pa.Table) -> Bools:
    """Return whether the sites table gives some of each line's days to another retailer."""
    line, row = overlaps(lines, sites)
    differs = bools(pc.not_equal(lines["retailer"].take(line), sites["retailer"].take(row)))
    return sum_by(line, differs, lines.num_rows) > 0


def _with_retailers(earlier: pa.Table, today: pa.Table) -> pa.Table:
    """Return the earlier rows of the sites table, cut where today's are, with today's retailers."""
    keys = np.union1d(ints(earlier["site"]), ints(today["site"]))
    old, new = (Timeline(position(keys, ints(t["site"])), ints(t["from"]), ints(t["to"])) for t in (earlier, today))
    owners = np.concatenate([old.owner, old.owner, new.owner, new.owner])
    edges = np.concatenate([old.first, old.last + 1, new.first, new.last + 1])
    site, day = np.unique(np.stack([owners, edges]), axis=1)
    cut = np.flatnonzero(old.at(site, day) >= 0)
    rows = earlier.take(old.at(site, day)[cut])
    now = new.at(site, day)[cut]
    retailer = pc.coalesce(today["retailer"].take(pa.array(now, mask=now < 0)), rows["retailer"])
    cuts = {"from": day[cut], "to": day[cut + 1] - 1, "retailer": retailer}
    return SITES.build(columns_of(rows) | cuts)
