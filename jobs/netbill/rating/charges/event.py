"""Export during critical peak events, in kWh or kVAh."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netbill.model.money import quantity
from netbill.model.periods import day_number
from netbill.rating.batch import Batch
from netbill.rating.charges.kind import SEASON, ChargeKind, Determinants
from netbill.rating.clock_periods import Periods
from netbill.rating.events import event_times
from netbill.rating.power import hypotenuse
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Note, working
from netbill.rating.workings.sources import place
from netbill.tariffs.model import Flow


@dataclass(frozen=True, kw_only=True)
class EventCharge(ChargeKind):
    kind = "event"
    listed = 9
    shared_keys = (*SEASON, "measure", "minutes", "event")
    required_keys = ("measure", "event")
    measures = ("kWh", "kVAh")
    channels = "B"
    needs_events = True

    flow: Flow = "export"

    def determinants(self, batch: Batch) -> Determinants:
        segment, day = batch.slots
        unit = "kVAh" if self.needs_reactive else "kWh"
        during = event_times(batch.context.standing, self.event or "", batch.context.month, batch.site[segment], day)
        if during is None:
            return Determinants(np.zeros_like(batch.energy), unit, np.zeros_like(batch.energy), applies=False)
        periods = batch.periods(self, during)
        called = batch.by_segment(periods.minutes_by_row) > 0
        export = billed = batch.channel("B", periods, called) * periods.counted
        if self.needs_reactive:  # only while exporting, and rounded in each interval to the meter's 0.0001
            billed = (hypotenuse(2 * export, 2 * batch.reactive(periods, called) * (export > 0)) + 1) // 2
        return Determinants(batch.by_segment(billed.sum(axis=1)), unit, batch.by_segment(export.sum(axis=1)), called)

    def description(self) -> Iterator[str]:
        yield f"{self.measure} exported in {self.event} events"

    def periods(self, billed: BilledLine) -> Periods:
        metered, day = billed.metered, billed.metered.month_days
        during = event_times(metered.standing, self.event or "", metered.month, np.zeros_like(day), day)
        return metered.periods(self, during) if during else super().periods(billed)

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        line = billed.line
        for one in billed.events(self.event or "", day_number(line["from"])):
            yield working(f"{one['event']} {one['start']:%Y-%m-%d %H:%M} to {one['end']:%Y-%m-%d %H:%M}: {place(one)}")
        apparent = f", or {quantity(line['quantity'])} kVAh with its reactive energy" if self.needs_reactive else ""
        yield working(f"{quantity(line['measured'])} kWh exported during events{apparent}")
