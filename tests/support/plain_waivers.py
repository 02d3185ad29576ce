"""The back-billing limit for one site, a line and a day at a time."""

from collections import Counter, defaultdict
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple


class Charge(NamedTuple):
    """A line that a correction issued. A cancellation's amount is negative."""

    month: str
    retailer: str
    tariff: str
    service: str
    first: date
    last: date
    cents: int
    limit: date  # the first day that could be billed in full; `date.min` if any could


class Share(NamedTuple):
    charge: Charge
    late_days: int
    cents: int


def due(charges, restated, is_small):
    """What should be waived, as {(month, retailer): cents}, before the last cent is placed.

    `restated` is the same history rated with today's retailers throughout.
    """
    waived = Counter()
    for account in {_account(charge) for charge in charges}:
        billed, as_today = (
            _periods([charge for charge in some if _account(charge) == account], is_small)
            for some in (charges, restated)
        )
        increase = sum(map(_late_total, billed))
        if increase <= 0:
            continue
        rises = [(_late_total(own), own) for period in as_today for own in _split(period, "retailer")]
        if not any(rise > 0 for rise, _ in rises):
            rises = [(_total(own), own) for period in billed for own in _split(period, "retailer")]
        for cents, own in _in_proportion(increase, rises):
            for share, month in _in_proportion(cents, [(_total(one), one) for one in _split(own, "month")]):
                waived[month[0].charge.month, month[0].charge.retailer] += share
    return waived


def _account(charge):
    return (charge.service, charge.first) if charge.service else None


def _periods(charges, is_small):
    """Lists of shares: one for each bill that the limit has reached, or for bills that have a day in common."""
    bills = []
    for shares in _split([_share(charge, is_small) for charge in charges], "month"):
        if late := _not_undone([share for share in shares if share.late_days]):
            reached = min(share.charge.first for share in late)
            bills.append(_not_undone([share for share in shares if share.charge.limit > reached]))
    periods = []
    for bill in sorted(bills, key=lambda shares: min(share.charge.first for share in shares)):
        if periods and min(share.charge.first for share in bill) <= max(share.charge.last for share in periods[-1]):
            periods[-1] += bill
        else:
            periods.append(bill)
    return periods


def _share(charge, is_small):
    days = [charge.first + timedelta(n) for n in range((charge.last - charge.first).days + 1)]
    late = sum(day < charge.limit and is_small(day) for day in days)
    rounded = int(Fraction(abs(charge.cents) * late, len(days)) + Fraction(1, 2))
    return Share(charge, late, rounded if charge.cents > 0 else -rounded)


def _not_undone(shares):
    alike = defaultdict(list)
    for share in shares:
        charge = share.charge
        old_days = max(charge.first, min(charge.limit, charge.last + timedelta(1)))
        alike[charge.retailer, charge.tariff, charge.first, charge.last, old_days].append(share)
    return [s for same in alike.values() if _total(same) or sum(one.charge.cents for one in same) for s in same]


def _total(shares):
    return sum(share.cents for share in shares)


def _late_total(shares):
    if not any(0 < s.late_days <= (s.charge.last - s.charge.first).days for s in shares):
        return _total(shares)
    return sorted([0, _total(shares), sum(share.charge.cents for share in shares)])[1]


def _split(shares, field):
    found = defaultdict(list)
    for share in shares:
        found[getattr(share.charge, field)].append(share)
    return list(found.values())


def _in_proportion(cents, weighted):
    whole = sum(weight for weight, _ in weighted if weight > 0)
    return [(Fraction(cents) * weight / whole, what) for weight, what in weighted if weight > 0]
