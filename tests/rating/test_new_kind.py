"""A kind of charge is one module. `toy_kind/busy_days.py` is one, which nothing in netbill names."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from support.meter_files import channel, csv, days, nem12
from support.specs import price_text

# Kinds are found once in a process, so each command has its own, in which the toy's folder is part of the package.
SCRIPT = f"""
import sys
from netbill import main
from netbill.rating import charges
charges.__path__.append({str(Path(__file__).parent / "toy_kind")!r})
sys.exit(main(sys.argv[1:]))
"""
NMI = "2001985732"
TARIFFS = """\
kind: tariffs
network: acme
windows: {evening: [{hours: 16:00-20:00}]}
settings: {limit: {meaning: A busy day's kWh, type: number, default: 10}}
tariffs:
  - code: BUSY
    name: Busy days
    class: Residential
    customer_class: small
    charges:
      energy: {kind: energy}
      busy: {kind: busy_days, window: evening, daily_limit: "{limit}"}
"""
PRICES = price_text("acme", "2023-24", "{BUSY: {energy: {unit: c/kWh, total: 10}, busy: {unit: c/kWh, total: 50}}}")


@pytest.fixture
def command(tmp_path):
    (tmp_path / "specs").mkdir()
    (tmp_path / "specs/tariffs.yaml").write_text(TARIFFS)
    (tmp_path / "specs/prices.yaml").write_text(PRICES)

    def run(line):
        done = subprocess.run(
            [sys.executable, "-c", SCRIPT, *line.split()], cwd=tmp_path, capture_output=True, text=True
        )
        return done.stdout + done.stderr

    return run


@pytest.mark.slow
def test_a_new_kind_is_described(command):
    shown = command("tariffs show BUSY --network acme --specs specs")
    assert "busy_days  kWh of busy days, 16:00-20:00, over 10 kWh a day" in shown


@pytest.mark.slow
def test_a_new_kind_is_billed_and_explained(command, tmp_path):
    july = {day: [2 if day.day <= 3 else 1] * 48 for day in days("2023-07-01", "2023-07-31")}
    (tmp_path / "inbox").mkdir()
    (tmp_path / "inbox/meter.csv").write_text(nem12(channel(NMI, "E1", july)))
    (tmp_path / "inbox/sites.csv").write_text(csv("nmi,from,to,retailer", f"{NMI},2023-07-01,,RETA"))
    (tmp_path / "inbox/tariffs.csv").write_text(csv("nmi,suffix,from,to,tariff", f"{NMI},E1,2023-07-01,,BUSY"))
    said = command("run 2023-07 inbox --network acme --specs specs --store store --engine loop")
    assert "Tax Invoice" in said, said
    explained = command(f"explain {NMI} 2023-07 --store store")
    assert "48 kWh x $0.50/kWh = $24.00" in explained, said  # three evenings of 16 kWh
    assert "48 of 272 kWh on busy days" in explained  # and 28 of 8 kWh
    assert "kWh of busy days, 16:00-20:00, over 10 kWh a day (market time)" in explained


@pytest.mark.slow
def test_a_new_kinds_key_is_checked(command, tmp_path):
    more = "      a: {kind: busy_days, daily_limt: 1}\n      b: {kind: busy_days, daily_limit: much}\n"
    (tmp_path / "specs/tariffs.yaml").write_text(TARIFFS + more)
    faults = command("tariffs check specs")
    assert "tariffs.yaml:13: unknown key 'daily_limt'; did you mean daily_limit?" in faults
    assert "tariffs.yaml:14: daily_limit: 'much' is not a number from 0 up" in faults


@pytest.mark.slow
def test_a_new_kinds_key_is_in_the_schema(command):
    tariffs_file = json.loads(command("tariffs schema"))["allOf"][0]["then"]
    charge = tariffs_file["properties"]["charge_sets"]["additionalProperties"]["additionalProperties"]["properties"]
    assert charge["kind"]["enum"][-1] == "busy_days"
    assert charge["daily_limit"]["description"] == "The kWh above which a day is busy"
