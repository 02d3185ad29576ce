"""How much of each kind of charge a segment used."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

from reference.clocks import dates, in_window
from reference.site import Site, starts

ZERO = Decimal(0)


def rounded(value, places):
    return Decimal(value).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


@dataclass
class Segment:
    book: Any
    site: Site
    tariff: Any
    retailer: str
    values: dict[str, str]
    days: list[date]
    month: list[date]
    read_kwh: Decimal | None = None

    def suffixes(self, day):
        return [suffix for suffix, code in self.site.tariffs_on(day).items() if code == self.tariff.code]

    def flag(self, name):
        return self.values.get(name) == "true"


class Used(NamedTuple):
    quantity: Decimal
    unit: str
    peak_at: datetime | None = None


class Power(NamedTuple):
    start: datetime
    demand: Decimal
    kvar: Decimal


def kwh(segment, letter="E", window=None):
    if segment.read_kwh is not None:
        return segment.read_kwh
    total = ZERO
    for day in segment.days:
        for suffix in segment.suffixes(day):
            values = segment.site.intervals.get(letter + suffix[1], {}).get(day, [])
            for start, value in zip(starts(day, len(values)), values, strict=True):
                if window is None or in_window(window, start):
                    total += value
    return total


def reactive(segment, suffixes, day, minutes):
    lagging, leading = (segment.site.added_up(letter, suffixes, day, minutes) for letter in "QK")
    rule = {"Q": lambda q, k: q, "Q-K": lambda q, k: abs(q - k), "greater": max}[segment.book.rules.reactive]
    return [rule(q, k) for q, k in zip(lagging, leading, strict=True)]


def powers(segment, charge, day, suffixes, measure):
    """Each period of the day that is in the charge's window."""
    minutes, hours = charge.minutes, segment.values.get(charge.site_window)
    used, exported = (segment.site.added_up(letter, suffixes, day, minutes) for letter in "EB")
    rows = zip(starts(day, len(used)), used, reactive(segment, suffixes, day, minutes), exported, strict=True)
    for start, energy, kvarh, export in rows:
        if suffixes and in_window(charge.window, start, hours):
            kw = energy * 60 / minutes
            kvar = ZERO if export and segment.flag(charge.generator_flag) else kvarh * 60 / minutes
            yield Power(start, kw if measure == "kW" else rounded((kw * kw + kvar * kvar).sqrt(), 3), kvar)


def highest(candidates):
    """The earliest of equal maxima."""
    best = max(candidates, key=lambda power: rounded(power.demand, 3), default=Power(None, ZERO, ZERO))
    return best._replace(demand=rounded(best.demand, 3))


def daily_powers(segment, charge, measure):
    days = segment.days
    if segment.book.rules.segment_demand == "month":
        days = [day for day in segment.month if is_charged(segment.book, segment.site, day)]
    return [list(powers(segment, charge, day, segment.suffixes(day), measure)) for day in days]


def is_charged(book, site, day):
    row = site.standing_on(day)
    return row is not None and (row.status == "A" or (row.status == "D" and book.rules.charge_de_energised))


def fixed(segment, charge, price):
    if charge.band:
        lowest, above = charge.band
        yearly = kwh(segment) * price.year_days / len(segment.days)
        if yearly < lowest or (above is not None and yearly >= above):
            return None
    if charge.count:
        count = Decimal(segment.values.get(charge.count, charge.default_count))
        if count != 1 or charge.default_count is None:
            return Used(count, "each")
    return Used(Decimal(1), "day" if price.per == "day" else "each")


def energy(segment, charge, price):
    return Used(kwh(segment, "E", charge.window), "kWh")


def net_energy(segment, charge, price):
    return Used(kwh(segment, "E", charge.window) - kwh(segment, "B", charge.window), "kWh")


def block(segment, charge, price):
    total, days = kwh(segment), len(segment.days)
    if charge.daily_decimals is not None:
        total = rounded(total / days, charge.daily_decimals) * days
    lower, upper = charge.block
    if upper is not None:
        total = min(total, upper * days)
    return Used(max(total - lower * days, ZERO), "kWh")


