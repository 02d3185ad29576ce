"""Listed prices by name and date, and the dated prices that they give a charge."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import reduce
from itertools import pairwise
from typing import Literal, TypeVar

from netbill.model.errors import NetbillError
from netbill.model.money import PARTS, scaled
from netbill.model.periods import OPEN_END, day_date, day_number
from netbill.specs.definitions import WITHDRAW, Definition, Faults
from netbill.specs.spec_format import Item as Item
from netbill.specs.spec_format import ListSpec, PricesFile, PriceSpec
from netbill.specs.spec_settings import Chosen
from netbill.specs.yaml_tree import Place
from netbill.tariffs.model import Price
from netbill.tariffs.units import FACTOR, Unit, units_for

PartItem = tuple[str | None, Item]  # a price's name, after the part that a bare total under it belongs to
Bundled = Literal["all", "fitting", "none"]  # those that fit are in a unit that suits the charge
FIGURES = ("duos", "tuos", "js", "acs", "total")
SERVICES = "services"  # the heading of the fee-based services


@dataclass(frozen=True)
class Listed:
    """One price as its list gives it."""

    first: int
    last: int
    unit: Unit
    parts: Mapping[str, Decimal]  # empty when only a total is published
    total: Decimal
    year: str
    source: str
    official: bool
    place: Place
    origin: str


@dataclass(frozen=True)
class Pricing:
    """Where a charge finds its price. It has one only on days when all of `items` do."""

    quantity: str
    items: tuple[PartItem, ...]
    loss_factor: Item | None = None
    daily: bool = False  # the quantity is a sum over days, so the price must be for a day
    includes_acs: Item | None = None

    @property
    def listed(self) -> tuple[PartItem, ...]:
        """The prices that a price list gives for it: `items`, and any ACS that their total includes."""
        return (*self.items, ("acs", self.includes_acs)) if self.includes_acs else self.items


_Dated = TypeVar("_Dated", bound=Listed | Price)


def overlaid(under: Iterable[_Dated], over: Iterable[_Dated]) -> list[_Dated]:
    """Return `over`, and `under` on the days that it leaves."""
    kept = list(under)
    for new in over:
        kept = _spliced(kept, new)
    return kept


def clipped(column: Iterable[_Dated], first: int, last: int) -> list[_Dated]:
    """Return the prices on these days."""
    return [
        one
        if first <= one.first and one.last <= last
        else replace(one, first=max(one.first, first), last=min(one.last, last))
        for one in column
        if max(one.first, first) <= min(one.last, last)
    ]


def _spliced(column: list[_Dated], new: _Dated) -> list[_Dated]:
    before = [replace(old, last=min(old.last, new.first - 1)) for old in column if old.first < new.first]
    after = [replace(old, first=max(old.first, new.last + 1)) for old in column if old.last > new.last]
    return [*before, new, *after]


@dataclass
class PriceLists:
    years: dict[str, tuple[date, date]] = field(default_factory=dict)
    year_places: dict[str, Place] = field(default_factory=dict)
    general: dict[Item, list[Listed]] = field(default_factory=dict)
    by_site: dict[str, dict[Item, list[Listed]]] = field(default_factory=dict)

    def prices(
        self,
        pricing: Pricing,
        nmi: str | None = None,
        *,
        first: int = 0,
        last: int = OPEN_END,
        bundled: Bundled = "all",
    ) -> tuple[Price, ...]:
        """Return a charge's dated prices on some days: the user's, and those of the bundled ones asked for.

        With an NMI, only on the days when that site has a price of its own.
        """
        own = self.by_site[nmi] if nmi else {}

        def is_wanted(one: Listed) -> bool:
            fits = one.unit.quantity == pricing.quantity
            return one.origin == "user" or bundled == "all" or (bundled == "fitting" and fits)

        def column_of(item: Item) -> list[Listed]:
            column = overlaid(self.general.get(item, ()), own.get(item, ()))
            return clipped(filter(is_wanted, column), first, last)

        columns = [column_of(item) for _, item in pricing.items]
        for (_, item), column in zip(pricing.items, columns, strict=True):
            _check_units(item, column, pricing.quantity, daily=pricing.daily)
        factors = []
        if item_of_factor := pricing.loss_factor:
            factors = clipped(overlaid(self.general.get(item_of_factor, ()), own.get(item_of_factor, ())), first, last)
            _check_units(item_of_factor, factors, FACTOR)
        included = column_of(pricing.includes_acs) if pricing.includes_acs else []
        edges = sorted(
            {day for column in (*columns, factors, included) for one in column for day in (one.first, one.last + 1)}
        )
        owned = [one for _, item in pricing.items for one in own.get(item, ())]
        prices = []
        for start, end in pairwise(edges):
            listed = [one for column in columns if (one := listed_on(column, start))]
            if len(listed) == len(columns) and (not nmi or listed_on(owned, start)):
                price = self._price(pricing, listed, listed_on(factors, start), start, end - 1)
                prices.append(_with_acs(price, listed[0], listed_on(included, start)))
        return tuple(prices)

    def _price(self, pricing: Pricing, listed: list[Listed], factor: Listed | None, first: int, last: int) -> Price:
        rates: dict[str, int] = {}
        for (bare_part, item), one in zip(pricing.items, listed, strict=True):
            if one.unit.per != listed[0].unit.per:
                raise one.place.error(
                    f"{'.'.join(item)} is in {one.unit.text}, but is added to a price in "
                    f"{listed[0].unit.text} at {listed[0].place}"
                )
            for part, figure in (one.parts or {bare_part or "unsplit": one.total}).items():
                if figure and part != bare_part and any(part == other for other, _ in pricing.items):
                    other = next(".".join(name) for role, name in pricing.items if role == part)
                    raise one.place.error(f"{'.'.join(item)} gives a {part} part, which comes from {other}")
                rates[part] = rates.get(part, 0) + scaled(figure, one.unit.places)
        duos, tuos, js, acs, unsplit = (rates.get(part, 0) for part in PARTS)
        starts, ends = self.years[listed[0].year]
        return Price(
            first,
            last,
            (duos, tuos, js, acs, unsplit),
            listed[0].unit.per,
            year=listed[0].year,
            year_days=(ends - starts).days + 1,
            source="; ".join(dict.fromkeys(one.source for one in listed)),
            official=all(one.official for one in listed) and (factor is None or factor.official),
            loss_factor=factor.total if factor else None,
        )


def _with_acs(price: Price, total: Listed, included: Listed | None) -> Price:
    """Return the price with the ACS that it includes as a part of its own. A price that is split already says."""
    if not included or total.parts:
        return price
    duos, tuos, js, acs, unsplit = price.parts
    rate = scaled(included.total, included.unit.places)
    if (included.unit.quantity, included.unit.per) != (total.unit.quantity, total.unit.per) or rate > unsplit:
        return price  # a total in another unit, or too small, cannot be the one that includes it
    return replace(
        price,
        parts=(duos, tuos, js, acs + rate, unsplit - rate),
        source="; ".join(dict.fromkeys((price.source, included.source))),
        official=price.official and included.official,
    )


def listed_on(column: Sequence[Listed], day: int) -> Listed | None:
    return next((one for one in column if one.first <= day <= one.last), None)


def _check_units(item: Item, column: list[Listed], quantity: str, *, daily: bool = False) -> None:
    for one in column:
        if one.unit.quantity != quantity or (daily and one.unit.per != "day"):
            allowed = ", ".join(unit for unit in units_for(quantity) if unit.endswith("/day") or not daily)
            raise one.place.error(f"{'.'.join(item)} cannot be priced in {one.unit.text}; use one of {allowed}")


def read_price_lists(
    files: Iterable[Definition[PricesFile]], faults: Faults, chosen: Chosen | None = None
) -> PriceLists:
    """Return the listed prices. The user's lie over the bundled ones, and those taken up on a date over the rest."""
    lists = PriceLists()
    found: dict[tuple[str | None, Item], dict[tuple[bool, str], list[Listed]]] = defaultdict(lambda: defaultdict(list))
    for file in files:
        with faults.gathering():
            _add_year(lists, file.value)
            for section in file.value.lists:
                since = chosen.day_of(section.taken_up, section.at("taken_up")) if chosen else 0
                layer = (file.origin == "user", section.taken_up or "")
                for heading, prices in section.prices.items():
                    for name, price in prices.items():
                        with faults.gathering():
                            listed = clipped([_listed(file, section, price)], since, OPEN_END)
                            found[section.nmi, (heading, name)][layer] += listed
    for (nmi, item), layers in found.items():
        with faults.gathering():
            if merged := reduce(overlaid, (in_order(item, layers[layer]) for layer in sorted(layers))):
                (lists.by_site.setdefault(nmi, {}) if nmi else lists.general)[item] = merged
    lists.years = dict(sorted(lists.years.items(), key=lambda year: year[1]))
    return lists


