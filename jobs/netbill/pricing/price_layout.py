"""Finds the tables on a distributor's own price sheet, and gives each figure its tariff codes and its heading."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from netbill.ingest.tabular.sheet import header_key, shown
from netbill.model.errors import Fault
from netbill.pricing.price_cells import KnownCodes, is_blank, is_figure, is_withheld
from netbill.pricing.price_grids import Grid
from netbill.pricing.price_heading_rows import CODE_TITLE, column_headings, groups_prices, is_label, only_units
from netbill.pricing.price_headings import SheetHeading, heading_of, read_heading, read_title
from netbill.specs.yaml_tree import Place

_NAMES_CHARGE = re.compile(r"(tariff|charg\w*)?(description|parameter|component)s?|(duos|tuos|network)?charge")
_ROW_SCOPE = re.compile(r"nmi|(effective|valid|start|end|from|to)(from|to)?(date)?")
_FOOTNOTE = re.compile(r"(?i)[*†‡^⁰¹²³⁴⁵⁶⁷⁸⁹]|notes?\b|\(?\w\) ")


class PriceCell(NamedTuple):
    """One cell of a column of prices."""

    place: Place
    codes: tuple[str, ...]  # as written, so perhaps unknown
    heading: SheetHeading
    text: str


@dataclass
class Layout:
    entries: list[PriceCell] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    titles: list[tuple[Place, str]] = field(default_factory=list)


@dataclass
class _Table:
    title: SheetHeading  # what the titles above it say
    headings: list[SheetHeading]  # by column
    header_line: int
    lines: list[int] = field(default_factory=list)


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def read_layout(grid: Grid, codes: KnownCodes, ignored: Callable[[SheetHeading], bool]) -> Layout | None:
    """Return a sheet's cells of prices, or None if it has no column of the network's codes."""
    columns = list(zip(*grid.rows.values(), strict=True))
    counts = {n: found for n, cells in enumerate(columns) if (found := sum(map(codes.any_in, cells)))}
    titles = {n: title for n in counts if (title := next(filter(CODE_TITLE.match, columns[n]), None))}
    titled = [n for n, title in titles.items() if not ignored(read_heading(title))]
    if not counts:
        return None
    at = max(titled or counts, key=lambda n: counts[n])
    layout = _Reader(grid, codes, at, titled, ignored).read()
    for other in titled:
        pairs = zip(columns[at], columns[other], strict=True)
        if any(codes.any_in(twin) and codes.written_in(twin) != codes.written_in(cell) for cell, twin in pairs):
            both = f"{shown(titles[at])} and {shown(titles[other])} give different codes"
            layout.faults.append(Fault(grid.name, None, f'{both}; leave one out, as --match "{titles[other]}=ignore"'))
    return layout


class _Reader:
    def __init__(
        self, grid: Grid, codes: KnownCodes, at: int, twins: Sequence[int], ignored: Callable[[SheetHeading], bool]
    ) -> None:
        self._grid = grid
        self._codes = codes
        self._at = at  # the column of codes
        self._not_prices = {at, *twins}
        self._ignored = ignored
        self._layout = Layout()
        figures = {line: self._figures(row) for line, row in grid.rows.items()}
        start = self._start({line for line, found in figures.items() if found})
        for line in (line for line in figures if figures[line] and line < start):
            self._warn(line, "this row is above the headings, so its figures are not read")
        self._data = {
            line
            for line, row in grid.rows.items()
            if line >= start and (figures[line] or (codes.any_in(row[at]) and not self._has_units(row)))
        }
        self._priced = {n for line in self._data for n in figures[line]}

    def _warn(self, line: int, cause: str) -> None:
        self._layout.warnings.append(Fault(self._grid.name, line, cause))

    def _refuse(self, line: int, cause: str) -> None:
        self._layout.faults.append(Fault(self._grid.name, line, cause))

    def _figures(self, row: Sequence[str]) -> list[int]:
        """Return the columns of a row's figures. The 1, 2 and 3 under `Block` are none."""
        found = [n for n, cell in enumerate(row) if n not in self._not_prices and is_figure(cell)]
        counting = re.fullmatch(r"(1 2 (3 (4 (5 )?)?)?)+", "".join(f"{row[n]} " for n in found))
        return [] if counting and (not row[self._at] or is_label(row[self._at])) else found

    def _has_units(self, row: Sequence[str]) -> bool:
        """Return whether a row heads several columns with units, as one that starts with a tariff's code may."""
        return sum(bool(read_heading(cell).unit.money) for cell in set(row) if not is_blank(cell)) > 1

    def _start(self, with_figures: set[int]) -> int:
        """Return the line of the last row of headings above the first known code, or 0."""
        start = 0
        for line, row in self._grid.rows.items():
            if self._codes.any_in(row[self._at]) and (start or line in with_figures):
                break
            if line not in with_figures and row[self._at] and len(set(row) - {""}) > 1:
                start = line
        return start

    def read(self) -> Layout:
        tables = list(self._tables())
        noted = (read_title(text).with_gst for _, text in self._layout.titles)
        with_gst = next((said for said in noted if said is not None), None)  # a note at the foot serves for all
        for table in tables:
            table.title = table.title.under(SheetHeading(with_gst=with_gst))
            self._layout.entries += self._entries(table)
        return self._layout

    def _tables(self) -> Iterator[_Table]:
        """Yield each run of rows under one set of headings and titles."""
        title = read_title(self._grid.title)
        table = _Table(title, [], 0)
        above: list[int] = []
        for line, row in self._grid.rows.items():
            if line not in self._data and self._is_heading(row):
                above.append(line)
            elif line not in self._data:
                text = " ".join(dict.fromkeys(filter(None, row)))
                self._layout.titles.append((Place(self._grid.name, line), text))
                title = title if _FOOTNOTE.match(text) else read_title(text).under(title)
                table.lines.append(line)
            else:
                if above or title != table.title:
                    yield table
                    title = self._under_titles(above, title)
                    headings = column_headings(self._grid, above, self._priced, table.headings)
                    table = _Table(title, headings, above[-1] if above else table.header_line)
                    above = []
                table.lines.append(line)
        yield table
        self._layout.titles += ((Place(self._grid.name, line), " ".join(self._grid.rows[line])) for line in above)

    def _is_heading(self, row: Sequence[str]) -> bool:
        """Return whether a row with no figures heads columns of prices, and is not a title or a section's name."""
        filled = [n for n, cell in enumerate(row) if not (is_blank(cell) or is_withheld(cell))]
        if not self._priced.intersection(filled):
            return False
        texts = list(dict.fromkeys(row[n] for n in filled))
        if len(texts) == 1:
            return filled[0] > self._at or filled[0] >= min(self._priced)
        return not (texts[0].endswith(":") or _FOOTNOTE.match(texts[0]))

    def _under_titles(self, above: list[int], title: SheetHeading) -> SheetHeading:
        """Take out of `above` the rows that stand apart from the headings, and return what they add to the title."""
        lines = list(self._grid.rows)
        for n in range(len(above) - 1, 0, -1):
            upper, row = above[n - 1], self._grid.rows[above[n - 1]]
            broken = sum(cell.count("\n") for cell in row) if self._grid.widths else 0
            apart = above[n] - upper - broken > 1 or lines[lines.index(upper) + 1] != above[n]
            texts = list(dict.fromkeys(filter(None, row)))
            pair = len(texts) == 2 and row[0] and not is_label(row[0]) and not groups_prices(read_heading(texts[1]))
            if (apart or pair) and not all(only_units(self._grid.rows[line], self._priced) for line in above[n:]):
                for line in above[:n]:
                    text = " ".join(dict.fromkeys(filter(None, self._grid.rows[line])))
                    self._layout.titles.append((Place(self._grid.name, line), text))
                    title = read_title(text).under(title)
                del above[:n]
                break
        return title

    def _entries(self, table: _Table) -> Iterator[PriceCell]:
        rows = {line: self._grid.rows[line] for line in table.lines}
        data = [line for line in rows if line in self._data]
        if not table.headings:
            for line in [line for line in data if self._figures(rows[line])][:1]:
                self._refuse(line, "no row of headings comes before these figures")
            return
        # The heading `$/year` is not `Year`.
        keys = [header_key(one.levels[-1]) if one.levels and not one.unit.money else "" for one in table.headings]
        worded = {n: key for n, key in enumerate(keys) if not any(is_figure(rows[line][n]) for line in data)}
        units = next((n for n, key in worded.items() if key in ("unit", "units")), None)
        named = [n for n, key in worded.items() if _NAMES_CHARGE.fullmatch(key)] if units is not None else []
        year = next((n for n, key in worded.items() if key in ("year", "priceyear", "financialyear")), None)
        columns = list(self._price_columns(table, keys, data, {units, year, *named}))
        carried: tuple[str, ...] = ()
        for line, row in rows.items():
            cell = row[self._at]
            labelled = self._at in named and units is not None and bool(row[units])
            codes = () if labelled else tuple(self._codes.written_in(cell) or filter(None, [cell]))
            if named:  # a row for each charge, under the row that gives their tariff
                codes = carried = codes or carried
            if line not in self._data or not self._is_whole(line, table, data):
                continue
            own = heading_of([row[n] for n in (*named[-1:], units) if n is not None and not is_blank(row[n])])
            own = own if year is None else own.under(read_title(row[year]))
            for n in columns:
                heading = own.under(table.headings[n]).under(table.title)
                if n in self._priced and not heading.levels and not is_blank(row[n]):
                    self._refuse(line, f"{shown(row[n])} in column {column_letters(n)} has no heading")
                elif heading.levels:
                    yield PriceCell(Place(self._grid.name, line), codes, heading, row[n])

    def _price_columns(
        self, table: _Table, keys: Sequence[str], data: Sequence[int], others: set[int | None]
    ) -> Iterator[int]:
        for n, heading in enumerate(table.headings):
            cells = [self._grid.rows[line][n] for line in data]
            if n in self._not_prices or n in others or keys[n].endswith(("name", "description", "class", "notes")):
                continue
            if _ROW_SCOPE.fullmatch(keys[n]) and any(cells) and not self._ignored(heading):
                self._refuse(
                    table.header_line,
                    f"column {shown(str(heading))}: prices for one site or part of a year go in `tariffs template`; "
                    f'--match "{heading}=ignore" applies these to every site, all year',
                )
            elif any(map(is_figure, cells)) or heading.unit.money or (heading.part and not any(cells)):
                yield n
            elif not any(cells) or all(is_blank(cell) or is_withheld(cell) for cell in cells):
                yield from [n] if heading.levels else []
            elif heading.families and not is_label(heading.levels[-1]) and re.search(r"\d", "".join(cells)):
                self._warn(table.header_line, f"column {shown(str(heading))} holds text, so it is not read")

    def _is_whole(self, line: int, table: _Table, data: Sequence[int]) -> bool:
        """Refuse a row of a CSV file with a field too many, since its figures may be a column out."""
        widths = self._grid.widths
        if not widths or widths[line] <= widths[table.header_line]:
            return True
        width = max(n + 1 for n, heading in enumerate(table.headings) if heading.levels)
        if widths[line] <= width or (widths[line] == min(widths[other] for other in data) and len(data) > 1):
            return True
        self._refuse(
            line, f"{widths[line]} fields where the headings have {width}; put quotes round a cell with a comma"
        )
        return False
