"""What MSATS knows of a site beyond the CSVs.

A story either ends by the era's first day or is put right later, so every day of the era ends up as the CSVs have it.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints
from netbill.synthetic.mix import Retailer
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import NEVER, Sites, draw

FAILED_RETAILER = Retailer(id="THYLACINE", name="Thylacine Example Energy Pty Ltd", abn="000000106", share=0)
LAST_RESORT = 0  # of the catalogue's retailers, the one that takes the failed retailer's sites
_SHOWCASE = 60  # each story goes to the first of these sites that it suits, so that a small network has them all


class Story(IntEnum):
    NONE = 0
    # Notified after the Snapshot
    LAST_RESORT = 1
    BULK_LAST_RESORT = 2  # seen only in a C1 report
    UPGRADE = 3  # from a basic meter to an interval meter
    SWAP = 4  # like for like
    WRONG_RETAILER = 5
    WRONG_TARIFF = 6
    WRONG_STATUS = 7
    CANCELLED_TRANSFER = 8
    # In the Snapshot's history
    OLD_UPGRADE = 9
    OLD_TRANSFER = 10
    OLD_NODE = 11  # it was moved to another transmission node


class Storied(NamedTuple):
    sites: Sites
    story: Ints
    day: Ints  # when its story happens

    def where(self, keep: Bools | Ints) -> "Storied":
        return Storied(self.sites.where(keep), self.story[keep], self.day[keep])

    def has(self, *stories: Story) -> Bools:
        return np.isin(self.story, stories)

    def day_of(self, *stories: Story) -> Ints:
        """Return the day of the sites that have one of these stories, and NEVER for the rest."""
        return np.where(self.has(*stories), self.day, NEVER)


class _Casting(NamedTuple):
    suits: Bools
    share: float  # of the sites that it suits
    day: Ints | int


def stories_of(plan: Plan, sites: Sites) -> Storied:
    """Give each site at most one story. The showcase's sites must all be in one block."""
    story = np.full(len(sites.nmi), Story.NONE, dtype=np.int64)
    castings = _castings(plan, sites)
    for one, casting in castings.items():
        story[np.flatnonzero(casting.suits & (story == Story.NONE) & (sites.number < _SHOWCASE))[:1]] = one
    for one, casting in castings.items():
        story[casting.suits & (story == Story.NONE) & (draw(sites.key, one.name) < casting.share)] = one
    day = np.select([story == one for one in castings], [casting.day for casting in castings.values()], NEVER)
    return Storied(sites, story, day)


def days_between(sites: Sites, purpose: str, least: int, most: int) -> Ints:
    return least + (draw(sites.key, purpose) * (most - least + 1)).astype(np.int64)


def _castings(plan: Plan, sites: Sites) -> dict[Story, _Casting]:
    start = plan.era.first.first
    present = sites.connected <= start
    older = sites.connected < start  # all on interval meters
    home = np.array([group.shape == "home" for group in plan.groups])[sites.group] & ~sites.ratchet
    settled = np.array([not group.moves and not group.export for group in plan.groups])[sites.group]
    rescued = present & (sites.retailer == LAST_RESORT)
    long_ago = start - days_between(sites, "long ago", 30, 700)
    # Early in a month, so that it is notified before any change of tariff on the first of the next.
    months = np.array([month.first for month in plan.era.months])
    month = np.where(sites.number < _SHOWCASE, 0, days_between(sites, "story month", 0, len(months) - 1))
    in_era = months[month] + days_between(sites, "story day", 2, 18)
    return {
        Story.LAST_RESORT: _Casting(rescued, 0.01, start),
        Story.BULK_LAST_RESORT: _Casting(rescued, 0.01, start),
        Story.UPGRADE: _Casting(older & home, 0.004, start - days_between(sites, "upgrade", 0, 9)),
        Story.SWAP: _Casting(older, 0.02, in_era),
        Story.WRONG_TARIFF: _Casting(present & home & settled & (len(plan.groups) > 1), 0.003, sites.connected),
        Story.WRONG_RETAILER: _Casting(present, 0.002, sites.connected),
        Story.WRONG_STATUS: _Casting(present & (sites.off == NEVER), 0.002, in_era),
        Story.CANCELLED_TRANSFER: _Casting(present, 0.02, in_era),
        Story.OLD_UPGRADE: _Casting(older & home, 0.15, long_ago),
        Story.OLD_TRANSFER: _Casting(older, 0.25, long_ago),
        Story.OLD_NODE: _Casting(older, 0.03, long_ago),
    }
