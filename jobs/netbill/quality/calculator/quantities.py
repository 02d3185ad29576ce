"""How much of each kind of charge a segment used, in 0.0001 of its unit."""

from collections.abc import Callable
from fractions import Fraction

from netbill.quality.calculator.clocks import window_cells
from netbill.quality.calculator.demand import capacity, demand, excess_kvar
from netbill.quality.calculator.energy import block, energy, event, year_days
from netbill.quality.calculator.periods import ClockPeriods, during, metered
from netbill.quality.calculator.segments import Segment
from netbill.quality.calculator.terms import ChargeTerms, price_on, ten_thousandths
from netbill.quality.calculator.used import ONE, Used
from netbill.tariffs.model import Charge


def fixed(segment: Segment, terms: ChargeTerms) -> Used | None:
    if terms.count and terms.default_count == 0 and segment.number(terms.count, 4, terms.default_count) == 0:
        return None
    for other in segment.tariff.charges:
        if (
            other.instead_of == terms.charge.name
            and other.count
            and segment.number(other.count, 4, other.default_count)
        ):
            return None
    if terms.band:
        yearly = Fraction(segment.energy * year_days(segment), segment.days)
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


def net_energy(segment: Segment, terms: ChargeTerms) -> Used | None:
    used, exported = energy(segment, terms), sum(_exports(segment, terms.charge))
    return used and used._replace(quantity=used.quantity - exported)


def export(segment: Segment, terms: ChargeTerms) -> Used:
    exports, free = _exports(segment, terms.charge), ten_thousandths(terms.threshold)
    return Used(sum(max(kwh - free, 0) for kwh in exports), "kWh", sum(exports))


KINDS: dict[str, Callable[[Segment, ChargeTerms], Used | None]] = {
    kind.__name__: kind for kind in (fixed, energy, net_energy, block, demand, capacity, excess_kvar, export, event)
}


def _exports(segment: Segment, charge: Charge) -> list[int]:
    month = segment.bill.month
    periods = ClockPeriods(charge, month, segment.channels, during(segment, window_cells(charge.window, month)))
    return periods.totals(metered([segment], "B", periods.longest))
