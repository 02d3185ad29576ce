"""A site's load on a day, and its NEM12 records. Compiled: a large network has billions of values.

Numba's cache watches only the file that a function is in, so these stay together.
"""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

import numpy as np
from numba import njit
from numpy.typing import NDArray

from netbill.model.arrays import Bools, Ints
from netbill.synthetic.climate import SCATTER, STEPS, Climate
from netbill.synthetic.population import Floats, Sites

Bytes = NDArray[np.uint8]
_P = ParamSpec("_P")
_R = TypeVar("_R")

_E1, _B1, _Q1, _K1, _E2 = range(5)
_SUFFIXES = np.frombuffer(b"E1B1Q1K1E2", dtype=np.uint8)
_THOUSANDTHS = np.frombuffer("".join(f".{n:03}," for n in range(1000)).encode(), dtype=np.uint8)
_SUBSTITUTED_EVERY = 256  # site-days; as many again are substituted in part
_PEAK_EVERY = 200  # a day of unusual load, which is what sets a ratchet
_VALUE_BYTES, _RECORD_BYTES = 12, 256  # the most that a value, and the rest of a day's records, can take


def _compiled(function: Callable[_P, _R]) -> Callable[_P, _R]:
    compiled: Callable[_P, _R] = njit(cache=True, nogil=True, error_model="numpy")(function)
    return compiled


