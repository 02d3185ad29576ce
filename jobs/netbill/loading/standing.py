"""Takes standing data into the store: reads each document, lays it over what is there, and writes what changed."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from netbill.ingest.standing import events
from netbill.ingest.standing.clashes import clashes
from netbill.ingest.standing.kinds import Reading, read_standing
from netbill.ingest.standing.overlay import START, Past, compare, lay, lay_retailers, unstored_starts
from netbill.ingest.standing.site_values import site_inputs
from netbill.ingest.standing.stored import ASSIGNED_DAYS, FACTOR_DAYS, HISTORY_DAYS, SERVICE_DAYS, SITE_DAYS, Dated
from netbill.ingest.tabular.sheet import Findings
from netbill.loading.files import UNKNOWN, Receipt
from netbill.loading.loss_factors import read_loss_factors, write_loss_factors
from netbill.loading.site_days import is_attached, read_site_days, write_site_days
from netbill.model.arrays import bools, ints, plain_rows, position, run_starts
from netbill.model.errors import Fault
from netbill.model.facts import Step
from netbill.model.sites import Scope
from netbill.model.tables.standing import ASSIGNMENT_STARTS, ASSIGNMENTS, CHANGES, EVENTS, REASSIGNMENTS, RETAILERS
from netbill.model.text import Document, count
from netbill.network.stores import book_of
from netbill.storage.parts import Part, read_part, read_parts, write_part
from netbill.storage.store import Snapshot

_DATED = {"sites": SITE_DAYS, "assignments": ASSIGNED_DAYS, "demand history": HISTORY_DAYS, "services": SERVICE_DAYS}
_RECORD = ["site", "suffix", "from", "to"]


def take_standing(snapshot: Snapshot, documents: Sequence[Document]) -> tuple[list[Part], list[Receipt]]:
    """Return the parts to commit, and a receipt for each document. Later documents override earlier ones."""
    if not documents:
        return [], []
    book = book_of(snapshot)
    readings = [read_standing(document, book) for document in documents]
    inputs = site_inputs(book)
    _warn_of_clashes(readings, inputs)
    parts = _take_retailers(snapshot, readings)
    changes = [CHANGES.empty()]
    for kind, dated in _DATED.items():
        if loads := _loads(readings, kind):
            before, after = _laid(snapshot, dated, loads)
            if dated is ASSIGNED_DAYS:
                parts += _write_starts(snapshot, [rows for _, rows in loads], after)
            if dated is SITE_DAYS:
                _warn_of_unattached(loads, after)
                written, changed = write_site_days(snapshot.folder, before, after, inputs)
            else:
                rows, changed = compare(dated, before, after, inputs)
                written = write_part(snapshot.folder, dated.table, rows)
            parts += written
            changes.append(changed)
    if loads := _loads(readings, "loss factors"):
        before = after = read_loss_factors(snapshot)
        for _, rows in loads:
            after = lay(FACTOR_DAYS, after, rows, Findings("warnings"))
        parts += write_loss_factors(snapshot, before, after)
    if loads := _loads(readings, "events"):
        stored = laid = events.stored_events(snapshot.read(EVENTS))
        for _, new in loads:
            laid = events.lay_events(laid, new)
        if different := set(stored) ^ set(laid):
            parts += write_part(snapshot.folder, EVENTS, events.event_rows(laid))
            changes.append(events.event_changes(different))
    parts += write_part(snapshot.folder, CHANGES, pa.concat_tables(changes))
    return parts, [_receipt(reading) for reading in readings]


def _loads(readings: list[Reading], kind: str) -> list[tuple[Reading, Any]]:
    """Return the sound readings' rows of that kind: a table each, or for events a list."""
    sound = (reading for reading in readings if not reading.faults)
    return [(reading, rows) for reading in sound for name, rows in reading.tables if name == kind and len(rows)]


def _warn_of_clashes(readings: list[Reading], inputs: Collection[str]) -> None:
    """Warn where two files of one load disagree, since the order of their names may put a stale copy last."""
    cause = "disagrees with {} in the same load; this file was read later, so its rows stand"
    for kind in (*_DATED, "loss factors", "retailers", "events"):
        loads = _loads(readings, kind)
        for n, warning in clashes(kind, [rows for _, rows in loads], inputs, cause).items():
            loads[n][0].warnings.append(warning)


