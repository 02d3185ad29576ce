"""Lays new standing data over old, and says which days of which sites came out different."""

from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.reassigned import Past, lay_assignments
from netbill.ingest.standing.service_orders import lay_services
from netbill.ingest.standing.stored import ASSIGNED_DAYS, SERVICE_DAYS, SITE_DAYS, Dated
from netbill.ingest.standing.timeline import FRAME, TimelinePieces, laid_over, with_columns
from netbill.ingest.tabular.sheet import Findings
from netbill.model.arrays import Bools, Ints, ints, pick, position, run_starts, texts
from netbill.model.tables.standing import CHANGES, Cause


def lay(dated: Dated, old: pa.Table, new: pa.Table, warnings: Findings, past: Past | None = None) -> pa.Table:
    """Return the timeline after a load. Days that it repeats keep their first source. `past` guards reassignments."""
    if dated is ASSIGNED_DAYS:
        return lay_assignments(old, new, warnings, past)
    if dated is SERVICE_DAYS:
        return lay_services(old, new, warnings)
    rows = laid_over(old, new)
    return with_columns(rows, {"status": pc.fill_null(rows["status"], "A")}) if dated is SITE_DAYS else rows


def compare(
    dated: Dated, before: pa.Table, after: pa.Table, inputs: Collection[str], cause: Cause | None = None
) -> tuple[pa.Table, pa.Table]:
    """Return the rows to store, and the CHANGES. Of a site's values, only `inputs` can change a bill."""
    pieces = TimelinePieces.cut(before, after)
    names = [name for name in after.column_names if name not in FRAME]
    idle = [name for name in names if name == "reassigned" or (dated is SITE_DAYS and name not in inputs)]
    billed = pieces.differ([name for name in names if name not in idle])
    site = pieces.site
    sites = site[billed | pieces.differ(idle)]
    transferred = pieces.in_both & pieces.differ(["retailer"]) if dated is SITE_DAYS else np.zeros_like(billed)
    first, last = pieces.first[billed], pieces.last[billed]
    changes = _joined(site[billed], transferred[billed], first, last, cause or dated.cause)
    if dated is SITE_DAYS:
        changes = pa.concat_tables([changes, _new_gaps(before, after)])
    return dated.stored(before, after, sites[run_starts(sites)]), changes


def _new_gaps(before: pa.Table, after: pa.Table) -> pa.Table:
    """Return CHANGES for the gap between a site's old dates and a row beyond them: once excluded, it is now held."""
    old, site = ints(before["site"]), ints(after["site"])
    opens = run_starts(old)
    first, last = ints(after["to"])[:-1] + 1, ints(after["from"])[1:] - 1
    known = position(old[opens], site[1:])
    began, ended = pick(ints(before["from"])[opens], known), pick(ints(before["to"])[np.roll(opens, -1)], known)
    gap = (site[1:] == site[:-1]) & (first <= last) & ((last < began) | (first > ended))
    return CHANGES.build({"site": site[1:][gap], "from": first[gap], "to": last[gap], "cause": Cause.SITE})


def _joined(site: Ints, transferred: Bools, first: Ints, last: Ints, cause: Cause) -> pa.Table:
    """Return CHANGES with one row for days that run on, or that two channels share."""
    starts = run_starts(site, transferred)
    starts[1:] |= (first[1:] != last[:-1] + 1) & ((first[1:] != first[:-1]) | (last[1:] != last[:-1]))
    given = {"site": site[starts], "from": first[starts], "to": last[np.roll(starts, -1)]}
    return CHANGES.build(given | {"cause": texts([cause, Cause.RETAILER], transferred[starts].astype(np.int64))})


def lay_retailers(old: pa.Table, new: pa.Table) -> pa.Table:
    """Return the retailers after a load. Rows that say nothing new keep their first source."""
    rows = {row["retailer"]: row for row in old.to_pylist()}
    for row in new.to_pylist():
        known = rows.get(row["retailer"])
        if not known or (known["name"], known["abn"]) != (row["name"], row["abn"]):
            rows[row["retailer"]] = row
    return pa.Table.from_pylist([rows[retailer] for retailer in sorted(rows)], old.schema)
