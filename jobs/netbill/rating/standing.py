"""Standing data as arrays. A site is known by its index in `keys`."""

from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, dated_key, encode, ints, pick, position
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import site_keys
from netbill.rating.channels import channels_of, site_of
from netbill.rating.cutover import Cutover
from netbill.rating.inputs import Inputs
from netbill.tariffs.model import Tariff

ACTIVE, DE_ENERGISED, EXTINCT = range(3)
_STATUS = {"A": ACTIVE, "D": DE_ENERGISED, "X": EXTINCT}


class Timeline:
    """Rows with an owner and a first and last day. Every look-up gives a row's number, or -1."""

    def __init__(self, owner: Ints, first: Ints, last: Ints) -> None:
        self.owner, self.first, self.last = owner, first, last
        self._order = np.lexsort((first, owner))
        self._starts = dated_key(owner, first)[self._order]

    def at(self, owner: Ints, day: Ints) -> Ints:
        row = self.before(owner, day)
        return np.where(pick(self.last, row) >= day, row, -1)

    def before(self, owner: Ints, day: Ints) -> Ints:
        """Return the last row that starts on the day or earlier."""
        return self._owned(owner, np.searchsorted(self._starts, dated_key(owner, day), side="right") - 1)

    def after(self, owner: Ints, day: Ints) -> Ints:
        """Return the first row that starts after the day."""
        return self._owned(owner, np.searchsorted(self._starts, dated_key(owner, day), side="right"))

    def days_in(self, which: Bools, owner: Ints, first: Ints, last: Ints) -> Ints:
        """Count the days of each span that the chosen rows cover. An owner's rows must not overlap."""
        length = ((self.last - np.maximum(self.first, 0) + 1) * which)[self._order]
        starts, earlier = np.append(-1, self._starts), np.append(0, np.cumsum(length) - length)

        def before(day: Ints) -> Ints:
            key = dated_key(owner, day)
            place = np.searchsorted(starts, key, side="right") - 1
            days: Ints = earlier[place] + np.minimum(key - starts[place], np.append(0, length)[place])
            return days

        return before(np.maximum(last + 1, first)) - before(first)

    def _owned(self, owner: Ints, place: Ints) -> Ints:
        row = pick(self._order, place)
        return np.where(pick(self.owner, row) == owner, row, -1)


