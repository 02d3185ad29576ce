"""Matches a retailer's records to one invoice. A payment settles an item: a line, or all the lines of one NMI."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, Row, bools, encode, first_true, ints, pick, position, run_starts, sum_by
from netbill.model.money import mul_div
from netbill.model.tables.base import columns_of
from netbill.model.tables.receivables import DISPUTES, PAYMENT_TOTALS, PAYMENTS, SPLIT, PaymentOutcome

PAID_SUMS = ("amount", "applied", "unapplied", *SPLIT)
_TOTALS_BY = ["date", "retailer", "invoice", "outcome", "source"]


def unmatched(records: pa.Table) -> pa.Table:
    """Return the records as PAYMENTS rows of which nothing is applied."""
    columns = columns_of(records) | dict.fromkeys(("due", "applied", *SPLIT), 0)
    return PAYMENTS.build(columns | {"outcome": PaymentOutcome.UNMATCHED, "unapplied": records["amount"]})


def match_payments(records: pa.Table, earlier: pa.Table, batches: Iterable[pa.Table]) -> Iterator[pa.Table]:
    """Yield the new records as PAYMENTS rows, given the invoice's earlier payments and its lines in batches."""
    earlier = earlier.filter(pc.not_equal(earlier["outcome"], PaymentOutcome.UNMATCHED))
    rows = pa.concat_tables([earlier, PAYMENTS.build(records)]).combine_chunks()
    new = np.arange(rows.num_rows) >= earlier.num_rows
    matched = np.zeros(rows.num_rows, dtype=np.bool_)
    for lines, chosen in _by_batch(ints(rows["site"]), batches):
        found = _find_lines(rows.select(["site", "line"]).take(chosen), lines) >= 0
        chosen = chosen[found]
        matched[chosen] = True
        if new[chosen].any():
            yield _settle(rows.take(chosen), new[chosen], lines)
    yield unmatched(rows.filter(new & ~matched))


def payment_totals(rows: pa.Table) -> pa.Table:
    """Return these PAYMENTS rows as PAYMENT_TOTALS rows."""
    groups = rows.group_by(_TOTALS_BY, use_threads=False)
    summed = groups.aggregate([([], "count_all"), *((name, "sum") for name in PAID_SUMS)])
    return PAYMENT_TOTALS.build(summed.rename_columns([*_TOTALS_BY, "records", *PAID_SUMS]))


def match_disputes(records: pa.Table, batches: Iterable[pa.Table]) -> Iterator[pa.Table]:
    """Yield the records as DISPUTES rows. One that names no line of the invoice has no month."""
    rows = DISPUTES.build(records)
    matched = np.zeros(rows.num_rows, dtype=np.bool_)
    for lines, chosen in _by_batch(ints(rows["site"]), batches):
        line = _find_lines(rows.take(chosen), lines)
        matched[chosen[line >= 0]] = True
        found, disputed = rows.take(chosen[line >= 0]), lines.take(line[line >= 0])
        amount = pc.coalesce(found["amount"], disputed["amount"])
        yield DISPUTES.build(columns_of(found) | {"month": disputed["month"], "amount": amount})
    yield rows.filter(~matched)


def _by_batch(site: Ints, batches: Iterable[pa.Table]) -> Iterator[tuple[pa.Table, Ints]]:
    """Yield each batch of lines, with the rows whose sites lie in its range: by site, and otherwise in their order."""
    order = np.argsort(site, kind="stable")
    ordered = site[order]
    for lines in batches:
        keys = ints(lines["site"])
        if len(keys) and len(rows := order[ordered.searchsorted(keys[0]) : ordered.searchsorted(keys[-1], "right")]):
            yield lines, rows


def _find_lines(rows: pa.Table, lines: pa.Table) -> Ints:
    """Return the place of each row's line, or of its NMI's first if it names none; -1 if it is not that NMI's."""
    site, keys = ints(rows["site"]), ints(lines["site"])
    named = ints(pc.index_in(rows["line"], pa.array(ints(lines["line"]))), null=-1)
    found = np.where(bools(rows["line"].is_null()), position(keys, site), named)
    return np.where(pick(keys, found) == site, found, -1)


def _items(rows: pa.Table, lines: pa.Table) -> tuple[Ints, Ints]:
    """Return each row's item, and each item's cents by part. An NMI ever paid as a whole is one item."""
    keys = ints(lines["site"])
    as_whole = np.isin(keys, ints(rows["site"])[bools(rows["line"].is_null())])
    item_of_line = np.cumsum(run_starts(keys) | ~as_whole) - 1
    owed = np.stack([sum_by(item_of_line, ints(lines[part]), item_of_line[-1] + 1) for part in SPLIT], axis=1)
    return item_of_line[_find_lines(rows, lines)], owed


