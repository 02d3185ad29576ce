"""Lists what MSATS has sent that cannot be applied without a guess."""

import pyarrow as pa

from netbill.model.arrays import ints
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import Scope
from netbill.model.tables.msats import MSATS_QUERIES
from netbill.storage.store import Snapshot

UNRESOLVED_COLUMNS = ("nmi", "from", "to", "holds", "problem", "remedy", "source", "source_line")


def unresolved(snapshot: Snapshot, month: Month | None = None, nmis: tuple[str, ...] = ()) -> pa.Table:
    """Return the open queries that touch a month, or any day. Those that hold a site come first."""
    rows = snapshot.read(MSATS_QUERIES, Scope.of_nmis(nmis) if nmis else Scope())
    first, last = (month.first, month.last) if month else (0, OPEN_END - 1)
    rows = rows.filter((ints(rows["from"]) <= last) & (ints(rows["to"]) >= first))
    return rows.sort_by([("holds", "descending"), ("nmi", "ascending"), ("from", "ascending")]).select(
        UNRESOLVED_COLUMNS
    )
