"""Export during critical peak events, in kWh or kVAh."""

import numpy as np

from netbill.rating.batch import Batch
from netbill.rating.charges.determinants import Determinants
from netbill.rating.events import event_times
from netbill.rating.power import hypotenuse
from netbill.tariffs.model import Charge


def measure(batch: Batch, charge: Charge) -> Determinants:
    context, (segment, day) = batch.context, batch.slots
    unit = "kVAh" if charge.measure == "kVAh" else "kWh"
    during = event_times(context.standing, charge.event or "", context.month, batch.site[segment], day)
    if during is None:
        return Determinants(np.zeros_like(batch.energy), unit, np.zeros_like(batch.energy), applies=False)
    periods = batch.periods(charge, during)
    called = batch.by_segment(periods.minutes_by_row) > 0
    export = batch.channel("B", periods, called) * periods.counted
    quantity = export
    if unit == "kVAh":  # only while exporting, and rounded in each interval to the meter's 0.0001
        quantity = (hypotenuse(2 * export, 2 * batch.reactive(periods, called) * (export > 0)) + 1) // 2
    return Determinants(batch.by_segment(quantity.sum(axis=1)), unit, batch.by_segment(export.sum(axis=1)), called)
