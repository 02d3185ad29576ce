"""The sites. Each is a pure function of the seed and its number, so any range of them can be made on its own."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netbill.model.arrays import Bools, Ints
from netbill.model.periods import Month
from netbill.synthetic.mix import catalogue
from netbill.synthetic.plan import Plan, is_controlled, longest_interval, needs_intervals

Floats = NDArray[np.float64]
Keys = NDArray[np.uint64]

MOST_SITES = 20_000_000  # numbers from here up are the NMIs that standing data does not know
NEVER = 10**7  # a day number

_GOLDEN = (5**0.5 - 1) / 2
_FIRST_FEATURED, _FEATURED_EVERY = 9, 40
_STEADY = 20  # the first sites are connected throughout, so that a tiny network is never empty
_SOUND = 60  # and these have no faults, so that one hold is never near the gate's limit
_FAULT_EVERY = 140
_TRANSFERS, _CONNECTIONS, _DISCONNECTIONS = 0.15, 0.012, 0.02  # share of sites a year


class Sites(NamedTuple):
    number: Ints
    key: Keys  # seeds everything about the site
    nmi: Ints
    group: Ints
    shape: Ints
    kw: Floats  # mean load
    weather: Floats  # how far the load follows the seasons
    shift: Ints  # five-minute steps by which its day runs early
    solar_kw: Floats
    controlled: Ints  # which of the mix's controlled loads, or -1
    controlled_kw: Floats
    kvar: Floats  # kVAr for each kW; 0 with no reactive channels
    minutes: Ints  # 0 for an accumulation meter
    ratchet: Bools
    connected: Ints
    off: Ints  # first de-energised day
    on: Ints  # first day active again
    transfer: Ints
    retailer: Ints
    next_retailer: Ints

    def where(self, keep: Bools | Ints | slice) -> "Sites":
        return Sites._make(column[keep] for column in self)


def scramble(keys: Keys) -> Keys:
    """Return the SplitMix64 hash of each key."""
    mixed = keys + np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray(mixed ^ (mixed >> np.uint64(31)))


def keys_of(seed: int, numbers: Ints) -> Keys:
    return scramble(scramble(np.array([seed % 2**64], dtype=np.uint64)) ^ numbers.astype(np.uint64))


def draw(keys: Keys, purpose: str) -> Floats:
    """Return a number from 0 to 1 for each key, independent of its draws for other purposes."""
    return (scramble(keys ^ np.uint64(zlib.crc32(purpose.encode()) << 32)) >> np.uint64(11)) / 2.0**53


def sites_of(plan: Plan, number: Ints) -> Sites:
    key = keys_of(plan.seed, number)
    group = _groups(plan, number)
    shapes = catalogue().shapes
    shape = np.array([list(shapes).index(each.shape) for each in plan.groups])[group]
    home = np.array([each.shape == "home" for each in plan.groups])[group]
    minutes = _meters(plan, number, key, group)
    kw = np.array([each.kwh for each in plan.groups])[group] / 8766 * _size(key, "size", np.where(home, 0.45, 0.3))
    solar = (minutes > 0) & (100 * draw(key, "solar") < np.array([each.solar for each in plan.groups])[group])
    controlled = np.where(home, _controlled_loads(plan, key, group, minutes), -1)
    controlled_kwh = np.array([*(load.kwh for load in plan.controlled), 0])[controlled]
    reactive = np.array([any(charge.needs_reactive for charge in charges) for charges in plan.charges])[group]
    ratchet = np.array([any(charge.looks_back for charge in charges) for charges in plan.charges])[group]
    connected, off = _connections(plan, key, minutes, steady=ratchet | (number < _STEADY) | (number >= MOST_SITES))
    shares = [retailer.share for retailer in catalogue().retailers]
    retailer, rival = (_choose(shares, draw(key, purpose)) for purpose in ("retailer", "next retailer"))
    return Sites(
        number=number,
        key=key,
        nmi=plan.mix.first_nmi + number,
        group=group,
        shape=shape,
        kw=kw,
        weather=np.array([each.weather for each in shapes.values()])[shape] * (0.6 + 0.8 * draw(key, "weather")),
        shift=(draw(key, "shift") * 25).astype(np.int64) - 12,
        solar_kw=np.where(solar, np.maximum(2 + 5 * draw(key, "panels"), 2 * kw), 0),
        controlled=controlled,
        controlled_kw=controlled_kwh / 8766 * _size(key, "tank", 0.25),
        kvar=np.where(reactive, 0.25 + 0.35 * draw(key, "power factor"), 0),
        minutes=minutes,
        ratchet=ratchet,
        connected=connected,
        off=off,
        on=np.minimum(off + 5 + (draw(key, "on") * 85).astype(np.int64), NEVER),
        transfer=_event_day(plan, key, "transfer", _TRANSFERS),
        retailer=retailer,
        next_retailer=np.where(rival == retailer, (retailer + 1) % len(shares), rival),
    )


def strangers(plan: Plan, sites: int) -> Ints:
    """Return the numbers of the NMIs that send data but have no standing data: one in 1,000, from 100 sites up."""
    return MOST_SITES + np.arange((sites + 900) // 1000 if plan.faults else 0, dtype=np.int64)


def fault_days(plan: Plan, sites: Sites, month: Month) -> tuple[Ints, Ints]:
    """Return each site's missing day and its estimated day in that month, or NEVER."""
    turn = sites.number + int(keys_of(plan.seed, np.array([month.first]))[0] % (2 * _FAULT_EVERY))
    # A gap at a ratchet site would hold it for the whole look-back.
    faulty = plan.faults & (turn % _FAULT_EVERY == 0) & (sites.number >= _SOUND) & ~sites.ratchet
    day = month.first + (draw(sites.key, f"fault {month}") * month.days).astype(np.int64)
    missing = turn % (2 * _FAULT_EVERY) == 0
    return np.where(faulty & missing, day, NEVER), np.where(faulty & ~missing, day, NEVER)


