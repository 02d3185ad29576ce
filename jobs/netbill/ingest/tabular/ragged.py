"""CSV whose records differ in length, cut into fields with no Python per record. Arrow's reader needs equal ones."""

import codecs
import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netbill.ingest.containers import encoding_of
from netbill.ingest.limits import LINE_BYTES, MOST_COLUMNS
from netbill.ingest.tabular.delimited import line_ends, tokens_of, with_line_feeds
from netbill.model.arrays import Array, Bools, Ints, bools, expand, listed
from netbill.model.errors import Fault, InputError

_SPACE = " \t\n\x1a\xa0\u200b\ufeff"
_MOST_FAULTS = 10


@dataclass(frozen=True)
class Records:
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


def utf8_lines(data: bytes) -> bytes:
    """Return UTF-8, UTF-16 or Windows-1252 text as UTF-8, with every line ending in a line feed."""
    if encoding := encoding_of(data):
        data = data.decode(encoding, errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            data = data.decode("cp1252", errors="replace").encode()
    data = with_line_feeds(data)
    return data if data.endswith(b"\n") else data + b"\n"


def _field_quotes(octets: NDArray[np.uint8], separator: str) -> Ints:
    """Return where the quotation marks are, except those alone in the middle of a field, as in `a 5" pipe`."""
    quotes = np.flatnonzero(octets == ord('"'))
    edges = np.frombuffer(f'{separator}\n"'.encode(), dtype=np.uint8)
    return quotes[np.isin(octets[quotes - 1], edges) | np.isin(octets[quotes + 1], edges)]
