"""Columns of amounts, quantities and rates as scaled integers. Most values differ, so Arrow reads the usual forms."""

from dataclasses import replace
from decimal import ROUND_HALF_UP

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.tabular import Sheet, columns, values
from netbill.ingest.tabular.sheet import Cells
from netbill.model.arrays import Array, bools, ints

_PLAIN = r"^-?\d{1,9}(\.\d{1,12})?$"
_UNDOUBTED = r"^-?\d{1,9}(\.\d{1,2}|\.\d{4,12})?$"  # among decimal commas, `1.500` may be 1500


def without_formats(sheet: Sheet, *names: str) -> Sheet:
    """Return the sheet with these columns rid of currency signs and accountants' negatives."""
    places = {place for name in names for place in sheet.places(name)}
    return replace(sheet, columns=[_bare(cells) if n in places else cells for n, cells in enumerate(sheet.columns)])


def _bare(cells: Cells) -> Cells:
    odd = pc.invert(pc.match_substring_regex(cells.texts, f"{_PLAIN}|^$"))
    if not pc.any(odd).as_py():
        return cells
    texts = values.without_currency(cells.texts.filter(odd))
    for pattern, replacement in (
        (r"(?i)^([\d.,]+) ?CR$", r"-\1"),
        (r"(?i)^([\d.,]+) ?DR$", r"\1"),
        (r"^\$? *-$", "0"),  # an accounting format's nil
        (r"^(-?)\.(\d+)$", r"\10.\2"),
        (r"^(-?\d+\.\d{12})\d+$", r"\1"),
        (r"^(-?[1-9]\d{0,2}),(\d{3})(\.\d+)$", r"\1\2\3"),
    ):
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return Cells(pc.replace_with_mask(cells.texts, odd, texts), cells.index)


def scaled_column(sheet: Sheet, name: str, places: int, notation: values.Notation, *, required: bool) -> Array:
    """Return a column in units of 10**-places, with halves rounded outward. An empty or refused cell is null."""
    cells = sheet.cells(name)
    texts = cells.texts
    plain = pc.match_substring_regex(texts, _UNDOUBTED if notation.comma else _PLAIN)
    if notation.comma and not notation.point:
        texts = pc.replace_substring_regex(texts, r"^(-?\d{1,9}),(\d{1,12})$", r"\1.\2")
        plain = pc.or_(plain, pc.not_equal(texts, cells.texts))
    exact = pc.if_else(plain, texts, "0").cast(pa.decimal128(22, 12))
    rounded = pc.round(exact, places, round_mode="half_towards_infinity").cast(pa.decimal128(19, places))
    numbers = ints(rounded.view(pa.decimal128(19, 0)))[cells.index]
    missing = ~bools(plain)[cells.index]
    at = np.flatnonzero(missing)
    # `parsed` keeps a list as long as the column's texts, so it is given only the odd ones.
    odd = Cells.of(cells.texts.take(cells.index[at]))
    rest = replace(
        sheet, header=[sheet.header[n] for n in sheet.places(name)[:1]], columns=[odd], lines=sheet.lines[at]
    )
    others = columns.parsed(rest, name, lambda text: values.parse_number(text, notation), required=required)
    numbers[at] = others.to_ints(lambda value: int(value.scaleb(places).to_integral_value(ROUND_HALF_UP)), 0)
    missing[at] = ~others.where(lambda _: True)
    return pa.array(numbers, mask=missing)
