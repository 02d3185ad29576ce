"""Lays new standing data over old, and says which days of which sites came out different."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.readers import NO_TARIFF
from netbill.ingest.standing.stored import ASSIGNED_DAYS, FRAME, SERVICE_DAYS, SITE_DAYS, Dated
from netbill.ingest.standing.timeline import Pieces, taken, with_columns
from netbill.ingest.tabular.sheet import Findings
from netbill.model.arrays import Bools, Ints, bools, ints, pick, position, run_starts, texts
from netbill.model.periods import day_date
from netbill.model.tables.standing import CHANGES, Cause


def lay(dated: Dated, old: Any, new: Any, warnings: Findings) -> Any:
    """The timeline after a load. Days that it only repeats keep their first source."""
    pieces = Pieces.cut(old, new)
    use_new = pieces.differ([name for name in new.column_names if name not in FRAME])
    if dated is ASSIGNED_DAYS:
        return _lay_assignments(pieces, use_new, warnings)
    rows = pieces.merged(use_new)
    if dated is SITE_DAYS:
        return with_columns(rows, {"status": rows["status"].fill_null("A")})
    return rows.filter(ints(rows["quantity"]) != 0) if dated is SERVICE_DAYS else rows


def _lay_assignments(pieces: Pieces, differs: Bools, warnings: Findings) -> Any:
    old, new = pieces.old, pieces.new
    ends = bools(taken(pc.equal(new["tariff"], NO_TARIFF), pieces.new_row))
    overruled = differs & pieces.in_both & bools(taken(old["reassigned"], pieces.old_row)) & ~ends
    at = np.flatnonzero(overruled)
    at = at[run_starts(pieces.new_row[at])]

    def word(n: int) -> str:
        kept, given = (
            rows.slice(row[at[n]], 1).to_pylist()[0] for rows, row in ((old, pieces.old_row), (new, pieces.new_row))
        )
        return (
            f"{kept['nmi']} {kept['suffix']} stays on {kept['tariff']} from {day_date(pieces.first[at[n]])}, as it was "
            f"reassigned; to put it on {given['tariff']}, use `netbill reassign`"
        )

    if len(at):
        warnings.add_rows(new["source"][0].as_py(), ints(new["source_line"])[pieces.new_row[at]], word)
    rows = pieces.merged(differs & ~overruled)
    rows = with_columns(rows, {"reassigned": rows["reassigned"].fill_null(False)})
    return rows.filter(pc.not_equal(rows["tariff"], NO_TARIFF))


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
