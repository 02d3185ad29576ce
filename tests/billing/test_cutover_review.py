"""Days that could be lost between two billing systems are listed, and so are gaps that later data shows."""

import pytest

from netbill.billing.review.listing import review_items
from netbill.model.periods import Month
from support.billing import A, B, Network
from support.meter_files import csv, flat, nem12, nem13, read
from support.packs import Written
from support.site_days import holds

NOVEMBER = "2023-11"
READ = nem13(read(A, "2023-09-02", "2023-11-27", 860))


@pytest.fixture
def network(tmp_path):
    return Network(tmp_path, billing_starts="2023-11-01")


def listed(network, month=NOVEMBER):
    network.run(month)
    rows = review_items(network.store.snapshot(), Month.parse(month)).to_pylist()
    return {(row["nmi"], row["reason"]): row["detail"] for row in rows}


@pytest.mark.slow
def test_a_read_across_billing_starts_is_listed_until_the_site_has_billed_to(network):
    network.site(A, "011", "11", since="2023-11-01")
    network.load(READ)
    detail = listed(network)[A, "read_across_cutover"]
    assert detail.startswith("600 kWh and 60 day(s), from 2023-09-02 to 2023-10-31, of the read of 2023-11-27 (")
    assert detail.endswith("give the site `billed_to` 2023-09-01")
    assert [row["detail"] for row in Written(network.store, NOVEMBER).csv("review.csv")] == [detail]
    network.site(A, "011", "11", since="2023-09-02", billed_to="2023-09-01")
    assert listed(network) == {}


def test_a_read_on_the_first_day_is_listed_though_its_site_has_nothing_else_to_bill(network):
    network.site(A, "011", "11")
    network.load(
        nem13(read(A, "2023-09-02", "2023-11-01", 600.5)), csv("nmi,from,to,retailer,status", f"{A},2023-11-01,,RETA,D")
    )
    assert listed(network)[A, "read_across_cutover"].startswith("600.5 kWh and 60 day(s)")


def test_billed_to_on_the_date_of_the_old_systems_last_read_is_listed(network):
    network.site(A, "011", "11", billed_to="2023-09-02")
    network.load(READ)
    detail = listed(network)[A, "read_across_cutover"]
    assert detail.startswith("10 kWh and 1 day(s)")
    assert detail.endswith("change `billed_to` to 2023-09-01")


def test_standing_data_that_begins_after_billed_to_is_listed_once(network):
    network.site(A, "011", since="2023-11-01", billed_to="2023-10-15")
    network.load(nem12(flat(A, "2023-11-01", "2023-12-31", 1)))
    assert "from 2023-10-16 to 2023-10-31" in listed(network)[A, "gap_after_billed_to"]
    assert listed(network, "2023-12") == {}


def test_an_earlier_month_with_something_to_bill_is_named_until_it_is_run(network, caplog):
    network.site(A, "011", "11", billed_to="2023-09-01")
    network.site(B, "011", billed_to="2023-10-21")
    network.site("7001000003", "011", "11", billed_to="2023-09-01")
    reads = read(A, "2023-09-02", "2023-10-02", 300), read("7001000003", "2023-07-01", "2023-09-02", 300)
    network.load(nem13(*reads), nem12(flat(B, "2023-10-01", "2023-11-30", 1)))
    found = listed(network)
    assert set(found) == {(A, "month_not_run"), (B, "month_not_run")}
    assert "in 2023-10, which has not been issued" in found[A, "month_not_run"]
    assert "2 site(s) have days or reads after their `billed_to`" in caplog.text
    network.run("2023-10")
    assert listed(network) == {}


def test_a_backfill_holds_a_month_awaiting_a_manual_read_once_later_data_skips_it(network):
    network.site(A, "011", manual_read="true")
    network.load(nem12(flat(A, "2023-11-01", "2023-11-10", 1)))
    network.run(NOVEMBER)
    network.load(nem12(flat(A, "2024-01-05", "2024-02-09", 1)))
    network.backfill("2024-02-12")
    assert list(holds(network, NOVEMBER)) == [(A, "missing_data")]
    assert network.backfill("2024-02-12").draft is None
