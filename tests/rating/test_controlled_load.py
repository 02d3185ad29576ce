"""A controlled load that the main tariff prices apart. Each bill passes the gate."""

import json

import numpy as np
import pytest

from netbill.finance.accrual.accrue import accrue, stored_accrual
from netbill.model.errors import GateFailedError, InputError
from netbill.model.periods import Month
from netbill.rating import segments
from netbill.specs.describe import week_diagrams
from support.billing import A, B
from support.energy_tariffs import TARIFFS, acme, billed, notes, write_specs
from support.meter_files import csv, flat, nem12, nem13, read
from support.specs import book_with

JULY = ("2023-07-01", "2023-07-31")  # 1,488 half hours, 168 of them in the peak
TIMED = "nmi,suffix,from,to,tariff,time_of_day"
FIXED = {"fixed": (31, 1550)}


def two_circuits(folder, code, general="E1", controlled="E2"):
    """A has 1 kWh each half hour, and 2 on its controlled load. B has only the first."""
    network = acme(folder)
    for nmi in (A, B):
        network.site(nmi, code, general)
    network.load(csv(TIMED, f"{A},{controlled},2023-07-01,,{code},CONTROLLED"))
    if general == "E1":
        network.load(nem12(flat(A, *JULY, 1), flat(A, *JULY, 2, "E2"), flat(B, *JULY, 1)))
    return network


@pytest.mark.slow
def test_each_circuit_has_its_own_windows_and_a_late_change_of_mark_is_rebilled(tmp_path):
    network = two_circuits(tmp_path, "TIMED")
    network.run("2023-07")
    general = FIXED | {"energy": (1488, 14880)}
    assert billed(network, nmi=A) == general | {"water_peak": (336, 6720), "water": (2640, 5280)}
    assert billed(network, nmi=B) == general
    explained = notes(network, A, "2023-07", "water_peak")
    assert "E2 (controlled load) on TIMED" in explained
    assert "336 kWh fell in the window, of 2,976 kWh" in explained
    assert "E1" not in explained
    assert "E2" not in notes(network, A, "2023-07", "energy")

    network.load(csv(TIMED, f"{A},E2,2023-07-01,2023-07-29,TIMED,"))  # it leaves Sunday the 30th, and Monday
    network.backfill("2023-09-05")
    assert billed(network, nmi=A) == FIXED | {"energy": (4272, 42720), "water_peak": (16, 320), "water": (176, 352)}


@pytest.mark.slow
def test_a_code_with_no_controlled_charges_adds_the_channels(tmp_path):
    network = two_circuits(tmp_path, "PLAIN")
    network.run("2023-07")
    assert billed(network, nmi=A) == FIXED | {"energy": (4464, 44640)}


@pytest.mark.slow
def test_a_controlled_load_alone_pays_the_fixed_charge_unless_a_look_back_needs_more(tmp_path):
    network = acme(tmp_path)
    for nmi, code in ((A, "FLAT"), (B, "KW")):
        network.site(nmi, code, "E2")
        network.load(csv(TIMED, f"{nmi},E2,2023-07-01,,{code},controlled"), nem12(flat(nmi, *JULY, 2, "E2")))
    assert network.run("2023-07").verdict.warnings == []
    assert billed(network) == FIXED | {"energy": (0, 0), "water": (2976, 11904)}


@pytest.mark.slow
def test_demand_and_its_look_back_leave_the_controlled_load_out(tmp_path):
    network = two_circuits(tmp_path, "KW")
    august = ("2023-08-01", "2023-08-31")
    network.load(nem12(flat(A, *august, 0.5), flat(A, *august, 3, "E2"), flat(B, *august, 1)))
    network.run("2023-07")
    network.run("2023-08")
    found = billed(network, nmi=A, month="2023-08")
    assert (found["demand"], found["capacity"]) == ((1, 310), (2, 62))  # August's 0.5 kWh, and July's 1
    network.load(csv(TIMED, f"{A},E2,2023-07-01,2023-07-31,KW,"))
    network.backfill("2023-10-05")
    assert billed(network, nmi=A, month="2023-08")["capacity"] == (6, 186)  # July's 1 + 2


@pytest.mark.slow
@pytest.mark.parametrize("code", ["FLAT", "TIMED"])
def test_registers_are_billed_apart_unless_the_controlled_one_needs_intervals(tmp_path, code):
    network = two_circuits(tmp_path, code, "11", "41")
    reads = ((A, 900, "11"), (A, 450, "41"), (B, 900, "11"))
    network.load(nem13(*(read(nmi, "2023-07-01", "2023-09-29", kwh, suffix) for nmi, kwh, suffix in reads)))
    assert network.run("2023-09").verdict.warnings == []
    general = {"fixed": (90, 4500), "energy": (900, 9000)}
    assert billed(network, nmi=B) == general
    assert billed(network, nmi=A) == (general | {"water": (450, 1800)} if code == "FLAT" else {})


