"""How much of each kind of charge a segment used, in 0.0001 of its unit."""

from collections.abc import Callable
from fractions import Fraction
from math import isqrt

from netbill.quality.calculator.clocks import cells_between, longest_intervals, window_cells
from netbill.quality.calculator.demand import capacity, demand, excess_kvar
from netbill.quality.calculator.periods import ClockPeriods, during, metered, reactive_letters
from netbill.quality.calculator.segments import Segment
from netbill.quality.calculator.site import rounded
from netbill.quality.calculator.terms import ChargeTerms, price_on, ten_thousandths
from netbill.quality.calculator.used import ONE, Used
from netbill.tariffs.model import Charge
from netbill.tariffs.windows import Span


def fixed(segment: Segment, terms: ChargeTerms) -> Used | None:
    for other in segment.tariff.charges:
        if other.instead_of and other.count and terms.charge.name in (other.charge.name, other.instead_of):
            site_has_some = segment.number(other.count, 4, other.default_count) > 0
            if terms.charge.name == (other.instead_of if site_has_some else other.charge.name):
                return None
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
