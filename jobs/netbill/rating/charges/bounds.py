"""What a demand is billed against: a threshold, an upper bound and a floor, from the tariff or from the site."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.money import QUANTITY_PLACES, mul_div, quantity, scaled
from netbill.model.periods import Month
from netbill.rating.batch import Batch
from netbill.rating.charges.kind import ChargeKind, Key, Threshold
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Note, working
from netbill.tariffs.coverage import Problem, opens_in
from netbill.tariffs.fields import AMOUNT, NAME
from netbill.tariffs.model import Charge, SiteForm, SiteValue

_THRESHOLD_PERCENT = Key(AMOUNT, "The percentage of that site value which is free. Default: 100", "threshold_value")
_UP_TO_PERCENT = Key(AMOUNT, "Demand above this percentage of that site value is not billed", "threshold_value")
_UNBOUNDED = 1 << 60


class Bounds(NamedTuple):
    """For each segment: demand is billed from `lower` to `upper`, and no less than `floor` is."""

    lower: Ints
    upper: Ints
    floor: Ints

    def billed(self, demand: Ints, less: Ints | int = 0) -> Ints:
        billed: Ints = np.maximum(np.minimum(demand, self.upper) - self.lower - less, self.floor)
        return billed

    def take(self, segments: Ints) -> "Bounds":
        return Bounds(*(values[segments] for values in self))


@dataclass(frozen=True)
class Bounded(ChargeKind):
    threshold: Threshold = Decimal(0)
    threshold_value: Annotated[str | None, Key(NAME, "A site value to use as the threshold")] = None
    threshold_percent: Annotated[Decimal, _THRESHOLD_PERCENT] = Decimal(100)
    up_to: Annotated[Decimal | None, Key(AMOUNT, "Demand above this is not billed")] = None
    up_to_percent: Annotated[Decimal | None, _UP_TO_PERCENT] = None
    floor: Annotated[Decimal, Key(AMOUNT, "The least that is billed")] = Decimal(0)
    floor_value: Annotated[str | None, Key(NAME, "A site value that is a floor too")] = None
    floor_unless: Annotated[str | None, Key(NAME, "A site flag that removes that floor", needs="floor_value")] = None

    def site_columns(self) -> tuple[SiteValue, ...]:
        numbers = map(SiteValue, (self.threshold_value, self.floor_value))
        return *numbers, SiteValue(self.floor_unless, SiteForm.FLAG), *super().site_columns()

    def problems(self, charges: Sequence[Charge]) -> Iterable[Problem | None]:
        yield from super().problems(charges)
        yield from (Problem(self.name, cause, key) for key, cause in self._senseless())

    def _not_both(self, one: str, other: str) -> Iterator[tuple[str, str]]:
        if one in self.stated and other in self.stated:
            yield other, f"give `{one}` or `{other}`, not both"

    def _senseless(self) -> Iterator[tuple[str, str]]:
        """Yield each key that makes no sense beside the others, and why."""
        yield from self._not_both("threshold", "threshold_value")
        yield from self._not_both("up_to", "up_to_percent")
        if self.up_to is not None and self.up_to <= self.threshold:
            yield "up_to", f"`up_to` leaves nothing to bill; it must be above {self.threshold}"
        elif self.up_to is not None and self.floor > self.up_to - self.threshold:
            yield "floor", f"`floor` is more than the {self.up_to - self.threshold} that `up_to` leaves to bill"
        if self.up_to_percent is not None and self.up_to_percent <= self.threshold_percent:
            yield "up_to_percent", f"`up_to_percent` leaves nothing to bill; it must be above {self.threshold_percent}"

    def opens_in(self, month: Month) -> bool:
        """Return whether a month is in the season of the window, as that stood on any of its days."""
        days = {month.first, *(day for day in self.window.edges if month.first < day <= month.last)}
        return any(opens_in(self.window.on(day), month.month) for day in days)

    def in_season(self, month: Month) -> bool:
        """Return whether the window opens in any month that this month's bill measures."""
        return any(self.opens_in(one) for one in self.months_measured(month))

    def bounds(self, batch: Batch, applies: Bools | bool = True) -> Bounds:
        """Return each segment's threshold, upper bound and floor. Out of season there is no floor."""
        needed, in_season = applies & ~batch.flag(self.unless), self.in_season(batch.context.month)
        lower, floor = (np.full(batch.count, scaled(one, QUANTITY_PLACES)) for one in (self.threshold, self.floor))
        upper = np.full(batch.count, _UNBOUNDED if self.up_to is None else scaled(self.up_to, QUANTITY_PLACES))
        if self.threshold_value:
            value = batch.number(self.threshold_value, QUANTITY_PLACES, needed)
            lower = _percent_of(value, self.threshold_percent)
            upper = upper if self.up_to_percent is None else _percent_of(value, self.up_to_percent)
        if self.floor_value and in_season:
            bound = needed & ~batch.flag(self.floor_unless)
            floor = np.maximum(floor, batch.number(self.floor_value, QUANTITY_PLACES, bound) * bound)
        return Bounds(lower, upper, floor * in_season)

    def bound_terms(self, each: str) -> Iterator[str]:
        """Yield the bounds in words, with `each` after them."""
        terms = {
            "above": self._bound_words(self.threshold, self.threshold_percent),
            "up to": self._bound_words(self.up_to, self.up_to_percent),
            "at least": self.floor,
            "at least the site's": self.floor_value,
        }
        yield from (f"{words} {value}{each}" for words, value in terms.items() if value)
        if self.floor_unless:
            yield f"except with {self.floor_unless}"

    def _bound_words(self, fixed: Decimal | None, percent: Decimal | None) -> str:
        if self.threshold_value and percent is not None:
            return f"{percent}% of " * (percent != 100) + f"the site's {self.threshold_value}"
        return str(fixed or "")

    def bound_notes(self, billed: BilledLine, demand: int, less: tuple[int, str] | None = None) -> Iterator[Note]:
        """Yield how the bounds turn a demand into what is billed. `less` is another charge's demand, and its name."""
        lower, upper, floor = (int(values[billed.at]) for values in self.bounds(billed.batch))
        unit = self.measure
        if demand > upper:
            limit = self._bound_words(None, self.up_to_percent)
            why = f" ({limit})" if limit else ""
            yield working(f"{quantity(demand)} {unit} is billed here only up to {quantity(upper)}{why}")
        why = f" ({self._bound_words(None, self.threshold_percent)})" if self.threshold_value else ""
        steps = [f"the threshold of {quantity(lower)}{why}"] if lower else []
        left = min(demand, upper) - lower
        if less:
            left -= less[0]
            steps.append(f"the {quantity(less[0])} that {less[1]} measured")
        if steps:
            yield working(f"{quantity(min(demand, upper))} {unit} less {' and '.join(steps)} = {quantity(left)} {unit}")
        if (self.floor or self.floor_value) and not self.in_season(billed.metered.month):
            yield working("the window is out of season, so no minimum applies")
        if left < floor:
            is_tariffs = floor == scaled(self.floor, QUANTITY_PLACES)
            whose = "the tariff's minimum" if is_tariffs else f"the site's {self.floor_value}"
            below = f"is below {whose} of {quantity(floor)} {unit}, which is billed"
            yield working(f"{quantity(left)} {unit} {below if floor else 'leaves nothing to bill'}")


def _percent_of(value: Ints, percent: Decimal) -> Ints:
    """Return a percentage of some demands, to three decimals."""
    return mul_div(value, scaled(percent, 3), over=10**6) * 10
