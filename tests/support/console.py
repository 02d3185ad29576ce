"""The console of a store, served from this process, with a client that has its token."""

import re
import threading
from contextlib import ExitStack
from html import unescape
from html.parser import HTMLParser

import httpx
import pytest

from netbill.console.server import ConsoleServer


class Served:
    """`get` and `post` follow redirects, and return httpx's response. `words` is what its page says."""

    def __init__(self, store, user):
        self.server = ConsoleServer(str(store.folder.url if hasattr(store, "folder") else store), user, 0)
        self.root = self.server.root
        self.thread = threading.Thread(target=self.server.serve, daemon=True)
        self.thread.start()
        self.client = httpx.Client(base_url=self.root, trust_env=False, follow_redirects=True, timeout=120)
        self.client.get(self.server.address, follow_redirects=False)

    def get(self, path, **query):
        return self.client.get(path, params=query or None)

    def post(self, page, action, **fields):
        """Posts to `action`, with the token of a form on `page`."""
        token = unescape(re.search(r'name="form_token" value="([^"]+)"', self.get(page).text)[1])
        return self.client.post(action, data={"form_token": token, "back": page, **fields})

    def open(self, browser, path="/", width=1280):
        """Signs a browser in, at that page."""
        return browser.visit(
            f"{self.root}{path}{'&' if '?' in path else '?'}{self.server.address.split('?')[1]}", width
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.close()
        self.server.stop()


class _Words(HTMLParser):
    def __init__(self):
        super().__init__()
        self.pieces, self.inside = [], False

    def handle_starttag(self, tag, attributes):
        self.inside |= tag == "main"
        self.pieces.append("" if tag in ("a", "code", "strong") else " ")

    def handle_endtag(self, tag):
        self.inside &= tag != "main"
        self.pieces.append("" if tag in ("a", "code", "strong") else " ")

    def handle_data(self, data):
        self.pieces.append(data * self.inside)


def words(response):
    """The text of a page's main part, with single spaces between cells."""
    parser = _Words()
    parser.feed(response.text)
    return " ".join("".join(parser.pieces).split())


@pytest.fixture
def console():
    """Call it with a store, or its place, and a user."""
    with ExitStack() as stack:
        yield lambda store, user="analyst": stack.enter_context(Served(store, user))
