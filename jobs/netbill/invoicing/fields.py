"""Columns as the text of a market file. Text is cleaned once per distinct value, and no step is Python per row."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Ints, Values, ints, whole
from netbill.model.text import inert_column
from netbill.render.csv_text import fixed, quoted, record

_MOST_KEYS = 1 << 31  # so that one more column cannot overflow a key


def one_line(values: Array) -> Array:
    spaced = pc.replace_substring_regex(values, r"[\p{Cc}\p{Zl}\p{Zp}]", " ")
    return inert_column(pc.utf8_trim_whitespace(spaced))


def text(column: Values, width: int | None = None) -> Array:
    """Return users' text on one line, cut to the layout's width, inert in a spreadsheet, and quoted if need be."""
    encoded = whole(column).fill_null("").dictionary_encode()
    return quoted(pc.utf8_slice_codeunits(one_line(encoded.dictionary), 0, width)).take(encoded.indices)


@lru_cache(maxsize=64)
def one_text(value: str | None, width: int | None = None) -> str:
    return str(text(pa.array([value], pa.string()), width)[0].as_py())


def participant_text(participant: str) -> str:
    """Return a participant id as a reader of our files sees it. It is never cut short, since it identifies."""
    return str(one_line(pa.array([participant]))[0].as_py())


def digits(values: Values | Ints) -> Array:
    return (pa.array(values) if isinstance(values, np.ndarray) else whole(values)).cast(pa.string())


def trimmed(values: Ints, places: int) -> Array:
    return pc.ascii_rtrim(pc.ascii_rtrim(fixed(values, places), "0"), ".")


def totals(amount: Ints, gst: Ints) -> Array:
    """Return three fields: the amount without GST, the GST, and their sum."""
    return record(fixed(amount, 2), fixed(gst, 2), fixed(amount + gst, 2))


def days(column: Values) -> Array:
    """Return dates as `YYYYMMDD`."""
    encoded = whole(column).dictionary_encode()
    return pc.replace_substring(encoded.dictionary.cast(pa.string()), "-", "").take(encoded.indices)


def alike(*columns: Values) -> tuple[Ints, Ints]:
    """Group the rows that are equal in these columns. Return each row's group, and a row of each group."""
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


def mapped(word: Callable[..., str], *columns: Values) -> Array:
    """Return `word` of each row's values, calling it once for each combination. For columns with few values."""
    group, example = alike(*columns)
    values = zip(*(whole(column).take(example).fill_null("").to_pylist() for column in columns), strict=True)
    return pa.array([word(*row) for row in values], pa.string()).take(group)
