"""The kW, kVA or kVAr that a segment is billed for, in 0.0001 of the unit."""

import re
from collections import Counter
from fractions import Fraction
from math import isqrt

import numpy as np

from netbill.model.arrays import Bools
from netbill.model.periods import MINUTES_IN_DAY
from netbill.quality.calculator.clocks import Hours, cells_between, has_season, window_cells
from netbill.quality.calculator.look_back import highest_in
from netbill.quality.calculator.periods import ClockPeriods, Power, during, metered, reactive_letters
from netbill.quality.calculator.segments import Segment
from netbill.quality.calculator.site import UnbillableError, rounded
from netbill.quality.calculator.terms import ChargeTerms, ten_thousandths
from netbill.quality.calculator.used import ONE, Used
from netbill.tariffs.model import Charge

_UNITY = 10**8  # a power factor of 1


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
