"""Sets disputes beside the ledger lines that they are about."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.heading import Wording
from netbill.model.arrays import Row, ints, listed, plain_rows
from netbill.model.sites import Scope
from netbill.model.tables.billing import LINES
from netbill.model.tables.receivables import DISPUTE_ANSWERS
from netbill.network.stores import book_of
from netbill.receivables.disputes import OPEN, without_line
from netbill.storage.store import Snapshot

_SHOWN = ("line", "tariff", "charge", "charge_kind", "from", "to", "quantity", "unit", "rate", "per", "times", "amount")


@dataclass(frozen=True)
class DisputedLine:
    dispute: Row  # a row of `disputes`
    line: Row | None  # some columns of LINES; None if it matches no line
    about: str  # the charge in words, or why there is no line
    answer: str | None  # the file in which the retailer was answered


def open_first(disputes: pa.Table) -> pa.Table:
    """Return the open disputes, oldest first, and then the rest, newest first."""
    is_open = pc.field("status") == OPEN
    settled = disputes.filter(~is_open).sort_by([("dispute", "descending")])
    return pa.concat_tables([disputes.filter(is_open).sort_by("dispute"), settled])


def beside_lines(snapshot: Snapshot, disputes: pa.Table) -> list[DisputedLine]:
    """Return a few rows of `disputes` with their lines. Only those sites' months are read, and nothing is rated."""
    lines: dict[int, Row] = {}
    for month in listed(pc.unique(disputes["month"].drop_null())):
        own = disputes.filter(pc.field("month") == month)
        rows = snapshot.read(LINES, Scope.of_sites(ints(own["site"])), month, _SHOWN)
        lines |= {row["line"]: row for row in rows.filter(np.isin(ints(rows["line"]), ints(own["line"]))).to_pylist()}
    wording = Wording(book_of(snapshot))
    answers = dict(plain_rows(snapshot.read(DISPUTE_ANSWERS), "dispute", "file"))
    found = []
    for row in disputes.to_pylist():
        line = lines[row["line"]] if row["month"] else None
        about = wording.label(line["tariff"] or "", line["charge"], line["charge_kind"]) if line else without_line(row)
        found.append(DisputedLine(row, line, about, answers.get(row["dispute"])))
    return found
