"""The console's pages, on a whole network's store and on a queue of 100,000 holds."""

import shutil
import signal
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx
import psutil

from benchmarks import tables
from benchmarks.bench import Bench
from benchmarks.crawl import crawl, is_file, kind_of
from benchmarks.determinants import MONTH
from benchmarks.measure import BenchmarkError, Measured
from benchmarks.results import Results
from benchmarks.suites.network import SITES
from netbill.model.periods import day_date

HOLDS = 100_000
_EACH = 3  # addresses of a kind
_REPEATS = 3
_STORES = {"console network": "A network's month", "console queue": "A queue of holds"}


def measure(bench: Bench) -> None:
    sites, holds = bench.scaled(SITES), bench.scaled(HOLDS)
    with _billed(bench, sites) as store, _console(store) as (client, server):
        bench.record("console network", _pages(client, server, "/"), sites=sites)
    with bench.scratch() as scratch:
        store = _all_held(bench, scratch, holds)
        with _console(store) as (client, server):
            bench.record("console queue", _pages(client, server, "/queue"), sites=holds)


@contextmanager
def _billed(bench: Bench, sites: int) -> Iterator[Path]:
    """Yield the store of the `network` suite. With `--keep` it stays, and the next run uses it."""
    store = bench.work / f"console-{sites}"
    if not store.exists():
        with bench.inbox(sites, minutes=30, gzip=True) as inbox, bench.scratch() as scratch:
            bench.run(scratch / "store", inbox)
            (scratch / "store").rename(store)
    try:
        yield store
    finally:
        if not bench.keep:
            shutil.rmtree(store)


def _all_held(bench: Bench, folder: Path, sites: int) -> Path:
    """Return a store whose month was rated with no meter data, so that every site is held."""
    nmis, since = range(7_000_000_000, 7_000_000_000 + sites), day_date(MONTH.first)
    (inbox := folder / "inbox").mkdir()
    (inbox / "sites.csv").write_text("nmi,from,to,retailer\n" + "".join(f"{n},{since},,RET{n % 9}\n" for n in nmis))
    (inbox / "tariffs.csv").write_text("nmi,suffix,from,to,tariff\n" + "".join(f"{n},E1,{since},,015\n" for n in nmis))
    bench.netbill(folder / "store", "load", inbox)
    bench.netbill(folder / "store", "rate", MONTH)
    return folder / "store"


@contextmanager
def _console(store: Path) -> Iterator[tuple[httpx.Client, psutil.Process]]:
    command = [sys.executable, "-m", "netbill", "console", "--port", "0", "--store", str(store)]
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            if not address:
                raise BenchmarkError("the console did not start")
            with httpx.Client(base_url=address.partition("?")[0], trust_env=False, timeout=600) as client:
                client.get(address)
                yield client, server
        finally:
            server.send_signal(signal.SIGINT)


def _pages(client: httpx.Client, server: psutil.Process, start: str) -> Measured:
    """Follow the links under a page. `steps` holds each path's slowest first answer, and its slowest warm one."""
    measured = Measured(steps=defaultdict(float))

    def timed(address: str) -> tuple[float, str]:
        began = time.perf_counter()
        answer = client.get(address, follow_redirects=True)
        measured.require(answer.status_code == 200, f"{address} answered {answer.status_code}")
        return time.perf_counter() - began, answer.text

    def fetch(address: str) -> str:
        if is_file(address) or not address.startswith(start):
            return ""
        first, page = timed(address)
        warm = statistics.median(timed(address)[0] for _ in range(_REPEATS))
        path = kind_of(address).partition("?")[0]
        for name, seconds in ((f"first {path}", first), (f"warm {path}", warm)):
            measured.steps[name] = max(measured.steps[name], seconds)
        measured.seconds = max(measured.seconds, warm)
        measured.memory = max(measured.memory, server.memory_info().rss)
        return page

    measured.facts["pages"] = sum(bool(page) for _, page in crawl(fetch, [start], _EACH))
    measured.steps = dict(measured.steps)
    return measured


def report(results: Results) -> list[str]:
    found = [(title, one) for name, title in _STORES.items() if (one := results.get(name))]
    blocks = []
    for title, one in found:
        paths = sorted(step.removeprefix("warm ") for step in one.steps if step.startswith("warm "))
        rows = ((f"`{path}`", *(f"{one.steps[f'{age} {path}']:.2f}" for age in ("first", "warm"))) for path in paths)
        blocks += tables.table((f"{title}, {tables.sites(one)} sites", "First visit, seconds", "Warm"), rows)
    targets = (
        tables.at_most(f"Slowest of {one.facts['pages']} warm pages: {title.lower()}", one.seconds, 1, "second")
        for title, one in found
    )
    memory = [f"The server held at most {tables.memory(one)} GiB between pages." for _, one in found[:1]]
    return [*blocks, *tables.targets(targets), *memory]
