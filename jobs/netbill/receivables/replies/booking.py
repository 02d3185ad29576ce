"""Books the records of remittance and dispute files against the ledger, and warns of those that do not fit."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.fields import participant_text
from netbill.invoicing.invoice_files import distributor_of
from netbill.ledger.reading import Invoice, invoice_lines, invoices
from netbill.model.arrays import Row, Values, encode, ints, listed, whole
from netbill.model.errors import Fault, InputError
from netbill.model.money import dollars
from netbill.model.periods import Month
from netbill.model.tables.base import with_columns
from netbill.model.tables.receivables import (
    DISPUTES,
    OPENING_BALANCES,
    OPENING_TOTALS,
    PAYMENT_TOTALS,
    PAYMENTS,
    PaymentOutcome,
)
from netbill.model.text import count
from netbill.receivables.matching import match_disputes, match_payments, payment_totals, unmatched, why_unmatched
from netbill.receivables.opening.disputed import with_opening
from netbill.receivables.opening.items import find_items
from netbill.receivables.opening.payments import ON_OPENING, book_payments, invoice_of, opening_totals_of
from netbill.receivables.replies.reader import DISPUTE, REMITTANCE, Reply
from netbill.storage.parts import Part, read_parts, write_part
from netbill.storage.store import Snapshot

_EXAMPLES = 5


class Bookkeeper:
    """Collects the records of one load's replies, then matches them to their invoices and writes them."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._issued = {invoice.invoice: invoice for invoice in invoices(snapshot)}
        self._debtors = {invoice.retailer for invoice in self._issued.values()}
        self._debtors |= set(listed(snapshot.read(OPENING_TOTALS)["retailer"]))
        self._distributor = distributor_of(snapshot).participant
        self._records: dict[str, list[pa.Table]] = {REMITTANCE: [], DISPUTE: []}
        self.warnings: list[Fault] = []

    def add(self, reply: Reply, source: str) -> str:
        """Take a reply's records, and return the ledger's id for its sender. Raise InputError if it is not ours."""
        retailer = _ledger_id(reply.retailer, self._debtors)
        # A retailer's records match its own invoices only.
        own = pa.array([number for number, one in self._issued.items() if one.retailer == retailer], pa.string())
        quoted, size = reply.records["invoice"], reply.records.num_rows
        numbers = pc.if_else(pc.is_in(quoted, own), quoted, "")
        if not _is_named(self._distributor, reply.distributor) and not self._was_ours(reply.distributor, numbers):
            cause = f"addressed to {reply.distributor[:40]!r}, not {self._distributor}"
            raise InputError(Fault(source, reply.line, f"{cause}; pass it on, or have it corrected"))
        columns = {"invoice": numbers, "retailer": pa.repeat(retailer, size), "source": pa.repeat(source, size)}
        self._records[reply.kind].append(with_columns(reply.records, columns))
        return retailer

    def write(self) -> list[Part]:
        """Write the payments and the disputes, adding to `warnings`. Return the parts to commit."""
        payments, disputes = self._records[REMITTANCE], self._records[DISPUTE]
        parts = self._write_payments(pa.concat_tables(payments)) if payments else []
        return parts + (self._write_disputes(pa.concat_tables(disputes)) if disputes else [])

    def _among(self, numbers: Values) -> list[Invoice]:
        return [self._issued[number] for number in listed(pc.unique(numbers)) if number in self._issued]

    def _was_ours(self, addressee: str, numbers: Values) -> bool:
        """Return whether one of these invoices went out under that id."""
        commits = {invoice.commit for invoice in self._among(numbers)}
        return any(_is_named(distributor_of(self._snapshot.at(commit)).participant, addressee) for commit in commits)

    def _write_payments(self, remitted: pa.Table) -> list[Part]:
        folder = self._snapshot.folder
        stored = _payment_parts(self._snapshot, self._among(remitted["invoice"]))
        parts, totals, exceptions = [], [], []
        elsewhere = pc.equal(remitted["invoice"], "")
        opening = self._snapshot.read(OPENING_BALANCES) if pc.any(elsewhere).as_py() else OPENING_BALANCES.empty()
        keys = pc.if_else(find_items(opening, remitted).invoice >= 0, ON_OPENING, whole(remitted["invoice"]))
        for number, records in _split_by("invoice", with_columns(remitted, {"invoice": keys})):
            if number == ON_OPENING:
                rows = book_payments(self._snapshot, opening, records)
            elif (invoice := self._issued.get(number)) is None:
                rows = unmatched(records)
            else:
                earlier = read_parts(folder, PAYMENTS, stored.get(number, ()))
                lines = invoice_lines(self._snapshot, invoice)
                rows = pa.concat_tables(match_payments(records.sort_by("date"), earlier, lines))
                self.warnings += [*_left_out(invoice, earlier, rows), *_too_early(invoice, rows)]
            parts += [replace(part, keys=(number,)) for part in write_part(folder, PAYMENTS, rows)]
            totals.append(opening_totals_of(opening, rows) if number == ON_OPENING else payment_totals(rows))
            exceptions.append(rows.filter(pc.not_equal(rows["outcome"], PaymentOutcome.PAID)))
        if not totals:
            return []
        self.warnings += _payment_warnings(pa.concat_tables(exceptions))
        return parts + write_part(folder, PAYMENT_TOTALS, pa.concat_tables(totals))

    def _write_disputes(self, raised: pa.Table) -> list[Part]:
        first = sum(part.rows for part in self._snapshot.parts(DISPUTES)) + 1
        numbered = raised.append_column("dispute", pa.array(np.arange(raised.num_rows) + first))
        found = [DISPUTES.empty()]
        for number, records in _split_by("invoice", numbered):
            invoice = self._issued.get(number)
            found += match_disputes(records, invoice_lines(self._snapshot, invoice) if invoice else ())
        rows = pa.concat_tables(found)
        on_no_line = with_opening(self._snapshot, rows.filter(rows["month"].is_null()))
        for _, lost in _split_by("source", on_no_line.filter(on_no_line["opening"].is_null()).sort_by("dispute")):
            self.warnings += _examples(lost, "dispute", _dispute_finding, "more unmatched dispute", "disputes")
        return write_part(self._snapshot.folder, DISPUTES, rows)


