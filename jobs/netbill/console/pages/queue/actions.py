"""What is done to rows of a queue. A GET of an action's address shows what it would do, and a POST does it."""

from enum import StrEnum

import pyarrow as pa
from fastapi import APIRouter
from starlette.responses import Response

from netbill.casework.queue import annotations
from netbill.casework.queue.filters import choices_in, parse_whole
from netbill.casework.queue.releases import ReleasedHolds, release_holds
from netbill.casework.queue.selection import CaseSelection
from netbill.casework.queue.shown import QueueChangedError, ShownCases, fingerprint, ticked_rows, unchanged_rows
from netbill.casework.queue.totals import cases_text, summary_of, worth_text
from netbill.console.pages.queue.address import PATHS, QueueAddress
from netbill.console.pages.queue.listing import matching, queued
from netbill.console.paging import paging
from netbill.console.visit import Visit, Visiting
from netbill.model.errors import NetbillError, UsageError
from netbill.model.progress import log
from netbill.model.tables.casework import Queue
from netbill.storage.store import Store

router = APIRouter()

MOST_RELEASED = 1000  # site-months, each of which is rated: on a large store, about a hundred a second
_LISTED = 20  # rows on a page


class QueueAction(StrEnum):
    ASSIGN = "assign"
    NOTE = "note"
    RELEASE = "release"
    ESTIMATE = "estimate"
    CLEAR = "clear"
    REOPEN = "reopen"


_RELEASES = (QueueAction.RELEASE, QueueAction.ESTIMATE)
_OFFERED = {
    Queue.HOLDS: (QueueAction.ASSIGN, QueueAction.NOTE, *_RELEASES),
    Queue.REVIEW: (QueueAction.ASSIGN, QueueAction.NOTE, QueueAction.CLEAR, QueueAction.REOPEN),
}


def _add_route(queue: Queue, action: QueueAction) -> None:
    @router.api_route("/".join(("", *PATHS[queue], action)), methods=["GET", "POST"])
    def route(visit: Visiting) -> Response:
        return _answer(QueueAddress.of(visit, queue), action)


for _queue, _actions in _OFFERED.items():
    for _action in _actions:
        _add_route(_queue, _action)


def _answer(address: QueueAddress, action: QueueAction) -> Response:
    visit = address.visit
    back = address.url(page=visit.request.query_params.get("from_page"))
    shared = {"section": "Queue", "address": address, "action": action, "back": back}
    try:
        if visit.request.method == "POST":
            return visit.done(_act(address, action), back)
        return visit.page("queue/action.html", **shared, **_preview(address, action))
    except QueueChangedError as error:
        return visit.page("queue/changed.html", 409, **shared, cause=str(error))


def _chosen(address: QueueAddress) -> pa.Table:
    """Return the rows that were ticked, or all that the filter matched. Raises QueueChangedError."""
    query = address.visit.request.query_params
    if query.get("rows") == "all":
        return unchanged_rows(matching(address).rows, query.get("seen", ""))
    return ticked_rows(queued(address), set(query.getlist("tick")))


def _selection(address: QueueAddress, rows: pa.Table, as_of: int) -> CaseSelection:
    return CaseSelection(address.queue, shown=ShownCases(rows, queued(address), as_of))


def _preview(address: QueueAddress, action: QueueAction) -> dict[str, object]:
    visit, rows = address.visit, _chosen(address)
    too_many = action in _RELEASES and summary_of(rows).cases > MOST_RELEASED
    trial = _trial(address, rows, action) if action in _RELEASES and rows.num_rows and not too_many else None
    touched = trial.rows if trial else rows
    refused = list(trial.refusals()) if trial else []
    listed = paging(visit.asked("page"), touched.num_rows, _LISTED)
    return {
        "holds": address.queue is Queue.HOLDS,
        "chosen": cases_text(rows) if rows.num_rows else None,
        "most": MOST_RELEASED if too_many else None,
        "trial": trial,
        "cases": cases_text(touched),
        "worth": worth_text(touched),
        "paging": listed,
        "rows": address.order.apply(touched).slice(listed.start, listed.size).to_pylist(),
        "refused": refused,
        "refused_paging": paging(visit.asked("refused_page"), len(refused), _LISTED),
        "owners": sorted({visit.visitor.name, *choices_in(queued(address), "owner")}),
    }


def _trial(address: QueueAddress, rows: pa.Table, action: QueueAction) -> ReleasedHolds:
    """Return the dry run of a release."""
    snapshot = address.visit.snapshot

    def work() -> ReleasedHolds:
        store, selection = Store(snapshot.folder.url), _selection(address, rows, snapshot.number)
        return release_holds(store, selection, "a dry run", estimate=action is QueueAction.ESTIMATE, dry_run=True)

    return address.visit.cached("queue dry run", (action, fingerprint(rows)), work)


def _act(address: QueueAddress, action: QueueAction) -> str:
    """Do it, and return what happened."""
    visit = address.visit
    with visit.acting() as store:
        if not (rows := _chosen(address)).num_rows:
            raise UsageError("No rows were chosen. Tick some in the queue.")
        if action in _RELEASES:
            return _release(address, store, rows, estimate=action is QueueAction.ESTIMATE)
        return _annotate(visit, store, _selection(address, rows, visit.snapshot.number), action)


def _annotate(visit: Visit, store: Store, selection: CaseSelection, action: QueueAction) -> str:
    reason = visit.asked("reason")
    if action is QueueAction.ASSIGN:
        owner = annotations.NOBODY if visit.asked("unassign") else visit.asked("to")
        if not (owner or visit.asked("unassign")):
            raise UsageError("Give the new owner's name, or choose Unassign.")
        done = annotations.assign(store, selection, owner, reason)
        said = f"Assigned {cases_text(done.rows)} to {owner}" if owner else f"Unassigned {cases_text(done.rows)}"
    elif action is QueueAction.NOTE:
        done = annotations.add_note(store, selection, visit.asked("note"))
        said = f"Added a note to {cases_text(done.rows)}"
    elif action is QueueAction.CLEAR:
        done = annotations.clear_items(store, selection, reason)
        said = f"Cleared {cases_text(done.rows)}"
    else:
        done = annotations.reopen_items(store, selection, reason)
        said = f"Reopened {cases_text(done.rows)}"
    return f"{said}; {done.unchanged:,} needed no change." if done.unchanged else f"{said}."


def _release(address: QueueAddress, store: Store, rows: pa.Table, *, estimate: bool) -> str:
    visit = address.visit
    if summary_of(rows).cases > MOST_RELEASED:
        raise UsageError(f"The console releases at most {MOST_RELEASED:,} at once. Use `netbill queue release`.")
    # Data loaded since the dry run could have a release accept what nobody has looked at.
    as_of = min(parse_whole(visit.asked("as_of"), 0), visit.snapshot.number)
    done = release_holds(store, _selection(address, rows, as_of), visit.asked("reason"), estimate=estimate)
    if not done.rows.num_rows:
        raise NetbillError("\n".join(["Nothing was released.", *list(done.warnings())[:_LISTED]]))
    for warning in done.still_held():  # the dry run gave the refusals
        log.warning("%s", warning)
    refused = f"; {done.refused:,} could not be" if done.refused else ""
    then = "The next run or backfill bills what is no longer held."
    return f"Released {cases_text(done.rows)}{done.decided_text()}{refused}. {then}"
