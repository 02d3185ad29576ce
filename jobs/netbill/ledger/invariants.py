"""What must be true of the ledger as a whole: numbers without gaps, and three records of one sum that agree.

It is checked from the stored rows alone, sharing no code with the steps that wrote them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.invariants_lines import LineChecks
from netbill.ledger.reading import Invoice
from netbill.model.arrays import ints
from netbill.model.money import PARTS, dollars
from netbill.model.tables.billing import LINE_TOTALS, MONEY
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, read_part

_SUMS = ("lines", "days", "quantity", "metered", *MONEY)
_KEYS = tuple(name for name in LINE_TOTALS.schema.names if name not in _SUMS)


def summed_lines(folder: Folder, parts: Sequence[Part]) -> pa.Table:
    """Return these files of lines, summed as `line_totals` is."""
    columns = [*_KEYS, *_SUMS[1:], "cancels"]
    lines = pa.concat_tables(read_part(folder, part, columns=columns) for part in parts)
    days = np.where(ints(lines["cancels"], null=0) == 0, 1, -1) * ints(lines["days"])
    given = LINE_TOTALS.own_columns(lines) | {"days": days, "lines": 1}
    return LINE_TOTALS.build(_summed(LINE_TOTALS.build(given), _KEYS))


def _summed(rows: pa.Table, keys: Sequence[str]) -> pa.Table:
    sums = rows.group_by(list(keys), use_threads=False).aggregate([(name, "sum") for name in _SUMS])
    return sums.rename_columns([name.removesuffix("_sum") for name in sums.column_names])


@dataclass(frozen=True)
class Ledger:
    invoices: list[Invoice]
    first_invoice: int
    recorded: pa.Table  # the table `line_totals`
    summed: pa.Table  # the same, from the lines
    tally: LineChecks
    skips: Collection[str] = ()  # the invoices that the `next_invoice` setting numbered

    def faults(self) -> Iterator[str]:
        """Yield a sentence for each invariant that is broken."""
        yield from self._numbers()
        yield from self._lines()
        yield from self._invoice_sums()
        yield from self._line_totals()
        yield from self.tally.faults()

    def _numbers(self) -> Iterator[str]:
        number = self.first_invoice
        line = 1
        for invoice in self.invoices:
            if int(invoice.invoice) != number and not (int(invoice.invoice) > number and invoice.invoice in self.skips):
                yield f"invoice {invoice.invoice}: the next number was {number}; numbers have no gaps or repeats"
            if invoice.first_line != line:
                yield f"invoice {invoice.invoice}: its first line is {invoice.first_line}, but the next was {line}"
            number = int(invoice.invoice) + 1
            line = invoice.first_line + invoice.lines

    def _lines(self) -> Iterator[str]:
        runs: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for name, first, last in sorted(self.tally.runs):
            found = runs[name]
            found.append((found.pop()[0] if found and found[-1][1] + 1 == first else first, last))
        for invoice in self.invoices:
            found = runs.pop(invoice.invoice, [])
            last = invoice.first_line + invoice.lines - 1
            if found != [(invoice.first_line, last)]:
                held = ", ".join(f"{a} to {b}" for a, b in found[:4]) + ", ..." * (len(found) > 4) or "none"
                yield f"invoice {invoice.invoice}: its lines are {invoice.first_line} to {last}; the ledger has {held}"
            if (sites := self.tally.sites[invoice.invoice]) != invoice.sites:
                yield f"invoice {invoice.invoice}: it counts {invoice.sites} NMIs, and its lines have {sites}"
        for name in runs:
            yield f"invoice {name}: lines name it, but it was never issued"

    def _invoice_sums(self) -> Iterator[str]:
        groups = _summed(self.summed, ("invoice", "retailer", "issue_date")).to_pylist()
        sums = {(row["invoice"], row["retailer"], row["issue_date"]): row for row in groups}
        for invoice in self.invoices:
            own = sums.pop((invoice.invoice, invoice.retailer, invoice.issue_date), dict.fromkeys(MONEY, 0))
            for name in (name for name in MONEY if own[name] != getattr(invoice, name)):
                stated, found = dollars(getattr(invoice, name)), dollars(own[name])
                yield f"invoice {invoice.invoice}: its {name} is {stated}, and its lines add up to {found}"
            if invoice.amount != sum(getattr(invoice, part) for part in PARTS):
                yield f"invoice {invoice.invoice}: its parts do not add up to its amount"
        issued = {invoice.invoice for invoice in self.invoices}
        for name, retailer, day in sums:
            if name in issued:
                yield f"invoice {name}: some of its lines are for {retailer} on {day}, and it is not"

    def _line_totals(self) -> Iterator[str]:
        negated = {name: pc.negate(self.recorded[name]) for name in _SUMS}
        recorded = LINE_TOTALS.build({name: self.recorded[name] for name in _KEYS} | negated)
        net = _summed(pa.concat_tables([recorded, self.summed]), _KEYS)
        differs = np.any([ints(net[name]) != 0 for name in _SUMS], axis=0)
        for name in pc.unique(net["invoice"].filter(differs)).to_pylist():
            yield f"invoice {name}: line_totals differs from the sum of its lines"
