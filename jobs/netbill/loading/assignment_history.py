"""What earlier loads said of the sites' tariffs, so that a row which is repeated cannot undo a reassignment."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from netbill.ingest.standing.reassigned import START, Past, unstored_starts
from netbill.model.arrays import bools, ints
from netbill.model.facts import Step
from netbill.model.sites import Scope
from netbill.model.tables.standing import ASSIGNMENT_STARTS, ASSIGNMENTS, REASSIGNMENTS
from netbill.storage.parts import Part, read_part, read_parts, write_part
from netbill.storage.store import Snapshot

_RECORD = ["site", "suffix", "from", "to"]


def past_of(snapshot: Snapshot, timeline: pa.Table) -> Past:
    """Of the sites that have a reassigned row in this timeline."""
    scope = Scope.of_sites(ints(timeline["site"])[bools(timeline["reassigned"])])
    records = [_in_commit(REASSIGNMENTS.empty().select(_RECORD), 0)]
    starts = [_in_commit(ASSIGNMENT_STARTS.empty(), 0)]
    for commit in () if scope.is_empty else snapshot.steps(Step.LOAD, "reassign"):
        if commit.step == Step.REASSIGN:
            rows = read_parts(snapshot.folder, REASSIGNMENTS, commit.parts(REASSIGNMENTS.name), scope, _RECORD)
            records.append(_in_commit(rows, commit.number))
            continue
        for part in (*commit.parts(ASSIGNMENTS.name), *commit.parts(ASSIGNMENT_STARTS.name)):
            if part.touches(scope):
                rows = read_part(snapshot.folder, part, scope)
                rows = rows.filter(~bools(rows["reassigned"])) if part.table == ASSIGNMENTS.name else rows
                starts.append(_in_commit(rows.select(START), commit.number))
    return Past(pa.concat_tables(records), pa.concat_tables(starts))


def _in_commit(rows: pa.Table, number: int) -> pa.Table:
    return rows.append_column("commit", pa.array(np.full(rows.num_rows, number)))


def write_starts(snapshot: Snapshot, loaded: Sequence[pa.Table], after: pa.Table) -> list[Part]:
    """Records, once each, the starts of these loaded rows that the assignments table will not show."""
    starts = pa.concat_tables([unstored_starts(rows, after) for rows in loaded])
    if not starts.num_rows:
        return []
    days = ints(starts["from"])
    earliest, latest = days.min(), days.max()
    parts = [p for p in snapshot.parts(ASSIGNMENT_STARTS) if p.days and p.days[0] <= latest and p.days[1] >= earliest]
    known = read_parts(snapshot.folder, ASSIGNMENT_STARTS, parts, Scope.of_sites(ints(starts["site"])))
    starts = starts.group_by(START, use_threads=False).aggregate([])
    return write_part(
        snapshot.folder, ASSIGNMENT_STARTS, starts.join(known, START, join_type="left anti", use_threads=False)
    )
