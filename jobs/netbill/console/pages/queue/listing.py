"""The list of holds, the list of review items, and their downloads."""

from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa
from fastapi import APIRouter
from starlette.responses import Response

from netbill.billing.export import draft_warnings
from netbill.casework.queue.filters import QueueFilter, choices_in
from netbill.casework.queue.kept import UNRELATED
from netbill.casework.queue.rows import DOLLARS, QUEUE_COLUMNS, STATUSES, as_exported
from netbill.casework.queue.shown import fingerprint, ticks_of
from netbill.casework.queue.totals import QueueSummary, summary_of, totals_by
from netbill.console.downloads import download
from netbill.console.pages.queue.address import QueueAddress
from netbill.console.pages.queue.cached_rows import holds_of, review_of, review_sizes, unpriced_months
from netbill.console.paging import paging
from netbill.console.visit import Visit, Visiting
from netbill.finance.pack.exceptions import HOLD_REMEDIES
from netbill.finance.pack.review import REVIEW_WORDING
from netbill.model.arrays import Row
from netbill.model.errors import UsageError
from netbill.model.money import scaled
from netbill.model.periods import Month
from netbill.model.tables.casework import Queue
from netbill.render.csv_text import csv_header, csv_rows

router = APIRouter()

_REMEDIES: dict[str, str] = {
    **{str(reason): remedy for reason, remedy in HOLD_REMEDIES.items()},
    **{str(reason): remedy for reason, (_, remedy) in REVIEW_WORDING.items()},
}
_CHOSEN_BY = ("month", "reason", "retailer", "provider", "tariff", "owner")
_BLOCK = 10_000  # rows of a download


@dataclass(frozen=True)
class MatchingCases:
    """What a filter finds in a queue."""

    rows: pa.Table  # in the queue's own order
    fingerprint: str
    summary: QueueSummary
    by_reason: list[Row]


def queued(address: QueueAddress) -> pa.Table:
    """Return the queue that an address chooses from."""
    if address.queue is Queue.HOLDS:
        return holds_of(address.visit)
    return review_of(address.visit, address.where.month, address.where.nmis)


def matching(address: QueueAddress) -> MatchingCases:
    """Return the rows that pass an address's filter."""

    def work() -> MatchingCases:
        rows = address.where.apply(queued(address))
        money = DOLLARS[address.queue]
        by_reason = [
            row | {"cents": None if row[money] is None else scaled(row[money], 2)}
            for row in totals_by(rows, "reason").to_pylist()
        ]
        return MatchingCases(rows, fingerprint(rows), summary_of(rows), by_reason)

    return address.visit.cached("queue filter", (address.queue, address.where), work, unmoved_by=UNRELATED, most=6)


def _in_order(address: QueueAddress) -> pa.Table:
    key = (address.queue, address.where, address.order)
    rows = matching(address).rows
    return address.visit.cached("queue order", key, lambda: address.order.apply(rows), unmoved_by=UNRELATED, most=6)


def _unpriced(address: QueueAddress) -> list[Month]:
    months = unpriced_months(address.visit) if address.queue is Queue.HOLDS else ()
    return [month for month in months if address.where.month in (None, month)]


@router.get("/queue")
def holds_page(visit: Visiting) -> Response:
    return _list_page(visit, Queue.HOLDS)


@router.get("/queue/review")
def review_page(visit: Visiting) -> Response:
    return _list_page(visit, Queue.REVIEW)


def _list_page(visit: Visit, queue: Queue) -> Response:
    address = QueueAddress.of(visit, queue)
    shared = {"section": "Queue", "address": address, "holds": queue is Queue.HOLDS, "statuses": STATUSES[queue]}
    try:
        rows = _in_order(address)
    except UsageError as error:  # the form comes back, with what was typed
        return visit.page("queue/list.html", 400, **shared, choices=dict.fromkeys(_CHOSEN_BY, ()), fault=str(error))
    where = address.where
    shown = paging(visit.asked("page"), rows.num_rows)
    page = rows.slice(shown.start, shown.size)
    return visit.page(
        "queue/list.html",
        **shared,
        fault=None,
        choices=_choices(address, where),
        found=matching(address),
        paging=shown,
        rows=page.to_pylist(),
        ticks=ticks_of(page),
        remedies=_REMEDIES,
        unpriced=_unpriced(address),
        rated=where.month in review_sizes(visit) if where.month else bool(review_sizes(visit)),
        warnings=visit.cached("queue drafts", where.month, lambda: list(draft_warnings(visit.snapshot, where.month))),
    )


def _choices(address: QueueAddress, where: QueueFilter) -> dict[str, list[str]]:
    rows = queued(address)
    choices = {name: choices_in(rows, name) for name in _CHOSEN_BY}
    months = choices["month"] if address.queue is Queue.HOLDS else map(str, review_sizes(address.visit))
    return choices | {"month": sorted({*months, *([str(where.month)] if where.month else [])}, reverse=True)}


@router.get("/queue/download")
def holds_file(visit: Visiting) -> Response:
    return _csv_file(QueueAddress.of(visit, Queue.HOLDS))


@router.get("/queue/review/download")
def review_file(visit: Visiting) -> Response:
    return _csv_file(QueueAddress.of(visit, Queue.REVIEW))


def _csv_file(address: QueueAddress) -> Response:
    rows = as_exported(_in_order(address))

    def blocks() -> Iterator[bytes]:
        yield csv_header(QUEUE_COLUMNS[address.queue])
        yield from (csv_rows(rows.slice(start, _BLOCK)) for start in range(0, rows.num_rows, _BLOCK))

    name = (address.queue, address.where.month, "unpriced" if _unpriced(address) else None)
    return download(f"{'-'.join(str(part) for part in name if part)}.csv", blocks())
