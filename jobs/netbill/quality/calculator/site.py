"""Everything that the store knows about one connection point. Days are day numbers, and times are minutes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from netbill.model.arrays import Ints
from netbill.model.periods import Month

FLAGS = "AFSEN"  # quality, from best to worst
EXPORT_MONTHS = 3  # before the billed one, in which export data shows that a site has an export channel
UNLISTED = ""  # the loss factor of a code that has none on a day


class UnbillableError(Exception):
    """The site should be held. The message says why."""


def rounded(numerator: int, denominator: int) -> int:
    """Return the nearest whole number to the quotient, with halves away from zero."""
    whole, left = divmod(abs(numerator), denominator)
    return (whole + (2 * left >= denominator)) * (-1 if numerator < 0 else 1)


class SiteRow(NamedTuple):
    first: int
    last: int
    retailer: str
    status: str
    values: Mapping[str, str]  # none is blank


class Assignment(NamedTuple):
    suffix: str
    first: int
    last: int
    tariff: str
    time_of_day: str | None = None


class LossFactor(NamedTuple):
    first: int
    last: int
    factor: Decimal


class MeterDay(NamedTuple):
    """One channel's day, as it stands."""

    minutes: int
    values: Ints
    flag: int  # the worst, as a place in FLAGS
    ranges: tuple[tuple[int, int, int], ...] = ()  # first interval from 0, end, and flag
    disputed: bool = False  # another version is as good, and differs
    listed: frozenset[str] = frozenset()  # the suffixes in the NMI configuration of any version
    estimated: bool = False  # a like day, which sets no demand


Meter = Mapping[str, Mapping[int, MeterDay]]  # one month, by suffix and day


class MeterRead(NamedTuple):
    first: int
    date: int  # the day after the last that it covers
    quantity: int
    flag: int
    next_read: int  # 0 if it names none
    disputed: bool


class SiteEvent(NamedTuple):
    event: str
    start: int
    end: int


class ServiceOrder(NamedTuple):
    day: int
    code: str
    quantity: int
    retailer: str | None
    reference: str | None


class HandEntry(NamedTuple):
    """A sundry."""

    day: int
    kind: str
    retailer: str | None
    amount: int
    part: str
    taxable: bool
    reason: str | None
    reference: str | None


@dataclass
class StoredSite:
    key: int
    nmi: str
    meter: Callable[[Month], Meter]
    rows: list[SiteRow] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)
    reads: dict[str, list[MeterRead]] = field(default_factory=dict)  # by suffix; of export only with a tariff
    export_reads: dict[str, list[MeterRead]] = field(default_factory=dict)  # of each register that has no others
    history: dict[tuple[str, str, str], int] = field(default_factory=dict)  # by month, charge and measure
    events: list[SiteEvent] = field(default_factory=list)
    services: list[ServiceOrder] = field(default_factory=list)
    sundries: list[HandEntry] = field(default_factory=list)
    directions: set[tuple[str, str]] = field(default_factory=set)  # month and direction
    estimates: set[tuple[str, int]] = field(default_factory=set)  # each suffix and day that may take a like day
    loss_factors: Mapping[str, Sequence[LossFactor]] = field(default_factory=dict)  # by code

    def row_on(self, day: int) -> SiteRow | None:
        return next((row for row in self.rows if row.first <= day <= row.last), None)

    def rows_over(self, first: int, last: int) -> dict[int, SiteRow]:
        """Return the row of each of these days that has one."""
        return {day: row for row in self.rows for day in range(max(row.first, first), min(row.last, last) + 1)}

    def loss_factor(self, row: SiteRow, day: int) -> str | None:
        """Return the `dlf` of a day's row, or else its code's factor or UNLISTED. With no code either, None."""
        if "dlf" in row.values or "dlf_code" not in row.values:
            return row.values.get("dlf")
        listed = (one for one in self.loss_factors.get(row.values["dlf_code"], ()) if one.first <= day <= one.last)
        return next((format(one.factor.normalize(), "f") for one in listed), UNLISTED)

    def times_of(self, event: str) -> list[tuple[int, int]]:
        """Return the start and the end of each such event."""
        return [(one.start, one.end) for one in self.events if one.event == event]

    def tariffs_on(self, day: int) -> dict[str, str]:
        """Return a day's tariff codes, by suffix."""
        return {row.suffix: row.tariff for row in self.assignments if row.first <= day <= row.last}

    def is_marked_controlled(self, suffix: str, day: int) -> bool:
        rows = (row for row in self.assignments if row.suffix == suffix and row.first <= day <= row.last)
        return any(row.time_of_day == "controlled" for row in rows)


def consumes(suffix: str) -> bool:
    return suffix[0] == "E" or suffix[0].isdigit()
