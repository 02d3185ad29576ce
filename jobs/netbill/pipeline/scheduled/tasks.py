"""The steps of a bill, as a scheduler runs them: each in its own process, safe to repeat, and returning small JSON."""

from collections.abc import Iterable
from contextlib import suppress

from netbill.billing.approval import OwnDraftError, approve, why_unapproved
from netbill.billing.check import check
from netbill.billing.issue import issue
from netbill.billing.rate import rate
from netbill.engine import Engine
from netbill.ingest.finding import find_files
from netbill.ledger.drafts import Draft, draft_named, step_on
from netbill.ledger.reading import issued_months
from netbill.loading.load import load
from netbill.model.arrays import listed
from netbill.model.errors import GateFailedError, InputError, NetbillError, TransientError
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.model.progress import log
from netbill.model.tables.billing import LINE_TOTALS
from netbill.model.tables.files import FILES
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.pipeline.run import Billed, Stopwatch, bill_once, passed, until_fresh
from netbill.pipeline.scheduled.task_order import Json
from netbill.pipeline.scheduled.task_order import Order as Order
from netbill.pipeline.summary import draft_summary, draft_totals, issue_summary
from netbill.receivables.answers import deliver_all
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot, Store


def files_are_in(order: Order) -> bool:
    """Return whether the inbox has a file that is new to the store, or the month is loaded or billed already.

    The gate decides later whether that is all of the data.
    """
    if not order.inbox:
        return True
    snapshot, month = Store(order.store).snapshot(), Month.parse(order.month)
    spans = (part.days for part in snapshot.parts(READS) if part.days)
    has_reads = any(first <= month.last and month.first < end for first, end in spans)
    if has_reads or snapshot.parts(INTERVAL_DAYS, month) or month in issued_months(snapshot):
        return True
    files, faults = find_files([order.inbox], snapshot.folder.url)
    seen = snapshot.read(FILES, columns=["file", "size"]).to_pydict()
    new = {(file.name, file.size) for file in files} - set(zip(seen["file"], seen["size"], strict=True))
    if not new:
        say([f"Waiting for {month}: nothing new in {order.inbox}", *faults])
    return bool(new)


def load_inbox(order: Order) -> list[str]:
    """Load the inbox, and return the summary. An unreadable inbox is an error; a file that is set aside is not."""
    with order.working() as (store, engine):
        loaded = load(store, [order.inbox], engine)
    if unreadable := [fault for fault in loaded.unread if fault.file == order.inbox]:
        raise InputError(unreadable)
    return say(loaded.summary())


def rate_draft(order: Order, month: Month | None) -> str | None:
    """Rate a month, or with no month the corrections. Return the draft's hash, or None if nothing has changed."""
    if month is None:
        order.open_store(writing=False)  # a mistyped store is not created
    with order.working() as (store, engine):
        draft = rate(store, month, engine, order.options(store.snapshot()))
    if draft:
        say([*draft_summary(draft), *draft_totals(draft)])
    return draft.hash if draft else None


def check_draft(order: Order, name: str) -> Json | None:
    """Check a draft, and return the question for an approver if it needs one. Raises GateFailedError."""
    with order.working() as (store, engine):
        draft = draft_named(store.snapshot(), name)
        try:
            verdict = check(store, draft, engine, max_held=order.max_held, accept_movement=order.accept_movement)
            passed(store, verdict)
        except GateFailedError:
            with suppress(NetbillError):  # the gate's failure is the news
                say(_pack_of(store, draft, engine))
            raise
        checks = say(
            [*(f"Warning: {found}" for found in verdict.warnings), f"Data Docs: {store.folder.locate(verdict.docs)}"]
        )
        if not why_unapproved(store.snapshot(), draft):
            return None
        lines = [*draft_summary(draft), "", *draft_totals(draft), "", *checks, *_pack_of(store, draft, engine)]
    lines.append(f"Prepared by {draft.commit.user}, so someone else must approve it.")
    return {
        "draft": name,
        "subject": f"Issue the {f'invoices for {draft.month}' if draft.month else 'corrections'}?",
        "body": "\n".join(f"    {line}" for line in "\n".join(lines).splitlines()),  # Markdown shows this as it is
    }


