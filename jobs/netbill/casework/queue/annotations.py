"""Assigns and annotates cases, and clears review items. Each is one commit, which changes no draft or bill."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.casework.queue.case_files import CaseFile
from netbill.casework.queue.rows import (
    CASE_KEYS,
    HOLD_QUEUE,
    CaseStatus,
    case_numbers,
    first_rows,
    matching_rows,
    queue_of,
)
from netbill.casework.queue.selection import CaseSelection, to_act_on
from netbill.casework.queue.worked import case_notes
from netbill.engine import LOOP, Engine
from netbill.ingest.tabular import columns
from netbill.model.arrays import Array, Bools, Values, bools, ints, listed, min_by, whole
from netbill.model.errors import InputError, NetbillError, UsageError
from netbill.model.facts import AnnotateFacts, Step
from netbill.model.periods import MARKET_TIME, Month
from netbill.model.sites import site_keys
from netbill.model.tables.base import columns_of, with_columns
from netbill.model.tables.casework import CASE_NOTES, CaseAction, Queue
from netbill.model.text import checked_reason
from netbill.storage.parts import write_part
from netbill.storage.store import Snapshot, Store, retrying

NOBODY = ""
_LONGEST = {"owner": 64, "note": 1000}


@dataclass(frozen=True)
class Annotated:
    rows: pa.Table  # of the queue, as they were: one for each case that it changed, or in a dry run would
    unchanged: int  # cases selected that were already so, or had nothing new in the file
    owners: tuple[str, ...] = ()  # who they went to


@retrying
def assign(
    store: Store,
    selection: CaseSelection,
    owner: str | None,
    reason: str,
    engine: Engine = LOOP,
    *,
    dry_run: bool = False,
) -> Annotated:
    """Give the cases to an owner, or to `NOBODY`. With None, each goes to the `owner` in its row of the file."""
    reason = checked_reason(reason)
    owner = owner and _checked("owner", owner)
    snapshot = store.snapshot()
    rows = to_act_on(snapshot, selection, engine, priced=dry_run).rows
    if owner is None:
        cases, owners = _from_file(selection.file, "owner", rows, lambda rows, _: np.zeros(len(rows), dtype=np.bool_))
    else:
        cases = rows.filter(first_rows(rows) & bools(pc.not_equal(pc.fill_null(rows["owner"], NOBODY), owner)))
        owners = pa.repeat(owner, cases.num_rows)
    if not dry_run:
        _record(store, snapshot, cases, CaseAction.ASSIGN, reason, {"owner": owners, "text": reason})
    return replace(_outcome(rows, cases), owners=tuple(sorted(name or "nobody" for name in listed(pc.unique(owners)))))


@retrying
def add_note(
    store: Store, selection: CaseSelection, text: str | None, engine: Engine = LOOP, *, dry_run: bool = False
) -> Annotated:
    """Add a note to the cases. With None, each gets the `note` in its row of the file, unless it has had that one."""
    text = None if text is None else _checked("note", text)
    snapshot = store.snapshot()
    rows = to_act_on(snapshot, selection, engine, priced=dry_run).rows

    def noted_before(named: pa.Table, notes: Array) -> Bools:
        earlier = case_notes(snapshot, rows).filter(pc.field("action") == CaseAction.NOTE)
        earlier = with_columns(earlier, {"text": _unescaped(earlier["text"])})
        keys = (*CASE_KEYS[selection.queue], "text")
        return bools(matching_rows(with_columns(named, {"text": notes}), earlier, keys).is_valid())

    if text is None:
        cases, notes = _from_file(selection.file, "note", rows, noted_before)
    else:
        cases = rows.filter(first_rows(rows))
        notes = pa.repeat(text, cases.num_rows)
    if not dry_run:
        why = text or f"notes from {selection.file.sheet.name if selection.file else ''}"
        _record(store, snapshot, cases, CaseAction.NOTE, why, {"text": notes})
    return _outcome(rows, cases)


@retrying
def note_site(store: Store, nmi: str, month: Month, text: str) -> None:
    """Add a note to a site-month, held or not. The hold queue shows it whenever that month is held."""
    text = _checked("note", text)
    case = HOLD_QUEUE.build({"site": site_keys([nmi]), "nmi": [nmi.upper()], "month": str(month)})
    _record(store, store.snapshot(), case, CaseAction.NOTE, text, {"text": text})


@retrying
def clear_items(
    store: Store, selection: CaseSelection, reason: str, engine: Engine = LOOP, *, dry_run: bool = False
) -> Annotated:
    """Take review items off the queue for as long as their figures stay as they are."""
    reason = checked_reason(reason)
    snapshot = store.snapshot()
    rows = to_act_on(snapshot, replace(selection, queue=Queue.REVIEW), engine, priced=False).rows
    cases = rows.filter(pc.field("status") != CaseStatus.CLEARED)
    if not dry_run:
        figures = columns_of(cases.select(["detail", "amount"]))
        _record(store, snapshot, cases, CaseAction.CLEAR, reason, {"text": reason, **figures})
    return _outcome(rows, cases)


@retrying
def reopen_items(
    store: Store, selection: CaseSelection, reason: str, engine: Engine = LOOP, *, dry_run: bool = False
) -> Annotated:
    """Put cleared review items back on the queue."""
    reason = checked_reason(reason)
    snapshot = store.snapshot()
    selection = replace(selection, queue=Queue.REVIEW, where=replace(selection.where, cleared=True))
    rows = to_act_on(snapshot, selection, engine, priced=False).rows
    cases = rows.filter(pc.field("status") == CaseStatus.CLEARED)
    if not dry_run:
        _record(store, snapshot, cases, CaseAction.REOPEN, reason, {"text": reason})
    return _outcome(rows, cases)


def _outcome(rows: pa.Table, cases: pa.Table) -> Annotated:
    return Annotated(cases, int(first_rows(rows).sum()) - cases.num_rows)


def _checked(column: str, text: str) -> str:
    """Return an owner or a note on one line."""
    line = " ".join(text.split())
    if not line or len(line) > _LONGEST[column] or not line.isprintable():
        raise NetbillError(f"the {column} must be 1 to {_LONGEST[column]:,} printable characters")
    return line


def _unescaped(texts: Values) -> Array:
    """Return texts without the apostrophe that an export puts before what looks like a formula."""
    return whole(pc.replace_substring_regex(texts, r"^'([=+\-@])", r"\1"))


def _from_file(
    file: CaseFile | None, column: str, rows: pa.Table, is_old: Callable[[pa.Table, Array], Bools]
) -> tuple[pa.Table, Array]:
    """Return a row for each case to which the file's `owner` or `note` column gives something new, and that text."""
    if file is None:
        flag = "--to NAME" if column == "owner" else "--text TEXT"
        raise UsageError(f"give the {column} with {flag}, or a --file that has the column `{column}`")
    sheet = file.sheet
    if not sheet.has(column):
        raise InputError(sheet.at_header(f"no column `{column}`; add it, or give one {column} for all the rows"))
    pairs = file.pairs(rows).sort_by([("row", "ascending"), ("line", "ascending")])
    line, named = ints(pairs["line"]), rows.take(pairs["row"])
    texts = pc.replace_substring_regex(_unescaped(sheet.cells(column).column()), r"\s+", " ").take(line)
    # In an export that comes back with one of a site's rows edited, the others still say what the queue does.
    as_it_is = bools(pc.equal(texts, _unescaped(named[column])))
    new = bools(pc.not_equal(texts, "")) & ~np.isin(line, line[as_it_is]) & ~is_old(named, texts)
    line, named, texts = line[new], named.filter(new), texts.filter(new)

    def refuse(which: Bools, cause: Callable[[int], str]) -> None:
        sheet.refuse(np.isin(np.arange(len(sheet)), line[which]), column, cause)

    unfit = ~bools(pc.utf8_is_printable(texts)) | (ints(pc.utf8_length(texts)) > _LONGEST[column])
    refuse(unfit, lambda _: f"must be at most {_LONGEST[column]:,} printable characters")
    refuse(bools(pc.match_substring_regex(texts, f"^({columns.CELL_ERROR.pattern})$")), lambda _: columns.MEND_CELL)
    case = case_numbers(named)
    first = min_by(case, np.arange(len(case)), len(case), len(case))[case]
    rival = dict(zip(line.tolist(), sheet.lines[line[first]].tolist(), strict=True))
    differs = bools(pc.not_equal(texts, texts.take(first)))
    refuse(differs, lambda at: f"differs from line {rival[at]}, which is the same case; make them agree")
    sheet.check()
    return named.filter(first_rows(named)), texts.filter(first_rows(named))


