"""One request as a page sees it: the visitor, the store, the form, and the ways to answer."""

import logging
import threading
from collections.abc import Callable, Collection, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, TypeVar
from urllib.parse import quote, urlencode

from fastapi import Depends
from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from netbill.console import signing
from netbill.console.hosting import Hosting, RefusedError, Visitor, not_permitted
from netbill.console.reader import StoreReader
from netbill.model.facts import Step
from netbill.model.periods import today
from netbill.model.progress import log
from netbill.network.stores import book_of, open_store
from netbill.render.html import render
from netbill.storage.store import Snapshot, Store

_T = TypeVar("_T")


@dataclass
class Visit:
    request: Request
    hosting: Hosting
    visitor: Visitor
    reader: StoreReader
    form: FormData = field(default_factory=FormData)
    warnings: list[str] = field(default_factory=list)  # what an action logged

    @cached_property
    def snapshot(self) -> Snapshot:
        """The store as it stood when the page first asked, whatever is committed meanwhile."""
        snapshot = self.reader.snapshot()
        if not snapshot.commits:
            advice = f"{snapshot.folder.url} holds no store yet. Load some files with `netbill load` or the daily DAG."
            raise RefusedError(404, "Nothing has been loaded", advice)
        return snapshot

    def cached(
        self, kind: str, key: Hashable, work: Callable[[], _T], *, unmoved_by: Collection[Step] = (), most: int = 16
    ) -> _T:
        """Return the work's result, kept for the day or until a commit of a step that is not in `unmoved_by`."""
        return self.reader.remembered(kind, key, (self._last_hash(frozenset(unmoved_by)), today()), work, most)

    def _last_hash(self, ignored: frozenset[Step]) -> str | None:
        """Return the hash of the last commit of any other step. It may lie far back, so it is sought once a commit."""
        commits = self.snapshot.commits
        hashes = (commits[n].hash for n in reversed(range(len(commits))) if commits[n].step not in ignored)
        return self.reader.remembered("last commit", ignored, commits.hash, lambda: next(hashes, None), most=32)

    def asked(self, name: str) -> str:
        """Return a field of the form, or on a GET of the address, or an empty text."""
        return next(iter(self.all_asked(name)), "")

    def all_asked(self, name: str) -> list[str]:
        """Return every value of a field that is not blank."""
        fields = self.form if self.request.method == "POST" else self.request.query_params
        return [value.strip() for value in fields.getlist(name) if isinstance(value, str) and value.strip()]

    def url(self, *segments: object, **query: object) -> str:
        """Return the address of a page, such as `url("sites", nmi, month=month)`. Empty values are left out."""
        path = "/".join(quote(str(segment), safe="") for segment in segments)
        return f"{self.root}/{path}{_query(query)}"

    def report_url(self, name: str) -> str:
        """Return the address of a file under `reports/` or `checks/`, given its name in the store."""
        return self.url(*name.split("/"))

    def here(self, **changes: object) -> str:
        """Return this page's address, with some of its query changed. None removes a field."""
        asked = self.request.query_params
        query: dict[str, object] = {name: asked.getlist(name) for name in asked}
        return quote(self.request.scope["path"]) + _query(query | changes)

    @property
    def root(self) -> str:
        return str(self.request.scope.get("root_path", ""))

    @property
    def back(self) -> str:
        """The page that the form was on. Only an address inside the console is believed."""
        back = self.asked("back")
        inside = back.startswith(f"{self.root}/") and back[1:2] != "/" and "\\" not in back and back.isprintable()
        return back if inside else self.url()

    @cached_property
    def form_token(self) -> str:
        return signing.form_token(self.hosting.secret, self.visitor.name)

    @property
    def network(self) -> str:
        return self.cached("network", None, lambda: book_of(self.snapshot).name)

    def page(self, template: str, status: int = 200, /, **values: object) -> Response:
        """Return a page, with any message that the last action left."""
        messages = signing.messages_in(self.request, self.hosting.secret)
        shared = {"visit": self, "network": self.network, "messages": messages, "nonce": self.request.state.nonce}
        response = html_response(render("netbill.console", template, **shared, **values), status)
        if messages:
            signing.forget_messages(response, self.root)
        return response

    @contextmanager
    def acting(self, *, approving: bool = False) -> Iterator[Store]:
        """Yield the store, open for writing under the visitor's name. Raises RefusedError if they may not act."""
        if self.request.method != "POST":
            raise RuntimeError("only a POST, which is checked for forgery, may change the store")
        if not (self.visitor.may_approve if approving else self.visitor.may_act):
            raise not_permitted(self.visitor)
        listener = _Warnings(self.warnings)
        store = open_store(self.snapshot.folder.url, user=self.visitor.name)
        log.addHandler(listener)
        try:
            yield store
        finally:
            log.removeHandler(listener)
            store.stop_writing()

    def done(self, message: str, to: str | None = None) -> Response:
        """Return a redirect to the form's page, or to another, which shows the message and any warnings once."""
        log.info("%s: %s", self.visitor.name, message)
        response = RedirectResponse(to or self.back, 303)
        messages = [signing.Message("good", message), *(signing.Message("warn", text) for text in self.warnings)]
        signing.leave_messages(response, self.root, self.hosting.secret, messages)
        return response


class _Warnings(logging.Handler):
    """Collects what this thread logs, which the command line would print."""

    def __init__(self, found: list[str]) -> None:
        super().__init__(logging.WARNING)
        self._found = found
        self._thread = threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self._thread:
            self._found.append(record.getMessage())


def html_response(page: str, status: int) -> Response:
    return HTMLResponse(page.encode(errors="replace"), status)  # a file's name need not be Unicode


def _query(query: dict[str, object]) -> str:
    pairs = [
        (name, str(one))
        for name, value in query.items()
        for one in (value if isinstance(value, list | tuple) and not hasattr(value, "_fields") else [value])
        if one not in (None, "")
    ]
    return f"?{urlencode(pairs)}" if pairs else ""


def _visit_of(request: Request) -> Visit:
    visit: Visit = request.state.visit
    return visit


Visiting = Annotated[Visit, Depends(_visit_of)]
