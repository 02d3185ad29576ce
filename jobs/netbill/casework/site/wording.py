"""The sentences about a site that the text, the JSON and a page share."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from netbill.casework.site.bills import OUR_ESTIMATE
from netbill.casework.site.metering import ACTUAL, MISSING
from netbill.casework.site.record import (
    AssignedSpell,
    DayRun,
    PayerSpell,
    SiteBill,
    SiteDecision,
    SiteHold,
    SiteNote,
    SiteRecord,
)
from netbill.model.codes import Direction
from netbill.model.money import dollars
from netbill.model.periods import Month
from netbill.model.tables.casework import CaseAction
from netbill.model.text import count
from netbill.receivables.disputes import OPEN

_DECISIONS: dict[str, str] = {
    Direction.HOLD: "held by hand",
    Direction.LIFTED: "hold lifted",
    Direction.ACCEPT_ESTIMATES: "the provider's estimates accepted",
    Direction.ACCEPT_DATA: "implausible data accepted",
    Direction.ESTIMATE: "an estimate allowed",
}
_ACTIONS: dict[str, str] = {CaseAction.CLEAR: "cleared", CaseAction.REOPEN: "reopened"}
_MOST_MONTHS = 4


class Point(NamedTuple):
    """One line of a site's summary."""

    topic: str
    text: str


def summary(site: SiteRecord) -> list[Point]:
    """Return what a caller should hear first: who pays, on what, and anything that is wrong."""
    if not site.known:
        searched = site.metering.searched_from
        nothing = "this store has no standing data, meter data or bill for it; check the NMI and the store"
        return [
            Point("Unknown", nothing + (f" (interval data before {searched} was not searched)" if searched else ""))
        ]
    points = {
        "Retailer": _who_pays(site),
        "Tariff": _tariff_now(site),
        "Held": _held(site),
        "Data": _data(site),
        "Last bill": _last_bill(site),
        "Account": "; ".join(_account(site)),
        "Disputes": _open_disputes(site),
        "Last note": latest_note(site.notes),
    }
    return [Point(topic, text) for topic, text in points.items() if text]


def span(first: date, last: date | None) -> str:
    return f"from {first}" if last is None else str(first) if first == last else f"{first} to {last}"


def payer_text(spell: PayerSpell) -> str:
    """Return a spell's retailer and status, without its dates."""
    name = f" ({spell.retailer_name})" if spell.retailer_name else ""
    facts = (
        f"{spell.retailer or 'no retailer'}{name}",
        spell.status,
        spell.customer_class and f"{spell.customer_class} customer",
    )
    return ", ".join(filter(None, facts))


def tariff_text(spell: AssignedSpell) -> str:
    return f"{spell.tariff} on {spell.suffix}" + (f" ({spell.time_of_day})" if spell.time_of_day else "")


def run_text(run: DayRun) -> str:
    return f"{run.suffix} {span(run.first, run.last)} ({count(run.days, 'day')})"


def decision_text(decision: SiteDecision) -> str:
    when = f" on {decision.day}" if decision.day else ""
    gap = f" for {decision.suffix} {span(decision.first, decision.last)}" if decision.first else ""
    return f"{_DECISIONS.get(decision.decision, decision.decision)}{gap}: {decision.reason} ({decision.user}{when})"


def note_text(note: SiteNote) -> str:
    assigned = f"assigned to {note.owner or 'nobody'}" if note.action == CaseAction.ASSIGN else None
    return ": ".join(filter(None, (assigned or _ACTIONS.get(note.action), note.text)))


def latest_note(notes: Iterable[SiteNote]) -> str:
    """Return the first of these that is a note, rather than the reason for an assignment, or the empty text."""
    written = (note for note in notes if note.action == CaseAction.NOTE)
    return next((f"{note.text} ({note.user}, {note.time:%Y-%m-%d})" for note in written), "")


def hold_origin(hold: SiteHold) -> str:
    """Return where a hold was found, and who has it."""
    found = {"draft": "in the draft rated on", "ledger": "as run on", "decision": "decided on"}[hold.found_in]
    words = (hold.found_on and f"{found} {hold.found_on}", hold.bill_stands and "its earlier bill stands")
    return ", ".join([*(word for word in words if word), f"owner {hold.owner}" if hold.owner else "no owner"])


def bill_remarks(bill: SiteBill) -> str:
    """Return what sets a bill apart: its tariffs, its days, its data, its cause and any waiver."""
    whole_month = (Month.of(bill.first), bill.first.day, bill.last.day) == (bill.month, 1, bill.month.days)
    words = (
        bill.tariffs and f"tariff {', '.join(bill.tariffs)}",
        not whole_month and span(bill.first, bill.last),
        _basis(bill),
        bill.cause and f"cause: {bill.cause}",
        bill.waived
        and (f"{dollars(bill.waived)} waived" if bill.waived > 0 else f"{dollars(-bill.waived)} of a waiver reversed"),
    )
    return "; ".join(word for word in words if word)


