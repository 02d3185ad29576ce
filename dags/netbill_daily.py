"""Loads the inbox, tidies the store, and says what would not bill. It tells someone only when a person is needed."""

import os
from typing import Any

from airflow.sdk import CronTriggerTimetable, dag, get_current_context, task
from airflow.sdk.exceptions import AirflowSkipException
from netbill_notices import notify
from netbill_wiring import (
    DEFAULT_ARGS,
    Json,
    billing_params,
    load,
    month_param,
    optional,
    refusals_are_final,
    settled,
    store_params,
)

from netbill.model.periods import MARKET_TIME

SCHEDULE = CronTriggerTimetable(os.environ.get("NETBILL_DAILY_SCHEDULE") or "0 4 * * *", timezone="Australia/Brisbane")
_AS_FOR_BILLING = ("network", "specs", "max_held", "allow_unofficial_prices")


@task(multiple_outputs=False)
@refusals_are_final()
def prepare() -> Json:
    context = get_current_context()
    run = context["dag_run"]
    order = settled(dict(context["params"]))
    day = (run.logical_date or run.run_after).astimezone(MARKET_TIME).date()
    # A default month is for runs by hand; the schedule follows the calendar.
    month = "" if run.run_type in ("scheduled", "backfill") else order["month"]
    return order | {"month": month, "as_at": order["as_at"] or day.isoformat()}


@task
@refusals_are_final()
def compact(order: Json) -> str:
    from netbill.pipeline.scheduled import tasks_daily

    return tasks_daily.compact_store(tasks_daily.Order(**order))


@task
@refusals_are_final()
def reclaim(order: Json) -> str:
    from netbill.pipeline.scheduled import tasks_daily

    return tasks_daily.reclaim_store(tasks_daily.Order(**order))


@task
@refusals_are_final()
def readiness(order: Json) -> list[str]:
    from netbill.pipeline.scheduled import tasks_daily

    return tasks_daily.publish_readiness(tasks_daily.Order(**order))


@task(on_success_callback=notify)
def needs_a_person(matters: list[str]) -> list[str]:
    """Succeed, and so notify, only if there is something to say. A red run then always means that a task broke."""
    if not matters:
        raise AirflowSkipException("Nothing needs a person")
    return matters


@dag(
    schedule=SCHEDULE,
    catchup=False,
    max_active_runs=1,
    default_args=DEFAULT_ARGS,
    doc_md=__doc__,
    tags=["netbill"],
    params={
        "month": month_param("YYYY-MM. Default: this month, and last month until it is issued"),
        "as_at": optional("YYYY-MM-DD: count the meter data that is due by then. Default: the run's day"),
        "inbox": optional("A folder or s3://bucket/prefix of files to load", section="Settings"),
        "requests_to": optional("A folder or s3://bucket/prefix for requests to providers", section="Settings"),
        **store_params(),
        **{name: param for name, param in billing_params().items() if name in _AS_FOR_BILLING},
    },
)
def netbill_daily() -> None:
    order: Any = prepare()
    matters: Any = load(order) >> compact(order) >> reclaim(order) >> readiness(order)
    needs_a_person(matters)


netbill_daily()
