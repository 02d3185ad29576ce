"""Reads the market's remittance and dispute files, in the NSW/QLD and VIC/SA layouts."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.remittances_csv import SEPARATORS, Records, utf8_lines
from netbill.model.arrays import Ints, bools, dates, encode, ints
from netbill.model.errors import Fault, InputError
from netbill.model.intake import Document
from netbill.model.money import dollars
from netbill.model.periods import day_date, day_number
from netbill.model.sites import NMI_PATTERN, site_keys

_OPENING = re.compile(rf'\s*"?0?(800|810|920|921|910|911)"? *[{SEPARATORS}]'.encode())
_MOST_CENTS = 10**13  # in a file, so that no sum of payments can overflow
_HEAD = 256  # bytes
_DETAIL_AND_TRAILER = {800: (810, 820), 920: (921, 922), 910: (911, 912)}
_DOLLARS = r"^[+-]?(\d{1,10}(\.\d{0,2}|\.\d\d0{2,6})?|\.\d{1,2})$"


@dataclass(frozen=True)
class Reply:
    """A file's records: `site, nmi, quoted, line, date, amount, source_line`, and `reference` or `code, comment`."""

    kind: str
    distributor: str
    retailer: str
    records: Any


def reply_kind(document: Document) -> str | None:
    """`remittance` or `dispute`, by the first record."""
    opening = _OPENING.match(utf8_lines(document.data[:_HEAD]))
    return opening and ("dispute" if opening[1].startswith(b"91") else "remittance")


def read_reply(document: Document) -> Reply:
    """Raises InputError unless the file is whole and its trailer adds up."""
    header, details, trailer = _sections(Records.of(document))
    sent = day_date(_days(header, 3, "time stamp", None, width=14)[0])
    header.require(bools(pc.not_equal(header.field(2), "")), 2, "a retailer's participant id")
    opening = int(header.field(0)[0].as_py())
    if opening == 800:
        columns = _payments_by_nmi(details, trailer, sent)
    elif opening == 920:
        columns = _payments_by_line(details, trailer, sent)
    else:
        columns = _disputes(details, trailer, sent)
    nmi = pc.ascii_upper(details.field(2 if opening == 800 else 3))
    valid = bools(pc.match_substring_regex(nmi, NMI_PATTERN))
    site = np.zeros(len(details), dtype=np.int64)
    if valid.any():
        site[valid] = site_keys(nmi.filter(valid))
    records = pa.table({"site": site, "nmi": nmi, "quoted": details.field(1), **columns, "source_line": details.lines})
    kind = "dispute" if opening == 910 else "remittance"
    return Reply(kind, header.field(1)[0].as_py(), header.field(2)[0].as_py(), records)


def _sections(records: Records) -> tuple[Records, Records, Records]:
    index, names = encode(records.field(0))
    types = np.array([int(name) if re.fullmatch(r"[0-9]{1,4}", name) else -1 for name in names])[index]
    if types[0] not in _DETAIL_AND_TRAILER:
        raise InputError(records.fault(0, "the header record (800, 910 or 920) is missing"))
    detail, trailer = _DETAIL_AND_TRAILER[int(types[0])]
    if types[-1] != trailer:
        raise InputError(records.fault(-1, f"the last record is not the {trailer} trailer; the file may be cut short"))
    details = records[1:-1]
    details.require(types[1:-1] == detail, 0, f"record type {detail}")
    return records[:1], details, records[-1:]


def _payments_by_nmi(details: Records, trailer: Records, sent: date) -> dict[str, Any]:
    amount = _cents(details, 4)
    _check_count(trailer, 1, len(details))
    _check_total(trailer, 2, amount)
    return {
        "line": pa.nulls(len(details), pa.int64()),
        "date": dates(_days(details, 5, "payment date", sent)),
        "amount": amount,
        "reference": details.field(6),
    }


def _payments_by_line(details: Records, trailer: Records, sent: date) -> dict[str, Any]:
    net, gst, amount = (_cents(details, place) for place in (5, 6, 7))
    details.require(net + gst == amount, 7, "the sum of the amount and its GST")
    _check_count(trailer, 4, len(details))
    for place, cents in enumerate((net, gst, amount), start=1):
        _check_total(trailer, place, cents)
    return {
        "line": _line_numbers(details),
        "date": dates(_days(details, 8, "payment date", sent)),
        "amount": amount,
        "reference": pa.repeat("", len(details)),
    }


def _disputes(details: Records, trailer: Records, sent: date) -> dict[str, Any]:
    _check_count(trailer, 1, len(details))
    # The layouts share their record types. After the checksum NSW/QLD has an optional amount, and VIC/SA the code.
    coded = bools(pc.match_substring_regex(details.field(5), "^[A-Za-z]"))
    code = pc.if_else(coded, details.field(5), details.field(8))
    details.require(bools(pc.not_equal(code, "")), 5, "a reason code, here or in field 9")
    priced = ~coded & bools(pc.not_equal(details.field(5), ""))
    amount = np.zeros(len(details), dtype=np.int64)
    amount[priced] = _cents(details[priced], 5)
    return {
        "line": _line_numbers(details),
        "date": pa.repeat(pa.scalar(sent), len(details)),
        "amount": pa.array(amount, mask=~priced),
        "code": code,
        "comment": pc.if_else(coded, details.field(6), details.field(9)),
    }


def _line_numbers(details: Records) -> Any:
    text = details.field(2)
    return pc.if_else(pc.match_substring_regex(text, r"^\d{1,17}$"), text, "-1").cast(pa.int64())


def _cents(records: Records, place: int) -> Ints:
    text = records.field(place)
    if records.separator != ",":  # only two decimals, so that a comma between thousands is refused
        text = pc.replace_substring_regex(text, r",(\d\d?)$", r".\1")
    records.require(bools(pc.match_substring_regex(text, _DOLLARS)), place, "an amount in dollars and cents")
    return ints(text.cast(pa.decimal64(18, 2)).view(pa.int64()))


def _days(records: Records, place: int, meaning: str, default: date | None, width: int = 8) -> Ints:
    index, written = encode(records.field(place))
    found = [_date(text, width) if text else default for text in written]
    days = np.array([day_number(day) if day else -1 for day in found], dtype=np.int64)[index]
    records.require(days >= 0, place, f"a {meaning}, {'YYYYMMDDhhmmss'[:width]}")
    return days


def _date(text: str, width: int) -> date | None:
    try:
        return date.fromisoformat(text[:8]) if re.fullmatch(rf"(19|2[01])[0-9]{{6,{width - 2}}}", text) else None
    except ValueError:
        return None


def _check_count(trailer: Records, place: int, count: int) -> None:
    written = trailer.field(place)[0].as_py()
    if not re.fullmatch(rf"0*{count}", written):
        raise InputError(_mismatch(trailer, f"counts {written[:20]!r} records, but the file has {count}"))


def _check_total(trailer: Records, place: int, cents: Ints) -> None:
    if np.abs(cents).sum(dtype=np.float64) > _MOST_CENTS:
        raise InputError(trailer.fault(0, f"the records come to more than {dollars(_MOST_CENTS)}"))
    written, total = int(_cents(trailer, place)[0]), int(cents.sum())
    if written != total:
        raise InputError(_mismatch(trailer, f"says {dollars(written)}, but the records add up to {dollars(total)}"))


def _mismatch(trailer: Records, difference: str) -> Fault:
    return trailer.fault(0, f"the trailer {difference}; ask the retailer to send it again")