def _settle(rows: pa.Table, new: Bools, lines: pa.Table) -> pa.Table:
    """Return the new rows, settled. An item's records replay in order, so a refund first returns unapplied cash."""
    item, owed = _items(rows, lines)
    order = np.argsort(item, kind="stable")
    rows, new, item = rows.take(order), new[order], item[order]
    amount = ints(rows["amount"])
    total = owed.sum(axis=1)[item]
    repeated = _repeats(rows, item)
    before, _ = _settled(item, np.where(repeated, 0, amount), total)
    # A short payment sent twice must not settle the rest. One sent again after settlement is there to be refunded.
    ignored = repeated & (before != total)
    before, after = _settled(item, np.where(ignored | _refunds(item, amount, ignored), 0, amount), total)
    applied = after - before
    unapplied = amount - applied
    returned = np.sign(running_totals(run_starts(item), unapplied) - unapplied) * np.sign(unapplied) < 0
    paid_again = repeated | ((before == total) & (amount == total) & (amount != 0))
    tests: dict[str, Bools] = {
        PaymentOutcome.REFUND: returned,
        PaymentOutcome.DUPLICATE: paid_again,
        PaymentOutcome.EXCESS: unapplied != 0,
        PaymentOutcome.SHORT: after != total,
    }
    split = _shares(owed[item], after) - _shares(owed[item], before)
    columns = columns_of(rows) | dict(zip(SPLIT, split.T, strict=True))
    columns |= {"outcome": first_true(tests, PaymentOutcome.PAID), "due": total - before}
    return PAYMENTS.build(columns | {"applied": applied, "unapplied": unapplied}).filter(new)


def _repeats(rows: pa.Table, item: Ints) -> Bools:
    """Return which records equal an earlier one in item, amount, date and reference."""
    repeated = np.zeros(len(item), dtype=np.bool_)
    if not run_starts(item).all():
        reference, _ = encode(rows["reference"])
        keys = [item, ints(rows["line"], null=0), ints(rows["amount"]), ints(rows["date"]), reference]
        order = np.lexsort(keys)
        repeated[order] = ~run_starts(*(key[order] for key in keys))
    repeated &= ints(rows["amount"]) != 0
    return repeated


def _refunds(item: Ints, amount: Ints, ignored: Bools) -> Bools:
    """Return which records give back an ignored duplicate, each of which can be given back once."""
    order = np.lexsort((np.abs(amount), item))
    starts = run_starts(item[order], np.abs(amount[order]))
    kept = running_totals(starts, (np.sign(amount) * ignored)[order])
    opposite = ~ignored[order] & (kept * np.sign(amount[order]) < 0)
    refunds = np.zeros(len(item), dtype=np.bool_)
    refunds[order] = opposite & (running_totals(starts, opposite.astype(np.int64)) <= np.abs(kept))
    return refunds


def running_totals(starts: Bools, values: Ints) -> Ints:
    """Return the totals so far, beginning again at each start."""
    running = np.cumsum(values)
    running -= (running - values)[starts][np.cumsum(starts) - 1]
    return running


def _settled(item: Ints, amount: Ints, total: Ints) -> tuple[Ints, Ints]:
    """Return how much of its item is settled before and after each record."""
    running = running_totals(run_starts(item), amount)
    low, high = np.minimum(total, 0), np.maximum(total, 0)
    return np.clip(running - amount, low, high), np.clip(running, low, high)


def _shares(owed: Ints, paid: Ints) -> Ints:
    """Return `paid` shared in proportion to the parts owed. Rounding the running total keeps the sum exact."""
    total = owed.sum(axis=1)
    shares = np.where((paid != 0)[:, None], owed, 0)
    partly = np.flatnonzero((paid != 0) & (paid != total))
    running = np.cumsum(owed[partly], axis=1).ravel()
    size, whole = (np.repeat(np.abs(values[partly]), len(SPLIT)) for values in (paid, total))
    shares[partly] = np.diff(mul_div(running, size, over=whole).reshape(-1, len(SPLIT)), axis=1, prepend=0)
    return shares


def why_unmatched(row: Row) -> str:
    if not row["invoice"]:
        return f"{row['retailer'][:40]!r} has no such invoice"
    return "that NMI is not on the invoice" if row["line"] is None else "the invoice has no such line for that NMI"
