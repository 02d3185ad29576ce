"""A line's late share: its amount, shared by days, for the days beyond the back-billing limit at its issue."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.customer_class import SmallDays
from netbill.model.arrays import (
    Bools,
    Ints,
    bools,
    dated_key,
    grouped,
    groups,
    ints,
    max_by,
    min_by,
    ranks,
    run_starts,
    sum_by,
)
from netbill.model.back_billing import Limits
from netbill.model.money import PARTS, mul_div, with_remainder
from netbill.model.periods import OPEN_END, Month
from netbill.model.tables.base import DATE, FLAG, FROM, INT, MONTH, RETAILER, SITE, TARIFF, TEXT, TO, Column, Table

_PLACE = (
    *(SITE, MONTH, RETAILER, TARIFF, FROM, TO),
    Column("service", TEXT, "A service's code; empty for a tariff's line"),
    Column("taxable", FLAG, "Whether GST applies"),
)
_AMOUNT = Column("amount", INT, "Cents, for all its days")
CORRECTED = Table(
    "corrected",
    "Scratch: the lines that the limit can cover.",
    (
        *_PLACE,
        _AMOUNT,
        *(Column(part, INT, "Cents: this part of the amount") for part in PARTS),
        Column("small", FLAG, "The customer's class when it was rated"),
        Column("recoverable_from", INT, "The first day that was within the limit at its issue"),
    ),
)
LATE_SHARES = Table(
    "late_shares",
    "Scratch: those lines netted, so that a change which was undone leaves no trace.",
    (
        *_PLACE,
        Column("until", DATE, "The last day beyond the limit, or else the day before `from`"),
        Column("late_days", INT, "The days up to then that are a small customer's"),
        _AMOUNT,
        Column("share", INT, "Cents, for the late days"),
        *(Column(part, INT, "Cents: this part of the share") for part in PARTS),
    ),
)
_SUMS = ("amount", "share", *PARTS)
_KEYS = [name for name in LATE_SHARES.schema.names if name not in _SUMS]


def is_service(lines: pa.Table) -> Bools:
    return bools(pc.equal(lines["charge_kind"], "service"))


def is_tariff_line(lines: pa.Table) -> Bools:
    return bools(pc.not_equal(lines["tariff"], "")) & bools(pc.not_equal(lines["charge_kind"], "waiver"))


def corrected(lines: pa.Table, month: Month, snapshot: Ints, limits: Limits) -> pa.Table:
    """Return a month's tariff and service lines as `CORRECTED`, given the snapshot of each line's draft."""
    service = pc.if_else(is_service(lines), lines["charge"], "")
    limit = limits.recoverable_from(month, ints(lines["site"]), snapshot)
    columns = CORRECTED.own_columns(lines) | {"service": service, "recoverable_from": limit}
    return CORRECTED.build(columns).filter(is_service(lines) | is_tariff_line(lines))


def late_shares(lines: pa.Table, small: SmallDays) -> pa.Table:
    """Return the `LATE_SHARES` of the `CORRECTED` lines that were issued once the limit had reached their bill."""
    first, last, amount, limit = (ints(lines[name]) for name in ("from", "to", "amount", "recoverable_from"))
    until = np.clip(limit - 1, first - 1, last)
    late_days = small.count(ints(lines["site"]), first, until, bools(lines["small"]))
    days = last - first + 1
    share = mul_div(amount, late_days, over=days)
    whole = np.stack([ints(lines[part]) for part in PARTS], axis=1)
    parts = with_remainder(np.stack([mul_div(part, late_days, over=days) for part in whole.T], axis=1), share, whole)
    shares = LATE_SHARES.build(
        {column.name: lines[column.name] for column in _PLACE}
        | {"until": until, "late_days": late_days, "amount": amount, "share": share}
        | dict(zip(PARTS, parts.T, strict=True))
    )
    late = _netted(shares.filter(late_days > 0))
    bill, bills = _bills(pa.concat_tables([late, shares]))
    reached = min_by(bill[: late.num_rows], ints(late["from"]), bills, OPEN_END)
    return _netted(shares.filter(limit > reached[bill[late.num_rows :]]))


def accounts(shares: pa.Table) -> tuple[Ints, int]:
    """Return each row's account, and their count. An account is all of a site's tariff lines, or one service."""
    day = ints(shares["from"]) * bools(pc.not_equal(shares["service"], ""))
    return groups(ints(shares["site"]), ranks(shares["service"]), day)


def periods(shares: pa.Table) -> tuple[Ints, int]:
    """Return each row's period, and their count. Bills with a day in common, as when a read moves, are one."""
    bill, bills = _bills(shares)
    account = max_by(bill, accounts(shares)[0], bills)
    start = dated_key(account, min_by(bill, ints(shares["from"]), bills, OPEN_END))
    end = dated_key(account, max_by(bill, ints(shares["to"]), bills))
    order = np.argsort(start, kind="stable")
    opens = run_starts(account[order])
    opens[1:] |= start[order][1:] > np.maximum.accumulate(end[order])[:-1]
    period = np.zeros(bills, dtype=np.int64)
    period[order] = np.cumsum(opens) - 1
    return period[bill], int(opens.sum())


def late_totals(shares: pa.Table, group: Ints, count: int) -> Ints:
    """Sum each group's late shares. If any was shared by days, keep the sum within the group's whole change."""
    late, whole = (sum_by(group, ints(shares[name]), count) for name in ("share", "amount"))
    late_days, days = ints(shares["late_days"]), ints(shares["to"]) - ints(shares["from"]) + 1
    rough = sum_by(group, (late_days > 0) & (late_days < days), count) > 0
    return np.where(rough, np.clip(late, np.minimum(whole, 0), np.maximum(whole, 0)), late)


def increases(shares: pa.Table) -> Ints:
    """Return, for each row, how much more its account's late days cost than when they passed the limit, or 0."""
    account, count = accounts(shares)
    period, period_count = periods(shares)
    late = late_totals(shares, period, period_count)
    return np.maximum(sum_by(max_by(period, account, period_count), late, count), 0)[account]


def _bills(shares: pa.Table) -> tuple[Ints, int]:
    return groups(accounts(shares)[0], ranks(shares["month"]))


def _netted(shares: pa.Table) -> pa.Table:
    sums = LATE_SHARES.build(grouped(shares, _KEYS, _SUMS))
    return sums.filter((ints(sums["amount"]) != 0) | (ints(sums["share"]) != 0))
