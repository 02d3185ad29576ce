"""One module for each kind of charge. Each turns a batch of segments into determinants, and knows no price."""

from collections.abc import Callable

from netbill.rating.batch import Batch
from netbill.rating.charges import block, capacity, demand, energy, event, excess_kvar, export, fixed
from netbill.rating.charges.determinants import Determinants
from netbill.tariffs.model import Charge, Kind

MEASURES: dict[Kind, Callable[[Batch, Charge], Determinants]] = {
    "fixed": fixed.measure,
    "energy": energy.measure,
    "net_energy": energy.measure_net,
    "block": block.measure,
    "demand": demand.measure,
    "capacity": capacity.measure,
    "excess_kvar": excess_kvar.measure,
    "export": export.measure,
    "event": event.measure,
}
