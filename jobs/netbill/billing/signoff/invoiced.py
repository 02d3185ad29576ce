"""What a draft adds to the ledger: its totals, which the log records, and its lines."""

from collections import Counter
from typing import NamedTuple

import pyarrow as pa

from netbill.ledger.drafts import Draft, step_on
from netbill.ledger.numbering import to_issue
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_LINES, INVOICES, LINES
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot


class ToInvoice(NamedTuple):
    sites: int
    amount: int
    gst: int


def to_invoice(draft: Draft) -> dict[str, ToInvoice]:
    """Return what the draft invoices to each retailer, in order."""
    totals: dict[str, Counter[str]] = {}
    for task in draft.facts["tasks"]:
        for retailer, found in task["retailers"].items():
            totals.setdefault(retailer, Counter()).update(found)
    return {name: ToInvoice(sums["sites"], sums["amount"], sums["gst"]) for name, sums in sorted(totals.items())}


def site_outcomes(draft: Draft) -> Counter[str]:
    """Return how many site-months had each `SiteOutcome`."""
    return sum((Counter(found) for found in draft.facts["outcomes"].values()), Counter[str]())


class AddedLines:
    """A draft's lines of one month, less those that it leaves standing.

    Once it is issued they are read from the ledger, since `reclaim` frees the draft's own copy.
    """

    def __init__(self, snapshot: Snapshot, draft: Draft, month: Month) -> None:
        issue = step_on(snapshot, draft, Step.ISSUE)
        self._folder = snapshot.folder
        self._parts = issue.parts(LINES.name, str(month)) if issue else draft.parts(DRAFT_LINES, month)
        self._has_kept = not issue and month in draft.corrected

    def read(self, scope: Scope, columns: list[str]) -> pa.Table:
        """Return these columns, which for a corrected month must include `kind`."""
        lines = read_parts(self._folder, DRAFT_LINES, self._parts, scope, columns)
        return to_issue(lines) if self._has_kept else lines


def invoice_numbers(snapshot: Snapshot, draft: Draft) -> dict[str, list[str]]:
    """Return each retailer's invoices from the draft: none until it is issued."""
    issue = step_on(snapshot, draft, Step.ISSUE)
    numbers: dict[str, list[str]] = {}
    for row in read_parts(snapshot.folder, INVOICES, issue.parts(INVOICES.name) if issue else []).to_pylist():
        numbers.setdefault(row["retailer"], []).append(row["invoice"])
    return numbers
