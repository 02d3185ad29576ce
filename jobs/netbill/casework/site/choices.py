"""What an analyst can usefully decide about one site-month."""

from typing import NamedTuple

from netbill.billing.releasing import ESTIMABLE
from netbill.casework.queue.rows import CaseStatus
from netbill.casework.site.history import HistoryMonth
from netbill.casework.site.metering import MISSING, QUALITIES, runs_between
from netbill.casework.site.record import SiteRecord
from netbill.model.arrays import Row
from netbill.model.codes import Direction, Hold
from netbill.model.periods import Month, day_date


class MonthChoices(NamedTuple):
    queued: list[Row]  # the month's `queued_holds`
    hold: bool
    lift: bool  # a release would lift a hold by hand
    accept: bool  # a release would accept the data as it is
    estimate: bool
    estimated: bool  # that has been decided, and a hold would withdraw it


def month_choices(site: SiteRecord, standing: HistoryMonth, queued: list[Row]) -> MonthChoices:
    """Return the decisions that are open, given the site's `queued_holds`. Each may still be refused."""
    month = standing.month
    queued = [row for row in queued if row["month"] == str(month)]
    waiting = {row["reason"] for row in queued if row["status"] != CaseStatus.RELEASED}
    decided = {one.decision for one in site.decisions if one.month == month}
    qualities = {run.quality for run in runs_between(site.metering, day_date(month.first), day_date(month.last))}
    # The provider's own estimates are accepted rather than replaced, but its nulls are gaps.
    acceptable = {Hold.IMPLAUSIBLE} if QUALITIES["N"] in qualities else {Hold.IMPLAUSIBLE, Hold.POOR_QUALITY}
    gaps = waiting & ({*ESTIMABLE} - acceptable)
    estimable = bool(gaps) or (not standing.rated and MISSING in qualities and Direction.ESTIMATE not in decided)
    by_hand = Direction.HOLD in decided
    return MonthChoices(
        queued=queued,
        hold=bool(site.payers) and not by_hand,
        lift=by_hand,
        accept=not by_hand and bool(waiting & acceptable),
        estimate=estimable and month < Month.of(site.as_at),
        estimated=Direction.ESTIMATE in decided,
    )
