"""The unbilled accrual: what the days up to a month's end will be billed, where they have not been.

An `accrue` commit holds one month's accrual. Its facts also record what it shared out of the bills that had arrived
for earlier accruals, and which ledger each held month was estimated from, so that the next need not do either again.
"""

from functools import partial
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from netbill.engine import LOOP, Engine
from netbill.finance.accrual.estimate import AccrualJob, Bills, estimate, first_bills
from netbill.finance.accrual.profile import profile_of
from netbill.ledger.reading import closed_months
from netbill.model.arrays import grouped, summed, total
from netbill.model.facts import AccrualFacts, BilledShare, Step
from netbill.model.money import PARTS
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.accruals import ACCRUALS, HOLD_ESTIMATES, Basis
from netbill.model.tables.billing import HOLDS, LINE_TOTALS, LINES, OUTCOMES
from netbill.network.stores import book_of
from netbill.storage.commits import Commit
from netbill.storage.parts import Part, read_part, read_parts, write_part
from netbill.storage.store import Snapshot, Store, retrying

_SITES_IN_TASK = 25_000
_KEYS = ("month", "retailer", "tariff", "basis", "held_in", "consumed")
_SUMS = ("sites", "metered", "amount", *PARTS)
_OUTTURN_MONTHS = 12


class Accrual(NamedTuple):
    """What an `accrue` commit holds."""

    parts: list[Part]
    facts: AccrualFacts


class Outturn(NamedTuple):
    """An earlier accrual, against what has since been billed for its days. In cents."""

    month: Month
    accrued: int
    billed: int
    unbilled: int  # as now estimated

    @property
    def error(self) -> int:
        return self.accrued - self.billed - self.unbilled


def accrue(store: Store, month: Month, engine: Engine = LOOP) -> Snapshot:
    """Update the accrual of the last month issued by `month`, and any earlier one that bills have overtaken."""
    snapshot = store.snapshot()
    latest = max(last_issues(snapshot, month), default=month)
    for each in [*(earlier for earlier in overtaken(snapshot) if earlier < latest), latest]:
        snapshot = _accrue(store, each, engine)
    return snapshot


@retrying
def _accrue(store: Store, month: Month, engine: Engine) -> Snapshot:
    snapshot = store.snapshot()
    issues = last_issues(snapshot, month)
    if month not in issues or _is_fixed(snapshot, month) or _ledgers(snapshot).get(month) == max(issues.values()):
        return snapshot
    store.start_writing()
    found = estimate_accrual(snapshot, month, engine)
    rivals = (Step.ACCRUE, Step.CLOSE)
    return store.commit(snapshot, Step.ACCRUE, found.parts, found.facts, conflicts=lambda other: other.step in rivals)


def _is_fixed(snapshot: Snapshot, month: Month) -> bool:
    """Return whether the month's accrual, or its reversal, is in a closed month."""
    return bool({month, month + 1} & closed_months(snapshot))


def _ledgers(snapshot: Snapshot) -> dict[Month, int]:
    """Return each accrued month, and the last issue that its accrual follows."""
    return {Month.parse(facts["month"]): facts["ledger"] for facts in snapshot.facts(AccrualFacts)}


def overtaken(snapshot: Snapshot) -> list[Month]:
    """Return the open months whose accrual stands in for first bills that have since posted to them, or before."""
    ledgers = {month: number for month, number in _ledgers(snapshot).items() if not _is_fixed(snapshot, month)}
    stale = {month for month, number in ledgers.items() if max(last_issues(snapshot, month).values()) > number}
    since = min((ledgers[month] for month in stale), default=snapshot.number)
    found = set()
    for part in (part for part in snapshot.parts(LINE_TOTALS) if part.commit > since):
        if earliest := pc.min(first_bills(read_part(snapshot.folder, part))["posted"]).as_py():
            found |= {month for month in stale if ledgers[month] < part.commit and earliest <= str(month)}
    return sorted(found)


def accrual_commit(snapshot: Snapshot, month: Month) -> Commit | None:
    """Return the commit of the month's accrual in force, or None."""
    commits = reversed(snapshot.steps(Step.ACCRUE))
    return next((commit for commit in commits if commit.facts_as(AccrualFacts)["month"] == str(month)), None)


def stored_accrual(snapshot: Snapshot, month: Month) -> pa.Table:
    """Return the month's ACCRUALS rows in force: none if it has never been estimated."""
    commit = accrual_commit(snapshot, month)
    return _rows(snapshot, commit) if commit else ACCRUALS.empty()


def site_count(snapshot: Snapshot, month: Month) -> int:
    """Return roughly how many sites the month has, to size the work."""
    parts = snapshot.parts(OUTCOMES, month)
    return max((sum(part.rows for part in parts if part.commit == n) for n in {p.commit for p in parts}), default=0)


