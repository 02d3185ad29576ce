"""The units that a price may be published in."""

from dataclasses import dataclass

from netbill.model.money import RATE_PLACES
from netbill.tariffs.model import Per

FACTOR = "factor"  # a loss factor: listed with the prices, since it changes with them each year
EACH = "each"
_PERIODS: tuple[Per, ...] = ("day", "month", "year")


@dataclass(frozen=True)
class Unit:
    text: str
    quantity: str  # empty for a fixed charge
    per: Per | None
    places: int  # a figure in this unit x 10**places is a rate in 1e-8 dollars


def _money_units() -> list[Unit]:
    measures: list[tuple[str, Per | None]] = [("kWh", None), ("kVAh", None), (EACH, None)]
    measures += [(quantity, per) for quantity in ("", "kW", "kVA", "kVAr") for per in _PERIODS]
    return [
        Unit("/".join(filter(None, (money, quantity, per))), quantity, per, places)
        for quantity, per in measures
        for money, places in (("c", RATE_PLACES - 2), ("$", RATE_PLACES))
    ]


UNITS = {unit.text: unit for unit in (*_money_units(), Unit(FACTOR, FACTOR, None, RATE_PLACES))}


def units_for(quantity: str) -> list[str]:
    return [unit.text for unit in UNITS.values() if unit.quantity == quantity]
