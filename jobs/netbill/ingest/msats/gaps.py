"""Asks about the days on which MSATS's tables, taken together, lack something that a bill needs."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.msats.history import SiteSpans, TableHistory
from netbill.ingest.msats.queries import ASK_FOR_C4, Queries
from netbill.ingest.msats.versions import is_state
from netbill.model.arrays import Bools, bools
from netbill.model.tables.msats import RecordState


def query_gaps(spans: SiteSpans, nmi: TableHistory, frmp: TableHistory, unmetered: Bools, queries: Queries) -> None:
    """Add the queries. Those that hold nothing are of days that rating holds, or that a user's file may have given."""
    every = np.arange(len(spans))
    letter, of_status = nmi.by_span("status"), nmi.spread(nmi.source("status"))
    party, of_retailer = frmp.by_span("party"), frmp.spread(frmp.source("party"))
    paying, unpaid = bools(pc.not_equal(party, "")), bools(pc.equal(party, ""))
    live = ~bools(pc.is_in(letter, pa.array(["", "D", "X"])))
    status_ended = spans.after_last(of_status) >= 0
    reported = spans.site[spans.start[~is_state(nmi.records, RecordState.PATCH)]]
    unstated = paying & (of_status < 0) & ~status_ended & np.isin(spans.site, reported)
    withdrawn = bools(pc.equal(letter, "")) & ~unpaid
    for which, record, problem, holds in (
        (withdrawn, of_status, "the NMI's row is superseded, and nothing has replaced it", True),
        (status_ended & paying, of_retailer, "the NMI's row has ended, but not its FRMP", True),
        (unstated, of_retailer, "there is no NMI row, so the status is the sites file's, or else active", False),
        (unpaid & live, of_retailer, "the FRMP's row is superseded or names no party, and nothing replaces it", False),
        (live & (of_status >= 0), spans.after_last(of_retailer), "the last FRMP row has ended", False),
    ):
        queries.add(every, np.where(which, record, -1), problem, holds=holds)
    bare = np.where(unmetered & bools(pc.equal(letter, "A")), of_status, -1)
    remedy = f"{ASK_FOR_C4}, or give these days status D or X in a sites file"
    queries.add(every, bare, "every register is removed, but the NMI is active", holds=False, remedy=remedy)
