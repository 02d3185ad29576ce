"""The control mechanism: total allowable revenue, its unders and overs accounts, and the side constraint."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from netbill.finance.regulatory.inputs import (
    REGULATED,
    ZERO,
    Account,
    Part,
    RegulatoryInputs,
    RevenueCap,
    SideConstraint,
)
from netbill.finance.regulatory.years import Year

THRESHOLD = Decimal("0.02")  # National Electricity Rules, clause 6.18.6


class AllowableRevenue(NamedTuple):
    """The terms of the revenue cap. Its fields name the rows that users see."""

    adjusted_smoothed_revenue: Decimal
    incentives: Decimal
    balancing: Decimal
    adjustments: Decimal
    pass_throughs: Decimal
    remittal: Decimal

    @property
    def factors(self) -> Decimal:
        """Return the sum of the formula's I, B and C factors."""
        return self.incentives + self.adjustments + self.balancing + self.pass_throughs

    @property
    def total(self) -> Decimal:
        return self.adjusted_smoothed_revenue + self.factors + self.remittal


class AccountYear(NamedTuple):
    """One year of an unders and overs account. Its fields name the rows that users see."""

    revenue: Decimal
    unpaid: Decimal
    allowed: Decimal  # before the amount that balances the account
    forgone: Decimal
    over_recovery: Decimal
    opening_balance: Decimal  # positive for an over-recovery, which is owed back to customers
    interest_on_opening: Decimal
    adjustment: Decimal
    interest_on_recovery: Decimal
    closing_balance: Decimal


@dataclass(frozen=True)
class RolledAccount:
    years: Mapping[Year, AccountYear]
    balancing: Decimal  # added to the last year's allowance, it closes the account at zero
    allowed_revenue: Decimal  # the most that the last year's prices may be set to recover


@dataclass(frozen=True)
class RevenueControl:
    cap: AllowableRevenue | None
    accounts: Mapping[str, RolledAccount]
    allowed: Mapping[Part, Decimal]  # for the inputs' year


@dataclass(frozen=True)
class Limit:
    """The most that a tariff class's revenue may rise, and the terms behind it, all as fractions."""

    permissible: Decimal
    terms: Mapping[str, Decimal]


def work_out(inputs: RegulatoryInputs, ledger: Callable[[str, Year], Decimal]) -> RevenueControl:
    """Return the cap and the rolled accounts. `ledger` gives an account's revenue where the inputs ask for it."""
    cap = _allowable(inputs, inputs.revenue_cap) if inputs.revenue_cap else None
    accounts: dict[str, RolledAccount] = {}
    allowed: dict[Part, Decimal] = {}
    if section := inputs.unders_and_overs:
        for name, account in section.accounts.items():
            accounts[name] = roll_forward(
                account,
                section.rates(name),
                lagged=section.method == "two_year_lag",
                cap=cap.total if cap else None,
                ledger=partial(ledger, name),
            )
        for part in filter(section.named, REGULATED):
            allowed[part] = sum((accounts[name].allowed_revenue for name in section.named(part)), ZERO)
        if cap and section.named("duos"):
            cap = cap._replace(balancing=accounts[section.named("duos")[0]].balancing)
    if cap:
        allowed["duos"] = cap.total
    return RevenueControl(cap, accounts, allowed)


