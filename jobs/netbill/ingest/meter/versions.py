"""Days and reads that arrive more than once: which version wins, and which ties nothing can settle."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest import limits
from netbill.ingest.meter.layout import REPEATED
from netbill.ingest.meter.outcome import FileOutcome
from netbill.model.arrays import Bools, Ints, Row, bools, encode, ints, position, run_starts
from netbill.model.errors import Fault
from netbill.model.sites import suffix_codes
from netbill.model.tables.meter import INTERVAL_DAYS, QUALITY_RANK, READS

KEYS = {
    INTERVAL_DAYS.name: ("site", "suffix", "date"),
    READS.name: ("site", "suffix", "direction", "from", "read_date"),
}
_ORIGIN = ("nmi", "updated", "quality", "source", "source_line")
EVIDENCE = {INTERVAL_DAYS.name: ("digest", "serial", *_ORIGIN), READS.name: ("quantity", *_ORIGIN)}  # for `find_ties`


@dataclass(frozen=True)
class Ties:
    within: dict[str, FileOutcome]  # by source: a file that contradicts itself has those sites set aside
    across: list[Fault]  # both versions are kept, and the site is held until a later one arrives


def _keys(rows: pa.Table) -> list[Ints]:
    if "date" in rows.column_names:
        return [ints(rows["site"]), suffix_codes(rows["suffix"]), ints(rows["date"])]
    channel = suffix_codes(rows["suffix"]) * 2 + bools(pc.equal(rows["direction"], "I"))
    return [ints(rows["site"]), channel, ints(rows["from"]) << 16 | ints(rows["read_date"])]


def _precedence(rows: pa.Table) -> Ints:
    """Return each version's rank. The later stamp wins, then the better quality; a missing stamp loses to any."""
    index, flags = encode(rows["quality"])
    return ints(rows["updated"], null=0) * 4 - np.array([QUALITY_RANK[flag] for flag in flags], dtype=np.int64)[index]


def repeated_sites(rows: pa.Table) -> Ints:
    """Return the sites that may have a day or read twice. It compares hashes, so a rare one is named needlessly."""
    site, channel, when = _keys(rows)
    mixed = site * 0x2545F4914F6CDD1D + (channel << 32 | when)
    ordered = np.sort(mixed)
    twice = ordered[1:][ordered[1:] == ordered[:-1]]
    return np.unique(site[np.isin(mixed, twice)]) if len(twice) else twice


def find_ties(rows: pa.Table, stored: int = 0) -> Ties:
    """Return the ties among versions that would be in force. The first `stored` rows were reported when loaded."""
    source, names = encode(rows["source"])
    new = np.arange(rows.num_rows) >= stored
    site, *_ = keys = _keys(rows)
    rank = _precedence(rows)
    content = ints(rows["digest" if "digest" in rows.column_names else "quantity"])
    # Two meters may each send their part of a day. Rating, which has the intervals, joins them or holds the site.
    meter = encode(rows["serial"])[0] if "digest" in rows.column_names else np.zeros_like(content)
    within: dict[str, FileOutcome] = {}

    row, best = _rivals(np.flatnonzero(new), [source, *keys], rank)
    equal, differs = rank[row] == rank[best], content[row] != content[best]
    clash = equal & differs & (meter[row] == meter[best])
    starts = np.flatnonzero(run_starts(source[row]))
    for start, end in zip(starts, [*starts[1:], len(row)], strict=False):
        own, name = np.arange(start, end), names[source[row[start]]]
        outcome = within[name] = FileOutcome(name)
        tied, same = own[clash[own]], own[equal[own] & ~differs[own]]
        if len(tied):
            outcome.sites = np.unique(site[row[tied]])
            outcome.faults = _worded(rows, row[tied], best[tied], "")
            outcome.unlisted = len(tied) - len(outcome.faults)
        elif len(same):
            first = rows.slice(row[same[0]], 1).to_pylist()[0]
            outcome.warn(REPEATED, first["source_line"], f"{_subject(first)} appears twice, and counts once", len(same))

    aside = new & is_set_aside(rows, within.values())
    row, best = _rivals(np.flatnonzero(~aside), keys, rank)
    clash = new[row] & (rank[row] == rank[best]) & (content[row] != content[best]) & (meter[row] == meter[best])
    return Ties(within, _worded(rows, row[clash], best[clash], "; the site is held until a later version arrives"))


def _rivals(rows: Ints, keys: list[Ints], rank: Ints) -> tuple[Ints, Ints]:
    """Return each row that is not the first best version of its key, and that version."""
    order = rows[np.lexsort((-rank[rows], *(key[rows] for key in keys[::-1])))]
    starts = run_starts(*(key[order] for key in keys))
    return order[~starts], order[starts][np.cumsum(starts) - 1][~starts]


def _subject(row: Row) -> str:
    when = row["date"] if "date" in row else f"read of {row['from']} to {row['read_date']}"
    return f"{row['nmi']} {row['suffix']} {when}"


def _worded(rows: pa.Table, later: Ints, earlier: Ints, ending: str) -> list[Fault]:
    faults = []
    pairs = (rows.take(index[: limits.LISTED_FAULTS]).to_pylist() for index in (later, earlier))
    for row, other in zip(*pairs, strict=True):
        place = f"{other['source']}:{other['source_line']}"
        cause = f"{_subject(row)} has the same quality and UpdateDateTime as {place} but different values{ending}"
        faults.append(Fault(row["source"], row["source_line"], cause))
    return faults


def is_set_aside(rows: pa.Table, outcomes: Iterable[FileOutcome]) -> Bools:
    """Return which rows these outcomes set aside."""
    source, names = encode(rows["source"])
    numbers = {name: number for number, name in enumerate(names)}
    present = [(numbers[outcome.source], outcome) for outcome in outcomes if outcome.source in numbers]
    aside: Bools = np.isin(source, [number for number, outcome in present if outcome.refused])
    if any(len(outcome.sites) for _, outcome in present):
        sites = np.unique(np.concatenate([outcome.sites for _, outcome in present]))
        pairs = np.concatenate([number << 32 | position(sites, outcome.sites) for number, outcome in present])
        aside |= np.isin(source << 32 | position(sites, ints(rows["site"])), pairs)
    return aside


def of_sites(rows: pa.Table, sites: Ints) -> pa.Table:
    return rows.filter(pa.array(np.isin(ints(rows["site"]), sites)))
