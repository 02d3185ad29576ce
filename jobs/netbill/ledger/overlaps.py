"""A read whose date is revised can move to another month, where its days must not be billed a second time."""

from typing import Any

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Ints, encode, expand, ints

PERIOD_COLUMNS = ("site", "tariff", "from", "to")


def overlapping_sites(lines: Any, others: Any) -> Ints:
    """The sites with a day in both, on any tariff, since that may have changed too. Services cover no days."""
    lines = lines.select(PERIOD_COLUMNS).filter(np.isin(ints(lines["site"]), ints(others["site"])))
    both = pa.concat_tables([lines, others.select(PERIOD_COLUMNS).sort_by("site")])
    (tariff, codes), count = encode(both["tariff"]), lines.num_rows
    site, first, last = (ints(both[name]) for name in ("site", "from", "to"))
    start, end = (np.searchsorted(site[count:], site[:count], side) for side in ("left", "right"))
    one, step = expand(end - start)
    other = count + start[one] + step
    periodic = np.array([bool(code) for code in codes], dtype=np.bool_)[tariff]
    clash = (first[one] <= last[other]) & (first[other] <= last[one]) & periodic[one] & periodic[other]
    return np.unique(site[one[clash]])
