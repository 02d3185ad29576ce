"""The pack as a workbook: a sheet for each section, with every row, and with real numbers and dates."""

import io
from collections.abc import Sequence
from datetime import date, datetime, time
from functools import cache

import xlsxwriter

from netbill.finance.pack.exhibits import Cell, Exhibit, Head, PackSection
from netbill.finance.pack.summary import Contents
from netbill.model.money import QUANTITY_PLACES, unscaled
from netbill.model.periods import Month, day_date
from netbill.model.text import inert

_NUMBERS = {
    "money": "$#,##0.00;[Red]-$#,##0.00",
    "count": "#,##0",
    "quantity": "#,##0.000",
    "exact": "#,##0.0000",
    "percent": "0.00%",
    "date": "d mmm yyyy",
    "month": "mmm yyyy",
}
_STYLES: dict[str, dict[str, object]] = {
    "plain": {},
    "strong": {"bold": True, "top": 1},
    "head": {"bold": True, "font_color": "white", "bg_color": "#12466B", "text_wrap": True},
    "title": {"bold": True, "font_size": 15, "font_color": "#12466B"},
    "subtitle": {"bold": True, "font_size": 12},
    "note": {"font_color": "#586474"},
}
_PLACES = {"money": 2, "quantity": QUANTITY_PLACES, "exact": QUANTITY_PLACES}
_WIDEST = 70


def workbook(contents: Contents) -> bytes:
    """Return the workbook's bytes, which are equal for equal contents."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        created = datetime.combine(day_date(contents.figures.month.last), time())
        book.set_properties({"title": contents.title, "created": created})
        writer = _Writer(book)
        writer.sheet(_summary(contents), f"{contents.figures.distributor}: {contents.title}")
        for section in contents.sections:
            writer.sheet(section, section.title)
    return stream.getvalue()


def _summary(contents: Contents) -> PackSection:
    actions = [(action.what, action.remedy) for action in contents.actions]
    headlines = [(headline.name, headline.note, headline.cents) for headline in contents.headlines]
    exhibits = [
        Exhibit("Needs a person", [Head("What"), Head("Remedy")], actions, empty="Nothing."),
        Exhibit("Headline figures", [Head("Figure"), Head("Note"), Head("Amount", "money")], headlines),
    ]
    return PackSection("Summary", f"{contents.verdict}. {contents.basis}", exhibits)


class _Writer:
    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self._book = book
        self._format = cache(self._new_format)

    def sheet(self, section: PackSection, title: str) -> None:
        self._sheet = self._book.add_worksheet(section.title)
        self._row = 0
        self._widths: dict[int, int] = {}
        self._sheet.hide_gridlines(2)
        self._sheet.ignore_errors({"number_stored_as_text": "A1:Z1048576"})
        self._sheet.set_landscape()
        self._sheet.set_paper(9)  # A4
        self._sheet.fit_to_pages(1, 0)
        self._line(title, "title")
        self._line(section.lead, "note")
        for exhibit in section.exhibits:
            self._row += 1
            self._line(exhibit.title, "subtitle")
            self._table(exhibit)
        for column, width in self._widths.items():
            self._sheet.set_column(column, column, min(max(width + 2, 17), _WIDEST))

    def _table(self, exhibit: Exhibit) -> None:
        if not exhibit.rows:
            self._line(exhibit.empty, "note")
            return
        self._cells(exhibit.columns, [column.title for column in exhibit.columns], "head")
        for number, row in enumerate(exhibit.rows):
            self._cells(exhibit.columns, row, "strong" if number in exhibit.strong else "plain")
        if exhibit.total:
            self._cells(exhibit.columns, exhibit.sums, "strong")
        if exhibit.note:
            self._line(exhibit.note, "note")

    def _line(self, text: str, style: str) -> None:
        self._text(0, text, style, right=False)
        self._row += 1

    def _cells(self, columns: Sequence[Head], values: Sequence[Cell], style: str) -> None:
        for at, (column, value) in enumerate(zip(columns, values, strict=True)):
            self._widths[at] = max(self._widths.get(at, 0), len(str(value)) + 3 * column.numeric)
            if value is None or isinstance(value, str):
                self._text(at, value or "", style, right=column.numeric)
                continue
            format_ = self._format(style, column.kind, column.numeric, quoted=False)
            if isinstance(value, date | Month):
                day = day_date(value.first) if isinstance(value, Month) else value
                self._sheet.write_datetime(self._row, at, day, format_)
            else:
                number = unscaled(int(value), _PLACES[column.kind]) if column.kind in _PLACES else value
                self._sheet.write_number(self._row, at, number, format_)
        self._row += 1

    def _text(self, at: int, text: str, style: str, *, right: bool) -> None:
        format_ = self._format(style, "text", right, quoted=inert(text) != text)
        if not text:
            self._sheet.write_blank(self._row, at, None, format_)
        else:  # XlsxWriter takes text between <r> and </r> for markup of its own
            self._sheet.write_string(self._row, at, f"{text} " if text.endswith("</r>") else text, format_)

    def _new_format(self, style: str, kind: str, right: bool, *, quoted: bool) -> xlsxwriter.format.Format:
        number = _NUMBERS.get(kind, "General")
        given = {"num_format": number, "align": "right" if right else "left", "quote_prefix": quoted}
        return self._book.add_format(_STYLES[style] | given)
