"""The fields of remittance and dispute records, as retailers write them and as spreadsheets leave them."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.tabular.columns import repaired_nmis
from netbill.ingest.tabular.dates import parse_day_of, parse_moment
from netbill.ingest.tabular.ragged import Records
from netbill.ingest.tabular.values import without_currency
from netbill.model.arrays import Array, Ints, bools, dates, ints, listed
from netbill.model.periods import day_number
from netbill.model.sites import check_digits
from netbill.receivables.replies.identity import ROUNDED

_DOLLARS = r"^[+-]?(\d{1,10}(\.\d{0,2}|\.\d\d0{2,6})?|\.\d{1,2})$"
_MOST_DATES = 10_000  # in a file; each is parsed alone
_YEARS = r"(19|2[01])\d\d"


@dataclass(frozen=True)
class Stamp:
    """A header's time stamp. A spreadsheet's `2.02308E+13` has lost its day, and `2.02E+13` its month too."""

    text: str  # 14 digits, or the rounded number
    day: date | None
    month: date | None  # its first day


def stamp_of(header: Records) -> Stamp:
    """Return the header's stamp. A rounded one is made whole from the file's name, if that rounds to it."""
    text = whole_numbers(header.field(3))[0].as_py()
    if cut := re.fullmatch(r"(\d)(\d{5})0{8}", text):  # rounded, and then shown in full
        text = f"{cut[1]}.{cut[2]}E+13"
    if re.fullmatch(ROUNDED, text) and text.endswith("+13"):
        kept = re.sub(r"\D", "", text[:-4])
        number, unit = Decimal(text.replace(",", ".")), 10 ** max(14 - len(kept), 0)
        named = re.findall(r"(?<!\d)\d{14}(?!\d)", header.name.rpartition("/")[2], re.ASCII)
        if named and 2 * abs(int(named[-1]) - number) <= unit and (day := _compact_day(named[-1])):
            return Stamp(named[-1], day, day.replace(day=1))
        digits = str(int(number))  # rounding never carries into the month, nor from the hour into the day
        month = _compact_day(f"{digits[:6]}01") if len(kept) >= 5 else None
        return Stamp(text, _compact_day(digits) if len(kept) >= 8 else None, month)
    if not text.isdigit():
        with suppress(ValueError):
            text = f"{parse_moment(text):%Y%m%d%H%M%S}"
    day = _compact_day(text)
    header.require(np.array([day is not None]), 3, "a time stamp, YYYYMMDDhhmmss")
    return Stamp(text.ljust(14, "0"), day, day and day.replace(day=1))


def _compact_day(text: str) -> date | None:
    try:
        return date.fromisoformat(text[:8]) if re.fullmatch(rf"{_YEARS}\d{{4,10}}", text, re.ASCII) else None
    except ValueError:
        return None


def payment_dates(records: Records, place: int) -> Array:
    """Return a field as dates, null where a record gives none."""
    encoded = whole_numbers(records.field(place)).dictionary_encode()
    days = np.full(len(encoded.dictionary), -1, dtype=np.int64)
    for n, text in enumerate(listed(encoded.dictionary[:_MOST_DATES])):
        with suppress(ValueError):
            if day := _compact_day(text) if text.isdigit() else _written_day(text):
                days[n] = day_number(day)
    days = days[ints(encoded.indices)]
    empty = bools(pc.equal(records.field(place), ""))
    records.require((days >= 0) | empty, place, "a payment date, YYYYMMDD")
    return pc.if_else(empty, None, dates(days))


def _written_day(text: str) -> date | None:
    """Return the day, or None for one like `1/9/2023`: no layout says whether the day or the month is first."""
    either_way = re.match(r"0?([1-9]|1[0-2])[-/. ](?!0?\1\D)(0?[1-9]|1[0-2])[-/. ]", text)
    return None if either_way or re.fullmatch(r"[\d]*[.,]?\d*", text) else parse_day_of(text)


def cents(records: Records, place: int) -> Ints:
    text = records.field(place)
    odd = pc.invert(pc.match_substring_regex(text, _DOLLARS))
    if pc.any(odd).as_py():
        text = pc.replace_with_mask(text, odd, _plain_dollars(text.filter(odd), records.separator))
        records.require(bools(pc.match_substring_regex(text, _DOLLARS)), place, "an amount in dollars and cents")
    return ints(text.cast(pa.decimal64(18, 2)).view(pa.int64()))


def _plain_dollars(texts: Array, separator: str) -> Array:
    """Return formatted amounts as plain ones. `1,000` stays in doubt if a comma can be decimal and no `$` leads."""
    thousands = pc.or_(pc.match_substring_regex(texts, r"^[-(]?\$|\.\d\d?\)?-?$"), separator == ",")
    texts = pc.replace_substring_regex(without_currency(texts), r"(\d)[ '\x{a0}\x{202f}](\d{3})", r"\1\2")
    grouped = pc.and_(thousands, pc.match_substring_regex(texts, r"^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$"))
    texts = pc.if_else(grouped, pc.replace_substring(texts, ",", ""), texts)
    decimal_comma = pc.match_substring_regex(texts, r"^[+-]?(\d*|[1-9]\d{0,2}(\.\d{3})+),\d\d?$")
    texts = pc.if_else(decimal_comma, pc.replace_substring(pc.replace_substring(texts, ".", ""), ",", "."), texts)
    return pc.if_else(pc.match_substring_regex(texts, r"^\$? *-$"), "0", texts)  # an accounting format's nil


def whole_numbers(texts: Array) -> Array:
    """Return `7.0` as `7`, and any other text as it is."""
    if not pc.any(pc.ends_with(texts, "0")).as_py() or not pc.any(pc.match_substring(texts, ".")).as_py():
        return texts
    return pc.replace_substring_regex(texts, r"^(\d+)\.0+$", r"\1")


def line_numbers(records: Records, place: int) -> Array:
    """Return a field as integers, with -1 for one that is not a number."""
    text = whole_numbers(records.field(place))
    return pc.if_else(pc.match_substring_regex(text, r"^\d{1,17}$"), text, "-1").cast(pa.int64())


def bare_nmis(texts: Array) -> Array:
    """Return NMIs in capitals, less a correct check digit. A wrong one stays, and so matches no site."""
    texts = repaired_nmis(texts)
    checked = pc.match_substring_regex(texts, r"^[A-Z0-9]{10}\d$")
    if not pc.any(checked).as_py():
        return texts
    given = texts.filter(checked)
    bare = pc.utf8_slice_codeunits(given, 0, 10)
    right = ints(pc.utf8_slice_codeunits(given, -1).cast(pa.int64())) == check_digits(bare)
    return pc.replace_with_mask(texts, checked, pc.if_else(right, bare, given))


def invoice_numbers(quoted: Array) -> tuple[Array, Array]:
    """Split `<invoice>` or `<invoice>-<NMI>` into the number with no leading zeros, and the NMI or nothing."""
    parts = pc.extract_regex(whole_numbers(quoted), r"^0*(?P<number>\d+)(?:-(?P<nmi>.+))?$")
    number = pc.coalesce(pc.struct_field(parts, "number"), pc.ascii_upper(quoted))
    return number, bare_nmis(pc.struct_field(parts, "nmi").fill_null(""))
