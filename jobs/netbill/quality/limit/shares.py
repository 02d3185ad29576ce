"""What corrections have added to small customers' old days, and how a waiver of it is shared."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, bools, dated_key, groups, ints, max_by, min_by, ranks, sum_by
from netbill.model.money import PARTS
from netbill.model.periods import OPEN_END
from netbill.quality.control import among
from netbill.quality.spans import Spans, owner_of

PLACE = ["site", "month", "retailer", "taxable"]  # what a waiver must have in common with the days that rose
SPLIT = ("amount", *PARTS)


class LateShares:
    """Lines with their `limit`, `old` days and `protected` days, and those that `counted` once the limit reached them.

    An *account* is a site's tariff lines together, or one service. A *period* is its bills with a day in common.
    """

    def __init__(self, lines: pa.Table, account: Ints, accounts: int) -> None:
        first, last, amount, protected = (ints(lines[name]) for name in ("from", "to", "amount", "protected"))
        days = last - first + 1
        share = _rounded(amount, protected, days)
        bill, bills = groups(account, ranks(lines["month"]))
        # A line that was issued and cancelled under one limit says nothing of which days a bill covers.
        whose = (ranks(lines["retailer"]), ranks(lines["tariff"]), bools(lines["taxable"]))
        alike, kinds = groups(bill, *whose, first, last, ints(lines["old"]), protected)

        def outstanding(which: Bools) -> Bools:
            left: Bools = (sum_by(alike, amount * which, kinds) != 0) | (sum_by(alike, share * which, kinds) != 0)
            return which & left[alike]

        late = outstanding(protected > 0)
        counted = outstanding(ints(lines["limit"]) > min_by(bill[late], first[late], bills, OPEN_END)[bill])
        owner = max_by(bill, account, bills)
        start = dated_key(owner, min_by(bill[counted], first[counted], bills, OPEN_END))
        end = dated_key(owner, max_by(bill[counted], last[counted], bills))
        # Doubled, so that bills which only touch are not merged.
        periods = Spans(2 * start, 2 * end + 1).merged()
        self.lines, self.account, self.share = lines.filter(counted), account[counted], share[counted]
        self.period = np.searchsorted(periods.start, 2 * start[bill[counted]], side="right") - 1
        self._rough = ((protected > 0) & (protected < days))[counted]
        by_period = self.rise(self.period, len(periods.start))
        self.increase = np.maximum(sum_by(owner_of(periods.start // 2), by_period, accounts), 0)  # of each account

    def rise(self, group: Ints, count: int) -> Ints:
        """Return each group's late shares. If any was shared by days, the sum stays within the whole change."""
        rise, whole, rough = (sum_by(group, x, count) for x in (self.share, ints(self.lines["amount"]), self._rough))
        return np.where(rough > 0, np.clip(rise, np.minimum(whole, 0), np.maximum(whole, 0)), rise)

    def parts(self) -> Ints:
        """Return lines x parts: the split of each late share."""
        whole = np.stack([ints(self.lines[part]) for part in PARTS], axis=1)
        days = ints(self.lines["to"]) - ints(self.lines["from"]) + 1
        return _split(self.share, whole, ints(self.lines["protected"]), days)


def accounts_of(lines: pa.Table) -> tuple[Ints, int]:
    """Return each line's account, and their count."""
    service = among(lines["charge_kind"], "service")
    return groups(ints(lines["site"]), (ranks(lines["charge"]) + 1) * service, ints(lines["from"]) * service)


class DueWaivers(NamedTuple):
    """A row for each waiver. The rule leaves open where a fraction of a cent goes, so `SPLIT` is given as a range."""

    places: pa.Table  # PLACE
    least: Ints
    most: Ints


def due_waivers(billed: LateShares, restated: LateShares) -> list[DueWaivers]:
    """Return each account's increase, shared among the retailers, and then the months, whose old days rose.

    `restated` is the same accounts as if today's retailers had always had the site. Where that shows no rise, the
    increase is the transfer's own, such as a cent of rounding, and goes where the ledger shows it.
    """
    payer, payers = groups(restated.period, ranks(restated.lines["retailer"]))
    rise = np.maximum(restated.rise(payer, payers), 0)
    explained = sum_by(restated.account, rise[payer] > 0, len(billed.increase)) > 0
    by_ledger, count = groups(billed.period, ranks(billed.lines["retailer"]))
    as_billed = np.maximum(sum_by(by_ledger, billed.share, count), 0)
    return [
        _shared(restated, billed.increase, payer, rise),
        _shared(billed, billed.increase * ~explained, by_ledger, as_billed),
    ]


def _shared(shares: LateShares, increase: Ints, payer: Ints, rise: Ints) -> DueWaivers:
    """Return the waivers of each account's increase, given each line's payer and each payer's rise."""
    cell, cells = groups(payer, ranks(shares.lines["month"]))
    owner, cell_payer = max_by(payer, shares.account, len(rise)), max_by(cell, payer, cells)
    cell_rise = np.maximum(sum_by(cell, shares.share, cells), 0)
    # Rounding the negative down rounds up.
    low, high = (
        sign * _floor_share(_floor_share(sign * increase, owner, rise), cell_payer, cell_rise) for sign in (1, -1)
    )
    weights = np.stack([sum_by(cell, part, cells) for part in shares.parts().T], axis=1)
    options = [_with_parts(np.minimum(low + cents, high), weights) for cents in range(3)]
    taxable = sum_by(cell, np.where(bools(shares.lines["taxable"]), shares.share, -shares.share), cells) > 0
    places = shares.lines.select(PLACE[:-1]).take(max_by(cell, np.arange(len(cell)), cells))
    return DueWaivers(
        places.append_column("taxable", pa.array(taxable)), np.min(options, axis=0), np.max(options, axis=0)
    )


def _floor_share(totals: Ints, owner: Ints, weights: Ints) -> Ints:
    whole = np.maximum(sum_by(owner, weights, len(totals)), 1)
    exact: Ints = (totals[owner].astype(object) * weights // whole[owner]).astype(np.int64)
    return exact


def _with_parts(waived: Ints, weights: Ints) -> Ints:
    """Return rows of `SPLIT`. The parts follow those of the rise, less any that fell if the waiver is the larger."""
    weights = np.where((waived > weights.sum(axis=1))[:, None], np.maximum(weights, 0), weights)
    return np.column_stack([waived, _split(waived, weights, waived, np.maximum(weights.sum(axis=1), 1))])


def _split(total: Ints, parts: Ints, times: Ints, over: Ints) -> Ints:
    """Return rows of parts, scaled. The largest takes any cent that keeps them from adding up to the total."""
    scaled = _rounded(parts, times[:, None], over[:, None])
    scaled[np.arange(len(total)), np.abs(parts).argmax(axis=1)] += total - scaled.sum(axis=1)
    return scaled


def _rounded(cents: Ints, times: Ints, over: Ints) -> Ints:
    """Return cents x times / over, with halves away from zero."""
    fits = int(np.abs(cents).max(initial=0)) * int(times.max(initial=0)) < 1 << 61
    doubled = 2 * np.abs(cents).astype(np.int64 if fits else object) * times
    result: Ints = np.sign(cents) * ((doubled + over) // (2 * over)).astype(np.int64)
    return result
