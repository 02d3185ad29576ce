"""What the calculator finds for one charge over one segment."""

from typing import NamedTuple

from netbill.model.periods import Month

ONE = 10_000


class Used(NamedTuple):
    quantity: int
    unit: str
    measured: int  # before any threshold, floor or block
    peak_at: int | None = None
    peak_month: Month | None = None
