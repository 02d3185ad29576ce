"""Data out of proportion to the site's own past. The prices are in `support/screening.py`."""

import csv as csv_module
from collections import defaultdict
from datetime import date

import pytest

from netbill.model.periods import Month
from support.billing import A, B, net
from support.meter_files import channel, csv, nem12, nem13, read
from support.screening import AUGUST, JULY, JUNE, SEPTEMBER, accept, drawing, held, round_network, run


@pytest.fixture
def network(tmp_path):
    return round_network(tmp_path, billing_starts="2023-07-01")


def test_data_from_before_billing_starts_protects_the_first_month(network):
    for nmi in (A, B):
        network.site(nmi, "BULK")
        network.load(drawing(JUNE, 10, nmi=nmi))
    network.load(drawing(JULY, 102), drawing(JULY, 100, nmi=B))
    # It adds (102 - 10) kW x 744 hours x 10c.
    assert run(network, JULY) == {
        A: "E1 on 2023-07-01 at 00:00 (file007.csv:3) takes the site to 102 kW, over 10 times its earlier highest "
        "of 10, which adds $6,844.80; load corrected data, or accept it with `netbill release`"
    }


def test_demand_history_protects_it_too_and_a_site_with_no_past_is_billed(network):
    for nmi in (A, B):
        network.site(nmi, "BULK")
        network.load(drawing(JULY, 50_000, nmi=nmi))
    network.load(csv("nmi,month,kva", f"{A},2023-01,80", f"{A},2023-02,60"))
    holds = run(network, JULY)
    assert list(holds) == [A]
    assert "earlier highest of 80" in holds[A]


def test_a_read_is_compared_by_the_day_with_earlier_reads(network):
    for nmi, kwh in ((A, 11_000), (B, 9_000)):  # in 20 days, against 50 kWh a day
        network.site(nmi, "HOME", "11")
        network.load(nem13(read(nmi, "2023-03-02", "2023-06-30", 6000), read(nmi, "2023-06-30", "2023-07-20", kwh)))
    holds = run(network, JULY)
    assert list(holds) == [A]
    assert "550 kWh a day, over 10 times its earlier highest of 50" in holds[A]


@pytest.mark.parametrize(
    ("tariff", "fault", "adds"),
    [
        ("BULK", {"tenth": 410}, "$960.00"),  # 400 kW x 24 hours x 10c
        ("BULK", {"tenth": 210}, None),  # $480
        ("PEAKY", {"spike": 110}, "$1,005.00"),  # 100 kW x $10, and 50 kWh x 10c
        ("BULK", {"spike": 110}, None),  # $5, in a bill of $749
    ],
)
def test_one_day_or_one_interval_is_held_when_it_adds_the_money(network, tariff, fault, adds):
    network.site(A, tariff)
    network.load(drawing(JUNE, 10), drawing(JULY, 10, **fault))
    holds = run(network, JULY)
    assert f"adds {adds};" in holds[A] if adds else not holds


def test_a_reactive_channel_in_the_wrong_unit_is_held_where_kva_is_billed(network):
    for nmi, tariff in ((A, "KVA"), (B, "BULK")):
        network.site(nmi, tariff)
        for month, kvar in ((JUNE, 30), (JULY, 30_000)):
            network.load(drawing(month, 40, nmi=nmi), drawing(month, kvar, "Q1", nmi=nmi))
    holds = run(network, JULY)
    assert list(holds) == [A]
    assert holds[A].startswith("Q1 on 2023-07-01")
    assert "kVA, over 10 times its earlier highest of 50" in holds[A]


def test_a_minor_channel_in_the_wrong_unit_is_held_but_load_that_moves_to_it_is_not(network):
    for nmi, main, minor in ((A, 500, 1000), (B, 1, 500)):
        for suffix, before, now in (("E1", 500, main), ("E2", 1, minor)):
            network.site(nmi, "BULK", suffix)
            network.load(drawing(JUNE, before, suffix, nmi=nmi), drawing(JULY, now, suffix, nmi=nmi))
    holds = run(network, JULY)
    assert list(holds) == [A]
    assert holds[A].startswith("E2")
    assert "takes the channel to 24,000 kWh a day, over 10 times its earlier highest of 24" in holds[A]


@pytest.mark.parametrize("july", ["held", "not run", "billed"])
@pytest.mark.slow
def test_a_wrong_unit_that_persists_is_held_again(network, july):
    network.site(A, "BULK")
    network.load(drawing(JUNE, 10), drawing(JULY, 10_000), drawing(AUGUST, 10_000))
    network.set(hold_implausible=july != "billed")
    if july != "not run":
        assert bool(run(network, JULY)) == (july == "held")
    network.set(hold_implausible=True)
    assert "earlier highest of 10," in run(network, AUGUST)[A]


