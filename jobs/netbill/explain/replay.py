"""Rates one site-month again from an old snapshot, and keeps the working that a run throws away."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from netbill.billing.inputs import inputs_of
from netbill.explain.explanation import Line
from netbill.explain.sources import ReadShare, Row
from netbill.model.arrays import Bools, Ints
from netbill.model.periods import Month, day_number
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.network.stores import book_of
from netbill.rating.batch import Batch, Context
from netbill.rating.channels import companion
from netbill.rating.clock_periods import Periods
from netbill.rating.holds import Holds
from netbill.rating.intervals import IntervalDays
from netbill.rating.month import rate_month
from netbill.rating.peaks import LookBack, counted_channels
from netbill.rating.pieces import Pieces
from netbill.rating.power import demand_of, reactive_energy, reactive_letters
from netbill.rating.reads import Reads
from netbill.rating.segments import Segments
from netbill.rating.standing import Standing
from netbill.rating.times import Times
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Charge

_SAME_LINE = ("retailer", "tariff", "charge", "from", "to", "quantity", "rate", "amount")


@dataclass(frozen=True)
class Metered:
    """Some consumption days of one month, and their companion channels. Matrices are the month's days x intervals."""

    month: Month
    standing: Standing
    days: IntervalDays
    index: Ints

    @property
    def present(self) -> Bools:
        return np.bincount(self.days.day[self.index] - self.month.first, minlength=self.month.days) > 0

    def on(self, day: int) -> "Metered":
        return replace(self, index=self.index[self.days.day[self.index] == day])

    @property
    def month_days(self) -> Ints:
        return np.arange(self.month.first, self.month.last + 1)

    def periods(self, charge: Charge, times: Times, counted: Bools | bool = True) -> Periods:
        """The charge's periods over the month, counting these times on those of the days that are present."""
        days = self.present & counted
        return Periods(charge, self.month, self.month_days, days.astype(np.int64), times.only(days))

    def energy(self, letter: str, periods: Periods) -> Ints:
        index = self._found(letter)
        return periods.energy(self.days, index, self.days.day[index] - self.month.first)

    def reactive(self, periods: Periods) -> Ints:
        energy = reactive_energy(self.standing.inputs.book.rules, lambda letter: self.energy(letter, periods))
        return np.where(self.generates(periods.charge)[:, None] & (self.energy("B", periods) != 0), 0, energy)

    def generates(self, charge: Charge) -> Bools:
        day = self.month_days
        return self.standing.equals(charge.generator_flag, self.standing.sites.at(np.zeros_like(day), day))

    def demand(self, periods: Periods) -> Ints:
        real = self.energy("E", periods)
        reactive = self.reactive(periods).ravel() if is_apparent(periods.charge) else None
        return demand_of(real.ravel(), reactive, periods.charge.minutes).reshape(real.shape)

    def letters(self, charge: Charge) -> str:
        """The kinds of channel that a charge reads."""
        letters = {"export": "B", "event": "B", "net_energy": "EB"}.get(charge.kind, "E")
        if is_apparent(charge):
            letters += reactive_letters(self.standing.inputs.book.rules) + "B" * bool(self.generates(charge).any())
        return "".join(dict.fromkeys(letters))

    def in_force(self, letters: str) -> list[Row]:
        """A row for each channel-day, joined where two meters each sent a part."""
        return _rows(self.days.table, self._rows(letters))

    def rows(self, letters: str) -> list[Row]:
        """The records behind these days, as they were sent."""
        rows, sent = self._rows(letters), self.days.table.num_rows - len(self.days.parts)
        return _rows(self.days.table, np.append(rows[rows < sent], self.days.parts[rows[rows >= sent] - sent]))

    def replaced(self, letters: str) -> list[Row]:
        """The versions of these days that lost to different values."""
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
        index = self.days.find(companion(self.days.channel[self.index], letter), self.days.day[self.index])
        return index[index >= 0]


def is_apparent(charge: Charge) -> bool:
    return charge.kind == "excess_kvar" or charge.measure in ("kVA", "kVAh")


@dataclass(frozen=True)
class Segment:
    """The segment of an issued line: number `at` in its batch."""

    batch: Batch
    at: int
    metered: Metered
    demand_days: Metered  # the days that its demand is taken over
    reads: list[ReadShare]
    site: Row
    assignments: list[Row]
    own_prices: bool


