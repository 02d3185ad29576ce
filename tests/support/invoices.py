"""A month of round numbers, issued in each of the market's layouts and not yet delivered.

Each site uses 0.5 kWh every half-hour of July 2023, on a tariff of our own:

    fixed   31 days x $1          = $31.00   all DUOS
    energy  744 kWh x 10c         = $74.40   DUOS 44.64, TUOS 22.32, JS 7.44
    demand  1 kW x $10 a month    = $10.00   all DUOS
                                   $115.40 + $11.54 GST = $126.94

Invoice 1 bills RETA for ONE and TWO (lines 1 to 6), and invoice 2 bills RETB for THREE (lines 7 to 9).
"""

import shutil
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path

import networkbilling
import pytest

from netbill.model.periods import Month
from support.billing import Network
from support.meter_files import csv, flat, nem12

ONE, TWO, THREE = "7001000001", "7001000002", "7001000003"
JULY = ("2023-07-01", "2023-07-31")
MONTH = Month(2023, 7)
ISSUED, DUE = date(2023, 8, 21), date(2023, 9, 4)  # ten business days, with no holiday between
NETWORKS = {"nsw_qld": ("ergon", "ERGONETP"), "vic_sa": ("powercor", "POWCP")}
DISTRIBUTOR = {"distributor_name": "Example Network, Ltd", "distributor_abn": "65000000101"}

_SPECS = {
    "round-tariffs.yaml": """
kind: tariffs
network: NETWORK
services: {READ: Special read}
tariffs:
  - code: ROUND
    name: Round numbers
    class: Residential
    customer_class: small
    charges:
      fixed: {kind: fixed}
      energy: {kind: energy}
      demand: {kind: demand, measure: kW}
""",
    "round-prices.yaml": """
kind: prices
network: NETWORK
year: 2023-24
from: 2023-07-01
to: 2024-06-30
lists:
  - source: Round numbers
    prices:
      ROUND:
        fixed: {unit: $/day, duos: 1}
        energy: {unit: c/kWh, duos: 6, tuos: 3, js: 1}
        demand: {unit: $/kW/month, duos: 10}
      services:
        READ: {unit: $/each, acs: 45.50}
""",
}


@dataclass
class Market:
    layout: str
    network: Network

    @property
    def store(self):
        return self.network.store

    @property
    def distributor(self):
        return NETWORKS[self.layout][1]

    @property
    def outbox(self):
        return Path(self.network.url) / "outbox"

    def line(self, nmi, charge):
        return self.network.lines(nmi=nmi, charge=charge)[0]["line"]

    def statements(self, retailer="RETA"):
        """As the independent parser reads them, oldest first."""
        return [networkbilling.from_filesystem(path) for path in sorted((self.outbox / retailer).glob("NEM#*"))]

    def revise(self, nmi, kwh):
        self.network.load(nem12(flat(nmi, *JULY, kwh, updated="20240201000000")))


def new_network(folder, layout, retailers=("RETA", "RETA", "RETB"), name="Retailer A", **settings):
    """Loaded, and not yet rated."""
    network = NETWORKS[layout][0]
    (folder / "specs").mkdir()
    for file, text in _SPECS.items():
        (folder / "specs" / file).write_text(text.replace("NETWORK", network))
    made = Network(folder, network, specs=folder / "specs", **settings)
    sites = dict(zip((ONE, TWO, THREE), retailers, strict=True))
    made.load(
        csv("retailer,name,abn", *([retailer, name, "78000000105"] for retailer in dict.fromkeys(retailers))),
        csv("nmi,from,to,retailer", *([nmi, JULY[0], "", retailer] for nmi, retailer in sites.items())),
        csv("nmi,suffix,from,to,tariff", *([nmi, "E1", JULY[0], "", "ROUND"] for nmi in sites)),
        nem12(*(flat(nmi, *JULY, 0.5) for nmi in sites)),
    )
    return made


@pytest.fixture(scope="session")
def copy_market(tmp_path_factory):
    """Gives a copy of the issued month. Each layout is billed once."""
    from netbill.billing.check import check
    from netbill.billing.issue import issue

    @cache
    def original(layout):
        network = new_network(tmp_path_factory.mktemp(layout), layout, **DISTRIBUTOR)
        draft = network.rate(str(MONTH), ISSUED)
        check(network.store, draft)
        issue(network.store, draft)
        return network.url

    def copy(layout):
        folder = tmp_path_factory.mktemp("market")
        shutil.copytree(original(layout), folder / "store", ignore=shutil.ignore_patterns("leases"))
        return Market(layout, Network(folder, NETWORKS[layout][0]))

    return copy


@pytest.fixture(params=NETWORKS)
def market(request, copy_market):
    """In each layout."""
    return copy_market(request.param)


@pytest.fixture
def qld(copy_market):
    return copy_market("nsw_qld")
