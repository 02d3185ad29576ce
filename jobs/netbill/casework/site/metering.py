"""A site's meters and channels, the data in force on each, and the days that lack any."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import groupby

from netbill.casework.site.record import (
    AssignedSpell,
    DayRun,
    MeterChannel,
    Metering,
    PayerSpell,
    RegisterRead,
    SiteMetering,
    Spell,
)
from netbill.casework.site.search import IntervalFiles
from netbill.casework.site.standing import ACTIVE, place_of
from netbill.model.arrays import Row
from netbill.model.periods import OPEN_END, day_date, day_number
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS, READS, REMOTE_READ_DAYS
from netbill.rating.exchanges import days_in_force, two_meter_sites
from netbill.rating.versions import winning_reads
from netbill.storage.parts import Part, read_parts
from netbill.storage.store import Snapshot

ACTUAL = "actual"
CONFLICTING = "conflicting"
MISSING = "missing"
AWAITING = "awaiting a read"
QUALITIES = {"A": ACTUAL, "F": "final substitute", "S": "substituted", "E": "estimated", "N": "null"}
_LIGHT = (
    *("site", "suffix", "date", "minutes", "unit", "total", "digest", "quality", "quality_ranges", "updated"),
    *("serial", "source", "source_line", "sender", "next_read"),
)


def metering_of(snapshot: Snapshot, scope: Scope, intervals: IntervalFiles, read_files: list[Part]) -> SiteMetering:
    """Return the site's data in force among these files. `with_gaps` adds what is missing."""
    days, reads = _days(snapshot, scope, intervals.parts), _reads(snapshot, scope, read_files)
    spans = [(row, row["minutes"], row["date"], row["date"]) for row in days]
    spans += [(row, None, row["from"], row["read_date"]) for row in reads]
    channels: dict[tuple[str, str | None, int | None, str], list[date]] = defaultdict(list)
    for row, minutes, *ends in spans:
        channels[row["suffix"], row["serial"] or None, minutes, row["unit"]] += ends
    meters = [MeterChannel(*channel, min(ends), max(ends)) for channel, ends in channels.items()]
    latest = [_day(row) for row in {row["suffix"]: row for row in days}.values()]
    return SiteMetering(
        channels=tuple(sorted(meters, key=lambda channel: channel.last, reverse=True)),
        latest_days=tuple(sorted(latest, key=lambda one: one.day, reverse=True)),
        reads=tuple(sorted(map(_read, reads), key=lambda read: read.day, reverse=True)),
        runs=_latest_first(_runs((row["suffix"], day_number(row["date"]), row["quality"]) for row in days)),
        searched_from=intervals.searched_from,
        due_to=None,
    )


def with_gaps(
    metering: SiteMetering, payers: Sequence[PayerSpell], tariffs: Sequence[AssignedSpell], first: date, last: date
) -> SiteMetering:
    """Return it with a run for the days from `first` to `last` that an interval channel should have, and lacks.

    It should have the days between its first and its last, and those with a tariff, while the site is active and
    past its `billed_to`.
    """
    window = Spell(first, last)
    active = _days_in(window, (spell for spell in payers if spell.status == ACTIVE) if payers else [window])
    billed_to = max((spell.values.get("billed_to", "") for spell in payers), default="")
    ours = {day for day in active if str(day_date(day)) > billed_to}
    latest = {day.suffix: day for day in metering.latest_days}
    by_read = {read.suffix for read in metering.reads}
    assigned = {spell.suffix for spell in tariffs if not spell.suffix[0].isdigit()} - by_read
    gaps = []
    for suffix in sorted({*latest, *assigned}):
        sent = [Spell(run.first, run.last) for run in metering.runs if run.suffix == suffix]
        expected = _days_in(window, (spell for spell in tariffs if spell.suffix == suffix))
        if sent:
            expected |= _days_in(window, [Spell(sent[-1].first, sent[0].last)])
        sent += [Spell(read.first, read.day - timedelta(1)) for read in metering.reads if read.suffix == suffix]
        unread = _unread_from(latest.get(suffix), last)
        absent = sorted((expected & ours) - _days_in(window, sent))
        gaps += [(suffix, day, MISSING if day < unread else AWAITING) for day in absent]
    return replace(metering, runs=_latest_first([*metering.runs, *_runs(gaps)]), due_to=last)


