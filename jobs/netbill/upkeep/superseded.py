"""Finds the drafts' files that no command will read again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from netbill.billing.freshness import why_stale
from netbill.ledger.drafts import Draft, all_drafts, issued_drafts, verdict_on
from netbill.ledger.reading import issued_months
from netbill.model.arrays import encode, groups, ints, max_by
from netbill.model.tables.billing import DRAFT_ACCOUNTS, DRAFT_LINES, DRAFT_OUTCOMES, PEAKS
from netbill.storage.parts import Part, read_part
from netbill.storage.store import Snapshot

DRAFT_TABLES = (DRAFT_LINES, DRAFT_ACCOUNTS, DRAFT_OUTCOMES)  # not its holds, which give each hold its age


@dataclass(frozen=True)
class Superseded:
    given_up: list[Draft]  # never issued, and now they never can be
    parts: list[Part]  # theirs
    duplicates: list[Part]  # the lines of issued drafts
    peaks: list[Part]


def superseded(snapshot: Snapshot, *, busy: bool) -> Superseded:
    """Return the drafts and files that can go. `busy` says that another job is running, which may be using a draft."""
    drafts = all_drafts(snapshot)
    issued = {draft.hash for draft in issued_drafts(snapshot)}
    files = [part for table in DRAFT_TABLES for part in snapshot.parts(table)]
    with_files = {part.commit for part in files}
    shown = _shown(snapshot, drafts)
    spare = [draft for draft in drafts if draft.commit.number in with_files and draft.hash not in shown]
    latest = {draft.month: draft.hash for draft in drafts}.values()
    unissued = (draft for draft in spare if draft.hash not in issued and draft.hash not in latest)
    given_up = [draft for draft in unissued if not _may_be_issued(snapshot, draft, busy)]
    gone = {draft.commit.number for draft in given_up}
    # `explain` works a waiver out again from its draft's lines, which include those that it left standing.
    copied = {draft.commit.number for draft in spare if draft.hash in issued and not draft.judges_waivers}
    duplicates = [part for part in files if part.commit in copied and part.table == DRAFT_LINES.name]
    done = gone | {part.commit for part in duplicates}
    months = {str(part.month) for draft in spare if draft.commit.number in done for part in draft.parts(PEAKS)}
    peaks = [part for month in sorted(months) for part in _outdated_peaks(snapshot, month)]
    return Superseded(given_up, [part for part in files if part.commit in gone], duplicates, peaks)


def _shown(snapshot: Snapshot, drafts: list[Draft]) -> set[str]:
    """Return the drafts that `explain`, `compare` and the exports show for the months that are not issued."""
    settled = issued_months(snapshot)
    runs = {draft.month: draft.hash for draft in drafts if draft.month and draft.month not in settled}
    touching = {month: draft.hash for draft in drafts for month in draft.months if month not in settled}
    return {*runs.values(), *touching.values()}


def _may_be_issued(snapshot: Snapshot, draft: Draft, busy: bool) -> bool:
    """Return whether a job or a DAG that knows this draft by its hash could still issue it, despite a later one."""
    verdict = verdict_on(snapshot, draft)
    return (busy or bool(verdict and verdict.passed)) and not why_stale(snapshot, draft)


def _outdated_peaks(snapshot: Snapshot, month: str) -> Iterator[Part]:
    """Yield the month's files of peaks in which every row has a later one."""
    parts = snapshot.parts(PEAKS, month)
    if len({part.commit for part in parts}) < 2:
        return
    columns = ["site", "definition", "snapshot"]
    rows = pa.concat_tables(read_part(snapshot.folder, part, columns=columns) for part in parts)
    file = np.repeat(np.arange(len(parts)), [part.rows for part in parts])
    peak, peaks = groups(ints(rows["site"]), encode(rows["definition"])[0])
    needed = set(np.unique(max_by(peak, ints(rows["snapshot"]) * len(parts) + file, peaks) % len(parts)).tolist())
    yield from (part for n, part in enumerate(parts) if n not in needed)