def test_a_wrong_version_since_corrected_is_no_precedent(network):
    network.site(A, "BULK")
    network.load(drawing(JULY, 10_000))
    assert not run(network, JULY)  # there is nothing to compare it with
    network.load(drawing(JULY, 10, version=2), drawing(AUGUST, 10_000))
    assert A in run(network, AUGUST)


@pytest.mark.slow
def test_a_rise_that_was_too_cheap_to_hold_becomes_the_sites_highest(network):
    network.site(A, "BULK")
    network.load(drawing(JUNE, 0.5), drawing(JULY, 6), drawing(AUGUST, 9))  # July adds 5.5 x 744 x 10c = $409.20
    assert not run(network, JULY)
    assert not run(network, AUGUST)


def test_a_season_that_another_system_billed_counts_but_a_wrong_unit_there_does_not(network):
    for nmi, busy in ((A, 10_000), (B, 300)):
        network.site(nmi, "BULK")
        use = {"2023-01": 10, "2023-02": busy, JUNE: 10, JULY: busy}
        network.load(*(drawing(month, kw, nmi=nmi) for month, kw in use.items()))
    assert list(run(network, JULY)) == [A]


def test_a_site_that_stood_empty_is_not_held_for_ordinary_use(network):
    network.set(implausible_dollars=1)
    for nmi, before, now in ((A, 0.01, 4), (B, 0, 300)):
        network.site(nmi, "PEAKY")
        network.load(drawing(JUNE, before, nmi=nmi), drawing(JULY, now, nmi=nmi))
    assert not run(network, JULY)


@pytest.mark.slow
@pytest.mark.parametrize("remedy", ["corrected", "released", "released in a later month"])
def test_a_held_peak_holds_the_months_that_look_back_on_it(network, remedy):
    network.site(A, "RATCHET")
    network.load(drawing(JUNE, 10), drawing(JULY, 10, spike=5010), drawing(AUGUST, 10), drawing(SEPTEMBER, 10))
    detail = run(network, JULY, AUGUST, SEPTEMBER)[A]
    assert "E1 on 2023-07-10 at 12:00" in detail
    assert "sets this month's look-back" in detail
    if remedy == "corrected":
        network.load(drawing(JULY, 10, version=2))
    else:
        assert accept(network, JULY if remedy == "released" else AUGUST).data_accepted == {Month(2023, 7): [A]}
    network.backfill("2023-10-10")
    capacity = 1000 if remedy == "corrected" else 501_000  # 10 or 5,010 kW x $1
    assert net(network, "month", charge="capacity") == dict.fromkeys((JULY, AUGUST, SEPTEMBER), capacity)


@pytest.mark.slow
def test_a_backfill_keeps_the_only_bill_of_a_site_whose_revision_is_absurd(network):
    network.site(A, "BULK")
    network.load(drawing(JULY, 10))
    network.run(JULY)
    network.load(drawing(JULY, 10_000, version=2), drawing(AUGUST, 10_000))
    assert A in run(network, AUGUST)
    assert network.backfill("2023-09-10").invoices == []
    assert "earlier highest of 10," in held(network, JULY)[A]
    assert net(network, "month") == {JULY: 74_400}  # 10 kW x 744 hours x 10c


def test_actual_data_may_replace_a_substitute_of_zeros(network):
    network.site(A, "BULK")
    network.load(drawing(JULY, 0, quality="S"))
    network.run(JULY)
    network.load(drawing(JULY, 100, version=2))
    network.backfill("2023-08-10")
    assert net(network, "month") == {JULY: 744_000}  # 100 kW x 744 hours x 10c


@pytest.mark.slow
def test_real_homes_are_never_held_even_for_a_dollar(shared, tmp_path):
    network = round_network(tmp_path, implausible_dollars=1)
    with (shared / "load-data" / "sgsc_10_households_2012-07_2013-12.csv").open() as file:
        rows = list(csv_module.DictReader(file))
    for home in list(rows[0])[1:]:
        values = defaultdict(list)
        for row in rows:
            day = date.fromisoformat(row["reading_datetime"][:10])
            values[day.replace(year=day.year + 10)].append(row[home] or 0)
        network.site(f"70{home}", "PEAKY")
        network.load(nem12(channel(f"70{home}", "E1", values)))
    for month in Month(2023, 7).through(Month(2023, 12)):
        assert network.rate(str(month)).facts["outcomes"] == {str(month): {"billed": 10}}
