"""Writes the finance pack of each month that an issue has posted to, or by hand of any month."""

from airflow.sdk import dag, get_current_context, task
from netbill_wiring import DEFAULT_ARGS, LEDGER, Json, month_param, refusals_are_final, report, settled, store_params


@task
@refusals_are_final()
def prepare() -> list[Json]:
    """Return an order for each store and month to report. Several issues can share one run."""
    from netbill.pipeline.scheduled.task_order import month_before

    context = get_current_context()
    run = context["dag_run"]
    issues: list[Json] = [event.extra for event in run.consumed_asset_events]
    asked = [issue | {"month": month} for issue in issues for month in issue.get("months", ())]
    orders = (settled({name: one.get(name) for name in context["params"]}) for one in asked or [context["params"]])
    due = str(month_before(run.logical_date or run.run_after))
    distinct = {(order["store"], order["month"] or due): order for order in orders}
    return [order | {"month": month} for (_, month), order in sorted(distinct.items())]


@dag(
    schedule=[LEDGER],
    is_paused_upon_creation=False,
    max_active_runs=1,
    max_active_tasks=1,
    default_args=DEFAULT_ARGS,
    doc_md=__doc__,
    tags=["netbill"],
    params={"month": month_param("YYYY-MM. Default: last month, in market time"), **store_params()},
)
def netbill_finance() -> None:
    report.expand(order=prepare())


netbill_finance()
