"""Our side of a comparison: what stands in the ledger for the month, or else its latest draft."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.export import draft_warnings
from netbill.billing.options import Options
from netbill.billing.planning import count_waiting
from netbill.comparison.texts import joined
from netbill.ledger.drafts import all_drafts
from netbill.ledger.reading import issued_months, standing_among, standing_holds
from netbill.model.arrays import Array, Ints, bools, ints, position, whole
from netbill.model.codes import Exclusion, SiteOutcome
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import ACCOUNTS, DRAFT_ACCOUNTS, DRAFT_HOLDS, DRAFT_LINES, LINES
from netbill.model.tables.meter import READS
from netbill.model.text import count
from netbill.storage.store import Snapshot

# These say nothing about a difference at a site that is billed.
_HARMLESS = (Exclusion.EXPORT_REGISTER, Exclusion.UNASSIGNED, Exclusion.REGISTER_REMOVED)


class OurMonth:
    """Reads one billing month, a range of sites at a time. Raises NetbillError if it has not been rated."""

    def __init__(self, snapshot: Snapshot, month: Month) -> None:
        self._snapshot, self.month = snapshot, month
        self.draft = None
        if month not in issued_months(snapshot):
            self.draft = next((draft for draft in reversed(all_drafts(snapshot)) if month in draft.months), None)
            if self.draft is None:
                raise NetbillError(
                    f"{month} has not been rated; `netbill rate {month}` makes a draft and issues nothing"
                )
        parts = self.draft.parts(DRAFT_LINES, month) if self.draft else snapshot.parts(LINES, month)
        self.size = sum(part.rows for part in parts)

    @property
    def basis(self) -> str:
        if self.draft:
            return f"draft {self.draft.hash[:12]}, rated on {self.draft.commit.time[:10]} and not issued"
        return "the ledger, after corrections"

    def warnings(self) -> list[str]:
        """Return why these lines may not be what netbill would bill now."""
        if self.draft:
            return list(draft_warnings(self._snapshot, self.month))
        waiting = count_waiting(self._snapshot, Options(months=(self.month,)))
        return [f"{count(waiting, 'site-month')} may change at the next `netbill backfill`"] * bool(waiting)

    def lines(self, scope: Scope, columns: Sequence[str]) -> pa.Table:
        if self.draft:
            return self.draft.read(DRAFT_LINES, scope, self.month, list(columns))
        return standing_among(self._snapshot.read(LINES, scope, self.month, [*columns, "line", "cancels"])).select(
            columns
        )

    def accounts(self, scope: Scope) -> pa.Table:
        columns = ["site", "from", "outcome", "reason"]
        if self.draft:
            return self.draft.read(DRAFT_ACCOUNTS, scope, self.month, columns)
        return self._snapshot.read(ACCOUNTS, scope, self.month, columns)

    def next_reads(self, scope: Scope) -> pa.Table:
        """Return the `site`, `from` and `read_date` of the reads that later months bill."""
        reads = self._snapshot.read(READS, scope, columns=["site", "from", "read_date"])
        return reads.filter(ints(reads["read_date"]) > self.month.last)

    def reasons(self, scope: Scope, accounts: pa.Table, sites: Ints) -> Array:
        """Return why each of these sorted sites is not billed in full, or an empty text."""
        if self.draft:
            holds = self.draft.read(DRAFT_HOLDS, scope, self.month)
        else:
            holds = standing_holds(self._snapshot, self.month, scope)
        holds, accounts = (rows.filter(position(sites, ints(rows["site"])) >= 0) for rows in (holds, accounts))
        outcome, reason = whole(accounts["outcome"]), whole(accounts["reason"]).fill_null("")
        site, excluded = ints(accounts["site"]), bools(pc.equal(outcome, SiteOutcome.EXCLUDED))
        partly = np.isin(site, site[~excluded])
        # The days after a billed read await the next one, which explains no difference.
        billed = np.isin(site, site[bools(pc.equal(outcome, SiteOutcome.BILLED))])
        told = bools(pc.equal(outcome, SiteOutcome.AWAITING)) & ~billed
        told |= excluded & ~(partly & bools(pc.is_in(reason, pa.array(_HARMLESS))))
        exclusion = pc.binary_join_element_wise(pc.if_else(partly, "partly excluded", "excluded"), reason, ": ")
        unknown = np.setdiff1d(sites, np.concatenate([site, ints(holds["site"])]))
        texts = [
            pc.binary_join_element_wise("held", whole(holds["reason"]), whole(holds["detail"]).fill_null(""), ": "),
            pc.if_else(excluded, exclusion, "awaiting a read").filter(told),
            pa.repeat("no standing data or meter data for the month", len(unknown)),
        ]
        about = np.concatenate([ints(holds["site"]), site[told], unknown])
        return joined(position(sites, about), pa.concat_arrays(texts), len(sites), "; ")
