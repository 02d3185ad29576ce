"""Sizes a draft's work from the commit log, and cuts it into tasks."""

from collections import Counter
from dataclasses import dataclass

from netbill.billing.drafting import DraftJob
from netbill.billing.freshness import baselines
from netbill.billing.limit import limits_of, recoverable_from
from netbill.billing.options import Options
from netbill.ledger.drafts import miscalculated
from netbill.ledger.pending import Survey, changed_parts
from netbill.model.arrays import listed
from netbill.model.back_billing import Correction
from netbill.model.errors import NetbillError, UsageError
from netbill.model.periods import Month, today
from netbill.model.sites import EVERY_SITE, Scope, nmis_of
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.standing import SITES
from netbill.model.text import checked_reason
from netbill.storage.store import Snapshot

_VALUES_IN_TASK = 24_000_000  # about 200 MB decoded
_SITE_MONTHS_IN_TASK = 40_000
_ROWS_IN_SURVEY = 1_000_000
_ROW_GROUPS = 256  # a month's data is read in about this many pieces
_SMALL_VALUES, _SMALL_SITE_MONTHS = 200_000_000, 20_000  # done in less time than Spark takes to start


@dataclass(frozen=True)
class DraftPlan:
    job: DraftJob
    scopes: list[Scope]  # none when there is nothing to rate
    small: bool


def plan(snapshot: Snapshot, month: Month | None, options: Options) -> DraftPlan:
    """Return the job and its tasks' scopes for a month's run, or with no month for a backfill."""
    job = _job(snapshot, month, options)
    chosen = _chosen_sites(snapshot, options)
    sites = max(estimated_sites(snapshot), 1)
    counts = Counter(dict.fromkeys(job.months, sites if chosen.sites is None else len(chosen.sites)))
    if set(job.months) <= set(job.baselines) and not job.everything:
        counts = _count_pending(job, chosen)
        if not any(counts[month] for month in job.months):
            return DraftPlan(job, [], True)
    site_months = sum(counts[month] for month in job.months)
    values = {month: sum(part.values for part in snapshot.parts(INTERVAL_DAYS, month)) for month in job.months}
    held_at_once = max((values[month] * min(counts[month], sites) // sites for month in job.months), default=0)
    decoded = sum(values[month] * min(counts[month], _ROW_GROUPS) // _ROW_GROUPS for month in job.months)
    tasks = max(
        -(-held_at_once // _VALUES_IN_TASK),
        -(-site_months // _SITE_MONTHS_IN_TASK),
        decoded // _SMALL_VALUES,
        _rows_changed(job) // _ROWS_IN_SURVEY if chosen.sites is None else 0,
    )
    small = decoded < _SMALL_VALUES and site_months < _SMALL_SITE_MONTHS
    return DraftPlan(job, _split(chosen, tasks) if job.months else [], small)


def count_waiting(snapshot: Snapshot, options: Options) -> int:
    """Count the site-months that a backfill would rate."""
    return _count_pending(_job(snapshot, None, options), _chosen_sites(snapshot, options)).total()


def _count_pending(job: DraftJob, chosen: Scope) -> Counter[Month]:
    """Count each issued month's changed sites. This reads little but the record of changes, so needs no cluster."""
    revised = any(baseline.revision for baseline in job.baselines.values())
    rows = _rows_changed(job) + revised * estimated_sites(job.snapshot)
    counts = Counter[Month]()
    for scope in _split(chosen, rows // _ROWS_IN_SURVEY):
        survey = Survey(job.snapshot, scope, job.baselines)
        counts.update({month: len(survey.pending(month).sites) for month in job.baselines})
    return counts


def _job(snapshot: Snapshot, month: Month | None, options: Options) -> DraftJob:
    if options.lift_limit and not options.nmis:
        raise UsageError("the back-billing limit is lifted site by site; give --nmi with --lift-limit")
    issued = baselines(snapshot)
    if unknown := ", ".join(str(month) for month in options.months if month not in issued):
        raise NetbillError(f"{unknown} has not been issued, so there is nothing to correct; use `netbill run`")
    earliest = recoverable_from(snapshot, options.issue_date or today())
    months = (month,) if month else tuple(sorted(set(options.months) or issued))
    everything = options.everything or bool(options.lift_limit)
    return DraftJob(
        snapshot,
        months=months,
        baselines=issued,
        limits=limits_of(snapshot, Correction(snapshot.number, earliest), options.request),
        earliest=earliest,
        everything=everything,
        fresh_peaks=everything or miscalculated(snapshot, months),
        lift_limit=options.lift_limit and checked_reason(options.lift_limit),
    )


def _chosen_sites(snapshot: Snapshot, options: Options) -> Scope:
    if not options.nmis:
        return EVERY_SITE
    scope = Scope.of_nmis(options.nmis)
    known = set(listed(snapshot.read(SITES, scope, columns=["nmi"])["nmi"]))
    if scope.sites is not None and (unknown := sorted(set(listed(nmis_of(scope.sites))) - known)):
        raise NetbillError(f"{', '.join(unknown)}: no such site in this store; check the NMI, or load its sites row")
    return scope


def _split(chosen: Scope, tasks: int) -> list[Scope]:
    if tasks <= 1:
        return [chosen]
    return [scope if chosen.sites is None else scope.only(chosen.sites) for scope in Scope.split(tasks)]


def estimated_sites(snapshot: Snapshot) -> int:
    """Estimate the number of sites from the log alone, by the rows that its commits wrote."""
    by_commit = Counter[int]()
    for part in snapshot.parts(SITES):
        by_commit[part.commit] += part.rows
    return max(max(by_commit.values(), default=0), by_commit.total() // 2)


def _rows_changed(job: DraftJob) -> int:
    oldest = min((baseline.commit for baseline in job.baselines.values()), default=job.snapshot.number)
    return sum(part.rows for part in changed_parts(job.snapshot, oldest))
