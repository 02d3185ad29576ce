"""Reads the other system's files a piece at a time, into scratch parts that can then be read by range of sites."""

import codecs
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.comparison.statements import StatementReader, statement_separator, statements_in_xml
from netbill.comparison.their_lines import THEIR_LINES, VOCABULARY, Gst, amount_column, gst_basis, read_lines
from netbill.ingest import limits
from netbill.ingest.containers import FileMember, encoding_of, is_container, members
from netbill.ingest.finding import Found, find_files
from netbill.ingest.limits import UnreadableError
from netbill.ingest.tabular import Sheet, is_workbook, read_sheets
from netbill.ingest.tabular.delimited import last_record_end, read_delimited, utf8_lines
from netbill.model.arrays import ints, listed
from netbill.model.errors import Fault, InputError
from netbill.model.tables.base import columns_of
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, write_part

PIECE_BYTES = 16 * limits.MB
_PAGES = (".html", ".htm", ".pdf")  # the invoices that lie beside statements
_NOT_LINES = "not a statement of charges, which starts with a 010 record, or a table with a header such as `nmi,amount`"
_WARNINGS_OF_A_FILE = 3
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class _NotLinesError(InputError):
    """The file is something else, which is no fault if it only shares a folder or an archive."""


@dataclass
class TheirFile:
    name: str
    gst: Gst | None = None  # None when nothing says
    stamp: int | None = None  # of a statement
    parts: list[Part] = field(default_factory=list)
    retailers: set[str] = field(default_factory=set)  # as written; empty for lines that name none
    digest: int = 0  # of its sites, last days and amounts, in any order

    @property
    def lines(self) -> int:
        return sum(part.rows for part in self.parts)

    def repeats(self, other: "TheirFile") -> bool:
        stamps = {self.stamp, other.stamp} - {None}
        return self.lines == other.lines > 0 and self.digest == other.digest and len(stamps) < 2


