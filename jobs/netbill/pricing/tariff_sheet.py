"""One version of a tariff: its prices, year by year as they were published, and the settings that it goes by."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from netbill.model.periods import day_number
from netbill.pricing.price_rows import published_prices
from netbill.specs.blanks import blanks_in
from netbill.specs.gaps import unpriced_charges
from netbill.specs.loader import LoadedBook
from netbill.tariffs.model import Tariff

SPLIT = ("duos", "tuos", "js", "acs")


class PublishedPrice(NamedTuple):
    label: str
    dates: tuple[date, date] | None  # unless it is for the whole year
    unit: str
    parts: dict[str, Decimal]  # those of SPLIT that it has
    total: Decimal
    official: bool
    source: str


class YearOfPrices(NamedTuple):
    year: str
    first: date
    last: date
    prices: list[PublishedPrice]
    lacking: list[str]  # the labels of the charges that have a day with no price

    @property
    def official(self) -> bool:
        return all(price.official for price in self.prices)

    @property
    def places(self) -> int:
        """The most decimal places among its figures."""
        figures = (figure for price in self.prices for figure in (*price.parts.values(), price.total))
        return max(len(f"{figure:f}".partition(".")[2]) for figure in figures)

    @property
    def sources(self) -> list[str]:
        return list(dict.fromkeys(price.source for price in self.prices))


def prices_by_year(loaded: LoadedBook, version: Tariff, nmi: str = "") -> list[YearOfPrices]:
    """Return the years in which a version has any price, the latest first. `nmi` is a site with prices of its own."""
    labels = {charge.name: charge.label for charge in version.charges}
    rows = [row for row in published_prices(loaded, version.code, nmi) if version.on(day_number(row["from"]))]
    years = []
    for year, span in sorted(loaded.book.price_years.items(), key=lambda pair: pair[1], reverse=True):
        prices = [
            PublishedPrice(
                labels[row["charge"]],
                None if (row["from"], row["to"]) == span else (row["from"], row["to"]),
                row["unit"],
                {part: row[part] for part in SPLIT if part in row},
                row["total"],
                row["official"],
                row["source"],
            )
            for row in rows
            if row["year"] == year
        ]
        if prices:
            lacking = [labels[name] for name in unpriced_charges(version, loaded.book, year)]
            years.append(YearOfPrices(year, *span, prices, lacking))
    return years


def settings_in(loaded: LoadedBook, version: Tariff) -> list[str]:
    """Return the network's settings that the specs of a code's charges name."""
    specs = [written.spec for entry in loaded.members[version.code].entries for written in entry.charges]
    named = {*version.missing_settings, *(name for spec in specs for name in (*blanks_in(spec), spec.taken_up))}
    return [name for name in loaded.specs.settings if name in named]
