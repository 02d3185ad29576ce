"""Takes standing data into the store: reads each document, lays it over what is there, and writes what changed."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from netbill.ingest.standing import Reading, events, read_standing
from netbill.ingest.standing.clashes import clashes
from netbill.ingest.standing.overlay import compare, lay, lay_retailers
from netbill.ingest.standing.site_values import site_forms
from netbill.ingest.standing.stored import ASSIGNED_DAYS, HISTORY_DAYS, SERVICE_DAYS, SITE_DAYS, Dated
from netbill.ingest.tabular.sheet import Findings
from netbill.loading.assignment_history import past_of, write_starts
from netbill.model.arrays import ints, run_starts
from netbill.model.errors import Fault
from netbill.model.intake import Document, Receipt
from netbill.model.sites import Scope
from netbill.model.tables.standing import CHANGES, EVENTS, RETAILERS
from netbill.network.stores import book_of
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot

_DATED = {"sites": SITE_DAYS, "assignments": ASSIGNED_DAYS, "demand history": HISTORY_DAYS, "services": SERVICE_DAYS}


def take_standing(snapshot: Snapshot, documents: Sequence[Document]) -> tuple[list[Part], list[Receipt]]:
    """The parts to commit, and a receipt for each document. Later documents override earlier ones."""
    if not documents:
        return [], []
    book = book_of(snapshot)
    readings = [read_standing(document, book) for document in documents]
    inputs = {"retailer", "status", *site_forms(book)}
    _warn_of_clashes(readings, inputs)
    parts, changes = _take_retailers(snapshot, readings), []
    for kind, dated in _DATED.items():
        if loads := _loads(readings, kind):
            before, after = _laid(snapshot, dated, loads)
            if dated is ASSIGNED_DAYS:
                parts += write_starts(snapshot, [rows for _, rows in loads], after)
            rows, changed = compare(dated, before, after, inputs)
            parts += write_part(snapshot.folder, dated.table, rows)
            changes.append(changed)
    if loads := _loads(readings, "events"):
        before = after = events.stored_events(snapshot.read(EVENTS))
        for _, new in loads:
            after = events.lay_events(after, new)
        if different := set(before) ^ set(after):
            parts += write_part(snapshot.folder, EVENTS, events.event_rows(after))
            changes.append(events.event_changes(different))
    parts += write_part(snapshot.folder, CHANGES, pa.concat_tables([CHANGES.empty(), *changes]))
    return parts, [_receipt(reading) for reading in readings]


def _loads(readings: list[Reading], kind: str) -> list[tuple[Reading, Any]]:
    sound = (reading for reading in readings if not reading.faults)
    return [(reading, rows) for reading in sound for name, rows in reading.tables if name == kind and len(rows)]


def _warn_of_clashes(readings: list[Reading], inputs: Collection[str]) -> None:
    """The order of a folder is that of its names, which may put a stale copy last."""
    for kind in (*_DATED, "retailers", "events"):
        loads = _loads(readings, kind)
        for clash in clashes(kind, [rows for _, rows in loads], inputs):
            cause = f"disagrees with {clash.earlier} in the same load; this file was read later, so its rows stand"
            loads[clash.table][0].warnings.append(Fault(clash.source, clash.line, cause))


def _laid(snapshot: Snapshot, dated: Dated, loads: list[tuple[Reading, Any]]) -> tuple[Any, Any]:
    """The timeline of the sites that the loads name, before and after them."""
    keys = np.sort(np.concatenate([ints(rows["site"]) for _, rows in loads]), kind="stable")
    before = after = dated.timeline(snapshot.read(dated.table, Scope(sites=keys[run_starts(keys)])))
    past = past_of(snapshot, before) if dated is ASSIGNED_DAYS else None
    for reading, rows in loads:
        warnings = Findings("warnings")
        after = lay(dated, after, rows, warnings, past)
        reading.warnings += warnings.listed()
    return before, after


def _take_retailers(snapshot: Snapshot, readings: list[Reading]) -> list[Part]:
    if not (loads := _loads(readings, "retailers")):
        return []
    before = after = snapshot.read(RETAILERS)
    for _, rows in loads:
        after = lay_retailers(after, rows)
    content = ["retailer", "name", "abn"]
    return [] if after.select(content).equals(before.select(content)) else write_part(snapshot.folder, RETAILERS, after)


def _receipt(reading: Reading) -> Receipt:
    kind, rows = ", ".join(reading.kinds) or "unknown", 0 if reading.faults else reading.rows
    return Receipt(reading.name, kind, rows, tuple(reading.faults), tuple(reading.warnings))
