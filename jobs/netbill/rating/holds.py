"""Collects the reasons why sites cannot be billed, and for a rehearsal the days behind each."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netbill.model.arrays import Bools, Ints, Values, whole
from netbill.model.codes import Hold
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import nmis_of
from netbill.model.tables.base import FROM, INT, SITE, TEXT, TO, Column, Table
from netbill.model.tables.billing import HOLDS

WHOLE_SITE = 0  # in place of a channel

FAULTS = Table(
    "faults",
    "Days that hold a site. Rows may repeat or overlap. Never stored.",
    (
        SITE,
        Column("channel", INT, "The suffix as a number, or 0 for a fault of the site"),
        Column("reason", TEXT, "See `Hold`"),
        FROM,
        TO,
    ),
)


class AsAt(NamedTuple):
    """The day of a rehearsal, which counts only the meter data that is already late."""

    day: int
    due: int  # the last day whose data is due

    def due_in(self, month: Month) -> int:
        """Return the last day whose data counts for a month: OPEN_END, once all of the month is due."""
        return self.due if self.due < month.last else OPEN_END


class FaultDays(NamedTuple):
    """Where each of some faults lies."""

    first: Ints
    last: Ints
    channel: Ints | int = WHOLE_SITE
    dated: Ints | None = None  # for a fault of meter data, the day of that data


class Holds:
    def __init__(self, keys: Ints, month: Month, as_at: AsAt | None = None) -> None:
        self._keys, self._month = keys, month
        self._seen: dict[Hold, Bools] = {}
        self._rows = [HOLDS.empty()]
        self._faults: list[pa.Table] | None = [] if as_at else None
        self.held: Bools = np.zeros(len(keys), dtype=np.bool_)
        self.due = as_at.due_in(month) if as_at else OPEN_END  # later data holds nobody
        self.judged_on = min(as_at.day, month.last) if as_at else month.last  # when a read is overdue or not

    def add(
        self, site: Ints, reason: Hold, *detail: str | Values | NDArray[np.generic], days: FaultDays | None = None
    ) -> None:
        """Hold these sites. The detail is texts and columns, joined; a site keeps its first for each reason.

        A fault with no `days` is of the whole site and month.
        """
        at = np.arange(len(site)) if days is None or days.dated is None else np.flatnonzero(days.dated <= self.due)
        if not len(at):
            return
        if self._faults is not None:
            self._faults.append(self._fault_rows(site, reason, days).take(at))
        seen = self._seen.setdefault(reason, np.zeros(len(self._keys), dtype=np.bool_))
        sites, first = np.unique(site[at], return_index=True)
        sites, first = sites[~seen[sites]], at[first[~seen[sites]]]
        seen[sites] = self.held[sites] = True
        words = [part if isinstance(part, str) else whole(pc.take(part, first)).cast(pa.string()) for part in detail]
        text = pc.binary_join_element_wise(pa.repeat("", len(sites)), *words, "", null_handling="replace")
        keys = self._keys[sites]
        row = {"site": keys, "nmi": nmis_of(keys), "month": str(self._month), "reason": reason, "detail": text}
        self._rows.append(HOLDS.build(row))

    def _fault_rows(self, site: Ints, reason: Hold, days: FaultDays | None) -> pa.Table:
        days = days or FaultDays(np.full_like(site, self._month.first), np.full_like(site, self._month.last))
        where = {"channel": days.channel & 0xFFFF, "from": days.first, "to": np.maximum(days.last, days.first)}
        return FAULTS.build({"site": self._keys[site], "reason": reason, **where})

    def table(self) -> pa.Table:
        return pa.concat_tables(self._rows).sort_by("site")

    def faults(self) -> pa.Table:
        """Return the FAULTS behind the holds. Only a rehearsal collects them."""
        return pa.concat_tables([FAULTS.empty(), *(self._faults or ())])
