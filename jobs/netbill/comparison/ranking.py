"""Keeps differences in scratch files, and gives them back largest first. Memory holds only their sizes."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from netbill.model.arrays import Ints, ints

_GROUP, _BATCH = 4096, 131_072  # rows


class Ranking:
    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._sizes: list[Ints] = []

    def add(self, rows: pa.Table) -> None:
        if rows.num_rows:
            rows = _largest_first(rows.sort_by("nmi"))
            pq.write_table(rows, self._path(len(self._sizes)), row_group_size=_GROUP)
            self._sizes.append(np.abs(ints(rows["difference"])))

    def batches(self) -> Iterator[pa.Table]:
        """Yield all the rows. Each file is in order, so a batch takes the next few rows of each."""
        if not self._sizes:
            return
        files = np.repeat(np.arange(len(self._sizes), dtype=np.int16), list(map(len, self._sizes)))
        files = files[np.argsort(-np.concatenate(self._sizes), kind="stable")]
        done = np.zeros(len(self._sizes), dtype=np.int64)
        for start in range(0, len(files), _BATCH):
            counts = np.bincount(files[start : start + _BATCH], minlength=len(done))
            slices = (self._slice(n, int(done[n]), int(counts[n])) for n in np.flatnonzero(counts).tolist())
            yield _largest_first(pa.concat_tables(slices))
            done += counts

    def _slice(self, file: int, start: int, length: int) -> pa.Table:
        with pq.ParquetFile(self._path(file)) as source:
            rows = source.read_row_groups(list(range(start // _GROUP, (start + length - 1) // _GROUP + 1)))
        return rows.slice(start % _GROUP, length)

    def _path(self, file: int) -> Path:
        return self._scratch / f"differences-{file}.parquet"


def _largest_first(rows: pa.Table) -> pa.Table:
    return rows.take(np.argsort(-np.abs(ints(rows["difference"])), kind="stable"))
