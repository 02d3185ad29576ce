"""A CSV file or a workbook as rows of text, with no idea yet of where its headings are."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from netbill.ingest.limits import MB
from netbill.ingest.tabular import is_workbook
from netbill.ingest.tabular.delimited import SEPARATORS, checked_utf8
from netbill.ingest.tabular.sheet import Cells
from netbill.ingest.tabular.workbook import read_worksheets
from netbill.model.arrays import listed
from netbill.model.errors import Fault, InputError

_MOST_BYTES = 16 * MB
_MOST_CELLS = 1_000_000


@dataclass(frozen=True)
class Grid:
    name: str  # the file, with the worksheet if it has several
    title: str  # of the worksheet
    rows: Mapping[int, Sequence[str]]  # by line, all of one width; none is empty
    merged_lines: frozenset[int] = frozenset()  # where cells are merged across, each now holding the text
    widths: Mapping[int, int] | None = None  # the fields on each line of a CSV file


def read_price_grids(path: Path) -> tuple[list[Grid], list[str]]:
    """Return the file's visible sheets, and the titles of its hidden ones. Raises InputError if it is unreadable."""
    name, data = str(path), path.read_bytes()
    if not is_workbook(name, data):
        return [_delimited(name, data)], []
    sheets, hidden = read_worksheets(name, data)
    grids = []
    for title, sheet in sheets.items():
        rows = _tidy(name, sheet.rows)
        merged = [(line, left, right) for line, left, right in sheet.merged_across if line in rows]
        for line, left, right in merged:
            cells = rows[line][left - 1 : right]
            rows[line][left - 1 : right] = cells[:1] * len(cells)
        lines = frozenset(line for line, _, _ in merged)
        grids.append(Grid(f"{name}[{title}]" if len(sheets) > 1 else name, title, rows, lines))
    return grids, hidden


def _delimited(name: str, data: bytes) -> Grid:
    if len(data) > _MOST_BYTES:
        raise InputError(Fault(name, None, f"a sheet of prices may have at most {_MOST_BYTES // MB} MB"))
    text = checked_utf8(name, data).decode()

    def parts_numbers(mark: str) -> tuple[int, int]:
        numbers = re.findall(rf'(?m)[{mark}] *"?[-($ ]*\d[\d.,]*?\)?"? *(?=[{mark}]|\r?$)', text)
        return len(numbers), sum(mark in line for line in text.splitlines())

    # A comma is also a decimal mark, so it loses a tie.
    separator = max(reversed(SEPARATORS), key=parts_numbers)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    rows = {}
    line = 1
    try:
        for row in reader:
            rows[line] = row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(Fault(name, line, f"cannot be read as CSV ({error}); check its quotes")) from error
    return Grid(name, "", _tidy(name, rows), widths={line: len(row) for line, row in rows.items()})


def _tidy(name: str, rows: Mapping[int, Sequence[str]]) -> dict[int, list[str]]:
    """Return the rows that hold anything, at one width, with plain spaces."""
    width = max(map(len, rows.values()), default=0)
    if width * len(rows) > _MOST_CELLS:
        raise InputError(Fault(name, None, f"a sheet of prices may have at most {_MOST_CELLS:,} cells"))
    padded = [cell for row in rows.values() for cell in (*row, *[""] * (width - len(row)))]
    cells = listed(Cells.of(pa.array(padded, pa.string())).column())
    tidy = {line: cells[n * width : (n + 1) * width] for n, line in enumerate(rows)}
    return {line: tidy[line] for line in sorted(tidy) if any(tidy[line])}
