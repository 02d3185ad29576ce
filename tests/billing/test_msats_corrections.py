"""Bills from MSATS's data, and what its late changes do to them."""

import pytest

from netbill.explain.explain import explain
from netbill.model.periods import Month
from netbill.model.tables.billing import HOLDS, LINE_TOTALS
from netbill.upkeep.verify import verify
from support.billing import Network, july
from support.msats import NMI, frmp, master, meter, meters, notice, register, report, role, site

pytestmark = pytest.mark.slow


@pytest.fixture
def network(tmp_path):
    network = Network(tmp_path)
    network.load(report(*site()), july(NMI, 0.5))
    return network


def days_billed(network):
    """The days that stand of one fixed charge, by retailer."""
    days = {}
    for line in network.lines(charge=network.lines(charge_kind="fixed")[0]["charge"]):
        days[line["retailer"]] = days.get(line["retailer"], 0) + line["days"] * (-1 if line["kind"] == "cancel" else 1)
    return days


def test_a_retrospective_transfer_is_rebilled_under_its_request(network):
    network.load(notice(role("MDPB", "MDP"), "2023-07-02", "2023-07-03", request=41, reason="6200"))
    network.run("2023-07")
    network.load(notice(role("RETB"), "2023-07-11", "2023-08-20", request=2003077347, reason="1020"))
    network.load(notice(role("RETC"), "2023-08-11", "2023-08-21", request=42))
    network.backfill("2023-08-25")
    assert days_billed(network) == {"RETA": 10, "RETB": 21}
    cause = "MSATS 2003077347 (CR1020): retailer transfer"
    assert {line["cause"] for line in network.lines() if line["kind"] != "new"} == {cause}
    assert set(network.store.snapshot().read(LINE_TOTALS)["cause"].to_pylist()) == {None, "retailer transfer"}
    assert "MSATS request 2003077347, reason code 1020" in explain(network.store, NMI, Month(2023, 7)).text()
    sent = [path.read_text() for path in (network.folder / "store/outbox/RETB").glob("*.csv")]
    assert len(sent) == 2
    assert all(cause in text for text in sent)
    assert not verify(network.store).faults


def test_a_de_energised_site_and_a_removed_register_are_not_billed_or_held(network):
    network.load(
        report(register("060", name="E2")), notice(master(Status="D"), "2023-07-21", "2023-07-22", reason="5051")
    )
    removal = meters(meter("007", {"RegisterID": "E2", "Status": "R"}))
    network.load(notice(removal, "2023-06-01", "2023-07-22", request=901, reason="3051"))
    network.run("2023-07")
    assert days_billed(network) == {"RETA": 20}


def test_a_reversal_that_names_no_party_holds_the_site_until_a_c4_comes(network):
    network.load(notice("", "2023-07-11", "2023-07-20", reason="1060"))
    network.run("2023-07")
    (hold,) = network.store.snapshot().read(HOLDS).to_pylist()
    assert (hold["reason"], network.lines()) == ("unresolved_standing_data", [])
    assert "ask MSATS for a C4" in hold["detail"]
    network.load(report(frmp("RETB", "2023-07-11", made="2023-07-20")))
    network.backfill("2023-08-25")
    assert days_billed(network) == {"RETA": 10, "RETB": 21}


def test_an_embedded_networks_child_is_excluded(network):
    network.load(notice(master(ChildEmbeddedNetworkIdentifier="NET1"), "2023-07-11", "2023-07-12", reason="5061"))
    network.run("2023-07")
    assert days_billed(network) == {"RETA": 10}
    assert "embedded network" in explain(network.store, NMI, Month(2023, 7)).text()
