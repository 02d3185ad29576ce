"""The pages of retailers and invoices, on the month in `support.invoices`: a site's bill is $126.94 with GST."""

import shutil
from pathlib import Path
from urllib.parse import unquote

import httpx
import pytest

from netbill.console.hosting import Visitor
from netbill.console.server import TokenHosting
from netbill.invoicing.deliver import deliver
from netbill.model.tables.billing import LINES
from netbill.receivables.disputes import disputes
from support.billing import Network
from support.console import Served, words
from support.debts import give_up, pay, raise_dispute
from support.invoices import ONE, TWO, Market
from support.meter_files import csv

MARKUP = "<img src=x onerror=alert(1)>"
NIL = "\N{EN DASH}"
ODD = "A/B <i>"


@pytest.fixture(scope="module")
def owing(copy_market):
    """RETA pays for ONE, withholds TWO's energy and disputes it, and has an old debt. RETB's is written off."""
    market = copy_market("nsw_qld")
    deliver(market.store)
    pay(market, "2023-09-01", ONE, fixed="34.10", energy="81.84", demand="11.00")
    pay(market, "2023-09-02", TWO, fixed="34.10", demand="11.00")
    raise_dispute(market, "2023-09-03", TWO, "energy")
    market.network.load(
        f"910,ERGONETP,RETA,20230904090000\n911,99-{ONE},1,{ONE},0,,,,QDFG,{MARKUP}\n912,1",
        f"910,ERGONETP,{ODD},20230904090000\n911,98-{ONE},1,{ONE},0,,,,QDFG,Not ours\n912,1",
        csv("retailer,invoice,issue_date,due_date,outstanding", ["RETA", "Q100", "2023-03-06", "2023-03-20", "500.00"]),
    )
    give_up(market, "2")
    return market


@pytest.fixture(scope="module")
def served(owing):
    with Served(owing.store, "analyst") as served:
        yield served


@pytest.fixture
def copied(owing, tmp_path):
    shutil.copytree(owing.network.url, tmp_path / "store", ignore=shutil.ignore_patterns("leases"))
    return Market("nsw_qld", Network(tmp_path, "ergon"))


def statuses(market):
    return disputes(market.store.snapshot(), closed=True)["status"].to_pylist()


def test_ageing_is_as_at_the_day_asked_for(served):
    # On 20 September invoice 1 is 16 days late. RETA owes 81.84 of it and 500.00 from March, and RETB all of 126.94.
    page = words(served.get("/retailers", as_at="2023-09-20"))
    assert "Owing $708.78 Overdue $708.78 Disputed $81.84" in page
    assert f"RETA 2 open disputes Retailer A {NIL} $81.84 {NIL} {NIL} $500.00 $581.84 $81.84 {NIL}" in page
    # Before any payment, 2 x 126.94 and 126.94 are not yet due.
    assert f"Total $380.82 {NIL} {NIL} {NIL} $500.00 $880.82" in words(served.get("/retailers", as_at="2023-08-31"))
    assert "Owing $581.84" in (now := words(served.get("/retailers")))
    assert "Written off $126.94" in now


def test_an_invoice_has_its_balance_and_status_on_that_day(served):
    def row(retailer, **query):
        return words(served.get(f"/retailers/{retailer}", **query)).partition("4 Sep 2023 ")[2]

    assert row("RETA", as_at="2023-08-20").startswith("$253.88 Dated later")
    assert row("RETA", as_at="2023-09-01").startswith("$253.88 $126.94 Due")
    assert row("reta", as_at="2023-09-05").startswith("$253.88 $81.84 1 day overdue Disputed")
    assert row("RETB").startswith(f"$126.94 {NIL} Written off")
    # 126.94 + 34.10 + 11.00 is paid.
    assert "Paid $172.04 Set off $0.00 Written off $0.00 Balance $81.84" in words(served.get("/invoices/1"))


def test_a_balance_says_how_much_of_it_was_set_off(copied, console):
    copied.network.load(csv("retailer,invoice,issue_date,due_date,outstanding", "RETA,CN-1,2023-04-01,,-520.00"))
    # The credit meets the old 500.00 first, and then 20.00 of invoice 1's 81.84.
    assert "$253.88 $61.84 $20.00 met by credits" in words(console(copied.store).get("/retailers/RETA"))


def test_payments_opening_balances_and_write_offs_are_listed(served):
    payments = words(served.get("/retailers/RETA", view="payments", as_at="2023-09-01"))
    assert f"2 Sep 2023 Not counted yet file002.csv 1 1 1 short $45.10 $45.10 {NIL} 1 Sep 2023 file001.csv" in payments
    assert f"Q100 6 Mar 2023 20 Mar 2023 $500.00 {NIL} {NIL} $500.00" in words(
        served.get("/retailers/RETA", view="opening")
    )
    assert "W1 10 Oct 2023 2 In liquidation" in words(served.get("/retailers/RETB", view="write-offs"))
    assert "No payments yet" in words(served.get("/retailers/RETB", view="payments"))


