"""The Data Docs of one check. Great Expectations' own page would fetch scripts, so its results are set in ours."""

from collections.abc import Sequence
from typing import NamedTuple

from netbill.model.verdict import Verdict
from netbill.quality.judging.evidence import Cell
from netbill.quality.judging.figures import RAW_UNITS, in_units, restated, unit_of, worded
from netbill.quality.judging.findings import JudgedTable
from netbill.render.html import render

_ROWS_SHOWN = 100


class _Listing(NamedTuple):
    """A table's rows as the page shows them, with those at fault first."""

    is_number: dict[str, bool]  # by column
    rows: list[list[str]]
    at_fault: int  # how many of them


def data_docs(title: str, verdict: Verdict, judged: Sequence[JudgedTable]) -> str:
    """Return the page: the verdict, then each rule with what was observed, and each table."""
    chapters = [(one, _listing(one)) for one in judged]
    return render("netbill.quality.judging", "data_docs.html", title=title, verdict=verdict, chapters=chapters)


def _listing(judged: JudgedTable) -> _Listing:
    faulty = {row for result in judged.results if not result.passed for row in result.rows}
    named = [column for result in judged.results for column in result.rule.columns if column in judged.table]
    keys = [column for column, values in judged.table.items() if values and isinstance(values[0], str)]
    others = [column for column in judged.table if column not in restated(judged.name)]
    columns = list(dict.fromkeys([*keys, *named, *others]))
    # A column that a rule names is shown as the rule sees it.
    raw_units = {column: unit for column, unit in RAW_UNITS.get(judged.name, {}).items() if column not in named}

    def shown(column: str, value: Cell) -> str:
        unit = raw_units.get(column)
        return worded(in_units(value, unit), unit) if unit else worded(value, unit_of(column))

    order = sorted(range(judged.size), key=lambda row: row not in faulty)[:_ROWS_SHOWN]
    rows = [[shown(column, judged.table[column][row]) for column in columns] for row in order]
    return _Listing({column: column not in keys for column in columns}, rows, len(faulty))
