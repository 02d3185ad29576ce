"""What sites used in 12 months, for the limits of a network's policy."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.inputs import inputs_of
from netbill.model.arrays import Bools, Ints, bools, dated_key, ints, max_by, pick, position, sum_by
from netbill.model.money import QUANTITY_PLACES, mul_div, unscaled
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.model.sites import Scope, suffix_codes
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.rating.channels import companion, is_consumption, site_of
from netbill.rating.exchanges import totals_in_force
from netbill.rating.history import stated_demand
from netbill.rating.intervals import IntervalDays
from netbill.rating.power import NO_DEMAND, daily_maxima
from netbill.rating.standing import Standing
from netbill.rating.versions import winning_reads
from netbill.reassignment.policy_checks import Usage
from netbill.specs.policy import Rule
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book

MONTHS = 12
_DAY_TOTALS = ("site", "suffix", "date", "unit", "total", "digest", "quality", "updated", "serial")


@dataclass(frozen=True)
class Usages:
    """What sites used, in the order of `sites`. Quantities are in 0.0001."""

    sites: Ints
    days: Ints
    kwh: Ints
    kva: Ints  # NO_DEMAND where it is not known

    def of(self, n: int) -> Usage:
        kva = None if self.kva[n] == NO_DEMAND else unscaled(self.kva[n], QUANTITY_PLACES)
        return Usage(int(self.days[n]), unscaled(self.kwh[n], QUANTITY_PLACES), kva)


class _Spans(NamedTuple):
    """Runs of days with meter data."""

    site: Ints  # an index
    first: Ints
    end: Ints  # the day after the last
    kwh: Ints


def usage_of(snapshot: Snapshot, book: Book, sites: Ints, minutes: Ints, last: Month) -> Usages:
    """Return what sorted sites used in the 12 months to `last`. Demand is measured over `minutes`, unless that is 0."""
    months = (last - (MONTHS - 1)).through(last)
    spans = zip(_read_spans(snapshot, sites, months), *(_day_spans(snapshot, sites, m) for m in months), strict=True)
    site, first, end, kwh = map(np.concatenate, spans)
    kva = np.full(len(sites), NO_DEMAND, dtype=np.int64)
    for length in np.unique(minutes[minutes > 0]).tolist():
        kva[minutes == length] = _highest_kva(snapshot, book, sites[minutes == length], months, length)
    return Usages(sites, _days_covered(site, first, end, len(sites)), sum_by(site, kwh, len(sites)), kva)


def _consumption(rows: pa.Table) -> Bools:
    measured = pc.and_(pc.equal(rows["unit"], "kWh"), pc.not_equal(rows["quality"], "N"))
    return is_consumption(suffix_codes(rows["suffix"])) & bools(measured)


def _day_spans(snapshot: Snapshot, sites: Ints, month: Month) -> _Spans:
    days = snapshot.read(INTERVAL_DAYS, Scope(sites=sites), month, _DAY_TOTALS)
    days = totals_in_force(days, lambda keys: snapshot.read(INTERVAL_DAYS, Scope(sites=keys), month))
    days = days.filter(_consumption(days))
    day = ints(days["date"])
    return _Spans(position(sites, ints(days["site"])), day, day + 1, ints(days["total"]))


def _read_spans(snapshot: Snapshot, sites: Ints, months: list[Month]) -> _Spans:
    """Return the reads within these months. One that straddles an end of them is shared by days."""
    reads = snapshot.read(READS, Scope(sites=sites))
    reads = reads.take(winning_reads(reads).rows)
    start, stop = ints(reads["from"]), ints(reads["read_date"])
    first, end = np.maximum(start, months[0].first), np.minimum(stop, months[-1].last + 1)
    at = (first < end) & _consumption(reads) & bools(pc.equal(reads["direction"], "E"))
    kwh = mul_div(ints(reads["quantity"])[at], (end - first)[at], over=(stop - start)[at])
    return _Spans(position(sites, ints(reads["site"])[at]), first[at], end[at], kwh)


def _days_covered(site: Ints, first: Ints, end: Ints, sites: int) -> Ints:
    """Count each site's days with data. A day counts once, however many channels have it."""
    order = np.argsort(dated_key(site, first), kind="stable")
    starts = dated_key(site, first)[order]
    reach = np.maximum.accumulate(dated_key(site, end)[order])
    starts[1:] = np.maximum(starts[1:], reach[:-1])
    return sum_by(site[order], reach - starts, sites)


def _highest_kva(snapshot: Snapshot, book: Book, sites: Ints, months: list[Month], minutes: int) -> Ints:
    """Return each site's highest demand over all hours, from interval data and demand history."""
    inputs = inputs_of(snapshot, Scope(sites=sites), book)
    history = inputs.history.filter(np.isin(inputs.history["month"].to_numpy(), [str(month) for month in months]))
    highest = max_by(position(sites, ints(history["site"])), stated_demand(history), len(sites), NO_DEMAND)
    for month in months:
        table = inputs.days(month, None)
        if table.num_rows:
            standing = Standing(inputs, table)
            for site, kva in _daily_kva(IntervalDays(table, standing, month), minutes):
                np.maximum.at(highest, position(sites, standing.keys[site]), kva)
    return highest


def _daily_kva(days: IntervalDays, minutes: int) -> Iterator[tuple[Ints, Ints]]:
    """Yield sites and their daily maxima: in kW with no Q channel, and half-hourly if the data is no finer."""
    real = np.flatnonzero(is_consumption(days.channel))
    reactive = days.find(companion(days.channel[real], "Q"), days.day[real])
    site_days, slot = np.unique(dated_key(site_of(days.channel[real]), days.day[real]), return_inverse=True)
    lengths = max_by(slot, np.maximum(days.minutes[real], pick(days.minutes, reactive, 0)), len(site_days), minutes)
    site = max_by(slot, site_of(days.channel[real]), len(site_days))
    for length in np.unique(lengths).tolist():
        energy, lagging = (days.summed(index, slot, len(site), length) for index in (real, reactive))
        anytime = np.ones((len(site), MINUTES_IN_DAY // length), dtype=np.bool_)
        yield site[lengths == length], daily_maxima(energy, lagging, anytime, length)[0][lengths == length]


def demand_minutes(rules: Iterable[Rule]) -> int:
    """Return the length of demand that some rules need, or 0."""
    return max((rule.minutes for rule in rules if rule.max_kva), default=0)
