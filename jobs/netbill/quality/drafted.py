"""The draft as the gate sees it: first what the driver knows, then one task's rows for one month."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, Values, encode, ints, position
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.base import Table
from netbill.model.tables.billing import DRAFT_ACCOUNTS, DRAFT_HOLDS, DRAFT_LINES, DRAFT_OUTCOMES
from netbill.quality.control import ControlMonth, among
from netbill.quality.estimated_days import estimated_days
from netbill.quality.spans import Spans
from netbill.storage.commits import Commit
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book

TABLES = (DRAFT_LINES, DRAFT_ACCOUNTS, DRAFT_OUTCOMES, DRAFT_HOLDS)
_UNCHECKED = ("peak_month", "cause")


@dataclass(frozen=True)
class Case:
    """Everything that a task needs to check its share of a draft."""

    commit: Commit  # the draft
    months: tuple[Month, ...]
    corrected: frozenset[Month]
    inputs: Snapshot  # what it was rated from
    ledger: Snapshot  # what it would be added to
    billing_starts: int
    format_1: bool  # the draft's waivers follow the rule of store format 1
    book: Book
    book_of: Callable[[Snapshot], Book]  # for an earlier snapshot, since the gate cannot read specs
    recalculate_all: bool
    judges_movement: bool

    def drafted(self, table: Table, scope: Scope, month: Month, columns: Sequence[str] | None) -> pa.Table:
        """Return a month's rows in one of the draft's tables."""
        return read_parts(self.inputs.folder, table, self.commit.parts(table.name, str(month)), scope, columns)


def bucket_range(scope: Scope) -> str:
    return f"{scope.first}-{scope.last}"


class Texts:
    """A text column, to be compared many times."""

    def __init__(self, column: Values) -> None:
        self.index, self.values = encode(column)

    def among(self, *texts: str) -> Bools:
        return np.array([value in texts for value in self.values], dtype=np.bool_)[self.index]

    def index_in(self, other: "Texts") -> Ints:
        """Return each row's number among another column's values, or one past the last."""
        numbers = {value: number for number, value in enumerate(other.values)}
        return np.array([numbers.get(value, len(numbers)) for value in self.values], dtype=np.int64)[self.index]


class Drafted:
    """One month of a draft in a range of buckets, beside its control totals."""

    def __init__(self, case: Case, scope: Scope, month: Month) -> None:
        self.case, self.month, self.buckets = case, month, scope
        self.place = {"month": str(month), "buckets": bucket_range(scope)}
        columns = {
            DRAFT_LINES: [n for n in DRAFT_LINES.schema.names if n not in _UNCHECKED],
            DRAFT_HOLDS: ["site", "reason"],
        }
        tables = [case.drafted(table, scope, month, columns.get(table)) for table in TABLES]
        self.lines, self.accounts, self.outcomes, self.holds = (rows.combine_chunks() for rows in tables)
        self.keys: Ints = np.unique(np.concatenate([ints(rows["site"]) for rows in tables]))
        self.kind, self.charge_kind, self.charge, self.tariff, self.retailer = (
            Texts(self.lines[name]) for name in ("kind", "charge_kind", "charge", "tariff", "retailer")
        )
        self.line_keys = ints(self.lines["site"])
        self.cancels = ints(self.lines["cancels"], null=0)
        self.waiver = self.kind.among(LineKind.WAIVER) | self.charge_kind.among("waiver")
        # A correction of one month can change a site's waiver in another, without rating the site there.
        self.rated = np.unique(np.concatenate([self.line_keys[~self.waiver], *(ints(t["site"]) for t in tables[1:])]))
        self.scope = scope.only(self.rated) if month in case.corrected else scope  # the sites that it must cover
        self.fresh = self.kind.among(LineKind.NEW, LineKind.REBILL)
        self.bill = (self.fresh | self.kind.among(LineKind.KEEP)) & ~self.waiver  # the site-month's whole bill
        self.periodic = self.bill & ~self.tariff.among("")  # services and sundries have no tariff
        export_codes = [code for code, tariff in case.book.tariffs.items() if tariff.export]
        like_days = estimated_days(case.inputs, case.book, self.scope, month)
        self.control = ControlMonth(
            case.inputs, self.scope, month, self.keys, case.billing_starts, export_codes, like_days
        )
        self.line_days = Spans.of(self.control.site(self.lines), self.lines)

    def sites_with(self, *outcomes: SiteOutcome) -> Ints:
        return ints(self.outcomes["site"])[among(self.outcomes["outcome"], *outcomes)]

    def has_outcome(self, keys: Ints, *outcomes: SiteOutcome) -> Bools:
        return position(np.sort(self.sites_with(*outcomes)), keys) >= 0