def _add_year(lists: PriceLists, document: PricesFile) -> None:
    name, first, last = document.year, document.first, document.last
    if not 0 <= (last - first).days < 366:
        raise document.at("to").error(f"a price year has 1 to 366 days, and {first} to {last} does not")
    for other, (starts, ends) in lists.years.items():
        same_dates, overlaps = (starts, ends) == (first, last), starts <= last and first <= ends
        # A user's own name for a bundled year, such as 2024/25 or FY25. Any other is likely a mistyped date.
        respelt = same_dates and name.endswith(f"{last:%y}") and other.endswith(f"{last:%y}")
        if not same_dates if other == name else overlaps and not respelt:
            raise document.at("from").error(
                f"{name} ({first} to {last}) clashes with {other} ({starts} to {ends}) at {lists.year_places[other]}; "
                "for part of a year, put `from` and `to` on the list"
            )
    lists.years[name] = (first, last)
    lists.year_places.setdefault(name, document.at("from"))


def _listed(file: Definition[PricesFile], section: ListSpec, price: PriceSpec) -> Listed:
    year = file.value
    first, last = section.first or year.first, section.last or year.last
    if not year.first <= first <= last <= year.last:
        cause = f"{first} to {last} is not a range within {year.year} ({year.first} to {year.last})"
        raise section.at("from" if section.first else "to").error(cause)
    figures = {name: figure for name in FIGURES if (figure := getattr(price, name)) is not None}
    parts, total = parts_and_total(figures, price.unit, price.place, price.at("total"))
    days = day_number(first), day_number(last)
    return Listed(
        *days, price.unit, parts, total, year.year, section.source, section.official, price.place, file.origin
    )


