"""Finds which of the other system's lines stand: a cancellation and the line that it cancels both go."""

import numpy as np
import pyarrow as pa

from netbill.comparison.their_lines import LineRole
from netbill.model.arrays import encode, groups, ints, run_starts, sum_by
from netbill.receivables.matching import running_totals


def standing_lines(lines: pa.Table) -> tuple[pa.Table, int]:
    """Return the THEIR_LINES rows that stand, and how many cancellations were of lines that are not among them.

    Such a cancellation is left out, so that a rebill counts in full. But a negative one counts if its charge has a
    first bill here, since it may cancel that in other portions.
    """
    touched = np.isin(ints(lines["role"]), (LineRole.VOID, LineRole.CANCEL))
    if not touched.any():
        return lines, 0
    at_site = np.isin(ints(lines["site"]), ints(lines["site"])[touched])
    rows = lines.filter(at_site)
    charge, charges = groups(ints(rows["site"]), *(encode(rows[name])[0] for name in ("retailer", "charge")))
    twins, count = groups(charge, ints(rows["from"]), ints(rows["to"]), np.abs(ints(rows["amount"])))
    role = ints(rows["role"])
    order = np.lexsort((ints(rows["place"]), ints(rows["sent"]), np.minimum(role, LineRole.CANCEL), twins))
    rows, charge, twins, role = rows.take(order), charge[order], twins[order], role[order]

    # A cancellation takes an earlier twin, so the most by which they ever outnumber the rest is how many have none.
    cancel = role == LineRole.CANCEL
    starts = run_starts(twins)
    cancels, bills = (running_totals(starts, which.astype(np.int64)) for which in (cancel, ~cancel))
    unpaired = np.maximum(np.maximum.reduceat(cancels - bills, np.flatnonzero(starts)), 0)
    paired = sum_by(twins, cancel, count) - unpaired
    stands = ~cancel & (bills > paired[twins]) & (role != LineRole.VOID)
    alone = cancel & (cancels <= unpaired[twins])
    first_billed = sum_by(charge, stands & (role == LineRole.NEW), charges) > 0
    counts = alone & first_billed[charge] & (ints(rows["amount"]) < 0)
    return pa.concat_tables([lines.filter(~at_site), rows.filter(stands | counts)]), int((alone & ~counts).sum())
