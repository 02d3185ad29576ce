"""Everything that is known about one connection point."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from typing import NamedTuple


class Standing(NamedTuple):
    first: date
    last: date
    retailer: str
    status: str
    values: dict[str, str]


class Assignment(NamedTuple):
    suffix: str
    first: date
    last: date
    tariff: str


class Read(NamedTuple):
    suffix: str
    previous: date
    current: date
    kwh: Decimal


class Event(NamedTuple):
    event: str
    start: datetime
    end: datetime | None


class Service(NamedTuple):
    day: date
    code: str
    quantity: Decimal
    retailer: str = ""  # who asked, if not the site's


@dataclass
class Site:
    nmi: str
    standing: list[Standing] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)
    intervals: dict[str, dict[date, list[Decimal]]] = field(default_factory=dict)  # by suffix, then day
    reads: list[Read] = field(default_factory=list)
    history: dict[str, Decimal] = field(default_factory=dict)  # kVA by month
    events: list[Event] = field(default_factory=list)
    services: list[Service] = field(default_factory=list)

    def standing_on(self, day):
        return next((row for row in self.standing if row.first <= day <= row.last), None)

    def tariffs_on(self, day):
        """By suffix."""
        return {row.suffix: row.tariff for row in self.assignments if row.first <= day <= row.last}

    def during(self, event, start):
        return any(one.event == event and one.start <= start < one.end for one in self.events)


@cache
def starts(day, count):
    midnight = datetime.combine(day, time())
    return [midnight + timedelta(minutes=number * 1440 // count) for number in range(count)]
