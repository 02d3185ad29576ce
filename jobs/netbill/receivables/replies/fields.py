"""The records of a remittance or dispute file, and their fields, as retailers and spreadsheets write them."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netbill.ingest.limits import LINE_BYTES, MOST_COLUMNS
from netbill.ingest.tabular.columns import bare_nmis
from netbill.ingest.tabular.dates import parse_day_of, parse_moment
from netbill.ingest.tabular.delimited import line_ends, tokens_of
from netbill.ingest.tabular.values import without_currency
from netbill.model.arrays import Array, Bools, Ints, bools, dates, expand, ints, listed
from netbill.model.errors import Fault, InputError
from netbill.model.periods import day_number
from netbill.receivables.replies.identity import ROUNDED

_SPACE = " \t\n\x1a\xa0\u200b\ufeff"
_MOST_FAULTS = 10
_DOLLARS = r"^[+-]?(\d{1,10}(\.\d{0,2}|\.\d\d0{2,6})?|\.\d{1,2})$"
_MOST_DATES = 10_000  # in a file; each is parsed alone
_YEARS = r"(19|2[01])\d\d"


@dataclass(frozen=True)
class Records:
    """CSV records of any lengths, cut with no Python per record. Arrow's reader needs equal ones."""

    name: str
    fields: Array  # every field of the file, each with the separator or newline that ends it
    first: Ints  # each record's first field
    widths: Ints
    lines: Ints
    separator: str

    @classmethod
    def of(cls, name: str, data: bytes, separator: str, first_line: int) -> "Records":
        """Return the records that are not blank, given text from `utf8_lines`. Raises InputError if over a limit."""
        newlines = line_ends(name, data, separator, first_line)
        octets = np.frombuffer(data, dtype=np.uint8)
        ending = (octets == ord(separator)) | (octets == ord("\n"))
        starts = np.concatenate([[0], newlines[:-1] + 1])
        for row in np.flatnonzero(newlines - starts >= MOST_COLUMNS).tolist():
            if np.count_nonzero(ending[starts[row] : newlines[row]]) >= MOST_COLUMNS:
                raise InputError(Fault(name, first_line + row, f"the line has more than {MOST_COLUMNS:,} fields"))
        ends = np.flatnonzero(ending)
        if b'"' in data:
            quotes = _field_quotes(octets, separator)
            if len(quotes) % 2:
                line = int(newlines.searchsorted(quotes[-1])) + first_line
                raise InputError(Fault(name, line, "a quotation mark here, or before, is never closed"))
            ends = ends[quotes.searchsorted(ends) % 2 == 0]
        after = np.flatnonzero(octets[ends] == ord("\n")) + 1
        first = np.concatenate([[0], after[:-1]])
        bounds = np.concatenate([[0], ends[after - 1] + 1])  # of the records, in bytes
        lines = newlines.searchsorted(bounds[:-1]) + first_line
        records = cls(name, tokens_of(data, ends), first, after - first, lines, separator)
        if (long := np.diff(bounds) > LINE_BYTES).any():
            raise InputError(records[long].fault(0, f"the record is longer than {LINE_BYTES:,} bytes"))
        blank = bools(pc.equal(records.field(0), ""))
        blank[blank] = bools(pc.equal(records[blank].field(1), ""))
        return records[~blank]

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, rows: slice | Bools) -> "Records":
        return replace(self, first=self.first[rows], widths=self.widths[rows], lines=self.lines[rows])

    def field(self, place: int) -> Array:
        """Return that field of every record, unquoted and trimmed. It is empty where a record is shorter."""
        text = self.fields.take(pa.array(self.first + place, mask=self.widths <= place)).cast(pa.string())
        text = pc.utf8_trim(text.fill_null(""), self.separator + _SPACE)
        if pc.any(quoted := pc.starts_with(text, '"')).as_py():
            quoted = pc.and_(quoted, pc.ends_with(text, '"'))
            inner = pc.replace_substring(pc.utf8_slice_codeunits(text, 1, -1), '""', '"')
            text = pc.if_else(quoted, pc.utf8_trim(inner, _SPACE), text)
        if pc.any(pc.or_(pc.starts_with(text, "="), pc.starts_with(text, "'"))).as_py():
            text = pc.replace_substring_regex(text, r"""^="(.*)"$|^'([\w.-]+)'?$""", r"\1\2")  # kept as text for Excel
        return text

    def rest(self, place: int) -> Array:
        """Return each record's text from that field on, for words that may hold an unquoted separator."""
        text, wide = self.field(place), self.widths > place + 1
        if not wide.any():
            return text
        row, nth = expand(self.widths[wide] - place)
        bounds = pa.array(np.concatenate([[0], np.cumsum(self.widths[wide] - place)]), pa.int64())
        pieces = pa.LargeListArray.from_arrays(bounds, self.fields.take(self.first[wide][row] + place + nth))
        written = pc.binary_join(pieces, pa.scalar("", self.fields.type)).cast(pa.string())
        mark = re.escape(self.separator)
        written = pc.replace_substring_regex(written, rf'({mark}( *"")?\s*)*\n$', "")
        # Where each piece has quotes of its own, they are not the sender's.
        pieced = pc.match_substring_regex(written, rf'^ *"[^"]*"({mark} *"[^"]*")+$')
        written = pc.utf8_trim(pc.if_else(pieced, pc.replace_substring(written, '"', ""), written), _SPACE)
        alone = pc.match_substring_regex(written, '^=?"([^"]|"")*"$')
        return pc.replace_with_mask(text, pa.array(wide), pc.if_else(alone, text.filter(wide), written))

    def fault(self, row: int, cause: str) -> Fault:
        return Fault(self.name, int(self.lines[row]), cause)

    def require(self, good: Bools, place: int, expected: str) -> None:
        if not good.all():
            bad = self[~good][:_MOST_FAULTS]
            raise InputError(
                bad.fault(row, f"field {place + 1} is {text[:40]!r}; expected {expected}")
                for row, text in enumerate(listed(bad.field(place)))
            )


