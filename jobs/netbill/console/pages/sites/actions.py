"""Holds, releases and notes on one site-month."""

from fastapi import APIRouter
from starlette.responses import Response

from netbill.billing.directions import Released, hold, release
from netbill.casework.queue.annotations import note_site
from netbill.casework.queue.filters import QueueFilter
from netbill.casework.queue.releases import release_holds
from netbill.casework.queue.selection import CaseSelection
from netbill.console.pages.sites.views import known_site
from netbill.console.visit import Visit, Visiting
from netbill.ledger.reading import issued_months
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.render.html import long_month

router = APIRouter()


@router.post("/sites/{nmi}/hold")
def hold_month(visit: Visiting, nmi: str) -> Response:
    nmi, month = _site_month(visit, nmi)
    with visit.acting() as store:
        hold(store, [nmi], month, visit.asked("reason"))
    stands = " A bill already sent stands, and is not corrected until the hold is lifted."
    return visit.done(f"Held {nmi} for {long_month(month)}." + stands * (month in issued_months(visit.snapshot)))


@router.post("/sites/{nmi}/release")
def release_month(visit: Visiting, nmi: str) -> Response:
    nmi, month = _site_month(visit, nmi)
    # Through the queue, since a second release from a stale page must not go on to accept unseen data.
    selection = CaseSelection(where=QueueFilter(month, (nmi,)))
    with visit.acting() as store:
        released = release_holds(store, selection, visit.asked("reason")).by_month.get(month)
    if released is None or released.refused:
        why = released.refused[nmi] if released else "is not held, or has been released already"
        raise NetbillError(f"{nmi} in {month} {why}")
    return _released(visit, nmi, month, released)


@router.post("/sites/{nmi}/estimate")
def estimate_month(visit: Visiting, nmi: str) -> Response:
    nmi, month = _site_month(visit, nmi)
    with visit.acting() as store:
        released = release(store, [nmi], month, visit.asked("reason"), estimate=True)
    return _released(visit, nmi, month, released)


@router.post("/sites/{nmi}/note")
def note_month(visit: Visiting, nmi: str) -> Response:
    nmi, month = _site_month(visit, nmi)
    with visit.acting() as store:
        note_site(store, nmi, month, visit.asked("note"))
    return visit.done(f"Added a note to {nmi} for {long_month(month)}.")


def _site_month(visit: Visit, nmi: str) -> tuple[str, Month]:
    return known_site(visit, nmi).nmi, Month.parse(visit.asked("month"))


def _released(visit: Visit, nmi: str, month: Month, released: Released) -> Response:
    decided = {
        "the hold is lifted": released.lifted,
        "the provider's estimates are accepted": released.accepted,
        "missing days will be estimated from like days": released.estimated,
        **{f"the data of {long_month(each)} is accepted": nmis for each, nmis in released.data_accepted.items()},
    }
    visit.warnings += [f"It is still held: {row['detail']}" for row in released.still_held]
    what = ", and ".join(text for text, nmis in decided.items() if nmis)
    billed = "" if released.still_held else " The next run or backfill bills it."
    return visit.done(f"Released {nmi} for {long_month(month)}: {what}.{billed}")