def _laid(snapshot: Snapshot, dated: Dated, loads: list[tuple[Reading, pa.Table]]) -> tuple[pa.Table, pa.Table]:
    """Return the timeline of the sites that the loads name, before and after them."""
    keys = np.sort(np.concatenate([ints(rows["site"]) for _, rows in loads]), kind="stable")
    scope = Scope(sites=keys[run_starts(keys)])
    before = (
        read_site_days(snapshot, scope) if dated is SITE_DAYS else dated.timeline(snapshot.read(dated.table, scope))
    )
    after = before
    past = past_of(snapshot, before) if dated is ASSIGNED_DAYS else None
    for reading, rows in loads:
        warnings = Findings("warnings")
        after = lay(dated, after, rows, warnings, past)
        reading.warnings += warnings.listed()
    return before, after


def _warn_of_unattached(loads: list[tuple[Reading, pa.Table]], after: pa.Table) -> None:
    """Warn of values for sites that have no retailer or status on any day: the NMI may be mistyped."""
    if not (loads := [(reading, rows) for reading, rows in loads if "retailer" not in rows.column_names]):
        return
    known = np.unique(ints(after["site"])[is_attached(after)])
    for reading, rows in loads:
        strangers = rows.filter(position(known, ints(rows["site"])) < 0)
        if strangers.num_rows:
            ((source, line, nmi),) = plain_rows(strangers.sort_by("source_line")[:1], "source", "source_line", "nmi")
            rows_like_it = count(strangers.num_rows, "row")
            cause = f"{nmi} has no retailer or status yet; its values are kept until it does ({rows_like_it})"
            reading.warnings.append(Fault(source, line, cause))


def past_of(snapshot: Snapshot, timeline: pa.Table) -> Past:
    """Return what earlier commits said of reassigned sites, so that a repeated row cannot undo a reassignment."""
    scope = Scope.of_sites(ints(timeline["site"])[bools(timeline["reassigned"])])
    records = [_in_commit(REASSIGNMENTS.empty().select(_RECORD), 0)]
    starts = [_in_commit(ASSIGNMENT_STARTS.empty(), 0)]
    tables = () if scope.is_empty else (ASSIGNMENTS, ASSIGNMENT_STARTS, REASSIGNMENTS)
    commits = {commit.number: commit for table in tables for commit in snapshot.adding(table)}
    for commit in (commits[n] for n in sorted(commits) if commits[n].step in (Step.LOAD, Step.REASSIGN)):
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


def _write_starts(snapshot: Snapshot, loaded: Sequence[pa.Table], after: pa.Table) -> list[Part]:
    """Record, once each, the starts of these loaded rows that the assignments table will not show."""
    starts = pa.concat_tables([unstored_starts(rows, after) for rows in loaded])
    if not starts.num_rows:
        return []
    days = ints(starts["from"])
    earliest, latest = days.min(), days.max()
    parts = [p for p in snapshot.parts(ASSIGNMENT_STARTS) if p.days and p.days[0] <= latest and p.days[1] >= earliest]
    known = read_parts(snapshot.folder, ASSIGNMENT_STARTS, parts, Scope.of_sites(ints(starts["site"])))
    starts = starts.group_by(START, use_threads=False).aggregate([])
    new = starts.join(known, START, join_type="left anti", use_threads=False)
    return write_part(snapshot.folder, ASSIGNMENT_STARTS, new)


def _take_retailers(snapshot: Snapshot, readings: list[Reading]) -> list[Part]:
    if not (loads := _loads(readings, "retailers")):
        return []
    before = after = snapshot.read(RETAILERS)
    for _, rows in loads:
        after = lay_retailers(after, rows)
    content = ["retailer", "name", "abn"]
    return [] if after.select(content).equals(before.select(content)) else write_part(snapshot.folder, RETAILERS, after)


def _receipt(reading: Reading) -> Receipt:
    rows = 0 if reading.faults else reading.rows
    kind = ", ".join(reading.kinds) or UNKNOWN
    return Receipt(reading.name, kind, rows, tuple(reading.faults), tuple(reading.warnings))
