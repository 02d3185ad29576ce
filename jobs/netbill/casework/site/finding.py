"""Finds the NMIs that are like one that was typed."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, ints, listed, run_starts
from netbill.model.sites import nmis_of
from netbill.model.tables.standing import SITES
from netbill.storage.store import Snapshot

_BATCHES = 32  # spelling out a key takes 200 bytes of working memory
_SHORTEST_START = 6  # a mistyped NMI is not like those that share only its network's digits


class NmiMatches(NamedTuple):
    start: str  # what they all start with
    nmis: list[str]  # the first few, in order
    total: int


def listed_nmis(snapshot: Snapshot) -> Array:
    """Return each NMI that is in a sites file, in no useful order."""
    keys = np.sort(ints(snapshot.read(SITES, columns=["site"])["site"]), kind="stable")
    batches = np.array_split(keys[run_starts(keys)], _BATCHES)
    return pa.concat_arrays([nmis_of(batch) for batch in batches])


def starting_with(nmis: Array, typed: str, most: int) -> NmiMatches:
    """Return the NMIs that start with the text, or if none does, with as much of it as any does."""
    near = nmis.filter(pc.starts_with(nmis, typed[:_SHORTEST_START]))
    start = typed[:10]
    while not len(found := near.filter(pc.starts_with(near, start))) and len(start) > _SHORTEST_START:
        start = start[:-1]
    first = listed(found.take(pc.bottom_k_unstable(found, most))) if len(found) else []
    return NmiMatches(start, sorted(first), len(found))
