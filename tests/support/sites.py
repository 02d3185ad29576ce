"""Sites as a test describes them, and the files that a distributor would load for them."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from netbill.model.periods import Month, day_date, day_number
from support.meter_files import channel, csv, nem12, nem13, read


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
    time_of_day: str = ""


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
    figures: dict[tuple[str, str, str], Decimal] = field(default_factory=dict)  # other history: month, charge, measure
    events: list[Event] = field(default_factory=list)
    services: list[Service] = field(default_factory=list)

    def standing_on(self, day):
        return next((row for row in self.standing if row.first <= day <= row.last), None)


def dates(first, last):
    return [first + timedelta(n) for n in range((last - first).days + 1)]


def days_of(month):
    return dates(day_date(Month.parse(month).first), day_date(Month.parse(month).last))


def price_on(priced, day):
    return next((price for price in priced.prices if price.first <= day_number(day) <= price.last), None)


def files_of(sites):
    names = sorted({name for site in sites for row in site.standing for name in row.values})
    tables = {
        ",".join(["nmi,from,to,retailer,status", *names]): [
            [site.nmi, row.first, _end(row.last), row.retailer, row.status, *(row.values.get(n, "") for n in names)]
            for site in sites
            for row in site.standing
        ],
        "nmi,suffix,from,to,tariff,time_of_day": [
            [site.nmi, row.suffix, row.first, _end(row.last), row.tariff, row.time_of_day]
            for site in sites
            for row in site.assignments
        ],
        "nmi,month,kva": [[site.nmi, *month] for site in sites for month in site.history.items()],
        "nmi,month,charge,kva,kw": [
            [site.nmi, month, charge, *(figure if measure == its else "" for its in ("kVA", "kW"))]
            for site in sites
            for (month, charge, measure), figure in site.figures.items()
        ],
        "nmi,event,start,end": [
            [site.nmi, one.event, *(f"{at:%Y-%m-%d %H:%M}" if at else "" for at in (one.start, one.end))]
            for site in sites
            for one in site.events
        ],
        "nmi,date,service,quantity,retailer": [[site.nmi, *service] for site in sites for service in site.services],
    }
    channels = [
        channel(site.nmi, suffix, {day: values for day, values in days.items() if len(values) == count})
        for site in sites
        for suffix, days in site.intervals.items()
        for count in sorted(set(map(len, days.values())))
    ]
    reads = [read(site.nmi, one.previous, one.current, one.kwh, one.suffix) for site in sites for one in site.reads]
    texts = [csv(header, *rows) for header, rows in tables.items() if rows]
    return texts + [write(*records) for write, records in ((nem12, channels), (nem13, reads)) if records]


def _end(day):
    return "" if day == date.max else day
