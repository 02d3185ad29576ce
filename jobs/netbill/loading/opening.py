"""Takes in opening balances. A later file replaces the invoices that it gives, and a repeat changes nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.tabular import Sheet
from netbill.ingest.tabular.sheet import Findings
from netbill.invoicing.restored import SAME_SERIES, next_invoice, own_numbers
from netbill.ledger.reading import invoices
from netbill.loading.files import Receipt
from netbill.model.arrays import ints, listed, total
from netbill.model.errors import Fault, InputError
from netbill.model.money import dollars
from netbill.model.tables.receivables import DISPUTES, OPENING_BALANCES, OPENING_TOTALS
from netbill.model.tables.standing import RETAILERS
from netbill.model.text import Document, count
from netbill.receivables.opening.carrying import changed_totals, superseded, with_carried_names
from netbill.receivables.opening.disputed import carried_disputes
from netbill.receivables.opening.items import number_keys
from netbill.receivables.opening.payments import rebook_payments
from netbill.receivables.opening.reader import OPENING, opening_sheets, read_opening
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot

_CONTENT = ["site", "invoice", "retailer", "issue_date", "due_date", "amount", "disputed"]


def take_opening_balances(snapshot: Snapshot, documents: Sequence[Document]) -> tuple[list[Part], list[Receipt]]:
    """Return the parts to commit, and a receipt for each document that holds opening balances."""
    receipts: list[Receipt] = []
    before = after = None
    for document in documents:
        try:
            if not (sheets := opening_sheets(document)):
                continue
            rows = _read(snapshot, sheets)
        except InputError as error:
            receipts.append(Receipt(document.name, OPENING, faults=error.faults))
            continue
        if after is None:
            before = after = snapshot.read(OPENING_BALANCES)
        replaced = np.any([superseded(after, rows, sheet.name) for sheet in sheets], axis=0)
        warnings = [warning for sheet in sheets for warning in sheet.warnings.listed()]
        if not _same(after.filter(replaced), rows):
            warnings += _replacements(document.name, after, after.filter(replaced))
            after = pa.concat_tables([after.filter(~replaced), rows])
        receipts.append(Receipt(document.name, OPENING, sum(map(len, sheets)), warnings=tuple(warnings)))
    if before is None or after is None or after is before:
        return [], receipts
    after = with_carried_names(after)
    parts, rebooked = rebook_payments(snapshot, before, after)
    if rebooked:
        last = max(n for n, receipt in enumerate(receipts) if not receipt.faults)
        note = Fault(receipts[last].name, None, f"{count(rebooked, 'earlier payment')} matched again to these balances")
        receipts[last] = replace(receipts[last], warnings=(*receipts[last].warnings, note))
    parts += write_part(snapshot.folder, OPENING_BALANCES, after)
    parts += write_part(snapshot.folder, OPENING_TOTALS, changed_totals(snapshot, before, after))
    return parts + write_part(snapshot.folder, DISPUTES, carried_disputes(snapshot, after)), receipts


def _read(snapshot: Snapshot, sheets: list[Sheet]) -> pa.Table:
    """Return one document's rows. Raises InputError with its faults."""
    retailers = {row["retailer"]: row["name"] or "" for row in snapshot.read(RETAILERS).to_pylist()}
    rows = OPENING_BALANCES.empty()
    for sheet in sheets:
        own = read_opening(sheet, retailers)
        again = own.filter(pc.is_in(number_keys(own["invoice"]), number_keys(rows["invoice"])))
        _refuse(sheet.faults, sheet.name, again, "is on an earlier sheet too; keep one")
        _refuse_own_numbers(snapshot, sheet, own)
        sheet.check()
        rows = pa.concat_tables([rows, own])
    return rows


def _refuse_own_numbers(snapshot: Snapshot, sheet: Sheet, rows: pa.Table) -> None:
    """Refuse the numbers that netbill has used or soon will. `issue` stops at any that is further ahead."""
    number, issued, following = own_numbers(rows["invoice"]), invoices(snapshot), next_invoice(snapshot)
    used = np.isin(number, [int(invoice.invoice) for invoice in issued])
    cause = "is also the number of one of netbill's own invoices, so a payment could be for either"
    _refuse(sheet.faults, sheet.name, rows.filter(used), f"{cause}; give it a prefix, and tell the retailer")
    setting = "next_invoice" if issued else "first_invoice"
    advice = f"set `netbill settings {setting}={number.max(initial=0) + 1}` or higher, then load this with --again"
    near = (following <= number) & (number < following + SAME_SERIES)
    cause = f"would clash with netbill's own numbers, which go on from {following}"
    _refuse(sheet.faults, sheet.name, rows.filter(near), f"{cause}; {advice}")


def _refuse(faults: Findings, name: str, rows: pa.Table, cause: str) -> None:
    faults.add_rows(name, ints(rows["source_line"]), lambda n: f"invoice {rows['invoice'][n]} {cause}")


def _same(one: pa.Table, other: pa.Table) -> bool:
    if one.num_rows != other.num_rows:
        return False
    first, second = (rows.select(_CONTENT).sort_by("site").sort_by("invoice") for rows in (one, other))
    return bool(first.equals(second))


def _replacements(name: str, stored: pa.Table, replaced: pa.Table) -> Iterator[Fault]:
    """Yield a warning for each earlier file that loses rows, saying what is left of it."""
    for source in listed(pc.unique(replaced["source"])):
        had, lost = (rows.filter(pc.field("source") == source) for rows in (stored, replaced))
        cause = f"replaces {count(lost.num_rows, 'row')} of {source}, which came to {dollars(total(lost, 'amount'))}"
        if left := had.num_rows - lost.num_rows:
            cause += f", and leaves {count(left, 'row')} of it standing; to remove one, give it with an amount of 0"
        yield Fault(name, None, cause)
