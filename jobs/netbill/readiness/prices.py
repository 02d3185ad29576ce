"""Finds the tariffs in use whose prices for a month are missing or unofficial."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools, pick
from netbill.model.periods import Month
from netbill.rating.channels import site_of
from netbill.rating.standing import ACTIVE, Standing
from netbill.tariffs.model import Price, Tariff


class PriceFault(NamedTuple):
    month: Month
    unofficial: bool  # or else missing
    code: str


def price_faults(standing: Standing, month: Month) -> Counter[PriceFault]:
    """Count the active sites on each tariff whose prices for some of their days will stop their bills."""
    assigned = standing.assignments
    site = site_of(assigned.owner)
    first, last = np.maximum(assigned.first, month.first), np.minimum(assigned.last, month.last)
    rows = np.flatnonzero(first <= last)
    rows = rows[standing.sites.days_in(standing.status == ACTIVE, site[rows], first[rows], last[rows]) > 0]
    found = Counter[PriceFault]()
    for number in np.unique(standing.tariff[rows]).tolist():
        if (tariff := standing.tariffs[number]) is None:  # a fault of the assignment
            continue
        at = rows[standing.tariff[rows] == number]
        unofficial = _days_where(tariff, month.first, month.last, lambda price: bool(price and not price.official))
        for is_unofficial, days in enumerate((unpriced_days(tariff, month.first, month.last), unofficial)):
            so_far = np.cumsum(days)
            touched = so_far[last[at] - month.first] > pick(so_far, first[at] - month.first - 1, 0)
            found[PriceFault(month, bool(is_unofficial), tariff.code)] += len(np.unique(site[at[touched]]))
    return +found


def unpriced_days(tariff: Tariff, first: int, last: int) -> Bools:
    """Return for each day whether the tariff does not exist, or has a charge in season with no price."""
    days = np.arange(first, last + 1)
    exists = np.any([(days >= version.first) & (days <= version.last) for version in tariff.versions], axis=0)
    unpriced: Bools = ~exists | _days_where(tariff, first, last, lambda price: price is None)
    return unpriced


def _days_where(tariff: Tariff, first: int, last: int, test: Callable[[Price | None], bool]) -> Bools:
    """Return for each day whether the price of any charge in season passes a test."""
    days = np.arange(first, last + 1)
    month = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) % 12 + 1
    found = np.zeros(len(days), dtype=np.bool_)
    for version in tariff.during(first, last):
        for charge in version.charges:
            passes = np.full(len(days), test(None))
            for price in charge.prices:
                passes[(days >= price.first) & (days <= price.last)] = test(price)
            in_season = True if charge.months is None else np.isin(month, list(charge.months))
            found |= passes & in_season & (days >= version.first) & (days <= version.last)
    return found
