"""Reads an inputs file. Every refusal names its line."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, fields, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from netbill.finance.regulatory import inputs
from netbill.finance.regulatory.consistency import problems
from netbill.finance.regulatory.years import Year
from netbill.model.errors import Fault, InputError, UsageError
from netbill.specs.shapes import Either, ListOf, MapOf, Record, Scalar, Shape, one_of
from netbill.specs.yaml_tree import Node, Place, read_tree

MAX_BYTES = 1_000_000
_MOST_FAULTS = 20
_DIGITS = r"(\d{1,13}|\d{1,3}(_\d{3}){1,3})(\.\d{1,10})?"


@dataclass(frozen=True)
class InputsFile:
    inputs: inputs.Inputs
    tree: Node

    def place(self, *path: str) -> Place:
        node = self.tree
        for key in path:
            node = node.value[key]
        return node.place


@dataclass(frozen=True)
class _Made:
    """A shape whose value, once it has been read without fault, is made into something else."""

    shape: Shape
    make: Callable[[Any], Any]

    def read(self, node: Node, what: str, faults: list[Fault]) -> Any:
        before = len(faults)
        value = self.shape.read(node, what, faults)
        return self.make(value) if len(faults) == before else None

    def schema(self) -> dict[str, Any]:
        return self.shape.schema()


def _section(kind: type, **keys: Shape) -> Shape:
    required = tuple(one.name for one in fields(kind) if one.default is MISSING and one.default_factory is MISSING)
    return _Made(Record({key: (shape, "") for key, shape in keys.items()}, required), lambda given: kind(**given))


def _year(text: str) -> Year:
    try:
        return Year.parse(text)
    except UsageError as error:
        raise ValueError(text) from error


def _by_year(shape: Shape) -> Shape:
    return _Made(MapOf(_YEAR, shape), lambda given: {_year(year): value for year, value in given.items()})


def _total(amounts: Mapping[str, Decimal]) -> Decimal:
    return sum(amounts.values(), inputs.ZERO)


_YEAR = Scalar("a regulatory year like 2023-24", r".*", _year)
_NAME = Scalar("a name of up to 80 printable characters", r"[^\x00-\x1f\x7f-\x9f]{1,80}")
_PART = one_of(*inputs.REGULATED)
_AMOUNT = Scalar("a number like -1234567.89 or -1_234_567.89", rf"[-+]?{_DIGITS}", Decimal)
_SIZE = Scalar("a number like 1234567.89, and not negative", _DIGITS, Decimal)
# The % is required: a bare 0.59 could as well mean 59%.
_PERCENT = Scalar("a percentage like 3.49%, under 100", r"[-+]?\d\d?(\.\d{1,12})?%", lambda t: Decimal(t[:-1]) / 100)
_NAMED_AMOUNTS = _Made(MapOf(_NAME, _AMOUNT), _total)
_SUM = Either({str: _AMOUNT, dict: _NAMED_AMOUNTS})
_AMOUNT_OR_LEDGER = replace(
    _AMOUNT,
    expected=f"`ledger` or {_AMOUNT.expected}",
    pattern=f"ledger|{_AMOUNT.pattern}",
    convert=lambda text: text if text == "ledger" else Decimal(text),
)

_ENTRY = _section(
    inputs.Entry,
    revenue=Either({str: _AMOUNT_OR_LEDGER, dict: _NAMED_AMOUNTS}),
    allowed=_SUM,
    unpaid=_SIZE,
    forgone=_SIZE,
    adjustment=_SUM,
)
_ACCOUNT = _section(
    inputs.Account,
    opening_balance=_AMOUNT,
    years=_by_year(_ENTRY),
    part=_PART,
    wacc=_by_year(_PERCENT),
    clears=Scalar("true or false", "true|false", lambda text: text == "true"),
)
_FILE = _section(
    inputs.Inputs,
    year=_YEAR,
    method=one_of("additive", "incremental"),
    cpi=_PERCENT,
    x_factor=_PERCENT,
    s_factor=_PERCENT,
    approved_revenue=_by_year(MapOf(_PART, _AMOUNT)),
    revenue_cap=_section(
        inputs.RevenueCap,
        smoothed_revenue=_SIZE,
        previous_smoothed_revenue=_SIZE,
        expired_s_factors=ListOf(_PERCENT),
        incentives=_SUM,
        adjustments=_SUM,
        pass_throughs=_SUM,
        remittal=_SUM,
    ),
    unders_and_overs=_section(
        inputs.UndersAndOvers,
        method=one_of("annual", "two_year_lag"),
        wacc=_by_year(_PERCENT),
        accounts=MapOf(_NAME, _ACCOUNT),
    ),
    side_constraint=_section(
        inputs.SideConstraint,
        incentives_change=_PERCENT,
        adjustments_change=_PERCENT,
        pass_throughs_change=_PERCENT,
        previous_year=_section(inputs.PreviousYear, incentives=_SUM, adjustments=_SUM, pass_throughs=_SUM),
        classes=MapOf(_NAME, _section(inputs.ClassRevenue, current=_SIZE, proposed=_SIZE)),
        quantities=MapOf(_NAME, MapOf(_NAME, _AMOUNT)),
    ),
)


def read_inputs(path: Path) -> InputsFile:
    tree = read_tree(str(path), _text(path))
    if tree is None:
        raise InputError(Fault(str(path), None, "the file is empty; it starts with a line like `year: 2023-24`"))
    faults: list[Fault] = []
    file = InputsFile(_FILE.read(tree, "the inputs", faults), tree)
    faults = faults or [file.place(*keys).fault(cause) for keys, cause in problems(file.inputs)]
    if faults:
        raise InputError(sorted(dict.fromkeys(faults), key=lambda fault: fault.line or 0)[:_MOST_FAULTS])
    return file


def _text(path: Path) -> str:
    with path.open("rb") as source:
        data = source.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(Fault(str(path), None, f"an inputs file may have at most {MAX_BYTES:,} bytes"))
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise Place(str(path), data.count(b"\n", 0, error.start) + 1).error(
            "not UTF-8 text; save it as UTF-8"
        ) from error
