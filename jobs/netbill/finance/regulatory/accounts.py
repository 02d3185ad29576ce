"""Unders and overs accounts. A positive balance is an over-recovery, owed back to customers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from netbill.finance.regulatory.inputs import ZERO, Account
from netbill.finance.regulatory.years import Year


@dataclass(frozen=True)
class AccountYear:
    year: Year
    revenue: Decimal
    unpaid: Decimal
    allowed: Decimal  # before the amount that balances the account
    forgone: Decimal
    adjustment: Decimal
    opening: Decimal
    opening_rate: Decimal  # the interest that the opening balance earns
    recovery_rate: Decimal  # and that the year's own movement earns

    @property
    def recovery(self) -> Decimal:
        return self.revenue - self.unpaid - self.allowed + self.forgone

    @property
    def opening_interest(self) -> Decimal:
        return self.opening * self.opening_rate

    @property
    def recovery_interest(self) -> Decimal:
        return (self.recovery + self.adjustment) * self.recovery_rate

    @property
    def closing(self) -> Decimal:
        return self.opening + self.opening_interest + self.recovery + self.adjustment + self.recovery_interest


@dataclass(frozen=True)
class RolledAccount:
    years: tuple[AccountYear, ...]
    balancing: Decimal  # added to the last year's allowance, it closes the account at zero
    allowed_revenue: Decimal  # the most that the last year's prices may be set to recover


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
    years: list[AccountYear] = []
    opening = account.opening_balance
    for year, entry in sorted(account.years.items()):
        opening_rate, recovery_rate = _rates(wacc, year, lagged=lagged, last=year == max(account.years))
        allowed = (cap or ZERO) if entry.allowed is None else entry.allowed
        balancing = -opening * (1 + opening_rate) / (1 + recovery_rate) - entry.adjustment
        if entry.revenue is None:
            revenue = allowed + balancing + entry.unpaid - entry.forgone
        else:
            revenue = entry.revenue if isinstance(entry.revenue, Decimal) else ledger(year)
        amounts = (revenue, entry.unpaid, allowed, entry.forgone, entry.adjustment)
        years.append(AccountYear(year, *amounts, opening, opening_rate, recovery_rate))
        opening = years[-1].closing
    if not account.clears:
        return RolledAccount(tuple(years), revenue - allowed, revenue)
    return RolledAccount(tuple(years), balancing, allowed + balancing)


def _rates(wacc: Mapping[Year, Decimal], year: Year, *, lagged: bool, last: bool) -> tuple[Decimal, Decimal]:
    if not lagged:  # revenue arrives evenly, so on average it earns half a year's interest
        return wacc[year], (1 + wacc[year]).sqrt() - 1
    if last:
        return ZERO, ZERO
    return wacc[year], (1 + wacc[year]) * (1 + wacc[year + 1]) - 1
