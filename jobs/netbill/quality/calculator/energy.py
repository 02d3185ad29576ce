"""What a segment imported in a window, in a block and during events, in 0.0001 kWh."""

from collections import Counter
from fractions import Fraction
from math import isqrt

import numpy as np

from netbill.model.arrays import Bools
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.quality.calculator.clocks import CELLS, cells_between, longest_intervals, window_cells
from netbill.quality.calculator.export import storage_export
from netbill.quality.calculator.periods import ClockPeriods, during, metered, reactive_letters
from netbill.quality.calculator.registers import register_energy
from netbill.quality.calculator.segments import Segment
from netbill.quality.calculator.site import rounded
from netbill.quality.calculator.terms import ChargeTerms, price_on, ten_thousandths
from netbill.quality.calculator.used import Used
from netbill.tariffs.windows import Span


def energy(segment: Segment, terms: ChargeTerms) -> Used | None:
    window, month = terms.charge.window, segment.bill.month
    if window.spans == (Span(),) and not window.outside:
        kwh = segment.energy
    elif segment.by_read:
        kwh = register_energy(segment, terms)
    elif (counts := during(segment, window_cells(window, month))).any():
        kwh = _imported(segment, counts)
    else:
        return None
    usual = terms.charge.group == "energy" and terms.charge.circuit == "general"
    if usual and (replaced := _replaced(segment, segment.tariff.charges)).any():
        kwh -= _imported(segment, replaced & window_cells(window, month))
    return Used(kwh, "kWh", kwh)


def block(segment: Segment, terms: ChargeTerms) -> Used | None:
    if not (used := energy(segment, terms)):
        return None
    kwh, days = used.quantity, segment.days
    if terms.daily_decimals is not None:
        step = 10 ** (4 - terms.daily_decimals)
        kwh = rounded(kwh, days * step) * step * days
    periods, (lower, upper) = _periods_in(segment, terms), terms.block
    if upper is not None:
        kwh = min(kwh, rounded(ten_thousandths(upper) * periods.numerator, periods.denominator))
    kwh -= rounded(ten_thousandths(lower) * periods.numerator, periods.denominator)
    return Used(kwh, "kWh", used.measured) if kwh > 0 or not lower else None


def event(segment: Segment, terms: ChargeTerms) -> Used | None:
    charge, bill, charges = terms.charge, segment.bill, segment.tariff.charges
    counts = during(segment, cells_between(bill.month, bill.site.times_of(terms.event)))
    if not counts.any():
        return None
    if terms.replaces_energy:  # a kWh goes to the first such charge that has an event
        counts &= ~_replaced(segment, charges[: charges.index(terms)])
    periods = ClockPeriods(charge, bill.month, segment.channels, counts)
    longest = periods.longest
    real = periods.totals(
        storage_export(segment, longest) if terms.measures_export else metered([segment], "E", longest)
    )
    if charge.measure == "kWh":
        return Used(_above_each_day(terms, periods, real), "kWh", sum(real))
    rule = bill.terms.book.rules.reactive
    cells = {letter: metered([segment], letter, periods.longest) for letter in reactive_letters(rule)}
    pairs = zip(real, periods.reactive(rule, cells), strict=True)
    kvah = [rounded(isqrt(4 * (kwh**2 + kvarh**2)), 2) if kwh > 0 else 0 for kwh, kvarh in pairs]
    return Used(_above_each_day(terms, periods, kvah), "kVAh", sum(real))


def _above_each_day(terms: ChargeTerms, periods: ClockPeriods, energies: list[int]) -> int:
    """Return the periods' energy, less what the charge spares on each day."""
    by_day: Counter[int] = Counter()
    for start, one in zip(periods.starts, energies, strict=True):
        by_day[start // MINUTES_IN_DAY] += one
    return sum(max(one - ten_thousandths(terms.threshold), 0) for one in by_day.values())


def year_days(segment: Segment) -> int:
    """Return the length of the segment's price year."""
    prices = (price_on(charge.prices, segment.first) for charge in segment.tariff.tariff.charges)
    return next((price.year_days for price in prices if price), 365)


def _imported(segment: Segment, counts: Bools) -> int:
    return int(metered([segment], "E", longest_intervals(counts))[counts].sum())


def _replaced(segment: Segment, charges: list[ChargeTerms]) -> Bools:
    """Return the segment's cells in which one of these charges has an event that replaces the energy charges."""
    bill = segment.bill
    cells = np.zeros((bill.month.days, CELLS), dtype=np.bool_)
    for terms in charges:
        in_season = terms.charge.months is None or Month.of(segment.first).month in terms.charge.months
        if terms.replaces_energy and in_season and not segment.flag(terms.charge.unless):
            cells |= during(segment, cells_between(bill.month, bill.site.times_of(terms.event)))
    return cells


def _periods_in(segment: Segment, terms: ChargeTerms) -> Fraction:
    """Return how many of a block's days, months, quarters or years the segment lasts."""
    if terms.period_days:
        return segment.days / Fraction(terms.period_days)
    if terms.per == "month":
        return sum((Fraction(1, Month.of(day).days) for day in segment.channels), Fraction())
    year = year_days(segment)
    return Fraction(segment.days * {"day": year, "quarter": 4, "year": 1}[terms.per], year)
