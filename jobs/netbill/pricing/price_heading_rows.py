"""Reads the rows of headings above a table of prices as one heading for each column."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from netbill.ingest.tabular.sheet import header_key
from netbill.pricing.price_cells import is_blank
from netbill.pricing.price_grids import Grid
from netbill.pricing.price_headings import SheetHeading, StatedUnit, heading_of, read_heading

CODE_TITLE = re.compile(r"(?i)^(\w+ ){0,3}(codes?|ntcs?)\W*$")
_DESCRIBES = re.compile(r"(tariff|network|charg\w*)?(name|description|class|parameter|component|type|notes?)?")


def only_units(row: Sequence[str], priced: Collection[int]) -> bool:
    """Return whether a row has nothing but units over the columns of prices."""
    said = [read_heading(cell) for n in priced if not is_blank(cell := row[n])]
    return all(one.unit != StatedUnit() and not one.words and not one.part for one in said)


def column_headings(
    grid: Grid, lines: Sequence[int], priced: Collection[int], before: list[SheetHeading]
) -> list[SheetHeading]:
    """Return each column's heading. A row of units alone, part-way down, changes only the units."""
    rows = [["" if is_blank(cell) else cell for cell in grid.rows[line]] for line in lines]
    own = [heading_of(cells) for cells in zip(*rows, strict=True)]
    named = [n for n, row in enumerate(rows) if not only_units(row, priced)]
    if before and not named:
        return [_in_unit(old, new) for old, new in zip(before, own, strict=True)] if own else before
    starts: set[int] = set()  # a group ends where the one above it does
    for level in named[:-1]:
        row, group = rows[level], ""
        merged = lines[level] in grid.merged_lines
        for n, cell in enumerate(row):
            if cell or n in starts:
                group = "" if is_label(cell) else cell
                starts |= {n} if n == 0 or cell != grid.rows[lines[level]][n - 1] else set()
            # CSV keeps a merged heading in its first column only. One of another kind of charge has ended.
            elif not merged and own[n].levels and not _differ(read_heading(group), own[n]):
                row[n] = group
            else:
                group = ""
    return [heading_of(cells) for cells in zip(*rows, strict=True)]


def is_label(text: str) -> bool:
    """Return whether a cell heads a column of codes, names or classes."""
    return bool(CODE_TITLE.match(text) or _DESCRIBES.fullmatch(header_key(text)))


def groups_prices(heading: SheetHeading) -> bool:
    """Return whether a heading could stand over several columns of figures."""
    return bool(heading.families or heading.part or heading.is_no_price or heading.words & {"export", "metering"})


def _differ(one: SheetHeading, other: SheetHeading) -> bool:
    return bool(one.families and other.families and one.families != other.families)


def _in_unit(heading: SheetHeading, unit: SheetHeading) -> SheetHeading:
    """Return a heading in another unit, if one is given."""
    if not unit.unit.money:
        return heading
    levels = (level for level in heading.levels if (said := read_heading(level)).words or said.part)
    return replace(heading, levels=(*levels, *unit.levels), unit=unit.unit)
