"""Prints rows as a table, CSV or JSON."""

import csv
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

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
        _print_aligned(columns, rows)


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
        print_records((row for table in selected for row in table.to_pylist()), columns, format_)


def _print_json(rows: Iterable[Mapping[str, object]]) -> None:
    """Print a JSON list. Decimals are strings, so that no reader turns them into floating point."""
    separator = "[\n"
    for row in rows:
        sys.stdout.write(separator + json.dumps(row, default=cell_text))
        separator = ",\n"
    print("[]" if separator == "[\n" else "\n]")


def _print_aligned(columns: Sequence[str], rows: list[list[object]]) -> None:
    numeric = [any(isinstance(row[n], int | Decimal) for row in rows) for n in range(len(columns))]
    cells = [list(columns), *([one_line(cell_text(value)) for value in row] for row in rows)]
    widths = [max(len(row[n]) for row in cells) for n in range(len(columns))]
    for row in cells:
        padded = (c.rjust(w) if right else c.ljust(w) for c, w, right in zip(row, widths, numeric, strict=True))
        print("  ".join(padded).rstrip())