@pytest.mark.slow
def test_the_gate_finds_a_controlled_load_billed_as_general_without_recalculating(tmp_path, monkeypatch):
    network, real = two_circuits(tmp_path, "FLAT"), segments.is_controlled
    network.load(csv(TIMED, f"{A},E3,2023-07-01,,FLAT,controlled"), nem12(flat(A, *JULY, 1, "E3")))

    def only_the_first(*of):
        found = real(*of)
        return found & (np.cumsum(found) == 1)

    monkeypatch.setattr(segments, "is_controlled", only_the_first)
    with pytest.raises(GateFailedError, match="charge_missing"):
        network.run("2023-07")


def accrued_cents(network):
    network.run("2023-07")
    rows = stored_accrual(accrue(network.store, Month(2023, 7)), Month(2023, 7))
    return sum(rows["amount"].to_pylist())


@pytest.mark.slow
def test_unread_days_are_accrued_at_each_circuits_rate(tmp_path):
    network = two_circuits(tmp_path, "FLAT", "11", "41")
    reads = ((A, 200, "11"), (A, 100, "41"), (B, 200, "11"))
    network.load(nem13(*(read(nmi, "2023-07-01", "2023-07-21", kwh, suffix) for nmi, kwh, suffix in reads)))
    assert accrued_cents(network) == 2 * (11 * 50 + 110 * 10) + 55 * 4  # 11 days, at 10 kWh a day and 5 controlled


@pytest.mark.slow
def test_a_controlled_load_with_no_data_is_accrued_like_other_controlled_loads(tmp_path):
    network = two_circuits(tmp_path, "FLAT")
    network.load(csv(TIMED, f"{B},E2,2023-07-01,,FLAT,controlled"))
    assert accrued_cents(network) == 31 * 50 + 1488 * 10 + 2976 * 4  # B is held, and takes A's 2 kWh a half hour


@pytest.mark.slow
def test_a_simulated_move_keeps_the_mark(tmp_path, netbill):
    network = two_circuits(tmp_path, "PLAIN")
    network.run("2023-07")
    done = netbill("simulate", "2023-07", "--move", "PLAIN=FLAT", "--store", network.url)
    assert done.status == 0
    assert "-178.56" in done.out  # 2,976 kWh at 4 c, not 10


def test_a_quote_is_told_which_channel_is_controlled(tmp_path, netbill):
    (tmp_path / "meter.csv").write_text(nem12(flat(A, *JULY, 2), flat(A, *JULY, 1, "E2")))
    common = ("quote", "meter.csv", "--specs", write_specs(tmp_path), "--network", "acme", "--format", "json")
    done = netbill(*common, "--tariff", "FLAT", "--tariff", "PLAIN", "--controlled", "e1")
    kwh = {
        (row["tariff"], row["charge"]): float(row["quantity"]) for row in json.loads(done.out) if row["unit"] == "kWh"
    }
    assert kwh == {("FLAT", "energy"): 1488, ("FLAT", "water"): 2976, ("PLAIN", "energy"): 4464}
    assert "tariff PLAIN has no charges for a controlled load" in done.err
    assert f"{A} E5: no data" in netbill(*common, "--tariff", "FLAT", "--controlled", "E5").err


def test_the_controlled_windows_are_drawn_apart():
    (diagram,) = week_diagrams(book_with("acme", TARIFFS).tariffs["TIMED"])
    assert diagram.startswith("W water_peak  A water  (all year")


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("controlled, window: off_peak", "controlled", ":30: the windows of water_peak and water overlap"),
        ("controlled, window: off_peak", "controlled, group: other", ":29: the energy windows leave a gap"),
        ("energy: {kind: energy}, water", "water", ":26: `circuit` leaves the general channels with no energy"),
        ("circuit: controlled}}}", "circuit: controlled, group: other}}}", ":26: `circuit` leaves the controlled"),
        ("demand, measure: kW", "demand, measure: kW, circuit: controlled", ":33: `circuit` has no meaning for"),
    ],
)
def test_a_senseless_spec_is_refused(old, new, fault):
    assert old in TARIFFS
    with pytest.raises(InputError) as refusal:
        book_with("acme", TARIFFS.replace(old, new, 1))
    assert fault in str(refusal.value)