def runs_between(metering: SiteMetering, first: date, last: date) -> list[DayRun]:
    """Return the runs cut to these days, by suffix and date."""
    inside = (run for run in metering.runs if run.last >= first and run.first <= last)
    cut = (replace(run, first=max(run.first, first), last=min(run.last, last)) for run in inside)
    return sorted(cut, key=lambda run: (run.suffix, run.first))


def _unread_from(latest: Metering | None, due_to: date) -> int:
    """Return the first day that awaits a meter reader whose visit is still to come."""
    if latest and latest.next_read and latest.next_read > max(due_to, latest.day + timedelta(REMOTE_READ_DAYS)):
        return day_number(latest.day) + 1
    return OPEN_END


def provider_of(payers: Sequence[PayerSpell], metering: SiteMetering, last: date) -> str | None:
    """Return the site's own `provider` by that day, or else the sender of its latest data."""
    named = next((spell.provider for spell in payers if spell.first <= last), None)
    sent = [one for one in (*metering.reads, *metering.latest_days) if one.sender]
    latest = max([one for one in sent if one.day <= last] or sent, key=lambda one: one.day, default=None)
    return named or (latest.sender.upper() if latest and latest.sender else None)


def _days(snapshot: Snapshot, scope: Scope, parts: list[Part]) -> list[Row]:
    """Return the days in force, by suffix and date. Intervals are read only for a day that two meters sent."""
    rows: list[Row] = []
    read = partial(read_parts, snapshot.folder, INTERVAL_DAYS, scope=scope)
    batches = [read(parts, columns=_LIGHT)]
    if batches[0].num_rows and len(two_meter_sites(batches[0])):
        months = [list(own) for _, own in groupby(parts, lambda part: part.month)]
        light = [read(own, columns=_LIGHT) for own in months]
        batches = [
            read(own) if len(two_meter_sites(one)) else one for own, one in zip(months, light, strict=True) if one
        ]
    for won in map(days_in_force, filter(len, batches)):
        rows += map(_worded, won.taken().select(_LIGHT).to_pylist(), won.rivals.tolist())
    return sorted(rows, key=lambda row: (row["suffix"], row["date"]))


def _reads(snapshot: Snapshot, scope: Scope, parts: list[Part]) -> list[Row]:
    if not parts:
        return []
    versions = read_parts(snapshot.folder, READS, parts, scope)
    won = winning_reads(versions)
    return list(map(_worded, versions.take(won.rows).to_pylist(), won.rivals.tolist()))


def _worded(row: Row, rival: int) -> Row:
    return row | {"quality": CONFLICTING if rival >= 0 else QUALITIES[row["quality"]]}


def _day(row: Row) -> Metering:
    origin = (row["sender"], place_of(row), row["next_read"])
    return Metering(row["suffix"], row["date"], row["total"], row["unit"], row["quality"], *origin)


def _read(row: Row) -> RegisterRead:
    metered = vars(_day(row | {"date": row["read_date"], "total": row["quantity"]}))
    return RegisterRead(**metered, first=row["from"], dial=row["current_read"], export=row["direction"] == "I")


def _days_in(window: Spell, spells: Iterable[Spell]) -> set[int]:
    days: set[int] = set()
    for spell in spells:
        last = min(spell.last or date.max, window.last or date.max)
        days.update(range(day_number(max(spell.first, window.first)), day_number(last) + 1))
    return days


def _runs(days: Iterable[tuple[str, int, str]]) -> Iterator[DayRun]:
    """Yield the runs among rows of a suffix, a day and a quality, which are in order."""
    numbered = ((suffix, quality, day - n, day) for n, (suffix, day, quality) in enumerate(days))
    for (suffix, quality, _), run in groupby(numbered, lambda row: row[:3]):
        own = [day for *_, day in run]
        yield DayRun(suffix, day_date(own[0]), day_date(own[-1]), quality)


def _latest_first(runs: Iterable[DayRun]) -> tuple[DayRun, ...]:
    return tuple(sorted(runs, key=lambda run: (-run.last.toordinal(), run.suffix)))
