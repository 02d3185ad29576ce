"""The ledger, open drafts and the hold queue as tables, a batch at a time."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.freshness import why_stale
from netbill.ledger.drafts import Draft, open_drafts, verdict_on
from netbill.ledger.numbering import to_issue
from netbill.ledger.reading import invoice_lines, invoices, invoices_of_month, standing_holds
from netbill.model.arrays import ints
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.model.sites import Scope, site_keys
from netbill.model.tables.base import columns_of
from netbill.model.tables.billing import DRAFT_HOLDS, DRAFT_LINES, DRAFT_OUTCOMES, INVOICES, LINES, MONEY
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


def export_draft_lines(
    snapshot: Snapshot, month: Month | None = None, nmis: tuple[str, ...] = ()
) -> Iterator[pa.Table]:
    """Return the lines that open drafts would add to the ledger, in batches. Raises NetbillError if none is open."""
    drafts = {one: draft for one, draft in open_drafts(snapshot).items() if month in (None, one)}
    if not drafts:
        raise NetbillError(
            f"no draft{f' of {month}' if month else ''} is waiting to be issued. Make one with "
            f"`netbill rate {month or 'MONTH'}`, or leave out --draft for the lines that have been issued"
        )
    return (lines for one, draft in drafts.items() for lines in _draft_lines(draft, one, nmis))


def _draft_lines(draft: Draft, month: Month, nmis: tuple[str, ...]) -> Iterator[pa.Table]:
    for scope in draft.scopes:
        lines = to_issue(draft.read(DRAFT_LINES, scope.only(site_keys(nmis)) if nmis else scope, month))
        yield exported(LINES.build(columns_of(lines) | {"issue_date": draft.issue_date}))


def draft_warnings(snapshot: Snapshot, month: Month | None = None) -> Iterator[str]:
    """Yield what keeps each open draft of the month, or of any month, from being issued as it is."""
    drafts = {draft.hash: draft for one, draft in open_drafts(snapshot).items() if month in (None, one)}
    for draft in drafts.values():
        name = f"draft {draft.hash[:12]} of {draft.month or 'a backfill'}"
        if stale := why_stale(snapshot, draft):
            yield f"{name} is stale, and must be rated again: since it was rated, {stale}"
        if (verdict := verdict_on(snapshot, draft)) and not verdict.passed:
            yield f"{name} failed its checks ({', '.join(finding.name for finding in verdict.failures)})"


def export_invoices(snapshot: Snapshot, month: Month | None = None) -> Iterator[pa.Table]:
    """Yield the invoices that have a line of the billing month."""
    yield invoice_rows(snapshot, invoices_of_month(snapshot, month))


def invoice_rows(snapshot: Snapshot, numbers: set[str]) -> pa.Table:
    """Return these invoices as they are exported. `total` includes GST."""
    rows = snapshot.read(INVOICES)
    rows = rows.filter(np.isin(rows["invoice"].to_numpy(), sorted(numbers)))
    return exported(rows.append_column("total", pc.add_checked(rows["amount"], rows["gst"])), INVOICE_COLUMNS)


def export_holds(snapshot: Snapshot, month: Month | None = None, nmis: tuple[str, ...] = ()) -> Iterator[pa.Table]:
    """Yield each month's holds as they were last rated."""
    for one in [month] if month else months_with_holds(snapshot):
        holds = rated_holds(snapshot, one, Scope.of_nmis(nmis) if nmis else Scope())
        yield holds.select(HOLD_COLUMNS).sort_by([("nmi", "ascending"), ("reason", "ascending")])


def months_with_holds(snapshot: Snapshot) -> list[Month]:
    """Return, in order, the months in which any draft has held a site."""
    return sorted({Month.parse(str(part.month)) for part in snapshot.parts(DRAFT_HOLDS)})


def rated_holds(snapshot: Snapshot, month: Month, scope: Scope) -> pa.Table:
    """Return a month's `HOLDS`. For the sites that an unissued draft rated, its holds replace the ledger's."""
    holds = standing_holds(snapshot, month, scope)
    if draft := open_drafts(snapshot).get(month):
        rated = draft.read(DRAFT_OUTCOMES, scope.only(ints(holds["site"])), month, ["site"])
        older = holds.filter(~np.isin(ints(holds["site"]), ints(rated["site"])))
        holds = pa.concat_tables([older, draft.read(DRAFT_HOLDS, scope, month)])
    return holds
