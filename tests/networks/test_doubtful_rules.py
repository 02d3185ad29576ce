"""Each reading of some rules that the distributors' documents leave open, and Ergon's way with a monthly rate."""

from datetime import date, datetime, time
from decimal import Decimal

import pytest

from netbill.model.tables.billing import DRAFT_LINES
from support.billing import Network
from support.ramps import KVA, cents, kw, kwh, quote_lines, quoted, ramp, with_kvar
from support.sites import Assignment, Event, Site, Standing, files_of

pytestmark = pytest.mark.slow


def test_ergon_bills_pump_size_for_days_x_12_over_365_and_a_quarter(tmp_path):
    bill = quoted(tmp_path, "ergon", "EBPMPT1", ramp("2026-02"), pump_kw=20)
    # 28 x 12 / 365.25 = 0.919918 months, of 7.5 kW x $3.816 and 12.5 kW x $11.521.
    assert (bill["minimum_capacity"], bill["remaining_capacity"]) == (2633, 13248)


@pytest.mark.parametrize(
    ("month", "settings", "free", "rate"),
    [
        ("2026-07", {}, 35, "2185.8"),
        ("2026-07", {"demand_small_free_kva": 0}, 0, "2185.8"),
        ("2026-06", {"demand_small_free_kva": 0}, 35, "2174.6"),
    ],
)
def test_ergons_demand_small_may_lose_its_threshold_in_july_2026(tmp_path, month, settings, free, rate):
    data = with_kvar(month, spikes={(f"{month}-10", 12): 20})  # 40 kW
    bill = quoted(tmp_path, "ergon", "EDSTT1", data, **settings)
    assert {"demand": bill["kva_demand"]} == cents(demand=(40 * KVA - free, rate))


@pytest.mark.parametrize(("settings", "late"), [({}, 0), ({"window_clock": "broken_hill"}, 0.5)])
def test_essentials_far_west_may_keep_broken_hills_clock(tmp_path, settings, late):
    lines = {
        line["charge"]: line["quantity"]
        for line in quote_lines(tmp_path, "essential", "BLND1AR", with_kvar("2026-07"), **settings)
    }
    # July 2026 has 23 weekdays, and no daylight saving.
    assert (lines["peak_energy"], lines["peak_demand"]) == (23 * kwh(17 + late, 20 + late), kw(20 + late) * KVA)


@pytest.mark.parametrize(("settings", "billed"), [({}, []), ({"critical_peak_days": "any"}, [560])])
def test_ausnet_holds_a_site_with_fewer_than_five_critical_peak_days(tmp_path, settings, billed):
    named, july = [date(2026, 1, day) for day in (19, 20, 21, 22)], date(2026, 7, 21)
    used = dict(zip([*named, july], (8, 16, 24, 32, 1), strict=True))
    site = Site(
        "6102000001",
        [Standing(day, day, "RETA", "A", {"assigned_kva": "315"}) for day in used],
        [Assignment("E1", day, day, "NSP56") for day in used],
        {
            suffix: {day: [each * share] * 48 for day, each in used.items()}
            for suffix, share in (("E1", Decimal(1)), ("Q1", Decimal("0.75")))
        },
        events=[
            Event("critical_peak_day", datetime.combine(day, time(14)), datetime.combine(day, time(18)))
            for day in named
        ],
    )
    network = Network(tmp_path, "ausnet", **settings)
    network.load(*files_of([site]))
    lines = network.rate("2026-07", allow_unofficial_prices=True).read(DRAFT_LINES).to_pylist()
    # The four days' mean is 20 kWh a half hour, or 50 kVA, for a day at $40.8734 a year.
    assert [line["amount"] for line in lines if line["charge"] == "critical_peak_demand"] == billed
