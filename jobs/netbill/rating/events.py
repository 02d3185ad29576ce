"""Critical peaks, demand exclusions and demand resets."""

import numpy as np
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, expand, ints, pick
from netbill.model.periods import MINUTES_IN_DAY, OPEN_END, Month
from netbill.model.tables.standing import NETWORK_WIDE
from netbill.rating.standing import Standing, Timeline
from netbill.rating.times import Times
from netbill.tariffs.windows import FINEST, Window

_MINUTE = 60_000


def _events(standing: Standing, name: str) -> tuple[Ints, Ints, Ints]:
    """Return the site, first minute and end minute of such events. One past the last site means every site."""
    rows = standing.inputs.events
    rows = rows.filter(pc.equal(rows["event"], name)) if rows.num_rows else rows
    site = np.where(ints(rows["site"]) == NETWORK_WIDE, len(standing.keys), standing.index(rows))
    ours = site >= 0
    return site[ours], ints(rows["start"])[ours] // _MINUTE, ints(rows["end"], null=0)[ours] // _MINUTE


def event_times(standing: Standing, name: str, month: Month, site: Ints, day: Ints) -> Times | None:
    """Return the times of such events on these site-days, or None if the month has none."""
    owner, start, end = _events(standing, name)
    first = np.maximum(start // MINUTES_IN_DAY, month.first)
    event, step = expand(np.maximum(np.minimum((end - 1) // MINUTES_IN_DAY, month.last) - first + 1, 0))
    if not len(event):
        return None
    on = first[event] + step
    clock = on[:, None] * MINUTES_IN_DAY + np.arange(0, MINUTES_IN_DAY, FINEST)
    during = (clock >= start[event, None]) & (clock < end[event, None])
    cell = np.full((len(standing.keys) + 1, month.days), len(event), dtype=np.int64)
    cell[owner[event], on - month.first] = np.arange(len(event))
    merged = np.zeros((len(event) + 1, clock.shape[1]), dtype=np.bool_)  # the last row is for days with no event
    np.logical_or.at(merged, cell[owner[event], on - month.first], during)
    return Times(merged, cell[site, day - month.first]) | Times(merged, cell[-1, day - month.first])


def named_days(standing: Standing, name: str, month: Month, site: Ints) -> Bools:
    """Return these sites x the month's days: true where such an event takes in any of the day."""
    day = np.tile(np.arange(month.first, month.last + 1), len(site))
    times = event_times(standing, name, month, np.repeat(site, month.days), day)
    if times is None:
        return np.zeros((len(site), month.days), dtype=np.bool_)
    named: Bools = (times.patterns.sum(axis=1) > 0)[times.pattern.reshape(-1, month.days)]
    return named


def look_back_times(standing: Standing, window: Window, month: Month, site: Ints, day: Ints) -> Times:
    """Return the window on these site-days, less their demand exclusions."""
    times = Times.of(window, month, day)
    excluded = event_times(standing, "demand_exclusion", month, site, day)
    return times if excluded is None else times & ~excluded


def latest_reset(standing: Standing, site: Ints, day: Ints) -> Ints:
    """Return the day from which each site's look-back counts, as at `day`; 0 if it was never reset."""
    owner, start, _ = _events(standing, "demand_reset")
    resets = Timeline(owner, start // MINUTES_IN_DAY, np.full_like(start, OPEN_END))
    own, everyone = (resets.at(whose, day) for whose in (site, np.full_like(site, len(standing.keys))))
    return np.maximum(pick(resets.first, own, 0), pick(resets.first, everyone, 0))
