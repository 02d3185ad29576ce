"""A draft's corrections to issued months: before, after and difference, in the terms of a backfill's dry run."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.signoff.invoiced import AddedLines
from netbill.ledger.drafts import Draft
from netbill.ledger.requests import without_requests
from netbill.model.arrays import Row, bools, grouped, ints, listed, summed
from netbill.model.codes import LineKind
from netbill.model.periods import Month
from netbill.model.sites import Scope, nmis_of
from netbill.model.tables.base import columns_of
from netbill.model.tables.billing import LINES
from netbill.storage.store import Snapshot

MOST_SITES = 15
_BY = ("cause", "retailer", "month")
_AMOUNTS = ("before", "after", "waived")
_COLUMNS = ["site", "retailer", "kind", "amount"]


class BeforeAndAfter(NamedTuple):
    """The whole bills of the site-months that change, in cents without GST or waivers."""

    sites: int
    before: int
    after: int
    waived: int  # by this draft; negative where it reverses a waiver

    @property
    def difference(self) -> int:
        """What is invoiced."""
        return self.after - self.before - self.waived


class CorrectedSite(NamedTuple):
    nmi: str
    retailer: str
    months: list[str]
    causes: list[str]
    amounts: BeforeAndAfter


@dataclass(frozen=True)
class DraftCorrections:
    total: BeforeAndAfter
    by: dict[str, dict[str, BeforeAndAfter]]  # by `cause`, `retailer` and `month`
    largest: list[CorrectedSite]  # a site is there once for each retailer, or a transfer would come to nothing


def corrections_in(snapshot: Snapshot, draft: Draft) -> DraftCorrections | None:
    """Return what the draft changes in months that were issued before, or None if it changes no line of them."""
    then = snapshot.at(draft.snapshot)
    added = {month: AddedLines(snapshot, draft, month) for month in draft.corrected}
    sums: dict[str, list[pa.Table]] = {key: [] for key in ("all", *_BY)}
    largest: list[pa.Table] = []
    for scope in draft.scopes:
        months = [rows for month, lines in added.items() if (rows := _changes(then, lines, scope, month)) is not None]
        if not months:
            continue
        rows = pa.concat_tables(months)
        for key, found in sums.items():
            by_site = grouped(rows, [key, "site"], _AMOUNTS)
            found.append(
                grouped(by_site.append_column("sites", pa.repeat(1, len(by_site))), [key], ("sites", *_AMOUNTS))
            )
        largest.append(rows.filter(np.isin(ints(rows["site"]), ints(_largest(rows)["site"]))))
    if not largest:
        return None
    by = {
        key: {row[key]: _amounts(row) for row in summed(pa.concat_tables(found), [key], ("sites", *_AMOUNTS))}
        for key, found in sums.items()
    }
    [total] = by.pop("all").values()
    by["cause"] = dict(sorted(by["cause"].items(), key=lambda cause: -abs(cause[1].difference)))
    rows = pa.concat_tables(largest)
    return DraftCorrections(total, by, [_described(row, rows) for row in _largest(rows).to_pylist()])


def _changes(then: Snapshot, added: AddedLines, scope: Scope, month: Month) -> pa.Table | None:
    """Return the month's amounts by site and retailer, for the sites in scope whose lines change, or None."""
    lines = added.read(scope, [*_COLUMNS, "cause"])
    if not lines.num_rows:
        return None
    # The draft's own record of the lines that it leaves standing does not outlast `reclaim`, but the ledger does.
    issued = then.read(LINES, scope.only(ints(lines["site"])), month, _COLUMNS)
    both = pa.concat_tables([issued, lines.select(_COLUMNS)])
    amount, waiver = ints(both["amount"]), bools(pc.equal(both["kind"], LineKind.WAIVER))
    is_added = np.arange(both.num_rows) >= issued.num_rows
    money = {
        "before": amount * ~(waiver | is_added),
        "after": amount * ~waiver,
        "waived": -amount * (waiver & is_added),
    }
    rows = grouped(
        pa.table({"site": both["site"], "retailer": both["retailer"], **money}), ["site", "retailer"], _AMOUNTS
    )
    cause = without_requests(lines["cause"].take(pc.index_in(rows["site"], lines["site"])))
    labels = {
        "cause": pc.fill_null(cause, ""),
        "month": pa.repeat(str(month), len(rows)),
        "all": pa.repeat(0, len(rows)),
    }
    return pa.table(columns_of(rows) | labels)


def _largest(rows: pa.Table) -> pa.Table:
    """Return the sites that change most with one retailer, whether or not the change is waived."""
    sums = grouped(rows, ["site", "retailer"], _AMOUNTS)
    before, after, waived = (ints(sums[name]) for name in _AMOUNTS)
    size = np.maximum(np.abs(after - before), np.abs(after - before - waived))
    return sums.take(np.argsort(-size, kind="stable")[: min(MOST_SITES, np.count_nonzero(size))])


def _amounts(row: Row) -> BeforeAndAfter:
    return BeforeAndAfter(row.get("sites", 1), row["before"], row["after"], row["waived"])


def _described(row: Row, rows: pa.Table) -> CorrectedSite:
    own = rows.filter((pc.field("site") == row["site"]) & (pc.field("retailer") == row["retailer"]))
    causes = {cause for causes in listed(own["cause"]) for cause in causes.split(", ") if cause}
    [nmi] = listed(nmis_of(np.array([row["site"]], dtype=np.int64)))
    return CorrectedSite(nmi, row["retailer"], sorted(listed(own["month"])), sorted(causes), _amounts(row))
