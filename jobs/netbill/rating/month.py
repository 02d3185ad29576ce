"""Rates one month. Every channel-day ends up billed, held, awaiting a read, or excluded with a reason."""

from enum import IntEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, dates, ints, max_by, min_by, pick, sum_by, texts
from netbill.model.codes import Direction, Exclusion, Hold, SiteOutcome
from netbill.model.periods import OPEN_END, Month
from netbill.model.tables.billing import ACCOUNTS, OUTCOMES
from netbill.model.tables.meter import MANUAL_READ_MONTHS
from netbill.rating.batch import Batch, Context
from netbill.rating.channels import suffix_of
from netbill.rating.completeness import check_intervals, check_reads, check_standing
from netbill.rating.export_channels import LATELY_DAYS, LATELY_MONTHS
from netbill.rating.exports import Exports
from netbill.rating.extras import add_services, sundry_lines
from netbill.rating.holds import FaultDays, Holds
from netbill.rating.inputs import Inputs, Rated
from netbill.rating.intervals import IntervalDays
from netbill.rating.like_days import DONOR_MONTHS
from netbill.rating.manual_reads import first_unread_days
from netbill.rating.peaks import LookBack
from netbill.rating.pieces import EXCLUSIONS, Pieces
from netbill.rating.pricing import LineBuilder
from netbill.rating.reads import Reads
from netbill.rating.segments import Segments
from netbill.rating.standing import Standing
from netbill.rating.unresolved import check_unresolved


class _Rank(IntEnum):
    """The outcomes of a piece, named as in `SiteOutcome`. A site's is the highest among its pieces."""

    EXCLUDED = 0
    AWAITING = 1
    BILLED = 2
    HELD = 3


_OUTCOMES = [SiteOutcome[rank.name] for rank in _Rank]


def rate_month(inputs: Inputs, month: Month) -> Rated:
    """Return the month's lines, accounts, outcomes and holds for the sites of these inputs."""
    table = inputs.days(month, None)
    standing = Standing(inputs, table)
    days = IntervalDays(table, standing, month)
    reads = Reads(standing, month)
    pieces = Pieces(month, standing, days, reads)
    holds = Holds(standing.keys, month, inputs.as_at)
    check_standing(month, standing, pieces, holds)
    check_unresolved(month, standing, pieces, holds)
    unread_from = first_unread_days(month, standing, days, pieces, holds)
    check_intervals(days, pieces, unread_from, holds)
    check_reads(month, standing, reads, pieces, holds)

    due = pieces.chargeable & pieces.due
    # The whole month waits, or its demand and blocks would be billed on part of its data.
    billable = due & (pieces.by_read | (unread_from[pieces.site] == OPEN_END))
    segments = Segments(standing, reads, pieces, np.flatnonzero(billable & ~holds.held[pieces.site]))
    look_back = LookBack(month, standing, days, segments)
    exports = Exports(month, standing, days, pieces, segments)
    context = Context(month, standing, days, segments, look_back, exports, holds, Holds(standing.keys, month))
    builder = LineBuilder(month, standing)
    block_rounding = _rate_segments(context, builder)
    add_services(month, standing, builder, holds)
    sundries = sundry_lines(month, standing, holds)
    lines, unofficial = builder.build(holds.held)
    lines = pa.concat_tables([lines, sundries])
    _check_retailers(standing, lines, holds)
    lines = lines.filter(~holds.held[standing.index(lines)])

    ranked = [due & holds.held[pieces.site], billable, pieces.chargeable]
    outcome = np.select(ranked, [_Rank.HELD, _Rank.BILLED, _Rank.AWAITING], _Rank.EXCLUDED)
    return Rated(
        lines=lines,
        accounts=_accounts(month, standing, pieces, outcome),
        outcomes=_outcomes(context, reads, pieces, outcome, lines, block_rounding),
        holds=holds.table(),
        warnings=context.warnings.table(),
        unofficial=unofficial,
        faults=holds.faults(),
    )


def _rate_segments(context: Context, builder: LineBuilder) -> Ints:
    """Add every segment's lines. Return each site's consumption that rounding a block's daily equivalent lost."""
    segments, tariffs = context.segments, context.standing.tariffs
    lost = np.zeros(len(segments.site), dtype=np.int64)
    for span in segments.batches():
        if tariff := tariffs[segments.tariff[span.start]]:
            batch = Batch(context, tariff, span)
            accounted = builder.add_batch(batch)
            if any(c.rounds_consumption and c.group == tariff.energy_group for c in tariff.charges):
                lost[span] = batch.energy + segments.controlled.energy[span] - accounted
    return sum_by(segments.site, lost, len(context.standing.keys))


