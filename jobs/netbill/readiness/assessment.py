"""Says what would be held if a month were billed now. It writes nothing."""

import os
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property, partial
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.options import DEFAULTS, Options
from netbill.billing.planning import estimated_sites, plan
from netbill.engine import LOOP, Engine
from netbill.engine.threads import MOST_THREADS, ThreadEngine
from netbill.finance.accrual.accrue import site_count
from netbill.finance.accrual.profile import profile_of
from netbill.ledger.drafts import miscalculated
from netbill.model.periods import Month, day_date, day_number, today
from netbill.model.settings import Settings
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.network.stores import book_of
from netbill.rating.holds import AsAt
from netbill.readiness.cautions import Caution, load_cautions, price_cautions, silent_providers
from netbill.readiness.gaps import GAPS
from netbill.readiness.prices import PriceFault
from netbill.readiness.rehearsal import RehearsalJob, rehearse
from netbill.storage.store import Snapshot

_SITES_IN_TASK = 60_000  # more sites to a task leave a smaller share of them to be rated
_VALUES_LIKE_A_SITE = 1000  # in what they cost
_SPARK_ON_MANY_CORES, _SPARK_ON_FEW_CORES = 2_000_000_000, 8_000_000_000  # values


class HeldSites(NamedTuple):
    """Some of the sites that would be held."""

    sites: int
    estimate: int | None  # cents without GST, of those that can be priced; None if none can
    unpriced: int


class SummaryRow(NamedTuple):
    provider: str | None
    reason: str
    held: HeldSites


@dataclass(frozen=True)
class Readiness:
    month: Month
    as_at: date
    due: date  # the last day whose data is due
    snapshot: int
    issued: bool
    sites: int  # those that the gate counts: billed, held or awaiting a read
    rated: int  # those that had to be rated to find out
    gaps: pa.Table  # GAPS, by NMI
    estimated: pa.Table  # GAPS that hold nobody, because like days fill them. Their data is still owed
    warnings: tuple[Caution, ...]
    max_held: float

    @cached_property
    def held(self) -> HeldSites:
        return _held_sites(self.gaps)

    @property
    def ready(self) -> int:
        return self.sites - self.held.sites

    @cached_property
    def summary(self) -> list[SummaryRow]:
        """A row for each provider and reason. A site with two reasons is in two rows, which share its estimate."""
        keys = self.gaps.group_by(["provider", "reason"]).aggregate([])
        rows = []
        for key in keys.sort_by([("provider", "ascending"), ("reason", "ascending")]).to_pylist():
            name = key["provider"]
            provider = pc.field("provider").is_null() if name is None else pc.field("provider") == name
            its = self.gaps.filter(provider & (pc.field("reason") == key["reason"]))
            rows.append(SummaryRow(name, key["reason"], _held_sites(its)))
        return rows

    @property
    def fails_gate(self) -> bool:
        """Whether more sites are held than the month's run allows."""
        return not self.issued and self.held.sites > int(Decimal(str(self.max_held)) * self.sites / 100)

    @property
    def needs_person(self) -> bool:
        """Whether something would stop the month. A few held sites alone are ordinary."""
        return self.fails_gate or bool(self.warnings)


def assess(
    snapshot: Snapshot,
    month: Month,
    as_at: date | None = None,
    engine: Engine = LOOP,
    max_held: float = DEFAULTS.max_held,
) -> Readiness:
    """Return the month's readiness, counting only the meter data that is due by `as_at`, which defaults to today."""
    as_at = as_at or today()
    due = day_number(as_at) - Settings.of(snapshot.settings).data_due_days
    planned = plan(snapshot, month, Options(everything=True))
    draft = replace(planned.job, fresh_peaks=miscalculated(snapshot, (month,)))
    sites = site_count(snapshot, month) or estimated_sites(snapshot)
    job = RehearsalJob(draft, AsAt(day_number(as_at), due), profile_of(snapshot, book_of(snapshot), month, sites))
    engine = engine if _worth_spark(snapshot, month, sites) else ThreadEngine()
    found = engine.map(partial(rehearse, job), _tasks(planned.scopes, sites), "rehearsing")

    gaps = pa.concat_tables([GAPS.empty(), *(some for task in found for some in task.gaps)])
    gaps = gaps.sort_by([(name, "ascending") for name in ("nmi", "from", "suffix", "reason")])
    estimated = pa.concat_tables([GAPS.empty(), *(some for task in found for some in task.estimated)])
    warnings = (
        *price_cautions(sum((task.prices for task in found), Counter[PriceFault]()), draft.baselines),
        *silent_providers(gaps, {name for task in found for name in task.heard_from}, min(due, month.last)),
        *load_cautions(snapshot, month),
    )
    return Readiness(
        month=month,
        as_at=as_at,
        due=day_date(due),
        snapshot=snapshot.number,
        issued=month in draft.baselines,
        sites=sum(task.sites for task in found),
        rated=sum(task.rated for task in found),
        gaps=gaps,
        estimated=estimated,
        warnings=warnings,
        max_held=max_held,
    )


def _worth_spark(snapshot: Snapshot, month: Month, sites: int) -> bool:
    """Return whether the month is too large for threads. That comes sooner where they would leave cores idle."""
    work = sum(part.values for part in snapshot.parts(INTERVAL_DAYS, month)) + sites * _VALUES_LIKE_A_SITE
    return work > (_SPARK_ON_MANY_CORES if (os.cpu_count() or 1) > MOST_THREADS else _SPARK_ON_FEW_CORES)


def _tasks(scopes: list[Scope], sites: int) -> list[list[Scope]]:
    """Join the run's scopes into tasks of equal size, enough for every thread."""
    step = max(len(scopes) // len(Scope.split(max(-(-sites // _SITES_IN_TASK), ThreadEngine.threads))), 1)
    return [scopes[start : start + step] for start in range(0, len(scopes), step)]


def _held_sites(gaps: pa.Table) -> HeldSites:
    unpriced = gaps["site"].filter(gaps["estimate"].is_null())
    return HeldSites(len(pc.unique(gaps["site"])), pc.sum(gaps["estimate"]).as_py(), len(pc.unique(unpriced)))
