"""The order of steps in a run (load, rate, check, issue, report) and in a backfill."""

import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from netbill.billing.approval import why_unapproved
from netbill.billing.check import check
from netbill.billing.freshness import why_stale
from netbill.billing.issue import StaleDraftError, issue
from netbill.billing.options import DEFAULTS, Options
from netbill.billing.planning import count_waiting
from netbill.billing.rate import rate
from netbill.engine import LOOP, Engine
from netbill.ledger.drafts import Draft
from netbill.ledger.reading import Invoice, issued_months
from netbill.loading.load import Loaded, load
from netbill.model.errors import Fault, GateFailedError, InputError, NetbillError
from netbill.model.periods import Month
from netbill.model.progress import log
from netbill.model.verdict import Verdict
from netbill.quality.judging import judge
from netbill.receivables.answers import deliver_all
from netbill.storage.store import Store, retrying

if TYPE_CHECKING:
    from netbill.finance.pack.report import Pack

_ATTEMPTS = 3


class Stopwatch(defaultdict[str, float]):
    """Seconds by step."""

    def __init__(self) -> None:
        super().__init__(float)

    @contextmanager
    def timing(self, step: str) -> Iterator[None]:
        started = time.monotonic()
        try:
            yield
        finally:
            self[step] += time.monotonic() - started


@dataclass
class Billed:
    """The result of billing one month. A backfill has no month."""

    month: Month | None
    draft: Draft | None = None  # none when nothing had changed
    verdict: Verdict | None = None
    invoices: list[Invoice] = field(default_factory=list)
    delivered: list[str] = field(default_factory=list)  # with any that an earlier run left behind
    awaits_approval: bool = False
    waiting: int = 0  # site-months that a backfill would look at
    pack: "Pack | None" = None


def run(
    store: Store,
    months: Sequence[Month],
    paths: Sequence[str | os.PathLike[str]] = (),
    engine: Engine = LOOP,
    options: Options = DEFAULTS,
    watch: Stopwatch | None = None,
) -> Iterator[Loaded | Billed]:
    """Load the files, then bill and report each month. Yield each result as it comes; a failed gate stops the rest."""
    watch = Stopwatch() if watch is None else watch
    if missing := [str(path) for path in paths if "://" not in str(path) and not Path(path).expanduser().exists()]:
        raise InputError(Fault(path, None, "no such file or folder, so nothing was billed") for path in missing)
    if not set(months) <= set(issued_months(store.snapshot())):
        engine.warm_up()
        judge.start()
    if paths:
        with watch.timing("load"):
            loaded = load(store, paths, engine)
        yield loaded
    # Slow to import, and a backfill has no use for them.
    from netbill.finance.accrual.accrue import last_issues
    from netbill.finance.pack.report import report

    for month in months:
        try:
            billed = bill(store, month, engine, options, watch)
        except GateFailedError:
            with suppress(NetbillError):  # the gate's failure is the news
                log.info("Finance pack of the failed draft: %s", report(store, month, engine).page)
            raise
        if billed.awaits_approval or last_issues(store.snapshot(), month):  # else no site has begun yet
            with watch.timing("report"):
                billed.pack = report(store, month, engine)
        yield billed


def bill(
    store: Store,
    month: Month | None,
    engine: Engine = LOOP,
    options: Options = DEFAULTS,
    watch: Stopwatch | None = None,
) -> Billed:
    """Rate, check, issue and deliver a month, or with no month the corrections.

    Raises GateFailedError, having issued nothing, if a check fails.
    """
    watch = Stopwatch() if watch is None else watch
    billed = until_fresh(lambda: bill_once(store, month, engine, options, watch))
    with watch.timing("issue"):
        billed.delivered = deliver_all(store, engine)
    return billed


def backfill(store: Store, engine: Engine = LOOP, options: Options = DEFAULTS) -> Billed:
    """Rebill every issued site-month whose inputs have changed."""
    return bill(store, None, engine, options)


def until_fresh(afresh: Callable[[], Billed], first: Callable[[], Billed] | None = None) -> Billed:
    """Return the first attempt whose draft is not stale: `first`, if given, and then a few of `afresh`."""
    for attempt in filter(None, [first, *[afresh] * (_ATTEMPTS - 1)]):
        try:
            return attempt()
        except StaleDraftError:
            log.info("The store has changed since the draft was rated; rating and checking again")
    return afresh()


def bill_once(store: Store, month: Month | None, engine: Engine, options: Options, watch: Stopwatch) -> Billed:
    """Rate, check and, unless it needs approval, issue. Raises StaleDraftError if the inputs change meanwhile."""
    with watch.timing("rate"):
        draft = rate(store, month, engine, options, before_rating=judge.start)
    if draft is None:
        return Billed(month, waiting=count_waiting(store.snapshot(), options))
    with watch.timing("check"):
        verdict = retrying(check)(
            store, draft, engine, max_held=options.max_held, accept_movement=options.accept_movement
        )
    if not verdict.passed and (stale := why_stale(store.snapshot(), draft)):  # the change may be why it failed
        raise StaleDraftError(f"since the draft was rated, {stale}. Nothing was issued; run it again")
    billed = Billed(month, draft, passed(store, verdict), waiting=draft.facts["waiting"])
    billed.awaits_approval = why_unapproved(store.snapshot(), draft) is not None
    if not billed.awaits_approval:
        with watch.timing("issue"):
            billed.invoices = issue(store, draft, engine, options.issue_date)
    return billed


def passed(store: Store, verdict: Verdict) -> Verdict:
    """Return the verdict if it is a pass. Otherwise raise GateFailedError, naming each failure."""
    if verdict.passed:
        return verdict
    docs = [f"Data Docs: {store.folder.locate(verdict.docs)}"] if verdict.docs else []
    failures = (f"  {finding}" for finding in verdict.failures)
    raise GateFailedError("\n".join(["The draft failed its checks, so nothing was issued:", *failures, *docs]))
