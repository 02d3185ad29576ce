"""How much of each kind of charge a segment used, in 0.0001 of its unit."""

import re
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.quality.calculator.clocks import Hours, cells_between, has_season, longest_intervals, window_cells
from netbill.quality.calculator.look_back import highest_in
from netbill.quality.calculator.periods import ClockPeriods, Power, during, metered, reactive_letters
from netbill.quality.calculator.segments import Segment
from netbill.quality.calculator.site import UnbillableError, rounded
from netbill.quality.calculator.terms import ChargeTerms, price_on, ten_thousandths
from netbill.tariffs.model import Charge
from netbill.tariffs.windows import Span

ONE = 10_000
_UNITY = 10**8  # a power factor of 1


class Used(NamedTuple):
    quantity: int
    unit: str
    measured: int  # before any threshold, floor or block
    peak_at: int | None = None
    peak_month: Month | None = None


def fixed(segment: Segment, terms: ChargeTerms) -> Used | None:
    if terms.band:
        prices = (price_on(charge.prices, segment.first) for charge in segment.tariff.tariff.charges)
        yearly = Fraction(segment.energy * next((price.year_days for price in prices if price), 365), segment.days)
        lowest, above = terms.band
        if yearly < ten_thousandths(lowest) or (above is not None and yearly >= ten_thousandths(above)):
            return None
    if terms.count:
        count = segment.number(terms.count, 4, terms.default_count)
        if count != ONE or terms.default_count is None:
            return Used(count, "each", count)
    price = price_on(terms.charge.prices, segment.first)
    quantity, unit = (ONE, "each") if price and price.per in ("month", "year") else (segment.days * ONE, "day")
    return Used(quantity, unit, segment.energy if terms.band else quantity)


def energy(segment: Segment, terms: ChargeTerms) -> Used | None:
    window = terms.charge.window
    if window.spans == (Span(),) and not window.outside:
        return Used(segment.energy, "kWh", segment.energy)
    counts = during(segment, window_cells(window, segment.bill.month))
    kwh = int(metered([segment], "E", longest_intervals(counts))[counts].sum())
    return Used(kwh, "kWh", kwh) if counts.any() else None


def net_energy(segment: Segment, terms: ChargeTerms) -> Used | None:
    used, exported = energy(segment, terms), sum(_exports(segment, terms.charge))
    return used and used._replace(quantity=used.quantity - exported)


def block(segment: Segment, terms: ChargeTerms) -> Used | None:
    kwh, days = segment.energy, segment.days
    if terms.daily_decimals is not None:
        step = 10 ** (4 - terms.daily_decimals)
        kwh = rounded(kwh, days * step) * step * days
    lower, upper = terms.block
    if upper is not None:
        kwh = min(kwh, ten_thousandths(upper) * days)
    kwh -= ten_thousandths(lower) * days
    return Used(kwh, "kWh", segment.energy) if kwh > 0 or not lower else None


def demand(segment: Segment, terms: ChargeTerms) -> Used:
    peak = _demand_measured(segment, terms)
    quantity = peak.demand - ten_thousandths(terms.threshold)
    for other in (other for other in segment.tariff.charges if other.charge.name == terms.less):
        quantity -= _demand_measured(segment, other).demand
    if not has_season(terms.charge.window, segment.bill.month.month):
        return Used(0, terms.charge.measure, peak.demand, peak.start)
    floors = [ten_thousandths(terms.floor)]
    if terms.floor_value and not segment.flag(terms.floor_unless):
        floors.append(segment.number(terms.floor_value, 4))
    return Used(max(quantity, *floors), terms.charge.measure, peak.demand, peak.start)


def capacity(segment: Segment, terms: ChargeTerms) -> Used:
    charge, billed = terms.charge, segment.bill.month
    excluded = segment.bill.site.times_of("demand_exclusion")
    counts = during(segment, window_cells(charge.window, billed) & ~cells_between(billed, excluded))
    _loads([segment], charge, counts, charge.measure)  # history never stands in for the billed days
    months = [billed - back for back in reversed(range(terms.look_back))]
    peak, month = highest_in(segment, charge, months)
    in_season = any(has_season(charge.window, one.month) for one in months)
    quantity = max(peak.demand, ten_thousandths(terms.floor)) if in_season else 0
    return Used(quantity, charge.measure, peak.demand, peak.start, month)


def excess_kvar(segment: Segment, terms: ChargeTerms) -> Used:
    periods, real, reactive = _window_loads(segment, terms.charge, "kVA")
    peak = periods.highest(real, reactive) or Power(0)
    actual = rounded(peak.reactive * 60, terms.charge.minutes * ONE)
    authorised, factor = segment.number(terms.authorised_value, 4), segment.number(terms.power_factor_value, 8)
    if factor > _UNITY:
        raise UnbillableError("the power factor is over 1")
    permissible = rounded(isqrt((authorised * _UNITY) ** 2 - (authorised * factor) ** 2), ONE * _UNITY)
    return Used(max(actual - permissible, 0) * ONE, "kVAr", actual * ONE, peak.start)


