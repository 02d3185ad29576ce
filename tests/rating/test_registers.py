"""Basic meters with a register for each time of use.

Evoenergy's 2023/24 prices, from Table 4.2 of its pricing proposal. 016: 29.111 c and metering of 5.08 c a day; 12.6,
4.717 and 2.311 c/kWh at max, mid and economy times. 091: 15.99, 7.685 and 3.475 c/kWh.
"""

import pytest

from netbill.explain.explain import explain
from netbill.finance.accrual.accrue import accrue, stored_accrual
from netbill.model.errors import GateFailedError, InputError, UsageError
from netbill.model.periods import Month
from netbill.model.tables.billing import DRAFT_HOLDS
from netbill.model.time_of_day import time_of_use
from netbill.pricing.quote import quote
from netbill.pricing.simulate import Scenario, simulate
from netbill.quality import recalculation
from netbill.rating.registers import Registers
from support.billing import A, Network, july, net
from support.meter_files import csv, nem13, read
from support.registers import TARIFFS, acme
from support.specs import book_with

TIMED = "nmi,suffix,from,to,tariff,time_of_day"
QUARTER = ("2023-07-01", "2023-09-29")  # 90 days
THREE = {"11": ("PEAK", 300), "12": ("SHOULDER", 500), "13": ("OFFPEAK", 400)}
# 90 x 29.111, 90 x 5.08, 300 x 12.6, 500 x 4.717 and 400 x 2.311.
BILL = {"fixed": 2620, "metering_non_capital": 457, "max_energy": 3780, "mid_energy": 2359, "economy_energy": 924}


def meter(network, tariff, registers, period=QUARTER, *more):
    network.load(
        csv("nmi,from,to,retailer", [A, period[0], "", "RETA"]),
        csv(TIMED, *([A, suffix, period[0], "", tariff, time] for suffix, (time, _) in registers.items())),
        nem13(*(read(A, *period, kwh, suffix) for suffix, (_, kwh) in registers.items())),
    )
    for text in more:
        network.load(text)
    return network


def hold_of(network, month):
    (row,) = network.rate(month).read(DRAFT_HOLDS).to_pylist()
    assert row["reason"] == "needs_interval_data"
    return row["detail"]


def test_spellings_of_a_time_of_use():
    assert {time_of_use(text) for text in ("OFFPEAK", "op", "Off Peak", "OFF-PEAK", " off_peak")} == {"off_peak"}
    assert {time_of_use(text) for text in (None, "", "ALLDAY", "interval", "DEMAND", "controlled", "P")} == {None}


def test_each_register_takes_its_rate_and_the_fixed_charge_is_made_once(tmp_path):
    network = meter(Network(tmp_path), "016", THREE)
    network.run("2023-09")
    assert net(network, "charge") == BILL
    assert sum(line["metered"] for line in network.lines()) == 1200 * 10_000
    line = next(one for one in explain(network.store, A, Month(2023, 9)).lines if one.line["charge"] == "mid_energy")
    words = "\n".join(note.text for note in line.notes)
    assert "12 (time_of_day SHOULDER) on 016 from 2023-07-01: " in words
    assert "500 kWh were recorded as SHOULDER, of 1,200 kWh used in 90 days" in words
    assert "12 read of 2023-09-29" in words
    assert "11 read of" not in words


def test_business_times_and_two_registers_for_one_of_them(tmp_path):
    registers = {"11": ("Business", 600), "21": ("BUSINESS", 400), "12": ("evening", 200), "13": ("OP", 0)}
    network = meter(Network(tmp_path), "091", registers)
    network.run("2023-09")
    energy = {line["charge"]: line["amount"] for line in network.lines(charge_kind="energy")}
    assert energy == {
        "business_energy": 15990,
        "evening_energy": 1537,
        "off_peak_energy": 0,
    }  # 1,000 x 15.99; 200 x 7.685


def test_a_line_has_the_quality_of_its_own_registers(tmp_path):
    substitute = nem13(read(A, *QUARTER, 500, "12", quality="F", updated="20240201000000"))
    network = meter(Network(tmp_path), "016", THREE, QUARTER, substitute)
    network.run("2023-09")
    actual = network.lines(charge="max_energy")[0]["quality"]
    poorer = {line["charge"] for line in network.lines() if line["quality"] != actual}
    assert poorer == {"mid_energy", "fixed", "metering_non_capital"}


