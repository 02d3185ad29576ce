"""Cents for dollars in a price that has none before it: in a template, an import, a spec and a store."""

import csv
import io
from pathlib import Path

import pytest

from netbill.specs.files import bundled_files
from support.specs import price_text

NEW_CODES = """\
kind: tariffs
network: evoenergy
tariffs:
  - code: HOME
    name: A new home tariff
    class: Residential
    customer_class: small
    charges:
      fixed: {kind: fixed}
      energy: {kind: energy}
      demand: {kind: demand, measure: kW}
      meter: {kind: fixed, price: {acs: METER.daily}}
  - {code: WORKS, name: Works, class: HV, customer_class: large, charges: {fixed: {kind: fixed}}}
"""


@pytest.fixture
def specs(netbill):
    Path("specs").mkdir()
    Path("specs/new.yaml").write_text(NEW_CODES)
    return ("--specs", "specs", "--network", "evoenergy")


@pytest.mark.parametrize(
    ("network", "year", "units"),
    [
        ("evoenergy", "2024-25", ["c/day", "c/kWh", "c/kW/day", "c/day"]),
        ("ergon", "2018-19", ["$/day", "$/kWh", "$/kW/month", "$/day"]),
    ],
)
def test_a_template_gives_a_new_code_the_units_of_its_network(netbill, specs, network, year, units):
    Path("specs/new.yaml").write_text(NEW_CODES.replace("evoenergy", network))
    done = netbill("tariffs", "template", "--specs", "specs", "--year", year, "--tariff", "HOME")
    assert [row["unit"] for row in csv.DictReader(io.StringIO(done.out))] == units


@pytest.mark.parametrize(
    ("name", "unit", "total", "status"),
    [
        ("HOME.fixed", "$/day", "34.984", 1),
        ("HOME.fixed", "c/day", "34.984", 0),
        ("HOME.fixed", "c/day", "0.34984", 1),
        ("HOME.energy", "$/kWh", "6.5", 1),
        ("METER.daily", "$/day", "5.08", 1),
        ("METER.daily", "c/day", "5.08", 0),
        ("WORKS.fixed", "$/day", "34.984", 0),
        ("WORKS.fixed", "$/day", "3498.4", 1),
        ("WORKS.fixed", "c/day", "21.865", 1),
        ("010.fixed", "$/day", "3", 0),  # ten times last year's
        ("010.fixed", "$/day", "9", 1),  # in the range, but 31 times last year's
        ("011.energy", "c/kWh", "160", 1),  # 20 times the price that it shared with 010
    ],
)
def test_import_and_check_flag_the_same_prices(netbill, specs, name, unit, total, status):
    code, charge = name.split(".")
    Path("list.csv").write_text(f"year,tariff,charge,unit,total\n2024-25,{code},{charge},{unit},{total}\n")
    imported = netbill("tariffs", "import", "list.csv", "--dry-run", *specs)
    prices = f"{{{code}: {{{charge}: {{unit: {unit}, total: {total}}}}}}}"
    Path("specs/prices.yaml").write_text(price_text("evoenergy", "2024-25", prices))
    checked = netbill("tariffs", "check", *specs)
    assert (imported.status, checked.status) == (status, status)
    assert (f"list.csv:2: {name}: {total} {unit}" in imported.err) == bool(status)
    assert (f"specs/prices.yaml:7: {name}: {total} {unit}" in checked.err) == bool(status)


def test_a_flagged_price_can_be_accepted_and_a_store_warns_as_it_takes_one_in(netbill, specs):
    Path("specs/p.yaml").write_text(price_text("evoenergy", "2023-24", "{010: {fixed: {unit: $/day, total: 29.111}}}"))
    for done in netbill("tariffs", "check", "--force", *specs), netbill("settings", *specs):
        assert (done.status, "p.yaml:7: 010.fixed: 29.111 $/day is 100 times" in done.err) == (0, True)


@pytest.mark.parametrize("network", ["evoenergy", "energex", "powercor"])
def test_real_prices_pass_when_there_is_nothing_to_compare_them_with(netbill, network):
    Path("specs").mkdir()
    for file in bundled_files(network):
        # A user's price must be in use, and Energex's added metering is not by default.
        text = file.text.replace('{"yes": "", "no": added_metering}', '{"yes": added_metering}')
        Path("specs", Path(file.name).name).write_text(text.replace(f"network: {network}", "network: acme"))
    done = netbill("tariffs", "check", "specs")
    assert (done.status, "mixed up" in done.err) == (0, False), done.err
