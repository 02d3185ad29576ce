"""Cuts each billed channel's days into pieces within which nothing changes, and says what becomes of each."""

from typing import NamedTuple

import numpy as np

from netbill.model.arrays import DAY_BITS, Bools, Ints, dated_key, expand, max_by, min_by, pick, position, sum_by
from netbill.model.codes import Exclusion
from netbill.model.periods import Month
from netbill.rating.channels import is_consumption, is_export, is_register, site_of
from netbill.rating.intervals import IntervalDays
from netbill.rating.reads import Reads
from netbill.rating.standing import ACTIVE, DE_ENERGISED, EXTINCT, Standing
from netbill.tariffs.model import Tariff

EXCLUSIONS = (None, *Exclusion)


class Slices(NamedTuple):
    """Runs of a site's days, sorted, between one change of anything and the next."""

    site: Ints
    first: Ints
    last: Ints
    row: Ints  # in the sites table, or -1


class Pieces:
    """Each consumption channel, and each export channel with a tariff, over each slice of its site. Sorted."""

    def __init__(self, month: Month, standing: Standing, days: IntervalDays, reads: Reads) -> None:
        self.slices = _slices(month, standing, reads)
        known = (standing.assignments.owner, days.channel[is_consumption(days.channel)], reads.channel)
        channels = np.unique(np.concatenate(known))
        start, end = (np.searchsorted(self.slices.site, site_of(channels), side) for side in ("left", "right"))
        owner, step = expand(end - start)
        self.channel, self.slice = channels[owner], start[owner] + step
        self.site, self.row = site_of(self.channel), self.slices.row[self.slice]
        self.first, self.last = self.slices.first[self.slice], self.slices.last[self.slice]
        self.status = pick(standing.status, self.row)
        self.assignment = standing.assignments.at(self.channel, self.first)
        self.tariff = standing.version(pick(standing.tariff, self.assignment), self.first)
        self.read = reads.timeline.at(self.channel, self.first)
        has_reads, has_days = np.isin(channels, reads.channel), position(days.channel, channels) >= 0
        self.by_read: Bools = (self.read >= 0) | ((is_register(channels) | has_reads) & ~has_days)[owner]
        on_export_tariff = standing.on_export_tariff(self.assignment)
        export_register = np.isin(channels, reads.export_channels)[owner]
        unread = (is_register(channels) & ~has_reads & ~has_days)[owner]
        self.exports: Bools = is_export(self.channel) | export_register | (unread & on_export_tariff)
        self._idle: Bools = export_register & ~on_export_tariff  # its tariff, if any, is another channel's
        self._measure(days, reads)
        self.closing = self._close_registers(standing, reads)
        self.read_date = pick(reads.date, self.read, 0)
        self.due: Bools = np.where(self.by_read, pick(reads.due, self.read, False), self.first >= month.first)
        # The earlier system billed the site, so it existed on the days after that, though no row has them.
        self.before_rows: Bools = self.first < (standing.cutover.listed_from * standing.cutover.given)[self.site]
        self.exclusion = self._exclusions(standing, reads)
        in_use = (self.assignment >= 0) | (self.present > 0) | (self.read >= 0)
        self.accounted: Bools = in_use & (self.due | (self.first >= month.first))
        self.chargeable: Bools = in_use & (self.exclusion == 0)
        metered = [tariff is not None and any(c.needs_data for c in tariff.charges) for tariff in standing.tariffs]
        self.needs_data: Bools = self.chargeable & self.due & pick(np.array(metered, np.bool_), self.tariff, False)

    def _measure(self, days: IntervalDays, reads: Reads) -> None:
        self.day_index = np.flatnonzero(is_consumption(days.channel))
        starts = dated_key(self.channel, self.first)
        self.day_piece = np.searchsorted(starts, days.key[self.day_index], side="right") - 1
        count = len(starts)
        self.present = np.bincount(self.day_piece, minlength=count)
        self.energy = sum_by(self.day_piece, days.totals()[self.day_index], count)
        self.energy += reads.share(self.read, self.first, self.last) * ~self.exports
        worst_day = max_by(self.day_piece, days.flag[self.day_index], count)
        self.flag = np.maximum(worst_day, pick(reads.flag, self.read, 0))

    def _close_registers(self, standing: Standing, reads: Reads) -> Bools:
        """Join each register's last day to the read taken on it, and return those pieces. They have no energy."""
        at = np.flatnonzero(self.by_read & (self.read < 0) & (self.first == self.last))
        channel, day = self.channel[at], self.first[at]
        final = reads.timeline.at(channel, day - 1)
        closes = (final >= 0) & standing.in_service(channel, day) & ~standing.in_service(channel, day + 1)
        self.read[at[closes]], self.flag[at[closes]] = final[closes], reads.flag[final[closes]]
        closing = np.zeros(len(self.read), dtype=np.bool_)
        closing[at[closes]] = True
        return closing

    def _taken_over(self, standing: Standing) -> Bools:
        """Mark closing days that another channel pays for: one on the same tariff, or a new one on a like tariff."""
        others = np.flatnonzero(np.isin(self.slice, self.slice[self.closing]) & ~self.closing & (self.tariff >= 0))
        others = others[~self._idle[others]]
        new = others[standing.assignments.at(self.channel[others], self.first[others] - 1) < 0]
        secondary = np.array([bool(tariff and tariff.secondary) for tariff in standing.tariffs], dtype=np.bool_)
        same_tariff = self.slice * len(secondary) + self.tariff
        same_kind = self.slice * 3 + np.where(self.exports, 2, pick(secondary, self.tariff, False))
        return self.closing & (np.isin(same_tariff, same_tariff[others]) | np.isin(same_kind, same_kind[new]))

    def _exclusions(self, standing: Standing, reads: Reads) -> Ints:
        """Return the first exclusion that applies to each piece, as an index into EXCLUSIONS."""
        inputs, unassigned, no_row = standing.inputs, self.assignment < 0, self.row < 0
        began, resumes = (find(self.site, self.first) >= 0 for find in (standing.sites.before, standing.sites.after))
        never_read = (reads.timeline.before(self.channel, self.first) < 0) & self.by_read
        starts_late = never_read & (reads.timeline.after(self.channel, self.first) >= 0)
        starts = standing.cutover.starts[self.site]
        outside = no_row & (unassigned | (began != resumes))
        applies = {
            Exclusion.BEFORE_BILLING_STARTS: self.first < starts,
            Exclusion.EMBEDDED_CHILD: standing.has("embedded_child", self.row),
            Exclusion.EXPORT_REGISTER: self._idle,
            Exclusion.UNKNOWN_NMI: unassigned & no_row & ~began & ~resumes,
            Exclusion.OUTSIDE_SITE_DATES: outside & ~self.before_rows,
            Exclusion.DE_ENERGISED: (self.status == DE_ENERGISED) & (not inputs.book.rules.charge_de_energised),
            Exclusion.EXTINCT: self.status == EXTINCT,
            Exclusion.UNASSIGNED: unassigned & (self.energy == 0),
            Exclusion.BEFORE_FIRST_READ: starts_late & (starts == 0),
            Exclusion.REGISTER_REMOVED: self._taken_over(standing),
        }
        return np.select(list(applies.values()), [EXCLUSIONS.index(reason) for reason in applies], 0)

    def unassigned_slices(self, month: Month, standing: Standing) -> Ints:
        """Return the month's active slices in which no consumption channel has a tariff."""
        slices = self.slices
        ours = slices.first >= np.maximum(month.first, standing.cutover.starts[slices.site])
        ours &= ~standing.has("embedded_child", slices.row)
        assigned = np.bincount(self.slice[(self.assignment >= 0) & ~self.exports], minlength=len(slices.site)) > 0
        return np.flatnonzero((pick(standing.status, slices.row) == ACTIVE) & ours & ~assigned)


