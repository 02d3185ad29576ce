"""One step of an inclining block tariff: a daily allowance times the segment's days, against its total."""

import numpy as np

from netbill.model.money import QUANTITY_PLACES, mul_div, scaled
from netbill.rating.batch import Batch
from netbill.rating.charges.determinants import Determinants
from netbill.tariffs.model import Charge


def measure(batch: Batch, charge: Charge) -> Determinants:
    lowest, highest = charge.block or (0, None)
    energy, opens = batch.energy_in(charge.window)
    quantity = energy
    if charge.daily_decimals is not None:
        step = 10 ** (QUANTITY_PLACES - charge.daily_decimals)
        quantity = mul_div(energy, over=batch.days * step) * step * batch.days
    if highest is not None:
        quantity = np.minimum(quantity, scaled(highest, QUANTITY_PLACES) * batch.days)
    if lowest:
        quantity = np.maximum(quantity - scaled(lowest, QUANTITY_PLACES) * batch.days, 0)
    return Determinants(quantity, "kWh", energy, opens & ((quantity > 0) | (not lowest)), consumption=quantity)
