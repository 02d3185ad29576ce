"""Consumption in a window, and consumption net of export."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from netbill.model.money import quantity
from netbill.model.text import count
from netbill.rating.batch import Batch
from netbill.rating.charges.kind import LOSSES, WINDOW, ChargeKind, Determinants
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Note, working
from netbill.tariffs.coverage import Problem, window_problem
from netbill.tariffs.model import Charge


class Consumption(ChargeKind):
    """What the kinds that go by use share. The charges of one group must bill no kWh twice."""

    by_use = True

    def determinants(self, batch: Batch) -> Determinants:
        energy, opens = batch.energy_in(self.window)
        return Determinants(energy, "kWh", energy, opens, consumption=energy)

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        used = f"{quantity(billed.line['measured'])} kWh"
        window = "" if self.window.is_anytime else f" fell in the window, of {quantity(billed.energy)} kWh"
        yield working(f"{used}{window} used in {count(billed.line['days'], 'day')}")

    def problems(self, charges: Sequence[Charge]) -> Iterable[Problem | None]:
        group = [charge for charge in charges if charge.by_use and charge.group == self.group]
        if self is group[0]:
            clashes = (Problem(other.name, cause) for other in group if (cause := self._clash(other)))
            yield next(clashes, None) or self._sharing_problem(group)
        yield from super().problems(charges)

    def _clash(self, other: Charge) -> str | None:
        """Return why a charge cannot be in the group that this one starts, or None."""
        if other.kind != self.kind:
            return f"{other.name} and {self.name} are different kinds in one group; give one a `group`"
        if self.group == "energy" and other.unless:
            return f"`unless` would leave {other.name}'s kWh unbilled; give it another `group`"
        return None

    def _sharing_problem(self, group: list[Charge]) -> Problem | None:
        if len({charge.window.clock for charge in group if not charge.window.is_anytime}) > 1:
            return Problem(self.name, "the energy windows of one group must share a clock")
        return window_problem(tuple((one.name, one.window, one.months) for one in group), self.group == "energy")


class Energy(Consumption):
    kind = "energy"
    listed = 2
    shared_keys = (*WINDOW, *LOSSES)
    accounts_for_kwh = True
    as_metered = True
    needs_intervals = False

    def description(self) -> Iterator[str]:
        yield "kWh"


class NetEnergy(Consumption):
    kind = "net_energy"
    listed = 8
    shared_keys = (*WINDOW, "group")
    channels = "EB"
    measures_export = True

    def determinants(self, batch: Batch) -> Determinants:
        used = super().determinants(batch)
        periods = batch.periods(self)
        export = batch.channel("B", periods) * periods.counted
        return replace(used, quantity=used.quantity - batch.by_segment(export.sum(axis=1)))

    def description(self) -> Iterator[str]:
        yield "kWh less export"

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        used, net = billed.line["measured"], self.quantity(billed)
        yield working(f"{quantity(used)} kWh used - {quantity(used - net)} kWh exported = {quantity(net)} kWh")
