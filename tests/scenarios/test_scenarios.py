"""Bills each folder beside this file from its meter data, through load, rate, the gate and issue.

scenario.yaml   the network, months and settings. `money` names the column to compare, if not `amount`;
                `charges` limits the comparison to some charges; `totals` are published totals by NMI
when/*.csv      files to load, as they are
when/specs/     the user's own specs, if any
shape.csv       interval data, written as NEM12. A row sets each interval in its hours, over any earlier row
then/lines.csv  every line with money on it, and the arithmetic that gives it
"""

import csv
import math
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import pytest
import yaml

from netbill.model.periods import Month
from support.billing import Network
from support.meter_files import channel, days, nem12

FOLDERS = sorted(path.parent for path in Path(__file__).parent.glob("*/scenario.yaml"))


def rows_of(path):
    return list(csv.DictReader(line for line in path.read_text().splitlines() if not line.startswith("#")))


def shape_as_nem12(rows):
    channels = {}
    for row in rows:
        minutes = int(row["minutes"])
        start, end = ((int(t[:2]) * 60 + int(t[3:])) // minutes for t in (row["hours"] or "00:00-24:00").split("-"))
        for day in days(row["from"], row["to"] or row["from"]):
            values = channels.setdefault((row["nmi"], row["suffix"]), {}).setdefault(day, [None] * (1440 // minutes))
            values[start:end] = [row["value"]] * (end - start)
    return nem12(*(channel(*name, values) for name, values in channels.items()))


def worked_out(arithmetic):
    """Factors joined by ` x `, each a number or a difference in brackets, over an optional divisor; to the cent."""
    factors, _, divisor = arithmetic.partition(" / ")
    terms = ([*map(Decimal, factor.strip("()").split(" - "))] for factor in factors.split(" x "))
    exact = math.prod(first - sum(rest) for first, *rest in terms) / Decimal(divisor or 1)
    return exact.quantize(Decimal("0.01"), ROUND_HALF_UP)


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_scenario_bills_to_the_cent(folder, tmp_path):
    scenario, specs = yaml.safe_load((folder / "scenario.yaml").read_text()), folder / "when" / "specs"
    expected, money = rows_of(folder / "then" / "lines.csv"), scenario.get("money", "amount")
    assert [Decimal(row[money]) for row in expected] == [worked_out(row["arithmetic"]) for row in expected]

    settings = scenario.get("settings", {})
    network = Network(tmp_path, scenario["network"], specs=specs if specs.is_dir() else None, **settings)
    texts = [path.read_text() for path in sorted((folder / "when").glob("*.csv"))]
    texts += [shape_as_nem12(rows_of(path)) for path in folder.glob("shape.csv")]
    assert network.load(*texts).faults == []
    for first, _, last in (months.partition("..") for months in scenario["months"].split()):
        for month in Month.parse(first).through(Month.parse(last or first)):
            network.run(str(month), max_held=0, allow_unofficial_prices=True)

    charges = scenario.get("charges")
    billed = [
        line | {money: Decimal(line[money]).scaleb(-2), "quantity": f"{Decimal(line['quantity']) / 10_000:f}"}
        for line in network.lines()
        if line[money] and (not charges or line["charge"] in charges)
    ]
    columns = [name for name in expected[0] if name != "arithmetic"]
    assert sorted([str(line[name] or "") for name in columns] for line in billed) == sorted(
        [row[name] for name in columns] for row in expected
    )
    for nmi, total in scenario.get("totals", {}).items():
        assert sum(line[money] for line in billed if line["nmi"] == nmi) == Decimal(total)
