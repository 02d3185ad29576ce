"""A revised read changes two bills. When one is held, the back-billing limit nets the two once the hold clears."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.drafts import issued_drafts
from netbill.model.arrays import Ints, ints
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_OUTCOMES, LINES
from netbill.model.tables.standing import Cause
from netbill.storage.store import Snapshot


def corrections_during_hold(snapshot: Snapshot, month: Month, kept: Ints) -> Any:
    """For sites whose bill of this month stands under a hold: the lines issued for revised reads since it began."""
    found, drafts = [LINES.empty()], issued_drafts(snapshot) if len(kept) else []
    for draft in (draft for draft in reversed(drafts) if month in draft.corrected):
        outcomes = draft.read(DRAFT_OUTCOMES, Scope.of_sites(kept), month, ["site", "outcome", "was"])
        began = ints(outcomes.filter((pc.field("outcome") == "kept") & (pc.field("was") != "kept"))["site"])
        if len(began):
            since = (pc.field("snapshot") >= draft.snapshot) & pc.match_substring(pc.field("cause"), Cause.READ)
            found.append(snapshot.read(LINES, Scope.of_sites(began)).filter(since))
        if not len(kept := np.setdiff1d(kept, began)):
            break
    return pa.concat_tables(found)
