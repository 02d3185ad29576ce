"""The queues' rows, kept in memory between requests."""

import pyarrow as pa

from netbill.casework.queue.holds import hold_queue
from netbill.casework.queue.worked import as_worked
from netbill.console.visit import Visit
from netbill.model.facts import Step


def holds_of(visit: Visit) -> pa.Table:
    """Return the `HOLD_QUEUE` of every month, with today's ages, owners, notes and statuses."""
    rows = visit.cached("holds", None, lambda: hold_queue(visit.snapshot), unmoved_by=[Step.ANNOTATE])
    return visit.cached("holds as worked", None, lambda: as_worked(visit.snapshot, rows))
