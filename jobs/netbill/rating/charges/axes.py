"""What `demand` and `capacity` share: what is measured, and how days are summed up and combined."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from netbill.model.arrays import Bools
from netbill.model.money import QUANTITY_PLACES, quantity
from netbill.model.periods import Month
from netbill.rating.batch import Batch
from netbill.rating.charges.bounds import Bounded
from netbill.rating.charges.kind import WINDOW, Determinants, Key
from netbill.rating.daily_demand import Summary
from netbill.rating.reactive_meters import EARLIER_MONTHS, NO_KVAR, has_kvar
from netbill.rating.workings.billed import BilledLine
from netbill.rating.workings.notes import Load, Note, working
from netbill.tariffs.fields import NAME, one_of, whole_number
from netbill.tariffs.model import SiteForm, SiteValue

AXES_KEYS = (*WINDOW, "measure", "minutes", "generator_flag", "event")
_DAILY = Key(one_of("max", "mean"), "A day's figure. Default: max, or mean with `top_days`")
_COMBINE = Key(one_of("highest", "mean", "sum"), "How the days' figures are combined. Default: highest")
_TOP_DAYS = Key(whole_number(1, 31), "Bill the mean of this many highest days")
_PEAK_BY = Key(one_of("kW"), "Bill the kVA of the period of highest kW")
_ONLY_WITH = Key(one_of("kvar"), "It applies only where the meter records kVAr")
_ONLY_WITHOUT = Key(one_of("kvar"), "It applies only where the meter records no kVAr")
_OF_METER_DATA = (
    *("daily", "combine", "top_days", "peak_by", "only_with", "only_without", "minutes", "generator_flag", "event"),
    *("flow", "site_window", "less", "look_back", "year_starts", "event_days"),
)


@dataclass(frozen=True)
class DemandAxes(Bounded):
    """A charge on kW or kVA. A subclass says which days count, and measures them."""

    required_keys = ("measure",)

    agreed: Annotated[str | None, Key(NAME, "A site value to bill, in place of a measurement")] = None
    peak_by: Annotated[str | None, _PEAK_BY] = None
    only_with: Annotated[str | None, _ONLY_WITH] = None
    only_without: Annotated[str | None, _ONLY_WITHOUT] = None
    daily: Annotated[str | None, _DAILY] = None
    combine: Annotated[str, _COMBINE] = "highest"
    top_days: Annotated[int | None, _TOP_DAYS] = None

    @abstractmethod
    def measured(self, batch: Batch) -> Determinants:
        """Return the determinants of a charge that goes by meter data."""

    @abstractmethod
    def measured_notes(self, billed: BilledLine) -> Iterator[Note]:
        """Yield how a line came by its quantity, for a charge that goes by meter data."""

    @property
    def needs_data(self) -> bool:
        return not self.agreed

    @property
    def needs_intervals(self) -> bool:
        return not self.agreed

    @property
    def needs_reactive(self) -> bool:
        return self.measure == "kVA" and not self.agreed

    @property
    def summary(self) -> Summary:
        """How one day's periods become its figure."""
        if self.daily == "mean" or (self.top_days and not self.daily):
            return "mean"
        return "kva_at_max_kw" if self.peak_by else "max"

    @property
    def top(self) -> int | None:
        """How many of the highest days count. None is all of them."""
        return (self.top_days or 1) if self.combine == "highest" else None

    def depends_from(self, month: Month) -> Month:
        asks_meter = self.only_with or self.only_without
        return min(self.months_measured(month)[0], month - EARLIER_MONTHS * bool(asks_meter))

    def site_columns(self) -> tuple[SiteValue, ...]:
        no_kvar = SiteValue(NO_KVAR if self.only_with or self.only_without else None, SiteForm.FLAG)
        return SiteValue(self.agreed), no_kvar, *super().site_columns()

    def _senseless(self) -> Iterator[tuple[str, str]]:
        yield from super()._senseless()
        given = self.stated.keys() | ({"window"} if not self.window.is_anytime else set())
        if self.agreed:
            unused = (key for key in ("window", *_OF_METER_DATA) if key in given)
            yield from ((key, f"`{key}` has no meaning with `agreed`, which measures nothing") for key in unused)
        yield from self._not_both("only_with", "only_without")
        if self.top_days and self.combine != "highest":
            yield "top_days", f"`top_days` takes the highest days, but `combine: {self.combine}` takes them all"
        if self.peak_by and (self.measure != "kVA" or self.summary == "mean"):
            yield "peak_by", "`peak_by: kW` needs `measure: kVA` and a daily maximum (`daily: max`)"
        if self.only_without and self.measure == "kVA":
            yield "only_without", "a meter without kVAr cannot measure kVA"

    def determinants(self, batch: Batch) -> Determinants:
        if not self.agreed:
            return self.measured(batch)
        value = batch.number(self.agreed, QUANTITY_PLACES, ~batch.flag(self.unless))
        return Determinants(self.bounds(batch).billed(value), self.measure, value)

    def suits_meter(self, batch: Batch) -> Bools:
        """Return the segments whose meter is of the sort that the charge is for."""
        if self.only_with or self.only_without:
            suits: Bools = has_kvar(batch) == bool(self.only_with)
            return suits
        return np.ones(batch.count, dtype=np.bool_)

    def statistic(self) -> str:
        """Return in words what is measured, leaving aside over how long."""
        if self.agreed:
            return f"the site's {self.agreed}, in {self.measure}"
        unit = self.measure + " exported" * (self.flow == "export")
        period = f"{self.minutes}-minute {'kW' if self.peak_by else unit}"
        if self.summary == "mean":
            one = f"highest daily mean {unit}"
            each = f"daily mean {unit}"
        else:
            one = f"{unit} at the highest {period}" if self.peak_by else f"highest {period}"
            each = f"daily {one}" if self.peak_by else f"daily maxima of {period}"
        if self.combine != "highest":
            return f"{self.combine} of the {each}"
        return f"mean of the {self.top_days} highest {each}" if self.top != 1 else one

    def terms(self) -> Iterator[str]:
        """Yield in words the days that count, the meters, and the bounds."""
        if self.event:
            yield f"on {self.event} days"
        if self.only_with or self.only_without:
            yield f"where the meter has {'kVAr' if self.only_with else 'no kVAr'}"
        yield from self.bound_terms(" each day" * (self.combine == "sum"))

    def workings(self, billed: BilledLine) -> Iterator[Note]:
        if self.only_with or self.only_without:
            found = "records kVAr" if self.only_with else "records no kVAr"
            yield working(f"the meter {found}, so this charge applies")
        if self.agreed:
            yield working(f"the site's {self.agreed} is {quantity(billed.line['measured'])} {self.measure}")
            yield from self.bound_notes(billed, billed.line["measured"])
        else:
            yield from self.measured_notes(billed)

    def loads(self, billed: BilledLine) -> Iterator[Load]:
        if not self.agreed:
            yield from self.measured_loads(billed)

    @abstractmethod
    def measured_loads(self, billed: BilledLine) -> Iterator[Load]:
        """Yield what is drawn under a line, for a charge that goes by meter data."""
