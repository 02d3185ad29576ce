"""One day's bill on each Victorian structure, worked from the published hours and prices.

Every site uses, and exports, h kWh in market hour h: 276 kWh a day. Half of it comes in the hour's first quarter, so
the hour's demand is h kW over 30 minutes and 2h kW over 15. kVA is 1.25 times kW. In summer 15:00-21:00 local time is
market hours 14 to 19, which make 99 kWh; in winter it is hours 15 to 20, which make 105.
"""

from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction
from math import floor

import pytest

from netbill.model.sites import site_keys
from netbill.model.tables.billing import DRAFT_LINES
from support.billing import Network, net
from support.meter_files import csv
from support.sites import Assignment, Event, Read, Site, Standing, files_of

pytestmark = pytest.mark.slow

# The summer of 2025-26, before the restructure.
TUESDAY, SATURDAY, HOLIDAY = date(2026, 1, 20), date(2026, 1, 24), date(2026, 1, 26)
# After it: a Tuesday in winter, and one in spring with daylight saving.
JULY, OCTOBER = date(2026, 7, 21), date(2026, 10, 20)

JUNE_2025 = date(2025, 6, 17)
DAY = 276


def hours(first, last):
    return sum(range(first, last + 1))


def at(quantity, cents, over=1):
    """Return the cents of a line."""
    exact = Fraction(str(quantity)) * Fraction(cents) / over
    return floor(abs(exact) + Fraction(1, 2)) * (-1 if exact < 0 else 1)


def two_rates(peak_kwh, peak, off_peak, scale=1):
    return {"peak_energy": at(peak_kwh * scale, peak), "off_peak_energy": at((DAY - peak_kwh) * scale, off_peak)}


def yearly(fixed, metering=None):
    """Return a day of charges that are priced in cents a year."""
    return {"fixed": at(1, fixed, 365)} | ({"metering": at(1, metering, 365)} if metering else {})


def daily(fixed, metering):
    return {"fixed": at(1, fixed), "metering": at(1, metering, 365)}


def site(number, code, day, scale=1, **values):
    kwh = [Decimal(hour * scale * share) / 4 for hour in range(24) for share in (2, 0, 1, 1)]
    intervals = {"E1": {day: kwh}, "B1": {day: kwh}, "Q1": {day: [value * Decimal("0.75") for value in kwh]}}
    standing = Standing(day, day, "RETA", "A", values)
    return Site(f"61020{number:05}", [standing], [Assignment("E1", day, day, code)], intervals)


def add_day(one, other):
    one.standing += other.standing
    one.assignments += other.assignments
    for suffix, days in other.intervals.items():
        one.intervals[suffix] |= days


def billed(network, sites):
    """Return each site's cents by charge, without lines of nothing."""
    assert network.load(*files_of(sites)).faults == []
    found = {one.nmi: {} for one in sites}
    by_site = {int(key): nmi for key, nmi in zip(site_keys(list(found)), found, strict=True)}
    for month in sorted({f"{one.standing[0].first:%Y-%m}" for one in sites}):
        for line in network.rate(month, allow_unofficial_prices=True).read(DRAFT_LINES).to_pylist():
            if line["amount"]:
                found[by_site[line["site"]]][line["charge"]] = line["amount"]
    return list(found.values())


def assert_bills(network, *cases):
    """A case is a code, a day, the cents of each charge, and optionally the site's scale and values."""
    sites = [site(n, code, day, **(more[0] if more else {})) for n, (code, day, _, *more) in enumerate(cases)]
    found = [(case[0], case[1], bill) for case, bill in zip(cases, billed(network, sites), strict=True)]
    assert found == [(code, day, {name: c for name, c in cents.items() if c}) for code, day, cents, *_ in cases]


def saver(day, off_peak, name="saver_energy"):
    """Return the 1c rate of 11:00-16:00, and the off-peak rate of 21:00-11:00."""
    midday, evening = (hours(11, 15), hours(16, 20)) if day == JULY else (hours(10, 14), hours(15, 19))
    return {name: at(midday, "1"), "off_peak_energy": at(DAY - midday - evening, off_peak)}