class Replay:
    def __init__(self, snapshot: Snapshot, scope: Scope, month: Month) -> None:
        stored = inputs_of(snapshot, scope, book_of(snapshot))
        days_in = cache(lambda month: snapshot.read(INTERVAL_DAYS, scope, month))  # with the columns that rating skips
        self.month, self.inputs = month, replace(stored, days=lambda month, _: days_in(month))
        self._lines = rate_month(self.inputs, month).lines.select(_SAME_LINE).to_pylist()
        self._standing = standing = Standing(self.inputs, days_in(month))
        days, self._reads = IntervalDays(days_in(month), standing, month), Reads(standing, month)
        self._pieces = pieces = Pieces(month, standing, days, self._reads)
        segments = Segments(standing, self._reads, pieces, np.flatnonzero(pieces.chargeable & pieces.due))
        unused = Holds(standing.keys, month)
        self._context = Context(
            month, standing, days, segments, LookBack(month, standing, days, segments), unused, unused
        )

    def gives(self, line: Line) -> bool:
        return {name: line[name] for name in _SAME_LINE} in self._lines

    def connection_point(self, month: Month) -> Metered:
        """The days of a look-back month that count towards the site's demand."""
        days = IntervalDays(self.inputs.days(month, None), self._standing, month)
        channel, day, _ = counted_channels(month, self._standing, days, np.zeros(1, dtype=np.int64))
        index = days.find(channel, day)
        return Metered(month, self._standing, days, index[index >= 0])

    def segment_of(self, line: Line) -> Segment:
        """For a tariff's line that the replay gives."""
        context, standing, pieces, segments = self._context, self._standing, self._pieces, self._context.segments
        codes = np.array(standing.codes)[segments.tariff]
        number = int(np.flatnonzero((codes == line["tariff"]) & (segments.first == day_number(line["from"])))[0])
        span = next(span for span in segments.batches() if span.start <= number < span.stop)
        owner = segments.of_piece[pieces.day_piece]
        tariff = standing.tariffs[segments.tariff[number]] or self.inputs.book.tariffs[line["tariff"]]
        batch = Batch(context, tariff, span)
        own = Metered(self.month, standing, context.days, pieces.day_index[owner == number])
        shared = replace(own, index=segments.days_of(segments.sharing_tariff(span))[0])
        its_pieces = np.flatnonzero(segments.of_piece == number)
        return Segment(
            batch,
            number - span.start,
            own,
            shared if batch.rules.segment_demand == "month" else own,
            self._reads_of(its_pieces),
            _rows(self.inputs.sites, segments.row[[number]])[0],
            _rows(self.inputs.assignments, np.unique(pieces.assignment[its_pieces])),
            (line["tariff"], line["nmi"]) in self.inputs.book.site_tariffs,
        )

    def _reads_of(self, at: Ints) -> list[ReadShare]:
        pieces, reads = self._pieces, self._reads
        found = []
        for read in np.unique(pieces.read[at][pieces.read[at] >= 0]).reshape(-1, 1):
            its = at[pieces.read[at] == read]
            covered = its[~pieces.closing[its]]
            period = (reads.first[read], reads.date[read] - 1)
            share = ReadShare(
                _rows(reads.table, reads.rows[read])[0],
                energy=int(pieces.energy[its].sum()),
                days=int(
                    reads.days_with_energy(pieces.read[covered], pieces.first[covered], pieces.last[covered]).sum()
                ),
                of_days=int(reads.days_with_energy(read, *period)[0]),
                energised=bool(self._standing.energised_days(reads.site[read], *period)[0]),
                closes=len(covered) < len(its),
            )
            found.append(share)
        return found

    def events(self, name: str, first: int, last: int) -> list[Row]:
        """Those of this site, or of every site, that touch these days."""
        return [
            row
            for row in self.inputs.events.sort_by("start").to_pylist()
            if row["event"] == name
            and day_number(row["start"].date()) <= last
            and day_number((row["end"] or row["start"]).date()) >= first
        ]


def _rows(table: Any, index: Ints) -> list[Row]:
    rows: list[Row] = table.take(index).to_pylist()
    return rows