class TheirFiles:
    """The lines of the files that the paths name. Raises InputError with the faults of every file."""

    def __init__(self, paths: Iterable[str | os.PathLike[str]], scratch: Folder, gst: Gst | None, store: str) -> None:
        self._scratch, self._gst = scratch, gst
        self.files: list[TheirFile] = []
        self.warnings: list[Fault] = []
        found, self._faults = find_files(paths := list(paths), store)
        for file in found:
            self._open(file)
        if not self._faults and not self.parts:
            self._faults = self.warnings or [Fault(os.fspath(paths[0]), None, "there are no lines to compare")]
        if not self._faults and (odd := [one for one in self.files if (one.gst == "inclusive") != self.with_gst]):
            cause = "its amounts leave out GST, and another file's include it; compare them apart"
            self._faults.append(Fault(odd[0].name, None, cause))
        if self._faults:
            raise InputError(self._faults[: limits.LISTED_FAULTS])

    @property
    def parts(self) -> list[Part]:
        return [part for file in self.files for part in file.parts]

    @property
    def with_gst(self) -> bool:
        return any(file.gst == "inclusive" for file in self.files)

    def _open(self, file: Found) -> None:
        try:
            with file.open() as stream:
                for member in members(file.name, stream, file.size):
                    name = member.file if isinstance(member, Fault) else member.name
                    named = file.named and name == file.name
                    if not named and name.lower().endswith(_PAGES):
                        continue
                    if isinstance(member, Fault):
                        self._faults.append(member)
                    else:
                        self._try(member, named=named)
        except OSError as error:
            self._faults.append(Fault(file.name, None, error.strerror or str(error)))

    def _try(self, member: FileMember, *, named: bool) -> None:
        try:
            self._read(member)
        except UnreadableError as error:
            self._faults.append(Fault(member.name, error.line, str(error)))
        except InputError as error:
            if named or not isinstance(error, _NotLinesError):
                self._faults += error.faults
            else:
                self.warnings += [replace(fault, cause=f"left out: {fault.cause}") for fault in error.faults]

    def _read(self, member: FileMember) -> None:
        file = TheirFile(member.name)
        if is_workbook(member.name, member.head):
            sheets = read_sheets(member.name, member.read_all(limits.DOCUMENT_BYTES), VOCABULARY)
            tables = [sheet for sheet in sheets if amount_column(sheet)] or sheets[:1]
            self.warnings += [
                Fault(s.name, None, "left out: no NMI and amount") for s in sheets if not amount_column(s)
            ]
            for sheet in tables:  # each as a file, since one may be a copy of another
                self._read_table(TheirFile(sheet.name), [sheet])
        elif is_container(member.head):  # only XML is left unopened
            if not (wrapped := statements_in_xml(member)):
                raise _NotLinesError(Fault(member.name, None, "no statement of charges is wrapped in it as CSV"))
            for statement in wrapped:
                self._read(statement)
        elif separator := statement_separator(member.head):
            reader = StatementReader(member.name, separator)
            for rows in reader.lines(_pieces(member)):
                self._keep(file, rows, reader.stamp)
            self.warnings += reader.warnings.listed()[:_WARNINGS_OF_A_FILE]
            self._add(replace(file, gst="exclusive", stamp=reader.stamp))
        else:
            self._read_table(file, _sheets(member))

    def _read_table(self, file: TheirFile, sheets: Iterable[Sheet]) -> None:
        money = None
        warnings: list[Fault] = []
        for sheet in sheets:
            if not (money := money or amount_column(sheet)):
                lacks = "amount" if sheet.has("nmi") else "nmi"
                cause = f"no column `{lacks}`; the header needs nmi,amount" if sheet.header else _NOT_LINES
                raise _NotLinesError(Fault(sheet.name, sheet.header_line, cause))
            file.gst = file.gst or gst_basis(sheet, self._gst)
            self._keep(file, read_lines(sheet, money, self._gst), len(self.files))
            warnings += sheet.warnings.listed()[:_WARNINGS_OF_A_FILE]
        self.warnings += warnings[:_WARNINGS_OF_A_FILE]
        self._add(file)

    def _keep(self, file: TheirFile, rows: pa.Table, sent: int) -> None:
        file.parts += write_part(self._scratch, THEIR_LINES, THEIR_LINES.build(columns_of(rows) | {"sent": sent}))
        file.retailers |= set(listed(pc.unique(rows["retailer"])))
        mixed = np.zeros(rows.num_rows, dtype=np.uint64)
        for name in ("site", "to", "amount"):
            mixed = (mixed + ints(rows[name]).astype(np.uint64)) * _MIXER
            mixed ^= mixed >> np.uint64(29)
        file.digest = (file.digest + int(mixed.sum())) % 2**64

    def _add(self, file: TheirFile) -> None:
        if earlier := next((other for other in self.files if file.repeats(other)), None):
            self.warnings.append(Fault(file.name, None, f"left out: it has the same lines as {earlier.name}"))
        else:
            self.files.append(file)


def _pieces(member: FileMember) -> Iterator[tuple[int, bytes]]:
    """Yield a file as pieces of whole records in UTF-8, each with the number of its first line."""
    wide = encoding_of(member.head)
    decoder = codecs.getincrementaldecoder(wide)(errors="replace") if wide else None
    line, pending = member.line, b""
    while data := member.read(PIECE_BYTES):
        pending += decoder.decode(data).encode() if decoder else data
        if len(pending) >= PIECE_BYTES:
            if not (end := last_record_end(pending)):
                raise UnreadableError(f"the line is longer than {limits.LINE_BYTES:,} bytes", line)
            piece, pending = utf8_lines(pending[:end]), pending[end:]
            yield line, piece
            line += piece.count(b"\n")
    if pending or line == member.line:
        yield line, utf8_lines(pending)


def _sheets(member: FileMember) -> Iterator[Sheet]:
    """Yield a CSV file as sheets, each with the first one's header and its own lines' numbers."""
    top = b""
    for line, piece in _pieces(member):
        shift = line - 1 - top.count(b"\n")
        try:
            sheet = read_delimited(member.name, top + piece, VOCABULARY)
            if shift:  # the faults found so far have the piece's line numbers
                sheet.check()
        except InputError as error:
            raise InputError(replace(one, line=one.line and one.line + shift) for one in error.faults) from error
        top = top or b"\n".join([*piece.split(b"\n", sheet.header_line)[: sheet.header_line], b""])
        yield replace(sheet, lines=sheet.lines + shift)
