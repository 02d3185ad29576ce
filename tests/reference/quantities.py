"""How much of each kind of charge a segment used."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby
from typing import Any, NamedTuple

from reference.clocks import dates, has_season, in_window, period_start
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
    minutes: int = 0  # that count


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


def periods(segment, charge, suffixes, counts):
    """By the start of each period: the total of each kind of channel, and the minutes that count.

    `suffixes` gives the consumption channels of each day, and `counts` says whether a time counts.
    """
    found = defaultdict(Counter)
    for day, its_suffixes in suffixes.items():
        channels = [
            (letter, segment.site.intervals.get(letter + suffix[1], {}).get(day, []))
            for suffix in its_suffixes
            for letter in "EQKB"
        ]
        runs_on = day.day > 1 and suffixes.get(day - timedelta(1))
        earliest = datetime.min if runs_on else datetime.combine(day, time())
        finest = max((len(values) for _, values in channels), default=0)
        for number, start in enumerate(starts(day, finest)):
            if counts(start):
                totals = found[max(period_start(charge.window.clock, charge.minutes, start), earliest)]
                totals["minutes"] += 1440 // finest
                for letter, values in channels:
                    if values and number * len(values) % finest == 0:
                        totals[letter] += values[number * len(values) // finest]
    return found


def reactive(segment, totals):
    lagging, leading = Decimal(totals["Q"]), Decimal(totals["K"])
    return {"Q": lagging, "Q-K": abs(lagging - leading), "greater": max(lagging, leading)}[segment.book.rules.reactive]


def powers(segment, charge, suffixes, measure, counts):
    for start, totals in periods(segment, charge, suffixes, counts).items():
        generates = segment.site.standing_on(start.date()).values.get(charge.generator_flag) == "true"
        if charge.kind != "capacity":
            generates = segment.flag(charge.generator_flag)
        kw = Decimal(totals["E"]) * 60 / charge.minutes
        kvar = ZERO if totals["B"] and generates else reactive(segment, totals) * 60 / charge.minutes
        demand = kw if measure == "kW" else rounded((kw * kw + kvar * kvar).sqrt(), 3)
        yield Power(start, demand, kvar, totals["minutes"])


def highest(candidates):
    """The earliest of equal maxima."""
    best = max(candidates, key=lambda power: rounded(power.demand, 3), default=Power(None, ZERO, ZERO))
    return best._replace(demand=rounded(best.demand, 3))


def window_powers(segment, charge, measure):
    days, hours = segment.days, segment.values.get(charge.site_window)
    if segment.book.rules.segment_demand == "month":
        days = [day for day in segment.month if is_charged(segment.book, segment.site, day)]
    suffixes = {day: segment.suffixes(day) for day in days}
    return powers(segment, charge, suffixes, measure, lambda start: in_window(charge.window, start, hours))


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
    found = window_powers(segment, charge, charge.measure)
    if not charge.top_days:
        return highest(found)
    days = [list(day) for _, day in groupby(found, lambda power: power.start.date())]
    means = (sum(one.demand for one in day) * charge.minutes / sum(one.minutes for one in day) for day in days)
    top = sorted(means, reverse=True)[: charge.top_days]
    # Dividing twice can leave an exact half a last digit short, so that noise goes first.
    return Power(None, rounded(rounded(sum(top) / len(top), 15), 3) if top else ZERO, ZERO)


def demand(segment, charge, price):
    if charge.site_months and str(segment.days[0].month) not in segment.values[charge.site_months].split():
        return None
    if not has_season(charge.window, segment.days[0].year, segment.days[0].month):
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
    in_season = [day for day in dates(first, last) if has_season(charge.window, day.year, day.month)]
    if not in_season:
        return None
    since, candidates = max([first, *resets]), []

    def counts(start):
        return in_window(charge.window, start) and not site.during("demand_exclusion", start)

    for month, days in groupby(in_season, lambda day: f"{day:%Y-%m}"):
        days = list(days)
        if days[-1] < since:
            continue
        if month in site.history and not has_whole_month(site, max(days[0], since)):
            candidates.append(Power(None, site.history[month], ZERO))
        suffixes = {
            day: [
                suffix
                for suffix, code in site.tariffs_on(day).items()
                if not segment.book.tariffs[code].secondary and day in site.intervals.get(suffix, ())
            ]
            for day in days
            if (row := site.standing_on(day)) and row.status == "A"
        }
        found = powers(segment, charge, suffixes, charge.measure, counts)
        candidates += (power for power in found if power.start.date() >= since)
    peak = highest(candidates)
    return Used(max(peak.demand, charge.floor), charge.measure, peak.start)


def has_whole_month(site, first):
    """Whether the site is active, and has data, from this day to the end of its month."""
    month = [day for day in dates(first, first + timedelta(30)) if day.month == first.month]
    active = [day for day in month if (row := site.standing_on(day)) and row.status == "A"]
    return active and all(day in site.intervals.get(suffix, ()) for day in active for suffix in site.tariffs_on(day))


def excess_kvar(segment, charge, price):
    peak = highest(window_powers(segment, charge, "kVA"))
    authorised, factor = (Decimal(segment.values[n]) for n in (charge.authorised_value, charge.power_factor_value))
    permissible = (authorised**2 - (authorised * factor) ** 2).sqrt()
    return Used(max(rounded(peak.kvar, 0) - rounded(permissible, 0), ZERO), "kVAr", peak.start)


def export(segment, charge, price):
    suffixes = {day: segment.suffixes(day) for day in segment.days}
    found = periods(segment, charge, suffixes, lambda start: in_window(charge.window, start))
    return Used(sum((max(totals["B"] - charge.threshold, ZERO) for totals in found.values()), ZERO), "kWh")


def event(segment, charge, price):
    total, suffixes = ZERO, {day: segment.suffixes(day) for day in segment.days}
    for totals in periods(segment, charge, suffixes, lambda start: segment.site.during(charge.event, start)).values():
        if kwh := totals["B"]:
            total += kwh if charge.measure == "kWh" else rounded((kwh**2 + reactive(segment, totals) ** 2).sqrt(), 4)
    return Used(total, charge.measure)


KINDS = {f.__name__: f for f in (fixed, energy, net_energy, block, demand, capacity, excess_kvar, export, event)}
