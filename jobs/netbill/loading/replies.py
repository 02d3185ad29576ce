"""Takes in remittance and dispute files for `load`, and matches them to the ledger."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.fields import participant_text
from netbill.invoicing.invoice_files import distributor_of
from netbill.ledger.reading import Invoice, invoice_lines, invoices
from netbill.loading.repeated_replies import SeenReplies, identity_of_bytes
from netbill.model.arrays import encode, ints
from netbill.model.errors import Fault, InputError
from netbill.model.intake import Document, Receipt
from netbill.model.money import dollars
from netbill.model.periods import Month
from netbill.model.tables.base import columns_of
from netbill.model.tables.receivables import DISPUTES, PAYMENT_TOTALS, PAYMENTS, SPLIT, Outcome
from netbill.model.text import count
from netbill.receivables.matching import match_disputes, match_payments, unmatched, why_unmatched
from netbill.receivables.replies.reader import Reply, UndatedError, read_reply, reply_kind
from netbill.storage.parts import Part, read_part, read_parts, write_part
from netbill.storage.store import Snapshot

_EXAMPLES = 5
_TOTALS_BY = ("date", "retailer", "invoice", "outcome", "source")
_SUMMED = ("amount", "applied", "unapplied", *SPLIT)


def take_remittances(snapshot: Snapshot, documents: Sequence[Document]) -> tuple[list[Part], list[Receipt]]:
    """Writes parts for the caller to commit. There is a receipt for each document that is a remittance or dispute."""
    recognised = [(document, kind) for document in documents if (kind := reply_kind(document))]
    if not recognised:
        return [], []
    issued, seen = invoices(snapshot), SeenReplies(snapshot)
    distributor = distributor_of(snapshot).participant
    receipts, warnings = [], list[Fault]()
    records: dict[str, list[pa.Table]] = {"remittance": [], "dispute": []}
    for document, kind in recognised:
        try:
            reply = _unless_seen(document, seen)
            if isinstance(reply, str):
                again = Fault(document.name, None, f"the same {kind} as {reply}, so it is not counted again")
                receipts.append(Receipt(document.name, kind, warnings=(again,)))
                continue
            retailer = _retailer(reply, issued)
            rows = _addressed(reply, retailer, document.name, issued)
            if not _is_named(distributor, reply.distributor) and not _was_ours(snapshot, reply, rows, issued):
                cause = f"addressed to {reply.distributor[:40]!r}, not {distributor}; pass it on, or have it corrected"
                raise InputError(Fault(document.name, reply.line, cause))
        except InputError as error:
            receipts.append(Receipt(document.name, kind, faults=error.faults))
            continue
        seen.add(document, kind, retailer, reply.identity)
        records[kind].append(rows)
        receipts.append(Receipt(document.name, kind, rows.num_rows, warnings=reply.warnings))
    parts = seen.write()
    parts += _take_payments(snapshot, records["remittance"], issued, warnings)
    parts += _take_disputes(snapshot, records["dispute"], issued, warnings)
    by_file = defaultdict(list)
    for warning in warnings:
        by_file[warning.file].append(warning)
    return parts, [replace(receipt, warnings=(*receipt.warnings, *by_file[receipt.name])) for receipt in receipts]


def _unless_seen(document: Document, seen: SeenReplies) -> Reply | str:
    """The reply, or the name under which it was counted before. Raises InputError if it is new and faulty."""
    if earlier := seen.source_of(identity_of_bytes(document)):
        return earlier
    try:
        reply = read_reply(document)
    except UndatedError as error:
        if earlier := seen.source_of(error.identity):
            return earlier
        raise
    return seen.source_of(reply.identity) or reply


def _is_named(participant: str, written: str) -> bool:
    """A retailer may quote an id as our statement wrote it, or in another case."""
    return written.upper() in (participant.upper(), participant_text(participant).upper())


def _was_ours(snapshot: Snapshot, reply: Reply, rows: pa.Table, issued: list[Invoice]) -> bool:
    """Whether it answers an invoice that went out under the id that it is addressed to."""
    quoted = set(pc.unique(rows["invoice"]).to_pylist())
    commits = {invoice.commit for invoice in issued if invoice.invoice in quoted}
    return any(_is_named(distributor_of(snapshot.at(commit)).participant, reply.distributor) for commit in commits)


def _retailer(reply: Reply, issued: list[Invoice]) -> str:
    """The ledger's id for the sender."""
    known = {invoice.retailer for invoice in issued}
    if reply.retailer in known:
        return reply.retailer
    return next((name for name in sorted(known) if _is_named(name, reply.retailer)), reply.retailer)


