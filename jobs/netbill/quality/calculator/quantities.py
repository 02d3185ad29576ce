"""How much of each kind of charge a segment used, in 0.0001 of its unit."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction

from netbill.model.periods import MINUTES_IN_DAY
from netbill.quality.calculator.clocks import window_cells
from netbill.quality.calculator.demand import capacity, demand, excess_kvar
from netbill.quality.calculator.energy import block, energy, event, year_days
from netbill.quality.calculator.export import export_days, exported, read_export, storage_export
from netbill.quality.calculator.periods import ClockPeriods, during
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
    periods = _in_window(segment, terms.charge)
    used, export = energy(segment, terms), sum(periods.totals(storage_export(segment, periods.longest)))
    return used and used._replace(quantity=used.quantity - export)


def export(segment: Segment, terms: ChargeTerms) -> Used | None:
    if not export_days(segment):
        return None
    daily = ten_thousandths(terms.allowance)
    if segment.by_read and terms.charge.window.is_anytime and not terms.threshold:
        kwh = read_export(segment)
        return Used(max(kwh - daily * segment.days, 0), "kWh", kwh)
    periods = _in_window(segment, terms.charge)
    exports = periods.totals(exported([segment], periods.longest))
    if terms.threshold:
        return Used(sum(max(kwh - ten_thousandths(terms.threshold), 0) for kwh in exports), "kWh", sum(exports))
    if terms.carry == "pool":
        return Used(max(sum(exports) - daily * segment.days, 0), "kWh", sum(exports))
    by_day = Counter[int]()
    for start, kwh in zip(periods.starts, exports, strict=True):
        by_day[start // MINUTES_IN_DAY] += kwh
    unused = charged = 0
    for day in range(segment.first, segment.last + 1):
        free = min(by_day[day], unused + daily)
        charged += by_day[day] - free
        unused += daily - free
    return Used(charged, "kWh", sum(exports))


KINDS: dict[str, Callable[[Segment, ChargeTerms], Used | None]] = {
    kind.__name__: kind for kind in (fixed, energy, net_energy, block, demand, capacity, excess_kvar, export, event)
}


def _in_window(segment: Segment, charge: Charge) -> ClockPeriods:
    month = segment.bill.month
    return ClockPeriods(charge, month, segment.channels, during(segment, window_cells(charge.window, month)))
