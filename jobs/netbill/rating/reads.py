"""The accumulation reads in force, as arrays."""

from functools import partial

import numpy as np
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, ints
from netbill.model.money import mul_div
from netbill.model.periods import Month
from netbill.rating.channels import channels_of, is_consumption, is_export, site_of
from netbill.rating.intervals import lowest_held_flag
from netbill.rating.standing import DE_ENERGISED, Standing, Timeline
from netbill.rating.versions import flag_ranks, winning_reads


class Reads:
    """Reads by channel and date: of consumption and of registers with an export tariff, or else all those of export."""

    def __init__(self, standing: Standing, month: Month, *, of_export: bool = False) -> None:
        self._standing = standing
        table = standing.inputs.reads
        self.table = table = table.filter(pc.equal(table["unit"], "kWh"))
        won, channel = winning_reads(table), channels_of(standing.index(table), table["suffix"])
        export = bools(pc.equal(table["direction"], "I"))
        consumed = (is_consumption(channel) & ~export)[won.rows]
        exported = export & (is_consumption(channel) | is_export(channel))
        self.export_channels: Ints = np.setdiff1d(channel[exported], channel[won.rows[consumed]])
        wanted = (export & np.isin(channel, self.export_channels))[won.rows]
        if not of_export:
            owners = standing.assignments.owner
            with_tariff = owners[standing.on_export_tariff(np.arange(len(owners)))]
            wanted = consumed | (wanted & np.isin(channel[won.rows], with_tariff))
        self.rows, self.rivals = won.rows[wanted], won.rivals[wanted]
        self.channel, self.flag = channel[self.rows], flag_ranks(table["quality"])[self.rows]
        self.first, self.date, self.quantity = (ints(table[n])[self.rows] for n in ("from", "read_date", "quantity"))
        self.next_read = ints(table["next_read"], null=0)[self.rows]
        self.site = site_of(self.channel)
        self.poor: Bools = self.flag >= lowest_held_flag(standing, month)[self.site]
        self.due: Bools = (self.date >= month.first) & (self.date <= month.last)
        self.timeline = Timeline(self.channel, self.first, self.date - 1)

    def previous(self) -> Ints:
        """Return, for each read, the one before it on its channel."""
        return self.timeline.before(self.channel, self.first - 1)

    def of_child(self) -> Bools:
        """Return whether each read's site was an embedded network's child on all of its days."""
        standing, last = self._standing, np.maximum(self.date - 1, self.first)
        child = standing.has("embedded_child", np.arange(len(standing.status)))
        return standing.sites.days_in(child, self.site, self.first, last) > last - self.first

    def share(self, read: Ints, first: Ints, last: Ints) -> Ints:
        """Return the energy of some of a read's days, or 0 for read -1. Rounding the running total keeps it exact."""
        energy, at = np.zeros_like(read), read >= 0
        read = read[at]
        quantity, start = self.quantity[read], self.first[read]
        days = np.maximum(self.days_with_energy(read, start, self.date[read] - 1), 1)
        before, after = (self.days_with_energy(read, start, day[at]) for day in (first - 1, last))
        energy[at] = mul_div(quantity, after, over=days) - mul_div(quantity, before, over=days)
        return energy

    def days_with_energy(self, read: Ints, first: Ints, last: Ints) -> Ints:
        """Count the days of each span that share its read's energy.

        They are the energised ones. A read with none falls back on its de-energised days, and then on all its days.
        """
        standing, site = self._standing, self.site[read]
        whole = (site, self.first[read], self.date[read] - 1)
        days, idle = standing.energised_days(site, first, last), standing.energised_days(*whole) == 0
        if idle.any():
            resting = partial(standing.sites.days_in, standing.status == DE_ENERGISED)
            days[idle] = np.where(resting(*whole) > 0, resting(site, first, last), last - first + 1)[idle]
        return days
