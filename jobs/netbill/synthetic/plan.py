"""Everything that decides what a synthetic network holds, apart from its size and months."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from netbill.model.periods import Month
from netbill.synthetic.eras import Era, charges_in, is_priced
from netbill.synthetic.mix import ControlledLoad, Group, Mix
from netbill.tariffs.model import Book, Charge
from netbill.tariffs.windows import FINEST


@dataclass(frozen=True, eq=False)
class Plan:
    book: Book
    era: Era
    seed: int
    minutes: int
    five_minute: float  # percent of interval meters
    accumulation: float  # percent of the sites whose tariff can be billed from reads
    faults: bool

    @property
    def participant(self) -> str:
        """The network's id in the market."""
        return (self.book.participant_id or self.book.network.upper())[:10]

    @property
    def mix(self) -> Mix:
        return self.era.mix

    @property
    def groups(self) -> list[Group]:
        return self.mix.tariffs

    @property
    def controlled(self) -> list[ControlledLoad]:
        return self.mix.controlled

    @cached_property
    def charges(self) -> list[list[Charge]]:
        """The charges that each group meets in the era, on every code and version that it passes through."""
        return [self._met_by(group) for group in self.groups]

    @cached_property
    def export_starts(self) -> dict[str, Month]:
        """The month from which each export tariff has prices up to the era's end. One with none is left out."""
        codes = sorted({group.export for group in self.groups if group.export})
        return {code: months[-1] for code in codes if (months := self._priced_to_end(code))}

    def has_unofficial_prices(self, months: Sequence[Month]) -> bool:
        """Return whether a bill for those months may use a third party's copy of a price."""
        secondary = [*self.export_starts, *(load.code for load in self.controlled if load.code)]
        return any(
            not price.official and price.first <= month.last and price.last >= month.first
            for month in months
            for code in {*secondary, *(group.code_in(month) for group in self.groups)}
            for charge in charges_in(self.book, code, month)
            for price in charge.prices
        )

    def _met_by(self, group: Group) -> list[Charge]:
        met = (charge for month in self.era.months for charge in charges_in(self.book, group.code_in(month), month))
        return list({id(charge): charge for charge in met}.values())

    def _priced_to_end(self, code: str) -> list[Month]:
        return list(takewhile(lambda month: is_priced(self.book, code, month), reversed(self.era.months)))


def needs_intervals(charges: Sequence[Charge]) -> bool:
    """Return whether reads cannot bill a site that has neither export nor controlled load."""
    general = (charge for charge in charges if not charge.measures_export and not is_controlled(charge))
    return any(charge.needs_intervals or not charge.window.is_anytime for charge in general)


def is_controlled(charge: Charge) -> bool:
    """Return whether it bills controlled load under a main code."""
    return charge.circuit == "controlled"


def longest_interval(charges: Sequence[Charge]) -> int:
    """Return the coarsest meter that fits the charges' periods and the edges of their windows."""
    edges = (edge for charge in charges for span in charge.window.spans for edge in (span.start, span.end))
    longest = math.gcd(30, *edges, *(charge.minutes for charge in charges))
    return FINEST if longest % 15 else longest
