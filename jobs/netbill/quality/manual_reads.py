"""Confirms from the stored data that a site's interval days await a manual read."""

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Ints, dated_key, ints, max_by
from netbill.model.tables.meter import INTERVAL_DAYS, MANUAL_READ_MONTHS, REMOTE_READ_DAYS
from netbill.quality.control import among, consumes, site_of
from netbill.quality.drafted import Drafted
from netbill.quality.spans import Spans, day_of
from netbill.quality.takeover import has_value

_COLUMNS = ("site", "suffix", "date", "quality", "next_read")


def sites_awaiting(drafted: Drafted, awaited: Spans, billed: Spans) -> Ints:
    """Return the sites that may await a manual read, given the draft's awaiting and billed channel-days."""
    control, month, rules = drafted.control, drafted.month, drafted.case.book.rules
    count, sites = len(control.keys), np.unique(site_of(awaited.owner))
    if not len(sites):
        return sites
    last, named = _last_read(drafted, sites)
    until = max_by(site_of(awaited.owner), day_of(awaited.end) - 1, count)
    assigned = control.assigned.clipped(0, month.last)
    assigned = assigned[assigned.meets(awaited)]
    newest, oldest = (max_by(site_of(assigned.owner), n * day_of(assigned.start), count, -month.last) for n in (1, -1))
    # With no read, the meter may date from any of the month's assignments.
    earliest, latest = (np.where(last > 0, last + 1, began) for began in (-oldest, newest))
    named *= named <= latest + 2 * rules.read_cycle_days
    since = np.maximum(latest, control.takeover.starts)
    expected = np.where((named > since) & (last > 0), named, np.maximum(named, since + rules.read_cycle_days))

    unread = Spans(dated_key(sites, np.maximum(last[sites] + 1, month.first)), dated_key(sites, until[sites] + 1))
    said = has_value(control.sites, "manual_read")
    by_hand = among(control.sites["manual_read"], "true") if said.any() else said
    scheduled = (named > earliest + REMOTE_READ_DAYS)[sites] & unread.meets(control.listed[~said])
    manual = unread.meets(control.listed[by_hand]) | scheduled
    in_time = (expected + rules.read_overdue_days >= month.last)[sites]
    part_billed = site_of(billed.owner[~billed.within(control.due | control.closing)])
    sound = manual & in_time & ~np.isin(sites, np.append(part_billed, _with_gaps(drafted, awaited, last)))
    return sites[sound]


def _last_read(drafted: Drafted, sites: Ints) -> tuple[Ints, Ints]:
    """Return each site's last day of read data, or 0, and the next read named with it or else with the estimates."""
    control, month = drafted.control, drafted.month
    scope, count = drafted.scope.only(control.keys[sites]), len(control.keys)
    months = (month - MANUAL_READ_MONTHS).through(month + MANUAL_READ_MONTHS)
    rows = pa.concat_tables(drafted.case.inputs.read(INTERVAL_DAYS, scope, one, _COLUMNS) for one in months)
    rows = rows.filter(consumes(control.channel(rows)))
    site, day, next_read = control.site(rows), ints(rows["date"]), ints(rows["next_read"], null=0)
    was_read = among(rows["quality"], "A", "F", "S")
    last = max_by(site, day * was_read, count)
    names = np.where(last[site] > 0, was_read & (day == last[site]), (day >= month.first) & (day <= month.last))
    return last, max_by(site, next_read * names, count)


def _with_gaps(drafted: Drafted, awaited: Spans, last: Ints) -> Ints:
    """Return the sites with an active day before their last read that needs data and has none."""
    control = drafted.control
    tariffs = drafted.case.book.tariffs.values()
    metered = (t.code for t in tariffs if all(any(c.needs_data for c in one.charges) for one in t.versions))
    days = awaited[consumes(awaited.owner)] & control.assigned[among(control.assignments["tariff"], *metered)]
    read = Spans(days.start, np.minimum(days.end, dated_key(days.owner, last[site_of(days.owner)] + 1)))
    short = ~read.within(control.metered) & read.owned_by(site_of(read.owner)).within(control.active)
    return site_of(read.owner[short])
