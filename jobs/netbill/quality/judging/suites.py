"""Runs each table's suite as a Checkpoint. Only the worker process imports this."""

import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from numbers import Real
from string import Template

import great_expectations as gx
import pandas as pd
from great_expectations.core import ExpectationValidationResult
from great_expectations.data_context.types import base
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

from netbill.model.errors import NetbillError
from netbill.quality.judging.evidence import Cell, Columns, Evidence, Result, Results, SuiteFile, SuiteRule, check_name

_Columns = tuple[tuple[str, tuple[Cell, ...]], ...]  # names and values, in a form that can key a cache
_Parameters = tuple[tuple[str, float], ...]
_EXTREMES = ("expect_column_max_to_be_between", "expect_column_min_to_be_between")


class Suites:
    def __init__(self) -> None:
        config = base.DataContextConfig(
            store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
            progress_bars=base.ProgressBarsConfig(globally=False),
            analytics_enabled=False,
        )
        self._context = gx.get_context(project_config=config, mode="ephemeral")
        asset = self._context.data_sources.add_pandas("netbill").add_dataframe_asset("reconciliation")
        self._batches = asset.add_batch_definition_whole_dataframe("draft")
        self._checkpoint = cache(self._add_checkpoint)
        # The same suite on the same values gives the same result, and month after month many are the same zeros.
        self._results = lru_cache(maxsize=256)(self._run)
        self._rules: dict[tuple[str | None, _Parameters], SuiteRule] = {}

    def judge(self, evidence: Evidence) -> Results:
        """Return the results of each table's suite. Raises NetbillError for a file that is not a suite."""
        return {
            name: self._judge(name, table, evidence.suites[name], evidence.parameters)
            for name, table in evidence.tables.items()
        }

    def _judge(self, name: str, table: Columns, file: SuiteFile, parameters: Mapping[str, float]) -> tuple[Result, ...]:
        try:
            suite = self._checkpoint(file.text).validation_definitions[0].suite
        except Exception as error:  # the library has no one error for a faulty suite
            remedy = "correct it, or remove it to use the bundled one" if file.own else "reinstall netbill"
            raise NetbillError(f"{file.place}: not a usable suite ({_one_line(error)}); {remedy}") from error
        columns = tuple((column, tuple(table[column])) for column in _columns_read(suite, table))
        try:
            return self._results(file.text, columns, tuple(pair for pair in parameters.items() if pair[0] in file.text))
        except Exception as error:  # such as a parameter that netbill does not supply
            return (Result(SuiteRule(name, f"The suite of {name} can be run", True), False, error=_one_line(error)),)

    def _add_checkpoint(self, text: str) -> gx.Checkpoint:
        """Return a Checkpoint of one suite. A Checkpoint gives all its suites one DataFrame, so each has its own."""
        name = hashlib.sha256(text.encode()).hexdigest()
        suite = gx.ExpectationSuite(**json.loads(text) | {"name": name, "id": None})
        if not suite.expectations:
            raise ValueError("it expects nothing")
        definition = gx.ValidationDefinition(name=name, data=self._batches, suite=self._context.suites.add(suite))
        definitions = [self._context.validation_definitions.add(definition)]
        checkpoint = gx.Checkpoint(name=name, validation_definitions=definitions, result_format="COMPLETE")
        return self._context.checkpoints.add(checkpoint)

    def _run(self, text: str, columns: _Columns, parameters: _Parameters) -> tuple[Result, ...]:
        checkpoint, table = self._checkpoint(text), dict(columns)
        ran = checkpoint.run({"dataframe": pd.DataFrame(table)}, expectation_parameters=dict(parameters))
        (validation,) = ran.run_results.values()
        by_id = {one.expectation_config.id: one for one in validation.results if one.expectation_config}
        in_order = (by_id[expectation.id] for expectation in checkpoint.validation_definitions[0].suite.expectations)
        return tuple(self._result(found, table, parameters) for found in in_order)

    def _result(self, found: ExpectationValidationResult, table: Columns, parameters: _Parameters) -> Result:
        expectation = found.expectation_config
        assert expectation  # it was found by its id
        if (expectation.id, parameters) not in self._rules:
            self._rules[expectation.id, parameters] = _rule(expectation)
        rule = self._rules[expectation.id, parameters]
        if error := next(_errors(found.exception_info), ""):
            return Result(rule, False, error=error)
        observed = found.result.get("observed_value")
        if expectation.type in _EXTREMES:
            if observed is None:  # no rows, so none is at fault
                return Result(rule, True)
            rows = () if found.success else _out_of_bounds(table[rule.columns[0]], rule, expectation.kwargs)
        else:
            rows = tuple(map(int, found.result.get("unexpected_index_list") or ()))
        return Result(rule, bool(found.success), _cell(observed), rows)


