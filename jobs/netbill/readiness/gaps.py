"""Turns the faults behind holds into gaps: runs of days on a channel, each with its share of the site's bill."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import (
    Ints,
    bools,
    dated_key,
    encode,
    groups,
    ints,
    max_by,
    pick,
    position,
    run_starts,
    sum_by,
)
from netbill.model.codes import Hold
from netbill.model.money import decimals, mul_div
from netbill.model.periods import Month
from netbill.model.sites import nmis_of, suffix_texts
from netbill.model.tables.base import DATE, FLAG, FROM, INT, NMI, SITE, TEXT, TO, Column, Table, with_columns
from netbill.rating.channels import channels_of, is_register, site_of
from netbill.rating.holds import FAULTS, WHOLE_SITE
from netbill.rating.standing import Standing

GAP_COLUMNS = ("nmi", "suffix", "provider", "retailer", "reason", "from", "to", "estimate")
GAPS = Table(
    "gaps",
    "A run of days that would hold a site. Never stored.",
    (
        SITE,
        NMI,
        Column("suffix", TEXT, "Null for a fault of the site"),
        Column("provider", TEXT, "Null if nothing names one"),
        Column("retailer", TEXT, "On its first day in the month"),
        Column("reason", TEXT, "See `Hold`"),
        FROM,
        TO,
        Column("estimate", INT, "Its share, by days, of the site's estimated bill in cents; null if there is none"),
        Column("last_sent", DATE, "The site's last day with interval data, of those that are due in the month"),
        Column("whole_channel", FLAG, "The month has data for the site, but none for this channel"),
    ),
)
_AWAITED = (Hold.NO_EXPORT, Hold.NO_HISTORY, Hold.READ_OVERDUE)  # whose days rating may take to the month's end


def printable(gaps: pa.Table) -> pa.Table:
    """Return GAP_COLUMNS, with the estimate in dollars."""
    return with_columns(gaps, {"estimate": decimals(gaps["estimate"], 2)}).select(GAP_COLUMNS)


def gaps_of(faults: pa.Table, standing: Standing, month: Month, due: int, days: pa.Table, lines: pa.Table) -> pa.Table:
    """Return the GAPS, without providers, given the sites' interval days that are due and their estimated lines."""
    runs = joined_runs(faults)
    key, code, first, last = (ints(runs[name]) for name in ("site", "channel", "from", "to"))
    awaited = bools(pc.is_in(runs["reason"], pa.array(_AWAITED)))
    last = np.where(awaited, np.clip(due, first, last), last)
    site = position(standing.keys, key)
    row = standing.sites.before(site, np.clip(first, month.first, month.last))
    sent = np.unique(channels_of(standing.index(days), days["suffix"]))
    channel = (site << 16) + code
    last_sent = max_by(standing.index(days), ints(days["date"]), len(standing.keys))[site]
    return GAPS.build(
        {
            "site": key,
            "nmi": nmis_of(key),
            "suffix": pc.if_else(code == WHOLE_SITE, pa.scalar(None, TEXT), suffix_texts(code)),
            "retailer": standing.inputs.sites["retailer"].take(pa.array(row, mask=row < 0)),
            "reason": runs["reason"],
            "from": first,
            "to": last,
            "estimate": _shared(key, last - first + 1, lines),
            "last_sent": pa.array(last_sent.astype(np.int32), pa.date32(), mask=last_sent == 0),
            "whole_channel": np.isin(site, site_of(sent)) & ~np.isin(channel, sent) & ~is_register(channel),
        }
    )


def joined_runs(faults: pa.Table) -> pa.Table:
    """Return FAULTS in order, with those of one channel and reason joined wherever they touch."""
    site, channel, first, last = (ints(faults[name]) for name in ("site", "channel", "from", "to"))
    owner, _ = groups(site, channel, encode(faults["reason"])[0])
    order = np.argsort(dated_key(owner, first), kind="stable")
    reach = np.maximum.accumulate(dated_key(owner, last)[order])
    starts = run_starts(owner[order])
    starts[1:] |= dated_key(owner, first)[order][1:] > reach[:-1] + 1
    until = max_by(np.cumsum(starts) - 1, last[order], int(starts.sum()))
    return FAULTS.build(with_columns(faults.take(order[starts]), {"to": pa.array(until.astype(np.int32))}))


def _shared(key: Ints, days: Ints, lines: pa.Table) -> "pa.Int64Array":
    """Return each site's amount shared exactly among its rows, which are together. With no lines it is unknown."""
    keys, site = np.unique(key, return_inverse=True)
    whose = position(keys, ints(lines["site"]))
    amount, total = sum_by(whose, ints(lines["amount"]), len(keys))[site], sum_by(site, days, len(keys))
    so_far = np.cumsum(days) - pick(np.cumsum(total), site - 1, 0)
    after, before = (mul_div(amount, counted, over=total[site]) for counted in (so_far, so_far - days))
    return pa.array(after - before, pa.int64(), mask=~np.isin(site, whose))
