"""Words for the meter data behind a line: where it came from, and how good it is. Rows are those of the store."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal, InvalidOperation
from zoneinfo import ZoneInfo

from netbill.model.arrays import Row
from netbill.model.money import QUANTITY, quantity
from netbill.model.periods import MARKET_TIME, MINUTES_IN_DAY
from netbill.model.text import count
from netbill.rating.workings.notes import Note

QUALITIES = {"A": "actual", "F": "final substitute", "S": "substituted", "E": "estimated", "N": "null"}


@dataclass(frozen=True)
class ReadShare:
    """A segment's part of a read."""

    read: Row
    energy: int
    days: int  # of those that share the read's energy
    of_days: int
    energised: bool  # whether those are energised days
    closes: bool  # the segment has the read's own date too


def place(row: Row) -> str:
    """Return the file and line that a stored row came from."""
    return f"{row['source']}:{row['source_line']}" if row["source_line"] else str(row["source"] or "no file")


def interval_text(start: datetime, minutes: int, clock: str | None = None) -> str:
    """Return an interval in market time, and on the window's own clock too when that differs."""
    end = start + timedelta(minutes=minutes)
    text = f"{start:%Y-%m-%d %H:%M}-{end:%H:%M} market time"
    local = start.replace(tzinfo=MARKET_TIME).astimezone(ZoneInfo(clock) if clock else MARKET_TIME)
    return text if local.replace(tzinfo=None) == start else f"{text} ({local:%H:%M} in {clock})"


def day_sources(rows: Sequence[Row]) -> Iterator[Note]:
    """Yield a note for each channel and file, with its days and the lines of their 300 records."""
    for (suffix, source), days in _grouped(rows, "suffix", "source").items():
        yield Note("source", f"{suffix} {_dates([day['date'] for day in days])}: {source}:{_line_ranges(days)}")


def joined_parts(rows: Sequence[Row]) -> Iterator[Note]:
    """Yield a note for each channel-day that two of these rows make up."""
    for (suffix, day), parts in _grouped(rows, "suffix", "date").items():
        if len(parts) > 1:
            added = " + ".join(f"{quantity(part['total'])} {part['unit']} from {part['serial']}" for part in parts)
            yield Note("working", f"{suffix} {day}: two meters' parts are added: {added}")


def replaced_versions(rows: Sequence[Row]) -> Iterator[Note]:
    for note in day_sources(rows):
        yield Note("source", f"not used, since a later or better version won: {note.text}")


def interval_sources(rows: Sequence[Row], minute: int, minutes: int) -> Iterator[Note]:
    """Yield the values behind one demand interval, numbered as in the file."""
    for row in rows:
        first, last = minute // row["minutes"] + 1, (minute + minutes) // row["minutes"]
        values = " + ".join(map(quantity, row["values"][first - 1 : last]))
        methods = dict.fromkeys(how for start, end, _, how in quality_runs(row) if start <= last and first <= end)
        which = f"interval {first}" if first == last else f"intervals {first}-{last}"
        yield Note("peak", f"{row['suffix']} {values} {row['unit']}, {', '.join(methods)}: {place(row)}, {which}")


def event_days(rows: Sequence[Row]) -> Iterator[Note]:
    """Yield a note for each event that names days."""
    for row in rows:
        first, last = row["start"].date(), (row["end"] - timedelta(seconds=1)).date()
        days = first if first == last else f"{first} to {last}"
        yield Note("working", f"{row['event']} {days}: {place(row)}")


def day_quality(rows: Sequence[Row]) -> Iterator[Note]:
    intervals: Counter[tuple[str, str]] = Counter()
    days: dict[tuple[str, str], list[date]] = {}
    for row in rows:
        for start, end, _, how in quality_runs(row):
            intervals[row["suffix"], how] += end - start + 1
            days.setdefault((row["suffix"], how), []).append(row["date"])
    for (suffix, how), number in intervals.items():
        when = "" if how == QUALITIES["A"] else f" on {_dates(days[suffix, how])}"
        yield Note("quality", f"{suffix}: {count(number, 'interval')} {how}{when}")


