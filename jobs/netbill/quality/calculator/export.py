"""Finds, a day at a time, the export channels that a site has and the one tariff that bills each."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from netbill.model.arrays import Ints
from netbill.model.periods import day_date
from netbill.quality.calculator.billed_days import BilledChannel
from netbill.quality.calculator.periods import is_sound, laid_out
from netbill.quality.calculator.segments import Segment, SiteMonth
from netbill.quality.calculator.site import MeterRead, StoredSite, UnbillableError, consumes, rounded

_DAYS_SINCE_READ = 366


def export_days(segment: Segment) -> list[tuple[int, str]]:
    """Return the day and the suffix of all the export that a segment bills, whether or not it has data."""
    bill = segment.bill
    suffixes = sorted(_ever_exporting(segment))
    found = []
    for day in segment.channels if suffixes else ():
        claimants = list(_claimants(bill, day))
        for suffix in suffixes:
            owner = min(claimants, key=lambda one: _claim(bill, one[0], one[1], suffix))[1]
            closing = owner.read and owner.read.date == day
            if owner in segment.on_either_circuit(day) and not closing and _exists(bill, owner, suffix, day):
                found.append((day, suffix))
    return found


def exported(segments: Sequence[Segment], longest: Sequence[int]) -> Ints:
    """Return the cells of the segments' export. `longest` is the coarsest data that will do on each day."""
    bill = segments[0].bill
    held, first = bill.held_flag(bill.month), bill.month.first
    found = []
    for segment in segments:
        for day, suffix in export_days(segment):
            if (data := bill.meter.get(suffix, {}).get(day)) and is_sound(data, held, longest[day - first]):
                found.append((day, data.minutes, data.values))
            elif data or segment.row.status == "A" or _is_live(bill, day):
                raise UnbillableError(f"{suffix} has missing, poor or coarse data on {day_date(day)}")
    return laid_out(bill.month, found)


def storage_export(segment: Segment, longest: Sequence[int]) -> Ints:
    """Return `exported` for a charge that makes no sense at a site with no export channel."""
    if not export_days(segment) and any(_is_metered(segment, day) for day in segment.channels):
        raise UnbillableError("it has no export channel")
    return exported([segment], longest)


def _is_live(bill: SiteMonth, day: int) -> bool:
    return any(day in days for suffix, days in bill.meter.items() if consumes(suffix) or suffix[0] == "B")


def _is_metered(segment: Segment, day: int) -> bool:
    return any(day in segment.bill.meter.get(one.suffix, ()) for one in segment.channels[day])


def read_export(segment: Segment) -> int:
    """Return the share of its export reads that falls to a segment which is billed on reads."""
    bill = segment.bill
    days: dict[tuple[str, MeterRead], set[int]] = {}
    for day, suffix in export_days(segment):
        if read := _read_over(bill.site, suffix, day):
            days.setdefault((suffix, read), set()).add(day)
        elif segment.row.status == "A":
            raise UnbillableError(f"no read of {suffix} covers {day_date(day)}")
    total = 0
    for (suffix, read), own in days.items():
        if read.disputed or read.flag >= bill.held_flag(bill.month) or read.date > bill.month.last:
            raise UnbillableError(
                f"the read of {suffix} on {day_date(read.date)} is disputed, estimated or not yet due"
            )
        sharing, before = bill.sharing_days(read), 0
        for is_own, run in groupby(sharing, own.__contains__):
            after = before + len(list(run))
            low, high = (rounded(read.quantity * count, len(sharing)) for count in (before, after))
            total += (high - low) * is_own
            before = after
    return total


def _ever_exporting(segment: Segment) -> set[str]:
    bill, site = segment.bill, segment.bill.site
    found = {suffix for suffix in (bill.meter if segment.by_read else bill.export_seen) if suffix[0] == "B"}
    found |= {suffix for day in segment.channels for suffix in _configured(bill, day)}
    found |= {row.suffix for row in site.assignments if bill.calendar.is_export(row.suffix, row.tariff)}
    rows = (site.row_on(day) for one in bill.segments if one.tariff.measures_export for day in one.channels)
    found |= {suffix for row in rows if row for suffix in row.values.get("export_channels", "").split()}
    return (found | site.export_reads.keys()) - {"none"}


def _claimants(bill: SiteMonth, day: int) -> Iterator[tuple[str, BilledChannel]]:
    for code, _, channel in bill.calendar.charged(day):
        tariff = bill.terms.tariff(code, bill.site.nmi)
        if tariff and (version := tariff.version_on(day)) and version.measures_export:
            yield code, channel


def _claim(bill: SiteMonth, code: str, channel: BilledChannel, suffix: str) -> tuple[int, str]:
    """Return the place of a channel's tariff in the queue for an export channel. The lowest takes it."""
    if channel.suffix == suffix:
        return 0, channel.suffix
    if bill.calendar.is_export(channel.suffix, code):
        return 2, channel.suffix
    if _meter(channel.suffix) == _meter(suffix):
        return 1, channel.suffix
    return 4 if bill.terms.book.tariffs[code].secondary else 3, channel.suffix


def _exists(bill: SiteMonth, owner: BilledChannel, suffix: str, day: int) -> bool:
    site, read = bill.site, _read_over(bill.site, suffix, day)
    if day in bill.meter.get(suffix, ()) or (read and (owner.read or read.date <= bill.month.last)):
        return True
    reads = site.export_reads.get(suffix, [])
    earlier = [one for one in reads if one.first <= day]
    # A register is in service on the date of its last read, and goes on only if it is in service the day after.
    next_day = day + 1 if owner.read and earlier and earlier[-1].date == day else day
    of_its_kind = (suffix[0].isdigit() or bool(reads)) if owner.read else suffix[0] == "B"
    if suffix in site.tariffs_on(next_day) and (of_its_kind or suffix == owner.suffix):
        return True
    if (row := site.row_on(day)) and "export_channels" in row.values:
        return suffix in row.values["export_channels"].split()
    if owner.read:
        ended = earlier[-1].date if earlier else None
        starts = next((one.first for one in reads if day < one.first < owner.read.date), None)
        lately = ended and day - ended < _DAYS_SINCE_READ and _stays(site, suffix, ended - 1, next_day)
        return bool(lately or (starts and _stays(site, suffix, starts, day)))
    seen = bill.export_seen.get(suffix, ())
    before = max((at for at in seen if at < day), default=None)
    after = min((at for at in seen if at > day), default=None)
    return bool(
        suffix in _configured(bill, day)
        or (before and _stays(site, suffix, before, day))
        or (after and _stays(site, suffix, after, day) and suffix not in _configured(bill, after))
    )


def _configured(bill: SiteMonth, day: int) -> set[str]:
    """Return the export channels that a day's consumption records list."""
    records = (days[day] for suffix, days in bill.meter.items() if consumes(suffix) and day in days)
    return {suffix for record in records for suffix in record.listed if suffix[0] == "B"}


def _stays(site: StoredSite, suffix: str, then: int, now: int) -> bool:
    """Return whether a channel of one day is there on another, as far as its assignments and its meter's show."""
    had, has = site.tariffs_on(then), site.tariffs_on(now)
    if suffix in had:
        return suffix in has
    return _meter(suffix) in map(_meter, has) or _meter(suffix) not in map(_meter, had)


def _meter(suffix: str) -> tuple[bool, str]:
    return suffix[0].isdigit(), suffix[1]


def _read_over(site: StoredSite, suffix: str, day: int) -> MeterRead | None:
    return next((read for read in site.export_reads.get(suffix, ()) if read.first <= day < read.date), None)
