"""Bills that stand on our own estimate, and so still wait for their data."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.items import REVIEW_ITEMS, ReviewReason, items
from netbill.billing.review.month import ReviewedMonth
from netbill.ledger.reading import live_lines
from netbill.model.arrays import ints
from netbill.model.codes import OWN_ESTIMATE, Direction, LineKind
from netbill.model.tables.billing import DRAFT_LINES
from netbill.model.tables.standing import DIRECTIONS


def estimated_bills(reviewed: ReviewedMonth) -> pa.Table:
    """Return an item for each site whose bill has a line that is marked as estimated."""
    snapshot, month = reviewed.snapshot, reviewed.month
    decided = snapshot.read(DIRECTIONS, reviewed.scope).filter(pc.field("month") == str(month))
    decided = decided.filter(pc.field("direction") == Direction.ESTIMATE).sort_by("from")
    if not decided.num_rows:
        return REVIEW_ITEMS.empty()
    scope, marked = reviewed.scope.only(ints(decided["site"])), pc.field("quality") == OWN_ESTIMATE
    sites = ints(live_lines(snapshot, scope, month).filter(marked)["site"])
    if reviewed.draft:
        drafted = reviewed.draft.read(DRAFT_LINES, scope, month, ["site", "kind", "quality"]).filter(marked)
        cancelled = pc.field("kind") == LineKind.CANCEL
        sites = np.setdiff1d(sites, ints(drafted.filter(cancelled)["site"]))
        sites = np.union1d(sites, ints(drafted.filter(~cancelled)["site"]))
    rows = decided.filter(np.isin(ints(decided["site"]), sites))
    return items(
        ReviewReason.ESTIMATED_BILL,
        ints(rows["site"]),
        *(rows["suffix"], " had no data from ", rows["from"], " to ", rows["to"]),
        *(", and ", rows["user"], " had it estimated: ", rows["reason"]),
    )
