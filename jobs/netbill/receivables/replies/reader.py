"""Reads the market's remittance and dispute files, in the NSW/QLD and VIC/SA layouts."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.containers import HEAD_BYTES
from netbill.ingest.tabular.columns import FIRST_GROUP, NEXT_GROUP, bare_nmis
from netbill.ingest.tabular.delimited import utf8_lines
from netbill.ingest.tabular.sheet import HEADER_WITHIN
from netbill.model.arrays import Array, Bools, Ints, bools, ints
from netbill.model.errors import Fault, InputError
from netbill.model.money import dollars
from netbill.model.sites import NMI_PATTERN, site_keys
from netbill.model.text import Document
from netbill.receivables.replies import fields
from netbill.receivables.replies.fields import Records
from netbill.receivables.replies.identity import Identity

REMITTANCE, DISPUTE = "remittance", "dispute"
_BY_NMI, _BY_LINE, _DISPUTES = 800, 920, 910  # the record types of the headers
_TYPE = rb"""(?:[ "='\t]|\xc2\xa0){0,8}0?(?P<type>%s)(?:\.0)?(?P<closed>"*)(?: |\xc2\xa0){0,8}(?P<separator>[,;\t|])"""
_OPENING = re.compile(_TYPE % rb"800|810|920|921|910|911")
_FOLLOWING = re.compile(_TYPE % rb"810|820|921|922|911|912")
_DETAIL_AND_TRAILER = {_BY_NMI: (810, 820), _BY_LINE: (921, 922), _DISPUTES: (911, 912)}
_MOST_CENTS = 10**13  # in a file, so that no sum of payments can overflow
_NO_VALUE = r"(?i)^(n/?a|n\.a\.?|nan|nil|null|none|tb[acd]|unknown)$"
_GST_FLAG = r"(?i)^(y|n|yes|no|true|false|)$"


@dataclass(frozen=True)
class Reply:
    """A file's records: `site, nmi, invoice, quoted, line, date, amount, source_line`, and `reference` or
    `code, comment`. The `invoice` is the number that was quoted, which may never have been issued."""

    kind: str
    distributor: str
    retailer: str
    records: pa.Table
    identity: Identity
    line: int  # of the header
    warnings: tuple[Fault, ...] = ()


class UndatedError(InputError):
    """A file is sound but for its rounded stamp. It can still be known for a copy of an earlier one."""

    def __init__(self, fault: Fault, identity: Identity) -> None:
        super().__init__(fault)
        self.identity = identity


def reply_kind(document: Document) -> str | None:
    """Return REMITTANCE or DISPUTE, by the first record, or None for any other file."""
    found = _first_record(utf8_lines(document.data[:HEAD_BYTES]))
    if found is None:
        return None
    _, opening = found
    return DISPUTE if opening["type"].startswith(b"91") else REMITTANCE


def _first_record(text: bytes) -> tuple[int, re.Match[bytes]] | None:
    """Return the first record's line index and opening. Under a title it takes two, as a table may have an 800."""
    lines = text[:HEAD_BYTES].split(b"\n")
    filled = [(n, line) for n, line in enumerate(lines) if line.strip(b' \t,;|"')][:HEADER_WITHIN]
    for (n, line), (_, following) in zip(filled, [*filled[1:], (0, b"")], strict=False):
        if opening := _OPENING.match(line):
            after = _FOLLOWING.match(following)
            if n == filled[0][0] or (after and int(after["type"]) in _DETAIL_AND_TRAILER.get(int(opening["type"]), ())):
                return n, opening
    return None


def _records_of(document: Document) -> Records:
    """Return the records from the first on, whatever they hold. Raise InputError if they cannot be split."""
    text = utf8_lines(document.data)
    if not (found := _first_record(text)):
        raise InputError(Fault(document.name, None, "the header record (800, 910 or 920) is missing"))
    above, opening = found
    text = text.split(b"\n", above)[-1]
    if opening[0].startswith(b'"') and not opening["closed"]:  # a spreadsheet took each whole line for one cell
        text = (b"\n" + text).replace(b'\n"', b"\n").replace(b'"\n', b"\n").replace(b'""', b'"')[1:]
    return Records.of(document.name, text, opening["separator"].decode(), above + 1)


def read_reply(document: Document) -> Reply:
    """Read a remittance or dispute file. Raise InputError unless it is whole and its trailer adds up."""
    opening, header, details, trailer = _sections(_records_of(document))
    stamp = fields.stamp_of(header)
    header.require(_matches(header, 2, "^.{1,64}$"), 2, "a retailer's participant id")
    distributor, retailer = (header.field(place)[0].as_py() for place in (1, 2))
    read = {_BY_NMI: _payments_by_nmi, _BY_LINE: _payments_by_line, _DISPUTES: _disputes}[opening]
    columns, texts = read(details, trailer)
    nmi = bare_nmis(details.field(2 if opening == _BY_NMI else 3))
    number, its_nmi = fields.invoice_numbers(details.field(1))
    valid = bools(pc.match_substring_regex(nmi, NMI_PATTERN))
    invoice = pc.if_else(bools(pc.equal(its_nmi, "")) | (valid & bools(pc.equal(its_nmi, nmi))), number, "")
    known_by = [number, *(columns[name] for name in ("line", "date", "amount", "code") if name in columns)]
    identity = Identity.of(f"{opening},{retailer.upper()}", stamp.text, known_by, nmi, texts)
    kind = DISPUTE if opening == _DISPUTES else REMITTANCE
    sent, warnings = stamp.day, []
    if not sent and columns["date"].null_count:
        rounded = f"field 4 is {header.field(3)[0].as_py()!r}, a time stamp that a spreadsheet rounded"
        if kind == REMITTANCE or not stamp.month:  # no money hangs on a dispute's day
            remedy = "and a record has no date of its own; load the retailer's original, or type the stamp again"
            raise UndatedError(header.fault(0, f"{rounded}, {remedy}"), identity)
        sent = stamp.month
        warnings.append(header.fault(0, f"{rounded}, so the disputes are dated {sent}"))
    site = np.zeros(len(details), dtype=np.int64)
    if valid.any():
        site[valid] = site_keys(nmi.filter(valid))
    columns["date"] = columns["date"].fill_null(pa.scalar(sent, pa.date32()))
    named = {"site": site, "nmi": nmi, "invoice": invoice, "quoted": details.field(1)}
    records = pa.table({**named, **columns, "source_line": details.lines})
    return Reply(kind, distributor, retailer, records, identity, int(header.lines[0]), tuple(warnings))


def _sections(records: Records) -> tuple[int, Records, Records, Records]:
    """Return the header's record type, the header, the details and the trailer."""
    types = ints(fields.line_numbers(records, 0))
    if not len(types) or types[0] not in _DETAIL_AND_TRAILER:
        line = int(records.lines[0]) if len(types) else None
        raise InputError(Fault(records.name, line, "the header record (800, 910 or 920) is missing"))
    detail, trailer = _DETAIL_AND_TRAILER[int(types[0])]
    if types[-1] != trailer:
        raise InputError(records.fault(-1, f"the last record is not the {trailer} trailer; the file may be cut short"))
    details = records[1:-1]
    details.require(types[1:-1] == detail, 0, f"record type {detail}")
    return int(types[0]), records[:1], details, records[-1:]


def _payments_by_nmi(details: Records, trailer: Records) -> tuple[dict[str, Array], Array]:
    """Return the columns, and the text that each record is known by."""
    _refuse_split_amounts(details, 4)
    amount = fields.cents(details, 4)
    date = fields.payment_dates(details, 5)
    _check_count(trailer, 1, len(details))
    _refuse_split_amounts(trailer, 2)
    _check_total(trailer, 2, amount)
    columns = {"line": pa.nulls(len(details), pa.int64()), "date": date, "amount": pa.array(amount)}
    return columns | {"reference": details.rest(6)}, details.field(6)  # a note typed beside it makes no new payment


def _payments_by_line(details: Records, trailer: Records) -> tuple[dict[str, Array], Array]:
    net, gst, amount = (fields.cents(details, place) for place in (5, 6, 7))
    details.require(net + gst == amount, 7, "the sum of the amount and its GST")
    date = fields.payment_dates(details, 8)
    _check_count(trailer, 4, len(details))
    for place, cents in enumerate((net, gst, amount), start=1):
        _check_total(trailer, place, cents)
    columns = {"line": fields.line_numbers(details, 2), "date": date, "amount": pa.array(amount)}
    return columns | {"reference": pa.repeat("", len(details))}, pa.repeat("", len(details))


def _disputes(details: Records, trailer: Records) -> tuple[dict[str, Array], Array]:
    _check_count(trailer, 1, len(details))
    # The layouts share their record types. After the checksum VIC/SA has the code and a comment, and NSW/QLD has
    # an amount, its GST and a flag before them. No total vouches for that amount, so the fields after it must.
    flagged = _matches(details, 7, _GST_FLAG)
    worded = _matches(details, 5, "^[A-Za-z]") & ~_matches(details, 5, _NO_VALUE)
    coded = worded & ~(flagged & _matches(details, 8, r"^[A-Za-z][\w/-]*$"))
    details.require(
        coded | _matches(details, 5, ".") | _matches(details, 8, "."), 5, "a reason code, here or in field 9"
    )
    priced = ~coded & _matches(details, 5, ".")
    _refuse_split_amounts(details[priced], 5)
    amount = np.zeros(len(details), dtype=np.int64)
    amount[priced] = fields.cents(details[priced], 5)
    fields.cents(details[~coded & _matches(details, 6, ".")], 6)
    details.require(coded | flagged, 7, "the GST indicator, Y or N")
    details.require(coded | ~_matches(details, 8, _GST_FLAG), 8, "a reason code")
    comment = pc.if_else(coded, details.rest(6), details.rest(9))
    return {
        "line": fields.line_numbers(details, 2),
        "date": pa.nulls(len(details), pa.date32()),
        "amount": pa.array(amount, mask=~priced),
        "code": pc.if_else(coded, details.field(5), details.field(8)),
        "comment": comment,
    }, comment


def _matches(records: Records, place: int, pattern: str) -> Bools:
    return bools(pc.match_substring_regex(records.field(place), pattern))


def _refuse_split_amounts(records: Records, place: int) -> None:
    if records.separator != ",":
        return
    suspects = records[_matches(records, place + 1, NEXT_GROUP)]
    split = suspects[_matches(suspects, place, FIRST_GROUP)][:1]
    if len(split):
        written = ",".join(split.field(n)[0].as_py() for n in (place, place + 1))
        cause = f"{written[:40]!r} seems to be one amount, split between fields {place + 1} and {place + 2}"
        raise InputError(split.fault(0, f"{cause}; write it with no comma, or put quotes round it"))


def _check_count(trailer: Records, place: int, count: int) -> None:
    written = trailer.field(place)[0].as_py()
    if not re.fullmatch(rf"0*({count}|{count:,})(\.0+)?", written):
        raise InputError(_mismatch(trailer, f"counts {written[:20]!r} records, but the file has {count}"))


def _check_total(trailer: Records, place: int, cents: Ints) -> None:
    if np.abs(cents).sum(dtype=np.float64) > _MOST_CENTS:
        raise InputError(trailer.fault(0, f"the records come to more than {dollars(_MOST_CENTS)}"))
    written, total = int(fields.cents(trailer, place)[0]), int(cents.sum())
    if written != total:
        raise InputError(_mismatch(trailer, f"says {dollars(written)}, but the records add up to {dollars(total)}"))


def _mismatch(trailer: Records, difference: str) -> Fault:
    return trailer.fault(0, f"the trailer {difference}; ask the retailer to send it again")
