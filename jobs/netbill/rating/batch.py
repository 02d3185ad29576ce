"""The segments that share a tariff and its prices: what a charge measures."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints, dates, expand, max_by, pick, sum_by
from netbill.model.codes import Hold
from netbill.model.errors import NetbillError
from netbill.model.money import scaled
from netbill.model.periods import Month
from netbill.rating.channels import companion, site_of, suffix_of
from netbill.rating.clock_periods import Periods
from netbill.rating.completeness import hold_absent, hold_unbillable, interval_days
from netbill.rating.exports import ExportDays, Exports
from netbill.rating.holds import FaultDays, Holds
from netbill.rating.intervals import IntervalDays, line_quality
from netbill.rating.loss_factors import NO_FACTOR
from netbill.rating.peaks import LookBack
from netbill.rating.power import reactive_energy, reactive_letters
from netbill.rating.registers import Registers
from netbill.rating.segments import Segments
from netbill.rating.standing import Standing
from netbill.rating.times import Times
from netbill.tariffs.model import Charge, Circuit, Tariff
from netbill.tariffs.windows import FINEST, Window

FACTOR_PLACES = 8  # of a loss factor or a power factor
_LARGEST_SITE_VALUE = 10**9


@dataclass(frozen=True)
class Context:
    month: Month
    standing: Standing
    days: IntervalDays
    segments: Segments
    look_back: LookBack
    exports: Exports
    holds: Holds
    warnings: Holds


class Slots(NamedTuple):
    """A slot is one day of one interval-metered segment."""

    segment: Ints
    day: Ints


class Batch:
    """A run of segments, as arrays. What cannot be measured holds the site and reads as zero."""

    def __init__(self, context: Context, tariff: Tariff, span: slice, circuit: Circuit = "general") -> None:
        self.context, self.tariff, self.span = context, tariff, span
        self.rules = context.standing.inputs.book.rules
        segments = context.segments
        self.circuit, self.use = circuit, segments.controlled if circuit == "controlled" else segments.general
        self.has_circuit: Bools = self.use.has_channel[span] | (circuit == "general")
        self._index, self._segment = self.use.days_of(span)
        self.site, self.row, self.by_read = segments.site[span], segments.row[span], segments.by_read[span]
        self.first, self.last = segments.first[span], segments.last[span]
        self.energy, self.quality = self.use.energy[span], self.use.quality[span].copy()
        self.days: Ints = self.last - self.first + 1
        self.count = len(self.site)
        self._matrices: dict[tuple[str, int, bytes], Ints] = {}

    def for_charge(self, charge: Charge) -> "Batch":
        """Return the same segments, with only the channels that a charge bills."""
        return self if charge.circuit == self.circuit else self._controlled

    @cached_property
    def _controlled(self) -> "Batch":
        return Batch(self.context, self.tariff, self.span, "controlled")

    def for_demand(self) -> tuple["Batch", slice]:
        """Return the batch that demand is measured over, which may span two prices, and this one's place in it."""
        whole = self._whole_month if self.rules.segment_demand == "month" else self
        return whole, slice(self.span.start - whole.span.start, self.span.stop - whole.span.start)

    @cached_property
    def _whole_month(self) -> "Batch":
        return Batch(self.context, self.tariff, self.context.segments.sharing_tariff(self.span))

    @property
    def year_days(self) -> int:
        """The length of its price year. It is one for the whole tariff, so that bands and blocks leave no gap."""
        prices = (charge.price_on(int(self.first[0])) for charge in self.tariff.charges)
        return next((price.year_days for price in prices if price), 365)

    def hold(self, which: Bools, reason: Hold, need: str) -> None:
        days = FaultDays(self.first[which], self.last[which])
        self.context.holds.add(self.site[which], reason, f"tariff {self.tariff.code} needs {need}", days=days)

    def flag(self, name: str | None) -> Bools:
        true, false, unset = (self.context.standing.equals(name, self.row, text) for text in ("true", "false", ""))
        self.hold(~(true | false | unset), Hold.NO_SITE_VALUE, f"`{name}` as true or false")
        return true

    def text(self, name: str, needed: Bools | bool = True) -> tuple[Ints, list[str]]:
        """Return a site value, as an index into the texts in use."""
        index, texts = self.context.standing.value(name, self.row)
        used, index = np.unique(index, return_inverse=True)
        texts = [texts[n] for n in used]
        absent = np.array([not text for text in texts], dtype=np.bool_)[index]
        self.hold(absent & needed, Hold.NO_SITE_VALUE, f"`{name}`; add it to the sites file")
        return index, texts

    def number(self, name: str, places: int, needed: Bools | bool = True, default: Decimal | None = None) -> Ints:
        index, texts = self.text(name, needed & (default is None))
        values = np.array([_number(text or str(default or 0), places) for text in texts], dtype=np.int64)[index]
        self.hold((values < 0) & needed, Hold.NO_SITE_VALUE, f"`{name}` as a number of at most {places} decimals")
        return np.maximum(values, 0)

    def loss_factor(self, needed: Bools, default: Decimal | None) -> Ints:
        """Return each segment's loss factor. The default is only for a site with neither a `dlf` nor a `dlf_code`."""
        standing = self.context.standing
        coded = needed & ~standing.equals("dlf_code", self.row, "")
        blank, unknown = (standing.equals("dlf", self.row, text) for text in ("", NO_FACTOR))
        if (unlisted := coded & (blank | unknown)).any():
            code = standing.inputs.sites["dlf_code"].take(self.row[unlisted])
            need = (f"tariff {self.tariff.code} needs the loss factor of `dlf_code` ", code, " on ")
            remedy = "; load MSATS's CATS_DLF_CODES table or a file of code,from,to,dlf, or give the site its own `dlf`"
            days = FaultDays(self.first[unlisted], self.last[unlisted])
            self.context.holds.add(self.site[unlisted], Hold.NO_SITE_VALUE, *need, dates(days.first), remedy, days=days)
        return self.number("dlf", FACTOR_PLACES, needed, default)

    @cached_property
    def slots(self) -> Slots:
        self.hold_reads(self.has_circuit)
        return self._slots

    def hold_reads(self, which: Bools) -> None:
        """Hold those of these segments that are billed on reads."""
        self.hold(which & self.by_read, Hold.NEEDS_INTERVALS, "interval data, but the site has reads; reassign it")

    @cached_property
    def registers(self) -> Registers:
        return self.context.segments.registers.within(self.span)

    @cached_property
    def _slots(self) -> Slots:
        segment, step = expand(self.days * (self.has_circuit & ~self.by_read))
        return Slots(segment, self.first[segment] + step)

    def times(self, window: Window) -> Times:
        """Return the window in each slot."""
        return Times.of(window, self.context.month, self.slots.day)

    def periods(self, charge: Charge, times: Times | None = None, *, reads_too: bool = False) -> Periods:
        """Return the charge's periods in each slot. They count its window, unless other times are given.

        A segment that is billed on reads has none, and is held unless the charge can go by `reads_too`.
        """
        segment, day = self._slots if reads_too else self.slots
        month = self.context.month
        return Periods(charge, month, day, segment, times or Times.of(charge.window, month, day))

    def estimated_slots(self, charge: Charge) -> Bools:
        """Return the slots in which a like day stands in on any channel that a demand is measured from."""
        days, found = self.context.days, np.zeros(len(self._slots.day), dtype=np.bool_)
        if not days.stands_in.any():
            return found
        channel, day = days.channel[self._index], days.day[self._index]
        read = [(self._index, self._segment, day)]
        if charge.flow == "export":
            export = self._export_days.where(~self.by_read[self._export_days.segment])
            read = [(export.interval_day, export.segment, export.day)]
        if charge.needs_reactive:
            read += [
                (days.find(companion(channel, one), day), self._segment, day) for one in reactive_letters(self.rules)
            ]
            generates = self.flag(charge.generator_flag)[self._segment]
            read.append((np.where(generates, days.find(companion(channel, "B"), day), -1), self._segment, day))
        for index, segment, its_day in read:
            copied = pick(days.stands_in, index, False)
            found[self._slot_of(segment[copied], its_day[copied])] = True
        return found

    def _slot_of(self, segment: Ints, day: Ints) -> Ints:
        slot: Ints = np.searchsorted(self._slots.segment, np.arange(self.count))[segment] + day - self.first[segment]
        return slot

    def by_segment(self, per_slot: Ints) -> Ints:
        return sum_by(self._slots.segment, per_slot, self.count)

    def energy_in(self, window: Window, registers: frozenset[str] = frozenset()) -> tuple[Ints, Bools]:
        """Return each segment's consumption in a window, and whether the window is ever open in it.

        A segment that is billed on reads has the kWh of its registers for these times of use. With none, it is held.
        """
        if window.is_anytime:
            return self.energy, np.ones(self.count, dtype=np.bool_)
        month = self.context.month
        total = np.zeros(self.count, dtype=np.int64)
        if not registers:
            self.hold_reads(self.has_circuit)
        elif self.by_read.any():
            total += self.registers.energy_in(registers, self.count)
        opens = window.mask(month.first, month.days, FINEST).sum(axis=1)[self._slots.day - month.first]
        grain = Times.of(window, month, np.arange(month.first, month.last + 1)).grain
        for minutes, which, matrix in self._as_metered:
            if (grain % minutes).any():
                index = self._index[which]
                self._hold_coarse(index, np.gcd(grain, minutes)[self.context.days.day[index] - month.first], minutes)
            mask = window.mask(month.first, month.days, minutes)
            if (columns := np.flatnonzero(mask.any(axis=0))).size:
                span = slice(columns[0], columns[-1] + 1)
                day = self.context.days.day[self._index[which]] - month.first
                inside = np.einsum("ij,ij->i", matrix[:, span], mask[:, span][day])
                total += sum_by(self._segment[which], inside, self.count)
        return total, self.by_read | (self.by_segment(opens) > 0)

    def channel(self, letter: str, periods: Periods, needed: Bools | None = None) -> Ints:
        """Return each period's consumption (`E`), export (`B`) or reactive energy, for the segments that need it."""
        wanted = ~self.by_read & (True if needed is None else needed)
        if not periods.are_whole:
            return self._channel(letter, periods, wanted)
        key = (letter, periods.step, wanted.tobytes())  # whole periods are the same in every window
        if key not in self._matrices:
            self._matrices[key] = self._channel(letter, periods, wanted)
        return self._matrices[key]

    def reactive(self, periods: Periods, needed: Bools | None = None) -> Ints:
        energy = reactive_energy(self.rules, lambda letter: self.channel(letter, periods, needed))
        if not (generator := self.flag(periods.charge.generator_flag)).any():
            return energy
        return np.where(self._of_meters("B", periods, generator & ~self.by_read) != 0, 0, energy)

    @cached_property
    def exporting(self) -> Bools:
        """The segments that have an export channel to bill."""
        return np.bincount(self._export_days.segment, minlength=self.count) > 0

    @cached_property
    def read_export(self) -> Ints:
        """The export of each segment that is billed on reads."""
        wanted = self._export_days.where(self.by_read[self._export_days.segment])
        shares = self.context.exports.shares(wanted, self.context.holds)
        worst = max_by(shares.segment, self.context.exports.reads.flag[shares.read], self.count)
        self.quality = np.maximum(self.quality, line_quality(worst))
        return sum_by(shares.segment, shares.energy, self.count)

    @cached_property
    def _export_days(self) -> ExportDays:
        return self.context.exports.of(self.span)

    @cached_property
    def _as_metered(self) -> list[tuple[int, Ints, Ints]]:
        return list(self.context.days.by_length(self._index))

    def _channel(self, letter: str, periods: Periods, needed: Bools) -> Ints:
        if letter != "B":
            return self._of_meters(letter, periods, needed)
        lacking = needed & ~self.exporting & (np.bincount(self._segment, minlength=self.count) > 0)
        self.hold(lacking, Hold.NO_EXPORT, "an export channel, such as B1, and the site has none; load its NEM12 data")
        wanted = self._export_days.where(needed[self._export_days.segment])
        found = self.context.exports.intervals(wanted, self.context.holds)
        self._lower_quality(found.segment, found.interval_day)
        return self._added_up(periods, found.interval_day, found.segment, found.day)

    def _of_meters(self, letter: str, periods: Periods, needed: Bools) -> Ints:
        """Return each period's energy on the consumption channels, or on their meters' channels of another letter."""
        days, holds = self.context.days, self.context.holds
        wanted = needed[self._segment]
        index, segment = self._index[wanted], self._segment[wanted]
        channel, day = days.channel[index], days.day[index]
        if letter != "E":
            channel = companion(channel, letter)
            index = days.find(channel, day)
            there = index >= 0
            hold_absent(holds, Hold.NO_EXPORT if letter == "B" else Hold.NO_REACTIVE, channel[~there], day[~there])
            hold_unbillable(holds, days, index[there])
            self._lower_quality(segment[there], index[there])
        return self._added_up(periods, index, segment, day)

    def _lower_quality(self, segment: Ints, index: Ints) -> None:
        worst = max_by(segment, self.context.days.flag[index], self.count)
        self.quality = np.maximum(self.quality, line_quality(worst))

    def _added_up(self, periods: Periods, index: Ints, segment: Ints, day: Ints) -> Ints:
        slot = self._slot_of(segment, day)
        self._hold_coarse(index, periods.longest_interval[slot], periods.step)
        return periods.energy(self.context.days, index, slot)

    def _hold_coarse(self, index: Ints, longest: Ints, usual: int) -> None:
        """Hold the sites of the days that do not fit `longest`, which is under `usual` where an edge needs that."""
        days = self.context.days
        if (coarse := (index >= 0) & ~days.fits(index, longest)).any():
            index, longest = index[coarse], longest[coarse]
            channel = days.channel[index]
            why = np.where(longest < usual, " for the start or end of a window or event", "")
            self.context.holds.add(
                site_of(channel),
                Hold.COARSE_DATA,
                *(suffix_of(channel), " has ", days.minutes[index], "-minute data on ", dates(days.day[index])),
                *(f", but tariff {self.tariff.code} needs ", np.where(longest % 15, FINEST, longest)),
                *("-minute or finer", why, "; load that, or reassign the site"),
                days=interval_days(days, index),
            )


def _number(text: str, places: int) -> int:
    """Return the text as a scaled integer, or -1 if it is not a number that can be billed."""
    try:
        return scaled(text, places) if 0 <= Decimal(text) <= _LARGEST_SITE_VALUE else -1
    except (ArithmeticError, NetbillError):
        return -1
