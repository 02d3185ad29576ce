"""Crossing between Arrow and NumPy, and the grouping, summing and lookups that every step needs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
if TYPE_CHECKING:  # Arrow's classes are generic only in its stubs
    Array = pa.Array[Any]
    Chunked = pa.ChunkedArray[Any]
else:
    Array = pa.Array
    Chunked = pa.ChunkedArray
Values = Array | Chunked  # a column, whole or in chunks
Row = dict[str, Any]  # one row from `to_pylist`; prefer a named record for what travels further than a function
Numbers = NDArray[np.integer[Any] | np.bool_]  # of any width
_Item = TypeVar("_Item", bound=np.generic)
DAY_BITS = 22  # a day number fits, so an index and a day make one sortable key


def whole(column: Values) -> Array:
    """Return a column as one Arrow array."""
    if not isinstance(column, pa.ChunkedArray):
        return column
    return column.chunks[0] if column.num_chunks == 1 else column.combine_chunks()


def ints(column: Values, null: int | None = None) -> Ints:
    """Return integers, dates (as day numbers) or timestamps (as milliseconds) as int64.

    A null is an error unless `null` says what it stands for: a missing quantity must never pass for zero.
    """
    array = whole(column)
    if array.null_count and null is None:
        raise ValueError(f"{array.null_count} of {len(array)} values are null in a column that may have none")
    if pa.types.is_date32(array.type):
        array = array.cast(pa.int32())
    array = array.cast(pa.int64())
    return np.asarray((array.fill_null(null) if array.null_count else array).to_numpy(), dtype=np.int64)


def bools(column: Values) -> Bools:
    """Return a column of flags, with null as False."""
    return np.asarray(whole(column).fill_null(False).to_numpy(zero_copy_only=False), dtype=np.bool_)


def dates(days: Ints) -> Array:
    return pa.array(days.astype(np.int32), pa.date32())


def texts(choices: Sequence[str | None], index: Ints) -> Array:
    return pa.array(choices, pa.string()).take(index)


def first_true(conditions: Mapping[str, Bools], otherwise: str | None) -> Array:
    """Return for each row the first text whose condition holds."""
    index = np.select(list(conditions.values()), range(len(conditions)), len(conditions))
    return texts([*conditions, otherwise], index)


def encode(column: Values) -> tuple[Ints, list[str]]:
    """Return each text's index among the distinct values, and those values. Null becomes the empty string."""
    encoded = whole(column).cast(pa.string()).fill_null("").dictionary_encode()
    return ints(encoded.indices), listed(encoded.dictionary)


def listed(column: Values) -> list[Any]:
    """Return a column that has no nulls as Python values. Arrow's stubs take every value to be optional."""
    return column.to_pylist()


def plain_rows(rows: pa.Table, *names: str) -> Iterator[tuple[Any, ...]]:
    """Return these columns row by row, with dates as day numbers and times as minutes, and 0 for none of either."""
    scales = {"date32[day]": 1, "timestamp[ms]": 60_000}
    columns = (
        (ints(column, null=0) // scale).tolist() if (scale := scales.get(str(column.type))) else listed(column)
        for column in (rows[name] for name in names)
    )
    return zip(*columns, strict=True)


def lists(column: Values) -> "pa.ListArray[Any]":
    """Return a column of lists as one array, with its offsets and values."""
    array = whole(column)
    if not isinstance(array, pa.ListArray):
        raise TypeError(f"expected a column of lists, not {array.type}")
    return array


def ranks(column: Values) -> Ints:
    """Return each text's place among the distinct values, in alphabetical order."""
    index, values = encode(column)
    return np.searchsorted(sorted(values), values).astype(np.int64)[index]


def groups(*keys: NDArray[np.int64 | np.bool_]) -> tuple[Ints, int]:
    """Return a number for each row's combination of keys, in sorted order, and the count of combinations."""
    order = np.lexsort(keys[::-1])
    starts = run_starts(*(key[order] for key in keys))
    group = np.zeros(len(order), dtype=np.int64)
    group[order] = np.cumsum(starts) - 1
    return group, int(starts.sum())


def dated_key(index: Ints, day: Ints | int) -> Ints:
    """Return one integer that sorts by index, then day."""
    key: Ints = (index << DAY_BITS) + np.maximum(day, 0)
    return key


def run_starts(*keys: NDArray[np.generic]) -> Bools:
    """Return True at the first row of each run of equal keys."""
    starts = np.zeros(len(keys[0]), dtype=np.bool_)
    starts[:1] = True
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    return starts


def expand(counts: Ints) -> tuple[Ints, Ints]:
    """Repeat row i `counts[i]` times. Return the row of every copy, and its place among that row's copies."""
    row = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
    return row, np.arange(len(row), dtype=np.int64) - (np.cumsum(counts) - counts)[row]


def position(sorted_keys: Ints, keys: Ints) -> Ints:
    """Return where each key is in `sorted_keys`, or -1."""
    if not len(sorted_keys):
        return np.full(len(keys), -1, dtype=np.int64)
    at = np.minimum(np.searchsorted(sorted_keys, keys), len(sorted_keys) - 1)
    return np.where(sorted_keys[at] == keys, at, -1)


def pick(values: NDArray[_Item], index: Ints, default: object = -1) -> NDArray[_Item]:
    """Return `values[index]`, with `default` where the index is -1."""
    return np.append(values, np.asarray(default, dtype=values.dtype))[index]


def sum_by(group: Ints, values: Numbers, groups: int) -> Ints:
    """Return exact integer totals by group; `np.bincount` would go through floats."""
    totals = np.zeros(groups, dtype=np.int64)
    np.add.at(totals, group, values.astype(np.int64, copy=False))
    return totals


def max_by(group: Ints, values: Ints, groups: int, default: int = 0) -> Ints:
    highest = np.full(groups, default, dtype=np.int64)
    np.maximum.at(highest, group, values)
    return highest


def min_by(group: Ints, values: Ints, groups: int, default: int) -> Ints:
    return -max_by(group, -values, groups, -default)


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
