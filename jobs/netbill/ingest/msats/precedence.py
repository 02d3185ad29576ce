"""Puts MSATS's records in MSATS's own order, so that the order of their arrival does not matter."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.msats.versions import is_state, strands, superseded
from netbill.model.arrays import Bools, Ints, bools, encode, groups, ints, max_by, ranks
from netbill.model.tables.base import with_columns
from netbill.model.tables.msats import MsatsTable, RecordState


def in_force(records: pa.Table) -> pa.Table:
    """Return the records that count, weakest first, with their `strand` and `level`. Equal levels cannot be ordered.

    MSATS stamps a new row with the time of the notification that made it, and the row, which is whole, comes second.
    A superseded row withdraws whatever was said of its days until it was made.
    """
    records = records.filter(~superseded(records))
    strand, patch = strands(records), is_state(records, RecordState.PATCH)
    active = is_state(records, RecordState.ACTIVE)
    created, sent, as_of = (ints(records[name], null=0) for name in ("created", "sent", "as_of"))
    kind = np.where(patch, 0, 1 + active)
    keys = (as_of * 4 + kind, created, sent * ~patch, ints(records["sequence"]))
    level = groups(*keys)[0]
    order = np.lexsort((ints(records["source_line"]), ranks(records["source"]), level))
    ordered = with_columns(records, {"strand": strand, "level": level})
    return ordered.take(order[~_answered(records, as_of, active)[order]])


def _answered(records: pa.Table, as_of: Ints, active: Bools) -> Bools:
    """Mark the doubts about no meter or register in particular, where a report of that table has come since."""
    vague = bools(records["doubt"].is_valid())
    if not vague.any():
        return vague
    register = bools(pc.equal(records["table"], MsatsTable.REGISTER))
    metering = register | bools(pc.equal(records["table"], MsatsTable.METER))
    vague &= (metering & bools(pc.equal(records["serial"], ""))) | (register & bools(pc.equal(records["key"], "")))
    table, tables = groups(ints(records["site"]), encode(records["table"])[0])
    answered: Bools = vague & (max_by(table[active], as_of[active], tables)[table] >= as_of)
    return answered
