"""Reads events, and lays them over earlier ones. A network has few, so they are plain objects."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from operator import attrgetter

import pyarrow as pa

from netbill.ingest.tabular import Sheet, columns
from netbill.ingest.tabular.columns import parsed
from netbill.ingest.tabular.dates import parse_moment
from netbill.ingest.tabular.values import parse_flag, parse_word
from netbill.model.arrays import bools
from netbill.model.errors import Fault
from netbill.model.periods import EARLIEST, day_number
from netbill.model.sites import site_keys
from netbill.model.tables.standing import CHANGES, EVENTS, NETWORK_WIDE, Cause
from netbill.tariffs.model import Book

RESET = "demand_reset"
_KINDS = ("critical_peak_rebate", "critical_peak_charge", RESET, "demand_exclusion")
_order = attrgetter("site", "event", "start")


@dataclass(frozen=True)
class Event:
    site: int
    nmi: str | None
    event: str
    start: datetime
    end: datetime | None
    source: str = field(compare=False)
    source_line: int = field(compare=False)
    withdrawn: bool = False

    @property
    def days(self) -> tuple[date, date]:
        return self.start.date(), (self.end - timedelta(seconds=1) if self.end else self.start).date()

    def outside(self, first: date, last: date) -> list["Event"]:
        """Return what is left of the event without these days."""
        opens, closes = datetime.combine(first, time()), datetime.combine(last + timedelta(days=1), time())
        if self.days[1] < first or self.days[0] > last:
            return [self]
        before = [replace(self, end=opens)] if self.start < opens else []
        return before + ([replace(self, start=closes)] if self.end and self.end > closes else [])


def _event_names(book: Book) -> list[str]:
    """Return the events that any network has, and then those that this one's charges name."""
    named = {charge.event for tariff in book.tariffs.values() for charge in tariff.charges if charge.event}
    return [*_KINDS, *sorted(named.difference(_KINDS))]


def read_events(sheet: Sheet, book: Book) -> list[Event]:
    known = _event_names(book)
    loosely = {name.replace("_", ""): name for name in known}
    nmis = columns.nmis(sheet, required=False)
    names = parsed(sheet, "event", lambda text: text if text in known else parse_word(text, loosely))
    starts = parsed(sheet, "start", parse_moment).to_list()
    lasting = sheet.only(names.where(lambda name: name != RESET))
    ends = dict(zip(lasting.lines, parsed(lasting, "end", lambda t: parse_moment(t, end=True)).to_list(), strict=True))
    withdrawn = parsed(sheet, "withdrawn", parse_flag, required=False).to_list()
    columns.warn_of_day_order(sheet, "start")
    refused = ~sheet.cells("nmi").equals("") & bools(nmis.is_null())
    events = []
    keys = site_keys(nmis.fill_null("0")).tolist()
    for row, (nmi, name, start) in enumerate(zip(nmis.to_pylist(), names.to_list(), starts, strict=True)):
        line, end = int(sheet.lines[row]), ends.get(sheet.lines[row])
        if start and end and end <= start:
            sheet.faults.add(Fault(sheet.name, line, f"column `end`: {end:%Y-%m-%d %H:%M} is not after the start"))
        elif name and start and (end or name == RESET) and not refused[row]:
            site = keys[row] if nmi else NETWORK_WIDE
            events.append(Event(site, nmi, name, start, end, sheet.name, line, bool(withdrawn[row])))
    events = sorted(dict.fromkeys(events), key=_order)
    for earlier, later in pairwise(event for event in events if not event.withdrawn):
        if (earlier.site, earlier.event) == (later.site, later.event) and earlier.end and later.start < earlier.end:
            cause = f"overlaps the {earlier.event} on line {earlier.source_line}; correct or delete one row"
            sheet.faults.add(Fault(sheet.name, later.source_line, f"column `start`: {cause}"))
    return events


def lay_events(old: Iterable[Event], new: list[Event]) -> list[Event]:
    """Return the events after a load. A new one replaces those of its kind and site on the days that it touches."""
    covered = defaultdict(list)
    for event in new:
        covered[event.site, event.event].append(event.days)
    events = [event for event in new if not event.withdrawn]
    for event in old:
        left = [event]
        for days in covered.get((event.site, event.event), ()):
            left = [piece for part in left for piece in part.outside(*days)]
        events += left
    return sorted(events, key=_order)


def stored_events(rows: pa.Table) -> list[Event]:
    return [Event(**row) for row in rows.to_pylist() if row["start"] != row["end"]]


def event_rows(events: list[Event]) -> pa.Table:
    """Return the EVENTS table. The latest commit is the whole table, so with no events it holds one of no length."""
    never = datetime.combine(EARLIEST, time())
    events = events or [Event(NETWORK_WIDE, None, "demand_exclusion", never, never, "", 0)]
    return EVENTS.build({name: [getattr(event, name) for event in events] for name in EVENTS.schema.names})


def event_changes(events: Iterable[Event]) -> pa.Table:
    touched = sorted({(event.site, *map(day_number, event.days)) for event in events})
    given = {name: [row[n] for row in touched] for n, name in enumerate(("site", "from", "to"))}
    return CHANGES.build({**given, "cause": Cause.EVENT})
