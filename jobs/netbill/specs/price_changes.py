"""Compares a price with the one before it, or with the usual range, to catch cents written as dollars and back."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from netbill.model.errors import Fault
from netbill.model.money import RATE_PLACES
from netbill.model.periods import OPEN_END
from netbill.specs.definitions import Faults
from netbill.specs.loader import LoadedBook
from netbill.specs.prices import Item, Listed, Pricing, listed_on, read_price_lists
from netbill.specs.versions import Member
from netbill.tariffs.model import Charge
from netbill.tariffs.units import EACH, Unit

_IN_A_YEAR = {None: 1, "day": 365, "month": 12, "year": 1}
_Bounds = tuple[Decimal | int, Decimal | int]
_ENDLESS = Decimal("Infinity")
# No real total moves by a factor of 20 in a year. A small part can, so its move must be near 100.
_TOTAL_SLIP: _Bounds = (20, _ENDLESS)
_PART_SLIP: _Bounds = (50, 200)
# With nothing to compare: the dollars that a real price lies between, for a year if it is by time.
_BELIEVABLE: dict[str, _Bounds] = {
    "kWh": (Decimal("0.002"), 2),
    "kVAh": (Decimal("0.02"), 20),
    **dict.fromkeys(("kW", "kVA", "kVAr"), (4, 4000)),
    EACH: (1, 100_000),
}
_EVENT_KWH: _Bounds = (Decimal("0.002"), 20)
_SMALL_FIXED: _Bounds = (10, 5500)
_LARGE_FIXED: _Bounds = (100, 500_000)
_SMALL_METERING: _Bounds = (2, 1000)
_LARGE_METERING: _Bounds = (2, 10_000)


@dataclass(frozen=True)
class Change:
    nmi: str | None
    item: Item
    new: Listed
    old: Listed | None
    usual: _Bounds  # see `usual_range`
    restructured: bool = False  # `old` is a price of another version of the code

    @classmethod
    def of(cls, loaded: LoadedBook, nmi: str | None, item: Item, new: Listed, others: Sequence[Listed]) -> "Change":
        """Return a price set against the nearest of `others`, or else against the one that its code shares."""
        old = price_before(loaded, item, new.first, new.unit.quantity, others)
        old = None if old is new else old
        member = loaded.members.get(item[0])
        begun = (one for one in member.entries if old and old.first < one.tariff.first <= new.last) if member else ()
        return cls(nmi, item, new, old, usual_range(loaded, nmi, item, new), any(item in one.items for one in begun))

    @property
    def before(self) -> Decimal | None:
        """The earlier total, in the new price's unit."""
        if self.old is None or self.old.unit == self.new.unit:
            return self.old.total if self.old else None
        converted = _dollars(self.old.total, self.old.unit) / _dollars(Decimal(1), self.new.unit)
        return round(converted, self.new.unit.places).normalize()

    @property
    def percent(self) -> Decimal | None:
        return round((self.new.total / self.before - 1) * 100, 1) if self.before else None

    @property
    def slip(self) -> str | None:
        """Why this looks like a mix-up of cents and dollars."""
        new, old = self.new, self.old
        if not new.total:
            return None
        usual = self.usual[0] <= abs(_dollars(new.total, new.unit)) <= self.usual[1]
        if old is None or not old.total:
            return None if usual else f"{new.total:f} {new.unit.text} is far outside the usual range"
        # A restructure may move a whole price as far as any year moves a part.
        pairs = [("", new.total, old.total, _PART_SLIP if self.restructured and usual else _TOTAL_SLIP)]
        pairs += [(f"{p} ", new.parts[p], old.parts[p], _PART_SLIP) for p in new.parts if p in old.parts]
        for part, now, then, (least, most) in pairs:
            if now and then:
                ratio = abs(_dollars(now, new.unit) / _dollars(then, old.unit))
                if least <= max(ratio, 1 / ratio) <= most:
                    size = f"{ratio:.0f} times" if ratio > 1 else f"1/{1 / ratio:.0f} of"
                    return f"{part}{now:f} {new.unit.text} is {size} the {then:f} {old.unit.text} of {old.year}"
        return None


