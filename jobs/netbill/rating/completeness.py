"""Holds the sites whose standing data or consumption data would need a guess."""

import numpy as np
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, dates, expand, max_by, min_by, pick, texts
from netbill.model.codes import Hold
from netbill.model.periods import OPEN_END, Month
from netbill.model.tables.meter import QUALITY_FLAGS
from netbill.rating.channels import is_register, site_of, suffix_of
from netbill.rating.exchanges import meters_of
from netbill.rating.holds import WHOLE_SITE, FaultDays, Holds
from netbill.rating.intervals import IntervalDays, places
from netbill.rating.pieces import Pieces
from netbill.rating.reads import Reads
from netbill.rating.standing import ACTIVE, Standing, Timeline
from netbill.tariffs.model import Book

LATER = "; load a version with a later UpdateDateTime"
_TWO_METERS = (
    ", which are from two meters; load parts that do not overlap, or the whole day under each serial number, "
    "with a later UpdateDateTime"
)
_BOTH = ("has both a read and interval data", "give the accumulation register its own suffix")
_RELEASE = "; lift it with `netbill release`"
ACTUALS = "; load actual or substituted data, or accept estimates with `netbill release`"
_OF_THE_SITE = (Hold.NO_SITE, Hold.NO_RETAILER, Hold.NO_SETTING)
_OF_THE_READ = (Hold.CONFLICT, Hold.UNALIGNED_READS)


def check_standing(month: Month, standing: Standing, pieces: Pieces, holds: Holds) -> None:
    manual = standing.directed(month, "hold")
    holds.add(standing.index(manual), Hold.MANUAL, "held by ", manual["user"], ": ", manual["reason"], _RELEASE)
    for other, keys in standing.inputs.billed_elsewhere.items():
        kept = f"its days are on the bill of {other}, which stands while that month is held; clear that hold"
        holds.add(np.searchsorted(standing.keys, keys), Hold.BILLED_ELSEWHERE, kept)
    due = pieces.chargeable & pieces.due
    siteless = pieces.chargeable & pieces.accounted & (pieces.row < 0) & (pieces.due | (pieces.assignment >= 0))
    _hold(holds, pieces, siteless & pieces.before_rows, Hold.NO_SITE, "is unbilled since `billed_to`, but has no site",
          "start the site's rows and assignments on the day after `billed_to`")  # fmt: skip
    _hold(holds, pieces, siteless, Hold.NO_SITE, "has a tariff but no site", "add a row to the sites file")
    _hold(holds, pieces, due & ~pick(standing.has_retailer, pieces.row, True), Hold.NO_RETAILER, "has no retailer",
          "load the site's retailer for those days")  # fmt: skip
    _hold(holds, pieces, due & (pieces.assignment < 0), Hold.NO_ASSIGNMENT, "has consumption but no tariff",
          "add a row to the assignments file")  # fmt: skip
    bare, slices = pieces.unassigned_slices(month, standing), pieces.slices
    only_exports = (pieces.assignment >= 0) & np.isin(pieces.slice, bare)
    _hold(holds, pieces, only_exports & pieces.by_read, Hold.NO_ASSIGNMENT, "has only export reads, and no other "
          "channel has a tariff", "assign the consumption register, or load corrected reads")  # fmt: skip
    _hold(holds, pieces, only_exports, Hold.NO_ASSIGNMENT, "is an export channel, and no other channel has a tariff",
          "assign the consumption channel too")  # fmt: skip
    _check_channels(standing, pieces, due, holds)
    until = max_by(slices.site[bare], slices.last[bare], len(standing.keys))[slices.site[bare]]
    span = (dates(slices.first[bare]), " to ", dates(until))
    detail = ("no tariff from ", *span, "; add a row to the assignments file")
    holds.add(slices.site[bare], Hold.NO_ASSIGNMENT, *detail, days=FaultDays(slices.first[bare], slices.last[bare]))
    for number, (code, tariff) in enumerate(zip(standing.codes, standing.tariffs, strict=True)):
        if tariff is None:
            on_it = due & (pieces.tariff == number)
            absent = f"tariff {code} {_why_absent(standing.inputs.book, code)}"
            holds.add(pieces.site[on_it], Hold.NO_TARIFF, absent, days=_days_of(pieces, on_it, Hold.NO_TARIFF))
        elif tariff.missing_settings:
            on_it = due & (pieces.tariff == number)
            need = f"tariff {code} needs {', '.join(tariff.missing_settings)}"
            unset = f"{need}; give it with `netbill settings NAME=VALUE`"
            holds.add(pieces.site[on_it], Hold.NO_SETTING, unset, days=_days_of(pieces, on_it, Hold.NO_SETTING))


def _check_channels(standing: Standing, pieces: Pieces, due: Bools, holds: Holds) -> None:
    """Hold the sites with an export tariff on a consumption channel, or the reverse."""
    unfit = np.array([bool(one and not one.fits_export_channel) for one in standing.tariffs], dtype=np.bool_)
    _hold(holds, pieces, due & ~pieces.exports & standing.on_export_tariff(pieces.assignment), Hold.NO_ASSIGNMENT,
          "is a consumption channel, but has an export tariff", "put that on an export channel")  # fmt: skip
    _hold(holds, pieces, due & pieces.exports & pick(unfit, pieces.tariff, False), Hold.NO_ASSIGNMENT,
          "is an export channel, but has a consumption tariff", "give it an export tariff, or `none`")  # fmt: skip