def _addressed(reply: Reply, retailer: str, source: str, issued: list[Invoice]) -> pa.Table:
    """A retailer's records match its own invoices only."""
    own = pa.array([invoice.invoice for invoice in issued if invoice.retailer == retailer], pa.string())
    quoted, rows = reply.records["invoice"], reply.records.num_rows
    columns = {"invoice": pc.if_else(pc.is_in(quoted, own), quoted, "")}
    columns |= {"retailer": pa.repeat(retailer, rows), "source": pa.repeat(source, rows)}
    return pa.table(columns_of(reply.records) | columns)


def _by_invoice(files: list[pa.Table], issued: list[Invoice]) -> Iterator[tuple[Invoice | None, pa.Table]]:
    by_number = {invoice.invoice: invoice for invoice in issued}
    records = pa.concat_tables(files).combine_chunks()
    index, numbers = encode(records["invoice"])
    groups = np.split(np.argsort(index, kind="stable"), np.cumsum(np.bincount(index))[:-1])
    for number, rows in zip(numbers, groups, strict=False):
        yield by_number.get(number), records.take(rows)


def _payment_parts(snapshot: Snapshot, quoted: list[Invoice]) -> dict[str, list[Part]]:
    """By invoice, the parts of PAYMENTS that hold it, oldest first. The log names it, or else the part is opened."""
    since = min((invoice.issued_in for invoice in quoted), default=snapshot.number)
    found = defaultdict(list)
    for part in snapshot.parts(PAYMENTS):
        if part.commit > since:
            (number,) = part.keys or (read_part(snapshot.folder, part, columns=["invoice"])["invoice"][0].as_py(),)
            found[number].append(part)
    return found


def _take_payments(snapshot: Snapshot, files: list[Any], issued: list[Invoice], warnings: list[Fault]) -> list[Part]:
    if not files:
        return []
    quoted = {number for records in files for number in pc.unique(records["invoice"]).to_pylist()}
    stored = _payment_parts(snapshot, [invoice for invoice in issued if invoice.invoice in quoted])
    parts, totals, examples = [], [], []
    for invoice, records in _by_invoice(files, issued):
        if invoice is None:
            rows = unmatched(records)
        else:
            earlier = read_parts(snapshot.folder, PAYMENTS, stored.get(invoice.invoice, ()))
            rows = pa.concat_tables(match_payments(records.sort_by("date"), earlier, invoice_lines(snapshot, invoice)))
            warnings.extend(_left_out(invoice, earlier, rows))
            warnings.extend(_too_early(invoice, rows))
        keys = (invoice.invoice if invoice else "",)
        parts += [replace(part, keys=keys) for part in write_part(snapshot.folder, PAYMENTS, rows, by="invoice")]
        sums = [(name, "sum") for name in _SUMMED]
        summed = rows.group_by(_TOTALS_BY, use_threads=False).aggregate([([], "count_all"), *sums])
        totals.append(PAYMENT_TOTALS.build(summed.rename_columns([*_TOTALS_BY, "records", *_SUMMED])))
        examples.append(rows.filter(pc.not_equal(rows["outcome"], Outcome.PAID)))
    if not totals:
        return []
    warnings.extend(_payment_warnings(pa.concat_tables(examples)))
    return parts + write_part(snapshot.folder, PAYMENT_TOTALS, pa.concat_tables(totals))


def _left_out(invoice: Invoice, earlier: Any, rows: Any) -> Iterator[Fault]:
    """A retailer can also pay short by leaving records out."""
    billed, paid = invoice.amount + invoice.gst, int(ints(earlier["applied"]).sum() + ints(rows["applied"]).sum())
    short = rows.filter(pc.field("outcome") == Outcome.SHORT)
    if ints(rows["applied"]).any() and billed - paid not in (0, (ints(short["due"]) - ints(short["applied"])).sum()):
        cause = f"short payment: remittances so far cover {dollars(paid)} of the {dollars(billed)} on invoice"
        yield Fault(rows["source"][0].as_py(), None, f"{cause} {invoice.invoice}")


