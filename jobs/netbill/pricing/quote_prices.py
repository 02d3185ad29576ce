"""One price year, with the structures of that year, applied to any dates, for quotes and simulations."""

from dataclasses import replace
from typing import TypeVar

from netbill.model.errors import NetbillError
from netbill.model.periods import EARLIEST, LATEST, OPEN_END, day_date, day_number, months_before
from netbill.specs.prices import clipped
from netbill.tariffs.model import Book, Price, Tariff

_Dated = TypeVar("_Dated", Price, Tariff)


def at_prices_of(book: Book, year: str | None) -> Book:
    """Return the book with one year's prices on all dates, if given. A mid-year change recurs on its day each year."""
    if year is None:
        return book
    year = year if year in book.price_years else year.replace("/", "-")  # some distributors write 2023/24
    if year not in book.price_years:
        raise NetbillError(
            f"{book.name} has no prices for {year!r}; it has {', '.join(book.price_years) or 'none'}. "
            "Add a year with `netbill tariffs import` and --specs"
        )
    first, last = map(day_number, book.price_years[year])
    shifts = range(EARLIEST.year - day_date(first).year, LATEST.year - day_date(first).year)

    def prices(dated: tuple[Price, ...]) -> tuple[Price, ...]:
        found = clipped(dated, first, last)
        if [(price.first, price.last) for price in found] == [(first, last)]:
            return (replace(found[0], first=day_number(EARLIEST), last=day_number(LATEST)),)
        return tuple(_shifted(price, years) for years in shifts for price in found)

    def tariff(code: Tariff) -> Tariff:
        versions = [_between(one, first, last) for one in code.during(first, last)]
        if versions and (versions[0].first, versions[0].last) != (first, last):
            return Tariff.of_versions([_shifted_version(one, years) for years in shifts for one in versions])
        # A code that does not exist in the year has no price in it either, which holds its sites.
        only = versions[0] if versions else code.versions[-1]
        charges = tuple(replace(charge, prices=prices(charge.prices)) for charge in only.charges)
        return replace(only, charges=charges, first=0, last=OPEN_END)

    return replace(
        book,
        tariffs={code: tariff(one) for code, one in book.tariffs.items()},
        site_tariffs={key: tariff(one) for key, one in book.site_tariffs.items()},
        services={code: replace(one, prices=prices(one.prices)) for code, one in book.services.items()},
    )


def _between(version: Tariff, first: int, last: int) -> Tariff:
    """Return a version on some of its days, with a look-back that knows no earlier window."""
    first, last = max(first, version.first), min(last, version.last)
    charges = (
        replace(charge, window=charge.window.on(first), prices=tuple(clipped(charge.prices, first, last)))
        for charge in version.charges
    )
    return replace(version, charges=tuple(charges), first=first, last=last)


def _shifted_version(version: Tariff, years: int) -> Tariff:
    charges = (replace(one, prices=tuple(_shifted(price, years) for price in one.prices)) for one in version.charges)
    return replace(_shifted(version, years), charges=tuple(charges))


def _shifted(dated: _Dated, years: int) -> _Dated:
    first, end = (day_number(months_before(day_date(day), -12 * years)) for day in (dated.first, dated.last + 1))
    return replace(dated, first=first, last=end - 1)
