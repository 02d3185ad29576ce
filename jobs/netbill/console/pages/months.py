"""The home page and each month's: where billing stands, and what needs a person."""

from collections.abc import Callable, Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc
from fastapi import APIRouter
from starlette.responses import RedirectResponse, Response

from netbill.billing.draft_state import standing_of
from netbill.billing.planning import estimated_sites
from netbill.casework.queue.filters import QueueFilter
from netbill.casework.queue.totals import totals_by
from netbill.console.hosting import not_found
from netbill.console.pages.queue.cached_rows import holds_of
from netbill.console.pages.retailers import disputes_of, invoice_accounts_of, unpaid_invoices_of
from netbill.console.paging import paging
from netbill.console.visit import Visit, Visiting
from netbill.invoicing.deliver import undelivered
from netbill.ledger.drafts import waiting_drafts
from netbill.ledger.reading import Invoice, invoices_of_month
from netbill.model.errors import NetbillError, TransientError, UsageError
from netbill.model.facts import Step
from netbill.model.periods import Month, today
from netbill.pipeline import matters
from netbill.pipeline.matters import Matter
from netbill.pipeline.months import BillingCalendar, MonthStanding, billed_by_month, drafts_of, last_data_day
from netbill.readiness.published import PublishedReadiness, published_readiness
from netbill.render.charts import Chart, columns
from netbill.render.html import long_month
from netbill.storage.store import Snapshot

router = APIRouter()
_Search = Callable[[], Iterable[Matter]]
_NO_BILL_MOVES = (Step.ANNOTATE, Step.DISMISS, Step.DELIVER, Step.DISPUTES, Step.WRITE_OFF, Step.ACCRUE)
_MONTHS_ON_A_PAGE, _MONTHS_IN_CHART, _MONTHS_FORESEEN, _DRAFTS_SHOWN = 15, 12, 3, 8
_FEW_SITES = 20_000
_PATIENCE = 0.3  # seconds


@router.get("/")
def home(visit: Visiting) -> Response:
    snapshot, (calendar, standings) = visit.snapshot, _calendar(visit)
    coming = [one for month, one in standings.items() if month >= calendar.in_hand and not one.issued]
    readiness = {one.month: _readiness(visit, one.month) for one in coming[:_MONTHS_FORESEEN]}
    found, unfinished = _search(
        visit,
        {
            "holds": partial(_hold_matters, visit, None),
            "late changes": partial(_kept, visit, matters.backfill_matters, _NO_BILL_MOVES),
            "files": partial(_kept, visit, matters.file_matters, set(Step) - {Step.LOAD, Step.DISMISS}),
            "deliveries": lambda: matters.delivery_matters(_undelivered(visit)),
            "disputes": lambda: matters.dispute_matters(disputes_of(visit)),
            "answers": partial(_kept, visit, matters.answer_matters, set(Step) - {Step.DISPUTES, Step.DELIVER}),
            "debts": lambda: matters.overdue_matters(unpaid_invoices_of(visit), today()),
        },
    )
    found += visit.cached("draft matters", None, lambda: [*matters.draft_matters(snapshot, waiting_drafts(snapshot))])
    found += matters.month_matters(calendar, list(standings.values()), today())
    found += matters.readiness_matters(
        (standings[month], one) for month, one in readiness.items() if isinstance(one, PublishedReadiness)
    )
    page = paging(visit.asked("page"), len(standings), _MONTHS_ON_A_PAGE)
    listed = list(standings.values())[::-1][page.start : page.stop]
    standing = standings[calendar.in_hand]
    values: dict[str, object] = {
        "listed": listed,
        "paging": page,
        "chart": _chart(_billed(visit)),
        "unfinished": unfinished,
    }
    values |= _shared(visit, standing, readiness.get(standing.month) or _readiness(visit, standing.month), listed)
    return visit.page("months/home.html", matters=matters.most_urgent_first(found), **values)


@router.get("/months")
def any_month(visit: Visiting) -> Response:
    return RedirectResponse(visit.url("months", visit.asked("month")) if visit.asked("month") else visit.url(), 303)