def _choose(weights: Sequence[float], draws: Floats) -> Ints:
    return np.searchsorted(np.cumsum(weights)[:-1] / sum(weights), draws, side="right").astype(np.int64)


def _size(key: Keys, purpose: str, spread: Floats | float) -> Floats:
    """Return factors that are close to log-normal, with a mean of 1 and no far tail."""
    normal = 2 * (draw(key, purpose) + draw(key, purpose + " 2") + draw(key, purpose + " 3") - 1.5)
    return np.asarray(np.exp(spread * normal - spread**2 / 2))


def _groups(plan: Plan, number: Ints) -> Ints:
    # Golden-ratio steps keep the mix's proportions even in a small network.
    start = draw(keys_of(plan.seed, np.zeros(1, dtype=np.int64)), "mix")
    group = _choose([each.customers for each in plan.groups], (start + number * _GOLDEN) % 1)
    codes = [each.code for each in plan.groups]
    for place, code in enumerate(code for code in plan.mix.featured if code in codes):
        group[number == _FIRST_FEATURED + place * _FEATURED_EVERY] = codes.index(code)
    return np.where(number >= MOST_SITES, 0, group)


def _meters(plan: Plan, number: Ints, key: Keys, group: Ints) -> Ints:
    longest = np.array([min(plan.minutes, longest_interval(charges)) for charges in plan.charges])[group]
    minutes = np.where(100 * draw(key, "five minutes") < plan.five_minute, 5, longest)
    readable = np.array([not needs_intervals(charges) for charges in plan.charges])[group] & (number < MOST_SITES)
    return np.where(readable & (100 * draw(key, "accumulation") < plan.accumulation), 0, minutes)


def _controlled_loads(plan: Plan, key: Keys, group: Ints, minutes: Ints) -> Ints:
    """Return which controlled load each site would have if it were a home, or -1."""
    limits = np.cumsum([load.percent for load in plan.controlled])
    load = np.searchsorted(limits, 100 * draw(key, "controlled"), side="right")
    has_code = np.array([*(each.code is not None for each in plan.controlled), False])[load]
    circuits = [[charge for charge in charges if is_controlled(charge)] for charges in plan.charges]
    priced = np.array([bool(charges) for charges in circuits])[group]
    timed = np.array([any(not charge.window.is_anytime for charge in charges) for charges in circuits])[group]
    return np.where((load < len(limits)) & (has_code | (priced & ((minutes > 0) | ~timed))), load, -1)


def _event_day(plan: Plan, key: Keys, purpose: str, yearly: float) -> Ints:
    """Return a day of the era for that share of sites each year, and NEVER for the rest."""
    day = plan.era.first.first + 1 + (draw(key, purpose) * 365 / yearly).astype(np.int64)
    return np.where(day <= plan.era.last.last, day, NEVER)


def _connections(plan: Plan, key: Keys, minutes: Ints, steady: Bools) -> tuple[Ints, Ints]:
    """Return the day on which each site is connected, and the day on which it is de-energised or NEVER."""
    # A read must not reach back before the first price. An interval site is older, so that it has a look-back.
    established = np.where(minutes > 0, (plan.era.first - 24).first, plan.era.first.first)
    changing = ~steady & (minutes > 0)
    new = np.where(changing, _event_day(plan, key, "connected", _CONNECTIONS), NEVER)
    off = np.where(changing & (new == NEVER), _event_day(plan, key, "off", _DISCONNECTIONS), NEVER)
    return np.where(new == NEVER, established, new), off
