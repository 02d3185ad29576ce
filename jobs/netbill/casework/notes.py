"""Reads what analysts have recorded about holds and review items."""

import pyarrow as pa

from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.casework import CASE_NOTES
from netbill.storage.store import Snapshot


def notes_of(snapshot: Snapshot, scope: Scope, month: Month | None = None) -> pa.Table:
    """Return the `CASE_NOTES` of these sites, in one billing month or in all, oldest first."""
    return snapshot.read(CASE_NOTES, scope, month).sort_by("snapshot")
