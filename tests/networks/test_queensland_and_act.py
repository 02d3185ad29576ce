"""A bill for each structure of Energex, Ergon and Evoenergy, worked from the distributor's windows and prices.

Every site is connected for a Friday and a Saturday. Friday's half hours import 1, 2, ... 48 kWh, and Saturday's twice
that, so each window has a total and a maximum of its own. Reactive energy is 3/4 of it, so kVA is 1.25 x kW.
"""

from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Decimal

import pytest

from netbill.model.errors import InputError
from netbill.model.tables.billing import HOLDS
from support.billing import Network
from support.sites import Assignment, Event, Site, Standing, files_of

pytestmark = pytest.mark.slow

FRI, SAT, BOTH = 1, 2, 3
AUGUST_2024, AUGUST_2025, AUGUST_2026 = date(2024, 8, 9), date(2025, 8, 8), date(2026, 8, 7)
JANUARY_2025, JANUARY_2026 = date(2025, 1, 10), date(2026, 1, 9)
VALUES = {"connection_units": "3", "authorised_kva": "500", "pump_kw": "10", "cav_millions": "2", "nccav_millions": "1"}


def kwh(days, start=0, end=24):
    return days * sum(range(2 * start + 1, 2 * end + 1))


def kw(day, end=24):
    """The last half hour before `end` is the window's highest."""
    return day * 2 * 2 * end


def kva(day, end=24):
    return kw(day, end) * 5 // 4


def cents(quantity, rate):
    return Decimal(quantity) * Decimal(rate)


def cents_a_day(quantity, rate):
    return cents(quantity, rate) * 2


def dollars_a_day(rate, count=1):
    return cents_a_day(count, rate) * 100


def dollars_a_month(quantity, rate):
    return cents_a_day(quantity, rate) * 100 / 31


def site(number, code, friday, **values):
    """A code that ends in `/kW` is on a meter with no reactive channel."""
    days = {friday: FRI, friday + timedelta(1): SAT}
    ramp = {day: [Decimal(times * n) for n in range(1, 49)] for day, times in days.items()}
    channels = {"E1": ramp, "B1": {day: [Decimal(4)] * 48 for day in days}}
    if not code.endswith("/kW"):
        channels["Q1"] = {day: [value * Decimal("0.75") for value in values] for day, values in ramp.items()}
    # Each on Friday, for the hour from 01:00, 02:00 and 17:00.
    names = {"critical_peak_rebate": 1, "critical_peak_charge": 2}
    names |= {"critical_peak_import": 17} if code in ("94500", "ESLVDBT1") else {}
    at = [datetime.combine(friday, time(hour)) for hour in range(24)]
    return Site(
        f"31020{number:05}",
        [Standing(*days, "RETA", "A", {**VALUES, **values})],
        [Assignment("E1", *days, code.removesuffix("/kW"))],
        channels,
        events=[Event(name, at[hour], at[hour + 1]) for name, hour in names.items()],
    )


def assert_bills(network, friday, expected):
    sites = {code: site(number, code, friday) for number, code in enumerate(expected)}
    assert network.load(*files_of(list(sites.values()))).faults == []
    network.run(f"{friday:%Y-%m}", allow_unofficial_prices=True)
    assert network.store.snapshot().read(HOLDS).to_pylist() == []
    for code, charges in expected.items():
        billed = {line["charge"]: line["amount"] for line in network.lines(nmi=sites[code].nmi) if line["amount"]}
        assert (code, billed) == (code, {name: due.quantize(1, ROUND_HALF_UP) for name, due in charges.items()})


def network_in(folder, name, **settings):
    return Network(folder, name, hold_implausible=False, **settings)


def residential(peak, shoulder, off_peak):
    """Queensland's homes from July 2025."""
    return {
        "peak_energy": cents(kwh(BOTH, 16, 21), peak),
        "shoulder_energy": cents(kwh(BOTH, 0, 11) + kwh(BOTH, 21, 24), shoulder),
        "off_peak_energy": cents(kwh(BOTH, 11, 16), off_peak),
    }


def business(peak, shoulder, off_peak):
    """Queensland's businesses from July 2025."""
    return {
        "peak_energy": cents(kwh(FRI, 17, 20), peak),
        "shoulder_energy": cents(kwh(BOTH) - kwh(FRI, 17, 20) - kwh(BOTH, 11, 13), shoulder),
        "off_peak_energy": cents(kwh(BOTH, 11, 13), off_peak),
    }


