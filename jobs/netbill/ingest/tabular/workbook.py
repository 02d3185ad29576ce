"""An .xlsx workbook as sheets of text."""

import io
import re
import warnings
import zipfile
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from netbill.ingest.limits import MB, MOST_COLUMNS, XML_BYTES
from netbill.ingest.tabular.sheet import HEADER_WITHIN, Cells, Sheet, Vocabulary, data_rows, find_header, shown
from netbill.model.arrays import listed
from netbill.model.errors import Fault, InputError

_RATIO, _RATIO_FROM = 100, 2 * MB  # real sheets unzip to about 10 times their size
_STYLE_BYTES = 16 * MB
MOST_CELLS = 10_000_000
_LAST_ROW = 1_048_576
_UNCALCULATED = "#UNCALCULATED"
# openpyxl's streaming reader shows a merged cell, and a formula that was never calculated, as empty.
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^<>]* hidden="(?:1|true)")[^<>]* r="(\d{1,7})"')
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]{1,3}\d{1,7})"(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<>]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


class Worksheet(NamedTuple):
    rows: dict[int, list[str]]  # those that hold anything, by row number
    merged_across: list[tuple[int, int, int]]  # a row number, with the first and last columns, counted from 1
    hidden_rows: tuple[int, ...] = ()  # by hand, or by a filter


def read_worksheets(name: str, data: bytes) -> tuple[dict[str, Worksheet], list[str]]:
    """Return the visible worksheets by title, and the titles of the hidden ones. Raises InputError if unreadable."""
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl's, about features that it would not save
            grids, hidden = _grids(name, data)
    except InputError:
        raise
    except Exception as error:  # a damaged file surfaces as anything from the zip, XML or workbook layer
        cause = f"cannot be read as an .xlsx workbook ({str(error)[:100]}); save it again"
        raise InputError(Fault(name, None, cause)) from error
    if not grids:
        raise InputError(Fault(name, None, "the workbook has no visible sheet with anything on it"))
    return grids, hidden


def read_workbook(name: str, data: bytes, vocabulary: Vocabulary) -> list[Sheet]:
    grids, hidden = read_worksheets(name, data)
    sheets = [
        _sheet(f"{name}[{title}]" if len(grids) > 1 else name, one.rows, vocabulary) for title, one in grids.items()
    ]
    for sheet, one in zip(sheets, grids.values(), strict=True):
        sheet.hidden_lines = one.hidden_rows
    read = next((sheet for sheet in sheets if sheet.header), sheets[0])
    for title in hidden:
        read.warnings.add(Fault(name, None, f"the hidden sheet {shown(title)} was left out; unhide it to have it read"))
    return sheets


def _grids(name: str, data: bytes) -> tuple[dict[str, Worksheet], list[str]]:
    import openpyxl  # slow to import, and most loads have no workbook

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if cause := _over_limit(archive, len(data)):
            raise InputError(Fault(name, None, f"{cause}; save it as CSV"))
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        grids = {}
        cells = letters = 0
        worksheet: Any
        for worksheet in workbook.worksheets:
            if worksheet.sheet_state != "visible":
                continue
            worksheet.reset_dimensions()  # some writers understate them, which would drop rows
            rows, width = {}, 1
            for number, row in enumerate(worksheet.iter_rows(), 1):
                texts = [_text(cell) for cell in row[:MOST_COLUMNS]]
                width = max(width, len(texts))
                if any(texts):
                    rows[number] = texts
                cells += len(row)
                letters += sum(map(len, texts))
                if letters > XML_BYTES:  # one shared string can fill any number of cells
                    raise InputError(Fault(name, None, f"holds more than {XML_BYTES // MB} MB of text; split it"))
                if max(cells, len(rows) * width) > MOST_CELLS or number > _LAST_ROW:
                    raise InputError(Fault(name, None, f"has more than {MOST_CELLS:,} cells; save it as CSV"))
            xml = archive.read(worksheet._worksheet_path)
            across = _fill_unseen(rows, xml)
            if rows:
                grids[worksheet.title] = Worksheet(rows, across, tuple(map(int, _HIDDEN_ROW.findall(xml))))
    return grids, [worksheet.title for worksheet in workbook.worksheets if worksheet.sheet_state == "hidden"]


def _over_limit(archive: zipfile.ZipFile, zipped: int) -> str | None:
    """Return the limit that a workbook is over, or None. `zipfile` reads no more of a member than its stated size."""
    members = archive.infolist()
    size = sum(member.file_size for member in members)
    if size > XML_BYTES or size > max(_RATIO * zipped, _RATIO_FROM):
        return f"unzips to more than {XML_BYTES // MB} MB or {_RATIO} times its size"
    cells = 0
    for member in members:
        if member.filename.endswith("styles.xml") and member.file_size > _STYLE_BYTES:
            return f"has more than {_STYLE_BYTES // MB} MB of cell styles"
        xml = archive.read(member)
        if b"<!ENTITY" in xml.replace(b"\0", b""):
            return "declares XML entities, which no spreadsheet writes"
        cells += xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<c/")
    return f"has more than {MOST_CELLS:,} cells" if cells > MOST_CELLS else None


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float):
        return format(Decimal(f"{value:.15g}"), "f")  # all the digits that a spreadsheet shows
    if isinstance(value, datetime):
        value = value.replace(microsecond=0) + timedelta(seconds=value.microsecond >= 500_000 and value.year < 9999)
        return str(value.date() if value.time() == time() and "h" not in cell.number_format.lower() else value)
    return "" if value is None else str(value)


def _fill_unseen(rows: dict[int, list[str]], xml: bytes) -> list[tuple[int, int, int]]:
    """Fill in formulas with no value and cells merged downwards, and return the cells merged across."""
    from openpyxl.utils.cell import coordinate_to_tuple

    def put(number: int, column: int, text: str) -> None:
        if number in rows and column <= MOST_COLUMNS:
            rows[number] += [""] * (column - len(rows[number]))
            rows[number][column - 1] = text

    for match in _NO_VALUE.finditer(xml):
        number, column = coordinate_to_tuple(match[1].decode())
        rows.setdefault(number, [])
        put(number, column, _UNCALCULATED)
    room = MOST_CELLS
    across: list[tuple[int, int, int]] = []
    for match in _MERGED.finditer(xml):
        (top, left), (bottom, right) = map(coordinate_to_tuple, match[1].decode().split(":"))
        room -= abs(bottom - top)
        if room < 0:
            raise ValueError("its merged cells overlap")
        for text in rows.get(top, [])[left - 1 : left]:
            for number in range(top + 1, bottom + 1):
                put(number, left, text)
        if left < right:
            across += ((number, left, right) for number in range(top, bottom + 1) if number in rows)
    return across


def _sheet(name: str, rows: dict[int, list[str]], vocabulary: Vocabulary) -> Sheet:
    lines = sorted(rows)
    at, score = find_header([rows[line] for line in lines[:HEADER_WITHIN]], vocabulary)
    if not score:
        return Sheet(name, vocabulary)
    header = listed(Cells.of(pa.array(rows[lines[at]], pa.string())).column())
    body = [rows[line] for line in lines[at + 1 :]]
    columns = [
        Cells.of(pa.array([row[n] if n < len(row) else "" for row in body], pa.string())) for n in range(len(header))
    ]
    return data_rows(Sheet(name, vocabulary, header, lines[at], columns, np.array(lines[at + 1 :], dtype=np.int64)))
