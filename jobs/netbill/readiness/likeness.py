"""A fingerprint of all that can decide whether a site is held, so that one site can answer for those like it.

Sites differ in their quantities, which hold almost nobody. A site that could be held for anything that the fingerprint
leaves out is marked as `unique`, and is always rated itself. One that `needs_values` is rated on its real intervals,
and the rest on level days with the same totals.
"""

import zlib

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, Values, encode, ints, max_by, min_by, pick, run_starts, sum_by
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import suffix_codes
from netbill.rating.channels import channels_of, is_consumption, is_register, site_of
from netbill.rating.exchanges import two_meter_sites
from netbill.rating.export_channels import LATELY_MONTHS
from netbill.rating.intervals import lowest_held_flag
from netbill.rating.reactive_meters import EARLIER_MONTHS
from netbill.rating.reads import Reads
from netbill.rating.standing import Standing
from netbill.rating.versions import flag_ranks, winning_days
from netbill.readiness.prices import unpriced_days
from netbill.tariffs.model import Tariff

_RECENT_MONTHS = max(LATELY_MONTHS, EARLIER_MONTHS)
_NOT_VALUES = ("site", "nmi", "from", "to", "source", "source_line", "provider", "retailer", "billed_to")
_ODD = np.int64(0x2545F4914F6CDD1D)


