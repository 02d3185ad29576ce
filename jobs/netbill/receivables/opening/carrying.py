"""Carries opening balances into the receivables: lays a file over the earlier ones, and totals what changed."""

from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.reading import closed_months, first_open, issued_months
from netbill.model.arrays import Bools, bools, encode, grouped, listed, whole
from netbill.model.periods import Month
from netbill.model.settings import Settings
from netbill.model.tables.base import columns_of, with_columns
from netbill.model.tables.receivables import OPENING_TOTALS
from netbill.receivables.opening.items import number_keys
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot

MOST_APART = 500  # of one retailer's invoices; the NSW/QLD layout has one for each NMI
CARRIED_BY = ("invoice", "retailer", "issue_date", "due_date")


def superseded(stored: pa.Table, new: pa.Table, name: str) -> Bools:
    """Return which stored rows a file replaces: the invoices that it gives, and all of an earlier version of it.

    An earlier version has its name and one of its invoices, or its whole path and one of its retailers.
    """
    again = bools(pc.is_in(number_keys(stored["invoice"]), number_keys(new["invoice"])))
    same_retailer = bools(pc.is_in(stored["retailer"], pc.unique(new["retailer"])))
    source, sources = encode(stored["source"])
    for n, earlier in enumerate(sources):
        shared = again | same_retailer if earlier == name else again
        if PurePosixPath(earlier).name == PurePosixPath(name).name and shared[source == n].any():
            again = again | (source == n)
    return again


def with_carried_names(rows: pa.Table) -> pa.Table:
    """Fill in `carried_as`. Ageing and the journal take each name in turn, so there must not be one for each site."""
    retailer, _ = encode(rows["retailer"])
    _, firsts = np.unique(encode(number_keys(rows["invoice"]))[0], return_index=True)
    many = np.bincount(retailer[firsts])[retailer] > MOST_APART
    issued, due = (whole(rows[name]).cast(pa.string()) for name in ("issue_date", "due_date"))
    together = pc.binary_join_element_wise("opening", whole(rows["retailer"]), issued, "due", due, " ")
    return with_columns(rows, {"carried_as": pc.if_else(many, together, whole(rows["invoice"]))})


def changed_totals(snapshot: Snapshot, before: pa.Table, after: pa.Table) -> pa.Table:
    """Return the OPENING_TOTALS rows that take the receivables from one set of balances to the other."""

    def counted(rows: pa.Table, sign: int) -> pa.Table:
        signed = {"items": np.full(rows.num_rows, sign), "amount": pc.multiply(rows["amount"], sign)}
        return with_columns(rows.select(CARRIED_BY), signed | {"invoice": rows["carried_as"]})

    change = grouped(pa.concat_tables([counted(after, 1), counted(before, -1)]), CARRIED_BY, ("items", "amount"))
    change = change.filter((pc.field("items") != 0) | (pc.field("amount") != 0))
    return OPENING_TOTALS.build(columns_of(change) | {"month": str(_opening_month(snapshot, after))})


def _opening_month(snapshot: Snapshot, rows: pa.Table) -> Month:
    """Return the month in which netbill takes over, as well as it is known when balances are first loaded."""
    if earlier := listed(snapshot.read(OPENING_TOTALS, columns=["month"])["month"][:1]):
        return Month.parse(earlier[0])
    if starts := Settings.of(snapshot.settings).billing_starts:
        return Month.of(starts)
    return min(issued_months(snapshot), default=Month.of(pc.max(rows["issue_date"]).as_py()))


def posted_opening(snapshot: Snapshot) -> pa.Table:
    """Return OPENING_TOTALS, each row `posted` to its month or the first that was open when it was loaded."""
    tables = [OPENING_TOTALS.empty().append_column("posted", pa.array([], pa.string()))]
    for part in snapshot.parts(OPENING_TOTALS):
        rows = read_part(snapshot.folder, part)
        posted = first_open(Month.parse(rows["month"][0].as_py()), closed_months(snapshot.at(part.commit)))
        tables.append(rows.append_column("posted", pa.repeat(str(posted), rows.num_rows)))
    return pa.concat_tables(tables)
