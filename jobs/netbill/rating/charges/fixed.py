"""A charge for time: by the day, or a share of a month or a year."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.money import QUANTITY, QUANTITY_PLACES, mul_div, quantity, scaled
from netbill.model.text import count
from netbill.rating.batch import Batch
from netbill.rating.charges.kind import SEASON, ChargeKind, Determinants, Key, range_text
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Load, Note, working
from netbill.tariffs.coverage import Problem, ladder_problem
from netbill.tariffs.fields import AMOUNT, NAME, RANGE
from netbill.tariffs.model import Charge, Range, SiteValue


@dataclass(frozen=True)
class Fixed(ChargeKind):
    kind = "fixed"
    listed = 1
    shared_keys = (*SEASON, "includes_acs")
    priced_per = ""
    needs_intervals = False

    count: Annotated[str | None, Key(NAME, "A site value to multiply by")] = None
    default_count: Annotated[Decimal | None, Key(AMOUNT, "The count of a site that gives none", needs="count")] = None
    band: Annotated[Range | None, Key(RANGE, "The yearly kWh in which it applies, the lower bound included")] = None
    instead_of: Annotated[
        str | None, Key(NAME, "Another fixed charge, which this one replaces where its count is above 0", needs="count")
    ] = None

    @property
    def needs_data(self) -> bool:
        return self.band is not None

    @property
    def optional(self) -> bool:
        """Whether only the sites that give a count have it."""
        return self.default_count == 0

    def site_columns(self) -> tuple[SiteValue, ...]:
        default = None if self.default_count is None else f"{self.default_count.normalize():f}"
        return (SiteValue(self.count, default=default),)

    def problems(self, charges: Sequence[Charge]) -> Iterable[Problem | None]:
        if self.band:
            bands = [charge for charge in charges if isinstance(charge, Fixed) and charge.band]
            yield _band_problem(bands) if self is bands[0] else None
        if self.instead_of:
            usual = [one for one in charges if isinstance(one, Fixed) and one.name == self.instead_of]
            if not usual or usual[0].instead_of:
                yield Problem(self.name, "`instead_of` must name a fixed charge that has no `instead_of`", "instead_of")
            elif self.default_count != 0:
                yield Problem(self.name, "`instead_of` needs `default_count: 0`", "instead_of")
            elif (self.months, self.unless, self.band) != (usual[0].months, usual[0].unless, usual[0].band):
                yield Problem(self.name, f"it needs the season, `unless` and `band` of {self.instead_of}", "instead_of")
        yield from super().problems(charges)

    def variants(self, batch: Batch) -> list[tuple[ChargeKind, Bools | bool]]:
        """Where the count is optional, bill one of a thing as plain days."""
        chosen = self._chosen(batch)
        if not self.count or self.default_count is None:
            return [(self, chosen)]
        several = self._count(batch, self.count) != QUANTITY
        return [(self, chosen & several), (replace(self, count=None), chosen & ~several)]

    def _chosen(self, batch: Batch) -> Bools:
        """Return the segments that have not left this charge out, by giving no count or one that replaces it."""
        chosen = np.ones(batch.count, dtype=np.bool_)
        if self.optional and self.count:
            chosen &= self._count(batch, self.count) > 0
        for other in batch.tariff.charges:
            if isinstance(other, Fixed) and other.instead_of == self.name:
                chosen &= ~other._chosen(batch)
        return chosen

    def determinants(self, batch: Batch) -> Determinants:
        price = self.price_on(int(batch.first[0]))
        applies = _in_band(batch, *self.band) if self.band else True
        if self.count:
            units = self._count(batch, self.count)
            return Determinants(units, "each", units, applies)
        daily = price is None or price.per in ("day", None)
        units = (batch.days if daily else np.ones_like(batch.days)) * QUANTITY
        return Determinants(units, "day" if daily else "each", batch.energy if self.band else units, applies)

    def _count(self, batch: Batch, name: str) -> Ints:
        return batch.number(name, QUANTITY_PLACES, ~batch.flag(self.unless), self.default_count)

    def description(self) -> Iterator[str]:
        yield "days"
        if self.band:
            yield f"for {range_text(self.band)} kWh a year"
        if self.count:
            yield f"x {self.count}"
        if self.instead_of:
            yield f"instead of {self.instead_of}"
        elif self.default_count is not None:
            yield f"{self.default_count} unless given"

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        days = billed.line["days"]
        yield working(f"{count(days, 'day')}, {billed.line['from']} to {billed.line['to']}")
        if self.count and billed.site.get(self.count):
            yield working(f"the site's {self.count} is {quantity(self.quantity(billed))}")
        elif self.count:
            yield working(f"the site gives no {self.count}, so the count is {quantity(self.quantity(billed))}")
        if self.band:
            year = billed.price.year_days
            yearly = f"{quantity(int(mul_div(billed.energy, year, over=days)[0]))} kWh a year"
            yield working(f"{quantity(billed.energy)} kWh x {year}/{days} days = {yearly}, which sets the band")

    def loads(self, billed: BilledLine) -> Iterator[Load]:
        return iter(())


def _in_band(batch: Batch, lowest: Decimal, above: Decimal | None) -> Bools:
    """Return which segments' consumption, scaled to a year, is in a band."""
    yearly = batch.energy * batch.year_days // batch.days
    inside: Bools = yearly >= scaled(lowest, QUANTITY_PLACES)
    return inside if above is None else inside & (yearly < scaled(above, QUANTITY_PLACES))


def _band_problem(bands: list[Fixed]) -> Problem | None:
    first = bands[0]
    for one in bands:
        if (one.months, one.unless) != (first.months, first.unless):
            return Problem(one.name, f"{one.name} and {first.name} need the same season and `unless`, or leave a gap")
    return ladder_problem(((one.band, one.name) for one in bands if one.band), "band")
