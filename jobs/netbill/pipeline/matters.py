"""What needs a person. Each function finds the matters of one subject."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum, auto

import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.draft_state import DraftState, standing_of
from netbill.billing.freshness import baselines
from netbill.billing.options import DEFAULTS
from netbill.billing.planning import count_waiting, estimated_sites
from netbill.casework.queue.filters import QueueFilter
from netbill.casework.queue.rows import CaseStatus
from netbill.casework.queue.totals import worth_text
from netbill.ledger.drafts import Draft, waiting_drafts
from netbill.ledger.pending import changed_parts, has_changed
from netbill.ledger.reading import Invoice
from netbill.loading.files import received_files
from netbill.model.arrays import listed
from netbill.model.facts import Step
from netbill.model.money import dollars
from netbill.model.periods import Month, day_date
from netbill.model.tables.receivables import DISPUTES
from netbill.model.text import count
from netbill.pipeline.months import BillingCalendar, MonthStage, MonthStanding
from netbill.readiness.cautions import CautionKind
from netbill.readiness.published import PublishedReadiness
from netbill.receivables.answers import answers_due
from netbill.receivables.disputes import OPEN
from netbill.receivables.set_off import OpenInvoice
from netbill.render.html import long_month, short_date
from netbill.storage.store import Snapshot

DAYS_OF_NOTICE = 30
UNOWNED_NEAR_LIMIT = QueueFilter(unowned=True, max_days_left=DAYS_OF_NOTICE)
STILL_HELD = (CaseStatus.HELD, CaseStatus.HELD_BY_HAND)
_CHANGES_TO_COUNT = 300_000  # rows; more take longer than a page may


class MatterKind(StrEnum):
    """The most urgent first."""

    FAILED_GATE = auto()
    APPROVAL = auto()
    STALE_DRAFT = auto()
    UNFINISHED_DRAFT = auto()
    UNDELIVERED = auto()
    WOULD_FAIL_GATE = auto()
    SILENT_PROVIDER = auto()
    NEAR_LIMIT = auto()
    SET_ASIDE = auto()
    TO_RUN = auto()
    UNANSWERED = auto()
    DISPUTES = auto()
    TO_BACKFILL = auto()
    UNOWNED = auto()
    OVERDUE = auto()
    CAUTION = auto()
    TO_CLOSE = auto()


@dataclass(frozen=True)
class Matter:
    kind: MatterKind
    title: str
    detail: str = ""  # any command in it is between backticks
    month: Month | None = None  # where it is about just one; and so for the rest
    draft: str = ""
    retailer: str = ""
    command: str = ""  # that deals with it

    @property
    def urgent(self) -> bool:
        """Whether it stops billing, or will."""
        return list(MatterKind).index(self.kind) <= list(MatterKind).index(MatterKind.SILENT_PROVIDER)


_DRAFT_MATTERS = {
    DraftState.FAILED: (MatterKind.FAILED_GATE, "failed the gate"),
    DraftState.WAITING: (MatterKind.APPROVAL, "is waiting for approval"),
    DraftState.STALE: (MatterKind.STALE_DRAFT, "is stale"),
    DraftState.NOT_CHECKED: (MatterKind.UNFINISHED_DRAFT, "is still to be checked"),
    DraftState.READY: (MatterKind.UNFINISHED_DRAFT, "is ready to issue"),
}
_CAUTIONS = {
    CautionKind.SILENT_PROVIDER: (MatterKind.SILENT_PROVIDER, "A meter data provider has gone silent"),
    CautionKind.MISSING_PRICES: (MatterKind.CAUTION, "Prices are missing"),
    CautionKind.UNOFFICIAL_PRICES: (MatterKind.CAUTION, "Some prices are unofficial"),
    CautionKind.UNRESOLVED: (MatterKind.CAUTION, "MSATS sent something that cannot be applied"),
}


def most_urgent_first(matters: Iterable[Matter]) -> list[Matter]:
    return sorted(matters, key=lambda matter: list(MatterKind).index(matter.kind))


def draft_matters(snapshot: Snapshot, drafts: Iterable[Draft]) -> Iterator[Matter]:
    """Yield a matter for each of these drafts that has stopped short of being issued."""
    for draft in drafts:
        standing = standing_of(snapshot, draft)
        correction = draft.month is None or draft.month in draft.corrected
        overtaken = standing.state is DraftState.STALE and snapshot.since(draft.commit.number, Step.ISSUE)
        if standing.state not in _DRAFT_MATTERS or (correction and overtaken):
            continue  # a correction may never be rated again, once another has done its work
        kind, words = _DRAFT_MATTERS[standing.state]
        title = f"{f'The draft of {long_month(draft.month)}' if draft.month else 'A backfill'} {words}"
        detail = _sentence(standing.why) or f"Prepared by {draft.commit.user}."
        command = "" if kind in (MatterKind.APPROVAL, MatterKind.FAILED_GATE) else standing.command
        yield Matter(kind, title, detail, draft.month, draft.hash, command=command)


def month_matters(calendar: BillingCalendar, months: Sequence[MonthStanding], day: date) -> Iterator[Matter]:
    """Yield a matter for the months that are due to be run, and one for those that are issued, over and still open."""
    due = [one.month for one in months if one.has_data and not one.run and calendar.can_be_run(one.month)]
    if due := [month for month in due if month in calendar.months]:
        title = f"{_some(due)} to be billed"
        detail = f"All the data of {long_month(due[0])} is due." if due[1:] else "All its data is due."
        yield Matter(MatterKind.TO_RUN, title, detail, due[0], command=f"netbill run {due[0]}")
    if over := [one.month for one in months if one.stage is MonthStage.ISSUED and day_date(one.month.last) < day]:
        title = f"{_some(over)} to be closed"
        detail = f"Start with {long_month(over[0])}, once its pack is read." if over[1:] else "Read its pack first."
        yield Matter(MatterKind.TO_CLOSE, title, detail, over[0], command=f"netbill close {over[0]}")


def readiness_matters(published: Iterable[tuple[MonthStanding, PublishedReadiness]]) -> Iterator[Matter]:
    """Yield what readiness foresees for the months that have no current draft. A kind of caution is given once."""
    seen: set[CautionKind] = set()
    for standing, ready in published:
        if standing.run and standing.run.state is not DraftState.STALE:
            continue
        when = f"As at {short_date(ready.as_at)}"
        if ready.fails_gate:
            held = f"{ready.held.sites:,} of {count(ready.sites, 'site')} would be held"
            detail = f"{when}, {held}, and the gate allows {ready.max_held:g}%."
            title = f"The run of {long_month(ready.month)} would fail the gate"
            yield Matter(MatterKind.WOULD_FAIL_GATE, title, detail, ready.month)
        for caution in (one for one in ready.warnings if one.kind in _CAUTIONS):
            if caution.kind not in seen:
                kind, title = _CAUTIONS[caution.kind]
                yield Matter(kind, title, _sentence(caution.text), ready.month)
            seen |= {caution.kind} - {CautionKind.SILENT_PROVIDER}  # in one month, each provider is named
        seen |= {caution.kind for caution in ready.warnings}


def hold_matters(holds: pa.Table) -> Iterator[Matter]:
    """Yield a matter for the holds that the back-billing limit threatens, and one for those that nobody owns."""
    if (urgent := QueueFilter(statuses=STILL_HELD, max_days_left=DAYS_OF_NOTICE).apply(holds)).num_rows:
        title = "Holds are near or past the back-billing limit"
        yield Matter(MatterKind.NEAR_LIMIT, title, f"{worth_text(urgent)}. A backfill waives the days past it.")
    if (unowned := QueueFilter(statuses=STILL_HELD, unowned=True).apply(holds)).num_rows:
        yield Matter(MatterKind.UNOWNED, "Holds have no owner", f"{worth_text(unowned)}.")


def backfill_matters(snapshot: Snapshot) -> Iterator[Matter]:
    """Yield a matter if decisions or late changes wait for a backfill. They are counted only where that is quick."""
    backfills = (draft for draft in waiting_drafts(snapshot) if draft.month is None)
    if any(standing_of(snapshot, draft).state is not DraftState.STALE for draft in backfills):
        return  # its draft is the matter
    issued = baselines(snapshot)
    revised = any(baseline.revision for baseline in issued.values())
    oldest = min((baseline.commit for baseline in issued.values()), default=snapshot.number)
    rows = sum(part.rows for part in changed_parts(snapshot, oldest)) + revised * estimated_sites(snapshot)
    matter = Matter(MatterKind.TO_BACKFILL, "Changes are waiting for a backfill", command="netbill backfill")
    if rows > _CHANGES_TO_COUNT:
        if revised or any(has_changed(snapshot, one.commit, month.last) for month, one in issued.items()):
            detail = "Inputs that touch issued months have changed. `netbill backfill --dry-run` shows any effect."
            yield replace(matter, title="Changes may be waiting for a backfill", detail=detail)
    elif rows and (waiting := count_waiting(snapshot, DEFAULTS)):
        yield replace(matter, detail=f"Late data, decisions or new prices touch {count(waiting, 'issued site-month')}.")


def file_matters(snapshot: Snapshot) -> Iterator[Matter]:
    """Yield a matter for the files that were refused, and have been neither replaced nor dismissed."""
    if (files := received_files(snapshot, set_aside=True)).num_rows:
        fault = listed(files["faults"][-1:])[0].partition("\n")[0]
        title = f"{count(files.num_rows, 'file')} set aside, wholly or in part"
        yield Matter(MatterKind.SET_ASIDE, title, f"The latest: {fault}", command="netbill files --set-aside")


def delivery_matters(waiting: Sequence[Invoice]) -> Iterator[Matter]:
    """Yield a matter for these issued invoices, whose files have not reached the outbox."""
    if waiting:
        title = f"{count(len(waiting), 'invoice')} issued but not delivered"
        detail = f"{dollars(sum(one.amount + one.gst for one in waiting))} with GST has not reached the outbox."
        month = Month.parse(waiting[0].month)
        yield Matter(MatterKind.UNDELIVERED, title, detail, month, command="netbill deliver")


def dispute_matters(disputes: pa.Table) -> Iterator[Matter]:
    """Yield a matter for the open ones among these rows of `disputes`."""
    if (rows := disputes.filter(pc.field("status") == OPEN)).num_rows:
        who, retailer = _retailers(listed(rows["retailer"]))
        detail = f"From {who}. The oldest is dated {short_date(pc.min(rows['date']).as_py())}."
        yield Matter(MatterKind.DISPUTES, count(rows.num_rows, "open dispute"), detail, retailer=retailer)


def answer_matters(snapshot: Snapshot) -> Iterator[Matter]:
    """Yield a matter for the closed disputes whose answers have not reached the outbox."""
    if snapshot.parts(DISPUTES) and (due := answers_due(snapshot)).num_rows:
        who, retailer = _retailers(listed(due["retailer"]))
        title = f"{count(due.num_rows, 'dispute')} closed but not answered"
        yield Matter(MatterKind.UNANSWERED, title, f"From {who}.", retailer=retailer, command="netbill deliver")


def overdue_matters(unpaid: Iterable[OpenInvoice], day: date) -> Iterator[Matter]:
    """Yield a matter for those of these invoices that are past their due dates."""
    if late := [invoice for invoice in unpaid if invoice.age(day) != "current"]:
        who, retailer = _retailers([invoice.retailer for invoice in late])
        owed, oldest = sum(invoice.balance for invoice in late), min(invoice.due_date for invoice in late)
        detail = f"With GST, from {who}. The oldest invoice was due on {short_date(oldest)}."
        yield Matter(MatterKind.OVERDUE, f"{dollars(owed)} is overdue", detail, retailer=retailer)


def _retailers(named: list[str]) -> tuple[str, str]:
    """Return who they are in words, and the retailer if there is only one."""
    return (named[0], named[0]) if len(set(named)) == 1 else (count(len(set(named)), "retailer"), "")


def _some(months: Sequence[Month]) -> str:
    return f"{len(months)} months are" if months[1:] else f"{long_month(months[0])} is"


def _sentence(clause: str) -> str:
    return clause and f"{clause[0].upper()}{clause[1:]}."
