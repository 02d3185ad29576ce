"""The highest demand at a connection point over whole months, worked out again from every interval of them."""

from collections import defaultdict

import numpy as np

from netbill.model.arrays import Ints
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.quality.calculator.clocks import cells_between, has_season, longest_intervals, period_cells, window_cells
from netbill.quality.calculator.periods import ClockPeriods, Power, is_sound, laid_out, reactive_letters
from netbill.quality.calculator.segments import Segment, SiteMonth
from netbill.quality.calculator.site import Meter, UnbillableError, consumes, rounded
from netbill.quality.calculator.versions import billable
from netbill.tariffs.model import Charge


def highest_in(segment: Segment, charge: Charge, months: list[Month]) -> tuple[Power, Month | None]:
    """Return the highest demand in these months up to the segment's end, and the earliest month that had it."""
    resets = (start // MINUTES_IN_DAY for start, _ in segment.bill.site.times_of("demand_reset"))
    since = max((day for day in resets if day <= segment.last), default=0)
    best: tuple[Power, Month | None] = Power(0), None
    for month in months:
        seen = range(max(month.first, since), min(month.last, segment.last) + 1)
        found = _month_demand(segment.bill, charge, month, seen) if has_season(charge.window, month.month) else None
        if found and (best[1] is None or found.demand > best[0].demand):
            best = found, month
    return best


def _month_demand(bill: SiteMonth, charge: Charge, month: Month, seen: range) -> Power | None:
    """Return the demand on some days of a month. Where their data is not whole, the demand history counts too."""
    if not seen:
        return None
    site, rules, held = bill.site, bill.terms.book.rules, bill.held_flag(month)
    meter = bill.meter if month == bill.month else site.meter(month)
    rows = site.rows_over(month.first, month.last)
    excluded = site.times_of("demand_exclusion")
    counts = window_cells(charge.window, month) & ~cells_between(month, excluded)
    longest = longest_intervals(counts, period_cells(charge.window.clock, charge.minutes, month))
    data: dict[str, dict[tuple[int, str], tuple[int, int, Ints]]] = defaultdict(dict)  # two channels may share a `Q`
    whole: dict[int, bool] = {}
    for day, fits in zip(range(month.first, seen.stop), longest, strict=False):
        row = rows.get(day)
        if row and row.status != "A":
            continue
        letters = reactive_letters(rules.reactive) if charge.measure == "kVA" else ""
        letters += "B" * bool(letters and row and row.values.get(charge.generator_flag or "") == "true")
        suffixes = _suffixes(bill, meter, day)
        whole[day] = bool(suffixes)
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
    peak = periods.highest(periods.totals(cells["E"]), reactive, seen.start * MINUTES_IN_DAY)

    active = [whole[day] for day in seen if day in rows and day in whole]
    if all(active) and (active or all(whole.get(day) for day in seen)):  # or all of it is from before the site's rows
        return peak
    if (history := site.history.get(str(month))) is None:
        if active:
            raise UnbillableError(f"the look-back lacks {month}")
        return peak
    stated = Power(rounded(history, 10) * 10)
    return peak if peak and peak.demand >= stated.demand else stated


def _suffixes(bill: SiteMonth, meter: Meter, day: int) -> list[str]:
    """Return the channels that make up a day's demand: those on a ratchet, or on a main tariff, or else on none."""
    tariffs = {suffix: bill.terms.tariff(code) for suffix, code in bill.site.tariffs_on(day).items()}
    ratcheted = [suffix for suffix, terms in tariffs.items() if terms and terms.looks_back]
    main = [suffix for suffix, terms in tariffs.items() if not (terms and terms.tariff.secondary)]
    return ratcheted or main or [s for s, days in meter.items() if consumes(s) and day in days and s not in tariffs]
