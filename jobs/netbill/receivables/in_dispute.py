"""How much of each invoice's balance is in dispute on a day."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.reading import invoices
from netbill.model.arrays import ints
from netbill.model.sites import Scope
from netbill.model.tables.base import with_columns
from netbill.model.tables.receivables import DISPUTES
from netbill.receivables.disputes import OPEN, disputes
from netbill.receivables.set_off import OpenInvoice
from netbill.receivables.write_offs.items import LineHistory, UnpaidLines
from netbill.receivables.write_offs.register import WriteOffRegister
from netbill.storage.store import Snapshot

_DEBTS = ["raised_on", "moved_to"]


def open_on(snapshot: Snapshot, day: date) -> pa.Table:
    """Return the rows of `disputes` that were open at the end of that day, and that have something at stake."""
    was_open = (pc.field("status") == OPEN) | (pc.field("closed_on") > day)
    return disputes(snapshot, closed=True).filter(was_open & (pc.field("date") <= day) & (pc.field("at_stake") > 0))


def with_disputed(
    snapshot: Snapshot, register: WriteOffRegister, unpaid: list[OpenInvoice], day: date
) -> list[OpenInvoice]:
    """Return the invoices with `disputed` filled in. A line counts once, and only as far as it is still sought."""
    if not (unpaid and snapshot.parts(DISPUTES)):
        return unpaid
    rows = open_on(snapshot, day)
    debts = {"raised_on": pc.coalesce(rows["carried_as"], rows["disputed_invoice"]), "moved_to": rows["invoice"]}
    by_line = with_columns(rows, debts).group_by([*_DEBTS, "site", "line"], use_threads=False)
    undisputed = {invoice.invoice: max(invoice.balance, 0) for invoice in unpaid}
    at_stake = by_line.aggregate([("at_stake", "max")])
    not_rebilled = at_stake.filter(pc.field("raised_on") == pc.field("moved_to"))
    left = _unpaid_lines(snapshot, register, not_rebilled, undisputed, day)
    for row in at_stake.sort_by("line").to_pylist():
        cents = row["at_stake_max"]
        if row["line"] and row["raised_on"] == row["moved_to"] and row["raised_on"] in left:
            cents = left[row["raised_on"]].take(row["site"], row["line"], cents)
        # A rebill nets against its cancellation, so what was withheld stays on the first invoice.
        for number in (row[name] for name in _DEBTS if row[name] in undisputed):
            taken = min(cents, undisputed[number])
            undisputed[number] -= taken
            cents -= taken
    return [replace(invoice, disputed=max(invoice.balance, 0) - undisputed[invoice.invoice]) for invoice in unpaid]


def _unpaid_lines(
    snapshot: Snapshot, register: WriteOffRegister, disputed: pa.Table, owing: Mapping[str, int], day: date
) -> dict[str, UnpaidLines]:
    """Return by invoice what is neither paid nor written off of the lines at the sites with a dispute."""
    found = {}
    for invoice in (invoice for invoice in invoices(snapshot) if owing.get(invoice.invoice)):
        if len(sites := ints(disputed.filter(pc.field("raised_on") == invoice.invoice)["site"])):
            found[invoice.invoice] = LineHistory(snapshot, invoice, Scope.of_sites(sites)).unpaid(day)
    for write_off in register.in_force(day):
        if write_off.number in register.lines and write_off.invoice in found:
            register.take_lines(write_off, found[write_off.invoice])
    return found