def test_powercor_before_july_2026(tmp_path):
    home, shop, large = daily("41.10", 7000), daily("60.28", 7000), two_rates(hours(6, 17), "4.14", "3.24")
    minimum = {"rolling_demand": at(120, 1194, 31)}  # above the 17 x 2.5 kVA measured
    assert_bills(
        Network(tmp_path, "powercor"),
        ("PRTOU", SATURDAY, home | two_rates(hours(14, 19), "19.30", "4.83")),
        ("PRTOU", JUNE_2025, daily("39.73", 6700) | two_rates(hours(15, 20), "18.34", "4.61")),
        ("DD", TUESDAY, home | {"energy": at(DAY, "5.14"), "summer_demand": at(19, 1315, 31)}),
        ("DD1", TUESDAY, {"energy": at(DAY, "2.73")}),
        ("NDTOU", TUESDAY, shop | two_rates(hours(8, 19), "19.81", "4.40")),
        ("NDTOU", HOLIDAY, shop | two_rates(0, "19.81", "4.40")),
        ("NDMO21", TUESDAY, daily("397.27", 7000) | two_rates(hours(9, 16), "18.43", "5.35")),
        # AEST, and a holiday is a weekday.
        ("PL2", HOLIDAY, {"peak_energy": at(hours(7, 22), "20.06"), "non_peak_energy": at(DAY - hours(7, 22), "6.42")}),
        ("LLV1", TUESDAY, large | minimum | {"incentive_demand": at(14 * 2.5, 1020, 31)}),
        ("LLV2", TUESDAY, large | minimum | {"incentive_demand": at(17 * 2.5, 1020, 31)}),
        ("ST2", TUESDAY, two_rates(hours(6, 17), "1.94", "1.20") | {"rolling_demand": at(5000, 314, 31)}),
    )


def test_powercor_from_july_2026(tmp_path):
    home, large = daily("43.84", 6030), two_rates(hours(7, 18), "4.34", "3.08")
    rolling, reward = at(18 * 2.5, 1210, 31), {"export_reward": at(hours(16, 20), "-7")}
    charged = {"export_charge": at(hours(10, 14) - 1, "1")}
    winter = {"incentive_window": "16:00-19:00", "incentive_months": "5 6 7 8"}
    high = two_rates(hours(7, 18), "2.64", "2.10") | {"rolling_demand": at(500, 821, 31)}
    assert_bills(
        Network(tmp_path, "powercor"),
        ("PRSTOU", OCTOBER, home | saver(OCTOBER, "5.52") | {"peak_energy": at(hours(15, 19), "22.09")}),
        ("PRCER", JULY, home | saver(JULY, "4.20") | reward | {"peak_high_season_energy": at(hours(16, 20), "27.86")}),
        ("PRCER", OCTOBER, home | saver(OCTOBER, "4.20") | charged | {"peak_low_season_energy": at(85, "20.80")}),
        ("LLV2", JULY, large | {"rolling_demand": rolling}),  # no minimum
        ("LLV3", JULY, large | {"rolling_demand": rolling, "incentive_demand": at(18 * 2.5, 1060, 31)}),
        ("LLV", JULY, large | {"capacity": rolling, "incentive_demand": at(18 * 2.5, 1060, 31)}, winter),
        ("HV3", JULY, high | {"incentive_demand": at(18 * 2.5, 880, 31)}),
        ("PFL", JULY, {"capacity": at(23, 125, 31), "peak_high_season_energy": at(hours(16, 20), "7")}),
        ("PFS", OCTOBER, {"capacity": at(23, 200, 31), "metering": at(1, 6030, 365)} | charged),
        ("PRTOU", JULY, {}),
        ("LLVT1", JULY, {}),
    )


def test_powercor_charges_for_the_meter_that_a_site_has(tmp_path):
    flat = {"fixed": at(1, "41.10"), "energy": at(DAY, "10.39")}
    assert_bills(
        Network(tmp_path, "powercor", metering_from="2026-01-21"),
        ("D1", TUESDAY, flat),
        ("D1", SATURDAY, flat | {"metering": at(1, 7000, 365)}),
        ("D1", SATURDAY, flat | {"metering_three_phase": at(1, 7520, 365)}, {"three_phase_meters": "1"}),
        ("D1", SATURDAY, flat | {"metering_ct": at(2, 13000, 365)}, {"ct_meters": "2"}),
        ("D1", SATURDAY, flat, {"ct_meters": "1", "contestable_meter": "true"}),
    )


def test_powercor_bills_a_year_with_no_metering_price(tmp_path):
    bill = yearly(13000) | {"energy": at(DAY, "7.22")}
    assert_bills(Network(tmp_path, "powercor"), ("D1", date(2019, 1, 22), bill))


