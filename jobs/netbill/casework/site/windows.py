"""The times of a month that a site's tariffs price apart, on one of its channels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from netbill.billing.inputs import loaded_inputs
from netbill.casework.site.record import AssignedSpell, SiteRecord
from netbill.model.arrays import Bools
from netbill.model.periods import MINUTES_IN_DAY, Month, day_date
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.standing import CONTROLLED
from netbill.network.stores import book_of
from netbill.rating.charges.demand import own_window
from netbill.rating.charges.event import EventCharge
from netbill.rating.charges.kind import as_kind
from netbill.rating.events import event_times
from netbill.rating.standing import Standing
from netbill.specs.describe import rule_of
from netbill.storage.store import Snapshot
from netbill.tariffs.model import DEMAND_KINDS, Book, Charge, Tariff
from netbill.tariffs.windows import FINEST


@dataclass(frozen=True)
class ChargedTimes:
    """When one charge of one tariff counts."""

    tariff: str
    label: str
    rule: str
    demand: bool  # it goes by a peak, and not by energy
    rate: int | None  # 1e-8 dollars; none if it has no price
    clock: str | None
    cells: Bools  # days x the finest intervals, in market time
    rest: bool = False  # it takes whatever energy the tariff's other windows leave


def metered_spells(snapshot: Snapshot, spells: Sequence[AssignedSpell]) -> list[AssignedSpell]:
    """Return the spells that need meter data: all but those on a tariff whose charges are all fixed."""
    tariffs = book_of(snapshot).tariffs
    return [
        spell
        for spell in spells
        if spell.tariff not in tariffs or any(charge.needs_data for charge in tariffs[spell.tariff].charges)
    ]


def spells_on(site: SiteRecord, suffix: str) -> list[AssignedSpell]:
    """Return the assignments that can bill a channel: its own, and that of the same meter's consumption."""
    return [spell for spell in site.tariffs if spell.suffix in (suffix, f"E{suffix[1]}")]


def measures(charge: Charge, suffix: str) -> bool:
    """Return whether a charge goes by this kind of channel."""
    return charge.needs_data and (charge.needs_reactive if suffix[0] in "QK" else suffix[0] in as_kind(charge).channels)


def charged_times(snapshot: Snapshot, site: SiteRecord, suffix: str, month: Month) -> list[ChargedTimes]:
    """Return the windows of each day's tariff, the dearest energy first and demand last. All-day charges have none."""
    found: dict[tuple[str, str, str], ChargedTimes] = {}
    timed = list(_timed_charges(book_of(snapshot), site, suffix, month))
    events = _event_cells(snapshot, site.nmi, month, {charge.event for _, _, charge in timed if charge.event})
    for day, code, charge in timed:
        row = day - month.first
        cells = charge.window.mask(month.first, month.days, FINEST)[row]
        if charge.event:  # a demand goes by the days that its events name
            cells = (
                events[charge.event][row]
                if isinstance(charge, EventCharge)
                else cells & events[charge.event][row].any()
            )
        if (key := (code, charge.label, rule_of(charge))) not in found:
            price, blank = charge.price_on(day), np.zeros((month.days, len(cells)), dtype=np.bool_)
            found[key] = ChargedTimes(
                *key, charge.kind in DEMAND_KINDS, price.rate if price else None, charge.window.clock, blank
            )
        found[key].cells[row] |= cells
    used = [times for times in found.values() if times.cells.any()]
    marked = [replace(times, rest=_is_rest(times, used)) for times in used]
    return sorted(marked, key=lambda times: (times.demand, times.rest, -(times.rate or 0)))


def _timed_charges(book: Book, site: SiteRecord, suffix: str, month: Month) -> Iterator[tuple[int, str, Charge]]:
    """Yield each day with the code and each charge that has a window or events then, in the site's own hours."""
    spells = spells_on(site, suffix)
    for day in range(month.first, month.last + 1):
        on = day_date(day)
        values = next((payer.values for payer in site.payers if payer.overlaps(on, on)), {})
        for spell in (spell for spell in spells if spell.overlaps(on, on)):
            tariff = book.site_tariffs.get((spell.tariff, site.nmi)) or book.tariffs.get(spell.tariff)
            for charge in _charges(tariff and tariff.on(day), spell):
                if not measures(charge, suffix) or not _applies(charge, values, month):
                    continue
                window = own_window(charge, values.get(charge.site_window, "")) if charge.site_window else charge.window
                if window and (charge.event or not window.is_anytime):
                    yield day, spell.tariff, replace(charge, window=window)


def _charges(version: Tariff | None, spell: AssignedSpell) -> list[Charge]:
    if version is None:
        return []
    controlled = spell.time_of_day == CONTROLLED and version.prices_controlled_load
    return [charge for charge in version.charges if (charge.circuit == "controlled") == controlled]


def _applies(charge: Charge, values: dict[str, str], month: Month) -> bool:
    in_season = charge.months is None or month.month in charge.months
    if charge.site_months:
        in_season &= str(month.month) in values.get(charge.site_months, "").split()
    return in_season and not charge.waits_for and values.get(charge.unless or "", "").lower() != "true"


def _event_cells(snapshot: Snapshot, nmi: str, month: Month, names: set[str]) -> dict[str, Bools]:
    if not names:
        return {}
    standing = Standing(loaded_inputs(snapshot, Scope.of_nmis([nmi]), book_of(snapshot)), INTERVAL_DAYS.empty())
    day = np.arange(month.first, month.last + 1)
    never = np.zeros((month.days, MINUTES_IN_DAY // FINEST), dtype=np.bool_)
    called = {name: event_times(standing, name, month, np.zeros_like(day), day) for name in names}
    return {name: times.at(FINEST) if times else never for name, times in called.items()}


def _is_rest(times: ChargedTimes, every: Sequence[ChargedTimes]) -> bool:
    """Return whether it is the longest of energy windows that between them fill its tariff's days."""
    energy = [one for one in every if one.tariff == times.tariff and not one.demand]
    if len(energy) < 2 or times is not max(energy, key=lambda one: int(one.cells.sum())):
        return False
    return bool(np.any([one.cells for one in energy], axis=0)[times.cells.any(axis=1)].all())
