"""The ledger and the hold queue as tables, a batch at a time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.drafts import Draft, step_on
from netbill.ledger.reading import invoice_lines, invoices, standing_holds
from netbill.model.arrays import ints
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_HOLDS, DRAFT_OUTCOMES, INVOICES, LINE_TOTALS, LINES, MONEY
from netbill.render.line_export import exported
from netbill.storage.store import Snapshot

INVOICE_COLUMNS = (
    *("invoice", "type", "issue_date", "due_date", "month", "first_month", "retailer", "name", "abn", "sites", "lines"),
    *MONEY,
    "total",
)
HOLD_COLUMNS = ("month", "nmi", "reason", "detail")


def export_lines(snapshot: Snapshot, month: Month | None = None, nmis: tuple[str, ...] = ()) -> Iterator[Any]:
    """In the order of their numbers. `month` is the billing month."""
    if nmis:
        yield exported(snapshot.read(LINES, Scope.of_nmis(nmis), month).sort_by("line"))
        return
    wanted = _invoices_of(snapshot, month)
    for invoice in (invoice for invoice in invoices(snapshot) if invoice.invoice in wanted):
        for lines in invoice_lines(snapshot, invoice):
            yield exported(lines.filter(pc.equal(lines["month"], str(month))) if month else lines)


def export_invoices(snapshot: Snapshot, month: Month | None = None) -> Iterator[Any]:
    """Those with a line of the billing month."""
    yield invoice_rows(snapshot, _invoices_of(snapshot, month))


def invoice_rows(snapshot: Snapshot, numbers: set[str]) -> Any:
    """`total` includes GST."""
    rows = snapshot.read(INVOICES)
    rows = rows.filter(np.isin(rows["invoice"].to_numpy(), sorted(numbers)))
    return exported(rows.append_column("total", pc.add_checked(rows["amount"], rows["gst"])), INVOICE_COLUMNS)


def _invoices_of(snapshot: Snapshot, month: Month | None) -> set[str]:
    totals = snapshot.read(LINE_TOTALS, columns=["invoice", "month"])
    return set((totals.filter(pc.equal(totals["month"], str(month))) if month else totals)["invoice"].to_pylist())


def export_holds(snapshot: Snapshot, month: Month | None = None, nmis: tuple[str, ...] = ()) -> Iterator[Any]:
    """A draft that has not been issued, perhaps because of its holds, has the later word on the sites it rated."""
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
    """The latest draft with this month, unless it has been issued."""
    drafts = (Draft(snapshot.folder, commit) for commit in reversed(snapshot.steps(Step.RATE)))
    draft = next((draft for draft in drafts if month in draft.months), None)
    return None if draft is None or step_on(snapshot, draft, Step.ISSUE) else draft
