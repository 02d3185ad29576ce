"""Writes files from pieces that are made on every core, with only a few in memory at once."""

import filecmp
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from isal import igzip

from netbill.model.errors import NetbillError

_Text = bytes | memoryview
_END = b"900\r\n"


class FilePiece(NamedTuple):
    """Some of a meter data file's records. A file's pieces come one after another."""

    path: Path
    header: bytes
    records: Callable[[], _Text]


class _PackedPiece(NamedTuple):
    path: Path
    header: bytes
    text: _Text


def write_standing(path: Path, blocks: Iterable[bytes]) -> Path:
    """Write a file, but refuse to replace one that differs: it is the user's own, or another network's."""
    with _draft_of(path) as draft:
        with draft.open("wb") as stream:
            stream.writelines(blocks)
        if path.exists() and not filecmp.cmp(draft, path, shallow=False):
            raise NetbillError(f"{path}: holds other data than these options give; generate into an empty folder")
        return draft.replace(path)


def write_meter_files(pieces: Iterable[FilePiece]) -> Iterator[Path]:
    """Write the files, yielding each once it is whole. One that would hold no record is not written."""
    filled = (made for made in _made(pieces) if len(made.text))
    for (path, header), parts in groupby(filled, key=lambda made: (made.path, made.header)):
        with _draft_of(path) as draft:
            with draft.open("wb") as stream:
                stream.write(_packed(path, header))
                stream.writelines(made.text for made in parts)
                stream.write(_packed(path, _END))
            draft.replace(path)
        yield path


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    """Yield a hidden name to write under, so that a load never meets half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _packed(path: Path, data: _Text) -> _Text:
    """Compress the data if the file is gzip. Members can be joined end to end, so each piece is its own."""
    return igzip.compress(data, compresslevel=1, mtime=0) if path.suffix == ".gz" and len(data) else data


def _made(pieces: Iterable[FilePiece]) -> Iterator[_PackedPiece]:
    def make(piece: FilePiece) -> _PackedPiece:
        return _PackedPiece(piece.path, piece.header, _packed(piece.path, piece.records()))

    workers = min(os.cpu_count() or 1, 8)
    pending: deque[Future[_PackedPiece]] = deque()
    with ThreadPoolExecutor(workers) as pool:
        for piece in pieces:
            pending.append(pool.submit(make, piece))
            if len(pending) > 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
