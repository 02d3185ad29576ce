"""What an inputs file holds, as dataclasses that Pydantic validates. A percentage is held as a fraction."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AfterValidator, ConfigDict, GetPydanticSchema, model_validator

from netbill.finance.regulatory.years import Year
from netbill.model.errors import UsageError
from netbill.specs.reading import Either, with_hints
from netbill.tariffs.fields import Scalar

Part = Literal["duos", "tuos", "js"]
REGULATED: tuple[Part, ...] = ("duos", "tuos", "js")
ZERO = Decimal(0)


def _year(text: str) -> Year:
    try:
        return Year.parse(text)
    except UsageError as error:
        raise ValueError(text) from error


_DIGITS = r"(\d{1,13}|\d{1,3}(_\d{3}){1,3})(\.\d{1,10})?"
_AMOUNT = Scalar("a number like -1234567.89 or -1_234_567.89", rf"[-+]?{_DIGITS}", Decimal)
_OR_LEDGER = Scalar(
    f"`ledger` or {_AMOUNT.expected}", f"ledger|{_AMOUNT.pattern}", lambda t: t if t == "ledger" else Decimal(t)
)
# The % is required: a bare 0.59 could as well mean 59%.
_PERCENT = Scalar("a percentage like 3.49%, under 100", r"[-+]?\d\d?(\.\d{1,12})?%", lambda t: Decimal(t[:-1]) / 100)
_Year = Annotated[Year, Scalar("a regulatory year like 2023-24", r".*", _year)]
_Name = Annotated[str, Scalar("a name of up to 80 printable characters", r"[^\x00-\x1f\x7f-\x9f]{1,80}", str)]
_Amount = Annotated[Decimal, _AMOUNT]
_Size = Annotated[Decimal, Scalar("a number like 1234567.89, and not negative", _DIGITS, Decimal)]
_Percent = Annotated[Decimal, _PERCENT]
_Total = Annotated[  # of named amounts
    Decimal,
    GetPydanticSchema(lambda _, handler: handler(dict[_Name, _Amount])),
    AfterValidator(lambda amounts: sum(amounts.values(), ZERO)),
]
_Sum = Annotated[_Amount | _Total, Either()]


class _Section:
    __pydantic_config__ = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _hinted(cls, data: object) -> object:
        return with_hints(data, cls.__annotations__)


@dataclass(frozen=True)
class RevenueCap(_Section):
    smoothed_revenue: _Size | None = None
    previous_smoothed_revenue: _Size | None = None
    expired_s_factors: tuple[_Percent, ...] = ()
    incentives: _Sum = ZERO
    adjustments: _Sum = ZERO
    pass_throughs: _Sum = ZERO
    remittal: _Sum = ZERO


@dataclass(frozen=True)
class Entry(_Section):
    """One year of an unders and overs account."""

    revenue: Annotated[Annotated[Decimal | Literal["ledger"], _OR_LEDGER] | _Total, Either()] | None = None
    allowed: _Sum | None = None
    unpaid: _Size = ZERO
    forgone: _Size = ZERO
    adjustment: _Sum = ZERO


@dataclass(frozen=True)
class Account(_Section):
    opening_balance: _Amount
    years: dict[_Year, Entry]
    part: Part | None = None
    wacc: dict[_Year, _Percent] = field(default_factory=dict)
    clears: Annotated[bool, Scalar("true or false", "true|false", lambda text: text == "true")] = True


@dataclass(frozen=True)
class UndersAndOvers(_Section):
    accounts: dict[_Name, Account]
    method: Literal["annual", "two_year_lag"] = "annual"
    wacc: dict[_Year, _Percent] = field(default_factory=dict)

    def part_of(self, name: str) -> Part | None:
        return self.accounts[name].part or next((part for part in REGULATED if part == name), None)

    def named(self, part: Part) -> list[str]:
        return [name for name in self.accounts if self.part_of(name) == part]

    def rates(self, name: str) -> dict[Year, Decimal]:
        return {**self.wacc, **self.accounts[name].wacc}


@dataclass(frozen=True)
class ClassRevenue(_Section):
    current: _Size
    proposed: _Size


@dataclass(frozen=True)
class PreviousYear(_Section):
    """Last year's factors as they were approved, never as later updated."""

    incentives: _Sum
    adjustments: _Sum
    pass_throughs: _Sum


@dataclass(frozen=True)
class SideConstraint(_Section):
    incentives_change: _Percent | None = None
    adjustments_change: _Percent | None = None
    pass_throughs_change: _Percent | None = None
    previous_year: PreviousYear | None = None
    classes: dict[_Name, ClassRevenue] = field(default_factory=dict)
    quantities: dict[_Name, dict[_Name, _Amount]] = field(default_factory=dict)


@dataclass(frozen=True)
class RegulatoryInputs(_Section):
    year: _Year
    method: Literal["additive", "incremental"] | None = None
    cpi: _Percent | None = None
    x_factor: _Percent | None = None
    s_factor: _Percent = ZERO
    approved_revenue: dict[_Year, dict[Part, _Amount]] = field(default_factory=dict)
    revenue_cap: RevenueCap | None = None
    unders_and_overs: UndersAndOvers | None = None
    side_constraint: SideConstraint | None = None
