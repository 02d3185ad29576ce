"""How much of each invoice's balance is in dispute on a day."""

from dataclasses import replace
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import summed
from netbill.model.tables.base import with_columns
from netbill.model.tables.receivables import DISPUTES
from netbill.receivables.disputes import OPEN, disputes
from netbill.receivables.set_off import OpenInvoice
from netbill.storage.store import Snapshot

_DEBTS = ["raised_on", "moved_to"]


def open_on(snapshot: Snapshot, day: date) -> pa.Table:
    """Return the rows of `disputes` that were open at the end of that day, and that have something at stake."""
    was_open = (pc.field("status") == OPEN) | (pc.field("closed_on") > day)
    return disputes(snapshot, closed=True).filter(was_open & (pc.field("date") <= day) & (pc.field("at_stake") > 0))


def with_disputed(snapshot: Snapshot, unpaid: list[OpenInvoice], day: date) -> list[OpenInvoice]:
    """Return the invoices with `disputed` filled in. It is never more than the balance, and a line counts once."""
    if not (unpaid and snapshot.parts(DISPUTES)):
        return unpaid
    rows = open_on(snapshot, day)
    debts = {"raised_on": pc.coalesce(rows["carried_as"], rows["disputed_invoice"]), "moved_to": rows["invoice"]}
    by_line = with_columns(rows, debts).group_by([*_DEBTS, "site", "line"], use_threads=False)
    undisputed = {invoice.invoice: max(invoice.balance, 0) for invoice in unpaid}
    for row in summed(by_line.aggregate([("at_stake", "max")]), _DEBTS, ["at_stake_max"]):
        cents = row["at_stake_max"]
        # A rebill nets against its cancellation, so what was withheld stays on the first invoice.
        for number in (row[name] for name in _DEBTS if row[name] in undisputed):
            taken = min(cents, undisputed[number])
            undisputed[number] -= taken
            cents -= taken
    return [replace(invoice, disputed=max(invoice.balance, 0) - undisputed[invoice.invoice]) for invoice in unpaid]
