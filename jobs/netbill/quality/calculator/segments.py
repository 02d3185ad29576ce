"""Goes through a site's days, and gathers those that a month bills into runs over which nothing changes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from netbill.model.periods import OPEN_END, Month, day_date
from netbill.quality.calculator.site import FLAGS, Meter, MeterRead, SiteRow, StoredSite, UnbillableError, rounded
from netbill.quality.calculator.terms import BookTerms, TariffTerms

_BY_INTERVALS, _UNREAD = 0, OPEN_END  # in the place of a read's date


class ChannelDay(NamedTuple):
    suffix: str
    read_date: int
    share: int = 0  # of its read's energy


@dataclass
class SiteMonth:
    """One site's bill in the making."""

    terms: BookTerms
    site: StoredSite
    month: Month
    billing_starts: int  # 0 if no day was billed by another system

    @cached_property
    def meter(self) -> Meter:
        return self.site.meter(self.month)

    def held_flag(self, month: Month) -> int:
        """Return the best quality that cannot be billed in a month."""
        held = min(map(FLAGS.index, self.terms.book.rules.hold_quality), default=len(FLAGS))
        return max(held, FLAGS.index("N")) if (str(month), "accept_estimates") in self.site.directions else held

    @cached_property
    def segments(self) -> list["Segment"]:
        found: list[Segment] = []
        for (code, read_date), days in _Calendar(self).billed().items():
            tariff = self.terms.tariff(code, self.site.nmi)
            if tariff is None or tariff.tariff.missing_settings:
                raise UnbillableError(f"tariff {code} is unknown, or lacks a setting")
            found += self._cut(tariff, days, read_date != _BY_INTERVALS)
        return found

    def _cut(self, tariff: TariffTerms, days: dict[int, list[ChannelDay]], by_read: bool) -> Iterator["Segment"]:
        rows = self.site.rows_over(min(days), max(days))
        facts = {row.first: (row.retailer, row.status, tariff.values_among(row.values)) for row in self.site.rows}

        def conditions(numbered: tuple[int, int]) -> object:
            number, day = numbered
            return day - number, tariff.period_of(day), facts[rows[day].first]  # the first changes after a gap

        for _, run in groupby(enumerate(days), conditions):
            channels = {day: days[day] for _, day in run}
            yield Segment(self, tariff, rows[min(channels)], channels, by_read)


@dataclass
class Segment:
    bill: SiteMonth
    tariff: TariffTerms
    row: SiteRow  # of its first day
    channels: dict[int, list[ChannelDay]]  # by day, in order
    by_read: bool

    def __post_init__(self) -> None:
        self.first, self.last, self.days = min(self.channels), max(self.channels), len(self.channels)

    @cached_property
    def energy(self) -> int:
        if self.by_read:
            return sum(one.share for channels in self.channels.values() for one in channels)
        meter = self.bill.meter
        days = (meter.get(one.suffix, {}).get(day) for day, channels in self.channels.items() for one in channels)
        return sum(sum(day.values.tolist()) for day in days if day)

    def flag(self, name: str | None) -> bool:
        text = self.row.values.get(name or "", "false")
        if text not in ("true", "false"):
            raise UnbillableError(f"`{name}` is neither true nor false")
        return text == "true"

    def text(self, name: str) -> str:
        if name not in self.row.values:
            raise UnbillableError(f"the site gives no `{name}`")
        return self.row.values[name]

    def number(self, name: str, places: int, default: Decimal | None = None) -> int:
        """Return a site value as a whole number of 10**-places."""
        try:
            value = Decimal(self.text(name) if default is None else self.row.values.get(name, default)).scaleb(places)
            if value >= 0 and value == int(value):
                return int(value)
        except ArithmeticError:
            pass
        raise UnbillableError(f"`{name}` is not a number that can be billed")


