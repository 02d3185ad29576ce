"""Which holds or review items a listing shows, or an action touches."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.casework.queue.case_files import CaseFile
from netbill.casework.queue.filters import QueueFilter, QueueOrder
from netbill.casework.queue.holds import hold_queue
from netbill.casework.queue.review import review_queue
from netbill.casework.queue.rows import DOLLARS
from netbill.casework.queue.shown import ShownCases
from netbill.engine import LOOP, Engine
from netbill.model.arrays import ints, listed
from netbill.model.errors import NetbillError, UsageError
from netbill.model.sites import nmis_of, site_keys
from netbill.model.tables.casework import Queue
from netbill.storage.store import Snapshot


@dataclass(frozen=True)
class CaseSelection:
    """The rows that pass the filter and, if there is a file, are named in it."""

    queue: Queue = Queue.HOLDS
    where: QueueFilter = field(default_factory=QueueFilter)
    order: QueueOrder = field(default_factory=QueueOrder)
    file: CaseFile | None = None
    everything: bool = False  # an action needs this if nothing else narrows it
    as_at: date | None = None
    shown: ShownCases | None = None  # for an action: these very rows, in place of a filter or a file


class SelectedCases(NamedTuple):
    rows: pa.Table
    queued: pa.Table  # every row of those site-months, and perhaps of others


def listing(snapshot: Snapshot, selection: CaseSelection, engine: Engine = LOOP) -> pa.Table:
    """Return the rows selected, in order."""
    return _narrowed(_queued(snapshot, selection, engine, priced=True), selection)


def to_act_on(snapshot: Snapshot, selection: CaseSelection, engine: Engine, *, priced: bool) -> SelectedCases:
    """Return the rows for an action. Raises NetbillError if nothing narrows it, or it names what is not queued."""
    if selection.shown:
        selection.shown.check(snapshot)
        return SelectedCases(selection.shown.rows, selection.shown.queued)
    where, order = selection.where, selection.order
    if replace(where, cleared=False) == QueueFilter() and not (selection.file or order.limit or selection.everything):
        raise UsageError("say which: give NMIs, a filter or --file, or --all for the whole queue")
    priced = priced or where.min_cents is not None or order.by in DOLLARS.values()
    queued = _queued(snapshot, selection, engine, priced=priced)
    if len(absent := np.setdiff1d(site_keys(where.nmis), ints(queued["site"]))) and not selection.file:
        what = "is not held" if selection.queue is Queue.HOLDS else "has no review item"
        when = f" in {where.month}" if where.month else ""
        raise NetbillError("\n".join(f"{nmi} {what}{when}" for nmi in sorted(listed(nmis_of(absent)))))
    if where.nmis or selection.file:  # an item that is asked for by name is found even if it was cleared
        selection = replace(selection, where=replace(where, cleared=True))
    return SelectedCases(_narrowed(queued, selection), queued)


def _queued(snapshot: Snapshot, selection: CaseSelection, engine: Engine, *, priced: bool) -> pa.Table:
    """Return as little of the queue as the selection needs."""
    selection.where.check(selection.queue)
    month, nmis = selection.where.month, selection.where.nmis
    if selection.file:  # each of its rows is checked, whatever the filter says
        month, nmis = None, tuple(listed(pc.unique(selection.file.rows["nmi"])))
    if selection.queue is Queue.REVIEW:
        return review_queue(snapshot, month, nmis, engine)
    return hold_queue(snapshot, month, nmis, engine, as_at=selection.as_at, priced=priced)


def _narrowed(rows: pa.Table, selection: CaseSelection) -> pa.Table:
    if selection.file:
        selection.file.check(rows)
        rows = rows.take(np.unique(ints(selection.file.pairs(rows)["row"])))
    return selection.order.apply(selection.where.apply(rows))
