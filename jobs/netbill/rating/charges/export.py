"""Export in a window, above a free allowance in each interval."""

import numpy as np

from netbill.model.money import QUANTITY_PLACES, scaled
from netbill.rating.batch import Batch
from netbill.rating.charges.determinants import Determinants
from netbill.tariffs.model import Charge


def measure(batch: Batch, charge: Charge) -> Determinants:
    periods = batch.periods(charge)
    export = batch.channel("B", periods) * periods.counted
    above = np.maximum(export - scaled(charge.threshold, QUANTITY_PLACES), 0)
    return Determinants(batch.by_segment(above.sum(axis=1)), "kWh", batch.by_segment(export.sum(axis=1)))
