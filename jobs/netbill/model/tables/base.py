"""What a table definition is, and the columns that many tables share."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Chunked, Values

TEXT, INT, DATE, TIME, FLAG = pa.string(), pa.int64(), pa.date32(), pa.timestamp("ms"), pa.bool_()
_ARRAYS = (pa.Array, pa.ChunkedArray, np.ndarray, list)


@dataclass(frozen=True)
class Column:
    name: str
    type: pa.DataType
    meaning: str


@dataclass(frozen=True)
class Table:
    """The definition of a stored table. `current` says which rows are in force.

    - `all`: every row of every file.
    - `per_site`: a commit writes all the rows of each site that it changes, and a site's latest commit wins.
    - `latest`: a commit writes the whole table.
    """

    name: str
    meaning: str
    columns: tuple[Column, ...]
    current: Literal["all", "per_site", "latest"] = "all"
    dated_by: tuple[str, str] | None = None  # the commit log records these columns' first and last day
    extra_text: bool = False  # a file may carry further text columns

    @cached_property
    def schema(self) -> pa.Schema:
        return pa.schema([(column.name, column.type) for column in self.columns])

    def own_columns(self, rows: pa.Table) -> dict[str, Chunked]:
        """Return those columns of a wider table that this one has too, by name."""
        return {name: column for name, column in columns_of(rows).items() if self.schema.get_field_index(name) >= 0}

    def with_values(self, *names: str) -> "Table":
        """Return the table with further text columns, so that they read as null from a file that lacks them."""
        return replace(self, columns=(*self.columns, *(Column(name, TEXT, "") for name in names)))

    def empty(self) -> pa.Table:
        return self._empty

    @cached_property
    def _empty(self) -> pa.Table:
        return self.schema.empty_table()

    def build(self, columns: pa.Table | Mapping[str, object]) -> pa.Table:
        """Build rows from arrays, lists and constants by name, or from another table. Other columns are null.

        A name that the table does not have is an error, since its values would be lost.
        """
        given = columns_of(columns) if isinstance(columns, pa.Table) else dict(columns)
        if not self.extra_text and (unknown := given.keys() - self.schema.names):
            raise ValueError(f"the table {self.name} has no column {', '.join(sorted(unknown))}")
        rows = next((len(value) for value in given.values() if isinstance(value, _ARRAYS)), 0)
        arrays = {column.name: _typed(given.get(column.name), column.type, rows) for column in self.columns}
        if self.extra_text:
            arrays |= {name: _typed(value, TEXT, rows) for name, value in given.items() if name not in arrays}
        return pa.table(arrays)


def columns_of(rows: pa.Table) -> dict[str, Chunked]:
    return dict(zip(rows.column_names, rows.columns, strict=True))


def with_columns(rows: pa.Table, columns: Mapping[str, object]) -> pa.Table:
    """Return the rows with these columns replaced, or added at the end."""
    return pa.table({**columns_of(rows), **columns})


def _typed(value: object, type_: pa.DataType, rows: int) -> Values:
    if not isinstance(value, _ARRAYS):
        return pa.repeat(pa.scalar(value, type_), rows)  # type: ignore[call-overload, no-any-return]
    if isinstance(value, np.ndarray):
        return pa.array(value.astype(np.int32) if type_ == DATE else value).cast(type_)
    return pa.array(value, type_) if isinstance(value, list) else value.cast(type_)


SITE = Column("site", INT, "The NMI and its hash bucket as one sortable number")
NMI = Column("nmi", TEXT, "National Metering Identifier, in capitals, without its check digit")
SUFFIX = Column("suffix", TEXT, "The channel: two characters, such as `E1` or `11`")
FROM = Column("from", DATE, "First day")
TO = Column("to", DATE, "Last day; 9999-12-31 when open-ended")
MONTH = Column("month", TEXT, "Billing month, `YYYY-MM`")
RETAILER = Column("retailer", TEXT, "The retailer's participant id")
TARIFF = Column("tariff", TEXT, "Network tariff code")
SOURCE = Column("source", TEXT, "The file that the row came from, with its place in an archive")
SOURCE_LINE = Column("source_line", INT, "Its line in that file, from 1")
MERGED_FROM = Column("commit", INT, "The commit that recorded the row, once `compact` has merged it; null until then")
ORIGIN = (SOURCE, SOURCE_LINE)
