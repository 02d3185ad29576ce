"""Has the second calculator work out a draft's bills again, and sets its lines beside the draft's."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial

import numpy as np
import pyarrow as pa

from netbill.engine import Engine
from netbill.model.arrays import Ints, ints, listed, plain_rows
from netbill.model.codes import Exclusion, LineKind, SiteOutcome
from netbill.model.facts import Recalculated
from netbill.model.money import PARTS, RATE_PLACES, dollars, number, quantity
from netbill.model.periods import Month, day_date
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_ACCOUNTS, DRAFT_LINES, DRAFT_OUTCOMES
from netbill.model.tables.standing import RETAILERS
from netbill.quality.calculator.bill import BillLine, Money, has_unplaced_energy, lines_of
from netbill.quality.calculator.billed_days import first_day_to_bill
from netbill.quality.calculator.segments import SiteMonth
from netbill.quality.calculator.site import StoredSite, UnbillableError
from netbill.quality.calculator.stored import SITES_AT_ONCE, stored_sites
from netbill.quality.calculator.terms import BookTerms
from netbill.quality.control import among
from netbill.quality.drafted import Case
from netbill.quality.sample import Sample
from netbill.quality.tally import SAMPLE, Tally

WHOLE_UP_TO = 1000  # sites
_TASKS = 4  # for a sample, and at least for all
_TOTALS = ("bills", "drafted", "recalculated", "lines_differ", "should_be_held", "held_without_cause")
_BEFORE_MONEY = ("from", "to", "retailer", "tariff", "charge", "charge_kind", "quantity", "unit", "measured", "small")
_AFTER_MONEY = ("per", "times", "over", "peak_at", "peak_month", "note", "reference")
_COLUMNS = ("site", *_BEFORE_MONEY, *_AFTER_MONEY, "rate", "amount", "gst", "taxable", *PARTS)


class _Comparison:
    """One task's rows of the table: the bills that agree, added up by month, and a few that do not, one by one."""

    def __init__(self, months: Sequence[Month]) -> None:
        self.sites = 0
        self.cents = 0  # drafted, with credits counted as positive
        self.tally = Tally()
        self._named = 0
        self._rows = {(month, ""): Counter[str]() for month in months}

    def add(self, bill: SiteMonth, drafted: list[BillLine], retailers: set[str]) -> None:
        try:
            lines, fault = lines_of(bill, retailers), "lines_differ"
            ours, theirs = Counter(lines), Counter(drafted)
            difference = "" if ours == theirs else _difference(theirs - ours, ours - theirs)
        except UnbillableError as error:
            lines, fault, difference = [], "should_be_held", str(error)
        if difference and self._named < SAMPLE:
            self._named += 1
            self.tally.blame(fault, np.array([bill.site.key]))
            difference = f"{bill.site.nmi}: {difference}"
        elif difference:
            difference = "other sites"
        row = self._rows.setdefault((bill.month, difference), Counter[str]())
        row.update({"bills": 1, fault: int(bool(difference))})
        for side, its in ("drafted", drafted), ("recalculated", lines):
            row[side] += sum(line.money.amount for line in its)
        self.cents += sum(abs(line.money.amount) for line in drafted)

    def add_held(self, bill: SiteMonth, retailers: set[str]) -> None:
        with suppress(UnbillableError):
            if not has_unplaced_energy(bill):
                lines_of(bill, retailers)
                self._rows[bill.month, ""]["held_without_cause"] += 1
                self.tally.blame("held_without_cause", np.array([bill.site.key]))

    def finished(self) -> "_Comparison":
        for (month, difference), row in self._rows.items():
            totals = {name: row[name] for name in _TOTALS}
            self.tally.add("recalculation", {"month": str(month), "difference": difference, **totals})
        return self


def recalculate(
    case: Case, sample: Sample, scopes: Sequence[Scope], engine: Engine, *, small: bool
) -> tuple[Tally, Recalculated]:
    """Return the `recalculation` table, and how much of the draft it covers. `scopes` are the draft's own tasks."""
    few = sample.sites <= WHOLE_UP_TO
    chosen = None if few or case.recalculate_all else sample.chosen()
    small &= few or not case.recalculate_all
    tasks = Scope.split(1 if small else _TASKS if chosen is not None else max(_TASKS, len(scopes)))
    found = engine.map(
        partial(_recalculate, case, chosen, sample.chosen(held=True)), tasks, "recalculating", small=small
    )
    sites, cents = sum(one.sites for one in found), sum(one.cents for one in found)
    covered = Recalculated(sites=sites, of_sites=sample.sites, cents=cents, of_cents=sample.cents)
    return Tally.of(one.tally for one in found), covered


