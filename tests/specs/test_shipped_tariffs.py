import csv
from collections import Counter
from datetime import date
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from netbill.model.money import RATE
from netbill.model.periods import day_date, day_number
from netbill.specs.files import bundled_files, bundled_networks
from netbill.specs.loader import load
from support.specs import book_with, charge_of, price_of


def test_evoenergys_prices_times_its_volumes_give_its_revenue():
    book = book_with("evoenergy")
    lines = Path(__file__).with_name("evoenergy_table_4_2.csv").read_text().splitlines()[1:]
    ours, theirs, rounding, parts = Counter(), Counter(), Counter(), Counter()
    for row in csv.DictReader(lines):
        code = row["tariff"]
        price = price_of(book.tariffs[code], row["charge"], "2023-07-01")
        days = 1 if price.per is None else 183 if "season" in row["charge"] else 366
        ours[code] += Decimal(int(row["volume"]) * days * price.rate) / RATE
        theirs[code] += int(row["revenue"])
        # The table rounds each volume to a whole customer, kW or kWh, and each revenue to a dollar.
        rounding[code] += Decimal(days * abs(price.rate)) / RATE / 2 + Decimal("0.5")
        parts.update({part: int(row["volume"]) * days * price.parts[part] for part in range(3)})
    assert len(theirs) == 18
    for code in theirs:
        assert abs(ours[code] - theirs[code]) <= rounding[code], code
    # The table leaves 111's volumes blank but counts it in the total. Its revenue is what remains of the
    # high voltage class's $17,772,529 in Table 4.1.
    withheld = 17_772_529 - sum(theirs[code] for code in ("121", "122", "123"))
    assert abs(ours.total() + withheld - 214_957_764) < 200  # a part in a million
    # The sums of the table's DUOS, TUOS and JS revenue columns.
    for part, published in enumerate((144_411_535, 46_826_451, 23_345_319)):
        assert abs(parts[part] // RATE - published) < 200


@pytest.mark.parametrize(
    ("code", "cents"),
    {
        **{"010": "44.531", "011": "34.191", "015": "44.531", "016": "34.191", "020": "68.036", "021": "57.696"},
        **{"025": "39.451", "026": "29.111", "027": "39.451", "028": "29.111", "030": "115.370", "031": "105.030"},
        **{"040": "80.218", "041": "62.138", "080": "80.545", "081": "62.465", "090": "80.218", "091": "62.138"},
        **{"101": "277.858", "103": "277.858", "104": "131.928", "105": "131.928", "106": "71.318", "107": "53.238"},
    }.items(),
)
def test_evoenergys_daily_charges_with_metering_match_table_a1(code, cents, evoenergy):
    tariff = evoenergy.tariffs[code].versions[0]
    daily = sum(price_of(tariff, charge.name, "2023-07-01").rate for charge in tariff.charges if charge.kind == "fixed")
    assert daily == Decimal(cents) * RATE / 100


@pytest.fixture(scope="module")
def evoenergy():
    return book_with("evoenergy")


def test_no_metering_price_is_invented_for_2022_23(evoenergy):
    assert price_of(evoenergy.tariffs["025"], "metering_capital", "2023-06-30") is None
    assert [price_of(evoenergy.tariffs["026"], name, "2023-06-30").rate for name in ("fixed", "energy", "demand")] == [
        29_111_000,
        4_560_000,
        19_344_000,
    ]


def test_ergons_codes_span_zone_region_and_series():
    tariffs = {code: one.versions[0] for code, one in book_with("ergon").tariffs.items() if not one.versions[0].first}
    # 7 zone-regions x (12 metered SAC tariffs x 4 series + 3 unmetered + 7 CAC), ICC and EG
    assert len(tariffs) == 7 * (12 * 4 + 3 + 7) + 2 + 4 * 4  # with ICC, EG and the micro-generator codes
    assert not {"ERIBT4", "MRIBT1"} & tariffs.keys()
    metering = {
        series: [charge.name for charge in tariffs[f"EBIB{series}T1"].charges if "metering" in charge.name]
        for series in ("", "C", "X", "B")
    }
    assert metering == {
        "": ["metering_capital", "metering_non_capital"],
        "C": [],
        "X": ["metering_capital"],
        "B": ["metering_non_capital"],
    }
    assert price_of(tariffs["WDMTT3"], "fixed", "2018-01-01").parts == (361 * RATE, 2_096_900_000, 0, 0, 0)


@pytest.mark.parametrize(
    ("code", "level", "factor"),
    [
        ("ERIBT1", "", "1.096"),
        ("WDSTT2", "", "1.192"),
        ("MVNT4", "lv_bus", "1.061"),
        ("ERIBT1", "none", None),
        ("EC66T1", "", None),
    ],
)
def test_only_ergons_sac_tariffs_have_a_default_loss_factor(code, level, factor):
    tariff = book_with("ergon", settings={"default_dlf": level}).tariffs[code]
    assert price_of(tariff, "tuos_energy", "2018-01-01").loss_factor == (factor and Decimal(factor))


def is_general_energy(charge):
    return (charge.kind, charge.group) == ("energy", "energy") and charge.stated.get("circuit") != "controlled"


@pytest.mark.parametrize("network", bundled_networks())
def test_every_shipped_price_is_used_and_every_energy_window_set_covers_the_year_once(network):
    loaded = load(network, bundled_files(network))
    used = {item for member in loaded.members.values() for item in member.items}
    used |= {("services", code) for code in loaded.book.services}
    assert {item for item in loaded.lists.general if not item[0].startswith("DLF")} <= used
    assert all(service.prices for service in loaded.book.services.values())
    first = day_number(date(2023, 7, 1))
    months = [day_date(first + day).month for day in range(366)]
    groups = {
        tuple((c.window, c.months) for c in filter(is_general_energy, version.charges))
        for tariff in loaded.book.tariffs.values()
        for version in tariff.versions
    }
    for group in groups - {()}:
        held = (
            window.mask(first, 366, 30) & np.isin(months, list(season or months))[:, None] for window, season in group
        )
        assert (sum(held) == 1).all()


@pytest.mark.parametrize(
    ("network", "code", "charge", "day", "hours"),
    [
        ("powercor", "PRTOU", "peak_energy", date(2023, 7, 3), (15, 21)),
        ("powercor", "PRTOU", "peak_energy", date(2024, 1, 2), (14, 20)),  # daylight saving
        ("powercor", "LLV", "rolling_demand", date(2023, 11, 7), None),  # Melbourne Cup
        ("energex", "7200", "peak_demand", date(2023, 12, 25), (16, 21)),  # a weekday, though a holiday
        ("energex", "7100", "peak_demand", date(2023, 12, 25), None),
        ("energex", "7100", "peak_demand", date(2023, 8, 16), (9, 21)),  # Brisbane's show day is a workday
        ("evoenergy", "090", "business_energy", date(2023, 12, 25), (7, 17)),
        ("ergon", "ERTOUT1", "peak_energy", date(2018, 2, 4), (15, 21.5)),
        ("ergon", "ERTOUT1", "peak_energy", date(2018, 3, 1), None),
    ],
)
def test_windows_in_market_time(network, code, charge, day, hours):
    held = charge_of(book_with(network).tariffs[code], charge).window.mask(day_number(day), 1, 30)[0]
    start, end = hours or (0, 0)
    assert held.tolist() == [start <= slot / 2 < end for slot in range(48)]


def test_third_party_copies_are_unofficial():
    for network in bundled_networks():
        for column in load(network, bundled_files(network)).lists.general.values():
            for price in column:
                assert price.official == price.source.lower().startswith((network, "aer", "no loss")), price.source
