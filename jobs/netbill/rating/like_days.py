"""Finds the day of a channel's own data that best stands in for a missing one."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, dated_key, ints, pick
from netbill.model.periods import OPEN_END, Month, day_date
from netbill.rating.channels import channels_of, companion, is_export, site_of
from netbill.rating.standing import ACTIVE, Standing
from netbill.tariffs.windows import Calendar

DONOR_MONTHS = 3  # how far back to look for a day to copy, when a month has none
_SATURDAY, _SUNDAY = 5, 6


def donor_days(standing: Standing, month: Month, wanted: Ints, usable: Callable[[Month, Ints], pa.Table]) -> pa.Table:
    """Return each channel's usable days in the month, or else in the latest month before it that has some.

    Earlier months are read only for the sites at which a `wanted` channel still has none.
    """
    days = usable(month, standing.keys)
    for back in range(1, DONOR_MONTHS + 1):
        known = channels_in(standing, days)
        if len(bare := np.setdiff1d(wanted, known)):
            earlier = usable(month - back, np.unique(standing.keys[site_of(bare)]))
            days = pa.concat_tables([days, earlier.filter(~np.isin(channels_in(standing, earlier), known))])
    return days


def like_days(standing: Standing, donors: pa.Table, channel: Ints, day: Ints) -> Ints:
    """Return for each channel-day the nearest donor on the same weekday, or else the nearest of any, or -1.

    A public holiday counts as a Sunday. Of two that are as near, it is the earlier.
    """
    had_channel, had_day = channels_in(standing, donors), ints(donors["date"])
    calendar = standing.inputs.book.calendar
    had_kind, kind = (_weekdays(calendar, days) for days in (had_day, day))
    donor = _nearest(had_channel * 7 + had_kind, had_day, channel * 7 + kind, day)
    return np.where(donor >= 0, donor, _nearest(had_channel, had_day, channel, day))


def energised(standing: Standing, days: pa.Table) -> Bools:
    """Return which days are not known to be switched off. Those that are show nothing of what a site uses."""
    rows = standing.sites.at(standing.index(days), ints(days["date"]))
    on: Bools = pick(standing.status, rows, ACTIVE) == ACTIVE
    return on


def in_use(standing: Standing, channel: Ints, day: Ints) -> Bools:
    """Return whether each channel has a tariff that day, or goes with a consumption channel that has."""
    assigned = standing.assignments
    ended = standing.equals("export_channels", standing.sites.at(site_of(channel), day), "none")
    alone = ~np.isin(companion(channel, "E"), assigned.owner)  # such as a B2 with no E2
    metered = (assigned.at(companion(channel, "E"), day) >= 0) | (is_export(channel) & alone)
    used: Bools = (assigned.at(channel, day) >= 0) | (metered & ~(is_export(channel) & ended))
    return used


def channels_in(standing: Standing, rows: pa.Table) -> Ints:
    """Return the channel of each row that has a site and a suffix."""
    return channels_of(standing.index(rows), rows["suffix"])


def _weekdays(calendar: Calendar, days: Ints) -> Ints:
    distinct, index = np.unique(days, return_inverse=True)
    on = [day_date(day) for day in distinct]
    kinds = [day.weekday() if day.weekday() == _SATURDAY or calendar.is_workday(day) else _SUNDAY for day in on]
    return np.array(kinds, dtype=np.int64)[index]


def _nearest(had_owner: Ints, had_day: Ints, owner: Ints, day: Ints) -> Ints:
    """Return, for each owner and day, the row of that owner whose day is closest, or -1."""
    order = np.argsort(dated_key(had_owner, had_day))
    after = np.searchsorted(dated_key(had_owner, had_day)[order], dated_key(owner, day))
    rows = np.stack([pick(order, after - 1), pick(order, after)])
    distance = np.where(pick(had_owner, rows) == owner, np.abs(pick(had_day, rows) - day), OPEN_END)
    return np.where(distance.min(axis=0) < OPEN_END, rows[distance.argmin(axis=0), np.arange(len(day))], -1)