def flat(fixed, energy):
    return {"fixed": dollars_a_day(fixed), "energy": cents(kwh(BOTH), energy)}


def trial(fixed, peak, demand, critical, export_charge):
    return {
        "fixed": dollars_a_day(fixed),
        "peak_energy": cents(kwh(FRI, 17, 20), peak),
        "shoulder_kw_demand": dollars_a_month(kw(SAT), demand),
        "critical_peak_energy": cents(kwh(FRI, 17, 18), critical),
        "critical_peak_charge": cents(8, export_charge),
        "critical_peak_reward": -cents(8, critical),
    }


def test_energex_from_july_2025(tmp_path):
    large = {"fixed": dollars_a_day("7.665"), **business("1.736", "2.611", "0.476")}
    units = {"connection_units": dollars_a_day("7.922", 3)}
    expected = {
        "8400": flat("0.815", "8.918"),
        "6900": {"fixed": dollars_a_day("0.639"), **residential("19.367", "4.868", "0.476")},
        "3900": {
            "fixed": dollars_a_day("0.444"),
            **residential("2.367", "4.868", "0.476"),
            "peak_demand": dollars_a_month(kw(SAT, 21), "7"),
        },
        "6800": {"fixed": dollars_a_day("1.098"), **business("25.065", "6.998", "0.476")},
        "3800": {
            "fixed": dollars_a_day("0.823"),
            **business("2.065", "6.998", "0.476"),
            "peak_demand": dollars_a_month(kw(FRI, 20), "7"),
        },
        "7200": {
            **large,
            "peak_demand": dollars_a_month(kva(FRI, 20), "13.427"),
            "shoulder_demand": dollars_a_month(kva(SAT), "3"),
        },
        "7200/kW": {
            **large,
            "peak_kw_demand": dollars_a_month(kw(FRI, 20), "14.919"),
            "shoulder_kw_demand": dollars_a_month(kw(SAT), "3.333"),
        },
        "94300": {"fixed": dollars_a_day("7.665"), **business("24.736", "20.136", "0.476")},
        "94000": {"fixed": dollars_a_day("7.665"), "peak_energy": cents(kwh(FRI, 17, 20), "1.736")},
        "7400": {**flat("22.879", "1.974"), **units, "peak_demand": dollars_a_month(kva(FRI, 21), "11.011")},
        "92300": {
            **flat("35.325", "1.236"),
            **units,
            "peak_demand": dollars_a_month(kva(FRI, 20), "9.021"),
            "shoulder_demand": dollars_a_month(kva(SAT), "4.511"),
            "kw_demand": dollars_a_month(kw(SAT), "1.279"),
        },
        "4000": {
            "fixed": dollars_a_day("98.554"),
            **units,
            "peak_energy": cents(kwh(FRI, 7, 23), "1.002"),
            "off_peak_energy": cents(kwh(BOTH) - kwh(FRI, 7, 23), "1.002"),
            "demand": dollars_a_month(kva(SAT), "8.087"),
        },
    }
    assert_bills(network_in(tmp_path, "energex"), AUGUST_2025, expected)


@pytest.mark.parametrize("bus_charges_from", ["always", "never"])
def test_energex_in_2026_27(tmp_path, bus_charges_from):
    bus = {  # as earlier releases billed it
        "fixed": dollars_a_day("110.270"),
        "peak_energy": cents(kwh(FRI, 7, 23), "1.379"),
        "off_peak_energy": cents(kwh(BOTH) - kwh(FRI, 7, 23), "1.379"),
        "demand": dollars_a_month(kva(FRI, 23), "8.495"),
    }
    if bus_charges_from == "always":
        bus["connection_units"] = dollars_a_day("7.525", 3)
        bus["further_demand"] = dollars_a_month(kva(SAT) - kva(FRI, 23), "8.495")
    expected = {"4000": bus, "94500": trial("9.134", "2.947", "4.080", "215.788", "17.738")}
    assert_bills(network_in(tmp_path, "energex", bus_charges_from=bus_charges_from), AUGUST_2026, expected)


