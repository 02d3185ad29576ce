"""Mounts netbill's console in Airflow's API server, at /netbill, and links to it from Airflow's menu."""

from functools import cached_property
from urllib.parse import urlsplit

from airflow.configuration import conf
from airflow.plugins_manager import AirflowPlugin
from starlette.types import ASGIApp, Receive, Scope, Send

_PREFIX = "/netbill"
_AIRFLOW = urlsplit(conf.get("api", "base_url", fallback="")).path.rstrip("/")


class ConsoleOnDemand:
    """Every Airflow process loads the plugins, so netbill is imported only when a page is first asked for."""

    @cached_property
    def _app(self) -> ASGIApp:
        from netbill.console.app import create_app
        from netbill.console.in_airflow import AirflowHosting

        return create_app(AirflowHosting())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._app(scope, receive, send)


class NetbillConsole(AirflowPlugin):
    name = "netbill"
    fastapi_apps = [{"name": "netbill", "app": ConsoleOnDemand(), "url_prefix": _PREFIX}]  # noqa: RUF012
    external_views = [{"name": "netbill", "href": f"{_AIRFLOW}{_PREFIX}/", "destination": "nav"}]  # noqa: RUF012
