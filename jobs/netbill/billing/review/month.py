"""One month of some sites, as it will stand once any open draft is issued."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.drafts import Draft
from netbill.model.arrays import Ints, ints
from netbill.model.codes import Exclusion, SiteOutcome
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import ACCOUNTS, DRAFT_ACCOUNTS, DRAFT_LINES, DRAFT_OUTCOMES, LINES
from netbill.network.stores import book_of
from netbill.quality.usual_bills import (
    DRAFTED_COLUMNS,
    ISSUED_COLUMNS,
    BillComparison,
    TariffCost,
    compared,
    earlier_months,
    tariff_cost,
)
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book

_ACCOUNTED = ["site", "suffix", "from", "to", "outcome", "reason", "energy"]


@dataclass(frozen=True)
class ReviewedMonth:
    snapshot: Snapshot
    draft: Draft | None
    month: Month
    scope: Scope

    @cached_property
    def book(self) -> Book:
        return book_of(self.snapshot)

    @cached_property
    def accounts(self) -> pa.Table:
        """The channel-days that are billed, held or awaiting a read."""
        return self.accounts_of(self.month, self.scope)

    @cached_property
    def keys(self) -> Ints:
        """The sites that have such days, in order."""
        return np.unique(ints(self.accounts["site"]))

    @cached_property
    def bills(self) -> BillComparison:
        """The bill of each of `keys`."""
        return compared(self._cost(self.month), map(self._cost, earlier_months(self.month)))

    def accounts_of(self, month: Month, scope: Scope) -> pa.Table:
        """Return the accounts of a month that are not excluded. The draft's sites replace the ledger's."""
        return self._all_accounts(month, scope).filter(pc.field("outcome") != SiteOutcome.EXCLUDED)

    def excluded(self, reason: Exclusion) -> pa.Table:
        """Return the month's accounts that are excluded for a reason."""
        return self._all_accounts(self.month, self.scope).filter(pc.field("reason") == reason)

    def _all_accounts(self, month: Month, scope: Scope) -> pa.Table:
        rows = self.snapshot.read(ACCOUNTS, scope, month, _ACCOUNTED)
        if self.draft:
            rated = self.draft.read(DRAFT_OUTCOMES, scope, month, ["site"])
            older = rows.filter(~np.isin(ints(rows["site"]), ints(rated["site"])))
            rows = pa.concat_tables([older, self.draft.read(DRAFT_ACCOUNTS, scope, month, _ACCOUNTED)])
        return rows

    def _cost(self, month: Month) -> TariffCost:
        drafted = self.draft.read(DRAFT_LINES, self.scope, month, DRAFTED_COLUMNS) if self.draft else LINES.empty()
        return tariff_cost(self.book, self.keys, self.snapshot.read(LINES, self.scope, month, ISSUED_COLUMNS), drafted)
