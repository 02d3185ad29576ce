"""Finds the files that compaction replaced, and that no snapshot which netbill goes back to can read."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import takewhile

import numpy as np

from netbill.ledger.drafts import Draft, all_drafts
from netbill.ledger.reading import invoices
from netbill.model.arrays import ints
from netbill.model.facts import ReclaimFacts, Step
from netbill.model.periods import MARKET_TIME
from netbill.model.tables.files import FILES
from netbill.model.tables.receivables import REPLIES
from netbill.model.tables.standing import ASSIGNMENTS, DIRECTIONS
from netbill.storage.commits import Commit
from netbill.storage.parts import Part, read_parts
from netbill.storage.store import Snapshot
from netbill.upkeep.compact import COMPACTED

_DECISIONS = (Step.HOLD, Step.RELEASE)
_REVISITED = (*_DECISIONS, Step.REASSIGN, Step.APPROVE, Step.ISSUE, Step.ACCRUE, Step.CLOSE)


def unread_parts(snapshot: Snapshot, given_up: Sequence[Draft], grace: timedelta) -> tuple[list[Part], int]:
    """Return the replaced files that can go once these drafts have, and the last compaction that is accounted for.

    The compactions that the last reclaim accounted for are looked at again only if such a draft held their files.
    """
    last = snapshot.last(Step.RECLAIM)
    through = last.facts_as(ReclaimFacts)["through"] if last else 0
    start = min([through, *(draft.snapshot for draft in given_up)])
    latest = datetime.now(MARKET_TIME) - grace
    compactions = list(
        takewhile(lambda one: datetime.fromisoformat(one.time) <= latest, snapshot.since(start, Step.COMPACT))
    )
    if not compactions:
        return [], through
    reclaims = snapshot.since(start, Step.RECLAIM)
    freed = {path for commit in reclaims for path in commit.removed}
    replaced = [
        (part, one.number) for one in compactions for part in _replaced(snapshot, one) if part.path not in freed
    ]
    oldest = min((part.commit for part, _ in replaced), default=snapshot.number)
    gone = {draft.hash for draft in given_up}
    gone |= {name for one in snapshot.since(oldest, Step.RECLAIM) for name in one.facts_as(ReclaimFacts)["drafts"]}
    kept = sorted({*_revisited(snapshot, oldest, gone), snapshot.number})
    unread = [part for part, replaced_in in replaced if kept[bisect_left(kept, part.commit)] >= replaced_in]
    return [part for part in unread if not _read_by_commit(snapshot, part)], max(through, compactions[-1].number)


def _replaced(snapshot: Snapshot, compaction: Commit) -> Iterator[Part]:
    before, paths = snapshot.at(compaction.number - 1), set(compaction.removed)
    for table in (table for table in COMPACTED if table.name in compaction.packed):
        for month in compaction.packed[table.name]:
            yield from (part for part in before.parts(table, month or None) if part.path in paths)


def _revisited(snapshot: Snapshot, oldest: int, gone: set[str]) -> Iterator[int]:
    """Yield the snapshots that a draft, a bill, an accrual, a close or a decision refers to, from `oldest` on.

    Every ledger line, baseline and stored peak names the snapshot of a draft.
    """
    yield from (draft.snapshot for draft in all_drafts(snapshot) if draft.hash not in gone)
    later = snapshot.since(oldest - 1, *_REVISITED)
    yield from (commit.number for commit in later)
    if any(commit.step == Step.ISSUE for commit in later):
        yield from (invoice.commit for invoice in invoices(snapshot))
    parts = [part for commit in later if commit.step in _DECISIONS for part in commit.parts(DIRECTIONS.name)]
    for part in parts:  # one by one, since a later decision would hide an earlier one
        rows = read_parts(snapshot.folder, DIRECTIONS, [part], columns=["snapshot"])
        yield from np.unique(ints(rows["snapshot"], null=0)).tolist()


def _read_by_commit(snapshot: Snapshot, part: Part) -> bool:
    """Return whether netbill reads this file through the commit that added it, although it has been replaced."""
    if part.table not in (ASSIGNMENTS.name, DIRECTIONS.name, FILES.name):
        return False
    commit = snapshot.commits[part.commit - 1]
    return REPLIES.name in commit.packed if part.table == FILES.name else commit.step != Step.COMPACT
