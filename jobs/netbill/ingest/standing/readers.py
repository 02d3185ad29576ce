"""Reads sites, assignments, demand history, services and retailers. Faults are left on the sheet."""

import difflib
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.site_values import Form, month_lists, site_forms, untyped
from netbill.ingest.standing.stored import ASSIGNED_DAYS, SERVICE_DAYS, SITE_DAYS, Dated
from netbill.ingest.standing.timeline import FRAME, Overlaps, in_order, uncovered
from netbill.ingest.tabular import Sheet, columns
from netbill.ingest.tabular.columns import LONGEST_VALUE, NO_DAY, ParsedColumn, parsed, refuse_spills
from netbill.ingest.tabular.dates import parse_day_of
from netbill.ingest.tabular.sheet import Findings, header_key, shown
from netbill.ingest.tabular.values import Notation, parse_code, parse_number, parse_text
from netbill.model.arrays import Array, Bools, Ints, bools, dates, ints, listed
from netbill.model.money import QUANTITY
from netbill.model.periods import day_date, day_number
from netbill.model.settings import fails_abn_check
from netbill.model.sites import site_keys
from netbill.model.tables.base import with_columns
from netbill.model.tables.standing import CONTROLLED, RETAILERS
from netbill.model.text import count
from netbill.tariffs.model import Book, codes_that_fit

NO_TARIFF = "none"
MARK = "Controlled"  # beside a loaded `time_of_day`: whether it marks a controlled load
_REGISTER_STATES = {"c": "C", "current": "C", "r": "R", "removed": "R"}
_CORRECT_ONE = "correct or delete one row"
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


def timeline_of(
    sheet: Sheet, dated: Dated, given: Mapping[str, object], sound: Bools, nmis: Array | None = None
) -> pa.Table:
    """Return the sheet's `sound` rows as a timeline. Rows may overlap only where they agree."""
    nmis = columns.nmis(sheet) if nmis is None else nmis
    rows = pa.table({"nmi": nmis, **given, "source_line": sheet.lines}).filter(sound & bools(nmis.is_valid()))
    return timeline_from(sheet, dated.framed(with_columns(rows, {"site": site_keys(rows["nmi"])})), given)


def timeline_from(sheet: Sheet, framed: pa.Table, names: Collection[str]) -> pa.Table:
    """Return framed rows as a timeline, and refuse those that overlap and disagree in one of these columns."""
    overlaps = Overlaps.of(framed)
    for name in names:
        if name not in FRAME:
            _refuse_disagreements(sheet, overlaps, name)
    timeline = overlaps.timeline()
    return with_columns(timeline, {"source": pa.repeat(sheet.name, timeline.num_rows)})


def _refuse_disagreements(sheet: Sheet, overlaps: Overlaps, name: str) -> None:
    at, rows = overlaps.disagreements(name), overlaps.rows
    if name not in sheet.vocabulary or not len(at):
        return
    lines, cells = ints(rows["source_line"]), sheet.cells(name)

    def word(n: int) -> str:
        row, other = int(at[n]), int(overlaps.earlier[at[n]])
        mine, theirs = (shown(cells.text(int(sheet.lines.searchsorted(lines[r])))) for r in (row, other))
        return (
            f"column `{sheet.header[sheet.places(name)[0]]}`: {rows['nmi'][row]} has {mine} on "
            f"{day_date(rows['from'][row].as_py())}, but {theirs} on line {lines[other]}; {_CORRECT_ONE}"
        )

    sheet.faults.add_rows(sheet.name, lines[at], word)


def _warn_once(sheet: Sheet, rows: Bools, name: str, remark: str) -> None:
    """Add one warning for many rows, at the first of them."""
    first = rows & (np.cumsum(rows) == 1)
    sheet.warn(first, name, lambda row: f"{shown(sheet.cells(name).text(row))} {remark} ({count(rows.sum(), 'row')})")


def _warn_of_unknown(sheet: Sheet, name: str, codes: ParsedColumn[str], known: Collection[str], book: Book) -> None:
    remark = f"is not a {name} of {book.network}; its sites are held until a spec has it"
    unknown = [code for code in dict.fromkeys(codes.distinct) if code is not None and code not in known]
    for code in unknown[:20]:
        _warn_once(sheet, codes.where(code.__eq__), name, remark)
    _warn_once(sheet, codes.where(set(unknown[20:]).__contains__), name, f"and further codes: each {remark}")


def parse_retailer(text: str) -> str:
    return parse_code(text).upper()


def parse_suffix(text: str) -> str:
    suffix = re.sub(r"[.,]0$", "", text.upper())
    if not re.fullmatch("[A-Z0-9]{2}", suffix):
        raise ValueError("is not a suffix; write two characters, such as E1 or 11")
    return suffix


def parse_tariff(text: str, book: Book) -> str:
    code = parse_code(text)
    return NO_TARIFF if code.lower() == NO_TARIFF else _only_fit(code, book.tariffs)


