import pytest

from netbill.ledger.reading import standing_holds
from netbill.model.periods import Month
from netbill.model.tables.standing import DIRECTIONS
from support.invoices import ONE, THREE, TWO
from support.meter_files import flat, nem12

AUGUST = ("2023-08-01", "2023-08-31")


@pytest.fixture
def direct(qld, netbill):
    """In August ONE has actual data, TWO has estimates, and THREE has none."""
    qld.network.load(nem12(flat(ONE, *AUGUST, 0.5), flat(TWO, *AUGUST, 0.5, quality="E")))

    def run(command, *nmis, month="2023-08", reason="Because"):
        return netbill(command, *nmis, month, "--reason", reason, "--store", qld.network.url, "--user", "analyst")

    return run


def holds(market):
    rows = standing_holds(market.store.snapshot(), Month(2023, 8)).to_pylist()
    return {row["nmi"]: row["detail"].split(";")[0] if row["reason"] == "manual" else row["reason"] for row in rows}


@pytest.mark.slow
def test_held_sites_are_billed_once_they_are_released(qld, direct):
    assert direct("hold", ONE, reason="Meter under test").status == 0
    qld.network.run("2023-08")
    assert holds(qld) == {ONE: "held by analyst: Meter under test", TWO: "estimated_data", THREE: "missing_data"}
    released = direct("release", ONE, TWO, reason="Agreed with the retailer")
    assert released.out == f"Hold lifted for 2023-08: {ONE}\nEstimates accepted for 2023-08: {TWO}\n"
    qld.network.run("2023-08")
    assert holds(qld) == {THREE: "missing_data"}
    energy = qld.network.lines(month="2023-08", charge="energy")
    assert {line["nmi"]: (line["amount"], line["quality"]) for line in energy} == {ONE: (7440, "A"), TWO: (7440, "E")}
    recorded = qld.store.snapshot().read(DIRECTIONS, columns=["reason", "user"]).to_pylist()
    assert recorded == [{"reason": "Agreed with the retailer", "user": "analyst"}] * 2


def test_a_release_cannot_bill_missing_data_and_then_changes_nothing(qld, direct):
    before = qld.store.snapshot().number
    refused = direct("release", ONE, TWO, THREE)
    assert refused.status == 1
    assert f"{ONE} in 2023-08 is not held" in refused.err
    assert f"{THREE} in 2023-08 cannot be released: E1 has no data" in refused.err
    assert "no NMI 7009999999" in direct("hold", "7009999999").err
    assert "give a reason" in direct("hold", ONE, reason="").err
    assert qld.store.snapshot().number == before


def test_lifting_a_hold_accepts_no_estimates_and_undoes_no_acceptance(direct):
    direct("hold", TWO)
    assert "is still held" in direct("release", TWO).err
    assert "Estimates accepted" in direct("release", TWO).out
    direct("hold", TWO)
    assert "is still held" not in direct("release", TWO).err


def test_a_hold_on_an_issued_month_keeps_its_bill_until_the_release(qld, direct):
    assert "A bill already sent stands" in direct("hold", ONE, month="2023-07").err
    qld.revise(ONE, 0.25)
    assert qld.network.backfill("2023-09-10").invoices == []
    direct("release", ONE, month="2023-07")
    assert [note.amount for note in qld.network.backfill("2023-09-11").invoices] == [-4220]  # half of $74.40 + $10
