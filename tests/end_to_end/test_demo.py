"""The demo, on every network and across a change of price year."""

import shlex
from datetime import date

import pytest

from netbill.model.facts import CheckFacts
from netbill.model.periods import Month
from netbill.model.tables.billing import HOLDS, LINES
from netbill.pipeline.demo import demo
from netbill.specs.files import bundled_networks
from netbill.storage.store import Store

ACROSS_JULY = Month.parse_range("2026-06..2026-07")
# The tariffs that must have export lines in July 2026.
TWO_WAY = {
    "ausgrid": {"EA029"},
    "ausnet": {"RCER11"},
    "citipower": {"CRCER"},
    "endeavour": {"N61"},
    "essential": {"BLNREX2"},
    "jemena": {"A10E"},
    "powercor": {"PRCER"},
    "sapn": {"RTOU", "SBTOU"},
    "united": {"URCER"},
}


def charges(lines, month, tariff):
    return {line["charge"] for line in lines if (line["month"], line["tariff"]) == (month, tariff)}


@pytest.mark.parametrize("network", bundled_networks())
def test_every_network_bills_across_1_july_with_no_hold_or_alarm(tmp_path, network):
    story = list(demo(tmp_path, network, 60, ACROSS_JULY))  # the first 60 sites have no faults

    snapshot = Store(str(tmp_path / "store")).snapshot()
    lines = snapshot.read(LINES).to_pylist()
    assert snapshot.read(HOLDS).to_pylist() == []
    assert [one for facts in snapshot.facts(CheckFacts) for one in facts["findings"] if not one["passed"]] == []
    assert story[1].startswith("The prices are unofficial")
    assert "  2026-07-01: the prices of 2026-27 begin" in story
    assert story[-2].endswith("the balance is $0.00")
    assert min(str(line["from"]) for line in lines) == "2026-06-01"  # though the first reads began earlier
    two_way = {line["tariff"] for line in lines if line["charge_kind"] == "export" and line["month"] == "2026-07"}
    assert two_way >= TWO_WAY.get(network, set())


def test_a_range_takes_energex_through_its_restructure(netbill, tmp_path):
    done = netbill("demo", "--network", "energex", "--sites", 40, "--month", "2025-06..2025-07", "--engine", "loop")

    lines = Store(str(tmp_path / "netbill-demo/store")).snapshot().read(LINES).to_pylist()
    assert "2025-07-01: a new structure for" in done.out
    assert "shoulder_energy" in charges(lines, "2025-07", "3900") - charges(lines, "2025-06", "3900")


def test_the_demo_ends_part_way_through_a_month_with_work_that_its_own_commands_clear(netbill, tmp_path):
    story = netbill("demo", "--sites", 300, "--month", "2026-10..2026-11", "--engine", "loop").out
    store = ("--store", tmp_path / "netbill-demo/store")

    def silent():
        return netbill("ready", "2026-12", "--as-at", "2026-12-20", *store, "--format", "csv").out.count("SECONDMDP")

    assert "2026-12 as at 2026-12-20 (data is due up to 2026-12-18)" in story
    assert silent() > 10
    assert netbill("disputes", *store).out.count("Far above last year") == 1
    assert len(netbill("export", "holds", *store).out.splitlines()) > 1
    commands = [shlex.split(line)[1:] for line in story.splitlines() if line.startswith("    netbill ")]
    assert [command[0] for command in commands] == ["ready", "queue", "site", "release", "load"]
    assert [netbill(*command, *store).status for command in commands] == [0] * 5
    assert silent() == 0


def test_official_prices_draw_no_notice(tmp_path):
    story = "\n".join(demo(tmp_path, "evoenergy", 30, [Month(2023, 7)]))

    assert "unofficial" not in story
    assert "the balance is $0.00" in story


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--month", "1999-01"), "months that do"),
        (("--network", "nowhere"), "choose from"),
        (("--month", "2026-11..2026-12"), "2026-12 is not over"),
    ],
)
def test_a_demo_that_cannot_run_leaves_no_folder(netbill, tmp_path, monkeypatch, arguments, message):
    monkeypatch.setattr("netbill.pipeline.demo.today", lambda: date(2026, 12, 31))

    assert message in netbill("demo", "--engine", "loop", *arguments).err
    assert not (tmp_path / "netbill-demo").exists()
