"""Gathers the days that a month bills at a site into runs over which nothing changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from netbill.model.codes import Direction
from netbill.model.periods import Month, day_date
from netbill.quality.calculator.billed_days import BilledChannel, ChannelsByDay, SiteCalendar
from netbill.quality.calculator.site import (
    EXPORT_MONTHS,
    FLAGS,
    UNLISTED,
    Meter,
    MeterRead,
    SiteRow,
    StoredSite,
    UnbillableError,
    rounded,
)
from netbill.quality.calculator.terms import BookTerms, TariffTerms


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
        return max(held, FLAGS.index("N")) if (str(month), Direction.ACCEPT_ESTIMATES) in self.site.directions else held

    @cached_property
    def export_seen(self) -> dict[str, list[int]]:
        """The days on which each export channel has interval data, in this month and the few before."""
        seen: dict[str, list[int]] = {}
        for meter in (*map(self.site.meter, (self.month - EXPORT_MONTHS).through(self.month - 1)), self.meter):
            for suffix in (suffix for suffix in meter if suffix[0] == "B"):
                seen.setdefault(suffix, []).extend(meter[suffix])
        return seen

    @cached_property
    def calendar(self) -> SiteCalendar:
        return SiteCalendar(self.terms.book, self.site, self.month, self.meter, self.billing_starts)

    @cached_property
    def segments(self) -> list["Segment"]:
        found: list[Segment] = []
        for (code, read_date), days in self.calendar.billed().items():
            tariff = self.terms.tariff(code, self.site.nmi)
            for version, its_days in groupby(days, tariff.version_on if tariff else lambda _: None):
                if version is None or version.tariff.missing_settings:
                    raise UnbillableError(f"tariff {code} is unknown, does not exist then, or lacks a setting")
                found += self._cut(version, {day: days[day] for day in its_days}, bool(read_date))
        return found

    def _cut(self, tariff: TariffTerms, days: ChannelsByDay, by_read: bool) -> Iterator["Segment"]:
        rows = self.site.rows_over(min(days), max(days))
        facts = {row.first: (row.retailer, row.status, tariff.values_among(row.values)) for row in self.site.rows}
        losses = {day: self.site.loss_factor(rows[day], day) for day in days if tariff.has_losses}
        # A day less its place in the list changes only after a gap.
        conditions = {
            day: (day - n, tariff.period_of(day), facts[rows[day].first], losses.get(day)) for n, day in enumerate(days)
        }
        for _, run in groupby(days, conditions.__getitem__):
            channels = {day: days[day] for day in run}
            apart = {day: [one for one in its if self.is_controlled(one.suffix, day)] for day, its in channels.items()}
            general = {day: [one for one in its if one not in apart[day]] for day, its in channels.items()}
            segment = Segment(self, tariff, rows[min(channels)], general, by_read)
            if any(apart.values()):
                segment.controlled = Segment(self, tariff, segment.row, apart, by_read)
            yield segment

    def is_controlled(self, suffix: str, day: int) -> bool:
        """Return whether a channel is a controlled load that its tariff prices apart on a day."""
        if not self.site.is_marked_controlled(suffix, day):
            return False
        tariff = self.terms.tariff(self.site.tariffs_on(day)[suffix], self.site.nmi)
        version = tariff and tariff.version_on(day)
        return bool(version and version.has_controlled)

    def sharing_days(self, read: MeterRead) -> list[int]:
        """Return the days that share a read's energy: the energised ones, or else the de-energised, or else all."""
        days, starts = range(read.first, read.date), self.billing_starts
        rows = self.site.rows_over(read.first, read.date)
        inherited = starts and self.site.row_on(starts)  # so it was energised under the earlier system
        energised = [day for day in days if (rows[day].status == "A" if day in rows else inherited and day < starts)]
        return energised or [day for day in days if day in rows and rows[day].status == "D"] or list(days)


class Segment:
    """Raises UnbillableError if its consumption cannot be billed."""

    def __init__(
        self, bill: SiteMonth, tariff: TariffTerms, row: SiteRow, channels: ChannelsByDay, by_read: bool
    ) -> None:
        self.bill, self.tariff, self.channels, self.by_read = bill, tariff, channels, by_read
        self.row = row  # of its first day
        self.controlled: Segment | None = None  # the same days of any controlled load, which is not in `channels`
        self.first, self.last, self.days = min(channels), max(channels), len(channels)
        self.energy = self._read_energy() if by_read else self._interval_energy()

    def on_either_circuit(self, day: int) -> list[BilledChannel]:
        """Return a day's channels, with any controlled load. Export on the meter of any of them is the segment's."""
        return self.channels[day] + (self.controlled.channels[day] if self.controlled else [])

    def _interval_energy(self) -> int:
        meter, held, needed = self.bill.meter, self.bill.held_flag(self.bill.month), self.tariff.needs_data
        total = 0
        for day, channels in self.channels.items():
            for suffix in (one.suffix for one in channels if one.suffix[0] != "B"):
                data = meter.get(suffix, {}).get(day)
                if needed and ((data.disputed or data.flag >= held) if data else self.row.status == "A"):
                    raise UnbillableError(f"{suffix} has missing, estimated or conflicting data on {day_date(day)}")
                total += sum(data.values.tolist()) if data else 0
        return total

    def _read_energy(self) -> int:
        return sum(map(self.share_of, {one for channels in self.channels.values() for one in channels}))

    def share_of(self, channel: BilledChannel) -> int:
        """Return the segment's part of a channel's read."""
        assert channel.read
        own = [day for day, channels in self.channels.items() if channel in channels]
        self._check_read(channel.suffix, channel.read, own)
        sharing, billed = self.bill.sharing_days(channel.read), set(own)
        # Rounding the running total keeps the sum of a read's shares exact.
        total = before = 0
        for is_billed, run in groupby(sharing, billed.__contains__):
            after = before + len(list(run))
            low, high = (rounded(channel.read.quantity * days, len(sharing)) for days in (before, after))
            total += (high - low) * is_billed
            before = after
        return total

    def _check_read(self, suffix: str, read: MeterRead, days: list[int]) -> None:
        bill = self.bill
        if read.flag >= bill.held_flag(bill.month):
            raise UnbillableError(f"the read of {suffix} on {day_date(read.date)} is an estimate")
        earlier = Month.of(days[0]).through(bill.month - 1) if suffix[0] == "E" else []
        for meter in [*map(bill.site.meter, earlier), *[bill.meter] * self.tariff.needs_data]:
            if not meter.get(suffix, {}).keys().isdisjoint(days):
                raise UnbillableError(f"{suffix} has both a read and interval data")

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
        return _whole(name, self.text(name) if default is None else self.row.values.get(name, default), places)

    def loss_factor(self, default: Decimal | None) -> int:
        """Return the loss factor in 1e-8. The default is only for a site with neither a factor nor a code."""
        factor = self.bill.site.loss_factor(self.row, self.first)
        if factor == UNLISTED:
            raise UnbillableError(f"its `dlf_code` has no loss factor on {day_date(self.first)}")
        return self.number("dlf", 8, default) if factor is None else _whole("dlf", factor, 8)


def _whole(name: str, given: str | Decimal, places: int) -> int:
    try:
        value = Decimal(given).scaleb(places)
        if value >= 0 and value == int(value):
            return int(value)
    except ArithmeticError:
        pass
    raise UnbillableError(f"`{name}` is not a number that can be billed")
