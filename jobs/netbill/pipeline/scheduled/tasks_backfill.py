"""The steps that only the backfill DAG has: a reassignment file, and the dry run."""

from pathlib import Path

from netbill.billing.preview import preview
from netbill.model.money import dollars
from netbill.pipeline.scheduled.task_order import Json, Order
from netbill.pipeline.scheduled.tasks import say
from netbill.reassignment.reassign import Reassigned, as_if_reassigned, reassign

_SHOWN = 50


def record_reassignments(order: Order) -> list[str]:
    """Record the order's tariff changes, and return the first refusals. A refusal stops no other request."""
    requests = order.requests()
    order.open_store(writing=False)  # a mistyped store is not created
    return _told(reassign(order.open_store(), requests))


def dry_run(order: Order) -> Json:
    """Return what the reassignments, any new specs and the backfill would do together. Nothing is committed."""
    requests = order.requests()
    specs = Path(order.specs) if order.specs else None
    with (
        order.working(writing=False) as (store, engine),
        as_if_reassigned(store, requests, specs) as (snapshot, decided),
    ):
        store.start_writing()  # keeps `vacuum` off the preview's scratch files
        refusals = _told(decided) if requests else []
        with preview(snapshot, engine, order.options(snapshot)) as found:
            workbook = found.write_workbook(store.folder)
            differences = {row["retailer"]: dollars(row["difference"]) for row in found.totals.to_pylist()}
    say([*(f"{name}: {amount}" for name, amount in differences.items()), found.summary(), f"Workbook: {workbook}"])
    return {"summary": found.summary(), "differences": differences, "workbook": workbook, "refusals": refusals}


def _told(decided: Reassigned) -> list[str]:
    say([*decided.warnings, *decided.refusals, decided.summary()])
    return [str(fault) for fault in decided.refusals[:_SHOWN]]
