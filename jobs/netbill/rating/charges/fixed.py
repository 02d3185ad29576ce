"""A charge for time: by the day, or a share of a month or a year."""

from decimal import Decimal

import numpy as np

from netbill.model.arrays import Bools
from netbill.model.money import QUANTITY, QUANTITY_PLACES, scaled
from netbill.rating.batch import Batch
from netbill.rating.charges.determinants import Determinants
from netbill.tariffs.model import Charge


def measure(batch: Batch, charge: Charge) -> Determinants:
    price = charge.price_on(int(batch.first[0]))
    applies = _in_band(batch, *charge.band) if charge.band else True
    if charge.count:
        count = batch.number(charge.count, QUANTITY_PLACES, ~batch.flag(charge.unless))
        return Determinants(count, "each", count, applies)
    daily = price is None or price.per in ("day", None)
    quantity = (batch.days if daily else np.ones_like(batch.days)) * QUANTITY
    return Determinants(quantity, "day" if daily else "each", batch.energy if charge.band else quantity, applies)


def _in_band(batch: Batch, lowest: Decimal, above: Decimal | None) -> Bools:
    """A band with no price takes the same year as the others, or a site could fall between two and pay neither."""
    prices = (charge.price_on(int(batch.first[0])) for charge in batch.tariff.charges)
    yearly = batch.energy * next((price.year_days for price in prices if price), 365) // batch.days
    inside: Bools = yearly >= scaled(lowest, QUANTITY_PLACES)
    return inside if above is None else inside & (yearly < scaled(above, QUANTITY_PLACES))