def test_energexs_split_takes_a_loss_factor_of_one_unless_the_site_gives_another(tmp_path):
    network = network_in(tmp_path, "energex")
    sites = [site(1, "8400", AUGUST_2024), site(2, "8400", AUGUST_2024, dlf="1.05")]
    network.load(*files_of(sites))
    network.run("2024-08")  # official, so it needs no flag
    # The AER's 8400: $0.488 + 0.068 + 0.019 a day, and 7.201 + 1.851 + 0.596 c on 3,528 kWh.
    # TUOS is 13.6 c fixed, and 6,530.328 c on energy, or 6,856.844 c at 1.05.
    assert [sum(line["tuos"] for line in network.lines(nmi=one.nmi)) for one in sites] == [14 + 6530, 14 + 6857]


def test_energexs_corrections_do_not_wait_for_the_split(tmp_path):
    expected = {"8400": flat("0.575", "9.648"), "8500": flat("0.759", "10.195")}
    assert_bills(network_in(tmp_path, "energex", official_prices_from="never"), AUGUST_2024, expected)


def test_energexs_separate_metering_bills_once_it_is_priced_and_taken_up(tmp_path):
    names = [f"{meter}_{part}" for meter in ("primary", "solar") for part in ("capital", "non_capital")]
    prices = ", ".join(f"{name}: {{unit: c/day, acs: {n}}}" for n, name in enumerate(names, 1))
    (tmp_path / "metering.yaml").write_text(
        "{kind: prices, network: energex, year: 2024-25, from: 2024-07-01, to: 2025-06-30,"
        f" lists: [{{source: Made up, prices: {{METER: {{{prices}}}}}}}]}}"
    )
    network = network_in(tmp_path, "energex", specs=tmp_path / "metering.yaml", metering_from="2024-08-10")
    values = [{}, {"solar_meters": "1"}, {"contestable_meter": "true"}, {"connected_since_july_2015": "true"}]
    sites = [site(number, "8400", AUGUST_2024, **own) for number, own in enumerate(values)]
    network.load(*files_of(sites))
    network.run("2024-08")
    # For the Saturday alone.
    assert [sum(line["acs"] for line in network.lines(nmi=one.nmi)) for one in sites] == [1 + 2, 1 + 2 + 3 + 4, 1, 2]


@pytest.mark.parametrize(
    ("name", "code", "listed", "metering"),
    [("energex", "8400", flat("0.815", "8.918"), "0.121"), ("ergon", "ERIBT1", flat("2.126", "8.242"), "0.115")],
)
def test_metering_is_added_if_the_fixed_charge_is_read_as_leaving_it_out(tmp_path, name, code, listed, metering):
    network = network_in(tmp_path, name, metering_in_fixed_charge="no")
    assert_bills(network, AUGUST_2025, {code: {**listed, "metering": dollars_a_day(metering)}})


@pytest.mark.parametrize(("name", "code", "cents"), [("energex", "8400", (163, 24)), ("ergon", "ERIBT1", (425, 23))])
def test_the_metering_inside_a_fixed_charge_is_acs(tmp_path, name, code, cents):
    """Two days at $0.815, of which $0.121 is metering; and at $2.126, of which $0.115."""
    network = network_in(tmp_path, name)
    network.load(*files_of([site(0, code, AUGUST_2025)]))
    network.run("2025-08", allow_unofficial_prices=True)
    assert [(line["amount"], line["acs"]) for line in network.lines(charge="fixed")] == [cents]


