"""Finds the drafts' files that no command will read again."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pyarrow as pa

from netbill.billing.freshness import why_stale
from netbill.ledger.drafts import Draft, all_drafts, issued_drafts, open_drafts, verdict_on
from netbill.ledger.reading import issued_months, standing_holds
from netbill.model.arrays import encode, groups, ints, max_by
from netbill.model.periods import Month
from netbill.model.tables.billing import DRAFT_ACCOUNTS, DRAFT_HOLDS, DRAFT_LINES, DRAFT_OUTCOMES, PEAKS
from netbill.storage.parts import Part, read_part
from netbill.storage.store import Snapshot

DRAFT_TABLES = (DRAFT_LINES, DRAFT_ACCOUNTS, DRAFT_OUTCOMES, DRAFT_HOLDS)


@dataclass(frozen=True)
class Superseded:
    given_up: list[Draft]  # never issued, and now they never can be
    parts: list[Part]  # theirs, and what remains of those given up before
    duplicates: list[Part]  # the lines of issued drafts
    peaks: list[Part]


def superseded(snapshot: Snapshot, *, busy: bool) -> Superseded:
    """Return the drafts and files that can go. `busy` says that another job is running, which may be using a draft."""
    drafts = all_drafts(snapshot)
    issued = {draft.hash for draft in issued_drafts(snapshot)}
    latest = {draft.month: draft.hash for draft in drafts}.values()
    shown = _shown(snapshot, drafts)
    files = defaultdict(list)
    for part in (part for table in DRAFT_TABLES for part in snapshot.parts(table)):
        files[part.commit].append(part)
    found = Superseded([], [], [], [])
    is_worked = cache(partial(_has_holds, snapshot))
    ended = []
    for draft in (draft for draft in drafts if draft.hash not in shown and draft.commit.number in files):
        own = files[draft.commit.number]
        if draft.hash in issued:
            # `explain` works a waiver out again from its draft's lines, which include those that it left standing.
            if lines := [part for part in own if part.table == DRAFT_LINES.name and not draft.judges_waivers]:
                found.duplicates.extend(lines)
                ended.append(draft)
            continue
        spare = [part for part in own if not (_dates_holds(draft, part) and is_worked(str(part.month)))]
        if len(own) < sum(len(draft.parts(table)) for table in DRAFT_TABLES):  # given up before, but for its holds
            found.parts.extend(spare)
        elif spare and draft.hash not in latest and not _may_be_issued(snapshot, draft, busy):
            found.given_up.append(draft)
            found.parts.extend(spare)
    months = {str(part.month) for draft in (*found.given_up, *ended) for part in draft.parts(PEAKS)}
    found.peaks.extend(part for month in sorted(months) for part in _outdated_peaks(snapshot, month))
    return found


def _dates_holds(draft: Draft, part: Part) -> bool:
    """Return whether the queue reads this file of a draft's to find how long a site has been held."""
    return part.table == DRAFT_HOLDS.name or (
        part.table == DRAFT_OUTCOMES.name and part.month in draft.facts["corrected"]
    )


def _has_holds(snapshot: Snapshot, name: str) -> bool:
    """Return whether the queue has holds of the month, or may have when it is next rated or issued."""
    month = Month.parse(name)
    unsettled = month not in issued_months(snapshot) or month in open_drafts(snapshot)
    return unsettled or standing_holds(snapshot, month).num_rows > 0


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