@router.get("/months/{name}")
def one_month(visit: Visiting, name: str) -> Response:
    try:
        month = Month.parse(name)
    except UsageError as error:
        raise not_found(f"{error}.") from None
    snapshot, (calendar, standings) = visit.snapshot, _calendar(visit)
    standing, readiness = standings.get(month) or calendar.standing(month), _readiness(visit, month)
    numbers = visit.cached("invoices of", month, partial(invoices_of_month, snapshot, month), unmoved_by=_NO_BILL_MOVES)
    accounts = [one for one in invoice_accounts_of(visit, today()) if one.invoice.invoice in numbers]
    drafts = drafts_of(snapshot, month)

    def debts() -> Iterable[Matter]:
        return matters.overdue_matters((one for one in unpaid_invoices_of(visit) if one.invoice in numbers), today())

    def disputes() -> Iterable[Matter]:
        return matters.dispute_matters(disputes_of(visit).filter(pc.field("month") == str(month)))

    searches: dict[str, _Search] = {"holds": partial(_hold_matters, visit, month), "disputes": disputes, "debts": debts}
    found, unfinished = _search(visit, searches)
    waiting = {draft.hash for draft in waiting_drafts(snapshot)}
    found += matters.draft_matters(snapshot, (draft for draft in drafts if draft.hash in waiting))
    found += matters.month_matters(calendar, [standing], today())
    found += matters.delivery_matters([one.invoice for one in accounts if not one.delivered])
    found += matters.readiness_matters([(standing, readiness)] if isinstance(readiness, PublishedReadiness) else [])
    page = paging(visit.asked("page"), len(accounts), 25)
    draft_page = paging(visit.asked("drafts"), len(drafts), _DRAFTS_SHOWN)
    values: dict[str, object] = {
        "unfinished": unfinished,
        "reasons": None if "holds" in unfinished else totals_by(_holds(visit, month), "reason").to_pylist(),
        "drafts": [standing_of(snapshot, draft) for draft in drafts[draft_page.start : draft_page.stop]],
        "draft_paging": draft_page,
        "accounts": accounts[page.start : page.stop],
        "paging": page,
    }
    values |= _shared(visit, standing, readiness, [])
    return visit.page("months/month.html", matters=matters.most_urgent_first(found), **values)


def _shared(
    visit: Visit, standing: MonthStanding, readiness: PublishedReadiness | str | None, others: list[MonthStanding]
) -> dict[str, object]:
    """Return what both pages show of one month. Reports are written without a commit, so they are looked for afresh."""
    month, folder = standing.month, visit.snapshot.folder
    names = [f"reports/{month}/pack.xlsx", f"reports/readiness/{month}/gaps.csv"]
    for one in (standing, *others):
        names += [f"reports/{one.month}/pack.html", *([one.verdict.docs] if one.verdict and one.verdict.docs else [])]
    return {
        "section": "Month",
        "standing": standing,
        "readiness": readiness,
        "calendar": _calendar(visit)[0],
        "data_until": last_data_day(visit.snapshot, month),
        "billed": _billed(visit),
        "files": {name for name, there in zip(names, folder.each(folder.exists, names), strict=True) if there},
        "runs": visit.hosting.runs(),
        "days_of_notice": matters.DAYS_OF_NOTICE,
        "still_held": matters.STILL_HELD,
    }


def _calendar(visit: Visit) -> tuple[BillingCalendar, dict[Month, MonthStanding]]:
    def work() -> tuple[BillingCalendar, dict[Month, MonthStanding]]:
        calendar = BillingCalendar(visit.snapshot, today())
        return calendar, {month: calendar.standing(month) for month in calendar.months}

    return visit.cached("calendar", None, work, unmoved_by=_NO_BILL_MOVES)


def _billed(visit: Visit) -> dict[Month, int]:
    return visit.cached("billed", None, lambda: billed_by_month(visit.snapshot), unmoved_by=set(Step) - {Step.ISSUE})


def _holds(visit: Visit, month: Month | None) -> pa.Table:
    return QueueFilter(month=month).apply(holds_of(visit))


def _hold_matters(visit: Visit, month: Month | None) -> list[Matter]:
    return visit.cached("hold matters", month, lambda: list(matters.hold_matters(_holds(visit, month))))


def _undelivered(visit: Visit) -> list[Invoice]:
    unmoved_by = set(Step) - {Step.ISSUE, Step.DELIVER}
    return visit.cached("undelivered", None, lambda: undelivered(visit.snapshot), unmoved_by=unmoved_by)


def _kept(visit: Visit, find: Callable[[Snapshot], Iterable[Matter]], unmoved_by: Collection[Step]) -> list[Matter]:
    return visit.cached("matters", find, lambda: list(find(visit.snapshot)), unmoved_by=unmoved_by)


def _readiness(visit: Visit, month: Month) -> PublishedReadiness | str | None:
    """Return what is published, or why that cannot be read, or None."""
    try:
        return published_readiness(visit.snapshot, month)
    except TransientError:
        raise
    except NetbillError as error:
        return str(error)


def _search(visit: Visit, searches: Mapping[str, _Search]) -> tuple[list[Matter], list[str]]:
    """Return the matters, and the names of the searches that are too slow to wait for.

    Listing a large network's holds takes seconds after a load. It carries on, and the next visit finds it done.
    """
    few = visit.cached("few sites", None, lambda: estimated_sites(visit.snapshot) < _FEW_SITES)
    pool = ThreadPoolExecutor(len(searches))
    running = {name: pool.submit(lambda search: list(search()), search) for name, search in searches.items()}
    pool.shutdown(wait=False)
    done, _ = wait(running.values(), None if few else _PATIENCE)
    found = [matter for one in running.values() if one in done for matter in one.result()]
    return found, [name for name, one in running.items() if one not in done]


def _chart(billed: Mapping[Month, int]) -> Chart | None:
    if not billed:
        return None
    last = max(billed)
    months = (last - (_MONTHS_IN_CHART - 1)).through(last)
    stacks = [(long_month(month)[:3], {"duos": billed.get(month, 0)}) for month in months]
    return columns(f"Billed in the year to {long_month(last)}", stacks, {"duos": "billed"})._replace(legend={})