def parts_and_total(
    figures: Mapping[str, Decimal], unit: Unit, place: Place, place_of_total: Place
) -> tuple[dict[str, Decimal], Decimal]:
    """Return a price's parts and total, once they are known to add up and to fit a rate."""
    if not figures:
        raise place.error("no price: give `total`, or the parts duos, tuos, js and acs")
    parts = {part: figures[part] for part in PARTS if part in figures}
    added = sum(parts.values(), Decimal(0))
    total = figures.get("total", added)
    if parts and total != added:
        raise place_of_total.error(f"the parts add up to {added:f}, not the total of {total:f}")
    if unit.quantity == FACTOR and (parts or not Decimal("0.5") <= total <= 2):
        raise place.error("a loss factor is a `total` between 0.5 and 2")
    try:
        for figure in (*parts.values(), total):
            scaled(figure, unit.places)
    except NetbillError as error:
        raise place.error(str(error)) from error
    return parts, total


def in_order(item: Item, column: list[Listed], remedy: str = WITHDRAW) -> list[Listed]:
    column.sort(key=lambda one: one.first)
    for earlier, later in pairwise(column):
        if later.first <= earlier.last:
            raise later.place.error(
                f"{'.'.join(item)} already has a price for {day_date(later.first)} at {earlier.place}; {remedy}"
            )
    return column
