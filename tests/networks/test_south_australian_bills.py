"""The eight annual bills in SA Power Networks' Initial Pricing Proposal Overview 2025-26, pages 33 to 35.

It prints whole dollars, with GST and the meter charge. The figures in cents are its bills before those two. The meter
charge of 2024-25 does not ship, so only the bills of 2025-26 are also compared with the printed dollars.
"""

from decimal import Decimal

import pytest

from netbill.explain.explain import explain
from netbill.model.periods import Month
from support.billing import Network
from support.meter_files import channel, csv, days, flat, nem12, nem13, read
from support.ramps import NMI, amounts, quote_lines

pytestmark = pytest.mark.slow

HOME, HOT_WATER, SHOP = "2001000001", "2001000002", "2001000003"


@pytest.fixture(scope="module")
def read_yearly(tmp_path_factory):
    store = Network(tmp_path_factory.mktemp("sapn"), "sapn")
    registers = [
        (HOME, "11", "RSR", "", 4000),
        (HOT_WATER, "11", "RSR", "", 4200),
        (HOT_WATER, "41", "RSR", "controlled", 1800),
        (SHOP, "11", "BSR", "", 10000),
    ]
    store.load(
        csv("nmi,from,to,retailer", *([nmi, "2024-07-01", "", "RETA"] for nmi in (HOME, HOT_WATER, SHOP))),
        csv("nmi,suffix,tariff,time_of_day,from,to", *([*row[:4], "2024-07-01", ""] for row in registers)),
    )
    for year in (2025, 2026):
        period = (f"{year - 1}-07-01", f"{year}-07-01")
        store.load(nem13(*(read(nmi, *period, used, suffix) for nmi, suffix, _, _, used in registers)))
        store.run(f"{year}-07", allow_unofficial_prices=True)
    return store


# One read makes one line for each charge. Only the supply charge is rounded, so each bill is exact.
@pytest.mark.parametrize(
    ("nmi", "year", "published", "printed"),
    [
        (HOME, 2025, 811_58, None),  # 365 x 57.53 = 209.98, and 4,000 x 15.04 = 601.60
        (HOME, 2026, 806_15, 897),  # 365 x 61.85 = 225.75, and 4,000 x 14.51 = 580.40
        (HOT_WATER, 2025, 977_74, None),  # 209.98, 4,200 x 15.04 = 631.68, and 1,800 x 7.56 = 136.08
        (HOT_WATER, 2026, 965_85, 1073),  # 225.75, 4,200 x 14.51 = 609.42, and 1,800 x 7.26 = 130.68
        (SHOP, 2025, 1978_95, None),  # 365 x 72.59 = 264.95, and 10,000 x 17.14 = 1,714.00
        (SHOP, 2026, 2065_21, 2282),  # 365 x 63.62 = 232.21, and 10,000 x 18.33 = 1,833.00
    ],
)
def test_a_yearly_read_gives_the_published_bill(read_yearly, nmi, year, published, printed):
    lines = [line for line in read_yearly.lines(nmi=nmi) if str(line["month"]) == f"{year}-07"]
    bill = amounts(lines)
    assert bill.pop("metering", None) == (9_31 if printed else None)  # 365 x 2.55
    assert sum(bill.values()) == published
    if printed:
        assert round(sum(line["amount"] + line["gst"] for line in lines), -2) == printed * 100


def year_of(uses):
    """2025-26, with each (kWh, market hour, months) shared equally between its months.

    A month's share falls in the two hours from that hour, on the ten weekdays from the 10th. None is a holiday.
    """
    values = {day: [Decimal(0)] * 48 for day in days("2025-07-01", "2026-06-30")}
    for used, hour, months in uses:
        for month in months:
            weekdays = [day for day in values if day.month == month and 10 <= day.day <= 23 and day.weekday() < 5]
            each, rest = divmod(used / len(months) * 10_000, 40)
            for day in weekdays:
                values[day][hour * 2 : hour * 2 + 4] = [each / 10_000] * 4
            values[weekdays[0]][hour * 2] += rest / 10_000
    return channel(NMI, "E1", values)


ALL_YEAR, SUMMER = range(1, 13), (11, 12, 1, 2, 3)


# An interval meter is billed monthly, and each line is rounded to the cent, so the year's lines miss the published
# figure by a few cents. Before that rounding they come to it exactly.
@pytest.mark.parametrize(
    ("code", "used", "shares", "supply", "published", "billed", "printed"),
    [
        # Supply 7 x 19.17 + 4 x 18.56 + 17.32, and 12 x (38.88 + 6.71 + 4.60) for 38.8759, 6.7114 and 4.5969.
        (
            "RTOU",
            4476,
            {
                "peak_energy": (55, 19, ALL_YEAR, "18.95"),
                "off_peak_energy": (19, 2, ALL_YEAR, "9.47"),
                "solar_sponge_energy": (26, 12, ALL_YEAR, "4.74"),
            },
            "61.85",
            827_96,
            828_03,
            921,
        ),
        # Supply 7 x 19.72 + 4 x 19.09 + 17.81, peak 5 x 47.43 for 47.4282,
        # and 12 x (94.31 + 47.77) for 94.3143 and 47.7669.
        (
            "SBTOU",
            12319,
            {
                "peak_energy": (7, 18, SUMMER, "27.50"),
                "shoulder_energy": (48, 12, ALL_YEAR, "19.14"),
                "off_peak_energy": (45, 2, ALL_YEAR, "10.34"),
            },
            "63.62",
            2174_33,
            2174_32,
            2402,
        ),
    ],
)
def test_a_year_of_intervals_gives_the_published_bill(tmp_path, code, used, shares, supply, published, billed, printed):
    data = year_of([(Decimal(used * percent) / 100, hour, months) for percent, hour, months, _ in shares.values()])
    lines = quote_lines(tmp_path, "sapn", code, data)
    rates = {"fixed": Decimal(supply)} | {charge: Decimal(share[-1]) for charge, share in shares.items()}
    before_meter = [line for line in lines if line["charge"] != "metering"]
    assert round(sum(line["quantity"] * rates[line["charge"]] for line in before_meter)) == published
    assert sum(line["amount"] for line in before_meter) * 100 == billed
    assert round(sum(line["amount"] + line["gst"] for line in lines)) == printed


def test_export_on_a_controlled_load_s_meter_passes_the_gate_and_is_explained(tmp_path):
    """HOME exports on both its meters. HOT_WATER has only a controlled load, so no general consumption to draw."""
    store, july = Network(tmp_path, "sapn"), ("2025-07-01", "2025-07-31")
    marks = [(HOME, "E1", ""), (HOME, "E2", "controlled"), (HOT_WATER, "E2", "controlled")]
    store.load(
        csv("nmi,from,to,retailer", *([nmi, july[0], "", "RETA"] for nmi in (HOME, HOT_WATER))),
        csv("nmi,suffix,time_of_day,from,to,tariff", *([*row, july[0], "", "RSR"] for row in marks)),
        nem12(*(flat(nmi, *july, 0.5, flow + suffix[1]) for nmi, suffix, _ in marks for flow in "EB")),
    )
    store.run("2025-07", allow_unofficial_prices=True)
    # Each channel exports 24 kWh a day, and 11 a day are free for the site.
    exported = {line["nmi"]: line["quantity"] for line in store.lines(charge="export_charge")}
    assert exported == {HOME: 31 * (48 - 11) * 10_000, HOT_WATER: 31 * (24 - 11) * 10_000}
    assert "341 kWh is free, which leaves 403 kWh" in explain(store.store, HOT_WATER, Month(2025, 7)).text()
