"""Mounts netbill's console in Airflow's API server, at /netbill, and links to it from Airflow's menu."""

from functools import cached_property
from urllib.parse import urlsplit

from airflow.configuration import conf
from airflow.plugins_manager import AirflowPlugin
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send

_PREFIX = "/netbill"
_HOME = urlsplit(conf.get("api", "base_url", fallback="")).path.rstrip("/") + f"{_PREFIX}/"


class ConsoleOnDemand:
    """Every Airflow process loads the plugins, so netbill is imported only when a page is first asked for."""

    @cached_property
    def _app(self) -> ASGIApp:
        from netbill.console.app import create_app
        from netbill.console.in_airflow import AirflowHosting

        return create_app(AirflowHosting())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._app(scope, receive, send)


class ToConsoleHome:
    """Adds the last slash to /netbill, which Airflow's own pages would otherwise answer."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        bare = scope["type"] == "http" and f"{scope['path']}/" == _HOME
        await (RedirectResponse(_HOME) if bare else self._app)(scope, receive, send)


class NetbillConsole(AirflowPlugin):
    name = "netbill"
    fastapi_apps = [{"name": "netbill", "app": ConsoleOnDemand(), "url_prefix": _PREFIX}]  # noqa: RUF012
    fastapi_root_middlewares = [{"name": "netbill", "middleware": ToConsoleHome}]  # noqa: RUF012
    # Under Browse, since Airflow 3.3 draws a link at the top of its menu as a button that does nothing.
    external_views = [{"name": "netbill", "href": _HOME, "category": "browse", "destination": "nav"}]  # noqa: RUF012