def test_citipower(tmp_path):
    shop, large = daily("46.58", 7220), two_rates(hours(6, 17), "3.96", "2.80")
    summer = large | {"rolling_demand": at(120, 1182, 31), "incentive_demand": at(14 * 2.5, 1020, 31)}
    winter = {"rolling_demand": at(18 * 2.5, 1254, 31), "incentive_demand": at(18 * 2.5, 1092, 31)}
    evening = {"peak_high_season_energy": at(hours(16, 20), "27.81"), "export_reward": at(hours(16, 20), "-7")}
    spring = {"peak_low_season_energy": at(hours(15, 19), "19.33"), "export_charge": at(hours(10, 14) - 1, "1")}
    assert_bills(
        Network(tmp_path, "citipower"),
        ("CRTOU", SATURDAY, daily("28.77", 7220) | two_rates(hours(14, 19), "16.44", "4.11")),
        ("CGTOU", TUESDAY, shop | two_rates(hours(8, 19), "15.08", "3.35")),
        ("CG", TUESDAY, shop | {"energy": at(DAY, "5.35"), "summer_demand": at(16, 1784, 31)}),
        ("CG", HOLIDAY, shop | {"energy": at(DAY, "5.35")}),
        ("C2U", HOLIDAY, two_rates(hours(7, 22), "16.91", "4.85")),
        ("CLLV1", TUESDAY, summer),
        ("CLLV", TUESDAY, summer, {"incentive_window": "13:00-16:00"}),
        ("CLLV3", JULY, two_rates(hours(7, 18), "4.14", "2.74") | winter),
        ("CRSTOU", JULY, daily("31.51", 5040) | saver(JULY, "4.95") | {"peak_energy": at(hours(16, 20), "19.76")}),
        ("CRCER", JULY, daily("31.51", 5040) | saver(JULY, "3.27") | evening),
        ("CRCER", OCTOBER, daily("31.51", 5040) | saver(OCTOBER, "3.27") | spring),
    )


def test_united(tmp_path):
    home, medium = daily("28.77", 5098), daily("123.29", 4563)
    top = two_rates(hours(6, 17), "1.84", "1.14") | {"rolling_demand": at(5000, "4.82")}
    low = two_rates(hours(6, 17), "3.56", "2.19") | {"rolling_demand": at(120, "31.46")}
    spring = {"peak_low_season_energy": at(hours(15, 19), "20.10"), "export_charge": at(hours(10, 14) - 1, "1")}
    assert_bills(
        Network(tmp_path, "united"),
        ("URTOU", SATURDAY, home | two_rates(hours(14, 19), "17.68", "4.40")),
        ("RESKW1R", TUESDAY, home | {"energy": at(DAY, "4.76"), "summer_demand": at(19, "39.06")}),
        ("LVTOU", TUESDAY, daily("46.58", 5098) | two_rates(hours(8, 19), "16.35", "3.62")),
        ("UNMET", HOLIDAY, two_rates(hours(7, 22), "17.74", "5.14")),
        ("LVkVATOU1", TUESDAY, low | {"incentive_demand": at(14 * 1.25, "36.41")}),
        ("SUBTkVATOU", TUESDAY, top | {"incentive_demand": at(17 * 1.25, "13.87")}),
        ("SUBTKVATOU", JULY, two_rates(hours(7, 18), "2.21", "1.80") | {"rolling_demand": at(5000, "7.80")}),
        ("UMBD", JULY, medium | {"energy": at(DAY, "6.19"), "non_summer_demand": at(17, "31.36")}),
        ("UMBO", JULY, medium | two_rates(hours(10, 17), "19.51", "6.00")),
        ("URCER", OCTOBER, daily("31.51", 4563) | saver(OCTOBER, "4.08") | spring),
    )


def test_united_bills_the_kva_of_the_half_hour_of_highest_kw(tmp_path):
    one = site(0, "LVKVATOU3", JULY)
    one.intervals["Q1"][JULY][16 * 4] = Decimal(500)  # the day's highest kVA, at 16:00; its highest kW is at 18:00
    [bill] = billed(Network(tmp_path, "united"), [one])
    assert (bill["rolling_demand"], bill["incentive_demand"]) == (at(18 * 1.25, "38.91"), at(18 * 1.25, "35.28"))


