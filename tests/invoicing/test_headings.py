"""What a document is called, on its page, its statement, the export and the summary."""

from datetime import date

import pytest

from netbill.invoicing.deliver import deliver
from netbill.receivables.sundries import add_sundry
from support.invoices import ONE, THREE, TWO, Market, new_network
from support.meter_files import csv

BOTH = "Tax Invoice and Adjustment Note"


def statuses(market, retailer="RETA"):
    return [summary.invoice_status for summary in market.statements(retailer)[-1].summary]


@pytest.mark.slow
def test_a_credit_among_first_bills_heads_the_invoice_as_both(tmp_path, netbill):
    market = Market("nsw_qld", new_network(tmp_path, "nsw_qld"))
    add_sundry(market.store, "adjustment", ONE, date(2023, 7, 20), -2500, "Goodwill")
    add_sundry(market.store, "adjustment", THREE, date(2023, 7, 20), 2500, "Damage")
    summary = netbill("run", "2023-07", "--issue-date", "2023-08-21", "--store", market.network.url).out
    assert f"{BOTH} 1" in summary and "  Tax Invoice 2" in summary
    assert f"<h1>{BOTH}</h1>" in (market.outbox / "RETA/invoice-1.html").read_text()
    assert f"1,{BOTH}," in netbill("export", "invoices", "--store", market.network.url).out
    assert {one.nmi: one.invoice_status for one in market.statements()[0].summary} == {ONE: BOTH, TWO: "Tax Invoice"}


def test_a_site_gained_is_a_first_bill_on_the_adjustment_note(market):
    deliver(market.store)
    market.revise(THREE, 0.25)
    market.network.load(
        csv("retailer,name,abn", ["RETC", "Retailer C", "78000000105"]),
        csv("nmi,from,to,retailer", [ONE, "2023-07-01", "", "RETB"], [TWO, "2023-07-01", "", "RETC"]),
    )
    issued = market.network.backfill("2023-09-05").invoices
    assert {one.retailer: one.type for one in issued} == {
        "RETA": "Adjustment Note",
        "RETB": BOTH,
        "RETC": "Tax Invoice",
    }
    expected = {"nsw_qld": ["Adjustment Note", "Tax Invoice"], "vic_sa": [BOTH]}
    assert sorted(statuses(market, "RETB")) == expected[market.layout]


def test_a_late_service_is_a_first_bill_though_its_site_is_rebilled(qld):
    qld.revise(ONE, 0.25)
    qld.network.load(csv("nmi,date,service,quantity", [ONE, "2023-07-10", "READ", 1]))
    assert [one.type for one in qld.network.backfill("2023-09-05").invoices] == [BOTH]
