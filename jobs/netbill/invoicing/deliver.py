"""Puts each issued invoice's files in its retailer's outbox, once, and writes them again on request.

Delivery makes two commits. The first names the staged files, so that after a crash or a race only those are moved.
The second records that they have arrived. So does a receipt outside the log, which outlives a restore from backup.
"""

import os
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass
from functools import partial

import pyarrow as pa

from netbill.engine import LOOP, Engine
from netbill.invoicing.invoice_files import each_invoice, invoices_numbered, is_as_sent, write_files
from netbill.invoicing.receipts import DeliveryReceipt, digest, read_receipt, receipt_from_lines, write_receipt
from netbill.invoicing.staging import (
    STAGING,
    is_staged,
    mark_staged,
    move,
    new_prefix,
    outbox_at,
    sweep,
    would_overwrite,
)
from netbill.ledger import reading
from netbill.ledger.reading import Invoice
from netbill.model.errors import NetbillError
from netbill.model.facts import DeliverFacts, StagedFiles, Step
from netbill.model.periods import Month
from netbill.model.progress import log
from netbill.model.settings import Settings
from netbill.model.tables.receivables import DELIVERIES
from netbill.model.text import path_name
from netbill.render.line_export import LINE_COLUMNS
from netbill.storage.folder import Folder, open_folder
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot, Store, retrying

_RECEIPTS = f"{STAGING}/delivered"  # within an outbox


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
class _Arrival:
    places: list[str]  # none if it had been delivered before the store was restored
    delivery: dict[str, object]  # its row of DELIVERIES


def outbox_of(snapshot: Snapshot) -> Folder:
    return outbox_at(snapshot, Settings.of(snapshot.settings).outbox)


def receipts_of(snapshot: Snapshot) -> Folder:
    """Return the folder of receipts. It is in the outbox if that is elsewhere, since it then outlives the store."""
    elsewhere = Settings.of(snapshot.settings).outbox
    return open_folder(outbox_of(snapshot).locate(_RECEIPTS) if elsewhere else snapshot.folder.locate("delivered"))


def statement_totals(snapshot: Snapshot) -> dict[str, StatementTotals]:
    """Return each delivered statement's totals, by invoice. One that is missing has not been delivered."""
    return {row["invoice"]: StatementTotals(**row) for row in snapshot.read(DELIVERIES).to_pylist()}


def deliver(store: Store, engine: Engine = LOOP) -> list[str]:
    """Deliver every invoice that has not been, and return the places of the files. One failure stops no other."""
    try:
        return _deliver(store, engine)
    finally:  # even with nothing due: a job may have been killed, or beaten, after it staged its files
        snapshot = store.snapshot()
        sweep(outbox_of(snapshot), statement_totals(snapshot))


@retrying
def _deliver(store: Store, engine: Engine) -> list[str]:
    snapshot = store.snapshot()
    if not (due := undelivered(snapshot)):
        return []
    store.start_writing()
    _warn_if_unnamed(snapshot, due)
    staged = _still_staged(snapshot, due)
    fresh, failures = _stage(snapshot, [invoice for invoice in due if invoice not in staged], engine)
    if fresh:
        named = {invoice.invoice: files for invoice, files in fresh.items()}
        snapshot = commit_delivery(store, snapshot, [], {"invoices": list(named), "staged": named})
    staged |= fresh
    ready = [invoice for invoice in due if invoice in staged]
    arrived, stuck = each_invoice(partial(_send, snapshot, staged), ready, "delivering invoices", engine)
    if arrived:
        rows = pa.Table.from_pylist([arrival.delivery for arrival in arrived.values()], DELIVERIES.schema)
        parts = write_part(store.folder, DELIVERIES, rows)
        commit_delivery(store, snapshot, parts, {"invoices": [invoice.invoice for invoice in arrived]})
    waiting = undelivered(store.snapshot()) if failures or stuck else []  # another job may have delivered them
    if causes := {invoice: cause for invoice, cause in (failures | stuck).items() if invoice in waiting}:
        advice = "These are issued but not delivered. Once that is mended, `netbill deliver` or the next run sends them"
        raise NetbillError(f"{_listed(causes)}\n{advice}")
    return [place for arrival in arrived.values() for place in arrival.places]


def undelivered(snapshot: Snapshot) -> list[Invoice]:
    """Return the invoices whose files have not reached the outbox."""
    delivered = statement_totals(snapshot)
    return [invoice for invoice in reading.invoices(snapshot) if invoice.invoice not in delivered]


