"""What rating reads, and what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Ints, ints
from netbill.model.periods import Month
from netbill.model.tables.billing import PEAKS
from netbill.model.tables.meter import READS
from netbill.model.tables.standing import DEMAND_HISTORY, DIRECTIONS, EVENTS, SERVICES, SUNDRIES
from netbill.rating.holds import FAULTS, AsAt
from netbill.tariffs.model import Book

DAY_COLUMNS = (
    *("site", "suffix", "date", "minutes", "unit", "values", "digest"),
    *("quality", "quality_ranges", "updated", "serial", "source", "source_line", "configuration", "next_read"),
)
LISTED_COLUMNS = ("site", "suffix", "date", "quality", "next_read")


class PeakCache:
    """Daily maxima that have been computed already. This one lasts as long as its inputs, which never change."""

    def __init__(self) -> None:
        self.added: dict[tuple[Month, str], list[pa.Table]] = {}

    def get(self, month: Month, definition: str, sites: Ints) -> pa.Table:
        """Return rows of the peaks table, at most one for each of these sites."""
        rows = pa.concat_tables(self.added.get((month, definition), [PEAKS.empty()]))
        return rows.filter(np.isin(ints(rows["site"]), sites))

    def put(self, month: Month, definition: str, rows: pa.Table) -> None:
        known = ints(self.get(month, definition, ints(rows["site"]))["site"])
        self.added.setdefault((month, definition), []).append(rows.filter(~np.isin(ints(rows["site"]), known)))


@dataclass(frozen=True)
class Inputs:
    """Tables for some sites, over all dates. Meter data comes with every version."""

    book: Book
    sites: pa.Table
    assignments: pa.Table
    days: Callable[[Month, Ints | None], pa.Table]  # a month's interval days, of at least these keys; None is all
    reads: pa.Table = field(default_factory=READS.empty)
    history: pa.Table = field(default_factory=DEMAND_HISTORY.empty)
    events: pa.Table = field(default_factory=EVENTS.empty)
    services: pa.Table = field(default_factory=SERVICES.empty)
    sundries: pa.Table = field(default_factory=SUNDRIES.empty)
    directions: pa.Table = field(default_factory=DIRECTIONS.empty)
    retailers: frozenset[str] = frozenset()  # when none is listed, any is accepted
    billing_starts: int | None = None
    billed_elsewhere: Mapping[Month, Ints] = field(default_factory=dict)  # sites whose days another month's bill keeps
    peaks: PeakCache = field(default_factory=PeakCache)
    history_optional: bool = False  # a short look-back is then a warning, not a hold
    awaits_manual_reads: bool = True  # or else an interval meter's unread days hold its site
    day_list: Callable[[Month, Ints], pa.Table] | None = None  # a cheaper `days`, with only LISTED_COLUMNS
    as_at: AsAt | None = None  # for a rehearsal, whose `days` of the month must end with the last that is due


@dataclass(frozen=True)
class Rated:
    """One month of those sites. A held site has no lines."""

    lines: pa.Table
    accounts: pa.Table
    outcomes: pa.Table
    holds: pa.Table
    warnings: pa.Table  # in the form of holds
    unofficial: frozenset[tuple[str, str]]  # tariff and price year
    faults: pa.Table = field(default_factory=FAULTS.empty)  # the days behind the holds, given `as_at`
