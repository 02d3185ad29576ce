"""Stand-ins for the data that a bill is waiting on, so that rating can price the unbilled days."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.finance.accrual.profile import Floats, Peers, Profile, loads_of
from netbill.model.arrays import (
    Array,
    Ints,
    bools,
    dates,
    encode,
    groups,
    ints,
    max_by,
    min_by,
    pick,
    position,
)
from netbill.model.periods import MINUTES_IN_DAY, OPEN_END, Month
from netbill.model.sites import nmis_of
from netbill.model.tables.base import TEXT, with_columns
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.time_of_day import time_of_use
from netbill.rating.channels import channels_of, companion, is_export, is_register, letter_of, site_of, suffix_of
from netbill.rating.cutover import Cutover
from netbill.rating.exchanges import days_in_force
from netbill.rating.inputs import DAY_COLUMNS, Inputs
from netbill.rating.like_days import channels_in, donor_days, energised, in_use, like_days
from netbill.rating.reads import Reads
from netbill.rating.standing import ACTIVE, Standing

_NO_DAYS = INTERVAL_DAYS.empty().select(DAY_COLUMNS)
_NO_RETAILER = "(none)"  # whose revenue it is, until a site's retailer is known
_BASIS_DAYS = 85  # a channel's latest read is its basis, with any others dated this shortly before it


def _unchecked(inputs: Inputs, month: Month) -> Inputs:
    """Return the inputs for tariff charges alone, with no hold by hand or for a late read, and no later read."""
    book = replace(inputs.book, rules=replace(inputs.book.rules, read_overdue_days=OPEN_END))
    return replace(
        inputs,
        book=book,
        sites=_undoubted(inputs.sites),
        reads=inputs.reads.filter(ints(inputs.reads["read_date"]) <= month.last),
        **{name: getattr(inputs, name).slice(0, 0) for name in ("services", "sundries", "directions")},
        retailers=frozenset(),
        history_optional=True,
        awaits_manual_reads=False,
    )


def _undoubted(sites: pa.Table) -> pa.Table:
    """Return the sites with nothing unresolved: each has a retailer, and was billed to the latest day that it gives."""
    sites = with_columns(_without(sites, "unresolved"), {"retailer": pc.fill_null(sites["retailer"], _NO_RETAILER)})
    if "billed_to" not in sites.column_names:
        return sites
    keys, site = np.unique(ints(sites["site"]), return_inverse=True)
    latest = Cutover(sites, keys, None).latest[site]
    return with_columns(
        sites, {"billed_to": pa.array(latest.astype(np.int32), pa.date32(), mask=latest < 0).cast(TEXT)}
    )


def _without(sites: pa.Table, value: str) -> pa.Table:
    return sites.select([name for name in sites.column_names if name != value])


def _with(rows: pa.Table, **columns: Array | str) -> pa.Table:
    for name, values in columns.items():
        column = pa.repeat(values, rows.num_rows) if isinstance(values, str) else values
        rows = rows.set_column(rows.column_names.index(name), name, column)
    return rows


def with_month_end_reads(inputs: Inputs, month: Month, awaiting: pa.Table, profile: Profile) -> Inputs:
    """Return inputs with one read of each awaiting channel, at month-end. The next month then bills just its days."""
    inputs = _unchecked(inputs, month)
    standing = Standing(inputs, _NO_DAYS)
    reads = Reads(standing, month)
    assigned = standing.assignments
    channel, row = np.unique(channels_in(standing, awaiting), return_inverse=True)
    opens = min_by(row, ints(awaiting["from"]), len(channel), OPEN_END)
    last = max_by(row, ints(awaiting["to"]), len(channel))
    ours = position(channel, assigned.owner)
    began = min_by(ours[ours >= 0], assigned.first[ours >= 0], len(channel), OPEN_END)
    starts = standing.cutover.starts[site_of(channel)]
    never_read = np.maximum(began, np.where(starts > 0, starts, month.last + 1 - inputs.book.rules.read_cycle_days))
    latest = reads.timeline.before(channel, last)
    first = np.minimum(np.where(latest >= 0, pick(reads.date, latest), never_read), opens)
    first = np.maximum(first, starts)
    quantity = _unread_energy(standing, reads, profile, channel, first, last)

    # A read's energy goes to all its site's days, so the site and its registers end with the last that is awaited.
    until = max_by(site_of(channel), last, len(standing.keys))
    exports = standing.on_export_tariff(assigned.before(channel, last))
    since = min_by(site_of(channel), first, len(until), OPEN_END)
    estimates = [
        _month_end_reads(standing, month, "E", *(column[~exports] for column in (channel, first, quantity))),
        _unread_export(standing, month, profile, (channel[exports], first[exports]), since, until),
    ]
    final = assigned.before(channel, until[site_of(channel)])
    assigned_to = assigned.last.copy()
    assigned_to[final[final >= 0]] = OPEN_END

    def ended(rows: pa.Table, to: Ints) -> pa.Table:
        to = np.minimum(to, until[standing.index(rows)])
        return _with(rows, to=dates(to)).filter(ints(rows["from"]) <= to)

    return replace(
        inputs,
        sites=_with_no_export_sought(ended(_without(inputs.sites, "billed_to"), standing.sites.last)),
        assignments=ended(inputs.assignments.filter(ours >= 0), assigned_to[ours >= 0]),
        reads=pa.concat_tables(estimates),
        days=lambda *_: _NO_DAYS,
        billing_starts=None,
    )


def _with_no_export_sought(sites: pa.Table) -> pa.Table:
    """Return the sites with no export channels but those that have data or a tariff."""
    return with_columns(sites, {"export_channels": pa.repeat("none", sites.num_rows)})


def _month_end_reads(
    standing: Standing, month: Month, direction: str, channel: Ints, first: Ints, quantity: Ints
) -> pa.Table:
    keys = standing.keys[site_of(channel)]
    whose = {"site": keys, "nmi": nmis_of(keys), "suffix": suffix_of(channel), "direction": direction}
    days = {"from": dates(first), "read_date": dates(np.full_like(first, month.last + 1))}
    return READS.build({**whose, **days, "unit": "kWh", "quality": "A", "quantity": quantity})


def _unread_export(
    standing: Standing, month: Month, profile: Profile, awaited: tuple[Ints, Ints], since: Ints, until: Ints
) -> pa.Table:
    """Return a read of each export register that is awaited from some day, or was read with its site's last read."""
    reads = Reads(standing, month, of_export=True)
    channel, first = awaited
    others = np.setdiff1d(reads.channel[reads.date >= since[reads.site]], channel)
    last = until[site_of(others)]
    read_on = reads.date[reads.timeline.before(others, np.full_like(others, month.last))]
    goes_on = (read_on <= last) & ~standing.equals("export_channels", standing.sites.at(site_of(others), last), "none")
    channel, first = np.append(channel, others[goes_on]), np.append(first, read_on[goes_on])
    order = np.argsort(channel)
    channel, first = channel[order], first[order]
    quantity = _unread_energy(standing, reads, profile, channel, first, until[site_of(channel)], flat=True)
    return _month_end_reads(standing, month, "I", channel, first, quantity)


