"""Interval days read without their values, which take four fifths of the time to decode."""

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Values, ints
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.model.sites import Scope
from netbill.model.tables.base import with_columns
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.rating.inputs import DAY_COLUMNS
from netbill.storage.store import Snapshot

_ONLY_FOR_DETAILS = ("source", "source_line")
_OUTLINE = (*(name for name in DAY_COLUMNS if name not in (*_ONLY_FOR_DETAILS, "values")), "sender", "total", "highest")


def outlines(snapshot: Snapshot, scope: Scope, month: Month) -> pa.Table:
    """Return the days with their `total` and `highest`. They have values only if an earlier netbill left that out."""
    days = snapshot.read(INTERVAL_DAYS, scope, month, _OUTLINE)
    return with_columns(days, {"values": _values(snapshot, scope, month)}) if days["highest"].null_count else days


def in_full(snapshot: Snapshot, scope: Scope, month: Month, days: pa.Table) -> pa.Table:
    """Return the outlines of the scope's sites as DAY_COLUMNS, with their real values."""
    return _with_values(days, days["values"] if "values" in days.column_names else _values(snapshot, scope, month))


def levelled(days: pa.Table) -> pa.Table:
    """Return outlines as DAY_COLUMNS, with each total spread evenly over its day."""
    count = MINUTES_IN_DAY // ints(days["minutes"])
    each, left = np.divmod(ints(days["total"]), count)
    values, offsets = np.repeat(each, count), np.append(0, np.cumsum(count))
    values[offsets[:-1]] += left
    return _with_values(days, pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), pa.array(values)))


def _values(snapshot: Snapshot, scope: Scope, month: Month) -> Values:
    """Return the values of a scope's days. The same files come in the same order, so they line up with its outlines."""
    return snapshot.read(INTERVAL_DAYS, scope, month, ["values"])["values"]


def _with_values(days: pa.Table, values: Values) -> pa.Table:
    return INTERVAL_DAYS.build(INTERVAL_DAYS.own_columns(days) | {"values": values}).select(DAY_COLUMNS)
