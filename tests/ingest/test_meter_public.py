"""Other people's meter files, against totals that were worked out without netbill."""

import csv
import json
import re
from collections import defaultdict
from decimal import Decimal

from netbill.loading.inspection import inspect_files

# The published totals of these count some days twice. None is a tie with different values, which is refused.
OVERLAPPING = {
    ("Example_NEM12_powercor.csv", "E1"): None,
    ("Example_NEM12_powercor.csv", "Q1"): None,
    ("Example_NEM12_powercor_missing_fields.csv", "E1"): None,
    ("Example_NEM12_powercor_missing_fields.csv", "Q1"): None,
    ("Example_NEM12_powercor.csv.zip", "E1"): 48 * Decimal("1.111"),  # one day, sent twice
    ("Example_NEM12_powercor.csv.zip", "Q1"): 48 * Decimal("2.222"),
    # Three reads of 10 kWh with one stamp. The last is an estimate, and loses to the substitute that it overlaps.
    ("nem13#18#INTEGM#NEMMCO.zip", "11"): 20,
    ("nem13#18#INTEGM#NEMMCO.zip", "41"): 20,
}


def _rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_clean_and_tolerable_files_give_their_totals(shared):
    public = shared / "mdff" / "public"
    expected, paths = {}, set()
    for row in _rows(public / "expected.csv"):
        if row["file_status"] != "invalid" and row["uom"].upper().endswith("H"):
            path = public / row["file"]
            total = Decimal(row["total"]) * {"M": 1000, "K": 1}.get(row["uom"][0].upper(), Decimal("0.001"))
            expected[str(path), row["nmi"].upper(), row["suffix"]] = OVERLAPPING.get((path.name, row["suffix"]), total)
            paths.add(path)
    totals = {(r["file"], r["nmi"], r["suffix"]): r["total"] for r in inspect_files(paths).totals.to_pylist()}
    assert len(expected) > 300
    assert totals == {key: total for key, total in expected.items() if total is not None}


def test_invalid_files_are_refused_or_warned_of_at_their_line(shared):
    public = shared / "mdff" / "public"
    invalid = [row for row in _rows(public / "index.csv") if row["status"] == "invalid"]
    accepted = defaultdict(list)
    for row in invalid:
        found = inspect_files([public / row["file"]])
        first = (found.faults or found.warnings)[0]
        assert str(first.line) in re.findall(r"line (\d+)", row["errors"]), first
        if not found.faults:
            accepted[first.cause.split(";")[0]].append(row["file"])
    assert set(accepted) == {"suffix E1 is not listed in NMIConfiguration", "400 records cover part of the day"}


def test_edge_cases_give_their_results(shared, netbill):
    folder = shared / "mdff" / "cases"
    for name, case in json.loads((folder / "expected.json").read_text())["cases"].items():
        status, out, err = netbill("inspect", folder / name, "--format", "json")
        assert status == (case["result"] == "refuse"), name
        assert _channels(json.loads(out)) == _channels(case.get("channels", [])), name
        assert ("warning: " in err) == ("warn" in case), name
        assert status == 0 or err.startswith(f"{folder / name}:{case['line']}: "), name


def _channels(rows):
    return sorted((row["nmi"], row["suffix"], row["unit"], Decimal(row["total"]), row["days"]) for row in rows)
