"""Compares a new price with the one before it, to catch cents written as dollars and the reverse."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from netbill.model.money import RATE_PLACES
from netbill.tariffs.prices import Item, Listed, listed_on
from netbill.tariffs.units import Unit

_IN_A_YEAR = {None: 1, "day": 365, "month": 12, "year": 1}
_Bounds = tuple[Decimal | int, Decimal | int]
_ENDLESS = Decimal("Infinity")
# No real total moves by a factor of 20 in a year. A small part can, so its move must be near 100.
_TOTAL_SLIP: _Bounds = (20, _ENDLESS)
_PART_SLIP: _Bounds = (50, 200)
# With nothing to compare: dollars a kWh, or a year for each kW, kVA or kVAr, that a real price lies between.
_BELIEVABLE: dict[str, _Bounds] = {"kWh": (Decimal("0.002"), 2), "kW": (4, 4000), "kVA": (4, 4000), "kVAr": (4, 4000)}


@dataclass(frozen=True)
class Change:
    nmi: str | None
    item: Item
    new: Listed
    old: Listed | None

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
        if old is None or not old.total:
            least, most = _BELIEVABLE.get(new.unit.quantity, (0, _ENDLESS))
            usual = least <= abs(_dollars(new.total, new.unit)) <= most
            return None if usual else f"{new.total:f} {new.unit.text} is far outside the usual range"
        pairs = [("", new.total, old.total, _TOTAL_SLIP)]
        pairs += [(f"{p} ", new.parts[p], old.parts[p], _PART_SLIP) for p in new.parts if p in old.parts]
        for part, now, then, (least, most) in pairs:
            if now and then:
                ratio = abs(_dollars(now, new.unit) / _dollars(then, old.unit))
                if least <= max(ratio, 1 / ratio) <= most:
                    size = f"{ratio:.0f} times" if ratio > 1 else f"1/{1 / ratio:.0f} of"
                    return f"{part}{now:f} {new.unit.text} is {size} the {then:f} {old.unit.text} of {old.year}"
        return None


def _dollars(figure: Decimal, unit: Unit) -> Decimal:
    """A rate in dollars, and by the year if it is by time."""
    return figure.scaleb(unit.places - RATE_PLACES) * _IN_A_YEAR[unit.per]


def nearest(column: Sequence[Listed], day: int) -> Listed | None:
    """The price in force that day, or else the last before it, or else the first after."""
    earlier = max((one for one in column if one.last < day), key=lambda one: one.last, default=None)
    return listed_on(column, day) or earlier or min(column, key=lambda one: one.first, default=None)
