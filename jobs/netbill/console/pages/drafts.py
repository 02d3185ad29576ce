"""The list of drafts, and the page on which one is approved."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from fastapi import APIRouter
from starlette.responses import Response

from netbill.billing.approval import approve, is_preparer
from netbill.billing.draft_state import DraftState, history_of, standing_of
from netbill.billing.signoff.corrections import corrections_in
from netbill.billing.signoff.invoiced import invoice_numbers, site_outcomes, to_invoice
from netbill.billing.signoff.last_month import month_on_month
from netbill.console.hosting import not_found
from netbill.console.paging import paging
from netbill.console.visit import Visit, Visiting
from netbill.ledger.drafts import Draft, all_drafts, draft_called, latest_draft, verdict_on, waiting_drafts
from netbill.loading.standing_refused import refused_standing
from netbill.model.errors import NetbillError, TransientError, UsageError
from netbill.model.facts import Step
from netbill.model.tables.standing import RETAILERS
from netbill.network.stores import book_of
from netbill.storage.store import Snapshot

router = APIRouter()
_T = TypeVar("_T")
_UNLOADED = [step for step in Step if step not in (Step.LOAD, Step.DISMISS)]


@router.get("/drafts")
def list_drafts(visit: Visiting) -> Response:
    snapshot = visit.snapshot
    waiting = waiting_drafts(snapshot)
    first = {draft.hash for draft in waiting}
    rest = [draft for draft in reversed(all_drafts(snapshot)) if draft.hash not in first]
    page = paging(visit.asked("page"), len(rest))
    rows = {
        name: [(standing_of(snapshot, draft), site_outcomes(draft), to_invoice(draft)) for draft in drafts]
        for name, drafts in (("waiting", waiting), ("rest", rest[page.start : page.stop]))
    }
    return visit.page("drafts/list.html", section="Drafts", paging=page, waiting=rows["waiting"], rest=rows["rest"])


@router.get("/drafts/{name}")
def show_draft(visit: Visiting, name: str) -> Response:
    snapshot, draft = visit.snapshot, _draft(visit, name)
    standing = standing_of(snapshot, draft)
    months, corrections, unreadable = None, None, ""
    try:
        if standing.state is not DraftState.RECLAIMED:
            months, corrections = _figures(visit, draft, month_on_month), _figures(visit, draft, corrections_in)
    except TransientError:
        raise
    except NetbillError as error:  # the verdict is wanted most when the draft's files are damaged
        unreadable = str(error)
    verdict = verdict_on(snapshot, draft)
    pack = f"reports/{draft.month}/pack.html"
    refused = partial(refused_standing, snapshot)
    return visit.page(
        "drafts/draft.html",
        section="Drafts",
        draft=draft,
        standing=standing,
        latest=latest_draft(snapshot, draft.month),
        history=history_of(snapshot, draft),
        own=is_preparer(visit.visitor.name, draft),
        run=visit.hosting.approval_run(draft.hash),
        refused=visit.cached("refused standing data", None, refused, unmoved_by=_UNLOADED) if standing.command else [],
        verdict=verdict,
        has_docs=bool(verdict and verdict.docs and snapshot.folder.exists(verdict.docs)),
        pack=pack if draft.month and snapshot.folder.exists(pack) else None,
        totals=to_invoice(draft),
        invoices=invoice_numbers(snapshot, draft),
        outcomes=site_outcomes(draft),
        months=months,
        corrections=corrections,
        unreadable=unreadable,
        retailers={row["retailer"]: row["name"] for row in snapshot.read(RETAILERS).to_pylist()},
        tariffs={code: tariff.name for code, tariff in book_of(snapshot).tariffs.items()},
    )


@router.post("/drafts/{name}/approve")
def approve_draft(visit: Visiting, name: str) -> Response:
    with visit.acting(approving=True) as store:
        draft = _draft(visit, name)
        if visit.asked("draft") != draft.hash:
            raise UsageError("Nothing was approved: the form does not name this draft. Load its page again.")
        try:
            approval = approve(store, draft, if_latest=True)
        except TransientError:
            raise
        except NetbillError as error:
            now = store.snapshot()
            values = {"standing": standing_of(now, draft), "latest": latest_draft(now, draft.month)}
            return visit.page("drafts/refused.html", 409, section="Drafts", draft=draft, why=str(error), **values)
    if visit.hosting.resume(visit.request, draft.hash):
        then = "The Airflow run that was waiting now goes on to issue it."
    else:
        then = f"It is not issued yet: netbill issue {draft.month or '--backfill'}, or a run of the DAG, does that."
    approved = f"Draft {draft.hash[:12]} is approved by {approval.user}."
    return visit.done(f"{approved} {then}", visit.url("drafts", draft.hash[:12]))


def _draft(visit: Visit, name: str) -> Draft:
    if draft := draft_called(visit.snapshot, name.lower()):
        return draft
    raise not_found(f"This store has no draft {name[:64]}. Choose one under Drafts, above.")


def _figures(visit: Visit, draft: Draft, work: Callable[[Snapshot, Draft], _T]) -> _T:
    """Return figures that no later commit alters, so that they are worked out once."""
    return visit.reader.remembered(work.__name__, draft.hash, None, partial(work, visit.snapshot, draft), most=64)
