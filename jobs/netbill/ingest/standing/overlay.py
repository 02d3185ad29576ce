"""Lays new standing data over old, and says which days of which sites came out different."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pyarrow as pa

from netbill.ingest.standing.reassigned import Past, lay_assignments
from netbill.ingest.standing.service_orders import lay_services
from netbill.ingest.standing.stored import ASSIGNED_DAYS, FRAME, SERVICE_DAYS, SITE_DAYS, Dated
from netbill.ingest.standing.timeline import Pieces, with_columns
from netbill.ingest.tabular.sheet import Findings
from netbill.model.arrays import Ints, ints, pick, position, run_starts, texts
from netbill.model.tables.standing import CHANGES, Cause


def lay(dated: Dated, old: pa.Table, new: pa.Table, warnings: Findings, past: Past | None = None) -> pa.Table:
    """The timeline after a load. Days that it only repeats keep their first source. `past` guards reassignments."""
    if dated is ASSIGNED_DAYS:
        return lay_assignments(old, new, warnings, past)
    if dated is SERVICE_DAYS:
        return lay_services(old, new, warnings)
    pieces = Pieces.cut(old, new)
    rows = pieces.merged(pieces.differ([name for name in new.column_names if name not in FRAME]))
    return with_columns(rows, {"status": rows["status"].fill_null("A")}) if dated is SITE_DAYS else rows


def compare(
    dated: Dated, before: Any, after: Any, inputs: Collection[str], cause: str | None = None
) -> tuple[Any, Any]:
    """The rows to store, and the CHANGES. Of a site's values, only `inputs` can change a bill."""
    pieces = Pieces.cut(before, after)
    names = [name for name in after.column_names if name not in FRAME]
    idle = [name for name in names if name == "reassigned" or (dated is SITE_DAYS and name not in inputs)]
    billed, site = pieces.differ([name for name in names if name not in idle]), pieces.site
    sites = site[billed | pieces.differ(idle)]
    transferred = pieces.in_both & pieces.differ(["retailer"]) if dated is SITE_DAYS else np.zeros_like(billed)
    causes = [cause or dated.cause, Cause.RETAILER]
    changes = _joined(
        site[billed], transferred[billed].astype(np.int64), pieces.first[billed], pieces.last[billed], causes
    )
    if dated is SITE_DAYS:
        changes = pa.concat_tables([changes, _new_gaps(before, after, dated.cause)])
    return dated.stored(before, after, sites[run_starts(sites)]), changes


def _new_gaps(before: Any, after: Any, cause: str) -> Any:
    """Days outside a site's dates are excluded. A row beyond them turns those between into a gap, which is held."""
    old, site = ints(before["site"]), ints(after["site"])
    opens, first, last = run_starts(old), ints(after["to"])[:-1] + 1, ints(after["from"])[1:] - 1
    known = position(old[opens], site[1:])
    began, ended = pick(ints(before["from"])[opens], known), pick(ints(before["to"])[np.roll(opens, -1)], known)
    gap = (site[1:] == site[:-1]) & (first <= last) & ((last < began) | (first > ended))
    return CHANGES.build({"site": site[1:][gap], "from": first[gap], "to": last[gap], "cause": cause})


def _joined(site: Ints, cause: Ints, first: Ints, last: Ints, causes: list[str]) -> Any:
    """Days that run on, or that two channels share, make one row."""
    starts = run_starts(site, cause)
    starts[1:] |= (first[1:] != last[:-1] + 1) & ((first[1:] != first[:-1]) | (last[1:] != last[:-1]))
    given = {"site": site[starts], "from": first[starts], "to": last[np.roll(starts, -1)]}
    return CHANGES.build(given | {"cause": texts(causes, cause[starts])})


def lay_retailers(old: Any, new: Any) -> Any:
    """Rows that say nothing new keep their first source."""
    rows = {row["retailer"]: row for row in old.to_pylist()}
    for row in new.to_pylist():
        known = rows.get(row["retailer"])
        if not known or (known["name"], known["abn"]) != (row["name"], row["abn"]):
            rows[row["retailer"]] = row
    return pa.Table.from_pylist([rows[retailer] for retailer in sorted(rows)], old.schema)
