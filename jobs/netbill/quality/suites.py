"""Runs each table's suite file, and renders the Data Docs. Only the worker process imports this.

Great Expectations renders each result. Its own page around them would fetch scripts, so ours is used.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import great_expectations as gx
import pandas as pd
from great_expectations.core import ExpectationValidationResult
from great_expectations.data_context.types import base
from great_expectations.render.renderer.page_renderer import ValidationResultsPageRenderer
from great_expectations.render.view.view import DefaultJinjaSectionView

from netbill.model.errors import NetbillError
from netbill.model.verdict import Finding, Verdict
from netbill.quality.judge import Evidence, Judgement

_PLACES_NAMED = 3
_ROWS_SHOWN = 100
_Columns = tuple[tuple[str, tuple[str | int, ...]], ...]  # names and values, in a form that can key a cache


class Chapter(NamedTuple):
    """One reconciliation table, and what its suite made of it."""

    name: str
    table: pd.DataFrame
    results: list[str]  # as Great Expectations renders them
    findings: tuple[Finding, ...]

    @property
    def rows(self) -> list[dict[str, str | int]]:
        """The rows to show, with those at fault first."""
        failed = [finding.name for finding in self.findings if not finding.passed and finding.name in self.table]
        table = self.table.sort_values(failed, ascending=False, kind="stable") if failed else self.table
        return list(table[:_ROWS_SHOWN].to_dict("records"))


class Suites:
    def __init__(self) -> None:
        config = base.DataContextConfig(
            store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
            progress_bars=base.ProgressBarsConfig(globally=False),
            analytics_enabled=False,
        )
        source = gx.get_context(project_config=config, mode="ephemeral").data_sources.add_pandas("netbill")
        self._batches = source.add_dataframe_asset("reconciliation").add_batch_definition_whole_dataframe("draft")
        self._renderer: Any = ValidationResultsPageRenderer()
        self._view: Any = DefaultJinjaSectionView(custom_views_directory=Path(__file__).with_name("templates"))
        self._template = self._view.env.get_template("data_docs.html")
        # The same suite on the same values gives the same result, and month after month they are the same zeros.
        self._validated = lru_cache(maxsize=256)(self._validate)

    def judge(self, evidence: Evidence) -> Judgement:
        chapters = [self._chapter(name, evidence) for name in evidence.tables]
        findings = tuple(finding for chapter in chapters for finding in chapter.findings)
        page = self._template.render(title=evidence.title, verdict=Verdict(evidence.draft, findings), chapters=chapters)
        return Judgement(findings, str(page))

    def _chapter(self, name: str, evidence: Evidence) -> Chapter:
        path = Path(evidence.suites, f"{name}.json")
        try:
            suite = _suite(text := path.read_text(encoding="utf-8"))
        except Exception as error:  # the library has no one error for a faulty suite
            raise NetbillError(f"{path}: not a usable suite ({error}); restore it, or reinstall netbill") from error
        table = evidence.tables[name]
        # A table with no rows has nothing at fault, but would have no maximum to pass with.
        columns = tuple((column, tuple(table[column] or [0])) for column in _columns_read(suite, table))
        results, rendered = self._validated(text, columns)
        frame = pd.DataFrame(table)
        return Chapter(name, frame, rendered, tuple(_finding(frame, found, evidence.samples) for found in results))

    def _validate(self, suite: str, columns: _Columns) -> tuple[list[ExpectationValidationResult], list[str]]:
        """Return the result of each expectation, and the same as sections of HTML."""
        result = self._batches.get_batch({"dataframe": pd.DataFrame(dict(columns))}).validate(_suite(suite))
        result.meta["run_id"] = gx.RunIdentifier()
        sections = self._renderer.render(result).sections[1:]  # the first is an overview, with links out
        html = [self._view.render({"section": section.to_json_dict(), "section_loop": {}}) for section in sections]
        return result.results, html


def _columns_read(suite: gx.ExpectationSuite, columns: Iterable[str]) -> list[str]:
    """Return the columns that the suite names, or all if it has a condition or expects something of the table."""
    named = {
        None if getattr(one, "row_condition", None) else getattr(one, "column", None) for one in suite.expectations
    }
    return [column for column in columns if column in named or None in named]


@cache
def _suite(text: str) -> gx.ExpectationSuite:
    suite = gx.ExpectationSuite(**json.loads(text))
    if not suite.expectations:
        raise ValueError("it expects nothing")
    return suite


def _finding(table: pd.DataFrame, found: Any, samples: Mapping[str, Sequence[str]]) -> Finding:
    expectation = found.expectation_config
    column, meta = expectation.kwargs.get("column", expectation.type), expectation.meta or {}
    meaning, blocking = expectation.description or column, expectation.severity == "critical"
    if found.success:
        return Finding(column, meaning, blocking, passed=True)
    if "found" not in meta or column not in table:
        detail = f"observed {found.result}" if found.result else "it could not be evaluated; correct the suite"
        return Finding(column, meaning, blocking, False, detail)
    rows = table[table[column] != 0]
    places = [_place(row) for row in rows[:_PLACES_NAMED].to_dict("records")]
    if len(rows) > len(places):
        places.append(f"and {len(rows) - len(places):,} more")
    what = meta["found"].format_map({name: f"{total:,}" for name, total in rows.sum(numeric_only=True).items()})
    detail = f"{what}, in {'; '.join(places)}" + (f". {meta['remedy']}" if "remedy" in meta else "")
    return Finding(column, meaning, blocking, False, detail, tuple(samples.get(column, ())))


def _place(row: Mapping[str, str | int]) -> str:
    return ", ".join(f"{name} {value}" for name, value in row.items() if isinstance(value, str) and value)
