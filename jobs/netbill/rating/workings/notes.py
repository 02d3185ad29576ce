"""What an explanation is made of: notes under topics, and loads to draw."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from netbill.model.arrays import Bools, Ints
from netbill.model.periods import Month

Topic = Literal[
    "history", "arithmetic", "parts", "price", "price_source", "rule", "working",
    "peak", "ratchet", "quality", "source", "standing", "replay",
]  # fmt: skip


class Note(NamedTuple):
    topic: Topic
    text: str


@dataclass(frozen=True)
class Load:
    """Days x intervals of one month, for a heat map."""

    title: str
    month: Month
    unit: str
    minutes: int  # that each value was measured over; it may fill several intervals
    values: Ints  # in 0.0001 of the unit
    present: Bools  # by day
    window: Bools
    peak: tuple[int, int] | None = None  # day of the month and interval, from 0


def working(text: str) -> Note:
    return Note("working", text)
