"""What a document is called: a tax invoice bills, an adjustment note changes or credits, and one may do both."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, bools, encode, ints, texts

TAX_INVOICE = "Tax Invoice"
ADJUSTMENT_NOTE = "Adjustment Note"
BOTH = f"{TAX_INVOICE} and {ADJUSTMENT_NOTE}"


def adjusts(lines: pa.Table, customer: Ints) -> Bools:
    """Which lines are not first bills. `customer` numbers each site of each document.

    A rebill that replaces nothing on its document is a first bill, such as to the retailer that gains a site.
    """
    off_tariff = bools(pc.equal(pc.fill_null(lines["tariff"], ""), ""))
    found = ~bools(pc.is_in(lines["kind"], pa.array(["new", "rebill"]))) | (off_tariff & (ints(lines["amount"]) < 0))
    rebills = bools(pc.equal(lines["kind"], "rebill"))
    if rebills.any():
        month, months = encode(lines["month"])
        charge, charges = encode(lines["charge"])
        key = (customer * len(months) + month) * (len(charges) + 1) + (charge + 1) * off_tariff
        found |= rebills & np.isin(key, key[bools(pc.equal(lines["kind"], "cancel"))])
    return found


def headings(adjusting: Ints, lines: Ints) -> Array:
    """The heading of each document that has so many adjusting lines among so many."""
    return texts([TAX_INVOICE, ADJUSTMENT_NOTE, BOTH], np.select([adjusting == 0, adjusting == lines], [0, 1], 2))
