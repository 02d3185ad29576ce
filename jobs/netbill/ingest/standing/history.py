"""Reads demand history: each month's kVA or kW, as its maximum or for a charge that the row names."""

import calendar
import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from netbill.ingest.standing.readers import quantities, timeline_of
from netbill.ingest.standing.stored import HISTORY_DAYS
from netbill.ingest.standing.timeline import in_order
from netbill.ingest.tabular import Sheet, columns
from netbill.ingest.tabular.columns import parsed
from netbill.ingest.tabular.dates import parse_month
from netbill.model.arrays import Array, bools, encode, ints, texts
from netbill.model.periods import Month
from netbill.model.tables.base import with_columns
from netbill.tariffs.model import Book

_MEASURES = {"kva": "kVA", "kw": "kW"}
_MOST = 10**7


def read_history(sheet: Sheet, book: Book) -> pa.Table:
    """Return a timeline with a row for each figure. A line of the sheet may give one in each measure."""
    month = parsed(sheet, "month", lambda text: str(parse_month(text))).to_text()
    charge = _charges(sheet, book)
    named = ~sheet.cells("charge").equals("")
    sound = bools(month.is_valid()) & (bools(charge.is_valid()) == named)
    _refuse_parts_of_years(sheet, book, month, charge)
    names = [name for name in _MEASURES if sheet.has(name)]
    blank = {name: sheet.cells(name).equals("") for name in names}
    sheet.refuse(np.all(list(blank.values()), axis=0), names[0], lambda _: "is empty; fill it in")
    shows = columns.notation(sheet)
    # Among semicolons `161,079` has a decimal comma, rather than being a demand of 161 MVA.
    if sheet.separator == ";" and any(sheet.cells(name).matches(r"^[1-9]\d\d,\d{3}$").any() for name in names):
        shows = replace(shows, comma=True)
    nmis, found = columns.nmis(sheet), []
    for name in names:
        figures = quantities(sheet, name, _MOST, shows, required=False)
        given = {
            "month": month,
            "charge": charge,
            "measure": texts(
                [None if _is_for_any_look_back(sheet, book) else _MEASURES[name]], np.zeros(len(sheet), np.int64)
            ),
            name: figures,
        }
        found.append(_as_stored(timeline_of(sheet, HISTORY_DAYS, given, sound & (figures >= 0), nmis), name))
    return in_order(pa.concat_tables(found))


def _is_for_any_look_back(sheet: Sheet, book: Book) -> bool:
    """Return whether `kva` is all that the file has, and the user's own tariffs need it to stand for more."""
    versions = (version for code in book.own_codes for version in book.tariffs[code].versions)
    look_backs = ([one for one in version.charges if one.looks_back] for version in versions)
    needed = any(len(its) > 1 or any(one.measure == "kW" for one in its) for its in look_backs)
    return needed and not (sheet.has("kw") or sheet.has("charge"))


def _charges(sheet: Sheet, book: Book) -> Array:
    """Return the charge that each row names, or null. Only a look-back has any use for history."""
    known = {one.name for tariff in book.tariffs.values() for one in tariff.charges if one.looks_back}

    def parse(text: str) -> str:
        if (name := re.sub(r"[ -]+", "_", text.lower())) in known:
            return name
        choices = f"one of {', '.join(sorted(known))}" if known else "nothing"
        raise ValueError(f"is not a charge with a look-back in {book.name}; write {choices}")

    return parsed(sheet, "charge", parse, required=False).to_text()


def _refuse_parts_of_years(sheet: Sheet, book: Book, month: Array, charge: Array) -> None:
    """Refuse a figure for a charge that has one a year, under a month in which no bill would look for it."""
    looking = [one for tariff in book.tariffs.values() for one in tariff.charges if one.looks_back]
    (which, names), (when, months) = encode(charge), encode(month)
    for number, name in enumerate(names):
        taken = {its for one in looking if one.name == name for its in one.history_months}
        unused = np.array([bool(text and taken) and Month.parse(text).month not in taken for text in months], np.bool_)
        last = " or ".join(calendar.month_name[its] for its in sorted(taken))
        cause = f"{name} has one figure for a whole year; give it under {last}, the year's last month"
        sheet.refuse((which == number) & unused[when], "month", lambda _, cause=cause: cause)  # type: ignore[misc]


def _as_stored(rows: pa.Table, name: str) -> pa.Table:
    """Return the rows with their figures in `kva`, for a maximum in kVA, or else in `figure`."""
    figures = ints(rows[name])
    is_kva = bools(rows["charge"].is_null()) & (name == "kva")
    stored = {"kva": pa.array(figures, mask=~is_kva), "figure": pa.array(figures, mask=is_kva)}
    return with_columns(rows.drop_columns(name), stored)
