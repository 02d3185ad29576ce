"""Interest and guaranteed service level credits, on July in `support.invoices`: 3 x $115.40 of network revenue."""

import csv
import io
from datetime import date
from decimal import Decimal

import pytest

from netbill.finance.close import close
from netbill.finance.pack.report import report
from netbill.receivables.sundries import add_sundry, charge_interest, withdraw_sundries
from support.invoices import MONTH, ONE
from support.packs import Written, dollars, postings


@pytest.fixture
def credited(qld):
    add_sundry(qld.store, "gsl", ONE, date(2023, 7, 20), 8000, "Outage", part="duos")
    qld.network.backfill("2023-08-25")
    return qld


@pytest.mark.slow
def test_they_have_their_own_accounts_everywhere(credited, netbill):
    network = credited.network
    network.set(account_gsl="6100")
    # 73 days at 10% a year on invoice 2's $126.94 is $2.54. November has no meter data, so its sites are extinct.
    network.load("nmi,from,to,retailer,status\n" + "".join(f"700100000{n},2023-08-01,,RETA,X\n" for n in (1, 2, 3)))
    charge_interest(network.store, "2", Decimal(10), date(2023, 11, 16), "Late")
    network.run("2023-11")

    assert postings(network.store, "2023-07", reference="3") == {"receivable": -80, "6100": 80}
    assert postings(network.store, "2023-11") == dollars(receivable=2.54, interest=-2.54)
    july, november = (Written(network.store, month) for month in ("2023-07", "2023-11"))
    assert july.pack.breaks == november.pack.breaks == ()
    assert july.last("Revenue", "July 2023")["Revenue"] == Decimal("346.20")
    assert november.last("Revenue", "2023-24 to date")["Revenue"] == Decimal("346.20")
    outside = november.table("Revenue", "Not network revenue")
    assert outside["Late-payment interest"] == [Decimal("2.54")] * 2
    assert outside["Guaranteed service level credits"] == [0, -80]
    assert [row["amount"] for row in november.csv("invoices.csv")] == ["2.54"]
    assert {"gsl", "interest"} < {row["charge_kind"] for row in november.csv("billed.csv")}

    printed = netbill("revenue", "2023-24", "--format", "csv", "--store", network.url).out
    found = {row["item"]: row["value"] for row in csv.DictReader(io.StringIO(printed)) if row["column"] == "revenue"}
    assert [found[item] for item in ("network", "interest", "gsl", "other")] == ["346.20", "2.54", "-80.00", "-77.46"]


@pytest.mark.slow
@pytest.mark.parametrize(("as_revenue", "account", "revenue"), [(True, "duos", "266.20"), (False, "gsl", "346.20")])
def test_a_closed_month_stays_as_it_was_closed_and_a_withdrawal_undoes_that(credited, as_revenue, account, revenue):
    store = credited.store
    if as_revenue:  # as a netbill without these accounts closed it
        report(store, MONTH)
        store.commit(store.snapshot(), "close", facts={"month": "2023-07"}, conflicts=lambda _: False)
    close(store, MONTH)
    withdraw_sundries(store, ["S1"], "Wrong site")
    credited.network.backfill("2023-09-05")
    add_sundry(store, "gsl", ONE, date(2023, 7, 21), 500, "Late connection")
    credited.network.backfill("2023-09-06")

    assert postings(store, "2023-07", reference="3") == {"receivable": -80, account: 80}
    assert Written(store, "2023-07").last("Revenue", "July 2023")["Revenue"] == Decimal(revenue)
    assert postings(store, reference="4") == {"receivable": 80, account: -80}
    assert postings(store, reference="5") == {"receivable": -5, "gsl": 5}
    assert Written(store, "2023-09").last("Revenue", "2023-24 to date")["Revenue"] == Decimal("346.20")


def test_closing_a_month_says_that_a_later_credit_is_not_in_it(qld, netbill):
    qld.revise(ONE, 0.25)  # half of $74.40 and of $10
    qld.network.backfill("2023-09-05")
    closed = netbill("close", "2023-07", "--store", qld.network.url)
    assert closed.status == 0
    assert "invoice 3 to RETA credits $42.20 against 2023-07, before GST. That posts to 2023-09" in closed.err
    assert "credits" not in netbill("close", "2023-08", "--store", qld.network.url).err
