"""Follows disputed lines through rebills. A rebill answers a dispute only if it changes what was disputed."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Row, ints
from netbill.model.sites import Scope
from netbill.model.tables.billing import LINES
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

_COLUMNS = (
    *("site", "line", "invoice", "cancels", "month", "retailer", "tariff", "from", "to"),
    *("charge", "charge_kind", "reference", "quantity", "unit", "rate"),
)
# What replaces a charge: itself, else its namesake on another tariff, else others of its kind, or of its unit.
_ALIKE = [("tariff", "charge"), ("charge",), ("charge_kind", "unit"), ("unit",)]
_PEAKS = ("kW", "kVA", "kVAr")  # the parts of a period do not add up to its demand
# The market's reason codes that dispute a tariff, and those that dispute the days billed.
_TARIFF_CODES = ("TARF", "NDFG", "NDFO", "NDFP", "NDFS")
_PERIOD_CODES = ("BPDF", "NNMI", "LRTB", "LRTD")


@dataclass
class Followed:
    """Where a dispute stands."""

    code: str
    lines: list[Row]  # those that it is about now; once it is answered, the last that it was about
    answered_on: str | None = None  # the invoice that changed what was disputed


def follow(snapshot: Snapshot, disputes: pa.Table) -> dict[int, Followed]:
    """Return where each of these DISPUTES rows stands, by number. Those that match no line are left out."""
    disputes = disputes.filter(disputes["month"].is_valid())
    scope = Scope.of_sites(ints(disputes["site"]))
    months = set(disputes["month"].to_pylist())
    followed: dict[int, Followed] = {}
    on_line: dict[int, list[Followed]] = defaultdict(list)
    for row in disputes.select(["dispute", "line", "code"]).to_pylist():
        followed[row["dispute"]] = Followed((row["code"] or "").strip().upper(), [])
        on_line[row["line"]].append(followed[row["dispute"]])
    named = ints(disputes["line"])
    for _, found in groupby(snapshot.parts(LINES), lambda part: part.commit):
        parts = list(found)
        rows = read_parts(snapshot.folder, LINES, (part for part in parts if part.month in months), scope, _COLUMNS)
        for line in rows.filter(np.isin(ints(rows["line"]), named)).to_pylist():
            for dispute in on_line[line["line"]]:
                dispute.lines.append(line)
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


def _rebill(dispute: Followed, issued: list[Row]) -> list[Row]:
    """Move the dispute on by one issue's lines for its site. Return the lines that it has moved to."""
    numbers = {line["line"] for line in dispute.lines}
    cancelled = [line for line in issued if line["cancels"] in numbers]
    retailer = cancelled[0]["retailer"]
    before, after = _replaced(cancelled, issued)
    successors = [line for line in after if line["retailer"] == retailer and _overlaps(line, cancelled)]
    if not successors or _disputed(dispute.code, before, retailer) != _disputed(dispute.code, after, retailer):
        dispute.answered_on = cancelled[0]["invoice"]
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
