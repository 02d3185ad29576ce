"""Works out, from the ledger and the draft, what the back-billing limit forbids at each site, and what is waived."""

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, bools, dated_key, dates, groups, ints, max_by, min_by, sum_by
from netbill.model.codes import LineKind
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import LINES
from netbill.model.tables.standing import ASSIGNMENTS, SITES
from netbill.quality.control import among
from netbill.quality.drafted import Case, Drafted, Texts, bucket_range
from netbill.quality.spans import Spans, owner_of
from netbill.quality.tally import Tally
from netbill.storage.parts import read_parts

_COLUMNS = ["site", "month", "retailer", "tariff", "charge", "charge_kind", "from", "to", "amount", "small"]
_NONE = np.zeros(0, dtype=np.int64)


class WaiverCheck:
    """Takes a task's months, and then reads the corrections of the sites whose old days or waivers they change."""

    def __init__(self, case: Case, scope: Scope) -> None:
        self._case, self._scope = case, scope
        self._drafted: list[pa.Table] = []
        self._misplaced = [_NONE]

    def add(self, drafted: Drafted) -> None:
        if drafted.month not in self._case.corrected and not drafted.waiver.any():
            return
        lines = drafted.lines.select(_COLUMNS)
        issuing = lines.filter(~drafted.kind.among(LineKind.KEEP))
        self._drafted.append(self._limited(issuing, drafted.month, np.full(issuing.num_rows, self._case.inputs.number)))
        added = lines.filter(drafted.waiver & (drafted.cancels == 0))
        issued = self._case.inputs.read(LINES, self._scope.only(ints(added["site"])), drafted.month, _COLUMNS)
        billed = pa.concat_tables([issued, lines])
        billed = billed.filter(~among(billed["charge_kind"], "waiver"))
        strays = added.select(["site", "retailer"]).join(billed, ["site", "retailer"], join_type="left anti")
        self._misplaced.append(ints(strays["site"]))

    def tally(self, tally: Tally) -> None:
        drafted = pa.concat_tables([self._limited(LINES.empty(), self._case.months[0], _NONE), *self._drafted])
        is_waiver = among(drafted["charge_kind"], "waiver")
        late = _can_be_late(drafted) & (ints(drafted["from"]) < ints(drafted["limit"]))
        keys = np.unique(ints(drafted["site"])[is_waiver | late])
        lines = pa.concat_tables([drafted.filter(np.isin(ints(drafted["site"]), keys)), *self._corrections(keys)])
        waivers, lines = lines.filter(among(lines["charge_kind"], "waiver")), lines.filter(_can_be_late(lines))
        waived = -sum_by(np.searchsorted(keys, ints(waivers["site"])), ints(waivers["amount"]), len(keys))
        site = np.searchsorted(keys, ints(lines["site"]))
        old_until = np.minimum(ints(lines["to"]) + 1, ints(lines["limit"]))
        old = Spans(dated_key(site, ints(lines["from"])), dated_key(site, old_until))
        if self._case.format_1:  # its own rule placed its waivers, so they need only be within what it bills late
            least, most = 0 * waived, sum_by(site, np.maximum(ints(lines["amount"]), 0) * (old.days > 0), len(keys))
        else:
            least = most = _forbidden(lines, site, old, self._protected(keys, old, bools(lines["small"])), len(keys))
        tally.add(
            "waivers",
            {"buckets": bucket_range(self._scope), "waived": -ints(drafted["amount"])[is_waiver].sum()},
            waiver_too_large=keys[waived > most],
            waiver_too_small=keys[waived < least],
            waiver_misplaced=np.concatenate(self._misplaced),
        )

    def _limited(self, lines: pa.Table, month: Month, snapshot: Ints) -> pa.Table:
        limit = self._case.limits.recoverable_from(month, ints(lines["site"]), snapshot)
        return lines.select(_COLUMNS).append_column("limit", dates(limit))

    def _corrections(self, keys: Ints) -> list[pa.Table]:
        found, inputs = [], self._case.inputs
        for month, first_issue in self._case.limits.first_issues.items() if len(keys) else ():
            parts = [part for part in inputs.parts(LINES, month) if part.commit > first_issue]
            lines = read_parts(inputs.folder, LINES, parts, self._scope.only(keys), [*_COLUMNS, "snapshot"])
            found.append(self._limited(lines, month, ints(lines["snapshot"])))
        return found

    def _protected(self, keys: Ints, old: Spans, was_small: Bools) -> Ints:
        """Count the old days of each line that are a small customer's."""
        case, scope = self._case, self._scope.only(keys)
        sites, assignments = case.inputs.read(SITES, scope), case.inputs.read(ASSIGNMENTS, scope)
        listed, assigned = (Spans.of(np.searchsorted(keys, ints(rows["site"])), rows) for rows in (sites, assignments))
        said_small, said_large = (listed[among(sites["customer_class"], name)] for name in ("small", "large"))
        tariff = Texts(assignments["tariff"])
        on_small, on_large = (assigned[tariff.among(*case.tariffs_by_class[name])] for name in ("small", "large"))
        decided = said_small | said_large | on_small
        unknown = old.days - old.days_in(decided | on_large)
        protected: Ints = old.days_in(decided) - old.days_in(said_large) + unknown * was_small
        return protected


def _can_be_late(lines: pa.Table) -> Bools:
    kind = lines["charge_kind"]
    return among(kind, "service") | ~(among(lines["tariff"], "") | among(kind, "waiver"))


def _forbidden(lines: pa.Table, site: Ints, old: Spans, protected: Ints, sites: int) -> Ints:
    """Return each site's net increase for old days: that of its tariff lines together, and of each service alone."""
    first, last, amount = ints(lines["from"]), ints(lines["to"]), ints(lines["amount"])
    days, service = last - first + 1, among(lines["charge_kind"], "service")
    whole_cents, left = np.divmod(np.abs(amount) * protected, days)
    share = np.sign(amount) * (whole_cents + (2 * left >= days))
    account, accounts = groups(site, (Texts(lines["charge"]).index + 1) * service, first * service)
    bill, bills = groups(account, Texts(lines["month"]).index)
    # A line that was issued and cancelled under one limit says nothing of which days a bill covers.
    retailer, tariff = (Texts(lines[name]).index for name in ("retailer", "tariff"))
    alike, kinds = groups(bill, retailer, tariff, first, last, old.days, protected)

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
    period = np.searchsorted(periods.start, 2 * start[bill[counted]], side="right") - 1
    rise, whole, rough = (
        sum_by(period, values[counted], len(periods.start))
        for values in (share, amount, (protected > 0) & (protected < days))
    )
    rise = np.where(rough > 0, np.clip(rise, np.minimum(whole, 0), np.maximum(whole, 0)), rise)
    by_account = np.maximum(sum_by(owner_of(periods.start // 2), rise, accounts), 0)
    return sum_by(max_by(account, site, accounts), by_account, sites)
