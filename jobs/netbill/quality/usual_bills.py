"""What makes a bill unusual. The gate's warning and `export review` both ask here."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, ints, max_by, min_by, position, sum_by
from netbill.model.codes import LineKind
from netbill.model.periods import OPEN_END, Month
from netbill.quality.control import among

DRAFTED_COLUMNS = ["site", "from", "to", "amount", "tariff", "kind", "cancels"]
ISSUED_COLUMNS = [*DRAFTED_COLUMNS, "line"]
_LOOK_BACK = 4  # months, which reaches the previous quarterly read
_FACTOR = 3
_CENTS = 5000


class TariffCost(NamedTuple):
    """Each site's tariff charges in one month, without services, sundries, waivers or GST."""

    amount: Ints
    days: Ints  # that its lines span; none if it has no bill


class BillComparison(NamedTuple):
    """Each site's bill, beside what the daily cost of its earlier bills would give."""

    amount: Ints
    days: Ints
    usual: Ints
    has_history: Bools

    @property
    def unusual(self) -> Bools:
        high, low = np.maximum(self.amount, self.usual), np.minimum(self.amount, self.usual)
        return self.has_history & (high > low * _FACTOR) & (high - low > _CENTS)


def earlier_months(month: Month) -> list[Month]:
    """Return the months that say what is usual for this one."""
    return (month - _LOOK_BACK).through(month - 1)


def tariff_cost(keys: Ints, issued: pa.Table, drafted: pa.Table) -> TariffCost:
    """Return the cost of these sorted sites, from a month's ledger lines and the draft lines that would join them."""
    cancelled = np.concatenate([ints(rows["cancels"].drop_null()) for rows in (issued, drafted)])
    if len(cancelled):
        issued = issued.filter(~np.isin(ints(issued["line"]), cancelled))
    lines = pa.concat_tables(rows.select(DRAFTED_COLUMNS) for rows in (issued, drafted))
    site = position(keys, ints(lines["site"]))
    counts = among(lines["kind"], LineKind.NEW, LineKind.REBILL) & ~among(lines["tariff"], "") & (site >= 0)
    site, amount, first, last = (site[counts], *(ints(lines[name])[counts] for name in ("amount", "from", "to")))
    days = max_by(site, last + 1, len(keys)) - min_by(site, first, len(keys), OPEN_END)
    return TariffCost(sum_by(site, amount, len(keys)), np.maximum(days, 0))


def compared(cost: TariffCost, earlier: Iterable[TariffCost]) -> BillComparison:
    """Return a month's bills beside those of its `earlier_months`."""
    amount, days = np.zeros_like(cost.amount), np.zeros_like(cost.days)
    for past in earlier:
        amount += past.amount
        days += past.days
    usual = amount * cost.days // np.maximum(days, 1)
    return BillComparison(cost.amount, cost.days, usual, (days > 0) & (cost.days > 0))
