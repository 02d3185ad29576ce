"""Everything that decides what a synthetic network holds, apart from its size and months."""

import math
from dataclasses import dataclass
from functools import cached_property

from netbill.synthetic.mix import ControlledLoad, Era, Group, Mix
from netbill.tariffs.model import Book, Charge, Tariff
from netbill.tariffs.windows import FINEST


@dataclass(frozen=True, eq=False)
class Plan:
    book: Book
    mix: Mix
    era: Era
    seed: int
    minutes: int
    five_minute: float  # percent of interval meters
    accumulation: float  # percent of the sites whose tariff can be billed from reads
    faults: bool

    @cached_property
    def groups(self) -> list[Group]:
        return [group for group in self.mix.tariffs if group.code in self.era.codes]

    @cached_property
    def tariffs(self) -> list[Tariff]:
        """The tariff of each group."""
        return [self.book.tariffs[group.code] for group in self.groups]

    @cached_property
    def controlled(self) -> list[ControlledLoad]:
        return [load for load in self.mix.controlled if load.code in self.era.codes]


def needs_intervals(tariff: Tariff) -> bool:
    return any(c.needs_intervals or not c.window.is_anytime for c in tariff.charges)


def needs_reactive(tariff: Tariff) -> bool:
    return any(charge.needs_reactive for charge in tariff.charges)


def longest_interval(tariff: Tariff) -> int:
    """Return the coarsest meter that fits the tariff's periods and the edges of its windows."""
    edges = (edge for charge in tariff.charges for span in charge.window.spans for edge in (span.start, span.end))
    longest = math.gcd(30, *edges, *(charge.minutes for charge in tariff.charges))
    return FINEST if longest % 15 else longest


def ratchet_of(tariff: Tariff) -> Charge | None:
    return next((charge for charge in tariff.charges if charge.look_back > 1), None)
