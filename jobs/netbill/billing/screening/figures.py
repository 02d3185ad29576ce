"""What a month's meter data says of each site, day by day or read by read: its energy and its peaks."""

from collections.abc import Iterator
from enum import IntEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.differences import matched
from netbill.model.arrays import Bools, Ints, bools, groups, ints, lists, run_starts, sum_by
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.model.sites import suffix_codes
from netbill.model.tables.base import DATE, FROM, INT, SITE, TEXT, TO, Column, Table
from netbill.rating.channels import is_consumption, is_export, letter_of
from netbill.rating.exchanges import days_in_force
from netbill.rating.inputs import Inputs
from netbill.rating.intervals import places
from netbill.rating.power import reactive_letters
from netbill.rating.versions import winning_reads
from netbill.tariffs.model import Rules

HOURS = 24
BY_READ = -1  # the `minute` of a read's figures


class Measure(IntEnum):
    """What a figure is. All but the last are of the site's channels together."""

    KW = 0
    KVA = 1
    KVAR = 2
    MEAN_KW = 3  # over a read
    ENERGY = 4  # kWh a day
    EXPORT_KW = 5
    EXPORT = 6  # kWh a day
    CHANNEL_ENERGY = 7  # kWh a day


REACTIVE = (Measure.KVA, Measure.KVAR)
EXPORTED = (Measure.EXPORT_KW, Measure.EXPORT)

FIGURES = Table(
    "figures",
    "One measure of one site's day, or of its reads of one date. Never stored.",
    (
        SITE,
        Column("measure", INT, "See `Measure`"),
        FROM,
        TO,
        Column("dated", DATE, "The day, or the date of the read"),
        Column("value", INT, "In 0.0001 of the measure's unit"),
        Column("channel", INT, "The suffix that adds most to it, as a number"),
        Column("minute", INT, "When in the day its highest interval began"),
        Column("place", TEXT, "That channel's `FILE:LINE`"),
        Column("digest", INT, "Changes with any value behind it"),
    ),
)


def figures_of(inputs: Inputs, month: Month, keys: Ints) -> pa.Table:
    """Return the FIGURES of these sites' data in force: the month's interval days, and the reads dated in it."""
    days = days_in_force(of_sites(inputs.days(month, keys), keys)).taken()
    reads = of_sites(inputs.reads, keys)
    reads = reads.filter(pc.equal(reads["unit"], "kWh"))
    reads = reads.take(winning_reads(reads).rows) if reads.num_rows else reads
    used = _of_reads(consumption_reads(reads, month), Measure.ENERGY, Measure.MEAN_KW, Measure.CHANNEL_ENERGY)
    exported = _of_reads(export_reads(reads, month), Measure.EXPORT, Measure.EXPORT_KW)
    return pa.concat_tables([FIGURES.empty(), *_of_days(days, inputs.book.rules), *used, *exported])


def of_sites(rows: pa.Table, keys: Ints) -> pa.Table:
    return rows.filter(np.isin(ints(rows["site"]), keys))


def sites_in(rows: pa.Table) -> Ints:
    return np.unique(ints(rows["site"]))


def by_month(figures: pa.Table) -> dict[Month, pa.Table]:
    """Return the figures of each month that has any, in order."""
    day = ints(figures["dated"])
    months = sorted(set(map(Month.of, np.unique(day).tolist())))
    return {month: figures.filter((day >= month.first) & (day <= month.last)) for month in months}


def are(figures: pa.Table, *measures: Measure) -> Bools:
    return np.isin(ints(figures["measure"]), measures)


def among(figures: pa.Table, others: pa.Table) -> Bools:
    """Return whether each figure is among the others, from the very same values."""
    return matched(figures, others, (), ("site", "measure", "channel", "from", "to", "value", "digest"))[0]


def is_reactive(suffix: Ints, rules: Rules) -> Bools:
    return np.isin(letter_of(suffix), list(map(ord, reactive_letters(rules))))


def consumption_reads(reads: pa.Table, month: Month) -> pa.Table:
    """Return those reads of consumption that are dated in the month and cover a day."""
    reads = _dated_in(reads, month)
    return reads.filter(bools(pc.not_equal(reads["direction"], "I")) & is_consumption(suffix_codes(reads["suffix"])))


def export_reads(reads: pa.Table, month: Month) -> pa.Table:
    """Return those reads of export that are dated in the month and cover a day."""
    reads = _dated_in(reads, month)
    return reads.filter(pc.equal(reads["direction"], "I"))


def _dated_in(reads: pa.Table, month: Month) -> pa.Table:
    date, in_kwh = ints(reads["read_date"]), bools(pc.equal(reads["unit"], "kWh"))
    return reads.filter(in_kwh & (date >= month.first) & (date <= month.last) & (date > ints(reads["from"])))


def daily_energy(reads: pa.Table) -> Ints:
    return ints(reads["quantity"]) // (ints(reads["read_date"]) - ints(reads["from"]))


def _leading(group: Ints, weight: Ints) -> Ints:
    """Return the heaviest row of each group, in the groups' order."""
    order = np.lexsort((-weight, group))
    return order[run_starts(group[order])]


