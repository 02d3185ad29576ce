"""Demand history: figures from another system, for look-back months whose interval data is incomplete."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, encode, ints, pick, position
from netbill.model.periods import Month
from netbill.rating.power import NO_DEMAND, to_thousandths


def stated_demand(rows: pa.Table) -> Ints:
    """Return each row's figure, whatever its measure and its charge."""
    return ints(pc.coalesce(rows["figure"], rows["kva"]))


class DemandHistory:
    """Finds the row of demand history that stands for a charge. `row` arguments may be -1, for none."""

    def __init__(self, rows: pa.Table) -> None:
        self.rows = rows
        self._site, self._demand = ints(rows["site"]), to_thousandths(stated_demand(rows))
        self._month, self._months = encode(rows["month"])
        self._of_charge: dict[tuple[str, str], Ints] = {}

    def find(self, keys: Ints, month: Month, charge: str, measure: str) -> Ints:
        """Return each site's row for a month. An empty `charge` finds the rows that name none.

        An empty `measure` finds those loaded when history had only one column for figures, whatever they measured.
        """
        if (charge, measure) not in self._of_charge:
            rows = np.flatnonzero(self._are("charge", charge) & self._are("measure", measure))
            self._of_charge[charge, measure] = rows[np.argsort(self._site[rows])]
        rows = self._of_charge[charge, measure]
        rows = rows[self._month[rows] == (self._months.index(str(month)) if str(month) in self._months else -1)]
        return pick(rows, position(self._site[rows], keys))

    def demand(self, row: Ints) -> Ints:
        """Return these rows' figures, to three decimals, or NO_DEMAND."""
        return pick(self._demand, row, NO_DEMAND)

    def _are(self, column: str, text: str) -> Bools:
        return bools(pc.equal(pc.fill_null(self.rows[column], ""), text))