def test_ergon_in_2024_25(tmp_path):
    expected = {
        "ERIBT1": {
            "fixed": dollars_a_day("1.465"),
            "block_1": cents(2 * Decimal("2.74"), "6.729"),
            "block_2": cents(2 * Decimal("13.69"), "11.505"),
            "block_3": cents(kwh(BOTH) - 2 * Decimal("16.43"), "11.505"),
        },
        "ERTDEMT2": {**flat("1.208", "6.408"), "peak_demand": dollars_a_month(kw(SAT, 21), "4.515")},
        "EBTDEMT1": {**flat("1.260", "8.006"), "peak_demand": dollars_a_month(kw(FRI, 21), "3.627")},
        "ERTOUET1": {
            "fixed": dollars_a_day("1.260"),
            "day_energy": cents(kwh(BOTH, 9, 16), "3.674"),
            "evening_energy": cents(kwh(BOTH, 16, 21), "17.284"),
            "night_energy": cents(kwh(BOTH) - kwh(BOTH, 9, 21), "7.652"),
        },
        "EBTOUET1": {
            "fixed_band_5": dollars_a_day("2.884"),  # 1,764 kWh a day is far above the last band's start
            "day_energy": cents(kwh(BOTH, 9, 16), "3.612"),
            "evening_energy": cents(kwh(FRI, 16, 21), "29.550"),
            "night_energy": cents(kwh(BOTH) - kwh(BOTH, 9, 16) - kwh(FRI, 16, 21), "10.405"),
        },
        "EBPMPT1": {
            **flat("2.147", "10.892"),
            "minimum_capacity": dollars_a_day("3.816", "7.5") * 12 / Decimal("365.25"),
            "remaining_capacity": dollars_a_day("11.521", "2.5") * 12 / Decimal("365.25"),
        },
        "EDSTT1": {**flat("40.239", "3.901"), "kva_demand": dollars_a_month(kva(SAT) - 35, "23.565")},
        "EDMTT1/kW": {**flat("130.325", "3.904"), "kw_demand": dollars_a_month(kw(SAT) - 120, "25.930")},
        "ELTOUDT1": {
            **flat("175.770", "4.445"),
            "peak_demand": dollars_a_month(kva(FRI, 21), "16.756"),
            "excess_demand": dollars_a_month(kva(SAT) - kva(FRI, 21), "1.739"),
        },
        "MSTOUDT4": {
            "fixed": dollars_a_day("23.791"),
            "non_summer_energy": cents(kwh(BOTH), "4.806"),
            "non_summer_demand": dollars_a_month(kw(SAT) - 40, "3.487"),
        },
        "EC22BT1": {
            **flat("113.767", "2.193"),
            "connection_units": dollars_a_day("6.980", 3),
            "capacity": dollars_a_month(500, "4.742"),
            "demand": dollars_a_month(kva(SAT), "5.021"),
        },
    }
    assert_bills(network_in(tmp_path, "ergon", business_bands="as_energex"), AUGUST_2024, expected)


def test_ergon_in_the_summer_of_2024_25(tmp_path):
    expected = {
        "MSTOUDT4": {
            "fixed": dollars_a_day("23.791"),
            "summer_energy": cents(kwh(BOTH), "0.227"),
            "summer_demand": dollars_a_month(kw(FRI, 20) - 20, "56.604"),
        },
        "EC66TOUT1": {
            "fixed": dollars_a_day("85.056"),
            "connection_units": dollars_a_day("6.980", 3),
            "peak_energy": cents(kwh(BOTH), "1.298"),
            "peak_demand": dollars_a_month(kva(FRI, 20), "15.541"),
            "capacity": dollars_a_month(500, "0.988"),
            "off_peak_capacity": dollars_a_month(500, "5.277"),
        },
    }
    assert_bills(network_in(tmp_path, "ergon"), JANUARY_2025, expected)


def test_ergon_in_2026_27(tmp_path):
    expected = {
        "WRIBT1": flat("9.268", "8.415"),
        "EVCT1": {"energy": cents(kwh(BOTH), "2.512")},
        "ERTOUET1": {"fixed": dollars_a_day("1.846"), **residential("18.387", "4.923", "0.277")},
        "MRTDEMT4": {
            "fixed": dollars_a_day("1.677"),
            **residential("0.447", "3.983", "0.277"),
            "peak_demand": dollars_a_month(kw(SAT, 21), "7"),
        },
        "EBTDEMT1": {
            "fixed": dollars_a_day("2.803"),
            **business("1.594", "7.496", "1.470"),
            "peak_demand": dollars_a_month(kw(FRI, 20), "7"),
        },
        "ELTOUDT1": {
            "fixed": dollars_a_day("53.46"),
            **business("26.485", "5.247", "4.485"),
            "peak_demand": dollars_a_month(kva(FRI, 20), "13.52"),
            "shoulder_demand": dollars_a_month(kva(SAT), "5.632"),
        },
        "EDSTT1": {**flat("56.898", "4.477"), "kva_demand": dollars_a_month(kva(SAT) - 35, "21.858")},
        "ECFLEXT1": {"fixed": dollars_a_day("106.999"), "peak_energy": cents(kwh(FRI, 17, 20), "1.348")},
        "ESLVDBT1": trial("53.344", "26.485", "6.258", "328.05", "68.613"),
        "ECHLTOUDT1": {
            **flat("181.077", "1.212"),
            "connection_units": dollars_a_day("7.463", 3),
            "peak_demand": dollars_a_month(kva(FRI, 20), "19.459"),
            "shoulder_demand": dollars_a_month(kva(SAT), "11.480"),
            "kw_demand": dollars_a_month(kw(SAT), "2.266"),
        },
    }
    assert_bills(network_in(tmp_path, "ergon"), AUGUST_2026, expected)


