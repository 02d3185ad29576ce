"""A fixed charge that takes the place of another, as a dearer meter's does."""

import pytest

from netbill.billing.check import check
from netbill.model.errors import NetbillError
from netbill.specs.gaps import priced_years
from support.billing import Network, net
from support.forgery import Forgery
from support.meter_files import csv, flat, nem12
from support.specs import book_with

TARIFFS = """
kind: tariffs
network: acme
name: Acme
clock: market
calendar: {state: VIC}
tariffs:
  - code: HOME
    name: Home
    class: Residential
    customer_class: small
    charges:
      energy: {kind: energy}
      usual: {kind: fixed}
      three: {kind: fixed, count: three_phase_meters, default_count: 0, instead_of: usual}
      ct: {kind: fixed, count: ct_meters, default_count: 0, instead_of: usual}
"""
PRICES = """
kind: prices
network: acme
year: 2023-24
from: 2023-07-01
to: 2024-06-30
lists:
  - source: Made up
    prices:
      HOME:
        energy: {unit: c/kWh, total: 10}
        usual: {unit: c/day, acs: 10}
        three: {unit: c/day, acs: 20}
        ct: {unit: c/day, acs: 50}
"""
BLANK, NONE, ONE, MIXED, UPGRADED = NMIS = [f"610200000{n}" for n in range(5)]


@pytest.fixture
def network(tmp_path):
    (specs := tmp_path / "specs").mkdir()
    (specs / "tariffs.yaml").write_text(TARIFFS)
    (specs / "prices.yaml").write_text(PRICES)
    network = Network(tmp_path, "acme", specs=specs)
    network.load(
        csv(
            "nmi,from,to,retailer,three_phase_meters,ct_meters",
            f"{BLANK},2023-07-01,,RETA,,",
            f"{NONE},2023-07-01,,RETA,0.0,0",
            f"{ONE},2023-07-01,,RETA,1,",
            f"{MIXED},2023-07-01,,RETA,2,1",
            f"{UPGRADED},2023-07-01,2023-07-10,RETA,,",
            f"{UPGRADED},2023-07-11,,RETA,,1",
        ),
        csv("nmi,suffix,from,to,tariff", *(f"{nmi},E1,2023-07-01,,HOME" for nmi in NMIS)),
        nem12(*(flat(nmi, "2023-07-01", "2023-07-31", 0.5) for nmi in NMIS)),
    )
    return network


@pytest.mark.slow
def test_a_site_pays_for_the_meters_that_it_counts_or_else_for_the_usual_one(network):
    network.run("2023-07")
    lines = network.lines(charge_kind="fixed")
    assert sorted((line["nmi"], line["charge"], line["amount"]) for line in lines) == [
        (BLANK, "usual", 31 * 10),
        (NONE, "usual", 31 * 10),
        (ONE, "three", 31 * 20),
        (MIXED, "ct", 31 * 50),
        (MIXED, "three", 2 * 31 * 20),
        (UPGRADED, "ct", 21 * 50),
        (UPGRADED, "usual", 10 * 10),
    ]
    network.load(csv("nmi,from,to,retailer,three_phase_meters", f"{BLANK},2023-07-22,,RETA,1"))
    network.backfill("2023-08-20")
    assert net(network, "charge", nmi=BLANK, charge_kind="fixed") == {"usual": 21 * 10, "three": 10 * 20}


@pytest.mark.slow
@pytest.mark.parametrize(("nmi", "billed", "other"), [(BLANK, "usual", "three"), (ONE, "three", "usual")])
def test_the_gate_refuses_the_wrong_meter(network, nmi, billed, other):
    forged = Forgery(network.store, network.rate("2023-07"))
    forged.change("lines", nmi, {"charge": billed}, charge=other)
    failures = check(network.store, forged.commit(), max_held=100).failures
    assert {"charge_missing", "charge_not_due"} <= {one.name for one in failures if one.sites == (nmi,)}


OPT_IN = TARIFFS.replace(", instead_of: usual", "")
NO_CT_PRICE = PRICES.replace("        ct: {unit: c/day, acs: 50}\n", "")


@pytest.mark.slow
def test_a_charge_counted_from_0_bills_and_holds_only_the_sites_that_count_it(network, tmp_path):
    (tmp_path / "specs/tariffs.yaml").write_text(OPT_IN)
    (tmp_path / "specs/prices.yaml").write_text(NO_CT_PRICE)
    network = Network(tmp_path, "acme", specs=tmp_path / "specs")
    network.run("2023-07")
    assert sorted((line["nmi"], line["charge"], line["amount"]) for line in network.lines(charge_kind="fixed")) == [
        (BLANK, "usual", 31 * 10),
        (NONE, "usual", 31 * 10),
        (ONE, "three", 31 * 20),
        (ONE, "usual", 31 * 10),
    ]


def test_a_year_is_priced_without_the_charges_that_a_site_opts_in_to():
    book = book_with("acme", OPT_IN, NO_CT_PRICE)
    assert priced_years(book.tariffs["HOME"], book) == ["2023-24"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("default_count: 0, instead_of: energy", "must name a fixed charge"),
        ("default_count: 0, instead_of: three", "must name a fixed charge"),
        ("default_count: 1, instead_of: usual", "needs `default_count: 0`"),
        ("instead_of: usual", "needs `default_count: 0`"),
        ("default_count: 0, instead_of: usual, months: 1 2", "the season, `unless` and `band` of usual"),
    ],
)
def test_a_senseless_replacement_is_refused(keys, cause):
    with pytest.raises(NetbillError, match=f":16: .*{cause}"):
        book_with("acme", TARIFFS.replace("ct_meters, default_count: 0, instead_of: usual", f"ct_meters, {keys}"))
