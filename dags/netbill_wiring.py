"""What the DAGs share: parameters, retries, and the tasks from loading to issuing.

Airflow parses DAG files all the time, so the pipeline is imported inside the tasks.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from airflow.providers.standard.operators.hitl import HITLOperator
from airflow.sdk import Asset, Context, Param, Variable, get_current_context, task
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException
from netbill_notices import notify

from netbill.model.errors import NetbillError, TransientError
from netbill.model.periods import Month

Json = dict[str, Any]

LEDGER = Asset("netbill_ledger")
DEFAULT_ARGS = {
    "owner": "netbill",
    "retries": 2,
    "retry_delay": timedelta(minutes=2),
    "trigger_rule": "none_failed",  # a task with nothing to do is skipped, and that must not stop the ones after it
    "on_failure_callback": notify,
}
_REJECT = "Reject"


def optional(description: str, kind: str = "string", **schema: Any) -> Param:
    return Param(None, type=["null", kind], description=description, **schema)


def yes_or_no(description: str, **schema: Any) -> Param:
    """Return a choice of yes, no or unset. The form would show an unset boolean as a switch that is off."""
    return Param(None, enum=[None, True, False], description=description, **schema)


def month_param(description: str) -> Param:
    return optional(description, pattern=r"^(\d{4}-(0[1-9]|1[0-2]))?$")


def store_params() -> dict[str, Param]:
    return {
        "store": optional("A folder or s3://bucket/prefix", section="Settings"),
        "engine": optional("Default: spark", enum=[None, "spark", "loop"], section="Settings"),
        "master": optional("A Spark cluster. Default: this machine's cores", section="Settings"),
    }


def billing_params() -> dict[str, Param]:
    return {
        "accept_movement": optional("Why a month's energy has really moved, which lets that through the gate"),
        **store_params(),
        "network": optional("The store's network; needed on first use", section="Settings"),
        "specs": optional("A folder of your own tariff specs and prices", section="Settings"),
        "max_held": optional("The gate fails above this percentage held. Default: 5", "number", section="Settings"),
        "allow_unofficial_prices": yes_or_no("Bill on third-party copies. Default: false", section="Settings"),
        "issue_date": optional("YYYY-MM-DD. Default: today, in market time", section="Settings"),
    }


@contextmanager
def refusals_are_final() -> Iterator[None]:
    """Fail the task without a retry when netbill refuses, since another attempt would get the same answer."""
    try:
        yield
    except TransientError:
        raise
    except NetbillError as error:
        raise AirflowFailException(str(error)) from None


def settled(parameters: Json) -> Json:
    """Return the run's order. Whoever triggered the run is recorded as its preparer."""
    from netbill.pipeline.scheduled.task_order import settle

    user = get_current_context()["dag_run"].triggering_user_name or "airflow"
    return settle(parameters, lambda name: Variable.get(name, default=None), user)


class Approval(HITLOperator):
    """Shows a draft's totals, and records whoever answers as its approver."""

    template_fields = ("order", "question")

    def __init__(self, *, order: Any, question: Any, **kwargs: Any) -> None:
        super().__init__(subject="Approval", options=[_REJECT], **kwargs)
        self.order, self.question = order, question

    def execute(self, context: Context) -> object:
        from netbill.pipeline.scheduled import tasks

        if not (self.question and tasks.awaits_approval(tasks.Order(**self.order), self.question["draft"])):
            raise AirflowSkipException("No approval is needed")
        self.subject, self.body = self.question["subject"], self.question["body"]
        self.options = [self._approve, _REJECT]
        return super().execute(context)

    @property
    def _approve(self) -> str:
        from netbill.pipeline.scheduled.task_order import approving_answer

        return approving_answer(self.question["draft"])

    @refusals_are_final()
    def execute_complete(self, context: Context, event: Json) -> object:
        from netbill.pipeline.scheduled import tasks

        (answer,), user = event["chosen_options"], event["responded_by_user"]["name"]
        if answer == _REJECT:
            raise NetbillError(f"{user} rejected the draft, so nothing was issued")
        if answer != self._approve:
            raise NetbillError("the totals shown were those of an earlier draft; trigger a new run to see the new ones")
        if not tasks.approve_draft(tasks.Order(**self.order), self.question["draft"], user):
            return self.execute(context)  # the question stays open for someone else
        return user


@task
@refusals_are_final()
def load(order: Json) -> list[str]:
    from netbill.pipeline.scheduled import tasks

    if not order["inbox"]:
        raise AirflowSkipException("There is no inbox, so this run uses what the store already holds")
    return tasks.load_inbox(tasks.Order(**order))


@task
@refusals_are_final()
def rate(order: Json, corrections: bool) -> str:
    from netbill.pipeline.scheduled import tasks

    if corrections and not order["corrections"]:
        raise AirflowSkipException("Corrections are turned off")
    if draft := tasks.rate_draft(tasks.Order(**order), None if corrections else Month.parse(order["month"])):
        return draft
    raise AirflowSkipException("Nothing has changed")


@task(multiple_outputs=False)
@refusals_are_final()
def check(order: Json, draft: str | None) -> Json | None:
    from netbill.pipeline.scheduled import tasks

    if not draft:
        raise AirflowSkipException("There is no draft")
    return tasks.check_draft(tasks.Order(**order), draft)


@task(outlets=[LEDGER])
@refusals_are_final()
def issue(order: Json, draft: str | None) -> list[str]:
    from netbill.pipeline.scheduled import tasks

    if not (months := tasks.issue_draft(tasks.Order(**order), draft)):
        raise AirflowSkipException("Nothing was issued")
    where = {name: order[name] for name in store_params()}
    get_current_context()["outlet_events"][LEDGER].extra = {**where, "months": list(months)}
    return months


@task(multiple_outputs=False)
@refusals_are_final()
def report(order: Json) -> Json:
    from netbill.pipeline.scheduled import tasks

    return tasks.report_month(tasks.Order(**order))


def billing(order: Any, after: Any, *, corrections: bool) -> Any:
    """Wire rate, check, approval and issue after a task, and return the last."""
    draft = after >> rate(order, corrections)
    return Approval(task_id="approval", order=order, question=check(order, draft)) >> issue(order, draft)
