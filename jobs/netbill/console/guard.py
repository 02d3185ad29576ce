"""What every request passes before it reaches a page: the host, the visitor, and for a POST its form's token."""

import secrets
from functools import lru_cache
from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from netbill.console.error_pages import error_page
from netbill.console.hosting import Hosting, RefusedError, not_permitted
from netbill.console.reader import StoreReader
from netbill.console.signing import is_form_of
from netbill.console.visit import Visit

_FORM = "application/x-www-form-urlencoded"
_LARGEST_FORM = 1 << 20  # bytes
_HEADERS = {"X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin", "Cache-Control": "private, no-store"}
_POLICY = (
    "default-src 'none'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'self'"
)


class Guard:
    """Plain ASGI, since Starlette's `BaseHTTPMiddleware` ends a download that failed part-way as if it were whole."""

    def __init__(self, app: ASGIApp, hosting: Hosting) -> None:
        self._app = app
        self._hosting = hosting
        self._reader_of = lru_cache(maxsize=1)(StoreReader)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":  # no route takes anything else
            return await self._app(scope, receive, send)
        request, begun = Request(scope, receive), False
        nonce = request.state.nonce = secrets.token_urlsafe(16)

        async def send_guarded(message: Message) -> None:
            nonlocal begun
            if message["type"] == "http.response.start":
                begun = True
                policy = {"Content-Security-Policy": f"{_POLICY}; script-src 'nonce-{nonce}'"}
                MutableHeaders(scope=message).update(_HEADERS | policy)
            await send(message)

        try:
            answer = await self._sign_in(request) or self._app
            await answer(scope, receive, send_guarded)
        except Exception as error:
            if begun:
                raise
            page = await run_in_threadpool(error_page, request, error)
            await page(scope, receive, send_guarded)

    async def _sign_in(self, request: Request) -> Response | None:
        """Record the request's visit, or return the response that signs the visitor in. Raises RefusedError."""
        if _host_name(request.headers.get("host", "")) not in self._hosting.hosts:
            raise RefusedError(400, "This is not the console's address", self._hosting.other_host)
        visitor = await self._hosting.admit(request)
        if isinstance(visitor, Response):
            return visitor
        reader = await run_in_threadpool(lambda: self._reader_of(self._hosting.store_url()))
        visit = request.state.visit = Visit(request, self._hosting, visitor, reader)
        if request.method not in ("GET", "HEAD"):
            await self._read_form(request, visit)
        return None

    async def _read_form(self, request: Request, visit: Visit) -> None:
        forged = RefusedError(403, "This form has expired", "Nothing was changed. Load its page again, and repeat it.")
        # Another port of this machine is the same site, and so is sent our cookies.
        if request.headers.get("sec-fetch-site", "same-origin") != "same-origin":
            raise forged
        length = request.headers.get("content-length", "")
        if not request.headers.get("content-type", "").startswith(_FORM) or not length.isdecimal():
            raise forged
        if int(length) > _LARGEST_FORM:
            raise RefusedError(413, "This form is too large", "Nothing was changed. Shorten its text.")
        form = await request.form()
        if not is_form_of(self._hosting.secret, visit.visitor.name, str(form.get("form_token", ""))):
            raise forged
        if not (visit.visitor.may_act or visit.visitor.may_approve):
            raise not_permitted(visit.visitor)
        visit.form = form


def _host_name(header: str) -> str | None:
    try:
        return None if set(header) & set("@/\\?#") else urlsplit(f"//{header}").hostname
    except ValueError:
        return None
