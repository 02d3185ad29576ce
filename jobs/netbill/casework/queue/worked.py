"""Lays what analysts have done over a queue's rows: the owner, the latest note and the status."""

import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.items import joined
from netbill.casework.notes import notes_of
from netbill.casework.queue.decisions import decisions_on, pending_decisions
from netbill.casework.queue.rows import CASE_KEYS, CaseStatus, matching_rows, queue_of
from netbill.model.arrays import Array, bools, first_true, ints
from netbill.model.sites import Scope
from netbill.model.tables.base import with_columns
from netbill.model.tables.casework import CaseAction, Queue
from netbill.storage.store import Snapshot


def as_worked(snapshot: Snapshot, rows: pa.Table) -> pa.Table:
    """Return either queue's rows with their `owner`, `note` and `status` as of this snapshot.

    It is quick, so rows that were kept from an earlier snapshot can be brought up to date after each action.
    """
    queue = queue_of(rows)
    notes = case_notes(snapshot, rows)

    def latest(*actions: CaseAction) -> pa.Table:
        own = notes.filter(pc.field("action").isin(actions))
        return own.take(matching_rows(rows, own, CASE_KEYS[queue]))

    if queue is Queue.HOLDS:
        status, decided = pending_decisions(decisions_on(snapshot, Scope.of_sites(ints(rows["site"]))), rows)
    else:
        status, decided = _clearances(latest(CaseAction.CLEAR, CaseAction.REOPEN), rows)
    owner, noted = latest(CaseAction.ASSIGN)["owner"], latest(CaseAction.NOTE)
    decided_last = ints(decided["snapshot"], null=-1) > ints(noted["snapshot"], null=-1)
    note = pc.if_else(decided_last, decided["text"], noted["text"])
    return with_columns(rows, {"owner": pc.if_else(pc.equal(owner, ""), None, owner), "note": note, "status": status})


def case_notes(snapshot: Snapshot, rows: pa.Table) -> pa.Table:
    """Return the notes of these rows' sites in their queue, oldest first, with each one's item as `reason`."""
    notes = notes_of(snapshot, Scope.of_sites(ints(rows["site"]))).filter(pc.field("queue") == queue_of(rows))
    return with_columns(notes, {"reason": notes["item"]})


def _clearances(latest: pa.Table, items: pa.Table) -> tuple[Array, pa.Table]:
    """Return each review item's status, and the `text` and `snapshot` of the last time it was cleared or reopened."""
    cleared = bools(pc.equal(latest["action"], CaseAction.CLEAR))
    same = bools(pc.equal(latest["detail"], items["detail"])) & bools(pc.equal(latest["amount"], items["amount"]))
    status = first_true({CaseStatus.CLEARED: cleared & same, CaseStatus.CHANGED: cleared}, CaseStatus.OPEN)
    text = joined(pc.if_else(cleared, "cleared by ", "reopened by "), latest["user"], ": ", latest["text"])
    return status, pa.table({"text": text, "snapshot": latest["snapshot"]})
