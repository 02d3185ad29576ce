"""Exact arithmetic. Money is cents, quantities are ten-thousandths, rates are 1e-8 dollars; halves round outward."""

import math
from decimal import Decimal

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Array, Ints, Values, whole
from netbill.model.errors import NetbillError

QUANTITY_PLACES = 4
RATE_PLACES = 8
QUANTITY = 10**QUANTITY_PLACES
RATE = 10**RATE_PLACES
PARTS = ("duos", "tuos", "js", "acs", "unsplit")
OWN_ACCOUNTS = ("interest", "gsl")  # kinds of charge that are billed, and are not network revenue
_SAFE_BITS = 61


def scaled(value: Decimal | int | str, places: int) -> int:
    """Return a decimal as a whole number of 10**-places. Raises NetbillError if that would drop digits."""
    exact = Decimal(value).scaleb(places)
    if exact != exact.to_integral_value():
        raise NetbillError(f"{value} has more than {places} decimal places")
    return int(exact)


def unscaled(value: int, places: int) -> Decimal:
    return Decimal(int(value)).scaleb(-places)


def plain(value: int, places: int) -> str:
    """Return a scaled integer as text, with no trailing zeros and no exponent."""
    return format(unscaled(value, places).normalize(), "f")


def dollars(cents: int) -> str:
    return f"{'-' if cents < 0 else ''}${unscaled(abs(cents), 2):,}"


def decimals(column: Values, places: int) -> Array:
    """Return a column of scaled integers as exact decimals."""
    return whole(column).cast(pa.decimal128(19, 0)).view(pa.decimal128(19, places))


def mul_div(*factors: Ints | int, over: Ints | int = 1) -> Ints:
    """Return the product of the factors over a positive divisor, rounded once. Never overflows silently."""
    *arrays, divisor = np.broadcast_arrays(*(np.atleast_1d(np.asarray(x, dtype=np.int64)) for x in (*factors, over)))
    product = math.prod(arrays[1:], start=arrays[0])
    result: Ints = np.sign(product) * ((2 * np.abs(product) + divisor) // (2 * divisor))
    # Floats only pick out the few products that int64 cannot hold; those are redone in unbounded integers.
    for row in np.flatnonzero(math.prod(np.abs(a).astype(np.float64) for a in arrays) >= 2.0**_SAFE_BITS):
        exact, by = math.prod(int(a[row]) for a in arrays), int(divisor[row])
        size = (2 * abs(exact) + by) // (2 * by)
        if size.bit_length() > _SAFE_BITS:
            raise NetbillError(f"a result of {size} is too large to hold; check the quantities and prices")
        result[row] = size if exact >= 0 else -size
    return result


def gst_on(cents: Ints) -> Ints:
    return mul_div(cents, over=10)


def with_remainder(parts: Ints, amount: Ints, weights: Ints) -> Ints:
    """Make each row of rounded parts add up to its amount: the part with the largest weight takes the difference."""
    exact = parts.copy()
    exact[np.arange(len(amount)), np.abs(weights).argmax(axis=1)] += amount - parts.sum(axis=1)
    return exact


def number(value: int, places: int = 0) -> str:
    """Return a scaled integer as text, with thousands separated and no trailing zeros."""
    return format(unscaled(value, places).normalize(), ",f")


def quantity(value: int) -> str:
    return number(value, QUANTITY_PLACES)
