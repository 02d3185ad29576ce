"""The waivers that should stand: each account's late increase, shared among the months and retailers that rose."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.differences import matched, reversal
from netbill.ledger.late_shares import accounts, increases, late_totals, periods
from netbill.model.arrays import Ints, Values, bools, dates, groups, ints, max_by, min_by, ranks, run_starts, sum_by
from netbill.model.codes import LineKind
from netbill.model.money import PARTS, QUANTITY, RATE, gst_on, mul_div, with_remainder
from netbill.model.periods import OPEN_END
from netbill.model.sites import nmis_of
from netbill.model.tables.billing import DRAFT_LINES, MONEY


def due_waivers(shares: pa.Table, restated: pa.Table, recoverable_from: int) -> pa.Table:
    """Return draft lines for the waivers that should stand, given the ledger's late shares.

    `restated` is those shares as if today's retailers had always had the site, which shows whose days rose.
    """
    rows = pa.concat_tables([shares, restated])
    is_restated = np.arange(rows.num_rows) >= shares.num_rows
    account, count = accounts(rows)
    increase = max_by(account[~is_restated], increases(shares), count)

    # A payer is one retailer in one period. A cell is a payer in one month: a moved read's period spans two.
    period = np.concatenate([periods(shares)[0], periods(restated)[0]])
    payer, payers = groups(account, is_restated, period, ranks(rows["retailer"]))
    cell, cells = groups(payer, ranks(rows["month"]))
    owner = max_by(payer, account, payers)
    payer_restated = max_by(payer, is_restated.astype(np.int64), payers) > 0
    as_billed = sum_by(payer, ints(rows["share"]), payers)
    rise = np.maximum(np.where(payer_restated, late_totals(rows, payer, payers), as_billed), 0)
    # An increase that comes of the transfer alone, such as a cent of rounding, goes where the ledger shows it.
    someone_rose = sum_by(owner, rise * payer_restated, count) > 0
    by_payer = apportioned(increase, owner, rise * (payer_restated == someone_rose[owner]))
    cell_rise = np.maximum(sum_by(cell, ints(rows["share"]), cells), 0)
    return _waiver_lines(rows, cell, apportioned(by_payer, max_by(cell, payer, cells), cell_rise), recoverable_from)


def waiver_changes(due: pa.Table, standing: pa.Table) -> pa.Table:
    """Return draft lines that reverse the standing waivers that are not due, and add those due that do not stand."""
    stands, is_issued = matched(standing, due, ("month", "retailer"), (*MONEY, "site"))
    return pa.concat_tables([reversal(standing.filter(~stands), LineKind.WAIVER), due.filter(~is_issued)])


def apportioned(totals: Ints, owner: Ints, weights: Ints) -> Ints:
    """Share each owner's total exactly among its rows, in proportion to their weights. Rows are in order of owner."""
    whole = sum_by(owner, weights, len(totals))
    through = np.cumsum(weights) - (np.cumsum(whole) - whole)[owner]
    over = np.maximum(whole, 1)[owner]
    return mul_div(totals[owner], through, over=over) - mul_div(totals[owner], through - weights, over=over)


def _waiver_lines(rows: pa.Table, cell: Ints, waived: Ints, recoverable_from: int) -> pa.Table:
    late = (waived[cell] > 0) & (ints(rows["late_days"]) > 0)
    rows = rows.filter(late)
    found, cell = np.unique(cell[late], return_inverse=True)
    waived = waived[found]
    count = len(found)
    first = min_by(cell, ints(rows["from"]), count, OPEN_END)
    last = max_by(cell, ints(rows["until"]), count)
    order = np.lexsort((-ints(rows["share"]), cell))
    largest = rows.take(order[run_starts(cell[order])])
    # One waiver has one GST treatment: that of the lines which rose more.
    taxable = sum_by(cell, np.where(bools(rows["taxable"]), 1, -1) * ints(rows["share"]), count) > 0
    weights = np.stack([sum_by(cell, ints(rows[part]), count) for part in PARTS], axis=1)
    # One part can fall while another rises. Scaled up, the two would dwarf the waiver.
    weights = np.where((waived > weights.sum(axis=1))[:, None], np.maximum(weights, 0), weights)
    parts = np.stack([mul_div(part, waived, over=weights.sum(axis=1)) for part in weights.T], axis=1)
    return DRAFT_LINES.build(
        {
            **{name: largest[name] for name in ("site", "month", "retailer", "tariff")},
            **{"nmi": nmis_of(ints(largest["site"])), "from": dates(first), "to": dates(last)},
            **{"kind": LineKind.WAIVER, "charge": "waiver", "charge_kind": "waiver", "unit": "each", "quality": "A"},
            **{"quantity": QUANTITY, "measured": QUANTITY, "metered": 0, "rate": -waived * (RATE // 100)},
            **{"days": last - first + 1, "times": 1, "over": 1, "small": True},
            **{"amount": -waived, "gst": gst_on(-waived) * taxable, "taxable": taxable},
            **dict(zip(PARTS, -with_remainder(parts, waived, weights).T, strict=True)),
            "note": _notes(largest["service"], last, recoverable_from),
        }
    )


def _notes(service: Values, last: Ints, recoverable_from: int) -> Values:
    limit = dates(np.maximum(last + 1, recoverable_from))
    for_days = pc.binary_join_element_wise("days before ", limit.cast(pa.string()), "")
    for_service = pc.binary_join_element_wise("service ", service, " on ", dates(last).cast(pa.string()), "")
    what = pc.if_else(pc.equal(service, ""), for_days, for_service)
    return pc.binary_join_element_wise("Back-billing limit: an increase for ", what, " is not recoverable", "")
