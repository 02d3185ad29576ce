"""An interval meter that is read by hand. It was last read on 11 July, and is next read on 10 October.

Evoenergy 2023/24, tariff 011: 29.111 c a day, metering of 5.08 c a day, and 6.446 c/kWh.
"""

import numpy as np
import pytest

from netbill.billing.directions import release
from netbill.explain.explain import explain
from netbill.model.periods import Month
from netbill.rating import month as rating
from support.billing import A, Network, net
from support.meter_files import csv, flat, nem12, nem13, read
from support.site_days import accounts, accrued, failures, holds

JULY, AUGUST, NEXT = "2023-07", "2023-08", "2023-10-10"
MONTH = 902 + 157 + 9592  # 31 days, and 1,488 kWh


def data(first, last, value=1, suffix="E1", **record):
    return nem12(flat(A, f"2023-{first}", f"2023-{last}", value, suffix, **record))


def network_with(folder, *files, tariff="011", **values):
    folder.mkdir(exist_ok=True)
    network = Network(folder)
    network.site(A, tariff, **values)
    assert network.load(*files).faults == []
    return network


def outcome(network, month):
    verdict = network.run(month).verdict
    assert verdict.warnings == []
    reasons = [reason for _, reason in holds(network, month)]
    return reasons or [name for name in ("billed", "awaiting") if verdict.totals[month]["sites"][name]]


@pytest.mark.parametrize(
    ("said", "named", "expected"),
    [
        ("true", "", "awaiting"),
        ("", NEXT, "awaiting"),
        ("", "", "missing_data"),
        ("false", NEXT, "missing_data"),
        ("", "2023-07-12", "missing_data"),  # a remote meter that names tomorrow
        ("", "2999-12-31", "missing_data"),
    ],
)
def test_it_is_known_by_its_site_value_or_else_by_its_next_read(tmp_path, said, named, expected):
    network = network_with(tmp_path, data("07-01", "07-10", next_read=named), manual_read=said)
    assert [outcome(network, JULY), outcome(network, AUGUST)] == [[expected]] * 2


def test_an_unreadable_next_read_only_warns(tmp_path):
    network = network_with(tmp_path, data("07-01", "07-10", next_read="soon"))
    assert outcome(network, JULY) == ["missing_data"]


@pytest.mark.slow
def test_its_months_wait_whole_are_accrued_and_are_billed_as_a_clean_run_would(tmp_path):
    first, second = data("07-01", "07-10", next_read=NEXT), data("07-11", "10-09", 2, next_read="2024-01-09")
    months = (JULY, AUGUST, "2023-09")
    network = network_with(tmp_path / "late", first, tariff="025")  # a demand tariff
    for month in months:
        assert network.run(month, max_held=0).verdict.passed
    assert accounts(network, A, JULY) == [("07-01", "07-31", "awaiting_manual_read", 480)]
    assert "read by hand" in explain(network.store, A, Month.parse(JULY)).remarks[0].text
    daily = 48_0000
    assert accrued(network, months[-1], "metered", "consumed") == dict(
        zip(months, (31 * daily, 31 * daily, 30 * daily), strict=True)
    )
    network.load(second)
    network.run("2023-10")
    assert accrued(network, "2023-10", "metered") == {"awaiting": (10 + 113 * 2) * daily}  # read, but not yet billed
    network.backfill("2023-11-06")
    assert accrued(network, "2023-10", "metered") == {"awaiting": 31 * 2 * daily}
    clean = network_with(tmp_path / "clean", first, second, tariff="025")
    for month in (*months, "2023-10"):
        clean.run(month)
    assert net(network, "month", "charge") == net(clean, "month", "charge")
    assert set(net(network, "month")) == set(months)


def test_forward_estimates_wait_and_are_accrued_until_they_are_accepted(tmp_path):
    estimates = data("07-11", "10-09", quality="E", next_read=NEXT)
    network = network_with(tmp_path, data("07-01", "07-10", next_read=NEXT), estimates)
    assert (outcome(network, JULY), accrued(network, JULY)) == (["awaiting"], {"awaiting": MONTH})
    release(network.store, [A], Month.parse(JULY), "the retailer agrees")
    network.backfill("2023-08-10")
    assert net(network, "month") == {JULY: MONTH}


def test_a_meter_never_read_awaits_and_accrues_its_fixed_charges(tmp_path):
    network = network_with(tmp_path, csv("retailer,name,abn", "RETA,A,51824753556"), manual_read="true")
    assert (outcome(network, JULY), accrued(network, JULY)) == (["awaiting"], {"awaiting": 902 + 157})


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ([data("07-01", "07-03"), data("07-05", "07-10")], "missing_data"),
        ([data("07-01", "07-10"), data("09-01", "09-10")], "missing_data"),
        ([data("07-01", "07-03", quality="E"), data("07-04", "07-10")], "estimated_data"),
    ],
)
def test_a_fault_before_later_data_holds(tmp_path, files, reason):
    assert outcome(network_with(tmp_path, *files, manual_read="true"), JULY) == [reason]


@pytest.mark.parametrize(
    ("named", "due", "month"), [("2023-08-31", "2023-08-31", "2023-10"), ("", "2023-10-11", "2023-11")]
)
def test_a_read_more_than_thirty_days_late_holds(tmp_path, named, due, month):
    network = network_with(tmp_path, data("07-01", "07-10", next_read=named), manual_read="true")
    assert [outcome(network, str(Month.parse(month) - 1)), outcome(network, month)] == [["awaiting"], ["read_overdue"]]
    assert f"no read since 2023-07-11 and one was due on {due}" in holds(network, month)[A, "read_overdue"]


def test_a_meter_that_goes_out_of_use_before_its_read_could_be_overdue_is_held(tmp_path):
    off = csv("nmi,from,to,retailer,status", f"{A},2023-08-15,,RETA,D")
    assert outcome(network_with(tmp_path, data("07-01", "07-10"), off, manual_read="true"), JULY) == ["missing_data"]


def test_a_register_at_the_same_site_is_billed_meanwhile(tmp_path):
    register = (
        csv("nmi,suffix,from,to,tariff", f"{A},41,2023-07-01,,060"),
        nem13(read(A, "2023-07-01", "2023-07-11", 50, "41")),
    )
    network = network_with(tmp_path, data("07-01", "07-10", next_read=NEXT), *register)
    assert (outcome(network, JULY), list(net(network, "tariff"))) == (["billed"], ["060"])
    assert accrued(network, JULY, "metered", "tariff") == {"011": 1488_0000, "060": 105_0000}  # 21 days at 5 kWh


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ([data("07-01", "07-10")], ""),
        ([data("07-01", "07-10", next_read=NEXT)], "false"),
        ([data("07-01", "07-10"), data("09-01", "09-10")], "true"),
        ([data("07-01", "07-03"), data("07-05", "07-10")], "true"),
        ([data("01-01", "01-10")], "true"),
    ],
)
def test_the_gate_fails_if_rating_lets_the_wrong_site_wait(tmp_path, monkeypatch, files, said):
    network = network_with(tmp_path, *files, manual_read=said)
    monkeypatch.setattr(rating, "first_unread_days", lambda month, standing, *_: np.zeros_like(standing.keys))
    assert failures(network, JULY) == {"days_wrongly_unbilled"}
