"""Decides whether a site's meter records kVAr, so that reactive data which is only late never passes for none."""

import re

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, Values, encode, sum_by
from netbill.rating.batch import Batch
from netbill.rating.channels import channels_of, companion
from netbill.rating.standing import Standing

NO_KVAR = "no_kvar"  # a site flag: only reactive data on the billed days themselves shows that the meter has kVAr
EARLIER_MONTHS = 3


def has_kvar(batch: Batch) -> Bools:
    """Return which segments have a meter that records kVAr, whether or not its data has come.

    It has, given `Q` data on a day of the segment. Unless the site says otherwise, it also has given `Q` data in
    this month or the three before, or a `Q` in the NMI configuration of this month's data.
    """
    context = batch.context
    index, segment = batch.use.days_of(batch.span)
    reactive = companion(context.days.channel[index], "Q")

    def on_any_day(found: Bools) -> Bools:
        return sum_by(segment, found, batch.count) > 0

    metered = on_any_day(context.days.find(reactive, context.days.day[index]) >= 0)
    doubtful = ~metered & ~batch.flag(NO_KVAR)
    if not doubtful.any():
        return metered
    standing, table = context.standing, context.days.table
    channel = _channels(standing, table)
    known = [channel, companion(channel[_lists_reactive(table["configuration"], channel)], "Q")]
    keys, read = standing.keys[np.unique(batch.site[doubtful])], standing.inputs.day_list or standing.inputs.days
    known += (_channels(standing, read(context.month - back, keys)) for back in range(1, EARLIER_MONTHS + 1))
    return metered | (doubtful & on_any_day(np.isin(reactive, np.concatenate(known))))


def _channels(standing: Standing, days: pa.Table) -> Ints:
    return channels_of(standing.index(days), days["suffix"])


def _lists_reactive(configurations: Values, channel: Ints) -> Bools:
    """Return whether each NMIConfiguration has the `Q` that goes with its channel."""
    index, texts = encode(configurations)
    listed = [(n << 8) + ord(meter) for n, text in enumerate(texts) for meter in _meters_with_q(text.upper())]
    return np.isin((index << 8) + (channel & 0xFF), listed)


def _meters_with_q(configuration: str) -> list[str]:
    return [suffix[1] for suffix in re.findall("[A-Z0-9]{2}", configuration) if suffix[0] == "Q"]