def tasks_for(sites: int) -> tuple[list[Scope], bool]:
    """Return the ranges of buckets, and whether the work is too small for a cluster."""
    return Scope.split(-(-sites // _SITES_IN_TASK)), sites <= _SITES_IN_TASK


def last_issues(snapshot: Snapshot, month: Month) -> dict[Month, int]:
    """Return each billing month up to this one, and the last issue that rated any of it."""
    rated = (
        (Month.parse(name), c.number) for c in snapshot.steps(Step.ISSUE) for name in c.packed.get(OUTCOMES.name, ())
    )
    return {billed: number for billed, number in rated if billed <= month}


def estimate_accrual(snapshot: Snapshot, month: Month, engine: Engine) -> Accrual:
    """Write a month's accrual, without committing it. Inputs loaded after the last issue it follows are ignored."""
    issues = last_issues(snapshot, month)
    then = snapshot.at(max(issues.values()))
    sites = site_count(snapshot, month)
    held = {str(billed): number for billed, number in sorted(issues.items()) if then.parts(HOLDS, billed)}
    known = {
        billed: commit
        for commit in snapshot.steps(Step.ACCRUE)
        for billed, number in commit.facts_as(AccrualFacts)["held"].items()
        if held.get(billed) == number and billed != str(month)
    }
    bills = _unshared_bills(then, month, snapshot.facts(AccrualFacts))
    fresh = [Month.parse(billed) for billed in held if billed not in known]
    job = AccrualJob(then, month, profile_of(then, book_of(then), month, sites), fresh, bills)
    scopes, small = tasks_for(sites)
    results = engine.map(partial(estimate, job), scopes, "estimating unbilled revenue", small=small)

    tables = [*(result.accruals for result in results), _posted_later(then, month)]
    parts = [part for result in results for part in result.parts]
    for commit in {commit.number: commit for commit in known.values()}.values():
        months = [billed for billed, source in known.items() if source is commit]
        rows = _rows(snapshot, commit)
        rows = rows.filter(pc.is_in(rows["held_in"], pa.array(months)))
        tables.append(rows.set_column(0, "month", pa.repeat(str(month), rows.num_rows)))
        parts += (part for billed in months for part in commit.parts(HOLD_ESTIMATES.name, billed))
    rows = grouped(pa.concat_tables(tables), _KEYS, _SUMS)
    nothing = ACCRUALS.build({"month": [str(month)], **dict.fromkeys(_SUMS, 0)})
    parts += write_part(snapshot.folder, ACCRUALS, rows if rows.num_rows else nothing, month)
    shares = _added_up([share for result in results for share in result.billed])
    return Accrual(parts, AccrualFacts(month=str(month), ledger=then.number, held=held, bills=bills, billed=shares))


def _added_up(shares: list[BilledShare]) -> list[BilledShare]:
    rows = summed(pa.Table.from_pylist(shares), ("issue", "month", "posted", "consumed"), ["amount"]) if shares else []
    return [
        BilledShare(issue=r["issue"], month=r["month"], posted=r["posted"], consumed=r["consumed"], amount=r["amount"])
        for r in rows
    ]


def _rows(snapshot: Snapshot, commit: Commit) -> pa.Table:
    return read_parts(snapshot.folder, ACCRUALS, commit.parts(ACCRUALS.name))


def _arrived_since(accrual: AccrualFacts, issue: int, billing_month: str) -> bool:
    return issue > accrual["ledger"] or billing_month > accrual["month"]


def _unshared_bills(snapshot: Snapshot, month: Month, accruals: list[AccrualFacts]) -> list[Bills]:
    done = {tuple(bills) for accrual in accruals for bills in accrual["bills"]}
    return [
        (issue.number, billed)
        for issue in snapshot.steps(Step.ISSUE)
        for billed in issue.packed.get(LINES.name, ())
        if billed <= str(month) and (issue.number, billed) not in done
        if any(_arrived_since(accrual, issue.number, billed) for accrual in accruals)
    ]


def _posted_later(snapshot: Snapshot, month: Month) -> pa.Table:
    """Return the first bills up to the month that posted to a later one, as ACCRUALS rows. They need no estimate."""
    rows = first_bills(snapshot.read(LINE_TOTALS))
    rows = rows.filter(pc.and_(pc.less_equal(rows["month"], str(month)), pc.greater(rows["posted"], str(month))))
    columns = {name: rows[name] for name in ("retailer", "tariff", *_SUMS[1:])}
    return ACCRUALS.build({**columns, "month": str(month), "basis": Basis.POSTED_LATER, "consumed": rows["month"]})


def outturns(snapshot: Snapshot, month: Month) -> list[Outturn]:
    """Return the accruals of the year before a month, against what has been billed for their days by its end."""
    latest = accrual_commit(snapshot, month)
    if latest is None:
        return []
    unbilled = summed(_rows(snapshot, latest), ["consumed"], ["amount"])
    billed = [row for facts in snapshot.facts(AccrualFacts) for row in facts["billed"] if row["posted"] <= str(month)]
    found = []
    for earlier in (month - _OUTTURN_MONTHS).through(month - 1):
        if commit := accrual_commit(snapshot, earlier):
            rows = _rows(snapshot, commit)
            since = (r for r in billed if _arrived_since(commit.facts_as(AccrualFacts), r["issue"], r["month"]))
            known = total(rows.filter(pc.equal(rows["basis"], Basis.POSTED_LATER)), "amount")
            actual = sum(r["amount"] for r in since if (r["consumed"] or "") <= str(earlier))
            waiting = sum(r["amount"] for r in unbilled if (r["consumed"] or "") <= str(earlier))
            found.append(Outturn(earlier, total(rows, "amount"), known + actual, waiting))
    return found
