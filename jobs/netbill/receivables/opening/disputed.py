"""Disputes of opening balances: those that the earlier system had open, and those that retailers raise since."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import bools, ints, whole
from netbill.model.tables.base import with_columns
from netbill.model.tables.receivables import DISPUTES, OPENING_BALANCES
from netbill.receivables.opening.items import find_items
from netbill.storage.store import Snapshot

_CODE, _COMMENT = "OPENING", "Disputed in the earlier system"


def carried_disputes(snapshot: Snapshot, opening: pa.Table) -> pa.Table:
    """Return a DISPUTES row, which names no line, for each disputed item that has none yet."""
    stored = snapshot.read(DISPUTES)
    raised = find_items(opening, stored.filter(stored["line"].is_null())).item
    rows = opening.take(np.setdiff1d(np.flatnonzero(ints(opening["disputed"])), raised))
    given = {name: rows[name] for name in ("site", "nmi", "retailer", "source", "source_line")}
    given |= {"date": rows["issue_date"], "quoted": rows["invoice"]}
    numbers = np.arange(rows.num_rows) + stored.num_rows + 1
    return DISPUTES.build({**given, "dispute": numbers, "invoice": "", "code": _CODE, "comment": _COMMENT})


def with_opening(snapshot: Snapshot, disputes: pa.Table) -> pa.Table:
    """Match DISPUTES rows to the opening balances as they now stand, whichever was loaded first.

    It fills in `invoice`, and adds the item's `opening` cents, `opening_disputed`, `opening_source` and `carried_as`,
    and `withdrawn`.
    """
    opening = snapshot.read(OPENING_BALANCES) if disputes["month"].null_count else OPENING_BALANCES.empty()
    invoice, item = find_items(opening, disputes)
    items = opening.take(pa.array(item, mask=item < 0))
    number = opening["invoice"].take(pa.array(invoice, mask=invoice < 0))
    place = pc.binary_join_element_wise(whole(items["source"]), whole(items["source_line"]).cast(pa.string()), ":")
    withdrawn = bools(disputes["line"].is_null()) & (ints(items["disputed"], null=0) == 0)
    found = {"invoice": pc.coalesce(number, disputes["invoice"]), "opening": items["amount"], "opening_source": place}
    found |= {"opening_disputed": items["disputed"], "carried_as": items["carried_as"]}
    return with_columns(disputes, found | {"withdrawn": withdrawn})