def _basis(bill: SiteBill) -> str | None:
    if bill.quality == OUR_ESTIMATE:
        return "on an estimate" if bill.on_estimate else "on an estimate, since corrected"
    return None if bill.quality in (None, ACTUAL) else f"{bill.quality} data"


def _who_pays(site: SiteRecord) -> str:
    if not site.payers:
        return "none: the NMI is in no sites file, so it cannot be billed"
    if not (now := site.payer_now):
        nearest = next((spell for spell in site.payers if spell.first <= site.as_at), site.payers[-1])
        return f"none today; {payer_text(nearest)}, {span(nearest.first, nearest.last)}"
    since = now.first
    for spell in (spell for spell in site.payers if spell.first < now.first):
        if spell.last is None or (since - spell.last).days > 1 or payer_text(spell) != payer_text(now):
            break
        since = spell.first
    later = [spell for spell in reversed(site.payers) if spell.first > now.first]
    if change := next((spell for spell in later if payer_text(spell) != payer_text(now)), None):
        return f"{payer_text(now)}, {span(since, None)}; then {payer_text(change)}, {span(change.first, None)}"
    return f"{payer_text(now)}, {span(since, (later or [now])[-1].last)}"


def _tariff_now(site: SiteRecord) -> str:
    now = [f"{tariff_text(spell)} {span(spell.first, spell.last)}" for spell in site.tariffs_now]
    return "; ".join(now) or ("none today" if site.tariffs else "none: the NMI is in no assignments file")


def _held(site: SiteRecord) -> str:
    months: dict[Month, list[SiteHold]] = {}
    for hold in site.holds:
        months.setdefault(hold.month, []).append(hold)
    told = [
        f"{month} {', '.join(hold.reason for hold in holds)}" + (f" (owner {holds[0].owner})" if holds[0].owner else "")
        for month, holds in months.items()
    ]
    more = [f"and {count(len(told) - _MOST_MONTHS, 'earlier month')}"] if len(told) > _MOST_MONTHS else []
    return "; ".join([*told[:_MOST_MONTHS], *more])


def _data(site: SiteRecord) -> str:
    metering = site.metering
    told = [f"intervals to {day.day}, {day.quality}" for day in metering.latest_days[:1]]
    for read in metering.reads[:1]:
        told.append(f"read on {read.day}, {read.quality}" + (f", next due {read.next_read}" if read.next_read else ""))
    since = f" since the start of {metering.searched_from}" if metering.searched_from else ""
    missing = _distinct_days(run for run in metering.runs if run.quality == MISSING)
    gaps = [f"{count(missing, 'day')} missing{since}"] if missing else []
    return "; ".join([*(told or [f"none{since}"]), *gaps, f"provider {site.provider or 'not known'}"])


def _distinct_days(runs: Iterable[DayRun]) -> int:
    return len({day for run in runs for day in range(run.first.toordinal(), run.last.toordinal() + 1)})


def _last_bill(site: SiteRecord) -> str:
    issued = [bill for bill in site.bills if bill.invoice]
    if not issued:
        return "none issued"
    own = [bill for bill in issued if bill.month == issued[0].month]
    invoices = _listed("invoice", [str(bill.invoice) for bill in reversed(own)])
    estimate = ", on an estimate" if any(bill.on_estimate for bill in own) else ""
    return f"{own[0].month}, {dollars(sum(bill.amount + bill.gst for bill in own))} with GST, {invoices}{estimate}"


def _account(site: SiteRecord) -> Iterator[str]:
    unpaid, overdue = Counter[str](), Counter[str]()
    for balance in site.balances:
        unpaid[balance.retailer] += balance.unpaid
        overdue[balance.retailer] += balance.unpaid if balance.due_date < site.as_at or balance.unpaid < 0 else 0
    unshared = [balance for balance in site.balances if balance.written_off is None]
    for retailer, cents in unpaid.items():
        if numbers := [balance.invoice for balance in unshared if balance.retailer == retailer]:
            yield f"{retailer} has not paid {dollars(cents)}, before a write-off on {_listed('invoice', numbers)}"
        elif cents > 0:
            late = f", {dollars(overdue[retailer])} of it overdue" if overdue[retailer] > 0 else ""
            yield f"{retailer} owes {dollars(cents)}{', all overdue' if overdue[retailer] == cents else late}"
        elif cents < 0:
            yield f"{retailer} has a credit of {dollars(-cents)}"
    if site.balances and not unshared and not any(unpaid.values()):
        yield "nothing owing"
    if written_off := sum(balance.written_off or 0 for balance in site.balances):
        yield f"{dollars(written_off)} written off"
    if unapplied := sum(payment.unapplied for payment in site.payments):
        yield f"{dollars(unapplied)} received and not applied"


def _open_disputes(site: SiteRecord) -> str:
    numbers = [str(one.dispute) for one in reversed(site.disputes) if one.status == OPEN]
    return f"{len(numbers)} open: {_listed('number', numbers)}" if numbers else ""


def _listed(noun: str, names: Sequence[str]) -> str:
    return f"{noun}{'s' if len(names) > 1 else ''} {', '.join(names)}"
