"""Finds the interval meters that are read by hand, and whose month is not yet all read."""

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, dates, expand, ints, max_by, min_by, pick
from netbill.model.codes import Hold
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import suffix_codes
from netbill.model.tables.meter import MANUAL_READ_MONTHS, QUALITY_FLAGS, REMOTE_READ_DAYS
from netbill.rating.channels import is_consumption
from netbill.rating.holds import FaultDays, Holds
from netbill.rating.intervals import IntervalDays
from netbill.rating.pieces import Pieces
from netbill.rating.standing import ACTIVE, Standing
from netbill.rating.versions import flag_ranks

_NEVER = 0  # as the last day read


def first_unread_days(month: Month, standing: Standing, days: IntervalDays, pieces: Pieces, holds: Holds) -> Ints:
    """Return the day from which each site awaits a manual read, or OPEN_END. Holds a site whose read is overdue."""
    count, rules = len(standing.keys), standing.inputs.book.rules
    needed = pieces.needs_data & ~pieces.by_read & ~pieces.exports & (pieces.status == ACTIVE)
    lacks_until = _last_day_lacking(days, pieces, needed, count, holds.due)
    remote = needed & standing.equals("manual_read", pieces.row, "false")
    lacks_until[pieces.site[remote & (pieces.last >= lacks_until[pieces.site])]] = _NEVER
    if not (standing.inputs.awaits_manual_reads and lacks_until.any()):
        return np.full(count, OPEN_END)
    last, named = _last_read(month, standing, days, lacks_until > _NEVER)
    at = np.flatnonzero(needed & (pieces.last > last[pieces.site]) & (lacks_until > last)[pieces.site])
    site = pieces.site[at]

    began = min_by(site, standing.assignments.first[pieces.assignment[at]], count, OPEN_END)
    read_on = np.where(last > _NEVER, last + 1, began)
    named *= named <= read_on + 2 * rules.read_cycle_days  # a date further off is a placeholder
    since = np.maximum(read_on, standing.cutover.starts)
    expected = np.where(named > since, named, since + rules.read_cycle_days)
    overdue_on = np.minimum(expected + rules.read_overdue_days + 1, OPEN_END)

    waiting = np.bincount(site, minlength=count) > 0
    scheduled = (named > read_on + REMOTE_READ_DAYS)[site] & ~remote[at]
    waiting[site[~(standing.equals("manual_read", pieces.row[at]) | scheduled)]] = False
    # Only a month in which the channel is in use can find its read overdue. One that is going out of use is read then.
    then = np.maximum(overdue_on[site], pieces.last[at])
    in_use = standing.in_service(pieces.channel[at], then)
    in_use &= pick(standing.status, standing.sites.at(site, then)) == ACTIVE
    waiting &= np.bincount(site[in_use], minlength=count) > 0
    for later in (month + 1).through(month + MANUAL_READ_MONTHS):
        waiting &= _read_in(_days_listed(standing, later, waiting), standing, waiting)[0] == _NEVER

    unread = at[(waiting & (overdue_on <= holds.judged_on))[site]]
    late = pieces.site[unread]
    what = ("its interval meter has no read since ", dates(since[late]), " and one was due on ", dates(expected[late]))
    awaited = FaultDays(since[late], pieces.last[unread], pieces.channel[unread])
    holds.add(late, Hold.READ_OVERDUE, *what, "; load its NEM12 data", days=awaited)
    return np.where(waiting, last + 1, OPEN_END)


def _last_day_lacking(days: IntervalDays, pieces: Pieces, needed: Bools, count: int, due: int) -> Ints:
    """Return each site's last day, up to `due`, with no data that can be billed, among the pieces that need it."""
    length = np.minimum(pieces.last, due) - pieces.first + 1
    doubtful = pieces.present < length
    doubtful[pieces.day_piece[days.poor[pieces.day_index]]] = True
    at = np.flatnonzero(needed & doubtful)
    piece, step = expand(length[at])
    piece, day = at[piece], pieces.first[at[piece]] + step
    lacking = pick(days.poor, days.find(pieces.channel[piece], day), True)
    return max_by(pieces.site[piece[lacking]], day[lacking], count, _NEVER)


def _last_read(month: Month, standing: Standing, days: IntervalDays, wanted: Bools) -> tuple[Ints, Ints]:
    """Return the last day read at some sites, up to the month's end, and the date named for the next read, or 0."""
    last, named = _read_in(days.table, standing, wanted)
    for back in range(1, MANUAL_READ_MONTHS + 1):
        unread = wanted & (last == _NEVER)
        earlier, named_then = _read_in(_days_listed(standing, month - back, unread), standing, unread)
        last, named = np.maximum(last, earlier), np.where(earlier > _NEVER, named_then, named)
    return last, named


def _days_listed(standing: Standing, month: Month, wanted: Bools) -> pa.Table | None:
    listed = standing.inputs.day_list or standing.inputs.days
    return listed(month, standing.keys[wanted]) if wanted.any() else None


def _read_in(rows: pa.Table | None, standing: Standing, wanted: Bools) -> tuple[Ints, Ints]:
    """Return the last of these days that was read at each site, and the next read that its 200 record names.

    Estimates go unread. At a site that has nothing else, they name the next read.
    """
    last = np.full(len(wanted), _NEVER)
    if rows is None or not rows.num_rows:
        return last, last
    site = standing.index(rows)
    at = np.flatnonzero(pick(wanted, site, False))
    rows, site = rows.select(["suffix", "date", "quality", "next_read"]).take(at), site[at]
    consumed = is_consumption(suffix_codes(rows["suffix"]))
    was_read = flag_ranks(rows["quality"]) < QUALITY_FLAGS.index("E")
    day = np.where(was_read, ints(rows["date"]), _NEVER)
    last = max_by(site[consumed], day[consumed], len(wanted), _NEVER)
    latest = consumed & (day == last[site])
    return last, max_by(site[latest], ints(rows["next_read"], null=0)[latest], len(wanted))
