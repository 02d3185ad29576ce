"""How consumption moved from day to day, learnt from interval meters. It carries the seasons to sites with reads."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netbill.billing.screening.highest import HOME_KWH
from netbill.ledger.reading import standing_holds
from netbill.model.arrays import Bools, Ints, bools, encode, expand, grouped, ints, pick, position, texts
from netbill.model.codes import SiteOutcome
from netbill.model.facts import DraftFacts
from netbill.model.money import PARTS
from netbill.model.periods import Month
from netbill.model.sites import BUCKETS, Scope
from netbill.model.tables.billing import HOLDS
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.tables.standing import ASSIGNMENTS, CONTROLLED
from netbill.rating.channels import channels_of, is_consumption, is_export, site_of
from netbill.rating.charges import kinds
from netbill.rating.standing import Timeline
from netbill.rating.versions import winning_days
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book

Floats = NDArray[np.float64]

_MONTHS = 7  # a quarter unbilled, and the quarter's read before it
_SAMPLE = 3000  # sites: beyond this the shape no longer changes
_FEWEST_PEERS = 5
VERSION_COLUMNS = ("site", "suffix", "date", "total", "quality", "updated", "digest")
_APART = "%s controlled"
_SHARED = ("metered", *PARTS)


class Peers(NamedTuple):
    """A tariff's interval channels."""

    level: float = 0.0  # a channel's energy on a day of weight 1
    channels: int = 0


class Profile(NamedTuple):
    """Each day's weight, about 1 on average. Days before the meters begin take their first four weeks."""

    first: int
    weights: Floats  # shape x day. Shape 0 is flat
    shapes: Mapping[str, int]  # by tariff
    peers: Mapping[str, Peers]  # by tariff

    def shape_of(self, codes: Sequence[str]) -> Ints:
        return np.array([self.shapes.get(code, 0) for code in codes], dtype=np.int64)

    def weight(self, shape: Ints, first: Ints, last: Ints) -> Floats:
        return self._until(shape, last + 1) - self._until(shape, first)

    def _until(self, shape: Ints, day: Ints) -> Floats:
        running = np.pad(self.weights.cumsum(axis=1), ((0, 0), (1, 0)))
        inside = np.clip(day - self.first, 0, self.weights.shape[1])
        return np.asarray(running[shape, inside] + (day - self.first - inside))


