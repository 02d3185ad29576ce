"""Records changes of tariff, after checking each against the network's policy."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa

from netbill.model.arrays import Row
from netbill.model.facts import ReassignFacts, Step
from netbill.model.sites import EVERY_SITE, Scope
from netbill.model.tables.base import Table
from netbill.model.tables.standing import ASSIGNMENTS, REASSIGNMENTS
from netbill.network.stores import as_if_committed, as_if_updated
from netbill.reassignment.desk import Decision, Desk, Reassigned
from netbill.reassignment.requests import Request, read_requests
from netbill.storage.commits import Commit
from netbill.storage.parts import write_part
from netbill.storage.store import Snapshot, Store, retrying

__all__ = ["Decision", "Reassigned", "Request", "as_if_reassigned", "read_requests", "reassign", "reassignments"]


@retrying
def reassign(
    store: Store, requests: Sequence[Request], *, dry_run: bool = False, specs: Path | None = None
) -> Reassigned:
    """Commit the requests that pass, together. A refusal stops no other request and does not raise: see `refusals`.

    A dry run commits nothing, and decides as if the store had been opened for writing with `specs`.
    """
    if dry_run:
        with as_if_updated(store, specs) as updated:
            return Desk(updated, requests, store.user).decide_all()
    snapshot = store.snapshot()
    desk = Desk(snapshot, requests, store.user)
    decided = desk.decide_all()
    record(store, snapshot, desk.tables(), decided, _changes_what_was_checked)
    return decided


def record(
    store: Store,
    base: Snapshot,
    tables: Mapping[Table, pa.Table],
    done: Reassigned,
    conflicts: Callable[[Commit], bool],
) -> None:
    """Commit what a desk accepted, if anything."""
    if tables:
        parts = [part for table, rows in tables.items() for part in write_part(store.folder, table, rows)]
        facts = ReassignFacts(accepted=sum(decision.outcome == "accepted" for decision in done.decisions))
        store.commit(base, Step.REASSIGN, parts, facts, conflicts=conflicts)


@contextmanager
def as_if_reassigned(
    store: Store, requests: Sequence[Request], specs: Path | None = None
) -> Iterator[tuple[Snapshot, Reassigned]]:
    """Yield the store as `specs` and then `reassign` would leave it, and the decisions. Nothing is committed."""
    with as_if_updated(store, specs) as updated:
        desk = Desk(updated, requests, store.user)
        decided = desk.decide_all()
        with as_if_committed(store, updated, Step.REASSIGN, desk.tables()) as snapshot:
            yield snapshot, decided


def _changes_what_was_checked(commit: Commit) -> bool:
    return commit.step == Step.SPECS or ASSIGNMENTS.name in commit.packed


def reassignments(snapshot: Snapshot, nmis: Iterable[str] = ()) -> list[Row]:
    """Return the recorded changes, oldest first for each site."""
    rows = snapshot.read(REASSIGNMENTS, Scope.of_nmis(named) if (named := list(nmis)) else EVERY_SITE).to_pylist()
    return sorted(rows, key=lambda row: row["nmi"])
