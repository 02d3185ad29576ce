"""Tells which of the other system's lines are for the billing month. A statement also corrects earlier months."""

import numpy as np
import pyarrow as pa

from netbill.ingest.tabular.columns import NO_DAY
from netbill.model.arrays import Bools, Ints, dated_key, ints, min_by, position
from netbill.model.periods import OPEN_END, Month


def of_month(theirs: pa.Table, month: Month, ours: pa.Table, accounts: pa.Table, next_reads: pa.Table) -> Bools:
    """Return which lines are for the month: by their own `month`, or else by ending within the days that we cover.

    A read's days start before the month. An end may be written as the next day, so the 1st ends the month before.
    """
    sites, site = np.unique(ints(theirs["site"]), return_inverse=True)
    start: Ints = np.full(len(sites), month.first)
    for rows in (ours, accounts):
        at = position(sites, ints(rows["site"]))
        start = np.minimum(start, min_by(at[at >= 0], ints(rows["from"])[at >= 0], len(sites), month.first))
    start = start[site]
    named, first, last = (ints(theirs[name]) for name in ("month", "from", "to"))
    earlier = (last < start) | ((last == start) & (first != NO_DAY) & (first < start))

    # A later month's read has lines that end in this one, if it was taken on the 1st or is cut at a transfer.
    reader, read_on = position(sites, ints(next_reads["site"])), ints(next_reads["read_date"])
    ends = dated_key(site, last)
    they_bill = np.isin(dated_key(reader, read_on), ends) | np.isin(dated_key(reader, read_on - 1), ends)
    later_from = min_by(reader[they_bill], ints(next_reads["from"])[they_bill], len(sites), OPEN_END)[site]
    we_bill = np.isin(dated_key(site, first), dated_key(position(sites, ints(ours["site"])), ints(ours["from"])))
    later = (last > month.last + 1) | ((last > later_from) & ~we_bill)
    dated_within = (first <= month.last) & ((last == NO_DAY) | ~(earlier | later))
    within: Bools = np.where(named == NO_DAY, dated_within, named == month.first)
    return within
