"""What a run or a backfill did, in a few lines."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pyarrow.compute as pc

from netbill.billing.signoff.invoiced import site_outcomes, to_invoice
from netbill.invoicing.deliver import outbox_of
from netbill.ledger.drafts import Draft
from netbill.ledger.reading import Invoice
from netbill.loading.standing_refused import refused_standing
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.money import dollars
from netbill.model.tables.billing import LINE_TOTALS
from netbill.model.tables.files import LoadOutcome
from netbill.model.text import count, one_line
from netbill.pipeline.run import Billed
from netbill.storage.store import Snapshot

_OUTCOMES = {
    SiteOutcome.BILLED: "billed",
    SiteOutcome.HELD: "held",
    SiteOutcome.KEPT: "held with the earlier bill standing",
    SiteOutcome.AWAITING: "awaiting a read",
    SiteOutcome.EXCLUDED: "excluded",
}
_FILES_NAMED = 10


class _Money(NamedTuple):
    label: str
    retailer: str
    sites: int
    amount: int
    gst: int


def summary(snapshot: Snapshot, billed: Billed) -> list[str]:
    lines = (
        list(draft_summary(billed.draft)) if billed.draft else [f"{billed.month or 'Backfill'}: nothing has changed"]
    )
    if billed.verdict:
        warnings = billed.verdict.warnings
        lines.append(f"  Gate: {count(len(billed.verdict.findings) - len(warnings), 'check')} passed")
        if own := billed.verdict.own_suites:
            lines[-1] += f", with your own suites for {', '.join(own)}"
        lines += [f"  {billed.verdict.coverage}"] * bool(billed.verdict.coverage)
        lines += [f"  Warning: {finding}" for finding in warnings]
    if billed.draft and billed.awaits_approval:
        which = billed.month or "--backfill"
        lines += draft_totals(billed.draft)
        lines.append(
            f"  AWAITING APPROVAL: a second person runs `netbill approve {which}`, then `netbill issue {which}`"
        )
    else:
        lines += issue_summary(snapshot, billed.invoices, billed.delivered)
    if billed.pack:
        lines.append(f"  Finance pack: {billed.pack.page}")
    if billed.waiting:
        lines.append(f"  {count(billed.waiting, 'other site-month')} waiting for `netbill backfill`")
    return lines


def standing_data_warnings(snapshot: Snapshot) -> list[str]:
    """Return a run's last lines: each refused file that may hold standing data, with its first fault."""
    if not (files := refused_standing(snapshot)):
        return []
    lines = [
        f"Bills may be wrong without {count(len(files), 'refused file')}. Load a corrected copy and run again, "
        "or use `netbill files --dismiss NAME --reason TEXT`:"
    ]
    for file in files[:_FILES_NAMED]:
        outcome = "SET ASIDE" if file.outcome == LoadOutcome.SET_ASIDE else "PARTLY REFUSED"
        lines.append(one_line(f"  {outcome}, {file.what}: {file.fault}"))
    if more := len(files[_FILES_NAMED:]):
        lines.append(f"  SET ASIDE: {more:,} more; see `netbill files --set-aside`")
    return lines


def draft_summary(draft: Draft) -> Iterator[str]:
    facts = draft.facts
    outcomes = site_outcomes(draft)
    again = draft.month is None or draft.month in draft.corrected
    rated = count(outcomes.total(), "site-month") + " rated again" if again else count(outcomes.total(), "NMI")
    each = ", ".join(f"{outcomes[name]:,} {words}" for name, words in _OUTCOMES.items() if outcomes[name])
    yield f"{draft.month or 'Backfill'}: {rated}{': ' if each else ''}{each}"
    if reasons := Counter(facts["hold_reasons"]).most_common():
        listed = ", ".join(f"{number:,} {reason}" for reason, number in reasons)
        yield f"  Holds: {listed}; `netbill export holds` says what to supply"
    if not again and not outcomes.keys() - {SiteOutcome.EXCLUDED}:
        yield "  No site has a day to bill. Check the month, `billing_starts`, and the sites and assignments files"


def draft_totals(draft: Draft) -> list[str]:
    """Return a table of what the draft would invoice, by retailer."""
    return _money_table([_Money("Draft", name, *totals) for name, totals in to_invoice(draft).items()])


def issue_summary(snapshot: Snapshot, invoices: Sequence[Invoice], delivered: Sequence[str]) -> list[str]:
    lines = _money_table([_Money(f"{i.type} {i.invoice}", i.retailer, i.sites, i.amount, i.gst) for i in invoices])
    if invoices:
        totals = snapshot.read(LINE_TOTALS, columns=["invoice", "kind", "amount"])
        own = (pc.field("kind") == LineKind.WAIVER) & pc.field("invoice").isin(
            [invoice.invoice for invoice in invoices]
        )
        if waived := pc.sum(totals.filter(own)["amount"]).as_py():
            what = "waived under the back-billing limit" if waived < 0 else "of earlier waivers reversed"
            lines.append(f"  That is after {dollars(abs(waived))} {what}")
    else:
        lines.append("  Nothing issued")
    return lines + ([f"  Invoices: {outbox_of(snapshot).url}"] if delivered else [])


def _money_table(rows: list[_Money]) -> list[str]:
    if not rows:
        return []
    cells: list[tuple[str, ...]] = [("", "Retailer", "Sites", "Excl. GST", "GST", "Total")]
    total = _Money("Total", "", 0, sum(row.amount for row in rows), sum(row.gst for row in rows))
    for label, retailer, sites, amount, gst in [*rows, total] if len(rows) > 1 else rows:
        cells.append(
            (label, one_line(retailer), f"{sites:,}" if sites else "", *map(dollars, (amount, gst, amount + gst)))
        )
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    padded = (
        (cell.ljust(widths[n]) if n < 2 else cell.rjust(widths[n]) for n, cell in enumerate(row)) for row in cells
    )
    return ["  " + "  ".join(row) for row in padded]
