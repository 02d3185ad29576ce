"""Builds Arrow tables from the scan's arrays, sorted by month, site, suffix and date."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from netbill.ingest.meter import layout as at
from netbill.ingest.meter.layout import Buffers
from netbill.ingest.meter.outcome import Outcome
from netbill.model.arrays import Bools, Ints, run_starts
from netbill.model.sites import site_keys, suffix_texts
from netbill.model.tables.base import DATE, INT, TIME
from netbill.model.tables.meter import INTERVAL_DAYS, READS

_METHODS = [flag + (f"{number - 1:02}" if number else "") for flag in at.FLAGS for number in range(at.METHODS)]


@dataclass(frozen=True)
class Rows:
    days: Any
    reads: Any


def pooled(size: int) -> Ints:
    """An empty array from Arrow's pool, which hands one task's memory to the next: fresh pages are slow to touch."""
    return np.frombuffer(pa.allocate_buffer(8 * size), np.int64)


def month_numbers(days: Ints) -> Ints:
    """Months since 1970."""
    first = int(days.min()) if len(days) else 0
    calendar = np.arange(first, days.max(initial=0) + 1).astype("datetime64[D]").astype("datetime64[M]")
    return calendar.astype(np.int64)[days - first]


def build_rows(b: Buffers, outcomes: Sequence[Outcome], gather: Callable[..., None]) -> Rows:
    """Leaves out what is set aside, and records in each outcome its rows and its faulty sites."""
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

    def __init__(self, b: Buffers, outcomes: Sequence[Outcome]) -> None:
        self.columns = np.ascontiguousarray(b.channels[: b.state[at.CHANNELS]].T)
        self.source = self.columns[at.C_SOURCE]
        self.texts = _strings(b.text_ends[: b.state[at.TEXTS] + 1], b.text, first_is_null=True)
        self._names = _choices([outcome.source for outcome in outcomes])
        self._nmis = self.texts.take(_array(self.columns[at.C_NMI]))
        self._sites = site_keys(self._nmis)
        self._sound = self._set_aside(outcomes)
        suffix = self.columns[at.C_SUFFIX]
        order = np.lexsort((suffix, self._sites))
        self._rank = np.empty_like(order)
        self._rank[order] = np.cumsum(run_starts(self._sites[order], suffix[order]))

    def _set_aside(self, outcomes: Sequence[Outcome]) -> Bools:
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
        """The sound rows, as columns. The channel goes into the key's bits 16 to 47."""
        channel = rows[:, at.D_CHANNEL]
        order = np.argsort(key | (self._rank[channel] << 16), kind="stable")
        return np.ascontiguousarray(rows.take(order[self._sound[channel][order]], axis=0).T)

    def shared_columns(self, rows: Ints) -> dict[str, Any]:
        channel = rows[at.D_CHANNEL]
        return {
            "site": _array(self._sites[channel]),
            "nmi": self._nmis.take(_array(channel)),
            "suffix": suffix_texts(self.columns[at.C_SUFFIX][channel]),
            "unit": _choices(at.UNITS).take(_array(self.columns[at.C_UNIT][channel])),
            "quality": _letters(np.frombuffer(at.FLAGS.encode(), np.uint8)[rows[at.D_QUALITY]]),
            "updated": _optional(rows[at.D_UPDATED], TIME),
            "serial": self.texts.take(_array(self.columns[at.C_SERIAL][channel])),
            "source": self._names.take(_array(self.source[channel])),
            "source_line": _array(rows[at.D_LINE]),
        }


def _day_table(b: Buffers, channels: _Channels, days: Ints, gather: Callable[..., None]) -> Any:
    minutes = channels.columns[at.C_MINUTES][days[at.D_CHANNEL]]
    ends = np.concatenate([[0], np.cumsum(1440 // minutes)])
    values = pooled(int(ends[-1]))
    gather(b.values, days[at.D_OFFSET], ends, values)
    columns = channels.shared_columns(days) | {
        "date": _array(days[at.D_DATE], DATE),
        "minutes": _array(minutes, pa.int8()),
        "values": pa.ListArray.from_arrays(_array(ends, pa.int32()), _array(values)),
        "total": _array(days[at.D_TOTAL]),
        "digest": _array(days[at.D_DIGEST]),
        "quality_method": _choices(_METHODS).take(_array(days[at.D_METHOD])),
        "quality_ranges": channels.texts.take(_array(days[at.D_RANGES])),
        "reason": channels.texts.take(_array(days[at.D_REASON])),
    }
    return INTERVAL_DAYS.build(columns)


def _read_table(channels: _Channels, reads: Ints) -> Any:
    columns = channels.shared_columns(reads) | {
        "direction": _letters(reads[at.R_DIRECTION].astype(np.uint8)),
        "from": _array(reads[at.R_FROM], DATE),
        "read_date": _array(reads[at.R_DATE], DATE),
        "quantity": _array(reads[at.R_QUANTITY]),
        "previous_read": channels.texts.take(_array(reads[at.R_PREVIOUS])),
        "current_read": channels.texts.take(_array(reads[at.R_CURRENT])),
        "next_read": _optional(reads[at.R_NEXT], DATE),
    }
    return READS.build(columns)


# Arrays are made from buffers because `pa.array` imports pandas, which takes longer than reading a year of one site.
def _array(values: Ints, type_: Any = INT, valid: Bools | None = None) -> Any:
    data = np.ascontiguousarray(values, f"i{type_.byte_width}")
    return pa.Array.from_buffers(type_, len(values), [_bitmap(valid), pa.py_buffer(data)])


def _optional(values: Ints, type_: Any) -> Any:
    return _array(values, type_, values != at.NONE)


def _bitmap(valid: Bools | None) -> Any:
    return None if valid is None or valid.all() else pa.py_buffer(np.packbits(valid, bitorder="little"))


def _strings(ends: Ints, text: Any, *, first_is_null: bool = False) -> Any:
    valid = _bitmap(np.arange(len(ends) - 1) > 0) if first_is_null else None
    return pa.Array.from_buffers(
        pa.string(), len(ends) - 1, [valid, pa.py_buffer(ends.astype(np.int32)), pa.py_buffer(text)]
    )


def _choices(choices: Sequence[str]) -> Any:
    encoded = [choice.encode() for choice in choices]
    return _strings(np.cumsum([0, *map(len, encoded)]), b"".join(encoded))


def _letters(codes: Any) -> Any:
    return _strings(np.arange(len(codes) + 1), codes)
