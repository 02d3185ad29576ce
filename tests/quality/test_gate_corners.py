"""Odd inputs that `load` accepts, on which rating and the gate must agree, or one site would stop the month."""

import pytest

from netbill.model.tables.billing import HOLDS
from support.billing import A, Network
from support.meter_files import csv, flat, nem12, nem13, read

JULY = ("2023-07-01", "2023-07-31")
SITES, ASSIGNMENTS = "nmi,from,to,retailer,status", "nmi,suffix,from,to,tariff"


def billed(network, month="2023-07"):
    """Quantities by charge, and the reasons for any hold, once the month has passed with no warning."""
    assert network.run(month).verdict.warnings == []
    reasons = network.store.snapshot().read(HOLDS, month=month)["reason"].to_pylist()
    return {line["charge"]: line["quantity"] / 10_000 for line in network.lines()}, reasons


@pytest.mark.parametrize("previous", ["2023-01-02", "2023-01-01"], ids=["of no days", "of one day"])
def test_days_left_unread_after_a_first_read_hold_a_site_that_has_since_been_turned_off(tmp_path, previous):
    network = Network(tmp_path)
    network.load(
        csv(SITES, [A, "2023-01-01", "2023-05-31", "RETA", "A"], [A, "2023-06-01", "", "RETA", "D"]),
        csv(ASSIGNMENTS, [A, "11", "2023-01-01", "", "010"]),
        csv("nmi,date,service,quantity", [A, "2023-07-05", "501", 1]),
        nem13(read(A, previous, "2023-01-02", 0)),
    )
    assert billed(network) == ({}, ["read_overdue"])


def test_a_gap_in_a_sites_rows_before_its_first_read_is_not_billed(tmp_path):
    network = Network(tmp_path)
    network.load(
        csv(SITES, [A, "2023-01-01", "2023-06-30", "RETA", "A"], [A, "2023-07-11", "", "RETB", "A"]),
        csv(ASSIGNMENTS, [A, "11", "2023-01-01", "", "011"]),
        nem13(read(A, "2023-07-11", "2023-07-25", 100)),
    )
    quantities, holds = billed(network)
    assert (quantities["fixed"], quantities["energy"], holds) == (14, 100, [])


def test_energy_on_no_days_holds_the_later_read_that_it_lies_inside(tmp_path):
    network = Network(tmp_path)
    network.site(A, "010", "11")
    stray = read(A, "2023-07-15", "2023-07-15", 3, updated="20240102000000")
    network.load(nem13(read(A, "2023-07-01", "2023-08-20", 500), stray))
    quantities, holds = billed(network, "2023-08")
    assert quantities == {}
    assert "conflicting_data" in holds


def test_two_channels_that_share_a_reactive_one_count_it_once(tmp_path):
    network = Network(tmp_path)
    network.site(A, "103")
    network.load(
        csv(ASSIGNMENTS, [A, "11", JULY[0], "", "103"]),
        nem12(flat(A, *JULY, 1), flat(A, *JULY, 1, "11"), flat(A, *JULY, 1.5, "Q1")),
    )
    assert billed(network)[0]["capacity"] == 5  # 4 kW and 3 kVAr


def test_an_event_that_runs_seconds_into_the_month_calls_for_no_line(tmp_path):
    network = Network(tmp_path, high_season_months="12 1 2")
    network.site(A, "108")
    network.load(
        nem12(*(flat(A, *JULY, 1, suffix) for suffix in ("E1", "Q1", "B1"))),
        csv("nmi,event,start,end", ["", "critical_peak_rebate", "2023-06-30 22:00:00", "2023-07-01 00:00:30"]),
    )
    quantities, holds = billed(network)
    assert ([name for name in quantities if "rebate" in name], holds) == ([], [])
