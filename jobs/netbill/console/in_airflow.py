"""The console inside Airflow's API server, with Airflow's login, permissions and runs."""

import os
from collections.abc import Sequence
from urllib.parse import quote, urlencode, urlsplit

from airflow.api_fastapi.app import API_ROOT_PATH, get_auth_manager
from airflow.api_fastapi.auth.managers.base_auth_manager import ResourceMethod
from airflow.api_fastapi.auth.managers.models.base_user import BaseUser
from airflow.api_fastapi.auth.managers.models.resource_details import DagAccessEntity, DagDetails
from airflow.api_fastapi.core_api.datamodels.hitl import UpdateHITLDetailPayload
from airflow.api_fastapi.core_api.routes.public.hitl import update_hitl_detail
from airflow.api_fastapi.core_api.security import bearer_scheme, get_user
from airflow.configuration import conf
from airflow.models import DagModel, DagRun, TaskInstance, Variable
from airflow.models.hitl import HITLDetail
from airflow.utils.session import create_session
from fastapi import HTTPException
from sqlalchemy import select
from sqlalchemy.orm import Session
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from netbill.console.hosting import LOOPBACK, DagRunLink, Hosting, RefusedError, Visitor
from netbill.model.progress import log
from netbill.pipeline.scheduled.task_order import approving_answer, settle

_MONTHLY = "netbill_monthly"  # a user's permissions on this DAG are their permissions here
_DAGS = ("netbill_daily", _MONTHLY, "netbill_backfill", "netbill_finance")
_LOOKED_AT = 20  # of each DAG's latest runs


class AirflowHosting(Hosting):
    other_host = "Use the address in Airflow's `[api] base_url`, or have this one added to `NETBILL_CONSOLE_HOSTS`."

    def __init__(self) -> None:
        self.secret = conf.get_mandatory_value("api", "secret_key")
        own = urlsplit(conf.get("api", "base_url", fallback="")).hostname
        others = os.environ.get("NETBILL_CONSOLE_HOSTS", "").lower().replace(",", " ").split()
        self.hosts = {*LOOPBACK, *others, *([own] if own else [])}

    def store_url(self) -> str:
        variable = Variable.get_variable_from_secrets  # noqa: AIR311 (the SDK's is for tasks, and this is the server)
        return str(settle({"store": None}, variable, "")["store"])

    async def admit(self, request: Request) -> Visitor | Response:
        try:
            user = request.state.airflow_user = await get_user(request, None, await bearer_scheme(request))
        except HTTPException:
            if request.method != "GET":
                advice = "Nothing was changed. Load the page again to sign in, and repeat it."
                raise RefusedError(401, "You are not signed in to Airflow", advice) from None
            page = quote(request.scope["path"]) + (f"?{request.url.query}" if request.url.query else "")
            return RedirectResponse(f"{API_ROOT_PATH}api/v2/auth/login?{urlencode({'next': page})}", 303)
        return await run_in_threadpool(_as_visitor, user)

    def dag_url(self, dag: str) -> str:
        return f"{API_ROOT_PATH}dags/{dag}"

    def runs(self) -> Sequence[DagRunLink]:
        links = []
        with create_session() as session:
            asking = {(task.dag_id, task.run_id) for task, _ in _questions(session)}
            for dag in _DAGS:
                latest = select(DagRun).filter_by(dag_id=dag).order_by(DagRun.id.desc()).limit(_LOOKED_AT)
                for number, run in enumerate(session.scalars(latest)):
                    if number == 0 or run.state in ("queued", "running"):
                        state = "waiting for approval" if (dag, run.run_id) in asking else str(run.state)
                        user, url = run.triggering_user_name or "airflow", self._run_url(dag, run.run_id)
                        links.append((run.id, DagRunLink(dag, state, run.start_date, user, url)))
        return [link for _, link in sorted(links, reverse=True)]

    def approval_run(self, draft: str) -> str | None:
        with create_session() as session:
            return next((self._run_url(task.dag_id, task.run_id) for task in _waiting_for(session, draft)), None)

    def resume(self, request: Request, draft: str) -> bool:
        user: BaseUser = request.state.airflow_user
        answer = UpdateHITLDetailPayload(chosen_options=[approving_answer(draft)])
        try:
            with create_session() as session:
                tasks = [task for task in _waiting_for(session, draft) if _may_answer(user, task.dag_id)]
                for task in tasks:
                    update_hitl_detail(task.dag_id, task.run_id, task.task_id, answer, user, session)
        except HTTPException as error:  # someone answered in Airflow at the same moment
            log.warning("the approval stands, but Airflow's run did not take it: %s", error.detail)
            return False
        return bool(tasks)

    def _run_url(self, dag: str, run: str) -> str:
        return f"{self.dag_url(dag)}/runs/{quote(run, safe='')}"


def _as_visitor(user: BaseUser) -> Visitor:
    if not _may(user, "GET", _MONTHLY):
        advice = f"The console is for those who may read the DAG `{_MONTHLY}`. Ask an Airflow administrator."
        raise RefusedError(403, "Not permitted", advice)
    return Visitor(user.get_name(), _may(user, "POST", _MONTHLY, DagAccessEntity.RUN), _may_answer(user, _MONTHLY))


def _may_answer(user: BaseUser, dag: str) -> bool:
    return _may(user, "PUT", dag, DagAccessEntity.HITL_DETAIL)


def _may(user: BaseUser, method: ResourceMethod, dag: str, entity: DagAccessEntity | None = None) -> bool:
    details = DagDetails(id=dag, team_name=DagModel.get_team_name(dag))
    return get_auth_manager().is_authorized_dag(method=method, user=user, access_entity=entity, details=details)


def _questions(session: Session) -> list[tuple[TaskInstance, HITLDetail]]:
    """Return the approval tasks that wait for an answer, each with its question."""
    asking = TaskInstance.dag_id.in_(_DAGS) & TaskInstance.state.in_(["awaiting_input", "deferred"])
    unanswered = select(HITLDetail).join(HITLDetail.task_instance).where(asking, HITLDetail.responded_at.is_(None))
    return [(question.task_instance, question) for question in session.scalars(unanswered).unique()]


def _waiting_for(session: Session, draft: str) -> list[TaskInstance]:
    return [task for task, question in _questions(session) if approving_answer(draft) in question.options]
