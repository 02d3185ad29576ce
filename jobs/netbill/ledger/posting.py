"""Which accounting month a line belongs to."""

from datetime import date
from typing import Any

import numpy as np
import pyarrow.compute as pc

from netbill.model.arrays import Ints, bools, encode, ints, texts
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.storage.store import Snapshot


def closed_months(snapshot: Snapshot) -> set[Month]:
    return {Month.parse(commit.facts["month"]) for commit in snapshot.steps(Step.CLOSE)}


def first_open(month: Month, closed: set[Month]) -> Month:
    while month in closed:
        month += 1
    return month


def posted_months(lines: Any, issue_date: date, closed: set[Month]) -> Any:
    """A first bill posts to its billing month and a correction to the month of its issue, or the first open after."""
    month, months = encode(lines["month"])
    periods = [str(first_open(each, closed)) for each in (*map(Month.parse, months), Month.of(issue_date))]
    return texts(periods, np.where(bools(pc.equal(lines["kind"], "new")), month, len(months)))


def signed_days(lines: Any) -> Ints:
    """Negative for reversals, so that they add up."""
    return ints(lines["days"]) * np.where(ints(lines["cancels"], null=0) > 0, -1, 1)
