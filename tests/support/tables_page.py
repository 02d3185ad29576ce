"""Writes docs/tables.md from the definitions in `netbill.model.tables`. Run this file after changing one."""

import importlib
import pkgutil
from pathlib import Path

from netbill.model import tables
from netbill.model.tables.base import Table

PAGE = Path(__file__).resolve().parents[2] / "docs" / "tables.md"
_OPENING = """# Tables

Every table of [the store](store.md), from the definitions in `jobs/netbill/model/tables`.
`python tests/support/tables_page.py` writes this page, and a test checks that it is current.
The codes of `Hold` and `Exclusion` are explained in [How a bill is worked out](billing.md)."""
_FIRST = ("files", "meter", "standing", "billing")  # as data flows, and before the modules that import from them
_IN_FORCE = {
    "all": "",
    "per_site": " In force: each site's rows from the latest commit that has any, within a month if it has months.",
    "latest": " In force: the rows of the latest commit that has any.",
}


def page():
    blocks, shown = [_OPENING], []
    for name in dict.fromkeys([*_FIRST, *(found.name for found in pkgutil.iter_modules(tables.__path__))]):
        module = importlib.import_module(f"{tables.__name__}.{name}")
        own = [value for value in vars(module).values() if isinstance(value, Table) and value not in shown]
        if own:
            blocks += [f"## {name.capitalize()}", module.__doc__.strip()]
        for table in own:
            blocks += _described(table, shown)
            shown.append(table)
    return "\n\n".join(blocks) + "\n"


def _described(table, shown):
    blocks = [f"### `{table.name}`", table.meaning + _IN_FORCE[table.current]]
    within = [other for other in shown if table.columns[: len(other.columns)] == other.columns]
    columns = table.columns
    if base := max(within, key=lambda other: len(other.columns), default=None):
        columns = columns[len(base.columns) :]
        blocks.append(f"It has the columns of `{base.name}`{', then:' if columns else '.'}")
    rows = [f"| `{column.name}` | {_type(column.type)} | {column.meaning} |" for column in columns]
    return [*blocks, "\n".join(["| Column | Type | Meaning |", "|---|---|---|", *rows])] if rows else blocks


def _type(arrow):
    return str(arrow).replace("list<item: int64>", "list of int64").partition("[")[0]


if __name__ == "__main__":
    PAGE.write_text(page())
