"""The tariff book, and each tariff's windows, charges and prices."""

import re
from typing import NamedTuple

from fastapi import APIRouter
from starlette.responses import Response

from netbill.console.hosting import not_found
from netbill.console.paging import paging
from netbill.console.visit import Visit, Visiting
from netbill.model.facts import Step
from netbill.model.periods import OPEN_END, day_date, day_number, today
from netbill.network.tariff_books import Shelf, policy_of
from netbill.pricing.tariff_sheet import SPLIT, prices_by_year, settings_in
from netbill.reassignment.eligibility import availability, rules_for
from netbill.render.html import short_date
from netbill.specs.describe import kinds_of, months_text, needs_of, rule_of, tariff_rows
from netbill.specs.loader import LoadedBook
from netbill.specs.week import seasons_of
from netbill.tariffs.coverage import hours_text
from netbill.tariffs.model import Charge, Tariff

router = APIRouter()

_NOT_SPECS = frozenset(Step) - {Step.SPECS, Step.SETTINGS}
_URL = re.compile(r"(\bhttps?://[^\s<>\"]*[^\s<>\".,;:)])", re.IGNORECASE)
# An energy window's colour goes by its name where that says what it is. The first that fits is taken.
_PAINTS = {
    "off_?peak|night|economy": "low",
    "solar|saver|sponge|soak": "sun",
    "shoulder|mid_": "mid",
    "peak|max_|business": "high",
}
_SPARE_PAINTS = ("plain", "spare1", "spare2", "mid", "sun", "low", "high")


class BookRow(NamedTuple):
    tariff: Tariff
    availability: str
    kinds: list[str]
    official: list[str]  # price years
    unofficial: list[str]

    def matches(self, text: str) -> bool:
        said = " ".join([self.tariff.code, self.tariff.name, self.tariff.tariff_class, *self.kinds]).lower()
        return all(word in said for word in text.lower().split())


@router.get("/tariffs")
def tariff_book(visit: Visiting) -> Response:
    book = _loaded(visit).book
    every = visit.cached("tariff rows", None, lambda: _book_rows(visit), unmoved_by=_NOT_SPECS)
    rows = [
        row
        for row in every
        if row.matches(visit.asked("q"))
        and visit.asked("class") in ("", row.tariff.tariff_class)
        and visit.asked("status") in ("", row.availability)
    ]
    page = paging(visit.asked("page"), len(rows), 100)
    shown = rows[page.start : page.stop]
    return visit.page("tariffs/book.html", section="Tariffs", book=book, every=every, rows=shown, paging=page)


@router.get("/tariffs/{text:path}")
def one_tariff(visit: Visiting, text: str) -> Response:
    loaded, nmi = _loaded(visit), visit.asked("nmi").upper()
    book, policy = loaded.book, policy_of(visit.snapshot)
    if not (code := book.resolve_code(text)):
        why = f"netbill has no spec for it: {book.not_shipped[text]}" if text in book.not_shipped else "Check the code"
        raise not_found(f"{book.name}'s tariff book has no {text}. {why}. Tariffs, above, lists those that it has.")
    tariff = book.site_tariffs.get((code, nmi), book.tariffs[code])
    version = _version(tariff, visit.asked("version"))
    seasons = seasons_of(version)
    month = next((n for n in range(1, 13) if str(n) == visit.asked("month")), today().month)
    season = next(season for season in seasons if month in season.months)
    return visit.page(
        "tariffs/tariff.html",
        section="Tariffs",
        book=book,
        tariff=tariff,
        version=version,
        versions=[(_dates(one), visit.here(version=day_date(one.first))) for one in tariff.versions],
        dates=_dates(version),
        availability=availability(tariff, policy, today()),
        seasons=[(months_text(one.months), visit.here(month=one.months[0])) for one in seasons],
        season=months_text(season.months),
        weeks=[(week, _paints(week.energy)) for week in season.weeks],
        charges=[(charge, rule_of(charge)) for charge in version.charges],
        needs=needs_of(version),
        settings=[(book.settings[name], visit.snapshot.settings.get(name)) for name in settings_in(loaded, version)],
        years=prices_by_year(loaded, version, nmi),
        unpriced_today=version.on(day_number(today()))
        and not any(one.price_on(day_number(today())) for one in version.charges),
        split=SPLIT,
        nmi=nmi,
        own_prices=sorted(site for its_code, site in book.site_tariffs if its_code == code),
        rules=rules_for(code, policy),
        today=today(),
        hours_text=hours_text,
        with_links=_URL.split,
    )


def _loaded(visit: Visit) -> LoadedBook:
    return visit.cached("tariff book", None, lambda: Shelf.of(visit.snapshot).load(), unmoved_by=_NOT_SPECS)


def _book_rows(visit: Visit) -> list[BookRow]:
    book, policy = _loaded(visit).book, policy_of(visit.snapshot)
    return [
        BookRow(
            tariff,
            availability(tariff, policy, today()),
            kinds_of(_version(tariff, "")),
            str(row["prices"]).split(),
            str(row["unofficial"]).split(),
        )
        for tariff, row in zip(book.tariffs.values(), tariff_rows(book), strict=True)
    ]


def _version(tariff: Tariff, asked: str) -> Tariff:
    """Return the version that starts on the day asked for, or else the last to have started."""
    named = [one for one in tariff.versions if str(day_date(one.first)) == asked]
    begun = [one for one in tariff.versions if one.first <= day_number(today())]
    return (named or begun or tariff.versions[:1])[-1]


def _dates(version: Tariff) -> str:
    first, last = (short_date(day_date(day)) for day in (version.first, version.last))
    if version.last == OPEN_END:
        return f"From {first}" if version.first else ""
    return f"{first} to {last}" if version.first else f"Until {last}"


def _paints(energy: tuple[Charge, ...]) -> dict[str, str]:
    """Return a style for each energy charge, by its name."""
    paints: dict[str, str] = {}
    for charge in energy:
        fitting = [paint for names, paint in _PAINTS.items() if re.search(names, charge.name)][:1]
        paints[charge.name] = next((one for one in (*fitting, *_SPARE_PAINTS) if one not in paints.values()), "plain")
    return paints
