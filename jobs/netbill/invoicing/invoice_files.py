"""Makes an invoice's files from the ledger, with the settings and specs that it was issued under."""

import hashlib
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from typing import Any, TypeVar

import pyarrow.compute as pc

from netbill.engine import Engine
from netbill.invoicing.files import Written, write_invoice
from netbill.invoicing.heading import Heading, Party
from netbill.invoicing.receipts import Receipt
from netbill.ledger import reading
from netbill.ledger.reading import Invoice
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.model.settings import Settings
from netbill.model.tables.billing import LINE_TOTALS
from netbill.network.stores import book_of
from netbill.render.csv_text import csv_header, csv_rows
from netbill.render.line_export import LINE_COLUMNS, exported
from netbill.storage.folder import Folder
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

_FEW_LINES = 200_000  # written in less time than a cluster takes to import
_COPIED = ("type", "issue_date", "due_date", "first_month", "month", "first_line", "lines", "sites", "amount", "gst")
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def distributor_of(snapshot: Snapshot) -> Party:
    settings, book = Settings.of(snapshot.settings), book_of(snapshot)
    participant = settings.participant_id or book.participant_id or book.network.upper()
    return Party(participant, settings.distributor_name, settings.distributor_abn)


def invoices_numbered(snapshot: Snapshot, numbers: Collection[str]) -> list[Invoice]:
    issued = reading.invoices(snapshot)
    if unknown := sorted(set(numbers) - {invoice.invoice for invoice in issued}):
        raise NetbillError(f"no invoice {', '.join(unknown)}; `netbill export invoices` lists them")
    return [invoice for invoice in issued if invoice.invoice in numbers]


def lines_on(
    snapshot: Snapshot, numbers: Collection[str], month: Month | None = None, nmis: Collection[str] = ()
) -> Iterator[Any]:
    """These invoices' lines as `export lines` gives them. An unknown number is refused before any is read."""
    wanted = pc.field("month") == str(month) if month else pc.scalar(True)
    wanted &= pc.field("nmi").isin(list(nmis)) if nmis else pc.scalar(True)
    chosen = invoices_numbered(snapshot, numbers)
    return (exported(lines.filter(wanted)) for invoice in chosen for lines in reading.invoice_lines(snapshot, invoice))


def is_as_sent(snapshot: Snapshot, invoice: Invoice, receipt: Receipt) -> bool:
    """Whether the invoice is line for line the one that the receipt is for, in the columns that it was sent with."""
    if not set(receipt.columns) <= set(LINE_COLUMNS):
        return False
    digest = hashlib.sha256(csv_header(receipt.columns))
    for lines in reading.invoice_lines(snapshot, invoice):
        digest.update(csv_rows(exported(lines, receipt.columns)))
    return digest.hexdigest() == receipt.sha256


def write_files(
    snapshot: Snapshot, folder: Folder, prefixes: Mapping[Invoice, str], engine: Engine
) -> tuple[dict[Invoice, Written], dict[Invoice, str]]:
    """Each invoice's files, with its prefix before their names. Returns what was written, and why the rest was not."""
    sequence, seen = {}, Counter[object]()
    for invoice in reading.invoices(snapshot):
        sequence[invoice] = seen[invoice.retailer, invoice.issue_date]
        seen[invoice.retailer, invoice.issue_date] += 1
    items = {invoice: (invoice, sequence[invoice], prefix) for invoice, prefix in prefixes.items()}
    return each_invoice(partial(_write_one, snapshot, folder), items, "writing invoices", engine)


def each_invoice(
    task: Callable[[_Item], _Result], items: Mapping[Invoice, _Item], label: str, engine: Engine
) -> tuple[dict[Invoice, _Result], dict[Invoice, str]]:
    """Results and failures by invoice. One retailer's failure stops no other's."""
    largest_first = sorted(items, key=lambda invoice: -invoice.lines)
    small = sum(invoice.lines for invoice in items) < _FEW_LINES
    found = engine.map(partial(_attempt, task), [items[invoice] for invoice in largest_first], label, small=small)
    outcomes = dict(zip(largest_first, found, strict=True))
    results = {invoice: result for invoice in items if not isinstance(result := outcomes[invoice], NetbillError)}
    return results, {invoice: str(outcomes[invoice]) for invoice in items if invoice not in results}


def _attempt(task: Callable[[_Item], _Result], item: _Item) -> _Result | NetbillError:
    try:
        return task(item)
    except NetbillError as error:
        return error
    except OSError as error:
        return NetbillError(f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _write_one(snapshot: Snapshot, folder: Folder, item: tuple[Invoice, int, str]) -> Written:
    invoice, sequence, prefix = item
    then = snapshot.at(invoice.commit)
    heading = Heading(
        number=invoice.invoice,
        **{name: getattr(invoice, name) for name in _COPIED},
        sequence=sequence,
        distributor=distributor_of(then),
        retailer=Party(invoice.retailer, invoice.name or "", invoice.abn or ""),
        payment_details=Settings.of(then.settings).payment_details,
    )
    parts = [part for part in snapshot.parts(LINE_TOTALS) if part.commit == invoice.issued_in]
    totals = read_parts(snapshot.folder, LINE_TOTALS, parts)
    totals = totals.filter(pc.equal(totals["invoice"], invoice.invoice))
    return write_invoice(folder, prefix, heading, book_of(then), totals, reading.invoice_lines(snapshot, invoice))
