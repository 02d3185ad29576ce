"""Export in a window, above a free allowance in each interval."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from netbill.model.money import QUANTITY_PLACES, quantity, scaled
from netbill.model.text import count
from netbill.rating.batch import Batch
from netbill.rating.charges.kind import WINDOW, ChargeKind, Determinants, Threshold
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Note, working


@dataclass(frozen=True)
class ExportCharge(ChargeKind):
    kind = "export"
    listed = 7
    shared_keys = (*WINDOW, "minutes")
    channels = "B"

    threshold: Threshold = Decimal(0)

    def determinants(self, batch: Batch) -> Determinants:
        periods = batch.periods(self)
        export = batch.channel("B", periods) * periods.counted
        above = np.maximum(export - scaled(self.threshold, QUANTITY_PLACES), 0)
        return Determinants(batch.by_segment(above.sum(axis=1)), "kWh", batch.by_segment(export.sum(axis=1)))

    def description(self) -> Iterator[str]:
        yield f"kWh exported in each {self.minutes} minutes"
        if self.threshold:
            yield f"above {self.threshold}"

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        yield working(f"{quantity(billed.line['measured'])} kWh exported in the window")
        if self.threshold:
            periods = self.periods(billed)
            export = billed.metered.energy("B", periods) * periods.counted
            above = count(int((export > scaled(self.threshold, QUANTITY_PLACES)).sum()), "period")
            free = f"the first {self.threshold} kWh of each {self.minutes} minutes is free"
            yield working(f"{free}; {above} went above it, by {quantity(billed.line['quantity'])} kWh in all")
