"""The like days that a month's bills may count as consumption and export, by the second calculator."""

import numpy as np
import pyarrow as pa

from netbill.model.arrays import ints
from netbill.model.codes import Direction
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.standing import DIRECTIONS
from netbill.quality.calculator.stored import SITES_AT_ONCE, stored_sites
from netbill.quality.control import among
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book

_SCHEMA = pa.schema(INTERVAL_DAYS.schema.field(name) for name in ("site", "suffix", "date", "total"))


def estimated_days(snapshot: Snapshot, book: Book, scope: Scope, month: Month) -> pa.Table:
    """Return the `site`, `suffix`, `date` and `total` of each. Only sites with a decision are read."""
    decided = snapshot.read(DIRECTIONS, scope, columns=("site", "month", "direction"))
    standing = among(decided["direction"], Direction.ESTIMATE) & among(decided["month"], str(month))
    keys = np.unique(ints(decided["site"])[standing])
    rows = [
        {"site": key, "suffix": suffix, "date": day, "total": int(data.values.sum())}
        for start in range(0, len(keys), SITES_AT_ONCE)
        for key, site in stored_sites(snapshot, book, {month: keys[start : start + SITES_AT_ONCE]}).items()
        for suffix, days in site.meter(month).items()
        for day, data in days.items()
        if data.estimated and suffix[0] in "EB"
    ]
    return pa.Table.from_pylist(rows, _SCHEMA)
