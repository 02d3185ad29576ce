"""Finds where tables that arrived together disagree: the sheets of a workbook, or the files of a load."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.assignments import MARK
from netbill.ingest.standing.events import Event, lay_events
from netbill.ingest.standing.timeline import Overlaps
from netbill.model.arrays import bools, encode, ints
from netbill.model.errors import Fault
from netbill.model.tables.base import with_columns

_CONTENT = ("retailer", "status", "tariff", MARK, "kva", "figure", "quantity")


def clashes(kind: str, tables: Sequence[Any], site_values: Collection[str], cause: str) -> dict[int, Fault]:
    """Return, by table, a fault at its first row that overrides a row of an earlier one, whose place fills `cause`.

    For `events`, a table is a list of `Event`.
    """
    if len(tables) < 2:
        return {}
    if kind == "events":
        return _event_clashes(tables, cause)
    numbered = [with_columns(rows, {"Table": np.full(len(rows), n)}) for n, rows in enumerate(tables)]
    rows = pa.concat_tables(numbered, promote_options="default")
    names = [*_CONTENT, *site_values]
    if kind == "retailers":  # each is a strand of one day
        day = np.zeros(len(rows), dtype=np.int64)
        rows = with_columns(rows, {"site": encode(rows["retailer"])[0], "key": day, "from": day, "to": day})
        names = ["name", "abn"]
    overlaps = Overlaps.of(rows)
    rows, at = overlaps.rows, np.flatnonzero(overlaps.earlier >= 0)
    other = overlaps.earlier[at]
    differs = np.zeros(len(at), dtype=np.bool_)
    for column in (rows[name] for name in names if name in rows.column_names):
        differs |= bools(pc.not_equal(column.take(at), column.take(other)))  # a null may be a column that one lacks
    at, other = at[differs], other[differs]
    table, lines = ints(rows["Table"]), ints(rows["source_line"])
    later = np.where(table[at] > table[other], at, other)
    earlier = at + other - later
    order = np.lexsort((lines[later], table[later]))
    first = order[np.unique(table[later[order]], return_index=True)[1]]
    source = rows["source"]
    return {
        int(table[new]): Fault(str(source[new]), int(lines[new]), cause.format(f"{source[old]}:{lines[old]}"))
        for new, old in zip(later[first].tolist(), earlier[first].tolist(), strict=True)
    }


def _event_clashes(tables: Sequence[list[Event]], cause: str) -> dict[int, Fault]:
    found, before = {}, list[Event]()
    for number, events in enumerate(tables):
        after = lay_events(before, events)
        kept = set(after)
        if lost := next((event for event in before if event not in kept), None):
            new = next(event for event in events if lost not in lay_events([lost], [event]))
            found[number] = Fault(new.source, new.source_line, cause.format(f"{lost.source}:{lost.source_line}"))
        before = after
    return found
