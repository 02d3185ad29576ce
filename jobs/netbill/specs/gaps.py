"""Days with no price. They cannot make a wrong bill, only a held one, so a book still loads with them."""

from collections.abc import Iterator
from itertools import pairwise

from netbill.model.errors import Fault
from netbill.model.periods import day_date, day_number
from netbill.rating.charges.fixed import Fixed
from netbill.specs.loader import LoadedBook
from netbill.specs.prices import PriceLists, clipped
from netbill.specs.yaml_tree import Place
from netbill.tariffs.model import Book, Tariff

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


def versions_in(tariff: Tariff, book: Book, year: str) -> list[Tariff]:
    """Return the versions of a code that are in force on any day of a price year."""
    first, last = map(day_number, book.price_years[year])
    return tariff.during(first, last)


def unpriced_charges(tariff: Tariff, book: Book, year: str) -> list[str]:
    """Return the names of the charges that lack a price on a day of that price year when the code has them.

    A charge that a site must opt in to is left out, since it holds no other site.
    """
    starts, ends = map(day_number, book.price_years[year])
    names = []
    for version in tariff.during(starts, ends):
        first, last = max(starts, version.first), min(ends, version.last)
        for charge in version.charges:
            if isinstance(charge, Fixed) and charge.optional:
                continue
            if sum(price.last - price.first + 1 for price in clipped(charge.prices, first, last)) <= last - first:
                names.append(charge.name)
    return list(dict.fromkeys(names))


def priced_years(tariff: Tariff, book: Book) -> list[str]:
    """Return the price years in which the code exists and lacks no price."""
    existing = (year for year in book.price_years if versions_in(tariff, book, year))
    return [year for year in existing if not unpriced_charges(tariff, book, year)]


def kept_versions(loaded: LoadedBook) -> Iterator[Fault]:
    """Yield where the user's own prices keep an earlier bundled version of a code in force."""
    found: dict[tuple[int, int, int, str], tuple[Place, list[str]]] = {}
    for member in (*loaded.members.values(), *loaded.site_members.values()):
        for kept in member.kept:
            found.setdefault((*kept[:3], kept.place.file), (kept.place, []))[1].append(member.tariff.code)
    for (first, last, ended, _), (place, codes) in found.items():
        yield place.fault(
            f"these prices are for {_some(codes)} as it was until {day_date(ended)}, so that version bills from "
            f"{day_date(first)} to {day_date(last)}; to bill as the distributor now does, withdraw them, or price "
            "the later version's charges"
        )


def _some(codes: list[str]) -> str:
    codes = list(dict.fromkeys(codes))
    return ", ".join(codes[:8]) + (f" and {len(codes) - 8} more" if len(codes) > 8 else "")


def price_warnings(loaded: LoadedBook) -> Iterator[str]:
    """Yield where the user's own prices stop short: tariffs left partly priced, and years skipped."""
    book, lists = loaded.book, loaded.lists
    yield from map(str, kept_versions(loaded))
    own = {(item, one.year) for item, column in lists.general.items() for one in column if one.origin == "user"}
    years = {year for _, year in own}
    for (before, (_, ends)), (year, (starts, _)) in pairwise(lists.years.items()):
        if (starts - ends).days > _YEAR and {before, year} & years:
            yield f"no price year between {before} and {year}: {_days(day_number(ends) + 1, day_number(starts) - 1)}"
    for year in (year for year in lists.years if year in years):
        lacking: dict[str, list[str]] = {}
        for code, member in loaded.members.items():
            names = unpriced_charges(member.tariff, book, year)
            if names and any((item, year) in own for item in member.items):
                lacking.setdefault(", ".join(names), []).append(code)
        for charges, codes in lacking.items():
            yield f"{year}: sites on {_some(codes)} will be held on days with no price for {charges}"
