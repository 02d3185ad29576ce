"""Columns into lines of text. Nothing that the generator writes needs quoting."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Ints, Values, whole
from netbill.render.csv_text import joined_bytes

Field = Values | Ints | str  # a column, or text that every row shares


def as_text(column: Values | Ints) -> Array:
    return whole(pa.array(column) if isinstance(column, np.ndarray) else column).cast(pa.string()).fill_null("")


def joined(separator: str, *fields: Field) -> Array:
    columns = (field if isinstance(field, str) else as_text(field) for field in fields)
    return pc.binary_join_element_wise(*columns, separator)


def lines(*fields: Field, end: str = "\r\n") -> bytes:
    return joined_bytes(joined("", joined(",", *fields), end))
