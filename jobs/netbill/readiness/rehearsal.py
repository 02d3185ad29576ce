"""The task of `ready`: finds which sites of one scope the run would hold, while rating few of them.

It rates every site that is unlike the rest or may fail screening, and one of each set that are alike. Only if that one
is held does it rate the others. Intervals are decoded only for the sites that may be held, or whose holds may depend on
them.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.drafting import Drafter, DraftJob
from netbill.billing.inputs import StoredPeaks, inputs_of, narrowed
from netbill.billing.screening.bills import Bills
from netbill.billing.screening.figures import of_sites, sites_in
from netbill.billing.screening.sieve import doubtful_sites
from netbill.finance.accrual.held import price_held
from netbill.finance.accrual.profile import Profile
from netbill.ledger.pending import Survey
from netbill.model.arrays import Bools, Ints, bools, ints, listed, position
from netbill.model.codes import OWN_ESTIMATE, Direction, Exclusion, Hold, SiteOutcome
from netbill.model.periods import Month
from netbill.model.settings import Settings
from netbill.model.sites import Scope, suffix_codes
from netbill.model.tables.base import with_columns
from netbill.model.tables.billing import CHARGE_LINES
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.standing import Cause
from netbill.network.stores import book_of
from netbill.quality.providers import last_providers
from netbill.rating.channels import site_of
from netbill.rating.holds import FAULTS, AsAt
from netbill.rating.inputs import DAY_COLUMNS, Inputs, Rated
from netbill.rating.standing import Standing
from netbill.readiness.gaps import gaps_of
from netbill.readiness.level_days import in_full, levelled, outlines
from netbill.readiness.likeness import Likeness
from netbill.readiness.prices import PriceFault, price_faults

_BYTES_AT_ONCE = 150_000_000  # of interval days kept for rating
_NO_DAYS = INTERVAL_DAYS.empty().select(DAY_COLUMNS)


class RehearsalJob(NamedTuple):
    draft: DraftJob  # of the whole month
    as_at: AsAt
    profile: Profile


@dataclass
class Rehearsed:
    """What one task found."""

    gaps: list[pa.Table] = field(default_factory=list)
    estimated: list[pa.Table] = field(default_factory=list)  # gaps that like days fill
    sites: int = 0  # those that the gate counts: billed, held or awaiting a read
    rated: int = 0
    heard_from: set[str] = field(default_factory=set)  # the providers of any data for the last day due, or later
    prices: Counter[PriceFault] = field(default_factory=Counter)


class _Chosen(NamedTuple):
    """Sites to rate, and their interval days of the month."""

    keys: Ints
    days: pa.Table  # of DAY_COLUMNS


def rehearse(job: RehearsalJob, scopes: Sequence[Scope]) -> Rehearsed:
    """Return what would be held in neighbouring scopes, each small enough for its intervals to fit in memory."""
    return _Rehearsal(job, scopes).run()


def _batches(chosen: Iterable[_Chosen]) -> Iterator[_Chosen]:
    """Yield the sites again, in as few pieces as fit in memory."""
    batch: list[_Chosen] = []
    for some in chosen:
        batch += [some] if len(some.keys) else []
        if sum(one.days.nbytes for one in batch) > _BYTES_AT_ONCE:
            yield _joined(batch)
            batch = []
    if batch:
        yield _joined(batch)


def _joined(batch: list[_Chosen]) -> _Chosen:
    return _Chosen(np.concatenate([one.keys for one in batch]), pa.concat_tables(one.days for one in batch))


class _Rehearsal:
    def __init__(self, job: RehearsalJob, scopes: Sequence[Scope]) -> None:
        self._job, self._scopes, self._snapshot = job, scopes, job.draft.snapshot
        self._month = job.draft.months[0]
        self._until = min(job.as_at.due, self._month.last)
        self._scope = Scope(scopes[0].first, scopes[-1].last)
        peaks = StoredPeaks(self._snapshot, self._scope, afresh=job.draft.fresh_peaks)
        self._inputs = inputs_of(self._snapshot, self._scope, book_of(self._snapshot), peaks)
        self._standing = Standing(self._inputs, _NO_DAYS)
        self._keys = self._standing.keys
        self._likeness = Likeness(self._standing, self._month)
        self._model = np.arange(len(self._keys))  # the site that answers for each
        self._counted: Bools = np.zeros(len(self._keys), dtype=np.bool_)
        self._settles: Bools = np.zeros(len(self._keys), dtype=np.bool_)  # rated, and answers for those like it
        self._found = Rehearsed()

    def run(self) -> Rehearsed:
        likeness, again = self._likeness, []
        likeness.needs_values |= np.isin(self._keys, self._billed_in_other_months())
        for chosen in _batches(map(self._sifted, self._scopes)):
            rated, real = self._rate(chosen), likeness.needs_values[position(self._keys, chosen.keys)]
            self._report(chosen._replace(keys=chosen.keys[real]), rated)
            again.append(np.intersect1d(chosen.keys[~real], sites_in(rated.holds)))
        following = self._model != np.arange(len(self._keys))
        self._counted[following] = self._counted[self._model[following]]
        keys = np.concatenate([*again, self._keys[following & ~self._settles[self._model]]])
        for chosen in _batches(self._in_full(scope.only(keys)) for scope in self._scopes):
            self._report(chosen, self._rate(chosen))
        self._found.rated = len(np.union1d(keys, self._keys[~following]))
        self._found.sites = int(self._counted.sum())
        self._found.prices = price_faults(self._standing, self._month) + price_faults(self._standing, self._month + 1)
        return self._found

    def _billed_in_other_months(self) -> Ints:
        """Return the sites whose days another month's bill may keep."""
        baselines = self._job.draft.baselines
        survey, others = Survey(self._snapshot, self._scope, baselines), baselines.keys() - {self._month}
        found = [self._keys[:0], *(survey.held(other, (SiteOutcome.KEPT,)) for other in others)]
        if self._inputs.reads.num_rows:
            found += (survey.pending(other).because_of(Cause.READ) for other in others)
        return np.concatenate(found)

    def _in_full(self, scope: Scope) -> _Chosen:
        days = self._snapshot.read(INTERVAL_DAYS, scope, self._month, DAY_COLUMNS)
        return _Chosen(self._keys[scope.holds(self._keys)], days)

    def _sifted(self, scope: Scope) -> _Chosen:
        """Return those of a scope's sites that must be rated at first."""
        likeness, here = self._likeness, scope.holds(self._keys)
        days = outlines(self._snapshot, scope, self._month)
        likeness.add_days(self._due(days.select([n for n in days.column_names if n != "values"])), self._until)
        likeness.needs_values |= np.isin(self._keys, self._may_be_implausible(here, days))
        self._listen(days)
        alike = ~(likeness.unique | likeness.needs_values) & (self._keys <= self._keys[here].max(initial=-1))
        at = np.flatnonzero(alike)
        _, first, fingerprint = np.unique(likeness.fingerprint[at], return_index=True, return_inverse=True)
        self._model[at] = at[first[fingerprint]]
        keys, real = self._keys[here & (self._model == np.arange(len(here)))], self._keys[here & likeness.needs_values]
        days = days.filter(position(keys, ints(days["site"])) >= 0)
        full = in_full(self._snapshot, scope.only(real), self._month, of_sites(days, real))
        return _Chosen(keys, pa.concat_tables([full, levelled(of_sites(days, np.setdiff1d(keys, real)))]))

    def _may_be_implausible(self, here: Bools, days: pa.Table) -> Ints:
        """Return the sites that screening would look into, were each a small customer with a large bill."""
        settings, standing = Settings.of(self._snapshot.settings), self._standing
        at = self._likeness.assignments_in_play()
        rows = self._inputs.assignments.take(at[here[site_of(standing.assignments.owner[at])]])
        if not (settings.hold_implausible and rows.num_rows):
            return self._keys[:0]
        worst = {"small": True, "amount": settings.implausible_dollars * 100}
        lines = CHARGE_LINES.build({name: rows[name] for name in ("site", "tariff", "from", "to")} | worst)
        bills = Bills(lines, self._inputs.book, settings)
        inputs = replace(self._inputs, reads=of_sites(self._inputs.reads, bills.keys), days=lambda *_: days)
        return doubtful_sites(self._snapshot, inputs, self._month, bills, settings)

    def _listen(self, days: pa.Table) -> None:
        """Note the providers of the sites that are up to date."""
        current = np.unique(ints(days["site"])[ints(days["date"]) >= self._until])
        rows = self._standing.sites.before(position(self._keys, current), np.full_like(current, self._month.last))
        index, named = self._standing.value("provider", rows)
        self._found.heard_from |= {named[n].upper() for n in np.unique(index)}
        senders = days["sender"].filter(ints(days["date"]) >= self._until)
        self._found.heard_from |= {name.upper() for name in listed(pc.unique(senders).drop_null())}

    def _due(self, days: pa.Table) -> pa.Table:
        due = ints(days["date"]) <= self._until
        return days if due.all() else days.filter(due)

    def _inputs_of(self, chosen: _Chosen) -> Inputs:
        return narrowed(replace(self._inputs, days=self._from_memory(chosen.days)), chosen.keys)

    def _rate(self, chosen: _Chosen) -> Rated:
        """Return the sites rated and screened as the run does."""
        month, keys, inputs = self._month, chosen.keys, self._inputs_of(chosen)

        def days_due(wanted: Month, some: Ints | None) -> pa.Table:
            return self._due(inputs.days(wanted, some)) if wanted == month else inputs.days(wanted, some)

        given = replace(inputs, days=days_due, as_at=self._job.as_at)
        rated = Drafter(self._job.draft, self._scope.only(keys), given=given).draft().months[month].rated
        site, held = position(self._keys, keys), sites_in(rated.holds)
        counted = rated.outcomes.filter(pc.field("outcome") != SiteOutcome.EXCLUDED)
        # Whether an interval meter may wait for its read depends on its earlier months.
        unread = sites_in(rated.accounts.filter(bools(pc.equal(rated.accounts["reason"], Exclusion.MANUAL_READ))))
        self._counted[site] = np.isin(keys, ints(counted["site"]))
        self._settles[site] = ~np.isin(keys, np.append(held, unread))
        return rated

    def _report(self, chosen: _Chosen, rated: Rated) -> None:
        """Note the priced gaps of the sites that are held, and those that like days fill."""
        month, (keys, days), inputs = self._month, chosen, self._inputs_of(chosen)
        if len(held := np.intersect1d(keys, sites_in(rated.holds))):
            lines = price_held(self._snapshot, inputs, held, month, self._job.profile).lines
            self._found.gaps.append(self._gaps(of_sites(rated.faults, held), days, lines))
        if len(decided := self._standing.index(self._standing.directed(month, Direction.ESTIMATE))):
            like = inputs.days(month, np.intersect1d(keys, self._keys[decided]))
            like = like.filter(pc.field("quality") == OWN_ESTIMATE)
            where = {"channel": suffix_codes(like["suffix"]), "from": like["date"], "to": like["date"]}
            faults = FAULTS.build({"site": like["site"], "reason": Hold.MISSING_DATA, **where})
            self._found.estimated += [self._gaps(faults, days, CHARGE_LINES.empty())] if like.num_rows else []

    def _gaps(self, faults: pa.Table, days: pa.Table, lines: pa.Table) -> pa.Table:
        """Return the GAPS of some FAULTS, given the days that were sent and the sites' estimated lines."""
        keys = sites_in(faults)
        sent = self._due(of_sites(days.select(["site", "suffix", "date"]), keys))
        gaps = gaps_of(faults, self._standing, self._month, self._until, sent, lines)
        providers = last_providers(self._snapshot, self._scope, self._month, keys)
        return with_columns(gaps, {"provider": providers.take(position(keys, ints(gaps["site"])))})

    def _from_memory(self, days: pa.Table) -> Callable[[Month, Ints | None], pa.Table]:
        """Return the inputs' `days`, which reads the month again only where a direction may add to it."""
        directed = sites_in(self._inputs.directions.filter(pc.field("month") == str(self._month)))

        def read(month: Month, keys: Ints | None) -> pa.Table:
            if month != self._month or keys is None:
                return self._inputs.days(month, keys)
            kept = of_sites(days, np.setdiff1d(keys, directed))
            again = np.intersect1d(keys, directed)
            return pa.concat_tables([kept, self._inputs.days(month, again)]) if len(again) else kept

        return read
