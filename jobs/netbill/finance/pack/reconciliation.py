"""Energy from the meter to the bill, money from the line to the journal, and what the gate found."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import pyarrow.compute as pc

from netbill.finance.journal import INVOICE
from netbill.finance.pack.exhibits import Exhibit, Head, PackSection, add_up, money
from netbill.finance.pack.figures import Figures
from netbill.finance.pack.survey import DRAFT_INVOICE
from netbill.model.arrays import Row, summed, total
from netbill.model.codes import OWN_ESTIMATE, Exclusion, LineKind, SiteOutcome
from netbill.model.money import QUANTITY_PLACES, dollars, number, scaled
from netbill.model.tables.base import with_columns
from netbill.model.verdict import Verdict
from netbill.render.html import words

NOT_BILLED: dict[str, str] = {
    SiteOutcome.HELD: "Held",
    SiteOutcome.AWAITING: "Awaiting a read that falls in a later month",
    Exclusion.BEFORE_BILLING_STARTS: "Billed by the earlier system",
    Exclusion.MANUAL_READ: "Awaiting a manual read of an interval meter",
    Exclusion.EMBEDDED_CHILD: "On children of embedded networks",
    Exclusion.BEFORE_FIRST_READ: "Before the first read",
    Exclusion.EXPORT_REGISTER: "On export registers",
    Exclusion.DE_ENERGISED: "On de-energised NMIs",
    Exclusion.EXTINCT: "On extinct NMIs",
    Exclusion.OUTSIDE_SITE_DATES: "Outside a site's dates",
    Exclusion.UNKNOWN_NMI: "On unknown NMIs",
    Exclusion.NO_ENERGY_CHARGE: "On tariffs with no energy charge",
}
_SUMS = ("lines", "amount", "gst")


class _Tally(NamedTuple):
    """What one record shows for the invoices with lines in the month."""

    record: str
    lines: int | None  # the journal does not count them
    amount: int
    gst: int

    @property
    def gross(self) -> int:
        return self.amount + self.gst

    def agrees_with(self, ledger: "_Tally") -> bool:
        return self.lines in (None, ledger.lines) and (self.amount, self.gst) == (ledger.amount, ledger.gst)

    def __str__(self) -> str:
        lines = "" if self.lines is None else f" on {self.lines:,} lines"
        return f"{dollars(self.amount)} plus {dollars(self.gst)} GST{lines}"


class Reconciliation:
    def __init__(self, figures: Figures) -> None:
        self._figures = figures
        self.billed_energy = total(figures.totals.filter(pc.field("month") == str(figures.month)), "metered")
        self._energy = _energy(figures)
        self._unexplained = self.billed_energy - sum(energy for _, energy in self._energy)

        issued = [row for row in figures.survey.invoiced if row["invoice"] != DRAFT_INVOICE]
        self.undelivered = [row["invoice"] for row in issued if row["invoice"] not in figures.deliveries]
        numbers = (figures.invoice_numbers | {row["invoice"] for row in issued}) - {DRAFT_INVOICE}
        elsewhere = summed(figures.totals.filter(pc.field("posted") != str(figures.month)), ["invoice"], _SUMS)

        def tally(record: str, rows: Iterable[Row], less: Iterable[Row] = ()) -> _Tally:
            whole, outside = ([row for row in each if row["invoice"] in numbers] for each in (rows, less))
            return _Tally(record, *(sum(r[name] for r in whole) - sum(r[name] for r in outside) for name in _SUMS))

        self._ledger = tally("Ledger lines, added up again", issued)
        self._invoices = tally("Invoices", figures.invoices, less=elsewhere)
        self._files = tally("Retailers' files", figures.deliveries.values(), less=elsewhere)
        credited = Counter[str]()
        for row in figures.journal.to_pylist():
            if row["source"] == INVOICE and row["reference"] in numbers and row["purpose"] != "receivable":
                credited["gst" if row["purpose"] == "gst" else "amount"] += scaled(row["credit"] - row["debit"], 2)
        self._journal = _Tally("Journal", None, credited["amount"], credited["gst"])

    def breaks(self, *, in_files: bool = True) -> list[str]:
        """Return everything that does not agree. Without `in_files`, the retailers' files are not compared."""
        figures = self._figures
        tallies = [self._invoices, self._files, self._journal] if in_files else [self._invoices, self._journal]
        wrong = (tally for tally in tallies if not tally.agrees_with(self._ledger))
        found = [f"{tally.record}: {tally}, against {self._ledger} in the ledger" for tally in wrong]
        if self._unexplained:
            found.append(f"Energy: {number(self._unexplained, QUANTITY_PLACES)} kWh is not explained")
        if imbalance := figures.balances.total():
            found.append(f"Journal: debits exceed credits by {dollars(imbalance)}")
        aged = figures.owed - figures.unapplied
        if aged != (books := figures.balances["receivable"] + figures.balances["unallocated"]):
            found.append(f"Aged receivables: {dollars(aged)}, against {dollars(books)} in the journal")
        return found

    def section(self) -> PackSection:
        energy = [*self._energy, ("Not explained", self._unexplained), ("Billed", self.billed_energy)]
        tallies = (self._ledger, self._invoices, self._files, self._journal)
        amounts = [*money("Amount", "GST", wide=True), *money("With GST", "Difference")]
        source = "the gate's control total" if self._figures.received is not None else "what rating accounted for"
        drafted = " The draft has no invoices yet, and is left out." if self._figures.draft else ""
        exhibits = [
            Exhibit(
                "Energy: received to billed",
                [Head(""), Head("kWh", "exact")],
                energy,
                note=f"For the billing month, corrections included. Received is {source}.",
                strong=frozenset({0, len(energy) - 1}),
                shown=len(energy),
            ),
            Exhibit(
                "Money: lines to journal",
                [Head("Record"), Head("Lines", "count", wide=True), *amounts],
                [[*tally, tally.gross, tally.gross - self._ledger.gross] for tally in tallies],
                note=f"What was issued and posted to this month. A file's figures are those of its trailer.{drafted}",
                file="invoices.csv",
            ),
            *_gate(self._figures.verdict),
        ]
        lead = "; ".join(self.breaks()) or "Energy is accounted for, and money agrees to the cent"
        return PackSection("Reconciliation", f"{lead}.", exhibits)


