"""The ratchet: the highest demand at the connection point over whole months, counting the billed one."""

import numpy as np

from netbill.model.arrays import Bools, Ints, pick, position, texts
from netbill.model.codes import Hold
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.rating.batch import Batch
from netbill.rating.charges.demand import floored
from netbill.rating.charges.determinants import UNSET, Determinants
from netbill.rating.events import latest_reset, look_back_times
from netbill.rating.peaks import BEFORE_SITE, COMPLETE, INCOMPLETE
from netbill.rating.power import NO_DEMAND, to_thousandths
from netbill.tariffs.coverage import opens_in
from netbill.tariffs.model import Charge


def measure(batch: Batch, charge: Charge) -> Determinants:
    segment, day = batch.slots
    times = look_back_times(batch.context.standing, charge.window, batch.context.month, batch.site[segment], day)
    periods = batch.periods(charge, times)
    batch.channel("E", periods)  # the billed days must be measurable, whatever the history says
    if charge.measure == "kVA":
        batch.reactive(periods)
    months = (batch.context.month - (charge.look_back - 1)).through(batch.context.month)
    since = latest_reset(batch.context.standing, batch.site, batch.last)
    demand, peak_at, quality, unknown = np.stack(
        [demand_in_month(batch, charge, month, since) for month in months], axis=1
    )
    _report_unknown(batch, months, unknown.astype(np.bool_))
    best = (demand.argmax(axis=0), np.arange(batch.count))
    measured = np.maximum(demand[best], 0)
    set_in = np.where(demand[best] == NO_DEMAND, UNSET, (months[0].year - 1970) * 12 + months[0].month - 1 + best[0])
    quantity = floored(batch, charge, measured)
    return Determinants(
        quantity, charge.measure, measured, peak_at=peak_at[best], peak_month=set_in, quality=quality[best]
    )


def demand_in_month(batch: Batch, charge: Charge, month: Month, since: Ints) -> Ints:
    """For each segment: the month's demand, when it fell, its quality, and whether it is unknown."""
    peaks = batch.context.look_back.peaks(month, charge, batch.site, batch.last)
    day = np.arange(month.first, month.last + 1)
    seen = (day >= since[:, None]) & (day <= batch.last[:, None]) & opens_in(charge.window, month.month)
    daily = np.where(seen, peaks.demand, NO_DEMAND)
    best = (np.arange(batch.count), daily.argmax(axis=1))
    incomplete = (seen & (peaks.state == INCOMPLETE)).any(axis=1)
    covered = (seen & (peaks.state == COMPLETE)).any(axis=1) | (~seen | (peaks.state == BEFORE_SITE)).all(axis=1)
    history = np.where(covered & ~incomplete, NO_DEMAND, _history(batch, month))
    from_data = (daily[best] != NO_DEMAND) & (daily[best] >= history)
    peak_at = np.where(from_data, day[best[1]] * MINUTES_IN_DAY + peaks.minute[best], UNSET)
    unknown = incomplete & (history == NO_DEMAND)
    return np.stack([np.maximum(daily[best], history), peak_at, peaks.quality[best] * from_data, unknown])


def _history(batch: Batch, month: Month) -> Ints:
    sites, demand = batch.context.standing.history.get(str(month), (batch.site[:0], batch.site[:0]))
    return pick(to_thousandths(demand), position(sites, batch.site), NO_DEMAND)


def _report_unknown(batch: Batch, months: list[Month], unknown: Bools) -> None:
    context, names, short = batch.context, [str(month) for month in months], unknown.any(axis=0)
    first, last = unknown.argmax(axis=0)[short], len(months) - 1 - unknown[::-1].argmax(axis=0)[short]
    (context.warnings if context.standing.inputs.history_optional else context.holds).add(
        batch.site[short],
        Hold.NO_HISTORY,
        *("the look-back lacks ", unknown.sum(axis=0)[short], " month(s) from ", texts(names, first), " to "),
        *(texts(names, last), "; load complete interval data or demand history for them"),
    )
