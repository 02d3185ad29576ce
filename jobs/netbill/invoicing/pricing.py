"""Restates a line as the market's files need it: a quantity, and a rate of five decimals, that give its amount."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, ints
from netbill.model.money import QUANTITY_PLACES, RATE_PLACES, mul_div

FILE_QUANTITY_PLACES = 7
FILE_RATE_PLACES = 5
_USUAL_PLACES = 5  # enough for any rate under $1,000
_RATE_LIMIT = 10**9  # the layout's rate has nine digits
_DROPPED = 10 ** (RATE_PLACES - FILE_RATE_PLACES)


@dataclass(frozen=True)
class Priced:
    quantity: Ints
    rate: Ints
    lump: Bools  # no quantity and rate of its own give the amount, so it is shown as a sum of money


def price(lines: pa.Table) -> Priced:
    """Return each line's quantity and rate for the file. A cancellation's exactly negates its original's quantity."""
    quantity, rate, amount = (ints(lines[name]) for name in ("quantity", "rate", "amount"))
    times, over = ints(lines["times"], null=1), ints(lines["over"], null=1)
    file_rate = mul_div(rate, over=_DROPPED)
    lump = mul_div(quantity, rate, times, over=over * 10 ** (QUANTITY_PLACES + RATE_PLACES - 2)) != amount
    lump |= np.abs(file_rate) >= _RATE_LIMIT
    usual = 10 ** (FILE_QUANTITY_PLACES - _USUAL_PLACES)
    folded = mul_div(quantity, times, 10 ** (_USUAL_PLACES - QUANTITY_PLACES), over=over) * usual
    # Rounding the rate, or a share of a month, can cross a cent. Then the quantity moves, as little as it can.
    off = np.flatnonzero(~lump & (file_rate != 0) & (_cents(folded, file_rate) != amount))
    for step in (usual, 1):
        folded[off] = _nearest(folded[off], file_rate[off], amount[off], step)
        off = off[_cents(folded[off], file_rate[off]) != amount[off]]
    lump |= (file_rate == 0) & (amount != 0)
    lump[off] = True
    as_rate = np.abs(amount) * 10 ** (FILE_RATE_PLACES - 2)
    fits = as_rate < _RATE_LIMIT
    lump_quantity = np.where(fits, np.sign(amount) * 100, amount) * 10 ** (FILE_QUANTITY_PLACES - 2)
    lump_rate = np.where(fits, as_rate, 10**FILE_RATE_PLACES)
    return Priced(np.where(lump, lump_quantity, folded), np.where(lump, lump_rate, file_rate), lump)


def _cents(quantity: Ints, rate: Ints) -> Ints:
    return mul_div(quantity, rate, over=10 ** (FILE_QUANTITY_PLACES + FILE_RATE_PLACES - 2))


def _nearest(quantity: Ints, rate: Ints, amount: Ints, step: int) -> Ints:
    """Return the closest multiple of `step` within 0.49 cents of the amount, which is safe in any rounding mode."""
    scale = 10 ** (FILE_QUANTITY_PLACES + FILE_RATE_PLACES - 4) // step
    low, high = (mul_div(np.abs(amount) * 100 + edge, scale, over=np.abs(rate)) for edge in (-49, 49))
    inside = high - low > 2
    size = np.clip(np.abs(quantity) // step, low + inside, high - inside)
    middle = mul_div(np.abs(amount) * 100, scale, over=np.abs(rate))
    nearest: Ints = np.sign(quantity) * np.where(inside, size, middle) * step
    return nearest
