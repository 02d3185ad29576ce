"""Sums of Arrow tables by key, in a fixed order."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Row


def grouped(rows: pa.Table, keys: Sequence[str], columns: Sequence[str]) -> pa.Table:
    """Return the keys, then each column's sum under its own name. A sum of nothing is zero."""
    sums = rows.group_by(list(keys), use_threads=False).aggregate([(column, "sum") for column in columns])
    table = pa.table({key: sums[key] for key in keys} | {c: pc.fill_null(sums[f"{c}_sum"], 0) for c in columns})
    return table.sort_by([(key, "ascending") for key in keys]) if keys else table


def summed(rows: pa.Table, keys: Sequence[str], columns: Sequence[str]) -> list[Row]:
    """Return the rows of `grouped`, for when there are few groups."""
    return list(grouped(rows, keys, columns).to_pylist())


def total(rows: pa.Table, column: str) -> int:
    return int(summed(rows, (), [column])[0][column])
