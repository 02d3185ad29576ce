"""Narrows and sorts a queue's rows. Nothing here reads the store."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.items import ReviewReason
from netbill.casework.queue.rows import BETWEEN_CODES, DOLLARS, STATUSES, CaseStatus, case_numbers, first_rows, queue_of
from netbill.model.arrays import Bools, Values, bools, encode, ints, listed
from netbill.model.codes import Hold
from netbill.model.errors import UsageError
from netbill.model.money import scaled
from netbill.model.periods import Month
from netbill.model.sites import site_keys
from netbill.model.tables.casework import Queue

REASONS: dict[Queue, tuple[str, ...]] = {Queue.HOLDS: tuple(Hold), Queue.REVIEW: tuple(ReviewReason)}
SORT_KEYS = (
    *("month", "nmi", "reason", "retailer", "tariff", "provider"),
    *("age", "estimate", "amount", "days_left", "owner", "note", "status"),
)
_LARGEST_FIRST = ("age", "estimate", "amount")
_SEVERAL = ("retailer", "tariff")


@dataclass(frozen=True)
class QueueFilter:
    """A row must pass every field that is set, and any one value of a tuple. Text is matched in either case."""

    month: Month | None = None
    nmis: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()
    retailers: tuple[str, ...] = ()
    tariffs: tuple[str, ...] = ()
    providers: tuple[str, ...] = ()
    owners: tuple[str, ...] = ()
    unowned: bool = False  # with `owners`, theirs or nobody's
    statuses: tuple[str, ...] = ()
    min_age: int | None = None
    min_cents: int | None = None  # of a hold's estimate, or a review item's amount
    max_days_left: int | None = None
    note: str | None = None  # text within the latest note
    cleared: bool = False  # let cleared review items through, as naming their status does

    def check(self, queue: Queue) -> None:
        """Raise UsageError if it asks for something that this queue never has."""
        known: tuple[tuple[str, tuple[str, ...], tuple[str, ...]], ...] = (
            ("reason", self.reasons, REASONS[queue]),
            ("status", self.statuses, STATUSES[queue]),
        )
        for noun, given, codes in known:
            if wrong := next((code for code in given if code.lower() not in codes), None):
                whose = "a hold" if queue is Queue.HOLDS else "a review item"
                raise UsageError(f"{wrong!r} is not the {noun} of {whose}; use one of {', '.join(codes)}")
        if queue is Queue.REVIEW and (self.min_age, self.max_days_left) != (None, None):
            raise UsageError("only holds have an age and days left, so review items cannot be chosen by them")

    def apply(self, rows: pa.Table) -> pa.Table:
        """Return the rows that pass, in their order. An empty cell passes no test of its column."""
        self.check(queue_of(rows))
        passing = np.ones(rows.num_rows, dtype=np.bool_)
        for test in self._tests(rows):
            passing &= test
        return rows.filter(passing)

    def _tests(self, rows: pa.Table) -> Iterator[Bools]:
        if self.month:
            yield bools(pc.equal(rows["month"], str(self.month)))
        if self.nmis:
            yield np.isin(ints(rows["site"]), site_keys(self.nmis))
        codes = {"reason": self.reasons, "status": self.statuses, "provider": self.providers}
        yield from (_among(rows[name], wanted) for name, wanted in codes.items() if wanted)
        codes = {"retailer": self.retailers, "tariff": self.tariffs}
        yield from (_among(rows[name], wanted, several=True) for name, wanted in codes.items() if wanted)
        if self.owners or self.unowned:
            yield _among(rows["owner"], self.owners) | (bools(rows["owner"].is_null()) & self.unowned)
        if not (self.cleared or self.statuses):
            yield bools(pc.not_equal(rows["status"], CaseStatus.CLEARED))
        if self.min_age is not None:
            yield bools(pc.greater_equal(rows["age"], self.min_age))
        if self.min_cents is not None:
            yield bools(pc.greater_equal(rows[DOLLARS[queue_of(rows)]], self.min_cents))
        if self.max_days_left is not None:
            yield bools(pc.less_equal(rows["days_left"], self.max_days_left))
        if self.note is not None:
            yield bools(pc.match_substring(rows["note"], self.note, ignore_case=True))


@dataclass(frozen=True)
class QueueOrder:
    """One of `SORT_KEYS`, or with none the queue's own order. The most pressing come first, and empty cells last."""

    by: str | None = None
    reverse: bool = False
    limit: int | None = None  # cases, so that a site-month's rows stay together

    def apply(self, rows: pa.Table) -> pa.Table:
        """Return the first cases in this order. Rows that tie keep their order."""
        if self.by:
            column = DOLLARS[queue_of(rows)] if self.by in DOLLARS.values() else self.by
            if column not in SORT_KEYS or column not in rows.column_names:
                raise UsageError(f"these rows have no {self.by} to sort by")
            falling = (column in _LARGEST_FIRST) != self.reverse
            rows = rows.sort_by([(column, "descending" if falling else "ascending")])
        elif self.reverse:
            rows = rows.take(np.arange(rows.num_rows)[::-1].copy())
        if self.limit is None:
            return rows
        case = case_numbers(rows)
        return rows.filter(np.isin(case, case[first_rows(rows)][: self.limit]))


def parse_cents(text: str) -> int:
    """Return typed dollars as cents."""
    if not re.fullmatch(r"-?\$?(\d{1,12}|\d{1,3}(,\d{3}){1,3})(\.\d\d?)?", text, re.ASCII):
        raise UsageError(f"{text!r} is not dollars; write them as 1250.50")
    return scaled(re.sub("[$,]", "", text), 2)


def parse_whole(text: str, least: int | None = None) -> int:
    """Return a typed number of days or rows."""
    if not re.fullmatch(r"-?\d{1,9}", text, re.ASCII) or (least is not None and int(text) < least):
        raise UsageError(f"{text!r} is not a whole number{'' if least is None else f' of at least {least}'}")
    return int(text)


def choices_in(rows: pa.Table, column: str) -> list[str]:
    """Return, in order, the values by which a column can be filtered."""
    cells = listed(pc.unique(rows[column]).drop_null())
    codes = {code for cell in cells for code in (cell.split(BETWEEN_CODES) if column in _SEVERAL else [cell])}
    return sorted(filter(None, codes))


def _among(column: Values, wanted: Collection[str], *, several: bool = False) -> Bools:
    """Return which cells are one of these texts, or with `several` have one among their codes."""
    index, cells = encode(column)
    folded = {text.casefold() for text in wanted}

    def matches(cell: str) -> bool:
        return bool(cell) and not folded.isdisjoint([cell, *(cell.split(BETWEEN_CODES) if several else ())])

    return np.array([matches(cell.casefold()) for cell in cells], dtype=np.bool_)[index]
