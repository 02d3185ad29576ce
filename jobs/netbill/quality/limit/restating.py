"""Rates a transferred site's earlier bills again with today's retailers, to show whose old days have risen since."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, dates, groups, ints, max_by, min_by, plain_rows, ranks, sum_by
from netbill.model.money import PARTS
from netbill.model.periods import OPEN_END, Month, day_number
from netbill.model.settings import Settings
from netbill.model.sites import Scope
from netbill.model.tables.billing import LINES
from netbill.model.tables.standing import SITES
from netbill.quality.calculator.bill import BillLine, lines_of
from netbill.quality.calculator.billed_days import first_day_to_bill
from netbill.quality.calculator.segments import SiteMonth
from netbill.quality.calculator.site import SiteRow, UnbillableError, rounded
from netbill.quality.calculator.stored import stored_sites
from netbill.quality.calculator.terms import BookTerms
from netbill.quality.drafted import Case
from netbill.quality.spans import Spans
from netbill.storage.store import Snapshot


class _StoodBill(NamedTuple):
    """What stood for a site's month after one draft."""

    site: int
    cents: int
    issued_under: int
    cancelled_under: int  # the next draft's limit; 0 if it still stands


class _Tenure(NamedTuple):
    first: int
    last: int
    retailer: str


def transferred(lines: pa.Table, snapshot: Snapshot, scope: Scope) -> Bools:
    """Return whether some of each line's days are now another retailer's."""
    rows = snapshot.read(SITES, scope.only(ints(lines["site"])), columns=["site", "from", "to", "retailer"])
    rows = rows.filter(rows["retailer"].is_valid())
    both = pa.concat_tables([lines.select(rows.column_names), rows])
    site = ints(both["site"])
    listed, own = (Spans.of(owner, both) for owner, _ in (groups(site), groups(site, ranks(both["retailer"]))))
    is_line = np.arange(both.num_rows) < lines.num_rows
    return listed[is_line].days_in(listed[~is_line]) > own[is_line].days_in(own[~is_line])


def restated(case: Case, month: Month, lines: pa.Table, scope: Scope) -> tuple[pa.Table, list[int]]:
    """Return lines that issue and then cancel each bill, with their `limit`, and the sites that cannot be rated so.

    `lines` are all of some sites' tariff lines in the month, the draft's too, each with its `limit`.
    """
    rows: list[dict[str, object]] = []
    limits, failed = [], []
    for (then, now), bills in _bills(case, lines, scope).items():
        for bill, again in _rated_again(case, month, case.inputs.at(then), case.inputs.at(now), bills):
            if again is None:
                failed.append(bill.site)
            for line in again or ():
                rows += [_row(bill.site, month, line, sign) for sign in (1, -1)]
                limits += [bill.issued_under, bill.cancelled_under]
    found = pa.Table.from_pylist(rows, LINES.schema)
    return found.append_column("limit", dates(np.array(limits, dtype=np.int64))), failed


def _bills(case: Case, lines: pa.Table, scope: Scope) -> dict[tuple[int, int], list[_StoodBill]]:
    """Return the bills that stood while the limit moved over their days, by their snapshot and their retailers'."""
    keys, site = np.unique(ints(lines["site"]), return_inverse=True)
    first = min_by(site, ints(lines["from"]), len(keys), OPEN_END)
    end = max_by(site, ints(lines["to"]) + 1, len(keys))
    cancels = ints(lines["cancels"], null=0)
    stands = (cancels == 0) & ~np.isin(ints(lines["line"], null=-1), cancels)
    # A held or pending month has not followed a transfer yet, so its waiver stays with the retailers on its bill.
    behind = sum_by(site, stands & transferred(lines, case.inputs, scope), len(keys)) > 0
    changes: list[dict[tuple[int, int], int]] = [defaultdict(int) for _ in keys]
    for n, (snapshot, limit, cents) in zip(site, plain_rows(lines, "snapshot", "limit", "amount"), strict=True):
        changes[n][snapshot, limit] += cents
    found = defaultdict(list)
    for n, drafts in enumerate(changes):
        retailers_at = max(drafts)[0] if behind[n] else case.inputs.number
        cents = 0
        for (snapshot, limit), (_, next_limit) in pairwise([*sorted(drafts), (0, 0)]):
            cents += drafts[snapshot, limit]
            if min(max(limit, first[n]), end[n]) != min(max(next_limit, first[n]), end[n]):
                found[snapshot, retailers_at].append(_StoodBill(int(keys[n]), cents, limit, next_limit))
    return found


def _rated_again(
    case: Case, month: Month, then: Snapshot, now: Snapshot, bills: Sequence[_StoodBill]
) -> Iterator[tuple[_StoodBill, list[BillLine] | None]]:
    """Yield each bill, and its lines on `then`'s inputs with `now`'s retailers, or None if it cannot be rated."""
    keys: Ints = np.array([bill.site for bill in bills], dtype=np.int64)
    book, starts = case.book_of(then), Settings.of(then.settings).billing_starts
    terms, sites = BookTerms(book), stored_sites(then, book, {month: keys})
    tenures = defaultdict(list)
    for key, *tenure in plain_rows(now.read(SITES, Scope.of_sites(keys)), "site", "from", "to", "retailer"):
        tenures[key].append(_Tenure(*tenure))
    for bill in bills:
        site = sites[bill.site]
        moved = replace(site, rows=list(_with_retailers(site.rows, tenures[bill.site])))
        first_day = first_day_to_bill(site, day_number(starts) if starts else 0)
        as_it_was, lines = (_tariff_lines(SiteMonth(terms, one, month, first_day)) for one in (site, moved))
        rated = sum(line.money.amount for line in as_it_was)
        if bill.cents and not (rated and lines):
            yield bill, None
        else:  # if an upgrade has since corrected the calculation, the days then cost what was billed
            yield bill, lines if rated == bill.cents else [_scaled(line, bill.cents, rated) for line in lines]


def _with_retailers(rows: Sequence[SiteRow], tenures: Sequence[_Tenure]) -> Iterator[SiteRow]:
    edges = {day for tenure in tenures for day in (tenure.first, tenure.last + 1)}
    for row in rows:
        for first, end in pairwise(sorted({row.first, row.last + 1, *(d for d in edges if row.first < d <= row.last)})):
            retailer = next((one.retailer for one in tenures if one.first <= first <= one.last), None)
            yield row._replace(first=first, last=end - 1, retailer=retailer or row.retailer)


def _tariff_lines(bill: SiteMonth) -> list[BillLine]:
    try:
        return [line for line in lines_of(bill) if line.tariff]
    except UnbillableError:
        return []


def _scaled(line: BillLine, billed: int, rated: int) -> BillLine:
    parts = tuple(rounded(part * billed * (1 if rated > 0 else -1), abs(rated)) for part in line.money.parts)
    return line._replace(money=line.money._replace(amount=sum(parts), parts=parts))


def _row(site: int, month: Month, line: BillLine, sign: int) -> dict[str, object]:
    return {
        **{"site": site, "month": str(month), "retailer": line.retailer, "from": line.first, "to": line.last},
        **{"tariff": line.tariff, "charge": line.charge, "charge_kind": line.charge_kind},
        **{"small": line.small, "taxable": line.money.taxable, "amount": sign * line.money.amount},
        **{name: sign * cents for name, cents in zip(PARTS, line.money.parts, strict=True)},
    }
