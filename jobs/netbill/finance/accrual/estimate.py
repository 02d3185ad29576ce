"""The accrual's work on one range of buckets. It returns totals, and writes what it knows of each held site."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.inputs import HELD_AT_ONCE, inputs_of, narrowed
from netbill.billing.screening.cutting import cut_down
from netbill.billing.screening.figures import consumption_reads, of_sites, sites_in
from netbill.billing.screening.findings import FINDINGS
from netbill.billing.screening.screen import implausible
from netbill.finance.accrual.held import price_held, rated_within_reason
from netbill.finance.accrual.profile import Profile, by_month_consumed
from netbill.finance.accrual.stand_ins import with_faults_mended, with_month_end_reads, with_unread_days_filled
from netbill.finance.regulatory.earned import SUNDRY_KINDS
from netbill.ledger.reading import standing_holds
from netbill.model.arrays import Ints, bools, grouped, ints, listed, position, run_starts, sum_by, summed
from netbill.model.codes import Exclusion, LineKind, SiteOutcome
from netbill.model.facts import BilledShare
from netbill.model.money import PARTS
from netbill.model.periods import Month
from netbill.model.sites import Scope, suffix_codes
from netbill.model.tables.accruals import ACCRUALS, HOLD_ESTIMATES, Basis
from netbill.model.tables.base import columns_of
from netbill.model.tables.billing import ACCOUNTS, CHARGE_LINES, LINES, OUTCOMES
from netbill.model.tables.meter import MANUAL_READ_MONTHS
from netbill.network.stores import book_of
from netbill.rating.channels import is_register
from netbill.rating.inputs import Inputs
from netbill.rating.month import rate_month
from netbill.storage.parts import Part, read_parts, write_part
from netbill.storage.store import Snapshot

_READ_MONTHS = 15  # how far back a read may be the basis of an estimate: the same season a year ago
_BILLED = ("retailer", "tariff", "from", "to", "charge_kind", "kind", "posted", "metered", *PARTS)
_RESTING = (Exclusion.DE_ENERGISED, Exclusion.EMBEDDED_CHILD)
Bills = tuple[int, str]  # an issue's commit, and a billing month in it


class AccrualJob(NamedTuple):
    snapshot: Snapshot
    month: Month
    profile: Profile
    held_months: list[Month]  # those whose holds need estimating
    bills: list[Bills]  # those to share out by the month consumed


class Estimated(NamedTuple):
    accruals: pa.Table
    parts: list[Part]
    billed: list[BilledShare]


def estimate(job: AccrualJob, scope: Scope) -> Estimated:
    task = _Estimator(job, scope)
    unread = task.unread_lines()
    accruals, parts = [task.totals(unread, Basis.AWAITING)], []
    for month in job.held_months:
        lines, estimates = task.held(month, unread)
        accruals.append(task.totals(lines, Basis.HELD, month))
        parts += write_part(job.snapshot.folder, HOLD_ESTIMATES, estimates, month)
    return Estimated(pa.concat_tables(accruals), parts, [row for bills in job.bills for row in task.billed(*bills)])


def first_bills(rows: pa.Table) -> pa.Table:
    """Return the lines, or totals, that an accrual stands in for: first bills of tariff charges."""
    sundry = bools(pc.is_in(rows["charge_kind"], pa.array(SUNDRY_KINDS)))
    return rows.filter(bools(pc.equal(rows["kind"], LineKind.NEW)) & ~sundry)


class _Estimator:
    def __init__(self, job: AccrualJob, scope: Scope) -> None:
        self._job, self._snapshot, self._scope = job, job.snapshot, scope

    @cached_property
    def _inputs(self) -> Inputs:
        return inputs_of(self._snapshot, self._scope, book_of(self._snapshot))

    def unread_lines(self) -> pa.Table:
        """Return the estimated lines of all the days that await a read, with each site's together."""
        months = (self._job.month - MANUAL_READ_MONTHS).through(self._job.month)
        lines = [self._register_lines(), *(some for month in months for some in self._manual_read_lines(month))]
        return pa.concat_tables(lines).sort_by("site") if len(lines) > 1 else lines[0]

    def _manual_read_lines(self, month: Month) -> Iterator[pa.Table]:
        """Yield the lines of the interval meters whose month still awaits a manual read."""
        rows = self._snapshot.read(ACCOUNTS, self._scope, month, ["site", "suffix", "reason"])
        rows = rows.filter(pc.field("reason") == Exclusion.MANUAL_READ)
        keys = sites_in(rows)
        if len(keys):  # a site that is held as well is estimated as held
            keys = np.setdiff1d(keys, sites_in(standing_holds(self._snapshot, month, self._scope)))
        for start in range(0, len(keys), HELD_AT_ONCE):
            some = keys[start : start + HELD_AT_ONCE]
            inputs = narrowed(self._inputs, some)
            filled = with_unread_days_filled(inputs, month, of_sites(rows, some), self._job.profile)
            yield rated_within_reason(self._snapshot, filled, month).lines

    def _register_lines(self) -> pa.Table:
        month = self._job.month
        rows = self._snapshot.read(ACCOUNTS, self._scope, month, ["site", "suffix", "from", "to", "outcome", "reason"])
        # A register that is now de-energised, or a child's, may still have days to bill since its last read.
        resting = bools(pc.is_in(rows["reason"], pa.array(_RESTING))) & is_register(suffix_codes(rows["suffix"]))
        awaiting = bools(pc.equal(rows["outcome"], SiteOutcome.AWAITING)) & bools(rows["reason"].is_null())
        rows = rows.filter(awaiting | (resting & (ints(rows["to"]) == month.last)))
        if not rows.num_rows:
            return CHARGE_LINES.empty()
        inputs = self._with_plausible_reads(narrowed(self._inputs, ints(rows["site"])))
        return rate_month(with_month_end_reads(inputs, month, rows, self._job.profile), month + 1).lines

    def _with_plausible_reads(self, inputs: Inputs) -> Inputs:
        """Return the inputs with implausible held reads cut down, since unread days are estimated from them."""
        findings = [FINDINGS.empty()]
        for month in (self._job.month - _READ_MONTHS).through(self._job.month):
            held = sites_in(standing_holds(self._snapshot, month, self._scope))
            if len(keys := sites_in(consumption_reads(of_sites(inputs.reads, held), month))):
                mended = with_faults_mended(narrowed(inputs, keys), month, self._job.profile)
                findings.append(implausible(self._snapshot, mended, month, rate_month(mended, month)).holding)
        return cut_down(inputs, pa.concat_tables(findings))

    def held(self, month: Month, unread: pa.Table) -> tuple[pa.Table, pa.Table]:
        """Return the estimated lines of a month's held sites, and its holds as HOLD_ESTIMATES rows."""
        holds = standing_holds(self._snapshot, month, self._scope).sort_by("site")
        if not holds.num_rows:
            return CHARGE_LINES.empty(), HOLD_ESTIMATES.empty()
        site = ints(holds["site"])
        keys = np.unique(site)
        scope = self._scope.only(site)
        outcomes = self._snapshot.read(OUTCOMES, scope, month, ["site", "outcome"])
        kept = np.isin(keys, ints(outcomes.filter(pc.equal(outcomes["outcome"], SiteOutcome.KEPT))["site"]))
        estimated, unpriced = price_held(self._snapshot, self._inputs, keys[~kept], month, self._job.profile)
        accounts = self._snapshot.read(ACCOUNTS, scope, month, ["site", "outcome", "energy"])
        energy = _by_site(keys, accounts.filter(pc.equal(accounts["outcome"], SiteOutcome.HELD)), "energy")
        row, counted = position(keys, site), run_starts(site)
        no_price = np.isin(site, unpriced)
        figures = {
            "counted": counted,
            "kept": kept[row],
            "energy": energy[row] * counted,
            "amount": pa.array(_by_site(keys, estimated, "amount")[row] * counted, mask=no_price),
            "unread": _by_site(keys, unread, "amount")[row] * counted * (month == self._job.month),
        }
        return estimated, HOLD_ESTIMATES.build({**columns_of(holds), **figures})

    def totals(self, lines: pa.Table, basis: Basis, held_in: Month | None = None) -> pa.Table:
        if not lines.num_rows:
            return ACCRUALS.empty()
        counts = lines.select(["retailer", "tariff"]).append_column("sites", pa.array(run_starts(ints(lines["site"]))))
        counts = grouped(counts, ("retailer", "tariff"), ["sites"])
        fixed = {"month": str(self._job.month), "basis": basis, "held_in": held_in and str(held_in)}
        return pa.concat_tables(
            ACCRUALS.build({"consumed": str(held_in or self._job.month), **fixed, **columns_of(rows)})
            for rows in (by_month_consumed(lines, self._job.profile), counts)
        )

    def billed(self, issue: int, month: str) -> Iterator[BilledShare]:
        """Yield an issue's first bills for a billing month, by accounting month and month consumed."""
        parts = [part for part in self._snapshot.parts(LINES, month) if part.commit == issue]
        lines = first_bills(read_parts(self._snapshot.folder, LINES, parts, self._scope, _BILLED))
        for posted in listed(pc.unique(lines["posted"])):
            shared = by_month_consumed(lines.filter(pc.equal(lines["posted"], posted)), self._job.profile)
            for r in summed(shared, ["consumed"], ["amount"]):
                yield BilledShare(issue=issue, month=month, posted=posted, consumed=r["consumed"], amount=r["amount"])


def _by_site(keys: Ints, rows: pa.Table, column: str) -> Ints:
    at = position(keys, ints(rows["site"]))
    return sum_by(at[at >= 0], ints(rows[column])[at >= 0], len(keys))
