"""Words the suites' results as the findings of a verdict."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from netbill.model.text import count
from netbill.model.verdict import Finding
from netbill.quality.judging.evidence import Cell, Columns, Result, SuiteFile
from netbill.quality.judging.figures import unit_of, worded
from netbill.quality.judging.suite_files import bundled_suites, check_names

_ROWS_NAMED = 5
Samples = Mapping[str, Sequence[str]]  # NMIs at fault, by the name of a check or a column


@dataclass(frozen=True)
class JudgedTable:
    """One reconciliation table, and what its suite made of it."""

    name: str
    table: Columns
    suite: SuiteFile
    results: tuple[Result, ...]

    @property
    def size(self) -> int:
        return len(next(iter(self.table.values())))

    def row(self, number: int) -> dict[str, Cell]:
        return {name: values[number] for name, values in self.table.items()}

    def findings(self, samples: Samples) -> Iterator[Finding]:
        """Yield a finding for each check. Expectations that share a `meta.name` and a severity are one check."""
        checks: dict[object, list[Result]] = {}
        for number, result in enumerate(self.results):
            rule = result.rule
            shared = "name" in dict(rule.meta) and not result.error
            checks.setdefault((rule.name, rule.blocking) if shared else number, []).append(result)
        for results in checks.values():
            yield self._finding(next((one for one in results if not one.passed), results[0]), samples)

    def observed(self, result: Result) -> str:
        """Return the value that a rule was tested on: for a pair of columns, the total of each."""
        columns = result.rule.columns
        if result.error:
            return result.error
        if result.observed is not None:
            return worded(result.observed, unit_of(columns[0]) if columns else "")
        if not self.size:
            return "no rows"
        if self.size == len(columns) == 1:
            return worded(self.table[columns[0]][0], unit_of(columns[0]))
        at_fault = f"{len(result.rows):,} of {count(self.size, 'row')} at fault"
        totals = self._totals(range(self.size))
        if len(columns) == 2 and set(columns) <= totals.keys():
            pair = " against ".join(worded(totals[column], unit_of(column)) for column in columns)
            return f"{pair}, with {at_fault}" if result.rows else pair
        return at_fault

    def _finding(self, result: Result, samples: Samples) -> Finding:
        rule = result.rule
        if result.passed:
            return Finding(rule.name, rule.meaning, rule.blocking, passed=True)
        if result.error:  # whatever its severity, since nobody knows what it would have found
            detail = f"it could not be evaluated ({result.error}). Correct {self.suite.place}"
            return Finding(rule.name, rule.meaning, True, False, detail)
        remedy = dict(rule.meta).get("remedy")
        sites = next((samples[name] for name in (rule.name, *rule.columns) if name in samples), ())
        detail = self._found(result) + (f". {remedy}" if remedy else "")
        return Finding(rule.name, rule.meaning, rule.blocking, False, detail, tuple(sites))

    def _found(self, result: Result) -> str:
        rule, meta = result.rule, dict(result.rule.meta)
        unit = unit_of(rule.columns[0]) if rule.columns else ""
        known = {key: worded(bound, unit) for key, bound in rule.bounds} | {"observed": self.observed(result)}
        rows = [self.row(number) for number in result.rows[:_ROWS_NAMED]]
        more = [f"and {len(result.rows) - len(rows):,} more"] if len(result.rows) > len(rows) else []
        if "each" in meta and rows:
            return "; ".join([*(_filled(meta["each"], {**row, **known}) for row in rows), *more])
        found = f"observed {known['observed']}, where {rule.statement.rstrip('.')}"
        if "found" in meta:
            found = _filled(meta["found"], {**self._totals(result.rows or range(self.size)), **known})
        return f"{found}, in {'; '.join([*map(_place, rows), *more])}" if rows else found

    def _totals(self, rows: Sequence[int]) -> dict[str, Cell]:
        cells = {name: [values[row] for row in rows] for name, values in self.table.items()}
        numbers = {name: [one for one in found if not isinstance(one, str)] for name, found in cells.items()}
        return {name: sum(found) for name, found in numbers.items() if len(found) == len(rows)}


def left_out(judged: Sequence[JudgedTable]) -> Iterator[Finding]:
    """Yield a warning if the user's own suites lack a bundled check, such as one that an upgrade added."""
    own = [one for one in judged if one.suite.own]
    bundled = bundled_suites() if own else {}
    gaps = []
    for one in own:
        stated = {result.rule.name for result in one.results}
        if missing := [name for name in check_names(bundled[one.name]) if name not in stated]:
            gaps.append(f"{one.suite.place} leaves out {', '.join(missing)}")
    if gaps:
        remedy = "`netbill check --write-suites DIR` writes the bundled suites to copy from"
        yield Finding(
            "checks_left_out", "Your own suites have every bundled check", False, False, f"{'; '.join(gaps)}. {remedy}"
        )


def _filled(wording: str, values: Mapping[str, Cell]) -> str:
    """Return the wording with a value for each `{name}`. A name that has none is left as it is."""
    return re.sub(r"\{(\w+)\}", lambda name: worded(values.get(name[1], name[0]), unit_of(name[1])), wording)


def _place(row: Mapping[str, Cell]) -> str:
    return ", ".join(f"{name} {value}" for name, value in row.items() if isinstance(value, str) and value)
