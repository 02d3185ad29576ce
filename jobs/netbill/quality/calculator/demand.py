"""The kW, kVA or kVAr that a segment is billed for, in 0.0001 of the unit."""

import re
from math import isqrt

import numpy as np

from netbill.model.arrays import Bools
from netbill.model.periods import MINUTES_IN_DAY
from netbill.quality.calculator.clocks import Hours, cells_between, window_cells
from netbill.quality.calculator.demand_days import billed_part, counted_days, demand_by_day, mean_demand, three_decimals
from netbill.quality.calculator.export import export_days, exported
from netbill.quality.calculator.look_back import demand_over, in_season, months_looked_at
from netbill.quality.calculator.periods import ClockPeriods, Power, during, metered, reactive_letters
from netbill.quality.calculator.segments import Segment
from netbill.quality.calculator.site import UnbillableError, consumes, rounded
from netbill.quality.calculator.terms import ChargeTerms
from netbill.quality.calculator.used import ONE, Used
from netbill.tariffs.model import Charge

_UNITY = 10**8  # a power factor of 1


def demand(segment: Segment, terms: ChargeTerms) -> Used | None:
    charge = terms.charge
    if terms.agreed:
        return _agreed(segment, terms, terms.agreed)
    if not _applies(segment, terms):
        return None
    if terms.combine == "sum":
        days = [three_decimals(day.demand) for day in demand_by_day(terms, *_window_loads([segment], terms))]
        return Used(sum(billed_part(segment, terms, day) for day in days), f"{charge.measure}-day", sum(days))
    peak = _demand_measured(segment, terms)
    others = (other for other in segment.tariff.charges if other.charge.name == terms.less)
    less = sum(_demand_measured(segment, other).demand for other in others)
    quantity = billed_part(segment, terms, peak.demand, less, in_season=in_season(charge.window, segment.bill.month))
    return Used(quantity, charge.measure, peak.demand, peak.start)


def capacity(segment: Segment, terms: ChargeTerms) -> Used | None:
    charge, billed = terms.charge, segment.bill.month
    if terms.agreed:
        return _agreed(segment, terms, terms.agreed)
    if not _applies(segment, terms):
        return None
    excluded = segment.bill.site.times_of("demand_exclusion")
    counts = during(segment, window_cells(charge.window, billed) & ~cells_between(billed, excluded))
    if not terms.year_starts:
        _loads([segment], charge, counts, charge.measure)  # history never stands in for the billed days
    months = months_looked_at(terms, billed)
    peak, month = demand_over(segment, terms, months)
    quantity = billed_part(segment, terms, peak.demand, in_season=any(in_season(charge.window, one) for one in months))
    return Used(quantity, charge.measure, peak.demand, peak.start, month)


def _agreed(segment: Segment, terms: ChargeTerms, name: str) -> Used:
    value = segment.number(name, 4)
    return Used(billed_part(segment, terms, value), terms.charge.measure, value)


def _applies(segment: Segment, terms: ChargeTerms) -> bool:
    """Return whether the site's meter is of the sort that the charge is for."""
    if terms.measures_export and not export_days(segment):
        return False
    if terms.only_with or terms.only_without:
        return _has_kvar(segment) == bool(terms.only_with)
    return True


def _has_kvar(segment: Segment) -> bool:
    """Return whether the meter records kVAr. If it does and the data has not come, the kVA charge holds the site."""
    bill = segment.bill
    days = [(one.suffix, day) for day, channels in segment.channels.items() for one in channels]
    meters = {(suffix[1], day) for suffix, day in days if day in bill.meter.get(suffix, ())}
    if any(day in bill.meter.get(f"Q{meter}", ()) for meter, day in meters):
        return True
    if segment.flag("no_kvar"):
        return False
    ours = {meter for meter, _ in meters}
    sent = ((suffix[1], day) for suffix, data in bill.meter.items() if suffix[1] in ours for day in data.values())
    if any(f"Q{meter}" in day.listed for meter, day in sent):
        return True
    return any(f"Q{meter}" in bill.site.meter(bill.month - back) for back in range(4) for meter in ours)


