"""Typed columns of a sheet. A bad cell adds a fault to the sheet and reads as missing; call `sheet.check()`."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Generic, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.tabular import values
from netbill.ingest.tabular.dates import parse_day, parse_day_of
from netbill.ingest.tabular.sheet import Cells, Sheet, header_key, shown
from netbill.model.arrays import Array, Bools, Ints, ints, listed
from netbill.model.periods import OPEN_END, day_date, day_number
from netbill.model.sites import NMI_PATTERN, check_digits

_T = TypeVar("_T")
LONGEST_VALUE = 200
NO_DAY = -1
_EXPONENT = r"^\d([.,]\d+)?E[-+]\d+$|^\dE\d\d?$"
_NO_NMI = r"^(NAN?|INF|NONE|NIL|ALL|ANY|TB[ACD]|UNKNOWN|(SUB)?TOTAL)$"  # short NMIs are read, so these would pass
_WITH_CHECK_DIGIT = r"^[A-Z0-9]{10}\d$"
CELL_ERROR = re.compile(r"#+|#[A-Z/0]+[!?]?")
MEND_CELL = "is a spreadsheet's error, not a value; open the sheet, mend or widen the cell and save it again"
FIRST_GROUP = r"^[-+(\x{2212}]?\$? ?-?[1-9]\d{0,2}$"
NEXT_GROUP = r"^\d{3}(\.\d*)?\)?$"
_WHOLE, _DECIMALS = r"^[-+(\x{2212}]?\$? ?-?\d+$", r"^\d\d?\)?$"
_PROSE = re.compile("^$|^unnamed|note|comment|remark|description|memo|reason|source")  # titles of columns for words


@dataclass(frozen=True)
class ParsedColumn(Generic[_T]):
    """A column as its distinct values and an index into them. None is an empty or refused cell."""

    distinct: list[_T | None]
    index: Ints

    def to_list(self) -> list[_T | None]:
        return [self.distinct[n] for n in self.index]

    def to_text(self) -> Array:
        return pa.array(self.distinct, pa.string()).take(self.index)

    def to_ints(self, convert: Callable[[_T], int], missing: int) -> Ints:
        numbers = [missing if value is None else convert(value) for value in self.distinct]
        return np.array(numbers, dtype=np.int64)[self.index]

    def where(self, test: Callable[[_T], bool]) -> Bools:
        return self.to_ints(test, 0).astype(np.bool_)


def parsed(sheet: Sheet, name: str, parse: Callable[[str], _T], *, required: bool = True) -> ParsedColumn[_T]:
    """Parse each distinct text of a column once. `parse` refuses one by a ValueError with the rest of a sentence."""
    cells = sheet.cells(name)
    used = np.flatnonzero(np.bincount(cells.index, minlength=len(cells.texts)))
    distinct: list[_T | None] = [None] * len(cells.texts)
    causes = {}
    for n, text in zip(used.tolist(), listed(cells.texts.take(used)), strict=True):
        try:
            if len(text) > LONGEST_VALUE:
                raise ValueError(f"is longer than {LONGEST_VALUE} characters")
            if text:
                distinct[n] = parse(text)
            elif required:
                causes[n] = "is empty; fill it in"
        except ValueError as error:
            causes[n] = f"{shown(text)} {MEND_CELL if CELL_ERROR.fullmatch(text) else error}"
    if causes:
        sheet.refuse(np.isin(cells.index, list(causes)), name, lambda row: causes[int(cells.index[row])])
    return ParsedColumn(distinct, cells.index)


def words(sheet: Sheet, name: str, meanings: Mapping[str, str], *, required: bool = True) -> ParsedColumn[str]:
    return parsed(sheet, name, lambda text: values.parse_word(text, meanings), required=required)


def days(sheet: Sheet, name: str, *, end: bool = False, required: bool = True) -> Ints:
    """Return day numbers, or NO_DAY. The `end` of a period is OPEN_END when it is empty."""
    column = parsed(sheet, name, lambda text: parse_day(text, end=end), required=required and not end)
    numbers = column.to_ints(day_number, NO_DAY)
    warn_of_day_order(sheet, name)
    return np.where(sheet.cells(name).equals(""), OPEN_END, numbers) if end else numbers


def days_of(sheet: Sheet, name: str, *, required: bool = True) -> Ints:
    """Return the day on which each thing happened, whatever its time, or NO_DAY."""
    warn_of_day_order(sheet, name)
    return parsed(sheet, name, parse_day_of, required=required).to_ints(day_number, NO_DAY)


def period(sheet: Sheet) -> tuple[Ints, Ints]:
    """Return the `from` and `to` columns as day numbers."""
    first, last = days(sheet, "from"), days(sheet, "to", end=True)
    backwards = (last != NO_DAY) & (last < first)
    sheet.refuse(backwards, "to", lambda row: f"{day_date(last[row])} is before `from`, {day_date(first[row])}")
    return first, np.where(backwards, NO_DAY, last)


def warn_of_day_order(sheet: Sheet, name: str) -> None:
    """Warn that `7/1/2023` was read as 7 January, unless another date shows that the file has the day first."""
    cells = sheet.cells(name)
    doubtful = cells.matches(r"^(0?[2-9]|1[0-2])[-/.](0?[1-9]|1[0-2])[-/.]\d\d")
    if doubtful.any() and not sheet.any_text(r"^(1[3-9]|2\d|3[01])[-/.]\d\d?[-/.]\d\d"):
        doubtful[doubtful.argmax() + 1 :] = False
        sheet.warn(doubtful, name, lambda row: f"{shown(cells.text(row))} and dates like it were read day first")


def notation(sheet: Sheet, lists: Collection[str] = ()) -> values.Notation:
    """Return how the sheet writes numbers. Unknown columns and `lists` are ignored: `1,2` need not be a number."""
    places = {place for name in sheet.vocabulary if name not in lists for place in sheet.places(name)}
    known = replace(sheet, columns=[sheet.columns[place] for place in places])
    if not known.any_text(r"^[-+]?[\d. ]*\d,\d"):
        return values.Notation()
    patterns = (values.SHOWS_POINT, values.SHOWS_COMMA, values.SHOWS_POINT_GROUPS)
    return values.Notation(*map(known.any_text, patterns))


def cents(sheet: Sheet, name: str, most: Decimal) -> Ints:
    """Return a column of dollars, up to `most` either way, as cents. A currency or accounting format is read."""
    written = sheet.cells(name)
    bare = Cells(values.without_currency(written.texts), written.index)
    plain = replace(sheet, columns=[bare if cells is written else cells for cells in sheet.columns])
    shows = notation(plain)
    if written.matches(r"^[-(]?\$").any() and not shows.comma:  # where the sign leads, the comma marks thousands
        shows = replace(shows, point=True)
    refuse_spills(plain, name)
    amounts = parsed(plain, name, lambda text: values.parse_number(text, shows, -most, most))
    sheet.refuse(amounts.where(lambda dollars: dollars * 100 % 1 != 0), name, lambda _: "has a fraction of a cent")
    return amounts.to_ints(lambda dollars: int(dollars * 100), 0)


def nmis(sheet: Sheet, *, required: bool = True) -> Array:
    """Return the `nmi` column in capitals, or null. A check digit, joined on or in `checksum`, is verified."""
    cells = sheet.cells("nmi")
    bare = Cells(bare_nmis(cells.texts), cells.index)
    rounded, wrong = bare.matches(_EXPONENT), bare.matches(_WITH_CHECK_DIGIT)
    valid = bare.matches(NMI_PATTERN) & ~rounded & ~bare.matches(_NO_NMI)

    def refuse(rows: Bools, cause: str) -> None:
        sheet.refuse(rows, "nmi", lambda row: f"{shown(cells.text(row))} {cause}")

    empty = cells.equals("")
    sheet.refuse(empty & required, "nmi", lambda _: "is empty; fill it in")
    refuse(rounded, values.ROUNDED)
    malformed = ~(valid | rounded | wrong | empty)
    refuse(malformed, "is not an NMI: 10 letters and digits, with or without a check digit")
    refuse(wrong, "has the wrong check digit; look for a mistyped character")
    short = valid & (ints(pc.binary_length(bare.texts)) < 10)[cells.index]
    remark = "has under 10 characters; has it lost a leading zero, or been cut short?"
    sheet.warn(short, "nmi", lambda row: f"{shown(cells.text(row))} {remark}")
    column = bare.texts.take(pa.array(cells.index, mask=~valid))
    if "checksum" in sheet.vocabulary and sheet.has("checksum"):
        digit = parsed(sheet, "checksum", _digit, required=False).to_ints(int, -1)
        differs = (digit >= 0) & valid & (digit != check_digits(column.fill_null("0")))
        refuse(differs, "does not match its checksum column; look for a mistyped character")
    return column


def bare_nmis(texts: Array) -> Array:
    """Return NMIs in capitals, less a correct check digit. A wrong one stays, and so matches no site."""
    texts = _repaired_nmis(texts)
    checked = pc.match_substring_regex(texts, _WITH_CHECK_DIGIT)
    if not pc.any(checked).as_py():
        return texts
    given = texts.filter(checked)
    bare = pc.utf8_slice_codeunits(given, 0, 10)
    right = ints(pc.utf8_slice_codeunits(given, -1).cast(pa.int64())) == check_digits(bare)
    return pc.replace_with_mask(texts, checked, pc.if_else(right, bare, given))


def _repaired_nmis(written: Array) -> Array:
    """Return NMIs in capitals, undoing the forms that lose nothing: a separated check digit, or a number format."""
    upper = pc.ascii_upper(written)
    odd = pc.invert(pc.ascii_is_alnum(upper))
    texts = upper.filter(odd)
    for pattern, replacement in (
        (r"^([A-Z0-9]{10}) ?[-/ ] ?(\d)$", r"\1\2"),
        (r"^(\d+)[.,]00?$", r"\1"),
        (r"^(\d\d?)[,.\pZ](\d{3})[,.\pZ](\d{3})[,.\pZ](\d{3})$", r"\1\2\3\4"),
        (r"^(\d)[.,](\d{9})E\+0?9$", r"\1\2"),
    ):
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return pc.replace_with_mask(upper, odd, texts) if len(texts) else upper


def _digit(text: str) -> int:
    if not re.fullmatch(r"[0-9]([.,]0)?", text):
        raise ValueError("is not a check digit")
    return int(text[0])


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
