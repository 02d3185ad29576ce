"""Prints rows as a table, CSV or JSON."""

import csv
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import repeat

import pyarrow as pa

from netbill.model.money import unscaled
from netbill.model.text import cell_text, inert, one_line
from netbill.render.csv_text import csv_header, csv_rows


def in_dollars(**cents: int) -> dict[str, object]:
    """Return the same names, with exact dollars for `print_records`."""
    return {name: unscaled(value, 2) for name, value in cents.items()}


def print_records(records: Iterable[Mapping[str, object]], columns: Sequence[str], format_: str) -> None:
    """Print a few rows. Give numbers as int or Decimal, since text that looks like a formula is escaped in CSV."""
    rows = [[record.get(column) for column in columns] for record in records]
    if format_ == "csv":
        cells = ([inert(value) if isinstance(value, str) else cell_text(value) for value in row] for row in rows)
        csv.writer(sys.stdout, lineterminator="\n").writerows([columns, *cells])
    elif format_ == "json":
        _print_json(dict(zip(columns, row, strict=True)) for row in rows)
    else:
        _print_aligned(columns, [[row[n] for row in rows] for n in range(len(columns))])


def print_tables(tables: Iterable[pa.Table], columns: Sequence[str], format_: str) -> None:
    """Print Arrow tables as one. CSV and JSON are streamed, so there may be millions of rows."""
    selected = (table.select(columns) for table in tables)
    if format_ == "csv":
        sys.stdout.write(csv_header(columns).decode())
        for table in selected:
            sys.stdout.write(csv_rows(table).decode())
    elif format_ == "json":
        _print_json(row for table in selected for row in table.to_pylist())
    else:
        whole = list(selected)
        _print_aligned(columns, [[value for table in whole for value in table[name].to_pylist()] for name in columns])


def _print_json(rows: Iterable[Mapping[str, object]]) -> None:
    """Print a JSON list. Decimals are strings, so that no reader turns them into floating point."""
    separator = "[\n"
    for row in rows:
        sys.stdout.write(separator + json.dumps(row, default=cell_text))
        separator = ",\n"
    print("[]" if separator == "[\n" else "\n]")


def _print_aligned(names: Sequence[str], columns: Sequence[Sequence[object]]) -> None:
    """Print columns side by side, with numbers to the right. A column at a time is quick enough for a long list."""
    padded = []
    for name, values in zip(names, columns, strict=True):
        kinds = set(map(type, values))
        cells = list(map(str if kinds <= {str, int} else cell_text, values))
        cells = [name, *(cells if "".join(cells).isprintable() else map(one_line, cells))]
        pad = str.rjust if any(issubclass(kind, int | Decimal) for kind in kinds) else str.ljust
        padded.append(map(pad, cells, repeat(max(map(len, cells)))))
    print("\n".join(map(str.rstrip, map("  ".join, zip(*padded, strict=True)))))
