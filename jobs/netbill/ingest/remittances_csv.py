"""CSV whose records differ in length, cut into fields with no Python per record. Arrow's reader needs equal ones."""

import codecs
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools
from netbill.model.errors import Fault, InputError
from netbill.model.intake import Document

SEPARATORS = ",;\t"
_MOST_FAULTS = 10


@dataclass(frozen=True)
class Records:
    name: str
    fields: Any  # every field of the file, each with the separator or newline that ends it
    first: Ints  # each record's first field
    widths: Ints
    lines: Ints
    separator: str

    @classmethod
    def of(cls, document: Document) -> "Records":
        """The records that are not blank."""
        data = utf8_lines(document.data)
        found = re.search(f"[{SEPARATORS}]".encode(), data.lstrip())
        separator = found[0].decode() if found else ","
        octets = np.frombuffer(data, dtype=np.uint8)
        newlines = np.flatnonzero(octets == ord("\n"))
        ends = np.flatnonzero((octets == ord(separator)) | (octets == ord("\n")))
        if b'"' in data:
            quotes = _field_quotes(octets, separator)
            if len(quotes) % 2:
                line = int(newlines.searchsorted(quotes[-1])) + 1
                raise InputError(Fault(document.name, line, "a quotation mark here, or before, is never closed"))
            ends = ends[quotes.searchsorted(ends) % 2 == 0]
        offsets = np.concatenate([[0], ends + 1])
        fields = pa.LargeStringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(data))
        after = np.flatnonzero(octets[ends] == ord("\n")) + 1
        first = np.concatenate([[0], after[:-1]])
        lines = newlines.searchsorted(offsets[first]) + 1
        records = cls(document.name, fields, first, after - first, lines, separator)
        blank = bools(pc.equal(records.field(0), ""))
        blank[blank] = bools(pc.equal(records[blank].field(1), ""))
        return records[~blank]

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, rows: slice | Bools) -> "Records":
        return replace(self, first=self.first[rows], widths=self.widths[rows], lines=self.lines[rows])

    def field(self, place: int) -> Any:
        """That field of every record, unquoted and trimmed; empty where a record is shorter."""
        text = self.fields.take(pa.array(self.first + place, mask=self.widths <= place)).cast(pa.string())
        text = pc.ascii_trim(text.fill_null(""), f"{self.separator} \t\n\x1a")
        quoted = pc.starts_with(text, '"')
        if not pc.any(quoted).as_py():
            return text
        inner = pc.replace_substring(pc.utf8_slice_codeunits(text, 1, -1), '""', '"')
        return pc.if_else(quoted, pc.ascii_trim_whitespace(inner), text)

    def fault(self, row: int, cause: str) -> Fault:
        return Fault(self.name, int(self.lines[row]), cause)

    def require(self, good: Bools, place: int, expected: str) -> None:
        if not good.all():
            bad = self[~good][:_MOST_FAULTS]
            raise InputError(
                bad.fault(row, f"field {place + 1} is {text[:40]!r}; expected {expected}")
                for row, text in enumerate(bad.field(place).to_pylist())
            )


def utf8_lines(data: bytes) -> bytes:
    """From UTF-8, UTF-16 or Windows-1252, with any line endings."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            data = data.decode("cp1252", errors="replace").encode()
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data if data.endswith(b"\n") else data + b"\n"


def _field_quotes(octets: Any, separator: str) -> Ints:
    """Quotation marks, less those alone in the middle of a field, as in `a 5" pipe`."""
    quotes = np.flatnonzero(octets == ord('"'))
    edges = np.frombuffer(f'{separator}\n"'.encode(), dtype=np.uint8)
    return quotes[np.isin(octets[quotes - 1], edges) | np.isin(octets[quotes + 1], edges)]
