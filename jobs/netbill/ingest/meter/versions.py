"""Days and reads that arrive more than once: which version wins, and which ties nothing can settle."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from netbill.ingest import limits
from netbill.ingest.meter.outcome import Outcome
from netbill.model.arrays import Bools, Ints, encode, ints, position, run_starts
from netbill.model.errors import Fault
from netbill.model.sites import suffix_codes
from netbill.model.tables.meter import QUALITY_RANK

DAY_KEY, READ_KEY = ("site", "suffix", "date"), ("site", "suffix", "direction", "from", "read_date")
_EVIDENCE = ("nmi", "updated", "quality", "source", "source_line")
DAY_COLUMNS, READ_COLUMNS = (*DAY_KEY, "digest", "serial", *_EVIDENCE), (*READ_KEY, "quantity", *_EVIDENCE)
_REPEATED = -2  # its kind among an outcome's warnings


@dataclass(frozen=True)
class Ties:
    within: dict[str, Outcome]  # by source: a file that contradicts itself has those sites set aside
    across: list[Fault]  # both versions are kept, and the site is held until a later one arrives


def _keys(rows: Any) -> list[Ints]:
    if "date" in rows.column_names:
        return [ints(rows["site"]), suffix_codes(rows["suffix"]), ints(rows["date"])]
    channel = suffix_codes(rows["suffix"]) * 2 + _is_import(rows)
    return [ints(rows["site"]), channel, ints(rows["from"]) << 16 | ints(rows["read_date"])]


def _is_import(reads: Any) -> Bools:
    index, directions = encode(reads["direction"])
    return np.array([direction == "I" for direction in directions], dtype=np.bool_)[index]


def _precedence(rows: Any) -> Ints:
    """Higher wins: the later stamp, then the better quality. A missing stamp loses to any."""
    index, flags = encode(rows["quality"])
    return ints(rows["updated"], null=0) * 4 - np.array([QUALITY_RANK[flag] for flag in flags], dtype=np.int64)[index]


def repeated_sites(rows: Any) -> Ints:
    """The sites that may have a day or read twice. It sorts one hash a row, so a rare site is named needlessly."""
    site, channel, when = _keys(rows)
    mixed = site * 0x2545F4914F6CDD1D + (channel << 32 | when)
    ordered = np.sort(mixed)
    twice = ordered[1:][ordered[1:] == ordered[:-1]]
    return np.unique(site[np.isin(mixed, twice)]) if len(twice) else twice


def find_ties(rows: Any, stored: int = 0) -> Ties:
    """Among versions that would be in force. The first `stored` rows were loaded, and reported, earlier."""
    source, names = encode(rows["source"])
    new = np.arange(rows.num_rows) >= stored
    keys, rank = _keys(rows), _precedence(rows)
    content = ints(rows["digest" if "digest" in rows.column_names else "quantity"])
    # Two meters may each send their part of a day. Rating, which has the intervals, joins them or holds the site.
    meter = encode(rows["serial"])[0] if "digest" in rows.column_names else np.zeros_like(content)
    within: dict[str, Outcome] = {}

    row, best = _rivals(np.flatnonzero(new), [source, *keys], rank)
    equal, differs = rank[row] == rank[best], content[row] != content[best]
    clash = equal & differs & (meter[row] == meter[best])
    starts = np.flatnonzero(run_starts(source[row]))
    for start, end in zip(starts, [*starts[1:], len(row)], strict=False):
        own, number = np.arange(start, end), source[row[start]]
        outcome = within[names[number]] = Outcome(names[number])
        tied, same = own[clash[own]], own[equal[own] & ~differs[own]]
        if len(tied):
            outcome.sites = np.unique(keys[0][row[tied]])
            outcome.faults = _worded(rows, row[tied], best[tied], "")
            outcome.unlisted = len(tied) - len(outcome.faults)
        elif len(same):
            first = rows.slice(row[same[0]], 1).to_pylist()[0]
            twice = Fault(first["source"], first["source_line"], f"{_subject(first)} appears twice, and counts once")
            outcome.warnings[_REPEATED] = twice, len(same)

    aside = new & is_set_aside(rows, within.values())
    row, best = _rivals(np.flatnonzero(~aside), keys, rank)
    clash = new[row] & (rank[row] == rank[best]) & (content[row] != content[best]) & (meter[row] == meter[best])
    return Ties(within, _worded(rows, row[clash], best[clash], "; the site is held until a later version arrives"))


def _rivals(rows: Ints, keys: list[Ints], rank: Ints) -> tuple[Ints, Ints]:
    """Each row that is not the first best version of its key, and that version."""
    order = rows[np.lexsort((-rank[rows], *(key[rows] for key in keys[::-1])))]
    starts = run_starts(*(key[order] for key in keys))
    return order[~starts], order[starts][np.cumsum(starts) - 1][~starts]


def _subject(row: Mapping[str, Any]) -> str:
    when = row["date"] if "date" in row else f"read of {row['from']} to {row['read_date']}"
    return f"{row['nmi']} {row['suffix']} {when}"


def _worded(rows: Any, later: Ints, earlier: Ints, ending: str) -> list[Fault]:
    faults = []
    pairs = (rows.take(index[: limits.LISTED_FAULTS]).to_pylist() for index in (later, earlier))
    for row, other in zip(*pairs, strict=True):
        place = f"{other['source']}:{other['source_line']}"
        cause = f"{_subject(row)} has the same quality and UpdateDateTime as {place} but different values{ending}"
        faults.append(Fault(row["source"], row["source_line"], cause))
    return faults


def is_set_aside(rows: Any, outcomes: Iterable[Outcome]) -> Bools:
    """The rows that these outcomes take back."""
    source, names = encode(rows["source"])
    numbers = {name: number for number, name in enumerate(names)}
    present = [(numbers[outcome.source], outcome) for outcome in outcomes if outcome.source in numbers]
    aside: Bools = np.isin(source, [number for number, outcome in present if outcome.refused])
    if any(len(outcome.sites) for _, outcome in present):
        sites = np.unique(np.concatenate([outcome.sites for _, outcome in present]))
        pairs = np.concatenate([number << 32 | position(sites, outcome.sites) for number, outcome in present])
        aside |= np.isin(source << 32 | position(sites, ints(rows["site"])), pairs)
    return aside


def of_sites(rows: Any, sites: Ints) -> Any:
    return rows.filter(pa.array(np.isin(ints(rows["site"]), sites)))
