"""Builds Arrow tables from the scan's arrays, sorted by month, site, suffix and date."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from netbill.ingest.meter import layout as at
from netbill.ingest.meter.layout import Buffers
from netbill.ingest.meter.outcome import FileOutcome
from netbill.model.arrays import Array, Bools, Ints, groups
from netbill.model.sites import site_keys, suffix_texts
from netbill.model.tables.base import DATE, INT, TIME
from netbill.model.tables.meter import INTERVAL_DAYS, READS

_METHODS = [flag + (f"{number - 1:02}" if number else "") for flag in at.FLAGS for number in range(at.METHODS)]


@dataclass(frozen=True)
class Rows:
    days: pa.Table
    reads: pa.Table


def pooled(size: int) -> Ints:
    """Return an empty array from Arrow's pool, which reuses one task's memory: fresh pages are slow to touch."""
    return np.frombuffer(memoryview(pa.allocate_buffer(8 * size)), np.int64)


def month_numbers(days: Ints) -> Ints:
    """Return each day's month, counted from 1970."""
    first = int(days.min()) if len(days) else 0
    calendar = np.arange(first, days.max(initial=0) + 1).astype("datetime64[D]").astype("datetime64[M]")
    return calendar.astype(np.int64)[days - first]


def build_rows(b: Buffers, outcomes: Sequence[FileOutcome], gather: Callable[..., None]) -> Rows:
    """Return the rows that are not set aside, and record in each outcome its rows and its faulty sites."""
    channels = _Channels(b, outcomes)
    days, reads = b.days[: b.state[at.DAYS]], b.reads[: b.state[at.READS]]
    month = month_numbers(days[:, at.D_DATE])
    days = channels.sorted(days, (month << 48) | days[:, at.D_DATE])
    reads = channels.sorted(reads, reads[:, at.R_DATE])
    counts = (np.bincount(channels.source[rows[at.D_CHANNEL]], minlength=len(outcomes)) for rows in (days, reads))
    for outcome, day_count, read_count in zip(outcomes, *(count.tolist() for count in counts), strict=True):
        outcome.days, outcome.reads = outcome.days + day_count, outcome.reads + read_count
    return Rows(_day_table(b, channels, days, gather), _read_table(channels, reads))


class _Channels:
    """The 200 and 250 records. Days and reads both start with their channel, line, stamp and quality."""

    def __init__(self, b: Buffers, outcomes: Sequence[FileOutcome]) -> None:
        self.columns = np.ascontiguousarray(b.channels[: b.state[at.CHANNELS]].T)
        self.source = self.columns[at.C_SOURCE]
        self.texts = _strings(b.text_ends[: b.state[at.TEXTS] + 1], b.text, first_is_null=True)
        self._names = _choices([outcome.source for outcome in outcomes])
        self._nmis = self.texts.take(_array(self.columns[at.C_NMI]))
        self._sites = site_keys(self._nmis)
        self._sound = self._set_aside(outcomes)
        self._rank, _ = groups(self._sites, self.columns[at.C_SUFFIX])

    def _set_aside(self, outcomes: Sequence[FileOutcome]) -> Bools:
        sound: Bools = ~np.array([outcome.refused for outcome in outcomes])[self.source]
        faulty = self.columns[at.C_FAULTY] != 0
        # Only the first file can have been faulted in an earlier batch.
        for number in {0, *self.source[faulty].tolist()}:
            own, outcome = slice(*np.searchsorted(self.source, [number, number + 1])), outcomes[number]
            if len(outcome.sites) or faulty[own].any():
                outcome.sites = np.union1d(outcome.sites, self._sites[own][faulty[own]])
                sound[own] &= ~np.isin(self._sites[own], outcome.sites)
        return sound

    def sorted(self, rows: Ints, key: Ints) -> Ints:
        """Return the sound rows, sorted and as columns. The channel goes into the key's bits 16 to 47."""
        channel = rows[:, at.D_CHANNEL]
        order = np.argsort(key | (self._rank[channel] << 16), kind="stable")
        return np.ascontiguousarray(rows.take(order[self._sound[channel][order]], axis=0).T)

    def shared_columns(self, rows: Ints) -> dict[str, Array]:
        channel = rows[at.D_CHANNEL]
        return {
            "site": _array(self._sites[channel]),
            "nmi": self._nmis.take(_array(channel)),
            "suffix": suffix_texts(self.columns[at.C_SUFFIX][channel]),
            "unit": _choices(at.UNITS).take(_array(self.columns[at.C_UNIT][channel])),
            "quality": _choices(at.FLAGS).take(_array(rows[at.D_QUALITY])),
            "updated": _array(rows[at.D_UPDATED], TIME, optional=True),
            "serial": self.texts.take(_array(self.columns[at.C_SERIAL][channel])),
            "sender": self.texts.take(_array(self.columns[at.C_SENDER][channel])),
            "source": self._names.take(_array(self.source[channel])),
            "source_line": _array(rows[at.D_LINE]),
        }


