"""Which of the stored versions of a day or a read stands."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Ints
from netbill.quality.calculator.clocks import CELL, CELLS
from netbill.quality.calculator.site import FLAGS, MeterDay, MeterRead

_RANGE = re.compile(r"^(\d+)[^,\n]*,(\d+)[^,\n]*,(.)", re.MULTILINE)


class ReadVersion(NamedTuple):
    first: int
    date: int
    quantity: int
    export: bool
    merit: int
    next_read: int
    flag: int

    @property
    def has_days(self) -> bool:
        return self.date > self.first

    def overlaps(self, other: "ReadVersion") -> bool:
        """Return whether they claim the same day. A read of no days claims the day that it starts."""
        return self.first < max(other.date, other.first + 1) and other.first < max(self.date, self.first + 1)

    def replaces(self, other: "ReadVersion") -> bool:
        if self.has_days and not other.has_days and not other.quantity:
            return True
        return self.merit > other.merit and (self.has_days or not other.has_days)


def standing_reads(versions: Sequence[ReadVersion], *, export: bool = False) -> list[MeterRead]:
    """Return one suffix's reads of consumption, or of export, that nothing replaces, in order."""
    # Copies of one read may name different dates for the next, and the latest counts.
    distinct = list({one[:5]: one for one in sorted(versions, key=lambda one: one[:6])}.values())
    standing = [one for one in distinct if not any(one.overlaps(other) and other.replaces(one) for other in distinct)]

    def is_disputed(one: ReadVersion) -> bool:
        return any(other is not one and other.overlaps(one) for other in standing) or (
            not one.has_days and one.quantity != 0
        )

    return [
        MeterRead(one.first, one.date, one.quantity, one.flag, one.next_read, is_disputed(one))
        for one in standing
        if one.export == export
    ]


def quality_ranges(text: str) -> tuple[tuple[int, int, int], ...]:
    """Return a day's 400 records as `MeterDay.ranges`."""
    return tuple((int(first) - 1, int(last), FLAGS.index(flag.upper())) for first, last, flag in _RANGE.findall(text))


def exchanged(one: MeterDay, other: MeterDay) -> MeterDay:
    """Return the day that two meters each recorded a part of, at the longer of the intervals that have energy."""
    minutes = max(part.minutes if part.values.any() else CELL for part in (one, other))
    energy = np.zeros(CELLS, dtype=np.int64)
    for part in one, other:
        energy[:: part.minutes // CELL] += part.values
    flags, stretches = [_cell_flags(one), _cell_flags(other)], [_stretch(one), _stretch(other)]
    if all(stretches):  # the earlier meter answers from midnight, and the later one until midnight
        starts = [stretch.start for stretch in stretches]
        stretches = [
            range(0 if own.start < max(starts) else own.start, CELLS if own.start > min(starts) else own.stop)
            for own in stretches
        ]
    cells = [
        max(
            (its[cell] for its, stretch in zip(flags, stretches, strict=True) if cell in stretch),
            default=min(its[cell] for its in flags),
        )
        for cell in range(CELLS)
    ]
    width = minutes // CELL
    ranges = tuple((n, n + 1, max(cells[n * width : (n + 1) * width])) for n in range(CELLS // width))
    return MeterDay(minutes, energy.reshape(-1, width).sum(axis=1), max(cells), ranges)


def _stretch(day: MeterDay) -> range:
    """Return the cells from a day's first energy to its last."""
    used, width = np.flatnonzero(day.values), day.minutes // CELL
    return range(used[0] * width, (used[-1] + 1) * width) if len(used) else range(0)


def _cell_flags(day: MeterDay) -> list[int]:
    flags, width = [day.flag] * CELLS, day.minutes // CELL
    for first, end, flag in day.ranges:
        flags[first * width : end * width] = [flag] * ((end - first) * width)
    return flags


def billable(day: MeterDay, held: int) -> Ints:
    """Return the day's values, with zero for each interval whose flag is `held` or worse."""
    if day.flag < held:
        return day.values
    values = day.values * bool(day.ranges)
    for first, end, flag in day.ranges:
        if flag >= held:
            values[first:end] = 0
    return values
