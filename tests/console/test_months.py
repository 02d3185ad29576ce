"""The home page and a month's, on the network in `support.invoices`: a site's July is $115.40 without GST."""

import re
import shutil
from datetime import UTC, date, datetime
from html import unescape
from pathlib import Path
from threading import Event

import pytest

from netbill.billing.approval import approve
from netbill.billing.check import check
from netbill.billing.issue import issue
from netbill.console.hosting import DagRunLink
from netbill.console.pages import months as pages
from netbill.console.server import TokenHosting
from netbill.finance.close import close
from netbill.finance.pack.report import report
from netbill.invoicing.deliver import deliver
from netbill.model.tables.billing import OUTCOMES
from netbill.network.stores import open_store
from netbill.pipeline import matters
from netbill.pipeline.months import BillingCalendar
from support.billing import Network
from support.console import words
from support.debts import raise_dispute
from support.invoices import JULY, MONTH, ONE, THREE, TWO, Market, new_network
from support.meter_files import csv, flat, nem12, nem13, read
from support.queues import connect

FOUR = "7001000004"
DATA = Path(__file__).parents[1] / "data"


def needs(response):
    """The titles under "Needs a person"."""
    return [unescape(title) for title in re.findall(r'<strong id="matter-\d+">(.*?)</strong>', response.text)]


def track(response):
    """How each of the six steps is drawn."""
    return re.findall(r'<li class="(\w*)"', response.text.partition('class="track"')[2])[:6]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """July is issued and delivered. FOUR is held, as it has only 28 days."""
    network = new_network(tmp_path_factory.mktemp("months"), "nsw_qld")
    connect(network, (FOUR, "RETB", "ROUND"))
    network.load(nem12(flat(FOUR, JULY[0], "2023-07-28", 0.5)))
    network.run("2023-07")
    return network


@pytest.fixture
def issued(original, tmp_path):
    shutil.copytree(original.url, tmp_path / "store", ignore=shutil.ignore_patterns("leases"))
    return Network(tmp_path, "ergon")


def start_august(network, sender="MDP"):
    """Three sites have ten days. THREE has five, from its own provider."""
    network.load(
        nem12(*(flat(nmi, "2023-08-01", "2023-08-10", 0.5) for nmi in (ONE, TWO, FOUR))),
        nem12(flat(THREE, "2023-08-01", "2023-08-05", 0.5), sender=sender),
    )


@pytest.mark.slow
def test_the_track_follows_a_month_from_its_data_to_its_close(tmp_path, console):
    network = new_network(tmp_path, "nsw_qld", require_approval="true")
    served = console(network.store)

    def home():
        response = served.get("/")
        return track(response), needs(response)

    assert home() == (["now", "", "", "", "", ""], ["July 2023 is to be billed"])
    network.rate("2023-07")
    assert home() == (["done", "done", "now", "", "", ""], ["The draft of July 2023 is still to be checked"])
    network.load(nem12(flat(ONE, *JULY, 1, updated="20240201000000")))
    assert home() == (["done", "stopped", "", "", "", ""], ["The draft of July 2023 is stale"])
    check(network.store, draft := network.rate("2023-07"))
    assert home() == (["done", "done", "done", "now", "", ""], ["The draft of July 2023 is waiting for approval"])
    # ONE's use has doubled, which adds 74.40 of energy and 10.00 of demand to 3 x 115.40.
    assert "In the draft $430.60" in words(served.get("/"))
    approve(open_store(network.url, user="controller"), draft)
    assert home() == (["done"] * 4 + ["now", ""], ["The draft of July 2023 is ready to issue"])
    issue(network.store, draft)
    late = "$473.66 is overdue"  # 430.60 x 1.1
    assert home() == (
        ["done"] * 5 + ["now"],
        ["2 invoices issued but not delivered", late, "July 2023 is to be closed"],
    )
    deliver(network.store)
    close(network.store, MONTH)
    assert home() == (["done"] * 6, [late])
    assert "July 2023 Closed 3 0 $430.60 Draft Checks Pack" in words(served.get("/"))


