"""Retailers' disputes. One closes when a rebill changes what it disputes, or when a person gives a reason."""

from collections.abc import Collection, Iterator

import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Row
from netbill.model.errors import NetbillError
from netbill.model.facts import Step
from netbill.model.periods import Month, today
from netbill.model.reasons import checked_reason
from netbill.model.tables.billing import LINES
from netbill.model.tables.receivables import DISPUTE_CLOSURES, DISPUTES
from netbill.receivables.disputed_lines import follow
from netbill.receivables.matching import why_unmatched
from netbill.storage.parts import write_part
from netbill.storage.store import Snapshot, Store, retrying

OPEN, REBILLED, CLOSED = "open", "rebilled", "closed"
_LINE = pa.schema(LINES.schema.field(name) for name in ("invoice", "line", "month", "charge"))


def disputes(snapshot: Snapshot, *, closed: bool = False) -> pa.Table:
    """Return the open DISPUTES rows, or with `closed` all, adding the line's `charge`, `status` and `resolution`.

    `invoice`, `line` and `month` follow the dispute through rebills. `disputed_invoice` and `disputed_line` do not.
    """
    rows = snapshot.read(DISPUTES).sort_by("dispute")
    followed = follow(snapshot, rows)
    place = pc.index_in(rows["dispute"], pa.array(list(followed), pa.int64()), skip_nulls=True)
    lines = pa.Table.from_pylist([one.lines[0] for one in followed.values()], _LINE).take(place)
    cancelled_on = pa.array([one.answered_on for one in followed.values()], pa.string()).take(place)
    closures = snapshot.read(DISPUTE_CLOSURES)
    closure = pc.binary_join_element_wise(closures["user"], closures["reason"], ": ")
    by_hand = closure.take(pc.index_in(rows["dispute"], closures["dispute"].combine_chunks(), skip_nulls=True))
    added = {
        "charge": lines["charge"],
        "status": pc.if_else(by_hand.is_valid(), CLOSED, pc.if_else(cancelled_on.is_valid(), REBILLED, OPEN)),
        "resolution": pc.coalesce(by_hand, pc.binary_join_element_wise("cancelled on invoice", cancelled_on, " ")),
        "disputed_invoice": rows["invoice"],
        "disputed_line": rows["line"],
    }
    for name in ("invoice", "line", "month"):
        rows = rows.set_column(rows.column_names.index(name), name, pc.coalesce(lines[name], rows[name]))
    for name, column in added.items():
        rows = rows.append_column(name, column)
    return rows if closed else rows.filter(pc.field("status") == OPEN)


def explained(store: Store, rows: pa.Table) -> Iterator[Row]:
    """Yield each dispute with the `explanation` of its line. Neighbours of one site-month share a replay of it."""
    from netbill.explain.explain import explain  # brings in rating, which a plain list does not need

    replayed, explanation = None, None
    for batch in rows.to_batches(1024):
        for row in batch.to_pylist():
            if row["month"] is None:
                yield row | {"explanation": f"Unmatched: {why_unmatched(row)}"}
                continue
            if explanation is None or replayed != (row["nmi"], row["month"]):
                replayed = row["nmi"], row["month"]
                explanation = explain(store, row["nmi"], Month.parse(row["month"]))
            yield row | {"explanation": explanation.text_of(row["line"])}


def close_disputes(store: Store, numbers: Collection[int], reason: str) -> None:
    """Close all of these disputes, or none. What the retailer withheld stays owing."""
    wanted = sorted(set(numbers))
    why = checked_reason(reason)

    def attempt() -> None:
        snapshot = store.snapshot()
        if gone := sorted(set(wanted) - set(disputes(snapshot)["dispute"].to_pylist())):
            raise NetbillError(f"no dispute {', '.join(map(str, gone))} is open; `netbill disputes --all` lists them")
        rows = DISPUTE_CLOSURES.build({"dispute": wanted, "date": today(), "reason": why, "user": store.user})
        parts = write_part(store.folder, DISPUTE_CLOSURES, rows)
        store.commit(snapshot, Step.DISPUTES, parts, {"closed": wanted}, conflicts=lambda c: c.step == Step.DISPUTES)

    retrying(attempt)
