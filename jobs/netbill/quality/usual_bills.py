"""What makes a bill unusual. The gate's warning and `export review` both ask here."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, dated_key, encode, ints, max_by, position, run_starts, sum_by
from netbill.model.codes import LineKind
from netbill.model.periods import Month
from netbill.quality.control import among
from netbill.quality.spans import Spans
from netbill.tariffs.model import Book

DRAFTED_COLUMNS = ["site", "from", "to", "amount", "tariff", "charge", "kind", "cancels"]
ISSUED_COLUMNS = [*DRAFTED_COLUMNS, "line"]
_LOOK_BACK = 4  # months, which reaches the previous quarterly read
_FACTOR = 3
_CENTS = 5000


class TariffCost(NamedTuple):
    """Each site's tariff charges in one month, without services, sundries, waivers or GST."""

    amount: Ints
    days: Ints  # that its lines cover; none if it has no bill
    seasonal: Ints  # how much of the amount is for charges that have a season
    season: Ints  # a number for the months of those charges, or 0


class BillComparison(NamedTuple):
    """Each site's bill, beside what the daily cost of its earlier bills would give."""

    amount: Ints
    days: Ints
    usual: Ints  # the amount itself if there are no earlier bills
    unusual: Bools


def earlier_months(month: Month) -> list[Month]:
    """Return the months that say what is usual for this one."""
    return (month - _LOOK_BACK).through(month - 1)


def tariff_cost(book: Book, keys: Ints, issued: pa.Table, drafted: pa.Table) -> TariffCost:
    """Return the cost of these sorted sites, from a month's ledger lines and the draft lines that would join them."""
    cancelled = np.concatenate([ints(rows["cancels"].drop_null()) for rows in (issued, drafted)])
    if len(cancelled):
        issued = issued.filter(~np.isin(ints(issued["line"]), cancelled))
    lines = pa.concat_tables(rows.select(DRAFTED_COLUMNS) for rows in (issued, drafted))
    site = position(keys, ints(lines["site"]))
    counts = among(lines["kind"], LineKind.NEW, LineKind.REBILL) & ~among(lines["tariff"], "") & (site >= 0)
    site, season = site[counts], _seasons(book, lines)[counts]
    amount, first, last = (ints(lines[name])[counts] for name in ("amount", "from", "to"))
    start, end = dated_key(site, first), dated_key(site, last + 1)
    covered = Spans(start, end)[run_starts(start, end)].merged()  # a segment's lines are together
    return TariffCost(
        amount=sum_by(site, amount, len(keys)),
        days=sum_by(covered.owner, covered.days, len(keys)),
        seasonal=sum_by(site, amount * (season > 0), len(keys)),
        season=max_by(site, season, len(keys)),
    )


def _seasons(book: Book, lines: pa.Table) -> Ints:
    """Return a bit for each month of each line's season. A season that the site gives is 1, and no season is 0."""
    tariff, codes = encode(lines["tariff"])
    seasons = {
        (n, charge.name): sum(1 << month for month in charge.months or [0])
        for n, code in enumerate(codes)
        for charge in (book.tariffs[code].charges if code in book.tariffs else ())
        if charge.months is not None or charge.site_months
    }
    if not seasons:
        return np.zeros_like(tariff)
    charge, names = encode(lines["charge"])
    return np.array([[seasons.get((n, name), 0) for name in names] for n in range(len(codes))])[tariff, charge]


def compared(cost: TariffCost, earlier: Iterable[TariffCost]) -> BillComparison:
    """Return a month's bills beside those of its `earlier_months`.

    Where a tariff's season has turned, its seasonal charges are taken as billed, and the others are judged.
    """
    amount, days, seasonal = (np.zeros_like(cost.amount) for _ in range(3))
    turned = np.zeros(len(amount), dtype=np.bool_)
    for past in earlier:
        amount += past.amount
        days += past.days
        seasonal += past.seasonal
        turned |= (past.days > 0) & (past.season != cost.season)
    judged = cost.amount - cost.seasonal * turned
    usual = np.where(days > 0, (amount - seasonal * turned) * cost.days // np.maximum(days, 1), judged)
    high, low = np.maximum(judged, usual), np.minimum(judged, usual)
    unusual = (high > low * _FACTOR) & (high - low > _CENTS)
    return BillComparison(cost.amount, cost.days, usual + cost.seasonal * turned, unusual)
