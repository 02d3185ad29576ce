"""The printable invoice in Chromium, and users' text in all three files."""

import csv
import logging
from datetime import date
from pathlib import Path

import networkbilling.qld.invoice
import pytest

from netbill.invoicing.deliver import deliver
from netbill.model.progress import log
from netbill.receivables.balances import aged_receivables
from netbill.receivables.sundries import add_sundry
from support.invoices import ISSUED, ONE, TWO, new_network

SCRIPT = "<script>document.title='ran'</script>"


@pytest.mark.parametrize("width", [1280, 360])
def test_the_tax_invoice_shows_the_parties_the_totals_and_the_split(qld, browser, width):
    deliver(qld.store)
    page = browser.open(qld.outbox / "RETA" / "invoice-1.html", width)
    assert page.text("h1") == "Tax Invoice"
    assert page.texts(".party strong") == ["Example Network, Ltd", "Retailer A"]
    assert page.texts(".facts dd") == ["July 2023", "21 August 2023", "4 September 2023", "$253.88"]
    # Twice one site's $85.64, $22.32 and $7.44; then the totals.
    assert page.texts(".summary td") == ["$171.28", "$44.64", "$14.88", "$230.80", "$23.08", "$253.88"]
    assert "ABN 65 000 000 101" in page.text() and "1,488 kWh" in page.text()
    assert page.texts(".notice") == page.errors() == []
    assert not page.scrolls_sideways()


def test_an_adjustment_note_says_what_it_adjusts_and_why(qld, browser):
    qld.revise(ONE, 0.25)
    add_sundry(qld.store, "gsl", ONE, date(2023, 7, 3), 8000, SCRIPT)
    qld.network.backfill("2023-09-10")
    page = browser.open(qld.outbox / "RETA" / "invoice-3.html", 360)
    assert page.text("h1") == "Adjustment Note"
    assert "Adjusts invoice 1." in page.text() and "meter data" in page.text()
    assert page.text("#total") == "-$126.42"  # half of $74.40 + $10, with GST, and $80 without
    assert SCRIPT in page.text("#reasons")
    assert "How to pay" not in page.text()
    assert not page.scrolls_sideways()


def test_an_adjustment_note_names_each_cause_once(qld):
    for nmi in (ONE, TWO):
        qld.revise(nmi, 0.25)
    add_sundry(qld.store, "gsl", ONE, date(2023, 7, 3), 8000, "Outage")
    qld.network.backfill("2023-09-10")
    assert "What changed: meter data; sundry." in (qld.outbox / "RETA" / "invoice-3.html").read_text()


def test_hostile_names_stay_text_and_an_unnamed_distributor_is_told(tmp_path, browser, caplog):
    network = new_network(tmp_path, "nsw_qld", ("=1+1", "../../UP", "<script>"), name=f"={SCRIPT}")
    with caplog.at_level(logging.WARNING, log.name):
        places = [Path(place) for place in network.run("2023-07", ISSUED).delivered]
    assert "name and ABN are not both set" in caplog.text
    assert len(places) == 9
    assert {place.resolve().parents[1] for place in places} == {Path(network.url) / "outbox"}
    for page, detail, statement in zip(places[::3], places[1::3], places[2::3], strict=True):
        browser.open(page, 360)
        assert browser.texts(".party strong") == ["Name not set", f"={SCRIPT}"]
        assert "name and ABN were not set" in browser.text(".notice")
        assert browser.texts("script") == [] and not browser.scrolls_sideways()
        cells = [
            cell for path in (detail, statement) for row in csv.reader(path.read_text().splitlines()) for cell in row
        ]
        assert not any(cell.startswith("=") for cell in cells)
        assert networkbilling.qld.invoice.Invoice.from_filesystem(statement).summary[0].retailer_name == f"'={SCRIPT}"

    # The retailer answers with its id as our statement wrote it.
    network.load(f"800,ERGONETP,'=1+1,20230901090000\n810,3-{ONE},{ONE},0,126.94,,\n820,1,126.94\n")
    owed = {aged.retailer: aged.total for aged in aged_receivables(network.store.snapshot(), date.max)}
    assert owed == {"../../UP": 12694, "<SCRIPT>": 12694, "=1+1": 0}
