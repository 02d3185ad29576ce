"""What has happened to a site: its months, and its events in order."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from netbill.casework.queue.history import case_history
from netbill.casework.queue.holds import hold_queue
from netbill.casework.site.record import SiteBill, SiteHold, SiteRecord
from netbill.casework.site.wording import payer_text
from netbill.model.arrays import Row
from netbill.model.codes import Hold, SiteOutcome
from netbill.model.money import dollars
from netbill.model.periods import Month, day_date
from netbill.model.tables.casework import CaseAction
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.storage.store import Snapshot

_DONE = {
    "hold": "Held by hand",
    "release": "Released",
    "estimate": "Released on an estimate",
    "note": "Note",
    "assign": "Assigned",
    "clear": "Cleared",
    "reopen": "Reopened",
}


class HistoryMonth(NamedTuple):
    month: Month
    state: str  # `held`, `billed`, `drafted`, `awaiting`, `read_later`, `excluded` or `unbilled`
    amount: int | None  # without GST: all that is issued, or else what is drafted; none with no line
    bills: Sequence[SiteBill]  # the latest first
    holds: Sequence[SiteHold]
    rated: bool  # `explain` has something to say of it

    @property
    def issued(self) -> bool:
        return any(bill.invoice for bill in self.bills)


class HistoryEvent(NamedTuple):
    day: date
    kind: str
    text: str
    month: Month | None = None  # the billing month that it concerns
    user: str | None = None
    change: bool = False  # of standing data or a meter, from that day


def site_month(site: SiteRecord, month: Month) -> HistoryMonth:
    """Return where one of the site's months stands."""
    bills = [bill for bill in site.bills if bill.month == month]
    holds = [hold for hold in site.holds if hold.month == month]
    issued = [bill for bill in bills if bill.invoice]
    outcome = next((one.outcome for one in site.unbilled if one.month == month), None)
    if outcome == SiteOutcome.AWAITING and any(bill.first <= day_date(month.last) <= bill.last for bill in site.bills):
        outcome = "read_later"  # a later month's bill has its days
    state = "held" if holds else "billed" if issued else "drafted" if bills else outcome or "unbilled"
    amount = sum(bill.amount for bill in issued or bills) if bills else None
    return HistoryMonth(month, state, amount, bills, holds, bool(bills or outcome))


def site_months(snapshot: Snapshot, site: SiteRecord) -> list[HistoryMonth]:
    """Return each month from the first to the last that has data, a bill or a decision, or else this month."""
    metering = site.metering
    months = (
        {bill.month for bill in site.bills} | {one.month for one in site.unbilled} | {hold.month for hold in site.holds}
    )
    months |= {decision.month for decision in site.decisions} | {note.month for note in site.notes}
    months |= {Month.of(day) for run in metering.runs for day in (run.first, run.last)}
    months |= {Month.of(day) for read in metering.reads for day in (read.first, read.day)}
    if metering.searched_from:
        months.add(snapshot.months(INTERVAL_DAYS)[0])
    months = months or {Month.of(site.as_at)}
    return [site_month(site, month) for month in min(months).through(max(months))]


def first_to_see(months: Sequence[HistoryMonth]) -> Month:
    """Return the latest month that was rated or held, or else the last."""
    return next((one for one in reversed(months) if one.rated or one.holds), months[-1]).month


def queued_holds(snapshot: Snapshot, site: SiteRecord) -> list[Row]:
    """Return the site's rows of HOLD_QUEUE, which say since when each is held, and whether it has been released."""
    return hold_queue(snapshot, nmis=(site.nmi,), priced=False).to_pylist() if site.holds else []


def site_events(snapshot: Snapshot, site: SiteRecord, queued: Sequence[Row]) -> list[HistoryEvent]:
    """Return the site's changes, holds, decisions, notes, corrections and disputes, the latest first."""
    found = (row for row in queued if row["reason"] != Hold.MANUAL)
    holds = (
        HistoryEvent(row["since"], "Held", row["reason"].replace("_", " "), Month.parse(row["month"])) for row in found
    )
    events = [
        *(one._replace(change=True) for one in _changes(site)),
        *holds,
        *_billing(site),
        *_casework(snapshot, site),
    ]
    return sorted(events, key=lambda event: event.day)[::-1]