def roll_forward(
    account: Account,
    wacc: Mapping[Year, Decimal],
    *,
    lagged: bool,
    cap: Decimal | None,
    ledger: Callable[[Year], Decimal],
) -> RolledAccount:
    """Roll the account through its years. The last year's revenue defaults to what clears it.

    `cap` is that year's allowance, if the account leaves it out.
    """
    years: dict[Year, AccountYear] = {}
    opening = account.opening_balance
    for year, entry in sorted(account.years.items()):
        opening_rate, recovery_rate = _rates(wacc, year, lagged=lagged, last=year == max(account.years))
        allowed = (cap or ZERO) if entry.allowed is None else entry.allowed
        balancing = -opening * (1 + opening_rate) / (1 + recovery_rate) - entry.adjustment
        if entry.revenue is None:
            revenue = allowed + balancing + entry.unpaid - entry.forgone
        else:
            revenue = entry.revenue if isinstance(entry.revenue, Decimal) else ledger(year)
        recovery = revenue - entry.unpaid - allowed + entry.forgone
        on_opening = opening * opening_rate
        on_recovery = (recovery + entry.adjustment) * recovery_rate
        closing = opening + on_opening + recovery + entry.adjustment + on_recovery
        balance = (opening, on_opening, entry.adjustment, on_recovery, closing)
        years[year] = AccountYear(revenue, entry.unpaid, allowed, entry.forgone, recovery, *balance)
        opening = closing
    if not account.clears:
        return RolledAccount(years, revenue - allowed, revenue)
    return RolledAccount(years, balancing, allowed + balancing)


def _rates(wacc: Mapping[Year, Decimal], year: Year, *, lagged: bool, last: bool) -> tuple[Decimal, Decimal]:
    """Return the interest that the opening balance earns, and that the year's own movement earns."""
    if not lagged:  # revenue arrives evenly, so on average it earns half a year's interest
        return wacc[year], (1 + wacc[year]).sqrt() - 1
    if last:
        return ZERO, ZERO
    return wacc[year], (1 + wacc[year]) * (1 + wacc[year + 1]) - 1


def _allowable(inputs: RegulatoryInputs, cap: RevenueCap) -> AllowableRevenue:
    smoothed = cap.smoothed_revenue
    if smoothed is None:
        smoothed = _given(cap.previous_smoothed_revenue) * (1 + _given(inputs.cpi)) * (1 - _given(inputs.x_factor))
    smoothed *= _service(inputs)
    return AllowableRevenue(smoothed, cap.incentives, ZERO, cap.adjustments, cap.pass_throughs, cap.remittal)


def _service(inputs: RegulatoryInputs) -> Decimal:
    """Return the service multiplier: this year's s-factor applied, and expired ones backed out."""
    expired = inputs.revenue_cap.expired_s_factors if inputs.revenue_cap else ()
    return (1 + inputs.s_factor) / math.prod((1 + factor for factor in expired), start=Decimal(1))


def side_limit(
    inputs: RegulatoryInputs, side: SideConstraint, control: RevenueControl, current: Decimal | None
) -> Limit | None:
    """Return the side constraint, or None if the incremental method lacks a figure that it needs.

    `current` is every class's revenue at last year's prices.
    """
    cpi, x_factor = _given(inputs.cpi), min(_given(inputs.x_factor), ZERO)
    base = (1 + cpi) * (1 - x_factor) * (1 + THRESHOLD)
    terms = {"cpi": cpi, "x_factor": x_factor, "threshold": THRESHOLD}
    if inputs.method == "additive":
        changes = {
            "incentives_change": _given(side.incentives_change),
            "adjustments_change": _given(side.adjustments_change),
            "pass_throughs_change": _given(side.pass_throughs_change),
        }
        service = _service(inputs)
        return Limit(base * service - 1 + sum(changes.values()), terms | {"s_factor": service - 1} | changes)
    if not (current and side.previous_year and control.cap and inputs.revenue_cap):
        return None
    smoothed = _given(inputs.revenue_cap.previous_smoothed_revenue)
    factors = side.previous_year.incentives + side.previous_year.adjustments + side.previous_year.pass_throughs
    common_base = smoothed / current
    increment = (control.cap.factors - factors) / current
    quantity = (smoothed + factors) / current - 1
    terms |= {"common_base": common_base, "factors_change": increment, "quantity_change": quantity}
    return Limit((base - 1) * common_base + increment + quantity, terms)


def _given(value: Decimal | None) -> Decimal:
    if value is None:
        raise ValueError("the inputs were not checked for consistency")
    return value
