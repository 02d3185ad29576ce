"""The accumulation reads in force, as arrays."""

import numpy as np
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, ints, pick
from netbill.model.money import mul_div
from netbill.model.periods import Month
from netbill.rating.channels import channels_of, is_consumption, site_of
from netbill.rating.intervals import flag_ranks, lowest_held_flag
from netbill.rating.standing import Standing
from netbill.rating.timeline import Timeline
from netbill.rating.versions import winning_reads


class Reads:
    """Consumption reads, sorted by channel and date."""

    def __init__(self, standing: Standing, month: Month) -> None:
        table = standing.inputs.reads
        self.table = table = table.filter(pc.equal(table["unit"], "kWh"))
        won, channel = winning_reads(table), channels_of(standing.index(table), table["suffix"])
        export = bools(pc.equal(table["direction"], "I"))
        wanted = (is_consumption(channel) & ~export)[won.rows]
        self.rows, self.rivals = won.rows[wanted], won.rivals[wanted]
        self.channel, self.flag = channel[self.rows], flag_ranks(table["quality"])[self.rows]
        self.export_channels: Ints = np.setdiff1d(channel[export], self.channel)
        self.first, self.date, self.quantity, self.next_read = (
            ints(table[name])[self.rows] for name in ("from", "read_date", "quantity", "next_read")
        )
        self.site = site_of(self.channel)
        self.poor: Bools = self.flag >= lowest_held_flag(standing, month)[self.site]
        self.due: Bools = (self.date >= month.first) & (self.date <= month.last)
        self.timeline = Timeline(self.channel, self.first, self.date - 1)

    def previous(self) -> Ints:
        """For each read, the one before it on its channel."""
        return self.timeline.before(self.channel, self.first - 1)

    def share(self, read: Ints, first: Ints, last: Ints) -> Ints:
        """The energy of some of a read's days. Rounding the running total keeps the whole exact."""
        quantity, start = pick(self.quantity, read, 0), pick(self.first, read, 0)
        days = np.maximum(pick(self.date, read, 0) - start, 1)
        return mul_div(quantity, last + 1 - start, over=days) - mul_div(quantity, first - start, over=days)
