"""The prices of 2024-25 to 2026-27 are those of the CSVs, which are read here without the script that wrote them."""

import csv
from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import cache

import pytest
from scripts import price_files

from netbill.model.money import RATE
from netbill.model.periods import day_number
from netbill.specs.files import bundled_files, bundled_networks
from netbill.specs.loader import load
from netbill.specs.prices import listed_on

PARTS = ("duos", "tuos", "js")
KINDS = {  # that may bill a row of each charge
    "fixed": {"fixed"},
    "metering": {"fixed"},
    "connection_unit": {"fixed"},
    "energy": {"energy", "block", "net_energy", "event"},
    "export": {"export", "event", "demand"},
    "demand": {"demand", "capacity"},
    "capacity": {"demand", "capacity"},
}
HEADER = "year,tariff,name,charge,window,rate,unit,gst,official,source"
every_network = pytest.mark.parametrize("network", bundled_networks())


@cache
def loaded(network):
    return load(network, bundled_files(network))


def lines_of(path):
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def rows_of(shared, network):
    """Each row of the network's CSVs, with the prices that the mapping sends it to, or the reason why none."""
    rows = lines_of(shared / "prices" / f"{network}.csv") + lines_of(price_files.SOURCES / f"{network}.csv")
    for row in rows:
        if row["tariff"].startswith("EBPMP") and row["unit"] == "$/kW/month":  # Ergon bills days x 12 / 365.25
            row.update(rate=Decimal(row["rate"]) * 12 / Decimal("365.25"), unit="$/kW/day")
    placed = price_files.placed_rows(network)
    assert [row["tariff"] for row in rows] == [one.row["tariff"] for one in placed]
    return [(row, one.items, one.skip) for row, one in zip(rows, placed, strict=True)]


def mid_year(row):
    return day_number(date(int(row["year"][:4]) + 1, 1, 1))


def as_rate(figure, unit):
    """In 1e-8 dollars, with any further digits."""
    return Decimal(figure) * RATE / (100 if unit.startswith("c/") else 1)


@every_network
def test_the_committed_files_are_what_the_script_writes(shared, network):
    for path, text in price_files.price_files(network).items():
        assert (path.read_text() if path.exists() else None) == text, f"run scripts/price_files.py {network}"


@every_network
def test_every_row_ships_at_its_figure_or_has_a_reason(shared, network):
    official = defaultdict(bool)
    for row, items, reason in rows_of(shared, network):
        assert items or len(reason.split()) > 1, row
        for item in items:
            price = listed_on(loaded(network).lists.general[item], mid_year(row))
            assert price.unit.text == row["unit"].replace("/unit", "").replace("/$M", ""), row
            assert abs(as_rate(price.total - Decimal(row["rate"]), row["unit"])) <= Decimal("0.5"), row
            assert (price.parts.keys() == {"acs"}) == (row["charge"] == "metering"), row
            official[item, mid_year(row)] |= row["official"] == "yes"
    general = loaded(network).lists.general
    assert {key: listed_on(general[key[0]], key[1]).official for key in official} == official


@every_network
def test_no_price_ships_without_a_row_or_an_earlier_release(shared, network):
    known = {(row["year"], item) for row, items, _ in rows_of(shared, network) for item in items}
    for year, lists in price_files.read_yaml(price_files.SOURCES / f"{network}.yaml").get("released", {}).items():
        known |= {(year, (code, name)) for one in lists for code, names in one["prices"].items() for name in names}
    general = loaded(network).lists.general
    assert {(one.year, item) for item, column in general.items() for one in column if one.year > "2024"} == known


@every_network
def test_a_code_is_billed_at_the_rates_of_its_own_rows(shared, network):
    """Whatever the mapping says, so that it cannot send a row to the wrong code or kind of charge."""
    tariffs, checked = loaded(network).book.tariffs, 0
    for row, _, reason in rows_of(shared, network):
        if not reason and (tariff := tariffs.get(row["tariff"].upper())):
            charges = (one for one in tariff.charges if one.kind in KINDS[row["charge"]])
            rates = [price.rate for one in charges for price in one.prices if price.year == row["year"]]
            assert any(abs(rate - as_rate(row["rate"], row["unit"])) <= Decimal("0.5") for rate in rates), row
            checked += 1
    assert checked > 50


@every_network
def test_the_aers_split_is_used_wherever_there_is_one(shared, network):
    def key(row, code):
        return row["year"], code, row["charge"], row["window"], row["unit"]

    splits = [row for row in lines_of(shared / "prices" / "aer-2024-25-split.csv") if row["network"] == network]
    split_of = {key(split, code): split for split in splits for code in split["tariff"].split("/")}
    for row, items, _ in rows_of(shared, network):
        split = split_of.get(key(row, row["tariff"]))
        for item in items if split else ():
            parts = listed_on(loaded(network).lists.general[item], mid_year(row)).parts
            assert parts, row
            assert all(abs(parts.get(part, 0) - Decimal(split[part])) <= Decimal("0.0001") for part in PARTS), row


@pytest.mark.parametrize(
    ("rate", "unit", "printed", "written"),
    [
        # 1.0000 x 3 is 0.0001 short, which goes to the part that lost most.
        ("3.0001", "c/kWh", ("1.00003", "1.00004", "1.00002"), ("1", "1.0001", "1")),
        # Cents hold six decimals: 13.647161, of which 10.775958 + 2.475665 + 0.395537 is 0.000001 short.
        ("13.64716052", "c/kWh", ("10.77595808", "2.47566533", "0.3955371"), ("10.775958", "2.475666", "0.395537")),
        # Dollars hold eight, and the printed parts are 1e-8 over.
        ("3.00000002", "$/year", ("1.00000001", "1.00000001", "1.00000001"), ("1", "1.00000001", "1.00000001")),
    ],
)
def test_parts_are_rounded_to_add_up(rate, unit, printed, written):
    row = {"rate": rate, "unit": unit, **dict(zip(PARTS, printed, strict=True))}
    assert price_files.figures(row) == dict(zip(PARTS, map(Decimal, written), strict=True))


@pytest.mark.parametrize(
    ("row", "mapping", "cause"),
    [
        ("2024-25,A,,fixed,,2,c/day,excl,no,List,", "", r"acme.csv:3: A.fixed has another figure at .*acme.csv:2"),
        ("2024-25,B,,fixed,,2,c/day,incl,no,List,", "", "acme.csv:3: needs"),
        ("2024-25,B,,fixed,,2,c/day,excl,no,List,1.9", "", "acme.csv:3: the parts add up to 1.9, not 2"),
        ("", "rules: [{tariff: Z, skip: Not read}]", "picks no row"),
        ("", "rules: [{tariff: A, skip: ''}]", "a reason to skip"),
        ("", "released: {2024-25: [{source: Old, prices: {A: {fixed: {}}}}]}", "`taken_up` is needed"),
        ("", "rules: [{tariff: A, month_days: 30}]", "needs a monthly rate"),
    ],
)
def test_the_script_refuses_what_would_lose_or_mistake_a_row(tmp_path, monkeypatch, row, mapping, cause):
    monkeypatch.setattr(price_files, "SOURCES", tmp_path)
    monkeypatch.setattr(price_files, "SHARED", tmp_path / "none")
    (tmp_path / "acme.csv").write_text(f"{HEADER},duos\n2024-25,A,,fixed,,1,c/day,excl,no,List,\n{row}")
    (tmp_path / "acme.yaml").write_text(mapping)
    with pytest.raises(price_files.SourceError, match=cause):
        price_files.price_files("acme")
