"""What must be true of the ledger, as a whole and site by site.

Numbers have no gaps, three records of one sum agree, and each reversal matches its line.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.reading import Invoice
from netbill.ledger.requests import without_requests
from netbill.model.arrays import Bools, Ints, Values, bools, encode, ints, listed, position, run_starts
from netbill.model.codes import LineKind
from netbill.model.money import PARTS, dollars
from netbill.model.sites import Scope, nmis_of
from netbill.model.tables.billing import LINE_TOTALS, LINES, MONEY
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, read_part, read_parts

_SUMS = ("lines", "days", "quantity", "metered", *MONEY)
_KEYS = tuple(name for name in LINE_TOTALS.schema.names if name not in _SUMS)
_EXAMPLES = 5
_NEGATED = ("quantity", "metered", *MONEY)
_COPIED = ("site", "month", "retailer", "tariff", "charge", "unit", "from", "to", "rate")
_PERIOD = ("site", "line", "tariff", "charge", "from", "to")
_COLUMNS = (*_COPIED, *_NEGATED, "line", "invoice", "kind", "cancels", "cancels_invoice")


@dataclass
class LineChecks:
    """What tasks found. It stays small however many lines they read."""

    runs: list[tuple[str, int, int]] = field(default_factory=list)  # an invoice, and consecutive line numbers on it
    sites: Counter[str] = field(default_factory=Counter)  # by invoice
    broken: Counter[str] = field(default_factory=Counter)  # lines, by what is wrong with them
    examples: dict[str, list[tuple[int, str]]] = field(default_factory=dict)

    def flag(self, what: str, lines: pa.Table, which: Bools | Ints) -> None:
        numbers, sites = ints(lines["line"])[which], ints(lines["site"])[which]
        if len(numbers):
            first = np.argsort(numbers)[:_EXAMPLES]
            self._note(what, len(numbers), zip(numbers[first].tolist(), listed(nmis_of(sites[first])), strict=True))

    def _note(self, what: str, count: int, examples: Iterable[tuple[int, str]]) -> None:
        self.broken[what] += count
        self.examples[what] = sorted([*self.examples.get(what, []), *examples])[:_EXAMPLES]

    @classmethod
    def joined(cls, tallies: Iterable["LineChecks"]) -> "LineChecks":
        total = cls()
        for tally in tallies:
            total.runs += tally.runs
            total.sites.update(tally.sites)
            for what, count in tally.broken.items():
                total._note(what, count, tally.examples[what])
        return total

    def faults(self) -> Iterator[str]:
        for what, count in self.broken.items():
            yield from (f"line {line} (NMI {nmi}): {what}" for line, nmi in self.examples[what])
            if count > _EXAMPLES:
                yield f"and {count - _EXAMPLES:,} more like that"


def check_sites(folder: Folder, scope: Scope, months: Mapping[str | None, Sequence[Part]]) -> LineChecks:
    """Check the scope's lines a month at a time: a reversal is filed under the month of the line it reverses."""
    tally, numbered, periods = LineChecks(), [], []
    for month, parts in months.items():
        lines = read_parts(folder, LINES, parts, scope, _COLUMNS).sort_by("line")
        tally.flag("it is filed under another month", lines, ~bools(pc.equal(lines["month"], month)))
        unsplit = ints(lines["amount"]) - sum(ints(lines[part]) for part in PARTS)
        tally.flag("its parts do not add up to its amount", lines, unsplit != 0)
        live = _check_reversals(tally, lines)
        numbered.append(lines.select(["site", "line", "invoice"]))
        # A service, a sundry or a waiver covers no days, and may rightly come twice.
        periods.append(lines.select(_PERIOD).filter(live & ~bools(pc.equal(lines["unit"], "each"))))
    if months:
        _count(tally, pa.concat_tables(numbered))
        _check_periods(tally, pa.concat_tables(periods))
    return tally


def _check_reversals(tally: LineChecks, lines: pa.Table) -> Bools:
    """Flag each unsound reversal, and return which lines stand."""
    number, cancels = ints(lines["line"]), ints(lines["cancels"], null=0)
    kinds = (LineKind.NEW, LineKind.REBILL, LineKind.CANCEL, LineKind.WAIVER)
    new, rebill, cancel, waiver = (bools(pc.equal(lines["kind"], kind)) for kind in kinds)
    fitting = waiver | np.where(cancels == 0, new | rebill, cancel)
    tally.flag("a `cancel` must name a line, and only it or a `waiver` may", lines, ~fitting)
    row = np.flatnonzero(cancels)
    target = position(number, cancels[row])
    sound = (target >= 0) & (cancels[target] == 0) & (cancels[row] < number[row])
    tally.flag("it reverses no earlier charge of its site and month", lines, row[~sound])
    row, target = row[sound], target[sound]
    order = np.argsort(target, kind="stable")
    tally.flag("it reverses a line that was already reversed", lines, row[order][~run_starts(target[order])])
    reversal, original = lines.take(row), lines.take(target)
    mirrors = [
        *(_same(reversal[name], original[name]) for name in _COPIED),
        *(ints(reversal[name]) == -ints(original[name]) for name in _NEGATED),
        _same(reversal["cancels_invoice"], original["invoice"]),
        waiver[row] == waiver[target],
    ]
    tally.flag("it is not the exact negation of the line that it reverses", lines, row[~np.all(mirrors, axis=0)])
    live: Bools = cancels == 0
    live[target] = False
    return live


def _same(one: Values, other: Values) -> Bools:
    return bools(pc.coalesce(pc.equal(one, other), pc.and_(pc.is_null(one), pc.is_null(other))))


def _count(tally: LineChecks, lines: pa.Table) -> None:
    if not lines.num_rows:
        return
    invoice, names = encode(lines["invoice"])
    number, site = ints(lines["line"]), ints(lines["site"])
    order = np.lexsort((number, invoice))
    first = np.flatnonzero(run_starts(invoice[order], number[order] - np.arange(len(order))))
    opening, closing = order[first], order[np.append(first[1:], len(order)) - 1]
    runs = zip(invoice[opening].tolist(), number[opening].tolist(), number[closing].tolist(), strict=True)
    tally.runs += [(names[which], low, high) for which, low, high in runs]
    order = np.lexsort((site, invoice))
    sites = np.bincount(invoice[order][run_starts(invoice[order], site[order])])
    tally.sites.update(dict(zip(names, sites.tolist(), strict=True)))


def _check_periods(tally: LineChecks, lines: pa.Table) -> None:
    """Flag days billed twice, in any month or to any retailer. Sorted by day, only neighbours need comparing."""
    keys = (ints(lines["site"]), encode(lines["tariff"])[0], encode(lines["charge"])[0])
    first, last = ints(lines["from"]), ints(lines["to"])
    order = np.lexsort((ints(lines["line"]), first, *keys))
    twice = ~run_starts(*(key[order] for key in keys))[1:] & (first[order][1:] <= last[order][:-1])
    tally.flag("another line that stands bills the same charge for some of its days", lines, order[1:][twice])


def summed_lines(folder: Folder, parts: Sequence[Part]) -> pa.Table:
    """Return these files of lines, summed as `line_totals` is."""
    columns = [*_KEYS, *_SUMS[1:], "cancels"]
    lines = pa.concat_tables(read_part(folder, part, columns=columns) for part in parts)
    days = np.where(ints(lines["cancels"], null=0) == 0, 1, -1) * ints(lines["days"])
    given = LINE_TOTALS.own_columns(lines) | {"days": days, "lines": 1, "cause": without_requests(lines["cause"])}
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