def measured_demand(segment, charge):
    days = daily_powers(segment, charge, charge.measure)
    if not charge.top_days:
        return highest(power for day in days for power in day)
    top = sorted((sum(power.demand for power in day) / len(day) for day in days if day), reverse=True)[
        : charge.top_days
    ]
    # Dividing twice can leave an exact half a last digit short, so that noise goes first.
    return Power(None, rounded(rounded(sum(top) / len(top), 15), 3) if top else ZERO, ZERO)


def demand(segment, charge, price):
    if charge.site_months and str(segment.days[0].month) not in segment.values[charge.site_months].split():
        return None
    peak = measured_demand(segment, charge)
    quantity = peak.demand - charge.threshold
    if charge.less:
        other = next(one for one in segment.tariff.charges if one.name == charge.less)
        quantity -= measured_demand(segment, other).demand
    floors = [ZERO, charge.floor]
    if charge.floor_value and not segment.flag(charge.floor_unless):
        floors.append(Decimal(segment.values[charge.floor_value]))
    return Used(max(quantity, *floors), charge.measure, peak.start)


def capacity(segment, charge, price):
    site, last = segment.site, segment.days[-1]
    first = last.replace(day=1)
    for _ in range(charge.look_back - 1):
        first = (first - timedelta(1)).replace(day=1)
    resets = [one.start.date() for one in site.events if one.event == "demand_reset" and one.start.date() <= last]
    since, candidates = max([first, *resets]), []
    for day in dates(since, last):
        tariffs = site.tariffs_on(day)
        suffixes = [suffix for suffix, code in tariffs.items() if not segment.book.tariffs[code].secondary]
        if (day.day == 1 or day == since) and f"{day:%Y-%m}" in site.history and not has_whole_month(site, day):
            candidates.append(Power(None, site.history[f"{day:%Y-%m}"], ZERO))
        if (row := site.standing_on(day)) and row.status == "A":
            metered = [suffix for suffix in suffixes if day in site.intervals.get(suffix, ())]
            for power in powers(replace(segment, values=row.values), charge, day, metered, charge.measure):
                if not site.during("demand_exclusion", power.start):
                    candidates.append(power)
    peak = highest(candidates)
    return Used(max(peak.demand, charge.floor), charge.measure, peak.start)


def has_whole_month(site, first):
    """Whether the site is active, and has data, from this day to the end of its month."""
    month = [day for day in dates(first, first + timedelta(30)) if day.month == first.month]
    active = [day for day in month if (row := site.standing_on(day)) and row.status == "A"]
    return active and all(day in site.intervals.get(suffix, ()) for day in active for suffix in site.tariffs_on(day))


def excess_kvar(segment, charge, price):
    peak = highest(power for day in daily_powers(segment, charge, "kVA") for power in day)
    authorised, factor = (Decimal(segment.values[n]) for n in (charge.authorised_value, charge.power_factor_value))
    permissible = (authorised**2 - (authorised * factor) ** 2).sqrt()
    return Used(max(rounded(peak.kvar, 0) - rounded(permissible, 0), ZERO), "kVAr", peak.start)


def export(segment, charge, price):
    total = ZERO
    for day in segment.days:
        exported = segment.site.added_up("B", segment.suffixes(day), day, charge.minutes)
        for start, value in zip(starts(day, len(exported)), exported, strict=True):
            if in_window(charge.window, start):
                total += max(value - charge.threshold, ZERO)
    return Used(total, "kWh")


def event(segment, charge, price):
    total = ZERO
    for day in segment.days:
        exported = segment.site.added_up("B", segment.suffixes(day), day, charge.minutes)
        kvarhs = reactive(segment, segment.suffixes(day), day, charge.minutes)
        for start, value, kvarh in zip(starts(day, len(exported)), exported, kvarhs, strict=True):
            if value and segment.site.during(charge.event, start):
                total += value if charge.measure == "kWh" else rounded((value * value + kvarh * kvarh).sqrt(), 4)
    return Used(total, charge.measure)


KINDS = {f.__name__: f for f in (fixed, energy, net_energy, block, demand, capacity, excess_kvar, export, event)}
