"""Sets a task's new lines against the sites' other months: days billed twice, and bills out of character."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, ints, max_by, min_by, position, sum_by
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import Scope, suffix_codes
from netbill.model.tables.billing import ACCOUNTS, LINES
from netbill.quality.adjustments import live
from netbill.quality.control import among
from netbill.quality.drafted import Case, Drafted, Texts, bucket_range
from netbill.quality.spans import Spans
from netbill.quality.tally import Tally

_PERIOD = ("site", "tariff", "charge", "from", "to")
_LOOK_BACK = 4  # months, which reaches the previous quarterly read
_UNUSUAL_FACTOR = 3
_UNUSUAL_CENTS = 5000


class _Cost(NamedTuple):
    amount: Ints  # each site's, net
    days: Ints  # that its lines span; none if its bill was cancelled


class History:
    """Takes a task's months in order, and then reads only the ledger months that can bear on them."""

    def __init__(self, case: Case, scope: Scope) -> None:
        self._case, self._scope = case, scope
        self._bills: dict[Month, pa.Table] = {}
        self._channels: list[pa.Table] = []
        self._rated: dict[Month, Ints] = {}
        self._cancelled = [np.zeros(0, dtype=np.int64)]

    def add(self, drafted: Drafted) -> None:
        self._cancelled.append(drafted.cancels[drafted.cancels != 0])
        bills = drafted.lines.select([*_PERIOD, "amount"]).append_column("fresh", pa.array(drafted.fresh))
        self._bills[drafted.month] = bills.filter(drafted.periodic)
        self._channels.append(_billed_channels(drafted.accounts))
        self._rated[drafted.month] = drafted.rated

    def tally(self, tally: Tally) -> None:
        fresh = {month: bills.filter(bills["fresh"]) for month, bills in self._bills.items()}
        new = pa.concat_tables(fresh.values())
        keys, first = np.unique(ints(new["site"])), ints(new["from"])
        earliest = min(Month.of(int(first.min(initial=self._case.months[0].first))), self._case.months[0] - _LOOK_BACK)
        claimed = Spans.of(np.searchsorted(keys, ints(new["site"])), new).merged()
        ledger, scope = self._case.ledger, self._scope.only(keys)
        issued = {name for commit in ledger.commits for name in commit.packed.get(LINES.name, ())}
        rivals, twice, costs = [], [], {}
        for month in (month for month in map(Month.parse, sorted(issued)) if month >= earliest):
            lines = ledger.read(LINES, scope, month, ("site", "from", "to", "amount", "tariff"))
            lines = lines.filter(~among(lines["tariff"], ""))
            site = np.searchsorted(keys, ints(lines["site"]))
            costs[month] = _cost(site, lines, len(keys))
            if len(suspects := keys[site[Spans.of(site, lines).meets(claimed)]]):
                rivals.append(self._staying(month, suspects))
                twice.append(self._channels_twice(month, ints(rivals[-1]["site"])))
        tally.add(
            "history",
            {"buckets": bucket_range(self._scope), "sites": len(keys)},
            billed_twice=np.concatenate([_charged_twice(keys, new, rivals), *twice]),
            unusual_bill=np.concatenate([keys[self._unusual(month, keys, costs)] for month in fresh]),
        )

    def _staying(self, month: Month, keys: Ints) -> pa.Table:
        """Return a month's lines that will still stand once the draft is issued."""
        columns = (*_PERIOD, "line", "cancels", "kind")
        lines = live(self._case.ledger.read(LINES, self._scope.only(keys), month, columns))
        stays = ~np.isin(ints(lines["line"]), np.concatenate(self._cancelled)) & ~among(lines["kind"], LineKind.WAIVER)
        return lines.filter(stays).select(_PERIOD)

    def _channels_twice(self, month: Month, keys: Ints) -> Ints:
        """Return the sites with a channel-day that both the draft and that month bill, on whatever tariff."""
        keys = np.setdiff1d(keys, self._rated.get(month, keys[:0]))
        issued = _billed_channels(self._case.ledger.read(ACCOUNTS, self._scope.only(keys), month))
        drafted = pa.concat_tables(rows.filter(np.isin(ints(rows["site"]), keys)) for rows in self._channels)
        ours, theirs = (
            Spans.of((np.searchsorted(keys, ints(rows["site"])) << 16) + suffix_codes(rows["suffix"]), rows)
            for rows in (drafted, issued)
        )
        return ints(drafted["site"])[ours.meets(theirs)]

    def _unusual(self, month: Month, keys: Ints, costs: dict[Month, _Cost]) -> Bools:
        """Return whether each site's bill is far from what its earlier months' daily cost would give."""
        bills = self._bills[month]
        bills = bills.filter(position(keys, ints(bills["site"])) >= 0)
        site = np.searchsorted(keys, ints(bills["site"]))
        amount, days = costs[month] = _cost(site, bills, len(keys))  # the draft's next month compares with this
        earlier = [costs[past] for past in (month - _LOOK_BACK).through(month - 1) if past in costs]
        past_amount, past_days = sum(cost.amount for cost in earlier), sum(cost.days for cost in earlier)
        usual = past_amount * days // np.maximum(past_days, 1)
        high, low = np.maximum(amount, usual), np.minimum(amount, usual)
        changed = sum_by(site, ints(bills["fresh"]), len(keys)) > 0
        unusual: Bools = changed & (past_days > 0) & (high > low * _UNUSUAL_FACTOR) & (high - low > _UNUSUAL_CENTS)
        return unusual


def _billed_channels(accounts: pa.Table) -> pa.Table:
    return accounts.select(["site", "suffix", "from", "to"]).filter(among(accounts["outcome"], SiteOutcome.BILLED))


def _cost(site: Ints, lines: pa.Table, count: int) -> _Cost:
    amount = sum_by(site, ints(lines["amount"]), count)
    days = max_by(site, ints(lines["to"]) + 1, count) - min_by(site, ints(lines["from"]), count, OPEN_END)
    return _Cost(amount, np.maximum(days, 0) * (amount != 0))


def _charged_twice(keys: Ints, new: pa.Table, rivals: Sequence[pa.Table]) -> Ints:
    """Return the sites where a new line shares a day with another, new or live, of the same tariff and charge."""
    lines = pa.concat_tables([new.select(_PERIOD), *rivals])
    tariff, charge = Texts(lines["tariff"]), Texts(lines["charge"])
    site = np.searchsorted(keys, ints(lines["site"]))
    owner = (site * len(tariff.values) + tariff.index) * len(charge.values) + charge.index
    return keys[site[: new.num_rows][Spans.of(owner, lines).overlapping()[: new.num_rows]]]
