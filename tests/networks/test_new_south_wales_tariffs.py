"""Ausgrid, Endeavour and Essential, on the bundled specs. Rates are the price lists', in cents.

January 2026 has 22 weekdays, of which the 1st and 26th are holidays, and Sydney is an hour ahead of market time.
May 2026 has 21 weekdays, no holiday and no daylight saving.
"""

from decimal import Decimal

import pytest

from support.meter_files import csv, nem12
from support.ramps import DAY, KVA, NMI, amounts, cents, kw, kwh, quoted, ramp, run_lines, with_kvar

JANUARY, MAY = "2026-01", "2026-05"
AUSTRALIA_DAY = {("2026-01-26", 17): 9}  # 18 kW at 18:00 in Sydney, where the ramp has 3.5 kWh
EXTRA = Decimal("5.5")


@pytest.mark.parametrize(
    ("month", "settings", "peak"),
    [
        (JANUARY, {}, 31 * kwh(14, 20)),
        (JANUARY, {"window_clock": "standard"}, 31 * kwh(15, 21)),
        ("2025-08", {}, 31 * kwh(15, 21)),
        (MAY, {}, 0),
        ("2025-10", {}, 0),
    ],
)
def test_ausgrid_homes_have_a_peak_every_day_of_the_high_season(tmp_path, month, settings, peak):
    bill = quoted(tmp_path, "ausgrid", "EA025", ramp(month), **settings)
    expected = cents(fixed=(31, "55.3432"), metering=(31, "7.5452"), off_peak_energy=(31 * DAY - peak, "5.1535"))
    assert bill == expected | (cents(peak_energy=(peak, "29.2450")) if peak else {})


def test_ausgrid_businesses_have_a_peak_on_workdays(tmp_path):
    peak = 20 * kwh(14, 20)
    assert quoted(tmp_path, "ausgrid", "EA225", ramp(JANUARY)) == cents(
        fixed=(31, "194.7894"),
        metering=(31, "10.4548"),
        peak_energy=(peak, "34.8921"),
        off_peak_energy=(31 * DAY - peak, "5.7619"),
    )


def test_ausgrid_demand_counts_a_holiday_at_a_home_but_not_at_a_business(tmp_path):
    load = ramp(JANUARY, spikes=AUSTRALIA_DAY)
    assert quoted(tmp_path, "ausgrid", "EA116", load) == cents(
        fixed=(31, "55.4928"),
        metering=(31, "7.5452"),
        energy=(31 * DAY + EXTRA, "2.4280"),
        peak_demand=(31 * 18, "38.4932"),
    )
    assert quoted(tmp_path, "ausgrid", "EA256", load).items() >= cents(peak_demand=(31 * kw(20), "45.1875")).items()
    assert "peak_demand" not in quoted(tmp_path, "ausgrid", "EA116", ramp(MAY))


@pytest.mark.parametrize(
    ("code", "measure", "rate"), [("EA302", 1, "45.3369"), ("EA305", KVA, "53.8935"), ("EA390", KVA, "7.5073")]
)
def test_ausgrid_capacity_looks_back_at_workday_evenings_outside_the_high_season(tmp_path, code, measure, rate):
    # 20 kW on Wednesday 15 April counts; 40 kW on the Saturday, and 30 kW before 15:00, do not.
    spikes = {("2026-04-15", 15): 10, ("2026-04-18", 16): 20, ("2026-04-15", 14.5): 15}
    bill = quoted(tmp_path, "ausgrid", code, with_kvar("2026-04", until=MAY, spikes=spikes), month=MAY)
    assert bill.items() >= cents(capacity=(31 * 20 * measure, rate)).items()
    assert "peak_energy" not in bill


@pytest.mark.slow
@pytest.mark.parametrize(("gst", "taxable"), [("true", True), ("false", False)])
def test_ausgrid_gives_a_31_day_month_212_kwh_of_free_export(tmp_path, gst, taxable):
    # ES7 of July 2024, page 18: 6.85 kWh x 31 days = 212.35, printed as 212.4.
    data = nem12(ramp(JANUARY), ramp(JANUARY, "B1"))
    lines = run_lines(tmp_path, "ausgrid", JANUARY, ["E1,EA025,", "B1,EA029,"], data, export_reward_gst=gst)
    charged = 31 * kwh(9, 14) - Decimal("212.35")
    by_charge = {line["charge"]: line for line in lines if line["tariff"] == "EA029"}
    assert by_charge["export_charge"]["quantity"] == charged * 10_000
    assert amounts(lines, tariff="EA029") == cents(
        metering=(31, "3.4795"), export_charge=(charged, "1.2320"), export_reward=(31 * kwh(15, 20), "-3.8551")
    )
    assert by_charge["export_charge"]["gst"] > 0
    assert (by_charge["export_reward"]["gst"] < 0) == taxable


