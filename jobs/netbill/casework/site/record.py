"""What is known of one site. Lists run from the latest back. Money is in cents, and quantities are in 0.0001."""

from dataclasses import dataclass
from datetime import date, datetime

from netbill.model.periods import Month
from netbill.receivables.write_offs.listing import SiteWriteOff


@dataclass(frozen=True)
class Spell:
    first: date
    last: date | None  # none while it is open-ended

    def overlaps(self, first: date, last: date) -> bool:
        return self.first <= last and (self.last is None or first <= self.last)


@dataclass(frozen=True)
class PayerSpell(Spell):
    """Days with one retailer, status and set of site values."""

    retailer: str | None
    retailer_name: str | None
    status: str | None  # `active`, `de-energised` or `extinct`; none where only site values are known
    customer_class: str | None  # none takes the tariff's
    provider: str | None
    values: dict[str, str]  # the other site values
    source: str | None


@dataclass(frozen=True)
class AssignedSpell(Spell):
    suffix: str
    tariff: str
    time_of_day: str | None
    source: str | None


@dataclass(frozen=True)
class MeterChannel:
    """One channel of one meter, and the days that its data runs between."""

    suffix: str
    serial: str | None
    minutes: int | None  # none for a register
    unit: str
    first: date
    last: date


@dataclass(frozen=True)
class Metering:
    """A channel's day of intervals, or a read."""

    suffix: str
    day: date  # of a read, its date
    quantity: int
    unit: str
    quality: str
    sender: str | None
    source: str | None
    next_read: date | None


@dataclass(frozen=True)
class RegisterRead(Metering):
    first: date  # it covers from here to the day before the read
    dial: str | None
    export: bool

    @property
    def daily(self) -> int:
        """Its quantity for each day that it covers."""
        return self.quantity // max((self.day - self.first).days, 1)


@dataclass(frozen=True)
class DayRun:
    """Consecutive days of a channel that are alike."""

    suffix: str
    first: date
    last: date
    quality: str  # in words: a flag, `conflicting`, `missing` or `awaiting a read`

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1


@dataclass(frozen=True)
class SiteMetering:
    channels: tuple[MeterChannel, ...]
    latest_days: tuple[Metering, ...]  # one for each interval channel
    reads: tuple[RegisterRead, ...]
    runs: tuple[DayRun, ...]  # of interval data, and of the days that lack it
    searched_from: Month | None  # set when earlier months' interval data was left unread
    due_to: date | None  # the last day that could count as missing


@dataclass(frozen=True)
class SiteBill:
    """The site's lines for one billing month on one invoice, or in the month's open draft."""

    month: Month
    kind: str  # `bill`, `correction` or `waiver`
    retailer: str
    invoice: str | None  # none in a draft
    issue_date: date | None
    first: date
    last: date
    tariffs: tuple[str, ...]
    amount: int  # without GST, and after any waiver
    gst: int
    waived: int
    quality: str | None  # the worst data behind its charges, in words; none if it only reverses or waives
    on_estimate: bool  # a line that was billed on netbill's own estimate still stands
    cause: str | None


@dataclass(frozen=True)
class UnbilledMonth:
    """A month that was rated, and has no line."""

    month: Month
    outcome: str  # `held`, `awaiting` or `excluded`


@dataclass(frozen=True)
class SiteHold:
    month: Month
    reason: str
    detail: str  # what is wrong, and what to supply
    found_in: str  # `ledger`, `draft`, or `decision` for a hold by hand that no run has met yet
    found_on: date | None
    bill_stands: bool
    owner: str | None


@dataclass(frozen=True)
class SiteDecision:
    month: Month
    decision: str  # a `Direction`
    reason: str
    user: str
    day: date | None
    suffix: str | None  # this and the next two are the gap that an estimate fills
    first: date | None
    last: date | None


@dataclass(frozen=True)
class SiteNote:
    month: Month
    queue: str
    item: str | None
    action: str
    owner: str | None
    text: str | None
    user: str
    time: datetime


@dataclass(frozen=True)
class SiteBalance:
    """The site's part of one invoice, with GST, before credits are set off against other invoices."""

    invoice: str
    retailer: str
    issue_date: date
    due_date: date
    opening: bool  # the earlier system billed it
    billed: int
    paid: int
    written_off: int | None  # none when the site's share of a write-off is not known
    unpaid: int  # less any `written_off`


@dataclass(frozen=True)
class SitePayment:
    day: date
    retailer: str
    invoice: str  # as quoted, if it matched none
    line: int | None
    reference: str | None
    outcome: str
    amount: int  # with GST
    unapplied: int
    source: str | None


@dataclass(frozen=True)
class SiteDispute:
    dispute: int
    day: date
    retailer: str
    invoice: str
    line: int | None
    month: Month | None
    charge: str | None
    amount: int | None  # without GST
    code: str | None
    comment: str | None
    status: str
    resolution: str | None
    closed_on: date | None
    answer: str | None  # the file in the outbox that told the retailer


@dataclass(frozen=True)
class SiteSundry:
    id: str
    day: date
    sundry: str
    retailer: str | None  # none for the site's on that day
    amount: int
    reason: str


@dataclass(frozen=True)
class SiteService:
    day: date
    service: str
    quantity: int
    retailer: str | None
    service_order: str | None
    source: str | None


@dataclass(frozen=True)
class SiteRecord:
    nmi: str
    network: str
    as_at: date
    provider: str | None  # the site's own value, or else who sent its latest data
    payers: tuple[PayerSpell, ...]
    tariffs: tuple[AssignedSpell, ...]
    metering: SiteMetering
    bills: tuple[SiteBill, ...]
    unbilled: tuple[UnbilledMonth, ...]
    holds: tuple[SiteHold, ...]
    decisions: tuple[SiteDecision, ...]
    disputes: tuple[SiteDispute, ...]
    balances: tuple[SiteBalance, ...]
    payments: tuple[SitePayment, ...]
    write_offs: tuple[SiteWriteOff, ...]
    sundries: tuple[SiteSundry, ...]
    services: tuple[SiteService, ...]
    notes: tuple[SiteNote, ...]

    @property
    def known(self) -> bool:
        """Whether anything that was read names the NMI."""
        standing = (self.payers, self.tariffs, self.services, self.sundries)
        accounts = (self.bills, self.unbilled, self.holds, self.disputes, self.balances, self.payments, self.notes)
        return any((*standing, self.metering.channels, *accounts))

    @property
    def payer_now(self) -> PayerSpell | None:
        return next((spell for spell in self.payers if spell.overlaps(self.as_at, self.as_at)), None)

    @property
    def tariffs_now(self) -> list[AssignedSpell]:
        return [spell for spell in self.tariffs if spell.overlaps(self.as_at, self.as_at)]

    @property
    def unpaid(self) -> int | None:
        """What all its retailers owe for it, with GST, or None if its share of a write-off is not known."""
        return (
            None if any(one.written_off is None for one in self.balances) else sum(one.unpaid for one in self.balances)
        )
