"""One request before it is recorded: the policy's answer, and what a backfill of the site would then issue."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from netbill.billing.options import Options
from netbill.billing.preview import AMOUNTS, preview
from netbill.model.errors import NetbillError
from netbill.model.facts import Step
from netbill.model.money import scaled
from netbill.model.sites import Scope
from netbill.model.tables.base import Table
from netbill.model.tables.standing import SITES
from netbill.network.stores import spec_update
from netbill.reassignment.desk import Decision, Desk, Reassigned
from netbill.reassignment.reassign import record
from netbill.reassignment.requests import Request
from netbill.storage.parts import write_part
from netbill.storage.scratch import ScratchFolder
from netbill.storage.store import Snapshot, Store, retrying


class RebilledMonth(NamedTuple):
    """A row of a backfill's dry run, in cents without GST."""

    month: str
    retailer: str
    before: int
    after: int
    waived: int  # under the back-billing limit
    difference: int
    cause: str
    note: str | None


class StuckMonth(NamedTuple):
    """An issued month that a backfill could not rate."""

    month: str
    why: str


@dataclass(frozen=True)
class SiteBackfill:
    months: tuple[RebilledMonth, ...] = ()
    stuck: tuple[StuckMonth, ...] = ()

    @property
    def total(self) -> dict[str, int]:
        """The sum of each amount of `months`."""
        return {name: sum(getattr(month, name) for month in self.months) for name in AMOUNTS}


@dataclass(frozen=True)
class ProposedChange:
    decision: Decision
    backfill: SiteBackfill  # after the change, if it is accepted
    anyway: SiteBackfill  # without it: other changes to the site may be waiting

    @property
    def digest(self) -> str:
        """A name for this answer and these dollars, which changes if they do."""
        decision = self.decision
        answer = (decision.request, decision.outcome, decision.suffixes, decision.previous, decision.details)
        return hashlib.sha256(repr((answer, self.backfill, self.anyway)).encode()).hexdigest()


def propose(snapshot: Snapshot, request: Request) -> ProposedChange:
    """Return what `reassign` and then `backfill --nmi` would do today. Nothing is written, not even a scratch file."""
    if update := spec_update(snapshot, snapshot.network, None):  # recording would first take in newer bundled specs
        snapshot = _in_memory(snapshot, Step.SPECS, update.tables)
    return _proposed(snapshot, request, "")[0]


@retrying
def reassign_as_proposed(store: Store, request: Request, digest: str) -> ProposedChange:
    """Record a request. Raises NetbillError unless it is accepted, with the answer that had this digest."""
    snapshot = store.snapshot()
    change, tables = _proposed(snapshot, request, store.user)
    if change.decision.outcome == "unchanged":
        raise NetbillError(f"{request.nmi} is already on {request.tariff} for those days, so nothing was recorded.")
    if change.digest != digest:
        raise NetbillError(
            "The policy's answer or the dollar effect has changed since the preview, so nothing was recorded. "
            "Go back to see it as it is now."
        )
    if change.decision.outcome == "refused":
        raise NetbillError("\n".join(fault.cause for fault in change.decision.messages))
    record(store, snapshot, tables, Reassigned((change.decision,)), conflicts=lambda _: True)
    return change


def _proposed(snapshot: Snapshot, request: Request, user: str) -> tuple[ProposedChange, Mapping[Table, pa.Table]]:
    desk = Desk(snapshot, [request], user)
    (decision,) = desk.decide_all().decisions
    tables = desk.tables()
    if not tables or not snapshot.read(SITES, Scope.of_nmis([request.nmi]), columns=["nmi"]).num_rows:
        return ProposedChange(decision, SiteBackfill(), SiteBackfill()), tables
    before, after = (_in_memory(snapshot, Step.REASSIGN, added) for added in ({}, tables))
    return ProposedChange(decision, _backfill(after, request.nmi), _backfill(before, request.nmi)), tables


def _in_memory(base: Snapshot, step: Step, tables: Mapping[Table, pa.Table]) -> Snapshot:
    """Return a snapshot with these rows added, in a folder that keeps them, and whatever else is written, in memory."""
    snapshot = Snapshot(ScratchFolder(base.folder), base.commits)
    parts = [part for table, rows in tables.items() for part in write_part(snapshot.folder, table, rows)]
    return snapshot.as_if(step, "", parts) if parts else snapshot


def _backfill(snapshot: Snapshot, nmi: str) -> SiteBackfill:
    with preview(snapshot, options=Options(nmis=(nmi,))) as found:
        rows = [row for table in found.rows() for row in table.to_pylist()]
    months = (
        RebilledMonth(
            row["month"],
            row["retailer"],
            **{name: scaled(row[name], 2) for name in AMOUNTS},
            cause=row["cause"] or "",
            note=row["note"],
        )
        for row in rows
        if row["difference"] is not None
    )
    stuck = (StuckMonth(row["month"], row["note"]) for row in rows if row["difference"] is None)
    return SiteBackfill(tuple(months), tuple(stuck))
