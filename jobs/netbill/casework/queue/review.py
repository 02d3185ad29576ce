"""The review queue: the sites worth a look, with who each concerns and what has been done about it."""

from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.listing import largest_first, review_items
from netbill.casework.queue.parties import SiteParties
from netbill.casework.queue.rows import REVIEW_QUEUE
from netbill.casework.queue.worked import as_worked
from netbill.engine import LOOP, Engine
from netbill.finance.accrual.accrue import tasks_for
from netbill.model.arrays import ints, listed
from netbill.model.periods import Month
from netbill.model.tables.base import columns_of
from netbill.storage.store import Snapshot


def review_queue(
    snapshot: Snapshot, month: Month | None = None, nmis: tuple[str, ...] = (), engine: Engine = LOOP
) -> pa.Table:
    """Return the `REVIEW_QUEUE` of a month, or of every month, largest first. Cleared items are in it too."""
    items = review_items(snapshot, month, nmis, engine)
    scopes, small = tasks_for(items.num_rows)
    tasks = [items.filter(scope.holds(ints(items["site"]))) for scope in scopes]
    batches = engine.map(partial(_describe, snapshot), tasks, "listing items", small=small)
    return as_worked(snapshot, largest_first(batches, REVIEW_QUEUE))


def _describe(snapshot: Snapshot, items: pa.Table) -> pa.Table:
    parties = SiteParties(snapshot, ints(items["site"]))
    described = [REVIEW_QUEUE.empty()]
    for month in map(Month.parse, listed(pc.unique(items["month"]))):
        rows = items.filter(pc.field("month") == str(month))
        keys, site = np.unique(ints(rows["site"]), return_inverse=True)
        by_site = parties.over(month, keys, np.full_like(keys, month.first), np.full_like(keys, month.last))
        described.append(REVIEW_QUEUE.build(columns_of(rows) | {name: one.take(site) for name, one in by_site.items()}))
    return pa.concat_tables(described)
