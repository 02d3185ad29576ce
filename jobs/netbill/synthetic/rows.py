"""Columns into lines of text. Nothing that the generator writes needs quoting."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


def as_text(column: Any) -> Any:
    return (pa.array(column) if isinstance(column, np.ndarray) else column).cast(pa.string()).fill_null("")


def joined(separator: str, *fields: Any) -> Any:
    """Each field is an array, or text that every row shares."""
    columns = (field if isinstance(field, str) else as_text(field) for field in fields)
    return pc.binary_join_element_wise(*columns, separator)


def lines(*fields: Any) -> bytes:
    rows = joined("", joined(",", *fields), "\r\n")
    return bytes(pc.binary_join(pa.ListArray.from_arrays([0, len(rows)], rows), "")[0].as_buffer())
