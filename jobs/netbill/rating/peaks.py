"""Daily demand at the connection point, whatever its retailer and tariff, for look-backs."""

import hashlib
from dataclasses import dataclass, fields
from enum import IntEnum
from functools import cached_property

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Ints, ints, lists, max_by, pick, position
from netbill.model.periods import Month
from netbill.model.tables.billing import PEAKS
from netbill.rating.channels import companion, is_consumption, site_of
from netbill.rating.circuits import is_controlled
from netbill.rating.clock_periods import Periods
from netbill.rating.daily_demand import Summary, daily_demand
from netbill.rating.events import look_back_times
from netbill.rating.history import DemandHistory
from netbill.rating.intervals import IntervalDays, line_quality
from netbill.rating.power import NO_DEMAND, reactive_energy, reactive_letters
from netbill.rating.segments import Segments
from netbill.rating.standing import ACTIVE, Standing
from netbill.tariffs.model import Charge, Tariff
from netbill.tariffs.windows import FINEST

# A day's channels of the highest role are added. Plain numbers, since their `repr` is hashed into `peaks.definition`.
_LEFT_OUT, _UNASSIGNED, _PRIMARY, _LOOKS_BACK = range(4)


class DayState(IntEnum):
    """Values of `peaks.state`."""

    COMPLETE = 0
    INCOMPLETE = 1
    INACTIVE = 2
    BEFORE_SITE = 3
    ESTIMATED = 4  # a like day stands in on some channel, so it has no demand


@dataclass(frozen=True)
class Peaks:
    """Sites x days."""

    demand: Ints
    minute: Ints
    quality: Ints
    state: Ints
    rank: Ints


class LookBack:
    """Computes a month's peaks once for all the sites that need them, unless the cache has them."""

    def __init__(self, month: Month, standing: Standing, days: IntervalDays, segments: Segments) -> None:
        self._month, self._standing, self._days, self._segments = month, standing, days, segments
        self._known: dict[tuple[Month, object], tuple[Ints, Peaks]] = {}

    @cached_property
    def history(self) -> DemandHistory:
        return DemandHistory(self._standing.inputs.history)

    def peaks(self, month: Month, charge: Charge, summary: Summary, site: Ints, last: Ints) -> Peaks:
        """Return the month's peaks at these sites. No period runs on past a site's last day."""
        measure = _measure_of(charge)
        key = (month, (measure, summary))
        if key not in self._known:
            tariffs = enumerate(self._standing.tariffs)
            sharing = [n for n, tariff in tariffs if tariff and measure in map(_measure_of, tariff.charges)]
            sites = np.unique(self._segments.site[np.isin(self._segments.tariff, sharing)])
            self._known[key] = sites, self._gather(month, charge, summary, sites)
        sites, peaks = self._known[key]
        peaks = Peaks(*(matrix[position(sites, site)] for matrix in vars(peaks).values()))
        early = np.flatnonzero(last < month.last)
        if len(early) and not charge.window.period_starts(month.first, month.days, charge.minutes).all():
            sites, which = np.unique(site[early], return_inverse=True)
            cut = _daily_peaks(month, self._standing, self._days, sites, charge, summary, cut_at_midnight=True)
            day = last[early] - month.first
            for name in ("demand", "minute", "rank"):
                getattr(peaks, name)[early, day] = getattr(cut, name)[which, day]
        return peaks

    def _gather(self, month: Month, charge: Charge, summary: Summary, sites: Ints) -> Peaks:
        standing, keys = self._standing, self._standing.keys[sites]
        cache = standing.inputs.peaks
        definition = self._definition(month, charge, summary)
        cached = PEAKS.empty() if month == self._month else cache.get(month, definition, keys)
        at, missing = position(keys, ints(cached["site"])), ~np.isin(keys, ints(cached["site"]))
        peaks = Peaks(*np.zeros((len(fields(Peaks)), len(sites), month.days), dtype=np.int64))
        for name, matrix in vars(peaks).items():
            matrix[at] = ints(lists(cached[name]).flatten()).reshape(-1, month.days)
        if missing.any():
            days = self._days if month == self._month else self._earlier_days(month, keys[missing])
            if days is None:
                computed = _without_data(month, standing, sites[missing])
            else:
                computed = _daily_peaks(month, standing, days, sites[missing], charge, summary)
                cache.put(month, definition, _rows(keys[missing], month, definition, computed))
            for name, matrix in vars(peaks).items():
                matrix[missing] = getattr(computed, name)
        return peaks

    def _earlier_days(self, month: Month, keys: Ints) -> IntervalDays | None:
        table = self._standing.inputs.days(month, keys)
        return IntervalDays(table, self._standing, month) if table.num_rows else None

    def _definition(self, month: Month, charge: Charge, summary: Summary) -> str:
        rules = self._standing.inputs.book.rules
        terms = (charge.minutes, charge.measure, charge.generator_flag, rules.hold_quality, rules.reactive, self._roles)
        mask = charge.window.mask(month.first, month.days, FINEST)
        starts = charge.window.period_starts(month.first, month.days, charge.minutes)
        named = repr(terms) + ("" if summary == "max" else summary)
        return hashlib.sha256(named.encode() + mask.tobytes() + starts.tobytes()).hexdigest()[:16]

    @cached_property
    def _roles(self) -> list[tuple[str, int]]:
        tariffs = self._standing.inputs.book.tariffs
        roles = [(code, role) for code, tariff in tariffs.items() if (role := _role(tariff)) != _PRIMARY]
        apart = (one for tariff in tariffs.values() for one in tariff.versions if one.prices_controlled_load)
        return sorted([*roles, *((f"{one.code} controlled {one.dates}", _LEFT_OUT) for one in apart)])