class _Calendar:
    """What becomes of each of a site's channels on each day that the month can bill."""

    def __init__(self, bill: SiteMonth) -> None:
        self._bill, self._site, self._rules = bill, bill.site, bill.terms.book.rules
        self._month = range(bill.month.first, bill.month.last + 1)
        self._held = bill.held_flag(bill.month)
        due = [read for reads in bill.site.reads.values() for read in reads if read.date in self._month]
        if any(read.disputed for read in due):
            raise UnbillableError("one of the month's reads is in dispute")
        earliest = min([bill.month.first, *(read.first for read in due)])
        self._days = range(max(earliest, bill.billing_starts), self._month.stop)
        self._rows = bill.site.rows_over(earliest - 1, self._month.stop)
        self._tariffs = bill.site.tariffs_over(earliest - 1, self._month.stop)
        suffixes = {row.suffix for row in bill.site.assignments} - bill.site.export_registers
        self._registers = {s for s in suffixes if (s[0].isdigit() or s in bill.site.reads) and s not in bill.meter}
        self._read_days = {suffix: dict(self._covered(suffix)) for suffix in sorted(suffixes)}

    def billed(self) -> dict[tuple[str, int], dict[int, list[ChannelDay]]]:
        """Return the channels to bill on each day, by tariff and read date."""
        billed: dict[tuple[str, int], dict[int, list[ChannelDay]]] = defaultdict(lambda: defaultdict(list))
        for day in self._days:
            dates: dict[str, set[int]] = defaultdict(set)
            for code, one in self._charged(day):
                dates[code].add(one.read_date)
                if self._is_due(one, day):
                    self._check_data(code, one, day)
                    billed[code, one.read_date][day].append(one)
            for code, its in dates.items():
                if len(its) > 1 and any(day in billed.get((code, date), ()) for date in its):
                    raise UnbillableError(f"the channels on {code} were not read together")
        for suffix in self._registers:
            self._check_gaps(suffix)
        return billed

    def _is_due(self, one: ChannelDay, day: int) -> bool:
        return (one.read_date or day) in self._month

    def _charged(self, day: int) -> Iterator[tuple[str, ChannelDay]]:
        """Yield each channel that is charged for a day, in this month or another, and its tariff."""
        row, tariffs = self._rows.get(day), self._tariffs[day]
        assigned = [suffix for suffix in self._read_days if suffix in tariffs]
        if day in self._month:
            begun, to_come = any(r.first < day for r in self._site.rows), any(r.first > day for r in self._site.rows)
            if (row.status == "A" and not assigned) if row else (assigned and begun == to_come):
                raise UnbillableError(f"it has no tariff, or no retailer, on {day_date(day)}")
        if not row or row.status == "X" or (row.status == "D" and not self._rules.charge_de_energised):
            return
        for suffix in assigned:
            if one := self._read_days[suffix].get(day):
                if not (one.read_date == day and self._is_taken_over(suffix, day)):
                    yield tariffs[suffix], one
            elif suffix not in self._registers:
                yield tariffs[suffix], ChannelDay(suffix, _BY_INTERVALS)
            elif not self._is_before_first_read(suffix, day):
                if row.status == "A" and day in self._month:
                    self._check_not_overdue(suffix, day)
                yield tariffs[suffix], ChannelDay(suffix, _UNREAD)

    def _covered(self, suffix: str) -> Iterator[tuple[int, ChannelDay]]:
        """Yield the days that a channel's reads cover. A register's last read also covers the day that it was taken."""
        reads = [read for read in self._site.reads.get(suffix, ()) if read.first < read.date]
        for read in (read for read in reads if read.date >= self._days.start and read.first < self._days.stop):
            closes = read.date in self._days and suffix in self._registers and self._in_service(suffix, read.date)
            if closes and not self._in_service(suffix, read.date + 1):  # a read that starts then comes next, and wins
                yield read.date, ChannelDay(suffix, read.date)
            shares = self._shares(read) if read.date in self._month else {}
            for day in range(read.first, read.date):
                yield day, ChannelDay(suffix, read.date, shares.get(day, 0))

    def _shares(self, read: MeterRead) -> dict[int, int]:
        """Return a read's energy by day. Rounding the running total keeps their sum exact."""
        days, starts = range(read.first, read.date), self._bill.billing_starts
        inherited = starts and self._site.row_on(starts)  # so it was energised under the earlier system
        status = [row.status if (row := self._rows.get(d)) else "A" if inherited and d < starts else "" for d in days]
        energised, resting = ([day for day, its in zip(days, status, strict=True) if its == one] for one in "AD")
        sharing = energised or resting or days
        running = [rounded(read.quantity * n, len(sharing)) for n in range(len(sharing) + 1)]
        return {day: running[n + 1] - running[n] for n, day in enumerate(sharing)}

    def _in_service(self, suffix: str, day: int) -> bool:
        row = self._site.row_on(day)
        assigned = any(one.suffix == suffix and one.first <= day <= one.last for one in self._site.assignments)
        return assigned and row is not None and row.status != "X"

    def _is_taken_over(self, suffix: str, day: int) -> bool:
        """Return whether another channel pays for a register's last day: one on its tariff, or a new one like it."""

        def is_secondary(code: str) -> bool:
            return bool((tariff := self._bill.terms.book.tariffs.get(code)) and tariff.secondary)

        own = self._tariffs[day][suffix]
        return any(
            code == own or (other not in self._tariffs[day - 1] and is_secondary(code) == is_secondary(own))
            for other, code in self._tariffs[day].items()
            if other in self._read_days and not ((one := self._read_days[other].get(day)) and one.read_date == day)
        )

    def _is_before_first_read(self, suffix: str, day: int) -> bool:
        reads = self._site.reads.get(suffix)
        return bool(reads and day < reads[0].first and not self._bill.billing_starts)

    def _check_data(self, code: str, one: ChannelDay, day: int) -> None:
        tariff = self._bill.terms.tariff(code)
        needed = tariff is not None and tariff.needs_data
        if one.read_date:
            reads = self._site.reads[one.suffix]
            fault = any(read.flag >= self._held for read in reads if read.first < read.date == one.read_date)
            earlier = day not in self._month and one.suffix[0] == "E"
            meter = self._site.meter(Month.of(day)) if earlier else self._bill.meter
            fault |= (needed or earlier) and day in meter.get(one.suffix, ())
        elif data := self._bill.meter.get(one.suffix, {}).get(day):
            fault = needed and (data.disputed or data.flag >= self._held)
        else:
            fault = needed and self._rows[day].status == "A"
        if fault:
            raise UnbillableError(f"{one.suffix} has missing, estimated or conflicting data on {day_date(day)}")

    def _check_gaps(self, suffix: str) -> None:
        """Refuse a read of the month that does not start where the one before it ended."""
        starts = self._bill.billing_starts
        reached = starts or OPEN_END
        for read in self._site.reads.get(suffix, ()):
            for day in range(max(reached, starts), read.first) if read.date in self._month else ():
                row = self._site.row_on(day)
                closes = day == reached and not self._in_service(suffix, day + 1)
                if row and row.status == "A" and self._in_service(suffix, day) and not closes:
                    raise UnbillableError(f"no read of {suffix} covers {day_date(day)}")
            reached = read.date if reached == OPEN_END else max(reached, read.date)

    def _check_not_overdue(self, suffix: str, day: int) -> None:
        if earlier := [read for read in self._site.reads.get(suffix, ()) if read.first <= day]:
            since, scheduled = earlier[-1].date, earlier[-1].next_read
        else:
            began = (row.first for row in self._site.assignments if row.suffix == suffix and row.first <= day)
            since, scheduled = max(*began, self._bill.billing_starts), 0
        expected = scheduled if scheduled > since else since + self._rules.read_cycle_days
        if expected + self._rules.read_overdue_days < self._month[-1]:
            raise UnbillableError(f"a read of {suffix} was due on {day_date(expected)}")
