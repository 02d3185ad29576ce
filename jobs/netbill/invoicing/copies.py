"""One invoice's files for a person to read. Nothing is written."""

from collections.abc import Iterator

from netbill.invoicing.deliver import folder_of, outbox_of, statement_totals
from netbill.invoicing.invoice_files import as_issued, line_pieces, places_in_day
from netbill.invoicing.page import Mentions, invoice_page
from netbill.invoicing.statement import LAYOUTS, Statement
from netbill.ledger.reading import Invoice
from netbill.render.csv_text import csv_header, csv_rows
from netbill.render.line_export import LINE_COLUMNS, exported
from netbill.storage.folder import Folder
from netbill.storage.store import Snapshot


class InvoiceCopies:
    """Makes the files again from the ledger, byte for byte, since retailers collect them from the outbox."""

    def __init__(self, snapshot: Snapshot, invoice: Invoice) -> None:
        self._snapshot, self._invoice = snapshot, invoice
        sequence = places_in_day(snapshot, [invoice])[invoice]
        self.heading, self._wording, self.line_totals = as_issued(snapshot, invoice, sequence)

    def as_delivered(self, name: str) -> tuple[Folder, str] | None:
        """Return the outbox and the file's name there, or None if the invoice has not been delivered."""
        if self._invoice.invoice not in statement_totals(self._snapshot):
            return None  # a file of that name would be a withdrawn invoice's
        return outbox_of(self._snapshot), folder_of(self._invoice) + name

    def page(self) -> bytes:
        """Return the printable invoice."""
        mentions = Mentions()
        for lines in line_pieces(self._snapshot, self._invoice):
            mentions.gather(lines)
        return invoice_page(self.heading, self._wording, self.line_totals, mentions).encode()

    def statement(self) -> Iterator[bytes]:
        """Yield the statement of charges. Raises NetbillError, before its trailer, if the lines do not add up."""
        statement: Statement = LAYOUTS[self._wording.book.statement_layout](
            self.heading, self._wording, self.line_totals
        )
        yield statement.opening()
        yield from map(statement.batch, line_pieces(self._snapshot, self._invoice))
        statement.checked_totals()
        yield statement.trailer()

    def detail(self) -> Iterator[bytes]:
        """Yield the CSV file of its lines."""
        yield csv_header(LINE_COLUMNS)
        yield from (csv_rows(exported(lines)) for lines in line_pieces(self._snapshot, self._invoice))