def like_day_notes(days: Sequence[Row], *, sets_demand: bool) -> Iterator[Note]:
    """Yield who decided to estimate some days, and the day that each took. A demand only leaves them out."""
    for (user, reason), its in _grouped(days, "user", "reason").items():
        when = _dates([day["date"] for day in its])
        effect = "left out, since an estimate never sets a peak" if sets_demand else "estimated from like days"
        yield Note("quality", f"no data on {when}: {effect}. Decided by {user}: {reason}")
    for day in () if sets_demand else days:
        like = f"{day['like']:%a %Y-%m-%d}, {quantity(day['total'])} {day['unit']}"
        yield Note("source", f"{day['suffix']} {day['date']:%a %Y-%m-%d} is estimated as {like}: {place(day)}")


def read_notes(share: ReadShare) -> Iterator[Note]:
    read = share.read
    suffix = read["suffix"]
    length = (read["read_date"] - read["from"]).days
    meter = f" (meter {read['serial']})" if read["serial"] else ""
    dials = f"dial {read['previous_read']} on {read['from']} to {read['current_read']} on {read['read_date']}"
    used = f"{quantity(read['quantity'])} kWh in {count(length, 'day')}"
    field = "" if _dials_agree(read) else ", by the read's Quantity field"
    yield Note("working", f"{suffix}{meter}: {dials}: {used}{field}")
    if share.days != length:
        kind = "" if share.of_days == length else "energised " if share.energised else "de-energised "
        days = f"{share.days} of its {share.of_days} {kind}days"
        yield Note("working", f"{suffix}: {days} are in this period: {quantity(share.energy)} kWh")
    if share.closes:
        yield Note("working", f"{suffix}: this read closes the register, so {read['read_date']} is billed with it")
    yield Note("quality", f"{suffix}: {QUALITIES[read['quality']]} read")
    yield Note("source", f"{suffix} read of {read['read_date']}: {place(read)}")


def _dials_agree(read: Row) -> bool:
    try:
        return bool((Decimal(read["current_read"]) - Decimal(read["previous_read"])) * QUANTITY == read["quantity"])
    except (InvalidOperation, TypeError):
        return False


def quality_runs(row: Row) -> list[tuple[int, int, str, str]]:
    """Return the first interval, the last, the flag and the quality in words of each run of a day's intervals."""
    whole_day = f"1,{MINUTES_IN_DAY // row['minutes']},{row['quality_method'] or row['quality']},{row['reason'] or ''}"
    found = []
    for record in (row["quality_ranges"] or whole_day).split("\n"):
        start, end, method, *reason = record.split(",", 4)
        why = " ".join(filter(None, reason))
        details = ", ".join(filter(None, (method[1:] and f"method {method[1:]}", why and f"reason {why}")))
        found.append((int(start), int(end), method[0], QUALITIES[method[0]] + (f" ({details})" if details else "")))
    return found


def _grouped(rows: Sequence[Row], *names: str) -> dict[tuple[object, ...], list[Row]]:
    groups: dict[tuple[object, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[name] for name in names), []).append(row)
    return groups


def _runs(spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for first, last in sorted(spans):
        if runs and first <= runs[-1][1] + 1:
            first = runs.pop()[0]
        runs.append((first, last))
    return runs


def _dates(days: list[date]) -> str:
    runs = _runs([(day.toordinal(), day.toordinal()) for day in days])
    return ", ".join(" to ".join(str(date.fromordinal(day)) for day in dict.fromkeys(run)) for run in runs)


def _line_ranges(rows: Sequence[Row]) -> str:
    """Return the lines of these days in their file: each 300 record, and the 400 records after it."""
    spans = [(row["source_line"], row["source_line"] + len((row["quality_ranges"] or "").splitlines())) for row in rows]
    return ",".join("-".join(map(str, dict.fromkeys(run))) for run in _runs(spans))
