"""Days with no retailer, days whose standing data is unresolved, and the days of an embedded network's child.

Evoenergy 2023/24, tariff 011: 29.111 c a day, metering of 5.08 c a day, and 6.446 c/kWh.
"""

from pathlib import Path

import numpy as np
import pytest

from netbill.billing.review.listing import review_items
from netbill.explain.explain import explain
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.network.stores import book_of
from netbill.rating.standing import Standing
from netbill.receivables.sundries import import_sundries
from support.billing import A, B, Network, july, net
from support.meter_files import csv, flat, nem12, nem13, read
from support.packs import Written
from support.site_days import accounts, accrued, failures, forget_retailer, holds

JULY, ASSIGNED = "2023-07", "nmi,suffix,from,to,tariff"
NOTE = "request 123 names meter M9, which is unknown; ask MSATS for a C4 report"


@pytest.fixture
def network(tmp_path):
    return Network(tmp_path)


def rows(value, *spans):
    return csv(f"nmi,from,to,retailer,status,{value}", *spans)


def remarks(network, nmi, month=JULY):
    return " ".join(remark.text for remark in explain(network.store, nmi, Month.parse(month)).remarks)


@pytest.mark.slow
def test_days_with_no_retailer_hold_the_site_and_are_still_accrued_and_reported(network):
    network.site(A, "011", retailer="NOBODY")
    network.site(B, "011")
    network.load(july(A, 1), july(B, 1))
    forget_retailer(network, "NOBODY")
    assert network.run(JULY).verdict.warnings == []
    remedy = "E1 has no retailer from 2023-07-01 to 2023-07-31; load the site's retailer for those days"
    assert holds(network, JULY) == {(A, "unknown_retailer"): remedy}
    assert remedy in remarks(network, A)
    # 31 x 29.111 c + 31 x 5.08 c + 1,488 x 6.446 c = 902 + 157 + 9,592.
    assert accrued(network, JULY, by="retailer") == {"(none)": 10651}
    assert review_items(network.store.snapshot()).num_rows == 0
    assert [row["nmi"] for row in Written(network.store, JULY).csv("holds.csv")] == [A]
    network.site(A, "011")
    network.backfill("2023-08-10")
    assert net(network, "nmi") == {A: 10651, B: 10651}


@pytest.mark.parametrize("status", "DX")
def test_uncharged_days_need_no_retailer(network, status):
    network.site(A, "011")
    network.load(july(A, 1), rows("dlf", f"{A},2023-07-11,,NOBODY,{status},"))
    forget_retailer(network, "NOBODY")
    network.run(JULY)
    assert net(network, "retailer") == {"RETA": 291 + 51 + 3094}  # ten days, and 480 kWh


@pytest.mark.parametrize(("payer", "held"), [("", True), ("RETB", False)])
def test_a_service_on_a_day_with_no_retailer_holds_unless_it_names_one(network, payer, held):
    code = next(iter(network_services(network)))
    network.load(
        rows("dlf", f"{A},2023-07-01,,NOBODY,D,"),
        csv("nmi,date,service,quantity,retailer", f"{A},2023-07-09,{code},1,{payer}"),
    )
    forget_retailer(network, "NOBODY")
    assert network.run(JULY).verdict.warnings == []
    assert list(holds(network, JULY)) == [(A, "unknown_retailer")] * held
    assert list(net(network, "retailer")) == ["RETB"] * (not held)


def network_services(network):
    day = Month.parse(JULY).first
    services = book_of(network.store.snapshot()).services.items()
    return [code for code, one in services if any(p.first <= day <= p.last and sum(p.parts) for p in one.prices)]


def test_a_sundry_on_a_day_with_no_retailer_must_name_one(network):
    network.site(A, "011", retailer="NOBODY")
    forget_retailer(network, "NOBODY")
    [path] = network.write(csv("nmi,date,kind,amount,reason", f"{A},2023-07-09,adjustment,5,agreed"))
    with pytest.raises(NetbillError, match="no retailer on that day"):
        import_sundries(network.store, Path(path))


@pytest.mark.parametrize("status", "ADX")
@pytest.mark.parametrize("assigned", [True, False])
def test_unresolved_days_hold_whatever_their_status(network, status, assigned):
    network.load(rows("unresolved", f'{A},2023-07-01,2023-07-31,RETA,{status},"{NOTE}"'), july(A, 0))
    if assigned:
        network.load(csv(ASSIGNED, f"{A},E1,2023-07-01,2023-07-31,011"))
    assert network.run(JULY).verdict.warnings == []
    assert holds(network, JULY)[A, "unresolved_standing_data"] == NOTE
    network.run("2023-08")
    assert holds(network, "2023-08") == {}