def excess_kvar(segment: Segment, terms: ChargeTerms) -> Used:
    periods, real, reactive = _window_loads(_pooled(segment), terms, "kVA")
    peak = periods.highest(real, reactive) or Power(0)
    actual = rounded(peak.reactive * 60, terms.charge.minutes * ONE)
    authorised, factor = segment.number(terms.authorised_value, 4), segment.number(terms.power_factor_value, 8)
    if factor > _UNITY:
        raise UnbillableError("the power factor is over 1")
    permissible = rounded(isqrt((authorised * _UNITY) ** 2 - (authorised * factor) ** 2), ONE * _UNITY)
    return Used(max(actual - permissible, 0) * ONE, "kVAr", actual * ONE, peak.start)


def _demand_measured(segment: Segment, terms: ChargeTerms) -> Power:
    periods, real, reactive = _window_loads([one for one in _pooled(segment) if _applies(one, terms)], terms)
    if terms.is_maximum:
        return periods.highest(real, reactive) or Power(0)
    days = counted_days(terms, demand_by_day(terms, periods, real, reactive))
    one_period = days and terms.is_one_day and not terms.daily_mean
    return Power(mean_demand(days), days[0].start if one_period else None)


def _pooled(segment: Segment) -> list[Segment]:
    """Return what a demand is taken over: the segment, or where the rules say so the tariff's whole month."""
    if segment.bill.terms.book.rules.segment_demand == "month":
        return [one for one in segment.bill.segments if one.tariff is segment.tariff]
    return [segment]


def _window_loads(
    segments: list[Segment], terms: ChargeTerms, measure: str | None = None
) -> tuple[ClockPeriods, list[int], list[int] | None]:
    """Return `_loads` in a demand's window, and on the days that its events name."""
    charge, bill = terms.charge, segments[0].bill
    cells = [during(one, window_cells(charge.window, bill.month, _site_hours(one, charge))) for one in segments]
    counts = np.logical_or.reduce(cells)
    if charge.event:
        counts &= cells_between(bill.month, bill.site.times_of(charge.event)).any(axis=1, keepdims=True)
    measure = measure or charge.measure
    opens = counts.any()
    for day in (day for one in segments for day in _estimated_days(one, charge, measure)):
        counts[day - bill.month.first] = False
    if opens and not counts.any():
        raise UnbillableError(f"every day of {charge.name} is estimated")
    return _loads(segments, charge, counts, measure)


def _estimated_days(segment: Segment, charge: Charge, measure: str) -> set[int]:
    """Return the days with a like day on any channel that the demand is measured from."""
    bill = segment.bill
    if not bill.site.estimates:
        return set()
    meters = [(day, one.suffix) for day, its in segment.channels.items() for one in its if consumes(one.suffix)]
    read = export_days(segment) if charge.flow == "export" else list(meters)
    if measure != "kW":
        letters = reactive_letters(bill.terms.book.rules.reactive) + "B" * segment.flag(charge.generator_flag)
        read += [(day, letter + suffix[1]) for day, suffix in meters for letter in letters]
    return {day for day, suffix in read if (data := bill.meter.get(suffix, {}).get(day)) and data.estimated}


def _loads(
    segments: list[Segment], charge: Charge, counts: Bools, measure: str
) -> tuple[ClockPeriods, list[int], list[int] | None]:
    """Return the periods that count, the real energy in each, and for kVA the reactive energy."""
    bill = segments[0].bill
    periods = ClockPeriods(charge, bill.month, {day for one in segments for day in one.channels}, counts)
    longest = periods.longest
    real = periods.totals(exported(segments, longest) if charge.flow == "export" else metered(segments, "E", longest))
    if measure == "kW":
        return periods, real, None
    rule = bill.terms.book.rules.reactive
    cells = {letter: metered(segments, letter, periods.longest) for letter in reactive_letters(rule)}
    if generating := [one for one in segments if one.flag(charge.generator_flag)]:
        cells["B"] = metered(generating, "B", periods.longest)
    reactive = periods.reactive(rule, cells)
    if charge.flow == "export":
        reactive = [kvarh if kwh else 0 for kwh, kvarh in zip(real, reactive, strict=True)]
    return periods, real, reactive


def _site_hours(segment: Segment, charge: Charge) -> Hours | None:
    if not charge.site_window:
        return None
    if match := re.fullmatch(r"(\d\d):([0-5]\d)-(\d\d):([0-5]\d)", segment.text(charge.site_window)):
        start, end = int(match[1]) * 60 + int(match[2]), int(match[3]) * 60 + int(match[4])
        if start < end <= MINUTES_IN_DAY:
            return start, end
    raise UnbillableError(f"`{charge.site_window}` is not hours")
