"""A price list's rows in a CSV file or a workbook."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from netbill.ingest.standing.kinds import VOCABULARY
from netbill.ingest.tabular import Sheet, columns, read_sheets
from netbill.ingest.tabular.columns import refuse_spills
from netbill.ingest.tabular.sheet import HEADER_WITHIN, header_key
from netbill.ingest.tabular.values import parse_code, parse_flag, parse_number
from netbill.model.errors import Fault, InputError, UsageError
from netbill.model.periods import OPEN_END, day_date
from netbill.model.progress import log
from netbill.model.text import cell_text, inert
from netbill.pricing.price_grids import read_price_grids
from netbill.pricing.price_reader import SheetRow
from netbill.pricing.price_rows import COLUMNS
from netbill.specs.prices import FIGURES
from netbill.specs.yaml_tree import Place

_VOCABULARY = dict.fromkeys(COLUMNS, ()) | {
    **{name: VOCABULARY[name] for name in ("nmi", "from", "to")},
    "tariff": (*VOCABULARY["tariff"], "Code"),
    "total": ("NUOS", "Price", "Rate"),
}
_TEXTS = ("network", "year", "tariff", "charge", "unit", "source")


def read_sheet(path: Path) -> tuple[list[SheetRow], list[Fault]]:
    """Return the sound rows as plain text, and the faults of the others. A worksheet of notes is passed over."""
    sheets = read_sheets(str(path), path.read_bytes(), _VOCABULARY)
    rows = [row for sheet in [sheet for sheet in sheets if sheet.header] or sheets for row in _rows(sheet)]
    faults = [fault for sheet in sheets for fault in sheet.faults.listed()]
    for warning in (warning for sheet in sheets for warning in sheet.warnings.listed()):
        log.warning("%s", warning)
    faulty = {Place(fault.file, fault.line or 0) for sheet in sheets for fault in sheet.faults.worded}
    all_worded = not any(sheet.faults.unworded for sheet in sheets)
    return [(place, row) for place, row in rows if all_worded and place not in faulty], faults


def is_template(path: Path) -> bool:
    """Return whether a file has the template's columns, and is not a sheet under a distributor's own headings."""
    keys = {header_key(title): name for name, others in _VOCABULARY.items() for title in (name, *others)}
    try:
        grids, _ = read_price_grids(path)
    except InputError:  # it may be a template all the same, whose reader then says what is wrong
        return True
    rows = (row for grid in grids for row in list(grid.rows.values())[:HEADER_WITHIN])
    # Whatever the separator of a CSV file was taken to be.
    named = ({keys.get(header_key(title)) for cell in row for title in re.split("[,;|\t]", cell)} for row in rows)
    return any({"tariff", "charge"} <= names and names & {"unit", *FIGURES} for names in named)


def network_in(path: Path) -> str | None:
    sheets = read_sheets(str(path), path.read_bytes(), _VOCABULARY)
    return next((row["network"] for sheet in sheets for row in sheet.records(["network"]) if row["network"]), None)


def _rows(sheet: Sheet) -> Iterator[SheetRow]:
    sheet.require("tariff", "charge", "unit")
    known = {place for name in COLUMNS for place in sheet.places(name)}
    for place, title in enumerate(sheet.header):
        # A part under another name would otherwise drop out of the price unseen.
        if title and place not in known and sheet.columns[place].matches(r"^-?[\d.,]+$").any():
            sheet.warnings.add(Fault(sheet.name, sheet.header_line, f"the figures in column {title!r} are not read"))
    refuse_spills(sheet, *FIGURES)
    typed: dict[str, Sequence[object]] = {name: _figures(sheet, name) for name in FIGURES}
    for name, days in (
        ("from", columns.days(sheet, "from", required=False)),
        ("to", columns.days(sheet, "to", end=True)),
    ):
        typed[name] = [None if day in (columns.NO_DAY, OPEN_END) else day_date(day) for day in days]
    typed["official"] = columns.parsed(sheet, "official", parse_flag, required=False).to_list()
    typed["nmi"] = columns.nmis(sheet, required=False).to_pylist()
    typed |= {name: columns.parsed(sheet, name, parse_code, required=False).to_list() for name in ("tariff", "charge")}
    for n, record in enumerate(sheet.records(_TEXTS)):
        yield (
            Place(sheet.name, int(sheet.lines[n])),
            record | {name: cell_text(cells[n]) for name, cells in typed.items()},
        )


def _figures(sheet: Sheet, name: str) -> list[Decimal | None]:
    """Return a column's figures. A currency format's dollar sign is accepted, unless the unit is not dollars."""
    cells, notation = sheet.cells(name), columns.notation(sheet)
    in_doubt = cells.matches(r"\$") & ~sheet.cells("unit").matches(r"^\$")
    sheet.refuse(in_doubt, name, lambda row: f"{cells.text(row)!r} is in dollars but `unit` is not; change one of them")
    return columns.parsed(sheet, name, lambda text: parse_number(_no_dollar(text), notation), required=False).to_list()


def _no_dollar(text: str) -> str:
    return re.sub(r"^([-(]?)\$ *", r"\1", text)


def write_sheet(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    cells = [[row.get(name) for name in COLUMNS] for row in rows]
    if path.suffix.lower() == ".xlsx":
        _write_workbook(path, cells)
    elif path.suffix.lower() == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            texts = ([inert(cell) if isinstance(cell, str) else cell_text(cell) for cell in row] for row in cells)
            csv.writer(file).writerows([COLUMNS, *texts])
    else:
        raise UsageError(f"{path}: a price list's name must end in .csv or .xlsx")


def _write_workbook(path: Path, cells: list[list[object]]) -> None:
    import openpyxl  # slow to import
    from openpyxl.styles import Font

    workbook = openpyxl.Workbook()
    sheet = workbook.worksheets[0]
    sheet.title, sheet.freeze_panes = "Prices", "A2"
    for row in (COLUMNS, *cells):
        sheet.append(list(row))
    for name, (title, *column) in zip(COLUMNS, sheet.iter_cols(), strict=True):
        title.font = Font(bold=True)
        longest = max(len(cell_text(cell.value)) for cell in (title, *column))
        sheet.column_dimensions[title.coordinate[:-1]].width = min(max(longest, 8), 60) + 2
        for cell in column if name in (*_TEXTS, "nmi", "description") else ():
            cell.number_format = "@"  # so that a typed 010 keeps its zero
            if cell.value is not None:
                cell.data_type = "s"  # and text that starts with = is no formula
    workbook.save(path)
