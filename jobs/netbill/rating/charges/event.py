"""Import or export during the events that a network calls, in kWh or kVAh."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from operator import or_
from typing import Annotated

import numpy as np

from netbill.model.arrays import Ints
from netbill.model.money import QUANTITY_PLACES, quantity, scaled
from netbill.model.periods import MINUTES_IN_DAY, Month, day_number
from netbill.rating.batch import Batch
from netbill.rating.charges.kind import SEASON, ChargeKind, Determinants, Key, Threshold
from netbill.rating.clock_periods import Periods
from netbill.rating.events import event_times
from netbill.rating.power import hypotenuse
from netbill.rating.standing import Standing
from netbill.rating.times import Times
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Note, working
from netbill.rating.workings.sources import place
from netbill.tariffs.coverage import Problem
from netbill.tariffs.fields import FLAG
from netbill.tariffs.model import Charge, Flow


@dataclass(frozen=True, kw_only=True)
class EventCharge(ChargeKind):
    kind = "event"
    listed = 9
    shared_keys = (*SEASON, "measure", "minutes", "event", "flow")
    required_keys = ("measure", "event")
    measures = ("kWh", "kVAh")

    flow: Flow = "export"
    threshold: Threshold = Decimal(0)
    replaces_energy: Annotated[bool, Key(FLAG, "The kWh imported in its events leave the usual energy charges")] = False

    def problems(self, charges: Sequence[Charge]) -> Iterable[Problem | None]:
        cause = self._replacing_problem(charges) if self.replaces_energy else None
        yield Problem(self.name, cause, "replaces_energy") if cause else None
        if self.threshold and (self.replaces_energy or self.minutes > 30):  # an hour may run over midnight
            yield Problem(self.name, "`threshold` goes with neither `replaces_energy` nor 60 minutes", "threshold")
        yield from super().problems(charges)

    def _replacing_problem(self, charges: Sequence[Charge]) -> str | None:
        if self.flow != "import":
            return "`replaces_energy` needs `flow: import`"
        if not any(charge.accounts_for_kwh and charge.group == "energy" for charge in charges):
            return f"{self.name} has no energy or block charge to replace"
        for other in self._ahead(charges):
            apart = self.months is not None and other.months is not None and self.months.isdisjoint(other.months)
            if other.event == self.event and not (apart or other.unless):
                return f"{other.name} and {self.name} both replace the energy of {self.event} events"
        return None

    def determinants(self, batch: Batch) -> Determinants:
        segment, day = batch.slots
        unit = "kVAh" if self.needs_reactive else "kWh"
        site_days = (batch.context.standing, batch.context.month, batch.site[segment], day)
        during = self.times(*site_days)
        if during is None:
            return Determinants(np.zeros_like(batch.energy), unit, np.zeros_like(batch.energy), applies=False)
        called = batch.by_segment(during.minutes_in(MINUTES_IN_DAY)[:, 0]) > 0
        periods = batch.periods(self, self._left(during, batch.tariff.charges, *site_days))
        real = billed = batch.channel(self.channels, periods, called) * periods.counted
        if self.needs_reactive:  # only while energy flows, and rounded in each interval to the meter's 0.0001
            billed = (hypotenuse(2 * real, 2 * batch.reactive(periods, called) * (real > 0)) + 1) // 2
        kwh = batch.by_segment(real.sum(axis=1))
        charged = np.maximum(billed.sum(axis=1) - scaled(self.threshold, QUANTITY_PLACES), 0)
        return Determinants(batch.by_segment(charged), unit, kwh, called, kwh * self.replaces_energy)

    def times(self, standing: Standing, month: Month, site: Ints, day: Ints) -> Times | None:
        """Return its events on those of these site-days that have the charge, or None if the month has none."""
        in_season = self.months is None or month.month in self.months
        during = event_times(standing, self.event or "", month, site, day) if in_season else None
        if during and self.unless:
            return during.only(~standing.equals(self.unless, standing.sites.at(site, day)))
        return during

    def _ahead(self, charges: Sequence[Charge]) -> list["EventCharge"]:
        """Return the charges that take a kWh before it does: where events overlap, the first that is listed."""
        rivals = replacing(charges) if self.replaces_energy else [self]
        return rivals[: [one.name for one in rivals].index(self.name)]

    def _left(
        self, during: Times, charges: Sequence[Charge], standing: Standing, month: Month, site: Ints, day: Ints
    ) -> Times:
        taken = times_of_any(self._ahead(charges), standing, month, site, day)
        return during & ~taken if taken else during

    def description(self) -> Iterator[str]:
        yield f"{self.measure} {self.flow}ed in {self.event} events"
        if self.threshold:
            yield f"above {self.threshold} a day"
        if self.replaces_energy:
            yield "in place of the energy charges"

    def periods(self, billed: BilledLine) -> Periods:
        metered, day = billed.metered, billed.metered.month_days
        site_days = (metered.standing, metered.month, np.zeros_like(day), day)
        if not (during := self.times(*site_days)):
            return super().periods(billed)
        return metered.periods(self, self._left(during, billed.batch.tariff.charges, *site_days))

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        line = billed.line
        yield from event_notes([self], billed)
        if ahead := list(event_notes(self._ahead(billed.batch.tariff.charges), billed)):
            yield working("any time that is also in one of these is billed by that event's own charge:")
            yield from ahead
        reactive = " with its reactive energy" if self.needs_reactive else ""
        free = f" after the {self.threshold} that are free each day" if self.threshold else ""
        charged = f", or {quantity(line['quantity'])} {self.measure}{reactive}{free}" if reactive or free else ""
        yield working(f"{quantity(line['measured'])} kWh {self.flow}ed during events{charged}")


def replacing(charges: Sequence[Charge]) -> list[EventCharge]:
    """Return those of a tariff's charges whose events take kWh away from its energy charges, in order."""
    return [charge for charge in charges if isinstance(charge, EventCharge) and charge.replaces_energy]


def times_of_any(charges: list[EventCharge], standing: Standing, month: Month, site: Ints, day: Ints) -> Times | None:
    """Return when any of these charges has an event on these site-days, or None if the month has none."""
    found = [times for charge in charges if (times := charge.times(standing, month, site, day))]
    return reduce(or_, found) if found else None


def event_notes(charges: list[EventCharge], billed: BilledLine) -> Iterator[Note]:
    """Yield each event of these charges on a line's days, and where it was loaded from."""
    month = billed.metered.month.month
    for charge in charges:
        if (charge.months is None or month in charge.months) and billed.site.get(charge.unless or "") != "true":
            for one in billed.events(charge.event or "", day_number(billed.line["from"])):
                when = f"{one['start']:%Y-%m-%d %H:%M} to {one['end']:%Y-%m-%d %H:%M}"
                yield working(f"{one['event']} {when}: {place(one)}")
