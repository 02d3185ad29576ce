"""The days that a hold keeps from being billed, and when the back-billing limit reaches them."""

from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.month import ReviewedMonth
from netbill.ledger.customer_class import SmallDays
from netbill.ledger.drafts import open_drafts
from netbill.model.arrays import Array, Ints, bools, dates, ints, max_by, min_by, position
from netbill.model.codes import Hold, SiteOutcome
from netbill.model.periods import OPEN_END, Month, day_date, day_number
from netbill.model.settings import Settings
from netbill.model.sites import Scope
from netbill.model.tables.meter import READS
from netbill.rating.channels import channels_of, is_register
from netbill.rating.cutover import Cutover
from netbill.rating.standing import Timeline
from netbill.storage.store import Snapshot


def held_days(snapshot: Snapshot, month: Month, holds: pa.Table, sites: pa.Table) -> pa.Table:
    """Return a `site`, `from` and `to` for each run of days that these holds keep from being billed."""
    scope = Scope.of_sites(ints(holds["site"]))
    rows = ReviewedMonth(snapshot, open_drafts(snapshot).get(month), month, scope).accounts
    site, first = ints(rows["site"]), ints(rows["from"]).copy()

    def held_for(reason: Hold) -> Ints:
        return ints(holds.filter(pc.field("reason") == reason)["site"])

    # Days that await a read in the ordinary way are not held up: the month of that read will bill them in full.
    awaiting = bools(pc.equal(rows["outcome"], SiteOutcome.AWAITING))
    unread = np.where(awaiting, np.isin(site, held_for(Hold.READ_OVERDUE)), np.isin(site, held_for(Hold.READ_GAP)))
    if unread.any():
        first[unread] = _unread_since(snapshot, rows.filter(unread), sites)
    return pa.table({"site": site, "from": first, "to": ints(rows["to"])}).filter(unread | ~awaiting)


def _unread_since(snapshot: Snapshot, accounts: pa.Table, sites: pa.Table) -> Ints:
    """Return the day after the last that was read before each row, since a missing read will bill from there."""
    keys, site = np.unique(ints(accounts["site"]), return_inverse=True)
    scope = Scope.of_sites(keys)
    channel, first = channels_of(site, accounts["suffix"]), ints(accounts["from"])
    reads = snapshot.read(READS, scope, columns=["site", "suffix", "read_date"])
    taken = ints(reads["read_date"])
    timeline = Timeline(channels_of(position(keys, ints(reads["site"])), reads["suffix"]), taken, taken)
    latest = timeline.before(channel, first)
    sites = sites.filter(scope.holds(ints(sites["site"])))
    starts = Settings.of(snapshot.settings).billing_starts
    cutover = Cutover(sites, keys, day_number(starts) if starts else None)
    began = min_by(position(keys, ints(sites["site"])), ints(sites["from"]), len(keys), OPEN_END)[site]
    since = np.maximum(np.where(latest >= 0, np.append(taken, 0)[latest], began), cutover.starts[site])
    return np.where(is_register(channel), np.minimum(since, first), first)


def bill_by(days: pa.Table, keys: Ints, small: SmallDays, limit_months: int) -> Array:
    """Return each site's last issue date with none of its `held_days` waived, or null if no day is protected."""
    site, first, last = (ints(days[name]) for name in ("site", "from", "to"))
    unknown_class = np.zeros(len(site), dtype=np.bool_)
    protected = small.count(site, first, last, unknown_class) > 0
    low, high = first, last
    while (low < high).any():  # bisects for the first day of each run that is a small customer's
        middle = (low + high) // 2
        reached = small.count(site, first, middle, unknown_class) > 0
        low, high = np.where(reached, low, np.minimum(middle + 1, high)), np.where(reached, middle, high)
    earliest = min_by(position(keys, site[protected]), low[protected], len(keys), OPEN_END)
    distinct, index = np.unique(earliest[earliest < OPEN_END], return_inverse=True)
    deadline = np.zeros_like(keys)
    deadline[earliest < OPEN_END] = np.array([last_in_limit(day, limit_months) for day in distinct.tolist()])[index]
    return pc.if_else(earliest < OPEN_END, dates(deadline), None)


def last_in_limit(day: int, limit_months: int) -> int:
    """Return the last issue date on which a day is still within the limit."""
    following: date = day_date(day + 1)
    month = Month.of(following) + limit_months
    return month.first + min(following.day - 1, month.days) - 1


def spans_of(days: pa.Table, keys: Ints, month: Month) -> tuple[Ints, Ints]:
    """Return the first and last of each site's `held_days`, or of the month if it has none."""
    site = position(keys, ints(days["site"]))
    first = min_by(site, ints(days["from"]), len(keys), OPEN_END)
    last = max_by(site, ints(days["to"]), len(keys))
    return np.where(last > 0, first, month.first), np.where(last > 0, last, month.last)