@pytest.mark.parametrize("friday", [AUGUST_2025, JANUARY_2026])
def test_evoenergy_in_2025_26(tmp_path, friday):
    """January shows that the windows stay on AEST."""
    winter = friday.month == 8
    metering = {"metering": cents_a_day(1, "16.770")}
    peak = kwh(BOTH, 7, 9) + kwh(BOTH, 17, 21)
    time_of_use = {
        "fixed": cents_a_day(1, "34.984"),
        "peak_energy": cents(peak, "16.184"),
        "solar_soak_energy": cents(kwh(BOTH, 11, 15), "3.261"),
        "off_peak_energy": cents(kwh(BOTH) - peak - kwh(BOTH, 11, 15), "5.665"),
    }
    home_season, home_rate = ("high_season_demand", "19.444") if winter else ("low_season_demand", "11.666")
    season = "autumn_winter_demand" if winter else "spring_summer_demand"
    # Each half hour of an event exports 4 kWh. From 01:00 it has 2.25 and 3 kVArh, which make 4.5894 + 5 kVAh.
    # From 02:00 it has 3.75 and 4.5, which make 5.4829 + 6.0208, of which 2 are free.
    expected = {
        "017": {**time_of_use, **metering},
        "018": time_of_use,
        "023": {
            "fixed": cents_a_day(1, "35.038"),
            **metering,
            "solar_soak_energy": cents(kwh(BOTH, 11, 15), "3.243"),
            "off_peak_energy": cents(kwh(BOTH) - kwh(BOTH, 11, 15), "5.241"),
            home_season: cents_a_day(kw(SAT, 21), home_rate),
            "off_peak_demand": cents_a_day(kw(SAT), "1.847"),
        },
        "020": {
            "fixed": cents_a_day(1, "64.552"),
            **metering,
            "block_1": cents(120, "7.900"),
            "block_2": cents(kwh(BOTH) - 120, "9.252"),
        },
        "081": {"energy": cents(kwh(BOTH), "10.363")},
        "105": {
            "fixed": cents_a_day(1, "73.614"),
            "business_energy": cents(kwh(FRI, 7, 17), "8.964"),
            "evening_energy": cents(kwh(FRI, 17, 22), "5.660"),
            "off_peak_energy": cents(kwh(BOTH) - kwh(FRI, 7, 22), "3.804"),
            "demand": cents_a_day(kva(FRI, 17), "18.899"),
            "capacity": cents_a_day(kva(SAT), "18.899"),
        },
        "108": {
            "net_energy": cents(kwh(BOTH) - 96 * 4, "2.618"),
            "capacity": cents_a_day(kva(SAT), "3.377"),
            season: cents_a_day(kva(SAT, 20), "31.075" if winter else "34.615"),
            "critical_peak_rebate": cents("9.5894", "-196.205"),
            "critical_peak_charge": cents("9.5037", "414.789"),
        },
        "124": {
            "net_energy": cents(kwh(BOTH) - 96 * 4, "2.618"),
            "capacity": cents_a_day(kva(SAT), "11.384"),
            season: cents_a_day(kva(FRI, 17), "13.430" if winter else "15.698"),
            "critical_peak_rebate": cents("9.5894", "-197.883"),
        },
    }
    assert_bills(network_in(tmp_path, "evoenergy"), friday, expected)


@pytest.mark.parametrize("keys", ["minutes: 60", "flow: import, replaces_energy: true"])
def test_an_events_daily_threshold_is_refused_where_it_has_no_plain_meaning(tmp_path, keys):
    (tmp_path / "own.yaml").write_text(
        "kind: tariffs\nnetwork: evoenergy\ntariffs:\n"
        "  - {code: X, name: X, class: X, customer_class: large, charges: {energy: {kind: energy},\n"
        f"     peak: {{kind: event, event: peak, measure: kWh, threshold: 2, {keys}}}}}}}\n"
    )
    with pytest.raises(InputError, match=r"own.yaml:5: .*`threshold` goes with neither"):
        Network(tmp_path, specs=tmp_path / "own.yaml")