def _why_absent(book: Book, code: str) -> str:
    if code in book.tariffs:
        return f"exists only {book.tariffs[code].lifetime}; reassign the site, or add a version with --specs"
    reason = f" ({book.not_shipped[code]})" if code in book.not_shipped else ""
    return f"is in no spec{reason}; correct the assignment, or add it with --specs"


def check_intervals(days: IntervalDays, pieces: Pieces, unread_from: Ints, holds: Holds) -> None:
    """Hold the sites that lack sound interval data before their first day that awaits a read."""
    needed = pieces.needs_data
    length = pieces.last - pieces.first + 1
    consumed = needed & ~pieces.by_read & ~pieces.exports  # export is checked by the charges that measure it
    short = np.flatnonzero(consumed & (pieces.status == ACTIVE) & (pieces.present < length))
    piece, step = expand(length[short])
    channel, day = pieces.channel[short][piece], pieces.first[short][piece] + step
    absent = (days.find(channel, day) < 0) & (day < unread_from[site_of(channel)])
    hold_absent(holds, Hold.MISSING_DATA, channel[absent], day[absent])
    index = pieces.day_index[needed[pieces.day_piece]]
    hold_unbillable(holds, days, index[days.day[index] < unread_from[site_of(days.channel[index])]])
    present = days.count(pieces.channel, pieces.first, pieces.last) > 0
    _hold(holds, pieces, needed & (pieces.read >= 0) & present, Hold.CONFLICT, *_BOTH)


def hold_absent(holds: Holds, reason: Hold, channel: Ints, day: Ints, remedy: str = "load NEM12 data for them") -> None:
    """Hold the sites of these channel-days, which have no data and are in order."""
    channel, day = channel[day <= holds.due], day[day <= holds.due]
    if len(channel):
        _, which, count = np.unique(channel, return_inverse=True, return_counts=True)
        last = max_by(which, day, len(count))[which]
        span = (" from ", dates(day), " to ", dates(last), f"; {remedy}")
        what = (suffix_of(channel), " has no data on ", count[which], " day(s)")
        holds.add(site_of(channel), reason, *what, *span, days=FaultDays(day, day, channel))


def interval_days(days: IntervalDays, index: Ints) -> FaultDays:
    """Return where the faults of these channel-days lie."""
    return FaultDays(days.day[index], days.day[index], days.channel[index])


def read_days(reads: Reads, index: Ints) -> FaultDays:
    """Return where the faults of these reads lie."""
    return FaultDays(reads.first[index], reads.date[index] - 1, reads.channel[index], reads.date[index])


def hold_unbillable(holds: Holds, days: IntervalDays, index: Ints) -> None:
    """Hold the sites of those of these days that are tied between two versions, or of poor quality."""
    if len(tied := index[days.rivals[index] >= 0]):
        both = (places(days.table, days.rows[tied]), " and ", places(days.table, days.rivals[tied]))
        what = (suffix_of(days.channel[tied]), " on ", dates(days.day[tied]), " differs between ")
        one, other = (meters_of(days.table.select(["serial"]).take(rows[tied])) for rows in (days.rows, days.rivals))
        remedy = pc.if_else(pc.equal(one, other), LATER, _TWO_METERS)
        holds.add(site_of(days.channel[tied]), Hold.CONFLICT, *what, *both, remedy, days=interval_days(days, tied))
    if len(poor := index[days.poor[index]]):
        what = (suffix_of(days.channel[poor]), " on ", dates(days.day[poor]), " has quality ")
        where = (texts(list(QUALITY_FLAGS), days.flag[poor]), " at ", places(days.table, days.rows[poor]))
        holds.add(
            site_of(days.channel[poor]), Hold.POOR_QUALITY, *what, *where, ACTUALS, days=interval_days(days, poor)
        )


