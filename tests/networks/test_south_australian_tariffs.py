"""SA Power Networks, on the bundled specs. Rates are the price lists', in cents.

Adelaide is half an hour ahead of market time in January, and half an hour behind it from May to September.
January 2026 has 22 weekdays, of which the 1st and 26th are holidays. May 2026 has 21 weekdays and no holiday.
"""

import pytest

from netbill.model.errors import NetbillError
from support.meter_files import channel, days, nem12, nem13, read
from support.ramps import DAY, KVA, NMI, amounts, cents, kw, kwh, quoted, ramp, run_lines, with_kvar

JANUARY, MAY = "2026-01", "2026-05"


def test_residential_windows_and_export_change_on_1_july_2025(tmp_path):
    data = (ramp("2025-06", until="2025-07"), ramp("2025-06", "B1", until="2025-07"))
    night, sponge = kwh(1.5, 6.5), kwh(10.5, 15.5)
    assert quoted(tmp_path, "sapn", "RTOU", *data, month="2025-06") == cents(
        fixed=(30, "57.53"),
        peak_energy=(30 * (DAY - night - sponge), "18.79"),
        off_peak_energy=(30 * night, "7.56"),
        solar_sponge_energy=(30 * sponge, "3.81"),
    )
    night, sponge = kwh(0.5, 6.5), kwh(10.5, 16.5)
    assert quoted(tmp_path, "sapn", "RTOU", *data, month="2025-07") == cents(
        fixed=(31, "61.85"),
        metering=(31, "2.55"),
        peak_energy=(31 * (DAY - night - sponge), "18.95"),
        off_peak_energy=(31 * night, "9.47"),
        solar_sponge_energy=(31 * sponge, "4.74"),
        export_charge=(31 * (sponge - 9), "1"),
    )


def test_electrify_earns_a_summer_credit_unless_it_can_export_over_30_kw(tmp_path):
    data = (ramp(JANUARY), ramp(JANUARY, "B1"))
    peak, sponge = kwh(16.5, 20.5), kwh(9.5, 15.5)
    usage = cents(
        fixed=(31, "61.85"),
        metering=(31, "2.55"),
        peak_energy=(31 * peak, "31.98"),
        shoulder_energy=(31 * (DAY - peak - sponge), "9.49"),
        solar_sponge_energy=(31 * sponge, "2.84"),
    )
    export = cents(export_charge=(31 * (sponge - 9), "1"), export_reward=(31 * peak, "-12.25"))
    assert quoted(tmp_path, "sapn", "RESELE", *data) == usage | export
    assert quoted(tmp_path, "sapn", "RESELENE", *data) == usage
    assert "export_reward" not in quoted(tmp_path, "sapn", "RESELE", ramp(MAY), ramp(MAY, "B1"))


@pytest.mark.parametrize(("carry", "charged"), [("pool", 480 - 31 * 11), ("forward", 480 - 10 * 11)])
def test_a_flat_tariff_has_11_kwh_of_free_export_a_day(tmp_path, carry, charged):
    # 48 kWh on each of the first ten days, and none after: the later days' allowance helps only if it is pooled.
    export = channel(NMI, "B1", {day: [int(day.day <= 10)] * 48 for day in days("2026-05-01", "2026-05-31")})
    assert quoted(tmp_path, "sapn", "RSR", ramp(MAY), export, export_carry=carry) == cents(
        fixed=(31, "61.85"), metering=(31, "2.55"), energy=(31 * DAY, "14.51"), export_charge=(charged, "0.75")
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("month", "settings", "night", "sponge", "rates"),
    [
        ("2025-01", {}, kwh(0, 7), kwh(10, 16), ("18.79", "7.56", "3.81")),
        (JANUARY, {}, kwh(0, 7), kwh(10, 17), ("18.95", "9.47", "4.74")),
        (JANUARY, {"controlled_load_clock": "local"}, kwh(0, 6) + kwh(23, 24), kwh(9, 16), ("18.95", "9.47", "4.74")),
    ],
)
def test_controlled_load_has_its_own_windows_in_standard_time(tmp_path, month, settings, night, sponge, rates):
    data = nem12(ramp(month), ramp(month, "E2"))
    lines = run_lines(tmp_path, "sapn", month, ["E1,RTOU,", "E2,RTOU,controlled"], data, **settings)
    expected = cents(
        controlled_peak_energy=(31 * (DAY - night - sponge), rates[0]),
        controlled_off_peak_energy=(31 * night, rates[1]),
        controlled_solar_sponge_energy=(31 * sponge, rates[2]),
    )
    assert amounts(lines).items() >= expected.items()
    assert [line["charge"] for line in lines].count("fixed") == 1
    assert sum(line["quantity"] for line in lines if line["charge"].endswith("energy")) == 2 * 31 * DAY * 10_000


