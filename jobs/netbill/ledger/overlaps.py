"""A read whose date is revised can move to another month, where its days must be billed once and only once."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Ints, bools, encode, expand, ints, max_by, min_by
from netbill.model.codes import LineKind
from netbill.model.periods import OPEN_END

_PERIOD = ("site", "tariff", "from", "to")


def overlapping_sites(lines: pa.Table, others: pa.Table) -> Ints:
    """Return the sites with a day in both, on any tariff, since that may have changed too. Services cover no days."""
    lines = lines.select(_PERIOD).filter(np.isin(ints(lines["site"]), ints(others["site"])))
    both = pa.concat_tables([lines, others.select(_PERIOD).sort_by("site")])
    tariff, codes = encode(both["tariff"])
    count = lines.num_rows
    site, first, last = (ints(both[name]) for name in ("site", "from", "to"))
    start, end = (np.searchsorted(site[count:], site[:count], side) for side in ("left", "right"))
    one, step = expand(end - start)
    other = count + start[one] + step
    periodic = np.array([bool(code) for code in codes], dtype=np.bool_)[tariff]
    clash = (first[one] <= last[other]) & (first[other] <= last[one]) & periodic[one] & periodic[other]
    return np.unique(site[one[clash]])


def shortened_sites(lines: pa.Table) -> Ints:
    """Return the sites where a draft cancels days, at either end of a tariff's period, and does not rebill them."""
    lines = lines.filter(pc.not_equal(lines["tariff"], ""))
    cancel = bools(pc.equal(lines["kind"], LineKind.CANCEL))
    tariff, codes = encode(lines["tariff"])
    site, first, last = (ints(lines[name]) for name in ("site", "from", "to"))
    periods, period = np.unique(np.searchsorted(np.unique(site), site) * len(codes) + tariff, return_inverse=True)
    start = min_by(period[~cancel], first[~cancel], len(periods), OPEN_END)
    end = max_by(period[~cancel], last[~cancel], len(periods))
    return np.unique(site[cancel & ((first < start[period]) | (last > end[period]))])