def _measure_of(charge: Charge) -> object:
    return charge.looks_back, charge.window, charge.minutes, charge.measure, charge.generator_flag


def _role(tariff: Tariff | None) -> int:
    if tariff and any(charge.looks_back for charge in tariff.charges):
        return _LOOKS_BACK
    return _LEFT_OUT if tariff and tariff.secondary else _PRIMARY


def _rows(keys: Ints, month: Month, definition: str, peaks: Peaks) -> pa.Table:
    offsets = pa.array(np.arange(len(keys) + 1) * month.days, pa.int32())
    days = {name: pa.ListArray.from_arrays(offsets, pa.array(matrix.ravel())) for name, matrix in vars(peaks).items()}
    return PEAKS.build({"site": keys, "month": str(month), "definition": definition, **days})


def counted_channels(month: Month, standing: Standing, days: IntervalDays, sites: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the channel and day of all that makes up these sites' demand, and the site-day of each."""
    known = np.concatenate([standing.assignments.owner, days.channel])
    channels = np.unique(known[is_consumption(known) & (position(sites, site_of(known)) >= 0)])
    channel, day = np.repeat(channels, month.days), np.tile(np.arange(month.first, month.last + 1), len(channels))
    slot = position(sites, site_of(channel)) * month.days + day - month.first
    assignment = standing.assignments.at(channel, day)
    tariff = pick(standing.tariff, assignment)
    roles = np.array([_role(tariff) for tariff in standing.tariffs], dtype=np.int64)
    role = np.where((tariff >= 0) | (days.find(channel, day) >= 0), pick(roles, tariff, _UNASSIGNED), _LEFT_OUT)
    role[is_controlled(standing, assignment, day)] = _LEFT_OUT
    counted = (role != _LEFT_OUT) & (role == max_by(slot, role, len(sites) * month.days)[slot])
    return channel[counted], day[counted], slot[counted]


def _without_data(month: Month, standing: Standing, sites: Ints) -> Peaks:
    """Return the peaks of a month with no data, as in a store's first year, when demand history stands in."""
    site, on = np.repeat(sites, month.days), np.tile(np.arange(month.first, month.last + 1), len(sites))
    active = (pick(standing.status, standing.sites.at(site, on)) == ACTIVE).reshape(-1, month.days)
    zeros = np.zeros(active.shape, dtype=np.int64)
    state = np.where(active, DayState.INCOMPLETE, DayState.INACTIVE)
    return Peaks(zeros + NO_DEMAND, zeros, zeros, state, zeros + NO_DEMAND)


def _daily_peaks(
    month: Month,
    standing: Standing,
    days: IntervalDays,
    sites: Ints,
    charge: Charge,
    summary: Summary,
    *,
    cut_at_midnight: bool = False,
) -> Peaks:
    rules = standing.inputs.book.rules
    site, on = np.repeat(sites, month.days), np.tile(np.arange(month.first, month.last + 1), len(sites))
    row = standing.sites.at(site, on)
    status = pick(standing.status, row)
    generator = standing.equals(charge.generator_flag, row)
    channel, day, slot = counted_channels(month, standing, days, sites)
    times = look_back_times(standing, charge.window, month, site, on)
    owner = np.arange(len(site)) if cut_at_midnight else site
    longest = Periods(charge, month, on, owner, times).longest_interval[slot]
    index = {"E": days.find(channel, day)}
    if charge.needs_reactive:
        index |= {letter: days.find(companion(channel, letter), day) for letter in reactive_letters(rules)}
        index["B"] = np.where(generator[slot], days.find(companion(channel, "B"), day), -1)
    complete = np.bincount(slot, minlength=len(site)) > 0
    flag, estimated = np.zeros(len(site), dtype=np.int64), np.zeros(len(site), dtype=np.bool_)
    for letter, found in index.items():
        found[pick(days.rivals, found) >= 0] = -1
        sound = days.fits(found, longest) & ~pick(days.poor, found, True)
        complete[slot[~sound & ((letter != "B") | generator[slot])]] = False
        np.maximum.at(flag, slot[sound], days.flag[found[sound]])
        estimated[slot[pick(days.stands_in, found, False)]] = True

    measured = days.fits(index["E"], longest) & (status[slot] <= ACTIVE)  # active, or with no row in the sites table
    measured &= ~estimated[slot]
    slots, place = np.unique(slot[measured], return_inverse=True)
    periods = Periods(charge, month, on[slots], owner[slots], times.take(slots))

    def energy(letter: str) -> Ints:
        return periods.energy(days, index[letter][measured], place)

    reactive = np.where(energy("B") != 0, 0, reactive_energy(rules, energy)) if charge.needs_reactive else None
    demand, rank = np.full((2, len(site)), NO_DEMAND, dtype=np.int64)
    minute = np.zeros(len(site), dtype=np.int64)
    demand[slots], rank[slots], minute[slots] = daily_demand(energy("E"), reactive, periods, summary)
    states = [(status == ACTIVE) & complete, status == ACTIVE, (row < 0) & complete]
    state = np.select(states, [DayState.COMPLETE, DayState.INCOMPLETE, DayState.BEFORE_SITE], DayState.INACTIVE)
    state[estimated] = DayState.ESTIMATED
    matrices = (demand, minute, line_quality(flag), state, rank)
    return Peaks(*(values.reshape(-1, month.days) for values in matrices))