def _check_retailers(standing: Standing, lines: pa.Table, holds: Holds) -> None:
    if listed := standing.inputs.retailers:
        strangers = lines.filter(pc.invert(pc.is_in(lines["retailer"], pa.array(sorted(listed)))))
        remedy = " is not in the retailers file; add it there, or correct the site or service"
        days = FaultDays(ints(strangers["from"]), ints(strangers["to"]))
        holds.add(standing.index(strangers), Hold.NO_RETAILER, "retailer ", strangers["retailer"], remedy, days=days)


def _accounts(month: Month, standing: Standing, pieces: Pieces, outcome: Ints) -> pa.Table:
    at = np.flatnonzero(pieces.accounted)
    unpriced = np.array([tariff is not None and not tariff.energy_group for tariff in standing.tariffs], dtype=np.bool_)
    no_energy_charge = (outcome == _Rank.BILLED) & pick(unpriced, pieces.tariff, False)
    reason = np.where(no_energy_charge, len(EXCLUSIONS), pieces.exclusion)
    reason[(outcome == _Rank.AWAITING) & ~pieces.by_read] = EXCLUSIONS.index(Exclusion.MANUAL_READ)
    return ACCOUNTS.build(
        {
            "site": standing.keys[pieces.site[at]],
            "month": str(month),
            "suffix": suffix_of(pieces.channel[at]),
            "from": dates(pieces.first[at]),
            "to": dates(pieces.last[at]),
            "outcome": texts(_OUTCOMES, outcome[at]),
            "reason": texts([*EXCLUSIONS, Exclusion.NO_ENERGY_CHARGE], reason[at]),
            "energy": pieces.energy[at],
        }
    )


def _outcomes(
    context: Context, reads: Reads, pieces: Pieces, outcome: Ints, lines: pa.Table, rounding: Ints
) -> pa.Table:
    month, standing, held = context.month, context.standing, context.holds.held
    count = len(standing.keys)
    of_site = max_by(pieces.site[pieces.accounted], outcome[pieces.accounted], count, -1)
    of_site[standing.index(lines)] = _Rank.BILLED
    of_site[held] = _Rank.HELD
    rated: Bools = of_site >= 0
    closing = pieces.closing & pieces.due
    read_until = np.maximum(
        max_by(reads.site[reads.due], reads.date[reads.due] - 1, count),
        max_by(pieces.site[closing], pieces.last[closing], count),
    )[rated]
    return OUTCOMES.build(
        {
            "site": standing.keys[rated],
            "month": str(month),
            "outcome": texts(_OUTCOMES, of_site[rated]),
            "from": dates(_depends_from(context, reads, pieces, outcome)[rated]),
            "to": pa.array(read_until.astype(np.int32), pa.date32(), mask=read_until == 0),
            "block_rounding": (rounding * ~held)[rated],
        }
    )


def _depends_from(context: Context, reads: Reads, pieces: Pieces, outcome: Ints) -> Ints:
    """Return the earliest day of each site on which a change could alter this month's result."""
    month, tariffs = context.month, context.standing.tariffs
    reach = [min((c.depends_from(month) for c in t.charges), default=month) if t else month for t in tariffs]
    look_back = pick(np.array([one.first for one in reach], dtype=np.int64), pieces.tariff, month.first)
    exports = pick(np.array([bool(t and t.measures_export) for t in tariffs], dtype=np.bool_), pieces.tariff, False)
    lately = np.where(pieces.by_read, pieces.first - LATELY_DAYS, (month - LATELY_MONTHS).first)
    look_back = np.where(exports, np.minimum(look_back, lately), look_back)  # earlier export shows that there is some
    unread = (outcome == _Rank.AWAITING) & ~pieces.by_read
    look_back = np.where(unread, np.minimum(look_back, (month - MANUAL_READ_MONTHS).first), look_back)
    # With no read before it, an earlier one of any date may yet arrive and show a gap.
    previous, starts = reads.previous(), context.standing.cutover.starts[reads.site]
    previous_read = np.where(previous >= 0, pick(reads.first, previous), starts)[reads.due]
    site = np.concatenate([pieces.site, reads.site[reads.due]])
    first = np.concatenate([np.minimum(pieces.first, look_back), previous_read])
    earliest = min_by(site, first, len(context.standing.keys), month.first)
    estimated = context.standing.index(context.standing.directed(month, Direction.ESTIMATE))
    earliest[estimated] = np.minimum(earliest[estimated], (month - DONOR_MONTHS).first)
    return earliest
