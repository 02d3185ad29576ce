"""Picks the version in force of each channel-day and each read, whatever the order of arrival."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Ints, Values, dated_key, encode, ints, pick, run_starts
from netbill.model.codes import OWN_ESTIMATE
from netbill.model.sites import suffix_codes
from netbill.model.tables.meter import QUALITY_FLAGS, QUALITY_RANK

DAY_FLAGS = QUALITY_FLAGS + OWN_ESTIMATE
_NO_STAMP = -(1 << 60)
_NO_READ = np.iinfo(np.int64).min  # below any merit


class Winners(NamedTuple):
    """Rows of a meter data table, sorted by site, suffix and date."""

    rows: Ints
    rivals: Ints  # for each, a row that ties with it and disagrees, or -1


def flag_ranks(column: Values) -> Ints:
    """Return the place of each quality flag in DAY_FLAGS."""
    flag, flags = encode(column)
    return np.array([DAY_FLAGS.index(flag) for flag in flags], dtype=np.int64)[flag]


def day_keys(days: pa.Table) -> Ints:
    """Return a number for each row's channel-day, in order of site, suffix and date."""
    return dated_key(_channels(days), ints(days["date"]))


def copy_ranks(days: pa.Table, rows: Ints) -> list[Ints]:
    """Return sort keys for versions with the same stamp and values, so that their order of arrival is ignored."""
    names = [name for name in ("quality_ranges", "serial") if name in days.column_names]
    return [ints(pc.rank(pc.fill_null(days[name].take(rows), ""), tiebreaker="dense")) for name in names]


def winning_days(days: pa.Table) -> Winners:
    key = day_keys(days)
    order = np.argsort(key, kind="stable")
    first = run_starts(key[order])
    rivals = np.full(int(first.sum()), -1, dtype=np.int64)
    if first.all():
        return Winners(order, rivals)
    merit, digest = merit_of(days), ints(days["digest"])
    revised = ~(first & np.append(first[1:], True))
    rows = order[revised]
    order[revised] = rows[np.lexsort((*copy_ranks(days, rows), digest[rows], -merit[rows], key[rows]))]
    winners, group = order[first], np.cumsum(first) - 1
    tied = (merit[order] == merit[winners][group]) & (digest[order] != digest[winners][group])
    rivals[group[tied]] = order[tied]
    return Winners(winners, rivals)


def winning_reads(reads: pa.Table) -> Winners:
    """Return the reads in force: each replaces every earlier-stamped one it overlaps, so only ties still overlap.

    A suffix is one stream, so a read of the other direction is a version like any other.
    An opening or check read covers no day. It replaces no read that does, and with no energy gives way to any.
    """
    channel, start, end = _channels(reads), ints(reads["from"]), ints(reads["read_date"])
    quantity, merit = ints(reads["quantity"]), merit_of(reads)
    content = (channel, start, end, quantity, encode(reads["direction"])[0], merit)
    rows = np.lexsort((ints(reads["next_read"], null=0), *content[::-1]))
    rows = rows[np.roll(run_starts(*(column[rows] for column in content)), -1)]  # the last of equal copies
    low, high = dated_key(channel, start), dated_key(channel, np.maximum(end, start + 1))
    contested = rows[_overlapped(low[rows], high[rows]) >= 0]
    span, own, has_days = (low[contested], high[contested]), merit[contested], (end > start)[contested]
    best, best_with_days = (_best_overlapping(*span, of) for of in (own, np.where(has_days, own, _NO_READ)))
    gives_way = (own < best) | ((best_with_days > _NO_READ) & (quantity[contested] == 0))
    stands, rivals = np.ones(len(low), dtype=np.bool_), np.full(len(low), -1, dtype=np.int64)
    stands[contested] = ~np.where(has_days, own < best_with_days, gives_way)
    left = contested[stands[contested]]
    left = left[np.lexsort((merit[left], channel[left]))]
    equals = np.cumsum(run_starts(channel[left], merit[left]), dtype=np.int64)
    rival = _overlapped(dated_key(equals, start[left]), dated_key(equals, np.maximum(end, start + 1)[left]))
    rivals[left] = pick(left, rival)
    winners = rows[stands[rows]]
    return Winners(winners, rivals[winners])


def _overlapped(low: Ints, high: Ints) -> Ints:
    """Return, for each span in order of `low`, another that it overlaps, or -1."""
    reach, other = np.maximum.accumulate(high), np.full(len(low), -1, dtype=np.int64)
    ahead, behind = np.flatnonzero(low[1:] < high[:-1]), np.flatnonzero(low[1:] < reach[:-1])
    other[ahead] = ahead + 1
    other[behind + 1] = np.searchsorted(reach, reach[behind])
    return other


def _best_overlapping(low: Ints, high: Ints, merit: Ints) -> Ints:
    """Return the highest merit that touches each span. Pairing would cost the square of a channel's versions.

    A span is two blocks of 2**level cells. Merits go down the levels to single cells, and their maxima come back up.
    """
    edges = np.unique(np.concatenate([low, high]))
    low, high = np.searchsorted(edges, low), np.searchsorted(edges, high)
    level = np.frexp(high - low)[1] - 1
    levels = [(1 << n, level == n) for n in range(int(level.max(initial=-1)) + 1)]
    cells, best = np.full(len(edges), _NO_READ, dtype=np.int64), np.empty_like(merit)
    for width, at in reversed(levels):
        cells[width:] = np.maximum(cells[width:], cells[:-width])
        for block in (low[at], high[at] - width):
            np.maximum.at(cells, block, merit[at])
    for width, at in levels:
        best[at] = np.maximum(cells[low[at]], cells[high[at] - width])
        cells[:-width] = np.maximum(cells[:-width], cells[width:])
    return best


def _channels(rows: pa.Table) -> Ints:
    site = ints(rows["site"])
    return (np.searchsorted(np.unique(site[run_starts(site)]), site) << 16) + suffix_codes(rows["suffix"])


def merit_of(rows: pa.Table) -> Ints:
    """Return a rank for each version: by its stamp, and on equal stamps by its quality."""
    rank = np.array([QUALITY_RANK.get(flag, 0) for flag in DAY_FLAGS])[flag_ranks(rows["quality"])]
    merit: Ints = ints(rows["updated"], null=_NO_STAMP) * 4 - rank
    return merit
