"""The one mechanism that issues everything: what should be billed, less what has been."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, encode, expand, ints, run_starts, texts
from netbill.model.codes import OWN_ESTIMATE, LineKind
from netbill.model.tables.billing import DRAFT_LINES, MONEY

# What a retailer sees of a line. Better data quality behind the same figures is no reason to rebill, unless the line
# was marked as our own estimate: the retailer is waiting to hear what replaces that.
_TEXTS = ("retailer", "tariff", "charge", "unit", "note", "reference")
_NUMBERS = ("from", "to", "quantity", "rate", "times", "over", *MONEY, "site")
_NEGATED = ("quantity", "metered", "measured", *MONEY)


def difference(wanted: pa.Table, live: pa.Table) -> pa.Table:
    """Return one month's draft lines: a `cancel` for each live line no longer wanted, then every wanted line."""
    if not live.num_rows:
        return as_draft_lines(wanted, kind=LineKind.NEW)
    stands, is_live = matched(_marked(live), _marked(wanted), _TEXTS, (*_NUMBERS, "estimated"))
    cancels = reversal(live.filter(~stands), LineKind.CANCEL)
    rebilled = np.isin(ints(wanted["site"]), ints(cancels["site"]))
    kind = pc.if_else(is_live, LineKind.KEEP, texts([LineKind.NEW, LineKind.REBILL], rebilled.astype(np.int64)))
    return pa.concat_tables([cancels, as_draft_lines(wanted, kind=kind)])


def _marked(lines: pa.Table) -> pa.Table:
    return lines.append_column("estimated", pa.array(bools(pc.equal(lines["quality"], OWN_ESTIMATE)).astype(np.int64)))


def reversal(lines: pa.Table, kind: LineKind) -> pa.Table:
    """Return draft lines that negate these ledger lines. Nothing is recomputed."""
    negated = {name: pc.negate_checked(lines[name]) for name in _NEGATED}
    return as_draft_lines(lines, **negated, kind=kind, cancels=lines["line"], cancels_invoice=lines["invoice"])


def as_draft_lines(lines: pa.Table, **columns: object) -> pa.Table:
    """Return the lines as `DRAFT_LINES`, with these columns replaced."""
    return DRAFT_LINES.build(DRAFT_LINES.own_columns(lines) | columns)


def matched(one: pa.Table, other: pa.Table, words: Sequence[str], numbers: Sequence[str]) -> tuple[Bools, Bools]:
    """Return which lines of each table have an equal in the other, one to one: two equal charges need two."""
    names = [*words, *numbers]
    both = pa.concat_tables([one.select(names), other.select(names)])
    keys: list[Ints] = [*(encode(both[name])[0] for name in words), *(ints(both[name]) for name in numbers)]
    order = np.lexsort(keys)
    side = (order >= one.num_rows).astype(np.int64)
    starts = run_starts(*(key[order] for key in keys))
    group = np.cumsum(starts) - 1
    counts = np.bincount(group * 2 + side, minlength=2 * int(starts.sum())).reshape(-1, 2)
    rank = np.arange(len(order)) - np.flatnonzero(starts)[group] - side * counts[group, 0]
    paired = np.zeros(len(order), dtype=np.bool_)
    paired[order] = rank < counts.min(axis=1)[group]
    return paired[: one.num_rows], paired[one.num_rows :]


def overlaps(lines: pa.Table, others: pa.Table) -> tuple[Ints, Ints]:
    """Return the row in each table of every pair that is of one site and has a day in common."""
    site = ints(others["site"])
    order = np.argsort(site)
    start, end = (np.searchsorted(site[order], ints(lines["site"]), side) for side in ("left", "right"))
    one, step = expand(end - start)
    other = order[start[one] + step]
    ours, theirs = lines.select(["from", "to"]).take(one), others.select(["from", "to"]).take(other)
    meet = (ints(ours["from"]) <= ints(theirs["to"])) & (ints(theirs["from"]) <= ints(ours["to"]))
    return one[meet], other[meet]
