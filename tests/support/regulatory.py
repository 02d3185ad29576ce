"""Runs `netbill revenue` and reads its figures back."""

import json
from decimal import Decimal
from pathlib import Path

import yaml

EXAMPLE = Path(__file__).resolve().parents[2] / "docs" / "examples" / "revenue-2023-24.yaml"


class Figures:
    def __init__(self, finished):
        self.status, self.err = finished.status, finished.err
        self.cells = {(r["section"], r["item"], r["column"]): r["value"] for r in json.loads(finished.out or "[]")}

    def __getitem__(self, key):
        return Decimal(self.cells[key])

    def row(self, section, item):
        return [Decimal(value) for key, value in self.cells.items() if key[:2] == (section, item)]


def figures(netbill, year, inputs=None, *more):
    if inputs is not None:
        Path("inputs.yaml").write_text(inputs if isinstance(inputs, str) else yaml.safe_dump(inputs))
        more = ("--inputs", "inputs.yaml", *more)
    return Figures(netbill("revenue", year, "--format", "json", *more))
