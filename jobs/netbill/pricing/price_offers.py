"""The charges that a row of a price sheet may price, and which of them a heading names."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from netbill.pricing.price_headings import DEMAND, ENERGY, SheetHeading, family_of, read_heading
from netbill.specs.loader import LoadedBook
from netbill.specs.price_changes import charges_during, nearest, price_before
from netbill.specs.prices import Item, Listed, Pricing
from netbill.tariffs.model import Charge

_ANY_PART = frozenset({None, "duos", "tuos", "js", "total"})
# A heading without one of these words never means a charge that has it, unless it is that charge's very name.
_MARKS = frozenset({"controlled", "critical", "excess", "export", "metering", "connection"})


@dataclass(frozen=True)
class Offer:
    """A price that a row may give."""

    item: Item  # the row's code, and the charge
    charge: Charge
    quantity: str
    previous: Listed | None
    shared: Item | None = None  # the one price that the code takes, if it is under another name
    only_part: str | None = None  # if all of it is one part
    parts: frozenset[str | None] = _ANY_PART  # those that a column must be, to price it
    included: bool = False  # it is the metering that the charge's total includes

    @property
    def name(self) -> str:
        return self.item[1]

    @cached_property
    def spellings(self) -> tuple[SheetHeading, ...]:
        """Its name and its label, read as headings."""
        marks = {"export"} if self.charge.kind == "export" else {"metering"} if self.included else set()
        said = (read_heading(text) for text in (self.name.replace("_", " "), self.charge.label))
        spellings = [replace(one, words=one.words | marks) for one in said]
        if self.charge.event and self.charge.flow == "export":
            spellings += [replace(one, words=one.words | {"export"}) for one in spellings]
        return tuple(spellings)

    @cached_property
    def qualifiers(self) -> frozenset[str]:
        return frozenset().union(*(spelling.qualifiers for spelling in self.spellings[:2]))

    @property
    def is_credit(self) -> bool:
        """Whether the network pays it."""
        return "credit" in self.qualifiers and not (self.previous and self.previous.total > 0)

    def takes(self, heading: SheetHeading) -> bool:
        """Return whether a column's unit and part allow it to price this."""
        return heading.quantity in (None, self.quantity) and heading.part in self.parts


class Offers:
    """A network's charges in one price year, by the code or the shared heading that a row may start with."""

    def __init__(self, loaded: LoadedBook, first: int, last: int) -> None:
        self._loaded = loaded
        self._first = first
        self._last = last
        self._shared: dict[str, dict[str, Offer]] = defaultdict(dict)
        for member in loaded.members.values():
            for charge, pricing in charges_during(member, first, last):
                for part, item in pricing.listed:
                    if item[0] not in loaded.members and item[1] not in self._shared[item[0]]:
                        # Its prices are one part of a sum, or else a charge's whole price.
                        whole = self._offer(item, charge, replace(pricing, items=((part, item),)), False)
                        parts = frozenset({None, part}) if part and part != "acs" else whole.parts
                        self._shared[item[0]][item[1]] = replace(whole, parts=parts)

    def of(self, code: str) -> list[Offer]:
        """Return the charges of the version in force in the year: none if the code does not exist then."""
        if code not in self._loaded.members:
            return list(self._shared.get(code, {}).values())
        return self._offers(code, charges_during(self._loaded.members[code], self._first, self._last))

    def earlier(self, code: str) -> Iterator[list[Offer]]:
        """Yield the charges of each bundled version that ended before the year, the latest first."""
        entries = self._loaded.members[code].entries if code in self._loaded.members else ()
        for entry in sorted(entries, key=lambda entry: -entry.tariff.last):
            if entry.origin == "bundled" and entry.tariff.last < self._first:
                yield self._offers(code, ((written.charge, written.pricing) for written in entry.charges))

    def _offers(self, code: str, charges: Iterable[tuple[Charge, Pricing]]) -> list[Offer]:
        named = {charge.name: (charge, pricing) for charge, pricing in charges}
        # Where all kWh pay TUOS on a line of their own, a price that holds TUOS would bill it twice.
        apart = any(charge.group != "energy" and _only_part(pricing) == "tuos" for charge, pricing in named.values())
        offers = [self._offer((code, name), *pair, apart and pair[0].by_use) for name, pair in named.items()]
        for charge, pricing in named.values():
            if item := pricing.includes_acs:
                metering = self._offer(item, charge, replace(pricing, items=(("acs", item),)), False)
                offers.append(replace(metering, included=True))
        return offers

    def _offer(self, item: Item, charge: Charge, pricing: Pricing, tuos_apart: bool) -> Offer:
        shared = pricing.items[0][1] if len(pricing.items) == 1 and pricing.items[0][1] != item else None
        previous = price_before(self._loaded, item, self._first, pricing.quantity)
        only = _only_part(pricing) or ("acs" if previous and set(previous.parts) == {"acs"} else None)
        parts: frozenset[str | None] = _ANY_PART
        if only == "acs":
            parts -= {"tuos", "js"}
        elif only:
            parts = frozenset({only} if tuos_apart else {None, "total", only})
        elif tuos_apart:
            parts = frozenset({"duos", "js"})
        return Offer(item, charge, pricing.quantity, previous, shared, only, parts)

    def in_force(self, item: Item) -> Listed | None:
        """Return a price that the year already has."""
        found = nearest(self._loaded.lists.general.get(item, ()), self._first)
        return found if found and found.first <= self._first and self._last <= found.last else None