def export(segment: Segment, terms: ChargeTerms) -> Used:
    exports, free = _exports(segment, terms.charge), ten_thousandths(terms.threshold)
    return Used(sum(max(kwh - free, 0) for kwh in exports), "kWh", sum(exports))


def event(segment: Segment, terms: ChargeTerms) -> Used | None:
    charge, bill = terms.charge, segment.bill
    times = bill.site.times_of(terms.event)
    periods = ClockPeriods(charge, bill.month, segment.channels, during(segment, cells_between(bill.month, times)))
    if not periods.starts:
        return None
    exports = periods.totals(metered([segment], "B", periods.longest))
    if charge.measure == "kWh":
        return Used(sum(exports), "kWh", sum(exports))
    rule = bill.terms.book.rules.reactive
    cells = {letter: metered([segment], letter, periods.longest) for letter in reactive_letters(rule)}
    pairs = zip(exports, periods.reactive(rule, cells), strict=True)
    kvah = sum(rounded(isqrt(4 * (kwh**2 + kvarh**2)), 2) for kwh, kvarh in pairs if kwh > 0)
    return Used(kvah, "kVAh", sum(exports))


KINDS: dict[str, Callable[[Segment, ChargeTerms], Used | None]] = {
    kind.__name__: kind for kind in (fixed, energy, net_energy, block, demand, capacity, excess_kvar, export, event)
}


def _exports(segment: Segment, charge: Charge) -> list[int]:
    month = segment.bill.month
    periods = ClockPeriods(charge, month, segment.channels, during(segment, window_cells(charge.window, month)))
    return periods.totals(metered([segment], "B", periods.longest))


def _demand_measured(segment: Segment, terms: ChargeTerms) -> Power:
    charge = terms.charge
    periods, real, reactive = _window_loads(segment, charge, charge.measure)
    if not terms.top_days:
        return periods.highest(real, reactive) or Power(0)
    demands, minutes = Counter[int](), Counter[int]()
    for n, start in enumerate(periods.starts):
        found = periods.demand(real[n] ** 2 + reactive[n] ** 2) if reactive else real[n] * 60 // charge.minutes
        demands[start // MINUTES_IN_DAY] += found
        minutes[start // MINUTES_IN_DAY] += periods.minutes[n]
    means = sorted((Fraction(demands[day] * charge.minutes, minutes[day]) for day in minutes), reverse=True)
    mean = sum(means[: terms.top_days], Fraction()) / max(len(means[: terms.top_days]), 1)
    return Power(rounded(mean.numerator, mean.denominator * 10) * 10)


def _window_loads(segment: Segment, charge: Charge, measure: str) -> tuple[ClockPeriods, list[int], list[int] | None]:
    """Return `_loads` in a demand's window: over the segment, or where the rules say so the tariff's whole month."""
    bill = segment.bill
    segments = [segment]
    if bill.terms.book.rules.segment_demand == "month":
        segments = [one for one in bill.segments if one.tariff is segment.tariff]
    cells = [during(one, window_cells(charge.window, bill.month, _site_hours(one, charge))) for one in segments]
    return _loads(segments, charge, np.logical_or.reduce(cells), measure)


def _loads(
    segments: list[Segment], charge: Charge, counts: Bools, measure: str
) -> tuple[ClockPeriods, list[int], list[int] | None]:
    """Return the periods that count, the real energy in each, and for kVA the reactive energy."""
    bill = segments[0].bill
    periods = ClockPeriods(charge, bill.month, {day for one in segments for day in one.channels}, counts)
    real = periods.totals(metered(segments, "E", periods.longest))
    if measure == "kW":
        return periods, real, None
    rule = bill.terms.book.rules.reactive
    cells = {letter: metered(segments, letter, periods.longest) for letter in reactive_letters(rule)}
    if generating := [one for one in segments if one.flag(charge.generator_flag)]:
        cells["B"] = metered(generating, "B", periods.longest)
    return periods, real, periods.reactive(rule, cells)


def _site_hours(segment: Segment, charge: Charge) -> Hours | None:
    if not charge.site_window:
        return None
    if match := re.fullmatch(r"(\d\d):([0-5]\d)-(\d\d):([0-5]\d)", segment.text(charge.site_window)):
        start, end = int(match[1]) * 60 + int(match[2]), int(match[3]) * 60 + int(match[4])
        if start < end <= MINUTES_IN_DAY:
            return start, end
    raise UnbillableError(f"`{charge.site_window}` is not hours")