def test_each_register_is_shared_by_days_over_a_transfer_and_a_new_version(tmp_path):
    transfer = csv("nmi,from,to,retailer", [A, "2024-07-31", "", "RETB"])
    network = meter(Network(tmp_path), "016", THREE, ("2024-06-01", "2024-08-30"), transfer)
    network.run("2024-08", allow_unofficial_prices=True)
    # Three runs of 30 days, each with 100 kWh: at 12.6 c, then at 2024-25's 14.063 c.
    billed = [(line["retailer"], line["amount"]) for line in network.lines(charge="max_energy")]
    assert sorted(billed) == [("RETA", 1260), ("RETA", 1406), ("RETB", 1406)]
    assert sum(line["metered"] for line in network.lines()) == 1200 * 10_000


def test_controlled_load_and_export_registers_stay_apart(tmp_path):
    others = csv(TIMED, [A, "41", QUARTER[0], "", "060", "OFFPEAK"], [A, "71", QUARTER[0], "", "016", "PEAK"])
    reads = nem13(read(A, *QUARTER, 100, "41"), read(A, *QUARTER, 900, "71").replace(",E,", ",I,"))
    network = meter(Network(tmp_path), "016", THREE, QUARTER, others, reads)
    network.run("2023-09")
    assert net(network, "charge", tariff="016") == BILL
    assert [line["quantity"] for line in network.lines(tariff="060")] == [100 * 10_000]


def test_time_of_day_changes_nothing_on_a_flat_tariff_or_an_interval_channel(tmp_path):
    network = meter(Network(tmp_path), "011", THREE)
    network.site("7001000002", "016")
    network.load(csv(TIMED, ["7001000002", "E1", "2023-07-01", "2023-07-31", "016", "PEAK"]), july("7001000002", 1))
    network.run("2023-07")
    assert net(network, "charge")["max_energy"] == 3906  # 31 days x 10 half hours x 12.6
    network.run("2023-09")
    assert net(network, "charge", nmi=A)["energy"] == 7735  # 1,200 x 6.446


@pytest.mark.parametrize(
    ("tariff", "changed", "words"),
    [
        ("016", {"12": ("", 0)}, "registers for PEAK, SHOULDER and OFFPEAK, but 12 has no time_of_day on 2023-07-01"),
        ("016", {"12": ("ALLDAY", 5)}, "12 has the time_of_day `ALLDAY` on 2023-07-01; correct `time_of_day`"),
        ("016", {"14": ("EVENING", 5)}, "14 has the time_of_day `EVENING`"),
        ("016", {"41": ("controlled", 5)}, "41 has the time_of_day `controlled`"),
        ("016", {"12": ("PEAK", 5)}, "none is for SHOULDER on 2023-07-01"),
        ("091", {}, "registers for OFFPEAK, BUSINESS and EVENING, but 11 has the time_of_day `PEAK`"),
        ("104", {}, "tariff 104 needs interval data, but the site has reads; reassign it"),
    ],
)
def test_registers_that_do_not_fit_the_tariff_hold_the_site(tmp_path, tariff, changed, words):
    assert words in hold_of(meter(Network(tmp_path), tariff, THREE | changed), "2023-09")


def test_a_time_of_use_that_changes_between_reads_holds_the_site_but_a_new_spelling_does_not(tmp_path):
    def relabelled(*times):
        return csv(
            TIMED, *([A, suffix, "2023-08-01", "", "016", time] for suffix, time in zip(THREE, times, strict=True))
        )

    network = meter(Network(tmp_path), "016", THREE, QUARTER, relabelled("OP", "SH", "PK"))
    assert "11 changes its time_of_day between two reads" in hold_of(network, "2023-09")
    network.load(relabelled("PK", "SH", "OP"))
    network.run("2023-09")
    assert net(network, "charge") == BILL


def test_backfill_bills_a_held_site_once_its_registers_are_named(tmp_path):
    network = meter(Network(tmp_path), "016", {suffix: ("", kwh) for suffix, (_, kwh) in THREE.items()})
    network.run("2023-09")
    network.load(csv(TIMED, *([A, suffix, QUARTER[0], "", "016", time] for suffix, (time, _) in THREE.items())))
    network.backfill("2023-10-20")
    assert net(network, "charge") == BILL
    network.load(csv(TIMED, [A, "11", QUARTER[0], "", "016", "OFFPEAK"], [A, "13", QUARTER[0], "", "016", "PEAK"]))
    network.backfill("2023-10-21")
    assert net(network, "charge") == BILL | {"max_energy": 5040, "economy_energy": 693}  # 400 x 12.6; 300 x 2.311