@pytest.mark.slow
def test_a_read_cannot_be_billed_on_time_of_use_controlled_load(tmp_path):
    reads = nem13(read(NMI, "2026-05-01", "2026-05-31", 200, "41"))
    assert run_lines(tmp_path, "sapn", MAY, ["E1,RTOU,", "41,RTOU,controlled"], nem12(ramp(MAY)), reads) == []


@pytest.mark.parametrize(
    ("month", "values", "rebates"),
    [
        ("2025-05", {"diversify": 1}, {"diversify_rebate": 31 * -33}),
        ("2026-08", {"diversify": 1}, {"diversify_rebate": 31 * -33}),
        ("2026-08", {"diversify_tier_2": 1}, {"diversify_tier_2_rebate": 31 * -55}),
        ("2026-08", {}, {}),
    ],
)
def test_only_a_site_that_opted_in_gets_the_diversify_rebate(tmp_path, month, values, rebates):
    bill = quoted(tmp_path, "sapn", "RTOU", ramp(month), **values)
    assert {charge: amount for charge, amount in bill.items() if "rebate" in charge} == rebates


def test_the_diversify_rebate_of_2025_26_is_not_guessed(tmp_path):
    with pytest.raises(NetbillError, match="diversify_rebate"):
        quoted(tmp_path, "sapn", "RTOU", ramp(MAY), diversify=1)


@pytest.mark.parametrize(
    ("month", "settings", "peak", "shoulder", "rates"),
    [
        (JANUARY, {}, 31 * kwh(16.5, 20.5), 20 * kwh(6.5, 16.5), ("27.50", "19.14", "10.34")),
        (JANUARY, {"wd_means": "weekdays"}, 31 * kwh(16.5, 20.5), 22 * kwh(6.5, 16.5), ("27.50", "19.14", "10.34")),
        # January 2025 has 23 weekdays and two holidays, and that year's proposal leaves no doubt about WD.
        ("2025-01", {"wd_means": "weekdays"}, 31 * kwh(16.5, 20.5), 21 * kwh(6.5, 16.5), ("25.68", "17.90", "9.69")),
        (MAY, {}, 0, 21 * kwh(7.5, 21.5), ("27.50", "19.14", "10.34")),
    ],
)
def test_small_business_has_a_summer_peak_and_a_workday_shoulder(tmp_path, month, settings, peak, shoulder, rates):
    bill = quoted(tmp_path, "sapn", "SBTOU", ramp(month), **settings)
    expected = cents(
        peak_energy=(peak, rates[0]),
        shoulder_energy=(shoulder, rates[1]),
        off_peak_energy=(31 * DAY - peak - shoulder, rates[2]),
    )
    assert {charge: bill.get(charge, 0) for charge in expected} == expected


def test_business_electrify_has_a_peak_all_year(tmp_path):
    peak, shoulder = 31 * kwh(17.5, 21.5), 21 * (kwh(7.5, 10.5) + kwh(16.5, 17.5))
    assert quoted(tmp_path, "sapn", "SBELE", ramp(MAY)) == cents(
        fixed=(31, "63.62"),
        metering=(31, "2.55"),
        peak_energy=(peak, "34.83"),
        shoulder_energy=(shoulder, "17.96"),
        off_peak_energy=(31 * DAY - peak - shoulder, "10.26"),
    )


