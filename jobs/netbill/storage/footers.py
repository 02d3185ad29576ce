"""Guards a Parquet footer, which has no checksum of its own. Parsing a damaged one can skip rows, or abort Python.

The footer's CRC-32 lies just before it, in bytes that the footer does not point to, so other readers ignore it.
"""

import hashlib
import zlib

import pyarrow as pa
import pyarrow.parquet as pq

_MARK = b"CRC:"
_SEAL = len(_MARK) + 4
_END = 8  # the footer's length, and `PAR1`
_SMALL = 4 << 20  # a file with no seal is hashed whole up to this size


def sealed(data: pa.Buffer) -> bytes:
    """Return the file with its footer's checksum."""
    view = memoryview(data)
    start = len(view) - _footer_size(bytes(view[-_END:]))
    return b"".join([view[:start], _seal(bytes(view[start:])), view[start:]])


def checked_footer(source: pa.NativeFile, size: int, sha256: str) -> pq.FileMetaData:
    """Return the footer of a file that was written with this size and hash. Raises ValueError if it is damaged."""
    if source.size() != size:
        raise ValueError(f"it has {source.size():,} bytes, and was written with {size:,}")
    source.seek(size - _END)
    start = size - _footer_size(source.read(_END)) - _SEAL
    if start < 0:
        raise ValueError("its footer is damaged")
    source.seek(start)
    seal, footer = source.read(_SEAL), source.read()
    if seal.startswith(_MARK):
        if seal != _seal(footer):
            raise ValueError("its footer is damaged")
    elif size <= _SMALL:
        source.seek(0)
        if hashlib.sha256(source.read()).hexdigest() != sha256:
            raise ValueError("it has changed since it was written")
    metadata = pq.read_metadata(pa.BufferReader(b"PAR1" + footer))
    group, schema = metadata.row_group(0), metadata.schema
    if any(group.column(n).path_in_schema != schema.column(n).path for n in range(metadata.num_columns)):
        raise ValueError("the names of its columns are damaged")
    return metadata


def _footer_size(end: bytes) -> int:
    return int.from_bytes(end[:4], "little") + _END


def _seal(footer: bytes) -> bytes:
    return _MARK + zlib.crc32(footer).to_bytes(4)
