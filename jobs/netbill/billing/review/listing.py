"""Lists every site worth a look, with the dollars at stake."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.assignments import contradicted_reassignments, mismatched_tariffs
from netbill.billing.review.cutover import cutover_items
from netbill.billing.review.estimates import estimated_bills
from netbill.billing.review.exports import export_without_tariff
from netbill.billing.review.items import REVIEW_ITEMS, ReviewReason
from netbill.billing.review.month import ReviewedMonth
from netbill.billing.review.usage import unjoined_dials, unusual_bills, zero_use
from netbill.engine import LOOP, Engine
from netbill.ledger.drafts import Draft, issued_drafts, open_drafts
from netbill.model.arrays import bools, ints, pick, position
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.model.sites import Scope, nmis_of
from netbill.model.tables.base import Table, columns_of
from netbill.model.tables.casework import CASE_NOTES, CaseAction
from netbill.storage.store import Snapshot

REVIEW_COLUMNS = ("month", "nmi", "reason", "detail", "amount")
_FINDERS = (
    unusual_bills,
    zero_use,
    unjoined_dials,
    mismatched_tariffs,
    export_without_tariff,
    contradicted_reassignments,
    estimated_bills,
)
_SITES_IN_TASK = 50_000
_FEW_SITES = 500_000  # site-months, reviewed faster here than a cluster starts


def review_items(
    snapshot: Snapshot, month: Month | None = None, nmis: tuple[str, ...] = (), engine: Engine = LOOP
) -> pa.Table:
    """Return the `REVIEW_ITEMS` of a month, or of every month that is issued or has an open draft, largest first.

    For the sites that an open draft rated, it replaces the ledger. Raises NetbillError if the month has neither.
    """
    drafts = open_drafts(snapshot)
    sizes = {one: sites for one, sites in reviewed_months(snapshot).items() if month in (None, one)}
    if month and not sizes:
        raise NetbillError(f"{month} has no draft and has not been issued; start with `netbill rate {month}`")
    tasks = [
        (drafts.get(one), one, scope)
        for one, sites in sizes.items()
        for scope in ([Scope.of_nmis(nmis)] if nmis else Scope.split(-(-sites // _SITES_IN_TASK)))
    ]
    small = bool(nmis) or sum(sizes.values()) <= _FEW_SITES
    return largest_first(engine.map(partial(_review_task, snapshot), tasks, "reviewing", small=small))


def reviewed_months(snapshot: Snapshot) -> dict[Month, int]:
    """Return each month that is issued or has an open draft, and about how many sites it has."""
    sizes: dict[Month, int] = {}
    for draft in (*issued_drafts(snapshot), *open_drafts(snapshot).values()):
        for month in draft.months:
            sizes[month] = max(sizes.get(month, 0), sum(draft.facts["outcomes"][str(month)].values()))
    return sizes


def _review_task(snapshot: Snapshot, task: tuple[Draft | None, Month, Scope]) -> pa.Table:
    return items_in(snapshot, *task)


def items_in(snapshot: Snapshot, draft: Draft | None, month: Month, scope: Scope) -> pa.Table:
    """Return one task's `REVIEW_ITEMS`, as if the draft were issued."""
    reviewed = ReviewedMonth(snapshot, draft, month, scope)
    found = pa.concat_tables(finder(reviewed) for finder in _FINDERS)
    found = found.filter(position(reviewed.keys, ints(found["site"])) >= 0)
    found = pa.concat_tables([found, cutover_items(reviewed)])  # at sites with no day to bill in the month, too
    keys = ints(found["site"])
    site = position(reviewed.keys, keys)
    bill, usual = pick(reviewed.bills.amount, site, 0), pick(reviewed.bills.usual, site, 0)
    about_its_size = bools(pc.is_in(found["reason"], pa.array([ReviewReason.UNUSUAL_BILL, ReviewReason.ZERO_USE])))
    amount = np.where(about_its_size & (bill < usual), usual - bill, np.abs(bill))
    return REVIEW_ITEMS.build(columns_of(found) | {"month": str(month), "nmi": nmis_of(keys), "amount": amount})


def uncleared(snapshot: Snapshot, items: pa.Table) -> pa.Table:
    """Return the items, less those that an analyst has cleared and whose figures have not changed since."""
    notes = snapshot.read(CASE_NOTES, Scope.of_sites(ints(items["site"])))
    notes = notes.filter(pc.field("action").isin([CaseAction.CLEAR, CaseAction.REOPEN]))
    latest = notes.group_by(["site", "month", "item"], use_threads=False).aggregate([("snapshot", "max")])
    notes = notes.join(latest, ["site", "month", "item", "snapshot"], latest.column_names, join_type="left semi")
    cleared = notes.filter(pc.field("action") == CaseAction.CLEAR)
    figures = ["site", "month", "detail", "amount"]
    return items.join(cleared, [*figures, "reason"], [*figures, "item"], join_type="left anti")


def largest_first(batches: Iterable[pa.Table], table: Table = REVIEW_ITEMS) -> pa.Table:
    """Return batches of items as one table."""
    rows = pa.concat_tables([table.empty(), *batches])
    return rows.sort_by(
        [("amount", "descending"), ("month", "ascending"), ("nmi", "ascending"), ("reason", "ascending")]
    )
