"""The search, a site's overview, and a month's bill."""

from fastapi import APIRouter
from starlette.responses import RedirectResponse, Response

from netbill.casework.site import wording
from netbill.casework.site.choices import month_choices
from netbill.casework.site.finding import listed_nmis, starting_with
from netbill.casework.site.held import explain_with_case
from netbill.casework.site.history import first_to_see, queued_holds, site_events, site_month, site_months
from netbill.casework.site.lookup import look_up
from netbill.casework.site.profile import flow_of, month_load
from netbill.casework.site.record import SiteRecord
from netbill.console.hosting import not_found
from netbill.console.pages.sites.load_charts import load_charts
from netbill.console.pages.sites.timeline import plain_dates, read_plots, timeline
from netbill.console.visit import Visit, Visiting
from netbill.explain.amounts import measure
from netbill.explain.page import heat_map
from netbill.ledger.drafts import open_drafts
from netbill.ledger.reading import issued_months
from netbill.model.errors import NetbillError
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.model.sites import bare_nmi, site_keys
from netbill.model.tables.standing import SITES
from netbill.network.stores import book_of

router = APIRouter()

_MOST_MATCHES = 60


@router.get("/sites")
def search(visit: Visiting) -> Response:
    typed = "".join(visit.asked("q").split()).upper()
    problem = _problem(typed) if typed else None
    nmi = typed if problem else bare_nmi(typed)
    # A whole NMI may be in no sites file, and still have meter data.
    if len(nmi) == 10 and not problem and _record(visit, nmi).known:
        return RedirectResponse(visit.url("sites", nmi), 303)
    files = tuple(part.path for part in visit.snapshot.parts(SITES))
    nmis = visit.reader.remembered("nmis", None, files, lambda: listed_nmis(visit.snapshot), most=1)
    matches = starting_with(nmis, nmi, _MOST_MATCHES)
    if nmi in matches.nmis:
        return RedirectResponse(visit.url("sites", nmi), 303)
    return visit.page("sites/search.html", typed=typed, nmi=nmi, problem=problem, matches=matches, listed=len(nmis))


@router.get("/sites/{nmi}")
def overview(visit: Visiting, nmi: str) -> Response:
    if _problem(nmi) or not (site := _record(visit, bare_nmi(nmi))).known:
        return RedirectResponse(visit.url("sites", q=nmi), 303)
    snapshot = visit.snapshot
    months = site_months(snapshot, site)
    month = Month.parse(visit.asked("month")) if visit.asked("month") else first_to_see(months)
    standing = site_month(site, month)
    load = visit.cached(
        "site load", (site.nmi, month), lambda: month_load(snapshot, site, month), unmoved_by=[Step.ANNOTATE]
    )
    channel = load.channels.get(visit.asked("channel").upper()) or next(iter(load.channels.values()), None)
    queued = visit.cached("site holds", site.nmi, lambda: queued_holds(snapshot, site))
    events = visit.cached("site events", site.nmi, lambda: site_events(snapshot, site, queued))
    strip = timeline(site, months, month, events)
    return visit.page(
        "sites/overview.html",
        site=site,
        summary=dict(wording.summary(site)),
        wording=wording,
        tariffs=book_of(snapshot).tariffs,
        months=months,
        month=month,
        standing=standing,
        choices=month_choices(site, standing, queued),
        drafts=open_drafts(snapshot),
        timeline=strip,
        events=events,
        plain_dates=plain_dates,
        load=load,
        channel=channel,
        flow_of=flow_of,
        charts=channel
        and load_charts(channel, visit.asked("day"), lambda day: f"{visit.here(month=month, day=day)}#load"),
        reads=read_plots(site, strip.months, month, only_if_read=bool(channel)),
    )


@router.get("/sites/{nmi}/bills/{month}")
def bill(visit: Visiting, nmi: str, month: str) -> Response:
    snapshot, site, billed = visit.snapshot, known_site(visit, nmi), Month.parse(month)
    drafts = open_drafts(snapshot)
    explanation = None
    if billed in drafts or billed in issued_months(snapshot):
        explanation = visit.cached(
            "explanation", (site.nmi, billed), lambda: explain_with_case(snapshot, site.nmi, billed, keep_footers=True)
        )
    rated = [one.month for one in site_months(snapshot, site) if one.rated]
    return visit.page(
        "sites/bill.html",
        site=site,
        month=billed,
        standing=site_month(site, billed),
        explanation=explanation,
        heat_map=heat_map,
        measure=measure,
        drafts=drafts,
        earlier=max((one for one in rated if one < billed), default=None),
        later=min((one for one in rated if one > billed), default=None),
    )


def known_site(visit: Visit, nmi: str) -> SiteRecord:
    """Return the record of a site. Raises RefusedError if the store knows nothing of it."""
    if _problem(nmi) or not (site := _record(visit, bare_nmi(nmi))).known:
        raise not_found(f"This store knows nothing of NMI {nmi}. Type its first digits in the search box above.")
    return site


def _record(visit: Visit, nmi: str) -> SiteRecord:
    return visit.cached("site", nmi, lambda: look_up(visit.snapshot, nmi, keep_footers=True), most=64)


def _problem(typed: str) -> str | None:
    """Return why a text cannot be an NMI, or None."""
    try:
        site_keys([bare_nmi(typed)])
    except NetbillError as error:
        return str(error)
    return None
