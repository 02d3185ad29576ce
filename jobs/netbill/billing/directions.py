"""An analyst holds a site-month, or releases it. The next run or backfill acts on that."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.inputs import inputs_of
from netbill.model.arrays import Ints, Row, ints, listed
from netbill.model.codes import Hold
from netbill.model.errors import NetbillError
from netbill.model.facts import DirectionFacts, Step
from netbill.model.periods import Month, day_date
from netbill.model.sites import Scope, nmis_of, site_keys
from netbill.model.tables.standing import CHANGES, DIRECTIONS, SITES, Cause
from netbill.model.text import checked_reason
from netbill.network.stores import book_of
from netbill.rating.month import rate_month
from netbill.storage.parts import write_part
from netbill.storage.store import Snapshot, Store, retrying

_HOLD, _ACCEPT, _LIFTED = "hold", "accept_estimates", "none"


@dataclass(frozen=True)
class Released:
    lifted: list[str]  # NMIs that were held by hand
    accepted: list[str]  # NMIs whose estimates may now be billed
    still_held: list[Row]  # rows of HOLDS


@retrying
def hold(store: Store, nmis: Sequence[str], month: Month, reason: str) -> None:
    """Hold the sites in that month. A bill already issued stands, and is not corrected while the hold does."""
    keys = np.unique(site_keys(nmis))
    why = checked_reason(reason)
    _direct(store, _snapshot_with(store, keys), month, {_HOLD: keys}, why)


@retrying
def release(store: Store, nmis: Sequence[str], month: Month, reason: str) -> Released:
    """Lift a hold made by hand; at a site with none, accept estimated data. Missing data is never billed."""
    keys = np.unique(site_keys(nmis))
    reason = checked_reason(reason)
    snapshot = _snapshot_with(store, keys)
    rows = snapshot.read(DIRECTIONS, Scope.of_sites(keys))
    lifted = np.unique(ints(rows.filter(_of(month) & (pc.field("direction") == _HOLD))["site"]))
    holds = _holds(snapshot, np.setdiff1d(keys, lifted), month)
    accepted = np.unique(ints(holds.filter(pc.field("reason") == Hold.POOR_QUALITY)["site"]))
    if len(others := np.setdiff1d(keys, np.union1d(lifted, accepted))):
        causes = {row["nmi"]: f"cannot be released: {row['detail']}" for row in holds.to_pylist()}
        refusals = (f"{nmi} in {month} {causes.get(nmi, 'is not held')}" for nmi in _names(others))
        raise NetbillError("\n".join(refusals))
    after = _direct(store, snapshot, month, {_LIFTED: lifted, _ACCEPT: accepted}, reason)
    return Released(_names(lifted), _names(accepted), _holds(after, keys, month).to_pylist())


def _of(month: Month) -> pc.Expression:
    return pc.field("month") == str(month)


def _names(keys: Ints) -> list[str]:
    return sorted(listed(nmis_of(keys)))


def _holds(snapshot: Snapshot, keys: Ints, month: Month) -> pa.Table:
    """Return the sites' holds as the inputs stand now, whatever the last run found."""
    return rate_month(inputs_of(snapshot, Scope.of_sites(keys), book_of(snapshot)), month).holds


def _snapshot_with(store: Store, keys: Ints) -> Snapshot:
    """Return the store's snapshot, refusing any site that is not in it."""
    snapshot = store.snapshot()
    known = ints(snapshot.read(SITES, Scope.of_sites(keys), columns=["site"])["site"])
    if len(unknown := np.setdiff1d(keys, known)):
        raise NetbillError(f"no NMI {', '.join(_names(unknown))} is in the sites file; check it, or load its sites row")
    return snapshot


def _direct(store: Store, snapshot: Snapshot, month: Month, decided: dict[str, Ints], reason: str) -> Snapshot:
    """Commit the decisions. Each replaces any hold of its site-month, but accepted estimates stay accepted."""
    keys = np.concatenate(list(decided.values()))
    kept = snapshot.read(DIRECTIONS, Scope.of_sites(keys)).filter(~_of(month) | (pc.field("direction") == _ACCEPT))
    recorded = {"month": str(month), "reason": reason, "user": store.user}
    new = (
        DIRECTIONS.build({"site": sites, "nmi": nmis_of(sites), "direction": direction, **recorded})
        for direction, sites in decided.items()
    )
    days = {"site": keys, "from": day_date(month.first), "to": day_date(month.last), "cause": Cause.DIRECTION}
    parts = write_part(store.folder, DIRECTIONS, pa.concat_tables([kept, *new]))
    parts += write_part(store.folder, CHANGES, CHANGES.build(days))
    step = Step.HOLD if _HOLD in decided else Step.RELEASE
    facts = DirectionFacts(month=str(month), reason=reason, user=store.user, nmis=_names(keys))
    return store.commit(snapshot, step, parts, facts, conflicts=lambda commit: DIRECTIONS.name in commit.packed)