def _only_fit(code: str, known: Collection[str]) -> str:
    """Return the known code that was meant, or else the code as it came."""
    fits = codes_that_fit(code, known)
    if len(fits) > 1:
        raise ValueError(f"may be {' or '.join(fits)}; format the column as text and write the whole code")
    return fits[0] if len(fits) == 1 else code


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
        _warn_once(sheet, sheet.cells("status").matches("(?i)^[gno]"), "status", "is not billed, and was read as X")
    if sheet.has("provider"):
        given["provider"] = parsed(sheet, "provider", parse_text, required=False).to_text()
    forms = site_forms(book)
    notation = columns.notation(sheet, month_lists(forms))
    if sheet.cells("dlf").matches(r"^1,\d{3}$").any():  # no loss factor is in the thousands
        notation = replace(notation, comma=True)
    refuse_spills(sheet, *forms)
    given |= {name: _site_values(sheet, name, form, notation) for name, form in forms.items() if sheet.has(name)}
    _warn_of_near_names(sheet, ["status", *forms])
    return timeline_of(sheet, SITE_DAYS, given | _spare_columns(sheet, notation), sound)


def _site_values(sheet: Sheet, name: str, form: Form, notation: Notation) -> Array:
    return parsed(sheet, name, lambda text: form(text, notation) or None, required=False).to_text()


def retailers_only(sheet: Sheet) -> Sheet:
    """Return the rows of the FRMP, who pays, where MSATS lists each of a site's participants with its role."""
    if not sheet.has("role", "retailer") or header_key(sheet.header[sheet.places("retailer")[0]]) != "participantid":
        return sheet
    pays = sheet.cells("role").matches("(?i)^(frmp|retailer)$")
    _warn_once(sheet, ~pays, "role", "is not the FRMP; other roles were left out")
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


def read_assignments(sheet: Sheet, book: Book) -> pa.Table:
    suffixes = parsed(sheet, "suffix", parse_suffix)
    export = suffixes.where(lambda suffix: suffix[0] == "B") & _for_export(sheet, book)
    other = suffixes.where(lambda suffix: suffix[0] != "E" and not suffix[0].isdigit()) & ~export
    remark = (
        "is not a consumption channel, and has no export tariff; such channels follow the others, and were left out"
    )
    _warn_once(sheet, other, "suffix", remark)
    removed = _removed_registers(sheet)
    rows = _assigned(sheet.only(~other & ~removed), suffixes.to_text().filter(~other & ~removed), book)
    return with_ended(rows, sheet.only(removed), ASSIGNED_DAYS)


def with_ended(rows: pa.Table, out_of_use: Sheet, dated: Dated) -> pa.Table:
    """Return a file's timeline, with nothing on the days that only its superseded rows or removed registers cover."""
    if not len(out_of_use):
        return rows
    sheet = replace(out_of_use, faults=Findings("faults"), warnings=Findings("warnings"))  # they need not be sound
    first, last = columns.period(sheet)
    given: dict[str, Ints | Array] = {"from": first, "to": last}
    sound = (first != NO_DAY) & (last != NO_DAY)
    if dated is ASSIGNED_DAYS:
        suffixes = parsed(sheet, "suffix", parse_suffix)
        given |= {"suffix": suffixes.to_text(), "tariff": pa.repeat(NO_TARIFF, len(sheet))}
        sound &= suffixes.where(lambda suffix: suffix[0] in "BE" or suffix[0].isdigit())
    ended = uncovered(timeline_of(sheet, dated, given, sound), rows)
    return in_order(pa.concat_tables([rows, ended], promote_options="default"))


def _assigned(sheet: Sheet, suffix: Array, book: Book) -> pa.Table:
    tariffs = parsed(sheet, "tariff", lambda text: parse_tariff(text, book))
    _warn_of_unknown(sheet, "tariff", tariffs, {*book.tariffs, NO_TARIFF}, book)
    first, last = columns.period(sheet)
    tariff = tariffs.to_text()
    sound = (first != NO_DAY) & (last != NO_DAY) & bools(suffix.is_valid()) & bools(tariff.is_valid())
    given = {"suffix": suffix, "from": first, "to": last, "tariff": tariff}
    if not sheet.has("time_of_day"):
        return timeline_of(sheet, ASSIGNED_DAYS, given, sound)
    times = parsed(sheet, "time_of_day", parse_time_of_day, required=False)
    marked = times.where(lambda time: time == CONTROLLED)
    doubtful = ~marked & sheet.cells("time_of_day").matches(r"(?i)^(cont?r|ctr?l|cl[ _-]?\d?$)")
    _warn_once(sheet, doubtful, "time_of_day", f"does not mark a controlled load; write `{CONTROLLED}` if it is one")
    # Registers that share a suffix may be PEAK and OFFPEAK, so overlapping rows need agree only on the mark.
    rows = timeline_of(sheet, ASSIGNED_DAYS, {**given, "time_of_day": marked, "Given": times.to_text()}, sound)
    return with_columns(rows, {"time_of_day": rows["Given"], MARK: rows["time_of_day"]}).drop_columns("Given")


