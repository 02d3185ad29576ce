"""Columns as the text of a market file. Text is cleaned once per distinct value, and no step is Python per row."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Ints, ints, whole
from netbill.model.text import inert_column
from netbill.render.csv_text import fixed, quoted, record

_MOST_KEYS = 1 << 31  # so that one more column cannot overflow a key


def one_line(values: Any) -> Any:
    spaced = pc.replace_substring_regex(values, r"[\p{Cc}\p{Zl}\p{Zp}]", " ")
    return inert_column(pc.utf8_trim_whitespace(spaced))


def text(column: Any, width: int | None = None) -> Any:
    """Users' text: on one line, no longer than the layout allows, inert in a spreadsheet, and quoted if need be."""
    encoded = whole(column).fill_null("").dictionary_encode()
    return quoted(pc.utf8_slice_codeunits(one_line(encoded.dictionary), 0, width)).take(encoded.indices)


@lru_cache(maxsize=64)
def one_text(value: str | None, width: int | None = None) -> str:
    return str(text(pa.array([value], pa.string()), width)[0].as_py())


def participant_text(participant: str) -> str:
    """A participant id as a reader of our files sees it. Never cut short, since it identifies."""
    return str(one_line(pa.array([participant]))[0].as_py())


def digits(values: Any) -> Any:
    return (pa.array(values) if isinstance(values, np.ndarray) else whole(values)).cast(pa.string())


def trimmed(values: Ints, places: int) -> Any:
    return pc.ascii_rtrim(pc.ascii_rtrim(fixed(values, places), "0"), ".")


def totals(amount: Ints, gst: Ints) -> Any:
    """Without GST, GST, and with it."""
    return record(fixed(amount, 2), fixed(gst, 2), fixed(amount + gst, 2))


def days(column: Any) -> Any:
    """Dates as `YYYYMMDD`."""
    encoded = whole(column).dictionary_encode()
    return pc.replace_substring(encoded.dictionary.cast(pa.string()), "-", "").take(encoded.indices)


def alike(*columns: Any) -> tuple[Ints, Ints]:
    """Groups the rows that are equal in these columns: each row's group, and a row of each group."""
    group, groups = np.zeros(len(columns[0]), dtype=np.int64), 1
    for column in map(whole, columns):
        if not column[1:].equals(column[:-1]):
            encoded = column.dictionary_encode(null_encoding="encode")
            group, groups = group * len(encoded.dictionary) + ints(encoded.indices), groups * len(encoded.dictionary)
            if groups > _MOST_KEYS:
                group, groups = _renumbered(group)
    group, groups = _renumbered(group)
    example = np.zeros(groups, dtype=np.int64)
    example[group] = np.arange(len(group))
    return group, example


def _renumbered(keys: Ints) -> tuple[Ints, int]:
    encoded = pa.array(keys).dictionary_encode()
    return ints(encoded.indices), len(encoded.dictionary)


def mapped(word: Callable[..., str], *columns: Any) -> Any:
    """`word` of each row's values, called once for each combination. For columns with few distinct values."""
    group, example = alike(*columns)
    values = zip(*(whole(column).take(example).fill_null("").to_pylist() for column in columns), strict=True)
    return pa.array([word(*row) for row in values], pa.string()).take(group)
