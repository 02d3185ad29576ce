"""Demand from interval energy, exactly. Arrays are days x intervals, in 0.0001 of their unit."""

import math
from collections.abc import Callable

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.model.money import mul_div
from netbill.tariffs.model import Rules

NO_DEMAND = -1  # a day with no interval in the window
_HALF_THOUSANDTH = 5
_SQUARES_FIT = 1 << 30


def reactive_letters(rules: Rules) -> str:
    return "Q" if rules.reactive == "Q" else "QK"


def reactive_energy(rules: Rules, channel: Callable[[str], Ints]) -> Ints:
    if rules.reactive == "Q":
        return channel("Q")
    return np.abs(channel("Q") - channel("K")) if rules.reactive == "Q-K" else np.maximum(channel("Q"), channel("K"))


def to_thousandths(value: Ints) -> Ints:
    return mul_div(value, over=10) * 10


def hypotenuse(real: Ints, reactive: Ints) -> Ints:
    """Return the root of the sum of squares, rounded down. To round it to fewer places is then exact."""
    squares = _squares(real, reactive)
    if squares.dtype == object:
        return np.array([math.isqrt(square) for square in squares.flat], dtype=np.int64).reshape(squares.shape)
    root = np.sqrt(squares).astype(np.int64)
    root -= root * root > squares
    root += (root + 1) * (root + 1) <= squares
    return root


def daily_maxima(real: Ints, reactive: Ints | None, window: Bools, minutes: int) -> tuple[Ints, Ints]:
    """Return each day's highest kW, or kVA given reactive energy, and the earliest interval that reached it."""
    columns = np.flatnonzero(window.any(axis=0))
    first, last = columns[[0, -1]] if len(columns) else (0, 0)
    real, window = real[:, first : last + 1], window[:, first : last + 1]
    reactive = None if reactive is None else reactive[:, first : last + 1]
    size = np.where(window, real if reactive is None else _squares(real, reactive), -1)
    best = (np.arange(len(real)), size.argmax(axis=1))
    demand = demand_of(real[best], None if reactive is None else reactive[best], minutes)
    # Maxima are equal once rounded, so an earlier interval may be a shade smaller.
    hourly = 60 // minutes
    least = np.maximum(demand - _HALF_THOUSANDTH, 0)
    least = -(-least // hourly) if reactive is None else -(-_squares(least, least * 0) // hourly**2)
    return np.where(window[best], demand, NO_DEMAND), first + (size >= least[:, None]).argmax(axis=1)


def demand_of(real: Ints, reactive: Ints | None, minutes: int) -> Ints:
    hourly = 60 // minutes
    return to_thousandths(real * hourly if reactive is None else hypotenuse(real * hourly, reactive * hourly))


def _squares(real: Ints, reactive: Ints) -> Ints:
    if max(max(part.max(initial=0), -part.min(initial=0)) for part in (real, reactive)) >= _SQUARES_FIT:
        real, reactive = real.astype(object), reactive.astype(object)  # hundreds of megawatts: unbounded integers
    return real * real + reactive * reactive
