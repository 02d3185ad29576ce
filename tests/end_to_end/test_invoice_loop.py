"""From an invoice to a balance of zero, through the command line."""

import json
from datetime import date

import pyarrow as pa
import pytest

from netbill.ledger.reading import invoice_lines, invoices
from netbill.loading.load import load
from netbill.model.periods import Month
from netbill.pipeline.demo import play_loop
from netbill.synthetic import generate
from netbill.synthetic.replies import dispute, remittance
from support.billing import Network
from support.invoices import DUE, ONE, TWO


@pytest.fixture
def command(market, netbill):
    def run(*arguments):
        finished = netbill(*arguments, "--store", market.network.url)
        assert finished.status == 0, finished.err
        return finished

    return run


def listed(command, *arguments):
    return json.loads(command(*arguments, "--format", "json").out)


def first_lines(market):
    snapshot = market.store.snapshot()
    return pa.concat_tables(invoice_lines(snapshot, invoices(snapshot)[0]))


def test_short_payment_dispute_correction_and_adjustment_note_leave_nothing_owing(market, command, tmp_path):
    lines, sender = first_lines(market), (market.layout, market.distributor)
    energy, demand = market.line(ONE, "energy"), market.line(ONE, "demand")
    # The retailer has half the consumption for ONE, so it withholds half of $74.40 and of $10.
    (tmp_path / "in").mkdir()
    for document in (
        remittance(*sender, lines, DUE, {energy: 3720, demand: 500}),
        dispute(*sender, lines.take([energy - 1, demand - 1]), DUE, "QDFG", "We have 372 kWh"),
    ):
        (tmp_path / "in" / document.name).write_bytes(document.data)
    assert "short payment" in command("load", "in").err
    assert listed(command, "receivables")[0]["total"] == "46.42"
    found = listed(command, "disputes")
    assert [(row["line"], row["charge"], row["amount"]) for row in found] == [
        (energy, "energy", "74.40"),
        (demand, "demand", "10.00"),
    ]
    assert "744 kWh x $0.10/kWh" in found[0]["explanation"]

    market.revise(ONE, 0.25)
    assert "Adjustment Note 3" in command("backfill", "--issue-date", "2023-09-12").out
    assert sum(summary.total_gst_inclusive for summary in market.statements()[1].summary) * 100 == -4642
    assert command("disputes").err == "No open disputes.\n"
    closed = listed(command, "disputes", "--all", "--brief")
    assert {(row["status"], row["resolution"]) for row in closed} == {("rebilled", "cancelled on invoice 3")}
    assert set(listed(command, "receivables")[0].values()) == {"RETA", "0.00"}


def test_a_dispute_closes_with_a_reason_and_an_unmatched_one_stays_open(market, command, netbill):
    line = first_lines(market).slice(market.line(TWO, "fixed") - 1, 1)
    text = dispute(market.layout, market.distributor, line, DUE, "NNMI", "Not \x1b[2Jours").data.decode()
    loaded = market.network.load(text, text.replace(TWO, "7009999999"))
    assert "it stays open as 2" in loaded.warnings[0].cause
    shown = command("disputes").out
    assert "Reason NNMI: Not  [2Jours" in shown and "31 days x $1" in shown
    assert "Unmatched: the invoice has no such line for that NMI" in shown
    assert listed(command, "disputes", "--retailer", "retb") == []

    command("disputes", "--close", "1", "--reason", "MSATS shows RETA", "--user", "analyst")
    assert [row["dispute"] for row in listed(command, "disputes", "--brief")] == [2]
    assert listed(command, "disputes", "--all", "--nmi", TWO)[0]["resolution"] == "analyst: MSATS shows RETA"
    store = "--store", market.network.url
    assert "no dispute 1 is open" in netbill("disputes", "--close", "1", "2", "--reason", "Again", *store).err
    assert netbill("disputes", "--close", "2", *store).status == 2


def test_the_demos_loop_ends_at_zero_on_a_generated_network(tmp_path):
    network = Network(tmp_path)
    generate(tmp_path / "in", "evoenergy", 40, Month(2023, 8))
    load(network.store, [tmp_path / "in"])
    network.run("2023-08", date(2023, 9, 5))
    story = play_loop(network.store, tmp_path / "replies")
    assert [line.split()[0] for line in story[:5]] == ["Invoice", "Short", "Dispute", "Corrected", "Adjustment"]
    assert "$0.00" not in story[1] and "is rebilled" in story[5]
    assert story[-1].endswith("the balance is $0.00")