def test_unread_days_accrue_register_by_register(tmp_path):
    network = meter(Network(tmp_path), "016", THREE, ("2023-07-01", "2023-07-21"))
    network.run("2023-07")
    accrued = stored_accrual(accrue(network.store, Month(2023, 7)), Month(2023, 7)).to_pylist()
    # 11 days at the read's daily rates: 320 + 56 + 165 x 12.6 + 275 x 4.717 + 220 x 2.311.
    assert sum(row["amount"] for row in accrued) == 320 + 56 + 2079 + 1297 + 508


@pytest.mark.parametrize(
    ("tariff", "peak", "bill"),
    [
        ("SEASONS", 600, {"high": 8700, "low": 6200, "off_peak": 1500}),  # 29 and 31 days: 290 x 30 c, 310 x 20 c
        ("STEPS", 600, {"first": 2400, "second": 14400, "other": 1500}),  # 60 days x 2 kWh x 20 c; 480 x 30 c
        ("SUMMER", 0, {"off_peak": 1500}),
    ],
)
def test_seasonal_rates_and_blocks(tmp_path, tariff, peak, bill):
    network = meter(acme(tmp_path), tariff, {"11": ("PEAK", peak), "12": ("OP", 300)}, ("2024-02-01", "2024-04-01"))
    network.run("2024-04")
    assert net(network, "charge") == bill


def test_kwh_that_would_fall_in_a_season_with_no_rate_hold_the_site(tmp_path):
    network = meter(acme(tmp_path), "SUMMER", {"11": ("PEAK", 60), "12": ("OP", 300)}, ("2024-02-01", "2024-04-01"))
    assert "has no rate for 11 on 2024-03-01, out of season" in hold_of(network, "2024-04")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("SHOULDER OFFPEAK", "PK OFFPEAK", "would both bill the PEAK register"),
        ("2.., time_of_day: PEAK", "2..", "steps of one ladder, with different registers"),
        ("SHOULDER OFFPEAK", "NIGHT", "'NIGHT' is not `none`, or one or more of PEAK"),
        ("circuit: controlled", "time_of_day: PEAK", "`time_of_day` needs `window`"),
    ],
)
def test_a_spec_cannot_bill_a_register_twice_or_name_an_unknown_one(old, new, words):
    with pytest.raises(InputError, match=words):
        book_with("acme", TARIFFS.replace(old, new))


def test_a_spec_can_keep_a_rate_from_the_register_of_its_name():
    book = book_with("acme", TARIFFS.replace("window: other}", "window: other, time_of_day: none}"))
    assert [set(charge.registers) for charge in book.tariffs["SUMMER"].charges] == [{"peak"}, set()]


def test_quote_takes_each_registers_time_of_use(tmp_path):
    path = tmp_path / "reads.csv"
    path.write_text(nem13(*(read(A, *QUARTER, kwh, suffix) for suffix, (_, kwh) in THREE.items())))
    found = quote(path, "evoenergy", "016", suffix=["11=peak", "12=SH", "13=OFFPEAK"])
    assert {line["charge"]: int(line["amount"] * 100) for line in found.lines.to_pylist()} == BILL
    assert not found.warnings
    assert "--suffix 11=PEAK" in quote(path, "evoenergy", "016").problems[0]
    with pytest.raises(UsageError, match="'NIGHT' is not a register's time of use"):
        quote(path, "evoenergy", "016", suffix="11=NIGHT")


def test_simulate_moves_registers_to_a_time_of_use_tariff(tmp_path):
    network = meter(Network(tmp_path), "011", THREE)
    found = simulate(network.store, [Month(2023, 9)], Scenario(moves={"011": "016"}))
    assert (found.sites, found.unpriced_sites) == (1, 0)


def test_the_gate_finds_swapped_registers_without_recalculating(tmp_path, monkeypatch):
    network, real = meter(Network(tmp_path), "016", THREE), Registers.energy_in
    swapped = {"peak": {"off_peak"}, "off_peak": {"peak"}}
    monkeypatch.setattr(Registers, "energy_in", lambda own, times, n: real(own, swapped.get(min(times), times), n))
    monkeypatch.setattr(recalculation._Comparison, "add", lambda *_: None)
    with pytest.raises(GateFailedError, match="charge_missing"):
        network.run("2023-09")
