"""An issued line, beside the interval data and all else that rating had before it."""

from dataclasses import dataclass, replace

import numpy as np

from netbill.model.arrays import Bools, Ints, Row
from netbill.model.periods import Month, day_number
from netbill.rating.batch import Batch
from netbill.rating.channels import companion
from netbill.rating.clock_periods import Periods
from netbill.rating.intervals import IntervalDays
from netbill.rating.power import demand_of, reactive_energy, reactive_letters
from netbill.rating.standing import Standing
from netbill.rating.times import Times
from netbill.tariffs.model import Charge, Price


def flow_letter(charge: Charge) -> str:
    """Return the letter of the channels that carry the flow which a charge measures."""
    return "B" if charge.flow == "export" else "E"


@dataclass(frozen=True)
class Metered:
    """Some consumption days of one month, and their companion channels. Matrices are the month's days x intervals."""

    month: Month
    standing: Standing
    days: IntervalDays
    index: Ints
    exported: Ints | None = None  # the days of export that go with them, if not their own meters'

    @property
    def present(self) -> Bools:
        index = self.index if self.exported is None else np.append(self.index, self.exported)
        return np.bincount(self.days.day[index] - self.month.first, minlength=self.month.days) > 0

    def has_days_for(self, charge: Charge) -> bool:
        """Return whether there is data to draw. A segment may have export and no consumption."""
        return bool(self.present.any() if charge.flow == "export" else len(self.index))

    def on(self, day: int) -> "Metered":
        exported = None if self.exported is None else self.exported[self.days.day[self.exported] == day]
        return replace(self, index=self.index[self.days.day[self.index] == day], exported=exported)

    @property
    def month_days(self) -> Ints:
        return np.arange(self.month.first, self.month.last + 1)

    def periods(self, charge: Charge, times: Times, counted: Bools | bool = True) -> Periods:
        """Return the charge's periods over the month, counting these times on those of the days that are present."""
        days = self.present & counted
        return Periods(charge, self.month, self.month_days, days.astype(np.int64), times.only(days))

    def energy(self, letter: str, periods: Periods) -> Ints:
        index = self._found(letter)
        return periods.energy(self.days, index, self.days.day[index] - self.month.first)

    def reactive(self, periods: Periods) -> Ints:
        energy = reactive_energy(self.standing.inputs.book.rules, lambda letter: self.energy(letter, periods))
        own_export = replace(self, exported=None).energy("B", periods)
        return np.where(self.generates(periods.charge)[:, None] & (own_export != 0), 0, energy)

    def generates(self, charge: Charge) -> Bools:
        day = self.month_days
        return self.standing.equals(charge.generator_flag, self.standing.sites.at(np.zeros_like(day), day))

    def demand(self, periods: Periods) -> Ints:
        real = self.energy(flow_letter(periods.charge), periods)
        flowing = real > 0 if periods.charge.flow == "export" else True
        reactive = (self.reactive(periods) * flowing).ravel() if periods.charge.needs_reactive else None
        return demand_of(real.ravel(), reactive, periods.charge.minutes).reshape(real.shape)

    def letters(self, charge: Charge, letters: str = "E") -> str:
        """Return these letters of channels, and those that the charge's reactive energy comes from."""
        if charge.needs_reactive:
            letters += reactive_letters(self.standing.inputs.book.rules) + "B" * bool(self.generates(charge).any())
        return "".join(dict.fromkeys(letters))

    def in_force(self, letters: str) -> list[Row]:
        """Return a row for each channel-day, joined where two meters each sent a part."""
        return self.days.table.take(self._rows(letters)).to_pylist()

    def rows(self, letters: str) -> list[Row]:
        """Return the records behind these days, as they were sent."""
        rows = self._rows(letters)
        sent = self.days.table.num_rows - len(self.days.parts)
        return self.days.table.take(
            np.append(rows[rows < sent], self.days.parts[rows[rows >= sent] - sent])
        ).to_pylist()

    def replaced(self, letters: str) -> list[Row]:
        """Return the versions of these days that lost to different values."""
        used = {(row["suffix"], row["date"], row["digest"]) for row in self.rows(letters)}
        days = {version[:2] for version in used}
        others = self.days.table.drop_columns("values").to_pylist()
        return [
            row
            for row in others
            if (row["suffix"], row["date"]) in days and (row["suffix"], row["date"], row["digest"]) not in used
        ]

    def _rows(self, letters: str) -> Ints:
        index: Ints = np.concatenate([self._found(letter) for letter in letters])
        return self.days.rows[index]

    def _found(self, letter: str) -> Ints:
        if letter == "B" and self.exported is not None:
            return self.exported
        index = self.days.find(companion(self.days.channel[self.index], letter), self.days.day[self.index])
        return index[index >= 0]


@dataclass(frozen=True)
class BilledLine:
    line: Row  # of the ledger
    price: Price
    batch: Batch
    at: int  # which of the batch's segments the line bills
    metered: Metered  # the interval data that it was measured over
    site: Row  # of the sites table

    @property
    def energy(self) -> int:
        """The segment's whole consumption."""
        return int(self.batch.energy[self.at])

    def events(self, name: str, first: int) -> list[Row]:
        """Return the events of this site, or of every site, that touch the days from `first` to the line's last."""
        return [
            row
            for row in self.metered.standing.inputs.events.sort_by("start").to_pylist()
            if row["event"] == name
            and row["start"].date() <= self.line["to"]
            and day_number((row["end"] or row["start"]).date()) >= first
        ]