def _still_staged(snapshot: Snapshot, due: list[Invoice]) -> dict[Invoice, StagedFiles]:
    named = {n: files for facts in snapshot.facts(DeliverFacts) for n, files in facts.get("staged", {}).items()}
    found = {invoice: named[invoice.invoice] for invoice in due if invoice.invoice in named}
    return {invoice: files for invoice, files in found.items() if _is_staged(snapshot, files)}


def _is_staged(snapshot: Snapshot, files: StagedFiles) -> bool:
    return is_staged(outbox_at(snapshot, files["outbox"]), files["prefix"])


def _stage(
    snapshot: Snapshot, due: list[Invoice], engine: Engine
) -> tuple[dict[Invoice, StagedFiles], dict[Invoice, str]]:
    outbox = outbox_of(snapshot)
    url = outbox.url if Settings.of(snapshot.settings).outbox else ""
    prefixes = {invoice: new_prefix(invoice.invoice) for invoice in due}
    written, failures = write_files(snapshot, outbox, prefixes, engine)
    staged = {}
    for invoice, files in written.items():
        mark_staged(outbox, prefixes[invoice])
        totals = asdict(files)
        del totals["names"], totals["detail_sha256"]
        staged[invoice] = StagedFiles(
            outbox=url, prefix=prefixes[invoice], names=files.names, totals=totals, detail_sha256=files.detail_sha256
        )
    return staged, failures


def _send(snapshot: Snapshot, all_staged: Mapping[Invoice, StagedFiles], invoice: Invoice) -> _Arrival:
    """Move an invoice's staged files to its retailer's folder, and write its receipt."""
    staged = all_staged[invoice]
    source = outbox_at(snapshot, staged["outbox"])
    outbox, receipts = outbox_of(snapshot), receipts_of(snapshot)
    if (receipt := read_receipt(receipts, invoice.invoice)) and receipt.delivery:
        if not is_as_sent(snapshot, invoice, receipt):
            raise NetbillError(
                f"another invoice of that number went to {receipt.retailer} on {receipt.issue_date}, so this one was "
                f"not sent. If that one is withdrawn, delete {receipts.locate(f'{invoice.invoice}.json')}"
            )
        return _Arrival([], receipt.delivery)
    moves = {staged["prefix"] + name: folder_of(invoice) + name for name in staged["names"]}
    _, detail, statement = moves.values()
    if taken := [to for name, to in moves.items() if would_overwrite(source, name, outbox, to)]:
        # An earlier version may have sent the same invoice in other words. Its files then stay.
        there = receipt_from_lines(outbox, detail)
        if not (there and is_as_sent(snapshot, invoice, there)):
            advice = "If what is there is withdrawn, move it out of the outbox"
            raise NetbillError(f"it would overwrite {', '.join(map(outbox.locate, taken))}. {advice}")
    for name, to in moves.items():
        if to not in taken:
            move(source, name, outbox, to)
    addressed = {"invoice": invoice.invoice, "retailer": invoice.retailer, "statement": outbox.locate(statement)}
    delivery: dict[str, object] = {**addressed, **staged["totals"]}
    if statement in taken:
        delivery["sha256"] = digest(outbox, statement)
    if sha256 := staged.get("detail_sha256"):  # absent if it was staged before there were receipts
        receipt = DeliveryReceipt(invoice.retailer, str(invoice.issue_date), list(LINE_COLUMNS), sha256, delivery)
        write_receipt(receipts, invoice.invoice, receipt)
    return _Arrival([outbox.locate(to) for to in moves.values() if to not in taken], delivery)


def commit_delivery(store: Store, base: Snapshot, parts: list[Part], facts: DeliverFacts) -> Snapshot:
    """Commit a step of a delivery. Raises ConflictError if another job has committed one since `base`."""
    return store.commit(base, Step.DELIVER, parts, facts, conflicts=lambda commit: commit.step == Step.DELIVER)


def folder_of(invoice: Invoice) -> str:
    """Return the prefix of an invoice's files within an outbox."""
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
    """Write the same files again, byte for byte, for these invoices or that billing month's. Record nothing."""
    snapshot = store.snapshot()
    folder = open_folder(to)
    chosen = invoices_numbered(snapshot, invoices) if invoices else reading.invoices(snapshot)
    if month is not None:
        numbers = reading.invoices_of_month(snapshot, month)
        chosen = [invoice for invoice in chosen if invoice.invoice in numbers]
    if not chosen:
        log.warning("no invoice %s, so nothing was written", f"has lines of {month}" if month else "has been issued")
    written, failures = write_files(snapshot, folder, {invoice: folder_of(invoice) for invoice in chosen}, engine)
    if failures:
        raise NetbillError(_listed(failures))
    return [folder.locate(folder_of(invoice) + name) for invoice, files in written.items() for name in files.names]
