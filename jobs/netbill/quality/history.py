"""Sets a draft against the ledger: what it cancels and keeps, days billed twice, and bills out of character."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, ints, position
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.periods import Month
from netbill.model.sites import Scope, suffix_codes
from netbill.model.tables.billing import ACCOUNTS, LINES, MONEY
from netbill.quality.control import among
from netbill.quality.drafted import Case, Drafted, Texts, bucket_range
from netbill.quality.spans import Spans
from netbill.quality.tally import Tally
from netbill.quality.usual_bills import DRAFTED_COLUMNS, ISSUED_COLUMNS, compared, earlier_months, tariff_cost

_COPIED = ("site", "retailer", "tariff", "from", "to", "charge", "charge_kind", "unit", "rate")
_NEGATED = ("quantity", *MONEY)
_PERIOD = ("site", "tariff", "charge", "from", "to")


def _live(lines: pa.Table) -> pa.Table:
    """Return those of a site-month's ledger lines that neither reverse nor have been reversed."""
    cancels = ints(lines["cancels"], null=0)
    return lines.filter((cancels == 0) & ~np.isin(ints(lines["line"]), cancels[cancels != 0]))


def tally_adjustments(drafted: Drafted, tally: Tally) -> None:
    """Set a month's cancellations, kept lines and waivers against the lines that stand in the ledger."""
    lines, keys = drafted.lines, drafted.line_keys
    columns = (*_COPIED, *_NEGATED, "line", "cancels", "invoice")
    scope = drafted.buckets.only(drafted.keys) if drafted.month in drafted.case.corrected else drafted.scope
    standing = _live(drafted.case.ledger.read(LINES, scope, drafted.month, columns)).sort_by("line")
    reverses = drafted.kind.among(LineKind.CANCEL) | (drafted.cancels != 0)
    astray = (reverses & ~drafted.kind.among(LineKind.CANCEL, LineKind.WAIVER)) | ~drafted.kind.among(*LineKind)
    left = standing.filter(
        ~np.isin(ints(standing["line"]), drafted.cancels[reverses])
        & ~among(standing["charge_kind"], "waiver")
        & drafted.scope.holds(ints(standing["site"]))
        & ~drafted.has_outcome(ints(standing["site"]), SiteOutcome.KEPT)
    )
    invented, dropped = unmatched(lines.filter(drafted.bill & ~drafted.fresh), left, (*_COPIED, *_NEGATED))
    tally.add(
        "adjustments",
        {**drafted.place, "live_lines": standing.num_rows, "cancellations": reverses.sum()},
        cancellation_wrong=np.append(keys[reverses][~_mirrors(lines.filter(reverses), standing)], keys[astray]),
        kept_line_not_live=invented,
        live_line_left_out=dropped,
        waiver_not_a_credit=keys[drafted.waiver & ~reverses & (ints(lines["amount"]) > 0)],
    )


def _mirrors(reversals: pa.Table, standing: pa.Table) -> Bools:
    """Return whether each reversal is the only one of a standing line, and is its exact negative."""
    cancels = ints(reversals["cancels"], null=0)
    at = position(ints(standing["line"]), cancels)
    original = standing.take(pa.array(at, mask=at < 0))
    _, which, times = np.unique(cancels, return_inverse=True, return_counts=True)
    right: Bools = (times[which] == 1) & bools(pc.equal(reversals["cancels_invoice"], original["invoice"]))
    for name in _COPIED:
        blank = bools(pc.is_null(reversals[name])) & bools(pc.is_null(original[name]))
        right &= bools(pc.equal(reversals[name], original[name])) | blank
    for name in _NEGATED:
        right &= bools(pc.equal(reversals[name], pc.negate(original[name])))
    return right


