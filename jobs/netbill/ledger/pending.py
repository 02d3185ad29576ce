"""Finds the issued site-months whose inputs have changed, from the record of which days each commit touched."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.reading import HELD, with_outcome
from netbill.ledger.revisions import ALWAYS, Revision, Span
from netbill.model.arrays import Array, Bools, Ints, bools, encode, ints, pick, position, texts
from netbill.model.codes import Direction, Exclusion, Hold, SiteOutcome
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import Scope, site_keys
from netbill.model.tables.billing import ACCOUNTS, HOLDS, OUTCOMES
from netbill.model.tables.meter import MANUAL_READ_MONTHS
from netbill.model.tables.standing import ASSIGNMENTS, CHANGES, DIRECTIONS, NETWORK_WIDE, SERVICES, SITES, Cause
from netbill.storage.parts import Part, read_part, row_commits
from netbill.storage.store import Snapshot

CAUSES = tuple(Cause)
_NETWORK = Scope.of_sites(np.array([NETWORK_WIDE], dtype=np.int64))


def cause_bit(cause: Cause) -> int:
    return 1 << CAUSES.index(cause)


@dataclass(frozen=True)
class Changes:
    site: Ints
    first: Ints
    last: Ints
    cause: Ints  # one bit
    read_date: Ints  # 0 unless it is a read
    commit: Ints

    @classmethod
    def of(cls, site: Ints, first: Ints | int, last: Ints | int, cause: Cause) -> "Changes":
        return cls(*np.stack(np.broadcast_arrays(site, first, last, cause_bit(cause), 0, 0)))

    @classmethod
    def joined(cls, many: list["Changes"]) -> "Changes":
        empty = np.zeros(0, dtype=np.int64)
        return cls(*(np.concatenate([empty, *(getattr(one, f.name) for one in many)]) for f in fields(cls)))

    def where(self, which: Bools) -> "Changes":
        return Changes(*(column[which] for column in vars(self).values()))


class ChangeLog:
    """The changes of the sites in a scope, and those of the whole network. Each file is read at most once."""

    def __init__(self, snapshot: Snapshot, scope: Scope) -> None:
        self._snapshot, self._scope = snapshot, scope
        self._read: dict[str, Changes] = {}

    def since(self, commit: int, first: int = -OPEN_END, last: int = OPEN_END) -> Changes:
        """Return the changes made after a commit that touch these days."""
        parts = changed_parts(self._snapshot, commit, first, last)
        found = (self._changes_in(part) for part in parts if part.touches(self._scope) or part.touches(_NETWORK))
        return Changes.joined(
            [one.where((one.first <= last) & (one.last >= first) & (one.commit > commit)) for one in found]
        )

    def _changes_in(self, part: Part) -> Changes:
        if part.path not in self._read:
            scopes = [scope for scope in (self._scope, _NETWORK) if part.touches(scope)]
            tables = (read_part(self._snapshot.folder, part, scope) for scope in scopes)
            self._read[part.path] = Changes.joined([_as_changes(rows, part) for rows in tables])
        return self._read[part.path]


def changed_parts(snapshot: Snapshot, commit: int, first: int = -OPEN_END, last: int = OPEN_END) -> list[Part]:
    """Return the files of later changes that may touch these days. The log has their dates, so none is opened."""
    later = (part for part in snapshot.parts(CHANGES) if part.made_in[1] > commit)
    return [part for part in later if part.days is None or (part.days[0] <= last and part.days[1] >= first)]


def has_changed(snapshot: Snapshot, commit: int, last: int) -> bool:
    """Return whether a later commit changed any day up to `last`. Only a merged file that spans it is opened."""
    parts = changed_parts(snapshot, commit, last=last)
    if any(part.made_in[0] > commit for part in parts):
        return True
    tables = (read_part(snapshot.folder, part, columns=["from", "commit"]) for part in parts)
    return any(((ints(rows["commit"]) > commit) & (ints(rows["from"]) <= last)).any() for rows in tables)


def _as_changes(rows: pa.Table, part: Part) -> Changes:
    index, causes = encode(rows["cause"])
    cause = np.array([cause_bit(Cause(name)) for name in causes], dtype=np.int64)[index]
    site, first, last = (ints(rows[name]) for name in ("site", "from", "to"))
    read_date = ints(rows["read_date"], null=0)
    return Changes(site, first, np.maximum(last, first), cause, read_date, row_commits(part, rows))


@dataclass(frozen=True)
class Baseline:
    """The commit up to which the ledger reflects a month's inputs, and how the specs have changed since."""

    commit: int
    revision: Revision
    sites: Mapping[int, int]  # a later commit, for each site that has had a backfill of its own

    def settled_at(self, sites: Ints) -> Ints:
        """Return the commit of each site's own backfill, or 0."""
        keys, commits = np.array(sorted(self.sites.items()), dtype=np.int64).reshape(-1, 2).T
        return pick(commits, position(keys, sites), 0)

    def unsettled(self, changes: Changes) -> Changes:
        return changes.where(changes.commit > self.settled_at(changes.site)) if self.sites else changes