def _record(
    store: Store, snapshot: Snapshot, cases: pa.Table, action: CaseAction, why: str, given: Mapping[str, Values | str]
) -> None:
    """Commit one `CASE_NOTES` row for each case, if there are any."""
    if not cases.num_rows:
        return
    queue = queue_of(cases)
    item = cases["reason"] if queue is Queue.REVIEW else None
    now = datetime.now(MARKET_TIME).replace(tzinfo=None, microsecond=0)
    recorded = {"queue": queue, "action": action, "user": store.user, "time": now, "snapshot": snapshot.number}
    rows = CASE_NOTES.build({**columns_of(cases.select(["site", "nmi", "month"])), "item": item, **recorded, **given})
    store.start_writing()
    parts = [
        part
        for month in listed(pc.unique(rows["month"]))
        for part in write_part(store.folder, CASE_NOTES, rows.filter(pc.field("month") == month), month)
    ]
    owners = ", ".join(sorted(listed(pc.unique(rows["owner"].drop_null()))))
    facts = AnnotateFacts(queue=queue, action=action, owner=owners, reason=why, items=rows.num_rows)
    # Two people who each claim the unowned cases must not both get them.
    store.commit(snapshot, Step.ANNOTATE, parts, facts, conflicts=lambda commit: commit.step == Step.ANNOTATE)
