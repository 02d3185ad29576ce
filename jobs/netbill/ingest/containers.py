"""Opens zip, gzip and aseXML files, within limits. A name inside an archive is only ever a label, never a path."""

import codecs
import gzip
import io
import re
import tempfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import cast
from xml.parsers import expat
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from isal import igzip, isal_zlib

from netbill.ingest import limits
from netbill.ingest.finding import Seekable, is_clutter, printable
from netbill.ingest.limits import MEMBERS, XML_DEPTH, UnreadableError
from netbill.model.errors import Fault

HEAD_BYTES = 65_536
_DAMAGE: tuple[type[Exception], ...] = (
    BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    cast("type[Exception]", isal_zlib.error),  # its stub calls it an instance
    EOFError,
    NotImplementedError,
    UnicodeDecodeError,
)
_DAMAGED_INDEX: tuple[type[Exception], ...] = (*_DAMAGE, ValueError, OverflowError)
_DAMAGED = "the archive is damaged or cut short ({})"
_ZIP, _GZIP = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b"
_CSV_ELEMENTS = ("CSVIntervalData", "CSVConsumptionData")
_MSATS = re.compile(
    r"<TransactionGroup>\s*(CATS|NMID)\s*<|<(CATSNotification|ReplicationNotification|ReplicationBlock)[\s>]"
)
_INDENT = re.compile(rb"\n[ \t]+")  # left by whatever laid an aseXML message out for reading
_Read = Callable[[int], bytes]


class FileMember:
    """A stream of bytes whose head can be looked at first. Reading it may raise UnreadableError."""

    def __init__(self, name: str, read: _Read, line: int = 1) -> None:
        self.name, self.line = name, line
        self._read = read
        self.head = self._unread = read(HEAD_BYTES)
        self._ended = len(self.head) < HEAD_BYTES
        self.consumed = 0

    @classmethod
    def of(cls, name: str, data: bytes, line: int = 1) -> "FileMember":
        return cls(name, io.BytesIO(data).read, line)

    def read(self, size: int) -> bytes:
        if self._unread:
            data, self._unread = self._unread[:size], self._unread[size:]
        else:
            data = b"" if self._ended else self._read(size)
        self.consumed += len(data)
        return data

    def readinto(self, buffer: memoryview) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    @property
    def is_blank(self) -> bool:
        return self._ended and not self.head.strip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff")

    def read_all(self, most: int, spent: int = 0) -> bytes:
        """Return the rest, up to a limit of `most` bytes, of which earlier members of its archive used `spent`."""
        whole = io.BytesIO()
        while data := self.read(4 * limits.MB):
            whole.write(data)
            if spent + self.consumed > most:
                raise UnreadableError(f"larger than the limit of {most // limits.MB:,} MB for a file of its kind")
        return whole.getvalue()