def _unread_energy(
    standing: Standing, reads: Reads, profile: Profile, channel: Ints, first: Ints, last: Ints, *, flat: bool = False
) -> Ints:
    """Estimate each channel's energy from its latest read, scaled by the profile.

    With no profile, or a `flat` one, it uses the same season a year ago, and with no read the tariff's other channels.
    """
    load, codes = loads_of(standing.inputs.assignments, standing.inputs.book)
    tariff = pick(load, np.where(flat, -1, standing.assignments.before(channel, last)), len(codes))
    codes.append("")
    read_days = reads.days_with_energy(np.arange(len(reads.rows)), reads.first, reads.date - 1)
    shape, count = profile.shape_of(codes)[tariff], len(channel)
    owner = position(channel, reads.channel)
    latest = max_by(owner[owner >= 0], reads.date[owner >= 0], count)
    basis = np.flatnonzero((owner >= 0) & (reads.date > pick(latest, owner) - _BASIS_DAYS) & (reads.date > reads.first))
    spanned = profile.weight(shape[owner[basis]], reads.first[basis], reads.date[basis] - 1)
    spanned *= read_days[basis] / (reads.date - reads.first)[basis]
    energy, weight = (np.bincount(owner[basis], values, count) for values in (reads.quantity[basis], spanned))
    known = weight > 0
    level: Floats = energy / np.where(known, weight, 1)
    year_ago = reads.timeline.at(channel, (first + last) // 2 - 365)
    daily = pick(reads.quantity, year_ago, 0) / pick(np.maximum(read_days, 1), year_ago, 1)
    level = np.where((shape == 0) & (year_ago >= 0), daily, level)

    peer_level, peers = np.array([profile.peers.get(code, Peers()) for code in codes]).T
    sums = peer_level * peers + np.bincount(tariff[known], level[known], len(codes))
    share = _share_of_load(standing, channel, last, tariff)
    peers = peers + np.bincount(tariff[known], share[known], len(codes))
    usual = np.median((level / share)[known]) if known.any() else 0
    typical = np.where(peers > 0, sums / np.where(peers > 0, peers, 1), usual)
    energised = standing.energised_days(site_of(channel), first, last) / np.maximum(last - first + 1, 1)
    unread = profile.weight(shape, first, last) * energised
    return np.rint(np.where(known, level, typical[tariff] * share) * unread).astype(np.int64)


def _share_of_load(standing: Standing, channel: Ints, day: Ints, tariff: Ints) -> Floats:
    """Return each channel's part of a typical load: all of it, or an equal share among time-of-use registers."""
    index, given = encode(standing.inputs.assignments["time_of_day"])
    timed = np.array([bool(time_of_use(text)) for text in given], dtype=np.bool_)[index]
    timed = pick(timed, standing.assignments.before(channel, day), False) & is_register(channel)
    load, loads = groups(site_of(channel), tariff, timed)
    return np.where(timed, 1 / np.bincount(load, minlength=loads)[load], 1.0)


def with_faults_mended(inputs: Inputs, month: Month, profile: Profile) -> Inputs:
    """Return held sites' inputs with estimates accepted, ties broken, and gaps filled from their own data."""
    inputs = _unchecked(inputs, month)
    standing = Standing(inputs, _NO_DAYS)
    filled = _filled_days(inputs, standing, month)
    filled = pa.concat_tables([filled, _average_days(standing, month, filled, profile)])
    reads, exported = (Reads(standing, month, of_export=of_export) for of_export in (False, True))
    used = _mended_reads(standing, reads)
    assigned = standing.assignments.owner
    idle = np.isin(assigned, reads.export_channels) & ~standing.on_export_tariff(np.arange(len(assigned)))
    return replace(
        inputs,
        sites=_with_no_export_sought(inputs.sites),
        assignments=inputs.assignments.filter(~idle),
        reads=pa.concat_tables([used.filter(pc.not_equal(used["direction"], "I")), _mended_reads(standing, exported)]),
        days=lambda wanted, keys: filled if wanted == month else inputs.days(wanted, keys),
    )


def with_unread_days_filled(inputs: Inputs, month: Month, awaiting: pa.Table, profile: Profile) -> Inputs:
    """Return inputs for just the interval channels that await a manual read, with their month filled in."""

    def channels(rows: pa.Table) -> Ints:
        return channels_of(position(keys, ints(rows["site"])), rows["suffix"])

    keys = np.unique(ints(awaiting["site"]))
    assignments = inputs.assignments.filter(np.isin(channels(inputs.assignments), channels(awaiting)))
    return with_faults_mended(replace(inputs, assignments=assignments, reads=READS.empty()), month, profile)


def _mended_reads(standing: Standing, reads: Reads) -> pa.Table:
    """Return the reads, each stretched back over any gap before it at the same energy for each energised day."""
    before, starts = reads.previous(), standing.cutover.starts[reads.site]
    previous = np.where(before >= 0, pick(reads.date, before), np.where(starts > 0, starts, OPEN_END))
    first = np.where(reads.due, np.minimum(reads.first, previous), reads.first)
    days, stretched = (standing.energised_days(reads.site, day, reads.date - 1) for day in (reads.first, first))
    quantity = np.where(days > 0, reads.quantity * stretched // np.maximum(days, 1), reads.quantity)
    quantity *= reads.date > reads.first
    rows = _with(reads.table.take(reads.rows), quality="A", quantity=pa.array(quantity), **{"from": dates(first)})
    return rows.filter(reads.rivals < reads.rows)


def _sound_days(inputs: Inputs, month: Month, keys: Ints) -> pa.Table:
    days = days_in_force(inputs.days(month, keys)).taken()
    days = days.filter(np.isin(ints(days["site"]), keys))
    return days.filter(bools(pc.is_in(days["quality"], pa.array(list("AFSE")))))


def _filled_days(inputs: Inputs, standing: Standing, month: Month) -> pa.Table:
    """Return the month's days, with each gap filled from a like day of its channel."""
    metered = _interval_channels(standing, month)
    sought = np.concatenate([companion(metered, letter) for letter in "EQKB"])
    read = channels_in(standing, inputs.reads)
    own = _sound_days(inputs, month, standing.keys)

    def usable(its_month: Month, keys: Ints) -> pa.Table:
        if its_month == month:
            return own
        # Few sites have lost a whole channel, and only their intervals are worth decoding.
        listed = (inputs.day_list or inputs.days)(its_month, keys)
        lost = ~np.isin(channels_in(standing, listed), channels_in(standing, own))
        days = _sound_days(inputs, its_month, np.intersect1d(keys, ints(listed["site"])[lost]))
        return days.filter(~np.isin(channels_in(standing, days), read))

    days = donor_days(standing, month, sought, usable)
    channels = np.unique(channels_in(standing, days))
    channel, day = np.repeat(channels, month.days), np.tile(np.arange(month.first, month.last + 1), len(channels))
    donor = like_days(standing, days, channel, day)
    real = ints(days["date"])[donor] == day
    if not (on := energised(standing, days)).all():
        better = pick(np.flatnonzero(on), like_days(standing, days.filter(on), channel, day))
        active = pick(standing.status, standing.sites.at(site_of(channel), day)) == ACTIVE
        donor = np.where(~real & active & (better >= 0), better, donor)
    wanted = real | in_use(standing, channel, day)
    return _with(days.take(donor[wanted]), date=dates(day[wanted]), quality="S", quality_ranges="")


def _interval_channels(standing: Standing, month: Month) -> Ints:
    """Return the channels that have a tariff in the month, and no reads."""
    assigned = standing.assignments
    current = (assigned.first <= month.last) & (assigned.last >= month.first) & ~is_register(assigned.owner)
    return np.setdiff1d(assigned.owner[current], channels_in(standing, standing.inputs.reads))


def _average_days(standing: Standing, month: Month, filled: pa.Table, profile: Profile) -> pa.Table:
    """Return flat days at the tariff's average for each channel with nothing to copy, if data is known to come."""
    known = channels_in(standing, filled)
    bare = np.setdiff1d(_interval_channels(standing, month), known)
    by_hand = standing.sites.owner[standing.equals("manual_read", np.arange(len(standing.status)))]
    bare = bare[
        np.isin(site_of(bare), np.concatenate([site_of(known), standing.index(standing.inputs.reads), by_hand]))
    ]
    if not len(bare):
        return _NO_DAYS
    companions = np.concatenate([companion(bare, letter) for letter in "QKB"])
    companions = companions[np.isin(companions >> 8, known >> 8)]  # of the kinds that the site has
    channels = np.union1d(bare, np.setdiff1d(companions, known))
    channel, day = np.repeat(channels, month.days), np.tile(np.arange(month.first, month.last + 1), len(channels))
    load, codes = loads_of(standing.inputs.assignments, standing.inputs.book)
    own, of_meter = (standing.assignments.at(one, day) for one in (channel, companion(channel, "E")))
    tariff = pick(load, np.where(own >= 0, own, of_meter))
    channel, day, tariff = channel[tariff >= 0], day[tariff >= 0], tariff[tariff >= 0]
    level = np.array([profile.peers.get(code, Peers()).level for code in codes])[tariff]
    energy = level * profile.weight(profile.shape_of(codes)[tariff], day, day)
    energy *= np.isin(channel, bare) & ~is_export(channel)
    minutes = min_by(site_of(known), ints(filled["minutes"]), len(standing.keys), 30)[site_of(channel)]
    count = MINUTES_IN_DAY // minutes
    values = np.repeat(np.rint(energy / count).astype(np.int64), count)
    reactive = np.isin(letter_of(channel), [ord("Q"), ord("K")])
    columns = {
        **{"site": standing.keys[site_of(channel)], "suffix": suffix_of(channel), "date": dates(day)},
        **{"minutes": minutes, "unit": pa.array(np.where(reactive, "kVArh", "kWh")), "digest": 0, "quality": "S"},
        "values": pa.ListArray.from_arrays(pa.array(np.append(0, np.cumsum(count)), pa.int32()), pa.array(values)),
    }
    return INTERVAL_DAYS.build(columns).select(DAY_COLUMNS)
