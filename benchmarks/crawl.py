"""Follows the console's links, to one page of each kind."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from html import unescape
from urllib.parse import parse_qsl, urlsplit

_FILES = re.compile(r"^/reports/|/download$|^/invoices/[^/]+/.")


def kind_of(address: str) -> str:
    """Return an address without its particulars, such as `/sites/*?month`."""
    parts = urlsplit(address)
    path = "/".join(piece if re.fullmatch("[a-z]*", piece) else "*" for piece in parts.path.split("/"))
    return "?".join(filter(None, [path, "&".join(sorted({name for name, _ in parse_qsl(parts.query)}))]))


def is_file(address: str) -> bool:
    return bool(_FILES.search(urlsplit(address).path))


def crawl(fetch: Callable[[str], str], starts: Iterable[str] = ("/",), each: int = 1) -> Iterator[tuple[str, str]]:
    """Yield each address and what `fetch` gave for it, for up to `each` addresses of a kind."""
    waiting, seen, kinds = deque(starts), set(), Counter()
    while waiting:
        address = waiting.popleft()
        if address in seen or kinds[kind_of(address)] >= each:
            continue
        seen.add(address)
        kinds[kind_of(address)] += 1
        yield address, (page := fetch(address))
        waiting += (unescape(link) for link in re.findall(r'href="(/[^"#]*)', "" if is_file(address) else page))
