"""Reads the daily maxima that earlier drafts stored."""

from contextlib import suppress

import pyarrow as pa

from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import PEAKS
from netbill.storage.parts import MissingFileError, read_parts
from netbill.storage.store import Snapshot


def stored_peaks(snapshot: Snapshot, scope: Scope, month: Month) -> pa.Table:
    """Return a month's PEAKS. An old snapshot may list a file that was reclaimed; rating works its rows out again."""
    found = [PEAKS.empty()]
    for part in (part for part in snapshot.parts(PEAKS, month) if part.touches(scope)):
        with suppress(MissingFileError):
            found.append(read_parts(snapshot.folder, PEAKS, [part], scope))
    return pa.concat_tables(found, promote_options="default")
