"""Which of each site's days an earlier billing system billed, by the gate's own reading of the sites table."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, dated_key, ints, run_starts
from netbill.model.periods import OPEN_END
from netbill.quality.spans import Spans, day_of, owner_of


class Takeover(NamedTuple):
    """Spans of sites' days."""

    earlier: Spans  # billed by the earlier system; one for each site, in order
    disputed: Spans  # between two different `billed_to`
    unlisted: Spans  # after `billed_to`, but before the site's first row

    @property
    def starts(self) -> Ints:
        """Each site's first day to bill, or 0."""
        return day_of(self.earlier.end)


def takeover(sites: pa.Table, listed: Spans, count: int, billing_starts: int) -> Takeover:
    """Return the takeover of `count` sites. `listed` are the days of the rows of `sites`."""
    given = has_value(sites, "billed_to")
    text = sites["billed_to"].filter(given) if given.any() else pa.array([], pa.string())
    parsed = pc.strptime(text, "%Y-%m-%d", "s", error_is_null=True).cast(pa.date32())
    # What is not a date could be any day.
    ends = np.sort(np.concatenate([dated_key(listed.owner[given], ints(parsed, null=n) + 1) for n in (0, OPEN_END)]))
    opens = run_starts(owner_of(ends))
    lowest, highest = ends[opens], ends[np.roll(opens, -1)]
    every, stated = np.arange(count), owner_of(lowest)
    earlier = Spans(dated_key(every, 0), dated_key(every, billing_starts))
    earlier.end[stated] = lowest
    row_starts = np.sort(listed.start)
    first_row = row_starts[np.searchsorted(row_starts, dated_key(stated, 0))]
    return Takeover(earlier, Spans(lowest, highest), Spans(lowest, first_row))


def has_value(sites: pa.Table, name: str) -> Bools:
    """Return whether each row gives a site value."""
    return bools(sites[name].is_valid()) if name in sites.column_names else np.zeros(sites.num_rows, dtype=np.bool_)
