"""The day on which netbill takes each site over from an earlier billing system."""

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, encode, ints, max_by, min_by, position
from netbill.model.errors import UsageError
from netbill.model.periods import OPEN_END, day_number, parse_last_day


class Cutover:
    """By site. `billed_to` is a fact of the site, whichever of its rows give it, and overrides `billing_starts`."""

    def __init__(self, sites: pa.Table, keys: Ints, billing_starts: int | None) -> None:
        count, site = len(keys), position(keys, ints(sites["site"]))
        index, texts = encode(sites["billed_to"]) if "billed_to" in sites.column_names else (np.zeros_like(site), [""])
        low, high = np.array([_may_mean(text) for text in texts], dtype=np.int64).reshape(-1, 2)[index].T
        earliest, latest = min_by(site, low, count, OPEN_END), max_by(site, high, count, -1)
        self.given: Bools = latest >= 0
        self.starts: Ints = np.where(self.given, earliest + 1, billing_starts or 0)  # 0 with no earlier system
        self.latest: Ints = latest  # where rows differ, nobody knows who bills the days from `starts` to this
        first_row = min_by(site, ints(sites["from"]), count, OPEN_END)
        self.listed_from: Ints = np.where(self.given, np.maximum(self.starts, first_row), self.starts)


def _may_mean(text: str) -> tuple[int, int]:
    """Return the earliest and the latest day that a `billed_to` may be. An earlier netbill stored any text there."""
    try:
        day = day_number(parse_last_day(text))
    except UsageError:
        return (0, OPEN_END) if text else (OPEN_END, -1)
    return day, day