def check_reads(month: Month, standing: Standing, reads: Reads, pieces: Pieces, holds: Holds) -> None:
    billed = np.unique(pieces.read[pieces.chargeable & pieces.due & pieces.by_read])
    matters = ~reads.of_child()
    if len(tied := np.flatnonzero(reads.due & matters & (reads.rivals >= 0))):
        both = (places(reads.table, reads.rows[tied]), " and ", places(reads.table, reads.rivals[tied]))
        holds.add(
            reads.site[tied], Hold.CONFLICT, "reads overlap and differ: ", *both, LATER, days=read_days(reads, tied)
        )
    empty = np.flatnonzero((reads.date <= reads.first) & (reads.quantity != 0) & matters)
    # It puts in doubt any read that it lies inside, which may be due in a later month.
    around = Timeline(*(column[reads.due] for column in (reads.channel, reads.first, reads.date - 1)))
    if len(empty := empty[reads.due[empty] | (around.at(reads.channel[empty], reads.first[empty]) >= 0)]):
        where = places(reads.table, reads.rows[empty])
        holds.add(
            reads.site[empty],
            Hold.CONFLICT,
            "the read at ",
            where,
            " has energy but covers no day",
            LATER,
            days=read_days(reads, empty),
        )
    if len(poor := billed[reads.poor[billed]]):
        hold_poor_reads(holds, reads, poor)
    unread = pieces.chargeable & pieces.by_read & (pieces.read < 0) & (pieces.status == ACTIVE)
    gap = unread & pick(reads.due, reads.timeline.after(pieces.channel, pieces.first), False)
    _hold(holds, pieces, gap, Hold.READ_GAP, "is covered by no read", "load the missing read")
    _check_overdue(standing, reads, pieces, np.flatnonzero(unread & ~gap), holds)
    _check_alignment(reads, pieces, holds)
    _check_earlier_intervals(month, standing, pieces, holds)


def hold_poor_reads(holds: Holds, reads: Reads, poor: Ints) -> None:
    """Hold the sites of these reads, whose quality cannot be billed."""
    which = ("the read at ", places(reads.table, reads.rows[poor]))
    what = (" has quality ", texts(list(QUALITY_FLAGS), reads.flag[poor]), ACTUALS)
    holds.add(reads.site[poor], Hold.POOR_QUALITY, *which, *what, days=read_days(reads, poor))


def _check_overdue(standing: Standing, reads: Reads, pieces: Pieces, unread: Ints, holds: Holds) -> None:
    rules, channel = standing.inputs.book.rules, pieces.channel[unread]
    latest = reads.timeline.before(channel, pieces.first[unread])
    starts, given = standing.cutover.starts[site_of(channel)], standing.cutover.given[site_of(channel)]
    began = np.maximum(pick(standing.assignments.first, pieces.assignment[unread]), starts)
    # The earlier system billed to a read, which may not have been loaded.
    since = np.where(latest >= 0, np.maximum(pick(reads.date, latest), starts * given), began)
    scheduled = pick(reads.next_read, latest, 0)
    expected = np.where(scheduled > since, scheduled, since + rules.read_cycle_days)
    late = expected + rules.read_overdue_days < holds.judged_on
    what = (suffix_of(channel[late]), " has no read since ", dates(since[late]), " and one was due on ")
    days = FaultDays(since[late], pieces.last[unread[late]], channel[late])
    holds.add(site_of(channel[late]), Hold.READ_OVERDUE, *what, dates(expected[late]), "; load its reads", days=days)


def _check_alignment(reads: Reads, pieces: Pieces, holds: Holds) -> None:
    """Hold sites whose channels on one tariff are not read together, since they share its fixed charge and blocks."""
    at = np.flatnonzero(pieces.chargeable & (pieces.tariff >= 0))
    period = np.where(pieces.by_read, pick(reads.date, pieces.read, OPEN_END), 0)[at]
    shared, group = np.unique((pieces.slice[at] << 20) + pieces.tariff[at], return_inverse=True)
    differs = min_by(group, period, len(shared), OPEN_END) != max_by(group, period, len(shared))
    unaligned = np.zeros(len(pieces.due), dtype=np.bool_)
    unaligned[at] = differs[group] & pieces.due[at]
    _hold(holds, pieces, unaligned, Hold.UNALIGNED_READS, "shares its tariff with a channel that is not read with it",
          "load that channel's read, or end its assignment")  # fmt: skip


def _check_earlier_intervals(month: Month, standing: Standing, pieces: Pieces, holds: Holds) -> None:
    """Hold sites with a read, under an interval suffix, of days that an earlier month billed from interval data."""
    doubtful = pieces.chargeable & pieces.due & (pieces.first < month.first) & ~is_register(pieces.channel)
    for earlier in {Month.of(int(day)) for day in np.unique(pieces.first[doubtful])}:
        table = standing.inputs.days(earlier, np.unique(standing.keys[pieces.site[doubtful]]))
        days = IntervalDays(table, standing, earlier)
        both = days.count(pieces.channel, pieces.first, pieces.last) > 0
        _hold(holds, pieces, doubtful & both, Hold.CONFLICT, *_BOTH)


def _hold(holds: Holds, pieces: Pieces, which: Bools, reason: Hold, fault: str, remedy: str) -> None:
    if which.any():
        channel = pieces.channel[which]
        _, group = np.unique(channel, return_inverse=True)
        span = (dates(pieces.first[which]), " to ", dates(max_by(group, pieces.last[which], len(channel))[group]))
        detail = (suffix_of(channel), f" {fault} from ", *span, f"; {remedy}")
        holds.add(pieces.site[which], reason, *detail, days=_days_of(pieces, which, reason))


def _days_of(pieces: Pieces, which: Bools, reason: Hold) -> FaultDays:
    channel = WHOLE_SITE if reason in _OF_THE_SITE else pieces.channel[which]
    dated = pieces.read_date[which] if reason in _OF_THE_READ else None
    return FaultDays(pieces.first[which], pieces.last[which], channel, dated)
