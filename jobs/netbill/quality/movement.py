"""Adds up daily energy in a month and the month before, for the network, each retailer and each provider."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Array, Ints, encode, ints, max_by, position, sum_by, whole
from netbill.model.codes import LineKind
from netbill.model.money import QUANTITY
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_LINES, LINES
from netbill.quality.control import among
from netbill.quality.drafted import Case
from netbill.quality.providers import providers_of
from netbill.quality.spans import Spans
from netbill.quality.tally import Tally

DAILY_KWH = QUANTITY * 1000  # finer than a quantity, so that dividing by the days cannot move a factor off its bound
KINDS = ("network", "provider", "retailer")
_SUMS = ("sites", "before", "now")
_COLUMNS = ["site", "retailer", "tariff", "from", "to", "metered", "kind", "cancels"]
NO_GROUPS = pa.schema(
    [(name, pa.string()) for name in ("month", "kind", "name")]
    + [(prefix + name, pa.int64()) for prefix in ("", "issued_") for name in _SUMS]
).empty_table()


class _Use(NamedTuple):
    """The sites that are billed for a month."""

    keys: Ints
    daily: Ints  # billed energy over billed days
    retailer: Array  # on the last of those days


class _Standing(NamedTuple):
    issued: _Use
    drafted: _Use  # once the draft is issued too


def changes_energy(case: Case, scope: Scope, month: Month, keys: Ints) -> bool:
    """Return whether the draft changes the daily energy of any of these sites, or which of them are billed."""
    issued, drafted = _standing(case, scope.only(keys), month)
    return not (np.array_equal(issued.keys, drafted.keys) and np.array_equal(issued.daily, drafted.daily))


def tally_movement(case: Case, months: Sequence[Month], scope: Scope) -> Tally:
    """Return each group's sites that are billed in both months, and their daily energy: as drafted, and as issued."""
    tally = Tally()
    tally.extend("movement", NO_GROUPS)
    standing = cache(lambda month: _standing(case, scope, month))
    for month in months:
        if not len((before := standing(month - 1)).drafted.keys):
            continue
        now = standing(month)
        keys = np.union1d(now.issued.keys, now.drafted.keys)
        providers = providers_of(case.inputs, scope, month, keys)
        for prefix, earlier, later in (("issued_", before.issued, now.issued), ("", before.drafted, now.drafted)):
            at = position(earlier.keys, later.keys)
            both = np.flatnonzero(at >= 0)
            figures = (np.ones_like(both), earlier.daily[at[both]], later.daily[both])
            names = (
                pa.repeat("network", len(both)),
                providers.take(np.searchsorted(keys, later.keys[both])),
                later.retailer.take(both),
            )
            for kind, name in zip(KINDS, names, strict=True):
                tally.extend("movement", _by_group(month, kind, name, prefix, figures))
    return tally


def _by_group(month: Month, kind: str, names: Array, prefix: str, figures: Sequence[Ints]) -> pa.Table:
    group, distinct = encode(names)
    size = len(distinct)
    sums = {prefix + name: sum_by(group, values, size) for name, values in zip(_SUMS, figures, strict=True)}
    zeros = {name: np.zeros(size, np.int64) for name in NO_GROUPS.column_names}
    keys = {"month": [str(month)] * size, "kind": [kind] * size, "name": distinct}
    rows = pa.table({**zeros, **keys, **sums}, schema=NO_GROUPS.schema)
    return rows.filter(~among(rows["name"], ""))  # sites with no known provider are not one provider's


def _standing(case: Case, scope: Scope, month: Month) -> _Standing:
    ledger = case.ledger.read(LINES, scope, month, [*_COLUMNS, "line"])
    issued = _use(live := _without(ledger, ledger))
    draft = case.drafted(DRAFT_LINES, scope, month, _COLUMNS)
    if not draft.num_rows:
        return _Standing(issued, issued)
    fresh = draft.filter(among(draft["kind"], LineKind.NEW, LineKind.REBILL))
    return _Standing(issued, _use(pa.concat_tables([_without(live, draft).select(_COLUMNS), fresh])))


def _without(lines: pa.Table, reversals: pa.Table) -> pa.Table:
    """Return the ledger lines that none of these others cancels."""
    cancelled = ints(reversals["cancels"].drop_null())
    return lines.filter(~np.isin(ints(lines["line"]), cancelled)) if len(cancelled) else lines


def _use(lines: pa.Table) -> _Use:
    billing = among(lines["kind"], LineKind.NEW, LineKind.REBILL) & ~among(lines["tariff"], "")
    lines = lines if billing.all() else lines.filter(billing)
    keys, site = np.unique(ints(lines["site"]), return_inverse=True)
    billed = Spans.of(site, lines).merged()
    days = sum_by(billed.owner, billed.days, len(keys))
    daily = sum_by(site, ints(lines["metered"]), len(keys)) * (DAILY_KWH // QUANTITY) // np.maximum(days, 1)
    last = max_by(site, (ints(lines["to"]) << 32) + np.arange(len(site)), len(keys)) & 0xFFFFFFFF
    return _Use(keys, daily, whole(lines["retailer"].take(last)))
