"""A month's first draft beside the month before: totals, why they differ, and the sites that moved most."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.signoff.invoiced import AddedLines
from netbill.ledger.drafts import Draft
from netbill.ledger.reading import issued_months, standing_among
from netbill.model.arrays import Bools, Ints, bools, encode, ints, pick, position, sum_by
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.periods import Month
from netbill.model.sites import Scope, nmis_of
from netbill.model.tables.billing import DRAFT_OUTCOMES, LINES, OUTCOMES
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

MOST_MOVERS = 10
_BY = ("retailer", "tariff", "charge_kind")
_SUMMED = ("metered", "amount", "gst")
_COLUMNS = ["site", *_BY, *_SUMMED]
_NO_BILL = (SiteOutcome.HELD, SiteOutcome.AWAITING, SiteOutcome.BILLED, SiteOutcome.EXCLUDED)


class BilledSums(NamedTuple):
    sites: int = 0
    energy: int = 0
    amount: int = 0
    gst: int = 0
    days: int = 0  # of the month, or of one site's bill


class TwoMonths(NamedTuple):
    now: BilledSums
    before: BilledSums

    @property
    def change(self) -> int:
        return self.now.amount - self.before.amount

    def daily_change(self, figure: str) -> Decimal | None:
        """Return the relative change in a figure for each day, or None if there is nothing to measure it against."""
        now, before = getattr(self.now, figure) * self.before.days, getattr(self.before, figure) * self.now.days
        return Decimal(now - before) / before if before > 0 and self.before.days else None


class Mover(NamedTuple):
    nmi: str
    retailer: str  # on the last day of its latest bill, as is the tariff
    tariff: str
    bills: TwoMonths
    unbilled: SiteOutcome | None  # its outcome in the month in which it has no bill; `excluded` if it had none


class SiteShift(NamedTuple):
    sites: int
    change: int


@dataclass(frozen=True)
class MoverGroup:
    """Sites that are billed in both months, or in just one."""

    shifts: dict[SiteOutcome | None, SiteShift]  # by `Mover.unbilled`
    largest: list[Mover]


@dataclass(frozen=True)
class MonthOnMonth:
    month: Month
    previous: Month | None  # none if it had not been issued, and then every `before` is empty
    total: TwoMonths
    by: dict[str, dict[str, TwoMonths]]  # by `retailer`, `tariff` and `charge_kind`, largest first
    continuing: MoverGroup
    new: MoverGroup
    gone: MoverGroup


def month_on_month(snapshot: Snapshot, draft: Draft) -> MonthOnMonth | None:
    """Return the draft's month beside the one before, net of the corrections issued by then; None if it only corrects.

    It reads a range of buckets at a time.
    """
    month, then = draft.month, snapshot.at(draft.snapshot)
    if month is None or month in draft.corrected:
        return None
    added, outcomes = AddedLines(snapshot, draft, month), draft.parts(DRAFT_OUTCOMES, month)
    corrected = len({part.commit for part in then.parts(LINES, month - 1)}) > 1
    now, before = _MonthSums(month.days), _MonthSums((month - 1).days)
    continuing, new, gone = _Shifts(), _Shifts(), _Shifts()
    for scope in Scope.split(len(draft.scopes)):
        earlier = then.read(LINES, scope, month - 1, _COLUMNS + ["line", "cancels"] * corrected)
        ours, theirs = (
            now.add(added.read(scope, _COLUMNS)),
            before.add(standing_among(earlier) if corrected else earlier),
        )
        at = position(theirs.site, ours.site)
        continuing.add(ours.site[at >= 0], (ours.amount - pick(theirs.amount, at, 0))[at >= 0])
        sites = ours.site[at < 0]
        new.add(sites, ours.amount[at < 0], then.read(OUTCOMES, scope.only(sites), month - 1, ["site", "outcome"]))
        left = position(ours.site, theirs.site) < 0
        sites = theirs.site[left]
        found = read_parts(snapshot.folder, DRAFT_OUTCOMES, outcomes, scope.only(sites), ["site", "outcome"])
        gone.add(sites, -theirs.amount[left], found)

    shown = Scope.of_sites(np.concatenate([group.sites for group in (continuing, new, gone)]))
    columns = [*_COLUMNS, "kind", "from", "to"]
    bills = (
        added.read(shown, columns),
        standing_among(then.read(LINES, shown, month - 1, [*columns, "line", "cancels"])),
    )
    return MonthOnMonth(
        month,
        month - 1 if month - 1 in issued_months(then) or then.parts(LINES, month - 1) else None,
        TwoMonths(now.of("", ""), before.of("", "")),
        {key: _side_by_side(now, before, key) for key in _BY},
        *(group.described(*bills) for group in (continuing, new, gone)),
    )


class _SiteAmounts(NamedTuple):
    site: Ints  # in order
    amount: Ints


@dataclass
class _MonthSums:
    """One month's totals, by column and value. The whole month is under two empty texts."""

    days: int
    sums: dict[tuple[str, str], Ints] = field(default_factory=lambda: defaultdict(lambda: np.zeros(4, dtype=np.int64)))

    def add(self, lines: pa.Table) -> _SiteAmounts:
        """Count the lines of some further sites, and return each site's amount."""
        sites, site = np.unique(ints(lines["site"]), return_inverse=True)
        figures = [ints(lines[name]) for name in _SUMMED]
        self.sums["", ""] += np.array([len(sites), *(figure.sum() for figure in figures)])
        for key in _BY:
            group, names = encode(lines[key])
            billed = np.zeros((len(names), len(sites)), dtype=np.bool_)
            billed[group, site] = True
            sums = np.stack([billed.sum(axis=1), *(sum_by(group, figure, len(names)) for figure in figures)], axis=1)
            for name, row in zip(names, sums, strict=True):
                self.sums[key, name] += row
        return _SiteAmounts(sites, sum_by(site, ints(lines["amount"]), len(sites)))

    def of(self, key: str, name: str) -> BilledSums:
        return BilledSums(*self.sums[key, name].tolist())._replace(days=self.days)


