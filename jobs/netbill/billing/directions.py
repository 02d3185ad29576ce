"""An analyst holds a site-month, or releases it. The next run or backfill acts on that."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.inputs import inputs_of, read_once
from netbill.billing.screening.figures import by_month, sites_in
from netbill.billing.screening.screen import implausible, screened
from netbill.model.arrays import Ints, Row, ints, listed
from netbill.model.codes import Direction, Hold
from netbill.model.errors import NetbillError
from netbill.model.facts import DirectionFacts, Step
from netbill.model.periods import Month, day_date
from netbill.model.sites import Scope, nmis_of, site_keys
from netbill.model.tables.standing import CHANGES, DIRECTIONS, SITES, Cause
from netbill.model.text import checked_reason
from netbill.network.stores import book_of
from netbill.rating.inputs import Inputs
from netbill.rating.month import rate_month
from netbill.storage.parts import write_part
from netbill.storage.store import Snapshot, Store, retrying


@dataclass(frozen=True)
class Released:
    lifted: list[str]  # NMIs that were held by hand
    accepted: list[str]  # NMIs whose estimates may now be billed
    still_held: list[Row]  # rows of HOLDS
    data_accepted: dict[Month, list[str]] = field(default_factory=dict)  # NMIs, by the month of the implausible data


class _Decision(NamedTuple):
    direction: Direction
    month: Month
    sites: Ints


@retrying
def hold(store: Store, nmis: Sequence[str], month: Month, reason: str) -> None:
    """Hold the sites in that month. A bill already issued stands, and is not corrected while the hold does."""
    keys = np.unique(site_keys(nmis))
    why = checked_reason(reason)
    _direct(store, _snapshot_with(store, keys), Step.HOLD, month, [_Decision(Direction.HOLD, month, keys)], why)


@retrying
def release(store: Store, nmis: Sequence[str], month: Month, reason: str) -> Released:
    """Lift a hold made by hand; at a site with none, accept estimated or implausible data, but never missing data."""
    keys = np.unique(site_keys(nmis))
    reason = checked_reason(reason)
    snapshot = _snapshot_with(store, keys)
    rows = snapshot.read(DIRECTIONS, Scope.of_sites(keys))
    lifted = sites_in(rows.filter(_is(Direction.HOLD, month)))
    # The estimates of a meter that awaits a manual read can be accepted too.
    inputs = replace(_inputs(snapshot, np.setdiff1d(keys, lifted)), awaits_manual_reads=False)
    rated = rate_month(inputs, month)
    estimated = sites_in(rated.holds.filter(pc.field("reason") == Hold.POOR_QUALITY))
    findings = implausible(snapshot, inputs, month, rated).holding
    if len(others := np.setdiff1d(keys, np.concatenate([lifted, estimated, sites_in(findings)]))):
        causes = {row["nmi"]: f"cannot be released: {row['detail']}" for row in rated.holds.to_pylist()}
        refusals = (f"{nmi} in {month} {causes.get(nmi, 'is not held')}" for nmi in _names(others))
        raise NetbillError("\n".join(refusals))
    # A peak that holds a month through its look-back is accepted in the month where it lies.
    data = {each: sites_in(its) for each, its in by_month(findings).items()}
    decisions = [
        _Decision(Direction.LIFTED, month, lifted),
        _Decision(Direction.ACCEPT_ESTIMATES, month, estimated),
        *(_Decision(Direction.ACCEPT_DATA, each, sites) for each, sites in data.items()),
    ]
    after = _direct(store, snapshot, Step.RELEASE, month, decisions, reason)
    data_accepted = {each: _names(sites) for each, sites in data.items()}
    return Released(_names(lifted), _names(estimated), _holds(after, keys, month).to_pylist(), data_accepted)


def _is(direction: Direction, month: Month) -> pc.Expression:
    return (pc.field("month") == str(month)) & (pc.field("direction") == direction)


def _names(keys: Ints) -> list[str]:
    return sorted(listed(nmis_of(keys)))


def _inputs(snapshot: Snapshot, keys: Ints) -> Inputs:
    return read_once(inputs_of(snapshot, Scope.of_sites(keys), book_of(snapshot)))


def _holds(snapshot: Snapshot, keys: Ints, month: Month) -> pa.Table:
    """Return the sites' holds as the inputs stand now, whatever the last run found."""
    inputs = _inputs(snapshot, keys)
    return screened(snapshot, inputs, month, rate_month(inputs, month)).holds


def _snapshot_with(store: Store, keys: Ints) -> Snapshot:
    """Return the store's snapshot, refusing any site that is not in it."""
    snapshot = store.snapshot()
    known = ints(snapshot.read(SITES, Scope.of_sites(keys), columns=["site"])["site"])
    if len(unknown := np.setdiff1d(keys, known)):
        raise NetbillError(f"no NMI {', '.join(_names(unknown))} is in the sites file; check it, or load its sites row")
    return snapshot


def _direct(
    store: Store, snapshot: Snapshot, step: Step, month: Month, decisions: list[_Decision], reason: str
) -> Snapshot:
    """Commit the decisions. They replace any hold of the month, but what was accepted stays accepted."""
    keys = np.unique(np.concatenate([decision.sites for decision in decisions]))
    replaced = _is(Direction.HOLD, month) | _is(Direction.LIFTED, month)
    rows = [DIRECTIONS.build(snapshot.read(DIRECTIONS, Scope.of_sites(keys)).filter(~replaced))]
    changes = []
    recorded = {"reason": reason, "user": store.user, "snapshot": snapshot.number}
    for direction, its_month, sites in decisions:
        decided = {"site": sites, "nmi": nmis_of(sites), "month": str(its_month), "direction": direction}
        days = {"from": day_date(its_month.first), "to": day_date(its_month.last)}
        rows.append(DIRECTIONS.build(decided | recorded))
        changes.append(CHANGES.build({"site": sites, **days, "cause": Cause.DIRECTION}))
    parts = write_part(store.folder, DIRECTIONS, pa.concat_tables(rows))
    parts += write_part(store.folder, CHANGES, pa.concat_tables(changes))
    facts = DirectionFacts(month=str(month), reason=reason, user=store.user, nmis=_names(keys))
    return store.commit(snapshot, step, parts, facts, conflicts=lambda commit: DIRECTIONS.name in commit.packed)
