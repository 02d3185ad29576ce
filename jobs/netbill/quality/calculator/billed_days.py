"""Goes through a site's days, and finds which of its channels a month bills on each."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from netbill.model.periods import OPEN_END, Month, day_date
from netbill.quality.calculator.site import Meter, MeterRead, StoredSite, UnbillableError
from netbill.tariffs.model import Book

_BY_INTERVALS, _UNREAD = 0, OPEN_END  # in the place of a read's date


class BilledChannel(NamedTuple):
    suffix: str
    read: MeterRead | None  # none for interval data


ChannelsByDay = dict[int, list[BilledChannel]]


class SiteCalendar:
    def __init__(self, book: Book, site: StoredSite, month: Month, meter: Meter, billing_starts: int) -> None:
        self._book, self._site, self._billing_starts = book, site, billing_starts
        self._month = range(month.first, month.last + 1)
        self._suffixes = sorted({row.suffix for row in site.assignments} - site.export_registers)
        self._registers = {s for s in self._suffixes if (s[0].isdigit() or s in site.reads) and s not in meter}

    def billed(self) -> dict[tuple[str, int], ChannelsByDay]:
        """Return the channels to bill on each day, by tariff and read date. Raises UnbillableError."""
        billed: dict[tuple[str, int], ChannelsByDay] = defaultdict(dict)
        for first, end in self._stretches():
            found: dict[str, dict[int, list[BilledChannel]]] = defaultdict(lambda: defaultdict(list))
            for code, read_date, channel in self._charged(first):
                found[code][read_date].append(channel)
            for code, by_date in found.items():
                for read_date in (date for date in by_date if (date or first) in self._month):
                    if len(by_date) > 1:
                        raise UnbillableError(f"the channels on {code} were not read together")
                    billed[code, read_date] |= dict.fromkeys(range(first, end), by_date[read_date])
        for suffix in self._registers:
            self._check_gaps(suffix)
            self._check_left_unread(suffix)
        return billed

    def _stretches(self) -> Iterator[tuple[int, int]]:
        """Return the first day and the end of each run of days that are all alike, back to the month's reads."""
        site, month = self._site, self._month
        reads = [read for its in site.reads.values() for read in its]
        due = [read for read in reads if read.date in month]
        if any(read.disputed for read in due):
            raise UnbillableError("one of the month's reads is in dispute")
        start = max(min([month.start, *(read.first for read in due)]), self._billing_starts)
        edges = {start, month.start, month.stop, *(day for read in reads for day in (read.first, read.date))}
        edges |= {day for row in site.rows for day in (row.first, row.last + 1)}
        edges |= {day for row in site.assignments for day in (row.first, row.last + 1)}
        return pairwise(sorted(day for day in edges if start <= day <= month.stop))

    def _charged(self, day: int) -> Iterator[tuple[str, int, BilledChannel]]:
        """Yield each channel that is charged for a day, in this month or another, with its tariff and read date."""
        site, row, tariffs = self._site, self._site.row_on(day), self._site.tariffs_on(day)
        assigned = [suffix for suffix in self._suffixes if suffix in tariffs]
        if day in self._month and row and row.status == "A" and not assigned:
            raise UnbillableError(f"it has no tariff on {day_date(day)}")
        between_rows = not row and day in self._month and len({one.first < day for one in site.rows}) != 1
        if between_rows and not all(self._is_before_first_read(suffix, day) for suffix in assigned):
            raise UnbillableError(f"it has no retailer on {day_date(day)}")
        if not row or row.status == "X" or (row.status == "D" and not self._book.rules.charge_de_energised):
            return
        for suffix in assigned:
            if read := self._read_of(suffix, day):
                if not (read.date == day and self._is_taken_over(suffix, day)):
                    yield tariffs[suffix], read.date, BilledChannel(suffix, read)
            elif suffix not in self._registers:
                yield tariffs[suffix], _BY_INTERVALS, BilledChannel(suffix, None)
            elif not self._is_before_first_read(suffix, day):
                if row.status == "A" and day in self._month:
                    self._check_not_overdue(suffix, day)
                yield tariffs[suffix], _UNREAD, BilledChannel(suffix, None)

    def _read_of(self, suffix: str, day: int) -> MeterRead | None:
        """Return the read that covers a day, or None. A register's last read also covers the day that it was taken."""
        reads = self._site.reads.get(suffix, ())
        found = [read for read in reads if read.first <= day < read.date]
        if not found and suffix in self._registers and self._closes(suffix, day):
            found = [read for read in reads if read.first < read.date == day]
        return found[-1] if found else None

    def _in_service(self, suffix: str, day: int) -> bool:
        row = self._site.row_on(day)
        return suffix in self._site.tariffs_on(day) and row is not None and row.status != "X"

    def _closes(self, suffix: str, day: int) -> bool:
        return self._in_service(suffix, day) and not self._in_service(suffix, day + 1)

    def _is_taken_over(self, suffix: str, day: int) -> bool:
        """Return whether another channel pays for a register's last day: one on its tariff, or a new one like it."""

        def is_secondary(code: str) -> bool:
            return bool((tariff := self._book.tariffs.get(code)) and tariff.secondary)

        today, before = self._site.tariffs_on(day), self._site.tariffs_on(day - 1)
        return any(
            code == today[suffix] or (other not in before and is_secondary(code) == is_secondary(today[suffix]))
            for other, code in today.items()
            if other in self._suffixes and not ((read := self._read_of(other, day)) and read.date == day)
        )

    def _is_before_first_read(self, suffix: str, day: int) -> bool:
        reads = self._site.reads.get(suffix)
        return bool(suffix in self._registers and reads and day < reads[0].first and not self._billing_starts)

    def _check_gaps(self, suffix: str) -> None:
        """Refuse a read of the month that does not start where the one before it ended."""
        reached = None
        for read in self._site.reads.get(suffix, ()):
            since = max(reached or 0, self._billing_starts) or read.first
            for day in range(since, read.first) if read.date in self._month else ():
                if self._is_unread(suffix, day):
                    raise UnbillableError(f"no read of {suffix} covers {day_date(day)}")
            reached = max(reached or 0, read.date)

    def _check_left_unread(self, suffix: str) -> None:
        """Refuse an overdue read for days before the month, even if the register has been out of use since."""
        dates = [read.date for read in self._site.reads.get(suffix, ()) if read.date < self._month.stop]
        if dates and suffix in self._site.tariffs_on(latest := max(dates)):
            days = range(max(latest, self._billing_starts), self._month.start)
            if day := next((day for day in days if self._is_unread(suffix, day)), None):
                self._check_not_overdue(suffix, day)

    def _is_unread(self, suffix: str, day: int) -> bool:
        row = self._site.row_on(day)
        return bool(row and row.status == "A" and self._in_service(suffix, day) and not self._read_of(suffix, day))

    def _check_not_overdue(self, suffix: str, day: int) -> None:
        if earlier := [read for read in self._site.reads.get(suffix, ()) if read.first <= day]:
            since, scheduled = earlier[-1].date, earlier[-1].next_read
        else:
            began = (row.first for row in self._site.assignments if row.suffix == suffix and row.first <= day)
            since, scheduled = max(*began, self._billing_starts), 0
        expected = scheduled if scheduled > since else since + self._book.rules.read_cycle_days
        if expected + self._book.rules.read_overdue_days < self._month[-1]:
            raise UnbillableError(f"a read of {suffix} was due on {day_date(expected)}")