def _split_by(column: str, rows: pa.Table) -> Iterator[tuple[str, pa.Table]]:
    """Return each text of the column with its rows, in the order that they came."""
    rows = rows.combine_chunks()
    index, values = encode(rows[column])
    groups = np.split(np.argsort(index, kind="stable"), np.cumsum(np.bincount(index))[:-1])
    return zip(values, map(rows.take, groups), strict=False)


def _is_named(participant: str, written: str) -> bool:
    """Return whether the text is that id, in any case, or that id as our statement wrote it."""
    return written.upper() in (participant.upper(), participant_text(participant).upper())


def _ledger_id(written: str, known: set[str]) -> str:
    return written if written in known else next((name for name in sorted(known) if _is_named(name, written)), written)


def _payment_parts(snapshot: Snapshot, quoted: list[Invoice]) -> dict[str, list[Part]]:
    """Return the parts of PAYMENTS by invoice, oldest first."""
    since = min((invoice.issued_in for invoice in quoted), default=snapshot.number)
    found = defaultdict(list)
    for part in snapshot.parts(PAYMENTS):
        if part.commit > since:
            found[invoice_of(snapshot, part)].append(part)
    return found


def _left_out(invoice: Invoice, earlier: pa.Table, rows: pa.Table) -> Iterator[Fault]:
    """Yield a warning if the retailer paid the invoice short by leaving records out."""
    billed = invoice.amount + invoice.gst
    paid = int(ints(earlier["applied"]).sum() + ints(rows["applied"]).sum())
    short = rows.filter(pc.field("outcome") == PaymentOutcome.SHORT)
    if ints(rows["applied"]).any() and billed - paid not in (0, (ints(short["due"]) - ints(short["applied"])).sum()):
        cause = f"short payment: remittances so far cover {dollars(paid)} of the {dollars(billed)} on invoice"
        yield Fault(rows["source"][0].as_py(), None, f"{cause} {invoice.invoice}")


def _too_early(invoice: Invoice, rows: pa.Table) -> Iterator[Fault]:
    """Yield a warning for payments dated before the invoice's months, which would post unseen to an old journal."""
    early = rows.filter(pa.array(ints(rows["date"]) < Month.parse(invoice.first_month).first))
    for source, own in _split_by("source", early):
        row = own.sort_by("source_line").slice(0, 1).to_pylist()[0]
        cause = f"paid on {row['date']}, before invoice {invoice.invoice}'s first month, {invoice.first_month}"
        yield Fault(source, row["source_line"], f"{cause}; if the date is wrong, load it negated and then corrected")


def _payment_warnings(rows: pa.Table) -> Iterator[Fault]:
    for group in rows.group_by(["source", "outcome"], use_threads=False).aggregate([]).to_pylist():
        source, outcome = group["source"], group["outcome"]
        alike = rows.filter((pc.field("source") == source) & (pc.field("outcome") == outcome))
        more = f"more {outcome} payment"
        yield from _examples(alike, "source_line", _payment_finding, more, "receivables --exceptions")


def _examples(rows: pa.Table, order: str, cause: Callable[[Row], str], more: str, command: str) -> Iterator[Fault]:
    """Yield a warning for each of one file's first few rows, then one that counts the rest."""
    source = rows["source"][0].as_py()
    for row in rows.take(pc.sort_indices(rows[order])[:_EXAMPLES]).to_pylist():
        yield Fault(source, row["source_line"], cause(row))
    if rows.num_rows > _EXAMPLES:
        yield Fault(source, None, f"{count(rows.num_rows - _EXAMPLES, more)}; see `netbill {command}`")


def _payment_finding(row: Row) -> str:
    """Return what is wrong with a row of PAYMENTS, in words."""
    paid = f"{row['outcome']} payment: {dollars(row['amount'])} for {_place(row)}"
    if row["outcome"] == PaymentOutcome.UNMATCHED:
        return f"{paid}; {why_unmatched(row)}, so it is kept as unapplied"
    if row["outcome"] == PaymentOutcome.REFUND:
        return f"refund: {dollars(-row['unapplied'])} that was unapplied is returned for {_place(row)}"
    if row["outcome"] == PaymentOutcome.SHORT:
        return f"{paid} leaves {dollars(row['due'] - row['applied'])} owing"
    return f"{paid}, on which {dollars(row['due'])} was owing; {dollars(row['unapplied'])} is kept as unapplied"


def _place(row: Row) -> str:
    line = "" if row["line"] is None or row["line"] < 0 else f" line {row['line']}"
    return f"invoice {row['invoice'] or repr(row['quoted'][:40])}{line}, NMI {row['nmi'] if row['site'] else 'invalid'}"


def _dispute_finding(row: Row) -> str:
    return f"unmatched dispute of {_place(row)}: {why_unmatched(row)}; it stays open as {row['dispute']}"
