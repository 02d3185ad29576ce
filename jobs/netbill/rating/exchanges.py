"""The days in force, when an old and a new meter may each have sent their part of the day of an exchange."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, bools, encode, ints, position, run_starts, whole
from netbill.rating.meter_parts import DayParts, joined
from netbill.rating.versions import copy_ranks, day_keys, merit_of, winning_days


class DaysInForce(NamedTuple):
    """`rows` are sorted by site, suffix and date."""

    table: pa.Table  # every version, then a row for each joined day
    rows: Ints
    rivals: Ints  # for each, a row that contradicts it, or -1
    parts: Ints  # for each joined day, the two rows that it was made from

    def taken(self) -> pa.Table:
        return self.table.take(self.rows)


def days_in_force(days: pa.Table) -> DaysInForce:
    """Return the latest version of each day, joined with another meter's latest where they are two parts of it."""
    won = winning_days(days)
    day, other, alone = _other_meters(days, won.rows)
    if not len(day):
        return DaysInForce(days, won.rows, won.rivals, np.zeros((0, 2), dtype=np.int64))
    latest = won.rows[day]
    joins, clashes = _compared(DayParts.of(days.take(latest)), DayParts.of(days.take(other)))
    clashes |= joins & (~alone | (np.bincount(day, joins | clashes)[day] > 1))
    joins &= ~clashes
    rows, rivals = won.rows.copy(), won.rivals.copy()
    rivals[day[clashes]] = other[clashes]
    parts = np.stack([latest[joins], other[joins]], axis=1)
    if joins.any():
        rivals[day[joins]] = _own_rivals(days, parts)
        rows[day[joins]] = days.num_rows + np.arange(len(parts))
        days = pa.concat_tables([days, joined(*(DayParts.of(days.take(part)) for part in parts.T))])
    return DaysInForce(days, rows, rivals, parts)


def two_meter_sites(days: pa.Table, winners: Ints | None = None) -> Ints:
    """Return the keys of the sites at which a day came from more than one meter. It needs no `values`."""
    _, rows, _ = _other_meters(days, winning_days(days).rows if winners is None else winners)
    return np.unique(ints(days["site"])[rows])


def totals_in_force(days: pa.Table, in_full: Callable[[Ints], pa.Table]) -> pa.Table:
    """Return the days in force, unsorted, of a table without `values`. `in_full` reads sites with every column."""
    rows = winning_days(days).rows
    sites = two_meter_sites(days, rows)
    if not len(sites):
        return days.take(rows)
    plain = days.take(rows[~np.isin(ints(days["site"])[rows], sites)])
    return pa.concat_tables([plain, days_in_force(in_full(sites)).taken().select(days.column_names)])


def meters_of(days: pa.Table) -> Array:
    """Return serial numbers without leading zeros, which a spreadsheet drops. A null becomes the empty text."""
    return whole(pc.utf8_ltrim(pc.utf8_upper(pc.fill_null(days["serial"], "")), "0"))


def _other_meters(days: pa.Table, winners: Ints) -> tuple[Ints, Ints, Bools]:
    """Return the latest versions from meters other than the winner's: each one's day, row, and whether it is untied."""
    if len(winners) == days.num_rows:
        return winners[:0], winners[:0], np.zeros(0, dtype=np.bool_)
    key, lost = day_keys(days), np.ones(days.num_rows, dtype=np.bool_)
    lost[winners] = False
    day, meter = np.zeros((2, days.num_rows), dtype=np.int64)
    day[lost] = np.searchsorted(key[winners], key[lost])
    contested = np.append(np.flatnonzero(lost), winners[day[lost]])
    meter[contested] = encode(meters_of(days.select(["serial"]).take(contested)))[0]
    rows = np.flatnonzero(lost & (meter != meter[winners[day]]))
    versions = days.select(["updated", "quality", "digest"]).take(rows)
    merit, digest = merit_of(versions), ints(versions["digest"])
    order = np.lexsort((*copy_ranks(days, rows), digest, -merit, meter[rows], day[rows]))
    rows, merit, digest = rows[order], merit[order], digest[order]
    first = run_starts(day[rows], meter[rows])
    own = np.cumsum(first) - 1
    kept = (merit == merit[first][own]) & run_starts(own, digest)
    return day[rows[kept]], rows[kept], np.bincount(own[kept])[own[kept]] == 1


def _compared(latest: DayParts, other: DayParts) -> tuple[Bools, Bools]:
    """Return which pairs are two parts of a day, and which may be. In the rest `latest` is a revision."""
    step = np.maximum(latest.minutes, other.minutes)
    overlap = np.minimum(latest.end, other.end) - np.maximum(latest.start, other.start)
    staggered = (latest.start - other.start) * (latest.end - other.end) > 0
    apart = ~latest.empty & ~other.empty & staggered & (overlap <= step)  # they may share the exchange's interval
    covered = (latest.start // step <= other.start // step) & (-latest.end // step <= -other.end // step)
    # A meter may record nothing in its part. But zeros may also revise a whole day, or replace a substitute.
    idle = (other.empty & ~latest.fills_day) | (latest.empty & ~other.fills_day & ~other.wholly("SF"))
    idle |= latest.empty & other.empty
    no_data = latest.empty & latest.wholly("EN")
    unnamed = np.any([bools(pc.equal(meters_of(part.rows), "")) for part in (latest, other)], axis=0)
    presumed_whole = unnamed | other.wholly("EN")
    joins = (apart | idle) & ~presumed_whole & ~no_data
    return joins, ~joins & np.where(presumed_whole, apart, ~covered & ~no_data)


def _own_rivals(days: pa.Table, parts: Ints) -> Ints:
    """Return, for each joined day, a version that ties with its first part and is not the other meter's, or -1."""
    site = ints(days["site"])
    nearby = np.flatnonzero(np.isin(site, site[parts[:, 0]]))
    versions = days.select(["site", "suffix", "date", "serial", "updated", "quality", "digest"]).take(nearby)
    key, meter = day_keys(versions), encode(meters_of(versions))[0]
    merit, digest = merit_of(versions), ints(versions["digest"])
    pairs = np.searchsorted(nearby, parts)
    day = position(key[pairs[:, 0]], key)
    latest, other = pairs[day].T
    tied = (day >= 0) & (merit == merit[latest]) & (digest != digest[latest]) & (meter != meter[other])
    rivals = np.full(len(parts), -1, dtype=np.int64)
    rivals[day[tied]] = nearby[tied]
    return rivals
