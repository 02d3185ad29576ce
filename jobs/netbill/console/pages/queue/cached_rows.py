"""The queues' rows, kept in memory between requests."""

import pyarrow as pa

from netbill.billing.review.listing import reviewed_months
from netbill.casework.queue.kept import FOLLOWED, UNRELATED, KeptHolds, KeptReview
from netbill.casework.queue.rows import REVIEW_QUEUE
from netbill.console.visit import Visit
from netbill.model.periods import Month

MOST_PRICED = 25_000  # site-months rated for their estimates: a large network's usual holds, but not its outage


def holds_of(visit: Visit) -> pa.Table:
    """Return the `HOLD_QUEUE` of every month, with today's ages, owners, notes and statuses.

    In the `unpriced_months`, only holds that the accrual has valued have an estimate.
    """
    return visit.cached("holds as worked", None, lambda: _kept_holds(visit).at(visit.snapshot), unmoved_by=UNRELATED)


def unpriced_months(visit: Visit) -> tuple[Month, ...]:
    """Return the months that have too many holds for the console to price."""
    return _kept_holds(visit).unpriced


def _kept_holds(visit: Visit) -> KeptHolds:
    return visit.cached("holds", None, lambda: KeptHolds(visit.snapshot, MOST_PRICED), unmoved_by=FOLLOWED)


def review_sizes(visit: Visit) -> dict[Month, int]:
    """Return the months that can be reviewed, and about how many sites each has."""
    return visit.cached("reviewed months", None, lambda: reviewed_months(visit.snapshot), unmoved_by=FOLLOWED)


def review_of(visit: Visit, month: Month | None, nmis: tuple[str, ...] = ()) -> pa.Table:
    """Return the `REVIEW_QUEUE` of a month, or of every month. With NMIs, other sites may be left out."""
    if month and month not in review_sizes(visit):
        return REVIEW_QUEUE.empty()
    kind = "review of sites" if nmis else "review"  # so that looking up sites pushes out no whole month

    def as_worked() -> pa.Table:
        kept = visit.cached(kind, (month, nmis), lambda: KeptReview(visit.snapshot, month, nmis), unmoved_by=FOLLOWED)
        return kept.at(visit.snapshot)

    return visit.cached(f"{kind} as worked", (month, nmis), as_worked, unmoved_by=UNRELATED, most=4)
