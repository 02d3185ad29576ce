"""Standing data, as CSV. It covers the whole era, so it is the same whichever month is generated."""

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Ints, bools, dates, texts
from netbill.synthetic.mix import Group, Retailer, catalogue
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import NEVER, Sites
from netbill.synthetic.rows import as_text, lines

_ABN_WEIGHTS = (3, 5, 7, 9, 11, 13, 15, 17, 19)  # of the last nine digits
_SIZE_STEP = 10  # an agreed kVA or kW is a round number
_SUFFIXES = ("E1", "E2", "B1", "11", "41")  # by channel, of an interval meter and then of an accumulation meter


class _Channel(IntEnum):
    MAIN = 0
    CONTROLLED = 1
    EXPORT = 2


class _Assigned(NamedTuple):
    """One tariff, on one channel of some sites."""

    rows: Ints
    channel: _Channel
    code: str
    first: int = 0  # or the day of connection, if that is later
    after: int = NEVER


class ChannelTariffs(NamedTuple):
    """Each site's codes on one day; null for a channel that has none."""

    main: Array
    controlled: Array
    export: Array


def retailers_csv(*others: Retailer) -> Iterator[bytes]:
    yield b"retailer,name,abn\r\n"
    for retailer in (*catalogue().retailers, *others):
        check = 99 - sum(int(digit) * weight for digit, weight in zip(retailer.abn, _ABN_WEIGHTS, strict=True)) % 89
        yield f"{retailer.id},{retailer.name},{check}{retailer.abn}\r\n".encode()


def sites_csv(plan: Plan, blocks: Iterable[Sites]) -> Iterator[bytes]:
    names = value_names(plan)
    yield ",".join(["nmi,from,to,retailer,status", *names]).encode() + b"\r\n"
    retailers = [retailer.id for retailer in catalogue().retailers]
    for sites in blocks:
        changes = (sites.connected, np.maximum(sites.transfer, sites.connected), sites.off, sites.on)
        cuts = np.sort(np.column_stack([*changes, np.full(len(sites.nmi), NEVER)]))
        row, cut = np.nonzero(cuts[:, :-1] < cuts[:, 1:])
        first, after = cuts[row, cut], cuts[row, cut + 1]
        retailer = np.where(first >= sites.transfer[row], sites.next_retailer[row], sites.retailer[row])
        off = (first >= sites.off[row]) & (first < sites.on[row])
        yield lines(
            sites.nmi[row],
            dates(first),
            _last_days(after),
            texts(retailers, retailer),
            texts(["A", "D"], off.astype(np.int64)),
            *(_site_value(plan, name, sites).take(row) for name in names),
        )


def value_names(plan: Plan) -> list[str]:
    return sorted({name for group in plan.groups for name in (*group.values, *group.sized)})


def site_values_csv(plan: Plan, blocks: Iterable[Sites], names: Sequence[str]) -> Iterator[bytes]:
    """Yield a sites file with only these values, for the sites that have any."""
    yield ",".join(["nmi,from,to", *names]).encode() + b"\r\n"
    for block in blocks:
        given = [bools(pc.not_equal(_site_value(plan, name, block), "")) for name in names]
        sites = block.where(np.logical_or.reduce(given))
        yield lines(sites.nmi, dates(sites.connected), "", *(_site_value(plan, name, sites) for name in names))


def assignments_csv(plan: Plan, blocks: Iterable[Sites]) -> Iterator[bytes]:
    """Yield each site's rows together: its main channel, its controlled load, and then its export."""
    marks_circuits = any(load.code is None for load in plan.controlled)
    yield b"nmi,suffix,from,to,tariff" + b",time_of_day" * marks_circuits + b"\r\n"
    for sites in blocks:
        assigned = list(_assignments(plan, sites))
        which = np.repeat(np.arange(len(assigned)), [len(one.rows) for one in assigned])
        row = np.concatenate([one.rows for one in assigned])
        first = np.maximum(np.array([one.first for one in assigned])[which], sites.connected[row])
        after = np.array([one.after for one in assigned])[which]
        order = np.argsort(row, kind="stable")
        order = order[(first < after)[order]]
        row, which = row[order], which[order]
        channel = np.array([one.channel for one in assigned])[which]
        circuit = texts(["", "controlled"], (channel == _Channel.CONTROLLED).astype(np.int64))
        yield lines(
            sites.nmi[row],
            texts(_SUFFIXES, channel + len(_Channel) * (sites.minutes[row] == 0)),
            dates(first[order]),
            _last_days(after[order]),
            texts([one.code for one in assigned], which),
            *[circuit] * marks_circuits,
        )


def tariffs_on(plan: Plan, sites: Sites, day: Ints | int) -> ChannelTariffs:
    days = np.broadcast_to(day, len(sites.nmi))
    assigned = list(_assignments(plan, sites))
    which = np.full((len(_Channel), len(days)), len(assigned), dtype=np.int64)
    for place, one in enumerate(assigned):
        which[one.channel, one.rows[(one.first <= days[one.rows]) & (days[one.rows] < one.after)]] = place
    return ChannelTariffs(*(texts([*(one.code for one in assigned), None], channel) for channel in which))


def _assignments(plan: Plan, sites: Sites) -> Iterator[_Assigned]:
    for number, group in enumerate(plan.groups):
        ours = sites.group == number
        yield from _following(group, np.flatnonzero(ours), _Channel.MAIN)
        for place, load in enumerate(plan.controlled):
            rows = np.flatnonzero(ours & (sites.controlled == place))
            if load.code:
                yield _Assigned(rows, _Channel.CONTROLLED, load.code)
            else:
                yield from _following(group, rows, _Channel.CONTROLLED)
        if group.export and (start := plan.export_starts.get(group.export)):
            yield _Assigned(np.flatnonzero(ours & (sites.solar_kw > 0)), _Channel.EXPORT, group.export, start.first)


def _following(group: Group, rows: Ints, channel: _Channel) -> Iterator[_Assigned]:
    """Yield a channel's assignments as it follows its group from code to code."""
    code, first = group.code, 0
    for month, successor in group.moves:
        yield _Assigned(rows, channel, code, first, month.first)
        code, first = successor, month.first
    yield _Assigned(rows, channel, code, first)


def _site_value(plan: Plan, name: str, sites: Sites) -> Array:
    given = texts([group.values.get(name) for group in plan.groups], sites.group)
    multiple = np.array([group.sized.get(name, 0) for group in plan.groups])[sites.group]
    sized = _SIZE_STEP * np.ceil(multiple * sites.kw / _SIZE_STEP).astype(np.int64)
    return pc.if_else(pa.array(multiple > 0), as_text(sized), as_text(given))


def _last_days(after: Ints) -> Array:
    return pa.array((after - 1).astype(np.int32), pa.date32(), mask=after == NEVER)
