"""Blocks over a month or a quarter or in a window, and events on import. Each bill passes the gate."""

from dataclasses import replace

import pytest

from netbill.model.errors import GateFailedError, InputError
from netbill.rating.charges import energy
from netbill.rating.charges.block import Block
from netbill.rating.charges.event import EventCharge
from support.billing import A
from support.energy_tariffs import TARIFFS, acme, billed, notes
from support.meter_files import csv, flat, nem12, nem13, read
from support.specs import book_with

JULY = ("2023-07-01", "2023-07-31")  # 21 weekdays
EVENTS = "nmi,event,start,end"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "limit", "working"),
    [
        ({}, 1025.5738, "1020 x 92/91.5 days = 1,025.5738 kWh"),  # the price year has 366 days
        ({"quarter_days": "91"}, 1031.2088, "1020 x 92/91 days = 1,031.2088 kWh"),
    ],
)
def test_a_quarterly_limit_is_shared_by_days(tmp_path, settings, limit, working):
    network = acme(tmp_path, **settings)
    network.site(A, "QTR", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-10-01", 1500)))
    network.run("2023-10")
    rest = round(1500 - limit, 4)
    assert billed(network) == {"first": (limit, round(limit * 10)), "rest": (rest, round(rest * 20))}
    assert working in notes(network, A, "2023-10", "rest")


@pytest.mark.slow
def test_a_monthly_limit_takes_each_month_of_a_read_by_its_own_days(tmp_path):
    network = acme(tmp_path)
    network.site(A, "MONTH", "11", since="2024-01-22")
    network.load(nem13(read(A, "2024-01-22", "2024-03-06", 500)))
    network.run("2024-03")
    assert billed(network) == {"first": (460, 4600), "rest": (40, 800)}  # 100 + 310 + 50
    assert "310 x (10/31 + 29/29 + 5/31) days = 460 kWh" in notes(network, A, "2024-03", "first")


@pytest.mark.slow
def test_blocks_share_out_their_window_beside_an_energy_charge(tmp_path):
    network = acme(tmp_path)
    network.site(A, "FARM")
    network.load(nem12(flat(A, *JULY, 1)))
    network.run("2023-07")
    # The peak has 21 x 8 = 168 kWh, of 31 x 48 = 1,488.
    assert billed(network) == {"first": (100, 1000), "rest": (68, 1360), "off_peak": (1320, 6600)}
    assert "168 kWh fell in the window, of 1,488 kWh" in notes(network, A, "2023-07", "rest")


def storage(folder):
    network = acme(folder)
    network.site(A, "STORE")
    network.load(
        nem12(flat(A, *JULY, 1)),
        csv(EVENTS, ",stress,2023-07-03 19:00,2023-07-03 21:00", f"{A},soak,2023-07-03 20:30,2023-07-03 23:00"),
    )
    return network


@pytest.mark.slow
def test_overlapping_events_replace_each_kwh_once_and_a_late_one_is_rebilled(tmp_path):
    network = storage(tmp_path)
    network.run("2023-07")
    # Stress takes 2 kWh of the peak and 2 after it. Soak has 5, of which stress took 1. `extra` replaces nothing.
    events = {"stress": (4, 400), "soak": (4, -120), "extra": (5, 5)}
    assert billed(network) == {"peak": (166, 1660), "off_peak": (1314, 6570), **events}
    assert sum(line["metered"] for line in network.lines()) == 1488 * 10_000
    assert "less 6 kWh that is billed under events = 1,314 kWh" in notes(network, A, "2023-07", "off_peak")
    assert "stress 2023-07-03 19:00 to 2023-07-03 21:00" in notes(network, A, "2023-07", "soak")

    network.load(csv(EVENTS, ",stress,2023-07-03 20:00,2023-07-04 00:00"))  # now all of the soak is inside it
    network.backfill("2023-09-05")
    events = {"stress": (8, 800), "soak": (0, 0), "extra": (5, 5)}
    assert billed(network) == {"peak": (168, 1680), "off_peak": (1312, 6560), **events}


@pytest.mark.slow
@pytest.mark.parametrize("accounted", [True, False])
def test_the_gate_refuses_a_kwh_billed_twice_without_recalculating(tmp_path, monkeypatch, accounted):
    network, real = storage(tmp_path), EventCharge.determinants
    monkeypatch.setattr(energy, "replacing", lambda _: [])
    if not accounted:
        monkeypatch.setattr(EventCharge, "determinants", lambda *of: replace(real(*of), consumption=0))
    with pytest.raises(GateFailedError, match="energy_difference" if accounted else "charge_not_due"):
        network.run("2023-07")


@pytest.mark.slow
def test_the_gate_refuses_blocks_whose_kwh_are_left_out_of_the_energy_account(tmp_path, monkeypatch):
    network = acme(tmp_path)
    network.site(A, "QTR", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-10-01", 1500)))
    real = Block.determinants
    monkeypatch.setattr(Block, "determinants", lambda *of: replace(real(*of), consumption=0))
    with pytest.raises(GateFailedError, match="charge_not_due"):
        network.run("2023-10")


def test_blocks_that_wait_for_a_setting_leave_no_gap_beside_an_energy_charge():
    text = TARIFFS.replace("0..100, per: month", '"0..{limit}", per: month')
    text = text.replace("settings:\n", "settings:\n  limit: {type: number, meaning: The first block}\n")
    assert book_with("acme", text).tariffs["FARM"].missing_settings == ("limit",)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("310.., per: month", "310.., per: year", ":14: rest and first need the same per"),
        ("0..310, per: month", "0..310, period_days: 30", ":13: `period_days` needs `per`"),
        ("0..310, per: month", "0..310, per: month, period_days: 91", ":13: a month has from 28 to 31 days"),
        ("window: peak, block: 100..", "block: 100..", ":16: the blocks leave a gap above 100 kWh"),
        ("window: off_peak}}}", "window: anytime}}}", ":18: the windows of first and off_peak overlap at 16:00-20:00"),
        ("window: off_peak}}}", "window: off_peak, group: other}}}", ":16: the energy windows leave a gap at 00:00"),
        ("stress, measure: kWh, flow: import", "stress, measure: kWh", ":22: `replaces_energy` needs `flow: import`"),
        ("event: stress", "event: soak", ":23: stress and soak both replace the energy of soak events"),
        (
            "peak: {kind: energy, window: peak},\n      off_peak: {kind: energy, window: off_peak},",
            "\n",
            ":22: stress has no energy or block charge to replace",
        ),
    ],
)
def test_a_senseless_spec_is_refused(old, new, fault):
    assert old in TARIFFS
    with pytest.raises(InputError) as refusal:
        book_with("acme", TARIFFS.replace(old, new, 1))
    assert fault in str(refusal.value)
