"""Every shipped code and service bills through the gate, in every price year that prices it in full."""

from datetime import date
from decimal import Decimal
from random import Random

import pytest

from netbill.model.tables.billing import HOLDS
from netbill.network.stores import book_of
from netbill.specs.files import bundled_networks
from support.agreement import assert_agrees, made_up_prices
from support.billing import Network
from support.random_sites import VALUES
from support.sites import Assignment, Service, Site, Standing, days_of, files_of, price_on
from support.specs import book_with

# How many codes each year's documents price in full, as docs/tariffs.md and docs/assumptions.md list them.
PRICED = {
    "evoenergy": {"2022-23": 13, "2023-24": 34},
    "ergon": {"2017-18": 405},
    "energex": {"2016-17": 4, "2017-18": 4, "2021-22": 0, "2022-23": 0, "2023-24": 1, "2024-25": 12, "2026-27": 1},
    "powercor": {"2019": 6, "2021-22": 1, "2022-23": 4, "2023-24": 1, "2024-25": 3, "2025-26": 2},
}
YEARS = [(name, year) for name, years in PRICED.items() for year in years]
SETTINGS = {"evoenergy": {"high_season_months": "12 1 2"}}


def one_site_each(codes, day):
    """Connected for one day, since it is the codes that are on trial and not the calendar."""
    values = {name: choices[1] for name, choices in VALUES.items()}
    shape = [Decimal(100 + number) for number in range(96)]
    intervals = {"E1": {day: shape}, "Q1": {day: shape[::-1]}, "B1": {day: [Decimal(2)] * 96}}
    return [
        Site(
            f"61020{number:05}",
            [Standing(day, day, "RETA", "A", values)],
            [Assignment("E1", day, day, code)],
            intervals,
        )
        for number, code in enumerate(codes)
    ]


def a_summer_workday(book, year):
    february = days_of(f"{book.price_years[year][1].year}-02")
    return next(day for day in february if day.weekday() == 2)


def bill_every_code(network, day):
    """Returns the codes that were billed. The rest must be held for a price."""
    book, month = book_of(network.store.snapshot()), f"{day:%Y-%m}"
    sites = one_site_each(book.tariffs, day)
    priced = [site for site in sites if all(price_on(c, day) for c in book.tariffs[site.assignments[0].tariff].charges)]
    for site in priced[:1]:
        site.services = [Service(day, code, Decimal(1)) for code, one in book.services.items() if price_on(one, day)]
    assert network.load(*files_of(sites)).faults == []
    network.run(month, allow_unofficial_prices=True)
    assert_agrees(network.lines(), book, priced, month)
    holds = network.store.snapshot().read(HOLDS).to_pylist()
    unpriced = {site.nmi for site in sites} - {site.nmi for site in priced}
    assert {(hold["nmi"], hold["reason"]) for hold in holds} == {(nmi, "missing_price") for nmi in unpriced}
    return {line["tariff"] for line in network.lines() if line["tariff"] and line["amount"]}


def test_no_shipped_price_year_is_left_out():
    assert sorted(YEARS) == sorted((name, year) for name in bundled_networks() for year in book_with(name).price_years)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "year"), YEARS)
def test_every_code_with_shipped_prices_bills(tmp_path, name, year):
    network = Network(tmp_path, name, hold_implausible=False, **SETTINGS.get(name, {}))
    assert len(bill_every_code(network, a_summer_workday(book_with(name), year))) == PRICED[name][year]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ergon", "energex", "powercor"])
def test_the_other_codes_bill_once_they_are_given_prices(tmp_path, name):
    (tmp_path / "prices.yaml").write_text(made_up_prices(Random(1), name, "2023-24"))
    network = Network(tmp_path, name, specs=tmp_path / "prices.yaml", hold_implausible=False)
    charging = {code for code, tariff in book_with(name).tariffs.items() if tariff.charges}
    assert bill_every_code(network, date(2023, 8, 16)) == charging
