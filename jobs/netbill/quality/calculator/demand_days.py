"""One figure for each day's demand, what some days come to, and how much of a demand is billed."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from netbill.model.periods import MINUTES_IN_DAY
from netbill.quality.calculator.periods import ClockPeriods
from netbill.quality.calculator.segments import Segment
from netbill.quality.calculator.site import rounded
from netbill.quality.calculator.terms import ChargeTerms, ten_thousandths


class DayDemand(NamedTuple):
    demand: Fraction  # only a mean is not yet rounded
    rank: Fraction  # what makes one day higher than another
    start: int  # of the period that gave it, or of a mean's first

    @property
    def day(self) -> int:
        return self.start // MINUTES_IN_DAY

    def to_three_decimals(self) -> "DayDemand":
        return DayDemand(Fraction(three_decimals(self.demand)), Fraction(three_decimals(self.rank)), self.start)


def three_decimals(demand: Fraction) -> int:
    return rounded(demand.numerator, demand.denominator * 10) * 10


def demand_by_day(
    terms: ChargeTerms, periods: ClockPeriods, real: list[int], reactive: list[int] | None
) -> list[DayDemand]:
    """Return in order the figure of each day that has a period which counts."""
    minutes, kvarh = terms.charge.minutes, reactive or [0] * len(real)
    days: dict[int, list[int]] = defaultdict(list)
    for n, start in enumerate(periods.starts):
        days[start // MINUTES_IN_DAY].append(n)

    def demand(n: int) -> int:
        return periods.demand(real[n] ** 2 + kvarh[n] ** 2)

    def rank(n: int) -> int:
        return periods.demand(real[n] ** 2) if terms.peak_by else demand(n)

    found = []
    for own in days.values():
        if terms.daily_mean:
            total = sum(demand(n) if reactive else real[n] * 60 // minutes for n in own)
            mean = Fraction(total * minutes, sum(periods.minutes[n] for n in own))
            found.append(DayDemand(mean, mean, periods.starts[own[0]]))
        else:
            peak = max(own, key=rank)  # the first of equals
            found.append(DayDemand(Fraction(demand(peak)), Fraction(rank(peak)), periods.starts[peak]))
    return found


def counted_days(terms: ChargeTerms, days: Iterable[DayDemand]) -> list[DayDemand]:
    """Return the days that make up a charge's demand, highest first."""
    ranked = sorted(days, key=lambda day: (-day.rank, day.start))
    return ranked[: terms.top_days or 1] if terms.combine == "highest" else ranked


def mean_demand(days: list[DayDemand]) -> int:
    return three_decimals(sum((day.demand for day in days), Fraction()) / max(len(days), 1))


def billed_part(segment: Segment, terms: ChargeTerms, demand: int, less: int = 0, *, in_season: bool = True) -> int:
    """Return what is billed of a demand: the part between its bounds, and in season no less than its floors."""
    free, caps = ten_thousandths(terms.threshold), [demand]
    if terms.up_to is not None:
        caps.append(ten_thousandths(terms.up_to))
    if terms.threshold_value:
        value = segment.number(terms.threshold_value, 4)
        free = _percent(value, terms.threshold_percent)
        if terms.up_to_percent is not None:
            caps.append(_percent(value, terms.up_to_percent))
    if not in_season:
        return 0
    floors = [ten_thousandths(terms.floor)]
    if terms.floor_value and not segment.flag(terms.floor_unless):
        floors.append(segment.number(terms.floor_value, 4))
    return max(min(caps) - free - less, *floors)


def _percent(value: int, percent: Decimal) -> int:
    return three_decimals(value * Fraction(percent) / 100)
