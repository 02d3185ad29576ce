"""One price year applied to any dates, for quotes and simulations."""

from dataclasses import replace

from netbill.model.errors import NetbillError
from netbill.model.periods import EARLIEST, LATEST, day_date, day_number, months_before
from netbill.tariffs.model import Book, Price, Tariff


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
    whole_year = tuple(map(day_number, book.price_years[year]))

    def prices(dated: tuple[Price, ...]) -> tuple[Price, ...]:
        found = [price for price in dated if price.year == year]
        if [(price.first, price.last) for price in found] == [whole_year]:
            return (replace(found[0], first=day_number(EARLIEST), last=day_number(LATEST)),)
        starts = book.price_years[year][0].year
        shifts = range(EARLIEST.year - starts, LATEST.year - starts)
        return tuple(_shifted(price, years) for years in shifts for price in found)

    def tariff(one: Tariff) -> Tariff:
        return replace(one, charges=tuple(replace(charge, prices=prices(charge.prices)) for charge in one.charges))

    return replace(
        book,
        tariffs={code: tariff(one) for code, one in book.tariffs.items()},
        site_tariffs={key: tariff(one) for key, one in book.site_tariffs.items()},
        services={code: replace(one, prices=prices(one.prices)) for code, one in book.services.items()},
    )


def _shifted(price: Price, years: int) -> Price:
    first, end = (day_number(months_before(day_date(day), -12 * years)) for day in (price.first, price.last + 1))
    return replace(price, first=first, last=end - 1)