@dataclass(frozen=True)
class Pending:
    """Sites to rate again, each with a bit for every cause. `joined` puts them in order, once each."""

    sites: Ints
    causes: Ints

    def among(self, keys: Ints) -> "Pending":
        which = np.isin(self.sites, keys)
        return Pending(self.sites[which], self.causes[which])

    @classmethod
    def joined(cls, many: Iterable["Pending"]) -> "Pending":
        every = [cls(*np.zeros((2, 0), dtype=np.int64)), *many]
        sites, index = np.unique(np.concatenate([one.sites for one in every]), return_inverse=True)
        causes = np.zeros(len(sites), dtype=np.int64)
        np.bitwise_or.at(causes, index, np.concatenate([one.causes for one in every]))
        return cls(sites, causes)

    def because_of(self, cause: Cause) -> Ints:
        return self.sites[np.flatnonzero(self.causes & cause_bit(cause))]

    def cause_of(self, keys: Ints) -> Array:
        """Return each site's causes in words. A site that is not pending was rated again on request."""
        bits = pick(self.causes, position(self.sites, keys), cause_bit(Cause.RERATE))
        distinct, index = np.unique(bits, return_inverse=True)
        return texts([", ".join(c for c in CAUSES if cause_bit(c) & int(found)) for found in distinct], index)


