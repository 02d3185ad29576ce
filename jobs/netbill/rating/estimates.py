"""Like days in place of the missing ones that an analyst has decided to bill on an estimate.

Only the decision is stored. So a real day takes over as soon as it is loaded, and a revised like day is followed.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Ints, bools, dated_key, dates, expand, ints, pick, position
from netbill.model.codes import OWN_ESTIMATE, Direction
from netbill.model.periods import Month
from netbill.model.tables.base import with_columns
from netbill.model.tables.meter import QUALITY_FLAGS
from netbill.rating.channels import channels_of, companion, site_of
from netbill.rating.exchanges import days_in_force
from netbill.rating.inputs import LISTED_COLUMNS, Inputs
from netbill.rating.intervals import IntervalDays
from netbill.rating.like_days import channels_in, donor_days, energised, in_use, like_days
from netbill.rating.reads import Reads
from netbill.rating.standing import ACTIVE, Standing

_NOT_COPIED = ("quality_ranges", "configuration", "next_read")


def with_estimates(inputs: Inputs) -> Inputs:
    """Return the inputs with a stand-in, of quality `X`, for each decided day that still has no data."""
    if not _decisions(inputs).num_rows:
        return inputs

    def filled(read: Callable[[Month, Ints], pa.Table] | None, month: Month, keys: Ints | None) -> pa.Table:
        days = read(month, keys).select(LISTED_COLUMNS) if read and keys is not None else inputs.days(month, keys)
        if (found := stand_ins(inputs, month, keys)) is None:
            return days
        sites = np.unique(ints(found["site"]))
        replaced = np.isin(_keys(sites, days), _keys(sites, found))  # days that cannot be billed
        return pa.concat_tables([days.filter(~replaced), found.select(days.column_names).cast(days.schema)])

    return replace(
        inputs,
        days=lambda month, keys: filled(None, month, keys),
        day_list=lambda month, keys: filled(inputs.day_list, month, keys),
    )


def stand_ins(inputs: Inputs, month: Month, keys: Ints | None = None) -> pa.Table | None:
    """Return the month's stand-ins, each with the date that it is `like`, or None. The inputs must have none yet."""
    decided = _decisions(inputs).filter(pc.field("month") == str(month))
    sites = np.unique(ints(decided["site"]))
    if not len(sites := sites if keys is None else np.intersect1d(sites, keys)):
        return None
    own = _of(inputs.days(month, sites), sites)
    standing = Standing(_standing_data(inputs, sites), own)
    channel, day = _lacking(standing, month, decided.filter(standing.index(decided) >= 0), own)
    measured = pa.array([flag for flag in "AFS" if flag not in inputs.book.rules.hold_quality])

    def usable(its_month: Month, some: Ints) -> pa.Table:
        won = days_in_force(own if its_month == month else _of(inputs.days(its_month, some), some))
        days = won.taken()
        reactive = bools(pc.match_substring_regex(days["suffix"], "^[QK]"))
        right_unit = bools(pc.equal(days["unit"], pa.array(np.where(reactive, "kVArh", "kWh"), pa.string())))
        sound = (won.rivals < 0) & right_unit & bools(pc.is_in(days["quality"], measured))
        return days.filter(sound & energised(standing, days))

    donors = donor_days(standing, month, channel, usable)
    donor = like_days(standing, donors, channel, day)
    if not (found := donor >= 0).any():
        return None
    rows = donors.take(donor[found])
    blank = {name: pa.nulls(rows.num_rows, rows[name].type) for name in _NOT_COPIED}
    marked = {"date": dates(day[found]), "like": rows["date"], "quality": pa.repeat(OWN_ESTIMATE, rows.num_rows)}
    return with_columns(rows, blank | marked)


def _lacking(standing: Standing, month: Month, decided: pa.Table, days: pa.Table) -> tuple[Ints, Ints]:
    """Return the decided channel-days that are still in use, and have neither a read nor data that can be billed."""
    first = ints(decided["from"])
    row, step = expand(ints(decided["to"]) - first + 1)
    channel, day = channels_in(standing, decided)[row], first[row] + step
    once = np.unique(dated_key(channel, day), return_index=True)[1]
    channel, day = channel[once], day[once]
    sent = IntervalDays(days, standing, month)
    unusable = sent.poor | (sent.flag == QUALITY_FLAGS.index("N"))
    lacks = pick(unusable & (sent.rivals < 0), sent.find(channel, day), True)
    lacks &= Reads(standing, month).timeline.at(companion(channel, "E"), day) < 0
    active = pick(standing.status, standing.sites.at(site_of(channel), day)) == ACTIVE
    wanted = lacks & active & in_use(standing, channel, day)
    return channel[wanted], day[wanted]


def _decisions(inputs: Inputs) -> pa.Table:
    return inputs.directions.filter(bools(pc.equal(inputs.directions["direction"], Direction.ESTIMATE)))


def _standing_data(inputs: Inputs, sites: Ints) -> Inputs:
    own = Inputs(inputs.book, _of(inputs.sites, sites), _of(inputs.assignments, sites), inputs.days)
    return replace(own, reads=_of(inputs.reads, sites), directions=inputs.directions)


def _of(rows: pa.Table, sites: Ints) -> pa.Table:
    return rows.filter(np.isin(ints(rows["site"]), sites))


def _keys(sites: Ints, days: pa.Table) -> Ints:
    """Return a number for each channel-day of these sites. Those of other sites are negative."""
    return dated_key(channels_of(position(sites, ints(days["site"])), days["suffix"]), ints(days["date"]))
