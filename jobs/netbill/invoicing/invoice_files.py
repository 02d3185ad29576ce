"""Makes an invoice's files from the ledger, with the settings and specs that it was issued under."""

import hashlib
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.engine import Engine
from netbill.invoicing.heading import Heading, Party, Wording
from netbill.invoicing.page import Mentions, invoice_page
from netbill.invoicing.receipts import DeliveryReceipt
from netbill.invoicing.statement import LAYOUTS
from netbill.ledger import reading
from netbill.ledger.reading import Invoice
from netbill.model.arrays import ints, run_starts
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
_ROWS = 16384
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Written:
    """The files' names, and the statement's hash and trailer."""

    names: list[str]  # the page, the detail and the statement
    sha256: str
    lines: int
    amount: int
    gst: int
    detail_sha256: str


def distributor_of(snapshot: Snapshot) -> Party:
    settings = Settings.of(snapshot.settings)
    book = book_of(snapshot)
    participant = settings.participant_id or book.participant_id or book.network.upper()
    return Party(participant, settings.distributor_name, settings.distributor_abn)


def invoices_numbered(snapshot: Snapshot, numbers: Collection[str]) -> list[Invoice]:
    issued = reading.invoices(snapshot)
    if unknown := sorted(set(numbers) - {invoice.invoice for invoice in issued}):
        raise NetbillError(f"no invoice {', '.join(unknown)}; `netbill export invoices` lists them")
    return [invoice for invoice in issued if invoice.invoice in numbers]


def lines_on(
    snapshot: Snapshot, numbers: Collection[str], month: Month | None = None, nmis: Collection[str] = ()
) -> Iterator[pa.Table]:
    """Return these invoices' lines as `export lines` gives them. An unknown number is refused before any is read."""
    wanted = pc.field("month") == str(month) if month else pc.scalar(True)
    wanted &= pc.field("nmi").isin(list(nmis)) if nmis else pc.scalar(True)
    chosen = invoices_numbered(snapshot, numbers)
    return (exported(lines.filter(wanted)) for invoice in chosen for lines in reading.invoice_lines(snapshot, invoice))


def is_as_sent(snapshot: Snapshot, invoice: Invoice, receipt: DeliveryReceipt) -> bool:
    """Return whether the invoice is line for line the receipt's, in the columns that it was sent with."""
    if not set(receipt.columns) <= set(LINE_COLUMNS):
        return False
    digest = hashlib.sha256(csv_header(receipt.columns))
    for lines in reading.invoice_lines(snapshot, invoice):
        digest.update(csv_rows(exported(lines, receipt.columns)))
    return digest.hexdigest() == receipt.sha256


def write_files(
    snapshot: Snapshot, folder: Folder, prefixes: Mapping[Invoice, str], engine: Engine
) -> tuple[dict[Invoice, Written], dict[Invoice, str]]:
    """Write each invoice's files under its prefix. Return what was written, and why the rest was not."""
    write = partial(_write_one, snapshot, folder, prefixes, places_in_day(snapshot, prefixes))
    return each_invoice(write, prefixes, "writing invoices", engine)


def places_in_day(snapshot: Snapshot, wanted: Collection[Invoice]) -> dict[Invoice, int]:
    """Return each of these invoices' place among its retailer's of that day, from 0."""
    sequence: dict[Invoice, int] = {}
    seen = Counter[object]()
    for invoice in reading.invoices(snapshot):
        if invoice in wanted:
            sequence[invoice] = seen[invoice.retailer, invoice.issue_date]
        seen[invoice.retailer, invoice.issue_date] += 1
    return sequence


