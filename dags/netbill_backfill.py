"""Records a file of tariff changes, and rebills the issued months whose inputs have changed, or previews it."""

from typing import Any

from airflow.sdk import Param, dag, get_current_context, task
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException
from netbill_wiring import DEFAULT_ARGS, Json, billing, billing_params, optional, refusals_are_final, settled


@task(multiple_outputs=False)
@refusals_are_final()
def prepare() -> Json:
    return settled(dict(get_current_context()["params"]))


@task(multiple_outputs=False)
@refusals_are_final()
def preview(order: Json) -> Json:
    from netbill.pipeline.scheduled import tasks, tasks_backfill

    if not order["dry_run"]:
        raise AirflowSkipException("This is not a dry run")
    return tasks_backfill.dry_run(tasks.Order(**order))


@task.short_circuit
def for_real(order: Json) -> bool:
    return not order["dry_run"]


@task
@refusals_are_final()
def reassign(order: Json) -> list[str]:
    from netbill.pipeline.scheduled import tasks, tasks_backfill

    if not order["reassignments"]:
        raise AirflowSkipException("There is no reassignment file")
    return tasks_backfill.record_reassignments(tasks.Order(**order))


@task
def all_accepted(refusals: list[str] | None) -> None:
    """Fail the run if any request was refused, so that someone sees it. The other requests go ahead."""
    if refusals:
        raise AirflowFailException("\n".join(["These were refused; the log of `reassign` has them all:", *refusals]))


@dag(
    schedule=None,
    is_paused_upon_creation=False,
    max_active_runs=1,
    default_args=DEFAULT_ARGS,
    doc_md=__doc__,
    tags=["netbill"],
    params={
        "nmis": optional("Only these sites, one on each line. Default: every site with a change", "array"),
        "reassignments": optional("A CSV or .xlsx file of nmi,tariff,from, here or on S3"),
        "dry_run": Param(False, type="boolean", description="Show what would change, and commit nothing"),
        "months": optional("Only these months or ranges, such as 2023-07..2023-09", "array"),
        "everything": Param(False, type="boolean", description="Rate every site again, changed or not"),
        "lift_limit": optional("Why the back-billing limit does not apply to the named sites"),
        **billing_params(),
    },
)
def netbill_backfill() -> None:
    order: Any = prepare()
    preview(order)
    refusals = for_real(order) >> reassign(order)
    all_accepted(refusals)
    billing(order, refusals, corrections=True)


netbill_backfill()
