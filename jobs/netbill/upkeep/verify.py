"""Rechecks a whole store, trusting no cache: the chain of commits, every file's hash, and the ledger."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate, chain
from typing import TypeVar

import pyarrow as pa

from netbill.engine import LOOP, Engine
from netbill.invoicing.deliver import outbox_of, statement_totals
from netbill.invoicing.restored import lost_numbers, next_invoice, sent_from
from netbill.ledger.invariants import Ledger, LineChecks, check_sites, summed_lines
from netbill.ledger.reading import Invoice, invoices
from netbill.model.errors import NetbillError
from netbill.model.facts import CheckFacts, SettingsFacts, Step
from netbill.model.progress import log
from netbill.model.settings import Settings
from netbill.model.sites import Scope
from netbill.model.tables.billing import INVOICES, LINE_TOTALS, LINES
from netbill.model.tables.receivables import DELIVERIES
from netbill.model.text import count
from netbill.network.stores import no_store
from netbill.storage.commits import Commit
from netbill.storage.folder import Folder, sha256_of
from netbill.storage.log import audit_log, read_log
from netbill.storage.parts import Part
from netbill.storage.store import Snapshot, Store
from netbill.upkeep.reclaim import kept_parts

_T = TypeVar("_T")
_LEDGER = (INVOICES.name, LINES.name, LINE_TOTALS.name, DELIVERIES.name)
_BYTES_IN_TASK = 256 << 20
_BYTES_TO_OPEN = 1 << 20  # what opening a file costs, as bytes that could have been hashed
_LINES_IN_TASK = 500_000
_FEW_TASKS = 8  # done in less time than a cluster takes to start


@dataclass
class Verified:
    faults: list[str] = field(default_factory=list)
    commits: int = 0
    head: str = ""  # the last commit's hash, which vouches for everything before it
    files: int = 0
    size: int = 0
    invoices: int | None = None  # None if the ledger was too damaged to check
    lines: int = 0

    def summary(self) -> str:
        files = f"{count(self.commits, 'commit')} and {count(self.files, 'file')} ({self.size / 1e6:,.1f} MB)"
        ledger = (
            "but not the ledger, which needs its files whole"
            if self.invoices is None
            else f"and a ledger of {count(self.invoices, 'invoice')} and {count(self.lines, 'line')}"
        )
        return f"Checked {files}, {ledger}: {count(len(self.faults), 'fault') if self.faults else 'no faults'}"


@dataclass(frozen=True)
class _Expected:
    path: str
    sha256: str
    size: int
    since: str  # when it had that hash, and the remedy


def verify(store: Store, engine: Engine = LOOP) -> Verified:
    """Return every fault that can be found in the store. This writes nothing, so other jobs may run meanwhile."""
    folder = store.folder
    commits, faults = audit_log(folder)
    if not commits and not faults:
        raise no_store(folder)
    parts = kept_parts(commits)
    files: dict[tuple[str, str], _Expected] = {}
    for part in parts:  # an issue lists some of its draft's files again
        since = f"since commit {part.commit}; restore it from a backup"
        files.setdefault((part.path, part.sha256), _Expected(part.path, part.sha256, part.size, since))
    damaged = _damaged(folder, list(files.values()), engine)
    if (
        damaged and not faults and (later := read_log(folder, Snapshot(folder, commits).commits)[len(commits) :])
    ):  # a reclaim may have run
        kept = {part.path for part in kept_parts([*commits, *later])}
        damaged = {path: fault for path, fault in damaged.items() if path in kept}
    head = commits[-1].hash if commits else ""
    size = sum(file.size for file in files.values())
    result = Verified([*faults, *damaged.values(), *_lost_pages(folder, commits)], len(commits), head, len(files), size)
    whole_log = bool(commits) and commits[-1].number == len(commits)
    if whole_log and not any(part.path in damaged for part in parts if part.table in _LEDGER):
        snapshot = Snapshot(folder, commits)
        ledger = _ledger(snapshot, engine)
        result.faults += [*ledger.faults(), *_check_outbox(snapshot, ledger.invoices, engine)]
        result.invoices = len(ledger.invoices)
        result.lines = sum(invoice.lines for invoice in ledger.invoices)
    return result


def _batches(items: Sequence[_T], weight: Callable[[_T], int], limit: int) -> list[list[_T]]:
    batches: dict[int, list[_T]] = {}
    for item, before in zip(items, accumulate(map(weight, items), initial=0), strict=False):
        batches.setdefault(before // limit, []).append(item)
    return list(batches.values())


def _damaged(folder: Folder, files: list[_Expected], engine: Engine) -> dict[str, str]:
    """Return, by path, the fault of each file that is not as expected."""
    batches = _batches(files, lambda file: file.size + _BYTES_TO_OPEN, _BYTES_IN_TASK)
    found = engine.map(partial(_hash_files, folder), batches, "hashing files", small=len(batches) <= _FEW_TASKS)
    return dict(chain(*found))


def _hash_files(folder: Folder, files: list[_Expected]) -> list[tuple[str, str]]:
    hashes = folder.each(partial(_hash_and_cause, folder), [file.path for file in files])
    return [
        (file.path, f"{folder.locate(file.path)}: {cause} {file.since}")
        for file, (sha256, cause) in zip(files, hashes, strict=True)
        if sha256 != file.sha256
    ]


def _hash_and_cause(folder: Folder, path: str) -> tuple[str | None, str]:
    try:
        with folder.open(path) as file:
            return sha256_of(file), "has changed"
    except FileNotFoundError:
        return None, "has gone missing"
    except OSError as error:
        return None, f"has become unreadable ({error})"


def _lost_pages(folder: Folder, commits: Sequence[Commit]) -> list[str]:
    """Return a fault for each missing page of the gate's. They have no hash: checking a draft again rewrites one."""
    named = {commit.facts_as(CheckFacts)["docs"]: commit.number for commit in commits if commit.step == Step.CHECK}
    present = {file.name for file in folder.list("checks") if file.size}
    return [
        f"{folder.locate(page)}: has gone missing since commit {number}; restore it from a backup"
        for page, number in named.items()
        if page and page not in present
    ]