def _for_export(sheet: Sheet, book: Book) -> Bools:
    """Return the rows whose tariff an export channel can keep. MSATS also lists the site's usual tariff against it."""
    has_export_tariffs = any(tariff.export for tariff in book.tariffs.values())

    def keeps(text: str) -> bool:
        if fits := codes_that_fit(text, book.tariffs):
            return any(book.tariffs[code].fits_export_channel for code in fits)
        return text.lower() == NO_TARIFF or (bool(text) and has_export_tariffs)  # it may be a mistyped one

    cells = sheet.cells("tariff")
    kept: Bools = np.array([keeps(text) for text in listed(cells.texts)], dtype=np.bool_)[cells.index]
    return kept


def parse_time_of_day(text: str) -> str:
    return CONTROLLED if re.fullmatch(r"controlled([ _-]?load)?", text.lower()) else parse_text(text)


def _removed_registers(sheet: Sheet) -> Bools:
    """Return the rows of removed registers, which MSATS lists beside those that replaced them."""
    if sheet.has("register_status"):
        states = columns.words(sheet, "register_status", _REGISTER_STATES, required=False)
        name, removed = "register_status", states.where(lambda state: state == "R")
    else:
        # Among sites' columns `status` is the site's, so its other values are not refused.
        name, removed = "status", sheet.cells("status").matches("(?i)^(r|removed|i|inactive)$")
    remark = "marks a register out of use, which ends its channel unless another row has those days"
    _warn_once(sheet, removed, name, remark)
    return removed


def quantities(sheet: Sheet, name: str, most: int, shows: Notation, *, required: bool = True) -> Ints:
    """Return a column of numbers from 0 to `most` in ten-thousandths, or -1 where it is blank or refused."""
    refuse_spills(sheet, name)
    numbers = parsed(sheet, name, lambda text: parse_number(text, shows, Decimal(0), Decimal(most)), required=required)
    return numbers.to_ints(lambda value: int((value * QUANTITY).to_integral_value(ROUND_HALF_UP)), -1)


def read_services(sheet: Sheet, book: Book) -> pa.Table:
    day = parsed(sheet, "date", parse_day_of).to_ints(day_number, NO_DAY)
    columns.warn_of_day_order(sheet, "date")
    services = parsed(sheet, "service", lambda text: _only_fit(parse_code(text), book.services))
    _warn_of_unknown(sheet, "service", services, book.services, book)
    quantity = quantities(sheet, "quantity", 10**6, columns.notation(sheet))
    given = {"date": dates(day), "service": services.to_text(), "quantity": pa.array(quantity)}
    given["service_order"] = parsed(sheet, "service_order", _service_order, required=False).to_text()
    if sheet.has("retailer"):
        given["retailer"] = parsed(sheet, "retailer", parse_retailer, required=False).to_text()
    sound = (day != NO_DAY) & bools(given["service"].is_valid()) & (quantity >= 0)
    rows = timeline_of(sheet, SERVICE_DAYS, given, sound)
    if not sheet.faults.worded:
        repeats = ~np.isin(sheet.lines, ints(rows["source_line"]))
        remedy = "for two, give one row with their total, or each its own `service_order`"
        sheet.warn(repeats, None, lambda _: f"repeats an earlier row, and counts once; {remedy}")
    return rows


def _service_order(text: str) -> str | None:
    return None if text.upper() in ("N/A", "-") else parse_code(re.sub(r"^#(?=\d)", "", text))


def read_retailers(sheet: Sheet, _: Book) -> pa.Table:
    names, abns = parsed(sheet, "name", parse_text), parsed(sheet, "abn", _abn, required=False)
    _warn_once(sheet, abns.where(fails_abn_check), "abn", "fails the ABN check; look for a mistyped digit")
    retailers = parsed(sheet, "retailer", parse_retailer)
    given = {"retailer": retailers.to_text(), "name": names.to_text(), "abn": abns.to_text()}
    rows = RETAILERS.build({**given, "source": sheet.name, "source_line": sheet.lines})
    first = ints(pc.index_in(rows["retailer"], rows["retailer"].combine_chunks()))
    for name in ("name", "abn"):
        differs = bools(pc.not_equal(rows[name], rows[name].take(first))) & bools(rows["retailer"].is_valid())
        sheet.refuse(differs, name, lambda row: f"disagrees with line {sheet.lines[first[row]]}; {_CORRECT_ONE}")
    return rows.filter(first == np.arange(len(first)))


def _abn(text: str) -> str:
    digits = re.sub(r"[ ,-]|^ABN:?", "", parse_code(text).upper())
    if not re.fullmatch("[0-9]{11}", digits):
        raise ValueError("is not an ABN; write its 11 digits")
    return digits
