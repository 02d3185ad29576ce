"""CSV in any encoding and dialect, cut into cells by one pass over its bytes that keeps line numbers."""

import codecs
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.containers import encoding_of, marked_encoding
from netbill.ingest.limits import DOCUMENT_BYTES, LINE_BYTES, MOST_COLUMNS
from netbill.ingest.tabular.sheet import HEADER_WITHIN, Cells, Sheet, Vocabulary, data_rows, find_header, shown
from netbill.model.arrays import Array, Bools, Ints, bools, listed
from netbill.model.errors import Fault, InputError

MOST_ROWS = 20_000_000
MOST_CELLS = 100_000_000
_MOST_PADDING = 5_000_000  # cells that short rows leave out
SEPARATORS = ",;\t|"
_NEWLINE = ord("\n")


def read_delimited(name: str, data: bytes, vocabulary: Vocabulary, skipped: int = 0) -> Sheet:
    """Return the table. Where the text is a part of a file, its rows come `skipped` lines later there."""
    if len(data) > DOCUMENT_BYTES:
        raise InputError(Fault(name, None, f"the file is larger than {DOCUMENT_BYTES >> 20:,} MB; split it"))
    text = checked_utf8(name, data)
    if not text or text.isspace():
        raise InputError(Fault(name, None, "the file is empty; export it again"))
    text = _with_line_feeds(text)
    top = text[: HEADER_WITHIN * LINE_BYTES].split(b"\n", HEADER_WITHIN)[:HEADER_WITHIN]
    titles = [line[:LINE_BYTES].decode(errors="replace") for line in top]
    found = {mark: find_header([line.split(mark, MOST_COLUMNS) for line in titles], vocabulary) for mark in SEPARATORS}
    separator = max(found, key=lambda mark: found[mark][1])
    above, score = found[separator]
    if not score:
        return Sheet(name, vocabulary)
    body = text[sum(len(line) + 1 for line in top[:above]) :]
    sheet = Sheet(name, vocabulary, header_line=above + 1 + skipped, separator=separator)
    _cut(sheet, body if body.endswith(b"\n") else body + b"\n", separator)
    return _without_ragged_rows(data_rows(sheet))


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
    data = _with_line_feeds(data)
    return data if data.endswith(b"\n") else data + b"\n"


def last_record_end(text: bytes) -> int:
    """Return the last line's end that is outside quotes, or after a stray quote just the last; 0 if there is none."""
    mark = b"\n" if b"\n" in text else b"\r"
    last = end = text.rfind(mark) + 1
    quotes = text.count(b'"', 0, end)
    while quotes % 2 and end > max(last - LINE_BYTES, 0):
        start = text.rfind(mark, 0, end - 1) + 1
        quotes -= text.count(b'"', start, end)
        end = start
    return last if quotes % 2 or not end else end


def _with_line_feeds(text: bytes) -> bytes:
    return text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def checked_utf8(name: str, data: bytes) -> bytes:
    """Return UTF-8, UTF-16 or Windows-1252 text as UTF-8. Raises InputError for anything else."""
    declared = "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else marked_encoding(data)
    head = data[:200]
    if not declared and head.count(0) > len(head) // 3:
        declared = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if not declared and data.isascii():
        return data
    for encoding in [declared] if declared else ["utf-8", "cp1252"]:
        try:
            return data.decode(encoding).encode()
        except UnicodeError:
            continue
    raise InputError(Fault(name, None, "this is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV or .xlsx"))


def _cut(sheet: Sheet, body: bytes, separator: str) -> None:
    """Fill in the sheet's header, cells, lines and widths."""
    newlines = line_ends(sheet.name, body, separator, sheet.header_line)
    codes = np.frombuffer(body, dtype=np.uint8)
    ends = np.flatnonzero((codes == ord(separator)) | (codes == _NEWLINE))
    if b'"' in body:
        ends = _outside_quotes(sheet, body, ends, newlines, separator)
    tokens = tokens_of(body, ends)
    last = np.flatnonzero(codes[ends] == _NEWLINE)
    first, widths = last[:-1] + 1, np.diff(last)
    width = int(last[0]) + 1
    if width > MOST_COLUMNS:
        raise _too_large(sheet.name, sheet.header_line)
    if width * len(first) > 2 * len(ends) + _MOST_PADDING:
        cause = f"most rows have far fewer than the header's {width} fields; delete the empty rows or unused columns"
        raise InputError(Fault(sheet.name, sheet.header_line, cause))
    sheet.header = [*listed(Cells.of(tokens[:width], _unquoted).column()), ""]
    sheet.lines = sheet.header_line + 1 + np.searchsorted(newlines, ends[last[:-1]])
    by_column = (tokens.take(pa.array(first + n, mask=n >= widths)).fill_null("\n") for n in range(width))
    columns = [Cells.of(column, _unquoted) for column in by_column]
    # A last, unnamed column marks a row's surplus fields, so that such a row is never taken for an empty one.
    surplus = np.flatnonzero(widths > width)
    spare = ends[last[1:][surplus]] - ends[first[surplus] + width - 1] > widths[surplus] - width
    index = np.zeros(len(first), dtype=np.int64)
    index[surplus[spare]] = 1
    sheet.columns = [*columns, Cells(pa.array(["", "surplus"]), index)]
    sheet.widths = widths


