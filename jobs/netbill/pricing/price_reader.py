"""Reads the rows of an edited price list."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TypeVar

from netbill.model.errors import Fault, UsageError
from netbill.model.periods import day_number
from netbill.pricing.price_rows import YEAR_FORMS, year_named
from netbill.specs.definitions import Faults
from netbill.specs.loader import LoadedBook
from netbill.specs.prices import FIGURES, SERVICES, Item, Listed, in_order, parts_and_total
from netbill.specs.reading import suggestion
from netbill.specs.yaml_tree import Place
from netbill.tariffs import fields
from netbill.tariffs.model import codes_that_fit
from netbill.tariffs.units import UNITS

SheetRow = tuple[Place, Mapping[str, str]]
_Value = TypeVar("_Value")
_UNITS = {text.lower(): text for text in UNITS}


@dataclass
class SheetPrices:
    years: dict[str, tuple[date, date]] = field(default_factory=dict)
    columns: dict[tuple[str | None, Item], list[Listed]] = field(default_factory=lambda: defaultdict(list))
    blank_rows: int = 0


class _Names:
    """What a book's prices are called, found whatever the letter case and with or without a leading zero."""

    def __init__(self, loaded: LoadedBook) -> None:
        items = {item for member in loaded.members.values() for item in member.items}
        items |= {p.loss_factor for member in loaded.members.values() for p in member.pricings if p.loss_factor}
        self._names: dict[str, list[str]] = defaultdict(list)
        for heading, name in sorted({*items, *loaded.lists.general, *((SERVICES, c) for c in loaded.book.services)}):
            self._names[heading].append(name)

    def item(self, place: Place, row: Mapping[str, str]) -> Item:
        heading = _meant(place, row, "tariff", self._names, "unknown tariff")
        return heading, _meant(place, row, "charge", self._names[heading], f"{heading} has no charge")


def _meant(place: Place, row: Mapping[str, str], column: str, known: Collection[str], unknown: str) -> str:
    text = _cell(place, row, column, fields.TEXT)
    fits = codes_that_fit(text.replace(" ", "_"), known)
    if len(fits) != 1:
        cause = f"{text} may be {' or '.join(fits)}" if fits else f"{unknown} {text}{suggestion(text, known)}"
        raise place.error(f"column `{column}`: {cause}")
    return fits[0]


def read_price_rows(
    rows: Iterable[SheetRow], loaded: LoadedBook, source: str, year: str | None = None, known: Iterable[Fault] = ()
) -> SheetPrices:
    """Return the rows' prices, or raise their faults and those `known`.

    `source` is for rows that name none. `year` replaces every row's year and dates.
    """
    found, faults = SheetPrices(), Faults(known)
    if year and year_named(year, loaded.lists)[1] is None:
        raise UsageError(f"{year!r} is not a price year; {YEAR_FORMS}")
    names = _Names(loaded)
    for place, row in rows:
        if not any(row.get(column) for column in FIGURES):
            found.blank_rows += 1
            continue
        with faults.gathering():
            if row.get("network", "").lower() not in ("", loaded.book.network):
                raise place.error(f"this row is for {row['network']!r}, not {loaded.book.network}")
            cells = {**row, "year": year, "from": "", "to": ""} if year else row
            nmi = _cell(place, cells, "nmi", fields.NMI) if cells.get("nmi") else None
            found.columns[nmi, names.item(place, cells)].append(_listed(place, cells, loaded, found, source))
    for (_, item), column in found.columns.items():
        with faults.gathering():
            in_order(item, column, "remove one of the rows")
    faults.raise_any()
    return found


def _listed(place: Place, row: Mapping[str, str], loaded: LoadedBook, found: SheetPrices, source: str) -> Listed:
    try:
        year, dates = year_named(_cell(place, row, "year", fields.YEAR), loaded.lists)
    except UsageError as error:
        raise place.error(f"column `year`: {error}") from error
    if dates is None:
        raise place.error(f"column `year`: {YEAR_FORMS}, not {year!r}")
    first, last = (
        _cell(place, row, column, fields.DATE) if row.get(column) else usual
        for column, usual in zip(("from", "to"), dates, strict=True)
    )
    if not dates[0] <= first <= last <= dates[1]:
        raise place.error(f"{first} to {last} is not a range within {year} ({dates[0]} to {dates[1]})")
    found.years[year] = dates
    spelt = re.sub(r"^(cents?|¢)/", "c/", row.get("unit", "").lower().replace(" ", ""))
    unit = _cell(place, {"unit": _UNITS.get(spelt, row.get("unit", ""))}, "unit", fields.UNIT)
    figures = {column: _cell(place, row, column, fields.FIGURE) for column in FIGURES if row.get(column)}
    official = _cell(place, row, "official", fields.FLAG) if row.get("official") else True
    # A template guards text that a spreadsheet would run with an apostrophe.
    named = re.sub(r"^'(?=[=+\-@])", "", " ".join(row.get("source", "").split())) or source
    source = _cell(place, {"source": named}, "source", fields.TEXT)
    parts, total = parts_and_total(figures, unit, place, place)
    return Listed(day_number(first), day_number(last), unit, parts, total, year, source, official, place, "user")


def _cell(place: Place, row: Mapping[str, str], column: str, form: fields.Scalar[_Value]) -> _Value:
    if not row.get(column):
        raise place.error(f"column `{column}`: is empty; fill it in")
    try:
        return form.parse(row[column])
    except ValueError as error:
        raise place.error(f"column `{column}`: {error}") from error
