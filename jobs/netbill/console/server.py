"""The console's own server: one user, on loopback, behind a token."""

import hashlib
import secrets
import socket
from urllib.parse import quote, urlencode

import uvicorn
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from netbill.console.app import create_app
from netbill.console.hosting import LOOPBACK, Hosting, RefusedError, Visitor
from netbill.model.errors import NetbillError


class TokenHosting(Hosting):
    """Admits whoever has the token, as the one user. The token moves from the address into a cookie."""

    hosts = LOOPBACK

    def __init__(self, store: str, user: str) -> None:
        self._store = store
        self._visitor = Visitor(user)
        self.token = secrets.token_hex(24)
        self.secret = secrets.token_hex(32)

    def store_url(self) -> str:
        return self._store

    async def admit(self, request: Request) -> Visitor | Response:
        cookie = f"netbill_{request.url.port}"  # a machine's ports share their cookies
        session = hashlib.sha256(self.secret.encode()).hexdigest()
        if request.method == "GET" and _same(request.query_params.get("token", ""), self.token):
            rest = urlencode([pair for pair in request.query_params.multi_items() if pair[0] != "token"])
            path = "/" + quote(request.scope["path"].lstrip("/"))
            response = RedirectResponse(f"{path}?{rest}" if rest else path, 303)
            response.set_cookie(cookie, session, httponly=True)
            return response
        if _same(request.cookies.get(cookie, ""), session):
            return self._visitor
        advice = "Open the address that `netbill console` printed, with its token. Each start makes a new one."
        raise RefusedError(403, "This console needs its token", advice)


def _same(given: str, expected: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), expected.encode())


class ConsoleServer:
    """Listens from the moment that it is made, so that its address works at once. Port 0 takes any free one."""

    def __init__(self, store: str, user: str, port: int) -> None:
        hosting = TokenHosting(store, user)
        try:
            self._socket = socket.create_server((LOOPBACK[0], port))
        except OSError as error:
            cause = (error.strerror or "").partition(" (")[0]
            raise NetbillError(f"port {port}: {cause}; choose another with --port") from None
        self.root = f"http://{LOOPBACK[0]}:{self._socket.getsockname()[1]}"
        self.address = f"{self.root}/?token={hosting.token}"
        quiet = uvicorn.Config(create_app(hosting), log_config=None, access_log=False, proxy_headers=False, ws="none")
        self._server = uvicorn.Server(quiet)

    def serve(self) -> None:
        """Answer requests until `stop`, or Ctrl-C."""
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True