def as_issued(snapshot: Snapshot, invoice: Invoice, sequence: int) -> tuple[Heading, Wording, pa.Table]:
    """Return an invoice's heading and wording as they were when it was issued, and its LINE_TOTALS."""
    then = snapshot.at(invoice.commit)
    retailer = Party(invoice.retailer, invoice.name or "", invoice.abn or "")
    heading = Heading(invoice, sequence, distributor_of(then), retailer, Settings.of(then.settings).payment_details)
    parts = [part for part in snapshot.parts(LINE_TOTALS) if part.commit == invoice.issued_in]
    totals = read_parts(snapshot.folder, LINE_TOTALS, parts)
    return heading, Wording(book_of(then)), totals.filter(pc.equal(totals["invoice"], invoice.invoice))


def each_invoice(
    task: Callable[[Invoice], _Result], invoices: Collection[Invoice], label: str, engine: Engine
) -> tuple[dict[Invoice, _Result], dict[Invoice, str]]:
    """Run the task on each invoice, and return the results and the failures. One failure stops no other."""
    largest_first = sorted(invoices, key=lambda invoice: -invoice.lines)
    small = sum(invoice.lines for invoice in invoices) < _FEW_LINES
    found = engine.map(partial(_attempt, task), largest_first, label, small=small)
    outcomes = dict(zip(largest_first, found, strict=True))
    results = {invoice: result for invoice in invoices if not isinstance(result := outcomes[invoice], NetbillError)}
    return results, {invoice: str(outcomes[invoice]) for invoice in invoices if invoice not in results}


def _attempt(task: Callable[[Invoice], _Result], invoice: Invoice) -> _Result | NetbillError:
    try:
        return task(invoice)
    except NetbillError as error:
        return error
    except OSError as error:
        return NetbillError(f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _write_one(
    snapshot: Snapshot,
    folder: Folder,
    prefixes: Mapping[Invoice, str],
    sequence: Mapping[Invoice, int],
    invoice: Invoice,
) -> Written:
    """Write an invoice's three files in one pass over its lines.

    No file appears unless the lines add up to the invoice. The statement, which machines collect, appears last.
    """
    heading, wording, totals = as_issued(snapshot, invoice, sequence[invoice])
    statement = LAYOUTS[wording.book.statement_layout](heading, wording, totals)
    names = [heading.page_name, heading.detail_name, heading.statement_name]
    page_name, detail_name, statement_name = (prefixes[invoice] + name for name in names)
    digest, detail_digest = hashlib.sha256(), hashlib.sha256()
    mentions = Mentions()
    with folder.writing(statement_name) as market, folder.writing(detail_name) as detail:

        def emit(data: bytes) -> None:
            digest.update(data)
            market.write(data)

        def itemise(data: bytes) -> None:
            detail_digest.update(data)
            detail.write(data)

        emit(statement.opening())
        itemise(csv_header(LINE_COLUMNS))
        for lines in line_pieces(snapshot, invoice):
            emit(statement.batch(lines))
            itemise(csv_rows(exported(lines)))
            mentions.gather(lines)
        emit(statement.trailer())
        trailer = statement.checked_totals()
        folder.write(page_name, invoice_page(heading, wording, totals, mentions).encode())
    return Written(names, digest.hexdigest(), *trailer, detail_digest.hexdigest())


def line_pieces(snapshot: Snapshot, invoice: Invoice) -> Iterator[pa.Table]:
    """Yield the lines in pieces of whole sites, few enough that their text stays small."""
    for lines in _joined(reading.invoice_lines(snapshot, invoice)):
        starts = np.flatnonzero(run_starts(ints(lines["site"])))
        pieces = max(lines.num_rows // _ROWS, 1)
        cuts = [*starts[run_starts(starts * pieces // lines.num_rows)], lines.num_rows]
        for start, end in pairwise(cuts):
            yield lines.slice(start, end - start).combine_chunks()


def _joined(batches: Iterable[pa.Table]) -> Iterator[pa.Table]:
    """Join small batches: each piece has a fixed cost, and a small retailer has a few lines in every file."""
    waiting, rows = [], 0
    for lines in batches:
        waiting.append(lines)
        rows += lines.num_rows
        if rows >= _ROWS:
            yield pa.concat_tables(waiting)
            waiting, rows = [], 0
    if rows:
        yield pa.concat_tables(waiting)
