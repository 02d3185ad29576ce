"""Bills a basic meter that has a register for each time of use: each register's kWh go to the rate that it names."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import combinations

import numpy as np

from netbill.model.arrays import Bools, Ints, dates, encode, groups, max_by, min_by, sum_by, texts
from netbill.model.codes import Hold
from netbill.model.time_of_day import TIMES_OF_USE, spelt, time_of_use
from netbill.rating.channels import site_of, suffix_of
from netbill.rating.holds import Holds
from netbill.rating.intervals import line_quality
from netbill.rating.pieces import Pieces
from netbill.rating.standing import Standing
from netbill.tariffs.model import Charge, Tariff

_UNKNOWN = len(TIMES_OF_USE)
_OF_PIECES = ("channel", "first", "assignment", "energy", "flag")
_CORRECT = "; correct `time_of_day` in the assignments file, or reassign the site"


@dataclass(frozen=True)
class Registers:
    """The pieces that are billed on reads, in order of segment. A closing day has no energy, and is left out."""

    segment: Ints
    channel: Ints
    site_days: Ints  # its slice of the site's days
    first: Ints
    assignment: Ints
    time: Ints  # an index into TIMES_OF_USE, or one past it
    relabelled: Bools  # its read has days with another time of use, on the same tariff
    energy: Ints
    flag: Ints

    @classmethod
    def of(cls, standing: Standing, pieces: Pieces, segment_of_piece: Ints) -> "Registers":
        """Return the registers of one circuit. A piece whose segment is -1 is not on it."""
        at = np.flatnonzero((segment_of_piece >= 0) & pieces.by_read & ~pieces.closing)
        at = at[np.argsort(segment_of_piece[at], kind="stable")]
        given, spellings = encode(standing.inputs.assignments["time_of_day"])
        places = [(*TIMES_OF_USE, None).index(time_of_use(text)) for text in spellings]
        time = np.array(places, dtype=np.int64)[given[pieces.assignment[at]]]
        read, reads = groups(pieces.read[at], pieces.tariff[at])
        relabelled = (min_by(read, time, reads, _UNKNOWN) != max_by(read, time, reads))[read]
        own = {name: getattr(pieces, name)[at] for name in _OF_PIECES}
        return cls(segment=segment_of_piece[at], site_days=pieces.slice[at], time=time, relabelled=relabelled, **own)

    def within(self, span: slice) -> "Registers":
        """Return those of a run of segments, which are then counted from the first of the run."""
        own = slice(*np.searchsorted(self.segment, [span.start, span.stop]))
        columns = {field.name: getattr(self, field.name)[own] for field in fields(self)}
        return Registers(**columns | {"segment": self.segment[own] - span.start})

    def recording(self, times: Collection[str]) -> Bools:
        """Return whether each is for one of these times of use."""
        return np.isin(self.time, [TIMES_OF_USE.index(time) for time in times])

    def energy_in(self, times: Collection[str], segments: int) -> Ints:
        """Return each segment's consumption on the registers for these times of use."""
        return sum_by(self.segment, self.energy * self.recording(times), segments)

    def quality_in(self, times: Collection[str], segments: int) -> Ints:
        """Return the quality of a line that bills those registers, in each segment."""
        return line_quality(max_by(self.segment, self.flag * self.recording(times), segments))

    def hold_misfits(self, standing: Standing, holds: Holds, tariff: Tariff, month: int) -> None:
        """Hold the sites whose registers do not match the tariff's rates, in this month of the year."""
        for rates in _timed_groups(tariff):
            current = [rate for rate in rates if rate.months is None or month in rate.months]
            if current and all(rate.registers for rate in current):
                self._hold_misfits(standing, holds, f"tariff {tariff.code}", rates, current)

    def _hold_misfits(
        self, standing: Standing, holds: Holds, tariff: str, rates: Sequence[Charge], current: Sequence[Charge]
    ) -> None:
        site, reason = site_of(self.channel), Hold.NEEDS_INTERVALS
        known, in_season = ({time for rate in some for time in rate.registers} for some in (rates, current))
        needs = f"{tariff} needs interval data, or registers for {spelt(known)}"
        for clash in filter(None, (register_clash(*pair) for pair in combinations(current, 2))):
            holds.add(site, reason, f"{tariff} needs interval data, since {clash}; give them `time_of_day` in the spec")
        if (stray := ~self.recording(known)).any():
            given, spellings = encode(standing.inputs.assignments["time_of_day"].take(self.assignment[stray]))
            has = texts([f"the time_of_day `{text}`" if text else "no time_of_day" for text in spellings], given)
            what = (suffix_of(self.channel[stray]), " has ", has, " on ", dates(self.first[stray]))
            holds.add(site[stray], reason, f"{needs}, but ", *what, _CORRECT)
        if (moved := self.relabelled).any():
            remedy = " changes its time_of_day between two reads; date the change from a read"
            holds.add(site[moved], reason, f"{tariff} goes by registers, and ", suffix_of(self.channel[moved]), remedy)
        if (unpriced := ~self.recording(in_season) & (self.energy != 0)).any():
            when = (suffix_of(self.channel[unpriced]), " on ", dates(self.first[unpriced]))
            remedy = ", out of season, and its read has kWh; load reads that end with the season, or reassign the site"
            holds.add(site[unpriced], reason, f"{tariff} has no rate for ", *when, remedy)
        # The kWh of a time with no register are on another's dial, where they would take the wrong rate.
        run, runs = groups(self.segment, self.site_days)
        for rate in current:
            lacks = (sum_by(run, self.recording(rate.registers), runs) == 0)[run]
            none = f"{needs}, but none is for {spelt(rate.registers, 'or')} on "
            holds.add(site[lacks], reason, none, dates(self.first[lacks]), _CORRECT)


def register_clash(one: Charge, other: Charge) -> str | None:
    """Return why two charges of one group would not bill a register's kWh just once, or None."""
    if one.block and other.block and (one.window, one.months) == (other.window, other.months):
        same = one.registers == other.registers
        return None if same else f"{one.name} and {other.name} are steps of one ladder, with different registers"
    together = one.months is None or other.months is None or one.months & other.months
    shared = one.registers & other.registers
    return f"{one.name} and {other.name} would both bill the {spelt(shared)} register" if together and shared else None


def _timed_groups(tariff: Tariff) -> Iterator[list[Charge]]:
    """Yield each group's charges that bill the general supply in a window."""
    timed = [one for one in tariff.charges if one.by_use and one.circuit == "general" and not one.window.is_anytime]
    for group in dict.fromkeys(charge.group for charge in timed):
        yield [charge for charge in timed if charge.group == group]
