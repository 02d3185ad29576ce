"""Where the back-billing limit stood for each correction, and where it was lifted."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from netbill.model.arrays import Bools, Ints, pick, position
from netbill.model.periods import Month

NO_LIMIT = 0  # as the first recoverable day: no day is before it


@dataclass(frozen=True)
class Correction:
    """A draft that changed a month after its first issue."""

    snapshot: int  # the commit that it was rated from, which each of its lines names
    recoverable_from: int  # the first day that was within the limit on its issue date
    format_1: bool = False  # rated under the rule of store format 1, whose waivers stand until old days change


@dataclass(frozen=True)
class Lift:
    """A recorded decision that the limit does not cover some sites' corrections, up to and including one backfill."""

    snapshot: int
    sites: tuple[int, ...]
    months: tuple[Month, ...]  # none means all


@dataclass(frozen=True)
class Limits:
    """The limit's history, up to and including a draft that is not issued yet."""

    first_issues: Mapping[Month, int] = field(default_factory=dict)  # the commit that first billed each month
    corrections: Mapping[Month, tuple[Correction, ...]] = field(default_factory=dict)  # in order
    lifts: tuple[Lift, ...] = ()

    def recoverable_from(self, month: Month, site: Ints, snapshot: Ints) -> Ints:
        """Return the first day that each of a month's lines could bill in full. A first issue has `NO_LIMIT`."""
        days = np.array([one.recoverable_from for one in self.corrections.get(month, ())], dtype=np.int64)
        limit: Ints = pick(days, self._correction_of(month, snapshot), NO_LIMIT)
        for lift in self.lifts:
            if not lift.months or month in lift.months:
                limit[(snapshot <= lift.snapshot) & np.isin(site, lift.sites)] = NO_LIMIT
        return limit

    def under_format_1(self, month: Month, snapshot: Ints) -> Bools:
        flags = np.array([one.format_1 for one in self.corrections.get(month, ())], dtype=np.bool_)
        return pick(flags, self._correction_of(month, snapshot), False)

    def _correction_of(self, month: Month, snapshot: Ints) -> Ints:
        return position(np.array([one.snapshot for one in self.corrections.get(month, ())], dtype=np.int64), snapshot)
