"""Consumption in a window, and consumption net of export."""

from netbill.rating.batch import Batch
from netbill.rating.charges.determinants import Determinants
from netbill.tariffs.model import Charge


def measure(batch: Batch, charge: Charge) -> Determinants:
    energy, opens = batch.energy_in(charge.window)
    return Determinants(energy, "kWh", energy, opens, consumption=energy)


def measure_net(batch: Batch, charge: Charge) -> Determinants:
    energy, opens = batch.energy_in(charge.window)
    periods = batch.periods(charge)
    export = batch.channel("B", periods) * periods.counted
    return Determinants(energy - batch.by_segment(export.sum(axis=1)), "kWh", energy, opens, consumption=energy)
