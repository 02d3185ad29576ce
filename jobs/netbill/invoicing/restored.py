"""Stops an invoice from taking a used number: one delivered before a restore from backup, or an opening balance's."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.deliver import outbox_of, receipts_of
from netbill.invoicing.invoice_files import is_as_sent
from netbill.invoicing.receipts import Sent
from netbill.ledger.reading import Invoice, invoices
from netbill.model.arrays import Ints, Values, ints, whole
from netbill.model.facts import Step
from netbill.model.settings import Settings
from netbill.model.tables.receivables import OPENING_BALANCES
from netbill.storage.parts import Part
from netbill.storage.store import Snapshot

SAME_SERIES = 1000  # numbers further ahead are another store's, which shares the outbox
_MOST_LISTED = 20
_RECOVERY = """\
This store seems older than its outbox, as after a restore from backup. To recover, do one of these:
  - Restore a later backup.
  - Repeat the lost steps in their order: the same loads, settings and sundries, and each run or backfill with the \
--issue-date above. An invoice that comes out line for line as it was sent is accepted.
  - Withdraw those invoices with their retailers, move their files out of the outbox, and number on from them with \
`netbill settings next_invoice={next}`.
The runbook has the steps, under "Restoring from backup\""""


def next_invoice(snapshot: Snapshot) -> int:
    """Return the number that the next invoice will have."""
    settings = Settings.of(snapshot.settings)
    issued = invoices(snapshot)
    return max(int(issued[-1].invoice) + 1 if issued else settings.first_invoice, settings.next_invoice or 0)


def own_numbers(numbers: Values) -> Ints:
    """Return the invoice of netbill's that each of another system's numbers would be taken for, or -1."""
    parts = pc.extract_regex(whole(numbers), r"^0*(?P<number>\d{1,9})(?:-\w{10,11})?$")
    return ints(pc.struct_field(parts, "number"), null=-1)


def lost_numbers(sent: Sent, next_number: int) -> list[int]:
    """Return the numbers of delivered invoices that a ledger with this next number does not have."""
    lost: list[int] = []
    for number in sorted(number for number in sent.numbers if number >= next_number):
        if number - (lost[-1] if lost else next_number) < SAME_SERIES:
            lost.append(number)
    return lost


def sent_from(snapshot: Snapshot) -> Sent:
    return Sent(outbox_of(snapshot), receipts_of(snapshot))


def why_numbers_are_taken(snapshot: Snapshot, rows: pa.Table, parts: list[Part]) -> str | None:
    """Return why these INVOICES rows, whose lines are in these parts, cannot have their numbers, or None."""
    opening = own_numbers(snapshot.read(OPENING_BALANCES, columns=["invoice"])["invoice"])
    if len(taken := np.intersect1d(opening, ints(rows["invoice"]))):
        advice = f"number on past them with `netbill settings next_invoice={opening.max() + 1}`, and run it again"
        return f"Nothing was issued. The opening balances already have an invoice {taken[0]}; {advice}"
    sent = sent_from(snapshot)
    new = [Invoice(**row, issued_in=snapshot.number + 1) for row in rows.to_pylist()]
    lost = lost_numbers(sent, int(new[0].invoice))
    for invoice in (invoice for invoice in new if lost and int(invoice.invoice) <= lost[-1]):
        receipt = sent.receipt(int(invoice.invoice))
        if receipt is None:
            cause = f"cannot be compared until the invoice-{invoice.invoice}.csv that was sent is back in its folder"
        elif not is_as_sent(snapshot.as_if(Step.ISSUE, "", parts), invoice, receipt):
            cause = "differs from the one sent"
        else:
            continue
        return "\n".join(
            [
                "Nothing was issued. These invoices have been delivered, and are not in this store's ledger:",
                *(_described(sent, number) for number in lost[:_MOST_LISTED]),
                *([f"  and others, up to invoice {lost[-1]}"] if lost[_MOST_LISTED:] else []),
                f"The new invoice {invoice.invoice}, to {invoice.retailer} on {invoice.issue_date}, {cause}.",
                _RECOVERY.format(next=lost[-1] + 1),
            ]
        )
    return None


def _described(sent: Sent, number: int) -> str:
    receipt = sent.receipt(number)
    to = f" to {receipt.retailer}, issued on {receipt.issue_date}" if receipt else ""
    return f"  invoice {number}{to} ({sent.place(number)})"
