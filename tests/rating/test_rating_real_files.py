"""Real meter data, read here with the csv module for the reference calculator and by `load` for netbill."""

import csv
from collections import defaultdict
from datetime import date
from decimal import Decimal

import pytest

from netbill.model.periods import Month
from netbill.model.tables.billing import HOLDS
from netbill.network.stores import book_of
from support.agreement import assert_agrees
from support.billing import Network
from support.real_homes import real_homes, site_on
from support.sites import files_of


def intervals_in(text):
    intervals = defaultdict(dict)
    for record, *fields in filter(None, csv.reader(text.splitlines())):
        if record == "200":
            suffix, count = fields[3], 1440 // int(fields[7])
        elif record == "300":
            intervals[suffix][date.fromisoformat(fields[0])] = [Decimal(value) for value in fields[1 : count + 1]]
    return intervals


def bill_file(folder, name, path, site, months):
    network, text = Network(folder, name), path.read_text()
    assert network.load(*files_of([site]), text).faults == []
    site.intervals = intervals_in(text)
    for month in map(str, months):
        network.run(month, max_held=0)
        assert assert_agrees(network.lines(), book_of(network.store.snapshot()), [site], month)
    return network.lines()


def test_a_month_of_five_minute_solar_data_bills_on_evoenergy_026(shared, tmp_path):
    path = shared / "mdff/public/nem-reader/unzipped/Example_NEM12_month_solar.csv"
    lines = bill_file(tmp_path, "evoenergy", path, site_on("NMI1234567", "026", date(2023, 3, 1)), [Month(2023, 3)])
    amounts = {line["charge"]: line["amount"] for line in lines}
    assert set(amounts) == {"fixed", "energy", "demand"}
    # 31 days x 29.111 c; 270.738 kWh x 4.560 c, with none of the 589.172 kWh of export taken off.
    assert (amounts["fixed"], amounts["energy"]) == (902, 1235)


@pytest.mark.slow
def test_a_year_of_half_hours_bills_on_ergon_eribt1(shared, tmp_path):
    path, months = shared / "mdff/public/nem-writer/year_example.csv", Month(2017, 7).through(Month(2018, 6))
    lines = bill_file(tmp_path, "ergon", path, site_on("NMIXXXXXXX", "ERIBT1", date(2017, 7, 1)), months)
    assert sum(line["duos"] for line in lines if line["charge"] == "fixed") == 365 * 125
    assert sum(line["measured"] for line in lines if line["charge"] == "tuos_energy") == 2018.28 * 10_000


@pytest.mark.slow
def test_real_homes_are_billed_when_complete_and_held_when_not(shared, tmp_path):
    sites = real_homes(shared)
    network = Network(tmp_path, high_season_months="12 1 2 6 7 8")
    assert network.load(*files_of(sites)).faults == []
    held = {}
    for month in ("2023-07", "2023-10", "2024-01", "2024-02", "2024-06"):
        days = Month.parse(month).days
        complete = [site for site in sites if sum(f"{day:%Y-%m}" == month for day in site.intervals["E1"]) == days]
        held[month] = {site.nmi for site in sites} - {site.nmi for site in complete}
        network.run(month)
        assert assert_agrees(network.lines(), book_of(network.store.snapshot()), complete, month)
        holds = network.store.snapshot().read(HOLDS, month=Month.parse(month)).to_pylist()
        assert {(hold["nmi"], hold["reason"]) for hold in holds} == {(nmi, "missing_data") for nmi in held[month]}
    assert len(held["2024-02"]) == 10  # only the solar home's year had a 29 February
