"""Puts each issued invoice's files in its retailer's outbox, once, and writes them again on request.

Delivery makes two commits. The first names the staged files, so that after a crash or a race only those are moved.
The second records that they have arrived.
"""

import os
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from netbill.engine import LOOP, Engine
from netbill.ledger import reading
from netbill.ledger.reading import Invoice
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.model.progress import log
from netbill.model.settings import Settings
from netbill.model.tables.billing import LINE_TOTALS
from netbill.model.tables.receivables import DELIVERIES
from netbill.model.text import path_name
from netbill.pipeline.invoicing.invoice_files import each_invoice, invoices_numbered, write_files
from netbill.reports.invoices.outbox import is_staged, mark_staged, move, staging_prefix, sweep
from netbill.storage.folder import Folder, open_folder
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot, Store, retrying


@dataclass(frozen=True)
class StatementTotals:
    """A delivered statement of charges, and what its records added up to."""

    invoice: str
    retailer: str
    statement: str
    sha256: str
    lines: int
    amount: int
    gst: int


@dataclass(frozen=True)
class _Staged:
    outbox: str  # empty for the store's own, which moves with the store
    prefix: str
    names: list[str]  # the statement is last
    totals: dict[str, Any]


def outbox_of(snapshot: Snapshot) -> Folder:
    return _outbox(snapshot, Settings.of(snapshot.settings).outbox)


def _outbox(snapshot: Snapshot, url: str) -> Folder:
    return open_folder(url or snapshot.folder.locate("outbox"))


def statement_totals(snapshot: Snapshot) -> dict[str, StatementTotals]:
    """By invoice. One that is missing has not been delivered."""
    return {row["invoice"]: StatementTotals(**row) for row in snapshot.read(DELIVERIES).to_pylist()}


def deliver(store: Store, engine: Engine = LOOP) -> list[str]:
    """Delivers every invoice that has not been, and returns the places of the files. One failure stops no other."""
    try:
        return retrying(partial(_deliver, store, engine))
    finally:  # even with nothing due: a job may have been killed, or beaten, after it staged its files
        snapshot = store.snapshot()
        sweep(outbox_of(snapshot), statement_totals(snapshot))


def _deliver(store: Store, engine: Engine) -> list[str]:
    snapshot = store.snapshot()
    if not (due := _undelivered(snapshot)):
        return []
    store.start_writing()
    _warn_if_unnamed(snapshot, due)
    outbox, staged = outbox_of(snapshot), _still_staged(snapshot, due)
    fresh, failures = _stage(snapshot, [invoice for invoice in due if invoice not in staged], engine)
    if fresh:
        snapshot = _commit(store, snapshot, fresh, [], staged={i.invoice: asdict(files) for i, files in fresh.items()})
    staged |= fresh
    items = {i: (_outbox(snapshot, staged[i].outbox), staged[i], _folder_of(i)) for i in due if i in staged}
    arrived, stuck = each_invoice(partial(_move_files, outbox), items, "delivering invoices", engine)
    if arrived:
        rows = [
            {
                "invoice": invoice.invoice,
                "retailer": invoice.retailer,
                "statement": places[-1],
                **staged[invoice].totals,
            }
            for invoice, places in arrived.items()
        ]
        parts = write_part(store.folder, DELIVERIES, pa.Table.from_pylist(rows, DELIVERIES.schema))
        _commit(store, snapshot, arrived, parts)
    waiting = _undelivered(store.snapshot()) if failures or stuck else []  # another job may have delivered them
    if causes := {invoice: cause for invoice, cause in (failures | stuck).items() if invoice in waiting}:
        advice = "These are issued but not delivered. Once that is mended, `netbill deliver` or the next run sends them"
        raise NetbillError(f"{_listed(causes)}\n{advice}")
    return [place for places in arrived.values() for place in places]


def _undelivered(snapshot: Snapshot) -> list[Invoice]:
    delivered = statement_totals(snapshot)
    return [invoice for invoice in reading.invoices(snapshot) if invoice.invoice not in delivered]


def _still_staged(snapshot: Snapshot, due: list[Invoice]) -> dict[Invoice, _Staged]:
    named = {n: files for commit in snapshot.steps("deliver") for n, files in commit.facts.get("staged", {}).items()}
    found = {invoice: _Staged(**named[invoice.invoice]) for invoice in due if invoice.invoice in named}
    return {i: files for i, files in found.items() if is_staged(_outbox(snapshot, files.outbox), files.prefix)}


def _stage(snapshot: Snapshot, due: list[Invoice], engine: Engine) -> tuple[dict[Invoice, _Staged], dict[Invoice, str]]:
    outbox, prefixes = outbox_of(snapshot), {invoice: staging_prefix(invoice.invoice) for invoice in due}
    url = outbox.url if Settings.of(snapshot.settings).outbox else ""
    written, failures = write_files(snapshot, outbox, prefixes, engine)
    staged = {}
    for invoice, files in written.items():
        mark_staged(outbox, prefixes[invoice])
        totals = asdict(files)
        staged[invoice] = _Staged(url, prefixes[invoice], totals.pop("names"), totals)
    return staged, failures


def _move_files(outbox: Folder, item: tuple[Folder, _Staged, str]) -> list[str]:
    source, staged, folder = item
    for name in staged.names:
        move(source, staged.prefix + name, outbox, folder + name)
    return [outbox.locate(folder + name) for name in staged.names]


def _commit(store: Store, base: Snapshot, invoices: Collection[Invoice], parts: list[Part], **facts: Any) -> Snapshot:
    facts["invoices"] = [invoice.invoice for invoice in invoices]
    return store.commit(base, "deliver", parts, facts, conflicts=lambda commit: commit.step == "deliver")


def _folder_of(invoice: Invoice) -> str:
    return f"{path_name(invoice.retailer)}/"


def _listed(failures: Mapping[Invoice, str]) -> str:
    return "\n".join(f"invoice {invoice.invoice}: {cause}" for invoice, cause in failures.items())


def _warn_if_unnamed(snapshot: Snapshot, invoices: list[Invoice]) -> None:
    settings = [Settings.of(snapshot.at(commit).settings) for commit in {invoice.commit for invoice in invoices}]
    if not all(found.distributor_name and found.distributor_abn for found in settings):
        log.warning(
            "the distributor's name and ABN are not both set, so these are not valid tax invoices. Before the next "
            "issue, run `netbill settings distributor_name=NAME distributor_abn=ABN`"
        )


def write_again(
    store: Store,
    to: str | os.PathLike[str],
    invoices: Collection[str] | None = None,
    month: Month | str | None = None,
    engine: Engine = LOOP,
) -> list[str]:
    """The same files, byte for byte, for these invoices or those with lines of that billing month. Records nothing."""
    snapshot, folder = store.snapshot(), open_folder(to)
    chosen = invoices_numbered(snapshot, invoices) if invoices else reading.invoices(snapshot)
    if month is not None:
        totals = snapshot.read(LINE_TOTALS, columns=["invoice", "month"])
        numbers = set(totals.filter(pc.equal(totals["month"], str(month)))["invoice"].to_pylist())
        chosen = [invoice for invoice in chosen if invoice.invoice in numbers]
    if not chosen:
        log.warning("no invoice %s, so nothing was written", f"has lines of {month}" if month else "has been issued")
    written, failures = write_files(snapshot, folder, {invoice: _folder_of(invoice) for invoice in chosen}, engine)
    if failures:
        raise NetbillError(_listed(failures))
    return [folder.locate(_folder_of(invoice) + name) for invoice, files in written.items() for name in files.names]
