"""The one mechanism that issues everything: what should be billed, less what has been."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, encode, ints, run_starts, texts
from netbill.model.tables.base import columns_of
from netbill.model.tables.billing import DRAFT_LINES, MONEY

# What a retailer sees of a line. Better data quality behind the same figures is no reason to rebill.
_TEXTS = ("retailer", "tariff", "charge", "unit", "note", "reference")
_NUMBERS = ("from", "to", "quantity", "rate", "times", "over", *MONEY, "site")
_NEGATED = ("quantity", "metered", "measured", *MONEY)


def difference(wanted: Any, live: Any) -> Any:
    """Draft lines for one month: a `cancel` for each live line that is no longer wanted, then every wanted line."""
    if not live.num_rows:
        return with_columns(wanted, kind="new")
    stands, is_live = _matched(live, wanted)
    cancels = reversal(live.filter(~stands), "cancel")
    rebilled = np.isin(ints(wanted["site"]), ints(cancels["site"]))
    kind = texts(["new", "rebill", "keep"], np.where(is_live, 2, rebilled))
    return pa.concat_tables([cancels, with_columns(wanted, kind=kind)])


def reversal(lines: Any, kind: str) -> Any:
    """Ledger lines negated, never recomputed."""
    negated = {name: pc.negate_checked(lines[name]) for name in _NEGATED}
    return with_columns(lines, **negated, kind=kind, cancels=lines["line"], cancels_invoice=lines["invoice"])


def with_columns(lines: Any, **columns: Any) -> Any:
    return DRAFT_LINES.build(columns_of(lines) | columns)


def _matched(one: Any, other: Any) -> tuple[Bools, Bools]:
    """Pairs equal lines off, one to one: two equal service charges need two."""
    names = [*_TEXTS, *_NUMBERS]
    both = pa.concat_tables([one.select(names), other.select(names)])
    keys: list[Ints] = [*(encode(both[name])[0] for name in _TEXTS), *(ints(both[name]) for name in _NUMBERS)]
    order = np.lexsort(keys)
    side = (order >= one.num_rows).astype(np.int64)
    starts = run_starts(*(key[order] for key in keys))
    group = np.cumsum(starts) - 1
    counts = np.bincount(group * 2 + side, minlength=2 * int(starts.sum())).reshape(-1, 2)
    rank = np.arange(len(order)) - np.flatnonzero(starts)[group] - side * counts[group, 0]
    matched = np.zeros(len(order), dtype=np.bool_)
    matched[order] = rank < counts.min(axis=1)[group]
    return matched[: one.num_rows], matched[one.num_rows :]