def _changes(site: SiteRecord) -> Iterator[HistoryEvent]:
    payers = site.payers[::-1]
    for first in payers[:1]:
        yield HistoryEvent(first.first, "First known", payer_text(first))
    for before, after in pairwise(payers):
        if after.retailer != before.retailer:
            yield HistoryEvent(
                after.first, "Retailer changed", f"from {before.retailer or 'none'} to {after.retailer or 'none'}"
            )
        if after.status != before.status:
            yield HistoryEvent(
                after.first, "Status changed", f"from {before.status or 'none'} to {after.status or 'none'}"
            )
        if names := sorted({name for name, _ in before.values.items() ^ after.values.items()}):
            values = ", ".join(f"{name} is {after.values.get(name, 'blank')}" for name in names)
            yield HistoryEvent(after.first, "Site values changed", values)
    for last in payers[-1:]:
        if last.last:
            yield HistoryEvent(last.last + timedelta(1), "Ended", f"no retailer after {last.last}")
    for old, new in pairwise(sorted(site.tariffs, key=lambda spell: (spell.suffix, spell.first))):
        if old.suffix == new.suffix and old.tariff != new.tariff:
            yield HistoryEvent(new.first, "Tariff changed", f"from {old.tariff} to {new.tariff} on {new.suffix}")
    meters = {one.serial: one for one in sorted(site.metering.channels, key=lambda one: one.first, reverse=True)}
    for meter in meters.values():
        if meter.serial and any(other.last <= meter.first and other.first < meter.first for other in meters.values()):
            kind = f"{meter.minutes}-minute" if meter.minutes else "accumulation"
            yield HistoryEvent(meter.first, "New meter", f"{meter.serial}, {kind}")


def _billing(site: SiteRecord) -> Iterator[HistoryEvent]:
    for service in reversed(site.services):
        yield HistoryEvent(service.day, "Service", service.service)
    for sundry in reversed(site.sundries):
        yield HistoryEvent(sundry.day, "Sundry", f"{dollars(sundry.amount)}: {sundry.reason}")
    for dispute in reversed(site.disputes):
        about = ": ".join(filter(None, (f"dispute {dispute.dispute} from {dispute.retailer}", dispute.comment)))
        yield HistoryEvent(dispute.day, "Disputed", about, dispute.month)
    for bill in reversed(site.bills):
        if bill.issue_date and (bill.kind != "bill" or bill.cause):
            kind = {"bill": "Billed late", "correction": "Rebilled"}.get(bill.kind, "Waived")
            cause = f", because of {bill.cause}" if bill.cause else ""
            yield HistoryEvent(
                bill.issue_date, kind, f"{dollars(bill.amount)} on invoice {bill.invoice}{cause}", bill.month
            )
    for dispute in reversed(site.disputes):
        if dispute.closed_on:
            how = ": ".join(filter(None, (f"dispute {dispute.dispute}, {dispute.status}", dispute.resolution)))
            yield HistoryEvent(dispute.closed_on, "Dispute closed", how, dispute.month)
    for one in reversed(site.write_offs):
        yield HistoryEvent(one.date, "Written off", f"on invoice {one.invoice}: {one.reason}", user=one.user)


def _casework(snapshot: Snapshot, site: SiteRecord) -> Iterator[HistoryEvent]:
    """Yield what people did, oldest first. It includes the holds and releases that no longer stand."""
    for row in case_history(snapshot, nmis=(site.nmi,)).to_pylist():
        text = f"to {row['owner'] or 'nobody'}: {row['text']}" if row["action"] == CaseAction.ASSIGN else row["text"]
        item = f" (review item: {row['item'].replace('_', ' ')})" if row["item"] else ""
        yield HistoryEvent(
            row["time"].date(), _DONE[row["action"]], text + item, Month.parse(row["month"]), row["user"]
        )
