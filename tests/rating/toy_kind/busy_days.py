"""A made-up kind of charge, and all that it takes to add one: the kWh of the days that used more than a limit."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from netbill.model.money import QUANTITY_PLACES, quantity, scaled
from netbill.quality.calculator import quantities
from netbill.quality.calculator.clocks import longest_intervals, window_cells
from netbill.quality.calculator.periods import during, metered
from netbill.quality.calculator.segments import Segment
from netbill.quality.calculator.terms import ChargeTerms
from netbill.rating.batch import Batch
from netbill.rating.charges.kind import WINDOW, ChargeKind, Determinants, Key
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Note, working
from netbill.tariffs.fields import AMOUNT


@dataclass(frozen=True)
class BusyDays(ChargeKind):
    kind = "busy_days"
    shared_keys = WINDOW
    required_keys = ("daily_limit",)

    daily_limit: Annotated[Decimal, Key(AMOUNT, "The kWh above which a day is busy")] = Decimal(0)

    def determinants(self, batch: Batch) -> Determinants:
        periods = batch.periods(self)
        daily = (batch.channel("E", periods) * periods.counted).sum(axis=1)
        busy = daily > scaled(self.daily_limit, QUANTITY_PLACES)
        return Determinants(batch.by_segment(daily * busy), "kWh", batch.by_segment(daily))

    def description(self) -> Iterator[str]:
        yield "kWh of busy days"
        yield f"over {self.daily_limit} kWh a day"

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        yield working(f"{quantity(billed.line['quantity'])} of {quantity(billed.line['measured'])} kWh on busy days")


def recalculated(segment: Segment, terms: ChargeTerms) -> quantities.Used:
    """The gate's own calculation, which for a real kind goes in `quality/calculator/quantities.py`."""
    counts = during(segment, window_cells(terms.charge.window, segment.bill.month))
    daily = (metered([segment], "E", longest_intervals(counts)) * counts).sum(axis=1).tolist()
    limit = terms.charge.stated["daily_limit"] * quantities.ONE
    return quantities.Used(sum(kwh for kwh in daily if kwh > limit), "kWh", sum(daily))


quantities.KINDS[BusyDays.kind] = recalculated
