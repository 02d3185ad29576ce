"""What a site has been billed, by month and invoice, and the months in which it was not."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from netbill.casework.site.record import SiteBill, UnbilledMonth
from netbill.ledger.drafts import open_drafts
from netbill.ledger.numbering import to_issue
from netbill.ledger.reading import issued_months
from netbill.model.arrays import Row
from netbill.model.codes import OWN_ESTIMATE, LineKind, SiteOutcome
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_LINES, DRAFT_OUTCOMES, LINES, OUTCOMES
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot

OUR_ESTIMATE = "our estimate"
_QUALITIES = {"A": "actual", "S": "substituted", "E": "estimated", OWN_ESTIMATE: OUR_ESTIMATE}  # best to worst
_DRAFTED = ["site", "month", "retailer", "tariff", "from", "to", "amount", "gst", "quality", "kind", "cause", "cancels"]
_ISSUED = [*_DRAFTED, "invoice", "issue_date", "line"]


def issued_lines(snapshot: Snapshot, scope: Scope) -> list[Row]:
    """Return the site's ledger lines in order of issue, each with the `commit` that issued it."""
    parts = (part for part in snapshot.parts(LINES) if part.touches(scope))
    return [
        row | {"commit": part.commit}
        for part in parts
        for row in read_part(snapshot.folder, part, scope, _ISSUED).to_pylist()
    ]


def bills_of(snapshot: Snapshot, scope: Scope, issued: list[Row]) -> tuple[SiteBill, ...]:
    """Return the bills that these lines make up, and those that open drafts would add."""
    drafted = [
        row | {"invoice": None, "issue_date": None, "line": None}
        for month, draft in open_drafts(snapshot).items()
        for row in to_issue(draft.read(DRAFT_LINES, scope, month, _DRAFTED)).to_pylist()
    ]
    grouped = defaultdict(list)
    for row in (*issued, *drafted):
        grouped[row["month"], row["invoice"], row["retailer"]].append(row)
    cancelled = {line["cancels"] for line in issued if line["cancels"]}
    bills = (_bill(lines, cancelled) for lines in reversed(grouped.values()))
    return tuple(sorted(bills, key=lambda bill: bill.month, reverse=True))


def _bill(lines: list[Row], cancelled: set[int]) -> SiteBill:
    kinds = {line["kind"] for line in lines} - {LineKind.WAIVER}
    charges = [line for line in lines if line["kind"] in (LineKind.NEW, LineKind.REBILL)]
    qualities = {line["quality"] for line in charges}
    shown = charges or lines
    return SiteBill(
        month=Month.parse(lines[0]["month"]),
        kind="bill" if kinds == {LineKind.NEW} else "correction" if kinds else "waiver",
        retailer=lines[0]["retailer"],
        invoice=lines[0]["invoice"],
        issue_date=lines[0]["issue_date"],
        first=min(line["from"] for line in shown),
        last=max(line["to"] for line in shown),
        tariffs=tuple(sorted({line["tariff"] for line in shown if line["tariff"]})),
        amount=sum(line["amount"] for line in lines),
        gst=sum(line["gst"] for line in lines),
        waived=-sum(line["amount"] for line in lines if line["kind"] == LineKind.WAIVER),
        quality=next((words for flag, words in reversed(_QUALITIES.items()) if flag in qualities), None),
        on_estimate=any(line["quality"] == OWN_ESTIMATE and line["line"] not in cancelled for line in charges),
        cause="; ".join(dict.fromkeys(line["cause"] for line in lines if line["cause"])) or None,
    )


def unbilled_months(snapshot: Snapshot, scope: Scope, billed: Collection[Month]) -> Iterator[UnbilledMonth]:
    """Yield the other months in which the site was rated, latest first."""
    drafts = open_drafts(snapshot)
    for month in sorted({*issued_months(snapshot), *drafts} - {*billed}, reverse=True):
        rows = drafts[month].read(DRAFT_OUTCOMES, scope, month, ["outcome"]) if month in drafts else None
        outcomes = (rows or snapshot.read(OUTCOMES, scope, month, ["outcome"]))["outcome"].to_pylist()
        yield from (UnbilledMonth(month, one) for one in outcomes if one and one != SiteOutcome.BILLED)
