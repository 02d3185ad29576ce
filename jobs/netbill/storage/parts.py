"""Parquet files, called parts: written once under a unique name, and read back for a scope of sites.

A Parquet footer has no checksum of its own, and parsing a damaged one can skip rows, or abort Python. So its CRC-32
lies just before it, in bytes that the footer does not point to, which other readers ignore.
"""

import hashlib
import uuid
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from netbill.model.arrays import Ints, ints, max_by, run_starts, whole
from netbill.model.errors import NetbillError
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.model.sites import BUCKETS, EVERY_SITE, Scope, buckets_of
from netbill.model.tables.base import Table
from netbill.storage.folder import Folder, open_folder

_ROWS_IN_GROUP = 4096
_MOST_GROUPS = 256
_STATISTICS = ("site", "invoice")
_MARK = b"CRC:"
_SEAL = len(_MARK) + 4
_END = 8  # the footer's length, and `PAR1`
_SMALL = 4 << 20  # a file with no seal is hashed whole up to this size


class MissingFileError(NetbillError):
    """A file that the snapshot lists is not there."""


@dataclass(frozen=True)
class Part:
    """A file as the commit log lists it."""

    table: str
    path: str
    sha256: str
    rows: int
    size: int
    month: str | None = None
    sites: tuple[int, int] | None = None  # lowest and highest key
    days: tuple[int, int] | None = None  # first and last day, for a dated table
    values: int = 0  # interval values
    commit: int = 0  # filled in when the log is read
    keys: tuple[str, ...] | None = None  # what it is looked up by, such as its invoice, so that others stay unopened
    commits: tuple[int, int] | None = None  # for merged rows that keep their `commit`: the first and the last

    @property
    def made_in(self) -> tuple[int, int]:
        """The first and last commit that its rows came from."""
        return self.commits or (self.commit, self.commit)

    def touches(self, scope: Scope) -> bool:
        return self.sites is None or scope.touches(*self.sites)


