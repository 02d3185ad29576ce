"""How much work a queue holds, in all or by one of its columns."""

from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from netbill.casework.queue.rows import DOLLARS, first_rows, queue_of
from netbill.model.arrays import ints, total
from netbill.model.money import decimals, dollars
from netbill.model.tables.base import with_columns
from netbill.model.tables.casework import Queue
from netbill.model.text import count

GROUPINGS = ("month", "reason", "retailer", "tariff", "provider", "owner", "status")


class QueueSummary(NamedTuple):
    """Counts are of cases: held site-months, or review items."""

    cases: int
    cents: int | None  # of those that have a figure, if any has
    unpriced: int
    unowned: int
    days_left: int | None  # the fewest, if the back-billing limit applies to any
    past_limit: int


def summary_of(rows: pa.Table) -> QueueSummary:
    """Return what these rows come to."""
    queue = queue_of(rows)
    cases = rows.filter(first_rows(rows))
    unpriced = cases[DOLLARS[queue]].null_count
    cents = total(cases, DOLLARS[queue]) if unpriced < cases.num_rows else None
    left = ints(cases["days_left"].drop_null()) if queue is Queue.HOLDS else ints(cases["site"])[:0]
    fewest = int(left.min()) if len(left) else None
    return QueueSummary(cases.num_rows, cents, unpriced, cases["owner"].null_count, fewest, int((left < 0).sum()))


def cases_text(rows: pa.Table) -> str:
    """Return how many cases these rows are, as `3 site-months` or `1 review item`."""
    return count(int(first_rows(rows).sum()), "site-month" if queue_of(rows) is Queue.HOLDS else "review item")


def worth_text(rows: pa.Table) -> str:
    """Return how many cases these rows are, what they are worth, and how many have no figure."""
    summary = summary_of(rows)
    if summary.cents is None:
        return cases_text(rows) + (", with no estimate" if summary.unpriced else "")
    worth = f"{cases_text(rows)}, worth about {dollars(summary.cents)}"
    return f"{worth}, besides {summary.unpriced:,} with no estimate" if summary.unpriced else worth


def totals_by(rows: pa.Table, column: str) -> pa.Table:
    """Return the cases and dollars for each value of a column, largest first. A site-month counts under each reason."""
    queue = queue_of(rows)
    money = DOLLARS[queue]
    cases = rows.filter(first_rows(rows, column))
    groups = cases.group_by(column, use_threads=False)
    if queue is Queue.REVIEW:
        sums = groups.aggregate([("site", "count"), (money, "sum")])
        totals = pa.table({column: sums[column], "items": sums["site_count"], money: sums[f"{money}_sum"]})
    else:
        sums = groups.aggregate(
            [("site", "count"), (money, "sum"), (money, "count"), ("age", "max"), ("days_left", "min")]
        )
        totals = pa.table(
            {
                column: sums[column],
                "site_months": sums["site_count"],
                money: sums[f"{money}_sum"],
                "no_estimate": pc.subtract(sums["site_count"], sums[f"{money}_count"]),
                "oldest": sums["age_max"],
                "days_left": sums["days_left_min"],
            }
        )
    totals = totals.sort_by([(money, "descending"), (column, "ascending")])
    return with_columns(totals, {money: decimals(totals[money], 2)})
