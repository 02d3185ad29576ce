"""An analyst holds a site-month, or releases it. The next run or backfill acts on that."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.inputs import HELD_AT_ONCE, inputs_of, read_once
from netbill.billing.releasing import Decided, decide_estimate, decide_release, decisions
from netbill.billing.screening.figures import sites_in
from netbill.billing.screening.screen import screened
from netbill.model.arrays import Ints, Row, ints, listed
from netbill.model.codes import Direction
from netbill.model.errors import NetbillError
from netbill.model.facts import DirectionFacts, Step
from netbill.model.periods import Month, day_date, today
from netbill.model.sites import Scope, nmis_of, site_keys
from netbill.model.tables.base import columns_of
from netbill.model.tables.standing import CHANGES, DIRECTIONS, SITES, Cause
from netbill.model.text import checked_reason
from netbill.network.stores import book_of
from netbill.rating.month import rate_month
from netbill.storage.parts import write_part
from netbill.storage.store import Snapshot, Store, retrying


@dataclass(frozen=True)
class Released:
    lifted: list[str]  # NMIs that were held by hand
    accepted: list[str]  # NMIs whose providers' estimates may now be billed
    still_held: list[Row]  # rows of HOLDS
    data_accepted: dict[Month, list[str]] = field(default_factory=dict)  # NMIs, by the month of the implausible data
    estimated: list[str] = field(default_factory=list)  # NMIs whose gaps will be billed on like days
    refused: dict[str, str] = field(default_factory=dict)  # why, by NMI


@retrying
def hold(store: Store, nmis: Sequence[str], month: Month, reason: str) -> None:
    """Hold the sites in that month, and withdraw any decision to estimate it. A bill already issued stands."""
    keys = np.unique(site_keys(nmis))
    why = checked_reason(reason)
    _direct(store, _snapshot_with(store, keys), Step.HOLD, month, decisions(Direction.HOLD, month, keys), why)


@retrying
def release(
    store: Store,
    nmis: Sequence[str],
    month: Month,
    reason: str,
    *,
    estimate: bool = False,
    skip_refused: bool = False,
    dry_run: bool = False,
    as_of: int | None = None,
) -> Released:
    """Lift a hold made by hand; at a site with none, accept estimated or implausible data.

    Only with `estimate` is missing data released, to be billed on like days. Raises NetbillError, and releases nothing,
    if any site is refused, unless `skip_refused`. A dry run does not say what would still be held. It also raises if
    any of these site-months has been held or released since the commit `as_of`, which the decision rests on.
    """
    keys = np.unique(site_keys(nmis))
    reason = checked_reason(reason)
    if estimate and month >= Month.of(today()):
        raise NetbillError(f"{month} is not over, so it cannot be estimated yet; its data may still come")
    snapshot = _snapshot_with(store, keys)
    for commit in () if as_of is None else snapshot.since(as_of, Step.HOLD, Step.RELEASE):
        facts = commit.facts_as(DirectionFacts)
        if facts["month"] == str(month) and (both := set(facts["nmis"]) & set(listed(nmis_of(keys)))):
            raise NetbillError(f"{commit.user} has just decided on {min(both)} in {month}; look at it again")
    decide = decide_estimate if estimate else decide_release
    found = Decided.joined(decide(snapshot, some, month) for some in _batches(keys))
    if found.refused and not skip_refused:
        raise NetbillError("\n".join(f"{nmi} in {month} {why}" for nmi, why in sorted(found.refused.items())))
    still_held: list[Row] = []
    if found.rows.num_rows and not dry_run:
        after = _direct(store, snapshot, Step.RELEASE, month, found.rows, reason)
        still_held = [row for some in _batches(sites_in(found.rows)) for row in _holds(after, some, month).to_pylist()]
    data = _by_month(_of(found.rows, Direction.ACCEPT_DATA))
    return Released(
        lifted=_names(_of(found.rows, Direction.LIFTED)),
        accepted=_names(_of(found.rows, Direction.ACCEPT_ESTIMATES)),
        still_held=still_held,
        data_accepted={each: _names(rows) for each, rows in data.items()},
        estimated=_names(_of(found.rows, Direction.ESTIMATE)),
        refused=found.refused,
    )


def _batches(keys: Ints) -> Iterator[Ints]:
    return (keys[start : start + HELD_AT_ONCE] for start in range(0, len(keys), HELD_AT_ONCE))


def _of(rows: pa.Table, direction: Direction) -> pa.Table:
    return rows.filter(pc.field("direction") == direction)


def _by_month(rows: pa.Table) -> dict[Month, pa.Table]:
    months = sorted(listed(pc.unique(rows["month"])))
    return {Month.parse(month): rows.filter(pc.field("month") == month) for month in months}


def _names(rows: pa.Table) -> list[str]:
    return sorted(listed(nmis_of(sites_in(rows))))


def _holds(snapshot: Snapshot, keys: Ints, month: Month) -> pa.Table:
    """Return the sites' holds as the inputs stand now, whatever the last run found."""
    inputs = read_once(inputs_of(snapshot, Scope.of_sites(keys), book_of(snapshot)))
    return screened(snapshot, inputs, month, rate_month(inputs, month)).holds


def _snapshot_with(store: Store, keys: Ints) -> Snapshot:
    """Return the store's snapshot, refusing any site that is not in it."""
    snapshot = store.snapshot()
    known = ints(snapshot.read(SITES, Scope.of_sites(keys), columns=["site"])["site"])
    if unknown := ", ".join(sorted(listed(nmis_of(np.setdiff1d(keys, known))))):
        raise NetbillError(f"no NMI {unknown} is in the sites file; check it, or load its sites row")
    return snapshot


def _direct(store: Store, snapshot: Snapshot, step: Step, month: Month, decided: pa.Table, reason: str) -> Snapshot:
    """Commit rows of DIRECTIONS. They replace any hold of the month, but what was accepted stays accepted."""
    ended = [Direction.HOLD, Direction.LIFTED, *[Direction.ESTIMATE] * (step == Step.HOLD)]
    earlier = snapshot.read(DIRECTIONS, Scope.of_sites(sites_in(decided)))
    earlier = earlier.filter(~((pc.field("month") == str(month)) & pc.field("direction").isin(ended)))
    recorded = {"reason": reason, "user": store.user, "snapshot": snapshot.number}
    rows = pa.concat_tables([DIRECTIONS.build(earlier), DIRECTIONS.build(columns_of(decided) | recorded)])
    changes = []
    for each, its in _by_month(decided).items():
        days = {"from": day_date(each.first), "to": day_date(each.last)}
        changes.append(CHANGES.build({"site": sites_in(its), **days, "cause": Cause.DIRECTION}))
    parts = write_part(store.folder, DIRECTIONS, rows) + write_part(store.folder, CHANGES, pa.concat_tables(changes))
    facts = DirectionFacts(month=str(month), reason=reason, user=store.user, nmis=_names(decided))
    if estimated := _names(_of(decided, Direction.ESTIMATE)):
        facts["estimated"] = estimated
    return store.commit(snapshot, step, parts, facts, conflicts=lambda commit: DIRECTIONS.name in commit.packed)