def write_part(
    folder: Folder, table: Table, rows: pa.Table, month: Month | str | None = None, *, by: str | None = None
) -> list[Part]:
    """Write rows sorted by site, or nothing if there are none. With `by` they keep their order, a group per value."""
    if not rows.num_rows:
        return []
    rows = table.build(rows)
    keys = ints(rows["site"]) if "site" in rows.column_names else None
    if keys is not None and by is None and (keys[1:] < keys[:-1]).any():
        order = np.argsort(keys, kind="stable")
        rows = rows.take(order)
        keys = keys[order]
    data = _sealed(_parquet(rows, _group_starts(rows, keys, by)))
    path = "/".join(["data", table.name, *([f"month={month}"] if month else []), f"{uuid.uuid4().hex}.parquet"])
    folder.write(path, data)
    dated = table.dated_by
    part = Part(
        table=table.name,
        path=path,
        sha256=hashlib.sha256(data).hexdigest(),
        rows=rows.num_rows,
        size=len(data),
        month=str(month) if month else None,
        sites=None if keys is None else (int(keys.min()), int(keys.max())),
        days=dated and (int(ints(rows[dated[0]]).min()), int(ints(rows[dated[1]]).max())),
        values=int((MINUTES_IN_DAY // ints(rows["minutes"])).sum()) if "values" in table.schema.names else 0,
    )
    return [part]


def _group_starts(rows: pa.Table, keys: Ints | None, by: str | None) -> list[int]:
    if by:
        group = ints(whole(rows[by]).dictionary_encode().indices)
    elif keys is not None:
        # Groups end where a task's range of buckets ends, so that no group is decoded twice.
        group = buckets_of(keys) * len(Scope.split(min(len(keys) // _ROWS_IN_GROUP, _MOST_GROUPS))) // BUCKETS
    else:
        return [0]
    return [int(start) for start in np.flatnonzero(run_starts(group))]


def _parquet(rows: pa.Table, starts: list[int]) -> pa.Buffer:
    lists = [field.name for field in rows.schema if pa.types.is_list(field.type)]
    sink = pa.BufferOutputStream()
    with pq.ParquetWriter(
        sink,
        rows.schema,
        compression="zstd",
        compression_level=1,
        use_dictionary=[field.name for field in rows.schema if pa.types.is_string(field.type)],  # type: ignore[arg-type]
        column_encoding={f"{name}.list.element": "BYTE_STREAM_SPLIT" for name in lists},
        write_statistics=[name for name in _STATISTICS if name in rows.column_names],
        write_page_checksum=True,
        write_batch_size=16384,
    ) as writer:
        for start, end in zip(starts, [*starts[1:], rows.num_rows], strict=True):
            writer.write_table(rows.slice(start, end - start))
    return sink.getvalue()


class _Footer(NamedTuple):
    metadata: pq.FileMetaData
    sites: list[tuple[int, int] | None]  # each row group's lowest and highest, where the file records them
    invoices: list[tuple[str, str] | None]


def read_parts(
    folder: Folder,
    table: Table,
    parts: Iterable[Part],
    scope: Scope = EVERY_SITE,
    columns: Sequence[str] | None = None,
) -> pa.Table:
    """Return the rows in force among these parts, for the sites in scope. They come sorted within a part only."""
    parts = [] if scope.is_empty else [part for part in parts if part.touches(scope)]
    keyed = "site" in table.schema.names
    wanted = None if columns is None else list(dict.fromkeys([*(["site"] if keyed else []), *columns]))
    tables = [read_part(folder, part, scope, wanted) for part in parts]
    rows = pa.concat_tables(tables, promote_options="default") if tables else table.empty()
    lacking = set(wanted or table.schema.names) - set(rows.column_names)  # a file may be older than a column
    for field in (field for field in table.schema if field.name in lacking):
        rows = rows.append_column(field, pa.nulls(rows.num_rows, field.type))
    if table.current == "per_site" and len({part.commit for part in parts}) > 1:
        commit = np.repeat([part.commit for part in parts], [one.num_rows for one in tables])
        sites, site = np.unique(ints(rows["site"]), return_inverse=True)
        rows = rows.filter(commit == max_by(site, commit, len(sites))[site])
    return rows if columns is None else rows.select(columns)


def row_commits(part: Part, rows: pa.Table) -> Ints:
    """Return the commit that first recorded each of these rows of a part."""
    return ints(rows["commit"]) if part.commits else np.full(rows.num_rows, part.commit, dtype=np.int64)


def read_part(
    folder: Folder,
    part: Part,
    scope: Scope = EVERY_SITE,
    columns: Sequence[str] | None = None,
    *,
    invoice: str | None = None,
    keep_footer: bool = True,  # a large one takes 4 MB, which is wasted in a search through many files
) -> pa.Table:
    """Return one file's rows for a scope, or for an invoice. Only the row groups that can hold them are decoded."""
    try:
        file = (part.path, part.size, part.sha256)
        keep = keep_footer and not folder.in_memory(part.path)
        metadata, sites, invoices = _footer(folder.url, *file) if keep else _read_footer(folder, *file)
        # A file has hundreds of groups, so the quick test of their buckets comes first.
        buckets = scope if scope.sites is None or scope.is_empty else Scope(*buckets_of(scope.sites[[0, -1]]).tolist())
        groups = [n for n, ends in enumerate(sites) if not ends or (buckets.touches(*ends) and scope.touches(*ends))]
        if invoice is not None:
            groups = [n for n in groups if (numbers := invoices[n]) and numbers[0] == invoice]
        if scope.sites is not None and groups and part.values and (columns is None or "values" in columns):
            # Each file of a load spans every bucket, so a site is within range of a group in all of them.
            keys = ints(_read_groups(folder, part, metadata, groups, ["site"])["site"])
            group = np.repeat(groups, [metadata.row_group(n).num_rows for n in groups])
            groups = np.unique(group[scope.holds(keys)]).tolist()
        rows = _read_groups(folder, part, metadata, groups, columns)
    except MemoryError:
        raise
    except FileNotFoundError as error:
        raise MissingFileError(
            f"{folder.locate(part.path)}: cannot be read (it is missing); if `netbill verify` names it too, restore it "
            "from a backup. If not, `netbill reclaim` has freed it, and a new command will not need it"
        ) from error
    except (OSError, ValueError, LookupError, pa.ArrowException) as error:
        cause = " ".join(str(error).split())
        advice = "if `netbill verify` names it too, restore it from a backup"
        raise NetbillError(f"{folder.locate(part.path)}: cannot be read ({cause}); {advice}") from error
    if part.sites is None or scope is EVERY_SITE:
        return rows
    wanted = scope.holds(ints(rows["site"]))
    return rows if wanted.all() else rows.filter(wanted)


def _read_groups(
    folder: Folder, part: Part, metadata: pq.FileMetaData, groups: list[int], columns: Sequence[str] | None
) -> pa.Table:
    with folder.open_spans(part.path, part.size, _spans(metadata, groups, columns)) as source:
        file = pq.ParquetFile(source, metadata=metadata, page_checksum_verification=True, pre_buffer=False)
        rows = file.read_row_groups(groups, None if columns is None else list(columns), use_threads=False)
    if rows.num_rows != sum(metadata.row_group(n).num_rows for n in groups):  # a page's header has no checksum
        raise ValueError("rows are missing")
    return rows


def _spans(metadata: pq.FileMetaData, groups: list[int], columns: Sequence[str] | None) -> Iterator[tuple[int, int]]:
    """Yield the ranges of bytes in which these row groups keep these columns."""
    names = (metadata.schema.column(n).path.removesuffix(".list.element") for n in range(metadata.num_columns))
    wanted = [n for n, name in enumerate(names) if columns is None or name in columns]
    for group in map(metadata.row_group, groups):
        for chunk in map(group.column, wanted):
            start = chunk.dictionary_page_offset or chunk.data_page_offset
            yield start, start + chunk.total_compressed_size


@lru_cache(maxsize=256)
def _footer(url: str, path: str, size: int, sha256: str) -> _Footer:
    """Read a part's footer once: parts never change, and a worker reads the same ones for one range after another."""
    return _read_footer(open_folder(url), path, size, sha256)


def _read_footer(folder: Folder, path: str, size: int, sha256: str) -> _Footer:
    with folder.open(path) as source:
        metadata = _checked_footer(source, size, sha256)
    return _Footer(metadata, _ranges(metadata, "site"), _ranges(metadata, "invoice"))


def _ranges(metadata: pq.FileMetaData, column: str) -> list[tuple[Any, Any] | None]:
    paths = [metadata.row_group(0).column(n).path_in_schema for n in range(metadata.num_columns)]
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    found = (group.column(paths.index(column)).statistics if column in paths else None for group in groups)
    return [(one.min, one.max) if one is not None and one.has_min_max else None for one in found]


def _sealed(data: pa.Buffer) -> bytes:
    """Return the file with its footer's checksum."""
    view = memoryview(data)
    start = len(view) - _footer_size(bytes(view[-_END:]))
    return b"".join([view[:start], _seal(bytes(view[start:])), view[start:]])


def _checked_footer(source: pa.NativeFile, size: int, sha256: str) -> pq.FileMetaData:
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
    group, schema = metadata.row_group(0), pq.ParquetSchema(metadata)  # `metadata.schema` makes a reference cycle
    if any(group.column(n).path_in_schema != schema.column(n).path for n in range(metadata.num_columns)):
        raise ValueError("the names of its columns are damaged")
    return metadata


def _footer_size(end: bytes) -> int:
    return int.from_bytes(end[:4], "little") + _END


def _seal(footer: bytes) -> bytes:
    return _MARK + zlib.crc32(footer).to_bytes(4)