def _field_quotes(octets: NDArray[np.uint8], separator: str) -> Ints:
    """Return where the quotation marks are, except those alone in the middle of a field, as in `a 5" pipe`."""
    quotes = np.flatnonzero(octets == ord('"'))
    edges = np.frombuffer(f'{separator}\n"'.encode(), dtype=np.uint8)
    return quotes[np.isin(octets[quotes - 1], edges) | np.isin(octets[quotes + 1], edges)]


@dataclass(frozen=True)
class Stamp:
    """A header's time stamp. A spreadsheet's `2.02308E+13` has lost its day, and `2.02E+13` its month too."""

    text: str  # 14 digits, or the rounded number
    day: date | None
    month: date | None  # its first day


def stamp_of(header: Records) -> Stamp:
    """Return the header's stamp. A rounded one is made whole from the file's name, if that rounds to it."""
    text = _whole_numbers(header.field(3))[0].as_py()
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
    encoded = _whole_numbers(records.field(place)).dictionary_encode()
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


def _whole_numbers(texts: Array) -> Array:
    """Return `7.0` as `7`, and any other text as it is."""
    if not pc.any(pc.ends_with(texts, "0")).as_py() or not pc.any(pc.match_substring(texts, ".")).as_py():
        return texts
    return pc.replace_substring_regex(texts, r"^(\d+)\.0+$", r"\1")


def line_numbers(records: Records, place: int) -> Array:
    """Return a field as integers, with -1 for one that is not a number."""
    text = _whole_numbers(records.field(place))
    return pc.if_else(pc.match_substring_regex(text, r"^\d{1,17}$"), text, "-1").cast(pa.int64())


def invoice_numbers(quoted: Array) -> tuple[Array, Array]:
    """Split `<invoice>` or `<invoice>-<NMI>` into the number with no leading zeros, and the NMI or nothing."""
    parts = pc.extract_regex(_whole_numbers(quoted), r"^0*(?P<number>\d+)(?:-(?P<nmi>.+))?$")
    number = pc.coalesce(pc.struct_field(parts, "number"), pc.ascii_upper(quoted))
    return number, bare_nmis(pc.struct_field(parts, "nmi").fill_null(""))
