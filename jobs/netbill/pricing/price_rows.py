"""A price list as the rows of a spreadsheet: out for editing, and back in."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from netbill.model.errors import NetbillError, UsageError
from netbill.model.money import plain
from netbill.model.periods import day_date, day_number
from netbill.specs.loader import LoadedBook
from netbill.specs.price_changes import charges_during, nearest, price_before
from netbill.specs.prices import FIGURES, SERVICES, Item, Listed, PriceLists, listed_on
from netbill.tariffs.fields import YEAR
from netbill.tariffs.units import EACH, FACTOR

COLUMNS = (
    *("network", "year", "from", "to", "nmi", "tariff", "charge", "description", "unit"),
    *(*FIGURES, "previous", "source", "official"),
)
YEAR_FORMS = "write 2024-25 for a financial year or 2024 for a calendar one"
_USUAL_UNITS = {"": "$/day", "kWh": "c/kWh", "kVAh": "c/kVAh", EACH: "$/each", FACTOR: FACTOR}


def year_named(text: str, lists: PriceLists) -> tuple[str, tuple[date, date] | None]:
    """Return a year's name and any dates: a known one's, or 2024-25 as a financial year and 2024 as a calendar one."""
    try:
        name = text if text in lists.years else YEAR.parse(text.replace("/", "-"))
    except ValueError as error:
        raise UsageError(str(error)) from error
    if name in lists.years:
        return name, lists.years[name]
    match = re.fullmatch(r"(19[7-9]\d|20\d\d)(?:-(\d\d))?", name)
    if not match:
        return name, None
    starts = int(match[1])
    if not match[2]:
        return name, (date(starts, 1, 1), date(starts, 12, 31))
    if int(match[2]) != (starts + 1) % 100:
        raise UsageError(f"{text!r} is not a price year; did you mean {starts}-{(starts + 1) % 100:02}?")
    return name, (date(starts, 7, 1), date(starts + 1, 6, 30))


def template_rows(
    loaded: LoadedBook, year: str, *, codes: Iterable[str] = (), nmi: str | None = None, copy_from: str | None = None
) -> Iterator[dict[str, object]]:
    """Yield a row for each price that the tariffs need: blank if that year has none, unless `copy_from` has."""
    year, dates = year_named(year, loaded.lists)
    if dates is None:
        raise UsageError(f"{year!r} is not a price year; {YEAR_FORMS}")
    first, last = map(day_number, dates)
    columns = loaded.lists.by_site.get(nmi, {}) if nmi else loaded.lists.general
    units = _USUAL_UNITS | _network_units(loaded.lists, first)
    pricings = (pricing for member in loaded.members.values() for pricing in member.pricings)
    daily = {item for pricing in pricings if pricing.daily for _, item in pricing.items}
    for item, (quantity, description) in _wanted(loaded, list(codes), nmi, first, last).items():
        column = sorted(columns.get(item, ()), key=lambda one: one.first)
        column = [one for one in column if one.unit.quantity == quantity]  # another version's may be by another
        previous = next((one for one in reversed(column) if one.last < first), None)
        current = [one for one in column if one.year == year]
        copied = next((one for one in reversed(column) if one.year == copy_from), None)
        closest = previous or next(iter(column), None) or price_before(loaded, item, first, quantity)
        usual = closest.unit.text if closest else units.get(quantity, f"$/{quantity}/month")
        usual = f"c/{quantity}/day" if item in daily and not usual.endswith("/day") else usual
        row: dict[str, object] = {"network": loaded.book.network, "year": year, "from": dates[0], "to": dates[1]}
        row |= {"nmi": nmi, "tariff": item[0], "charge": item[1], "description": description, "unit": usual}
        for one in current:
            dated = {"from": day_date(max(one.first, first)), "to": day_date(min(one.last, last))}
            yield row | dated | _cells(one, previous) | {"source": one.source}
        if not current:
            yield row | (_cells(copied, previous) if copied else {"previous": previous and previous.total})


def _network_units(lists: PriceLists, day: int) -> dict[str, str]:
    """Return for each quantity the unit that most of the network's prices have around that day."""
    prices = [one for column in lists.general.values() if (one := nearest(column, day))]
    units: dict[str, str] = {}
    for some in (prices, [one for one in prices if one.first <= day]):  # later years count only for a new quantity
        units |= {unit.quantity: unit.text for unit, _ in reversed(Counter(one.unit for one in some).most_common())}
    return units