def nem12_records(sites: Sites, climate: Climate, first: int, last: int, missing: Ints, estimated: Ints) -> memoryview:
    """Return the 200, 300 and 400 records of interval-metered sites, for days of one month."""
    channels = 1 + (sites.solar_kw > 0) + 2 * (sites.kvar > 0) + (sites.controlled >= 0)
    size = int((channels * (1440 // sites.minutes * _VALUE_BYTES + _RECORD_BYTES)).sum()) * (last - first + 1)
    text = np.empty(size, dtype=np.uint8)
    return text[: _write_sites(text, sites, climate, first, last, missing, estimated)].data


@_compiled
def daily_demand(sites: Sites, climate: Climate, window: Bools, kva: bool, mean: bool, by_kw: bool) -> Floats:
    """Return two tables of sites x days: each day's demand in `window` (days x periods), and what days are ranked by.

    The demand is in kVA or kW. It is the day's mean, its highest, or with `by_kw` that of the period of highest kW.
    """
    days, periods = window.shape
    found = np.zeros((2, len(sites.key), days))
    values = np.zeros((5, STEPS), dtype=np.int64)
    for site in range(len(sites.key)):
        width = 1440 // sites.minutes[site] // periods
        for day in range(days):
            counted = np.flatnonzero(window[day])
            if len(counted):
                _fill_day(values, sites, site, climate, climate.first + day)
            for n in counted:
                real = reactive = 0.0
                for part in range(n * width, (n + 1) * width):
                    real += values[_E1, part]
                    reactive += values[_Q1, part] * kva
                demand = (real**2 + reactive**2) ** 0.5 * periods / 24_000
                rank = real * periods / 24_000 if by_kw else demand
                if mean:
                    found[:, site, day] += demand / len(counted)
                elif rank > found[1, site, day]:
                    found[0, site, day] = demand
                    found[1, site, day] = rank
    return found


@_compiled
def _random(key: np.uint64 | np.int64, n: int) -> np.int64:
    """Return 62 random bits: SplitMix64's nth output."""
    mixed = np.uint64(key) + np.uint64(n) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed >> np.uint64(2))


@_compiled
def _fill_day(values: Ints, sites: Sites, site: int, climate: Climate, day: int) -> None:
    """Write each channel's intervals, in Wh or VArh, into a row of `values`."""
    if sites.off[site] <= day < sites.on[site]:
        values[:] = 0
        return
    key, steps, shift = _random(sites.key[site], day), sites.minutes[site] // 5, sites.shift[site]
    today, watt_hours = day - climate.first, 1000 * steps / 12
    level = (0.9 + 0.2 * (key & 1023) / 1023) * (1.3 if (key >> 10) % _PEAK_EVERY == 0 else 1.0)
    mean = sites.kw[site] * (1 + sites.weather[site] * climate.season[today]) * level * watt_hours
    tank = sites.controlled_kw[site] * (1 + climate.hot_water_weather * climate.season[today]) * watt_hours
    panels, kvar = sites.solar_kw[site] * watt_hours, sites.kvar[site]
    shape, day_type, water = sites.shape[site], climate.day_type[today], climate.hot_water
    shapes, scatter, sun = climate.shapes, climate.scatter, climate.sun
    n = 0
    for half_hour in range(48):
        bits = _random(key, half_hour)
        for step in range(half_hour * 6 + steps // 2, half_hour * 6 + 6, steps):
            jitter = 1.0 if steps == 6 else 0.9 + 0.2 / 63 * ((bits >> (24 + 6 * (step - half_hour * 6))) & 63)
            load = mean * shapes[shape, day_type, (step + shift + STEPS) % STEPS] * scatter[shape, bits % SCATTER]
            net = load * jitter - panels * sun[today, step]
            values[_E1, n] = max(net, 0.0) + 0.5
            values[_B1, n] = max(-net, 0.0) + 0.5
            values[_Q1, n] = kvar * (0.8 * load + 0.2 * mean) + 0.5
            values[_K1, n] = 0
            values[_E2, n] = tank * shapes[water, day_type, step] * scatter[water, (bits >> 12) % SCATTER] + 0.5
            n += 1


@_compiled
def _write_sites(
    text: Bytes, sites: Sites, climate: Climate, first: int, last: int, missing: Ints, estimated: Ints
) -> int:
    at = 0
    values = np.zeros((last - first + 1, 5, STEPS), dtype=np.int64)
    for site in range(len(sites.key)):
        start = max(first, sites.connected[site])
        if start > last or start == last == missing[site]:
            continue
        for day in range(start, last + 1):
            _fill_day(values[day - first], sites, site, climate, day)
        reactive, count = sites.kvar[site] > 0, 1440 // sites.minutes[site]
        present = (True, sites.solar_kw[site] > 0, reactive, reactive, sites.controlled[site] >= 0)
        for channel in range(5):
            if not present[channel]:
                continue
            at = _write_channel(text, at, sites.nmi[site], present, channel, sites.minutes[site])
            for day in range(start, last + 1):
                if day != missing[site]:
                    today = day - climate.first
                    at = _put(text, _put_number(text, _put(text, at, b"300,"), climate.stamp[today]), b",")
                    at = _put_values(text, at, values[day - first, channel], count)
                    luck = _random(sites.key[site], day + 10**6)
                    at = _write_quality(text, at, count, luck, day == estimated[site], climate.stamp[today + 1])
    return at


@_compiled
def _write_channel(text: Bytes, at: int, nmi: int, present: tuple[bool, ...], channel: int, minutes: int) -> int:
    at = _put(text, _put_number(text, _put(text, at, b"200,"), nmi), b",")
    for other in range(5):
        if present[other]:
            at = _put(text, at, _SUFFIXES[2 * other : 2 * other + 2])
    for _ in range(2):  # the register, then the suffix
        at = _put(text, _put(text, at, b","), _SUFFIXES[2 * channel : 2 * channel + 2])
    at = _put_number(text, _put(text, at, b",,M"), nmi)
    at = _put(text, at, b",kVArh,") if channel in (_Q1, _K1) else _put(text, at, b",kWh,")
    return _put(text, _put_number(text, at, minutes), b",\r\n")


@_compiled
def _write_quality(text: Bytes, at: int, count: int, luck: np.int64, estimated: bool, tomorrow: int) -> int:
    """Write the end of a 300 record, and any 400 records."""
    mixed = not estimated and luck % _SUBSTITUTED_EVERY == 1
    if estimated:
        at = _put(text, at, b"E52,,,")
    elif luck % _SUBSTITUTED_EVERY == 0:
        at = _put(text, at, b"S14,76,,")
    else:
        at = _put(text, at, b"V,,,") if mixed else _put(text, at, b"A,,,")
    at = _put(text, _put_number(text, at, tomorrow), b"031500,\r\n")
    if mixed:
        actual = 1 + (luck >> 16) % (count - 1)
        at = _put(text, _put_number(text, _put(text, at, b"400,1,"), actual), b",A,,\r\n400,")
        at = _put_number(text, _put(text, _put_number(text, at, actual + 1), b","), count)
        at = _put(text, at, b",S14,76,\r\n")
    return at


@_compiled
def _put_values(text: Bytes, at: int, values: Ints, count: int) -> int:
    for n in range(count):
        whole = values[n] // 1000
        if whole < 10:
            text[at] = 48 + whole
            at += 1
        else:
            at = _put_number(text, at, whole)
        fraction = 5 * (values[n] - 1000 * whole)
        for place in range(5):
            text[np.uint64(at + place)] = _THOUSANDTHS[np.uint64(fraction + place)]  # unsigned: no wraparound test
        at += 5
    return at


@_compiled
def _put_number(text: Bytes, at: int, number: int | np.int64) -> int:
    end, rest = at + 1, number // 10
    while rest:
        end, rest = end + 1, rest // 10
    for place in range(end - 1, at - 1, -1):
        text[place] = 48 + number % 10
        number //= 10
    return end


@_compiled
def _put(text: Bytes, at: int, piece: bytes | Bytes) -> int:
    for n in range(len(piece)):
        text[at + n] = piece[n]
    return at + len(piece)
