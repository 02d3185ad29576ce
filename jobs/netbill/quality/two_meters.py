"""The gate's own reading of the days that came from more than one meter, on a grid of five minutes."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, bools, encode, ints, lists, max_by, sum_by, whole

COLUMNS = (
    *("site", "suffix", "date", "minutes", "values", "total", "digest"),
    *("quality", "quality_ranges", "updated", "serial"),
)
_CELLS = 288


class Settled(NamedTuple):
    total: Ints  # by channel-day, in order
    disputed: Bools
    counted: Ints  # the versions that make up the days, each day's best first


def serials(versions: pa.Table) -> Array:
    """Return each row's meter serial number in capitals, without leading zeros."""
    return whole(pc.utf8_ltrim(pc.utf8_upper(versions["serial"]), "0"))


def settle(versions: pa.Table, key: Ints, merit: Ints) -> Settled:
    """Return what was received on each channel-day, which `key` numbers, and whether its versions disagree."""
    days, day = np.unique(key, return_inverse=True)
    (meter, _), digest = encode(serials(versions)), ints(versions["digest"])
    source = np.unique(day * (meter.max() + 1) + meter, return_inverse=True)[1]  # one meter's versions of one day
    rows = np.flatnonzero(merit == max_by(source, merit, len(source), int(merit.min()))[source])
    texts = (pc.fill_null(versions[name], "") for name in ("quality_ranges", "serial"))
    order = np.lexsort((*(ints(pc.rank(text, tiebreaker="dense")) for text in texts), digest, -merit, day))
    rows = order[np.isin(order, rows)]
    rows = rows[np.sort(np.unique(np.stack([source[rows], digest[rows]]), axis=1, return_index=True)[1])]
    versions, day, source = versions.take(rows), day[rows], source[rows]
    merit, digest = merit[rows], digest[rows]
    named = bools(pc.not_equal(serials(versions), ""))
    top = np.searchsorted(day, day)

    width, metered = ints(versions["minutes"]) // 5, _metered_stretch(versions)
    longer, length = np.maximum(width, width[top]), metered.sum(axis=1)
    overlap = (metered & metered[top]).sum(axis=1)
    in_turn = (overlap <= longer) & (overlap < length) & (overlap < length[top])
    plain = ~bools(pc.not_equal(versions["quality_ranges"], ""))
    guessed, substituted = (
        plain & bools(pc.is_in(versions["quality"], pa.array(list(flags)))) for flags in ("EN", "SF")
    )
    silent = length == 0
    beside_zeros = np.where(silent, length[top] < _CELLS, silent[top] & (length < _CELLS) & ~substituted)
    another = source != source[top]
    may_be_part = another & named & named[top] & ~guessed & ~(guessed & silent)[top]
    part = may_be_part & (in_turn | beside_zeros)
    doubt = ~part & np.where(may_be_part, _sticks_out(metered, metered[top], longer), another & in_turn)
    crowded = (sum_by(day, part | doubt, len(days))[day] > 1) | (np.bincount(source)[source] > 1)
    added = part & ~crowded
    tied = (merit == merit[top]) & (digest != digest[top])
    counted = added | (top == np.arange(len(top)))
    total = sum_by(day, ints(versions["total"]) * counted, len(days))
    return Settled(total, sum_by(day, (part | doubt | tied) & ~added, len(days)) > 0, rows[counted])


def _metered_stretch(versions: pa.Table) -> Bools:
    """Return rows x cells, true from each day's first energy to its last."""
    width = ints(versions["minutes"]) // 5
    cells = np.repeat(ints(lists(versions["values"]).flatten()) != 0, np.repeat(width, _CELLS // width))
    used = cells.reshape(-1, _CELLS)
    return np.logical_or.accumulate(used, axis=1) & np.logical_or.accumulate(used[:, ::-1], axis=1)[:, ::-1]


def _sticks_out(stretch: Bools, cover: Bools, width: Ints) -> Bools:
    """Return whether each row has an interval, of `width` cells, that its cover does not touch."""
    found = np.zeros(len(width), dtype=np.bool_)
    for cells in np.unique(width).tolist():
        own, other = (grid[width == cells].reshape(-1, _CELLS // cells, cells).any(axis=2) for grid in (stretch, cover))
        found[width == cells] = (own & ~other).any(axis=1)
    return found
