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
from support.sites import Assignment, Site, Standing, files_of


def site_on(nmi, tariff, since, intervals=None):
    standing, assignment = Standing(since, date.max, "RETA", "A", {}), Assignment("E1", since, date.max, tariff)
    return Site(nmi, [standing], [assignment], intervals or {})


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


def homes_in(path, years_later, per_half_hour=1):
    """By column and day, leaving out any day with a blank. No prices are shipped for the years that they were read."""
    homes = defaultdict(lambda: defaultdict(list))
    with path.open() as file:
        rows = csv.reader(file)
        names = next(rows)[1:]
        for stamp, *values in rows:
            day = date(int(stamp[:4]) + years_later, int(stamp[5:7]), int(stamp[8:10]))
            for name, value in zip(names, values, strict=True):
                if value:
                    homes[name][day].append(round(Decimal(value) / per_half_hour, 4))
    return {name: {day: row for day, row in days.items() if len(row) == 48} for name, days in homes.items()}


@pytest.mark.slow
def test_real_homes_are_billed_when_complete_and_held_when_not(shared, tmp_path):
    trial = homes_in(shared / "load-data/sgsc_10_households_2012-07_2013-12.csv", 11)
    solar = homes_in(shared / "load-data/ausgrid_solar_home_customer12_2011-12.csv", 12, per_half_hour=2)
    channels = [{"E1": days} for days in trial.values()] + [{"E1": solar["GC"], "B1": solar["GG"]}]
    tariffs = ["010", "015", "020", "025", "030", "016", "026", "015", "025", "021", "027"]
    sites = [
        site_on(f"70010000{number:02}", tariff, date(2023, 7, 1), intervals)
        for number, (tariff, intervals) in enumerate(zip(tariffs, channels, strict=True))
    ]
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