def _of_reads(reads: pa.Table, *measures: Measure) -> Iterator[pa.Table]:
    """Yield the figures of the measures in turn: the site's energy a day, its mean load, and each channel's energy."""
    if not reads.num_rows:
        return
    site, first, date, quantity = (ints(reads[name]) for name in ("site", "from", "read_date", "quantity"))
    suffix, daily = suffix_codes(reads["suffix"]), daily_energy(reads)
    together, count = groups(site, date)
    leading, energy = _leading(together, daily), sum_by(together, daily, count)
    digest = sum_by(together, quantity, count)[together]
    figures = ((leading, energy), (leading, energy // HOURS), (np.arange(len(site)), daily))
    for measure, (rows, value) in zip(measures, figures, strict=False):
        span = {"from": first[rows], "to": date[rows] - 1, "dated": date[rows], "minute": BY_READ}
        source = {"channel": suffix[rows], "place": places(reads, rows), "digest": digest[rows]}
        yield FIGURES.build({"site": site[rows], "measure": int(measure), "value": value, **span, **source})


def _of_days(days: pa.Table, rules: Rules) -> Iterator[pa.Table]:
    if not days.num_rows:
        return
    metered = _SiteDays(days)
    in_kwh = bools(pc.equal(days["unit"], "kWh"))
    used, exported = is_consumption(metered.suffix) & in_kwh, is_export(metered.suffix) & in_kwh
    reactive = is_reactive(metered.suffix, rules) & bools(pc.equal(days["unit"], "kVArh"))
    kw, kvar = metered.power(used), metered.power(reactive)
    yield metered.peaks(Measure.KW, used, kw)
    yield metered.peaks(Measure.KVAR, reactive, kvar)
    yield metered.peaks(Measure.KVA, used | reactive, np.hypot(kw, kvar).astype(np.int64) if reactive.any() else kw)
    yield metered.peaks(Measure.EXPORT_KW, exported, metered.power(exported))
    yield metered.energy(Measure.ENERGY, used)
    yield metered.energy(Measure.EXPORT, exported)
    yield metered.channels(used)


class _SiteDays:
    """Channel-days as power in intervals of one length. `which` chooses the channel-days that are added together."""

    def __init__(self, days: pa.Table) -> None:
        self._days = days
        self._site, self._date = ints(days["site"]), ints(days["date"])
        self.suffix = suffix_codes(days["suffix"])
        self._site_day, self._count = groups(self._site, self._date)
        minutes, values = ints(days["minutes"]), lists(days["values"])
        self._step = int(minutes.min())
        self._power = np.zeros((days.num_rows, MINUTES_IN_DAY // self._step), dtype=np.int64)
        self._total = np.zeros(days.num_rows, dtype=np.int64)
        for length in np.unique(minutes).tolist():
            rows = np.flatnonzero(minutes == length)
            matrix = ints(values.take(rows).flatten()).reshape(len(rows), -1)
            self._total[rows] = matrix.sum(axis=1)
            self._power[rows] = np.repeat(matrix * (60 // length), length // self._step, axis=1)
        self._digest = ints(days["digest"]) + self._total  # a joined day has the digest of only one of its parts
        self._highest = self._power.argmax(axis=1)

    def power(self, which: Bools) -> Ints:
        """Return site-days x intervals."""
        power = np.zeros((self._count, self._power.shape[1]), dtype=np.int64)
        for suffix in np.unique(self.suffix[which]):  # a site-day has one row of each, so `+=` misses none
            rows = which & (self.suffix == suffix)
            power[self._site_day[rows]] += self._power[rows]
        return power

    def peaks(self, measure: Measure, which: Bools, power: Ints) -> pa.Table:
        interval = power.argmax(axis=1)[self._site_day]
        own = self._power[np.arange(len(interval)), interval]
        return self._together(measure, which, own, power[self._site_day, interval], interval)

    def energy(self, measure: Measure, which: Bools) -> pa.Table:
        return self._together(measure, which, self._total, self._summed(self._total, which), self._highest)

    def channels(self, which: Bools) -> pa.Table:
        return self._figures(Measure.CHANNEL_ENERGY, np.flatnonzero(which), self._total, self._highest, self._digest)

    def _summed(self, values: Ints, which: Bools) -> Ints:
        return sum_by(self._site_day, values * which, self._count)[self._site_day]

    def _together(self, measure: Measure, which: Bools, own: Ints, value: Ints, interval: Ints) -> pa.Table:
        rows = np.flatnonzero(which)[_leading(self._site_day[which], own[which])]
        return self._figures(measure, rows, value, interval, self._summed(self._digest, which))

    def _figures(self, measure: Measure, rows: Ints, value: Ints, interval: Ints, digest: Ints) -> pa.Table:
        when = {**dict.fromkeys(("from", "to", "dated"), self._date[rows]), "minute": interval[rows] * self._step}
        source = {"channel": self.suffix[rows], "place": places(self._days, rows), "digest": digest[rows]}
        return FIGURES.build({"site": self._site[rows], "measure": int(measure), "value": value[rows]} | when | source)
