"""Reads and writes all that is known of sites' days, whether or not they have a retailer or a status yet."""

from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.overlay import compare
from netbill.ingest.standing.stored import SITE_DAYS, UNATTACHED_DAYS
from netbill.ingest.standing.timeline import FRAME, in_order
from netbill.model.arrays import Bools, bools
from netbill.model.sites import Scope
from netbill.model.tables.base import with_columns
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot


def read_site_days(snapshot: Snapshot, scope: Scope) -> pa.Table:
    """Return the timeline of these sites, with the values that await a retailer or a status."""
    sites, values = (dated.timeline(snapshot.read(dated.table, scope)) for dated in (SITE_DAYS, UNATTACHED_DAYS))
    return in_order(pa.concat_tables([sites, values], promote_options="default")) if values.num_rows else sites


def is_attached(rows: pa.Table) -> Bools:
    """Mark the rows of days on which the site exists. A value such as a provider does not make it exist."""
    return bools(pc.or_(rows["retailer"].is_valid(), rows["status"].is_valid()))


def write_site_days(
    folder: Folder, before: pa.Table, after: pa.Table, inputs: Collection[str]
) -> tuple[list[Part], pa.Table]:
    """Write the sites that differ between two timelines. Return the parts, and the CHANGES."""
    rows, changes = compare(SITE_DAYS, _attached(before), _attached(after), inputs)
    values, _ = compare(UNATTACHED_DAYS, _unattached(before), _unattached(after), ())
    return [*write_part(folder, SITE_DAYS.table, rows), *write_part(folder, UNATTACHED_DAYS.table, values)], changes


def _attached(rows: pa.Table) -> pa.Table:
    attached = is_attached(rows)
    rows = rows if attached.all() else rows.filter(attached)
    return with_columns(rows, {"status": pc.fill_null(rows["status"], "A")})


def _unattached(rows: pa.Table) -> pa.Table:
    rows = rows.filter(~is_attached(rows))
    given = [bools(rows[name].is_valid()) for name in rows.column_names if name not in FRAME]
    return rows.filter(np.logical_or.reduce(given)).drop_columns(["retailer", "status"])
