"""What a document is called: a tax invoice bills, an adjustment note changes or credits, and one may do both."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, bools, encode, first_true, ints
from netbill.model.codes import LineKind

TAX_INVOICE = "Tax Invoice"
ADJUSTMENT_NOTE = "Adjustment Note"
BOTH = f"{TAX_INVOICE} and {ADJUSTMENT_NOTE}"


def adjusts(lines: pa.Table, customer: Ints) -> Bools:
    """Return which lines are not first bills. `customer` numbers each site of each document.

    A rebill that replaces nothing on its document is a first bill, such as to the retailer that gains a site.
    """
    off_tariff = bools(pc.equal(pc.fill_null(lines["tariff"], ""), ""))
    found = ~bools(pc.is_in(lines["kind"], pa.array([LineKind.NEW, LineKind.REBILL]))) | (
        off_tariff & (ints(lines["amount"]) < 0)
    )
    rebills = bools(pc.equal(lines["kind"], LineKind.REBILL))
    if rebills.any():
        month, months = encode(lines["month"])
        charge, charges = encode(lines["charge"])
        key = (customer * len(months) + month) * (len(charges) + 1) + (charge + 1) * off_tariff
        found |= rebills & np.isin(key, key[bools(pc.equal(lines["kind"], LineKind.CANCEL))])
    return found


def headings(adjusting: Ints, lines: Ints) -> Array:
    """Return each document's heading, from its counts of adjusting lines and of all lines."""
    return first_true({TAX_INVOICE: adjusting == 0, ADJUSTMENT_NOTE: adjusting == lines}, BOTH)