def price_edges(tariff: Tariff) -> Ints:
    """Return the days on which a tariff, or one of its prices, starts or stops."""
    days = {day for charge in tariff.charges for price in charge.prices for day in (price.first, price.last + 1)}
    return np.array(sorted(days | {tariff.first, tariff.last + 1}), dtype=np.int64)


def _slices(month: Month, standing: Standing, reads: Reads) -> Slices:
    sites, assignments = standing.sites, standing.assignments
    every = np.arange(len(standing.keys), dtype=np.int64)
    billed_from = min_by(reads.site[reads.due], reads.first[reads.due], len(every), month.first)
    horizon = np.minimum(billed_from, _unread_since(month, standing, reads))
    month_starts = [m.first for m in Month.of(int(billed_from.min(initial=month.first))).through(month + 1)]
    edges = np.unique(np.concatenate([month_starts, *(price_edges(tariff) for tariff in standing.tariffs if tariff)]))
    start = np.searchsorted(edges, billed_from)
    edge_site, step = expand(np.searchsorted(edges, month.last + 1, side="right") - start)
    cuts = [
        (every, horizon),
        (every, standing.cutover.starts),
        (edge_site, edges[start[edge_site] + step]),
        *((sites.owner, day) for day in (sites.first, sites.last + 1)),
        *((site_of(assignments.owner), day) for day in (assignments.first, assignments.last + 1)),
        *((reads.site, day) for day in (reads.first, reads.date)),
    ]
    inside = (dated_key(site, day)[(day >= horizon[site]) & (day <= month.last + 1)] for site, day in cuts)
    site, day = np.divmod(np.unique(np.concatenate(list(inside))), 1 << DAY_BITS)
    opens = np.flatnonzero(day <= month.last)
    return Slices(site[opens], day[opens], day[opens + 1] - 1, sites.at(site[opens], day[opens]))


def _unread_since(month: Month, standing: Standing, reads: Reads) -> Ints:
    """Return how far back to look at each site, to see a gap before a read of the month or one that never came."""
    starts, count = standing.cutover.starts[reads.site], len(standing.keys)
    previous = reads.previous()
    gap_from = np.where(previous >= 0, pick(reads.date, previous), np.where(starts > 0, starts, month.first))
    following = reads.timeline.after(reads.channel, np.maximum(reads.date - 1, reads.first))
    latest = (reads.date < month.first) & (pick(reads.date, following, month.last + 1) > month.last)
    open_ended = latest & (standing.assignments.at(reads.channel, reads.date) >= 0)
    since = np.where(reads.due, gap_from, np.where(open_ended, reads.date, month.first))
    return min_by(reads.site, since, count, month.first)