def _day_table(b: Buffers, channels: _Channels, days: Ints, gather: Callable[..., None]) -> pa.Table:
    minutes = channels.columns[at.C_MINUTES][days[at.D_CHANNEL]]
    ends = np.concatenate([[0], np.cumsum(1440 // minutes)])
    values = pooled(int(ends[-1]))
    gather(b.values, days[at.D_OFFSET], ends, values)
    offsets = pa.py_buffer(ends.astype(np.int32))
    columns = channels.shared_columns(days) | {
        "date": _array(days[at.D_DATE], DATE),
        "minutes": _array(minutes, pa.int8()),
        "values": pa.Array.from_buffers(pa.list_(INT), len(minutes), [None, offsets], children=[_array(values)]),
        "total": _array(days[at.D_TOTAL]),
        "highest": _array(np.maximum.reduceat(values, ends[:-1])),
        "digest": _array(days[at.D_DIGEST]),
        "quality_method": _choices(_METHODS).take(_array(days[at.D_METHOD])),
        "quality_ranges": channels.texts.take(_array(days[at.D_RANGES])),
        "reason": channels.texts.take(_array(days[at.D_REASON])),
        "configuration": channels.texts.take(_array(channels.columns[at.C_CONFIGURATION][days[at.D_CHANNEL]])),
        "next_read": _array(channels.columns[at.C_NEXT][days[at.D_CHANNEL]], DATE, optional=True),
    }
    return INTERVAL_DAYS.build(columns)


def _read_table(channels: _Channels, reads: Ints) -> pa.Table:
    columns = channels.shared_columns(reads) | {
        "direction": _choices("EI").take(_array(reads[at.R_DIRECTION] == ord("I"))),
        "from": _array(reads[at.R_FROM], DATE),
        "read_date": _array(reads[at.R_DATE], DATE),
        "quantity": _array(reads[at.R_QUANTITY]),
        "previous_read": channels.texts.take(_array(reads[at.R_PREVIOUS])),
        "current_read": channels.texts.take(_array(reads[at.R_CURRENT])),
        "next_read": _array(reads[at.R_NEXT], DATE, optional=True),
    }
    return READS.build(columns)


# Arrays are made from buffers because `pa.array` imports pandas, which takes longer than reading a year of one site.
def _array(values: Ints, type_: pa.DataType = INT, *, optional: bool = False) -> Array:
    valid = _bitmap(values != at.NONE) if optional else None
    data = np.ascontiguousarray(values, f"i{type_.byte_width}")
    return pa.Array.from_buffers(type_, len(values), [valid, pa.py_buffer(data)])


def _bitmap(valid: Bools) -> pa.Buffer | None:
    return None if valid.all() else pa.py_buffer(np.packbits(valid, bitorder="little"))


def _strings(ends: Ints, text: bytes | NDArray[np.uint8], *, first_is_null: bool = False) -> Array:
    valid = _bitmap(np.arange(len(ends) - 1) > 0) if first_is_null else None
    buffers = [valid, pa.py_buffer(ends.astype(np.int32)), pa.py_buffer(text)]
    return pa.Array.from_buffers(pa.string(), len(ends) - 1, buffers)


def _choices(choices: Sequence[str]) -> Array:
    encoded = [choice.encode() for choice in choices]
    return _strings(np.cumsum([0, *map(len, encoded)]), b"".join(encoded))
