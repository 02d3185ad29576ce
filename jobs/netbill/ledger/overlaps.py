"""A read whose date is revised can move to another month, where its days must be billed once and only once."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, encode, expand, ints, max_by, min_by, pick, position
from netbill.model.periods import OPEN_END
from netbill.model.tables.standing import Cause

PERIOD_COLUMNS = ("site", "tariff", "from", "to")
_NEVER = 1 << 62  # later than any commit


def overlapping_sites(lines: Any, others: Any) -> Ints:
    """The sites with a day in both, on any tariff, since that may have changed too. Services cover no days."""
    lines = lines.select(PERIOD_COLUMNS).filter(np.isin(ints(lines["site"]), ints(others["site"])))
    both = pa.concat_tables([lines, others.select(PERIOD_COLUMNS).sort_by("site")])
    (tariff, codes), count = encode(both["tariff"]), lines.num_rows
    site, first, last = (ints(both[name]) for name in ("site", "from", "to"))
    start, end = (np.searchsorted(site[count:], site[:count], side) for side in ("left", "right"))
    one, step = expand(end - start)
    other = count + start[one] + step
    periodic = np.array([bool(code) for code in codes], dtype=np.bool_)[tariff]
    clash = (first[one] <= last[other]) & (first[other] <= last[one]) & periodic[one] & periodic[other]
    return np.unique(site[one[clash]])


def shortened_sites(lines: Any) -> Ints:
    """The sites at which a month's draft cancels days, at either end of a tariff's period, that it does not rebill."""
    return _uncovered(lines, pc.equal(lines["kind"], "cancel"), pc.not_equal(lines["kind"], "cancel"))


def lengthened_sites(lines: Any) -> Ints:
    """The reverse: it bills days that the month's earlier bill, if there was one, did not."""
    return _uncovered(lines, *(pc.is_in(lines["kind"], pa.array(k)) for k in (["new", "rebill"], ["cancel", "keep"])))


def _uncovered(lines: Any, inner: Any, outer: Any) -> Ints:
    """The sites with an `inner` line that reaches beyond the `outer` lines of its tariff."""
    periodic = _periodic(lines)
    lines, inner, outer = lines.filter(periodic), bools(inner)[periodic], bools(outer)[periodic]
    tariff, codes = encode(lines["tariff"])
    site, first, last = (ints(lines[name]) for name in ("site", "from", "to"))
    periods, period = np.unique(np.searchsorted(np.unique(site), site) * len(codes) + tariff, return_inverse=True)
    start = min_by(period[outer], first[outer], len(periods), OPEN_END)
    end = max_by(period[outer], last[outer], len(periods))
    return np.unique(site[inner & ((first < start[period]) | (last > end[period]))])


def unfinished_corrections(issued: Any, wanted: Any) -> Any:
    """Of some sites' issued lines, the corrections since a revised read left days unbilled that `wanted` now bills."""
    reversed_ = (ints(issued["cancels"]) != 0) | np.isin(ints(issued["line"]), ints(issued["cancels"]))
    for_a_read = bools(pc.equal(issued["kind"], "cancel")) & bools(pc.match_substring(issued["cause"], Cause.READ))
    periodic = _periodic(issued)
    dropped = issued.filter(periodic & for_a_read)
    sites = np.unique(ints(dropped["site"]))
    (was, line), (live, _), (due, _) = (
        _tariff_days(rows, sites, pc.unique(dropped["tariff"]))
        for rows in (dropped, issued.filter(periodic & ~reversed_), wanted)
    )
    gap = np.isin(was, due) & ~np.isin(was, live)
    days, day = np.unique(was[gap], return_inverse=True)
    site, made = position(sites, ints(dropped["site"]))[line[gap]], ints(dropped["snapshot"])[line[gap]]
    # A day may have been cancelled and rebilled before. Its latest cancellation opened the gap.
    since = min_by(site, max_by(day, made, len(days))[day], len(sites), _NEVER)
    until = max_by(site, ints(dropped["to"])[line[gap]], len(sites))
    whose = position(sites, ints(issued["site"]))
    related = bools(pc.is_valid(issued["cause"])) | (ints(issued["from"]) <= pick(until, whose, 0))
    made, opened = ints(issued["snapshot"]), pick(since, whose, _NEVER)
    found = issued.filter(related & (made >= opened))
    if not found.num_rows:
        return found
    # The correction that opened this gap may have closed an earlier one, and used only part of its refund.
    billed_then = issued.filter((made == opened) & (ints(issued["cancels"]) == 0) & periodic)
    return pa.concat_tables([unfinished_corrections(issued.filter(made < opened), billed_then), found])


def _periodic(lines: Any) -> Bools:
    return bools(pc.not_equal(lines["tariff"], "")) & bools(pc.not_equal(lines["kind"], "waiver"))


def _tariff_days(lines: Any, sites: Ints, tariffs: Any) -> tuple[Ints, Ints]:
    """A number for each day that a line covers at one of these sites and tariffs, and the line's row."""
    site, tariff = position(sites, ints(lines["site"])), ints(pc.index_in(lines["tariff"], tariffs), null=-1)
    first, last = ints(lines["from"]), ints(lines["to"])
    line, step = expand((last - first + 1) * ((site >= 0) & (tariff >= 0)))
    return ((site * len(tariffs) + tariff) * OPEN_END + first)[line] + step, line
