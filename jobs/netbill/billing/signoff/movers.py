"""Adds up how sites' bills changed from one month to the next, and keeps the largest changes."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, ints, listed
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.sites import nmis_of

SUMMED = ("metered", "amount", "gst")


class BilledSums(NamedTuple):
    sites: int = 0
    energy: int = 0
    amount: int = 0
    gst: int = 0
    days: int = 0  # of the month, or of one site's bill


class TwoMonths(NamedTuple):
    now: BilledSums
    before: BilledSums

    @property
    def change(self) -> int:
        return self.now.amount - self.before.amount

    def daily_change(self, figure: str) -> Decimal | None:
        """Return the relative change in a figure for each day, or None if there is nothing to measure it against."""
        now, before = getattr(self.now, figure) * self.before.days, getattr(self.before, figure) * self.now.days
        return Decimal(now - before) / before if before > 0 and self.before.days else None


class Mover(NamedTuple):
    nmi: str
    retailer: str  # on the last day of its latest bill, as is the tariff
    tariff: str
    bills: TwoMonths


class MoverGroup(NamedTuple):
    sites: int
    change: int
    largest: list[Mover]


class MoverTally:
    """One group's sites, added a range of buckets at a time."""

    def __init__(self, most: int) -> None:
        self._most = most
        self.sites = 0
        self._change = 0
        self.largest: Ints = np.zeros(0, dtype=np.int64)
        self._sizes: Ints = np.zeros(0, dtype=np.int64)

    def add(self, sites: Ints, changes: Ints) -> None:
        self.sites += len(sites)
        self._change += int(changes.sum())
        rivals = np.abs(changes) > (self._sizes[-1] if len(self._sizes) == self._most else 0)
        sites, sizes = np.append(self.largest, sites[rivals]), np.append(self._sizes, np.abs(changes[rivals]))
        order = np.argsort(-sizes, kind="stable")[: self._most]
        self.largest, self._sizes = sites[order], sizes[order]

    def described(self, now: pa.Table, before: pa.Table) -> MoverGroup:
        """Return the group, given its largest sites' standing lines in the two months."""
        movers = []
        for site, nmi in zip(self.largest, listed(nmis_of(self.largest)), strict=True):
            ours, theirs = (lines.filter(ints(lines["site"]) == site) for lines in (now, before))
            latest = ours if ours.num_rows else theirs
            last = int(np.lexsort((ints(latest["amount"]), ints(latest["to"]), _is_periodic(latest)))[-1])
            retailer, tariff = (latest[name][last].as_py() or "" for name in ("retailer", "tariff"))
            movers.append(Mover(nmi, retailer, tariff, TwoMonths(_bill(ours), _bill(theirs))))
        return MoverGroup(self.sites, self._change, movers)


class UnbilledTally:
    """Sites that have a bill in only one of the months, by their outcome in the other. None counts as `excluded`."""

    _OUTCOMES = (SiteOutcome.EXCLUDED, SiteOutcome.HELD, SiteOutcome.AWAITING, SiteOutcome.BILLED)

    def __init__(self, most: int) -> None:
        self.tallies = {outcome: MoverTally(most) for outcome in self._OUTCOMES}

    def add(self, sites: Ints, changes: Ints, outcomes: pa.Table) -> None:
        outcome = outcomes["outcome"].take(pc.index_in(pa.array(sites), outcomes["site"]))
        which = ints(pc.index_in(outcome, pa.array(self._OUTCOMES)), null=0)
        for number, tally in enumerate(self.tallies.values()):
            tally.add(sites[which == number], changes[which == number])

    def described(self, now: pa.Table, before: pa.Table) -> dict[SiteOutcome, MoverGroup]:
        return {outcome: tally.described(now, before) for outcome, tally in self.tallies.items() if tally.sites}


def _is_periodic(lines: pa.Table) -> Bools:
    return bools(pc.not_equal(lines["tariff"], "")) & bools(pc.not_equal(lines["kind"], LineKind.WAIVER))


def _bill(lines: pa.Table) -> BilledSums:
    """Return the sums of one site's lines, and the days from the first to the last of its tariff charges."""
    periodic = lines.filter(_is_periodic(lines))
    days = int(ints(periodic["to"]).max() - ints(periodic["from"]).min()) + 1 if periodic.num_rows else 0
    energy, amount, gst = (int(ints(lines[name]).sum()) for name in SUMMED)
    return BilledSums(min(lines.num_rows, 1), energy, amount, gst, days)
