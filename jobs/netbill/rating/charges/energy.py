"""Consumption in a window, and consumption net of export."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.money import quantity
from netbill.model.periods import Month
from netbill.model.text import count
from netbill.model.time_of_day import TIMES_OF_USE, spelt
from netbill.rating.batch import Batch
from netbill.rating.charges.event import EventCharge, event_notes, replacing, times_of_any
from netbill.rating.charges.kind import LOSSES, WINDOW, ChargeKind, Determinants, Key
from netbill.rating.clock_periods import Periods
from netbill.rating.registers import register_clash
from netbill.rating.times import Times
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Note, working
from netbill.tariffs.coverage import Problem, window_problem
from netbill.tariffs.fields import TIMES_OF_DAY
from netbill.tariffs.model import Charge

_TIME_OF_DAY = Key(
    TIMES_OF_DAY,
    "The registers of a basic meter that it bills, or `none`. Default: from a name like peak_energy",
    needs="window",
)


class Consumption(ChargeKind):
    """What the kinds that go by use share. The charges of one group must bill no kWh twice."""

    by_use = True

    def determinants(self, batch: Batch) -> Determinants:
        energy, opens = self.used(batch)
        return Determinants(energy, "kWh", energy, opens, consumption=energy, quality=self.quality(batch))

    def quality(self, batch: Batch) -> Ints | None:
        """Return the quality of each segment's line where it bills only some registers, or else None."""
        if not (self.registers and batch.by_read.any()):
            return None
        return np.where(batch.by_read, batch.registers.quality_in(self.registers, batch.count), batch.quality)

    def used(self, batch: Batch) -> tuple[Ints, Bools]:
        """Return each segment's kWh in the window, less any that events take, and whether the window opens in it."""
        energy, opens = batch.energy_in(self.window, self.registers)
        if events := self._replaced_by(batch):
            segment, day = batch.slots
            if during := times_of_any(events, batch.context.standing, batch.context.month, batch.site[segment], day):
                periods = batch.periods(self, during & batch.times(self.window))
                energy = energy - batch.by_segment((batch.channel("E", periods) * periods.counted).sum(axis=1))
        return energy, opens

    def _replaced_by(self, batch: Batch) -> list[EventCharge]:
        charges = replacing(batch.tariff.charges) if (self.circuit, self.group) == ("general", "energy") else []
        month = Month.of(int(batch.first[0])).month
        return [charge for charge in charges if charge.months is None or month in charge.months]

    def periods(self, billed: BilledLine) -> Periods:
        metered, day = billed.metered, billed.metered.month_days
        times = Times.of(self.window, metered.month, day)
        during = times_of_any(self._replaced_by(billed.batch), metered.standing, metered.month, np.zeros_like(day), day)
        return metered.periods(self, times & ~during if during else times)

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        inside, left = int(billed.batch.energy_in(self.window, self.registers)[0][billed.at]), billed.line["measured"]
        by_register = self.registers and billed.batch.by_read[billed.at]
        where = f"were recorded as {spelt(self.registers, 'or')}" if by_register else "fell in the window"
        window = "" if self.window.is_anytime else f" {where}, of {quantity(billed.energy)} kWh"
        yield working(f"{quantity(inside)} kWh{window} used in {count(billed.line['days'], 'day')}")
        if left != inside:
            yield from event_notes(self._replaced_by(billed.batch), billed)
            yield working(f"less {quantity(inside - left)} kWh that is billed under events = {quantity(left)} kWh")

    def problems(self, charges: Sequence[Charge]) -> Iterable[Problem | None]:
        own = (self.circuit, self.group)
        group = [charge for charge in charges if charge.by_use and (charge.circuit, charge.group) == own]
        if self is group[0]:
            of_kind = (one._own_problem(group) for one in group if isinstance(one, Consumption))
            yield self._clash(group) or next(filter(None, of_kind), None) or self._sharing_problem(group)
            billed = {charge.circuit for charge in charges if charge.accounts_for_kwh and charge.group == "energy"}
            if self.circuit == "controlled" and (bare := {"general", "controlled"} - billed):
                cause = f"`circuit` leaves the {min(bare)} channels with no energy charge in the group `energy`"
                yield Problem(self.name, cause, "circuit")
        yield from super().problems(charges)

    def _clash(self, group: list[Charge]) -> Problem | None:
        """Return why a charge cannot be in the group that this one starts, or None."""
        for other in group:
            if other.accounts_for_kwh != self.accounts_for_kwh:
                cause = f"{other.name} and {self.name} are different kinds in one group; give one a `group`"
                return Problem(other.name, cause)
            if self.group == "energy" and other.unless:
                return Problem(other.name, f"`unless` would leave {other.name}'s kWh unbilled; give it another `group`")
        return None

    def _own_problem(self, group: list[Charge]) -> Problem | None:
        """Return what is wrong with the keys of its own kind, among the charges of its group."""
        return None

    def _sharing_problem(self, group: list[Charge]) -> Problem | None:
        if len({charge.window.clock for charge in group if not charge.window.is_anytime}) > 1:
            return Problem(self.name, "the energy windows of one group must share a clock")
        # A ladder of blocks bills each kWh of its window once, so its first step stands for it.
        sharing = (one for one in group if not (one.block and one.block[0]))
        return window_problem(tuple((one.name, one.window, one.months) for one in sharing), self.group == "energy")


@dataclass(frozen=True)
class GrossConsumption(Consumption):
    """The kinds that need no export, so that a basic meter's registers can stand for their windows."""

    accounts_for_kwh = True
    as_metered = True
    needs_intervals = False

    time_of_day: Annotated[frozenset[str] | None, _TIME_OF_DAY] = None

    @property
    def registers(self) -> frozenset[str]:
        if self.window.is_anytime or self.circuit != "general":
            return frozenset()
        if self.time_of_day is not None:
            return self.time_of_day
        # Outside the main group, a `peak_energy` is a surcharge, whose hours need not be a meter's peak.
        named = (time for time in TIMES_OF_USE if self.name in (time, f"{time}_energy"))
        return frozenset(named if self.group == "energy" else ())

    def problems(self, charges: Sequence[Charge]) -> Iterable[Problem | None]:
        yield from super().problems(charges)
        if self.time_of_day and self.circuit == "controlled":
            yield Problem(self.name, "a controlled load's registers have no time of use", "time_of_day")
        elif self.time_of_day is not None:
            others = (one for one in charges if one.by_use and (one.circuit, one.group) == (self.circuit, self.group))
            clashes = (register_clash(self, other) for other in others if other is not self)
            yield next((Problem(self.name, cause, "time_of_day") for cause in clashes if cause), None)

    def register_phrases(self) -> Iterator[str]:
        """Yield for `description` the registers that it bills, where its name does not say."""
        if self.time_of_day and self.registers:
            yield f"or a basic meter's {spelt(self.registers, 'or')} register"


class Energy(GrossConsumption):
    kind = "energy"
    listed = 2
    shared_keys = (*WINDOW, *LOSSES, "circuit")

    def description(self) -> Iterator[str]:
        yield "kWh of controlled load" if self.circuit == "controlled" else "kWh"
        yield from self.register_phrases()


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
