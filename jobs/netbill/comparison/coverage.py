"""Works out which retailers the other system's files cover, so that one statement does not list all other sites."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from netbill.comparison.texts import name_keys, places_in
from netbill.ingest.tabular.sheet import header_key
from netbill.model.arrays import Ints, Values, encode, groups, ints, max_by
from netbill.model.errors import NetbillError

EVERY_RETAILER = "ALL"
_STRAYS = 10  # files with under one in this many of a retailer's sites were not meant to cover it


@dataclass
class RetailerCoverage:
    """Counts sites as they are surveyed, and then says whose lines to compare."""

    names: Mapping[str, str]  # of the retailers file, by participant id
    _sites: Counter[str] = field(default_factory=Counter)
    _met: Counter[str] = field(default_factory=Counter)  # of those, the sites that their files have

    def survey(self, ours: pa.Table, their_sites: Ints) -> None:
        retailer, ids = encode(ours["retailer"])
        bill, count = groups(retailer, ints(ours["site"]))
        of_bill, met = max_by(bill, retailer, count), np.isin(max_by(bill, ints(ours["site"]), count), their_sites)
        for counter, found in ((self._sites, of_bill), (self._met, of_bill[met])):
            counter.update(dict(zip(ids, np.bincount(found, minlength=len(ids)).tolist(), strict=True)))

    @property
    def ids(self) -> list[str]:
        return sorted({*self.names, *self._sites})

    def places(self, written: Values) -> Ints:
        """Return each id or name's place in `ids`, or -1 if it is not exactly one retailer's."""
        ids = self.ids
        names = [header_key(self.names.get(id_) or "") for id_ in ids]
        known = {name: n for n, name in enumerate(names) if name and names.count(name) == 1}
        known |= {header_key(id_): n for n, id_ in enumerate(ids)}
        return np.array([*known.values(), -1])[places_in(name_keys(written), list(known))]

    def covered(self, written: Collection[str], asked: Collection[str]) -> list[str]:
        """Return the retailers asked for, or else those that their lines name or evidently cover."""
        ids = self.ids
        if any(name.upper() == EVERY_RETAILER for name in asked):
            return ids
        places = self.places(pa.array(list(asked or written), pa.string())).tolist()
        if asked and -1 in places:
            raise NetbillError(f"{list(asked)[places.index(-1)]!r} is not one of the retailers: {', '.join(ids)}")
        found = {ids[place] for place in places if place >= 0}
        if -1 in places:
            evident = {id_ for id_, sites in self._sites.items() if self._met[id_] * _STRAYS >= sites}
            found |= evident or {id_ for id_, met in self._met.items() if met} or set(ids)
        return sorted(found)