def _too_early(invoice: Invoice, rows: Any) -> Iterator[Fault]:
    """Cash posts to the month of its date, so a mistyped year would go unseen in an old journal."""
    early = rows.filter(pa.array(ints(rows["date"]) < Month.parse(invoice.first_month).first))
    for source in pc.unique(early["source"]).to_pylist():
        row = early.filter(pc.field("source") == source).sort_by("source_line").slice(0, 1).to_pylist()[0]
        cause = f"paid on {row['date']}, before invoice {invoice.invoice}'s first month, {invoice.first_month}"
        yield Fault(source, row["source_line"], f"{cause}; if the date is wrong, load it negated and then corrected")


def _payment_warnings(rows: Any) -> Iterator[Fault]:
    for group in rows.group_by(["source", "outcome"], use_threads=False).aggregate([]).to_pylist():
        source, outcome = group["source"], group["outcome"]
        alike = rows.filter((pc.field("source") == source) & (pc.field("outcome") == outcome))
        for row in alike.take(pc.sort_indices(alike["source_line"])[:_EXAMPLES]).to_pylist():
            yield Fault(source, row["source_line"], _payment_finding(row))
        if alike.num_rows > _EXAMPLES:
            more = count(alike.num_rows - _EXAMPLES, f"more {outcome} payment")
            yield Fault(source, None, f"{more}; see `netbill receivables --exceptions`")


def _payment_finding(row: dict[str, Any]) -> str:
    """What is wrong with a row of PAYMENTS, in words."""
    paid = f"{row['outcome']} payment: {dollars(row['amount'])} for {_place(row)}"
    if row["outcome"] == Outcome.UNMATCHED:
        return f"{paid}; {why_unmatched(row)}, so it is kept as unapplied"
    if row["outcome"] == Outcome.REFUND:
        return f"refund: {dollars(-row['unapplied'])} that was unapplied is returned for {_place(row)}"
    if row["outcome"] == Outcome.SHORT:
        return f"{paid} leaves {dollars(row['due'] - row['applied'])} owing"
    return f"{paid}, on which {dollars(row['due'])} was owing; {dollars(row['unapplied'])} is kept as unapplied"


def _place(row: dict[str, Any]) -> str:
    line = "" if row["line"] is None or row["line"] < 0 else f" line {row['line']}"
    return f"invoice {row['invoice'] or repr(row['quoted'][:40])}{line}, NMI {row['nmi'] if row['site'] else 'invalid'}"


def _take_disputes(snapshot: Snapshot, files: list[Any], issued: list[Invoice], warnings: list[Fault]) -> list[Part]:
    number, numbered = sum(part.rows for part in snapshot.parts(DISPUTES)) + 1, []
    for records in files:
        numbered.append(records.append_column("dispute", pa.array(np.arange(records.num_rows) + number)))
        number += records.num_rows
    found = [DISPUTES.empty()]
    for invoice, records in _by_invoice(numbered, issued) if files else ():
        found.extend(match_disputes(records, invoice_lines(snapshot, invoice) if invoice else ()))
    rows = pa.concat_tables(found)
    lost = rows.filter(rows["month"].is_null()).sort_by("dispute")
    for source in pc.unique(lost["source"]).to_pylist():
        own = lost.filter(pc.equal(lost["source"], source))
        for row in own.slice(0, _EXAMPLES).to_pylist():
            cause = f"unmatched dispute of {_place(row)}: {why_unmatched(row)}; it stays open as {row['dispute']}"
            warnings.append(Fault(source, row["source_line"], cause))
        if own.num_rows > _EXAMPLES:
            more = count(own.num_rows - _EXAMPLES, "more unmatched dispute")
            warnings.append(Fault(source, None, f"{more}; see `netbill disputes`"))
    return write_part(snapshot.folder, DISPUTES, rows)
