"""Holds, releases and notes on one site-month."""

from fastapi import APIRouter
from starlette.responses import Response

from netbill.billing.directions import Released, hold, release
from netbill.casework.queue.annotations import note_site
from netbill.casework.queue.filters import parse_whole
from netbill.casework.queue.shown import QueueChangedError, check_undecided
from netbill.console.pages.sites.views import known_site
from netbill.console.visit import Visit, Visiting
from netbill.ledger.reading import issued_months
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.model.sites import site_keys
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
    return _release(visit, nmi, estimate=False)


@router.post("/sites/{nmi}/estimate")
def estimate_month(visit: Visiting, nmi: str) -> Response:
    return _release(visit, nmi, estimate=True)


@router.post("/sites/{nmi}/note")
def note_month(visit: Visiting, nmi: str) -> Response:
    nmi, month = _site_month(visit, nmi)
    with visit.acting() as store:
        note_site(store, nmi, month, visit.asked("note"))
    return visit.done(f"Added a note to {nmi} for {long_month(month)}.")


def _site_month(visit: Visit, nmi: str) -> tuple[str, Month]:
    return known_site(visit, nmi).nmi, Month.parse(visit.asked("month"))


def _release(visit: Visit, nmi: str, *, estimate: bool) -> Response:
    nmi, month = _site_month(visit, nmi)
    with visit.acting() as store:
        # From a stale page, a release would lift a hold or accept data that its user has not seen.
        as_of = min(parse_whole(visit.asked("as_of"), 0), visit.snapshot.number)
        try:
            check_undecided(store.snapshot(), site_keys([nmi]), as_of)
        except QueueChangedError as error:
            raise NetbillError(f"{error} Nothing was done. Go back, and see the site as it is now.") from None
        released = release(store, [nmi], month, visit.asked("reason"), estimate=estimate, as_of=as_of)
    return _released(visit, nmi, month, released)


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
