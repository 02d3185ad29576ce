"""The holds and releases by hand that no run has acted on yet."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.releasing import ESTIMABLE
from netbill.billing.review.items import joined
from netbill.casework.queue.rows import HOLD_QUEUE, CaseStatus, matching_rows
from netbill.model.arrays import Array, bools, dates, first_true, ints, texts
from netbill.model.codes import Direction, Hold
from netbill.model.facts import DirectionFacts, Step
from netbill.model.periods import day_number, parse_date
from netbill.model.sites import Scope
from netbill.model.tables.base import with_columns
from netbill.model.tables.standing import DIRECTIONS
from netbill.storage.store import Snapshot

# Each direction, with a reason for a hold that it decides.
_DECIDES = (
    (Direction.HOLD, Hold.MANUAL),
    (Direction.LIFTED, Hold.MANUAL),
    (Direction.ACCEPT_ESTIMATES, Hold.POOR_QUALITY),
    (Direction.ACCEPT_DATA, Hold.IMPLAUSIBLE),
    *((Direction.ESTIMATE, gap) for gap in ESTIMABLE),
)
_KEYS = ("site", "month", "reason")


def decisions_on(snapshot: Snapshot, scope: Scope) -> pa.Table:
    """Return the directions in force, oldest first, with the `reason` of the hold that each decides.

    The analyst's own reason is `why`, and `on` is the day of the decision.
    """
    rows = snapshot.read(DIRECTIONS, scope)
    base = ints(rows["snapshot"], null=0)  # store format 1 did not record it
    commits = snapshot.steps(Step.HOLD, Step.RELEASE)
    made_by = np.searchsorted([commit.number for commit in commits], base, "right")
    days = np.array([day_number(parse_date(commit.time[:10])) for commit in commits], dtype=np.int64)
    before = np.array([commit.number - 1 for commit in commits], dtype=np.int64)[made_by] * (base > 0)
    rows = with_columns(rows, {"why": rows["reason"], "snapshot": before, "on": dates(days[made_by])})
    # A peak that holds a month through its look-back is accepted in an earlier month than the one released.
    released = texts([commit.facts_as(DirectionFacts)["month"] for commit in commits], made_by)
    looked_back = with_columns(rows, {"month": released}).filter(pc.field("direction") == Direction.ACCEPT_DATA)
    rows = pa.concat_tables([rows, looked_back.filter(pc.field("snapshot") > 0)])
    by_reason = ((rows.filter(pc.field("direction") == direction), reason) for direction, reason in _DECIDES)
    decided = (with_columns(own, {"reason": pa.repeat(str(reason), own.num_rows)}) for own, reason in by_reason)
    return pa.concat_tables(decided).sort_by("snapshot")


def unrated_holds(decisions: pa.Table, holds: pa.Table) -> pa.Table:
    """Return a `HOLD_QUEUE` row for each hold by hand that is not among the rated holds."""
    rows = decisions.filter(pc.field("direction") == Direction.HOLD)
    rows = rows.filter(matching_rows(rows, holds, _KEYS).is_null())
    detail = joined("held by ", rows["user"], ": ", rows["why"], "; no run has acted on this yet")
    named = {name: rows[name] for name in (*_KEYS, "nmi")}
    return HOLD_QUEUE.build(named | {"detail": detail, "since": rows["on"]})


def pending_decisions(decisions: pa.Table, rows: pa.Table) -> tuple[Array, pa.Table]:
    """Return each hold's status, and the `text` and `snapshot` of any decision on it since it was rated."""
    latest = decisions.take(matching_rows(rows, decisions, _KEYS))
    by_hand = bools(rows["rated_from"].is_null())
    holding = bools(pc.equal(latest["direction"], Direction.HOLD))
    later = bools(pc.greater_equal(latest["snapshot"], rows["rated_from"]))
    lifted = bools(pc.equal(rows["reason"], Hold.MANUAL))
    released = (later | lifted) & ~holding
    status = first_true({CaseStatus.RELEASED: released, CaseStatus.HELD_BY_HAND: by_hand}, CaseStatus.HELD)
    text = joined(pc.if_else(holding, "held by ", "released by "), latest["user"], ": ", latest["why"])
    pending = (released | by_hand | later) & bools(latest["direction"].is_valid())
    return status, pa.table({"text": text, "snapshot": pc.if_else(pending, latest["snapshot"], None)})
