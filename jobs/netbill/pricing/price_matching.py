"""Puts each figure of a distributor's own price sheet on a charge, leaves it out in plain sight, or refuses it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from netbill.ingest.tabular.sheet import header_key, shown
from netbill.model.errors import Fault
from netbill.pricing.price_answers import IGNORE, Answer, Answers
from netbill.pricing.price_cells import KnownCodes, is_blank, is_withheld, notation_of, read_figure
from netbill.pricing.price_headings import SheetHeading, StatedUnit, family_of
from netbill.pricing.price_layout import PriceCell
from netbill.pricing.price_offers import Offer, Offers, named_exactly, named_in_part
from netbill.specs.loader import LoadedBook
from netbill.specs.reading import suggestion
from netbill.specs.yaml_tree import Place


class Placed(NamedTuple):
    """A figure on its charge."""

    place: Place
    heading: SheetHeading
    offer: Offer
    figure: Decimal
    unit: StatedUnit
    how: str


class Match(NamedTuple):
    """What became of one figure, for showing."""

    heading: str
    charge: str  # empty if it was left out
    unit: str
    how: str
    tariff: str


@dataclass
class Matched:
    placed: list[Placed] = field(default_factory=list)
    left_out: list[Match] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    parts: dict[str, set[str | None]] = field(default_factory=lambda: defaultdict(set))  # that a code has columns for


def some(names: Iterable[str], most: int = 6) -> str:
    distinct = list(dict.fromkeys(names))
    return " ".join(distinct[:most]) + (f" and {len(distinct) - most} more" if len(distinct) > most else "")


class Matcher:
    def __init__(self, loaded: LoadedBook, offers: Offers, codes: KnownCodes, answers: Answers, year: str) -> None:
        self._book = loaded.book
        self._offers = offers
        self._codes = codes
        self._answers = answers
        self._year = year
        self._found = Matched()
        # One question for each heading and choice of charges, however many rows raise it.
        self._questions: dict[tuple[str, str, str], list[tuple[Place, str]]] = defaultdict(list)

    def match(self, entries: Sequence[PriceCell]) -> Matched:
        """Return where each figure goes. Every one is placed, left out with a reason, or a fault."""
        by_code: dict[str, list[PriceCell]] = defaultdict(list)
        years = {entry.heading.year for entry in entries}
        for entry in entries:
            if left := self._not_a_price(entry.heading, years):
                codes = () if is_blank(entry.text) else entry.codes or ("",)
                self._found.left_out += (left._replace(tariff=code) for code in codes)
                continue
            for code in self._codes_of(entry):
                self._found.parts[code].add(entry.heading.part)
                if is_withheld(entry.text):
                    self._leave(entry, code, f"it says {entry.text}")
                elif not is_blank(entry.text):
                    by_code[code].append(entry)
        notation = notation_of(entry.text for its in by_code.values() for entry in its)
        for code, its in by_code.items():
            offers = self._version_meant(code, its)
            for entry in its:
                answer = self._answer(entry.heading, code, offers)
                if answer and answer.ignores:
                    self._leave(entry, code, _how(answer))
                    continue
                try:
                    figure, unit = read_figure(entry.text, notation)
                except ValueError as error:
                    self._refuse(entry, f"column {shown(str(entry.heading))}: {shown(entry.text)} {error}")
                else:
                    self._place(entry, code, offers, answer, figure, unit)
        for (heading, problem, remedy), rows in self._questions.items():
            cause = f'"{heading}" on {some(code for _, code in rows)} {problem}; {remedy}'
            self._found.faults.append(rows[0][0].fault(cause.replace("CODE:", f"{rows[0][1]}:")))
        return self._found

    def _leave(self, entry: PriceCell, code: str, why: str) -> None:
        if not is_blank(entry.text):
            self._found.left_out.append(Match(str(entry.heading), "", "", f"left out: {why}", code))

    def _refuse(self, entry: PriceCell, cause: str) -> None:
        self._found.faults.append(entry.place.fault(cause))

    def _not_a_price(self, heading: SheetHeading, years: set[str | None]) -> Match | None:
        """Return why a whole column is left out, or None."""
        answers = [one for one in self._answers.all if one.is_about(heading)]
        if not any(one.tariff for one in answers) and self._answers.ignores(heading):
            return Match(heading.down_to(answers[-1].is_about), "", "", f"left out: {_how(answers[-1])}", "")
        if len(years) > 1 and heading.year not in (None, self._year):
            return Match(heading.down_to(lambda group: bool(group.year)), "", "", f"left out: {heading.year}", "")
        if heading.is_no_price and not answers:
            return Match(heading.down_to(lambda group: group.is_no_price), "", "", "left out: not a price", "")
        return None

    def _codes_of(self, entry: PriceCell) -> Iterator[str]:
        has_figure = not (is_blank(entry.text) or is_withheld(entry.text))
        if has_figure and not entry.codes:
            self._refuse(entry, "this row has figures but no tariff code; fill it in, or delete the row")
        for written in entry.codes:
            code = self._codes.resolve(written)
            answer = self._answers.about_text(written) or self._answers.about_text(code or written)
            if answer and answer.ignores:
                self._answers.used.add(answer)
                if has_figure:
                    self._found.left_out.append(Match("(whole row)", "", "", f"left out: {_how(answer)}", written))
            elif answer and (meant := self._codes.resolve(answer.means)):
                self._answers.used.add(answer)
                yield meant
            elif code:
                yield code
            elif has_figure:
                why = self._book.not_shipped.get(written.upper())
                cause = f"does not ship ({why})" if why else f"is no tariff of {self._book.name}"
                self._refuse(
                    entry,
                    f"{shown(written)} {cause}; add it to your specs, "
                    f'or answer --match "{written}=CODE" or --match "{written}={IGNORE}"',
                )

    def _version_meant(self, code: str, entries: Sequence[PriceCell]) -> list[Offer]:
        """Return the charges in force, unless an answer for this very code names one of an earlier version."""
        offers = self._offers.of(code)
        answers = [one for entry in entries for one in self._answers.about(entry.heading, code)[:1] if one.tariff]
        lacking = [answer for answer in answers if not answer.ignores and not _meant(answer, offers)]
        earlier = (old for old in self._offers.earlier(code) if all(_meant(answer, old) for answer in lacking))
        return next(earlier, offers) if lacking else offers

    def _answer(self, heading: SheetHeading, code: str, offers: Sequence[Offer]) -> Answer | None:
        """Return the strongest answer that fits the tariff."""
        takers = [offer for offer in offers if offer.takes(heading)]
        fitting = [one for one in self._answers.about(heading, code) if one.ignores or _meant(one, takers)]
        self._answers.used.update(fitting)
        return fitting[0] if fitting else None

    def _place(
        self,
        entry: PriceCell,
        code: str,
        offers: Sequence[Offer],
        answer: Answer | None,
        figure: Decimal,
        unit: StatedUnit,
    ) -> None:
        heading = entry.heading
        if any(None not in pair and pair[0] != pair[1] for pair in zip(unit, heading.unit, strict=True)):
            self._refuse(entry, f"{shown(entry.text)} is not in the unit of {shown(str(heading))}; change one of them")
            return
        if answer:
            rivals = [] if answer.tariff else [one for one in self._answers.given if one.is_about(heading)]
            named = (_meant(one, offers) for one in (answer, *rivals) if not one.tariff or one is answer)
            found = list({offer.name: offer for meant in named for offer in meant if offer.takes(heading)}.values())
        else:
            found = named_exactly(heading, offers)
        how = _how(answer) if answer else "label"
        if not figure and len(found) != 1:  # a sheet's way of saying that a tariff has no such charge
            self._leave(entry, code, "zero, and not the name of a charge")
            return
        if not found:
            found, how = named_in_part(heading, offers), "part of label"
        if len(found) == 1:
            self._found.placed.append(Placed(entry.place, heading, found[0], figure, unit.over(heading.unit), how))
        else:
            self._ask(entry, code, offers, found)

    def _ask(self, entry: PriceCell, code: str, offers: Sequence[Offer], found: Sequence[Offer]) -> None:
        heading = entry.heading
        earlier = next((old for version in self._offers.earlier(code) for old in named_exactly(heading, version)), None)
        earlier = None if earlier and any(offer.name == earlier.name for offer in offers) else earlier
        keep = f'. --match "CODE:{heading.brief}={earlier.name}" keeps its earlier version in force' if earlier else ""
        if not offers:
            tariff = self._book.tariffs.get(code)
            dates = f": it exists only {tariff.lifetime}" if tariff and tariff.lifetime else ""
            self._refuse(entry, f'{code} has no charges in {self._year}{dates}; answer --match "{code}={IGNORE}"')
            return
        takers = [offer.name for offer in found or offers if offer.takes(heading)]
        misprinted = named_exactly(replace(heading, unit=StatedUnit()), offers) if heading.qualifiers else []
        if not found and len(misprinted) == 1 and heading.families == {family_of(misprinted[0].quantity)}:
            by = misprinted[0].quantity or "time alone"
            problem, takers = f"is the label of {misprinted[0].name}, but that is priced by {by}", []
        elif found:
            problem = f"may be {' or '.join(takers)}"
        elif takers:
            problem = f"is not the label of a charge (it could be {', '.join(takers)})"
        else:
            problem = f"has a unit or part that fits none of its charges ({', '.join(offer.name for offer in offers)})"
        choice = f'answer --match "{heading.brief}=CHARGE"' if takers else "mend the heading"
        remedy = f'{choice}, or --match "CODE:{heading.brief}={IGNORE}"{keep}'
        self._questions[heading.brief, problem, remedy].append((entry.place, code))

    def idle_answers(self, entries: Sequence[PriceCell]) -> Iterator[str]:
        """Yield why each answer just given had no effect, since a misspelt one would otherwise be remembered."""
        for answer in (one for one in self._answers.given if one not in self._answers.used):
            about = [entry for entry in entries if answer.is_about(entry.heading)]
            codes = {self._codes.resolve(code) or code for entry in about for code in entry.codes}
            names = {offer.name for code in codes if answer.tariff in ("", code) for offer in self._offers.of(code)}
            if any(answer.is_text(code) for entry in entries for code in entry.codes):
                yield f"{answer}: {self._book.name} has no tariff {answer.means}"
            elif not about:
                known = {str(entry.heading) for entry in entries}
                yield f"{answer}: the sheet has no such heading, code or worksheet{suggestion(answer.text, known)}"
            elif answer.ignores or answer.means in names or not names:
                yield f"{answer}: no figure under that heading fits it; check the tariff and the unit"
            else:
                yield f"{answer}: no tariff under that heading has such a charge{suggestion(answer.means, names)}"


def _meant(answer: Answer, offers: Sequence[Offer]) -> list[Offer]:
    """Return the charge that an answer names, or else those that have its words for a label."""
    key = header_key(answer.means)
    named = [offer for offer in offers if header_key(offer.name) == key]
    return named or [offer for offer in offers if header_key(offer.charge.label) == key]


def _how(answer: Answer) -> str:
    return "remembered" if answer.remembered else "--match"
