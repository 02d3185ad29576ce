"""The ledger and the hold queue as tables, a batch at a time."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.drafts import Draft, all_drafts, step_on
from netbill.ledger.reading import invoice_lines, invoices, invoices_of_month, standing_holds
from netbill.model.arrays import ints
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_HOLDS, DRAFT_OUTCOMES, INVOICES, LINES, MONEY
from netbill.render.line_export import exported
from netbill.storage.store import Snapshot

INVOICE_COLUMNS = (
    *("invoice", "type", "issue_date", "due_date", "month", "first_month", "retailer", "name", "abn", "sites", "lines"),
    *MONEY,
    "total",
)
HOLD_COLUMNS = ("month", "nmi", "reason", "detail")


def export_lines(snapshot: Snapshot, month: Month | None = None, nmis: tuple[str, ...] = ()) -> Iterator[pa.Table]:
    """Yield the ledger's lines in the order of their numbers. `month` is the billing month."""
    if nmis:
        yield exported(snapshot.read(LINES, Scope.of_nmis(nmis), month).sort_by("line"))
        return
    wanted = invoices_of_month(snapshot, month)
    for invoice in (invoice for invoice in invoices(snapshot) if invoice.invoice in wanted):
        for lines in invoice_lines(snapshot, invoice):
            yield exported(lines.filter(pc.equal(lines["month"], str(month))) if month else lines)


def export_invoices(snapshot: Snapshot, month: Month | None = None) -> Iterator[pa.Table]:
    """Yield the invoices that have a line of the billing month."""
    yield invoice_rows(snapshot, invoices_of_month(snapshot, month))


def invoice_rows(snapshot: Snapshot, numbers: set[str]) -> pa.Table:
    """Return these invoices as they are exported. `total` includes GST."""
    rows = snapshot.read(INVOICES)
    rows = rows.filter(np.isin(rows["invoice"].to_numpy(), sorted(numbers)))
    return exported(rows.append_column("total", pc.add_checked(rows["amount"], rows["gst"])), INVOICE_COLUMNS)


def export_holds(snapshot: Snapshot, month: Month | None = None, nmis: tuple[str, ...] = ()) -> Iterator[pa.Table]:
    """Yield each month's holds. For the sites that an unissued draft rated, its holds replace the ledger's."""
    months = [month] if month else sorted({Month.parse(str(part.month)) for part in snapshot.parts(DRAFT_HOLDS)})
    scope = Scope.of_nmis(nmis) if nmis else Scope()
    for one in months:
        holds = standing_holds(snapshot, one, scope)
        if draft := _open_draft(snapshot, one):
            rated = draft.read(DRAFT_OUTCOMES, scope.only(ints(holds["site"])), one, ["site"])
            older = holds.filter(~np.isin(ints(holds["site"]), ints(rated["site"])))
            holds = pa.concat_tables([older, draft.read(DRAFT_HOLDS, scope, one)])
        yield holds.select(HOLD_COLUMNS).sort_by([("nmi", "ascending"), ("reason", "ascending")])


def _open_draft(snapshot: Snapshot, month: Month) -> Draft | None:
    """Return the latest draft with this month, unless it has been issued."""
    draft = next((draft for draft in reversed(all_drafts(snapshot)) if month in draft.months), None)
    return None if draft is None or step_on(snapshot, draft, Step.ISSUE) else draft
