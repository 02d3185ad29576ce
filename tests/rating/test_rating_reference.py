"""netbill against the reference calculator, on seeded random sites."""

import random
from datetime import date

import pytest

from netbill.billing.inputs import inputs_of, narrowed
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, site_keys
from netbill.network.stores import book_of
from netbill.quality.calculator.quantities import KINDS
from netbill.rating.charges import kinds
from netbill.rating.month import rate_month
from netbill.specs.files import SpecFile
from support.agreement import assert_agrees, made_up_prices
from support.billing import Network
from support.random_sites import random_sites
from support.sites import files_of

# What a spec can say and no shipped tariff does.
UNUSUAL = """\
kind: tariffs
network: powercor
calendar: {state: VIC, add: [2023-10-03], remove: [2024-04-01]}
windows:
  small_hours: [{days: non_workdays, hours: 23:30-03:00}, {days: weekdays, hours: 00:00-01:00, months: 2 4 10}]
  other_hours: {outside: [small_hours]}
  evening: [{days: weekdays, hours: 16:15-20:45}]
  other_times: {outside: [evening]}
  summer: [{months: 12 1 2}]
tariffs:
  - code: ODD1
    name: Unusual demand
    class: Business
    customer_class: large
    charges:
      night: {kind: energy, window: small_hours}
      day: {kind: energy, window: other_hours, loss_factor: true}
      net: {kind: net_energy, group: net}
      mean: {kind: demand, measure: kVA, minutes: 60, window: small_hours, top_days: 3, threshold: 1.5}
      market: {kind: demand, measure: kW, minutes: 15, window: medium_peak, clock: market}
      ratchet: {kind: capacity, measure: kW, look_back: 2}
      export: {kind: export, window: small_hours, threshold: 0.5}
  - code: ODD3
    name: Hours on another clock, and edges inside them
    class: Business
    customer_class: large
    charges:
      evening: {kind: energy, window: evening}
      other: {kind: energy, window: other_times}
      net: {kind: net_energy, group: net, window: evening}
      summer: {kind: demand, measure: kW, window: summer, floor: 2}
      mean: {kind: demand, measure: kW, window: evening, top_days: 2}
      hourly: {kind: demand, measure: kVA, minutes: 60, clock: Australia/Adelaide}
      ratchet: {kind: capacity, measure: kW, minutes: 60, look_back: 2, window: other_times, clock: Australia/Adelaide}
      kvar: {kind: excess_kvar, minutes: 60, window: small_hours, clock: Australia/Adelaide}
      export: {kind: export, minutes: 60, window: other_times, clock: Australia/Adelaide, threshold: 0.5}
      event: {kind: event, event: critical_peak_rebate, measure: kVAh}
  - code: ODD2
    name: Unusual on reads
    class: Business
    customer_class: small
    charges:
      winter: {kind: fixed, months: 6 7 8 9, unless: alternate_supply}
      first: {kind: block, block: 0..7.5, daily_decimals: 1, loss_factor: true}
      rest: {kind: block, block: 7.5.., daily_decimals: 1}
"""
SEASON = {"high_season_months": "12 1 2 6 7 8"}
CASES = [
    pytest.param("evoenergy", "2023-07", SEASON, id="evoenergy-new-prices"),
    pytest.param("evoenergy", "2024-02", SEASON | {"capacity_window": "business"}, id="evoenergy-leap-day"),
    pytest.param("evoenergy", "2023-10", SEASON | {"reactive": "Q-K"}, id="evoenergy-ignores-daylight-saving"),
    pytest.param("ergon", "2017-10", {}, id="ergon-shipped-prices"),
    pytest.param("ergon", "2024-02", {"segment_demand": "month"}, id="ergon-summer-leap-day"),
    pytest.param("ergon", "2024-07", {"charge_de_energised": "true"}, id="ergon-new-prices"),
    pytest.param("energex", "2023-12", {}, id="energex-christmas"),
    pytest.param("energex", "2024-07", {"reactive": "greater"}, id="energex-new-prices"),
    pytest.param("powercor", "2023-10", {}, id="powercor-daylight-saving-starts"),
    pytest.param("powercor", "2024-04", {}, id="powercor-daylight-saving-ends-easter-anzac"),
    pytest.param("powercor", "2024-02", {"segment_demand": "month"}, id="powercor-leap-day"),
    pytest.param("powercor", "2023-11", {"reactive": "greater"}, id="powercor-melbourne-cup"),
]


def network_with_every_price(folder, rng, name, month, settings):
    """Prices that are not shipped are made up, for the month's price year and the one before."""
    changing_on = date.fromisoformat(f"{month}-12")
    own = [SpecFile("unusual.yaml", "user", UNUSUAL)] if name == "powercor" else []
    starts = changing_on.year - (changing_on.month < 7)
    years = [f"{year}-{(year + 1) % 100}" for year in (starts - 1, starts)]
    texts = [file.text for file in own] + [made_up_prices(rng, name, y, own, settings, changing_on) for y in years]
    (folder / "specs").mkdir()
    for number, text in enumerate(filter(None, texts)):
        (folder / "specs" / f"{number}.yaml").write_text(text)
    return Network(folder, name, specs=folder / "specs", **settings)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "month", "settings"), CASES)
def test_random_sites_agree_with_the_reference(tmp_path, name, month, settings, seed=0):
    rng = random.Random(f"{name} {month} {seed}")
    network = network_with_every_price(tmp_path, rng, name, month, settings)
    book = book_of(network.store.snapshot())
    sites = random_sites(rng, book, month)
    assert network.load(*files_of(sites)).faults == []
    network.run(month, max_held=0, allow_unofficial_prices=True)
    assert assert_agrees(network.lines(), book, sites, month) > 3 * len(sites)


def damage(rng, site):
    """Takes away one piece of what is known about the site, if it has any of that kind."""
    values = [row.values for row in site.standing]
    rows = rng.choice([site.standing, site.assignments, site.reads, site.history, site.intervals, *values[-1:]])
    if rows is site.intervals and rows and rng.random() < 0.7:
        rows = rng.choice(list(rows.values()))
    if rows:
        del rows[rng.choice(list(rows) if isinstance(rows, dict) else range(len(rows)))]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "month", "settings"), [CASES[n] for n in (0, 4, 7, 10)])
def test_damaged_sites_pass_the_gate_and_rate_alone_as_they_do_together(tmp_path, name, month, settings, seed=0):
    rng = random.Random(f"damaged {name} {seed}")
    network = network_with_every_price(tmp_path, rng, name, month, settings)
    book = book_of(network.store.snapshot())
    sites = random_sites(rng, book, month)
    for site in rng.choices(sites, k=2 * len(sites)):
        damage(rng, site)
    assert network.load(*files_of(sites)).faults == []
    network.run(month, allow_unofficial_prices=True)

    inputs = inputs_of(network.store.snapshot(), EVERY_SITE, book)
    together = rate_month(inputs, Month.parse(month))
    assert together.lines.num_rows and together.holds.num_rows
    for key in site_keys([site.nmi for site in sites]):
        alone = rate_month(narrowed(inputs, key[None]), Month.parse(month))
        for table in ("lines", "holds"):
            expected = [row for row in getattr(together, table).to_pylist() if row["site"] == key]
            assert sorted(getattr(alone, table).to_pylist(), key=str) == sorted(expected, key=str)


def test_the_reference_knows_every_kind_of_charge():
    assert set(KINDS) == set(kinds())
