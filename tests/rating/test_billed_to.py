"""A site's `billed_to`. netbill starts on 1 November, and the old system billed a meter to its read of 2 September.

Evoenergy 2023/24, tariff 011: 29.111 c a day, metering of 5.08 c a day, and 6.446 c/kWh.
"""

from pathlib import Path

import pytest

from netbill.explain.explain import explain
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.rating import standing
from netbill.rating.cutover import Cutover
from netbill.receivables.sundries import import_sundries
from support.billing import A, B, Network, net
from support.meter_files import csv, flat, nem12, nem13, read
from support.site_days import accounts, accrued, failures, holds

OCTOBER, NOVEMBER, SITES = "2023-10", "2023-11", "nmi,from,to,retailer,billed_to"
READ = nem13(read(A, "2023-09-02", "2023-11-27", 860))  # 86 days
WHOLE = 2504 + 437 + 5544  # 86 x 29.111 c, 86 x 5.08 c and 860 x 6.446 c
FROM_NOVEMBER = 757 + 132 + 1676  # 26 days, and 260 kWh


@pytest.fixture
def network(tmp_path):
    return Network(tmp_path, billing_starts="2023-11-01")


def billed(network, month=NOVEMBER):
    assert network.run(month).verdict.warnings == []
    return net(network, "nmi", month=month)


@pytest.mark.parametrize("settings", [{"billing_starts": "2023-11-01"}, {}])
def test_the_whole_read_after_billed_to_is_billed_with_its_fixed_charges(tmp_path, settings):
    network = Network(tmp_path, **settings)
    network.site(A, "011", "11", billed_to="2023-09-01")
    network.site(B, "011", "11", since="2023-11-01")
    network.load(READ, nem13(read(A, "2023-07-01", "2023-09-02", 700)))
    assert billed(network) == {A: WHOLE}


def test_it_may_be_later_than_billing_starts(network):
    network.site(A, "011", billed_to="2023-11-20")
    network.load(nem12(flat(A, "2023-11-21", "2023-11-30", 1)))
    assert billed(network) == {A: 291 + 51 + 3094}  # ten days, and 480 kWh
    [remark] = explain(network.store, A, Month(2023, 11)).remarks
    assert "the site's `billed_to` is 2023-11-20" in remark.text


def test_given_as_the_date_of_the_read_it_leaves_that_day_out(network):
    network.site(A, "011", "11", billed_to="2023-09-02")
    network.load(READ)
    assert billed(network) == {A: 2474 + 432 + 5479}  # 85 days, and 850 kWh
    assert accounts(network, A, NOVEMBER)[0] == ("09-02", "09-02", "before_billing_starts", 10)


def test_it_counts_from_whichever_row_gives_it(network):
    network.site(A, "011", "11")
    network.load(READ, csv(SITES, f"{A},2023-11-01,,RETA,2023-09-01"))
    assert billed(network) == {A: WHOLE}


def test_rows_that_differ_hold_only_the_months_with_days_between_them(network):
    network.site(A, "011", "11", billed_to="2023-09-01")
    network.site(B, "011", billed_to="2023-09-01")
    later = csv(SITES, *(f"{nmi},2023-11-10,,RETA,2023-10-31" for nmi in (A, B)))
    network.load(READ, later, nem12(flat(B, "2023-11-01", "2023-11-30", 1)))
    assert billed(network) == {B: 873 + 152 + 9282}  # 30 days, and 1,440 kWh
    assert "both 2023-09-01 and 2023-10-31" in holds(network, NOVEMBER)[A, "unresolved_standing_data"]
    assert accrued(network, NOVEMBER)["held"] == FROM_NOVEMBER


@pytest.mark.parametrize(
    ("listed", "assigned", "reason"),
    [
        ("2023-11-01", "2023-11-01", "missing_site"),
        ("2023-11-01", "2023-07-01", "missing_site"),
        ("2023-07-01", "2023-11-01", "missing_assignment"),
    ],
)
def test_standing_data_that_begins_after_it_holds_the_read_until_it_is_taken_back(network, listed, assigned, reason):
    network.load(
        csv(SITES, f"{A},{listed},,RETA,2023-09-01"), csv("nmi,suffix,from,to,tariff", f"{A},11,{assigned},,011"), READ
    )
    assert billed(network) == {}
    assert "from 2023-09-02 to 2023-10-31" in holds(network, NOVEMBER)[A, reason]
    network.site(A, "011", "11", since="2023-09-02", billed_to="2023-09-01")
    network.backfill("2023-12-10")
    assert net(network, "nmi") == {A: WHOLE}