def marked_encoding(head: bytes) -> str | None:
    """Return the wide encoding that a byte order mark declares, or None."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    return "utf-16" if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else None


def encoding_of(head: bytes) -> str | None:
    """Return a wide encoding, known by its byte order mark or by where its zeros fall, or None."""
    unmarked = "utf-16-le" if head[1:6:2] == b"\0\0\0" else "utf-16-be" if head[0:5:2] == b"\0\0\0" else None
    return marked_encoding(head) or unmarked


def is_container(head: bytes) -> bool:
    return head.startswith((*_ZIP, _GZIP)) or _is_xml(head)


def _is_xml(head: bytes) -> bool:
    return head[:256].decode(encoding_of(head) or "utf-8-sig", "ignore").lstrip().startswith("<")


def is_msats_message(head: bytes) -> bool:
    """Return whether this is aseXML from MSATS, which may be too large to read whole."""
    return _is_xml(head) and bool(_MSATS.search(head.decode(encoding_of(head) or "utf-8", "ignore")))


def members(name: str, file: Seekable, size: int) -> Iterator[FileMember | Fault]:
    """Yield the plain files in a file, or the file itself. Read each before asking for the next."""
    return _Opener(size).open(name, file.read, 0, file)


class _Opener:
    """Holds one received file's allowance, which everything nested in it shares."""

    def __init__(self, size: int) -> None:
        self._bytes = self._allowed = min(max(size * limits.RATIO, limits.RATIO_FROM), limits.UNZIPPED_BYTES)
        self._members = MEMBERS

    def open(self, name: str, read: _Read, depth: int, file: Seekable | None = None) -> Iterator[FileMember | Fault]:
        try:
            member = FileMember(name, read)
            if not is_container(member.head) or is_msats_message(member.head):
                yield member
            elif _is_xml(member.head):
                yield from self._open_xml(member)
            elif depth >= limits.NESTING:
                raise UnreadableError(f"archives are nested deeper than the limit of {limits.NESTING}")
            elif member.head.startswith(_GZIP):
                stream = igzip.IGzipFile(fileobj=member, mode="rb")  # type: ignore[no-untyped-call]
                yield from self.open(name, self._metered(stream.read, member), depth + 1)
            elif file:
                yield from self._open_zip(name, file, depth + 1)
            else:
                with tempfile.SpooledTemporaryFile(64 * limits.MB) as copy:  # a zip's index is at its end
                    copy.writelines(iter(partial(member.read, limits.MB), b""))
                    yield from self._open_zip(name, copy, depth + 1)
        except UnreadableError as error:
            yield Fault(name, error.line, str(error))

    def _metered(self, unzip: _Read, zipped: FileMember | None = None) -> _Read:
        unzipped = 0

        def read(size: int) -> bytes:
            nonlocal unzipped
            try:
                data = unzip(size)
            except _DAMAGE as error:
                raise UnreadableError(_DAMAGED.format(error)) from error
            self._bytes -= len(data)
            unzipped += len(data)
            if self._bytes < 0 or (zipped and unzipped > max(zipped.consumed * limits.RATIO, limits.RATIO_FROM)):
                raise self._too_large()
            return data

        return read

    def _too_large(self) -> UnreadableError:
        if self._allowed == limits.UNZIPPED_BYTES and self._bytes < 0:
            return UnreadableError(f"unzips to more than the limit of {limits.UNZIPPED_BYTES >> 30} GB")
        return UnreadableError(f"unzips to more than the limit of {limits.RATIO} times its size")

    def _open_zip(self, name: str, file: Seekable, depth: int) -> Iterator[FileMember | Fault]:
        try:
            archive = ZipFile(file)
        except _DAMAGED_INDEX as error:
            raise UnreadableError(_DAMAGED.format(error)) from error
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        self._members -= len(entries)
        if self._members < 0:
            raise UnreadableError(f"holds more than the limit of {MEMBERS:,} files")
        if sum(entry.file_size for entry in entries) > self._bytes:
            raise self._too_large()
        if any(entry.filename in ("[Content_Types].xml", "mimetype") for entry in entries):  # a spreadsheet
            file.seek(0)
            yield FileMember(name, file.read)
            return
        entries = [entry for entry in entries if not is_clutter(entry.filename)]
        if not entries:
            raise UnreadableError("the archive holds no files")
        seen: Counter[str] = Counter()
        for entry in entries:
            label = f"{name}!{printable(entry.filename[:200])}"
            while seen[label]:
                seen[label] += 1
                label += f" ({seen[label]})"
            seen[label] = 1
            yield from self._open_entry(label, archive, entry, depth)
            if self._bytes < 0 or self._members < 0:
                raise UnreadableError("the rest of the archive was not read, because it is over a limit")

    def _open_entry(self, name: str, archive: ZipFile, entry: ZipInfo, depth: int) -> Iterator[FileMember | Fault]:
        if entry.flag_bits & 1:
            yield Fault(name, None, "the file has a password; unzip it first")
        elif not 0 <= entry.header_offset < archive.start_dir:
            yield Fault(name, None, _DAMAGED.format("its index points outside it"))
        elif entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # others unzip without bounds
            yield Fault(name, None, "the file is not zipped with Deflate; unzip it first")
        else:
            try:
                stream = archive.open(entry)
            except _DAMAGED_INDEX as error:
                yield Fault(name, None, _DAMAGED.format(error))
                return
            with stream:
                yield from self.open(name, self._metered(stream.read), depth)

    def _open_xml(self, member: FileMember) -> Iterator[FileMember]:
        data = member.read_all(limits.XML_BYTES)
        found = _payloads(data)
        if not found:
            yield FileMember.of(member.name, data)
        for number, (line, text) in enumerate(found, 1):
            name = member.name if len(found) == 1 else f"{member.name}!transaction {number}"
            yield FileMember.of(name, text, line)


def xml_parser() -> expat.XMLParserType:
    """Return a parser that refuses a DOCTYPE, and so any entity."""
    parser = expat.ParserCreate()

    def refuse_entities(*_: object) -> None:
        raise UnreadableError("XML with a DOCTYPE or entities is not accepted", parser.CurrentLineNumber)

    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_entities
    return parser


def parse_xml(parser: expat.XMLParserType, data: bytes, *, final: bool) -> None:
    """Feed the parser. Raises UnreadableError if the XML is not well formed."""
    try:
        parser.Parse(data, final)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
        raise UnreadableError(cause, error.lineno) from None
    except (ValueError, LookupError) as error:
        raise UnreadableError(f"the XML's encoding cannot be read: {error}", 1) from None


def _payloads(data: bytes) -> list[tuple[int, bytes]]:
    """Return each block of CSV in an aseXML message, with the line on which it starts. Other XML has none."""
    parser = xml_parser()
    path: list[str] = []
    found: list[tuple[int, bytearray]] = []

    def start(name: str, _: object) -> None:
        path.append(name.rpartition(":")[2])
        if len(path) > XML_DEPTH:
            raise UnreadableError(f"XML is nested deeper than the limit of {XML_DEPTH}", parser.CurrentLineNumber)
        if path[-1] in _CSV_ELEMENTS:
            found.append((parser.CurrentLineNumber, bytearray()))
            if len(found) > MEMBERS:
                raise UnreadableError(f"holds more than the limit of {MEMBERS:,} transactions")

    def text(content: str) -> None:
        if path and path[-1] in _CSV_ELEMENTS:
            found[-1][1].extend(content.encode())

    parser.StartElementHandler = start
    parser.CharacterDataHandler = text
    parser.EndElementHandler = lambda _: path.pop()
    skipped = data[: len(data) - len(data.lstrip())]  # nothing may come before the declaration
    parse_xml(parser, data[len(skipped) :], final=True)
    return [
        (line + skipped.count(b"\n"), _INDENT.sub(b"\n", content).lstrip(b" \t"))
        for line, content in found
        if content.strip()
    ]
