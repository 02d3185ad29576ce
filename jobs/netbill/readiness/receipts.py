"""What providers have been asked for. It lies beside the commit log, since `ready` commits nothing."""

import re
import uuid

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from netbill.model.errors import NetbillError
from netbill.model.periods import day_date
from netbill.model.tables.base import DATE, FLAG, FROM, SITE, TEXT, TO, Column, Table
from netbill.storage.folder import Folder

_FOLDER = "requested"
_RECEIPT = re.compile(rf"{_FOLDER}/[0-9-]{{10}}-[0-9a-f]{{32}}\.parquet")  # named for the last day that it is about

ASKED = Table(
    "asked",
    "A run of days that a provider was asked about.",
    (
        SITE,
        Column("suffix", TEXT, "Null for the whole site"),
        Column("provider", TEXT, "Who was asked"),
        Column("reason", TEXT, "See `Hold`"),
        FROM,
        TO,
        Column("verify", FLAG, "It was asked to verify the data, not just to provide it"),
        Column("asked", DATE, "When"),
    ),
)


def check_writable(store: Folder) -> None:
    """Raise NetbillError unless receipts can be kept."""
    try:
        store.write(f"{_FOLDER}/.writable", b"")
    except OSError as error:
        cause = f"cannot be written ({error.strerror or error})"
        raise NetbillError(
            f"{store.locate(_FOLDER)}: {cause}; nothing was requested, since it would be again"
        ) from error


def keep_receipt(store: Folder, asked: pa.Table) -> None:
    """Record rows of ASKED."""
    sink = pa.BufferOutputStream()
    pq.write_table(asked, sink, compression="zstd", write_page_checksum=True)
    store.write(f"{_FOLDER}/{pc.max(asked['to']).as_py()}-{uuid.uuid4().hex}.parquet", sink.getvalue().to_pybytes())


def asked_since(store: Folder, day: int) -> pa.Table:
    """Return the rows of ASKED in every receipt that is about this day or a later one."""

    def read(name: str) -> pa.Table:
        data = pa.BufferReader(store.read(name))
        try:
            return pq.ParquetFile(data, page_checksum_verification=True).read().cast(ASKED.schema)
        except (OSError, ValueError, pa.ArrowException) as error:
            advice = "put it back from a backup, or delete it and its requests will be made again"
            raise NetbillError(f"{store.locate(name)}: this receipt is damaged; {advice}") from error

    names = [file.name for file in store.list(_FOLDER, f"{_FOLDER}/{day_date(day)}") if _RECEIPT.fullmatch(file.name)]
    return pa.concat_tables([ASKED.empty(), *store.each(read, names)])
