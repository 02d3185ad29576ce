"""The steps of a day between runs, as a scheduler runs them."""

from datetime import date

from netbill.casework.queue.holds import hold_queue
from netbill.casework.queue.totals import worth_text
from netbill.engine import Engine
from netbill.model.periods import Month, parse_date, today
from netbill.model.text import count, one_line
from netbill.pipeline.matters import UNOWNED_NEAR_LIMIT
from netbill.pipeline.months import unbilled_months
from netbill.pipeline.scheduled.task_order import Order as Order
from netbill.pipeline.scheduled.tasks import say
from netbill.readiness.assessment import Readiness, assess
from netbill.readiness.cautions import CautionKind
from netbill.readiness.publishing import headline, publish, summary_lines
from netbill.readiness.requests import write_requests
from netbill.storage.folder import open_folder
from netbill.storage.store import Snapshot
from netbill.upkeep.compact import compact
from netbill.upkeep.reclaim import reclaim


def compact_store(order: Order) -> str:
    """Merge the small files that the loads left, and return the summary."""
    order.open_store(writing=False)  # a mistyped store is not created
    with order.working() as (store, engine):
        return say([compact(store, engine).summary()])[0]


def reclaim_store(order: Order) -> str:
    """Free the files of superseded drafts, and return the summary."""
    return say([reclaim(order.open_store(writing=False)).summary()])[0]


def publish_readiness(order: Order) -> list[str]:
    """Publish the readiness of each month to come, and write any requests. Return whatever needs a person."""
    as_at = parse_date(order.as_at) if order.as_at else today()
    matters: list[str] = []
    with order.working(writing=False) as (store, engine):
        snapshot = store.snapshot()
        for month in [Month.parse(order.month)] if order.month else unbilled_months(snapshot, as_at):
            readiness = assess(snapshot, month, as_at, engine, order.max_held)
            place = publish(store.folder, readiness)
            say([*summary_lines(readiness), *(warning.text for warning in readiness.warnings), f"Published: {place}"])
            if order.requests_to:
                asked = write_requests(snapshot, readiness, open_folder(order.requests_to))
                say([f"Wrote {count(len(asked.files), 'file')} of requests to {order.requests_to}"])
            if found := [matter for matter in _matters(readiness, order) if matter not in matters]:
                matters += [headline(readiness), *found, f"  See {place}"]
        return [*matters, *say(_near_the_limit(snapshot, as_at, engine))]


def _near_the_limit(snapshot: Snapshot, as_at: date, engine: Engine) -> list[str]:
    """Return a line on the holds that nobody owns, and that the back-billing limit has reached or soon will."""
    holds = hold_queue(snapshot, None, (), engine, as_at=as_at)
    urgent = UNOWNED_NEAR_LIMIT.apply(holds)
    if not urgent.num_rows:
        return []
    command = f"netbill queue --unowned --max-days-left {UNOWNED_NEAR_LIMIT.max_days_left}"
    return [f"Held with no owner, near or past the back-billing limit: {worth_text(urgent)}; see `{command}`"]


def _matters(readiness: Readiness, order: Order) -> list[str]:
    allowed = [CautionKind.UNOFFICIAL_PRICES] * order.allow_unofficial_prices
    found = [one_line(warning.text) for warning in readiness.warnings if warning.kind not in allowed]
    if readiness.fails_gate:
        found.insert(0, f"the run of {readiness.month} would fail the gate, which allows {order.max_held:g}% held")
    return [f"  {matter}" for matter in found]
