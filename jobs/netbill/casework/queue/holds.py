"""The hold queue: every hold, with who it concerns, what it is worth and how long there is to clear it."""

from collections.abc import Collection
from datetime import date
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.export import months_with_holds, rated_holds
from netbill.casework.queue.deadlines import bill_by, held_days, spans_of
from netbill.casework.queue.decisions import decisions_on, unrated_holds
from netbill.casework.queue.estimates import accrued_estimates, fresh_estimates, month_profile
from netbill.casework.queue.parties import SiteParties
from netbill.casework.queue.rows import HOLD_QUEUE
from netbill.casework.queue.spells import held_spells
from netbill.casework.queue.worked import as_worked
from netbill.engine import LOOP, Engine
from netbill.engine.threads import ThreadEngine
from netbill.finance.accrual.accrue import tasks_for
from netbill.finance.accrual.profile import Profile
from netbill.ledger.customer_class import SmallDays
from netbill.model.arrays import Ints, dates, ints, listed, min_by, position
from netbill.model.periods import OPEN_END, Month, day_number, today
from netbill.model.sites import EVERY_SITE, Scope
from netbill.model.tables.base import columns_of, with_columns
from netbill.storage.store import Snapshot

_FEW_HOLDS = 500_000  # listed here, with no need of Java


class _MonthHolds(NamedTuple):
    month: Month
    rows: pa.Table  # of HOLD_QUEUE, in part
    unvalued: Ints  # the sites to price afresh
    profile: Profile | None = None  # none if they are not to be priced

    def within(self, scope: Scope) -> "_MonthHolds":
        rows = self.rows.filter(scope.holds(ints(self.rows["site"])))
        return self._replace(rows=rows, unvalued=self.unvalued[scope.holds(self.unvalued)])


class ListedHolds(NamedTuple):
    rows: pa.Table  # of HOLD_QUEUE, before `aged` and `as_worked`
    unpriced: tuple[Month, ...]  # the months in which holds that the accrual has not valued were left so


def hold_queue(
    snapshot: Snapshot,
    month: Month | None = None,
    nmis: tuple[str, ...] = (),
    engine: Engine = LOOP,
    *,
    as_at: date | None = None,
    priced: bool = True,
) -> pa.Table:
    """Return the `HOLD_QUEUE` of a month, or of every month, in order of month, NMI and reason.

    `as_at` stands for today. Without `priced`, only the accrual's estimates are given, and nothing is rated.
    """
    scope = Scope.of_nmis(nmis) if nmis else EVERY_SITE
    rows = listed_holds(snapshot, month, scope, engine, most_priced=None if priced else 0).rows
    return as_worked(snapshot, aged(rows, as_at or today()))


def listed_holds(
    snapshot: Snapshot,
    month: Month | None,
    scope: Scope,
    engine: Engine,
    *,
    most_priced: int | None,
    unpriced: Collection[Month] = (),
) -> ListedHolds:
    """Return the holds, having rated at most `most_priced` site-months for them, and none in the `unpriced` months."""
    decisions = decisions_on(snapshot, scope)
    decided = map(Month.parse, listed(pc.unique(decisions["month"])))
    months = [month] if month else sorted({*months_with_holds(snapshot), *decided})
    found = [_month_holds(snapshot, one, scope, decisions) for one in months]
    priced = _affordable([one for one in found if len(one.unvalued) and one.month not in unpriced], most_priced)
    found = [one._replace(profile=month_profile(snapshot, one.month)) if one.month in priced else one for one in found]
    holds = sum(one.rows.num_rows for one in found)
    scopes, small = tasks_for(holds)
    engine = engine if holds > _FEW_HOLDS else ThreadEngine()
    tasks = [[one.within(part) for one in found] for part in scopes]
    batches = engine.map(partial(_describe, snapshot), tasks, "listing holds", small=small)
    left = tuple(one.month for one in found if len(one.unvalued) and one.month not in priced)
    return ListedHolds(in_hold_order(batches), left)


def in_hold_order(batches: Collection[pa.Table]) -> pa.Table:
    """Return batches of holds as one table, by month, NMI and reason."""
    return pa.concat_tables(batches).sort_by([("month", "ascending"), ("nmi", "ascending"), ("reason", "ascending")])


def _affordable(months: list[_MonthHolds], most: int | None) -> set[Month]:
    """Return the months that can be priced whole within a number of site-months, taking the smallest first."""
    months = sorted(months, key=lambda one: len(one.unvalued))
    spent = accumulate(len(one.unvalued) for one in months)
    return {one.month for one, sites in zip(months, spent, strict=True) if most is None or sites <= most}


def aged(rows: pa.Table, as_at: date) -> pa.Table:
    """Return holds with their `age` and `days_left` on a day."""
    day = day_number(as_at)
    left = pc.subtract(rows["bill_by"].cast(pa.int32()).cast(pa.int64()), day)
    return with_columns(rows, {"age": np.maximum(day - ints(rows["since"]), 0), "days_left": left})


def _month_holds(snapshot: Snapshot, month: Month, scope: Scope, decisions: pa.Table) -> _MonthHolds:
    """Return a month's holds with what drafts and the accrual have recorded of them."""
    rated = rated_holds(snapshot, month, scope)
    by_hand = unrated_holds(decisions.filter(pc.field("month") == str(month)), rated)
    keys, site = np.unique(ints(rated["site"]), return_inverse=True)
    spells = held_spells(snapshot, month, keys)
    cents, current = accrued_estimates(snapshot, month, keys, spells)
    known = {"since": dates(spells.since[site]), "rated_from": spells.rated_from[site]}
    rated = HOLD_QUEUE.build(columns_of(rated) | known | {"estimate": (cents * current)[site]})
    rows = pa.concat_tables([rated, by_hand])
    return _MonthHolds(month, rows, np.setdiff1d(ints(rows["site"]), keys[current]))


def _describe(snapshot: Snapshot, months: list[_MonthHolds]) -> pa.Table:
    """Return one task's holds with their parties, estimates and deadlines."""
    months = [one for one in months if one.rows.num_rows]
    if not months:
        return HOLD_QUEUE.empty()
    parties = SiteParties(snapshot, np.concatenate([ints(one.rows["site"]) for one in months]))
    small = SmallDays(parties.sites, parties.assignments, parties.book)
    return pa.concat_tables(_describe_month(snapshot, one, parties, small) for one in months)


def _describe_month(snapshot: Snapshot, holds: _MonthHolds, parties: SiteParties, small: SmallDays) -> pa.Table:
    month, rows = holds.month, holds.rows
    keys, first_row, site = np.unique(ints(rows["site"]), return_index=True, return_inverse=True)
    cents = ints(rows["estimate"], null=0)[first_row]  # a rated row, if the site has one
    if holds.profile and len(holds.unvalued):
        cents[position(keys, holds.unvalued)] = fresh_estimates(snapshot, month, holds.unvalued, holds.profile)
    days = held_days(snapshot, month, rows, parties.sites)
    by_site = parties.over(month, keys, *spans_of(days, keys, month)) | {
        "estimate": pa.array(cents, mask=cents == 0),
        "since": dates(min_by(site, ints(rows["since"]), len(keys), OPEN_END)),
        "bill_by": bill_by(days, keys, small, parties.book.rules.back_billing_months),
    }
    return HOLD_QUEUE.build(columns_of(rows) | {name: column.take(site) for name, column in by_site.items()})