def _side_by_side(now: _MonthSums, before: _MonthSums, key: str) -> dict[str, TwoMonths]:
    names = sorted({name for column, name in (*now.sums, *before.sums) if column == key})
    both = {name: TwoMonths(now.of(key, name), before.of(key, name)) for name in names}
    return {name: both[name] for name in sorted(both, key=lambda n: (-both[n].now.amount, -both[n].before.amount))}


class _Shifts:
    """Adds up the changes of a group of sites, and keeps the largest."""

    def __init__(self) -> None:
        self.shifts: dict[SiteOutcome | None, SiteShift] = {}
        self.sites: Ints = np.zeros(0, dtype=np.int64)
        self._changes: Ints = np.zeros(0, dtype=np.int64)
        self._why: Ints = np.zeros(0, dtype=np.int64)

    def add(self, sites: Ints, changes: Ints, outcomes: pa.Table | None = None) -> None:
        """Count some further sites. `outcomes` are those of the month in which they have no bill."""
        why = np.full(len(sites), -1, dtype=np.int64)
        if outcomes is not None:
            outcome = outcomes["outcome"].take(pc.index_in(pa.array(sites), outcomes["site"]))
            why = ints(pc.index_in(outcome, pa.array(_NO_BILL)), null=_NO_BILL.index(SiteOutcome.EXCLUDED))
        for code in np.unique(why).tolist():
            so_far = self.shifts.get(_outcome(code), SiteShift(0, 0))
            own = changes[why == code]
            self.shifts[_outcome(code)] = SiteShift(so_far.sites + len(own), so_far.change + int(own.sum()))
        sites, changes, why = np.append(self.sites, sites), np.append(self._changes, changes), np.append(self._why, why)
        largest = np.argsort(-np.abs(changes), kind="stable")[: min(MOST_MOVERS, np.count_nonzero(changes))]
        self.sites, self._changes, self._why = sites[largest], changes[largest], why[largest]

    def described(self, now: pa.Table, before: pa.Table) -> MoverGroup:
        movers = []
        for site, nmi, code in zip(self.sites, nmis_of(self.sites).to_pylist(), self._why.tolist(), strict=True):
            ours, theirs = (lines.filter(ints(lines["site"]) == site) for lines in (now, before))
            latest = ours if ours.num_rows else theirs
            last = np.lexsort((ints(latest["amount"]), ints(latest["to"]), _is_periodic(latest)))[-1]
            retailer, tariff = (latest[name][last].as_py() or "" for name in ("retailer", "tariff"))
            movers.append(Mover(str(nmi), retailer, tariff, TwoMonths(_bill(ours), _bill(theirs)), _outcome(code)))
        return MoverGroup({why: self.shifts[why] for why in (None, *reversed(_NO_BILL)) if why in self.shifts}, movers)


def _outcome(code: int) -> SiteOutcome | None:
    return None if code < 0 else _NO_BILL[code]


def _is_periodic(lines: pa.Table) -> Bools:
    return bools(pc.not_equal(lines["tariff"], "")) & bools(pc.not_equal(lines["kind"], LineKind.WAIVER))


def _bill(lines: pa.Table) -> BilledSums:
    """Return the sums of one site's lines, and the days from the first to the last of its tariff charges."""
    periodic = lines.filter(_is_periodic(lines))
    days = int(ints(periodic["to"]).max() - ints(periodic["from"]).min()) + 1 if periodic.num_rows else 0
    energy, amount, gst = (int(ints(lines[name]).sum()) for name in _SUMMED)
    return BilledSums(min(lines.num_rows, 1), energy, amount, gst, days)
