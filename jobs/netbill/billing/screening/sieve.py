"""Clears nearly every site cheaply, so that only a few have their whole history read.

It sets the most that this month's figures can be against the least that the site's highest can be. That comes from
demand history, or else from the site's first month of data: a later month might be wrong itself.
"""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.screening.bills import Bills
from netbill.billing.screening.figures import (
    HOURS,
    consumption_reads,
    daily_energy,
    export_reads,
    is_reactive,
    of_sites,
    sites_in,
)
from netbill.billing.screening.highest import HOME_KW, HOME_KWH, demand_history, out_of_proportion
from netbill.model.arrays import Bools, Ints, dated_key, ints, lists, max_by, min_by, pick, position, run_starts, sum_by
from netbill.model.codes import Hold
from netbill.model.periods import Month
from netbill.model.settings import Settings
from netbill.model.sites import Scope, suffix_codes
from netbill.model.tables.billing import HOLDS, LINES
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.rating.channels import channels_of, is_consumption, is_export, site_of
from netbill.rating.inputs import Inputs
from netbill.storage.store import Snapshot

_NONE = np.zeros(0, dtype=np.int64)
_MOST = np.iinfo(np.int64).max


class _ChannelHighs(NamedTuple):
    """Channels in order, numbered by the bills' sites, with each one's highest day and highest power."""

    channel: Ints
    energy: Ints
    power: Ints

    @classmethod
    def of(cls, parts: list[tuple[Ints, Ints, Ints]]) -> "_ChannelHighs":
        channel, energy, power = (np.concatenate(column) for column in zip((_NONE,) * 3, *parts, strict=True))
        channels, index = np.unique(channel, return_inverse=True)
        highest = cls(channels, max_by(index, energy, len(channels)), max_by(index, power, len(channels)))
        return cls(*(column[channels >= 0] for column in highest))


