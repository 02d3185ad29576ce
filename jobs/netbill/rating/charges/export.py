"""Export in a window, above what is free in each interval or on each day."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

import numpy as np

from netbill.model.arrays import Ints, max_by
from netbill.model.money import QUANTITY_PLACES, quantity, scaled
from netbill.model.periods import day_date
from netbill.model.text import count
from netbill.rating.batch import Batch
from netbill.rating.charges.kind import WINDOW, ChargeKind, Determinants, Key, Threshold
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Note, working
from netbill.tariffs.coverage import Problem
from netbill.tariffs.fields import AMOUNT, one_of
from netbill.tariffs.model import Charge, Flow

_CARRY = Key(
    one_of("pool", "forward"),
    "Whether unused allowance is pooled over the days billed, or only carries forward. Default: pool",
    needs="allowance",
)


@dataclass(frozen=True, kw_only=True)
class ExportCharge(ChargeKind):
    kind = "export"
    listed = 7
    shared_keys = (*WINDOW, "minutes")
    needs_intervals = False

    flow: Flow = "export"
    threshold: Threshold = Decimal(0)
    allowance: Annotated[Decimal, Key(AMOUNT, "The basic export level: free kWh a day")] = Decimal(0)
    carry: Annotated[str, _CARRY] = "pool"

    def problems(self, charges: Sequence[Charge]) -> Iterable[Problem | None]:
        if self.allowance and (clash := next((key for key in ("threshold", "minutes") if key in self.stated), None)):
            yield Problem(self.name, f"`allowance` is for a day, and `{clash}` for an interval; give one", clash)
        yield from super().problems(charges)

    def determinants(self, batch: Batch) -> Determinants:
        exporting = batch.exporting
        if self.threshold or not self.window.is_anytime:
            batch.hold_reads(exporting)
        periods = batch.periods(self, reads_too=True)
        export = batch.channel("B", periods, exporting) * periods.counted
        daily = export.sum(axis=1)
        measured = batch.by_segment(daily) + batch.read_export
        if self.threshold:
            charged = batch.by_segment(np.maximum(export - scaled(self.threshold, QUANTITY_PLACES), 0).sum(axis=1))
        else:
            charged = np.maximum(measured - self._free * batch.days, 0)
        if self.carry == "forward":  # a read has no days to tell apart, so it stays pooled
            charged = np.maximum(charged, max_by(periods.owner, self._excess_so_far(daily, periods.owner), batch.count))
        return Determinants(charged, "kWh", measured, exporting)

    @property
    def _free(self) -> int:
        return scaled(self.allowance, QUANTITY_PLACES)

    def _excess_so_far(self, daily: Ints, segment: Ints) -> Ints:
        """Return a segment's export less its allowance up to each day. Carrying forward charges the highest."""
        running = np.append(0, np.cumsum(daily - self._free))
        excess: Ints = running[1:] - running[np.searchsorted(segment, segment)]
        return excess

    def description(self) -> Iterator[str]:
        yield f"kWh exported in each {self.minutes} minutes" if self.threshold else "kWh exported"
        if self.threshold:
            yield f"above {self.threshold}"
        if self.allowance:
            yield f"above {self.allowance} kWh a day"
            yield "unused allowance carrying forward" if self.carry == "forward" else "pooled over the days billed"

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        measured, charged = (quantity(billed.line[name]) for name in ("measured", "quantity"))
        yield working(f"{measured} kWh exported{'' if self.window.is_anytime else ' in the window'}")
        if self.threshold:
            above = count(int((self._export(billed) > scaled(self.threshold, QUANTITY_PLACES)).sum()), "period")
            free = f"the first {self.threshold} kWh of each {self.minutes} minutes is free"
            yield working(f"{free}; {above} went above it, by {charged} kWh in all")
        if self.allowance:
            days = billed.line["days"]
            free = f"{self.allowance} kWh x {count(days, 'day')} = {quantity(self._free * days)} kWh"
            if self.carry == "forward" and not billed.batch.by_read[billed.at]:
                yield working(f"{free} of allowance, which only carries forward")
                yield self._carried(billed)
            else:
                yield working(f"{free} is free, which leaves {charged} kWh")

    def _carried(self, billed: BilledLine) -> Note:
        first = int(billed.batch.first[billed.at])
        daily = self._export(billed).sum(axis=1)[first - billed.metered.month.first :][: billed.line["days"]]
        excess = self._excess_so_far(daily, np.zeros_like(daily))
        if excess.max() <= 0:
            return working("export never ran ahead of the allowance so far, which leaves 0 kWh")
        days = int(excess.argmax()) + 1
        exported, free = quantity(int(daily[:days].sum())), quantity(self._free * days)
        ahead = f"{exported} kWh - {free} kWh for {count(days, 'day')} = {quantity(int(excess.max()))} kWh"
        return working(f"export was furthest ahead of the allowance on {day_date(first + days - 1)}: {ahead}")

    def _export(self, billed: BilledLine) -> Ints:
        periods = self.periods(billed)
        export: Ints = billed.metered.energy("B", periods) * periods.counted
        return export