def _energy(figures: Figures) -> list[tuple[str, int]]:
    """Return the consumption received, then each named difference between that and what was billed."""
    survey = figures.survey
    by_reason = add_up(survey.energy, lambda row: row["reason"] or row["outcome"], "energy")
    by_reason.pop(SiteOutcome.BILLED, None)
    named = [
        *((NOT_BILLED.get(key) or words(key), -sums["energy"]) for key, sums in by_reason.items()),
        ("Rounding of daily blocks", -sum(row["block_rounding"] for row in survey.outcomes)),
        ("Earlier bills that stand on held sites", sum(row["still_billed"] for row in survey.outcomes)),
    ]
    received = sum(row["energy"] for row in survey.energy) if figures.received is None else figures.received
    label = "Consumption received" + " or estimated" * any(
        row["month"] == str(figures.month) for row in estimated_bills(figures)
    )
    return [(label, received), *((name, energy) for name, energy in named if energy)]


def estimated_bills(figures: Figures) -> list[Row]:
    """Return by billing month, up to the pack's, the `lines` and `amount` that still stand on our own estimates."""
    rows = figures.totals.filter((pc.field("quality") == OWN_ESTIMATE) & (pc.field("month") <= str(figures.month)))
    sign = pc.if_else(pc.equal(rows["kind"], LineKind.CANCEL), -1, 1)
    rows = with_columns(rows, {"lines": pc.multiply(rows["lines"], sign)})
    return sorted((row for row in summed(rows, ["month"], _SUMS) if row["lines"]), key=lambda row: row["month"])


def _gate(verdict: Verdict | None) -> list[Exhibit]:
    if verdict is None:
        return [Exhibit("The gate", [], [], empty="No draft of this month has been checked.")]
    found = [
        [f.meaning, "Failed" if f.blocking else "Warning", f.detail + (f" ({', '.join(f.sites)})" if f.sites else "")]
        for f in (*verdict.failures, *verdict.warnings)
    ]
    passed = [[finding.meaning] for finding in verdict.findings if finding.passed]
    heads = [Head("Check"), Head("Result"), Head("Found")]
    return [
        *([Exhibit("The gate: what did not pass", heads, found, shown=len(found))] if found else []),
        Exhibit(
            "The gate: what passed", heads[:1], passed, note=verdict.coverage and f"{verdict.coverage}.", ticked=True
        ),
    ]
