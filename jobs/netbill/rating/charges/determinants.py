"""What a charge measured in each segment of a batch."""

from dataclasses import dataclass

from netbill.model.arrays import Bools, Ints

UNSET = -1


@dataclass(frozen=True)
class Determinants:
    quantity: Ints
    unit: str
    measured: Ints  # before any threshold, floor or block
    applies: Bools | bool = True  # whether the segment has a line
    consumption: Ints | int = 0  # the kWh that the line accounts for
    peak_at: Ints | int = UNSET  # minutes since 1970, in market time
    peak_month: Ints | int = UNSET  # months since 1970
    quality: Ints | None = None  # when it is not the segment's