def profile_of(snapshot: Snapshot, book: Book, month: Month, sites: int) -> Profile:
    """Return the profile up to the month's end. It samples buckets, so its cost does not grow with the network."""
    months = (month - (_MONTHS - 1)).through(month)
    first = months[0].first
    length = month.last + 1 - first
    weights = [np.ones(length)]
    shapes: dict[str, int] = {}
    peers: dict[str, Peers] = {}
    if not (snapshot.parts(READS) or snapshot.parts(HOLDS) or _any_awaiting(snapshot)):
        return Profile(first, np.array(weights), {}, {})
    sample = Scope(0, min(BUCKETS - 1, BUCKETS * _SAMPLE // max(sites, 1)))
    days = pa.concat_tables(_plausible_days(snapshot, sample, each) for each in months)
    channel, day, energy, exports, tariff, codes = _consumption(days, snapshot.read(ASSIGNMENTS, sample), book)
    small = {code: t for code, t in book.tariffs.items() if t.customer_class == "small" and not t.export}
    small |= {_APART % code: replace(t, secondary=True) for code, t in small.items() if t.prices_controlled_load}
    for tariff_class, secondary in sorted({(t.tariff_class, t.secondary) for t in small.values()}):
        members = {code for code, t in small.items() if (t.tariff_class, t.secondary) == (tariff_class, secondary)}
        alike, related = (
            pick(np.array([code in these for code in codes], dtype=np.bool_), tariff, False)
            for these in (members, {code for code, t in small.items() if t.secondary == secondary})
        )
        # Solar hides summer load from the meter, so sites without it come first.
        choices = (alike & ~exports, alike, related & ~exports, related)
        chosen = next((rows for rows in choices if len(np.unique(channel[rows])) >= _FEWEST_PEERS), None)
        if chosen is not None:
            shapes |= dict.fromkeys(members, len(weights))
            weights.append(_shape(channel[chosen], day[chosen] - first, energy[chosen], length))
    for number, code in enumerate(codes):
        if (rows := (tariff == number) & ~exports).any():
            level = energy[rows].sum() / weights[shapes.get(code, 0)][day[rows] - first].sum()
            peers[code] = Peers(float(level), len(np.unique(channel[rows])))
    return Profile(first, np.array(weights), shapes, peers)


def _any_awaiting(snapshot: Snapshot) -> bool:
    drafts = snapshot.facts(DraftFacts)
    return any(sites.get(SiteOutcome.AWAITING) for draft in drafts for sites in draft["outcomes"].values())


def loads_of(assignments: pa.Table, book: Book) -> tuple[Ints, list[str]]:
    """Return each assignment's tariff, as an index into names. A controlled load under a main code has its own name."""
    index, codes = encode(assignments["tariff"])
    priced = np.array([code in book.tariffs and book.tariffs[code].prices_controlled_load for code in codes], np.bool_)
    apart = priced[index] & bools(pc.equal(assignments["time_of_day"], CONTROLLED))
    return index + len(codes) * apart, [*codes, *(_APART % code for code in codes)]


def _plausible_days(snapshot: Snapshot, scope: Scope, month: Month) -> pa.Table:
    """Return the month's days, less the held sites that use more than a home: one in a wrong unit outweighs the rest.

    The reason for the hold is no guide, since any other hides `implausible_data`.
    """
    days = snapshot.read(INTERVAL_DAYS, scope, month, VERSION_COLUMNS)
    site = ints(days["site"])
    doubtful = np.intersect1d(
        site[ints(days["total"]) > HOME_KWH], ints(standing_holds(snapshot, month, scope)["site"])
    )
    return days.filter(~np.isin(site, doubtful)) if len(doubtful) else days


def _consumption(days: pa.Table, assignments: pa.Table, book: Book) -> tuple[Ints, Ints, Ints, Bools, Ints, list[str]]:
    """Return the sound days of consumption: channel, day, energy, whether the site exports, tariff index, codes."""
    days = days.take(winning_days(days).rows)
    keys = np.unique(np.concatenate([ints(pc.unique(days["site"])), ints(assignments["site"])]))
    channel, assigned = (channels_of(position(keys, ints(t["site"])), t["suffix"]) for t in (days, assignments))
    day, energy = ints(days["date"]), ints(days["total"])
    exports = np.isin(site_of(channel), site_of(channel[is_export(channel) & (energy > 0)]))
    tariff, codes = loads_of(assignments, book)
    tariff = pick(tariff, Timeline(assigned, ints(assignments["from"]), ints(assignments["to"])).at(channel, day))
    sound = (
        is_consumption(channel) & (tariff >= 0) & (energy > 0) & bools(pc.is_in(days["quality"], pa.array(list("AFS"))))
    )
    return channel[sound], day[sound], energy[sound], exports[sound], tariff[sound], codes


def _shape(channel: Ints, day: Ints, energy: Ints, length: int) -> Floats:
    """Return each day's energy over what the same channels usually use, so that a missing meter is not a mild day."""
    _, peer, days = np.unique(channel, return_inverse=True, return_counts=True)
    usual = np.bincount(day, (np.bincount(peer, energy) / days)[peer], length)
    known = np.flatnonzero(usual)
    weights = np.interp(np.arange(length), known, np.bincount(day, energy, length)[known] / usual[known])
    weights[: known[0]], weights[known[-1] + 1 :] = weights[known[:28]].mean(), weights[known[-28:]].mean()
    return weights


def by_month_consumed(lines: pa.Table, profile: Profile) -> pa.Table:
    """Sum lines by retailer, tariff and the month of their days. One that spans months is shared out exactly."""
    by_use = pc.is_in(lines["charge_kind"], pa.array([name for name, kind in kinds().items() if kind.by_use]))
    spans = grouped(lines.append_column("by_use", by_use), ("retailer", "tariff", "from", "to", "by_use"), _SHARED)
    first, last = ints(spans["from"]), ints(spans["to"])
    opens, closes = (day.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) for day in (first, last))
    row, step = expand(closes - opens + 1)
    consumed = opens[row] + step
    tariff, codes = encode(spans["tariff"])
    shape = (profile.shape_of(codes)[tariff] * bools(spans["by_use"]))[row]
    first, last = first[row], last[row]
    edges = ((consumed + n).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) - 1 for n in (0, 1))
    whole = profile.weight(shape, first, last)
    before, after = (profile.weight(shape, first, np.clip(edge, first - 1, last)) / whole for edge in edges)
    shares = {
        name: (np.rint(value * after) - np.rint(value * before)).astype(np.int64)
        for name in _SHARED
        for value in [ints(spans[name])[row]]
    }
    distinct, index = np.unique(consumed, return_inverse=True)
    columns = {
        **{name: spans[name].take(row) for name in ("retailer", "tariff")},
        "consumed": texts([str(Month(1970, 1) + int(number)) for number in distinct], index),
        "amount": sum(shares[part] for part in PARTS),
    }
    return grouped(pa.table(columns | shares), ("retailer", "tariff", "consumed"), ("amount", *_SHARED))
