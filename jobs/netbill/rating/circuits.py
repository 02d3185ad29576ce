"""Keeps a controlled load apart from the general supply, where one tariff prices both."""

import numpy as np
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, max_by, pick, sum_by
from netbill.model.tables.standing import CONTROLLED
from netbill.rating.intervals import line_quality
from netbill.rating.pieces import Pieces
from netbill.rating.standing import Standing


def is_controlled(standing: Standing, assignment: Ints, day: Ints) -> Bools:
    """Return whether each assignment is marked as a controlled load, on a tariff that has charges for one that day."""
    found: Bools = pick(bools(pc.equal(standing.inputs.assignments["time_of_day"], CONTROLLED)), assignment, False)
    priced = np.array([bool(tariff and tariff.prices_controlled_load) for tariff in standing.tariffs], dtype=np.bool_)
    found[found] = priced[standing.version(standing.tariff[assignment[found]], day[found])]
    return found


class CircuitUse:
    """What some of each segment's channels consumed."""

    def __init__(self, pieces: Pieces, segment_of_piece: Ints, count: int) -> None:
        """A piece whose segment is -1 is not on the circuit."""
        own = np.flatnonzero(segment_of_piece >= 0)
        segment = segment_of_piece[own]
        self.of_piece = segment_of_piece
        self.has_channel: Bools = np.bincount(segment, minlength=count) > 0
        self.energy = sum_by(segment, pieces.energy[own], count)
        self.quality = line_quality(max_by(segment, pieces.flag[own], count))
        owner = segment_of_piece[pieces.day_piece]
        days = np.flatnonzero(owner >= 0)
        days = days[np.argsort(owner[days], kind="stable")]
        self._day_index, self._day_segment = pieces.day_index[days], owner[days]

    def days_of(self, span: slice) -> tuple[Ints, Ints]:
        """Return the consumption days of a run of segments, and whose each is, counted from the first of the run."""
        days = slice(*np.searchsorted(self._day_segment, [span.start, span.stop]))
        return self._day_index[days], self._day_segment[days] - span.start