def _cells(one: Listed, previous: Listed | None) -> dict[str, object]:
    comparable = previous.total if previous and previous.unit == one.unit else None
    return {"unit": one.unit.text, **one.parts, "total": one.total, "previous": comparable, "official": one.official}


def _wanted(
    loaded: LoadedBook, codes: list[str], nmi: str | None, first: int, last: int
) -> dict[Item, tuple[str, str]]:
    """Return the quantity and description of each price that those days need. A site is priced under its own code."""
    members = [loaded.site_members.get((code, nmi or ""), loaded.members[code]) for code in codes or loaded.members]
    uses: dict[Item, tuple[str, str, list[str]]] = {}
    for member in members:
        if codes and not member.tariff.during(first, last):
            raise NetbillError(f"{member.tariff.code} does not exist in that year, only {member.tariff.lifetime}")
        for charge, pricing in charges_during(member, first, last):
            own = (member.tariff.code, charge.name)
            items = [] if nmi else list(pricing.listed)
            if nmi or (own in loaded.lists.general and all(own != item for _, item in items)):
                items.append((None, own))
            for part, item in items:
                label = f"{charge.label} ({part.upper()})" if part else charge.label
                users = uses.setdefault(item, (pricing.quantity, label, []))[2]
                if member.tariff.code not in users[-1:]:
                    users.append(member.tariff.code)
            if pricing.loss_factor and not nmi:
                factors = [item for item in loaded.lists.general if item[0] == pricing.loss_factor[0]]
                uses |= {item: (FACTOR, "Standard loss factor", []) for item in (*factors, pricing.loss_factor)}
    wanted = {item: (quantity, label + _used_by(item, users)) for item, (quantity, label, users) in uses.items()}
    headings = list(dict.fromkeys(heading for heading, _ in wanted))
    wanted = dict(sorted(wanted.items(), key=lambda pair: headings.index(pair[0][0])))
    services = {} if codes else loaded.book.services
    return wanted | {(SERVICES, code): (EACH, service.name) for code, service in services.items()}


def _used_by(item: Item, codes: list[str]) -> str:
    codes = list(dict.fromkeys(codes))
    if codes in ([], [item[0]]):
        return ""
    return f", for {' '.join(codes[:4])}" + (f" and {len(codes) - 4} more" if len(codes) > 4 else "")


def published_prices(loaded: LoadedBook, code: str, nmi: str | None = None) -> Iterator[dict[str, Any]]:
    """Yield a tariff's prices, each in the unit that it was published in."""
    member = loaded.members[code]
    tariff = loaded.book.site_tariffs.get((code, nmi or ""), member.tariff)
    layers: list[Mapping[Item, list[Listed]]] = [loaded.lists.by_site.get(nmi or "", {}), loaded.lists.general]
    for charge, pricing in zip(tariff.charges, member.pricings, strict=True):
        items = [(code, charge.name), *(item for _, item in pricing.items)]
        for price in sorted(charge.prices, key=lambda price: price.first):
            found = (listed_on(layer.get(item, ()), price.first) for layer in layers for item in items)
            unit = next(one.unit for one in found if one)
            rates = dict(zip(FIGURES, (*price.parts[:4], price.rate), strict=True))
            yield {
                "charge": charge.name,
                "year": price.year,
                "from": day_date(price.first),
                "to": day_date(price.last),
                "unit": unit.text,
                **{n: Decimal(plain(rate, unit.places)) for n, rate in rates.items() if rate or n == "total"},
                "official": price.official,
                "source": price.source,
            }
