"""Energy from the meter to the bill, money from the line to the journal, and what the gate found."""

from collections import Counter
from functools import cached_property

import pyarrow.compute as pc

from netbill.finance.pack.exhibits import Column, Exhibit, Section, add_up, words
from netbill.finance.pack.figures import Figures
from netbill.model.codes import Exclusion
from netbill.model.money import QUANTITY_PLACES, dollars, scaled
from netbill.model.totals import summed, total
from netbill.render.html import number

DRAFT_INVOICE = "draft"
NOT_BILLED = {
    "held": "Held",
    "awaiting": "Awaiting a read that falls in a later month",
    Exclusion.BEFORE_BILLING_STARTS: "Billed by the earlier system",
    Exclusion.BEFORE_FIRST_READ: "Before the first read",
    Exclusion.EXPORT_REGISTER: "On export registers",
    Exclusion.DE_ENERGISED: "On de-energised NMIs",
    Exclusion.EXTINCT: "On extinct NMIs",
    Exclusion.OUTSIDE_SITE_DATES: "Outside a site's dates",
    Exclusion.UNKNOWN_NMI: "On unknown NMIs",
    Exclusion.NO_ENERGY_CHARGE: "On tariffs with no energy charge",
}
_SUMS = ("lines", "amount", "gst")


class Reconciliation:
    def __init__(self, figures: Figures) -> None:
        self._figures = figures

    @cached_property
    def billed_energy(self) -> int:
        figures = self._figures
        return total(figures.totals.filter(pc.field("month") == str(figures.month)), "metered")

    @cached_property
    def _energy(self) -> list[tuple[str, int]]:
        """What was received, then each named difference."""
        survey = self._figures.survey
        by_reason = add_up(survey.energy, lambda row: row["reason"] or row["outcome"], "energy")
        named = [(NOT_BILLED.get(key) or words(key), -sums[0]) for key, sums in by_reason.items() if key != "billed"]
        named += [
            ("Rounding of daily blocks", -sum(row["block_rounding"] for row in survey.outcomes)),
            ("Earlier bills that stand on held sites", sum(row["still_billed"] for row in survey.outcomes)),
        ]
        received = self._figures.received
        received = sum(row["energy"] for row in survey.energy) if received is None else received
        return [("Consumption received", received), *((name, energy) for name, energy in named if energy)]

    @property
    def unexplained_energy(self) -> int:
        return self.billed_energy - sum(energy for _, energy in self._energy)

    @cached_property
    def _money(self) -> dict[str, list[int | None]]:
        """The count, amount and GST of the invoices with lines in this month, as each record has them."""
        figures = self._figures
        numbers = figures.invoice_numbers | {row["invoice"] for row in figures.survey.invoiced}
        numbers.discard(DRAFT_INVOICE)
        elsewhere = figures.totals.filter(pc.field("posted") != str(figures.month))
        elsewhere = [row for row in summed(elsewhere, ["invoice"], _SUMS) if row["invoice"] in numbers]

        def ours(rows: list[dict[str, int]]) -> list[int | None]:
            return [sum(row[name] for row in rows) - sum(row[name] for row in elsewhere) for name in _SUMS]

        credited = Counter[str]()
        for row in figures.journal.to_pylist():
            if row["source"] == "invoice" and row["reference"] in numbers and row["purpose"] != "receivable":
                credited["gst" if row["purpose"] == "gst" else "amount"] += scaled(row["credit"] - row["debit"], 2)
        lines = [row for row in figures.survey.invoiced if row["invoice"] != DRAFT_INVOICE]
        return {
            "Ledger lines, added up again": [sum(row[name] for row in lines) for name in _SUMS],
            "Invoices": ours([dict(row) for row in figures.invoices if row["invoice"] in numbers]),
            "Retailers' files": ours([dict(row) for key, row in figures.statements.items() if key in numbers]),
            "Journal": [None, credited["amount"], credited["gst"]],
        }

    @property
    def undelivered(self) -> list[str]:
        invoiced = (row["invoice"] for row in self._figures.survey.invoiced)
        return [name for name in invoiced if name != DRAFT_INVOICE and name not in self._figures.statements]

    @cached_property
    def breaks(self) -> list[str]:
        """Everything that does not agree."""
        figures, (lines, *others) = self._figures, self._money.items()
        found = [
            f"{name}: {_told(sums)}, against {_told(lines[1])} in the ledger"
            for name, sums in others
            if any(ours not in (None, theirs) for ours, theirs in zip(sums, lines[1], strict=True))
        ]
        if self.unexplained_energy:
            found.append(f"Energy: {number(self.unexplained_energy, QUANTITY_PLACES)} kWh is not explained")
        if imbalance := sum(figures.balances.values()):
            found.append(f"Journal: debits exceed credits by {dollars(imbalance)}")
        aged = sum(row["total"] - row["unapplied"] for row in figures.receivables)
        if aged != (books := figures.balances.get("receivable", 0) + figures.balances.get("unallocated", 0)):
            found.append(f"Aged receivables: {dollars(aged)}, against {dollars(books)} in the journal")
        return found

    def section(self) -> Section:
        energy = [*self._energy, ("Not explained", self.unexplained_energy), ("Billed", self.billed_energy)]
        first = next(iter(self._money.values()))
        money = [
            [name, count, amount, gst, gross, gross - (first[1] or 0) - (first[2] or 0)]
            for name, (count, amount, gst) in self._money.items()
            for gross in [(amount or 0) + (gst or 0)]
        ]
        heads = [
            Column("Record"),
            Column("Lines", "count", wide=True),
            *(Column(name, "money", wide=True) for name in ("Amount", "GST")),
            *(Column(name, "money") for name in ("With GST", "Difference")),
        ]
        source = "the gate's control total" if self._figures.received is not None else "what rating accounted for"
        exhibits = [
            Exhibit(
                "Energy: received to billed",
                [Column(""), Column("kWh", "exact")],
                energy,
                note=f"For the billing month, corrections included. Received is {source}.",
                strong=frozenset({0, len(energy) - 1}),
                shown=len(energy),
            ),
            Exhibit("Money: lines to journal", heads, money, note=self._money_note(), file="invoices.csv"),
            *self._gate(),
        ]
        lead = "; ".join(self.breaks) + "." if self.breaks else "Energy is accounted for, and money agrees to the cent."
        return Section("reconciliation", "Reconciliation", lead, exhibits)

    def _money_note(self) -> str:
        drafted = " The draft has no invoices yet, and is left out." if self._figures.draft is not None else ""
        return f"What was issued and posted to this month. A file's figures are those of its trailer.{drafted}"

    def _gate(self) -> list[Exhibit]:
        verdict = self._figures.verdict
        if verdict is None:
            return [Exhibit("The gate", [], [], empty="No draft of this month has been checked.")]
        found = [
            [
                finding.meaning,
                "Failed" if finding.blocking else "Warning",
                finding.detail + (f" ({', '.join(finding.sites)})" if finding.sites else ""),
            ]
            for finding in (*verdict.failures, *verdict.warnings)
        ]
        passed = [[finding.meaning] for finding in verdict.findings if finding.passed]
        heads = [Column("Check"), Column("Result"), Column("Found")]
        return [
            *([Exhibit("The gate: what did not pass", heads, found, shown=len(found))] if found else []),
            Exhibit("The gate: what passed", heads[:1], passed, ticked=True),
        ]


def _told(sums: list[int | None]) -> str:
    count, amount, gst = sums
    return f"{dollars(amount or 0)} plus {dollars(gst or 0)} GST" + ("" if count is None else f" on {count:,} lines")
