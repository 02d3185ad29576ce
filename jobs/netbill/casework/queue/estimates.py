"""What held site-months are worth: the accrual's figure where it still applies, or else one made the same way."""

from dataclasses import replace

import numpy as np

from netbill.billing.inputs import inputs_of
from netbill.casework.queue.spells import HeldSpells
from netbill.finance.accrual.accrue import last_issues, site_count
from netbill.finance.accrual.held import price_held
from netbill.finance.accrual.profile import Profile, profile_of
from netbill.ledger.drafts import open_drafts
from netbill.ledger.reading import live_lines
from netbill.model.arrays import Bools, Ints, ints, position, sum_by
from netbill.model.facts import AccrualFacts, IssueFacts, Step
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.accruals import HOLD_ESTIMATES
from netbill.model.tables.billing import DRAFT_HOLDS, DRAFT_OUTCOMES, HOLDS, OUTCOMES
from netbill.model.tables.standing import SITES
from netbill.network.stores import book_of
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot


def accrued_estimates(snapshot: Snapshot, month: Month, keys: Ints, spells: HeldSpells) -> tuple[Ints, Bools]:
    """Return each site's cents in the latest accrual, or 0 for none, and whether its hold is the same one."""
    accruals = [(commit.facts_as(AccrualFacts), commit) for commit in snapshot.steps(Step.ACCRUE)]
    accruals = [(facts, commit) for facts, commit in accruals if str(month) in facts["held"]]
    if not accruals:
        return np.zeros_like(keys), np.zeros(len(keys), dtype=np.bool_)
    facts, commit = max(reversed(accruals), key=lambda pair: (pair[0]["held"][str(month)], pair[0]["month"]))
    parts = commit.parts(HOLD_ESTIMATES.name, str(month))
    rows = read_parts(snapshot.folder, HOLD_ESTIMATES, parts, Scope.of_sites(keys), ["site", "amount", "unread"])
    # As in the pack, the days since a site's last read count once: in the accrual's own month.
    cents = ints(rows["amount"], null=0) + ints(rows["unread"]) * (facts["month"] == str(month))
    site = position(keys, ints(rows["site"]))
    unpriced = sum_by(site, ints(rows["amount"].is_null()), len(keys)) > 0
    current = spells.issued & (spells.rated_from < facts["held"][str(month)]) & np.isin(keys, ints(rows["site"]))
    return sum_by(site, cents, len(keys)) * ~unpriced, current


def month_profile(snapshot: Snapshot, month: Month) -> Profile:
    """Return the profile that the month's accrual would use, even if the month is still a draft."""
    if draft := open_drafts(snapshot).get(month):  # its holds keep implausible data out of the profile
        promoted = ((DRAFT_HOLDS, HOLDS), (DRAFT_OUTCOMES, OUTCOMES))
        parts = [replace(part, table=to.name) for table, to in promoted for part in draft.parts(table)]
        facts = IssueFacts(draft=draft.hash, settled={}, issue_date=str(draft.issue_date))
        snapshot = snapshot.as_if(Step.ISSUE, "", parts, facts)
    latest = max(last_issues(snapshot, month), default=month)
    return profile_of(snapshot, book_of(snapshot), month, site_count(snapshot, latest) or _listed_sites(snapshot))


def _listed_sites(snapshot: Snapshot) -> int:
    """Return roughly how many sites a store has, to size the profile's sample before its first run."""
    return sum(part.rows for part in snapshot.parts(SITES))


def fresh_estimates(snapshot: Snapshot, month: Month, keys: Ints, profile: Profile) -> Ints:
    """Return each site's cents on today's inputs, or 0 if it cannot be priced or its earlier bill stands."""
    unbilled = np.setdiff1d(keys, ints(live_lines(snapshot, Scope.of_sites(keys), month)["site"]))
    inputs = inputs_of(snapshot, Scope.of_sites(unbilled), book_of(snapshot))
    lines, unpriced = price_held(snapshot, inputs, unbilled, month, profile)
    return sum_by(position(keys, ints(lines["site"])), ints(lines["amount"]), len(keys)) * ~np.isin(keys, unpriced)
