"""Divides meter data into files, and writes them from pieces made on every core, with few in memory at once."""

import filecmp
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
from isal import igzip

from netbill.model.errors import NetbillError
from netbill.model.periods import Month, day_date
from netbill.synthetic.climate import climate_of
from netbill.synthetic.intervals import nem12_records
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import Sites, fault_days, sites_of, strangers
from netbill.synthetic.reads import nem13_records

SENDER = "SYNTHMDP"
_BLOCK = 50_000  # sites described at once
_PIECE = 24_000  # site-days written at once: about 15 MB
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


@dataclass(frozen=True)
class Deliveries:
    plan: Plan
    folder: Path
    sites: int
    sites_per_file: int
    daily: bool
    gzip: bool
    ratchets_only: bool

    def blocks(self, first: int = 0, stop: int | None = None, size: int = _BLOCK) -> Iterator[Sites]:
        stop = self.sites if stop is None else stop
        for start in range(first, stop, size):
            yield sites_of(self.plan, np.arange(start, min(start + size, stop), dtype=np.int64))

    def clear(self, kind: str, month: Month) -> None:
        """Remove what an earlier run wrote for the month, whose files may have had other names."""
        for path in list((self.folder / kind.lower() / str(month)).rglob(f"{kind}#*#{SENDER}#*")):
            path.unlink()

    def nem13(self, month: Month) -> Iterator[FilePiece]:
        path, header = self._file("NEM13", month, month.last, str(month).replace("-", ""), "")
        for sites in self.blocks() if self.plan.accumulation and not self.ratchets_only else ():
            yield FilePiece(path, header, partial(nem13_records, self.plan, sites.where(sites.minutes == 0), month))

    def nem12(self, month: Month) -> Iterator[FilePiece]:
        days = range(month.first, month.last + 1)
        spans = [(day, day) for day in days] if self.daily else [(month.first, month.last)]
        climate = climate_of(self.plan, month)
        for batch, start in enumerate(range(0, self.sites, self.sites_per_file), 1):
            groups = [(sites, fault_days(self.plan, sites, month)) for sites in self._metered(start, month)]
            for first, last in spans:
                subfolder = str(day_date(first)) if self.daily else ""
                name = f"{(subfolder or str(month)).replace('-', '')}N{batch:05}"
                path, header = self._file("NEM12", month, last, name, subfolder)
                for sites, faults in groups:
                    yield FilePiece(path, header, partial(nem12_records, sites, climate, first, last, *faults))

    def _metered(self, start: int, month: Month) -> Iterator[Sites]:
        """Yield the interval-metered sites of one file, in pieces. The unknown NMIs end the last file."""
        stop = min(start + self.sites_per_file, self.sites)
        unknown = [sites_of(self.plan, strangers(self.plan, self.sites))] if stop == self.sites else []
        size = _PIECE if self.daily else _PIECE // month.days
        for sites in chain(self.blocks(start, stop), unknown):
            metered = sites.where(sites.ratchet if self.ratchets_only else sites.minutes > 0)
            for at in range(0, len(metered.nmi), size):
                yield metered.where(slice(at, at + size))

    def _file(self, kind: str, month: Month, last: int, name: str, subfolder: str) -> tuple[Path, bytes]:
        """Return a file's path and its 100 record."""
        receiver = self.plan.participant
        file = f"{kind}#{name}#{SENDER}#{receiver}.csv{'.gz' if self.gzip else ''}"
        header = f"100,{kind},{day_date(last + 1):%Y%m%d}0600,{SENDER},{receiver}\r\n"
        return self.folder / kind.lower() / str(month) / subfolder / file, header.encode()


def write_file(path: Path, blocks: Iterable[_Text], *, overwrite: bool = False) -> Path:
    with drafted(path, overwrite=overwrite) as stream:
        stream.writelines(blocks)
    return path


@contextmanager
def drafted(path: Path, *, overwrite: bool = False) -> Iterator[BinaryIO]:
    """Open a file under a hidden name and afterwards rename it, so that a load never meets half of one.

    Without `overwrite`, refuse to replace a file that differs: it is the user's own, or another network's.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    try:
        with draft.open("wb") as stream:
            yield stream
        if not overwrite and path.exists() and not filecmp.cmp(draft, path, shallow=False):
            raise NetbillError(f"{path}: holds other data than these options give; generate into an empty folder")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_meter_files(pieces: Iterable[FilePiece]) -> Iterator[Path]:
    """Write the files, yielding each once it is whole. One that would hold no record is not written."""
    filled = (made for made in _made(pieces) if len(made.text))
    for (path, header), parts in groupby(filled, key=lambda made: (made.path, made.header)):
        blocks = chain([_packed(path, header)], (made.text for made in parts), [_packed(path, _END)])
        yield write_file(path, blocks, overwrite=True)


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
