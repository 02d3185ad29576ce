"""When in a day each meter recorded energy, and one day made from two meters' parts of it."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, bools, expand, ints, max_by, min_by, run_starts, texts, whole
from netbill.model.periods import MINUTES_IN_DAY
from netbill.model.tables.meter import QUALITY_FLAGS
from netbill.rating.versions import flag_ranks
from netbill.tariffs.windows import FINEST

_CELLS = MINUTES_IN_DAY // FINEST


class DayParts(NamedTuple):
    """Rows of interval days, each with the minutes at which its energy starts and ends."""

    rows: pa.Table
    minutes: Ints
    start: Ints
    end: Ints

    @classmethod
    def of(cls, rows: pa.Table) -> "DayParts":
        minutes, count = ints(rows["minutes"]), rows.num_rows
        row, minute, _ = _energy(rows)
        return cls(rows, minutes, min_by(row, minute, count, MINUTES_IN_DAY), max_by(row, minute + minutes[row], count))

    @property
    def empty(self) -> Bools:
        return np.equal(self.end, 0)

    @property
    def fills_day(self) -> Bools:
        return np.equal(self.start, 0) & np.equal(self.end, MINUTES_IN_DAY)

    def wholly(self, flags: str) -> Bools:
        """Return whether each day has one of these flags, and no 400 records."""
        flagged = pc.is_in(self.rows["quality"], pa.array(list(flags)))
        return bools(flagged) & ~bools(pc.not_equal(self.rows["quality_ranges"], ""))


def joined(one: DayParts, other: DayParts) -> pa.Table:
    """Add each pair together, at the longer of the intervals that have energy. Other columns are those of `one`."""
    count = one.rows.num_rows
    minutes = np.maximum(*(np.where(part.empty, FINEST, part.minutes) for part in (one, other)))
    offsets = np.append(0, np.cumsum(MINUTES_IN_DAY // minutes))
    values = np.zeros(offsets[-1], dtype=np.int64)
    for part in one, other:
        row, minute, energy = _energy(part.rows)
        np.add.at(values, offsets[row] + minute // minutes[row], energy)
    day, cell = np.divmod(np.arange(count * _CELLS), _CELLS)
    flags = max_by(offsets[day] + cell * FINEST // minutes[day], _joined_flags(one, other).ravel(), len(values))
    day, interval = expand(np.diff(offsets))
    columns = {
        "minutes": pa.array(minutes, pa.int8()),
        "values": pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), pa.array(values)),
        "total": pa.array(np.add.reduceat(values, offsets[:-1])),
        "highest": pa.array(np.maximum.reduceat(values, offsets[:-1])),
        "quality": texts(list(QUALITY_FLAGS), max_by(day, flags, count)),
        "quality_ranges": _ranges(day, interval, flags),
    }
    rows = one.rows
    return pa.table([columns.get(name, rows[name]) for name in rows.column_names], schema=rows.schema)


def _energy(rows: pa.Table) -> tuple[Ints, Ints, Ints]:
    """Return the row, starting minute and value of each interval that is not zero."""
    minutes, values = ints(rows["minutes"]), ints(pc.list_flatten(rows["values"]))
    row, interval = (column[values != 0] for column in expand(MINUTES_IN_DAY // minutes))
    return row, interval * minutes[row], values[values != 0]


def _joined_flags(one: DayParts, other: DayParts) -> Ints:
    """Return flags as days x cells. A meter answers for its own end of the day; elsewhere the better flag stands."""
    minute = np.arange(_CELLS) * FINEST
    flags, owned = [], []
    for part, partner in (one, other), (other, one):
        paired = ~part.empty & ~partner.empty
        start = np.where(paired & (part.start < partner.start), 0, part.start)
        end = np.where(paired & (part.start > partner.start), MINUTES_IN_DAY, part.end)
        flags.append(_cell_flags(part))
        owned.append((minute >= start[:, None]) & (minute < end[:, None]))
    return np.where(owned[0] | owned[1], np.maximum(flags[0] * owned[0], flags[1] * owned[1]), np.minimum(*flags))


def _cell_flags(part: DayParts) -> Ints:
    """Return flags as days x cells, from the 400 records. Intervals that they leave out take the day's flag."""
    flags = np.repeat(flag_ranks(part.rows["quality"])[:, None], _CELLS, axis=1)
    records = pc.split_pattern(whole(part.rows["quality_ranges"]), "\n")
    fields = pc.extract_regex(pc.list_flatten(records), r"^(?P<first>\d+)[^,]*,(?P<last>\d+)[^,]*,(?P<flag>.)")
    found = fields.is_valid()
    row = ints(pc.list_parent_indices(records).filter(found))
    first, last, flag = (pc.struct_field(fields.filter(found), name) for name in ("first", "last", "flag"))
    cells = part.minutes[row] // FINEST
    start = (ints(first) - 1) * cells
    record, step = expand(ints(last) * cells - start)
    flags[row[record], start[record] + step] = flag_ranks(pc.utf8_upper(flag))[record]
    return flags


def _ranges(day: Ints, interval: Ints, flags: Ints) -> Array:
    """Return each day's runs of one flag, as `quality_ranges` has them."""
    first = np.flatnonzero(run_starts(day, flags))
    last = np.append(first[1:], len(day)) - 1
    numbers = (pa.array(interval[at] + 1).cast(pa.string()) for at in (first, last))
    records = pc.binary_join_element_wise(*numbers, texts(list(QUALITY_FLAGS), flags[first]), ",")
    offsets = np.append(np.flatnonzero(run_starts(day[first])), len(first))
    return pc.binary_join(pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), records), "\n")