def _check_outbox(snapshot: Snapshot, issued: list[Invoice], engine: Engine) -> list[str]:
    """Return a fault for each delivered statement that has changed. One that is gone was collected by its retailer."""
    outbox, delivered = outbox_of(snapshot), statement_totals(snapshot)
    if waiting := [invoice for invoice in issued if invoice.invoice not in delivered]:
        log.warning("%s not yet delivered; `netbill deliver` sends them", count(len(waiting), "invoice"))
    try:
        sizes = {file.name: file.size for file in outbox.list()}
        lost = lost_numbers(sent_from(snapshot), next_invoice(snapshot))
    except NetbillError as error:
        return [str(error)]
    if lost:  # no fault in itself: this may be a backup, or a job may have issued them just now
        advice = 'if this store was restored, see "Restoring from backup" in the runbook'
        log.warning("invoices up to %s have been delivered, and this ledger ends before them; %s", lost[-1], advice)
    since = "since it was delivered; `netbill export statements` writes it again"
    names = {"/".join(sent.statement.split("/")[-2:]): sent.sha256 for sent in delivered.values()}
    files = [_Expected(name, sha256, sizes[name], since) for name, sha256 in names.items() if name in sizes]
    return [fault for name, fault in _damaged(outbox, files, engine).items() if outbox.exists(name)]


def _ledger(snapshot: Snapshot, engine: Engine) -> Ledger:
    folder, parts = snapshot.folder, snapshot.parts(LINES)
    batches = _batches(parts, lambda part: part.rows, _LINES_IN_TASK)
    small = len(batches) <= _FEW_TASKS
    sums = engine.map(partial(summed_lines, folder), batches, "adding up lines", small=small)
    scopes = Scope.split(sum(part.rows for part in parts) // _LINES_IN_TASK)
    items = [(scope, [part for part in parts if part.touches(scope)]) for scope in scopes]
    tallies = engine.map(partial(_check_scope, folder), items, "checking lines", small=small)
    return Ledger(
        invoices(snapshot),
        Settings.of(snapshot.settings).first_invoice,
        recorded=snapshot.read(LINE_TOTALS),
        summed=pa.concat_tables([LINE_TOTALS.empty(), *sums]),
        tally=LineChecks.joined(tallies),
        skips={str(int(n)) for facts in snapshot.facts(SettingsFacts) if (n := facts["settings"].get("next_invoice"))},
    )


def _check_scope(folder: Folder, item: tuple[Scope, list[Part]]) -> LineChecks:
    scope, parts = item
    months: dict[str | None, list[Part]] = {}
    for part in parts:
        months.setdefault(part.month, []).append(part)
    return check_sites(folder, scope, months)
