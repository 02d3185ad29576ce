"""Which month set a ratchet, when it drops out, and what takes its place."""

from collections.abc import Iterator

import numpy as np

from netbill.explain.charges import Case, demand_load, floor_notes, peak_notes
from netbill.explain.explanation import Load, Note
from netbill.explain.replay import Metered
from netbill.explain.sources import day_quality, day_sources, place
from netbill.model.arrays import pick
from netbill.model.periods import Month, day_number
from netbill.rating.charges.capacity import demand_in_month
from netbill.rating.charges.determinants import UNSET
from netbill.rating.clock_periods import Periods
from netbill.rating.events import latest_reset, look_back_times
from netbill.rating.power import NO_DEMAND
from netbill.rating.standing import ACTIVE
from netbill.render.html import quantity


class Ratchet:
    def __init__(self, case: Case) -> None:
        self._case, batch, billed = case, case.segment.batch, case.replay.month
        self._months = (billed - (case.charge.look_back - 1)).through(billed)
        resets = latest_reset(batch.context.standing, batch.site, batch.last)
        self._since = int(resets[case.segment.at])
        found = {
            month: demand_in_month(batch, case.charge, month, resets)[:2, case.segment.at] for month in self._months
        }
        self._demand = {month: int(demand) for month, (demand, _) in found.items() if demand != NO_DEMAND}
        self._from_history = {month for month, (_, peak_at) in found.items() if peak_at == UNSET}
        self._set_in = Month.parse(case.line["peak_month"]) if case.line["peak_month"] else None
        self.drops_out = self._set_in and self._set_in + case.charge.look_back

    def notes(self) -> Iterator[Note]:
        case, line = self._case, self._case.line
        yield from (Note("ratchet", text) for text in (*self._outlook(), *self._by_month(), *self._events()))
        if self._set_in and line["peak_at"]:
            metered = case.replay.connection_point(self._set_in)
            yield from peak_notes(metered, self._periods(metered), line["peak_at"])
            rows = metered.on(day_number(line["peak_at"].date())).rows(metered.letters(case.charge))
            yield from (*day_quality(rows), *day_sources(rows))
        elif self._set_in:
            row = next(row for row in case.replay.inputs.history.to_pylist() if row["month"] == str(self._set_in))
            yield Note("peak", f"{quantity(row['kva'])} {line['unit']} from demand history, which names no interval")
            yield Note("source", f"demand history of {self._set_in}: {place(row)}")
        yield from floor_notes(case, line["measured"])

    def _outlook(self) -> Iterator[str]:
        line, span = self._case.line, f"the {len(self._months)} months {self._months[0]} to {self._months[-1]}"
        if not (self._set_in and self.drops_out):
            yield f"no demand was recorded in {span}"
            return
        yield f"{quantity(line['measured'])} {line['unit']}, set in {self._set_in}, is the highest of {span}"
        yield f"it counts up to the bill for {self.drops_out - 1}, and drops out in {self.drops_out}"
        if later := [month for month in self._demand if month > self._set_in]:
            heir = max(later, key=self._demand.__getitem__)
            yield f"the highest since is {quantity(self._demand[heir])} {line['unit']}, in {heir}"

    def _by_month(self) -> Iterator[str]:
        figures = [
            f"{month} {quantity(demand)}{' (history)' * (month in self._from_history)}"
            for month, demand in self._demand.items()
        ]
        for start in range(0, len(figures), 5):
            yield ("" if start else "by month: ") + "; ".join(figures[start : start + 5])

    def _events(self) -> Iterator[str]:
        first, last = self._months[0].first, day_number(self._case.line["to"])
        for reset in self._case.replay.events("demand_reset", first, last)[-1:]:
            yield f"reset on {reset['start']:%Y-%m-%d}, so earlier days do not count: {place(reset)}"
        for event in self._case.replay.events("demand_exclusion", max(first, self._since), last):
            yield f"{event['start']:%Y-%m-%d %H:%M} to {event['end']:%Y-%m-%d %H:%M} is excluded: {place(event)}"

    def loads(self) -> Iterator[Load]:
        """The month that set it, or with no interval to mark, the billed one."""
        line = self._case.line
        month = self._set_in if self._set_in and line["peak_at"] else self._case.replay.month
        metered = self._case.replay.connection_point(month)
        yield demand_load(metered, self._periods(metered), line["peak_at"])

    def _periods(self, metered: Metered) -> Periods:
        charge, standing, day = self._case.charge, metered.standing, metered.month_days
        site = np.zeros_like(day)
        seen = (day >= self._since) & (day <= day_number(self._case.line["to"]))
        energised = pick(standing.status, standing.sites.at(site, day)) <= ACTIVE  # or with no row in the sites table
        times = look_back_times(standing, charge.window, metered.month, site, day)
        return metered.periods(charge, times, seen & energised)
