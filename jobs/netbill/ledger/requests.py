"""Names the MSATS change requests behind a correction, at the head of its lines' `cause`."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.pending import Baseline, Pending, cause_bit
from netbill.model.arrays import Array, Values, ints, max_by, min_by, pick, position, whole
from netbill.model.periods import OPEN_END
from netbill.model.sites import Scope
from netbill.model.tables.msats import MSATS_REQUESTS
from netbill.model.tables.standing import Cause
from netbill.storage.parts import read_parts, row_commits
from netbill.storage.store import Snapshot

_STANDING = sum(map(cause_bit, (Cause.RETAILER, Cause.SITE, Cause.TARIFF)))
_NAMED = r"^MSATS .*\): "


def causes_of(snapshot: Snapshot, baseline: Baseline, pending: Pending, lines: pa.Table) -> Array:
    """Return why each line of a month changed, as `MSATS 2003077347 (CR1020): retailer transfer`.

    The requests come first, because a statement of charges has room for only 60 characters.
    """
    keys = ints(lines["site"])
    causes = pending.cause_of(keys)
    scope = Scope.of_sites(np.intersect1d(keys, pending.sites[pending.causes & _STANDING > 0]))
    parts = [
        part for part in snapshot.parts(MSATS_REQUESTS) if part.made_in[1] > baseline.commit and part.touches(scope)
    ]
    if not parts or scope.is_empty:
        return causes
    tables = [read_parts(snapshot.folder, MSATS_REQUESTS, [part], scope) for part in parts]
    requests = pa.concat_tables(tables)
    commit = np.concatenate([row_commits(part, rows) for part, rows in zip(parts, tables, strict=True)])
    sites, site = np.unique(keys, return_inverse=True)
    own = position(sites, ints(requests["site"]))
    first, last = min_by(site, ints(lines["from"]), len(sites), OPEN_END), max_by(site, ints(lines["to"]), len(sites))
    reaches = (ints(requests["from"]) <= pick(last, own)) & (ints(requests["to"]) >= pick(first, own))
    requests = requests.filter(
        reaches & (commit > np.maximum(baseline.settled_at(ints(requests["site"])), baseline.commit))
    )
    requests = requests.sort_by([("created", "descending"), ("request", "descending")])
    names = pc.binary_join_element_wise(requests["request"], " (CR", pc.fill_null(requests["reason"], ""), ")", "")
    listed = pa.table({"site": requests["site"], "name": names}).group_by("site", use_threads=False)
    named = listed.aggregate([("name", "list")])
    text = pc.binary_join(named["name_list"], ", ").take(pc.index_in(pa.array(keys), whole(named["site"])))
    return whole(pc.coalesce(pc.binary_join_element_wise("MSATS ", text, ": ", causes, ""), causes))


def without_requests(causes: Values) -> Values:
    """Return the causes alone. Totals are kept by these, or there would be a row for each request."""
    return pc.replace_substring_regex(causes, _NAMED, "")
