"""Ties an action to the rows that a person was shown, so that it touches no others and none that has changed."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.casework.queue.kept import FOLLOWED, decided_since
from netbill.casework.queue.rows import queue_of
from netbill.casework.queue.worked import as_worked
from netbill.model.arrays import Ints, ints, listed
from netbill.model.errors import NetbillError
from netbill.model.facts import Step
from netbill.model.sites import nmis_of
from netbill.model.tables.casework import Queue
from netbill.render.csv_text import csv_rows
from netbill.storage.store import Snapshot

_CASE = ("nmi", "month", "reason", "detail", "status", "owner")
_DECIDED_ON = {Queue.HOLDS: _CASE, Queue.REVIEW: (*_CASE, "amount")}  # a hold's age and estimate drift by themselves


class QueueChangedError(NetbillError):
    """What a person chose is no longer as they saw it."""


def fingerprint(rows: pa.Table) -> str:
    """Return a short text that changes if a row comes or goes, or has another cause, status or owner."""
    return hashlib.sha256(csv_rows(rows.select(_DECIDED_ON[queue_of(rows)]))).hexdigest()[:16]


def ticks_of(rows: pa.Table) -> list[str]:
    """Return a name for each of a few rows, which holds only while the row is unchanged."""
    return [f"{nmi}.{fingerprint(rows.slice(row, 1))}" for row, nmi in enumerate(listed(rows["nmi"]))]


def ticked_rows(rows: pa.Table, ticks: Collection[str]) -> pa.Table:
    """Return the rows with these `ticks_of`. Raises QueueChangedError if any has changed or gone."""
    nmis = pa.array([tick.partition(".")[0] for tick in ticks], pa.string())
    rows = rows.filter(pc.is_in(rows["nmi"], nmis))
    now = ticks_of(rows)
    if lost := sorted({tick.partition(".")[0] for tick in set(ticks).difference(now)}):
        raise QueueChangedError(f"Since the page was drawn, what you ticked has changed at {', '.join(lost)}.")
    return rows.filter(pa.array([tick in ticks for tick in now], pa.bool_()))


def unchanged_rows(rows: pa.Table, seen: str) -> pa.Table:
    """Return the rows if `seen` is their `fingerprint`. Raises QueueChangedError if not."""
    if fingerprint(rows) != seen:
        raise QueueChangedError("Since the page was drawn, the rows that match this filter have changed.")
    return rows


@dataclass(frozen=True)
class ShownCases:
    rows: pa.Table
    queued: pa.Table  # the queue that they were chosen from
    as_of: int  # the commit that the person's decision rests on

    def check(self, snapshot: Snapshot) -> None:
        """Raise QueueChangedError if a later commit may have changed these rows, or what a release of them decides."""
        if snapshot.number == self.as_of:
            return
        check_undecided(snapshot, ints(self.rows["site"]), self.as_of)
        if fingerprint(as_worked(snapshot, self.rows)) != fingerprint(self.rows):
            raise QueueChangedError("Since the page was drawn, someone has worked on one of these sites.")


def check_undecided(snapshot: Snapshot, sites: Ints, as_of: int) -> None:
    """Raise QueueChangedError if a commit after `as_of` may have changed what a release of these sites decides."""
    if later := snapshot.since(as_of, *(step for step in Step if step not in FOLLOWED)):
        raise QueueChangedError(f"Since the page was drawn, the store has had a `{later[-1].step}`.")
    if len(decided := np.intersect1d(sites, decided_since(snapshot, as_of))):
        raise QueueChangedError(f"Since the page was drawn, someone has held or released {nmis_of(decided[:1])[0]}.")
