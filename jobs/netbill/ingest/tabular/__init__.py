"""Reads tables as people send them: CSV in any dialect, or .xlsx. What is ambiguous is refused, never guessed.

for sheet in read_sheets(name, data, {"nmi": (), "from": ("FromDate",)}):
    sheet.require("nmi", "from")
    nmis, days = columns.nmis(sheet), columns.days(sheet, "from")
    sheet.check()  # raises InputError with every fault
"""

from netbill.ingest.tabular.delimited import read_delimited
from netbill.ingest.tabular.sheet import Sheet, Vocabulary
from netbill.ingest.tabular.workbook import read_workbook
from netbill.model.errors import Fault, InputError

__all__ = ["Sheet", "Vocabulary", "is_workbook", "read_sheets"]

_OTHER_ARCHIVES = (b"7z\xbc\xaf", b"Rar!\x1a", b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")  # the last is zstd


def read_sheets(name: str, data: bytes, vocabulary: Vocabulary) -> list[Sheet]:
    """Return the table of a CSV file, or of each worksheet that holds anything. Raises InputError if unreadable.

    The header is found by the names in `vocabulary`. A sheet where none was found has no columns.
    """
    return (
        read_workbook(name, data, vocabulary) if is_workbook(name, data) else [read_delimited(name, data, vocabulary)]
    )


def is_workbook(name: str, data: bytes) -> bool:
    """Return whether a file is .xlsx, and not text. Raises InputError for an old workbook or an archive."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(Fault(name, None, "this is an old .xls or a password-protected workbook; save it as .xlsx"))
    if data.startswith(_OTHER_ARCHIVES) or data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(Fault(name, None, "this kind of archive is not read; unpack it, or use zip or gzip"))
    return data.startswith(b"PK\x03\x04")
