"""TasNetworks, on the bundled specs. Rates are the price lists', in cents.

Its windows keep market time and ignore holidays. January 2026 has 22 weekdays, and May 2026 has 21.
"""

from decimal import Decimal

import pytest

from support.meter_files import channel, days
from support.ramps import DAY, KVA, NMI, cents, kw, kwh, quoted, ramp, with_kvar

JANUARY, MAY = "2026-01", "2026-05"
PEAK = 22 * (kwh(7, 10) + kwh(16, 21))


def test_homes_have_a_morning_and_an_evening_peak(tmp_path):
    assert quoted(tmp_path, "tasnetworks", "TAS93", ramp(JANUARY)) == cents(
        fixed=(31, "75.985"), peak_energy=(PEAK, "18.752"), off_peak_energy=(31 * DAY - PEAK, "4.032")
    )


def test_small_business_has_a_shoulder_between_the_peaks(tmp_path):
    assert quoted(tmp_path, "tasnetworks", "TAS94", ramp(JANUARY)) == cents(
        fixed=(31, "90.901"),
        peak_energy=(PEAK, "18.365"),
        shoulder_energy=(22 * kwh(10, 16), "10.818"),
        off_peak_energy=(31 * DAY - 22 * kwh(7, 21), "2.655"),
    )


@pytest.mark.parametrize(("month", "peak_days", "shoulder_days"), [(JANUARY, 0, 22), (MAY, 21, 10)])
def test_irrigation_has_a_peak_only_in_winter(tmp_path, month, peak_days, shoulder_days):
    bill = quoted(tmp_path, "tasnetworks", "TAS75", ramp(month))
    expected = cents(
        peak_energy=(peak_days * kwh(7, 22), "14.450"),
        shoulder_energy=(shoulder_days * kwh(7, 22), "8.670"),
        off_peak_energy=(31 * DAY - (peak_days + shoulder_days) * kwh(7, 22), "2.167"),
    )
    assert {charge: bill.get(charge, 0) for charge in expected} == expected


def test_small_demand_is_the_mean_of_four_days_maxima(tmp_path):
    # Australia Day has 20 kW and 18 kW, of which only the first counts. Saturday's 12 kW is off-peak.
    spikes = {("2026-01-26", 7): 10, ("2026-01-26", 17): 9, ("2026-01-13", 9.5): 8, ("2026-01-17", 18): 6}
    assert quoted(tmp_path, "tasnetworks", "TAS87", ramp(JANUARY, spikes=spikes)) == cents(
        fixed=(31, "77.315"),
        peak_demand=(31 * (20 + 16 + 2 * kw(21)) / 4, "32.975"),
        off_peak_demand=(31 * (12 + 3 * kw(24)) / 4, "10.981"),
    )


def test_the_cer_tariff_charges_each_days_demand_above_8_5_kw(tmp_path):
    # Every day reaches 9.6 kW, but one reaches 12 kW in a half hour that usually has 2.5 kWh.
    peak, night = 22 * (kwh(7, 10) + kwh(16, 22)), 31 * kwh(0, 4)
    assert quoted(tmp_path, "tasnetworks", "TAS97", ramp(JANUARY, spikes={("2026-01-17", 12): 6})) == cents(
        fixed=(31, "75.985"),
        peak_energy=(peak, "19.690"),
        off_peak_energy=(31 * DAY + Decimal("3.5") - peak - night, "2.954"),
        super_off_peak_energy=(night, "0.098"),
        excess_demand=(30 * kw(24) + 12 - 31 * Decimal("8.5"), "28.029"),
    )


def test_large_sites_pay_for_their_highest_half_hour_kva(tmp_path):
    assert quoted(tmp_path, "tasnetworks", "TAS89", with_kvar(JANUARY)) == cents(
        fixed=(31, "681.574"), peak_demand=(31 * kw(21) * KVA, "57.079"), off_peak_demand=(31 * kw(24) * KVA, "19.008")
    )
    assert quoted(tmp_path, "tasnetworks", "TAS84T2", with_kvar(JANUARY)) == cents(
        fixed=(31, "2594.3"), energy=(31 * DAY, "7.664"), peak_demand=(31 * kw(21) * KVA, "34.931")
    )


def quarter_hours(highest):
    """May at 40 kVA and unity power factor, but for one quarter hour on each day that `highest` gives a kVA."""
    may = days("2026-05-01", "2026-05-31")
    energy = {day: [Decimal(highest.get(day.day, 40)) / 4] + [10] * 95 for day in may}
    return channel(NMI, "E1", energy), channel(NMI, "Q1", {day: [0] * 96 for day in may})


def test_kva_demand_is_measured_over_15_minutes(tmp_path):
    assert quoted(tmp_path, "tasnetworks", "TAS82", *quarter_hours({9: 100})) == cents(
        fixed=(31, "483.825"), energy=(31 * 960 + 15, "3.038"), demand=(31 * 100, "43.935")
    )


def test_demand_above_120_percent_of_the_specified_kva_costs_ten_times_as_much(tmp_path):
    # Of 110 kVA, 10 is tolerated. Of 150 kVA, 20 is tolerated and 30 is excess.
    bill = quoted(tmp_path, "tasnetworks", "TASSDM", *quarter_hours({9: 110, 20: 150}), specified_kva=100)
    expected = cents(
        specified_demand=(31 * 100, "26.261"), tolerated_demand=(30, "26.261"), excess_demand=(30, "262.61")
    )
    assert bill.items() >= expected.items()
