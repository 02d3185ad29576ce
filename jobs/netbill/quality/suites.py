"""Runs each table's suite file. Only the worker process imports this."""

import json
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import great_expectations as gx
import pandas as pd
from great_expectations.data_context.types import base

from netbill.model.errors import NetbillError
from netbill.model.verdict import Finding
from netbill.quality.data_docs import Chapter, DataDocs
from netbill.quality.judge import Evidence, Judgement

_PLACES_NAMED = 3


class Suites:
    def __init__(self) -> None:
        config = base.DataContextConfig(
            store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
            progress_bars=base.ProgressBarsConfig(globally=False),
            analytics_enabled=False,
        )
        source = gx.get_context(project_config=config, mode="ephemeral").data_sources.add_pandas("netbill")
        self._batches = source.add_dataframe_asset("reconciliation").add_batch_definition_whole_dataframe("draft")
        self._docs = DataDocs()
        # The same suite on the same values gives the same result, and month after month they are the same zeros.
        self._validated = lru_cache(maxsize=256)(self._validate)

    def judge(self, evidence: Evidence) -> Judgement:
        chapters = [self._chapter(name, evidence) for name in evidence.tables]
        findings = tuple(finding for chapter in chapters for finding in chapter.findings)
        return Judgement(findings, self._docs.page(evidence, chapters))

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

    def _validate(self, suite: str, columns: tuple[tuple[str, tuple[Any, ...]], ...]) -> tuple[list[Any], list[str]]:
        result = self._batches.get_batch({"dataframe": pd.DataFrame(dict(columns))}).validate(_suite(suite))
        return result.results, self._docs.results(result)


def _columns_read(suite: Any, table: Mapping[str, Any]) -> list[str]:
    """Those that the suite names; all of them if it has a condition, or expects something of the whole table."""
    if all(
        hasattr(expected, "column") and not getattr(expected, "row_condition", None) for expected in suite.expectations
    ):
        return [column for column in table if any(expected.column == column for expected in suite.expectations)]
    return list(table)


@cache
def _suite(text: str) -> Any:
    suite = gx.ExpectationSuite(**json.loads(text))
    if not suite.expectations:
        raise ValueError("it expects nothing")
    return suite


def _finding(table: Any, found: Any, samples: Mapping[str, Sequence[str]]) -> Finding:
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


def _place(row: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} {value}" for name, value in row.items() if isinstance(value, str) and value)
