"""Decides whether a site's meter records kVAr, so that reactive data which is only late never passes for none."""

import re

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, Values, encode, sum_by
from netbill.rating.batch import Batch
from netbill.rating.channels import channels_of, companion, letter_of, site_of
from netbill.rating.standing import Standing

NO_KVAR = "no_kvar"  # a site flag: only reactive data on the billed days themselves shows that the meter has kVAr
EARLIER_MONTHS = 3


def has_kvar(batch: Batch) -> Bools:
    """Return which segments have a meter that records kVAr, whether or not its data has come.

    It has, given `Q` data on a day of the segment. Unless the site says otherwise, it also has given any sign of a `Q`
    channel in this month or the three before.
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
    keys = context.standing.keys[np.unique(batch.site[doubtful])]
    earlier = (context.standing.inputs.days(context.month - back, keys) for back in range(1, EARLIER_MONTHS + 1))
    known = np.concatenate([_reactive_channels(context.standing, rows) for rows in (context.days.table, *earlier)])
    return metered | (doubtful & on_any_day(np.isin(reactive, known)))


def _reactive_channels(standing: Standing, rows: pa.Table) -> Ints:
    """Return the `Q` channels that these days are from, or that their NMIConfiguration lists."""
    channel = channels_of(standing.index(rows), rows["suffix"])
    shown = (letter_of(channel) == ord("Q")) | _lists_reactive(rows["configuration"], channel)
    return np.unique(companion(channel[shown & (site_of(channel) >= 0)], "Q"))


def _lists_reactive(configurations: Values, channel: Ints) -> Bools:
    """Return whether each NMIConfiguration has the `Q` that goes with its channel."""
    index, texts = encode(configurations)
    listed = [(n << 8) + ord(meter) for n, text in enumerate(texts) for meter in _meters_with_q(text.upper())]
    return np.isin((index << 8) + (channel & 0xFF), listed)


def _meters_with_q(configuration: str) -> list[str]:
    return [suffix[1] for suffix in re.findall("[A-Z0-9]{2}", configuration) if suffix[0] == "Q"]