@pytest.mark.slow
def test_ausgrid_storage_events_replace_the_usual_rate(tmp_path):
    events = csv(
        "nmi,event,start,end",
        [NMI, "critical_peak", "2026-05-12 17:00", "2026-05-12 19:00"],
        [NMI, "critical_minimum", "2026-05-17 11:00", "2026-05-17 13:00"],
    )
    data = nem12(ramp(MAY), ramp(MAY, "B1"))
    lines = run_lines(tmp_path, "ausgrid", MAY, ["E1,EA334,", "B1,EA335,"], data, events)
    peak, minimum = kwh(17, 19), kwh(11, 13)
    assert amounts(lines) == cents(
        fixed=(31, "1163.2223"),
        metering=(31, "15.1753"),
        off_peak_energy=(31 * DAY - peak - minimum, "1.5573"),
        critical_peak_energy=(peak, "103.2"),
        critical_minimum_energy=(minimum, "-41.8"),
        critical_peak_export=(peak, "-103.2"),
        critical_minimum_export=(minimum, "41.8"),
    )


@pytest.mark.parametrize(
    ("month", "name", "rate", "peak", "soak"),
    [
        (JANUARY, "high_season_peak_energy", "21.7964", 20 * kwh(15, 19), 31 * kwh(9, 13)),
        (MAY, "low_season_peak_energy", "13.8419", 21 * kwh(16, 20), 31 * kwh(10, 14)),
    ],
)
def test_endeavour_has_a_seasonal_peak_on_workdays_and_a_daily_solar_soak(tmp_path, month, name, rate, peak, soak):
    assert quoted(tmp_path, "endeavour", "N71", ramp(month)) == cents(
        fixed=(31, "63.1270"),
        solar_soak_energy=(soak, "3.4252"),
        off_peak_energy=(31 * DAY - peak - soak, "10.4931"),
        **{name: (peak, rate)},
    )


def test_endeavour_demand_ignores_a_holiday(tmp_path):
    soak = 31 * kwh(9, 13)
    assert quoted(tmp_path, "endeavour", "N72", ramp(JANUARY, spikes=AUSTRALIA_DAY)) == cents(
        fixed=(31, "63.1270"),
        solar_soak_energy=(soak, "3.4252"),
        energy=(31 * DAY + EXTRA - soak, "8.3989"),
        high_season_peak_demand=(31 * kw(19), "17.84"),
    )


def test_endeavour_large_sites_have_kva_demand_and_no_solar_soak(tmp_path):
    peak = 21 * kwh(16, 20)
    assert quoted(tmp_path, "endeavour", "N19", with_kvar(MAY)) == cents(
        fixed=(31, "2612"),
        low_season_peak_energy=(peak, "4.8861"),
        off_peak_energy=(31 * DAY - peak, "3.6458"),
        low_season_peak_demand=(31 * kw(20) * KVA, "44.80"),
    )


@pytest.mark.slow
@pytest.mark.parametrize(("settings", "free"), [({}, 8), ({"free_export_kwh": 5}, 5)])
def test_endeavour_rewards_export_on_workdays_and_charges_above_the_free_amount(tmp_path, settings, free):
    data = nem12(ramp(JANUARY), ramp(JANUARY, "B1"))
    lines = run_lines(tmp_path, "endeavour", JANUARY, ["E1,N71,", "B1,N61,"], data, **settings)
    assert amounts(lines, tariff="N61") == cents(
        export_charge=(31 * (kwh(9, 13) - free), "1.79"), high_season_export_reward=(20 * kwh(15, 19), "-11.3033")
    )


