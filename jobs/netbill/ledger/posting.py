"""Which accounting month a line belongs to."""

from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Ints, bools, encode, ints, texts
from netbill.model.codes import LineKind
from netbill.model.facts import CloseFacts
from netbill.model.periods import Month
from netbill.storage.store import Snapshot


def closed_months(snapshot: Snapshot) -> set[Month]:
    return {Month.parse(facts["month"]) for facts in snapshot.facts(CloseFacts)}


def first_open(month: Month, closed: set[Month]) -> Month:
    while month in closed:
        month += 1
    return month


def posted_months(lines: pa.Table, issue_date: date, closed: set[Month]) -> Array:
    """Return each line's accounting month: the first open from its billing month, or a correction's issue date."""
    month, months = encode(lines["month"])
    periods = [str(first_open(each, closed)) for each in (*map(Month.parse, months), Month.of(issue_date))]
    return texts(periods, np.where(bools(pc.equal(lines["kind"], LineKind.NEW)), month, len(months)))


def signed_days(lines: pa.Table) -> Ints:
    """Return each line's days, negative for a reversal, so that they add up."""
    return ints(lines["days"]) * np.where(ints(lines["cancels"], null=0) > 0, -1, 1)
