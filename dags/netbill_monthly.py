"""Bills one month, and then any pending corrections. A scheduled run bills the month before, in market time."""

import os
from datetime import timedelta
from typing import Any

from airflow.sdk import CronTriggerTimetable, TaskGroup, dag, get_current_context, task
from dateutil.relativedelta import relativedelta
from netbill_wiring import (
    DEFAULT_ARGS,
    Json,
    billing,
    billing_params,
    load,
    month_param,
    optional,
    refusals_are_final,
    report,
    settled,
    yes_or_no,
)

from netbill.model.periods import MARKET_TIME
from netbill.model.progress import log

# Brisbane keeps market time all year.
SCHEDULE = CronTriggerTimetable(os.environ.get("NETBILL_SCHEDULE") or "0 6 5 * *", timezone="Australia/Brisbane")
_MONTHS_OF_BACKFILL = 120


@task(multiple_outputs=False)
@refusals_are_final()
def prepare() -> Json:
    from netbill.pipeline.scheduled.task_order import month_before

    context = get_current_context()
    run, parameters = context["dag_run"], dict(context["params"])
    due = str(month_before(run.logical_date or run.run_after))
    order = settled(parameters if run.run_type == "manual" else parameters | {"month": due})
    return order | {"month": order["month"] or due}


def _earlier_month_is_running() -> bool:
    """Return whether an earlier month's run is unfinished. Airflow starts several runs of a backfill at once."""
    context = get_current_context()
    run = context["dag_run"]
    if run.run_type == "manual" or not run.logical_date:
        return False
    tick = run.logical_date.astimezone(MARKET_TIME)
    earlier = [tick - relativedelta(months=n) for n in range(1, _MONTHS_OF_BACKFILL)]
    return context["ti"].get_dr_count(run.dag_id, logical_dates=earlier, states=["running"]) > 0


@task.sensor(
    mode="reschedule",
    poke_interval=20,
    exponential_backoff=True,
    max_wait=timedelta(minutes=2),
    timeout=timedelta(days=7).total_seconds(),
)
@refusals_are_final()
def wait_for_files(order: Json) -> bool:
    from netbill.pipeline.scheduled import tasks

    if _earlier_month_is_running():
        log.info("Waiting for the run of an earlier month")
        return False
    return tasks.files_are_in(tasks.Order(**order))


@dag(
    schedule=SCHEDULE,
    catchup=False,
    max_active_runs=4,  # so that a run that waits for files or approval does not block one by hand
    default_args=DEFAULT_ARGS,
    doc_md=__doc__,
    tags=["netbill"],
    params={
        "month": month_param("YYYY-MM. Default: last month, in market time"),
        "corrections": yes_or_no("Also rebill issued months whose inputs have changed. Default: true"),
        "inbox": optional("A folder or s3://bucket/prefix of files to load", section="Settings"),
        **billing_params(),
    },
)
def netbill_monthly() -> None:
    order: Any = prepare()
    issued = billing(order, wait_for_files(order) >> load(order), corrections=False)
    with TaskGroup("corrections"):
        corrected = billing(order, issued, corrections=True)
    corrected >> report(order)


netbill_monthly()
