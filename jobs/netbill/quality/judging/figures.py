"""Adds to the reconciliation tables the figures that the suites state rules on, in units that a person uses.

Each is one division of exact integers, so equal integers give equal figures, and a ratio on its bound equals it.
"""

import math
from collections.abc import Mapping
from decimal import Decimal

from netbill.model.money import QUANTITY
from netbill.quality.judging.evidence import Cell, Columns

# For each table: a figure, and the column of whole cents or ten-thousandths of a kWh that it restates.
_RESTATED = {
    "energy": {
        "received_kwh": "received",
        "accounted_kwh": "accounted",
        "unexplained_kwh": "energy_difference",
        "daily_rounding_kwh": "daily_rounding",
    },
    "recalculation": {"drafted_dollars": "drafted", "recalculated_dollars": "recalculated"},
    "waivers": {"standing_dollars": "standing", "least_dollars": "least", "most_dollars": "most"},
    "invoices": {
        "lines_dollars": "amount",
        "invoice_dollars": "invoice_amount",
        "lines_gst_dollars": "gst",
        "invoice_gst_dollars": "invoice_gst",
    },
}
_PER_UNIT: dict[str, int] = {"kwh": QUANTITY, "dollars": 100}
RAW_UNITS = {
    "energy": dict.fromkeys(("received", "billed", "held", "awaiting", "excluded", "block_rounding"), "kwh"),
    "lines": dict.fromkeys(("amount", "gst"), "dollars"),
    "waivers": {"waived": "dollars"},
}


def with_figures(name: str, table: Columns, max_held: float) -> Columns:
    """Return a table with its figures after its other columns."""
    figures = {
        figure: [in_units(value, unit_of(figure)) for value in table[column]]
        for figure, column in _RESTATED.get(name, {}).items()
    }
    return {**table, **figures, **(_held_share(table, max_held) if name == "holds" else {})}


def restated(name: str) -> set[str]:
    """Return the columns of a table that a figure repeats."""
    return set(_RESTATED.get(name, {}).values())


def _held_share(holds: Columns, max_held: float) -> Mapping[str, list[Cell]]:
    months = [(int(held), int(sites)) for held, sites in zip(holds["newly_held"], holds["month_sites"], strict=True)]
    allowed = [int(Decimal(str(max_held)) * sites / 100) for _, sites in months]
    return {
        "allowed": [*allowed],
        "held_over_limit": [max(held - most, 0) for (held, _), most in zip(months, allowed, strict=True)],
        "held_percent": [100 * held / max(sites, 1) for held, sites in months],
    }


def unit_of(column: str) -> str:
    return column.rpartition("_")[2]


def in_units(value: Cell, unit: str) -> float:
    return int(value) / _PER_UNIT[unit]


def worded(value: Cell, unit: str) -> str:
    """Return a value as a person writes it, with its unit if that is dollars, kwh or percent."""
    if isinstance(value, str):
        return value
    if math.isinf(value):
        return "infinity"
    if unit == "dollars":
        return f"{'-' if value < 0 else ''}${abs(value):,.2f}"
    digits = f"{value:,}" if isinstance(value, int) else f"{value:,.4f}".rstrip("0")
    return digits.rstrip(".") + {"kwh": " kWh", "percent": "%"}.get(unit, "")
