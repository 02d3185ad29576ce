"""One site's channels and earlier requests, as a run of `reassign` changes them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import NamedTuple

from netbill.ingest.standing.readers import NO_TARIFF
from netbill.model.errors import NetbillError
from netbill.reassignment.policy_checks import Move, TariffSpell, Usage
from netbill.reassignment.requests import Request
from netbill.specs.policy import Policy
from netbill.tariffs.model import Book

_DAY = timedelta(days=1)


class Reassignment(NamedTuple):
    """An accepted change of one channel's tariff: a row of `reassignments`, with its columns in order."""

    site: int
    nmi: str
    suffix: str
    first: date
    last: date
    tariff: str
    previous: str
    requested: date
    correction: str | None
    overrides: str | None
    user: str
    source: str
    source_line: int | None


@dataclass
class Site:
    assignments: list[TariffSpell] = field(default_factory=list)
    reassignments: list[Reassignment] = field(default_factory=list)

    def tariffs_on(self, day: date) -> dict[str, str]:
        return {spell.suffix: spell.tariff for spell in self.assignments if spell.first <= day <= spell.last}

    def beside(self, suffix: str, day: date) -> frozenset[str]:
        return frozenset(code for other, code in self.tariffs_on(day).items() if other != suffix)

    def spells(self, suffix: str, first: date = date.min, last: date = date.max) -> list[TariffSpell]:
        found = (spell for spell in self.assignments if spell.suffix == suffix and spell.meets(first, last))
        return sorted(found, key=lambda spell: spell.first)

    def open_export_channel(self, request: Request) -> None:
        """Give an export channel that has no tariff a spell on none, for the request to replace."""
        suffix = request.suffix or ""
        others = [spell for spell in self.assignments if spell.suffix != suffix]
        if suffix in (current := self.tariffs_on(request.first)) or not current:
            return
        ends = [spell.first - _DAY for spell in self.spells(suffix, request.first)]
        last = min(request.last, max(spell.last for spell in others), *ends)
        blank = others[0]._replace(suffix=suffix, first=request.first, last=last, tariff=NO_TARIFF, time_of_day=None)
        self.assignments = [*self.assignments, blank]

    def channels_for(self, request: Request, book: Book) -> dict[str, str]:
        """Return the channels that a request means, and the tariff that each would leave."""
        current = self.tariffs_on(request.first)
        if not self.assignments:
            raise NetbillError("the store has no assignment for this NMI; check it, or load its standing data first")
        if request.suffix:
            chosen = {suffix: code for suffix, code in current.items() if suffix == request.suffix}
        else:
            role = role_of(request.tariff, book)
            chosen = {suffix: code for suffix, code in current.items() if role_of(code, book, suffix) == role}
        found = ", ".join(f"{suffix} on {code}" for suffix, code in sorted(current.items()))
        if not current:
            start, end = min(row.first for row in self.assignments), max(row.last for row in self.assignments)
            until = "" if end == date.max else f" to {end}"
            raise NetbillError(f"it has no tariff on that day; its assignments run from {start}{until}")
        if not (chosen or request.suffix) and book.tariffs[request.tariff].export:
            raise NetbillError(f"that day it has {found}; give the suffix of its export channel, such as B1")
        if len(set(chosen.values())) != 1:
            raise NetbillError(f"that day it has {found}; give the suffix of one of them")
        for suffix, code in chosen.items():
            _refuse_misfit(suffix, code, request.tariff, book)
        if request.suffix:
            return chosen
        # A meter that was added later shares the tariff, and would otherwise bring a second fixed charge.
        later = (row for row in self.assignments if row.suffix not in current and row.tariff in chosen.values())
        return chosen | {row.suffix: row.tariff for row in later if row.meets(request.first, request.last)}

    def is_done(self, request: Request, suffix: str) -> bool:
        """Return whether a request is in force, or was until a later one, so that a file can be given twice."""
        tariffs = [spell.tariff for spell in self.spells(suffix, request.first, request.last)]
        asked = (suffix, request.first, request.last, request.tariff)
        recorded = any((row.suffix, row.first, row.last, row.tariff) == asked for row in self.reassignments)
        insists = request.correction and request.line is None  # typed afresh, so meant to override what came since
        return set(tariffs) == {request.tariff} or (recorded and not insists and tariffs[0] == request.tariff)

    def move(self, request: Request, suffix: str, policy: Policy, requested: date, usage: Usage) -> Move:
        spells = self.spells(suffix, request.first, request.last)
        return Move(
            leaving=next(spell.tariff for spell in spells if spell.tariff != request.tariff),
            joining=request.tariff,
            first=request.first,
            requested=requested,
            interval_meter=not suffix[0].isdigit(),
            history=self.spells(suffix),
            beside=self.beside(suffix, request.first),
            earlier=list(self._requested_changes(suffix, policy)),
            usage=usage,
        )

    def move_back(self, request: Request, suffix: str, policy: Policy, out: Move) -> Move | None:
        """Return the second change that a request with a last day makes, if another tariff resumes after it."""
        if request.last == date.max:
            return None
        resumes = self.tariffs_on(day := request.last + _DAY).get(suffix)
        if resumes is None or resumes == request.tariff:
            return None
        after = Site(self.assignments, self.reassignments)
        after.assign(request, suffix)
        return replace(
            out,
            leaving=request.tariff,
            joining=resumes,
            first=day,
            requested=day,  # any backdating is the first change's
            history=after.spells(suffix),
            beside=self.beside(suffix, day),
            earlier=[*out.earlier, *([] if policy.same_tariff(out.leaving, out.joining) else [out.first])],
        )

    def _requested_changes(self, suffix: str, policy: Policy) -> Iterator[date]:
        """Yield when requested changes began, less corrections, changes of metering alone, and those since undone."""
        for row in self.reassignments:
            if row.suffix == suffix and not row.correction:
                now = self.tariffs_on(row.first).get(suffix, row.tariff)
                if not any(policy.same_tariff(row.previous, code) for code in (now, row.tariff)):
                    yield row.first

    def assign(self, request: Request, suffix: str) -> None:
        """Put a channel on the requested tariff, for the days that it has one: a channel that has ended stays ended."""
        spells = []
        for spell in self.assignments:
            if spell.suffix != suffix or not spell.meets(request.first, request.last):
                spells.append(spell)
                continue
            if spell.first < request.first:
                spells.append(spell._replace(last=request.first - _DAY))
            new = spell._replace(first=max(spell.first, request.first), last=min(spell.last, request.last))
            new = new._replace(tariff=request.tariff, reassigned=True, source=request.source, source_line=request.line)
            spells.append(new)
            if spell.last > request.last:
                spells.append(spell._replace(first=request.last + _DAY))
        self.assignments = spells


def role_of(code: str, book: Book, suffix: str = "") -> str:
    """Return what a tariff, or a channel on it, is for. By default a request moves the channels of its own role."""
    tariff = book.tariffs.get(code)
    if suffix.startswith("B") or (tariff and tariff.fits_export_channel):
        return "export"
    return "controlled load" if tariff and tariff.secondary else "main"


def _refuse_misfit(suffix: str, leaving: str, joining: str, book: Book) -> None:
    old, new = book.tariffs.get(leaving), book.tariffs[joining]
    if suffix[0] == "E" and new.export:
        raise NetbillError(f"it is an export tariff, and {suffix} is a consumption channel")
    if (suffix[0] == "B" and not new.fits_export_channel) or (suffix[0].isdigit() and old and old.export > new.export):
        raise NetbillError(f"it is not an export tariff, and {suffix} is an export channel")
