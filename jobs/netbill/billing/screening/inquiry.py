"""Judges the few sites that the sieve left, going through their earlier months in order.

Each month is judged as this one is, and only one that is plausible or was released raises the site's highest. So a
wrong unit that persists never comes to look normal.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from netbill.billing.inputs import narrowed
from netbill.billing.screening.accepted import billed_figures, released_figures
from netbill.billing.screening.bills import LIMITED, Bills
from netbill.billing.screening.cutting import cut_down
from netbill.billing.screening.figures import (
    BY_READ,
    FIGURES,
    Measure,
    among,
    are,
    by_month,
    figures_of,
    of_sites,
    sites_in,
)
from netbill.billing.screening.findings import FINDINGS
from netbill.billing.screening.highest import Highest
from netbill.billing.screening.sieve import months_with_data
from netbill.model.arrays import Bools, Ints, dated_key, ints, min_by, pick, position
from netbill.model.periods import OPEN_END, Month
from netbill.model.settings import Settings
from netbill.model.tables.base import columns_of, with_columns
from netbill.rating.inputs import Inputs, Rated
from netbill.rating.month import rate_month
from netbill.storage.store import Snapshot


class Inquiry:
    def __init__(self, snapshot: Snapshot, inputs: Inputs, month: Month, lines: pa.Table) -> None:
        self._snapshot, self._month, self._settings = snapshot, month, Settings.of(snapshot.settings)
        self._factor = self._settings.implausible_factor
        self._bills = Bills(lines, inputs.book, self._settings)
        self._keys = self._bills.keys
        self._inputs = replace(narrowed(inputs, self._keys), billed_elsewhere={})
        self._highest = Highest.of_history(inputs.history, self._keys, month)
        self._earlier = FINDINGS.empty()

    def findings(self) -> tuple[pa.Table, pa.Table]:
        """Return the FINDINGS that hold the sites, and all those of their earlier months."""
        month = self._month
        figures = figures_of(self._inputs, month, self._keys)
        look_backs = self._look_backs()
        at_stake = pa.concat_tables([figures.filter(self._bills.cover(figures)[0]), look_backs])
        for earlier in months_with_data(self._snapshot, self._inputs.reads, month):
            at_stake = self._still_open(at_stake)
            if not at_stake.num_rows:
                break
            self._take_in(earlier, sites_in(at_stake))
        figures = of_sites(figures, sites_in(at_stake))
        highest = self._highest.raised_by(self._own_past(month, figures))
        doubtful = self._unreleased(month, figures.filter(self._bills.cover(figures)[0]), highest)
        found = self._judged(month, self._unbilled(month, doubtful), highest, self._bills)
        return pa.concat_tables([found, self._carried(self._still_open(look_backs))]), self._earlier

    def _still_open(self, figures: pa.Table) -> pa.Table:
        """Return the figures that the months taken in so far have not shown to be plausible."""
        return figures.filter(self._highest.leaves_open(figures, self._factor) | self._near_limit(figures))

    def _take_in(self, month: Month, keys: Ints) -> None:
        """Judge an earlier month, and raise the highest of the sites that pass."""
        figures = figures_of(self._inputs, month, keys)
        if not figures.num_rows:
            return
        own_past = self._own_past(month, figures)
        highest = self._highest.raised_by(own_past)
        doubtful = self._unreleased(month, figures.filter(self._bills.uses(figures)), highest)
        wrong = keys[:0]
        if doubtful.num_rows:
            found = self._judged_earlier(month, doubtful, highest)
            self._earlier, wrong = pa.concat_tables([self._earlier, found]), sites_in(found)
        sound = figures.filter(~np.isin(ints(figures["site"]), wrong))
        self._highest = self._highest.raised_by(pa.concat_tables([sound, of_sites(own_past, wrong)]))

    def _own_past(self, month: Month, figures: pa.Table) -> pa.Table:
        """Return a past for the sites that have no earlier month: this one as it was billed, or else its first read."""
        keys = self._highest.unknown(sites_in(figures))
        billed = billed_figures(self._snapshot, self._inputs, month, keys)
        over_limit = sites_in(figures.filter(self._near_limit(figures)))
        reads = of_sites(figures, np.setdiff1d(keys, np.append(sites_in(billed), over_limit)))
        reads = reads.filter(ints(reads["minute"]) == BY_READ)
        site, dated = position(keys, ints(reads["site"])), ints(reads["dated"])
        return pa.concat_tables([billed, reads.filter(dated == min_by(site, dated, len(keys), OPEN_END)[site])])

    def _near_limit(self, figures: pa.Table) -> Bools:
        """Return whether each figure is above the limit on any of its site's days."""
        limit = self._bills.lowest_limit[position(self._keys, ints(figures["site"]))]
        return are(figures, *LIMITED) & (ints(figures["value"]) > limit)

    def _unreleased(self, month: Month, figures: pa.Table, highest: Highest) -> pa.Table:
        """Return the figures that are out of proportion or may be above a limit, and that nobody has accepted."""
        figures = figures.filter(highest.exceeded_by(figures, self._factor) | self._near_limit(figures))
        return figures.filter(~among(figures, released_figures(self._snapshot, self._inputs, month, sites_in(figures))))

    def _unbilled(self, month: Month, figures: pa.Table) -> pa.Table:
        return figures.filter(~among(figures, billed_figures(self._snapshot, self._inputs, month, sites_in(figures))))

    def _judged(self, month: Month, figures: pa.Table, highest: Highest, bills: Bills) -> pa.Table:
        """Return the findings among billed figures: at the sites above a limit, and where they add enough money."""
        found = self._described(figures, highest, bills.cover(figures)[1])
        certain = sites_in(found.filter(ints(found["limit"]) > 0))
        site, keys = ints(found["site"]), np.setdiff1d(sites_in(found), certain)
        if not len(keys):
            return found
        cut = cut_down(narrowed(self._inputs, keys), pa.concat_tables([self._earlier, found]))
        without = self._bills_of(rate_month(cut, month))
        adds = np.abs(bills.amount - pick(without.amount, position(without.keys, bills.keys), 0))
        adds = adds[position(bills.keys, site)] * ~np.isin(site, certain)
        dear = adds >= max(self._settings.implausible_dollars * 100, 1)
        return with_columns(found, {"adds": adds}).filter(np.isin(site, certain) | dear)

    def _judged_earlier(self, month: Month, figures: pa.Table, highest: Highest) -> pa.Table:
        """Return the findings of an earlier month, not all of whose days netbill can put a price on.

        Days that were never netbill's to bill have had no release either, so there only a wrong unit is left out.
        """
        rated = rate_month(narrowed(self._inputs, sites_in(figures)), month)
        bills = self._bills_of(rated)
        billed, _ = bills.cover(figures)
        others = figures.filter(~billed)
        others = self._described(others, highest, self._bills.site_limits(others))
        wild = highest.exceeded_by(others, self._factor**2) | (ints(others["limit"]) > 0)
        wrong = np.union1d(sites_in(others.filter(wild)), sites_in(rated.holds))
        return pa.concat_tables([self._judged(month, figures.filter(billed), highest, bills), of_sites(others, wrong)])

    def _bills_of(self, rated: Rated) -> Bills:
        return Bills(rated.lines, self._inputs.book, self._settings)

    def _described(self, figures: pa.Table, highest: Highest, limit: Ints) -> pa.Table:
        """Return, as FINDINGS, the figures that are above their limits or out of proportion."""
        limit = limit * (ints(figures["value"]) > limit)
        power, energy = highest.ceilings(figures)
        further = {"limit": limit, "highest": highest.of(figures), "most_power": power, "most_energy": energy}
        found = FINDINGS.build(columns_of(figures) | further | {"adds": 0})
        return found.filter((limit > 0) | highest.exceeded_by(figures, self._factor))

    def _look_backs(self) -> pa.Table:
        """Return the earlier peaks that this month's bills carry, as FIGURES."""
        lines = self._bills.look_backs(self._month.first)
        day = ints(lines["peak_at"].cast(pa.date32()))
        peak = {"site": lines["site"], "value": lines["measured"], "channel": 0, "dated": day}
        # A demand in kVA that is no higher than the kW allowed is plausible either way.
        return FIGURES.build({**peak, "measure": int(Measure.KW)})

    def _carried(self, look_backs: pa.Table) -> pa.Table:
        """Return the earlier findings that set a look-back. One that its own month was billed on was let through."""

        def site_days(rows: pa.Table) -> Ints:
            return dated_key(position(self._keys, ints(rows["site"])), ints(rows["dated"]))

        peaks = self._earlier.filter(are(self._earlier, Measure.KW, Measure.KVA, Measure.KVAR))
        peaks = peaks.filter(np.isin(site_days(peaks), site_days(look_backs)))
        unbilled = (self._unbilled(month, its) for month, its in by_month(peaks).items())
        return pa.concat_tables([FINDINGS.empty(), *unbilled])
