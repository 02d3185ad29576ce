"""A month's first draft beside the month before: totals, why they differ, and the sites that moved most."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from netbill.billing.signoff.invoiced import AddedLines
from netbill.billing.signoff.movers import SUMMED, BilledSums, MoverGroup, MoverTally, TwoMonths, UnbilledTally
from netbill.ledger.drafts import Draft
from netbill.ledger.reading import issued_months, standing_among
from netbill.model.arrays import Ints, encode, ints, position, sum_by
from netbill.model.codes import SiteOutcome
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_OUTCOMES, LINES, OUTCOMES
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

MOST_MOVERS = 10
_MOST_OF_AN_OUTCOME = 5  # or the quarterly reads would crowd out the sites that are new, gone or held
_BY = ("retailer", "tariff", "charge_kind")
_COLUMNS = ["site", *_BY, *SUMMED]
_OUTCOME = ["site", "outcome"]


@dataclass(frozen=True)
class MonthOnMonth:
    month: Month
    previous: Month | None  # none if it had not been issued, and then every site is new
    total: TwoMonths
    by: dict[str, dict[str, TwoMonths]]  # by `retailer`, `tariff` and `charge_kind`, largest first
    continuing: MoverGroup  # the sites billed in both months
    new: dict[SiteOutcome, MoverGroup]  # those billed only now, by their outcome in the month before
    gone: dict[SiteOutcome, MoverGroup]  # those billed only in the month before, by their outcome now


def month_on_month(snapshot: Snapshot, draft: Draft) -> MonthOnMonth | None:
    """Return the draft's month beside the one before, net of the corrections issued by then; None if it only corrects.

    It reads a range of buckets at a time.
    """
    month, then = draft.month, snapshot.at(draft.snapshot)
    if month is None or month in draft.corrected:
        return None
    previous = month - 1
    was_issued = previous in issued_months(then)
    added, outcomes = AddedLines(snapshot, draft, month), draft.parts(DRAFT_OUTCOMES, month)
    now, before = _MonthSums(month), _MonthSums(previous)
    continuing = MoverTally(MOST_MOVERS)
    new, gone = (UnbilledTally(_MOST_OF_AN_OUTCOME if was_issued else MOST_MOVERS) for _ in range(2))
    for scope in Scope.split(len(draft.scopes)):
        ours, theirs = now.add(added.read(scope, _COLUMNS)), before.add(_standing(then, scope, previous, _COLUMNS))
        at = position(theirs.site, ours.site)
        stayed, left = at >= 0, position(ours.site, theirs.site) < 0
        continuing.add(ours.site[stayed], ours.amount[stayed] - theirs.amount[at[stayed]])
        new.add(ours.site[~stayed], ours.amount[~stayed], then.read(OUTCOMES, scope, previous, _OUTCOME))
        if left.any():
            rated = read_parts(snapshot.folder, DRAFT_OUTCOMES, outcomes, scope, _OUTCOME)
            gone.add(theirs.site[left], -theirs.amount[left], rated)

    tallies = (continuing, *new.tallies.values(), *gone.tallies.values())
    shown = Scope.of_sites(np.concatenate([tally.largest for tally in tallies]))
    columns = [*_COLUMNS, "kind", "from", "to"]
    bills = added.read(shown, columns), _standing(then, shown, previous, columns)
    return MonthOnMonth(
        month,
        previous if was_issued else None,
        TwoMonths(now.of("", ""), before.of("", "")),
        {key: _side_by_side(now, before, key) for key in _BY},
        continuing.described(*bills),
        new.described(*bills),
        gone.described(*bills),
    )


def _standing(then: Snapshot, scope: Scope, month: Month, columns: list[str]) -> pa.Table:
    return standing_among(then.read(LINES, scope, month, [*columns, "line", "cancels"]))


class _SiteAmounts(NamedTuple):
    site: Ints  # in order
    amount: Ints


class _MonthSums:
    """One month's sites and `SUMMED`, by column and value. The whole month is under two empty texts."""

    def __init__(self, month: Month) -> None:
        self._days = month.days
        self.sums: dict[tuple[str, str], Ints] = defaultdict(lambda: np.zeros(1 + len(SUMMED), dtype=np.int64))

    def add(self, lines: pa.Table) -> _SiteAmounts:
        """Count the lines of some further sites, and return each site's amount."""
        sites, site = np.unique(ints(lines["site"]), return_inverse=True)
        figures = [ints(lines[name]) for name in SUMMED]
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
        return BilledSums(*self.sums[key, name].tolist())._replace(days=self._days)


def _side_by_side(now: _MonthSums, before: _MonthSums, key: str) -> dict[str, TwoMonths]:
    names = sorted({name for column, name in (*now.sums, *before.sums) if column == key})
    both = {name: TwoMonths(now.of(key, name), before.of(key, name)) for name in names}
    return {name: both[name] for name in sorted(both, key=lambda n: (-both[n].now.amount, -both[n].before.amount))}
