"""Rating against the gate's calculator, on seeded random sites."""

import random

import pytest

from netbill.billing.inputs import inputs_of, narrowed
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, site_keys
from netbill.network.stores import book_of
from netbill.quality.calculator.quantities import KINDS
from netbill.rating.charges import kinds
from netbill.rating.month import rate_month
from support.agreement import assert_agrees
from support.random_sites import random_sites
from support.sites import files_of
from support.untidy import damage, network_with_every_price

SEASON = {"high_season_months": "12 1 2 6 7 8"}
CASES = [
    pytest.param("evoenergy", "2023-07", SEASON, id="evoenergy-new-prices"),
    pytest.param("evoenergy", "2024-02", SEASON | {"capacity_window": "business"}, id="evoenergy-leap-day"),
    pytest.param("evoenergy", "2023-10", SEASON | {"reactive": "Q-K"}, id="evoenergy-ignores-daylight-saving"),
    pytest.param("ergon", "2017-10", {}, id="ergon-shipped-prices"),
    pytest.param("ergon", "2024-02", {"segment_demand": "month"}, id="ergon-summer-leap-day"),
    pytest.param(
        "ergon", "2024-07", {"charge_de_energised": "true", "business_bands": "as_energex"}, id="ergon-new-prices"
    ),
    pytest.param("energex", "2023-12", {}, id="energex-christmas"),
    pytest.param("energex", "2024-07", {"reactive": "greater"}, id="energex-new-prices"),
    pytest.param("powercor", "2023-10", {}, id="powercor-daylight-saving-starts"),
    pytest.param("powercor", "2024-04", {}, id="powercor-daylight-saving-ends-easter-anzac"),
    pytest.param("powercor", "2024-02", {"segment_demand": "month"}, id="powercor-leap-day"),
    pytest.param("powercor", "2023-11", {"reactive": "greater"}, id="powercor-melbourne-cup"),
]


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
