"""Retailers' disputes. One closes when a rebill changes what it disputes, or when a person gives a reason."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Row, bools, ints
from netbill.model.errors import NetbillError
from netbill.model.facts import Step
from netbill.model.money import dollars, gst_on
from netbill.model.periods import Month, today
from netbill.model.sites import EVERY_SITE, Scope
from netbill.model.tables.base import with_columns
from netbill.model.tables.billing import LINES
from netbill.model.tables.receivables import DISPUTE_CLOSURES, DISPUTES
from netbill.model.text import checked_reason, one_line
from netbill.receivables.matching import why_unmatched
from netbill.receivables.opening.disputed import with_opening
from netbill.storage.parts import read_parts, write_part
from netbill.storage.store import Snapshot, Store, retrying

OPEN, REBILLED, CLOSED = "open", "rebilled", "closed"
_LINE = pa.schema(LINES.schema.field(name) for name in ("invoice", "line", "month", "charge", "amount", "gst"))
_COLUMNS = (
    *("site", "line", "invoice", "cancels", "month", "retailer", "tariff", "from", "to"),
    *("charge", "charge_kind", "reference", "quantity", "unit", "rate", "amount", "gst", "issue_date"),
)
# What replaces a charge: itself, else its namesake on another tariff, else others of its kind, or of its unit.
_ALIKE = [("tariff", "charge"), ("charge",), ("charge_kind", "unit"), ("unit",)]
_PEAKS = ("kW", "kVA", "kVAr")  # the parts of a period do not add up to its demand
# The market's reason codes that dispute a tariff, and those that dispute the days billed.
_TARIFF_CODES = ("TARF", "NDFG", "NDFO", "NDFP", "NDFS")
_PERIOD_CODES = ("BPDF", "NNMI", "LRTB", "LRTD")


def disputes(snapshot: Snapshot, *, closed: bool = False, scope: Scope = EVERY_SITE) -> pa.Table:
    """Return the open DISPUTES rows, or with `closed` all, adding the line's `charge`, `status` and `resolution`.

    `invoice`, `line` and `month` follow the dispute through rebills. `disputed_invoice` and `disputed_line` do not.
    `closed_on` is the day of its closure or rebill, `rebilled_on` that rebill's invoice, and `at_stake` the cents in
    dispute with GST: null when it matches nothing.
    """
    rows = with_opening(snapshot, snapshot.read(DISPUTES, scope).sort_by("dispute"))
    followed = _follow(snapshot, rows)
    place = pc.index_in(rows["dispute"], pa.array(list(followed), pa.int64()), skip_nulls=True)
    lines = pa.Table.from_pylist([one.lines[0] for one in followed.values()], _LINE).take(place)
    cancelled_on = pa.array([one.answered_on for one in followed.values()], pa.string()).take(place)
    cancelled_day = pa.array([one.answered_day for one in followed.values()], pa.date32()).take(place)
    raised_on = pa.Table.from_pylist([one.raised_on for one in followed.values()], _LINE).take(place)
    closures = snapshot.read(DISPUTE_CLOSURES)
    closures = closures.take(pc.index_in(rows["dispute"], closures["dispute"].combine_chunks(), skip_nulls=True))
    by_hand = pc.binary_join_element_wise(closures["user"], closures["reason"], ": ")
    by_hand = pc.coalesce(by_hand, pc.if_else(rows["withdrawn"], "no longer disputed in the opening balances", None))
    columns = {name: pc.coalesce(lines[name], rows[name]) for name in ("invoice", "line", "month")} | {
        "charge": lines["charge"],
        "status": pc.if_else(by_hand.is_valid(), CLOSED, pc.if_else(cancelled_on.is_valid(), REBILLED, OPEN)),
        "resolution": pc.coalesce(by_hand, pc.binary_join_element_wise("cancelled on invoice", cancelled_on, " ")),
        "disputed_invoice": rows["invoice"],
        "disputed_line": rows["line"],
        "closed_on": pc.coalesce(closures["date"], cancelled_day),
        "rebilled_on": pc.if_else(by_hand.is_valid(), None, cancelled_on),
        "at_stake": _at_stake(rows, raised_on),
        "carried_as": rows["carried_as"],
    }
    rows = with_columns(rows.drop_columns(["withdrawn", "opening_disputed", "carried_as"]), columns)
    return rows if closed else rows.filter(pc.field("status") == OPEN)


def _at_stake(rows: pa.Table, lines: pa.Table) -> Array:
    """Return each dispute's cents with GST: the retailer's figure, but no more than its line or opening balance."""
    on_line = bools(lines["line"].is_valid())
    amount, gst = ints(rows["amount"], null=0), ints(lines["gst"], null=0)
    billed = np.where(on_line, ints(lines["amount"], null=0) + gst, ints(rows["opening"], null=0))
    claimed = np.where(bools(rows["amount"].is_null()), billed, amount + gst_on(amount) * (~on_line | (gst != 0)))
    claimed = np.where(bools(rows["line"].is_null()), ints(rows["opening_disputed"], null=0), np.abs(claimed))
    unknown = ~on_line & bools(rows["opening"].is_null())
    return pa.array(np.clip(claimed, 0, np.maximum(billed, 0)), pa.int64(), mask=unknown)


def explained(store: Store, rows: pa.Table) -> Iterator[Row]:
    """Yield each dispute with the `explanation` of its line. Neighbours of one site-month share a replay of it."""
    from netbill.explain.explain import explain  # brings in rating, which a plain list does not need

    replayed, explanation = None, None
    for batch in rows.to_batches(1024):
        for row in batch.to_pylist():
            if row["month"] is None:
                yield row | {"explanation": without_line(row)}
                continue
            if explanation is None or replayed != (row["nmi"], row["month"]):
                replayed = row["nmi"], row["month"]
                explanation = explain(store, row["nmi"], Month.parse(row["month"]))
            yield row | {"explanation": explanation.text_of(row["line"])}


def without_line(row: Row) -> str:
    """Return what a dispute that matches no ledger line is about."""
    if row["opening"] is None:
        return f"Unmatched: {why_unmatched(row)}"
    balance = f"An opening balance of {dollars(row['opening'])} with GST, from {one_line(row['opening_source'])}."
    return f"{balance} The earlier system billed it, so netbill has no workings for it."


@retrying
def close_disputes(store: Store, numbers: Collection[int], reason: str) -> None:
    """Close all of these disputes, or none. What the retailer withheld stays owing."""
    wanted = sorted(set(numbers))
    why = checked_reason(reason)
    snapshot = store.snapshot()
    if gone := sorted(set(wanted) - set(disputes(snapshot)["dispute"].to_pylist())):
        raise NetbillError(f"no dispute {', '.join(map(str, gone))} is open; `netbill disputes --all` lists them")
    decision = {"date": today(), "reason": why, "user": store.user, "to_answer": True}
    rows = DISPUTE_CLOSURES.build({"dispute": wanted, **decision})
    parts = write_part(store.folder, DISPUTE_CLOSURES, rows)
    store.commit(snapshot, Step.DISPUTES, parts, {"closed": wanted}, conflicts=lambda c: c.step == Step.DISPUTES)


@dataclass
class _Followed:
    """Where a dispute stands."""

    code: str
    lines: list[Row]  # those that it is about now; once it is answered, the last that it was about
    answered_on: str | None = None  # the invoice that changed what was disputed
    answered_day: date | None = None
    raised_on: Row = field(default_factory=dict)  # the line that the retailer quoted


def _follow(snapshot: Snapshot, disputes: pa.Table) -> dict[int, _Followed]:
    """Return where each of these DISPUTES rows stands, by number. Those that match no line are left out."""
    disputes = disputes.filter(disputes["month"].is_valid())
    scope = Scope.of_sites(ints(disputes["site"]))
    months = set(disputes["month"].to_pylist())
    followed: dict[int, _Followed] = {}
    on_line: dict[int, list[_Followed]] = defaultdict(list)
    for row in disputes.select(["dispute", "line", "code"]).to_pylist():
        followed[row["dispute"]] = _Followed((row["code"] or "").strip().upper(), [])
        on_line[row["line"]].append(followed[row["dispute"]])
    named = ints(disputes["line"])
    for _, found in groupby(snapshot.parts(LINES), lambda part: part.commit):
        parts = list(found)
        rows = read_parts(snapshot.folder, LINES, (part for part in parts if part.month in months), scope, _COLUMNS)
        for line in rows.filter(np.isin(ints(rows["line"]), named)).to_pylist():
            for dispute in on_line[line["line"]]:
                dispute.lines.append(line)
                dispute.raised_on = dispute.raised_on or line
        cancels = rows.filter(np.isin(ints(rows["cancels"], null=0), list(on_line)))
        rebilled = Scope.of_sites(ints(cancels["site"]))
        # A read that moves is billed again in another month, so all the months are looked at.
        for lines in _by_site(read_parts(snapshot.folder, LINES, parts, rebilled, _COLUMNS)):
            affected = {id(one): one for line in lines for one in on_line.pop(line["cancels"], ())}
            for dispute in (one for one in affected.values() if not one.answered_on):
                for line in _rebill(dispute, lines):
                    on_line[line["line"]].append(dispute)
                    months.add(line["month"])
    return followed


def _by_site(rows: pa.Table) -> list[list[Row]]:
    ordered = rows.sort_by([("site", "ascending"), ("line", "ascending")]).to_pylist()
    return [list(lines) for _, lines in groupby(ordered, lambda line: line["site"])]


def _rebill(dispute: _Followed, issued: list[Row]) -> list[Row]:
    """Move the dispute on by one issue's lines for its site. Return the lines that it has moved to."""
    numbers = {line["line"] for line in dispute.lines}
    cancelled = [line for line in issued if line["cancels"] in numbers]
    retailer = cancelled[0]["retailer"]
    before, after = _replaced(cancelled, issued)
    successors = [line for line in after if line["retailer"] == retailer and _overlaps(line, cancelled)]
    if not successors or _disputed(dispute.code, before, retailer) != _disputed(dispute.code, after, retailer):
        dispute.answered_on = cancelled[0]["invoice"]
        dispute.answered_day = cancelled[0]["issue_date"]
        return []
    gone = {line["cancels"] for line in cancelled}
    dispute.lines = [line for line in dispute.lines if line["line"] not in gone] + successors
    return successors