class Likeness:
    """By site. Standing data and reads are taken in at once, and interval days as they are given."""

    def __init__(self, standing: Standing, month: Month) -> None:
        self._standing, self._month = standing, month
        self.fingerprint: Ints = np.zeros(len(standing.keys), dtype=np.int64)
        self.unique: Bools = np.zeros(len(standing.keys), dtype=np.bool_)
        self.needs_values: Bools = np.zeros(len(standing.keys), dtype=np.bool_)  # such a site is rated itself too
        self._facts = 0
        self._poor_from = lowest_held_flag(standing, month)
        self._since = np.full(len(standing.keys), month.first)  # no earlier standing data matters
        self._billed_from = self._since.copy()
        has_reads = self._add_reads()
        self._add_tariffs(has_reads)
        self._add_assignments()
        self._add_site_rows()
        self._mark_extras()

    def assignments_in_play(self) -> Ints:
        """Return the assignments that can bear on the month."""
        assigned = self._standing.assignments
        since = self._since[site_of(assigned.owner)]
        return np.flatnonzero((assigned.last >= since - 1) & (assigned.first <= self._month.last + 1))

    def add_days(self, days: pa.Table, until: int) -> None:
        """Take in all of some sites' interval days of the month up to a day. They need no `values`."""
        standing, first = self._standing, self._month.first
        site = standing.index(days)
        if (site < 0).any():  # an NMI with no standing data is never held
            days, site = days.filter(site >= 0), site[site >= 0]
        if not len(site):
            return
        won = winning_days(days)
        self.unique[site[won.rows[won.rivals >= 0]]] = True
        self.needs_values[np.searchsorted(standing.keys, two_meter_sites(days, won.rows))] = True
        channel = channels_of(site, days["suffix"])[won.rows]
        starts = np.flatnonzero(run_starts(channel))
        channel, present = channel[starts], np.diff(starts, append=len(won.rows))
        owner = site_of(channel)
        worst = np.maximum.reduceat(flag_ranks(days["quality"])[won.rows], starts)
        every = np.ones(len(standing.tariff), dtype=np.bool_)
        assigned = standing.assignments.days_in(every, channel, np.full_like(owner, first), np.full_like(owner, until))
        unassigned = is_consumption(channel) & (assigned < present)  # held only if it recorded something
        self.unique[owner[(present <= until - first) | unassigned]] = True
        # These are all but sure to be held, and then priced.
        self.needs_values[owner[(present < assigned) | (worst >= self._poor_from[owner])]] = True

        form = (ints(days["minutes"]) + _text_hashes(days["unit"]), _text_hashes(days["configuration"]))
        in_force = [column[won.rows] for column in form]
        lowest, highest = (np.stack([f.reduceat(one, starts) for one in in_force]) for f in (np.minimum, np.maximum))
        self.unique[owner[(lowest != highest).any(axis=0)]] = True
        if len(won.rows) < len(site):  # a superseded version's configuration still counts
            rows = np.ones(len(site), dtype=np.bool_)
            rows[won.rows] = False
            its = np.searchsorted(channel, channels_of(site[rows], days["suffix"].filter(rows)))
            self.unique[site[rows][form[1][rows] != lowest[1, its]]] = True
        self.fingerprint += sum_by(owner, _hashed(0, channel & 0xFFFF, *lowest), len(standing.keys))

    def _add(self, site: Ints, *columns: Ints | Bools) -> None:
        """Add rows of one kind of fact to their sites' fingerprints. Their order makes no difference."""
        self._facts += 1
        self.fingerprint += sum_by(site, _hashed(self._facts, *columns), len(self.fingerprint))

    def _add_reads(self) -> Bools:
        """Take in each channel's reads from its last before the month. Return which sites still go by reads."""
        standing, month, count = self._standing, self._month, len(self.fingerprint)
        reads, assigned = Reads(standing, month), standing.assignments
        channels, channel = np.unique(reads.channel, return_inverse=True)
        earlier, has_days = reads.date < month.first, reads.date > reads.first
        read_on = max_by(channel, reads.date * (earlier & has_days), len(channels))
        since = np.minimum(read_on, min_by(channel[~earlier], reads.first[~earlier], len(channels), OPEN_END))
        ends = pick(assigned.last, assigned.before(channels, np.full_like(channels, OPEN_END)))
        retired = (max_by(channel, reads.date, len(channels)) == read_on) & (ends <= read_on)
        never_read = is_register(assigned.owner) & ~np.isin(assigned.owner, channels)
        has_reads = np.bincount(site_of(channels[~retired]), minlength=count) > 0
        has_reads[site_of(assigned.owner[never_read])[assigned.last[never_read] >= month.first]] = True

        self._since = np.where(has_reads, min_by(site_of(channels), since, count, month.first), month.first)
        self._since[site_of(assigned.owner[never_read & (assigned.last >= self._since[site_of(assigned.owner)])])] = 0
        self._billed_from = min_by(reads.site[reads.due], reads.first[reads.due], count, month.first)
        at = np.flatnonzero(reads.date >= self._since[reads.site])
        first = np.maximum(reads.first, self._since[reads.site] - 1)
        facts = (reads.channel & 0xFFFF, first, reads.date, reads.next_read, reads.poor, reads.rivals >= 0)
        self._add(reads.site[at], *(column[at] for column in (*facts, reads.quantity != 0)))
        self._add(site_of(reads.export_channels), reads.export_channels & 0xFFFF)
        may_round_away = (reads.quantity != 0) & (np.abs(reads.quantity) < 2 * (reads.date - reads.first))
        self.unique[reads.site[(reads.due & may_round_away) | ~is_register(reads.channel)]] = True
        return has_reads

    def _add_tariffs(self, has_reads: Bools) -> None:
        """Mark the sites whose tariffs look further than the fingerprint, and take in the channels that others seek."""
        standing, month = self._standing, self._month
        rows = self.assignments_in_play()
        site, asks_lately = site_of(standing.assignments.owner[rows]), np.zeros_like(self.unique)
        for number in np.unique(standing.tariff[rows]).tolist():
            if (tariff := standing.tariffs[number]) is None:
                continue
            on_it = site[standing.tariff[rows] == number]
            first = int(self._billed_from[on_it].min())
            unpriced = first + np.flatnonzero(unpriced_days(tariff, first, month.last))
            # Whether a block or a band needs its price depends on the energy.
            self.needs_values[on_it[self._billed_from[on_it] <= unpriced.max(initial=-1)]] = True
            self.needs_values[on_it] |= _steps_differ(tariff, month)
            self.unique[on_it] |= any(charge.looks_back for charge in tariff.charges)
            self.unique[on_it] |= has_reads[on_it] & tariff.measures_export
            asks_lately[on_it] |= tariff.measures_export or any(c.depends_from(month) < month for c in tariff.charges)
        asks_lately &= ~(self.unique | self.needs_values)
        self._since[asks_lately] = np.minimum(self._since[asks_lately], (month - _RECENT_MONTHS).first)
        listed = standing.inputs.day_list or standing.inputs.days
        for back in range(1, _RECENT_MONTHS + 1) if asks_lately.any() else ():
            days = listed(month - back, standing.keys[asks_lately])
            sought = ~is_consumption(suffix_codes(days["suffix"])) & (standing.index(days) >= 0)
            days = days.select(["site", "suffix", "date"]).filter(sought)
            channels, channel = np.unique(channels_of(standing.index(days), days["suffix"]), return_inverse=True)
            self._add(site_of(channels), channels & 0xFFFF, max_by(channel, ints(days["date"]), len(channels)))

    def _add_assignments(self) -> None:
        standing, rows = self._standing, self.assignments_in_play()
        assigned = standing.assignments
        site = site_of(assigned.owner[rows])
        facts = (assigned.owner & 0xFFFF, standing.tariff, encode(standing.inputs.assignments["time_of_day"])[0])
        self._add(site, *self._cut(site, assigned.first[rows], assigned.last[rows]), *(one[rows] for one in facts))

    def _add_site_rows(self) -> None:
        standing, count = self._standing, len(self.fingerprint)
        table, sites, cutover = standing.inputs.sites, standing.sites, standing.cutover
        rows = np.flatnonzero((sites.last >= self._since[sites.owner] - 1) & (sites.first <= self._month.last + 1))
        site, listed = sites.owner[rows], standing.inputs.retailers
        known = np.array([bool(name) + (name in listed) for name in standing.retailers], dtype=np.int64)
        # Which retailer it is matters only where there may be a transfer.
        alone = np.bincount(site, minlength=count)[site] == 1
        retailer = np.where(alone, -1 - known[standing.retailer[rows]], standing.retailer[rows])
        values = (standing.value(name, rows)[0] for name in table.column_names if name not in _NOT_VALUES)
        self._add(site, *self._cut(site, sites.first[rows], sites.last[rows]), retailer, *values)
        every = np.arange(count)
        ends = (min_by(sites.owner, sites.first, count, OPEN_END), max_by(sites.owner, sites.last, count))
        taken_over = self._cut(every, cutover.starts, cutover.latest, cutover.listed_from)
        self._add(every, *self._cut(every, *ends), *taken_over, cutover.given, np.minimum(cutover.starts, 2))

    def _cut(self, site: Ints, *days: Ints) -> list[Ints]:
        """Return days with all those before the site's time, and all those after it, made the same."""
        return [np.clip(day, self._since[site] - 2, self._month.last + 2) for day in days]

    def _mark_extras(self) -> None:
        """Mark the sites with a service, a sundry or a direction in the month, or with events of their own."""
        inputs, month = self._standing.inputs, self._month
        own = [inputs.events, inputs.directions.filter(pc.field("month") == str(month))]
        for rows in (inputs.services, inputs.sundries):
            day = ints(rows["date"], null=OPEN_END)
            own.append(rows.filter((day >= month.first) & (day <= month.last)))
        site = np.concatenate([self._standing.index(rows) for rows in own])
        self.needs_values[site[site >= 0]] = True


def _steps_differ(tariff: Tariff, month: Month) -> bool:
    """Return whether a higher block may need a loss factor that the first does not."""
    needs = (
        {
            (charge.loss_factor and price.tuos != 0, price.loss_factor is None, charge.unless)
            for charge in tariff.charges
            if charge.block and (price := charge.price_on(day))
        }
        for day in {price.first for charge in tariff.charges for price in charge.prices if price.first <= month.last}
    )
    return any(len(kinds) > 1 and any(needed for needed, *_ in kinds) for kinds in needs)


def _text_hashes(column: Values) -> Ints:
    index, texts = encode(column)
    return np.array([zlib.crc32(text.encode()) << 8 for text in texts], dtype=np.int64)[index]


def _hashed(kind: int, *columns: Ints | Bools) -> Ints:
    """Return 64 well-mixed bits for each row."""
    mixed = np.full(len(columns[0]), kind + 1, dtype=np.int64) * _ODD
    for column in columns:
        mixed = (mixed + column) * _ODD
        mixed = (mixed ^ (mixed >> 29 & (1 << 35) - 1)) * _ODD
    return mixed ^ (mixed >> 32 & (1 << 32) - 1)
