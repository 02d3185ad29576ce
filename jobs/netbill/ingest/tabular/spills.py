"""Finds a number that its own comma cut in two, in a row that has room for the second half under the header."""

import re

import numpy as np

from netbill.ingest.tabular.sheet import Sheet, header_key, shown
from netbill.model.arrays import Bools

FIRST_GROUP = r"^[-+(\x{2212}]?\$? ?-?[1-9]\d{0,2}$"
NEXT_GROUP = r"^\d{3}(\.\d*)?\)?$"
_WHOLE, _DECIMALS = r"^[-+(\x{2212}]?\$? ?-?\d+$", r"^\d\d?\)?$"
_PROSE = re.compile("^$|^unnamed|note|comment|remark|description|memo|reason|source")  # titles of columns for words


def refuse_spills(sheet: Sheet, *names: str) -> None:
    """Add a fault for each row where one of these columns of numbers seems to run on into the next column."""
    if sheet.separator != "," or sheet.widths is None or not len(sheet):
        return
    wider = sheet.widths > sheet.widths.min()
    places = {place: name for name in names for place in sheet.places(name)}
    for place, name in places.items():
        spilt = _spilt(sheet, place, wider, beside_number=place + 1 in places)

        def word(row: int, place: int = place) -> str:
            first, rest = sheet.columns[place].text(row), sheet.columns[place + 1].text(row)
            remedy = f"write it with no comma, or write {first}.0 if they are two values"
            return f"{shown(f'{first},{rest}')} seems to be one number, split between two columns; {remedy}"

        sheet.refuse(spilt, name, word)


def _spilt(sheet: Sheet, place: int, wider: Bools, *, beside_number: bool) -> Bools:
    """Return the rows whose number was split. `500,415` may be two values, so something else must suggest it too."""
    left, right = sheet.columns[place : place + 2]
    thousands = left.matches(FIRST_GROUP) & right.matches(NEXT_GROUP)
    decimals = left.matches(_WHOLE) & right.matches(_DECIMALS)
    if _PROSE.search(header_key(sheet.header[place + 1])):
        return thousands | decimals
    padded = right.matches(r"^0\d\d")
    if any(place + 1 in sheet.places(name) for name in sheet.vocabulary):
        return thousands & (wider | (padded & beside_number))
    empty = right.equals("")
    otherwise_empty = np.all(thousands | empty) and np.any(empty | padded)
    return thousands if otherwise_empty else (thousands | decimals) & wider