def test_a_dispute_is_beside_its_line_and_what_the_retailer_wrote_stays_text(served, owing):
    response = served.get("/retailers/RETA", view="disputes")
    assert "Too high Code QDFG $74.40 Energy Tariff ROUND" in words(response)
    assert "744 kWh $0.10 $74.40" in words(response)
    assert f'href="/sites/{TWO}/bills/2023-07#line-{owing.line(TWO, "energy")}"' in response.text
    assert f"{MARKUP} Code QDFG Not known Unmatched: 'RETA' has no such invoice" in words(response)
    assert MARKUP not in response.text
    assert 'href="/retailers/A%2FB%20%3Ci%3E"' in served.get("/retailers").text
    assert "Not ours" in words(served.get("/retailers/A%2FB%20%3Ci%3E", view="disputes"))


@pytest.mark.parametrize(
    ("path", "status"),
    [("/retailers/NONE", 404), ("/invoices/9", 404), ("/invoices/1/other", 404), ("/retailers?as_at=soon", 400)],
)
def test_a_wrong_address_is_explained(served, path, status):
    response = served.get(path)
    assert (response.status_code, response.headers["content-type"].partition(";")[0]) == (status, "text/html")


def test_collected_files_are_made_again_byte_for_byte_without_writing(market, console):
    deliver(market.store)
    sent = {path.name: path.read_bytes() for path in (market.outbox / "RETA").iterdir()}
    served = console(market.store)

    def downloads():
        responses = (served.get(f"/invoices/1/{file}") for file in ("printable", "statement", "lines"))
        return {unquote(one.headers["content-disposition"].partition("''")[2]): one.content for one in responses}

    assert downloads() == sent
    shutil.rmtree(market.outbox)
    before = sorted(Path(market.network.url).rglob("*"))
    assert downloads() == sent
    assert sorted(Path(market.network.url).rglob("*")) == before


def test_an_undelivered_invoice_never_shows_another_file_of_its_name(qld, console):
    (qld.outbox / "RETA").mkdir(parents=True)
    (qld.outbox / "RETA" / "invoice-1.html").write_text("Withdrawn")
    served = console(qld.store)
    assert "$253.88" in served.get("/invoices/1/printable").text
    assert "netbill deliver sends them" in words(served.get("/invoices/1"))


def test_a_file_that_fails_part_way_says_so(qld, console):
    for part in qld.store.snapshot().parts(LINES):
        qld.store.folder.delete(part.path)
    lines = []
    with (
        console(qld.store).client.stream("GET", "/invoices/1/statement") as answer,
        pytest.raises(httpx.TransportError),
    ):
        lines.extend(answer.iter_lines())
    assert "THIS FILE IS INCOMPLETE" in lines[-1]


def test_closing_a_dispute_sends_the_retailer_the_reason(copied, console, browser):
    console(copied.store, "controller").open(browser, "/retailers", 1024)
    browser.follow("a", "2 open disputes")
    assert "The retailer is sent this reason word for word." in browser.text()
    browser.find("[aria-label='Dispute 1']").click()
    browser.fill("[name=reason]", "The reading is actual").follow("button", "Close and answer")

    assert browser.text(".message").startswith("Closed 1 dispute. Anything withheld is still owing.")
    unmatched, closed = browser.texts("#disputes tbody tr")
    assert "Open" in unmatched
    assert "Closed by controller: The reading is actual" in closed
    assert "· answer sent" in closed
    answers = [text for path in (copied.outbox / "RETA").iterdir() if (text := path.read_text()).startswith("913")]
    assert [text.splitlines()[1].split(",")[-2:] for text in answers] == [["Closed", "The reading is actual"]]
    browser.follow("#disputes a", "1").follow("a", "Printable invoice")
    assert "$253.88" in browser.text()
    assert not [error for error in browser.errors() if "favicon" not in error]


@pytest.mark.parametrize(
    ("fields", "status"),
    [
        ({"dispute": "1", "reason": " "}, 409),
        ({"reason": "Right"}, 400),
        ({"dispute": "one", "reason": "Right"}, 400),
        ({"dispute": ["1", "77"], "reason": "Right"}, 409),
    ],
)
def test_a_refused_close_closes_nothing(served, owing, fields, status):
    assert served.post("/invoices/1", "/disputes/close", **fields).status_code == status
    assert statuses(owing) == ["open"] * 3


def test_a_dispute_stays_closed_when_its_answer_cannot_be_sent(copied, console):
    shutil.rmtree(copied.outbox / "RETA")
    (copied.outbox / "RETA").write_text("in the way")
    served = console(copied.store)
    page = words(served.post("/invoices/1", "/disputes/close", dispute="1", reason="Right"))
    assert "Closed 1 dispute" in page
    assert "closed but not answered" in page
    assert "no answer sent" in page
    assert "1 dispute closed but not answered From RETA" in words(served.get("/"))
    assert "$253.88" in served.get("/invoices/1/printable").text
    assert statuses(copied) == ["closed", "open", "open"]


def test_a_visitor_who_may_only_look_is_offered_no_form(served, monkeypatch):
    async def look_only(self, request):
        return Visitor("auditor", may_act=False, may_approve=False)

    monkeypatch.setattr(TokenHosting, "admit", look_only)
    page = served.get("/retailers/RETA", view="disputes").text
    assert "Too high" in page
    assert 'name="dispute"' not in page
    assert 'method="post"' not in page