class Standing:
    def __init__(self, inputs: Inputs, days: pa.Table) -> None:
        sites, assignments = inputs.sites, inputs.assignments
        tables = (sites, assignments, days, inputs.reads, inputs.services, inputs.sundries)
        self.inputs = inputs
        self.keys: Ints = np.unique(np.concatenate([ints(pc.unique(table["site"])) for table in tables]))
        self.sites = Timeline(self.index(sites), ints(sites["from"]), ints(sites["to"]))
        channel = channels_of(self.index(assignments), assignments["suffix"])
        self.assignments = Timeline(channel, ints(assignments["from"]), ints(assignments["to"]))
        self.retailer, self.retailers = encode(sites["retailer"])
        self.has_retailer = bools(sites["retailer"].is_valid())
        self.cutover = Cutover(sites, self.keys, inputs.billing_starts)
        status, letters = encode(sites["status"])
        self.status: Ints = np.array([_STATUS[letter or "A"] for letter in letters], dtype=np.int64)[status]
        tariff, codes = encode(assignments["tariff"])
        self.codes = sorted(codes)  # so a site's tariffs are rated in one order, whichever sites are rated with it
        self.tariff: Ints = np.searchsorted(self.codes, codes)[tariff]
        self.tariffs: list[Tariff | None] = [inputs.book.tariffs.get(code) for code in self.codes]
        self._values: dict[str, tuple[Ints, list[str]]] = {}
        self._add_site_tariffs()
        self._versions = self._add_versions()

    def index(self, table: pa.Table) -> Ints:
        """Return each row's site, or -1 for one that is not being rated."""
        return position(self.keys, ints(table["site"]))

    def version(self, tariff: Ints, day: Ints) -> Ints:
        """Return the number of each tariff's version on a day. Where the code does not exist, its tariff is None."""
        row = self._versions.at(tariff, day)
        return np.where(row >= 0, pick(self._version_numbers, row), tariff)

    def on_export_tariff(self, assignment: Ints) -> Bools:
        """Return whether each assignment, or -1 for none, is to an export tariff."""
        export = np.array([bool(tariff and tariff.export) for tariff in self.tariffs], dtype=np.bool_)
        return pick(export[self.tariff], assignment, False)

    def value(self, name: str, rows: Ints) -> tuple[Ints, list[str]]:
        """Return a column of the sites table at these rows, as an index into its texts. Not given is empty text."""
        if name not in self.inputs.sites.column_names:
            return np.zeros(len(rows), dtype=np.int64), [""]
        if name not in self._values:
            self._values[name] = encode(self.inputs.sites[name])
        index, texts = self._values[name]
        return pick(index, rows, len(texts)), [*texts, ""]

    def equals(self, name: str | None, rows: Ints, text: str = "true") -> Bools:
        index, texts = self.value(name or "", rows)
        return np.array([found == text for found in texts], dtype=np.bool_)[index]

    def has(self, name: str, rows: Ints) -> Bools:
        """Return whether these rows of the sites table give a value."""
        return ~self.equals(name, rows, "")

    def energised_days(self, site: Ints, first: Ints, last: Ints) -> Ints:
        """Count the energised days of each span.

        The sites file need not go back past the cutover, so a site that is in it then was energised before.
        """
        sites, starts = self.sites, self.cutover.listed_from[site]
        days = sites.days_in(self.status == ACTIVE, site, first, last)
        if not starts.any():
            return days
        until = np.minimum(last, starts - 1)
        listed = sites.days_in(np.ones(len(self.status), dtype=np.bool_), site, first, until)
        inherited = sites.at(site, starts) >= 0
        return days + (np.maximum(until - first + 1, 0) - listed) * inherited

    def in_service(self, channel: Ints, day: Ints) -> Bools:
        """Return whether each channel has a tariff that day, at a site that exists and is the network's to bill."""
        row = self.sites.at(site_of(channel), day)
        exists = (pick(self.status, row, EXTINCT) != EXTINCT) & ~self.has("embedded_child", row)
        serving: Bools = (self.assignments.at(channel, day) >= 0) & exists
        return serving

    def directed(self, month: Month, direction: str) -> pa.Table:
        """Return the directions of one kind that stand for a month."""
        rows = self.inputs.directions
        if rows.num_rows:
            rows = rows.filter(pc.and_(pc.equal(rows["month"], str(month)), pc.equal(rows["direction"], direction)))
        return rows.filter(self.index(rows) >= 0)

    def _add_site_tariffs(self) -> None:
        """Give each site that has its own prices a tariff to itself."""
        own = self.inputs.book.site_tariffs
        keys = site_keys([nmi for _, nmi in own])
        site = ints(self.inputs.assignments["site"])
        for ((code, _), tariff), key, here in zip(own.items(), keys, position(self.keys, keys) >= 0, strict=True):
            if here and code in self.codes:
                self.tariff[(site == key) & (self.tariff == self.codes.index(code))] = len(self.codes)
                self.codes.append(code)
                self.tariffs.append(tariff)

    def _add_versions(self) -> Timeline:
        """Follow each dated tariff with its versions, and the days between them. Return whose each is, and when."""
        whole, numbers, spells = list(zip(self.codes, self.tariffs, strict=True)), [], []
        self.codes, self.tariffs = [], []
        for code, tariff in whole:
            numbers.append(len(self.codes))
            self.codes.append(code)
            self.tariffs.append(tariff)
            if tariff and (tariff.history or tariff.dates):
                edges = {day for version in tariff.versions for day in (version.first, version.last + 1)}
                for first, end in pairwise(sorted({0, OPEN_END + 1, *edges})):
                    spells.append((numbers[-1], first, end - 1, len(self.codes)))
                    self.codes.append(code)
                    self.tariffs.append(tariff.on(first))
        self.tariff = np.array(numbers, dtype=np.int64)[self.tariff]
        owner, starts, ends, self._version_numbers = np.array(spells, dtype=np.int64).reshape(-1, 4).T
        return Timeline(owner, starts, ends)
