"""What an inputs file holds. Amounts are exact decimals; a percentage is held as a fraction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from netbill.finance.regulatory.years import Year

Part = Literal["duos", "tuos", "js"]
REGULATED: tuple[Part, ...] = ("duos", "tuos", "js")
ZERO = Decimal(0)


@dataclass(frozen=True)
class RevenueCap:
    smoothed_revenue: Decimal | None = None
    previous_smoothed_revenue: Decimal | None = None
    expired_s_factors: Sequence[Decimal] = ()
    incentives: Decimal = ZERO
    adjustments: Decimal = ZERO
    pass_throughs: Decimal = ZERO
    remittal: Decimal = ZERO


@dataclass(frozen=True)
class Entry:
    """One year of an unders and overs account."""

    revenue: Decimal | Literal["ledger"] | None = None
    allowed: Decimal | None = None
    unpaid: Decimal = ZERO
    forgone: Decimal = ZERO
    adjustment: Decimal = ZERO


@dataclass(frozen=True)
class Account:
    opening_balance: Decimal
    years: Mapping[Year, Entry]
    part: Part | None = None
    wacc: Mapping[Year, Decimal] = field(default_factory=dict)
    clears: bool = True


@dataclass(frozen=True)
class UndersAndOvers:
    accounts: Mapping[str, Account]
    method: Literal["annual", "two_year_lag"] = "annual"
    wacc: Mapping[Year, Decimal] = field(default_factory=dict)

    def part_of(self, name: str) -> Part | None:
        return self.accounts[name].part or next((part for part in REGULATED if part == name), None)

    def named(self, part: Part) -> list[str]:
        return [name for name in self.accounts if self.part_of(name) == part]

    def rates(self, name: str) -> dict[Year, Decimal]:
        return {**self.wacc, **self.accounts[name].wacc}


@dataclass(frozen=True)
class ClassRevenue:
    current: Decimal
    proposed: Decimal


@dataclass(frozen=True)
class PreviousYear:
    """Last year's factors as they were approved, never as later updated."""

    incentives: Decimal
    adjustments: Decimal
    pass_throughs: Decimal


@dataclass(frozen=True)
class SideConstraint:
    incentives_change: Decimal | None = None
    adjustments_change: Decimal | None = None
    pass_throughs_change: Decimal | None = None
    previous_year: PreviousYear | None = None
    classes: Mapping[str, ClassRevenue] = field(default_factory=dict)
    quantities: Mapping[str, Mapping[str, Decimal]] = field(default_factory=dict)


@dataclass(frozen=True)
class Inputs:
    year: Year
    method: Literal["additive", "incremental"] | None = None
    cpi: Decimal | None = None
    x_factor: Decimal | None = None
    s_factor: Decimal = ZERO
    approved_revenue: Mapping[Year, Mapping[Part, Decimal]] = field(default_factory=dict)
    revenue_cap: RevenueCap | None = None
    unders_and_overs: UndersAndOvers | None = None
    side_constraint: SideConstraint | None = None
