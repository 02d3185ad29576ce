"""Follows the console's links over whole stores."""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from benchmarks.crawl import crawl, is_file, kind_of

from netbill.billing.directions import hold
from netbill.loading.load import load
from netbill.model.periods import Month
from netbill.network.stores import open_store
from netbill.pipeline.run import backfill
from netbill.storage.folder import open_folder
from support import small_network as small
from support.billing import Network

pytestmark = pytest.mark.slow
MARKUP = "<i id=x>'&"
SUBJECTS = {"/", "/months/*", "/queue", "/drafts/*", "/retailers/*", "/invoices/*", "/tariffs/*", "/sites/*/tariffs"}


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    """January is issued with one hold. Its files and a retailer have markup in their names."""
    network = Network(tmp_path_factory.mktemp("crawled"), distributor_name=f"Grid {MARKUP}")
    files = {f"{MARKUP}{name}": text.replace("Retailer A", MARKUP) for name, text in small.FIRST.items()}
    load(network.store, [small.put(network.folder / "inbox", files | {f"{MARKUP}.csv": f"100,{MARKUP}\n"})])
    network.run("2024-01")
    hold(open_store(network.url, user=MARKUP), [small.MOVED], Month(2024, 2), MARKUP)
    return network


def pages_of(served, **how):
    def fetch(address):
        answer = served.get(address)
        assert answer.status_code == 200, address
        return answer.text

    return dict(crawl(fetch, **how))


def test_every_link_opens_text_stays_text_and_looking_writes_nothing(network, console):
    before = open_folder(network.url).list("data"), open_folder(network.url).list("log")
    pages = pages_of(console(network.store, MARKUP))
    assert {kind_of(address) for address in pages} >= SUBJECTS
    html = {address: page for address, page in pages.items() if not is_file(address)}
    assert [address for address, page in html.items() if "<i id=x" in page] == []
    assert sum(page.count("&lt;i id=x") > 2 for page in html.values()) > 3  # beyond the visitor's name
    assert [address for address, page in html.items() if re.search(r"\bsrc=|url\((?!#)|@import", page)] == []
    assert (open_folder(network.url).list("data"), open_folder(network.url).list("log")) == before


def test_it_works_on_s3_while_a_backfill_commits(network, console, s3_url, tmp_path):
    for name, data in small.files_in(network.url).items():
        open_folder(s3_url).write(name, data)
    served, store = console(s3_url), open_store(s3_url)

    def correct():
        load(store, [small.put(tmp_path, small.LATER)])
        return backfill(store).invoices

    with ThreadPoolExecutor() as pool:
        correcting = pool.submit(correct)
        assert {kind_of(address) for address in pages_of(served)} >= SUBJECTS
    assert served.get(f"/invoices/{correcting.result()[-1].invoice}").status_code == 200
    site = f"/sites/{small.BY_READ}"
    assert served.post(site, f"{site}/hold", month="2024-02", reason="Meter changed").status_code == 200
    assert store.snapshot().commits[-1].user == "analyst"


def test_a_store_of_the_first_format_opens(console, tmp_path):
    store = shutil.copytree(Path(__file__).parents[1] / "data/store-format-1", tmp_path / "store")
    assert {kind_of(address) for address in pages_of(console(store))} >= SUBJECTS


def test_the_keyboard_reaches_rows_and_sites_and_nothing_scrolls_on_a_small_laptop(network, console, browser):
    served = console(network.store)
    for page in (
        "/",
        "/months/2024-01",
        "/drafts",
        "/retailers/RETA",
        "/tariffs/015",
        f"/sites/{small.MOVED}",
        "/queue",
    ):
        assert not served.open(browser, page, 1024).scrolls_sideways() and browser.errors() == []
    browser.find("body").send_keys("j")
    browser.driver.switch_to.active_element.send_keys(" ")
    assert len(browser.texts("input[name=tick]:checked")) == 1
    browser.driver.switch_to.active_element.send_keys("/")
    browser.follow("#search:focus", keys=f"{small.LATE}\n")
    assert browser.driver.current_url.endswith(f"/sites/{small.LATE}")
