"""Rates a transferred site's earlier inputs with today's retailers, to show whose old days have risen since."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.inputs import inputs_of
from netbill.ledger.late_shares import CORRECTED, corrected, is_tariff_line
from netbill.ledger.reading import standing_among
from netbill.model.arrays import Bools, Ints, bools, expand, groups, ints, listed, max_by, min_by, position, sum_by
from netbill.model.back_billing import NO_LIMIT, Limits
from netbill.model.money import PARTS, mul_div
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import Scope
from netbill.model.tables.base import columns_of
from netbill.model.tables.standing import SITES
from netbill.network.stores import book_of
from netbill.rating.inputs import Inputs
from netbill.rating.month import rate_month
from netbill.rating.timeline import Timeline
from netbill.storage.store import Snapshot


def restated(
    snapshot: Snapshot,
    limits: Limits,
    lines: pa.Table,
    shares: pa.Table,
    sites: pa.Table,
    ledger: Callable[[Month, Ints], pa.Table],
) -> pa.Table:
    """Return the `CORRECTED` lines as they would have been had the retailers in `sites` always had each site.

    `shares` is their late shares, and `ledger` gives all of a month's lines for some sites.
    """
    shares = shares.filter(pc.equal(shares["service"], ""))
    moved = shares.filter(_transferred(shares, sites))
    for name in sorted(set(listed(moved["month"]))):
        month = Month.parse(name)
        issued = ledger(month, ints(moved.filter(pc.equal(moved["month"], name))["site"]))
        keys, again = _restated_month(snapshot, limits, month, issued.filter(is_tariff_line(issued)), sites)
        replaced = bools(pc.equal(lines["month"], name)) & bools(pc.equal(lines["service"], ""))
        lines = pa.concat_tables([lines.filter(~(replaced & np.isin(ints(lines["site"]), keys))), again])
    return lines


def _restated_month(
    snapshot: Snapshot, limits: Limits, month: Month, issued: pa.Table, sites: pa.Table
) -> tuple[Ints, pa.Table]:
    """Return the sites whose bills could all be rated again, and lines that issue and then cancel each bill."""
    keys, site = np.unique(ints(issued["site"]), return_inverse=True)
    # A bill is what stood for a site after one draft. They are numbered by site, then in order of issue.
    bill, count = groups(site, ints(issued["snapshot"]))
    owner = max_by(bill, site, count)
    rated_at = max_by(bill, ints(issued["snapshot"]), count)
    is_latest = np.append(owner[1:] != owner[:-1], True)
    issued_under = limits.recoverable_from(month, keys[owner], rated_at)
    cancelled_under = np.where(is_latest, NO_LIMIT, np.roll(issued_under, -1))
    change = sum_by(bill, ints(issued["amount"]), count)
    of_site = sum_by(owner, change, len(keys))
    total = np.cumsum(change) - (np.cumsum(of_site) - of_site)[owner]
    first = min_by(site, ints(issued["from"]), len(keys), OPEN_END)[owner]
    end = max_by(site, ints(issued["to"]) + 1, len(keys))[owner]
    matters = np.clip(issued_under, first, end) != np.clip(cancelled_under, first, end)

    # A held or pending month has not followed a transfer yet, so its waiver stays with the retailers on its bill.
    standing = standing_among(issued)
    behind = np.isin(keys, ints(standing["site"])[_transferred(standing, sites)])
    retailers_at = np.where(behind, rated_at[is_latest], snapshot.number)[owner]
    found, failed = [CORRECTED.empty()], [keys[:0]]
    for then, now in np.unique(np.stack([rated_at, retailers_at], axis=1)[matters], axis=0).tolist():
        which = np.flatnonzero(matters & (rated_at == then) & (retailers_at == now))
        its_keys = keys[owner[which]]
        lines, unrated = _replayed(snapshot.at(then), snapshot.at(now), month, its_keys, total[which])
        columns = columns_of(corrected(lines, month, np.zeros(lines.num_rows, dtype=np.int64), Limits()))
        its_bill = which[position(its_keys, ints(lines["site"]))]
        negated = {name: pc.negate_checked(columns[name]) for name in ("amount", *PARTS)}
        found.append(CORRECTED.build(columns | {"recoverable_from": issued_under[its_bill]}))
        found.append(CORRECTED.build(columns | negated | {"recoverable_from": cancelled_under[its_bill]}))
        failed.append(unrated)
    keys = np.setdiff1d(keys, np.concatenate(failed))
    lines = pa.concat_tables(found)
    return keys, lines.filter(np.isin(ints(lines["site"]), keys))


def _replayed(then: Snapshot, now: Snapshot, month: Month, keys: Ints, billed: Ints) -> tuple[pa.Table, Ints]:
    """Return the tariff lines of `then`'s inputs with `now`'s retailers, and the sites that cannot be rated so."""
    scope = Scope.of_sites(keys)
    inputs = replace(inputs_of(then, scope, book_of(then)), retailers=frozenset())
    as_it_was = _tariff_lines(inputs, month)
    lines = _tariff_lines(replace(inputs, sites=_with_retailers(inputs.sites, now.read(SITES, scope))), month)
    # If an upgrade has since corrected the calculation, the days then cost what was billed, not what it now gives.
    rated = sum_by(position(keys, ints(as_it_was["site"])), ints(as_it_was["amount"]), len(keys))
    site = position(keys, ints(lines["site"]))
    times, over = (np.where(rated == billed, 1, cents)[site] for cents in (billed * np.sign(rated), np.abs(rated)))
    parts = {part: mul_div(ints(lines[part]), times, over=np.maximum(over, 1)) for part in PARTS}
    scaled = pa.table(columns_of(lines) | parts | {"amount": sum(parts.values())})
    return scaled, keys[(billed != 0) & ((rated == 0) | ~np.isin(keys, ints(lines["site"])))]


def _tariff_lines(inputs: Inputs, month: Month) -> pa.Table:
    lines = rate_month(inputs, month).lines
    return lines.filter(is_tariff_line(lines))


def _transferred(lines: pa.Table, sites: pa.Table) -> Bools:
    """Return whether the sites table gives some of each line's days to another retailer."""
    sites = sites.sort_by("site")
    start, end = (np.searchsorted(ints(sites["site"]), ints(lines["site"]), side) for side in ("left", "right"))
    line, step = expand(end - start)
    ours, theirs = lines.select(["from", "to", "retailer"]).take(line), sites.take(start[line] + step)
    meet = (ints(ours["from"]) <= ints(theirs["to"])) & (ints(theirs["from"]) <= ints(ours["to"]))
    return sum_by(line, meet & bools(pc.not_equal(ours["retailer"], theirs["retailer"])), lines.num_rows) > 0


def _with_retailers(earlier: pa.Table, today: pa.Table) -> pa.Table:
    """Return the earlier rows of the sites table, cut where today's are, with today's retailers."""
    keys = np.union1d(ints(earlier["site"]), ints(today["site"]))
    old, new = (Timeline(position(keys, ints(t["site"])), ints(t["from"]), ints(t["to"])) for t in (earlier, today))
    owners = np.concatenate([old.owner, old.owner, new.owner, new.owner])
    edges = np.concatenate([old.first, old.last + 1, new.first, new.last + 1])
    site, day = np.unique(np.stack([owners, edges]), axis=1)
    cut = np.flatnonzero(old.at(site, day) >= 0)
    rows = earlier.take(old.at(site, day)[cut])
    now = new.at(site, day)[cut]
    retailer = pc.coalesce(today["retailer"].take(pa.array(now, mask=now < 0)), rows["retailer"])
    cuts = {"from": day[cut], "to": day[cut + 1] - 1, "retailer": retailer}
    return SITES.build(columns_of(rows) | cuts)