def test_jemena(tmp_path):
    home, medium, soak = yearly("11114.5", 6450), yearly("36685.4", 6450), "solar_soak_energy"
    large = yearly("365061.0") | {"rolling_demand": at(18 * 12.5, "9837.0", 365)}
    large |= two_rates(hours(7, 18), "5.257", "1.430", scale=10)
    evening = saver(OCTOBER, "4.551", soak) | {"peak_energy": at(hours(15, 19), "18.208")}
    export = {"export_charge": at(hours(10, 14), "3"), "export_reward": at(hours(15, 19), "-15")}
    shop = yearly("22251.9", 6450) | {"energy": at(DAY, "11.119")}
    high = yearly("3225567.7") | two_rates(hours(8, 19), "4.311", "0.890")
    assert_bills(
        Network(tmp_path, "jemena"),
        ("A120", SATURDAY, home | two_rates(hours(14, 19), "16.706", "4.675")),
        ("A10D", TUESDAY, home | {"energy": at(DAY, "4.618"), "peak_demand": at(19, "6898.7", 365)}),
        ("A180", TUESDAY, {"off_peak_energy": at(DAY, "4.213")}),
        ("A20D", TUESDAY, shop | {"rolling_demand": at(18, "7731.8", 365)}),
        ("A210", HOLIDAY, yearly("25051.9", 6450) | two_rates(hours(8, 19), "17.078", "3.683")),
        ("A230", SATURDAY, medium | two_rates(0, "9.976", "3.488") | {"rolling_demand": at(23, "7873.6", 365)}),
        ("A23N", TUESDAY, medium | two_rates(hours(6, 21), "19.046", "3.957")),
        ("A270", SATURDAY, medium | two_rates(216, "10.946", "3.815") | {"rolling_demand": at(60, "7873.6", 365)}),
        ("A30C", TUESDAY, large | {"incentive_demand": at(17 * 12.5, "57.279")}, {"scale": 10}),
        ("A30C", HOLIDAY, large, {"scale": 10}),  # a weekday, but no workday
        ("A40C", JULY, high | {"rolling_demand": at(1000, "7256.4", 365)}),
        ("A130", OCTOBER, yearly("12075.4", 6407) | evening),
        ("A10E", OCTOBER, yearly("12101.4", 6407) | evening | export),
    )


def test_ausnet(tmp_path):
    small, home = yearly(15009, 7519), yearly("14530.522", 3973)
    evening = saver(OCTOBER, "5.32994", "solar_soak_energy") | {"peak_energy": at(hours(15, 19), "26.95562")}
    export = {"export_charge": at(hours(10, 14) - 1, "1"), "export_reward": at(hours(15, 19), "-10")}
    peak, shoulder = hours(13, 16), hours(11, 12) + hours(17, 18)
    summer = {"summer_peak_energy": at(peak, "53.2430"), "summer_shoulder_energy": at(shoulder, "46.9002")}
    winter = {"winter_peak_energy": at(hours(16, 19), "40.9046"), "off_peak_energy": at(DAY - 70, "3.9001")}
    assert_bills(
        Network(tmp_path, "ausnet"),
        ("NAST11", SATURDAY, small | two_rates(hours(14, 19), "24.6406", "4.9231")),
        ("NAST12", HOLIDAY, small | two_rates(hours(8, 19), "20.7470", "4.9126")),
        ("NEE11", TUESDAY, small | {"energy": at(DAY, "14.2329")}),
        ("NEE24", TUESDAY, small | two_rates(hours(7, 18), "12.6565", "5.1048")),
        ("NEE30", TUESDAY, {"energy": at(DAY, "4.9231")}),
        ("NASN21", HOLIDAY, small | two_rates(hours(6, 21), "19.2767", "4.7457") | {"summer_demand": at(19, 951, 31)}),
        ("NASN12", TUESDAY, {}),  # its prices for the year were read only in part
        ("NSP55", TUESDAY, yearly(27127) | summer | {"off_peak_energy": at(DAY - peak - shoulder, "3.7790")}),
        ("NSP55", JULY, yearly(21153) | winter),
        ("NEE55", JUNE_2025, yearly("29538.411868") | {"peak_energy": at(DAY, "20.73868087")}),
        ("NEE60", JUNE_2025, yearly("29538.411868") | two_rates(hours(7, 22), "15.17144551", "5.62761938")),
        ("NASS11", OCTOBER, home | evening),
        ("RCER11", OCTOBER, home | evening | export),
        ("NAST11", JULY, {}),
    )


