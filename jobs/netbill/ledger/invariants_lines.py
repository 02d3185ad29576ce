"""The ledger's invariants that hold site by site, so that a task can check a range of buckets."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, Values, bools, encode, ints, listed, position, run_starts
from netbill.model.codes import LineKind
from netbill.model.money import PARTS
from netbill.model.sites import Scope, nmis_of
from netbill.model.tables.billing import LINES, MONEY
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, read_parts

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
