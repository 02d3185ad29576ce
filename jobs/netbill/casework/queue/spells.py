"""How long each site-month has been held, from the drafts that rated it."""

from typing import NamedTuple

import numpy as np

from netbill.ledger.drafts import Draft, all_drafts, issued_drafts, open_drafts
from netbill.model.arrays import Bools, Ints, ints
from netbill.model.periods import Month, day_number
from netbill.model.sites import Scope
from netbill.model.tables.base import Table
from netbill.model.tables.billing import DRAFT_HOLDS, DRAFT_OUTCOMES
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot


class HeldSpells(NamedTuple):
    """By site."""

    since: Ints  # the issue date of the first draft that held it, with none since that did not
    rated_from: Ints  # the snapshot of the draft whose holds it has now
    issued: Bools  # whether that draft was issued


def held_spells(snapshot: Snapshot, month: Month, keys: Ints) -> HeldSpells:
    """Return the spells of these sites, which are in order, and held by the ledger or the month's open draft."""
    issued = {draft.hash for draft in issued_drafts(snapshot)}
    waiting = open_drafts(snapshot).get(month)
    spells = HeldSpells(np.zeros_like(keys), np.zeros_like(keys), np.zeros(len(keys), dtype=np.bool_))
    found = np.zeros(len(keys), dtype=np.bool_)
    unbroken = ~found
    stored = set(snapshot.parts(DRAFT_HOLDS, month))
    for draft in reversed([draft for draft in all_drafts(snapshot) if month in draft.months]):
        if not unbroken.any():
            break
        if not set(draft.parts(DRAFT_HOLDS, month)) <= stored:
            continue  # its files were reclaimed
        # A superseded draft can lengthen or end a spell, but the holds in the queue are never its own.
        in_force = draft.hash in issued or (waiting is not None and draft.hash == waiting.hash)
        asked = unbroken if in_force else unbroken & found
        held = _listed(snapshot, draft, DRAFT_HOLDS, month, keys, asked)
        spells.since[held] = day_number(draft.issue_date)
        spells.rated_from[held & ~found] = draft.snapshot
        spells.issued[held & ~found] = draft.hash in issued
        not_held = unbroken & found & ~held
        if month in draft.corrected:  # it rated only some sites
            not_held = _listed(snapshot, draft, DRAFT_OUTCOMES, month, keys, not_held)
        unbroken &= ~not_held
        found |= held
    return spells


def _listed(snapshot: Snapshot, draft: Draft, table: Table, month: Month, keys: Ints, asked: Bools) -> Bools:
    """Return which of the sites asked about are in one of a draft's tables. Reclaimed files list none."""
    parts = [part for part in snapshot.parts(table, month) if part.commit == draft.commit.number]
    rows = read_parts(snapshot.folder, table, parts, Scope.of_sites(keys[asked]), ["site"])
    return np.isin(keys, ints(rows["site"]))