def _recalculate(
    case: Case, chosen: Mapping[Month, Ints] | None, held: Mapping[Month, Ints], scope: Scope
) -> _Comparison:
    if chosen is None:
        billed = {month: _billed(case, scope, month) for month in case.months}
    else:
        billed = {month: keys[scope.holds(keys)] for month, keys in chosen.items()}
    keys = np.unique(np.concatenate([np.zeros(0, dtype=np.int64), *billed.values()]))
    found, terms = _Comparison(case.months), BookTerms(case.book)
    found.sites = len(keys)
    retailers = set(listed(case.inputs.read(RETAILERS)["retailer"]))
    for start in range(0, len(keys), SITES_AT_ONCE):
        some = {month: np.intersect1d(its, keys[start : start + SITES_AT_ONCE]) for month, its in billed.items()}
        sites = stored_sites(case.inputs, case.book, some)
        for month, its in some.items():
            drafted = _drafted_lines(case, its, month)
            unread = _awaiting_manual_read(case, its, month)
            for key in its.tolist():
                bill = _bill(case, terms, sites[key], month)
                bill.calendar.awaits_manual_read = key in unread
                found.add(bill, drafted[key], retailers)
    held = {month: keys[scope.holds(keys)] for month, keys in held.items()}
    sites = stored_sites(case.inputs, case.book, held) if any(map(len, held.values())) else {}
    for month, key in ((month, key) for month, keys in held.items() for key in keys.tolist()):
        found.add_held(_bill(case, terms, sites[key], month), retailers)
    return found.finished()


def _bill(case: Case, terms: BookTerms, site: StoredSite, month: Month) -> SiteMonth:
    return SiteMonth(terms, site, month, first_day_to_bill(site, case.billing_starts))


def _billed(case: Case, scope: Scope, month: Month) -> Ints:
    outcomes = case.drafted(DRAFT_OUTCOMES, scope, month, ["site", "outcome"])
    return ints(outcomes["site"])[among(outcomes["outcome"], SiteOutcome.BILLED)]


def _awaiting_manual_read(case: Case, keys: Ints, month: Month) -> set[int]:
    """Return the sites whose bill is only for reads or one-offs. `days_wrongly_unbilled` checks that it may be."""
    accounts = case.drafted(DRAFT_ACCOUNTS, Scope.of_sites(keys), month, ["site", "reason"])
    return set(ints(accounts["site"])[among(accounts["reason"], Exclusion.MANUAL_READ)].tolist())


def _drafted_lines(case: Case, keys: Ints, month: Month) -> dict[int, list[BillLine]]:
    lines = case.drafted(DRAFT_LINES, Scope.of_sites(keys), month, [*_COLUMNS, "kind"])
    lines = lines.filter(among(lines["kind"], LineKind.NEW, LineKind.REBILL, LineKind.KEEP))
    found = defaultdict(list)
    for key, line in zip(listed(lines["site"]), as_bill_lines(lines), strict=True):
        found[key].append(line)
    return found


def as_bill_lines(lines: pa.Table) -> Iterator[BillLine]:
    """Yield a draft's or the ledger's lines as the calculator gives its own."""
    columns = (_BEFORE_MONEY, ("rate", "amount", "gst"), PARTS, ("taxable", *_AFTER_MONEY))
    for before, money, parts, (taxable, *after) in zip(*(plain_rows(lines, *some) for some in columns), strict=True):
        line = BillLine._make([*before, Money._make([*money, parts, taxable]), *after])
        yield line if line.peak_at else line._replace(peak_at=None)


def _difference(drafted: Counter[BillLine], recalculated: Counter[BillLine]) -> str:
    """Return in words the first line that only one side has, beside the other side's line for that charge."""
    first = min([*drafted, *recalculated], key=lambda line: line[:5])
    theirs, ours = (
        next((line for line in side if (line.first, line.charge) == (first.first, first.charge)), None)
        for side in (drafted, recalculated)
    )
    what = f"{first.tariff} {first.charge} from {day_date(first.first)}".strip()
    if theirs and ours and _worded(theirs) == _worded(ours):
        one, other = ({**line._asdict(), **line.money._asdict()} for line in (theirs, ours))
        return f"{what} differs in {', '.join(n for n in one if n != 'money' and one[n] != other[n])}"
    return f"{what} is {_worded(theirs)} in the draft, and {_worded(ours)} when recalculated"


def _worded(line: BillLine | None) -> str:
    if line is None:
        return "no line"
    rate = number(line.money.rate, RATE_PLACES)
    return f"{quantity(line.quantity)} {line.unit} at ${rate} = {dollars(line.money.amount)}"
