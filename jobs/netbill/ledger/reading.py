"""Reads what has been issued, and which accounting months are open for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Ints, bools, encode, ints, listed, texts
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.facts import CloseFacts, IssueFacts
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, Scope
from netbill.model.tables.billing import HOLDS, INVOICES, LINE_TOTALS, LINES, OUTCOMES
from netbill.storage.parts import Part, read_part
from netbill.storage.store import Snapshot

HELD = (SiteOutcome.HELD, SiteOutcome.KEPT)


@dataclass(frozen=True)
class Invoice:
    """A row of the invoices table, and the commit that issued it."""

    invoice: str
    type: str
    issue_date: date
    due_date: date
    month: str
    first_month: str
    retailer: str
    name: str
    abn: str
    first_line: int
    lines: int
    sites: int
    amount: int
    gst: int
    duos: int
    tuos: int
    js: int
    acs: int
    unsplit: int
    commit: int
    issued_in: int


def invoices(snapshot: Snapshot) -> list[Invoice]:
    """Return every invoice, in the order of their numbers."""
    return [
        Invoice(**row, issued_in=part.commit)
        for part in snapshot.parts(INVOICES)
        for row in read_part(snapshot.folder, part).to_pylist()
    ]


def invoices_of_month(snapshot: Snapshot, month: Month | str | None) -> set[str]:
    """Return the numbers of the invoices that have a line of the billing month, or with None of any month."""
    totals = snapshot.read(LINE_TOTALS, columns=["invoice", "month"])
    return set(listed((totals if month is None else totals.filter(pc.equal(totals["month"], str(month))))["invoice"]))


def invoice_lines(snapshot: Snapshot, invoice: Invoice) -> Iterator[pa.Table]:
    """Yield an invoice's lines in order, a range of sites at a time. No site is split between batches."""
    parts = [part for part in snapshot.parts(LINES) if part.commit == invoice.issued_in]
    for batch in _overlapping(parts):
        lines = pa.concat_tables(read_part(snapshot.folder, part, invoice=invoice.invoice) for part in batch)
        if lines.num_rows:
            yield lines if len(batch) == 1 else lines.sort_by("line")


def _overlapping(parts: list[Part]) -> list[list[Part]]:
    batches: list[list[Part]] = []
    highest = -1
    for (first, last), part in sorted(((part.sites, part) for part in parts if part.sites), key=lambda pair: pair[0]):
        if first > highest:
            batches.append([])
        batches[-1].append(part)
        highest = max(highest, last)
    return batches


def live_lines(snapshot: Snapshot, scope: Scope, month: Month) -> pa.Table:
    """Return the lines of a billing month that stand."""
    return standing_among(snapshot.read(LINES, scope, month))


def standing_among(lines: pa.Table) -> pa.Table:
    """Return the ledger lines that are neither a reversal nor reversed by another of these."""
    cancels = ints(lines["cancels"], null=0)
    if not cancels.any():
        return lines
    return lines.filter((cancels == 0) & ~np.isin(ints(lines["line"]), cancels))


def standing_holds(snapshot: Snapshot, month: Month, scope: Scope = EVERY_SITE) -> pa.Table:
    """Return the holds of an issued month that no later issue has cleared."""
    holds = snapshot.read(HOLDS, scope, month)
    sites = ints(holds["site"])
    return holds.filter(np.isin(sites, with_outcome(snapshot, month, sites, HELD)))


def with_outcome(snapshot: Snapshot, month: Month, sites: Ints, outcomes: tuple[SiteOutcome, ...]) -> Ints:
    """Return, in order, those of the sites whose latest issued outcome in the month is one of these."""
    latest = snapshot.read(OUTCOMES, Scope.of_sites(sites), month, ["site", "outcome"])
    return np.sort(ints(latest.filter(pc.is_in(latest["outcome"], pa.array(outcomes)))["site"]))


def issued_months(snapshot: Snapshot) -> dict[Month, int]:
    """Return each issued month, with the commit up to which the ledger reflects its inputs."""
    settled = (facts["settled"] for facts in snapshot.facts(IssueFacts))
    return {Month.parse(month): commit for months in settled for month, commit in months.items()}


def closed_months(snapshot: Snapshot) -> set[Month]:
    return {Month.parse(facts["month"]) for facts in snapshot.facts(CloseFacts)}


def first_open(month: Month, closed: set[Month]) -> Month:
    while month in closed:
        month += 1
    return month


def posted_months(lines: pa.Table, issue_date: date, closed: set[Month]) -> Array:
    """Return each line's accounting month: the first open from its billing month, or a correction's issue date."""
    month, months = encode(lines["month"])
    periods = [str(first_open(each, closed)) for each in (*map(Month.parse, months), Month.of(issue_date))]
    return texts(periods, np.where(bools(pc.equal(lines["kind"], LineKind.NEW)), month, len(months)))


def signed_days(lines: pa.Table) -> Ints:
    """Return each line's days, negative for a reversal, so that they add up."""
    return ints(lines["days"]) * np.where(ints(lines["cancels"], null=0) > 0, -1, 1)
