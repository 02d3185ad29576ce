"""Decides requests to change tariff, under the network's policy."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

import numpy as np
import pyarrow as pa

from netbill.ingest.standing.overlay import compare
from netbill.ingest.standing.stored import ASSIGNED_DAYS
from netbill.model.errors import Fault, NetbillError
from netbill.model.periods import Month, day_number, today
from netbill.model.sites import Scope, site_keys
from netbill.model.tables.base import Table
from netbill.model.tables.standing import ASSIGNMENTS, CHANGES, REASSIGNMENTS, Cause
from netbill.model.text import count
from netbill.network.stores import book_of
from netbill.network.tariff_books import code_in, policy_of
from netbill.reassignment.lifetimes import ending_within
from netbill.reassignment.policy_checks import Move, TariffSpell, Usage, breaches, remarks
from netbill.reassignment.requests import Request
from netbill.reassignment.sites import Reassignment, Site
from netbill.reassignment.usage import demand_minutes, usage_of
from netbill.specs.policy import Policy, Rule
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book

_SITES_AT_ONCE = 500  # whose meter data is read


@dataclass(frozen=True)
class Decision:
    request: Request
    outcome: Literal["accepted", "unchanged", "refused"]
    suffixes: tuple[str, ...] = ()
    previous: str | None = None
    rules: tuple[str, ...] = ()  # that it breaks; a correction is accepted all the same
    details: tuple[str, ...] = ()
    breaches: tuple[tuple[Rule, str], ...] = ()  # each of `rules`, and how it is broken

    @property
    def messages(self) -> list[Fault]:
        asked = self.request
        to = "cannot move to" if self.outcome == "refused" else "to"
        change = f"{asked.nmi} {to} {asked.tariff} from {asked.first}"
        return [Fault(asked.source, asked.line, f"{change}: {detail}") for detail in self.details]


@dataclass(frozen=True)
class Reassigned:
    decisions: tuple[Decision, ...]  # in the order of the requests

    @property
    def refusals(self) -> list[Fault]:
        return [fault for one in self.decisions if one.outcome == "refused" for fault in one.messages]

    @property
    def warnings(self) -> list[Fault]:
        return [fault for one in self.decisions if one.outcome != "refused" for fault in one.messages]

    def summary(self) -> str:
        tally = Counter(decision.outcome for decision in self.decisions)
        parts = f"{tally['accepted']:,} accepted, {tally['unchanged']:,} already in force, {tally['refused']:,} refused"
        return f"{count(len(self.decisions), 'request')}: {parts}"


class Desk:
    """Decides requests in order, each on what the earlier ones left."""

    def __init__(self, snapshot: Snapshot, requests: Sequence[Request], user: str) -> None:
        self._snapshot = snapshot
        self._user = user
        self._today = today()
        self._book = book_of(snapshot)
        self._policy = policy_of(snapshot)
        self._secondary = {code for code, tariff in self._book.tariffs.items() if tariff.secondary}
        self._requests = [_resolved(request, self._book) for request in requests]
        keys = site_keys([request.nmi for request in requests])
        self._keys: list[int] = keys.tolist()
        scope = Scope.of_sites(keys)
        self._before = snapshot.read(ASSIGNMENTS, scope)
        self._sites: dict[int, Site] = defaultdict(Site)
        for spell in spells_in(self._before):
            self._sites[spell.site].assignments.append(spell)
        for record in map(Reassignment._make, _tuples(REASSIGNMENTS, snapshot.read(REASSIGNMENTS, scope))):
            self._sites[record.site].reassignments.append(record)
        self._usages = dict(self._measure())
        self._records: list[Reassignment] = []

    def _measure(self) -> Iterator[tuple[tuple[int, Month], Usage]]:
        """Yield a site's usage in the 12 whole months before each request for a tariff that has limits."""
        wanted: dict[Month, dict[int, int]] = defaultdict(dict)
        for key, request in zip(self._keys, self._requests, strict=True):
            if limits := self._policy.limits(request.tariff):
                minutes = wanted[self._month_before(request)]
                minutes[key] = max(minutes.get(key, 0), demand_minutes(limits))
        for month, minutes in wanted.items():
            pairs = np.array(sorted(minutes.items()), dtype=np.int64)
            for some in np.array_split(pairs, len(pairs) // _SITES_AT_ONCE + 1):
                usages = usage_of(self._snapshot, self._book, some[:, 0], some[:, 1], month)
                yield from (((int(key), month), usages.of(n)) for n, key in enumerate(usages.sites))

    def _month_before(self, request: Request) -> Month:
        return Month.of(request.requested or self._today) - 1

    def decide_all(self) -> Reassigned:
        return Reassigned(tuple(map(self._decide, self._requests, self._keys)))

    def decide_each(self) -> list[Decision]:
        """Return what would be decided of each request, were it the only one. Nothing is left to record."""
        decisions = []
        for request, key in zip(self._requests, self._keys, strict=True):
            site = self._sites[key]
            self._sites[key] = Site(list(site.assignments), list(site.reassignments))
            decisions.append(self._decide(request, key))
            self._sites[key] = site
        self._records.clear()
        return decisions

    def _decide(self, request: Request, key: int) -> Decision:
        site, tariff, letter = self._sites[key], self._book.tariffs.get(request.tariff), (request.suffix or " ")[0]
        before = site.assignments
        if tariff and ((letter == "B" and tariff.fits_export_channel) or (letter.isdigit() and tariff.export)):
            site.open_export_channel(request)
        decision = self._judge(request, key, site)
        if decision.outcome != "accepted":
            site.assignments = before
        return decision

    def _judge(self, request: Request, key: int, site: Site) -> Decision:
        requested = request.requested or self._today
        try:
            tariff = self._book.tariffs[code_in(self._book, request.tariff)]
            if not tariff.on(day_number(request.first)):
                raise NetbillError(f"{tariff.code} does not exist on that day, only {tariff.lifetime}")
            if request.last < request.first:
                raise NetbillError(f"it would end on {request.last}, before it starts")
            channels = site.channels_for(request, self._book)
        except NetbillError as error:
            return Decision(request, "refused", details=(str(error),))
        usage = self._usages.get((key, self._month_before(request)), Usage())
        pending = (suffix for suffix in sorted(channels) if not site.is_done(request, suffix))
        moves = {suffix: site.move(request, suffix, self._policy, requested, usage) for suffix in pending}
        if not moves:
            return Decision(request, "unchanged", tuple(sorted(channels)), request.tariff)
        broken: dict[str, tuple[Rule, str]] = {}
        for suffix, move in moves.items():
            for rule, how in self._breaches(site, request, suffix, move):
                broken.setdefault(rule.name, (rule, how))
        leaving = next(iter(moves.values())).leaving
        decision = Decision(request, "refused", tuple(moves), leaving, tuple(broken), breaches=tuple(broken.values()))
        if broken and not request.correction:
            return replace(decision, details=tuple(f"{how}. {rule}" for rule, how in decision.breaches))
        details = [f"the correction overrides `{name}`" for name in broken]
        details += ending_within(tariff, request.first, request.last)
        stranded = set(_stranded(site, request.first, self._policy))
        for suffix, move in moves.items():
            details += [*(() if request.correction else remarks(self._policy, move)), *_reach(site, request, suffix)]
            channel = (key, request.nmi, suffix, request.first, request.last, request.tariff)
            record = Reassignment(
                *channel,
                previous=move.leaving,
                requested=requested,
                correction=request.correction,
                overrides=" ".join(broken) or None,
                user=self._user,
                source=request.source,
                source_line=request.line,
            )
            self._records.append(record)
            site.reassignments.append(record)
            site.assign(request, suffix)
        details += [found for found in _stranded(site, request.first, self._policy) if found not in stranded]
        return replace(decision, outcome="accepted", details=tuple(dict.fromkeys(details)))

    def _breaches(self, site: Site, request: Request, suffix: str, move: Move) -> Iterator[tuple[Rule, str]]:
        policy, secondary = self._policy, self._secondary
        yield from breaches(policy, move)
        if move.leaving in secondary and move.joining not in secondary:
            # A controlled load says nothing of the customer's class; the site's primary tariff does.
            for primary in sorted(move.beside - secondary):
                found = breaches(policy, replace(move, leaving=primary))
                yield from ((rule, how) for rule, how in found if rule.kind == "within")
        if back := site.move_back(request, suffix, policy, move):
            then = f"ending on {request.last} is a second change, to {back.joining}"
            yield from ((rule, f"{then}: {how}") for rule, how in breaches(policy, back))

    def tables(self) -> dict[Table, pa.Table]:
        """Return the rows that record what was accepted."""
        if not self._records:
            return {}
        rows = rows_of(ASSIGNMENTS, [spell for site in self._sites.values() for spell in site.assignments])
        before, after = ASSIGNED_DAYS.timeline(self._before), ASSIGNED_DAYS.timeline(rows)
        assignments, changes = compare(ASSIGNED_DAYS, before, after, (), Cause.REASSIGNMENT)
        return {ASSIGNMENTS: assignments, CHANGES: changes, REASSIGNMENTS: rows_of(REASSIGNMENTS, self._records)}


def spells_in(assignments: pa.Table) -> list[TariffSpell]:
    """Return rows of assignments, less the mark of a site that has lost all its rows."""
    return [spell for spell in map(TariffSpell._make, _tuples(ASSIGNMENTS, assignments)) if spell.first < date.max]


def _tuples(table: Table, rows: pa.Table) -> Iterator[tuple[object, ...]]:
    return zip(*(rows[name].to_pylist() for name in table.schema.names), strict=True)


def rows_of(table: Table, records: Sequence[tuple[object, ...]]) -> pa.Table:
    return pa.table(list(zip(*records, strict=True)), schema=table.schema)


def _resolved(request: Request, book: Book) -> Request:
    return replace(
        request,
        nmi=request.nmi.upper(),
        tariff=book.resolve_code(request.tariff) or request.tariff,
        suffix=request.suffix and request.suffix.upper(),
        correction=(request.correction or "").strip() or None,
    )


def _stranded(site: Site, day: date, policy: Policy) -> Iterator[str]:
    """Yield a warning for each controlled load that lacks a primary tariff which it goes with."""
    for rule in (rule for rule in policy.on(day).rules if rule.kind == "primary"):
        for suffix, code in sorted(site.tariffs_on(day).items()):
            if code in rule.joining and not rule.primaries & site.beside(suffix, day):
                yield f"{suffix} is left on {code}, which no longer fits; reassign it too. {rule}"


def _reach(site: Site, request: Request, suffix: str) -> Iterator[str]:
    """Yield a warning wherever the change does more, or less, than was obviously asked."""
    first, *later = spells = site.spells(suffix, request.first, request.last)
    for spell in later:
        if spell.tariff not in (first.tariff, request.tariff):
            yield f"this also replaces {spell.tariff} from {spell.first} on {suffix}"
    if spells[-1].last < request.last:
        yield f"the assignment of {suffix} ends on {spells[-1].last}, and so does this change"