def _columns_read(suite: gx.ExpectationSuite, columns: Iterable[str]) -> list[str]:
    """Return the columns that the suite names, or all if it has a condition or expects something of the table."""
    named: set[str] = set()
    for expectation in suite.expectations:
        its = {getattr(expectation, key) for key in ("column", "column_A", "column_B") if hasattr(expectation, key)}
        if not its or getattr(expectation, "row_condition", None):
            return list(columns)
        named |= its
    return [column for column in columns if column in named]


def _rule(expectation: ExpectationConfiguration) -> SuiteRule:
    kwargs, meta = expectation.kwargs, expectation.meta or {}
    statement = _statement(expectation)
    return SuiteRule(
        name=check_name(expectation.type, kwargs, meta),
        meaning=expectation.description or statement,
        blocking=expectation.severity == "critical",
        statement=statement,
        columns=tuple(kwargs[key] for key in ("column", "column_A", "column_B") if key in kwargs),
        bounds=tuple((key, kwargs[key]) for key in ("min_value", "max_value") if isinstance(kwargs.get(key), Real)),
        meta=tuple((key, value) for key, value in meta.items() if isinstance(value, str)),
    )


def _statement(configuration: ExpectationConfiguration) -> str:
    """Return the rule as Great Expectations words it, in plain text."""
    expectation = configuration.to_domain_obj()
    expectation.description = None  # which it would give instead
    expectation.render()
    wordings = (content.value for content in expectation.rendered_content or ())
    wording = next((one for one in wordings if one.template), None)
    if wording is None:
        return configuration.type
    values = {name: parameter["value"] for name, parameter in (wording.params or {}).items()}
    shown = {name: f"{value:,.15g}" if isinstance(value, float) else value for name, value in values.items()}
    return Template(str(wording.template)).safe_substitute(shown)


def _errors(info: Mapping[str, object]) -> Iterator[str]:
    """Yield the message of each exception, which is the expectation's own or that of one of its metrics."""
    if info.get("raised_exception"):
        yield _one_line(info.get("exception_message"))
    for value in info.values():
        if isinstance(value, Mapping):
            yield from _errors(value)
        elif getattr(value, "raised_exception", False):
            yield _one_line(getattr(value, "exception_message", None))


def _out_of_bounds(values: Iterable[Cell], rule: SuiteRule, kwargs: Mapping[str, object]) -> tuple[int, ...]:
    """Return the rows that break a rule on a column's maximum or minimum, for which the library names none."""
    bounds = dict(rule.bounds)
    low, high = bounds.get("min_value", -math.inf), bounds.get("max_value", math.inf)
    strict = [bound for bound, key in ((low, "strict_min"), (high, "strict_max")) if kwargs.get(key)]
    return tuple(
        row
        for row, value in enumerate(values)
        if not isinstance(value, str) and (not low <= value <= high or value in strict)
    )


def _cell(value: object) -> Cell | None:
    if isinstance(value, Real):
        return float(value)
    return None if value is None else str(value)


def _one_line(error: object) -> str:
    return " ".join(str(error).split()).removeprefix("Error: ").rstrip(".")
