"""What a task hands back: a few rows of each reconciliation table, and a sample of the sites at fault."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import SupportsInt

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Ints, listed
from netbill.model.sites import nmis_of

SAMPLE = 10


class Tally:
    """Text columns are a row's keys. Every other column is a whole number that adds up across tasks."""

    def __init__(self) -> None:
        self._rows: dict[str, list[pa.Table]] = defaultdict(list)
        self.samples: dict[str, list[str]] = defaultdict(list)  # by column

    def add(self, table: str, totals: Mapping[str, str | SupportsInt], **faults: Ints) -> None:
        """Add one row. Each fault is the keys of the sites that have it, and becomes a count of those sites."""
        counts = {name: self.blame(name, keys) for name, keys in faults.items()}
        row = {name: value if isinstance(value, str) else int(value) for name, value in {**totals, **counts}.items()}
        self.extend(table, pa.Table.from_pylist([row]))

    def extend(self, table: str, rows: pa.Table) -> None:
        self._rows[table].append(rows)

    def blame(self, column: str, keys: Ints) -> int:
        """Keep a sample of the sites at fault in a column, and return how many they are."""
        if len(keys := np.unique(keys)):
            self.samples[column] += listed(nmis_of(keys[:SAMPLE]))
        return len(keys)

    def tables(self) -> dict[str, pa.Table]:
        return {name: added_up(pa.concat_tables(rows)) for name, rows in self._rows.items()}

    @classmethod
    def of(cls, tallies: Iterable["Tally"]) -> "Tally":
        whole = cls()
        for tally in tallies:
            for table, rows in tally._rows.items():
                whole._rows[table] += rows
            for column, nmis in tally.samples.items():
                whole.samples[column] = sorted({*whole.samples[column], *nmis})[:SAMPLE]
        return whole


def added_up(rows: pa.Table) -> pa.Table:
    """Return one row for each combination of the text columns, unsorted."""
    keys = [field.name for field in rows.schema if pa.types.is_string(field.type)]
    numbers = [name for name in rows.column_names if name not in keys]
    totals = rows.group_by(keys, use_threads=False).aggregate([(name, "sum") for name in numbers])
    return totals.rename_columns([*keys, *numbers])