def test_unresolved_days_that_the_earlier_system_billed_hold_nothing(tmp_path):
    network = Network(tmp_path, billing_starts="2023-07-11")
    network.site(A, "011")
    network.load(july(A, 1), rows("unresolved", f"{A},2023-07-01,2023-07-10,RETA,A,in doubt"))
    network.run(JULY)
    assert net(network, "nmi") == {A: 611 + 107 + 6498}  # 21 days, and 1,008 kWh


def test_a_basic_meter_is_held_in_the_month_that_bills_its_unresolved_days(network):
    network.site(A, "011", "11")
    network.load(
        nem13(read(A, "2023-07-01", "2023-08-20", 500)),
        rows("unresolved", f"{A},2023-07-05,2023-07-06,RETA,A,in doubt"),
    )
    network.run(JULY)
    assert network.run("2023-08").verdict.warnings == []
    assert (holds(network, JULY), holds(network, "2023-08")) == ({}, {(A, "unresolved_standing_data"): "in doubt"})
    assert accrued(network, "2023-08", "metered")["held"] == 500_0000


def test_a_child_is_excluded_though_it_has_no_retailer_tariff_or_data(network):
    bare, untariffed = "7001000003", "7001000004"
    network.load(
        rows("embedded_child", *(f"{nmi},2023-07-01,,NOBODY,A,EN1" for nmi in (A, B, bare, untariffed))),
        csv(ASSIGNED, f"{A},E1,2023-07-01,,NOSUCH", f"{B},11,2023-07-01,,011"),
        july(untariffed, 1),
        nem13(read(B, "2023-07-01", "2023-07-10", 90), read(B, "2023-07-01", "2023-07-10", 95)),
    )
    forget_retailer(network, "NOBODY")
    energy = network.run(JULY).verdict.totals[JULY]["energy"]
    assert (holds(network, JULY), network.lines(), accrued(network, JULY)) == ({}, [], {})
    assert energy["excluded"] == {"embedded_child": energy["received"]}
    assert accounts(network, untariffed, JULY) == [("07-01", "07-31", "embedded_child", 1488)]
    assert all("embedded network's child" in remarks(network, nmi) for nmi in (A, bare))


def test_a_site_that_is_a_child_for_part_of_a_month_or_read_is_billed_for_the_rest(network):
    network.site(A, "011")
    network.site(B, "011", "11")
    network.load(
        nem12(flat(A, "2023-07-01", "2023-07-10", 1)),
        nem13(read(B, "2023-07-01", "2023-07-21", 200)),
        rows("embedded_child", f"{A},2023-07-11,,RETA,A,EN1", f"{B},2023-07-06,2023-07-15,RETA,A,true"),
    )
    network.run(JULY)
    # B has two runs of 5 days and 50 kWh: 2 x (146 + 25 + 322).
    assert net(network, "nmi") == {A: 291 + 51 + 3094, B: 986}
    assert ("07-06", "07-15", "embedded_child", 100) in accounts(network, B, JULY)


def test_the_unread_days_before_a_site_became_a_child_stay_accrued(network):
    network.site(A, "011", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200)), rows("embedded_child", f"{A},2023-07-26,,RETA,A,EN1"))
    for month in JULY, "2023-08":
        network.run(month)
        assert accrued(network, month, "metered") == {"awaiting": 50_0000}  # 21 to 25 July, at 10 kWh


def test_a_read_on_the_day_before_a_site_becomes_a_child_closes_its_register(network):
    network.site(A, "011", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200)), rows("embedded_child", f"{A},2023-07-22,,RETA,A,EN1"))
    network.run(JULY)
    network.run("2023-12")
    assert (net(network, "nmi"), holds(network, "2023-12")) == ({A: 611 + 107 + 1289}, {})  # 21 days, and 200 kWh


@pytest.mark.parametrize(
    ("value", "status", "check"),
    [
        ("embedded_child", "A", "days_billed_without_data"),
        ("unresolved", "A", "days_billed_without_data"),
        ("unresolved", "D", "days_wrongly_unbilled"),
    ],
)
def test_the_gate_fails_if_rating_overlooks_the_value(network, monkeypatch, value, status, check):
    network.site(A, "011")
    network.load(july(A, 1), rows(value, f"{A},2023-07-11,,RETA,{status},EN1"))
    monkeypatch.setattr(Standing, "has", lambda _, name, rows: np.zeros(len(rows), dtype=bool))
    assert failures(network, JULY) >= {check, "should_be_held" if value == "unresolved" else "lines_differ"}
