"""A made-up kind of charge, and all that it takes to add one: the kWh of the days that used more than a limit."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from netbill.model.money import QUANTITY_PLACES, quantity, scaled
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
