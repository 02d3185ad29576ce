"""The events that a network's tariffs go by: a few of each summer's hottest afternoons."""

from collections.abc import Iterator

import numpy as np

from netbill.model.periods import Month, day_date
from netbill.synthetic.climate import season_of
from netbill.synthetic.plan import Plan

_DAYS_A_SUMMER = 5
_HOURS = ("14:00", "18:00")  # market time, which is 15:00 to 19:00 in daylight time


def named_events(plan: Plan) -> list[str]:
    return sorted({charge.event for charges in plan.charges for charge in charges if charge.event})


def event_days(plan: Plan) -> list[int]:
    """Return the hottest workdays of each December to March, from two summers before the era to its end."""
    found: list[int] = []
    for year in range(plan.era.first.year - 2, plan.era.last.year + (plan.era.last.month == 12)):
        summer = range(Month(year, 12).first, Month(year + 1, 3).last + 1)
        days = np.array([day for day in summer if plan.book.calendar.is_workday(day_date(day))])
        found += sorted(days[np.argsort(-season_of(plan, days), kind="stable")[:_DAYS_A_SUMMER]].tolist())
    return found


def events_csv(plan: Plan) -> Iterator[bytes]:
    """Yield an event of each name, at every site, on each of those days."""
    yield b"nmi,event,start,end\r\n"
    start, end = _HOURS
    for day in map(day_date, event_days(plan)):
        for name in named_events(plan):
            yield f",{name},{day} {start},{day} {end}\r\n".encode()
