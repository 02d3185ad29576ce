"""Every shipped code and service bills through the gate, as the calculator has it, in every year that prices it."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import count
from random import Random

import pytest

from netbill.model.periods import Month, day_number
from netbill.model.tables.billing import HOLDS
from netbill.network.stores import book_of
from netbill.specs.files import bundled_networks
from support.agreement import assert_agrees, made_up_prices
from support.billing import Network
from support.random_sites import VALUES
from support.sites import Assignment, Event, Service, Site, Standing, dates, days_of, files_of, price_on
from support.specs import book_with

pytestmark = pytest.mark.slow

# How many codes the documents of the years before 2024-25 price in full, as docs/assumptions.md lists them.
PRICED = {
    "evoenergy": {"2022-23": 13, "2023-24": 34},
    "ergon": {"2017-18": 405},
    "energex": {"2016-17": 4, "2017-18": 4, "2023-24": 1},
    "powercor": {"2019": 6, "2021-22": 1, "2022-23": 4, "2023-24": 1},
}
CURRENT = ("2024-25", "2025-26", "2026-27")
# The settings that have no default.
SETTINGS = {"evoenergy": {"high_season_months": "12 1 2"}, "ergon": {"business_bands": "as_energex"}}


def long_weekend(month):
    """Saturday to Monday, around the month's first Sunday but for one on the 1st. In April the clocks go back."""
    sunday = next(day for day in days_of(month) if day.weekday() == 6)
    return dates(sunday - timedelta(sunday.day > 1), sunday + timedelta(1))


def versions_on(book, day):
    return [version for tariff in book.tariffs.values() if (version := tariff.on(day_number(day)))]


def is_priced(tariff, day):
    return all(price_on(charge, day) for charge in tariff.charges)


def takes_export(tariff, day):
    """Whether it will do beside an export tariff."""
    plain = all(charge.kind in ("fixed", "energy") for charge in tariff.charges)
    return plain and not (tariff.export or tariff.secondary) and is_priced(tariff, day)


def meter_data(rng, days):
    """Quarter-hourly, with more export than any tariff leaves free."""
    highest = {"E1": 60_000, "E2": 9_000, "Q1": 30_000, "B1": 5_000}
    return {
        suffix: {day: [Decimal(rng.randrange(most)).scaleb(-3) for _ in range(96)] for day in days}
        for suffix, most in highest.items()
    }


def site_on(tariff, nmi, data, main, *, reactive=True):
    """With all that the tariff needs. An export tariff goes beside the `main` code."""
    first, *_, last = data["E1"]
    values = {name: "40" for one in tariff.charges for name in one.site_values if name not in one.site_defaults}
    for name in {name for charge in tariff.charges for name in charge.site_values} & VALUES.keys():
        values[name] = next(
            value for value in VALUES[name] if value not in ("0", "true")
        )  # which would remove a charge
    site = Site(nmi, [Standing(first, last, "RETA", "A", values)], [Assignment("E1", first, last, tariff.code)])
    site.intervals = {suffix: data[suffix] for suffix in ("E1", "B1", "Q1")[: 2 + reactive]}
    if tariff.export:
        site.assignments = [Assignment("E1", first, last, main.code), Assignment("B1", first, last, tariff.code)]
    if tariff.prices_controlled_load:
        site.assignments.append(Assignment("E2", first, last, tariff.code, "controlled"))
        site.intervals["E2"] = data["E2"]
    for number, charge in enumerate(tariff.charges):
        if charge.kind == "event":
            start = datetime.combine(last, time(8 + number))
            site.events.append(Event(charge.event, start, start + timedelta(hours=2)))
        elif starts := charge.stated.get("year_starts"):  # the figure that the earlier year's critical peaks came to
            earlier = Month.parse(f"{first.year - (first.month < starts)}-{starts:02}") - 1
            site.figures[str(earlier), charge.name, charge.measure] = Decimal("87.5")
    return site


def bill(network, tariffs, days, numbers):
    """Bills a site on each tariff, and another with no reactive channel where that changes its charges."""
    book, month = book_of(network.store.snapshot()), f"{days[0]:%Y-%m}"
    data = meter_data(Random(month), days)
    main = next((one for one in versions_on(book, days[0]) if takes_export(one, days[0])), None)
    by_meter = [one for one in tariffs if any("only_without" in charge.stated for charge in one.charges)]
    sites = [site_on(one, f"61020{next(numbers):05}", data, main) for one in tariffs]
    sites += [site_on(one, f"61020{next(numbers):05}", data, main, reactive=False) for one in by_meter]
    sites[0].services = [
        Service(days[0], code, Decimal(1)) for code, s in book.services.items() if price_on(s, days[0])
    ]
    assert network.load(*files_of(sites)).faults == []
    network.run(month, allow_unofficial_prices=True)
    assert [(one["tariff"], one["detail"]) for one in network.store.snapshot().read(HOLDS).to_pylist()] == []
    lines = network.lines(month=month)
    assert_agrees(lines, book, sites, month)
    assert {line["tariff"] for line in lines} >= {one.code for one in tariffs if one.charges}
    return {(line["tariff"], line["charge"]) for line in lines}


@pytest.mark.parametrize("name", bundled_networks())
def test_every_code_agrees_with_the_calculator_in_every_year_that_prices_it(tmp_path, name):
    network = Network(tmp_path, name, hold_implausible=False, **SETTINGS.get(name, {}))
    book, numbers, counted = book_of(network.store.snapshot()), count(), {}
    for year, (_, ends) in book.price_years.items():
        april = long_weekend(f"{ends.year}-04")
        tariffs = [one for one in versions_on(book, april[0]) if is_priced(one, april[0])]
        if not tariffs:
            continue
        counted[year] = sum(bool(one.charges) for one in tariffs)
        billed = bill(network, tariffs, april, numbers)
        # Then the other seasons, for the tariffs with a charge that April left out.
        for month in (f"{ends.year}-02", f"{ends.year}-06") if year in CURRENT else ():
            days = long_weekend(month)
            waiting = [(one, c) for one in tariffs for c in one.charges if (one.code, c.name) not in billed]
            if due := {one.code: one for one, c in waiting if c.months and days[0].month in c.months}:
                billed |= bill(network, list(due.values()), days, numbers)
    assert {year: codes for year, codes in counted.items() if year not in CURRENT} == PRICED.get(name, {})
    assert all(counted[year] >= 10 for year in CURRENT)


@pytest.mark.parametrize(("name", "year"), [("ergon", "2024-25"), ("energex", "2023-24"), ("powercor", "2023-24")])
def test_the_other_codes_bill_once_they_are_given_prices(tmp_path, name, year):
    settings, day = SETTINGS.get(name, {}), date(int(year[:4]), 8, 16)
    unpriced = {one.code for one in versions_on(book_with(name), day) if not is_priced(one, day)}
    (tmp_path / "prices.yaml").write_text(made_up_prices(Random(1), name, year, settings=settings))
    network = Network(tmp_path, name, specs=tmp_path / "prices.yaml", hold_implausible=False, **settings)
    tariffs = [one for one in versions_on(book_of(network.store.snapshot()), day) if one.code in unpriced]
    assert bill(network, tariffs, [day, day + timedelta(1)], count())
