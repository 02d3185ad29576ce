"""Gives each day of each export channel to the one segment that bills it, and holds the sites that lack its data."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints, dated_key, dates, expand, pick, run_starts
from netbill.model.codes import Hold
from netbill.model.periods import Month
from netbill.rating.channels import is_consumption, is_export, site_of, suffix_of
from netbill.rating.completeness import LATER, hold_absent, hold_poor_reads, hold_unbillable, read_days
from netbill.rating.export_channels import ExportChannels, meter_of
from netbill.rating.holds import Holds
from netbill.rating.intervals import IntervalDays, places
from netbill.rating.pieces import Pieces
from netbill.rating.reads import Reads
from netbill.rating.segments import Segments
from netbill.rating.standing import ACTIVE, Standing

_OR_NONE = ", or if it did not exist then, end its assignment or give the site's `export_channels`"


class ExportDays(NamedTuple):
    """Days of export channels, sorted by segment, channel and day."""

    segment: Ints
    channel: Ints
    day: Ints
    interval_day: Ints  # in `IntervalDays`, or -1
    read: Ints  # among the export reads, or -1
    energised: Bools  # so it must have data

    def where(self, which: Bools | slice) -> "ExportDays":
        return ExportDays(*(column[which] for column in self))  # type: ignore[arg-type]


class ReadShares(NamedTuple):
    """Runs of a segment's days under one export read."""

    segment: Ints
    read: Ints
    first: Ints
    last: Ints
    energy: Ints


class Exports:
    """The export of a month's segments. Nothing is worked out until a charge asks."""

    def __init__(
        self, month: Month, standing: Standing, days: IntervalDays, pieces: Pieces, segments: Segments
    ) -> None:
        self._month, self._standing, self._days, self._pieces, self._segments = month, standing, days, pieces, segments

    @property
    def reads(self) -> Reads:
        return self._channels.reads

    def of(self, span: slice) -> ExportDays:
        """Return the export days of a run of segments, which are counted from the first of the run."""
        every = self._every_day
        found = every.where(slice(*np.searchsorted(every.segment, [span.start, span.stop])))
        return found._replace(segment=found.segment - span.start)

    def intervals(self, wanted: ExportDays, holds: Holds) -> ExportDays:
        """Return those of the days that have interval data. Holds the sites whose data is missing or unbillable."""
        there = wanted.interval_day >= 0
        absent = wanted.where(~there & wanted.energised)
        hold_absent(holds, Hold.NO_EXPORT, absent.channel, absent.day, f"load NEM12 data for them{_OR_NONE}")
        hold_unbillable(holds, self._days, wanted.interval_day[there])
        return wanted.where(there)

    def shares(self, wanted: ExportDays, holds: Holds) -> ReadShares:
        """Return the parts of reads that these days take. Holds the sites whose reads are missing or unbillable."""
        absent = wanted.where((wanted.read < 0) & wanted.energised)
        hold_absent(holds, Hold.NO_EXPORT, absent.channel, absent.day, f"load its NEM13 read{_OR_NONE}")
        found = wanted.where(wanted.read >= 0)
        self._hold_reads(np.unique(found.read), holds)
        starts = run_starts(found.segment, found.read, found.day - np.arange(len(found.day)))
        read, first, last = found.read[starts], found.day[starts], found.day[np.roll(starts, -1)]
        return ReadShares(found.segment[starts], read, first, last, self.reads.share(read, first, last))

    def _hold_reads(self, used: Ints, holds: Holds) -> None:
        reads = self.reads
        rival = reads.rivals.copy()
        empty = np.flatnonzero((reads.date <= reads.first) & (reads.quantity != 0))
        around = self._channels.read_of(reads.channel[empty], reads.first[empty])
        rival[around[around >= 0]] = reads.rows[empty[around >= 0]]
        if len(tied := used[rival[used] >= 0]):
            both = (places(reads.table, reads.rows[tied]), " and ", places(reads.table, rival[tied]))
            holds.add(
                reads.site[tied], Hold.CONFLICT, "reads overlap and differ: ", *both, LATER, days=read_days(reads, tied)
            )
        if len(poor := used[reads.poor[used]]):
            hold_poor_reads(holds, reads, poor)
        if len(late := used[reads.date[used] > self._month.last]):
            when = (suffix_of(reads.channel[late]), " was not read until ", dates(reads.date[late]))
            remedy = "; load a read of it in the month of the consumption read"
            holds.add(reads.site[late], Hold.UNALIGNED_READS, *when, remedy, days=read_days(reads, late))

    @cached_property
    def _measuring(self) -> Ints:
        """The pieces whose tariffs measure export, at the sites where the month bills one of them."""
        pieces = self._pieces
        measures = np.array([bool(one and one.measures_export) for one in self._standing.tariffs], dtype=np.bool_)
        at = np.flatnonzero(pieces.chargeable & pick(measures, pieces.tariff, False))
        return at[np.isin(pieces.site[at], pieces.site[at[self._segments.of_piece[at] >= 0]])]

    @cached_property
    def _channels(self) -> ExportChannels:
        return ExportChannels(self._month, self._standing, self._days, self._pieces, self._measuring)

    @cached_property
    def _every_day(self) -> ExportDays:
        pieces, days = self._pieces, self._days
        piece, channel = self._owners()
        row, step = expand((pieces.last - pieces.first + 1)[piece])
        piece, channel, day = piece[row], channel[row], pieces.first[piece[row]] + step
        exists = self._channels.exist(piece, channel, day)
        piece, channel, day = piece[exists], channel[exists], day[exists]
        energised = pieces.status[piece] == ACTIVE
        # A site whose meter sends data is live, whatever its status says.
        if len(off := np.flatnonzero(~energised & ~pieces.by_read[piece])):
            sent = dated_key(site_of(days.channel), days.day)[is_consumption(days.channel) | is_export(days.channel)]
            energised[off] = np.isin(dated_key(pieces.site[piece[off]], day[off]), sent)
        if as_at := self._standing.inputs.as_at:  # an export read is due with its consumption read
            energised &= pieces.read_date[piece] <= as_at.due_in(self._month)
        read = self._channels.read_of(channel, day)
        return ExportDays(self._segments.of_piece[piece], channel, day, days.find(channel, day), read, energised)

    def _owners(self) -> tuple[Ints, Ints]:
        """Return each export channel over each slice, as the billed piece that takes it and the channel."""
        pieces, channels, at = self._pieces, self._channels.known(), self._measuring
        start, end = (np.searchsorted(site_of(channels), pieces.site[at], side) for side in ("left", "right"))
        row, step = expand(end - start)
        piece, channel = at[row], channels[start[row] + step]
        secondary = np.array([bool(one and one.secondary) for one in self._standing.tariffs], dtype=np.bool_)
        claims = [  # the strongest first
            pieces.channel[piece] == channel,
            ~pieces.exports[piece] & (meter_of(pieces.channel[piece]) == meter_of(channel)),
            pieces.exports[piece],
            ~secondary[pieces.tariff[piece]],
        ]
        order = np.lexsort((piece, np.select(claims, range(len(claims)), len(claims)), channel, pieces.slice[piece]))
        won = order[run_starts(pieces.slice[piece][order], channel[order])]
        won = won[(self._segments.of_piece[piece[won]] >= 0) & ~pieces.closing[piece[won]]]
        won = won[np.lexsort((pieces.first[piece[won]], channel[won], self._segments.of_piece[piece[won]]))]
        return piece[won], channel[won]
