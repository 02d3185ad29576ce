"""Totals of meter data by file and channel, with no store."""

import os
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from netbill.ingest.limits import LISTED_FAULTS
from netbill.ingest.meter.reader import read_meter_files
from netbill.model.arrays import Ints, dated_key, dates, encode, ints, run_starts
from netbill.model.errors import Fault
from netbill.model.money import QUANTITY_PLACES, decimals
from netbill.model.sites import suffix_codes
from netbill.rating.exchanges import days_in_force, two_meter_sites
from netbill.rating.versions import winning_days, winning_reads

COLUMNS = ("file", "nmi", "suffix", "unit", "first_date", "last_date", "days", "total")
_READS_OVERLAP = "{nmi} {suffix} overlaps the read at line {0}, which has the same quality and UpdateDateTime"
_METERS_OVERLAP = "{nmi} {suffix} {date} is also at line {0}, and the two are neither parts of one day nor a revision"


@dataclass(frozen=True)
class Inspection:
    totals: pa.Table
    faults: tuple[Fault, ...]
    warnings: tuple[Fault, ...]


def inspect_files(paths: Iterable[str | os.PathLike[str]]) -> Inspection:
    """Return totals by file and channel, counting each day or read once, at the version that rating would use."""
    paths = list(paths)
    data = read_meter_files(paths, values=False)
    days, reads = (_by_file(rows, data.files) for rows in (data.days, data.reads))
    winners = winning_reads(reads)
    warnings = [*data.warnings, *_overlaps(reads, winners.rows, winners.rivals, _READS_OVERLAP)]
    won = winning_days(days).rows
    numbered, site = ints(days["site"]), ints(data.days["site"])
    revised = days.filter(np.isin(numbered, np.delete(numbered, won)))  # only these sites can have had two meters
    keys = np.unique(site[np.isin(numbered, two_meter_sites(revised))])
    in_force = [days.take(won[~np.isin(site[won], keys)])]
    if len(keys):  # their intervals are needed after all
        full = days_in_force(_by_file(read_meter_files(paths, sites=keys).days, data.files))
        warnings += _overlaps(full.table, full.rows, full.rivals, _METERS_OVERLAP)
        in_force.append(full.taken())
    reads = reads.take(winners.rows)
    start, end = ints(reads["from"]), ints(reads["read_date"])
    totals = [*map(_day_totals, in_force), _totals(reads, start, end, end, ints(reads["quantity"]))]
    ordered = pa.concat_tables(totals).sort_by([(name, "ascending") for name in COLUMNS[:4]])
    return Inspection(ordered, data.faults, tuple(warnings))


def _overlaps(table: pa.Table, rows: Ints, rivals: Ints, cause: str) -> list[Fault]:
    """Return a warning for each pair of rows that contradict each other, for which rating would hold the site."""
    mutual = np.isin(rivals, rows)
    tied = np.flatnonzero((rivals >= 0) & (~mutual | (rivals < rows)))[:LISTED_FAULTS]
    pairs = (table.take(index[tied]).to_pylist() for index in (rows, rivals))
    return [
        Fault(row["source"], row["source_line"], cause.format(other["source_line"], **row))
        for row, other in zip(*pairs, strict=True)
    ]


def _day_totals(days: pa.Table) -> pa.Table:
    date = ints(days["date"])
    return _totals(days, date, date, date + 1, ints(days["total"]))


def _by_file(rows: pa.Table, files: dict[str, str]) -> pa.Table:
    """Add `file`, and renumber `site` so that one site in two files counts as two."""
    source, sources = encode(rows["source"])
    names = pa.array([files[source] for source in sources], pa.string())
    sites, site = np.unique(ints(rows["site"]), return_inverse=True)
    renumbered = pa.array(encode(names)[0][source] * len(sites) + site)
    return rows.drop_columns("site").append_column("site", renumbered).append_column("file", names.take(source))


def _totals(rows: pa.Table, first: Ints, last: Ints, end: Ints, amount: Ints) -> pa.Table:
    """Return each channel's totals. A row covers `first` up to the day before `end`; `last` is the date to show."""
    keys = [ints(rows["site"]), suffix_codes(rows["suffix"]), encode(rows["unit"])[0]]
    order = np.lexsort((first, *keys[::-1]))
    starts = run_starts(*(key[order] for key in keys))
    at = np.flatnonzero(starts)
    channel = np.cumsum(starts, dtype=np.int64)
    reached = np.maximum.accumulate(dated_key(channel, end[order]))
    days = reached - np.maximum(dated_key(channel, first[order]), np.append(0, reached)[:-1])
    total = decimals(pa.array(np.add.reduceat(amount[order], at)), QUANTITY_PLACES)
    labels = rows.select(COLUMNS[:4]).take(order[at]).columns
    span = dates(np.minimum.reduceat(first[order], at)), dates(np.maximum.reduceat(last[order], at))
    return pa.table([*labels, *span, np.add.reduceat(days, at), total], COLUMNS)
