"""Ordinary data, generated or real, raises no failure, warning or hold that it does not deserve."""

import csv as csv_module
from collections import defaultdict
from datetime import date

import pytest

from netbill.loading.load import load
from netbill.model.facts import CheckFacts
from netbill.model.periods import Month
from netbill.model.tables.billing import HOLDS
from netbill.pipeline.demo import DEMO_YEAR
from netbill.synthetic import generate
from support.billing import Network
from support.meter_files import csv
from support.real_homes import real_homes
from support.sites import files_of
from support.specs import price_text

pytestmark = pytest.mark.slow
TARIFFS = """\
kind: tariffs
network: acme
clock: Australia/Sydney
calendar: {state: NSW}
windows: {peak: [{days: workdays, hours: 14:00-20:00}], other: {outside: [peak]}}
tariffs:
  - {code: READ, name: Flat, class: Any, customer_class: small, charges: {fixed: {kind: fixed}, use: {kind: energy}}}
  - {code: TOU, name: Demand, class: Any, customer_class: large, charges: {fixed: {kind: fixed},
      peak: {kind: energy, window: peak}, other: {kind: energy, window: other}, demand: {kind: demand, measure: kW}}}
"""
PRICES = (
    "{READ: {fixed: {unit: c/day, total: 40}, use: {unit: c/kWh, total: 10}}, TOU: {fixed: {unit: c/day, total: 40}, "
    "peak: {unit: c/kWh, total: 20}, other: {unit: c/kWh, total: 5}, demand: {unit: c/kW/day, total: 30}}}"
)


def alarms(store):
    """The name, month and sites of each check that did not pass, and of each hold for implausible data."""
    snapshot = store.snapshot()
    checks = (
        (month, one) for facts in snapshot.facts(CheckFacts) for month in facts["totals"] for one in facts["findings"]
    )
    holds = (one for one in snapshot.read(HOLDS).to_pylist() if one["reason"] == "implausible_data")
    found = [(one["name"], month, *one["sites"]) for month, one in checks if not one["passed"]]
    return found + [(one["reason"], one["month"], one["nmi"]) for one in holds]


def recalculated(store):
    return sum(facts["recalculated"]["sites"] for facts in store.snapshot().facts(CheckFacts))


@pytest.mark.parametrize(
    ("name", "months"),
    [
        ("evoenergy", Month.parse_range("2023-07..2024-06")),
        ("ergon", Month.parse_range("2017-07..2018-06")),
        ("ausgrid", DEMO_YEAR),  # its peak comes and goes with the season
        ("sapn", DEMO_YEAR),
    ],
)
def test_a_year_of_a_generated_network(tmp_path, name, months):
    """The demo's tests take every network across 1 July."""
    network = Network(tmp_path, name, billing_starts=f"{months[0]}-01")
    generate(tmp_path / "inbox", name, 150, months)
    load(network.store, [tmp_path / "inbox"])
    for month in months:
        network.run(str(month), allow_unofficial_prices=True)
    assert alarms(network.store) == []
    assert recalculated(network.store) > 50 * len(months)


def test_a_year_of_real_homes(shared, tmp_path):
    network = Network(tmp_path, high_season_months="12 1 2 6 7 8")
    network.load(*files_of(real_homes(shared)))
    for month in Month(2023, 7).through(Month(2024, 6)):
        network.run(str(month))
    # That home's meter recorded nothing at all in November, after 1,100 kWh a month.
    assert alarms(network.store) == [("unusual_bill", "2023-11", "7001000001")]
    assert recalculated(network.store) > 100


def _public_channels(shared):
    """By file: each consumption channel's NMI, suffix, first day, last day and tariff."""
    found = defaultdict(list)
    with (shared / "mdff/public/expected.csv").open() as file:
        for row in csv_module.DictReader(file):
            if row["file_status"] == "clean" and row["suffix"][0] in "E0123456789":
                days = map(date.fromisoformat, (row["first_date"], row["last_date"]))
                found[row["file"]].append(
                    (row["nmi"], row["suffix"], *days, "TOU" if row["format"] == "NEM12" else "READ")
                )
    return found


def test_the_public_meter_files(shared, tmp_path):
    """Each NMI is taken from the first file that has it, since unrelated samples share a few."""
    channels, paths = {}, []
    for name, its in _public_channels(shared).items():
        if channels.keys().isdisjoint(nmi for nmi, *_ in its):
            paths.append(shared / "mdff/public" / name)
            channels |= {nmi: [one for one in its if one[0] == nmi] for nmi, *_ in its}
    rows = [row for its in channels.values() for row in its]
    months = sorted({month for _, _, first, last, _ in rows for month in Month.of(first).through(Month.of(last))})
    (tmp_path / "specs").mkdir()
    (tmp_path / "specs/tariffs.yaml").write_text(TARIFFS)
    for year in range(months[0].year - 1, months[-1].year + 1):
        (tmp_path / f"specs/{year}.yaml").write_text(price_text("acme", f"{year}-{(year + 1) % 100:02}", PRICES))
    network = Network(tmp_path, "acme", specs=tmp_path / "specs")
    sites = ([nmi, min(row[2] for row in its), max(row[3] for row in its), "RETA"] for nmi, its in channels.items())
    assert network.load(csv("nmi,from,to,retailer", *sites), csv("nmi,suffix,from,to,tariff", *rows)).faults == []
    load(network.store, paths)
    for month in months:
        network.run(str(month))
    # An invented sample, whose meter change takes a peak of 28 kW to 734 kW overnight.
    assert alarms(network.store) == [("implausible_data", "2005-04", "NEM1205084")]
    assert recalculated(network.store) > 100
