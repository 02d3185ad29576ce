"""The rows of the two queues, and how they are exported."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.export import HOLD_COLUMNS
from netbill.billing.review.items import REVIEW_ITEMS
from netbill.billing.review.listing import REVIEW_COLUMNS
from netbill.model.arrays import Array, Bools, Ints, groups, ints, ranks, whole
from netbill.model.money import decimals
from netbill.model.tables.base import DATE, INT, TEXT, Column, Table, with_columns
from netbill.model.tables.billing import HOLDS
from netbill.model.tables.casework import Queue

BETWEEN_CODES = "+"


class CaseStatus(StrEnum):
    """Where a row stands. Users filter on these values."""

    HELD = "held"  # as the month was last rated
    HELD_BY_HAND = "held_by_hand"  # since then
    RELEASED = "released"  # since then
    OPEN = "open"
    CLEARED = "cleared"
    CHANGED = "changed"  # it was cleared with other figures


STATUSES = {
    Queue.HOLDS: (CaseStatus.HELD, CaseStatus.HELD_BY_HAND, CaseStatus.RELEASED),
    Queue.REVIEW: (CaseStatus.OPEN, CaseStatus.CLEARED, CaseStatus.CHANGED),
}
PARTIES = (
    Column("retailer", TEXT, "Who pays for the days. Several are joined by `+`"),
    Column("tariff", TEXT, "The days' tariffs, main ones first, joined by `+`"),
    Column("provider", TEXT, "Who provides the site's meter data"),
)
_WORK = (
    Column("owner", TEXT, "Who has it; null for nobody"),
    Column("note", TEXT, "The latest note or decision"),
    Column("status", TEXT, "A code: see `CaseStatus`"),
)
HOLD_QUEUE = Table(
    "hold_queue",
    "Worked out when asked for, and not stored. A row is one reason why a site-month is held.",
    (
        *HOLDS.columns,
        *PARTIES,
        Column("age", INT, "Days since `since`"),
        Column("estimate", INT, "The site-month's cents without GST, on each of its rows; null if there is none"),
        Column("days_left", INT, "Days until `bill_by`; negative once it has passed"),
        *_WORK,
        Column("since", DATE, "When the site-month was first held without a break"),
        Column("bill_by", DATE, "The last issue date on which the back-billing limit waives none of its days"),
        Column("rated_from", INT, "The commit that it was last rated from; null if only a hold by hand lists it"),
    ),
)
REVIEW_QUEUE = Table(
    "review_queue", "Worked out when asked for, and not stored.", (*REVIEW_ITEMS.columns, *PARTIES, *_WORK)
)
_PARTY_NAMES = tuple(column.name for column in PARTIES)
QUEUE_COLUMNS = {
    Queue.HOLDS: (*HOLD_COLUMNS, *_PARTY_NAMES, "age", "estimate", "days_left", "owner", "note", "status"),
    Queue.REVIEW: (*REVIEW_COLUMNS, *_PARTY_NAMES, "owner", "note", "status"),
}
DOLLARS = {Queue.HOLDS: "estimate", Queue.REVIEW: "amount"}
CASE_KEYS = {Queue.HOLDS: ("site", "month"), Queue.REVIEW: ("site", "month", "reason")}  # what has one owner


def queue_of(rows: pa.Table) -> Queue:
    """Return which queue these rows are from."""
    return Queue.HOLDS if "estimate" in rows.column_names else Queue.REVIEW


def case_numbers(rows: pa.Table) -> Ints:
    """Return a number for each row's case: a held site-month, or a review item."""
    return _numbered(rows, CASE_KEYS[queue_of(rows)])


def _numbered(rows: pa.Table, keys: Sequence[str]) -> Ints:
    """Return a number for each row's combination of keys, which are `site` and then text columns."""
    return groups(ints(rows["site"]), *(ranks(rows[name]) for name in keys[1:]))[0]


def first_rows(rows: pa.Table, *within: str) -> Bools:
    """Return True at the first row of each case, or of each case `within` each value of some text columns."""
    first = np.zeros(rows.num_rows, dtype=np.bool_)
    first[np.unique(_numbered(rows, (*CASE_KEYS[queue_of(rows)], *within)), return_index=True)[1]] = True
    return first


def matching_rows(rows: pa.Table, others: pa.Table, keys: Sequence[str]) -> Array:
    """Return for each row the index of the last of `others` with the same keys, or null."""
    number = _numbered(pa.concat_tables([rows.select(keys), others.select(keys)]), keys)
    backwards = pc.index_in(pa.array(number[: rows.num_rows]), pa.array(number[rows.num_rows :][::-1]))
    return whole(pc.subtract(others.num_rows - 1, backwards))


def as_exported(rows: pa.Table) -> pa.Table:
    """Return a queue's rows as users see them. Dollars are on the first row of each case, so that they add up."""
    queue = queue_of(rows)
    cents = pc.if_else(first_rows(rows), rows[DOLLARS[queue]], None)
    return with_columns(rows, {DOLLARS[queue]: decimals(cents, 2)}).select(QUEUE_COLUMNS[queue])
