"""Data beyond what a connection can draw. The prices are in `support/screening.py`."""

import pytest

from netbill.model.tables.billing import ACCOUNTS, OUTCOMES
from support.billing import A, B, net
from support.meter_files import csv, nem13, read
from support.screening import JULY, drawing, round_network, run


@pytest.fixture
def network(tmp_path):
    return round_network(tmp_path)


def test_an_interval_over_the_limit_holds_its_site_and_no_other(network):
    for nmi in (A, B):
        network.site(nmi, "HOME")
    network.load(drawing(JULY, 1, spike=502), drawing(JULY, 1, spike=500, nmi=B))
    assert run(network, JULY) == {
        A: "E1 on 2023-07-10 at 12:00 (file005.csv:12) takes the site to 502 kW, above its limit of 500 kW; "
        "load corrected data, or accept it with `netbill release`"
    }
    assert net(network, "nmi") == {B: 9935}  # (744 + 499 / 2) kWh x 10c
    snapshot = network.store.snapshot()
    assert sorted(snapshot.read(OUTCOMES)["outcome"].to_pylist()) == ["billed", "held"]
    energy = {row["outcome"]: row["energy"] for row in snapshot.read(ACCOUNTS).to_pylist()}
    assert energy == {"held": 994_5000, "billed": 993_5000}


def test_channels_are_added_at_the_finer_of_their_intervals(network):
    network.site(A, "HOME")
    network.site(A, "HEAT", "E2")
    network.load(drawing(JULY, 1, spike=200), drawing(JULY, 12, "E2", spike=360, minutes=5))
    assert "E2 on 2023-07-10 at 12:00 (file006.csv:12) takes the site to 560 kW" in run(network, JULY)[A]


@pytest.mark.parametrize(
    ("tariff", "values", "kw", "limit"),
    [
        ("BULK", {}, 9000, None),
        ("BULK", {"customer_class": "small"}, 600, "500"),
        ("HOME", {"customer_class": "large"}, 600, None),
        ("KIOSK", {}, 42, "40"),
        ("LV", {"customer_class": "small"}, 2000, None),
        ("LV", {}, 2002, "2,000"),
    ],
)
def test_the_limit_is_the_tariffs_own_or_else_a_small_customers(network, tariff, values, kw, limit):
    network.site(A, tariff, **values)
    network.load(drawing(JULY, 1, spike=kw))
    holds = run(network, JULY)
    assert f"above its limit of {limit} kW" in holds[A] if limit else not holds


def test_controlled_load_does_not_limit_a_large_site(network):
    network.site(A, "BULK")
    network.site(A, "HEAT", "E2")
    network.load(drawing(JULY, 900), drawing(JULY, 2, "E2"))
    assert not run(network, JULY)


@pytest.mark.parametrize(("tariff", "suffix", "unit"), [("SHOP", "Q1", "kVAr"), ("SOLAR", "B1", "kW of export")])
def test_reactive_and_export_channels_count_only_where_they_are_billed(network, tariff, suffix, unit):
    network.site(A, tariff)
    network.site(B, "HOME")
    for nmi in (A, B):
        network.load(drawing(JULY, 1, nmi=nmi), drawing(JULY, 600, suffix, nmi=nmi))
    holds = run(network, JULY)
    assert list(holds) == [A]
    assert holds[A].startswith(suffix)
    assert f"600 {unit}, above" in holds[A]


def test_a_read_is_held_for_its_mean_load(network):
    network.site(A, "HOME", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-11", 144_000)))  # over 240 hours
    assert "11 read on 2023-07-11 (file003.csv:2) takes the site to 600 kW on average" in run(network, JULY)[A]


def test_a_day_that_is_not_billed_and_a_version_that_is_not_in_force_hold_nothing(network):
    for nmi in (A, B):
        network.site(nmi, "HOME")
    network.load(csv("nmi,from,to,retailer,status", f"{A},2023-07-10,2023-07-10,RETA,D"), drawing(JULY, 1, tenth=900))
    network.load(drawing(JULY, 1, nmi=B, version=2), drawing(JULY, 1000, nmi=B))
    assert not run(network, JULY)


@pytest.mark.parametrize("setting", [{"hold_implausible": "false"}, {"implausible_kw": 600}])
def test_a_change_of_setting_clears_the_hold(network, setting):
    network.site(A, "HOME")
    network.load(drawing(JULY, 600))
    assert run(network, JULY)
    network.set(**setting)
    network.backfill("2023-08-10")
    assert net(network, "nmi") == {A: 4_464_000}  # 600 kW x 744 hours x 10c
