"""Arrow tables as CSV, with no Python per row. Text that a spreadsheet or a terminal would act on is made inert."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netbill.model.arrays import Array, Ints, Values, ints, whole
from netbill.model.text import inert, inert_column

_SPECIAL = b'",\r\n'
_PLAIN = bytes(code for code in range(32, 127) if code not in _SPECIAL)
_STARTS_FORMULA = np.array([inert(chr(code)) != chr(code) for code in range(256)])
_BATCH = 32768
_SAMPLE = 256


def csv_header(columns: Sequence[str]) -> bytes:
    return csv_rows(pa.table({name: [name] for name in columns}))


def csv_rows(table: pa.Table, newline: str = "\n") -> bytes:
    """Return the rows without a header. Fields are quoted only when they must be; null is empty."""
    pieces = []
    for start in range(0, table.num_rows, _BATCH):
        batch = table.slice(start, _BATCH)
        *fields, last = (_field(whole(column)) for column in batch.columns)
        last = pa.repeat(last, batch.num_rows) if isinstance(last, str) else last
        pieces.append(joined_bytes(record(*fields, pc.binary_join_element_wise(last.fill_null(""), "", newline))))
    return b"".join(pieces)


def record(*fields: Values | str) -> Array:
    """Join text arrays and constants by commas. Null is empty."""
    runs = groupby(fields, key=lambda field: isinstance(field, str))
    merged = (field for constant, run in runs for field in ([",".join(map(str, run))] if constant else run))
    return pc.binary_join_element_wise(*merged, ",", null_handling="replace")


def joined_bytes(strings: Array) -> bytes:
    """Return the texts of an array, end to end."""
    offsets = _offsets(strings)
    return bytes(memoryview(strings.buffers()[2] or b"")[offsets[0] : offsets[-1]])


def _offsets(strings: Array) -> NDArray[np.int32]:
    offsets = np.frombuffer(memoryview(strings.buffers()[1] or b""), dtype=np.int32)
    return offsets[strings.offset : strings.offset + len(strings) + 1]


def _field(column: Array) -> Array | str:
    """Return a column as CSV fields, or as one text if it never varies, as most columns of an invoice do not."""
    if column.null_count == len(column):
        return ""
    if pa.types.is_dictionary(column.type) or pa.types.is_large_string(column.type):
        column = column.cast(pa.string())
    write = _text if pa.types.is_string(column.type) else _value_text
    distinct = len(pc.unique(column[:_SAMPLE]))
    if distinct == 1 and column[1:].equals(column[:-1]):
        return str(write(column[:1])[0].as_py())
    if write is _text or distinct > _SAMPLE // 4:
        return write(column)
    encoded = column.dictionary_encode()
    return write(encoded.dictionary).take(encoded.indices)


def _text(column: Array) -> Array:
    data = joined_bytes(column)
    offsets = _offsets(column)
    first = np.frombuffer(data + b" ", dtype=np.uint8)[offsets[:-1] - offsets[0]]
    if not (data.translate(None, _PLAIN) or _STARTS_FORMULA[first].any()):
        return column
    encoded = column.dictionary_encode()
    return quoted(inert_column(encoded.dictionary)).take(encoded.indices)


def quoted(texts: Array) -> Array:
    """Put texts in quotation marks where CSV needs them."""
    wrapped = pc.binary_join_element_wise('"', pc.replace_substring(texts, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(texts, f"[{_SPECIAL.decode()}]"), wrapped, texts)


def _value_text(column: Array) -> Array:
    """Return values as text. Arrow's own cast would write a small decimal with an exponent."""
    if not pa.types.is_decimal(column.type) or column.type.scale <= 6:
        return column.cast(pa.string())
    value = ints(column.view(pa.decimal128(column.type.precision, 0)), null=0)
    return pc.if_else(column.is_valid(), fixed(value, column.type.scale), None)


def fixed(values: Ints, places: int) -> Array:
    """Return scaled integers as text, with all their decimals."""
    padded = pc.ascii_lpad(pa.array(np.abs(values)).cast(pa.string()), places + 1, "0")
    unsigned = pc.binary_replace_slice(padded, -places, -places, ".")
    if not (values < 0).any():
        return unsigned
    return pc.binary_join_element_wise(pc.if_else(values < 0, "-", ""), unsigned, "")