@pytest.mark.slow
def test_a_failed_gate_comes_first_and_leads_to_its_draft(issued, console):
    start_august(issued)
    check(issued.store, draft := issued.rate("2023-08"))
    home = console(issued.store).get("/")
    assert track(home) == ["done", "done", "stopped", "", "", ""]
    assert needs(home)[0] == "The draft of August 2023 failed the gate"
    assert f'href="/drafts/{draft.hash[:12]}" aria-describedby="matter-1"' in home.text


def test_what_needs_a_person_is_in_order_of_urgency(issued, console):
    raise_dispute(Market("nsw_qld", issued), "2023-09-03", TWO, "energy")
    issued.load(nem12(flat(ONE, *JULY, 1, updated="20240201000000")))
    issued.load(csv("nmi,from,to,retailer", ["<b>bad</b>", JULY[0], "", "RETA"]))
    served = console(issued.store)
    home = served.get("/")
    assert needs(home) == [
        "Holds are near or past the back-billing limit",
        "1 file set aside, wholly or in part",
        "1 open dispute",
        "Changes are waiting for a backfill",
        "Holds have no owner",
        "$380.82 is overdue",  # 3 x 126.94
        "July 2023 is to be closed",
    ]
    assert "touch 1 issued site-month" in words(home)
    assert "<b>bad</b>" in words(home)
    assert "<b>bad" not in home.text
    for address in re.findall(r'href="([^"]+)" aria-describedby', home.text):
        assert served.get(unescape(address)).status_code == 200, address


def test_changes_that_are_too_many_to_count_are_not_said_to_be_waiting(issued, monkeypatch):
    monkeypatch.setattr(matters, "_CHANGES_TO_COUNT", 0)
    start_august(issued)
    assert not list(matters.backfill_matters(issued.store.snapshot()))
    issued.load(nem12(flat(ONE, *JULY, 1, updated="20240201000000")))
    (matter,) = matters.backfill_matters(issued.store.snapshot())
    assert matter.title == "Changes may be waiting for a backfill"


def test_a_months_figures_follow_its_corrections(issued, console):
    served = console(issued.store)
    assert "July 2023 Issued 3 1 $346.20" in words(served.get("/"))  # 3 x 115.40
    assert "Missing data 1 $115.40" in words(served.get("/months/2023-07"))
    issued.load(nem12(flat(FOUR, "2023-07-29", JULY[1], 0.5)))
    issued.backfill("2023-08-20")
    assert "July 2023 Issued 4 0 $461.60" in words(served.get("/"))
    page = words(served.get("/months/2023-07"))
    assert "No site is held" in page
    assert re.search(r"Backfill \w{12} Issued .* 1 Run \w{12} Issued .* 4 ", page)
    assert "Tax Invoice 3 RETB 20 Aug 2023" in page


def test_readiness_is_what_was_published_and_says_when_it_is_behind(issued, console, netbill):
    start_august(issued, "<i>SOUTH")
    served = console(issued.store)
    assert "Run netbill ready 2023-08 --publish" in words(served.get("/"))
    ready = ("ready", "2023-08", "--publish", "--as-at", "2023-08-12", "--store", issued.url)
    assert netbill(*ready, "--specs", ".").status == 2
    assert netbill(*ready).status == 0

    home = served.get("/")  # with no commit since the last visit
    assert "As at 12 Aug 2023 3 of 4 sites ready, on the data due up to 10 Aug 2023" in words(home)
    assert "<i>south missing data 1 $115.40 no data has been loaded since" in words(home).lower()
    assert "<i>south" not in home.text.lower()
    assert needs(home)[:2] == ["The run of August 2023 would fail the gate", "A meter data provider has gone silent"]
    issued.load(nem12(flat(THREE, "2023-08-06", "2023-08-10", 0.5)))
    assert "Data has been loaded since" in words(served.get("/months/2023-08"))


def test_readiness_that_cannot_be_read_stops_nothing_else(issued, console):
    served = console(issued.store)
    for text in ("{", "[]", '{"snapshot": 1}', '{"snapshot": 999}'):
        issued.store.folder.write("reports/readiness/2023-07/summary.json", text.encode())
        page = words(served.get("/"))
        assert "It cannot be shown reports/readiness/2023-07/summary.json" in page
        assert "$346.20" in page


