"""Rules that the distributors give in a glossary, a footnote or a table of their own."""

import pytest

from netbill.explain.explain import explain
from netbill.model.periods import Month
from support.billing import Network
from support.every_charge import spiky
from support.meter_files import csv, flat, nem12

JULY = ("2017-07-01", "2017-07-31")
ASSIGNMENTS = "nmi,suffix,from,to,tariff"


@pytest.fixture(scope="module")
def unmetered(tmp_path_factory):
    network = Network(tmp_path_factory.mktemp("unmetered"), "ergon")
    codes = {"MINOR": "WVUMIT1", "MAJOR": "MVUMAT4", "PLAIN": "EVUT2", "BLANK": "WVUT1", "HOME": "ERIBCT1"}
    network.load(
        csv(
            "nmi,from,to,retailer,devices,lights,gifted_lights",
            *(f"{nmi},2017-07-01,,RETA,100,100,0" for nmi in codes if nmi != "BLANK"),
            "BLANK,2017-07-01,2017-07-10,RETA,,,",
            "BLANK,2017-07-11,,RETA,1,,",
        ),
        csv(ASSIGNMENTS, *(f"{nmi},E1,2017-07-01,,{code}" for nmi, code in codes.items())),
        nem12(*(flat(nmi, *JULY, 1) for nmi in codes)),
    )
    network.run("2017-07", max_held=0)
    return network


@pytest.mark.parametrize(
    ("nmi", "quantity", "unit", "cents"),
    [
        ("MINOR", 100, "each", 83390),  # 100 x 31 x $0.269
        ("MAJOR", 100, "each", 63550),  # 100 x 31 x $0.205
        ("PLAIN", 100, "each", 1860),  # 100 x 31 x $0.006
        ("BLANK", 31, "day", 834),  # 31 x $0.269, in one line: a blank is 1
        ("HOME", 31, "day", 4197),  # 31 x ($1.250 + $0.104): a metered tariff counts no devices
    ],
)
def test_ergons_unmetered_fixed_charge_is_for_each_device(unmetered, nmi, quantity, unit, cents):
    lines = unmetered.lines(nmi=nmi, charge="fixed")
    assert [(line["quantity"] / 10_000, line["unit"], line["amount"]) for line in lines] == [(quantity, unit, cents)]


@pytest.mark.parametrize(
    ("nmi", "words"),
    [("MINOR", "the site's devices is 100"), ("BLANK", "the site gives no devices, so the count is 1")],
)
def test_explain_says_how_many_devices(unmetered, nmi, words):
    fixed = next(one for one in explain(unmetered.store, nmi, Month(2017, 7)).lines if one.line["charge"] == "fixed")
    assert words in [note.text for note in fixed.notes]


@pytest.mark.parametrize(
    ("code", "duos_capacity"),
    [("EC22LTOUT1", "off_peak_capacity"), ("WC66TOUT2", "off_peak_capacity"), ("EC22LT1", "capacity")],
)
def test_an_alternate_supply_pays_for_capacity_only_as_it_is_used(tmp_path, code, duos_capacity):
    network, sites = Network(tmp_path, "ergon"), {"IDLE": "true", "USED": "true", "PRIMARY": "false"}
    network.load(
        csv(
            "nmi,from,to,retailer,authorised_kva,power_factor,dlf,connection_units,alternate_supply",
            *(f"{nmi},2017-07-01,,RETA,2200,0.9,1,0,{flag}" for nmi, flag in sites.items()),
        ),
        csv(ASSIGNMENTS, *(f"{nmi},E1,2017-07-01,,{code}" for nmi in sites)),
        nem12(
            *(spiky(nmi, *JULY, 0, {"2017-07-12 11:00": 250 * (nmi == "USED")}) for nmi in sites),
            *(flat(nmi, *JULY, 0, "Q1") for nmi in sites),
        ),
    )
    network.run("2017-07", max_held=0)
    for charge in (duos_capacity, "tuos_capacity"):
        kva = {line["nmi"]: line["quantity"] / 10_000 for line in network.lines(charge=charge)}
        assert kva == {"IDLE": 0, "USED": 500, "PRIMARY": 2200}  # 250 kWh in half an hour is 500 kVA
    assert [line["nmi"] for line in network.lines(charge="tuos_fixed")] == ["PRIMARY"]


def test_evoenergys_connection_charges_are_billed(tmp_path):
    network = Network(tmp_path)
    network.site("ESTATE", "010")
    services = csv("nmi,date,service,quantity", "ESTATE,2023-07-10,581,1", "ESTATE,2023-07-10,585,150")
    network.load(nem12(flat("ESTATE", "2023-07-01", "2023-07-31", 1)), services)
    network.run("2023-07", max_held=0)
    billed = {line["charge"]: (line["amount"], line["gst"]) for line in network.lines(charge_kind="service")}
    assert billed == {"581": (210904, 21090), "585": (685200, 68520)}  # Table 4.4; 150 kVA x $45.68
