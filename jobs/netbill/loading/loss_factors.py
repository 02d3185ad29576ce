"""Writes the table of loss factors, and marks the days of the sites whose factor has changed."""

import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.stored import FACTOR_DAYS
from netbill.ingest.standing.timeline import TimelinePieces, taken
from netbill.model.arrays import dates, ints, pick, whole
from netbill.model.periods import OPEN_END
from netbill.model.tables.base import with_columns
from netbill.model.tables.standing import CHANGES, LOSS_FACTORS, SITES, Cause
from netbill.storage.parts import Part, read_parts, write_part
from netbill.storage.store import Snapshot


def read_loss_factors(snapshot: Snapshot) -> pa.Table:
    return FACTOR_DAYS.timeline(snapshot.read(LOSS_FACTORS))


def write_loss_factors(snapshot: Snapshot, before: pa.Table, after: pa.Table) -> list[Part]:
    """Return the parts that put one timeline in place of the other, with the CHANGES."""
    if after.select(before.column_names).equals(before):
        return []
    # A table with no rows would leave the last one in force.
    rows = after if after.num_rows else with_columns(before[:1], {"from": [OPEN_END], "to": [OPEN_END]})
    stored = LOSS_FACTORS.build(LOSS_FACTORS.own_columns(_dated(rows)))
    changes = _changes(snapshot, TimelinePieces.cut(before, after))
    return [*write_part(snapshot.folder, LOSS_FACTORS, stored), *write_part(snapshot.folder, CHANGES, changes)]


def _dated(rows: pa.Table) -> pa.Table:
    return with_columns(rows, {name: dates(ints(rows[name])) for name in ("from", "to")})


def _changes(snapshot: Snapshot, pieces: TimelinePieces) -> pa.Table:
    """Return, for each site row with a changed code, its days from the first change of that code to the last."""
    code = pc.coalesce(taken(pieces.old["code"], pieces.old_row), taken(pieces.new["code"], pieces.new_row))
    changed = pa.table({"code": code, "from": pieces.first, "to": pieces.last}).filter(pieces.differ(["dlf"]))
    spans = changed.group_by("code", use_threads=False).aggregate([("from", "min"), ("to", "max")])
    columns = ["site", "from", "to", "dlf_code"]
    sites = read_parts(snapshot.folder, SITES.with_values("dlf_code"), snapshot.parts(SITES), columns=columns)
    at = ints(pc.index_in(sites["dlf_code"], whole(spans["code"])), null=-1)
    first = ints(sites["from"]).clip(min=pick(ints(spans["from_min"]), at, OPEN_END))
    last = ints(sites["to"]).clip(max=pick(ints(spans["to_max"]), at, -1))
    rows = CHANGES.build({"site": sites["site"], "from": first, "to": last, "cause": Cause.LOSS_FACTOR})
    return rows.filter(first <= last)