def test_any_month_opens_with_its_pack_and_checks(issued, console, browser):
    served = console(issued.store)
    assert "It has no pack yet: netbill report 2023-07" in words(served.get("/"))
    assert "pack.html" not in served.get("/").text
    report(issued.store, MONTH)

    served.open(browser, "/", 1024)
    assert not browser.scrolls_sideways()
    browser.follow("#months a", "July 2023").follow("[rel=next]")
    assert browser.text("h1") == "August 2023 No data"
    browser.follow("[rel=prev]")
    assert served.get(browser.find("a", "Workbook").get_attribute("href")).content[:2] == b"PK"
    assert not browser.errors()
    assert "$346.20" in browser.follow("a", "Pack").text()
    browser.driver.back()
    assert "Checks of 2023-07" in browser.follow("a", "Checks").text()
    assert served.get("/months", month="2031-01").url.path == "/months/2031-01"
    assert served.get("/months/2023-13").status_code == 404


def test_a_slow_search_is_named_and_the_page_does_not_wait(issued, console, monkeypatch):
    listed, holds_of = Event(), pages.holds_of
    monkeypatch.setattr(pages, "_FEW_SITES", 0)
    monkeypatch.setattr(pages, "holds_of", lambda visit: listed.wait(60) and holds_of(visit))
    served = console(issued.store)
    try:
        assert "Still looking through holds" in words(served.get("/"))
        assert "Still being listed" in words(served.get("/months/2023-07"))
    finally:
        listed.set()
    monkeypatch.setattr(pages, "_PATIENCE", 60)
    assert "Holds have no owner" in needs(served.get("/"))


def test_under_airflow_the_page_links_to_runs_and_dags(issued, console, monkeypatch):
    run = DagRunLink("netbill_daily", "failed", datetime(2023, 8, 1, 20, tzinfo=UTC), "scheduler", "/dags/run")
    monkeypatch.setattr(TokenHosting, "runs", lambda self: [run])
    monkeypatch.setattr(TokenHosting, "dag_url", lambda self, dag: f"/dags/{dag}")
    page = console(issued.store).get("/months/2023-08")
    assert "netbill_daily Failed 2 Aug 2023, 06:00 · scheduler" in words(page)
    assert '<a href="/dags/run" target="_top">' in page.text
    assert "meter data with netbill_daily in Airflow" in words(page)


def test_the_month_in_hand_before_anything_is_billed(tmp_path, console):
    network = Network(tmp_path)

    def months(day):
        calendar = BillingCalendar(network.store.snapshot(), date.fromisoformat(day))
        return str(calendar.in_hand), [str(month) for month in calendar.months]

    assert months("2023-09-10") == ("2023-09", ["2023-09"])
    served = console(network.store)
    assert "Next: load standing data and meter data" in words(served.get("/"))
    assert "No retailers yet" in words(served.get("/retailers"))
    network.load(nem13(read(ONE, "2023-02-10", "2023-05-10", 900)))
    assert months("2023-09-10") == ("2023-05", ["2023-05"])
    network.load(nem12(flat(TWO, "2023-06-30", "2023-09-02", 1)))
    assert months("2023-09-10") == ("2023-08", ["2023-08", "2023-09"])
    network.set(billing_starts="2023-07-01")
    assert months("2023-09-10") == ("2023-07", ["2023-07", "2023-08", "2023-09"])


@pytest.mark.parametrize("name", ["store-format-1", "store-format-1-waivers"])
def test_an_old_store_opens_and_its_counts_are_the_ledgers(tmp_path, console, name):
    served = console(shutil.copytree(DATA / name, tmp_path / "store"))
    snapshot = open_store(str(tmp_path / "store"), writing=False).snapshot()
    calendar = BillingCalendar(snapshot, date(2025, 1, 1))
    months = snapshot.months(OUTCOMES)
    assert months
    for month in months:
        outcomes = snapshot.read(OUTCOMES, month=month)["outcome"].to_pylist()
        assert sorted(calendar.standing(month).sites.elements()) == sorted(outcomes)
    for path in ("/", f"/months/{months[0]}", "/retailers", "/invoices/1", "/invoices/1/statement"):
        assert served.get(path).status_code == 200, path
