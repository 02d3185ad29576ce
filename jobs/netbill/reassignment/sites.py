"""One site's channels and earlier requests, as a run of `reassign` changes them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from netbill.model.errors import NetbillError
from netbill.reassignment.policy_checks import Move, Spell, Usage
from netbill.reassignment.requests import Request
from netbill.specs.policy import Policy
from netbill.tariffs.model import Book

Row = dict[str, Any]
_DAY = timedelta(days=1)


@dataclass
class Site:
    assignments: list[Row] = field(default_factory=list)
    reassignments: list[Row] = field(default_factory=list)

    def tariffs_on(self, day: date) -> dict[str, str]:
        return {row["suffix"]: row["tariff"] for row in self.assignments if row["from"] <= day <= row["to"]}

    def spells(self, suffix: str, first: date = date.min, last: date = date.max) -> list[Spell]:
        rows = (row for row in self.assignments if row["suffix"] == suffix and _meets(row, first, last))
        return [Spell(row["from"], row["to"], row["tariff"]) for row in sorted(rows, key=lambda row: row["from"])]

    def channels_for(self, request: Request, book: Book) -> dict[str, str]:
        """The channels that a request means, and the tariff that each would leave."""
        current = self.tariffs_on(request.first)
        if not self.assignments:
            raise NetbillError("the store has no assignment for this NMI; check it, or load its standing data first")
        if request.suffix:
            chosen = {suffix: code for suffix, code in current.items() if suffix == request.suffix}
        else:
            secondary = book.tariffs[request.tariff].secondary
            chosen = {
                s: c for s, c in current.items() if (c in book.tariffs and book.tariffs[c].secondary) == secondary
            }
        found = ", ".join(f"{suffix} on {code}" for suffix, code in sorted(current.items()))
        if not current:
            start, end = min(row["from"] for row in self.assignments), max(row["to"] for row in self.assignments)
            until = "" if end == date.max else f" to {end}"
            raise NetbillError(f"it has no tariff on that day; its assignments run from {start}{until}")
        if len(set(chosen.values())) != 1:
            raise NetbillError(f"that day it has {found}; give the suffix of one of them")
        if request.suffix:
            return chosen
        # A meter that was added later shares the tariff, and would otherwise bring a second fixed charge.
        later = (row for row in self.assignments if row["suffix"] not in current and row["tariff"] in chosen.values())
        return chosen | {row["suffix"]: row["tariff"] for row in later if _meets(row, request.first, request.last)}

    def is_done(self, request: Request, suffix: str) -> bool:
        """Also when a later request has since taken over, so that a file can be given twice."""
        tariffs = [spell.tariff for spell in self.spells(suffix, request.first, request.last)]
        asked = (suffix, request.first, request.last, request.tariff)
        recorded = any((row["suffix"], row["from"], row["to"], row["tariff"]) == asked for row in self.reassignments)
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
            beside=frozenset(code for other, code in self.tariffs_on(request.first).items() if other != suffix),
            earlier=list(self._requested_changes(suffix, policy)),
            usage=usage,
        )

    def move_back(self, request: Request, suffix: str, policy: Policy, out: Move) -> Move | None:
        """A request with a last day is two changes, if another tariff resumes after it."""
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
            beside=frozenset(code for other, code in self.tariffs_on(day).items() if other != suffix),
            earlier=[*out.earlier, *([] if policy.same_tariff(out.leaving, out.joining) else [out.first])],
        )

    def _requested_changes(self, suffix: str, policy: Policy) -> Iterator[date]:
        """Not corrections, changes of metering alone, or changes that a correction has undone."""
        for row in self.reassignments:
            if row["suffix"] == suffix and not row["correction"]:
                now = self.tariffs_on(row["from"]).get(suffix, str(row["tariff"]))
                if not any(policy.same_tariff(row["previous"], code) for code in (now, row["tariff"])):
                    yield row["from"]

    def assign(self, request: Request, suffix: str) -> None:
        """Only days that have a tariff change: a channel that has ended stays ended."""
        marks = {"tariff": request.tariff, "reassigned": True, "source": request.source, "source_line": request.line}
        rows = []
        for row in self.assignments:
            if row["suffix"] != suffix or not _meets(row, request.first, request.last):
                rows.append(row)
                continue
            if row["from"] < request.first:
                rows.append(row | {"to": request.first - _DAY})
            rows.append(row | marks | {"from": max(row["from"], request.first), "to": min(row["to"], request.last)})
            if row["to"] > request.last:
                rows.append(row | {"from": request.last + _DAY})
        self.assignments = rows


def _meets(row: Row, first: date, last: date) -> bool:
    return bool(row["from"] <= last and first <= row["to"])