def _only_part(pricing: Pricing) -> str | None:
    return pricing.items[0][0] if len(pricing.items) == 1 else None


def named_exactly(heading: SheetHeading, offers: Sequence[Offer]) -> list[Offer]:
    """Return the charges whose name or label says what the heading says."""
    fitting = [offer for offer in offers if _may_mean(heading, offer)]
    wanted = heading.qualifiers - {"credit"}
    found = [offer for offer in fitting if any(one.qualifiers - {"credit"} == wanted for one in offer.spellings)]
    found = found or [offer for offer in offers if offer.takes(heading) and _is_label_of(heading, offer)]
    if heading.families or any(family_of(offer.quantity) == ENERGY for offer in found):
        return found
    # A bare `Peak` is usually energy, so it is not taken for the only peak charge that a demand tariff has.
    return [offer for offer in found if family_of(offer.quantity) != DEMAND]


def named_in_part(heading: SheetHeading, offers: Sequence[Offer]) -> list[Offer]:
    """Return the charges of which the heading says less than their labels do, as `Demand` does of `Peak demand`."""
    marks = heading.qualifiers | ({"export"} if "credit" in heading.words else set())
    found = [
        offer
        for offer in offers
        if _may_mean(heading, offer) and heading.qualifiers <= offer.qualifiers and offer.qualifiers & _MARKS <= marks
    ]
    return found if heading.families or all(family_of(offer.quantity) != DEMAND for offer in found) else []


def _is_label_of(heading: SheetHeading, offer: Offer) -> bool:
    return bool(heading.words) and heading.words == read_heading(offer.charge.label).words


def _may_mean(heading: SheetHeading, offer: Offer) -> bool:
    if not (offer.takes(heading) and heading.families <= {family_of(offer.quantity)}):
        return False
    if "anytime" in heading.words:
        anytime = offer.charge.window.is_anytime and not (offer.charge.block or offer.charge.months)
        if not anytime or not (heading.families or family_of(offer.quantity) == ENERGY):
            return False
    if "credit" in heading.words:
        return "credit" in offer.qualifiers
    # `Export` alone may be the charge or the reward.
    either = heading.words & {"export", "critical"} and "charge" not in heading.words
    return "credit" not in offer.qualifiers or bool(either)
