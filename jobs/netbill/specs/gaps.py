"""Days with no price. They cannot make a wrong bill, only a held one, so a book still loads with them."""

from collections.abc import Iterator
from itertools import pairwise

from netbill.model.errors import Fault
from netbill.model.periods import day_date, day_number
from netbill.specs.loader import LoadedBook
from netbill.specs.prices import PriceLists
from netbill.tariffs.model import Book, Charge, Tariff

_YEAR = 365


def date_gaps(lists: PriceLists) -> Iterator[Fault]:
    """Yield each gap in prices of under a year, which is a mistyped date. A longer one is a year that nobody has."""
    for (before, (_, ends)), (name, (starts, _)) in pairwise(lists.years.items()):
        if 1 < (starts - ends).days <= _YEAR:
            gap = _days(day_number(ends) + 1, day_number(starts) - 1)
            yield lists.year_places[name].fault(f"a gap between the price years {before} and {name}: {gap}")
    for columns in (lists.general, *lists.by_site.values()):
        for item, column in columns.items():
            for earlier, later in pairwise(sorted(column, key=lambda one: one.first)):
                (_, ends), (starts, _) = lists.years[earlier.year], lists.years[later.year]
                between_years = (earlier.last, later.first) == (day_number(ends), day_number(starts))
                shared = columns is not lists.general and item in lists.general
                if 1 < later.first - earlier.last <= _YEAR and not between_years and not shared:
                    gap = _days(earlier.last + 1, later.first - 1)
                    at_fault = later if later.origin == "user" else earlier
                    yield at_fault.place.fault(f"a gap in the prices of {'.'.join(item)}: {gap}")


def _days(first: int, last: int) -> str:
    return f"nothing covers {day_date(first)}" + (f" to {day_date(last)}" if last > first else "")


def is_priced(charge: Charge, book: Book, year: str) -> bool:
    """Return whether a charge has a price on every day of that price year."""
    starts, ends = book.price_years[year]
    return sum(price.last - price.first + 1 for price in charge.prices if price.year == year) > (ends - starts).days


def priced_years(tariff: Tariff, book: Book) -> list[str]:
    return [year for year in book.price_years if all(is_priced(charge, book, year) for charge in tariff.charges)]


def price_warnings(loaded: LoadedBook) -> Iterator[str]:
    """Yield where the user's own prices stop short: tariffs left partly priced, and years skipped."""
    book, lists = loaded.book, loaded.lists
    own = {(item, one.year) for item, column in lists.general.items() for one in column if one.origin == "user"}
    years = {year for _, year in own}
    for (before, (_, ends)), (year, (starts, _)) in pairwise(lists.years.items()):
        if (starts - ends).days > _YEAR and {before, year} & years:
            yield f"no price year between {before} and {year}: {_days(day_number(ends) + 1, day_number(starts) - 1)}"
    for year in (year for year in lists.years if year in years):
        lacking: dict[str, list[str]] = {}
        for code, member in loaded.members.items():
            names = [charge.name for charge in member.tariff.charges if not is_priced(charge, book, year)]
            if names and any((item, year) in own for item in member.items):
                lacking.setdefault(", ".join(names), []).append(code)
        for charges, codes in lacking.items():
            listed = ", ".join(codes[:8]) + (f" and {len(codes) - 8} more" if len(codes) > 8 else "")
            yield f"{year}: sites on {listed} will be held on days with no price for {charges}"
