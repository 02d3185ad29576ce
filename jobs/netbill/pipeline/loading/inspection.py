"""Totals of meter data by file and channel, with no store."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from netbill.ingest.limits import LISTED_FAULTS
from netbill.ingest.meter import read_meter_files
from netbill.model.arrays import Ints, dates, encode, ints, run_starts
from netbill.model.errors import Fault
from netbill.model.sites import suffix_codes
from netbill.rating.versions import Winners, dated_key, winning_days, winning_reads

COLUMNS = ("file", "nmi", "suffix", "unit", "first_date", "last_date", "days", "total")


@dataclass(frozen=True)
class Inspection:
    totals: Any
    faults: tuple[Fault, ...]
    warnings: tuple[Fault, ...]


def inspect_files(paths: Iterable[str | os.PathLike[str]]) -> Inspection:
    """Each day or read counts once, at the version in its file that rating would use."""
    data = read_meter_files(paths, values=False)
    days, reads = (_by_file(rows, data.files) for rows in (data.days, data.reads))
    winners = winning_reads(reads)
    warnings = (*data.warnings, *_overlaps(reads, winners))
    days, reads = days.take(winning_days(days).rows), reads.take(winners.rows)
    date, start, end = ints(days["date"]), ints(reads["from"]), ints(reads["read_date"])
    totals = [
        _totals(days, date, date, date + 1, ints(days["total"])),
        _totals(reads, start, end, end, ints(reads["quantity"])),
    ]
    order = [(name, "ascending") for name in COLUMNS[:4]]
    return Inspection(pa.concat_tables(totals).sort_by(order), data.faults, warnings)


def _overlaps(reads: Any, winners: Winners) -> list[Fault]:
    """Reads that tie with another for some of their days. Both are in the total; rating would hold the site."""
    tied = np.flatnonzero((winners.rivals >= 0) & (winners.rivals < winners.rows))[:LISTED_FAULTS]
    pairs = (reads.take(rows[tied]).to_pylist() for rows in (winners.rows, winners.rivals))
    cause = "{nmi} {suffix} overlaps the read at line {0}, which has the same quality and UpdateDateTime"
    return [
        Fault(read["source"], read["source_line"], cause.format(other["source_line"], **read))
        for read, other in zip(*pairs, strict=True)
    ]


def _by_file(rows: Any, files: dict[str, str]) -> Any:
    """Adds `file`, and renumbers `site` so that one site in two files counts as two."""
    source, sources = encode(rows["source"])
    names = pa.array([files[source] for source in sources], pa.string())
    sites, site = np.unique(ints(rows["site"]), return_inverse=True)
    renumbered = pa.array(encode(names)[0][source] * len(sites) + site)
    return rows.drop_columns("site").append_column("site", renumbered).append_column("file", names.take(source))


def _totals(rows: Any, first: Ints, last: Ints, end: Ints, amount: Ints) -> Any:
    """A row covers `first` up to the day before `end`. `last` is the date to show."""
    keys = [ints(rows["site"]), suffix_codes(rows["suffix"]), encode(rows["unit"])[0]]
    order = np.lexsort((first, *keys[::-1]))
    starts = run_starts(*(key[order] for key in keys))
    at, channel = np.flatnonzero(starts), np.cumsum(starts, dtype=np.int64)
    reached = np.maximum.accumulate(dated_key(channel, end[order]))
    days = reached - np.maximum(dated_key(channel, first[order]), np.append(0, reached)[:-1])
    total = pa.array(np.add.reduceat(amount[order], at)).cast(pa.decimal128(19, 0)).view(pa.decimal128(19, 4))
    labels = rows.select(COLUMNS[:4]).take(order[at]).columns
    span = dates(np.minimum.reduceat(first[order], at)), dates(np.maximum.reduceat(last[order], at))
    return pa.table([*labels, *span, np.add.reduceat(days, at), total], COLUMNS)
