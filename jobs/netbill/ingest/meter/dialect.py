"""Recognises meter data however it was saved, and turns it into blocks of UTF-8 lines for the scan."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from netbill.ingest import limits
from netbill.ingest.containers import FileMember, encoding_of
from netbill.ingest.meter.fields import cell, whole_number

BLOCK_BYTES = 2 * limits.MB
_TITLE_LINES = 50
_GAP = rb'[ "]*(?P=sep)[ "=]*'
_FIELD = rb"(?:(?!(?P=sep)).){0,250}(?P=sep)"
# A 100, 200, 250 or 300 record, with enough of its fields that no table of standing data looks like one.
_RECORD = re.compile(
    rb'[ ="]{0,8}(?P<record>100|200|250|300)(?:\.0)?(?P<closed>"?) {0,8}(?P<sep>[,;\t|])[ "=]{0,8}'
    rb'(?:NEM1\d|(?:%s){6}[ "]{0,8}(?:[KM]?(?:W|VAR?)H|[EI])%s|[\d/-]{8,10}(?:%s[\d.,]{1,20}+){24})'
    % (_FIELD, _GAP, _GAP),
    re.IGNORECASE,
)
_SURE_COMMA = rb"(?:0,\d+|\d{1,15},(?:\d\d?|\d{4,20})|\d{4,15},\d+)"  # cannot be a thousands separator
_QUOTED_COMMA = re.compile(rb',"%s",' % _SURE_COMMA)
_BARE_COMMA = re.compile(rb'[;\t|][ "]?%s[ "]?[;\t|]' % _SURE_COMMA)


@dataclass(frozen=True)
class Dialect:
    encoding: str | None  # None for UTF-8 and Windows-1252, which are told apart block by block
    separator: int
    mark: int  # the decimal mark; 0 until a value shows it
    has_header: bool
    bare_returns: bool  # lines end with a carriage return alone
    quoted_lines: bool  # a spreadsheet took each whole line for one cell

    @property
    def can_be_cut(self) -> bool:
        return not (self.encoding or self.bare_returns)

    @property
    def normalised(self) -> "Dialect":
        """The dialect of the text that `blocks` gives."""
        return replace(self, encoding=None, bare_returns=False, quoted_lines=False)


def dialect_of(head: bytes) -> Dialect | None:
    """Return a file's dialect, from its first bytes, or None if it is not meter data."""
    encoding = encoding_of(head)
    head = _as_utf8(head.decode(encoding, "replace").encode() if encoding else head)
    bare_returns = head.count(b"\r", 0, 8192) > 2 * head.count(b"\n", 0, 8192) + 1
    for line in head.lstrip(b"\r\n").split(b"\r" if bare_returns else b"\n", _TITLE_LINES)[:_TITLE_LINES]:
        if match := _RECORD.match(line):
            break
        if b"\0" in line:
            return None
    else:
        return None
    separator = match["sep"]
    quoted_lines = line.startswith(b'"') and not match["closed"]
    if separator == b",":
        mark = ord("," if b'"' in head and _QUOTED_COMMA.search(head) else ".")
    else:
        mark = ord(",") if _BARE_COMMA.search(head) else 0
    return Dialect(encoding, ord(separator), mark, match["record"] == b"100", bare_returns, quoted_lines)


def blocks(member: FileMember, dialect: Dialect) -> Iterator[bytes]:
    """Yield blocks of whole lines. Only the last can lack its line feed: the file ends, or the line is too long."""
    decoder = codecs.getincrementaldecoder(dialect.encoding)("replace") if dialect.encoding else None
    rest = b""
    while len(rest) <= limits.LINE_BYTES and (data := member.read(BLOCK_BYTES)):
        if decoder:
            data = decoder.decode(data).encode()
        if dialect.bare_returns:
            data = data.replace(b"\r", b"\n")
        if dialect.quoted_lines:
            data = data.replace(b'"', b"")
        end = data.rfind(b"\n") + 1
        if end:
            yield _as_utf8(b"".join((rest, memoryview(data)[:end])))
        rest = data[end:] if end else rest + data
    if rest:
        yield _as_utf8(rest)


def sender_in(line: bytes, dialect: Dialect) -> bytes | None:
    """Return the FromParticipant of a 100 record, which may be empty, or None if the line is another record."""
    line = _as_utf8(line.replace(b'"', b"") if dialect.quoted_lines else line) + b"\n"
    start, end, after = cell(line, 0, dialect.separator)
    if whole_number(line, start, end) != 100:
        return None
    for _ in range(3):
        start, end, after = cell(line, min(after + 1, len(line) - 1), dialect.separator)
    return line[start:end][: limits.TEXT_BYTES].decode(errors="ignore").encode()


def _as_utf8(data: bytes) -> bytes:
    if data.isascii():
        return data
    data = data.replace(codecs.BOM_UTF8, b"")  # files joined end to end have one each
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    return text.replace("\N{NO-BREAK SPACE}", " ").encode()
