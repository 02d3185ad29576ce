"""Demand history: what the sites' interval data would show, had the earlier months been generated."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools
from netbill.model.periods import Month
from netbill.rating.charges.capacity import Capacity
from netbill.synthetic.climate import climate_of
from netbill.synthetic.events import event_days
from netbill.synthetic.intervals import daily_demand
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import Floats, Sites
from netbill.synthetic.rows import as_text, joined, lines
from netbill.tariffs.model import Charge

HISTORY_MONTHS = 12  # or more, where a charge looks further back


class _Demand(NamedTuple):
    """A figure for each site."""

    figure: Floats
    kw: Floats  # of the period that set it, for a charge that takes the kVA at the highest kW


def demand_history_csv(plan: Plan, blocks: Iterable[Sites], before: Month) -> Iterator[bytes]:
    """Yield a row for each site, look-back and month. It names the charge unless a plain kVA says enough."""
    look_backs = [_look_backs(charges) for charges in plan.charges]
    plain = all(len(own) == 1 and one.is_maximum and one.measure == "kVA" for own in look_backs for one in own)
    yield b"nmi,month,kva\r\n" if plain else b"nmi,month,kva,kw,charge\r\n"
    for block in blocks:
        for group, charges in enumerate(look_backs):
            sites = block.where(block.group == group)
            for charge in charges if len(sites.nmi) else ():
                for months in _spans(plan, charge, before):
                    found = _demand(plan, sites, charge, months)
                    kva = _three_places(found.figure) if charge.measure == "kVA" else ""
                    kw = _three_places(found.kw) if charge.measure == "kW" or charge.peak_by else ""
                    yield lines(sites.nmi, str(months[-1]), kva, *(() if plain else (kw, charge.name)))


def _look_backs(charges: Sequence[Charge]) -> list[Capacity]:
    """Return the charges that look back, each name once, as it first is."""
    named = {one.name: one for one in reversed(charges) if isinstance(one, Capacity) and one.looks_back}
    return [named[name] for name in sorted(named)]


def _spans(plan: Plan, charge: Capacity, before: Month) -> list[tuple[Month, ...]]:
    """Return the runs of months that each need one figure, because a day that counts is before the meter data."""
    if charge.by_month:
        earliest = min(before - HISTORY_MONTHS, charge.months_measured(before)[0])
        spans: list[tuple[Month, ...]] = [(month,) for month in earliest.through(before - 1)]
    else:
        spans = sorted({tuple(charge.months_measured(month)) for month in before.through(max(before, plan.era.last))})
    return [span for span in spans if any(_counted(plan, charge, month).any() for month in span if month < before)]


def _counted(plan: Plan, charge: Capacity, month: Month) -> Bools:
    """Return days x periods: true where the charge measures."""
    window = charge.window.mask(month.first, month.days, charge.minutes)
    if charge.event:
        return window & np.isin(np.arange(month.first, month.last + 1), event_days(plan))[:, None]
    return window


def _demand(plan: Plan, sites: Sites, charge: Capacity, months: Sequence[Month]) -> _Demand:
    """Return the mean of each site's highest days in those months, of as many as the charge takes."""
    days = []
    for month in months:
        counted = _counted(plan, charge, month)
        how = (charge.measure == "kVA", charge.summary == "mean", bool(charge.peak_by))
        days.append(daily_demand(sites, climate_of(plan, month), counted, *how)[:, :, counted.any(axis=1)])
    figure, rank = np.concatenate(days, axis=2)
    highest = np.argsort(-rank, axis=1, kind="stable")[:, : charge.top]
    return _Demand(*(np.take_along_axis(one, highest, axis=1).mean(axis=1) for one in (figure, rank)))


def _three_places(figures: Floats) -> Array:
    thousandths = np.rint(1000 * figures).astype(np.int64)
    return joined(".", thousandths // 1000, pc.ascii_lpad(as_text(thousandths % 1000), 3, "0"))