def doubtful_sites(snapshot: Snapshot, inputs: Inputs, month: Month, bills: Bills, settings: Settings) -> Ints:
    """Return the keys of the billed sites whose data may be implausible. The rest are certainly not."""
    keys, count = bills.keys, len(bills.keys)
    now = _this_month(inputs, month, keys)
    site, used = site_of(now.channel), is_consumption(now.channel)
    reactive = is_reactive(now.channel, inputs.book.rules) & bills.reactive[site]
    exported = is_export(now.channel) & bills.export[site]
    kw, kvar, export_kw = (sum_by(site, now.power * which, count) for which in (used, reactive, exported))
    exports = of_sites(export_reads(inputs.reads, month), keys[bills.export])
    read_export = sum_by(position(keys, ints(exports["site"])), daily_energy(exports), count)
    export_kw += read_export // HOURS
    look_backs = bills.look_backs(month.first)
    carried = max_by(position(keys, ints(look_backs["site"])), ints(look_backs["measured"]), count)
    over_limit = np.max([kw, kvar, export_kw, carried], axis=0) > bills.lowest_limit

    dear = (bills.turnover >= settings.implausible_dollars * 100) | (carried > 0)
    energy, export = (sum_by(site, now.energy * which, count) for which in (used, exported))
    export += read_export
    power = np.maximum(kw + kvar, carried)
    dear &= (np.maximum(energy, export) > HOME_KWH) | (np.maximum(power, export_kw) > HOME_KW)  # or nothing jumps
    then, has_data = _first_month(snapshot, inputs, month, keys, dear)
    demand = demand_history(inputs.history, keys, month)
    first_day, first_export = (
        max_by(site_of(then.channel), then.energy * kind(then.channel), count) for kind in (is_consumption, is_export)
    )
    day = np.where(demand > 0, demand * HOURS, first_day)

    def beyond(value: Ints, highest: Ints, ordinary: int) -> Bools:
        return out_of_proportion(value, highest, settings.implausible_factor, ordinary)

    alone = used & beyond(now.energy, pick(then.energy, position(then.channel, now.channel), 0), HOME_KWH)
    jumps = [
        beyond(energy, day, HOME_KWH),
        beyond(power, day // HOURS, HOME_KW),
        beyond(export, first_export, HOME_KWH),
        beyond(export_kw, first_export // HOURS, HOME_KW),
        (sum_by(site, alone, count) > 0) & (sum_by(site, used, count) > 1) & has_data,
    ]
    # The month may be its own past: as it was billed, or through its first read.
    by_read = np.isin(keys, ints(consumption_reads(inputs.reads, month)["site"]))
    has_past = has_data | (demand > 0) | by_read | bool(snapshot.parts(LINES, month))
    return keys[np.flatnonzero(over_limit | (dear & has_past & np.any(jumps, axis=0)))]


def months_with_data(snapshot: Snapshot, reads: pa.Table, before: Month) -> list[Month]:
    """Return, in order, the earlier months in which the store has interval data or one of these reads is dated."""
    months = {*snapshot.months(INTERVAL_DAYS), *map(Month.of, np.unique(ints(reads["read_date"])).tolist())}
    return sorted(month for month in months if month < before)


def _channels(rows: pa.Table, keys: Ints) -> Ints:
    return channels_of(position(keys, ints(rows["site"])), rows["suffix"])


def _this_month(inputs: Inputs, month: Month, keys: Ints) -> _ChannelHighs:
    """Return the highest in any version of the month's data. Its days may have `total` and `highest` for values."""
    reads = consumption_reads(inputs.reads, month)
    parts = [(_channels(reads, keys), daily_energy(reads), daily_energy(reads) // HOURS)]
    table = inputs.days(month, None)
    figures = ["values"] if "values" in table.column_names else ["total", "highest"]
    table = table.select(["site", "suffix", "minutes", *figures])
    for days in filter(len, (table if "values" in figures else table.combine_chunks()).to_batches()):
        site, suffix = ints(days["site"]), suffix_codes(days["suffix"])
        runs = np.flatnonzero(run_starts(site, suffix, ints(days["minutes"])))
        if "values" in figures:
            column = lists(days["values"])
            offsets = ints(column.offsets)
            values = ints(column.values)[: offsets[-1]]
            totals, highest = np.add.reduceat(values, offsets[:-1]), np.maximum.reduceat(values, offsets[runs])
        else:
            totals, highest = ints(days["total"]), np.maximum.reduceat(ints(days["highest"]), runs)
        energy, power = np.maximum.reduceat(totals, runs), highest * (60 // ints(days["minutes"])[runs])
        parts.append(((position(keys, site[runs]) << 16) + suffix[runs], energy, power))
    return _ChannelHighs.of(parts)


def _first_month(
    snapshot: Snapshot, inputs: Inputs, month: Month, keys: Ints, which: Bools
) -> tuple[_ChannelHighs, Bools]:
    """Return the highest days of some sites' first month, each in its lowest version, and which sites have one."""
    unseen, parts = keys[which], []
    reads = of_sites(inputs.reads, unseen)
    for earlier in months_with_data(snapshot, reads, month):
        if not len(unseen):
            break
        scope = Scope.of_sites(unseen)
        days = snapshot.read(INTERVAL_DAYS, scope, earlier, ["site", "suffix", "date", "total"])
        dated = of_sites(consumption_reads(reads, earlier), unseen)
        channel = np.append(_channels(days, keys), _channels(dated, keys))
        day = np.append(ints(days["date"]), np.zeros(dated.num_rows, dtype=np.int64))  # a read's versions move
        _, first, version = np.unique(dated_key(channel, day), return_index=True, return_inverse=True)
        energy = min_by(version, np.append(ints(days["total"]), daily_energy(dated)), len(first), _MOST)
        holds = snapshot.read(HOLDS, scope, earlier, ["site", "reason"])
        suspect = sites_in(holds.filter(pc.equal(holds["reason"], Hold.IMPLAUSIBLE)))
        energy *= ~np.isin(keys[site_of(channel[first])], suspect)
        parts.append((channel[first], energy, energy // HOURS))
        unseen = np.setdiff1d(unseen, keys[site_of(channel[first])])
    return _ChannelHighs.of(parts), which & ~np.isin(keys, unseen)
