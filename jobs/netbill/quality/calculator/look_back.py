"""The demand at a connection point over whole months, worked out again from every interval of them."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Ints
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.quality.calculator.clocks import cells_between, has_season, longest_intervals, period_cells, window_cells
from netbill.quality.calculator.demand_days import DayDemand, counted_days, demand_by_day, mean_demand
from netbill.quality.calculator.periods import ClockPeriods, Power, is_sound, laid_out, reactive_letters
from netbill.quality.calculator.segments import Segment, SiteMonth
from netbill.quality.calculator.site import Meter, UnbillableError, consumes, rounded
from netbill.quality.calculator.terms import ChargeTerms
from netbill.quality.calculator.versions import billable
from netbill.tariffs.windows import Window

_FROM_HISTORY = -1  # as the start of a period


class _MonthDays(NamedTuple):
    figures: list[DayDemand]
    whole: dict[int, bool]  # by day, whether its data is all there and billable; a day that is switched off is absent
    active: set[int]  # the days on which the sites table says that it is energised
    estimated: set[int]  # those with a like day, which have no figure


def demand_over(segment: Segment, terms: ChargeTerms, months: list[Month]) -> tuple[Power, Month | None]:
    """Return the demand in these months up to the segment's end, and the earliest month that had its highest day."""
    site, until = segment.bill.site, min(segment.last, months[-1].last)
    resets = (start // MINUTES_IN_DAY for start, _ in site.times_of("demand_reset"))
    since = max((day for day in resets if day <= until), default=0)
    seen: dict[Month, list[int]] = {}
    for month in (month for month in months if in_season(terms.charge.window, month)):
        days = list(range(max(month.first, since), min(month.last, until) + 1))
        if terms.charge.event:
            named = cells_between(month, site.times_of(terms.charge.event))
            days = [day for day in days if named[day - month.first].any()]
        if days:
            seen[month] = days
    if terms.is_one_day and not terms.charge.event:
        return _highest_month(segment, terms, seen)
    return _mean_of_days(segment, terms, seen, months[-1])


def months_looked_at(terms: ChargeTerms, billed: Month) -> list[Month]:
    """Return in order the months whose demand a month's bill is for."""
    if terms.year_starts:
        this_year = next(billed - back for back in range(12) if (billed - back).month == terms.year_starts)
        return [this_year - back for back in range(12, 0, -1)]
    return [billed - back for back in reversed(range(terms.look_back))]


def in_season(window: Window, month: Month) -> bool:
    """Return whether the window's season takes in a month, by the spans in force on any of its days."""
    days = range(month.first, month.last + 1)
    in_force = {tuple(span for span in window.spans if span.first <= day <= span.last) for day in days}
    return any(has_season(replace(window, spans=spans), month.month) for spans in in_force)


def _highest_month(segment: Segment, terms: ChargeTerms, seen: dict[Month, list[int]]) -> tuple[Power, Month | None]:
    found = {month: one for month, days in seen.items() if (one := _month_demand(segment, terms, month, days))}
    if not found:
        _check_not_estimated(segment, terms, seen)
        if terms.year_starts:
            raise UnbillableError(f"{terms.charge.name} has no demand in the year before")
        return Power(0), None
    month = max(found, key=lambda month: found[month].rank)  # the first of equals
    demand, _, start = found[month]
    return Power(int(demand), None if start == _FROM_HISTORY else start), month


def _check_not_estimated(segment: Segment, terms: ChargeTerms, seen: dict[Month, list[int]]) -> None:
    """Raise UnbillableError if a look-back that found no demand has a like day, which may hide one."""
    for month, days in seen.items() if segment.bill.site.estimates else ():
        if _month_days(segment.bill, terms, month, days, segment.last).estimated.intersection(days):
            raise UnbillableError(f"every day of {terms.charge.name} is estimated")


def _month_demand(segment: Segment, terms: ChargeTerms, month: Month, seen: list[int]) -> DayDemand | None:
    """Return the highest of some days of a month. Where their data is not whole, the demand history counts too."""
    days = _month_days(segment.bill, terms, month, seen, segment.last)
    peak = next(iter(counted_days(terms, days.figures)), None)
    active = [days.whole[day] for day in seen if day in days.active]
    covered = all(active) and (active or all(days.whole.get(day) for day in seen))  # or all before the site's rows
    if covered and days.estimated.isdisjoint(seen):
        return peak
    demand = _history(segment, terms, month, terms.charge.measure)
    rank = _history(segment, terms, month, "kW") if terms.peak_by else demand
    if demand is None or rank is None:
        if not all(active):
            raise UnbillableError(f"the look-back lacks {month}")
        return peak
    stated = DayDemand(Fraction(demand), Fraction(rank), _FROM_HISTORY)
    return peak if peak and (peak.rank, peak.demand) >= (stated.rank, stated.demand) else stated


def _mean_of_days(
    segment: Segment, terms: ChargeTerms, seen: dict[Month, list[int]], last: Month
) -> tuple[Power, Month | None]:
    """Return a mean over days of several months. If any is in doubt, only history for the last month will do."""
    charge, figures, sound = terms.charge, list[DayDemand](), True
    for month, wanted in seen.items():
        days = _month_days(segment.bill, terms, month, wanted, segment.last)
        figures += days.figures
        sound &= all(days.whole.get(day, False) for day in wanted if charge.event or day in days.active)
        sound &= not charge.event or days.estimated.isdisjoint(wanted)
    if terms.event_days:
        sound &= len(figures) == terms.event_days
    elif charge.event or terms.year_starts:
        sound &= bool(figures)
    if not sound:
        if (stated := _history(segment, terms, last, charge.measure)) is None:
            raise UnbillableError(f"the days of {charge.name} are in doubt, and it has no history for {last}")
        return Power(stated), last
    if not (counted := counted_days(terms, figures)):
        _check_not_estimated(segment, terms, seen)
        return Power(0), None
    return Power(mean_demand(counted), counted[0].start), Month.of(counted[0].day)


def _history(segment: Segment, terms: ChargeTerms, month: Month, measure: str) -> int | None:
    """Return a charge's own figure for a month. Failing that, a plain maximum takes one that names no charge."""
    charge = terms.charge
    keys = [(charge.name, measure)]
    if terms.is_maximum and not charge.event:
        ratchets = (one for one in segment.tariff.charges if one.looks_back and one.is_maximum and not one.charge.event)
        windows = {one.charge.window for one in ratchets if one.charge.measure == measure}
        if len(windows) == 1 or charge.window.is_anytime:
            keys.append(("", measure))
        keys.append(("", ""))  # from when a file could not say its measure
    found = (segment.bill.site.history.get((str(month), *key)) for key in keys)
    return next((rounded(figure, 10) * 10 for figure in found if figure is not None), None)


def _month_days(bill: SiteMonth, terms: ChargeTerms, month: Month, seen: list[int], until: int) -> _MonthDays:
    """Return the figures of some days of a month, from such data as can be billed, and whether that is all of it."""
    charge = terms.charge
    site, rules, held = bill.site, bill.terms.book.rules, bill.held_flag(month)
    meter = bill.meter if month == bill.month else site.meter(month)
    rows = site.rows_over(month.first, month.last)
    excluded = site.times_of("demand_exclusion")
    counts = window_cells(charge.window, month) & ~cells_between(month, excluded)
    longest = longest_intervals(counts, period_cells(charge.window.clock, charge.minutes, month))
    data: dict[str, dict[tuple[int, str], tuple[int, int, Ints]]] = defaultdict(dict)  # two channels may share a `Q`
    whole: dict[int, bool] = {}
    estimated = set()
    for day, fits in zip(range(month.first, min(month.last, until) + 1), longest, strict=False):
        row = rows.get(day)
        if row and row.status != "A":
            continue
        letters = reactive_letters(rules.reactive) if charge.measure == "kVA" else ""
        letters += "B" * bool(letters and row and row.values.get(charge.generator_flag or "") == "true")
        suffixes = _suffixes(bill, meter, day)
        whole[day] = bool(suffixes)
        read = (meter.get(letter + suffix[1], {}).get(day) for suffix in suffixes for letter in suffix[0] + letters)
        if site.estimates and any(one and one.estimated for one in read):
            estimated.add(day)
            continue
        for suffix in suffixes:
            found = {"E": meter.get(suffix, {}).get(day)} | {x: meter.get(x + suffix[1], {}).get(day) for x in letters}
            whole[day] &= all(one and is_sound(one, held, fits) for one in found.values())
            if (used := found["E"]) and not used.disputed and used.minutes <= fits:
                for letter, one in found.items():
                    if one and not one.disputed and one.minutes <= charge.minutes:
                        data[letter][day, suffix if letter == "E" else suffix[1]] = (
                            day,
                            one.minutes,
                            billable(one, held),
                        )

    days = {day for day, _ in data["E"]}
    counts &= np.isin(np.arange(month.first, month.last + 1), list(days))[:, None]
    periods = ClockPeriods(charge, month, days, counts)
    cells = {letter: laid_out(month, data[letter].values()) for letter in {*data, *reactive_letters(rules.reactive)}}
    reactive = periods.reactive(rules.reactive, cells) if charge.measure == "kVA" else None
    real = periods.totals(cells["E"])
    if terms.is_maximum and not charge.event:  # only the highest day matters
        peak = periods.highest(real, reactive, seen[0] * MINUTES_IN_DAY)
        figures = [DayDemand(Fraction(peak.demand), Fraction(peak.demand), peak.start or 0)] if peak else []
    else:
        figures = [day.to_three_decimals() for day in demand_by_day(terms, periods, real, reactive) if day.day in seen]
    return _MonthDays(figures, whole, rows.keys() & whole.keys(), estimated)


def _suffixes(bill: SiteMonth, meter: Meter, day: int) -> list[str]:
    """Return the channels that make up a day's demand: those on a ratchet, or on a main tariff, or else on none."""
    tariffs = {
        suffix: bill.terms.tariff(code) for suffix, code in bill.site.tariffs_on(day).items() if consumes(suffix)
    }
    general = {suffix: terms for suffix, terms in tariffs.items() if not bill.is_controlled(suffix, day)}
    ratcheted = [suffix for suffix, terms in general.items() if terms and terms.looks_back]
    main = [suffix for suffix, terms in general.items() if not (terms and terms.tariff.secondary)]
    return ratcheted or main or [s for s, days in meter.items() if consumes(s) and day in days and s not in tariffs]
