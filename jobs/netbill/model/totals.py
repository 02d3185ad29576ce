"""Sums of Arrow tables by key, in a fixed order."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa


def grouped(rows: Any, keys: Sequence[str], columns: Sequence[str]) -> Any:
    """The keys, then each column's sum under its own name. A sum of nothing is zero."""
    sums = rows.group_by(list(keys), use_threads=False).aggregate([(column, "sum") for column in columns])
    table = pa.table({**{key: sums[key] for key in keys}, **{c: sums[f"{c}_sum"].fill_null(0) for c in columns}})
    return table.sort_by([(key, "ascending") for key in keys]) if keys else table


def summed(rows: Any, keys: Sequence[str], columns: Sequence[str]) -> list[dict[str, Any]]:
    """`grouped`, for when there are few groups."""
    return list(grouped(rows, keys, columns).to_pylist())


def total(rows: Any, column: str) -> int:
    return int(summed(rows, (), [column])[0][column])
