"""A charge for time: by the day, or a share of a month or a year."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.money import QUANTITY, QUANTITY_PLACES, scaled
from netbill.rating.batch import Batch
from netbill.rating.charges.determinants import Determinants
from netbill.tariffs.model import Charge


def measure(batch: Batch, charge: Charge) -> Determinants:
    price = charge.price_on(int(batch.first[0]))
    applies = _in_band(batch, *charge.band) if charge.band else True
    if charge.count:
        count = _count(batch, charge.count, charge)
        return Determinants(count, "each", count, applies)
    daily = price is None or price.per in ("day", None)
    quantity = (batch.days if daily else np.ones_like(batch.days)) * QUANTITY
    return Determinants(quantity, "day" if daily else "each", batch.energy if charge.band else quantity, applies)


def forms(batch: Batch, charge: Charge) -> list[tuple[Charge, Bools | bool]]:
    """The charge as each segment's line shows it. Where a count is optional, one of a thing is billed as plain days."""
    if not charge.count or charge.default_count is None:
        return [(charge, True)]
    several = _count(batch, charge.count, charge) != QUANTITY
    return [(charge, several), (replace(charge, count=None), ~several)]


def _count(batch: Batch, name: str, charge: Charge) -> Ints:
    return batch.number(name, QUANTITY_PLACES, ~batch.flag(charge.unless), charge.default_count)


def _in_band(batch: Batch, lowest: Decimal, above: Decimal | None) -> Bools:
    """A band with no price takes the same year as the others, or a site could fall between two and pay neither."""
    prices = (charge.price_on(int(batch.first[0])) for charge in batch.tariff.charges)
    yearly = batch.energy * next((price.year_days for price in prices if price), 365) // batch.days
    inside: Bools = yearly >= scaled(lowest, QUANTITY_PLACES)
    return inside if above is None else inside & (yearly < scaled(above, QUANTITY_PLACES))