def _disputed(code: str, lines: list[Row], retailer: str) -> object:
    """Return what that reason code disputes in these lines: their rates, tariffs or days, or else their quantity."""
    own = [line for line in lines if line["retailer"] == retailer]
    if code == "RATE":
        return {line["rate"] for line in own}
    if code in _TARIFF_CODES:
        return {line["tariff"] for line in own}
    if code in _PERIOD_CODES:
        return _span(own)
    quantities = [abs(line["quantity"]) for line in lines]  # every retailer's, since a transfer changes no reading
    return max(quantities) if lines[0]["unit"] in _PEAKS else sum(quantities)


def _replaced(cancelled: list[Row], issued: list[Row]) -> tuple[list[Row], list[Row]]:
    """Return the reversals and new lines of that charge over those days, which a rebill may have split or joined."""
    found = []
    for keys in _ALIKE if cancelled[0]["tariff"] else [("charge", "reference")]:
        wanted = {tuple(line[key] for key in keys) for line in cancelled}
        alike = [line for line in issued if tuple(line[key] for key in keys) in wanted]
        group: list[Row] = []
        while len(wider := [line for line in alike if _overlaps(line, group or cancelled)]) > len(group):
            group = wider
        before, after = [line for line in group if line["cancels"]], [line for line in group if not line["cancels"]]
        if _span(after) == _span(before):
            return before, after
        found += [(before, after)] if after else []
    return found[0] if found else (cancelled, [])


def _span(lines: list[Row]) -> set[int]:
    return {day for line in lines for day in range(line["from"].toordinal(), line["to"].toordinal() + 1)}


def _overlaps(line: Row, others: list[Row]) -> bool:
    return any(line["from"] <= other["to"] and other["from"] <= line["to"] for other in others)
