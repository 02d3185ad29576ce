"""The control mechanism: total allowable revenue, and the side constraint's permissible percentage."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from netbill.finance.regulatory.accounts import RolledAccount, roll_forward
from netbill.finance.regulatory.inputs import REGULATED, ZERO, Inputs, Part, RevenueCap, SideConstraint
from netbill.finance.regulatory.years import Year

THRESHOLD = Decimal("0.02")  # National Electricity Rules, clause 6.18.6


@dataclass(frozen=True)
class AllowableRevenue:
    smoothed: Decimal
    incentives: Decimal
    adjustments: Decimal
    pass_throughs: Decimal
    remittal: Decimal
    balancing: Decimal = ZERO

    @property
    def factors(self) -> Decimal:
        """Return the sum of the formula's I, B and C factors."""
        return self.incentives + self.adjustments + self.balancing + self.pass_throughs

    @property
    def total(self) -> Decimal:
        return self.smoothed + self.factors + self.remittal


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


def work_out(inputs: Inputs, ledger: Callable[[str, Year], Decimal]) -> RevenueControl:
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
            cap = replace(cap, balancing=accounts[section.named("duos")[0]].balancing)
    if cap:
        allowed["duos"] = cap.total
    return RevenueControl(cap, accounts, allowed)


def _allowable(inputs: Inputs, cap: RevenueCap) -> AllowableRevenue:
    smoothed = cap.smoothed_revenue
    if smoothed is None:
        smoothed = _given(cap.previous_smoothed_revenue) * (1 + _given(inputs.cpi)) * (1 - _given(inputs.x_factor))
    smoothed *= _service(inputs)
    return AllowableRevenue(smoothed, cap.incentives, cap.adjustments, cap.pass_throughs, cap.remittal)


def _service(inputs: Inputs) -> Decimal:
    """Return the service multiplier: this year's s-factor applied, and expired ones backed out."""
    expired = inputs.revenue_cap.expired_s_factors if inputs.revenue_cap else ()
    return (1 + inputs.s_factor) / math.prod((1 + factor for factor in expired), start=Decimal(1))


def side_limit(inputs: Inputs, side: SideConstraint, control: RevenueControl, current: Decimal | None) -> Limit | None:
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
