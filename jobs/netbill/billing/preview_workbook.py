"""A backfill's dry run as a workbook."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any, BinaryIO

import xlsxwriter

_ROWS_IN_SHEET = 1_000_000  # Excel's limit is a little more
_WIDTHS = {"cause": 28, "note": 80}
_OPTIONS = {"constant_memory": True, "use_zip64": True, "strings_to_formulas": False, "strings_to_urls": False}


def write_differences(stream: BinaryIO, totals: Any, columns: Sequence[str], batches: Iterable[Any]) -> None:
    with xlsxwriter.Workbook(stream, _OPTIONS) as book:
        _sheet(book, "By retailer", totals.column_names, totals.to_pylist())
        rows = (row for batch in batches for row in batch.to_pylist())
        _sheet(book, "By site", columns, islice(rows, _ROWS_IN_SHEET))
        for number, first in enumerate(rows, 2):  # a further sheet whenever a row is left
            _sheet(book, f"By site {number}", columns, chain([first], islice(rows, _ROWS_IN_SHEET - 1)))


def _sheet(book: Any, title: str, columns: Sequence[str], rows: Iterable[dict[str, Any]]) -> None:
    sheet, money = book.add_worksheet(title), book.add_format({"num_format": "#,##0.00"})
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(columns):
        sheet.set_column(column, column, _WIDTHS.get(name, 14))
    sheet.write_row(0, 0, columns, book.add_format({"bold": True}))
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row[name] for name in columns):
            if isinstance(value, str):
                sheet.write_string(number, column, value)  # never a formula
            elif value is not None:
                sheet.write_number(number, column, value, money)
