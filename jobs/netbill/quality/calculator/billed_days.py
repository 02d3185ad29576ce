"""Goes through a site's days, and finds which of its channels a month bills on each."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from netbill.model.errors import UsageError
from netbill.model.periods import OPEN_END, Month, day_date, day_number, parse_last_day
from netbill.quality.calculator.site import Meter, MeterRead, StoredSite, UnbillableError
from netbill.quality.calculator.terms import TariffTerms
from netbill.tariffs.model import Book

_BY_INTERVALS, _UNREAD = 0, OPEN_END  # in the place of a read's date


class BilledChannel(NamedTuple):
    suffix: str
    read: MeterRead | None  # none for interval data


ChannelsByDay = dict[int, list[BilledChannel]]


def first_day_to_bill(site: StoredSite, billing_starts: int) -> int:
    """Return the day after the last that an earlier system billed, or 0 if none did."""
    return min(_billed_to(site), default=billing_starts - 1) + 1


def _billed_to(site: StoredSite) -> set[int]:
    try:
        return {day_number(parse_last_day(row.values["billed_to"])) for row in site.rows if "billed_to" in row.values}
    except UsageError:
        return {0, OPEN_END}


class SiteCalendar:
    """`billing_starts` is the site's own `first_day_to_bill`."""

    def __init__(self, book: Book, site: StoredSite, month: Month, meter: Meter, billing_starts: int) -> None:
        self._book, self._site, self._billing_starts = book, site, billing_starts
        self._month = range(month.first, month.last + 1)
        self._suffixes = sorted({row.suffix for row in site.assignments})
        self._registers = {s for s in self._suffixes if (s[0].isdigit() or s in site.reads) and s not in meter}
        self._metered = set(meter)
        self._billed_to = _billed_to(site)
        self.awaits_manual_read = False  # so the month's interval data is not billed yet

    def billed(self) -> dict[tuple[str, int], ChannelsByDay]:
        """Return the channels to bill on each day, by tariff and read date. Raises UnbillableError."""
        billed: dict[tuple[str, int], ChannelsByDay] = defaultdict(dict)
        for first, end in self._stretches():
            found: dict[str, dict[int, list[BilledChannel]]] = defaultdict(lambda: defaultdict(list))
            for code, read_date, channel in self.charged(first):
                found[code][read_date].append(channel)
            if first in self._month and not found:
                self._check_resolved(first)
            if any(read.date in self._month for read in self._reads_over(first)):
                self._check_resolved(first)
            for code, by_date in found.items():
                for read_date in (date for date in by_date if (date or first) in self._month):
                    if len(by_date) > 1:
                        raise UnbillableError(f"the channels on {code} were not read together")
                    self._check_resolved(first)
                    if (row := self._site.row_on(first)) and row.retailer is None:
                        raise UnbillableError(f"it has no retailer on {day_date(first)}")
                    for channel in by_date[read_date]:
                        self._check_fit(channel.suffix, code, first)
                    billed[code, read_date] |= dict.fromkeys(range(first, end), by_date[read_date])
        for suffix in self._registers:
            self._check_gaps(suffix)
            self._check_left_unread(suffix)
        one_offs = [one.day for one in self._site.services if one.quantity] + [one.day for one in self._site.sundries]
        for day in (day for day in one_offs if day in self._month and day >= self._billing_starts):
            self._check_resolved(day)
        return billed

    def _check_resolved(self, day: int) -> None:
        row = self._site.row_on(day)
        if (row and "unresolved" in row.values) or day <= max(self._billed_to, default=-1):
            raise UnbillableError(f"its standing data is unresolved on {day_date(day)}")

    def _reads_over(self, day: int) -> Iterator[MeterRead]:
        return (read for reads in self._site.reads.values() for read in reads if read.first <= day < read.date)

    def _is_child(self, day: int) -> bool:
        return bool((row := self._site.row_on(day)) and "embedded_child" in row.values)

    def is_export(self, suffix: str, code: str) -> bool:
        """Return whether a channel on a tariff records export. Until it has data, a register goes by its tariff."""
        unread = suffix[0].isdigit() and suffix not in self._site.reads and suffix not in self._metered
        return suffix[0] == "B" or suffix in self._site.export_reads or (unread and self._is_export_tariff(code))

    def _is_export_tariff(self, code: str) -> bool:
        return code in self._book.tariffs and self._book.tariffs[code].export

    def _check_fit(self, suffix: str, code: str, day: int) -> None:
        """Refuse an export tariff on a consumption channel, or the reverse. A bare metering code may go on either."""
        if self.is_export(suffix, code) != self._is_export_tariff(code):
            tariff = self._book.tariffs.get(code)
            if not tariff or tariff.export or not tariff.secondary or TariffTerms(tariff.on(day) or tariff).needs_data:
                raise UnbillableError(f"tariff {code} cannot go on {suffix}")

    def _tariffs_on(self, day: int) -> dict[str, str]:
        """Return a day's tariff codes by suffix, less any on an export register that is not an export tariff."""
        assigned = sorted(self._site.tariffs_on(day).items())
        return {s: code for s, code in assigned if s not in self._site.export_reads or self._is_export_tariff(code)}

    def _stretches(self) -> Iterator[tuple[int, int]]:
        """Return the first day and the end of each run of days that are all alike, back to the month's reads."""
        site, month = self._site, self._month
        reads = [read for its in site.reads.values() for read in its]
        due = [read for read in reads if read.date in month]
        disputed = (range(read.first, max(read.date, read.first + 1)) for read in due if read.disputed)
        if not all(self._is_child(day) for days in disputed for day in days):
            raise UnbillableError("one of the month's reads is in dispute")
        start = max(min([month.start, *(read.first for read in due)]), self._billing_starts)
        edges = {start, month.start, month.stop, *(day for read in reads for day in (read.first, read.date))}
        edges |= {day for row in site.rows for day in (row.first, row.last + 1)}
        edges |= {day for row in site.assignments for day in (row.first, row.last + 1)}
        return pairwise(sorted(day for day in edges if start <= day <= month.stop))

    def charged(self, day: int) -> Iterator[tuple[str, int, BilledChannel]]:
        """Yield each channel that is charged for a day, in this month or another, with its tariff and read date."""
        site, row, tariffs = self._site, self._site.row_on(day), self._tariffs_on(day)
        assigned = list(tariffs)
        if self._is_child(day):
            return
        before_rows = self._billed_to and all(day < one.first for one in site.rows)
        if (
            before_rows
            and assigned
            and (day in self._month or any(r.date in self._month for r in self._reads_over(day)))
        ):
            raise UnbillableError(f"it is unbilled since `billed_to`, and has no row on {day_date(day)}")
        if day in self._month and row and row.status == "A" and all(self.is_export(*one) for one in tariffs.items()):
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
                yield (
                    tariffs[suffix],
                    _UNREAD if self.awaits_manual_read else _BY_INTERVALS,
                    BilledChannel(suffix, None),
                )
            elif not self._is_before_first_read(suffix, day):
                if row.status == "A":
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
        return (
            suffix in self._site.tariffs_on(day) and row is not None and row.status != "X" and not self._is_child(day)
        )

    def _closes(self, suffix: str, day: int) -> bool:
        return self._in_service(suffix, day) and not self._in_service(suffix, day + 1)

    def _is_taken_over(self, suffix: str, day: int) -> bool:
        """Return whether another channel pays for a register's last day: one on its tariff, or a new one like it."""

        today, before = self._tariffs_on(day), self._site.tariffs_on(day - 1)

        def role(channel: str) -> str:
            if self.is_export(channel, today[channel]):
                return "export"
            return "secondary" if (tariff := self._book.tariffs.get(today[channel])) and tariff.secondary else "main"

        return any(
            code == today[suffix] or (other not in before and role(other) == role(suffix))
            for other, code in today.items()
            if not ((read := self._read_of(other, day)) and read.date == day)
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
        active = row and row.status == "A" and not self._is_child(day)
        return bool(active and suffix in self._tariffs_on(day) and not self._read_of(suffix, day))

    def _check_not_overdue(self, suffix: str, day: int) -> None:
        if earlier := [read for read in self._site.reads.get(suffix, ()) if read.first <= day]:
            since, scheduled = earlier[-1].date, earlier[-1].next_read
            if self._billed_to:  # which was the day of a read, loaded or not
                since = max(since, self._billing_starts)
        else:
            began = (row.first for row in self._site.assignments if row.suffix == suffix and row.first <= day)
            since, scheduled = max(*began, self._billing_starts), 0
        expected = scheduled if scheduled > since else since + self._book.rules.read_cycle_days
        if expected + self._book.rules.read_overdue_days < self._month[-1]:
            raise UnbillableError(f"a read of {suffix} was due on {day_date(expected)}")
