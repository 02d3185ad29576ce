"""Which export channels each site has on a day, whether or not their data has come."""

import re
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from netbill.model.arrays import DAY_BITS, Bools, Ints, dated_key, encode, ints, pick, position, run_starts
from netbill.model.periods import Month
from netbill.model.sites import suffix_codes
from netbill.rating.channels import channels_of, is_consumption, is_export, is_register, site_of
from netbill.rating.intervals import IntervalDays
from netbill.rating.pieces import Pieces
from netbill.rating.reads import Reads
from netbill.rating.standing import Standing, Timeline

LATELY_MONTHS = 3  # a channel with interval data in so many months before the billed one is taken to go on
LATELY_DAYS = 366  # and a register, for so long after its last read
_SITE_VALUE = "export_channels"


class ExportChannels:
    """What shows that the sites of some pieces have export channels."""

    def __init__(self, month: Month, standing: Standing, days: IntervalDays, pieces: Pieces, among: Ints) -> None:
        self._month, self._standing, self._days, self._pieces, self._among = month, standing, days, pieces, among
        self.reads = Reads(standing, month, of_export=True)

    def known(self) -> Ints:
        """Return, in order, every channel that may be an export channel on one of the pieces' days."""
        pieces, among = self._pieces, self._among
        index, codes = self._stated
        stated = [(pieces.site[among][np.isin(index[among], texts)] << 16) + code for code, texts in codes.items()]
        seen = (self._seen.owner, self._configured >> DAY_BITS, self.reads.channel, pieces.channel[pieces.exports])
        return np.unique(np.concatenate([*seen, *stated]))

    def read_of(self, channel: Ints, day: Ints) -> Ints:
        """Return the export read that covers each channel's day, or -1."""
        with_days, timeline = self._covering
        return pick(with_days, timeline.at(channel, day))

    def exist(self, piece: Ints, channel: Ints, day: Ints) -> Bools:
        """Return whether the site of each piece has the channel on that day."""
        standing, by_read, read = self._standing, self._pieces.by_read[piece], self.read_of(channel, day)
        has_data = (self._days.find(channel, day) >= 0) | ((read >= 0) & (by_read | pick(self.reads.due, read, False)))
        # The date of a register's last read is its last day of service, and has no energy.
        judged_on = day + (by_read & (pick(self.reads.date, self.reads.timeline.before(channel, day)) == day))
        alike = np.where(by_read, is_register(channel) | np.isin(channel, self.reads.channel), is_export(channel))
        assigned = (standing.assignments.at(channel, judged_on) >= 0) & (
            alike | (channel == self._pieces.channel[piece])
        )
        index, codes = self._stated
        stated = np.zeros(len(day), dtype=np.bool_)
        for code, texts in codes.items():
            stated |= ((channel & 0xFFFF) == code) & np.isin(index[piece], texts)
        infer = np.flatnonzero(~(has_data | assigned) & standing.equals(_SITE_VALUE, self._pieces.row[piece], ""))
        found: Bools = has_data | assigned | stated
        at = infer[by_read[infer]]
        found[at] = self._between_reads(piece[at], channel[at], day[at], judged_on[at])
        at = infer[~by_read[infer]]
        found[at] = self._between_days(channel[at], day[at])
        return found

    def _between_days(self, channel: Ints, day: Ints) -> Bools:
        """Return which of these days, that have no data, are gaps in an interval channel."""
        seen = self._seen
        earlier, later = (pick(seen.first, find(channel, day)) for find in (seen.before, seen.after))
        lingers = (earlier >= 0) & ~self._removed(channel, earlier, day)
        # A configuration that lists it only from when its data starts says that it was installed then.
        late = (later >= 0) & ~self._removed(channel, later, day) & ~self._is_configured(channel, later)
        gap: Bools = self._is_configured(channel, day) | lingers | late
        return gap

    def _between_reads(self, piece: Ints, channel: Ints, day: Ints, judged_on: Ints) -> Bools:
        """Return which of these days, that no read covers, are gaps in a register."""
        reads = self.reads
        ended = pick(reads.date, reads.timeline.before(channel, day))
        starts = pick(reads.first, reads.timeline.after(channel, day))
        lingers = (ended >= 0) & (day - ended < LATELY_DAYS) & ~self._removed(channel, ended - 1, judged_on)
        late = (starts >= 0) & (starts < self._pieces.read_date[piece]) & ~self._removed(channel, starts, day)
        gap: Bools = lingers | late
        return gap

    def _removed(self, channel: Ints, then: Ints, now: Ints) -> Bools:
        """Return whether each channel, or its whole meter, has a tariff on one day and none on the other."""
        assigned = self._standing.assignments
        gone = (assigned.at(channel, then) >= 0) & (assigned.at(channel, now) < 0)
        meter = meter_of(assigned.owner)
        begins, ends = (np.sort(dated_key(meter, day)) for day in (assigned.first, assigned.last + 1))
        had, has = (
            np.searchsorted(begins, key, "right") > np.searchsorted(ends, key, "right")
            for key in (dated_key(meter_of(channel), then), dated_key(meter_of(channel), now))
        )
        removed: Bools = gone | (had & ~has)
        return removed

    def _is_configured(self, channel: Ints, day: Ints) -> Bools:
        return position(self._configured, dated_key(channel, day)) >= 0

    @cached_property
    def _covering(self) -> tuple[Ints, Timeline]:
        reads = self.reads
        at = np.flatnonzero(reads.date > reads.first)
        return at, Timeline(reads.channel[at], reads.first[at], reads.date[at] - 1)

    @cached_property
    def _stated(self) -> tuple[Ints, dict[int, list[int]]]:
        """Each piece's `export_channels` as the number of a text, and the texts that name each suffix."""
        index, texts = self._standing.value(_SITE_VALUE, self._pieces.row)
        return index, _naming([[] if text == "none" else text.split() for text in texts])

    @cached_property
    def _configured(self) -> Ints:
        """The channel-days, in order, that the NMI configuration of any version of a consumption day lists."""
        table = self._days.table
        index, texts = encode(table["configuration"])
        found = [np.zeros(0, dtype=np.int64)]
        suffixes = ([pair for pair in re.findall("[A-Z0-9]{2}", text.upper()) if pair[0] == "B"] for text in texts)
        for code, its in _naming(list(suffixes)).items():
            site = self._standing.index(table)
            rows = np.isin(index, its) & is_consumption(suffix_codes(table["suffix"])) & (site >= 0)
            found.append(dated_key((site[rows] << 16) + code, ints(table["date"])[rows]))
        return np.unique(np.concatenate(found))

    @cached_property
    def _seen(self) -> Timeline:
        """The days of the month with export data, and each channel's last day in each of the months before."""
        standing, pieces, among = self._standing, self._pieces, self._among
        keys = standing.keys[np.unique(pieces.site[among[~pieces.by_read[among]]])]
        found = [self._days.key[is_export(self._days.channel)]]
        for back in range(1, LATELY_MONTHS + 1) if len(keys) else ():
            rows = (standing.inputs.day_list or standing.inputs.days)(self._month - back, keys)
            rows = rows.select(["site", "suffix", "date"]).filter(pc.starts_with(rows["suffix"], "B"))
            days = np.sort(dated_key(channels_of(standing.index(rows), rows["suffix"]), ints(rows["date"])))
            found.append(days[(days >= 0) & np.roll(run_starts(days >> DAY_BITS), -1)])
        channel, day = np.divmod(np.concatenate(found), 1 << DAY_BITS)
        return Timeline(channel, day, day)


def meter_of(channel: Ints) -> Ints:
    """Return a number for each channel's meter: the suffix's second character, among registers or among the rest."""
    meter: Ints = (site_of(channel) << 16) + (is_register(channel) << 8) + (channel & 0xFF)
    return meter


def _naming(lists: list[list[str]]) -> dict[int, list[int]]:
    """Return, by the code of each suffix, the numbers of the lists that have it."""
    found: dict[int, list[int]] = {}
    for number, suffixes in enumerate(lists):
        for suffix in filter(re.compile("[A-Z0-9]{2}").fullmatch, suffixes):
            found.setdefault(int.from_bytes(suffix.encode()), []).append(number)
    return found