def line_ends(name: str, body: bytes, separator: str, first_line: int) -> Ints:
    """Return where each line ends. Raises InputError if the text is over a limit, before it can fill the memory."""
    if body.count(b"\n") > MOST_ROWS:
        raise _too_large(name, first_line)
    newlines = np.flatnonzero(np.frombuffer(body, dtype=np.uint8) == _NEWLINE)
    too_long = np.flatnonzero(np.diff(newlines, prepend=-1) > LINE_BYTES)
    if len(too_long):
        raise InputError(Fault(name, first_line + int(too_long[0]), f"the line is longer than {LINE_BYTES:,} bytes"))
    if body.count(separator.encode()) > MOST_CELLS:
        raise _too_large(name, first_line)
    return newlines


def _too_large(name: str, line: int) -> InputError:
    most = f"{MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells"
    return InputError(Fault(name, line, f"the table has more than {most}; split it"))


def tokens_of(body: bytes, ends: Ints) -> Array:
    """Return the text as tokens, without copying it. A token is a field and the byte that ends it."""
    offsets = np.concatenate([[0], ends + 1])
    return pa.LargeStringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(body))


def _outside_quotes(sheet: Sheet, body: bytes, ends: Ints, newlines: Ints, separator: str) -> Ints:
    """Return the `ends` that are outside quotes. Only a field with a separator or line break in it needs Python."""
    tokens = tokens_of(body, ends)
    quoted = np.flatnonzero(bools(pc.match_substring_regex(tokens, r'^ *"')))
    unclosed = quoted[~bools(pc.match_substring_regex(tokens.take(quoted), r'(?s)^ *"([^"]|"")*" *.$'))]
    mark = separator.encode()
    field = re.compile(rb' *"(?:[^"]++|"")*+" *(?=[\n' + re.escape(mark) + rb"])")
    separators = body.count(mark, 0, int(newlines[0]))
    spans, done = [], 0
    for start in np.where(unclosed > 0, ends[unclosed - 1] + 1, 0).tolist():
        if start < done:
            continue
        match = field.match(body, start, start + LINE_BYTES)
        # A stray quote that pairs with one in a later row would swallow the rows between.
        if not match or (b"\n" in match[0] and match[0].count(mark) >= separators):
            line = sheet.header_line + int(np.searchsorted(newlines, start))
            raise InputError(Fault(sheet.name, line, 'a quote (") opens a value and does not close it; remove it'))
        spans += [start, done := match.end()]
    outside: Bools = np.searchsorted(np.array(spans, dtype=np.int64), ends, side="right") % 2 == 0
    return ends[outside]


def _unquoted(tokens: Array) -> Array:
    fields = pc.utf8_trim(pc.binary_slice(tokens.view(pa.large_binary()), 0, -1).view(pa.large_string()), " ")
    quoted = pc.starts_with(fields, '"')
    if not pc.any(quoted).as_py():
        return fields
    return pc.if_else(quoted, pc.replace_substring(pc.utf8_slice_codeunits(fields, 1, -1), '""', '"'), fields)


def _without_ragged_rows(sheet: Sheet) -> Sheet:
    """Refuse and drop each row with too many or too few fields, since its values may be in the wrong columns."""
    widths, separator = sheet.widths, sheet.separator
    width = len(sheet.header) - 1
    if widths is None or not len(sheet):
        return sheet
    needed = max(n for name in sheet.vocabulary for n in (0, *sheet.places(name))) + 1
    # An empty last field is harmless only when every row has it.
    long = (widths > width) & (sheet.columns[-1].index.astype(np.bool_) | (widths.min() != widths.max()))
    short = widths < needed
    counted = f"fields where the header has {width}"
    sheet.refuse(long, None, lambda row: f"{widths[row]} {counted}; put quotes round a value that holds {separator!r}")
    lone = short & (widths == 1)
    sheet.refuse(lone, None, lambda row: f"{shown(sheet.columns[0].text(row))} is not a whole row; mend or delete it")
    sheet.refuse(short & ~lone, None, lambda row: f"{widths[row]} {counted}; give every column, even if it is empty")
    return sheet.only(~long & ~short)
