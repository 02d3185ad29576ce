"""What a kind of charge must provide: its keys in a spec, its quantity and its wording."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, ClassVar, NamedTuple

from netbill.model.arrays import Bools, Ints
from netbill.model.periods import Month
from netbill.rating.batch import Batch
from netbill.rating.clock_periods import Periods
from netbill.rating.times import Times
from netbill.rating.workings.billed import BilledLine, flow_letter
from netbill.rating.workings.intervals import consumption_load, demand_load, export_load
from netbill.rating.workings.notes import Load, Note
from netbill.tariffs.coverage import Problem, opens
from netbill.tariffs.fields import AMOUNT, Scalar
from netbill.tariffs.model import Charge, Measure, Range
from netbill.tariffs.windows import FINEST

UNSET = -1
# Sets of the keys in `specs.spec_format.SharedKeys`, for a kind's `shared_keys`.
SEASON = ("months", "except_months")
WINDOW = ("window", "clock", *SEASON)
LOSSES = ("group", "loss_factor", "default_loss_factor")


class Key(NamedTuple):
    """In a field's `Annotated` type, makes the field a key in specs. Kinds that share a name must share its Key."""

    form: Scalar[object]
    meaning: str
    needs: str | None = None  # another key, without which it does nothing


Threshold = Annotated[Decimal, Key(AMOUNT, "Free kW or kVA; free kWh in each interval of export, or day of events")]


@dataclass(frozen=True)
class Determinants:
    """What a charge measured in each segment of a batch."""

    quantity: Ints
    unit: str
    measured: Ints  # before any threshold, floor or block
    applies: Bools | bool = True  # whether the segment has a line
    consumption: Ints | int = 0  # the kWh that the line accounts for
    peak_at: Ints | int = UNSET  # minutes since 1970, in market time
    peak_month: Ints | int = UNSET  # months since 1970
    quality: Ints | None = None  # when it is not the segment's


class ChargeKind(Charge, ABC):
    """A subclass is a kind, and an instance is one charge of that kind.

    Make it a frozen dataclass, set `kind` and any traits of `Charge` that differ, and give each of its own keys a
    field with a `Key` and a default. Only the three abstract methods must be written.
    """

    listed: ClassVar[int] = 100  # its place when a message lists the kinds
    shared_keys: ClassVar[tuple[str, ...]] = ()  # those that it takes, beyond `label`, `price` and `unless`
    required_keys: ClassVar[tuple[str, ...]] = ()
    measures: ClassVar[tuple[Measure, ...]] = ("kW", "kVA")  # what its `measure` may be

    @abstractmethod
    def determinants(self, batch: Batch) -> Determinants:
        """Return what it measures in each segment. It knows no price, and loops over no sites or days."""

    @abstractmethod
    def description(self) -> Iterator[str]:
        """Yield the phrases of `tariffs show`: what it measures, then what its own keys do to that."""

    @abstractmethod
    def workings(self, billed: BilledLine) -> Iterator[Note]:
        """Yield the notes of `explain` on how a line came by its quantity."""

    @property
    def channels(self) -> str:
        """The letters of the channels that it reads, reactive ones aside."""
        return flow_letter(self)

    @property
    def pools_demand(self) -> bool:
        """Whether it is a demand over `Batch.for_demand`, which may be the whole month."""
        return False

    def drops_out(self, set_in: Month) -> Month | None:
        """Return the first month whose bill no longer has a demand that was set in this one, if that is known."""
        return None

    @property
    def priced_per(self) -> str:
        """What its price is per, leaving time aside: a quantity of `tariffs.units`."""
        return self.measure if "measure" in self.shared_keys else "kWh"

    def problems(self, charges: Sequence[Charge]) -> Iterable[Problem | None]:
        """Yield why it cannot be billed among these charges of its tariff."""
        step = FINEST if self.as_metered else self.minutes
        if self.loss_factor and any(other.name == f"{self.name}_tuos" for other in charges):
            name = f"{self.name}_tuos"
            yield Problem(name, f"{name} is the name of {self.name}'s TUOS line; choose another")
        elif not (self.site_window or self.months == frozenset() or opens(self.window, self.months, step)):
            cause = f"no {step}-minute period starts in its window" + " in its season" * bool(self.months)
            yield Problem(self.name, f"{self.name} can never measure anything: {cause}")

    def variants(self, batch: Batch) -> list[tuple["ChargeKind", Bools | bool]]:
        """Return the charge as lines show it, each form with the segments that take it."""
        return [(self, True)]

    def quantity(self, billed: BilledLine) -> int:
        """Return a line's quantity before any loss factor."""
        return int(self.determinants(billed.batch).quantity[billed.at])

    def periods(self, billed: BilledLine) -> Periods:
        """Return the periods of a line's month, and the times in them that it counted."""
        metered = billed.metered
        return metered.periods(self, Times.of(self.window, metered.month, metered.month_days))

    def loads(self, billed: BilledLine) -> Iterator[Load]:
        """Yield what the page of `explain` draws under a line."""
        if not billed.metered.has_days_for(self):
            return
        if self.pools_demand:
            yield demand_load(billed.metered, self.periods(billed), billed.line["peak_at"])
        else:
            yield (consumption_load if "E" in self.channels else export_load)(billed.metered, self.periods(billed))


def as_kind(charge: Charge) -> ChargeKind:
    """Return a book's charge with the methods of its kind, which `tariffs` lies too low to name."""
    if not isinstance(charge, ChargeKind):
        raise TypeError(f"{charge.name} is of no kind of charge")
    return charge


def range_text(bounds: Range) -> str:
    lower, upper = bounds
    return f"over {lower}" if upper is None else f"{lower} to {upper}"
