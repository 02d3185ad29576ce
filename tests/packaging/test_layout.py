"""The source keeps the shape that the architecture page describes."""

import ast
import re
import tomllib
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCE = {path: path.read_text() for path in (ROOT / "jobs" / "netbill").rglob("*.py")}
PACKAGES = sorted(path.parent.name for path in (ROOT / "jobs" / "netbill").glob("*/__init__.py"))


def test_the_architecture_page_has_every_package_in_its_layer():
    page = (ROOT / "docs" / "architecture.md").read_text()
    shown = {name: int(layer) for layer, name in re.findall(r"^\| (\d+) \| `(\w+)` \|", page, re.MULTILINE)}
    layers = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"][0]["layers"]
    enforced = {name: number for number, layer in enumerate(layers, 1) for name in layer.split(" | ")}
    assert shown == {name: enforced[name] for name in PACKAGES}


def test_no_package_is_over_fifteen_percent_of_the_source():
    lines = Counter()
    for path, text in SOURCE.items():
        lines[path.relative_to(ROOT / "jobs" / "netbill").parts[0]] += text.count("\n")
    assert [name for name, own in lines.items() if own > 0.15 * lines.total()] == []


def test_no_two_classes_share_a_name():
    nodes = (node for text in SOURCE.values() for node in ast.parse(text).body)
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, uses in names.items() if uses > 1] == []