class Survey:
    """Finds the pending and held sites of issued months, within one scope."""

    def __init__(self, snapshot: Snapshot, scope: Scope, baselines: Mapping[Month, Baseline]) -> None:
        self._snapshot, self._scope, self._baselines = snapshot, scope, baselines
        self.changes = ChangeLog(snapshot, scope)

    def pending(self, month: Month) -> Pending:
        baseline = self._baselines[month]
        changes = baseline.unsettled(self.changes.since(baseline.commit, last=month.last + 1))
        if baseline.revision:
            changes = Changes.joined([changes, *self._revised(baseline.revision)])
        changed = self._reaching(month, changes.where(changes.first <= month.last + 1))
        held = self._worth_retrying(month, baseline)
        unexplained = held.where(~np.isin(held.site, changed.sites))
        later = self._after_unread_days(month, baseline)
        return Pending.joined([changed, *(Pending(one.site, one.cause) for one in (unexplained, later))])

    def held(self, month: Month, outcomes: tuple[SiteOutcome, ...] = HELD) -> Ints:
        sites = ints(self._snapshot.read(HOLDS, self._scope, month, ["site"])["site"])
        return with_outcome(self._snapshot, month, sites, outcomes)

    def _reaching(self, month: Month, changes: Changes) -> Pending:
        """Return the site and cause of each change to a day that the month's result depends on."""
        everywhere = changes.site == NETWORK_WIDE
        scope = self._scope if everywhere.any() else self._scope.only(changes.site)
        outcomes = self._snapshot.read(OUTCOMES, scope, month, ["site", "from", "to"]).sort_by("site")
        rated = ints(outcomes["site"])
        depends_from, read_until = ints(outcomes["from"]), ints(outcomes["to"], null=0)
        at = position(rated, changes.site)
        reaches = changes.last >= pick(depends_from, at, month.first)
        # Whether a read on the month's last day closes its register depends on the standing data of the next day.
        may_close = (pick(read_until, at, 0) >= month.last - 1) & (changes.cause != cause_bit(Cause.METER_DATA))
        reaches &= (changes.first <= month.last) | may_close
        everywhere &= changes.first <= month.last
        # A read is billed in the month of its date. It alters another month only by replacing a read or an estimate.
        dated_here = (changes.read_date >= month.first) & (changes.read_date <= month.last)
        estimated = np.isin(changes.site, self._estimated(month, changes.site[reaches & (changes.read_date > 0)]))
        replaces = reaches & ((changes.first <= pick(read_until, at, 0)) | estimated)
        reaches = np.where(changes.read_date > 0, dated_here | replaces, reaches) & ~everywhere
        sites, causes = [changes.site[reaches]], [changes.cause[reaches]]
        for cause in np.unique(changes.cause[everywhere]):
            sites.append(rated[depends_from <= changes.last[everywhere & (changes.cause == cause)].max()])
            causes.append(np.full_like(sites[-1], cause))
        return Pending(np.concatenate(sites), np.concatenate(causes))

    def _estimated(self, month: Month, sites: Ints) -> Ints:
        """Return those of the sites that have a decision to estimate some of the month's days."""
        rows = self._snapshot.read(DIRECTIONS, self._scope.only(sites), columns=["site", "month", "direction"])
        ours = (pc.field("month") == str(month)) & (pc.field("direction") == Direction.ESTIMATE)
        return ints(rows.filter(ours)["site"])

    def _worth_retrying(self, month: Month, baseline: Baseline) -> Changes:
        """Return the changes that may clear a hold: any at a held site, but for a later month's interval data."""
        if baseline.commit == self._snapshot.number or not len(held := self.held(month)):
            return Changes.joined([])
        changes = baseline.unsettled(self.changes.since(baseline.commit))
        changes = changes.where(position(held, changes.site) >= 0)
        holds = self._snapshot.read(HOLDS, self._scope.only(changes.site), month, ["site", "reason"])
        waits_on_others = ints(holds["site"])[bools(pc.equal(holds["reason"], Hold.BILLED_ELSEWHERE))]
        later_data: Bools = (changes.cause == cause_bit(Cause.METER_DATA)) & (changes.first > month.last)
        changes = changes.where(~later_data | np.isin(changes.site, waits_on_others))
        if baseline.revision.holds:
            changes = Changes.joined([changes, Changes.of(held, *ALWAYS, Cause.HOLD_CLEARED)])
        return changes

    def _after_unread_days(self, month: Month, baseline: Baseline) -> Changes:
        """Return the later changes at sites that await a manual read. They may show that its data is missing."""
        changes = self.changes.since(baseline.commit, month.last + 1, (month + MANUAL_READ_MONTHS).last)
        if not len(changes.site):
            return changes
        accounts = self._snapshot.read(ACCOUNTS, self._scope, month, ["site", "reason"])
        awaiting = ints(accounts["site"])[bools(pc.equal(accounts["reason"], Exclusion.MANUAL_READ))]
        return baseline.unsettled(changes.where(np.isin(changes.site, awaiting)))

    def _revised(self, revision: Revision) -> list[Changes]:
        """Return a change of specs as changes to the sites that it touches."""
        found = []
        if revision.everything:
            listed = ints(self._snapshot.read(SITES, self._scope, columns=["site"])["site"])
            found.append(Changes.of(np.unique(np.append(listed, NETWORK_WIDE)), *ALWAYS, Cause.SETTING))
        if revision.tariffs:
            found.append(_priced(self._assignments, "tariff", "from", "to", revision.tariffs))
        if revision.services:
            services = self._snapshot.read(SERVICES, self._scope)
            found.append(_priced(services, "service", "date", "date", revision.services))
        if revision.site_tariffs:
            first, last = np.array(list(revision.site_tariffs.values()), dtype=np.int64).T
            own = Changes.of(site_keys(list(revision.site_tariffs)), first, last, Cause.PRICE)
            found.append(own.where(self._scope.holds(own.site)))
        return found

    @cached_property
    def _assignments(self) -> pa.Table:
        return self._snapshot.read(ASSIGNMENTS, self._scope, columns=["site", "from", "to", "tariff"])


def _priced(rows: pa.Table, code: str, start: str, end: str, spans: Mapping[str, Span]) -> Changes:
    index, codes = encode(rows[code])
    span = np.array([spans.get(name, (OPEN_END, 0)) for name in codes], dtype=np.int64).reshape(-1, 2)[index]
    first, last = np.maximum(ints(rows[start]), span[:, 0]), np.minimum(ints(rows[end]), span[:, 1])
    return Changes.of(ints(rows["site"]), first, last, Cause.PRICE).where(first <= last)
