"""Loss factor codes whose factors are those that the network's CSVs are billed on."""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Array, Ints, texts
from netbill.model.periods import OPEN_END, Month
from netbill.synthetic.eras import charges_in
from netbill.synthetic.mix import Group
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import Sites

_UNUSED = Decimal("1.05")  # where no bill depends on the factor
_EARLIER = Decimal("0.002")  # by which the factor was higher before the era
_Monthly = tuple[Decimal, ...]  # a factor for each month of the era


class CodeYear(NamedTuple):
    code: str
    first: int
    last: int
    factor: Decimal


class _Coding(NamedTuple):
    factors: dict[str, _Monthly]
    choice: Ints  # groups x controlled loads, the last for none: a place in `factors`, or one past them for no code


def dlf_codes(plan: Plan, sites: Sites) -> Array:
    """Return each site's code, or null where its two tariffs default to different factors, which no code can give."""
    coding = _coding(plan)
    return texts([*coding.factors, None], coding.choice[sites.group, sites.controlled])


def code_years(plan: Plan) -> Iterator[CodeYear]:
    """Yield each code's factor before the era, and then in each financial year. The last is open-ended."""
    months = plan.era.months
    for code, factors in _coding(plan).factors.items():
        yield CodeYear(code, (months[0] - 24).first, months[0].first - 1, factors[0] + _EARLIER)
        starts = [n for n, month in enumerate(months) if not n or month.month == 7 or factors[n] != factors[n - 1]]
        lasts = [*(months[n].first - 1 for n in starts[1:]), OPEN_END]
        for n, last in zip(starts, lasts, strict=True):
            yield CodeYear(code, months[n].first, last, factors[n])


@lru_cache(maxsize=1)
def _coding(plan: Plan) -> _Coding:
    loads = [*(load.code for load in plan.controlled), None]
    found = [[_monthly(plan, group, load) for load in loads] for group in plan.groups]
    distinct = list(dict.fromkeys(factors for row in found for factors in row if factors))
    choice = np.array([[[*distinct, None].index(factors) for factors in row] for row in found])
    return _Coding({f"SY{n:02}": factors for n, factors in enumerate(distinct, 1)}, choice)


def _monthly(plan: Plan, group: Group, load: str | None) -> _Monthly | None:
    if "dlf" in group.values:
        return (Decimal(group.values["dlf"]),) * len(plan.era.months)
    defaults = [_defaults(plan, month, {group.code_in(month), load or ""}) for month in plan.era.months]
    if any(len(factors) > 1 for factors in defaults):
        return None
    return tuple(min(factors, default=_UNUSED) for factors in defaults)


def _defaults(plan: Plan, month: Month, codes: set[str]) -> set[Decimal]:
    charges = (charge for code in codes for charge in charges_in(plan.book, code, month) if charge.loss_factor)
    prices = (charge.price_on(month.first) for charge in charges)
    return {price.loss_factor for price in prices if price and price.tuos and price.loss_factor}
