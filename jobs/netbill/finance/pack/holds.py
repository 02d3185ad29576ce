"""What the holds that stand are worth."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.finance.accrual.accrue import accrual_commit, last_issues
from netbill.finance.regulatory.earned import SUNDRY_KINDS
from netbill.ledger.reading import standing_holds
from netbill.model.arrays import Row, bools, ints
from netbill.model.facts import AccrualFacts
from netbill.model.money import mul_div
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.accruals import HOLD_ESTIMATES
from netbill.model.totals import grouped, summed
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot

_LARGEST = 50
_KEYS = ("month", "reason")
_SUMS = ("holds", "sites", "energy", "worth", "unpriced", "kept")


class HoldTotals(NamedTuple):
    summary: list[Row]  # `_SUMS` by `_KEYS`
    largest: list[Row]


def valued_holds(snapshot: Snapshot, month: Month, totals: pa.Table) -> Iterator[pa.Table]:
    """Yield the holds that stand, a part at a time. One that rating cannot price is valued at the average price."""
    issues = last_issues(snapshot, month)
    month = max(issues, default=month)  # a month with no run has the holds of the last
    commit = accrual_commit(snapshot, month)
    if commit is None:
        return
    ledger = commit.facts_as(AccrualFacts)["ledger"]
    cents, energy = _latest_billing(totals, month)
    for part in sorted(commit.parts(HOLD_ESTIMATES.name), key=lambda part: (part.month, part.sites)):
        rows = read_part(snapshot.folder, part)
        held_in = Month.parse(str(part.month))
        if issues[held_in] > ledger:  # closing fixed the accrual, and holds may have cleared since
            standing = standing_holds(snapshot, held_in, Scope.of_sites(ints(rows["site"])))
            rows = rows.filter(np.isin(ints(rows["site"]), ints(standing["site"])))
        counted, unpriced = bools(rows["counted"]), bools(pc.is_null(rows["amount"]))
        priced = ints(rows["amount"], null=0)
        average = mul_div(ints(rows["energy"]), cents, over=energy)
        columns = {
            **{name: rows[name] for name in ("month", "nmi", "reason", "detail", "energy")},
            "worth": priced + average * unpriced + ints(rows["unread"]) * (part.month == str(month)),
            "holds": pa.repeat(1, rows.num_rows),
            **{"sites": counted, "unpriced": counted & unpriced, "kept": counted & bools(rows["kept"])},
        }
        yield pa.table(columns)


def _latest_billing(totals: pa.Table, month: Month) -> tuple[int, int]:
    """Return the tariff charges and energy of the last month that has any: a missing price can hold every site."""
    on_tariff = totals.filter((pc.field("month") <= str(month)) & ~pc.field("charge_kind").isin(SUNDRY_KINDS))
    months = (row for row in summed(on_tariff, ["month"], ("amount", "metered")) if row["metered"] > 0)
    latest = max(months, key=lambda row: row["month"], default=None)
    return (latest["amount"], latest["metered"]) if latest else (0, 1)


def hold_totals(batches: Iterator[pa.Table]) -> HoldTotals:
    summaries = []
    largest: list[pa.Table] = []
    for rows in batches:
        summaries.append(grouped(rows, _KEYS, _SUMS))
        ranked = pa.concat_tables([*largest, rows]).sort_by(
            [("worth", "descending"), ("month", "ascending"), ("nmi", "ascending"), ("reason", "ascending")]
        )
        largest = [ranked.slice(0, _LARGEST)]
    if not summaries:
        return HoldTotals([], [])
    return HoldTotals(summed(pa.concat_tables(summaries), _KEYS, _SUMS), largest[0].to_pylist())
