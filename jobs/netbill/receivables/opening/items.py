"""Finds the opening balance that a retailer's record quotes. An item is one NMI of an invoice, or the rest of it."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.tabular.columns import bare_nmis
from netbill.model.arrays import Array, Ints, Values, bools, ints, whole


class QuotedRows(NamedTuple):
    """For each record, rows of OPENING_BALANCES, or -1."""

    invoice: Ints  # the first row of its invoice
    item: Ints  # the row that it is about; -1 also when the invoice is given by NMI, and lacks this one


def number_keys(numbers: Values) -> Array:
    """Return invoice numbers in the form for matching: capitals, and without what a spreadsheet adds or drops."""
    return pc.replace_substring_regex(pc.ascii_upper(whole(numbers)), r"^0*(\d+)(\.0+)?$", r"\1")


def rows_numbered(opening: pa.Table, number: str) -> pa.Table:
    """Return the OPENING_BALANCES rows of the invoice that a person means by that number."""
    return opening.filter(pc.is_in(number_keys(opening["invoice"]), number_keys(pa.array([number]))))


def find_items(opening: pa.Table, records: pa.Table) -> QuotedRows:
    """Return what each record's `quoted` number and `site` name, among its own retailer's invoices."""
    if not (opening.num_rows and records.num_rows):
        return QuotedRows(np.full(records.num_rows, -1), np.full(records.num_rows, -1))
    numbers = number_keys(opening["invoice"])
    invoice = _places(number_keys(records["quoted"]), numbers)
    if (invoice < 0).any():
        invoice = np.where(invoice < 0, _places(number_keys(_without_nmi(records)), numbers), invoice)
    creditor = opening["retailer"].take(np.maximum(invoice, 0))
    invoice = np.where(bools(pc.equal(creditor, pc.ascii_upper(records["retailer"]))), invoice, -1)
    items = _item_keys(_places(numbers, numbers), ints(opening["site"]))
    of_site = _places(_item_keys(invoice, ints(records["site"])), items)
    return QuotedRows(invoice, np.where(of_site < 0, _places(_item_keys(invoice, 0 * invoice), items), of_site))


def _without_nmi(records: pa.Table) -> Array:
    """Return `<invoice>` for a record that quotes `<invoice>-<its NMI>`, and null for any other."""
    parts = pc.extract_regex(whole(records["quoted"]), r"^(?P<number>.+)-(?P<nmi>\w{10,11})$")
    own = pc.equal(bare_nmis(pc.struct_field(parts, "nmi").fill_null("")), whole(records["nmi"]))
    return pc.if_else(own, pc.struct_field(parts, "number"), None)


def _item_keys(invoice: Ints, site: Ints) -> Array:
    pairs = pa.py_buffer(np.stack([invoice, site], axis=1).tobytes())
    return pa.FixedSizeBinaryArray.from_buffers(pa.binary(16), len(site), [None, pairs])


def _places(wanted: Array, among: Array) -> Ints:
    return ints(pc.index_in(wanted, among), null=-1)