def usual_range(loaded: LoadedBook, nmi: str | None, item: Item, price: Listed) -> _Bounds:
    """Return the least and most dollars that such a price is likely to be, for a year if it is by time."""
    charges = loaded.members[item[0]].tariff.charges if item[0] in loaded.members else ()
    if price.unit.quantity == "kWh" and any(charge.name == item[1] and charge.needs_events for charge in charges):
        return _EVENT_KWH
    if price.unit.quantity:
        return _BELIEVABLE.get(price.unit.quantity, (0, _ENDLESS))
    uses = loaded.uses.get(item, set())
    small = any(customer_class == "small" for customer_class, _ in uses)
    if {part for part, figure in price.parts.items() if figure} == {"acs"} or {part for _, part in uses} == {"acs"}:
        return _SMALL_METERING if small else _LARGE_METERING
    if nmi and not small:  # the very largest customers are priced one by one
        return _LARGE_FIXED[0], _ENDLESS
    return _SMALL_FIXED if small else _LARGE_FIXED


def slips_among(changes: Iterable[Change]) -> tuple[Fault, ...]:
    return tuple(
        change.new.place.fault(f"{'.'.join(change.item)}: {change.slip}; are cents and dollars mixed up?")
        for change in changes
        if change.slip
    )


def own_prices(loaded: LoadedBook) -> Iterator[Change]:
    """Yield each price in the user's specs, set against the bundled ones and the user's earlier ones."""
    lists = loaded.lists
    bundled = read_price_lists((file for file in loaded.specs.price_files if file.origin == "bundled"), Faults())
    for nmi, columns in ((None, lists.general), *lists.by_site.items()):
        for item, column in columns.items():
            for new in (one for one in column if one.origin == "user"):
                earlier = [one for one in column if one.last < new.first]
                others = earlier or lists.general.get(item, []) if nmi else [*earlier, *bundled.general.get(item, [])]
                yield Change.of(loaded, nmi, item, new, others)


def charges_during(member: Member, first: int, last: int) -> list[tuple[Charge, Pricing]]:
    """Return the charges of a code's versions in force on any of these days, each with where it finds its price."""
    versions = (version for version in member.tariff.versions for _ in version.charges)
    return [
        (charge, pricing)
        for version, charge, pricing in zip(versions, member.tariff.charges, member.pricings, strict=True)
        if version.first <= last and first <= version.last
    ]


def price_before(
    loaded: LoadedBook, item: Item, day: int, quantity: str, column: Sequence[Listed] | None = None
) -> Listed | None:
    """Return the price to compare a day's with. One by another quantity, as an earlier version's may be, is none."""
    listed = loaded.lists.general.get(item, ()) if column is None else column
    own, shared = nearest(listed, day), _shared_price(loaded, item, day)
    # A site's earlier price says more of its next than the general one does.
    found = own if own and own.first <= day else nearest([one for one in (own, shared) if one], day)
    return found if found and found.unit.quantity == quantity else None


def _shared_price(loaded: LoadedBook, item: Item, day: int) -> Listed | None:
    """Return the sum of the prices that a code shares with its family, which a row under its own name replaces."""
    member = loaded.members.get(item[0])
    pairs = (charges_during(member, 0, day) or charges_during(member, day, OPEN_END)) if member else []
    latest = {charge.name: pricing for charge, pricing in pairs}.get(item[1])
    items = [name for _, name in latest.items] if latest else []
    found = [one for name in items if (one := nearest(loaded.lists.general.get(name, ()), day))]
    if len(found) < len(items) or len({(one.unit.per, one.year) for one in found}) != 1:
        return None
    if len(found) == 1:
        return found[0]
    total = sum((one.total.scaleb(one.unit.places - found[0].unit.places) for one in found), Decimal(0))
    return replace(found[0], parts={}, total=total)


def _dollars(figure: Decimal, unit: Unit) -> Decimal:
    """Return a rate in dollars, and by the year if it is by time."""
    return figure.scaleb(unit.places - RATE_PLACES) * _IN_A_YEAR[unit.per]


def nearest(column: Sequence[Listed], day: int) -> Listed | None:
    """Return the price in force that day, or else the last before it, or else the first after."""
    earlier = max((one for one in column if one.last < day), key=lambda one: one.last, default=None)
    return listed_on(column, day) or earlier or min(column, key=lambda one: one.first, default=None)