def test_essential_sun_soaker_has_two_peaks_every_day(tmp_path):
    peak = 31 * (kwh(6, 9) + kwh(14, 21))
    assert quoted(tmp_path, "essential", "BLNRSS2", ramp(JANUARY)) == cents(
        fixed=(31, "137.76"), peak_energy=(peak, "16.9522"), off_peak_energy=(31 * DAY - peak, "5.8530")
    )


@pytest.mark.parametrize(
    ("code", "peak", "rates"),
    [
        ("BLNT3AL", kwh(16, 19), ("19.6728", "14.2316", "5.8530")),
        ("BLNT3AU", kwh(6, 8) + kwh(16, 19), ("19.3220", "15.0230", "5.9329")),
    ],
)
def test_essential_treats_a_holiday_as_a_weekday(tmp_path, code, peak, rates):
    assert quoted(tmp_path, "essential", code, ramp(JANUARY)) == cents(
        fixed=(31, "137.76"),
        peak_energy=(22 * peak, rates[0]),
        shoulder_energy=(22 * (kwh(6, 21) - peak), rates[1]),
        off_peak_energy=(31 * DAY - 22 * kwh(6, 21), rates[2]),
    )


@pytest.mark.parametrize(
    ("code", "demands"),
    [
        ("BLND1AR", {"peak_demand": (18, "508.65")}),
        ("BLND3TO", {"demand": (18, "1516.92")}),
        (
            "BLND3AO",
            {
                "peak_demand": (18, "1179.32"),
                "shoulder_demand": (kw(21), "1067"),
                "off_peak_demand": (kw(24), "279.59"),
            },
        ),
    ],
)
def test_essential_bills_the_highest_kva_in_each_window(tmp_path, code, demands):
    bill = quoted(tmp_path, "essential", code, with_kvar(JANUARY, spikes=AUSTRALIA_DAY))
    expected = cents(**{name: (power * KVA, rate) for name, (power, rate) in demands.items()})
    assert {name: amount for name, amount in bill.items() if name.endswith("demand")} == expected


def test_essential_average_daily_demand_divides_by_the_days_of_each_window(tmp_path):
    # One weekday's peak is 21 kW above the usual 8, which adds 1 kW to the mean of 21 weekdays.
    bill = quoted(tmp_path, "essential", "BLNS1AO", with_kvar(MAY, spikes={("2026-05-12", 18): "14.5"}))
    expected = cents(
        peak_demand=((kw(20) + 1) * KVA, "1702.32"),
        shoulder_demand=(kw(22) * KVA, "1540.19"),
        off_peak_demand=(kw(24) * KVA, "393.64"),
    )
    assert bill.items() >= expected.items()


def test_essential_storage_pays_for_export_kw_at_midday_and_nothing_for_import_then(tmp_path):
    # The 40 kW at noon is free. Saturday's 20 kW at 18:00 is in the peak, which storage has every day.
    load = with_kvar(MAY, spikes={("2026-05-12", 12): 20, ("2026-05-16", 18): 10})
    assert quoted(tmp_path, "essential", "BLND4LS", load, ramp(MAY, "B1")) == cents(
        fixed=(31, "2080.17"),
        peak_demand=(20 * KVA, "1437.53"),
        shoulder_demand=(kw(22) * KVA, "1268.45"),
        off_peak_demand=(kw(24) * KVA, "410.29"),
        export_demand=(kw(15) - Decimal("1.5"), "117.98"),
        export_reward=(31 * kwh(17, 20), "-5.1247"),
    )


@pytest.mark.slow
@pytest.mark.parametrize(("settings", "starts"), [({}, 16), ({"export_reward_starts": "4pm"}, 15)])
def test_essential_gives_a_30_day_bill_225_kwh_of_free_export(tmp_path, settings, starts):
    # Price list 2025-26, page 1. November has daylight saving.
    data = nem12(ramp("2025-11"), ramp("2025-11", "B1"))
    lines = run_lines(tmp_path, "essential", "2025-11", ["E1,BLNRSS2,", "B1,BLNREX2,"], data, **settings)
    charged = 30 * kwh(9, 14) - 225
    assert [line["quantity"] for line in lines if line["charge"] == "export_charge"] == [charged * 10_000]
    assert amounts(lines, tariff="BLNREX2") == cents(
        export_charge=(charged, "0.8172"), export_reward=(30 * kwh(starts, 19), "-11.5725")
    )
