"""Reads a sites file, which may give any of a site's facts. Faults are left on the sheet."""

import difflib
import re
from collections.abc import Collection
from dataclasses import replace

import pyarrow as pa

from netbill.ingest.standing.readers import (
    parse_retailer,
    timeline_of,
    warn_once,
)
from netbill.ingest.standing.site_values import Form, month_lists, site_forms, untyped
from netbill.ingest.standing.stored import SITE_DAYS
from netbill.ingest.standing.timeline import FRAME
from netbill.ingest.tabular import Sheet, columns
from netbill.ingest.tabular.columns import LONGEST_VALUE, NO_DAY, parsed, refuse_spills
from netbill.ingest.tabular.sheet import header_key, shown
from netbill.ingest.tabular.values import Notation, parse_text
from netbill.model.arrays import Array, Ints, bools, listed
from netbill.tariffs.model import Book

_PRIVATE = re.compile(
    "password|addr|street|suburb|locality|post_?code|house|flat|floor|lot_?n|building|location|dpid|deliverypoint|gnaf"
    "|latitude|longitude|gps"
)
MOST_SPARE_COLUMNS = 20
MOST_SPARE_VALUES = 10_000
STATUSES = {
    **dict.fromkeys(("a", "active", "energised", "energized"), "A"),
    **dict.fromkeys(("d", "deenergised", "deenergized"), "D"),
    **dict.fromkeys(("x", "extinct", "g", "greenfield", "n", "offmarket"), "X"),
}


def read_sites(sheet: Sheet, book: Book) -> pa.Table:
    sheet = retailers_only(sheet)
    first, last = columns.period(sheet)
    given: dict[str, Ints | Array] = {"from": first, "to": last}
    sound = (first != NO_DAY) & (last != NO_DAY)
    if sheet.has("retailer"):
        given["retailer"] = retailer = parsed(sheet, "retailer", parse_retailer).to_text()
        sound &= bools(retailer.is_valid())
    if sheet.has("status"):
        given["status"] = columns.words(sheet, "status", STATUSES, required=False).to_text().fill_null("A")
        warn_once(sheet, sheet.cells("status").matches("(?i)^[gno]"), "status", "is not billed, and was read as X")
    if sheet.has("provider"):
        given["provider"] = parsed(sheet, "provider", parse_text, required=False).to_text()
    forms = site_forms(book)
    notation = site_notation(sheet, month_lists(forms))
    refuse_spills(sheet, *forms)
    given |= {name: _site_values(sheet, name, form, notation) for name, form in forms.items() if sheet.has(name)}
    _warn_of_near_names(sheet, ["status", *forms])
    return timeline_of(sheet, SITE_DAYS, given | _spare_columns(sheet, notation), sound)


def site_notation(sheet: Sheet, lists: Collection[str] = ()) -> Notation:
    """Return how the sheet writes numbers. No loss factor is in the thousands, so `1,045` shows a decimal comma."""
    notation = columns.notation(sheet, lists)
    return replace(notation, comma=True) if sheet.cells("dlf").matches(r"^1,\d{3}$").any() else notation


def _site_values(sheet: Sheet, name: str, form: Form, notation: Notation) -> Array:
    return parsed(sheet, name, lambda text: form(text, notation) or None, required=False).to_text()


def retailers_only(sheet: Sheet) -> Sheet:
    """Return the rows of the FRMP, who pays, where MSATS lists each of a site's participants with its role."""
    if not sheet.has("role", "retailer") or header_key(sheet.header[sheet.places("retailer")[0]]) != "participantid":
        return sheet
    pays = sheet.cells("role").matches("(?i)^(frmp|retailer)$")
    warn_once(sheet, ~pays, "role", "is not the FRMP; other roles were left out")
    return sheet.only(pays)


def _unread(sheet: Sheet) -> list[int]:
    read = {place for name in sheet.vocabulary for place in sheet.places(name)}
    return [place for place, title in enumerate(sheet.header) if title and place not in read]


def _warn_of_near_names(sheet: Sheet, names: list[str]) -> None:
    absent = {header_key(name): name for name in names if not sheet.has(name)}
    for title in (sheet.header[place] for place in _unread(sheet)):
        key = header_key(title)[:40]
        for near in difflib.get_close_matches(key, absent, 1, 0.8) or [name for name in absent if name in key][:1]:
            cause = f"column {shown(title)} is not read as `{absent[near]}`; rename it if it should be"
            sheet.warnings.add(sheet.at_header(cause))


def _spare_columns(sheet: Sheet, notation: Notation) -> dict[str, Array]:
    """Return the columns that no tariff names, where they are cheap to keep for a later spec."""
    spare: dict[str, Array] = {}
    for place in _unread(sheet):
        name, cells = sheet.header[place].lower(), sheet.columns[place]
        plain = re.fullmatch("[a-z][a-z0-9_]{0,39}", name) and name not in FRAME and not _PRIVATE.search(name)
        if plain and len(cells.texts) <= MOST_SPARE_VALUES and len(spare) < MOST_SPARE_COLUMNS:
            values = [untyped(text[:LONGEST_VALUE], notation) or None for text in listed(cells.texts)]
            spare[name] = pa.array(values, pa.string()).take(cells.index)
    return spare
