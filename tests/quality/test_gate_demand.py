"""The checks that cover every site refuse a wrong demand line by themselves, whether or not the sample draws it."""

import pytest

from netbill.billing.check import check
from support.demand_network import demand_network, power
from support.forgery import Forgery
from support.meter_files import csv, nem12

pytestmark = pytest.mark.slow
APRIL = ("2024-04-01", "2024-04-30")
SITES = {f"700100000{n}": code for n, code in enumerate(["EXCESS", "SPEC", "PUMP", "METER", "METER"])}
EXCESS, SPEC, PUMP, KVA, KW = SITES


@pytest.fixture(scope="module")
def drafted(tmp_path_factory):
    network = demand_network(tmp_path_factory.mktemp("demand"))
    network.load(
        csv("nmi,from,to,retailer,specified_kva,pump_kw", *([nmi, APRIL[0], "", "RETA", 10, 22] for nmi in SITES)),
        csv("nmi,suffix,from,to,tariff", *([nmi, "E1", APRIL[0], "", code] for nmi, code in SITES.items())),
        nem12(*(power(nmi, *APRIL, 12) for nmi in SITES), *(power(nmi, *APRIL, 9, suffix="Q1") for nmi in (SPEC, KVA))),
    )
    return network.store, network.rate("2024-04")


def _change(nmi, charge, /, **values):
    return lambda forged: forged.change("lines", nmi, {"charge": charge}, **values)


CASES = {
    "a sum with a daily rate's days": ("price_wrong", EXCESS, _change(EXCESS, "excess", per="day", times=30)),
    "a sum in kW": ("demand_misstated", EXCESS, _change(EXCESS, "excess", unit="kW", per="day", times=30)),
    "a sum times its days": ("demand_misstated", EXCESS, _change(EXCESS, "excess", quantity=lambda n: n * 30)),
    "one day's excess alone": ("demand_misstated", EXCESS, _change(EXCESS, "excess", quantity=35_000)),
    "a step past its end": ("demand_misstated", SPEC, _change(SPEC, "near", quantity=30 * 50_000)),
    "another agreed value": ("demand_misstated", SPEC, _change(SPEC, "agreed", quantity=90_000, measured=90_000)),
    "a block with no threshold": ("demand_misstated", PUMP, _change(PUMP, "rest", quantity=220_000)),
    "an agreed value left out": ("charge_missing", PUMP, lambda f: f.drop("lines", PUMP, charge="rest")),
    "neither kVA nor kW": ("charge_missing", KW, _change(KW, "kw", charge="other")),
    "both kVA and kW": ("charge_not_due", KVA, lambda f: f.copy("lines", KVA, {}, charge="kw", unit="kW")),
}


def test_the_draft_itself_passes(drafted):
    assert check(drafted[0], Forgery(*drafted).commit(), max_held=0).failures == []


@pytest.mark.parametrize(("name", "nmi", "corrupt"), CASES.values(), ids=CASES)
def test_a_wrong_demand_line_is_refused(drafted, name, nmi, corrupt):
    forged = Forgery(*drafted)
    corrupt(forged)
    failures = {finding.name: finding.sites for finding in check(drafted[0], forged.commit()).failures}
    assert failures.get(name) == (nmi,)
