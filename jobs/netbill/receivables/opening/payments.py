"""Settles opening balances with retailers' payments, and books those again when the balances are corrected."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Ints, Values, bools, encode, groups, ints, min_by, ranks, run_starts, sum_by, whole
from netbill.model.tables.base import columns_of, with_columns
from netbill.model.tables.receivables import PAYMENT_TOTALS, PAYMENTS, SPLIT, PaymentOutcome
from netbill.receivables.matching import PAID_SUMS, match_payments, payment_totals, running_totals, unmatched
from netbill.receivables.opening.items import find_items, number_keys
from netbill.storage.parts import Part, read_part, read_parts, write_part
from netbill.storage.store import Snapshot

# The keys of parts of PAYMENTS that are on none of netbill's own invoices.
ON_OPENING, ON_NO_INVOICE = "opening", ""
_HIGHEST = np.iinfo(np.int64).max


def invoice_of(snapshot: Snapshot, part: Part) -> str:
    """Return the key of a part of PAYMENTS. The part is opened only if the log has none."""
    return part.keys[0] if part.keys else str(read_part(snapshot.folder, part, columns=["invoice"])["invoice"][0])


def standing_payments(snapshot: Snapshot, *keys: str) -> pa.Table:
    """Return each record in the parts with these keys as it was last booked, with `first_booked` filled in."""
    parts = [part for part in snapshot.parts(PAYMENTS) if invoice_of(snapshot, part) in keys]
    rows = read_parts(snapshot.folder, PAYMENTS, parts)
    commits = np.repeat(np.array([part.commit for part in parts], dtype=np.int64), [part.rows for part in parts])
    rows = with_columns(rows, {"first_booked": pc.coalesce(whole(rows["first_booked"]), pa.array(commits))})
    record, count = groups(ints(rows["first_booked"]), ranks(rows["source"]), ints(rows["source_line"]))
    return rows.take(-min_by(record, -np.arange(rows.num_rows), count, 0))


def book_payments(snapshot: Snapshot, opening: pa.Table, records: pa.Table) -> pa.Table:
    """Return new records that quote an opening invoice as PAYMENTS rows, given the earlier payments."""
    earlier = standing_payments(snapshot, ON_OPENING)
    new = PAYMENTS.build(columns_of(records) | {"first_booked": snapshot.number + 1})
    rows = _settled(opening, pa.concat_tables([earlier, new]))[earlier.num_rows :]
    return PAYMENTS.build(rows.drop_columns("first_booked"))


def rebook_payments(snapshot: Snapshot, before: pa.Table, after: pa.Table) -> tuple[list[Part], int]:
    """Write what changes in earlier payments when the opening balances do. Return the parts, and how many records."""
    was = standing_payments(snapshot, ON_OPENING, ON_NO_INVOICE)
    now = _settled(after, was)
    differs = np.zeros(was.num_rows, dtype=np.bool_)
    for name in ("invoice", "retailer", "outcome", "due", "applied"):
        differs |= bools(pc.not_equal(was[name], now[name]))
    moved = differs | bools(pc.not_equal(_carried(before, was), _carried(after, now)))
    taken_back = _negated(opening_totals_of(before, was.filter(moved)), ("records", *PAID_SUMS))
    totals = pa.concat_tables([taken_back, opening_totals_of(after, now.filter(moved))])
    rows = pa.concat_tables([_negated(was.filter(differs), PAID_SUMS), now.filter(differs)])
    parts = [replace(part, keys=(ON_OPENING,)) for part in write_part(snapshot.folder, PAYMENTS, rows)]
    return parts + write_part(snapshot.folder, PAYMENT_TOTALS, totals), int(differs.sum())


def opening_totals_of(opening: pa.Table, payments: pa.Table) -> pa.Table:
    """Return PAYMENT_TOTALS rows, under the names that their invoices are carried as."""
    return payment_totals(with_columns(payments, {"invoice": _carried(opening, payments)}))


def _carried(opening: pa.Table, payments: pa.Table) -> Values:
    place = pc.index_in(number_keys(payments["invoice"]), number_keys(opening["invoice"]))
    return whole(opening["carried_as"]).take(place).fill_null("")


def _negated(rows: pa.Table, names: Iterable[str]) -> pa.Table:
    return with_columns(rows, {name: pc.negate(rows[name]) for name in names})


def _settled(opening: pa.Table, records: pa.Table) -> pa.Table:
    """Return these PAYMENTS rows in their order, matched afresh to the opening balances."""
    invoice, item = find_items(opening, records)
    heading = opening.select(["invoice", "retailer"]).take(pa.array(invoice, mask=invoice < 0))
    named = {
        "invoice": pc.fill_null(heading["invoice"], ""),
        "retailer": pc.coalesce(heading["retailer"], records["retailer"]),
    }
    rows = unmatched(with_columns(records, named))
    on_item = np.flatnonzero(item >= 0)
    if not len(on_item):
        return rows
    # The old invoice's lines are not known, so one file's records for an item on a day count as one payment.
    own = rows.take(on_item)
    payment, _ = groups(item[on_item], ints(own["first_booked"]), ints(own["date"]), ranks(own["source"]))
    order = np.lexsort((ints(own["source_line"]), payment))
    on_item, payment, own = on_item[order], payment[order], own.take(order)
    booked = _shared_out(own, payment, _match(opening, own, item[on_item], payment))
    others = np.flatnonzero(item < 0)
    return pa.concat_tables([booked, rows.take(others)]).take(np.argsort(np.concatenate([on_item, others])))


def _match(opening: pa.Table, records: pa.Table, item: Ints, payment: Ints) -> pa.Table:
    """Return a PAYMENTS row for each payment. To `match_payments`, each item is a site with one line."""
    first = np.flatnonzero(run_starts(payment))
    # What tells a payment that was sent again from another of the same sum.
    marks = ints(records["site"]), ints(records["line"], null=0), encode(records["reference"])[0]
    mark, _ = groups(*(min_by(payment, values, len(first), _HIGHEST) for values in marks))
    amount = sum_by(payment, ints(records["amount"]), len(first))
    payments = pa.table({"site": item[first], "date": records["date"].take(first), "amount": amount, "reference": mark})
    places = np.arange(opening.num_rows)
    owed = dict.fromkeys(SPLIT, 0 * places) | {"unsplit": ints(opening["amount"])}
    lines = pa.table({"site": places, "line": places, **owed})
    return pa.concat_tables(match_payments(payments, PAYMENTS.empty(), [lines]))


def _shared_out(records: pa.Table, payment: Ints, matched: pa.Table) -> pa.Table:
    """Return the records with their shares of each payment. Its last records take what is unapplied."""
    whole_applied, whole_unapplied, due = (ints(matched[name])[payment] for name in ("applied", "unapplied", "due"))
    amount, starts = ints(records["amount"]), run_starts(payment)
    running = running_totals(starts, amount)
    limits = np.minimum(whole_applied, 0), np.maximum(whole_applied, 0)
    applied = np.where(whole_unapplied == 0, amount, np.clip(running, *limits) - np.clip(running - amount, *limits))
    tells = (applied != amount) | (np.append(starts[1:], True) & (whole_unapplied == 0))
    outcome = pc.if_else(tells, whole(matched["outcome"]).take(payment), PaymentOutcome.PAID)
    money = {"applied": applied, "unsplit": applied, "unapplied": amount - applied}
    return with_columns(records, money | {"outcome": outcome, "due": due - running_totals(starts, applied) + applied})
