"""Rates one site-month again from an old snapshot, and keeps the working that a run throws away."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pyarrow as pa

from netbill.billing.inputs import loaded_inputs
from netbill.model.arrays import Ints, Row, ints
from netbill.model.codes import OWN_ESTIMATE, Direction
from netbill.model.periods import Month, day_number
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.standing import LOSS_FACTORS, SITES
from netbill.model.time_of_day import time_of_use
from netbill.network.stores import book_of
from netbill.rating.batch import Batch, Context
from netbill.rating.estimates import stand_ins, with_estimates
from netbill.rating.exports import Exports
from netbill.rating.holds import Holds
from netbill.rating.intervals import IntervalDays
from netbill.rating.month import rate_month
from netbill.rating.peaks import LookBack
from netbill.rating.pieces import Pieces
from netbill.rating.reads import Reads
from netbill.rating.segments import Segments
from netbill.rating.standing import Standing
from netbill.rating.workings.billed import Metered
from netbill.rating.workings.sources import ReadShare
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Charge, Tariff

_SAME_LINE = ("retailer", "tariff", "charge", "from", "to", "quantity", "rate", "amount")


@dataclass(frozen=True)
class BilledSegment:
    """The segment of an issued line: number `at` in its batch."""

    batch: Batch
    at: int
    metered: Metered
    demand_days: Metered  # the days that its demand is taken over
    reads: list[ReadShare]
    export_reads: list[ReadShare]
    site: Row  # as it was loaded
    loss_factor: Row | None  # of the table of loss factors, if the site goes by its code
    assignments: list[Row]
    own_prices: bool


class Replay:
    def __init__(self, snapshot: Snapshot, scope: Scope, month: Month) -> None:
        stored = loaded_inputs(snapshot, scope, book_of(snapshot))
        days_in = cache(lambda month: snapshot.read(INTERVAL_DAYS, scope, month))  # with the columns that rating skips
        self.month, self._snapshot, self._scope = month, snapshot, scope
        self._loaded = replace(stored, days=lambda month, _: days_in(month))
        self.inputs = with_estimates(self._loaded)
        table = self.inputs.days(month, None)
        self._lines = rate_month(self.inputs, month).lines.select(_SAME_LINE).to_pylist()
        standing = Standing(self.inputs, table)
        days = IntervalDays(table, standing, month)
        self._reads = Reads(standing, month)
        self._pieces = pieces = Pieces(month, standing, days, self._reads)
        segments = Segments(standing, self._reads, pieces, np.flatnonzero(pieces.chargeable & pieces.due))
        unused = Holds(standing.keys, month)
        look_back = LookBack(month, standing, days, segments)
        exports = Exports(month, standing, days, pieces, segments)
        self._context = Context(month, standing, days, segments, look_back, exports, unused, unused)

    def gives(self, line: Row) -> bool:
        return {name: line[name] for name in _SAME_LINE} in self._lines

    def like_days(self, rows: Sequence[Row]) -> list[Row]:
        """Return those of some days that are stand-ins, each with the day that it is `like`, and who decided why."""
        wanted = {(row["suffix"], row["date"]) for row in rows if row["quality"] == OWN_ESTIMATE}
        if not wanted or (found := stand_ins(self._loaded, self.month)) is None:
            return []
        decisions = [row for row in self.inputs.directions.to_pylist() if row["direction"] == Direction.ESTIMATE]
        return [
            day | next({"user": one["user"], "reason": one["reason"]} for one in decisions if _decides(one, day))
            for day in found.drop_columns("values").to_pylist()
            if (day["suffix"], day["date"]) in wanted
        ]

    def segment_of(self, line: Row) -> BilledSegment:
        """Return the segment of a tariff's line, which must be one that the replay gives."""
        context, pieces = self._context, self._pieces
        standing, segments = context.standing, context.segments
        codes = np.array(standing.codes)[segments.tariff]
        number = int(np.flatnonzero((codes == line["tariff"]) & (segments.first == day_number(line["from"])))[0])
        span = next(span for span in segments.batches() if span.start <= number < span.stop)
        tariff = standing.tariffs[segments.tariff[number]] or self.inputs.book.tariffs[line["tariff"]]
        charge = charge_of(tariff, line)
        batch = Batch(context, tariff, span).for_charge(charge)
        owner = batch.use.of_piece[pieces.day_piece]
        own = Metered(self.month, standing, context.days, pieces.day_index[owner == number])
        shared = replace(own, index=batch.use.days_of(segments.sharing_tariff(span))[0])
        export_reads = []
        if tariff.measures_export:
            alone = slice(number, number + 1)
            own, shared = self._with_export(own, alone), self._with_export(shared, segments.sharing_tariff(span))
            export_reads = self._export_reads_of(alone) if segments.by_read[number] else []
        its_pieces = np.flatnonzero((batch.use if batch.use.has_channel[number] else segments).of_piece == number)
        if charge.registers and segments.by_read[number]:
            its_pieces = self._recording(its_pieces, charge.registers)
        site = _covering(self._snapshot.read(SITES, self._scope), line)[0]
        return BilledSegment(
            batch,
            number - span.start,
            own,
            shared if batch.rules.segment_demand == "month" else own,
            self._reads_of(its_pieces),
            export_reads,
            site,
            self._loss_factor(site, line) if charge.loss_factor else None,
            _rows(self.inputs.assignments, np.unique(pieces.assignment[its_pieces])),
            (line["tariff"], line["nmi"]) in self.inputs.book.site_tariffs,
        )

    def _recording(self, at: Ints, times: frozenset[str]) -> Ints:
        """Return those of some pieces that are for these times of use, or all of them if none is."""
        rows = _rows(self.inputs.assignments, self._pieces.assignment[at])
        own: Ints = at[[time_of_use(row["time_of_day"]) in times for row in rows]]
        return own if len(own) else at

    def _loss_factor(self, site: Row, line: Row) -> Row | None:
        if site.get("dlf") or not site.get("dlf_code"):
            return None
        listed = _covering(self._snapshot.read(LOSS_FACTORS), line)
        return next((row for row in listed if row["code"] == site["dlf_code"]), None)

    def _with_export(self, metered: Metered, span: slice) -> Metered:
        index = self._context.exports.of(span).interval_day
        return replace(metered, exported=index[index >= 0])

    def _export_reads_of(self, span: slice) -> list[ReadShare]:
        exports = self._context.exports
        runs = exports.shares(exports.of(span), self._context.holds)
        return [
            self._share(exports.reads, read, runs.first[its], runs.last[its], int(runs.energy[its].sum()), closes=False)
            for read in np.unique(runs.read).reshape(-1, 1)
            for its in [runs.read == read]
        ]

    def _reads_of(self, at: Ints) -> list[ReadShare]:
        pieces = self._pieces
        found = []
        for read in np.unique(pieces.read[at][pieces.read[at] >= 0]).reshape(-1, 1):
            its = at[pieces.read[at] == read]
            covered = its[~pieces.closing[its]]
            days, energy = (pieces.first[covered], pieces.last[covered]), int(pieces.energy[its].sum())
            found.append(self._share(self._reads, read, *days, energy, closes=len(covered) < len(its)))
        return found

    def _share(self, reads: Reads, read: Ints, first: Ints, last: Ints, energy: int, *, closes: bool) -> ReadShare:
        """Return the part of one read that some runs of its days took."""
        period = (reads.first[read], reads.date[read] - 1)
        return ReadShare(
            _rows(reads.table, reads.rows[read])[0],
            energy=energy,
            days=int(reads.days_with_energy(np.repeat(read, len(first)), first, last).sum()),
            of_days=int(reads.days_with_energy(read, *period)[0]),
            energised=bool(self._context.standing.energised_days(reads.site[read], *period)[0]),
            closes=closes,
        )


def charge_of(tariff: Tariff, line: Row) -> Charge:
    """Return the charge behind one of a tariff's lines, which may be its TUOS line."""
    charges = {charge.name: charge for charge in tariff.charges}
    return charges.get(line["charge"]) or charges[line["charge"].removesuffix("_tuos")]


def _decides(decision: Row, day: Row) -> bool:
    return bool(decision["suffix"] == day["suffix"] and decision["from"] <= day["date"] <= decision["to"])


def _covering(table: pa.Table, line: Row) -> list[Row]:
    """Return the rows that are in force on a line's first day."""
    day = day_number(line["from"])
    return _rows(table, np.flatnonzero((ints(table["from"]) <= day) & (day <= ints(table["to"]))))


def _rows(table: pa.Table, index: Ints) -> list[Row]:
    return table.take(index).to_pylist()