def test_the_two_rate_tariff_keeps_standard_time(tmp_path):
    peak = 21 * kwh(7.5, 21.5)  # November 2026 has 21 weekdays, and daylight saving
    assert quoted(tmp_path, "sapn", "B2R", ramp("2026-11")) == cents(
        fixed=(30, "66.45"),
        metering=(30, "2.62"),
        peak_energy=(peak, "21.57"),
        off_peak_energy=(30 * DAY - peak, "10.78"),
    )


# Saturday 14 March 2026 has 8 kWh more than the ramp at 18:30, and April has 40 kW in an evening.
SPIKES = {("2026-03-14", 18): "11.7", ("2026-04-15", 18): 20}
EVENING_KW, CBD_KW = (kwh(16.5, 20.5) + 8) / 4, kwh(10.5, 16.5) / 6


@pytest.mark.parametrize(("code", "mean_kw"), [("LBAD", EVENING_KW), ("LBADCBD", CBD_KW)])
def test_annual_demand_bills_the_highest_daily_mean_of_summer_all_year(tmp_path, code, mean_kw):
    peak = 21 * kwh(7.5, 21.5)
    assert quoted(tmp_path, "sapn", code, with_kvar("2026-03", until=MAY, spikes=SPIKES), month=MAY) == cents(
        fixed=(31, "821.92"),
        peak_energy=(peak, "9.58"),
        off_peak_energy=(31 * DAY - peak, "5.99"),
        peak_capacity=(31 * mean_kw * KVA, "30.49"),
        capacity=(31 * 40 * KVA, "6.30"),
    )


@pytest.mark.parametrize(("code", "mean_kw"), [("LBMD", EVENING_KW), ("LBMDCBD", CBD_KW)])
def test_monthly_demand_is_billed_in_summer_only(tmp_path, code, mean_kw):
    data = with_kvar("2026-03", until="2026-04", spikes=SPIKES)
    march = quoted(tmp_path, "sapn", code, data, month="2026-03")
    assert march.items() >= cents(peak_demand=(31 * mean_kw * KVA, "110.55")).items()
    assert "peak_demand" not in quoted(tmp_path, "sapn", code, data, month="2026-04")


def test_medium_business_pays_for_its_highest_kva_at_any_time(tmp_path):
    bill = quoted(
        tmp_path, "sapn", "MBTOUD", with_kvar("2026-04", until=MAY, spikes={("2026-04-05", 3): 20}), month=MAY
    )
    assert bill.items() >= cents(capacity=(31 * 40 * KVA, "8.42")).items()


def test_flexible_demand_is_agreed_and_not_measured(tmp_path):
    bill = quoted(tmp_path, "sapn", "LBADF", ramp("2026-08"), firm_peak_kva=300, firm_kva=400, flexible_kva=600)
    expected = cents(
        peak_capacity=(31 * 300, "34.08"), capacity=(31 * 400, "6.30"), flexible_capacity=(31 * 600, "3.15")
    )
    assert bill.items() >= expected.items()


def test_the_demand_tariffs_of_2024_25(tmp_path):
    data = with_kvar("2025-01", spikes={("2025-01-27", 18): "11.7"})  # 8 kWh more on the Australia Day holiday
    assert quoted(tmp_path, "sapn", "SBD", data) == cents(
        fixed=(31, "1373.97"),
        energy=(31 * DAY + 8, "11.95"),
        peak_demand=(31 * kw(20.5) * KVA, "39.62"),
        shoulder_demand=(31 * kw(15.5) * KVA, "19.60"),
    )
    assert quoted(tmp_path, "sapn", "RPRO", data).items() >= cents(peak_demand=(31 * EVENING_KW, "83.39")).items()