def test_a_read_that_does_not_start_where_the_old_system_stopped_is_a_gap(network):
    network.site(A, "011", "11", billed_to="2023-08-20")
    network.load(READ)
    assert billed(network) == {}
    assert "from 2023-08-21 to 2023-09-01" in holds(network, NOVEMBER)[A, "read_gap"]


def test_days_and_reads_before_billing_starts_are_billed_by_a_run_of_their_own_month(network):
    network.site(A, "011", "11", billed_to="2023-09-01")
    network.site(B, "011", billed_to="2023-10-21")
    network.site("7001000003", "011")
    network.load(nem13(read(A, "2023-09-02", "2023-10-02", 300)), nem12(flat(B, "2023-10-01", "2023-11-30", 1)))
    billed(network)
    assert billed(network, OCTOBER) == {A: 873 + 152 + 1934, B: 291 + 51 + 3094}  # 30 days and 300 kWh; 10 and 480
    assert holds(network, OCTOBER) == {}


def test_unread_days_are_accrued_and_become_overdue_from_it(network):
    network.site(A, "011", "11", billed_to="2023-09-01")
    network.load(nem13(read(A, "2023-07-01", "2023-07-11", 100)))  # the old system's last read was never loaded
    billed(network)
    assert holds(network, NOVEMBER) == {}
    assert accrued(network, NOVEMBER, "metered") == {"awaiting": 900_0000}  # 2 September to 30 November, at 10 kWh
    billed(network, "2024-01")
    assert "no read since 2023-09-02" in holds(network, "2024-01")[A, "read_overdue"]


def test_a_service_up_to_it_is_the_old_systems(network):
    network.site(A, "011", "11", billed_to="2023-11-20")
    network.load(csv("nmi,date,service,quantity", f"{A},2023-11-20,OLD,1", f"{A},2023-11-21,NEW,1"))
    billed(network)
    assert "service NEW is in no spec" in holds(network, NOVEMBER)[A, "unknown_service"]
    network.load(csv("nmi,date,service,quantity", f"{A},2023-11-21,NEW,0"))
    assert (billed(network), holds(network, NOVEMBER)) == ({}, {})


def test_a_sundry_before_billing_starts_is_taken_only_after_it(network):
    network.site(A, "011", "11", billed_to="2023-10-15")
    header = "nmi,date,kind,amount,reason"
    early, late = network.write(*(csv(header, f"{A},2023-10-{day},adjustment,5,agreed") for day in (15, 16)))
    with pytest.raises(NetbillError, match="would never be billed"):
        import_sundries(network.store, Path(early))
    import_sundries(network.store, Path(late))
    assert billed(network, OCTOBER) == {A: 500}


@pytest.mark.slow
def test_a_backfill_follows_it_as_it_is_loaded_and_changed(network):
    network.site(A, "011", "11")
    network.load(READ)
    assert billed(network) == {A: FROM_NOVEMBER}
    for day, amount in (("2023-09-01", WHOLE), ("2023-11-30", 0), ("", FROM_NOVEMBER)):
        network.load(csv(SITES, f"{A},2023-07-01,,RETA,{day}"))
        network.backfill("2023-12-10")
        assert net(network, "nmi").get(A, 0) == amount


def test_days_that_it_adds_after_the_back_billing_limit_are_waived(network):
    network.site(A, "011", "11")
    network.load(READ)
    billed(network)
    network.load(csv(SITES, f"{A},2023-07-01,,RETA,2023-09-01"))
    network.backfill("2024-10-01")  # nine months back is 1 January
    assert net(network, "nmi") == {A: FROM_NOVEMBER}


@pytest.mark.parametrize(
    ("day", "check"), [("2023-09-01", "days_wrongly_unbilled"), ("2023-11-10", "days_billed_without_data")]
)
def test_the_gate_fails_if_rating_overlooks_it(network, monkeypatch, day, check):
    network.site(A, "011", "11", billed_to=day)
    network.load(READ)
    monkeypatch.setattr(standing, "Cutover", lambda sites, *more: Cutover(sites.select(["site", "from"]), *more))
    assert failures(network, NOVEMBER) >= {check, "lines_differ"}
