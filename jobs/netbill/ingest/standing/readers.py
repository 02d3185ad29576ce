"""What the readers of standing data share, and those of services and retailers. Faults are left on the sheet."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.stored import ASSIGNED_DAYS, SERVICE_DAYS, Dated
from netbill.ingest.standing.timeline import FRAME, Overlaps, in_order, uncovered
from netbill.ingest.tabular import Sheet, columns
from netbill.ingest.tabular.columns import NO_DAY, ParsedColumn, parsed, refuse_spills
from netbill.ingest.tabular.sheet import Findings, shown
from netbill.ingest.tabular.values import Notation, parse_code, parse_number, parse_text
from netbill.model.arrays import Array, Bools, Ints, bools, dates, ints
from netbill.model.money import QUANTITY
from netbill.model.periods import day_date
from netbill.model.settings import fails_abn_check
from netbill.model.sites import site_keys
from netbill.model.tables.base import with_columns
from netbill.model.tables.standing import RETAILERS
from netbill.model.text import count
from netbill.tariffs.model import Book, codes_that_fit

NO_TARIFF = "none"
ROW_STATES = {"a": "A", "active": "A", "i": "I", "inactive": "I"}
_CORRECT_ONE = "correct or delete one row"


def timeline_of(
    sheet: Sheet, dated: Dated, given: Mapping[str, object], sound: Bools, nmis: Array | None = None
) -> pa.Table:
    """Return the sheet's `sound` rows as a timeline. Rows may overlap only where they agree."""
    return timeline_from(sheet, framed_rows(sheet, dated, given, sound, nmis), given)


def framed_rows(
    sheet: Sheet, dated: Dated, given: Mapping[str, object], sound: Bools, nmis: Array | None = None
) -> pa.Table:
    nmis = columns.nmis(sheet) if nmis is None else nmis
    rows = pa.table({"nmi": nmis, **given, "source_line": sheet.lines}).filter(sound & bools(nmis.is_valid()))
    return dated.framed(with_columns(rows, {"site": site_keys(rows["nmi"])}))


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


def warn_once(sheet: Sheet, rows: Bools, name: str, remark: str) -> None:
    """Add one warning for many rows, at the first of them."""
    first = rows & (np.cumsum(rows) == 1)
    sheet.warn(first, name, lambda row: f"{shown(sheet.cells(name).text(row))} {remark} ({count(rows.sum(), 'row')})")


def warn_of_unknown(sheet: Sheet, name: str, codes: ParsedColumn[str], known: Collection[str], book: Book) -> None:
    remark = f"is not a {name} of {book.network}; its sites are held until a spec has it"
    unknown = [code for code in dict.fromkeys(codes.distinct) if code is not None and code not in known]
    for code in unknown[:20]:
        warn_once(sheet, codes.where(code.__eq__), name, remark)
    warn_once(sheet, codes.where(set(unknown[20:]).__contains__), name, f"and further codes: each {remark}")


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


def quantities(sheet: Sheet, name: str, most: int, shows: Notation, *, required: bool = True) -> Ints:
    """Return a column of numbers from 0 to `most` in ten-thousandths, or -1 where it is blank or refused."""
    refuse_spills(sheet, name)
    numbers = parsed(sheet, name, lambda text: parse_number(text, shows, Decimal(0), Decimal(most)), required=required)
    return numbers.to_ints(lambda value: int((value * QUANTITY).to_integral_value(ROUND_HALF_UP)), -1)


def read_services(sheet: Sheet, book: Book) -> pa.Table:
    day = columns.days_of(sheet, "date")
    services = parsed(sheet, "service", lambda text: _only_fit(parse_code(text), book.services))
    warn_of_unknown(sheet, "service", services, book.services, book)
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
    warn_once(sheet, abns.where(fails_abn_check), "abn", "fails the ABN check; look for a mistyped digit")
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
