"""Rates a month, or the changed sites of issued months, into a draft."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.drafting import Drafter, DraftJob
from netbill.billing.freshness import why_stale
from netbill.billing.old_factors import OldFactor, old_factors, warn_of_old_factors
from netbill.billing.options import DEFAULTS, Options
from netbill.billing.planning import DraftPlan, plan
from netbill.billing.review.cutover import months_not_run
from netbill.engine import LOOP, Engine
from netbill.ledger.drafts import Draft, all_drafts, issued_drafts, latest_draft, step_on, verdict_on
from netbill.ledger.numbering import retailer_totals
from netbill.ledger.reading import invoices
from netbill.model.arrays import Values, bools, ints, listed
from netbill.model.codes import LineKind
from netbill.model.errors import NetbillError
from netbill.model.facts import DraftFacts, Step
from netbill.model.periods import Month, day_date, today
from netbill.model.progress import log
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_ACCOUNTS, DRAFT_HOLDS, DRAFT_LINES, DRAFT_OUTCOMES
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot, Store

_FEW_LINES = 100_000  # checked and issued faster here than on a cluster


@dataclass
class _DraftedScope:
    """What one task wrote, and a few totals."""

    retailers: dict[str, dict[str, int]]
    waiting: Counter[Month]
    parts: list[Part] = field(default_factory=list)
    outcomes: dict[Month, Counter[str]] = field(default_factory=dict)
    reasons: Counter[str] = field(default_factory=Counter)
    unofficial: set[tuple[Month, str, str]] = field(default_factory=set)  # billing month, tariff and price year
    corrects: set[Month] = field(default_factory=set)  # the months in which it cancels a line
    old_factors: set[OldFactor] = field(default_factory=set)
    limited_sites: int = 0  # those whose waivers it judged
    old_sites: int = 0  # small customers with a first bill for days beyond the back-billing limit
    not_run: Counter[int] = field(default_factory=Counter)  # sites, by the first day of an earlier month that they need


def rate(
    store: Store,
    month: Month | None,
    engine: Engine = LOOP,
    options: Options = DEFAULTS,
    before_rating: Callable[[], None] = lambda: None,
) -> Draft | None:
    """Rate a month, or with None a backfill. Return the draft, reused if still good, or None if nothing changed."""
    snapshot = store.snapshot()
    if (draft := latest_draft(snapshot, month)) and _still_good(snapshot, draft, options):
        return draft
    planned = plan(snapshot, month, options)
    if not planned.scopes:
        return None
    before_rating()
    job = planned.job
    first_run = month is not None and month not in job.baselines
    tasks = engine.map(partial(_draft_task, job), planned.scopes, "rating", small=planned.small and not first_run)
    _check_unofficial(job, {found for task in tasks for found in task.unofficial}, options)
    _warn_of_dates(job, month, {one for task in tasks for one in task.corrects}, options)
    warn_of_old_factors({one for task in tasks for one in task.old_factors})
    if old := sum(task.old_sites for task in tasks):
        log.warning(
            "%s: %s small customers have days before %s, beyond the back-billing limit. A first run bills them in "
            "full, but a later increase will be waived",
            *(month, f"{old:,}", day_date(job.earliest)),
        )
    if not_run := sum((task.not_run for task in tasks), Counter[int]()):
        log.warning(
            "%s: %s site(s) have days or reads after their `billed_to` in earlier months that have not been issued. "
            "Bill them with `netbill run`, from %s; `netbill export review` lists them",
            *(month, f"{not_run.total():,}", Month.of(min(not_run))),
        )
    parts = [part for task in tasks for part in task.parts]
    # Whatever was committed meanwhile, the draft is true of its snapshot. `issue` finds out if it is stale.
    after = store.commit(snapshot, Step.RATE, parts, _facts(planned, tasks, month, options), conflicts=lambda _: False)
    return Draft(after.folder, after.commits[-1])


def _warn_of_dates(job: DraftJob, month: Month | None, corrects: set[Month], options: Options) -> None:
    """Warn of a doubtful issue date and of earlier months left unbilled, which no check of the draft can see."""
    on = options.issue_date or today()
    if Month.of(on) < (latest := max(job.months)):
        log.warning("the issue date, %s, is before %s, a month that it bills; check --issue-date", on, latest)
    elif corrects and on < (billed := max(_first_billed(job.snapshot, corrects))):
        log.warning("the issue date, %s, is before %s, the date of a bill that it corrects; check it", on, billed)
    if month and (failed := _failed_before(job, month)):
        log.warning("%s failed the gate and is still unbilled; use `netbill run`", ", ".join(failed))
    if month and job.limits.first_issues:
        rated = {name for facts in job.snapshot.facts(DraftFacts) for name in facts["months"]} | {str(month)}
        if skipped := [str(m) for m in min(job.limits.first_issues).through(month) if str(m) not in rated]:
            log.warning("%s had no run, so those days and reads are unbilled; use `netbill run`", ", ".join(skipped))


def _failed_before(job: DraftJob, month: Month) -> list[str]:
    latest = {
        d.month: d for d in all_drafts(job.snapshot) if d.month and d.month < month and d.month not in job.baselines
    }
    return [str(m) for m, d in sorted(latest.items()) if (found := verdict_on(job.snapshot, d)) and not found.passed]


def _first_billed(snapshot: Snapshot, months: set[Month]) -> Iterator[date]:
    issued = invoices(snapshot)
    return (next(i.issue_date for i in issued if i.first_month <= str(month) <= i.month) for month in months)


def _still_good(snapshot: Snapshot, draft: Draft, options: Options) -> bool:
    facts = draft.facts
    if step_on(snapshot, draft, Step.ISSUE) or why_stale(snapshot, draft) or facts["request"] != options.request:
        return False
    if (verdict := verdict_on(snapshot, draft)) and not verdict.passed:
        return False
    if step_on(snapshot, draft, Step.APPROVE):
        return options.issue_date in (None, draft.issue_date)
    if draft.format_1 or snapshot.at(draft.snapshot).settings != snapshot.settings:
        return False
    allowed = options.allow_unofficial_prices or not facts["unofficial"]
    return allowed and draft.issue_date == (options.issue_date or today())


def _draft_task(job: DraftJob, scope: Scope) -> _DraftedScope:
    drafter = Drafter(job, scope).draft()
    lines = pa.concat_tables([DRAFT_LINES.empty(), *(draft.lines for draft in drafter.months.values())])
    task = _DraftedScope(retailer_totals(lines, job.baselines), drafter.waiting, drafter.peaks.write())
    task.limited_sites = drafter.limited_sites
    for month, draft in drafter.months.items():
        tables = {
            DRAFT_LINES: draft.lines,
            DRAFT_OUTCOMES: draft.outcomes,
            DRAFT_ACCOUNTS: draft.rated.accounts,
            DRAFT_HOLDS: draft.rated.holds,
        }
        for table, rows in tables.items():
            task.parts += write_part(job.snapshot.folder, table, rows, month)
        task.outcomes[month] = _counted(draft.outcomes["outcome"])
        task.reasons += _counted(draft.rated.holds["reason"])
        task.unofficial |= {(month, *found) for found in draft.rated.unofficial}
        task.old_factors |= old_factors(job.snapshot, scope, draft.rated.lines)
        if pc.any(pc.equal(draft.lines["kind"], LineKind.CANCEL)).as_py():
            task.corrects.add(month)
        if month not in job.baselines:
            old = bools(draft.lines["small"]) & (ints(draft.lines["from"]) < job.earliest)
            task.old_sites += len(np.unique(ints(draft.lines["site"])[old]))
    if not any(issued <= job.months[0] for issued in job.baselines):  # the store's first month
        task.not_run.update(months_not_run(job.snapshot, scope, job.months[0]).tolist())
    return task


def _counted(column: Values) -> Counter[str]:
    return Counter({row["values"]: row["counts"] for row in listed(pc.value_counts(column))})


def _check_unofficial(job: DraftJob, used: set[tuple[Month, str, str]], options: Options) -> None:
    """Refuse unofficial prices unless they are allowed. Correcting a year billed on them needs no permission."""
    allowed = {year for draft in issued_drafts(job.snapshot) for _, year in draft.facts["unofficial"]}
    refused = sorted({(code, year) for month, code, year in used if month not in job.baselines or year not in allowed})
    if not refused:
        return
    codes, years = (", ".join(sorted(set(names))) for names in zip(*refused, strict=True))
    if not options.allow_unofficial_prices:
        raise NetbillError(
            f"the {years} prices of {codes} are unofficial: third-party copies, not the distributor's own list. "
            "Load the official ones with `netbill tariffs import`, or pass --allow-unofficial-prices"
        )
    log.warning("billing %s on unofficial %s prices", codes, years)


def _facts(planned: DraftPlan, tasks: list[_DraftedScope], month: Month | None, options: Options) -> DraftFacts:
    job = planned.job
    months = sorted({*job.months, *(month for task in tasks for month in task.outcomes)})
    waiting = sum((task.waiting for task in tasks), Counter[Month]())
    unofficial = {(code, year) for task in tasks for _, code, year in task.unofficial}
    lines = sum(part.rows for task in tasks for part in task.parts if part.table == DRAFT_LINES.name)
    return {
        "snapshot": job.snapshot.number,
        "month": str(month) if month else None,
        "months": [str(m) for m in months],
        "corrected": [str(m) for m in months if m in job.baselines],
        "settles": [] if options.nmis else [str(m) for m in sorted({*months, *job.baselines}) if not waiting[m]],
        "waiting": waiting.total(),
        "request": options.request,
        "issue_date": (options.issue_date or today()).isoformat(),
        "recoverable_from": day_date(job.earliest).isoformat(),
        "limited_sites": sum(task.limited_sites for task in tasks),
        "dated": options.issue_date is not None,
        "small": planned.small and lines < _FEW_LINES,
        "outcomes": {str(m): sum((task.outcomes.get(m, Counter()) for task in tasks), Counter[str]()) for m in months},
        "hold_reasons": sum((task.reasons for task in tasks), Counter[str]()),
        "unofficial": sorted(map(list, unofficial)),
        "tasks": [
            {"buckets": [scope.first, scope.last], "retailers": task.retailers}
            for scope, task in zip(planned.scopes, tasks, strict=True)
        ],
    }
