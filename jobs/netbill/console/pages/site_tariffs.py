"""A site's tariffs compared on its own data, and a change of tariff: its preview, and recording it."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from fastapi import APIRouter
from starlette.responses import Response

from netbill.console.hosting import not_found
from netbill.console.visit import Visit, Visiting
from netbill.model.errors import NetbillError, UsageError
from netbill.model.facts import Step
from netbill.model.periods import Month, parse_date, parse_last_day, today
from netbill.model.sites import bare_nmi
from netbill.model.text import checked_reason
from netbill.network.tariff_books import policy_of
from netbill.pricing.site_pricer import SitePricer
from netbill.pricing.site_ranking import SiteRanking, going_prices, rank_for_site
from netbill.reassignment.choices import SiteTariffs, choices_for, site_tariffs
from netbill.reassignment.proposal import propose, reassign_as_proposed
from netbill.reassignment.reassign import reassignments
from netbill.reassignment.requests import Request, parse_reason
from netbill.render.html import long_date, long_month
from netbill.specs.describe import FAMILIES

router = APIRouter()

_MOST_TARIFFS, _MOST_MONTHS = 16, 24  # in one comparison
_AS_DATED = "dated"  # each day at its own prices
_NO_NEW_INPUTS = (
    *(Step.ANNOTATE, Step.RATE, Step.CHECK, Step.APPROVE, Step.DELIVER),
    *(Step.DISPUTES, Step.WRITE_OFF, Step.ACCRUE, Step.CLOSE),
)


@router.get("/sites/{text}/tariffs")
def compare_tariffs(visit: Visiting, text: str) -> Response:
    site = _site(visit, text, today())
    nmi, book = site.nmi, site.book
    group = next((one for one in site.groups if visit.asked("channel") in one.suffixes), site.groups[0])
    choices = visit.cached("tariff choices", (nmi, group), lambda: choices_for(visit.snapshot, site, group))
    usual = [] if visit.asked("chosen") else [code for code, choice in choices.items() if choice.usual]
    prices = visit.asked("prices") or going_prices(book, group.tariff, today()) or _AS_DATED
    latest = _pricer(visit, nmi).latest_year()
    asked = [book.resolve_code(code) or code for code in visit.all_asked("tariff")]
    codes = list(dict.fromkeys([group.tariff, *(asked or usual)]))
    months, ranking, fault = latest, None, ""
    try:
        months = _months(visit, latest)
        if strangers := [code for code in codes[1:] if code not in choices]:
            raise UsageError(f"{strangers[0]} is not one of the tariffs for {' and '.join(group.suffixes)}")
        if prices not in (*book.price_years, _AS_DATED):
            raise UsageError(f"{book.name} has no prices for {prices}")
    except UsageError as error:
        fault = str(error)
    if months and not fault:
        ranking = _ranking(visit, site, group.suffixes, codes[:_MOST_TARIFFS], months, prices)
    return visit.page(
        "site_tariffs/compare.html",
        400 if fault else 200,
        site=site,
        group=group,
        choices=choices,
        codes=codes[:_MOST_TARIFFS],
        passed_over=codes[_MOST_TARIFFS:],
        months=months,
        offered=_offered(latest, months),
        prices=prices,
        ranking=ranking,
        families=FAMILIES,
        has_classes=any(rule.kind == "within" for rule in policy_of(visit.snapshot).on(site.day).rules),
        fault=fault,
        earlier=reassignments(visit.snapshot, [nmi])[::-1],
        today=today(),
    )


@router.get("/sites/{text}/tariffs/change")
def preview_change(visit: Visiting, text: str) -> Response:
    site = _site(visit, text, today())
    page = partial(visit.page, "site_tariffs/change.html", site=site, today=today())
    try:
        request = _request(visit, site.nmi)
    except UsageError as error:
        return page(400, change=None, fault=str(error))
    change = visit.cached("proposed change", request, lambda: propose(visit.snapshot, request))
    decision, ranking = change.decision, None
    code = decision.request.tariff
    prices = going_prices(site.book, code, max(request.first, today())) or _AS_DATED
    months = _pricer(visit, site.nmi).latest_year()
    if months and decision.previous and decision.previous != code:
        then = _site(visit, text, request.first)
        ranking = _ranking(visit, then, decision.suffixes, [decision.previous, code], months, prices)
    return page(change=change, fault="", ranking=ranking, prices=prices)


@router.post("/sites/{text}/tariffs/change")
def record_change(visit: Visiting, text: str) -> Response:
    nmi = _site(visit, text, today()).nmi
    with visit.acting() as store:
        change = reassign_as_proposed(store, _request(visit, nmi), visit.asked("shown"))
    request = change.decision.request
    rebills = change.backfill.months not in ((), change.anyway.months)
    then = "The next backfill rebills its issued months." if rebills else "No issued month changes."
    if stuck := change.backfill.stuck:
        then = "The next backfill rebills what it can." if rebills else "No issued month can be rebilled yet."
        visit.warnings += [f"{long_month(one.month)}: {one.why}" for one in stuck]
    message = f"Recorded: {nmi} moves to {request.tariff} from {long_date(request.first)}. {then}"
    return visit.done(message, visit.url("sites", nmi, "tariffs"))


def _site(visit: Visit, text: str, day: date) -> SiteTariffs:
    nmi = bare_nmi(text)
    site = site_tariffs(visit.snapshot, nmi, day) if len(nmi) == 10 and nmi.isascii() and nmi.isalnum() else None
    if site is None:
        raise not_found(f"The store has no tariff for {nmi}. Check the NMI, or load its standing data first.")
    return site


def _pricer(visit: Visit, nmi: str) -> SitePricer:
    return visit.cached("site pricer", nmi, lambda: SitePricer(visit.snapshot, nmi), unmoved_by=_NO_NEW_INPUTS, most=8)


def _months(visit: Visit, latest: list[Month]) -> list[Month]:
    """Return the months that were asked for. With one end given, they are the 12 from it or up to it."""
    first, last = (Month.parse(text) if (text := visit.asked(name)) else None for name in ("first", "last"))
    months = first.through(last or first + 11) if first else (last - 11).through(last) if last else latest
    if first and not 0 < len(months) <= _MOST_MONTHS:
        raise UsageError(f"choose a first month that is not after the last, and at most {_MOST_MONTHS} months in all")
    return months


def _offered(latest: list[Month], chosen: list[Month]) -> list[Month]:
    return sorted({*chosen, *((latest[-1] - 35).through(latest[-1] + 1) if latest else ())}, reverse=True)


def _ranking(
    visit: Visit, site: SiteTariffs, suffixes: tuple[str, ...], codes: Sequence[str], months: list[Month], prices: str
) -> SiteRanking:
    """Return the ranking against the first code. Each tariff's bills are kept, so that adding one rates no other."""
    pricer, year = _pricer(visit, site.nmi), None if prices == _AS_DATED else prices
    cases = {}
    for code in codes:
        assignments = site.throughout(suffixes, code)
        key = (site.nmi, site.day, suffixes, code, months[0], months[-1], year)
        rate = partial(pricer.rated, assignments, months, year)
        cases[code] = visit.cached("site bills", key, rate, unmoved_by=_NO_NEW_INPUTS, most=128)
    return rank_for_site(site.book, codes[0], cases)


def _request(visit: Visit, nmi: str) -> Request:
    if not (visit.asked("tariff") and visit.asked("from")):
        raise UsageError("choose the new tariff and its first day")
    try:
        correction = visit.asked("correction") and checked_reason(parse_reason(visit.asked("correction")) or "")
    except (ValueError, NetbillError) as error:
        raise UsageError("say briefly, in plain words, what the error was, or leave the correction empty") from error
    return Request(
        nmi,
        visit.asked("tariff"),
        parse_date(visit.asked("from")),
        requested=parse_date(text) if (text := visit.asked("requested")) else today(),
        correction=correction or None,
        suffix=visit.asked("suffix") or None,
        last=parse_last_day(text) if (text := visit.asked("to")) else date.max,
        source="netbill console",
    )
