"""Collects the reasons why sites cannot be billed."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netbill.model.arrays import Bools, Ints, Values, whole
from netbill.model.codes import Hold
from netbill.model.periods import Month
from netbill.model.sites import nmis_of
from netbill.model.tables.billing import HOLDS


class Holds:
    def __init__(self, keys: Ints, month: Month) -> None:
        self._keys, self._month = keys, month
        self._seen: dict[Hold, Bools] = {}
        self._rows = [HOLDS.empty()]
        self.held: Bools = np.zeros(len(keys), dtype=np.bool_)

    def add(self, site: Ints, reason: Hold, *detail: str | Values | NDArray[np.generic]) -> None:
        """Hold these sites. The detail is texts and columns, joined; a site keeps its first for each reason."""
        if not len(site):
            return
        seen = self._seen.setdefault(reason, np.zeros(len(self._keys), dtype=np.bool_))
        sites, first = np.unique(site, return_index=True)
        sites, first = sites[~seen[sites]], first[~seen[sites]]
        seen[sites] = self.held[sites] = True
        words = [part if isinstance(part, str) else whole(pc.take(part, first)).cast(pa.string()) for part in detail]
        text = pc.binary_join_element_wise(pa.repeat("", len(sites)), *words, "", null_handling="replace")
        keys = self._keys[sites]
        row = {"site": keys, "nmi": nmis_of(keys), "month": str(self._month), "reason": reason, "detail": text}
        self._rows.append(HOLDS.build(row))

    def table(self) -> pa.Table:
        return pa.concat_tables(self._rows).sort_by("site")
