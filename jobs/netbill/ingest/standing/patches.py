"""The difference between two timelines, field by field, and laying it over a third.

A patch is a timeline in which a null leaves a value as it is, and empty text clears it.
"""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.timeline import TimelinePieces, joined, taken, unequal
from netbill.model.arrays import bools, ints, pick
from netbill.model.tables.base import with_columns

_NONE = pa.scalar(None, pa.string())


def restated(name: str) -> str:
    """Return the name of the flag that has a value laid on a row's days although it has not changed."""
    return f"Restated {name}"


def differences(
    before: pa.Table, after: pa.Table, names: Sequence[str], *, everything: bool = False, with_starts: bool = False
) -> pa.Table:
    """Return the patch that turns one timeline into the other. With `everything` it repeats the unchanged values.

    `with_starts` also repeats those whose row now starts on another day.
    """
    pieces = TimelinePieces.cut(before, after)
    repeated = np.full(len(pieces.first), everything)
    if with_starts:
        repeated |= pick(ints(before["from"]), pieces.old_row) != pick(ints(after["from"]), pieces.new_row)
    values = {}
    for name in names:
        old, new = taken(before[name], pieces.old_row), taken(after[name], pieces.new_row)
        again = repeated
        if restated(name) in after.column_names:
            again = repeated | bools(taken(after[restated(name)], pieces.new_row))
        values[name] = pc.if_else(unequal(old, new) | (again & bools(new.is_valid())), pc.fill_null(new, ""), _NONE)
    row = np.where(pieces.new_row >= 0, pieces.new_row + before.num_rows, pieces.old_row)
    columns = [name for name in after.column_names if not name.startswith(restated(""))]
    rows = pa.concat_tables([before.select(columns), after.select(columns)]).take(row)
    rows = with_columns(rows, {"from": pieces.first, "to": pieces.last, **values, "Row": row})
    rows = rows.filter(np.logical_or.reduce([bools(column.is_valid()) for column in values.values()]))
    return joined(rows, [*names, "Row"]).drop_columns("Row")


def patched(stored: pa.Table, patch: pa.Table, names: Sequence[str], *, keep_starts: bool = False) -> pa.Table:
    """Return the timeline with the patch's values. Days that come out the same keep their row, unless `keep_starts`."""
    names = [name for name in names if patch[name].null_count < patch.num_rows]
    patch = patch.select([name for name in patch.column_names if name in names or patch[name].null_count == 0])
    pieces = TimelinePieces.cut(stored, patch)
    at = np.flatnonzero(pieces.new_row >= 0)
    rows = patch.take(pieces.new_row[at])
    values = {}
    for name in names:
        kept = taken(stored[name], pieces.old_row[at]) if name in stored.column_names else _NONE
        value = pc.coalesce(rows[name], kept)
        values[name] = pc.if_else(pc.equal(value, ""), _NONE, value)
    rows = with_columns(rows, {"from": pieces.first[at], "to": pieces.last[at], **values, "Row": pieces.new_row[at]})
    pieces = TimelinePieces.cut(stored, joined(rows, [*names, "Row"]).drop_columns("Row"))
    return pieces.merged(pieces.differ(names) | keep_starts)
