"""Turns the groups' daily energy into factors for the suite to judge."""

import math
from typing import NamedTuple

import pyarrow as pa

from netbill.quality.judging.evidence import Cell, Columns
from netbill.quality.movement import DAILY_KWH, KINDS

_FEWEST_SITES = 50
_DRIFT = 1.05  # any correction shifts a factor a little, so one that already stood is worse only beyond this
_COLUMNS = ("month", "group", "sites", "daily_before_kwh", "daily_kwh", "factor", "new_factor")


class _Change(NamedTuple):
    sites: int
    before: int
    now: int

    @property
    def factor(self) -> float:
        """The larger figure over the smaller."""
        low, high = sorted((self.before, self.now))
        return 1.0 if low == high else round(high / low, 4) if low > 0 else math.inf

    def covers(self, later: "_Change", bound: float) -> bool:
        """Return whether this was a movement already, which the later figures do not make worse."""
        same_way = (self.now > self.before) == (later.now > later.before)
        return (
            self.sites >= _FEWEST_SITES and same_way and bound <= self.factor and later.factor <= self.factor * _DRIFT
        )


def movement_figures(groups: pa.Table, bound: float) -> Columns:
    """Return a row for each group that is large enough to judge: the network, then providers, then retailers."""
    rows: list[tuple[Cell, ...]] = []
    for row in sorted(groups.to_pylist(), key=lambda row: (row["month"], KINDS.index(row["kind"]), row["name"])):
        change = _Change(row["sites"], row["before"], row["now"])
        if change.sites >= _FEWEST_SITES:
            stood = _Change(row["issued_sites"], row["issued_before"], row["issued_now"]).covers(change, bound)
            group = "the network" if row["kind"] == "network" else f"{row['kind']} {row['name']}"
            daily = (change.before / DAILY_KWH, change.now / DAILY_KWH)
            rows.append((row["month"], group, change.sites, *daily, change.factor, 1.0 if stood else change.factor))
    return {name: [row[number] for row in rows] for number, name in enumerate(_COLUMNS)}
