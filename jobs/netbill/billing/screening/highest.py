"""Each site's highest figures so far, and what is out of all proportion to them."""

from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.screening.figures import EXPORTED, HOURS, REACTIVE, Measure, are
from netbill.model.arrays import Bools, Ints, ints, max_by, pick, position
from netbill.model.money import QUANTITY
from netbill.model.periods import Month
from netbill.rating.history import stated_demand

# What a busy home may use. No more than this is ever out of proportion, since the home may have stood empty before.
HOME_KWH, HOME_KW = 100 * QUANTITY, 25 * QUANTITY
_DAILY = (Measure.ENERGY, Measure.EXPORT, Measure.CHANNEL_ENERGY)


def out_of_proportion(value: Ints, highest: Ints, factor: Decimal, ordinary: Ints | int) -> Bools:
    return (value > ordinary) & (value > highest * float(factor))


def demand_history(history: pa.Table, keys: Ints, month: Month) -> Ints:
    """Return each site's highest demand history before the month, or 0."""
    rows = history.filter(pc.less(history["month"], str(month)))
    site = position(keys, ints(rows["site"]))
    return max_by(site[site >= 0], stated_demand(rows)[site >= 0], len(keys))


class Highest:
    """The highest of each measure at each of `keys`. Zero stands for none: a site that used nothing has no scale."""

    def __init__(self, keys: Ints, streams: Ints, values: Ints) -> None:
        self._keys = keys
        self._streams, stream = np.unique(streams, return_inverse=True)
        self._values = max_by(stream, values, len(self._streams))

    @classmethod
    def of_history(cls, history: pa.Table, keys: Ints, month: Month) -> "Highest":
        """Return what demand history allows: its peak, and a day at that peak."""
        demand, site = demand_history(history, keys, month), np.arange(len(keys)) << 16
        streams = [site + measure for measure in (Measure.KW, Measure.KVA, Measure.ENERGY)]
        return cls(keys, np.concatenate(streams), np.concatenate([demand, demand, demand * HOURS]))

    def raised_by(self, figures: pa.Table) -> "Highest":
        streams = np.append(self._streams, self._streams_of(figures))
        return Highest(self._keys, streams, np.append(self._values, ints(figures["value"])))

    def of(self, figures: pa.Table) -> Ints:
        """Return the highest that each figure is measured against."""
        site, highest = ints(figures["site"]), self._at(self._streams_of(figures))
        return np.where(are(figures, Measure.KW, Measure.KVA) & (highest == 0), self._peak(site, Measure.KW), highest)

    def exceeded_by(self, figures: pa.Table, factor: Decimal) -> Bools:
        """Return whether each figure is over `factor` times its highest, if it has one."""
        highest = self.of(figures)
        return (highest > 0) & _beyond(figures, highest, factor)

    def leaves_open(self, figures: pa.Table, factor: Decimal) -> Bools:
        """Return whether each figure could yet be out of proportion, whatever else raises the highest."""
        return _beyond(figures, self._at(self._streams_of(figures)), factor)

    def unknown(self, keys: Ints) -> Ints:
        """Return those of the sites that have no earlier consumption."""
        return keys[np.flatnonzero(self._measure(keys, Measure.ENERGY) == 0)]

    def ceilings(self, figures: pa.Table) -> tuple[Ints, Ints]:
        """Return the highest power, and the highest day's energy, of the kind of channel behind each figure."""
        site, kinds = ints(figures["site"]), [are(figures, *REACTIVE), are(figures, *EXPORTED)]
        kw, kva = self._peak(site, Measure.KW), self._peak(site, Measure.KVA)
        power = np.select(kinds, [kva, self._measure(site, Measure.EXPORT_KW)], kw)
        energy = np.select(
            kinds, [kva * HOURS, self._measure(site, Measure.EXPORT)], self._measure(site, Measure.ENERGY)
        )
        return power, energy

    def _peak(self, site: Ints, measure: Measure) -> Ints:
        """Return a highest demand. Reads show none, so a site with only those may draw a day's energy in an hour."""
        peak = self._measure(site, measure)
        return np.where(peak > 0, peak, self._measure(site, Measure.ENERGY))

    def _measure(self, site: Ints, measure: Measure) -> Ints:
        return self._at((position(self._keys, site) << 16) + measure)

    def _at(self, streams: Ints) -> Ints:
        return pick(self._values, position(self._streams, streams), 0)

    def _streams_of(self, figures: pa.Table) -> Ints:
        which = np.where(are(figures, Measure.CHANNEL_ENERGY), ints(figures["channel"]), ints(figures["measure"]))
        streams: Ints = (position(self._keys, ints(figures["site"])) << 16) + which
        return streams


def _beyond(figures: pa.Table, highest: Ints, factor: Decimal) -> Bools:
    ordinary = np.where(are(figures, *_DAILY), HOME_KWH, HOME_KW)
    compared = ~are(figures, Measure.KVAR, Measure.MEAN_KW)  # kVA and energy say as much
    return compared & out_of_proportion(ints(figures["value"]), highest, factor, ordinary)
