"""The task of `rate` and `backfill`: rates one scope of sites and sets the result against the ledger."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.differences import difference, reversal, with_columns
from netbill.ledger.overlaps import lengthened_sites, overlapping_sites, shortened_sites, unfinished_corrections
from netbill.ledger.pending import Baseline, Pending, Survey
from netbill.ledger.reading import live_lines
from netbill.ledger.waivers import waivers
from netbill.model.arrays import Ints, bools, ints, pick, position, texts
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.base import columns_of
from netbill.model.tables.billing import DRAFT_LINES, LINES, OUTCOMES
from netbill.model.tables.standing import Cause
from netbill.pipeline.billing.inputs import StoredPeaks, inputs_of, narrowed
from netbill.pipeline.billing.interrupted import corrections_during_hold
from netbill.pipeline.stores import book_of
from netbill.rating.inputs import Inputs, Rated
from netbill.rating.month import rate_month
from netbill.storage.store import Snapshot

_NO_SITES = np.zeros(0, dtype=np.int64)
_OUTCOMES = ["", "billed", "held", "kept", "awaiting", "excluded"]


@dataclass(frozen=True)
class Job:
    snapshot: Snapshot
    months: tuple[Month, ...]
    baselines: Mapping[Month, Baseline]  # of every issued month
    limited: frozenset[Month]  # the months in which the back-billing limit applies
    earliest: int  # the first day that is within that limit
    everything: bool = False
    lift_limit: str = ""


@dataclass
class DraftMonth:
    rated: Rated
    outcomes: Any
    lines: Any  # with their kinds
    waivers: Any  # those that stand, for the sites that were rated and not held


@dataclass
class Drafter:
    job: Job
    scope: Scope
    months: dict[Month, DraftMonth] = field(default_factory=dict)
    waiting: Counter[Month] = field(default_factory=Counter)  # pending site-months that it leaves

    def __post_init__(self) -> None:
        self._survey = Survey(self.job.snapshot, self.scope, self.job.baselines)
        self._surveyed = cache(self._survey.pending)
        self._pending = cache(self._find_pending)
        self._held_back: dict[Month, dict[Month, Ints]] = {}
        self._keys: dict[Month, Ints | None] = {}
        self.peaks = StoredPeaks(self.job.snapshot, self.scope, self._survey.changes)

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
    def _interrupted(self) -> Any:
        """What was issued for one side of a revised read while the other, now to be rated again, was held."""
        job, found = self.job, [LINES.empty()]
        for month in (month for month in job.months if month in job.baselines):
            if len(kept := self._survey.held(month, ("kept",))):
                kept = np.intersect1d(kept, self._surveyed(month).sites)
                found.append(corrections_during_hold(job.snapshot, month, kept))
        return pa.concat_tables(found)

    def _find_pending(self, month: Month) -> Pending:
        """With the waivers of an interrupted correction, which its other side may undo."""
        lines = self._interrupted
        waived = lines.filter(pc.and_(pc.equal(lines["kind"], "waiver"), pc.equal(lines["month"], str(month))))
        return self._surveyed(month).including(ints(waived["site"]), Cause.READ)

    @cached_property
    def _inputs(self) -> Inputs:
        wanted = [keys for keys in self._keys.values() if keys is not None]
        scope = self.scope.only(np.concatenate(wanted)) if len(wanted) == len(self._keys) else self.scope
        return inputs_of(self.job.snapshot, scope, book_of(self.job.snapshot), self.peaks)

    def _rate(self, month: Month) -> None:
        keys, snapshot = self._keys[month], self.job.snapshot
        if keys is not None and not len(keys):
            return
        inputs = self._inputs if keys is None else narrowed(self._inputs, keys)
        rated = rate_month(replace(inputs, billed_elsewhere=self._held_back.get(month, {})), month)
        if month not in self.job.baselines:
            none = LINES.empty()
            self.months[month] = DraftMonth(rated, rated.outcomes, difference(rated.lines, none), none)
            return
        scope = self.scope if keys is None else self.scope.only(keys)
        live, issued = live_lines(snapshot, scope, month), snapshot.read(OUTCOMES, scope, month)
        outcomes = _against_issued(month, rated.outcomes, issued, ints(live["site"]), self._pending(month))
        live = live.filter(~np.isin(ints(live["site"]), ints(rated.holds["site"])))
        is_waiver = pc.equal(live["kind"], "waiver")
        live, standing = live.filter(pc.invert(is_waiver)), live.filter(is_waiver)
        self.months[month] = DraftMonth(rated, outcomes, difference(rated.lines, live), standing)

    def _to_bill(self, month: Month) -> Any:
        lines = self.months[month].lines
        return lines.filter(pc.is_in(lines["kind"], pa.array(["new", "rebill"])))

    def _billed(self, month: Month, sites: Ints) -> Any:
        lines = live_lines(self.job.snapshot, self.scope.only(sites), month)
        return lines.filter(pc.not_equal(lines["kind"], "waiver"))

    def _follow_moved_reads(self) -> None:
        """A read that has moved into or out of the job's months brings the rest of its site's corrections with it.

        Otherwise its days would be billed twice, or credited now and then waived as an increase by the next backfill.
        """
        others = [month for month in self.job.baselines if month not in self.job.months]
        moved = [ints(self._interrupted["site"])]
        linked = [self._linked(m) for m in self.months if others and m in self.job.baselines]
        for other in others:
            if len(sites := self._pending(other).because_of(Cause.READ)):
                billed = self._billed(other, sites)
                moved += [overlapping_sites(self._to_bill(month), billed) for month in self.months]
                moved += [np.intersect1d(sites, some) for some in linked]
        for other in others:
            pending = self._pending(other)
            self._keys[other] = keys = pending.among(np.concatenate(moved)).sites
            self.waiting[other] = len(pending.sites) - len(keys)
            self._rate(other)

    def _linked(self, month: Month) -> Ints:
        """The sites that lose days, or whose revised read changes old ones: the limit nets both sides of a read."""
        lines = self.months[month].lines
        old = bools(lines["small"]) & bools(pc.not_equal(lines["kind"], "keep"))
        old &= ints(lines["from"]) < self.job.earliest
        revised = np.intersect1d(ints(lines["site"])[old], self._pending(month).because_of(Cause.READ))
        return np.union1d(shortened_sites(lines), revised)

    def _hold_back_double_bills(self) -> bool:
        """A bill that stands because its site is held keeps its days. Says whether any further site was held."""
        again = set()
        for other in self.job.baselines:
            kept = self._survey.held(other, ("kept",))
            if other in self.months:
                outcomes = self.months[other].outcomes
                kept = np.setdiff1d(kept, ints(outcomes["site"]))
                kept = np.append(kept, ints(outcomes.filter(pc.equal(outcomes["outcome"], "kept"))["site"]))
            billed = self._billed(other, kept)
            for month in self.months if billed.num_rows else ():
                if len(sites := overlapping_sites(self._to_bill(month), billed)):
                    held = self._held_back.setdefault(month, {})
                    held[other] = np.append(held.get(other, _NO_SITES), sites)
                    again.add(month)
        for month in again:
            self._rate(month)
        return bool(again)

    def _apply_limit(self) -> None:
        job = self.job
        corrected = {month: draft for month, draft in self.months.items() if month in job.baselines}
        limited = [draft for month, draft in corrected.items() if month in job.limited]
        standing = pa.concat_tables([LINES.empty(), *(draft.waivers for draft in limited)])
        if job.lift_limit:
            added = with_columns(reversal(standing, "waiver"), note=f"Back-billing limit lifted: {job.lift_limit}")
        else:
            lines = pa.concat_tables([DRAFT_LINES.empty(), *(draft.lines for draft in limited)])
            added = waivers(lines, standing, job.earliest, self._unfinished(limited))
        for month, draft in corrected.items():
            lines = pa.concat_tables([draft.lines, added.filter(pc.equal(added["month"], str(month)))])
            draft.lines = with_columns(lines, cause=self._pending(month).cause_of(ints(lines["site"])))

    def _unfinished(self, drafts: list[DraftMonth]) -> Any:
        """Earlier corrections that were interrupted by a hold, or that refunded old days which are now billed again."""
        wanted, sites = [DRAFT_LINES.empty()], [_NO_SITES]
        for lines in (draft.lines for draft in drafts):
            if (old := bools(lines["small"]) & (ints(lines["from"]) < self.job.earliest)).any():
                sites.append(np.intersect1d(lengthened_sites(lines), ints(lines["site"])[old]))
                wanted.append(lines.filter(pc.not_equal(lines["kind"], "cancel")))
        if not len(keys := np.concatenate(sites)):
            return self._interrupted
        issued = (self.job.snapshot.read(LINES, self.scope.only(keys), month) for month in self.job.baselines)
        refilled = unfinished_corrections(pa.concat_tables(issued), pa.concat_tables(wanted))
        return pa.concat_tables([self._interrupted, refilled])


def _against_issued(month: Month, outcomes: Any, issued: Any, billed: Ints, pending: Pending) -> Any:
    """Adds what each site was and why it changed. A site that has dropped out of the month is now excluded."""
    issued = issued.sort_by("site")
    gone = np.setdiff1d(ints(issued["site"]), ints(outcomes["site"]))
    dropped = {"site": gone, "month": str(month), "outcome": "excluded", "from": month.first, "block_rounding": 0}
    outcomes = pa.concat_tables([outcomes, OUTCOMES.build(dropped)])
    site = ints(outcomes["site"])
    now, was = (ints(pc.index_in(rows["outcome"], pa.array(_OUTCOMES))) for rows in (outcomes, issued))
    now = np.where((now == _OUTCOMES.index("held")) & np.isin(site, billed), _OUTCOMES.index("kept"), now)
    was = pick(was, position(ints(issued["site"]), site), 0)
    columns = {"outcome": texts(_OUTCOMES, now), "was": texts([None, *_OUTCOMES[1:]], was)}
    known = columns_of(outcomes)
    return OUTCOMES.build(known | columns | {"cause": pending.cause_of(site)})
