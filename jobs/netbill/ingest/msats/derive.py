"""Derives sites, assignments and loss factors from MSATS's records. The result depends on them alone."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.limits import MSATS_SITE_RECORDS
from netbill.ingest.msats import layouts
from netbill.ingest.msats.gaps import query_gaps
from netbill.ingest.msats.history import NOTIFIED, SiteSpans, TableHistory
from netbill.ingest.msats.precedence import in_force
from netbill.ingest.msats.queries import Queries
from netbill.ingest.msats.registers import all_removed, assignments, endings, manual_read
from netbill.ingest.standing.patches import restated
from netbill.ingest.standing.stored import strand_keys
from netbill.ingest.standing.timeline import joined
from netbill.model.arrays import Bools, Values, bools, first_true, ints, max_by, pick
from netbill.model.periods import OPEN_END
from netbill.model.sites import nmis_of
from netbill.model.tables.base import with_columns
from netbill.model.tables.msats import MSATS_RECORDS, MsatsTable
from netbill.tariffs.model import Book

_NONE = pa.scalar(None, pa.string())


class Derived(NamedTuple):
    """Timelines. A null is a value that MSATS does not give, and empty text one that it has withdrawn."""

    sites: pa.Table
    assignments: pa.Table
    queries: pa.Table


def derive(records: pa.Table, book: Book, notified: Bools | bool = False) -> Derived:
    """Return what these sites' records come to. The values that the `notified` patches give are marked as restated."""
    records = with_columns(records, {NOTIFIED: np.zeros(records.num_rows, dtype=np.bool_) | notified})
    records = in_force(_within_limit(records))
    spans = SiteSpans(records)
    queries = Queries(records, spans)
    nmi, meters, registers = (
        TableHistory(records, spans, one) for one in (layouts.NMI, layouts.METER, layouts.REGISTER)
    )
    retailer, provider = (
        TableHistory(records, spans, layouts.ROLE, bools(pc.equal(records["key"], role)))
        for role in (layouts.RETAILER, layouts.PROVIDER)
    )
    for history in (nmi, retailer, meters, registers):  # the provider changes no amount
        queries.add_unapplied(history)
    ending = endings(meters, registers)
    channels = assignments(spans, meters, registers, ending, book, queries)
    query_gaps(spans, nmi, retailer, all_removed(spans, registers, ending), queries)
    return Derived(_sites(spans, nmi, retailer, provider, meters, queries), channels, queries.timeline())


def _sites(
    spans: SiteSpans, nmi: TableHistory, frmp: TableHistory, mdp: TableHistory, meters: TableHistory, queries: Queries
) -> pa.Table:
    records = nmi.records

    def given(history: TableHistory, name: str) -> Values:
        values = history.by_span(name)
        return pc.if_else(pc.equal(values, ""), _NONE, values)

    values = {
        "retailer": frmp.by_span("party"),
        "status": nmi.by_span("status"),
        "customer_class": _customer_class(nmi.by_span("classification"), nmi.by_span("threshold")),
        "provider": given(mdp, "party"),
        "dlf_code": given(nmi, "dlf_code"),
        "embedded_parent": given(nmi, "parent"),
        "embedded_child": given(nmi, "child"),
        "manual_read": manual_read(spans, meters),
        "unresolved": queries.unresolved(),
    }
    notified = {
        restated(name): history.spread(history.notified(*fields).astype(np.int64)) > 0
        for name, history, fields in (
            ("retailer", frmp, ["party"]),
            ("provider", mdp, ["party"]),
            ("status", nmi, ["status"]),
            ("customer_class", nmi, ["classification", "threshold"]),
            ("dlf_code", nmi, ["dlf_code"]),
            ("embedded_child", nmi, ["child"]),
        )
    }
    # A row's source is the record that it began with.
    of_status, of_retailer = nmi.spread(nmi.source("status")), frmp.spread(frmp.source("party"))
    began = ints(records["from"])
    source = np.where(pick(began, of_status) > pick(began, of_retailer), of_status, of_retailer)
    record, step = np.arange(records.num_rows), spans.start
    opener = np.maximum.accumulate(max_by(step, step, len(spans)))
    source = np.where(source >= 0, source, max_by(step, record, len(spans))[opener])
    said = np.logical_or.reduce([bools(column.is_valid()) for column in values.values()])
    frame = {"site": spans.site, "key": np.zeros(len(spans), dtype=np.int64), "from": spans.first, "to": spans.last}
    rows = with_columns(records.select(["source", "source_line"]).take(source), frame | values | notified)
    rows = joined(rows.filter(said), [*values, *notified])
    return with_columns(rows, {"nmi": nmis_of(ints(rows["site"]))})


def _customer_class(classification: Values, threshold: Values) -> Values:
    """Return the class under the retail law. The NMI's own class, `SMALL` or `LARGE`, turns at another figure."""
    small = bools(pc.equal(classification, "RESIDENTIAL")) | bools(pc.is_in(threshold, pa.array(["LOW", "MEDIUM"])))
    large = bools(pc.equal(classification, "BUSINESS")) & bools(pc.equal(threshold, "HIGH"))
    return first_true({"small": small, "large": large}, None)


def _within_limit(records: pa.Table) -> pa.Table:
    """Return the records with only a doubt for each site that has too many to work through."""
    site = ints(records["site"])
    keys, first, counts = np.unique(site, return_index=True, return_counts=True)
    if not (over := counts > MSATS_SITE_RECORDS).any():
        return records
    doubt = f"MSATS has sent more than the limit of {MSATS_SITE_RECORDS:,} records for this NMI"
    given = {"table": MsatsTable.NMI.value, "serial": "", "key": "", "from": 0, "to": OPEN_END, "sequence": 0}
    origins = records.select(["site", "source", "source_line"]).take(first[over])
    doubts = MSATS_RECORDS.build({**MSATS_RECORDS.own_columns(origins), **given, "state": "P", "doubt": doubt})
    return pa.concat_tables([records.filter(~np.isin(site, keys[over])), doubts], promote_options="default")


def loss_factors(records: pa.Table) -> pa.Table:
    """Return a timeline of each code's `dlf`, which is empty where it was withdrawn."""
    records = in_force(records)
    spans = SiteSpans(records)
    history = TableHistory(records, spans, layouts.DLF)
    rows = records.select(["site", "key", "source", "source_line"]).take(history.latest)
    frame = {"key": strand_keys(rows["key"]), "from": spans.first[history.span], "to": spans.last[history.span]}
    disputed = history.rivals("dlf") >= 0
    given = {"code": rows["key"], "dlf": pc.if_else(disputed, "", history.value("dlf")), "Row": history.latest}
    # Each year keeps its own row, although its factor may be last year's: that shows it has been published.
    return joined(with_columns(rows, frame | given), ["dlf", "Row"]).drop_columns("Row")
