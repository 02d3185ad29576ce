"""One step of a block tariff: the part of a segment's consumption between two limits, each shared out by days."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from math import lcm
from typing import Annotated

import numpy as np

from netbill.model.arrays import Ints
from netbill.model.money import QUANTITY, QUANTITY_PLACES, mul_div, quantity, scaled
from netbill.model.periods import Month
from netbill.model.text import count
from netbill.rating.batch import Batch
from netbill.rating.charges.energy import GrossConsumption
from netbill.rating.charges.kind import LOSSES, WINDOW, Determinants, Key, range_text
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Note, working
from netbill.tariffs.coverage import Problem, ladder_problem
from netbill.tariffs.fields import AMOUNT, RANGE, one_of, whole_number
from netbill.tariffs.model import Charge, Range

_LENGTHS = {"month": (28, 31), "quarter": (89, 92), "year": (360, 366)}  # what `period_days` may be
_MONTH = lcm(28, 29, 30, 31)  # parts, so that a day is a whole number of them in any month


@dataclass(frozen=True)
class Block(GrossConsumption):
    kind = "block"
    listed = 3
    shared_keys = (*WINDOW, *LOSSES)
    required_keys = ("block",)

    block: Annotated[Range | None, Key(RANGE, "kWh a day, or in the period that `per` names")] = None
    per: Annotated[str, Key(one_of("day", *_LENGTHS), "The period of a block's limits. Default: day")] = "day"
    period_days: Annotated[
        Decimal | None,
        Key(AMOUNT, "The days in that period. Default: the calendar month's, or the price year's or a quarter of them"),
    ] = None
    daily_decimals: Annotated[
        int | None, Key(whole_number(0, 4), "Round the daily equivalent to this many decimals first")
    ] = None

    @property
    def rounds_consumption(self) -> bool:
        return self.daily_decimals is not None

    def _own_problem(self, group: list[Charge]) -> Problem | None:
        if self.period_days is not None:
            if self.per == "day":
                return Problem(self.name, "`period_days` needs `per` to be month, quarter or year", "period_days")
            least, most = _LENGTHS[self.per]
            if not least <= self.period_days <= most:
                return Problem(self.name, f"a {self.per} has from {least} to {most} days", "period_days")
        ladder = [one for one in group if one.block and (one.window, one.months) == (self.window, self.months)]
        for key in ("per", "period_days", "daily_decimals"):
            if getattr(self, key) != getattr(ladder[0], key):
                return Problem(self.name, f"{self.name} and {ladder[0].name} need the same {key}")
        steps = ((charge.block, charge.name) for charge in ladder if charge.block)
        return ladder_problem(steps, "block") if self is ladder[0] else None

    def determinants(self, batch: Batch) -> Determinants:
        lowest, highest = self.block or (Decimal(0), None)
        energy, opens = self.used(batch)
        inside = energy
        if self.daily_decimals is not None:
            inside = _daily_equivalent(energy, batch.days, self.daily_decimals) * batch.days
        if highest is not None:
            inside = np.minimum(inside, self._limit(highest, batch))
        if lowest:
            inside = np.maximum(inside - self._limit(lowest, batch), 0)
        applies = opens & ((inside > 0) | (not lowest))
        return Determinants(inside, "kWh", energy, applies, consumption=inside, quality=self.quality(batch))

    def _limit(self, kwh: Decimal, batch: Batch) -> Ints:
        """Return each segment's share of a limit."""
        whole = scaled(kwh, QUANTITY_PLACES)
        if self.per == "day":
            return whole * batch.days
        if days := self._period_days(batch):
            return mul_div(whole, batch.days, QUANTITY, over=scaled(days, QUANTITY_PLACES))
        return mul_div(whole, _in_months(batch.last + 1) - _in_months(batch.first), over=_MONTH)

    def _period_days(self, batch: Batch) -> Decimal | None:
        """Return the days in a month, quarter or year, or None where each calendar month has its own."""
        if self.period_days or self.per == "month":
            return self.period_days
        return Decimal(batch.year_days) / (4 if self.per == "quarter" else 1)

    def description(self) -> Iterator[str]:
        period = f"kWh a {self.per}" + (f" of {self.period_days} days" if self.period_days else "")
        yield f"{range_text(self.block)} {period}" if self.block else period
        if self.daily_decimals is not None:
            yield f"rounded to {self.daily_decimals} decimals a day"
        yield from self.register_phrases()

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        days, energy = billed.line["days"], billed.line["measured"]
        yield from super().workings(billed)
        if self.daily_decimals is not None:
            daily = int(_daily_equivalent(energy, days, self.daily_decimals)[0])
            rounded = f"{quantity(daily)} kWh a day, to {count(self.daily_decimals, 'decimal')}"
            yield working(f"{quantity(energy)} / {days} = {rounded}; x {days} = {quantity(daily * days)} kWh")
        bounds = " and ".join(
            f"{side} {edge} x {self._share_text(billed)} = {quantity(self._limit(edge, billed.batch)[billed.at])} kWh"
            for side, edge in zip(("above", "up to"), self.block or (Decimal(0), None), strict=True)
            if edge
        )
        yield working(f"the block is the part {bounds or 'from zero'}: {quantity(self.quantity(billed))} kWh")

    def _share_text(self, billed: BilledLine) -> str:
        first, last = int(billed.batch.first[billed.at]), int(billed.batch.last[billed.at])
        if self.per == "day":
            return str(last - first + 1)
        if days := self._period_days(billed.batch):
            return f"{last - first + 1}/{days} days"
        months = Month.of(first).through(Month.of(last))
        shares = " + ".join(f"{min(last, one.last) - max(first, one.first) + 1}/{one.days}" for one in months)
        return f"({shares}) days" if len(months) > 1 else f"{shares} days"


def _in_months(day: Ints) -> Ints:
    """Return when each day starts, in parts of a month since 1970."""
    month = day.astype("datetime64[D]").astype("datetime64[M]")
    first, following = ((month + n).astype("datetime64[D]").astype(np.int64) for n in (0, 1))
    parts: Ints = month.astype(np.int64) * _MONTH + (day - first) * (_MONTH // (following - first))
    return parts


def _daily_equivalent(energy: Ints, days: Ints, decimals: int) -> Ints:
    step: int = 10 ** (QUANTITY_PLACES - decimals)
    return mul_div(energy, over=days * step) * step
