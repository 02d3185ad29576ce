"""Every decision on a hold or a review item, with who made it and why."""

from datetime import datetime

import pyarrow as pa
import pyarrow.compute as pc

from netbill.casework.notes import notes_of
from netbill.model.facts import DirectionFacts, Step
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, Scope, site_keys
from netbill.model.tables.casework import CASE_NOTES, Queue
from netbill.storage.store import Snapshot

HISTORY_COLUMNS = ("time", "user", "action", "month", "nmi", "queue", "item", "owner", "text")


def case_history(snapshot: Snapshot, month: Month | None = None, nmis: tuple[str, ...] = ()) -> pa.Table:
    """Return the `CASE_NOTES`, with a row like them for each site held or released by hand, oldest first."""
    scope = Scope.of_nmis(nmis) if nmis else EVERY_SITE
    tables = [CASE_NOTES.build(notes_of(snapshot, scope, month))]
    for commit in snapshot.steps(Step.HOLD, Step.RELEASE):
        facts = commit.facts_as(DirectionFacts)
        keys = site_keys(facts["nmis"])
        sites = {"site": keys, "nmi": facts["nmis"], "month": facts["month"], "queue": Queue.HOLDS}
        when = {"time": datetime.fromisoformat(commit.time).replace(tzinfo=None), "snapshot": commit.number - 1}
        action = "estimate" if facts.get("estimated") else commit.step
        decision = {"action": action, "user": commit.user, "text": facts["reason"]}
        tables.append(CASE_NOTES.build({**sites, **when, **decision}).filter(scope.holds(keys)))
    rows = pa.concat_tables(tables).sort_by([("snapshot", "ascending"), ("month", "ascending"), ("nmi", "ascending")])
    return rows.filter(pc.field("month") == str(month)) if month else rows
