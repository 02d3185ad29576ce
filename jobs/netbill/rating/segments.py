"""Joins the pieces to be billed into segments: one tariff, retailer, status and set of prices over a run of days."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from netbill.model.arrays import Ints, max_by, pick, run_starts
from netbill.rating.circuits import CircuitUse, is_controlled
from netbill.rating.pieces import Pieces, price_edges
from netbill.rating.reads import Reads
from netbill.rating.registers import Registers
from netbill.rating.standing import Standing
from netbill.tariffs.model import Tariff

_MONTH_BITS = 17  # months since 1970, to the year 9999


class Segments:
    """Sorted by tariff, prices, site and date. A tariff's channels at one site are added together."""

    def __init__(self, standing: Standing, reads: Reads, pieces: Pieces, billed: Ints) -> None:
        epoch, values = _epochs_and_values(standing, pieces, billed)
        tariff, site, first = pieces.tariff[billed], pieces.site[billed], pieces.first[billed]
        read_date = pick(reads.date, pieces.read[billed], 0)
        order = np.lexsort((first, read_date, site, epoch, tariff))
        piece = billed[order]
        keys = (tariff, epoch, site, read_date, values, standing.retailer[pieces.row[billed]], pieces.status[billed])
        starts = run_starts(*(key[order] for key in keys))
        starts[1:] |= pieces.first[piece][1:] > pieces.last[piece][:-1] + 1
        segment = np.cumsum(starts) - 1
        opening = piece[starts]
        count = len(opening)
        self.of_piece = np.full(len(pieces.site), -1, dtype=np.int64)
        self.of_piece[piece] = segment
        self.site, self.first, self.row = pieces.site[opening], pieces.first[opening], pieces.row[opening]
        self.tariff, self.by_read = pieces.tariff[opening], pieces.by_read[opening]
        self.last = max_by(segment, pieces.last[piece], count)
        apart = is_controlled(standing, pieces.assignment, pieces.first)
        self.general = CircuitUse(pieces, np.where(apart, -1, self.of_piece), count)
        self.controlled = CircuitUse(pieces, np.where(apart, self.of_piece, -1), count)
        self._batch_starts = np.flatnonzero(run_starts(self.tariff, epoch[order][starts]))
        self._standing, self._pieces = standing, pieces

    @cached_property
    def registers(self) -> Registers:
        """The general supply's registers. Only a tariff with windows asks for them."""
        return Registers.of(self._standing, self._pieces, self.general.of_piece)

    def sharing_tariff(self, span: slice) -> slice:
        """Return a batch's segments, and those on the same tariff at other prices."""
        tariff = self.tariff[span.start]
        return slice(*np.searchsorted(self.tariff, [tariff, tariff + 1]).tolist())

    def batches(self) -> Iterator[slice]:
        """Return the runs of segments that share a tariff and its prices."""
        edges = [*self._batch_starts.tolist(), len(self.site)]
        return map(slice, edges, edges[1:])


def _epochs_and_values(standing: Standing, pieces: Pieces, billed: Ints) -> tuple[Ints, Ints]:
    """Return for each piece a number for its tariff's prices, and one for the site values that its tariff reads."""
    epoch, values = np.zeros((2, len(billed)), dtype=np.int64)
    numbers = pieces.tariff[billed]
    for number in np.unique(numbers):
        tariff = standing.tariffs[number]
        at = np.flatnonzero(numbers == number)
        if tariff is None:
            continue
        first = pieces.first[billed[at]]
        edges = price_edges(tariff)
        prices = np.searchsorted(edges, first, side="right")
        monthly = np.array([_goes_by_month(tariff, day) for day in (-1, *edges.tolist())], dtype=np.bool_)[prices]
        months = first.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
        epoch[at] = (prices << _MONTH_BITS) + months * monthly
        defaults = {name: text for charge in tariff.charges for name, text in charge.site_defaults.items()}
        for name in {name for charge in tariff.charges for name in charge.site_values}:
            index, texts = standing.value(name, pieces.row[billed[at]])
            # Filling in a blank with its default changes nothing, and a cut would split the month's demand.
            meant = [text or defaults.get(name, "") for text in texts]
            index = np.unique(meant, return_inverse=True)[1][index]
            values[at] = np.unique(values[at] * len(texts) + index, return_inverse=True)[1]
    return epoch, values


def _goes_by_month(tariff: Tariff, day: int) -> bool:
    """Return whether a read's period must be cut at each month's end. Other years' prices have no say in it."""
    prices = (charge.price_on(day) for charge in tariff.charges)
    return any(c.months or c.site_months for c in tariff.charges) or any(p and p.per == "month" for p in prices)
