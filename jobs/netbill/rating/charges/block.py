"""One step of an inclining block tariff: a daily allowance times the segment's days, against its total."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from netbill.model.arrays import Ints
from netbill.model.money import QUANTITY_PLACES, mul_div, quantity, scaled
from netbill.model.text import count
from netbill.rating.batch import Batch
from netbill.rating.charges.energy import Consumption
from netbill.rating.charges.kind import LOSSES, Determinants, Key, range_text
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Note, working
from netbill.tariffs.coverage import Problem, ladder_problem
from netbill.tariffs.fields import RANGE, whole_number
from netbill.tariffs.model import Charge, Range


@dataclass(frozen=True)
class Block(Consumption):
    kind = "block"
    listed = 3
    shared_keys = LOSSES
    required_keys = ("block",)
    accounts_for_kwh = True
    needs_intervals = False

    block: Annotated[Range | None, Key(RANGE, "kWh a day")] = None
    daily_decimals: Annotated[
        int | None, Key(whole_number(0, 4), "Round the daily equivalent to this many decimals first")
    ] = None

    @property
    def rounds_consumption(self) -> bool:
        return self.daily_decimals is not None

    def _clash(self, other: Charge) -> str | None:
        differs = isinstance(other, Block) and other.daily_decimals != self.daily_decimals
        cause = f"{other.name} and {self.name} need the same daily_decimals" if differs else None
        return super()._clash(other) or cause

    def _sharing_problem(self, group: list[Charge]) -> Problem | None:
        return ladder_problem(((charge.block, charge.name) for charge in group if charge.block), "block")

    def determinants(self, batch: Batch) -> Determinants:
        lowest, highest = self.block or (0, None)
        energy, opens = batch.energy_in(self.window)
        inside = energy
        if self.daily_decimals is not None:
            inside = _daily_equivalent(energy, batch.days, self.daily_decimals) * batch.days
        if highest is not None:
            inside = np.minimum(inside, scaled(highest, QUANTITY_PLACES) * batch.days)
        if lowest:
            inside = np.maximum(inside - scaled(lowest, QUANTITY_PLACES) * batch.days, 0)
        return Determinants(inside, "kWh", energy, opens & ((inside > 0) | (not lowest)), consumption=inside)

    def description(self) -> Iterator[str]:
        yield f"{range_text(self.block)} kWh a day" if self.block else "kWh a day"
        if self.daily_decimals is not None:
            yield f"rounded to {self.daily_decimals} decimals a day"

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        days, energy = billed.line["days"], billed.line["measured"]
        yield from super().workings(billed)
        if self.daily_decimals is not None:
            daily = int(_daily_equivalent(energy, days, self.daily_decimals)[0])
            rounded = f"{quantity(daily)} kWh a day, to {count(self.daily_decimals, 'decimal')}"
            yield working(f"{quantity(energy)} / {days} = {rounded}; x {days} = {quantity(daily * days)} kWh")
        bounds = " and ".join(
            f"{side} {edge} x {days} = {quantity(scaled(edge, QUANTITY_PLACES) * days)} kWh"
            for side, edge in zip(("above", "up to"), self.block or (0, None), strict=True)
            if edge
        )
        yield working(f"the block is the part {bounds or 'from zero'}: {quantity(self.quantity(billed))} kWh")


def _daily_equivalent(energy: Ints, days: Ints, decimals: int) -> Ints:
    step: int = 10 ** (QUANTITY_PLACES - decimals)
    return mul_div(energy, over=days * step) * step