def _pack_of(store: Store, draft: Draft, engine: Engine) -> list[str]:
    from netbill.finance.pack.report import report  # slow to import

    return [f"Finance pack: {report(store, draft.month, engine).page}"] if draft.month else []


def awaits_approval(order: Order, name: str) -> bool:
    """Return whether the draft still needs approval. An earlier try, or the command line, may have given it."""
    snapshot = Store(order.store).snapshot()
    draft = draft_named(snapshot, name)
    return not step_on(snapshot, draft, Step.ISSUE) and why_unapproved(snapshot, draft) is not None


def approve_draft(order: Order, name: str, approver: str) -> bool:
    """Record an approval. Return False if it does not count, because the approver prepared the draft."""
    if not awaits_approval(order, name):
        return True
    store = Store(order.store, approver)
    try:
        commit = approve(store, draft_named(store.snapshot(), name))
    except OwnDraftError as error:
        log.warning("%s", error)
        return False
    log.info("Approved by %s at %s", commit.user, commit.time)
    return True


def issue_draft(order: Order, name: str | None) -> list[str]:
    """Issue and deliver a draft. Return the months whose finance packs are now out of date.

    With no draft, it still delivers whatever an earlier run left behind.
    """
    with order.working() as (store, engine):
        draft = draft_named(store.snapshot(), name) if name else None
        month = draft.month if draft else None
        billed = until_fresh(
            lambda: bill_once(store, month, engine, order.options(store.snapshot()), Stopwatch()),
            first=lambda: Billed(month, draft, invoices=issue(store, draft, engine) if draft else []),
        )
        try:
            delivered = deliver_all(store, engine)
        except NetbillError as error:
            raise TransientError(str(error)) from error
    if billed.awaits_approval:
        raise NetbillError(
            "the inputs changed after the approval, so nothing was issued; "
            "trigger a new run to have the new totals approved"
        )
    snapshot = store.snapshot()
    say(issue_summary(snapshot, billed.invoices, delivered))
    return _months_posted_since(snapshot, draft) if draft else []


def _months_posted_since(snapshot: Snapshot, draft: Draft) -> list[str]:
    """Return the months posted to since the draft. It reads the log, so a retry finds what its first try issued."""
    parts = (part for part in snapshot.parts(LINE_TOTALS) if part.commit > draft.commit.number)
    months = {month for part in parts for month in listed(read_part(snapshot.folder, part)["posted"].unique())}
    return sorted(months | ({str(draft.month)} if draft.month else set()))


def report_month(order: Order) -> Json:
    from netbill.finance.accrual.accrue import last_issues
    from netbill.finance.pack.report import report

    with order.working(writing=False) as (store, engine):
        snapshot, month = store.snapshot(), Month.parse(order.month)
        if month in issued_months(snapshot) and not last_issues(snapshot, month):
            return {"month": order.month, "verdict": say([f"No site had begun by {month}, so it has no pack"])[0]}
        pack = report(store, month, engine)
    say([pack.verdict, *pack.actions, f"Pack: {pack.page}", f"Workbook: {pack.workbook}"])
    if pack.breaks:  # which may only be another job's invoices, issued and not yet delivered
        raise TransientError("\n".join([f"{order.month} does not reconcile:", *pack.breaks]))
    return {"month": order.month, "page": pack.page, "workbook": pack.workbook, "verdict": pack.verdict}


def say(lines: Iterable[object]) -> list[str]:
    """Log the lines, and return them."""
    said = [str(line) for line in lines]
    for line in said:
        log.info("%s", line)
    return said