def unmatched(lines: pa.Table, others: pa.Table, columns: Sequence[str]) -> tuple[Ints, Ints]:
    """Return the sites with more of some line than the others have, and those with fewer. Lines can be identical."""
    signed = [
        rows.select(columns).append_column("surplus", pa.array(np.full(rows.num_rows, sign)))
        for rows, sign in ((lines, 1), (others, -1))
    ]
    net = pa.concat_tables(signed).group_by(list(columns), use_threads=False).aggregate([("surplus", "sum")])
    site, surplus = ints(net["site"]), ints(net["surplus_sum"])
    return site[surplus > 0], site[surplus < 0]


class History:
    """Takes a task's months in order, and then reads only the ledger months that can bear on them."""

    def __init__(self, case: Case, scope: Scope) -> None:
        self._case, self._scope = case, scope
        self._lines: dict[Month, pa.Table] = {}
        self._fresh: dict[Month, pa.Table] = {}
        self._channels: list[pa.Table] = []
        self._rated: dict[Month, Ints] = {}
        self._cancelled = [np.zeros(0, dtype=np.int64)]

    def add(self, drafted: Drafted) -> None:
        self._cancelled.append(drafted.cancels[drafted.cancels != 0])
        self._lines[drafted.month] = drafted.lines.select(DRAFTED_COLUMNS)
        self._fresh[drafted.month] = drafted.lines.select(_PERIOD).filter(drafted.periodic & drafted.fresh)
        self._channels.append(_billed_channels(drafted.accounts))
        self._rated[drafted.month] = drafted.rated

    def tally(self, tally: Tally) -> None:
        new = pa.concat_tables(self._fresh.values())
        keys, first = np.unique(ints(new["site"])), ints(new["from"])
        earliest = Month.of(int(first.min(initial=earlier_months(self._case.months[0])[0].first)))
        claimed = Spans.of(np.searchsorted(keys, ints(new["site"])), new).merged()
        ledger, scope = self._case.ledger, self._scope.only(keys)
        rivals, twice, costs = [], [], {}
        for month in sorted({*self._lines, *(month for month in ledger.months(LINES) if month >= earliest)}):
            lines = ledger.read(LINES, scope, month, ISSUED_COLUMNS)
            costs[month] = tariff_cost(self._case.book, keys, lines, self._lines.get(month, LINES.empty()))
            lines = lines.select(["site", "from", "to"]).filter(~among(lines["tariff"], ""))
            site = np.searchsorted(keys, ints(lines["site"]))
            if len(suspects := keys[site[Spans.of(site, lines).meets(claimed)]]):
                rivals.append(self._staying(month, suspects))
                twice.append(self._channels_twice(month, ints(rivals[-1]["site"])))
        unusual = []
        for month, fresh in self._fresh.items():
            bills = compared(costs[month], (costs[past] for past in earlier_months(month) if past in costs))
            unusual.append(np.intersect1d(keys[bills.unusual], ints(fresh["site"])))
        tally.add(
            "history",
            {"buckets": bucket_range(self._scope), "sites": len(keys)},
            billed_twice=np.concatenate([_charged_twice(keys, new, rivals), *twice]),
            unusual_bill=np.concatenate(unusual),
        )

    def _staying(self, month: Month, keys: Ints) -> pa.Table:
        """Return a month's lines that will still stand once the draft is issued."""
        columns = (*_PERIOD, "line", "cancels", "kind")
        lines = _live(self._case.ledger.read(LINES, self._scope.only(keys), month, columns))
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


def _billed_channels(accounts: pa.Table) -> pa.Table:
    return accounts.select(["site", "suffix", "from", "to"]).filter(among(accounts["outcome"], SiteOutcome.BILLED))


def _charged_twice(keys: Ints, new: pa.Table, rivals: Sequence[pa.Table]) -> Ints:
    """Return the sites where a new line shares a day with another, new or live, of the same tariff and charge."""
    lines = pa.concat_tables([new, *rivals])
    tariff, charge = Texts(lines["tariff"]), Texts(lines["charge"])
    site = np.searchsorted(keys, ints(lines["site"]))
    owner = (site * len(tariff.values) + tariff.index) * len(charge.values) + charge.index
    return keys[site[: new.num_rows][Spans.of(owner, lines).overlapping()[: new.num_rows]]]
