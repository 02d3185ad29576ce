"""The task of `rate` and `backfill`: rates one scope of sites and sets the result against the ledger."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.inputs import StoredPeaks, inputs_of, narrowed, read_once
from netbill.billing.limit import NO_SITES, Waivers
from netbill.billing.screening.screen import screened
from netbill.ledger.differences import as_draft_lines, difference, overlaps
from netbill.ledger.pending import Baseline, Pending, Survey
from netbill.ledger.reading import live_lines
from netbill.ledger.requests import causes_of
from netbill.model.arrays import Ints, bools, encode, ints, listed, max_by, min_by
from netbill.model.back_billing import Limits
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import Scope
from netbill.model.tables.base import columns_of
from netbill.model.tables.billing import ACCOUNTS, CHARGE_LINES, DRAFT_LINES, HOLDS, LINES, OUTCOMES
from netbill.model.tables.standing import Cause
from netbill.network.stores import book_of
from netbill.rating.inputs import Inputs, Rated
from netbill.rating.month import rate_month
from netbill.storage.store import Snapshot

_NOT_RATED = Rated(CHARGE_LINES.empty(), ACCOUNTS.empty(), OUTCOMES.empty(), HOLDS.empty(), HOLDS.empty(), frozenset())


@dataclass(frozen=True)
class DraftJob:
    snapshot: Snapshot
    months: tuple[Month, ...]
    baselines: Mapping[Month, Baseline]  # of every issued month
    limits: Limits
    earliest: int  # the first day that is within the back-billing limit
    everything: bool = False
    lift_limit: str = ""
    fresh_peaks: bool = False  # trust none that is stored


@dataclass
class DraftMonth:
    rated: Rated
    outcomes: pa.Table
    lines: pa.Table  # with their kinds


@dataclass
class Drafter:
    job: DraftJob
    scope: Scope
    months: dict[Month, DraftMonth] = field(default_factory=dict)
    waiting: Counter[Month] = field(default_factory=Counter)  # pending site-months that it leaves
    limited_sites: int = 0  # those whose waivers it judged
    given: Inputs | None = None  # the scope's inputs, if the caller has read them

    def __post_init__(self) -> None:
        self._survey = Survey(self.job.snapshot, self.scope, self.job.baselines)
        self._pending = cache(self._survey.pending)
        self._held_back: dict[Month, dict[Month, Ints]] = {}
        self._keys: dict[Month, Ints | None] = {}
        self.peaks = StoredPeaks(self.job.snapshot, self.scope, self._survey.changes, afresh=self.job.fresh_peaks)

    def draft(self) -> "Drafter":
        job = self.job
        for month in job.months:
            whole = month not in job.baselines or job.everything
            self._keys[month] = None if whole else self._pending(month).sites
        for month in job.months:
            self._rate(month)
        self._follow_moved_reads()
        while self._hold_back_double_bills():
            pass
        self._apply_limit()
        return self

    @cached_property
    def _inputs(self) -> Inputs:
        if self.given:
            return self.given
        wanted = [keys for keys in self._keys.values() if keys is not None]
        scope = self.scope.only(np.concatenate(wanted)) if len(wanted) == len(self._keys) else self.scope
        return inputs_of(self.job.snapshot, scope, book_of(self.job.snapshot), self.peaks)

    def _rate(self, month: Month) -> None:
        keys = self._keys[month]
        if keys is not None and not len(keys):
            return
        inputs = read_once(self._inputs if keys is None else narrowed(self._inputs, keys))
        rated = rate_month(replace(inputs, billed_elsewhere=self._held_back.get(month, {})), month)
        rated = screened(self.job.snapshot, inputs, month, rated)
        if month not in self.job.baselines:
            self.months[month] = DraftMonth(rated, rated.outcomes, difference(rated.lines, LINES.empty()))
            return
        scope = self.scope if keys is None else self.scope.only(keys)
        live = live_lines(self.job.snapshot, scope, month)
        issued = self.job.snapshot.read(OUTCOMES, scope, month)
        outcomes = _against_issued(month, rated.outcomes, issued, ints(live["site"]), self._pending(month))
        held = np.isin(ints(live["site"]), ints(rated.holds["site"]))
        lines = difference(rated.lines, live.filter(~held & bools(pc.not_equal(live["kind"], LineKind.WAIVER))))
        causes = causes_of(self.job.snapshot, self.job.baselines[month], self._pending(month), lines)
        lines = as_draft_lines(lines, cause=causes)
        self.months[month] = DraftMonth(rated, outcomes, lines)

    def _to_bill(self, month: Month) -> pa.Table:
        lines = self.months[month].lines
        return lines.filter(pc.is_in(lines["kind"], pa.array([LineKind.NEW, LineKind.REBILL])))

    def _billed(self, month: Month, sites: Ints) -> pa.Table:
        lines = live_lines(self.job.snapshot, self.scope.only(sites), month)
        return lines.filter(pc.not_equal(lines["kind"], LineKind.WAIVER))

    def _follow_moved_reads(self) -> None:
        """Rate a site's other pending months too, if a read of its has moved into or out of the job's months.

        Otherwise its days would be billed twice, or go unbilled until the next backfill.
        """
        others = [month for month in self.job.baselines if month not in self.job.months]
        moved = [NO_SITES]
        corrected = [draft for month, draft in self.months.items() if month in self.job.baselines]
        shortened = [_shortened_sites(draft.lines) for draft in corrected if others]
        for other in others:
            if len(sites := self._pending(other).because_of(Cause.READ)):
                billed = self._billed(other, sites)
                moved += [_overlapping_sites(self._to_bill(month), billed) for month in self.months]
                moved += [np.intersect1d(sites, some) for some in shortened]
        for other in others:
            pending = self._pending(other)
            self._keys[other] = keys = pending.among(np.concatenate(moved)).sites
            self.waiting[other] = len(pending.sites) - len(keys)
            self._rate(other)

    def _hold_back_double_bills(self) -> bool:
        """Hold each site that would bill days which a kept bill covers. Return whether any further site was held."""
        again = set()
        for other in self.job.baselines:
            kept = self._survey.held(other, (SiteOutcome.KEPT,))
            if other in self.months:
                outcomes = self.months[other].outcomes
                kept = np.setdiff1d(kept, ints(outcomes["site"]))
                kept = np.append(kept, ints(outcomes.filter(pc.equal(outcomes["outcome"], SiteOutcome.KEPT))["site"]))
            billed = self._billed(other, kept)
            for month in self.months if billed.num_rows else ():
                if len(sites := _overlapping_sites(self._to_bill(month), billed)):
                    held = self._held_back.setdefault(month, {})
                    held[other] = np.append(held.get(other, NO_SITES), sites)
                    again.add(month)
        for month in again:
            self._rate(month)
        return bool(again)

    def _apply_limit(self) -> None:
        job = self.job
        rated = {month: ints(draft.outcomes["site"]) for month, draft in self.months.items() if month in job.baselines}
        waivers = Waivers(job.snapshot, job.limits, {month: self.months[month].lines for month in rated}, rated)
        self.limited_sites = len(waivers.sites)
        changes = waivers.changes(job.earliest)
        if not changes.num_rows:
            return
        if job.lift_limit:
            lifted = f"Back-billing limit lifted: {job.lift_limit}"
            changes = as_draft_lines(changes, note=pc.if_else(pc.is_valid(changes["cancels"]), lifted, changes["note"]))
        # Where only the waiver changes, it is for the reasons that the site's other months did.
        elsewhere = Pending.joined(self._pending(month).among(sites) for month, sites in rated.items())
        for name in listed(pc.unique(changes["month"])):
            month = Month.parse(name)
            lines = changes.filter(pc.equal(changes["month"], name))
            draft = self.months.setdefault(month, DraftMonth(_NOT_RATED, OUTCOMES.empty(), DRAFT_LINES.empty()))
            site = ints(lines["site"])
            here = np.isin(site, ints(draft.outcomes["site"]))
            cause = pc.if_else(here, self._pending(month).cause_of(site), elsewhere.cause_of(site))
            cause = pc.coalesce(draft.lines["cause"].take(pc.index_in(lines["site"], draft.lines["site"])), cause)
            draft.lines = pa.concat_tables([draft.lines, as_draft_lines(lines, cause=cause)])


def _against_issued(month: Month, outcomes: pa.Table, issued: pa.Table, billed: Ints, pending: Pending) -> pa.Table:
    """Return the outcomes with what each site was and why it changed. One that has left the month is now excluded."""
    gone = np.setdiff1d(ints(issued["site"]), ints(outcomes["site"]))
    dropped = {"month": str(month), "outcome": SiteOutcome.EXCLUDED, "from": month.first, "block_rounding": 0}
    outcomes = pa.concat_tables([outcomes, OUTCOMES.build({"site": gone, **dropped})])
    site = ints(outcomes["site"])
    kept = bools(pc.equal(outcomes["outcome"], SiteOutcome.HELD)) & np.isin(site, billed)
    now = pc.if_else(kept, SiteOutcome.KEPT, outcomes["outcome"])
    was = issued["outcome"].take(pc.index_in(site, issued["site"]))
    return OUTCOMES.build(columns_of(outcomes) | {"outcome": now, "was": was, "cause": pending.cause_of(site)})


def _overlapping_sites(lines: pa.Table, others: pa.Table) -> Ints:
    """Return the sites with a day in both, on any tariff, since that may have changed too. Services cover no days."""
    one, other = overlaps(lines, others)
    periodic = bools(pc.not_equal(lines["tariff"], ""))[one] & bools(pc.not_equal(others["tariff"], ""))[other]
    return np.unique(ints(lines["site"])[one[periodic]])


def _shortened_sites(lines: pa.Table) -> Ints:
    """Return the sites where a draft cancels days, at either end of a tariff's period, and does not rebill them."""
    lines = lines.filter(pc.not_equal(lines["tariff"], ""))
    cancel = bools(pc.equal(lines["kind"], LineKind.CANCEL))
    tariff, codes = encode(lines["tariff"])
    site, first, last = (ints(lines[name]) for name in ("site", "from", "to"))
    periods, period = np.unique(np.searchsorted(np.unique(site), site) * len(codes) + tariff, return_inverse=True)
    start = min_by(period[~cancel], first[~cancel], len(periods), OPEN_END)
    end = max_by(period[~cancel], last[~cancel], len(periods))
    return np.unique(site[cancel & ((first < start[period]) | (last > end[period]))])
