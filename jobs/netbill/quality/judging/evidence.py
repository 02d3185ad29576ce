"""What goes to Great Expectations' process, and what comes back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

Cell = str | int | float
Columns = Mapping[str, Sequence[Cell]]


@dataclass(frozen=True)
class SuiteFile:
    place: str  # where a user finds it
    text: str
    own: bool = False  # the user's, in place of the bundled one


@dataclass(frozen=True)
class Evidence:
    tables: Mapping[str, Columns]
    suites: Mapping[str, SuiteFile]  # each under the name of its table
    parameters: Mapping[str, float]  # what a suite's `$PARAMETER` can name


@dataclass(frozen=True)
class SuiteRule:
    """One expectation of a suite, with its parameters filled in."""

    name: str
    meaning: str
    blocking: bool
    statement: str = ""  # in Great Expectations' words
    columns: tuple[str, ...] = ()
    bounds: tuple[tuple[str, float], ...] = ()  # `min_value` and `max_value`, if it has them
    meta: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Result:
    rule: SuiteRule
    passed: bool
    observed: Cell | None = None  # of a rule on a whole column, such as its maximum
    rows: tuple[int, ...] = ()  # those at fault, where the rule tells
    error: str = ""  # why it could not be evaluated


Results = dict[str, tuple[Result, ...]]  # by table


def check_name(expectation_type: str, kwargs: Mapping[str, object], meta: Mapping[str, object]) -> str:
    """Return the name under which an expectation is reported."""
    return str(meta.get("name") or kwargs.get("column") or kwargs.get("column_A") or expectation_type)