def test_ausnet_windows_follow_the_clock_settings(tmp_path):
    summer = yearly(15009, 7519) | two_rates(hours(7, 22), "19.2767", "4.7457") | {"summer_demand": at(19, 951, 31)}
    winter = yearly("15620.31", 3973) | {"energy": at(DAY, "19.4061"), "non_summer_demand": at(19, "229.36", 31)}
    network = Network(tmp_path, "ausnet", energy_clock="standard", demand_clock="daylight")
    assert_bills(network, ("NASN21", TUESDAY, summer), ("NASN19", JULY, winter))


def test_ausnet_splits_a_read_at_1020_kwh_a_quarter(tmp_path):
    first, last = date(2024, 7, 1), date(2025, 6, 29)
    one = Site("6102000000", [Standing(first, last, "RETA", "A", {})], [Assignment("11", first, last, "NEE11")])
    one.reads = [Read("11", first, date(2024, 9, 12), Decimal(1000))]  # 73 days, a fifth of the year
    network = Network(tmp_path, "ausnet")
    network.load(*files_of([one]))
    network.run("2024-09")
    assert net(network, "charge") == {
        "fixed": at(1, "13851.02", 5),
        "metering": at(1, "7118.4", 5),
        "block_1": at(4 * 1020 / 5, "13.64716052"),
        "block_2": at(1000 - 4 * 1020 / 5, "14.34153132"),
    }


def test_ausnet_bills_a_dedicated_circuit_under_the_main_code_with_one_meter(tmp_path):
    network = Network(tmp_path, "ausnet")
    one = site(0, "NAST13", TUESDAY, two_element_meters="1")
    one.intervals["E2"] = {TUESDAY: [Decimal("0.25")] * 96}
    network.load(
        csv("nmi,suffix,from,to,tariff,time_of_day", [one.nmi, "E2", TUESDAY, TUESDAY, "NAST13", "controlled"])
    )
    circuit = {"controlled_energy": at(24, "4.9231"), "metering_two_element": at(1, 8843, 365)}
    assert billed(network, [one]) == [yearly(15009) | two_rates(hours(14, 19), "24.6406", "4.9231") | circuit]


@pytest.mark.parametrize(
    ("code", "peak_kwh", "shoulder_kwh", "prices"),
    [
        ("NSP56", hours(16, 20), hours(10, 15), "354493.44 17.4833 13.4348 5.5352 2452.15 4087.34"),
        ("NSP75", hours(7, 9) + hours(16, 22), hours(10, 15), "782942.91 7.3263 6.0196 2.4793 5954.07 9985.79"),
        ("NSP81", hours(7, 22), 0, "782942.91 3.9985 0 1.2062 4920.15 8063.61"),
    ],
)
def test_ausnet_bills_last_summers_critical_peaks(tmp_path, code, peak_kwh, shoulder_kwh, prices):
    fixed, peak, shoulder, off_peak, capacity, critical = prices.split()
    one = site(0, code, JULY, assigned_kva="315")
    for scale, day in enumerate((date(2026, 1, n) for n in range(19, 24)), start=1):
        add_day(one, site(0, code, day, scale, assigned_kva="315"))
        one.events.append(Event("critical_peak_day", datetime.combine(day, time(14)), datetime.combine(day, time(18))))
    bill = yearly(fixed) | {
        "peak_energy": at(peak_kwh, peak),
        "shoulder_energy": at(shoulder_kwh, shoulder),
        "off_peak_energy": at(DAY - peak_kwh - shoulder_kwh, off_peak),
        "capacity": at(315, capacity, 365),
        "critical_peak_demand": at(17 * 1.25 * (1 + 2 + 3 + 4 + 5) / 5, critical, 365),  # 18:00-19:00 local time
    }
    assert billed(Network(tmp_path, "ausnet"), [one]) == [{name: cents for name, cents in bill.items() if cents}]


def test_powercors_rolling_demand_looks_back_past_the_end_of_the_minimum(tmp_path):
    one = site(0, "LLV1", JULY)
    add_day(one, site(0, "LLV1", date(2026, 6, 30), scale=2))
    network = Network(tmp_path, "powercor")
    network.load(*files_of([one]))
    for month in ("2026-06", "2026-07"):
        network.run(month, allow_unofficial_prices=True)
    # June's 2 x 18 x 2.5 = 90 kVA is raised to the minimum in June, and stands as it is in July.
    assert net(network, "month", charge="rolling_demand") == {"2026-06": at(120, 1194, 30), "2026-07": at(90, 1210, 31)}
