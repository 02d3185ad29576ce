"""Reads some sites out of the store, as plain records."""

import re
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from functools import cache, cached_property, lru_cache, partial

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Ints, ints, listed, lists, plain_rows
from netbill.model.codes import Direction
from netbill.model.periods import Month
from netbill.model.sites import Scope, nmis_of
from netbill.model.tables import standing
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.quality import two_meters
from netbill.quality.calculator.like_days import with_like_days
from netbill.quality.calculator.site import (
    EXPORT_MONTHS,
    FLAGS,
    Assignment,
    HandEntry,
    LossFactor,
    Meter,
    MeterDay,
    ServiceOrder,
    SiteEvent,
    SiteRow,
    StoredSite,
    consumes,
)
from netbill.quality.calculator.terms import TariffTerms
from netbill.quality.calculator.versions import ReadVersion, exchanged, quality_ranges, standing_reads
from netbill.quality.control import among, merit
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book

SITES_AT_ONCE = 500  # with a year of five-minute data each, about a gigabyte
_NOT_VALUES = ("site", "nmi", "from", "to", "retailer", "status", "source", "source_line")


def stored_sites(snapshot: Snapshot, book: Book, billed: Mapping[Month, Ints]) -> dict[int, StoredSite]:
    """Return by key the sites that are to be billed in some months. Interval data is read when it is first needed."""
    keys = np.unique(np.concatenate(list(billed.values())))
    scope = Scope.of_sites(keys)
    assignments = snapshot.read(standing.ASSIGNMENTS, scope)
    tariffs = {code: TariffTerms(one) for code, one in book.tariffs.items()}
    ratchets = [code for code, one in tariffs.items() if one.looks_back]
    asking = [code for code, one in tariffs.items() if one.measures_export or any(c.only_without for c in one.charges)]
    directions = snapshot.read(standing.DIRECTIONS, scope)
    estimates = directions.filter(among(directions["direction"], Direction.ESTIMATE))
    seeking = ints(assignments["site"])[among(assignments["tariff"], *asking)]
    wanted = _with_months_before(billed, np.append(seeking, ints(estimates["site"])))
    meters = _Meters(snapshot, wanted, ints(assignments["site"])[among(assignments["tariff"], *ratchets)])
    names = zip(keys.tolist(), listed(nmis_of(keys)), strict=True)
    sites = {key: StoredSite(key, nmi, partial(meters.of, key)) for key, nmi in names}

    rows = snapshot.read(standing.SITES, scope)
    values = [name for name in rows.column_names if name not in _NOT_VALUES]
    for key, first, last, retailer, status, *texts in plain_rows(rows, "site", *_NOT_VALUES[2:6], *values):
        given = {name: text for name, text in zip(values, texts, strict=True) if text}
        sites[key].rows.append(SiteRow(first, last, retailer, status or "A", given))
    for key, *row in plain_rows(assignments, "site", "suffix", "from", "to", "tariff", "time_of_day"):
        sites[key].assignments.append(Assignment(*row))
    history = snapshot.read(standing.DEMAND_HISTORY, scope)
    for key, month, charge, measure, kva, other in plain_rows(
        history, "site", "month", "charge", "measure", "kva", "figure"
    ):
        sites[key].history[month, charge or "", measure or ""] = other if kva is None else kva
    for key, *row in plain_rows(directions, "site", "month", "direction"):
        sites[key].directions.add((row[0], row[1]))
    for key, suffix, first, last in plain_rows(estimates, "site", "suffix", "from", "to"):
        sites[key].estimates.update((suffix, day) for day in range(first, last + 1))
        sites[key].meter = cache(partial(with_like_days, book, sites[key], partial(meters.of, key)))
    columns: tuple[str, ...] = ("site", "date", "service", "quantity", "retailer", "service_order")
    for key, *row in plain_rows(snapshot.read(standing.SERVICES, scope), *columns):
        sites[key].services.append(ServiceOrder(*row))
    columns = ("site", "date", "sundry", "retailer", "amount", "part", "taxable", "reason", "reference")
    for key, *row in plain_rows(snapshot.read(standing.SUNDRIES, scope), *columns):
        sites[key].sundries.append(HandEntry(*row))
    events = snapshot.read(standing.EVENTS, Scope.of_sites(np.append(keys, standing.NETWORK_WIDE)))
    for key, *row in plain_rows(events, "site", "event", "start", "end"):
        for site in sites.values() if key == standing.NETWORK_WIDE else [sites[key]]:
            site.events.append(SiteEvent(*row))
    if "dlf_code" in values and any(one.has_losses for one in tariffs.values()):
        _add_loss_factors(sites, snapshot.read(standing.LOSS_FACTORS))
    _add_reads(book, sites, snapshot.read(READS, scope))
    return sites


def _with_months_before(billed: Mapping[Month, Ints], asking: Ints) -> dict[Month, Ints]:
    """Return the sites whose data is wanted in each month: those billed in it, or that may seek a channel in it."""
    wanted = dict(billed)
    for month, keys in billed.items():
        for earlier in (month - EXPORT_MONTHS).through(month - 1):
            wanted[earlier] = np.union1d(wanted.get(earlier, keys[:0]), np.intersect1d(keys, asking))
    return wanted


def _add_loss_factors(sites: Mapping[int, StoredSite], rows: pa.Table) -> None:
    by_code = defaultdict(list)
    for code, first, last, factor in plain_rows(rows, "code", "from", "to", "dlf"):
        by_code[code].append(LossFactor(first, last, Decimal(factor)))
    for site in sites.values():
        site.loss_factors = by_code


def _add_reads(book: Book, sites: Mapping[int, StoredSite], reads: pa.Table) -> None:
    reads = reads.filter(among(reads["unit"], "kWh"))
    reads = reads.append_column("merit", pa.array(merit(reads)))
    versions: dict[tuple[int, str], list[ReadVersion]] = defaultdict(list)
    columns = ("site", "suffix", "from", "read_date", "quantity", "direction", "merit", "next_read", "quality")
    for key, suffix, first, date, quantity, direction, rank, next_read, flag in plain_rows(reads, *columns):
        version = ReadVersion(first, date, quantity, direction == "I", rank, next_read, FLAGS.index(flag))
        versions[key, suffix].append(version)
    for (key, suffix), its in versions.items():
        if consumes(suffix) and (found := standing_reads(its)):
            sites[key].reads[suffix] = found
        elif (consumes(suffix) or suffix[0] == "B") and any(one.export for one in its):
            site = sites[key]
            site.export_reads[suffix] = standing_reads(its, export=True)
            tariffs = (book.tariffs.get(row.tariff) for row in site.assignments if row.suffix == suffix)
            if any(tariff and tariff.export for tariff in tariffs):
                site.reads[suffix] = site.export_reads[suffix]


@lru_cache(maxsize=256)
def _suffixes_in(*configurations: str | None) -> frozenset[str]:
    return frozenset(suffix for text in configurations for suffix in re.findall("[A-Z0-9]{2}", (text or "").upper()))


class _Meters:
    """Reads a month's interval data once, for the sites billed in it and those that may look back on it."""

    def __init__(self, snapshot: Snapshot, billed: Mapping[Month, Ints], looking_back: Ints) -> None:
        self._snapshot, self._billed, self._looking_back = snapshot, billed, looking_back
        self._read: dict[tuple[int, Month], _StoredDays] = {}

    def of(self, key: int, month: Month) -> Meter:
        if (key, month) not in self._read:
            keys = np.concatenate([[key], self._looking_back, self._billed.get(month, self._looking_back)])
            scope = Scope.of_sites(keys)
            days = _StoredDays(
                self._snapshot.read(INTERVAL_DAYS, scope, month, (*two_meters.COLUMNS, "unit", "configuration"))
            )
            self._read |= {(one, month): days for one in keys.tolist()}
        return self._read[key, month].meter(key)


class _StoredDays:
    """Every version of some sites' days in one month."""

    def __init__(self, table: pa.Table) -> None:
        self._table = table
        values = lists(table["values"])
        self._values, self._offsets = ints(values.values), ints(values.offsets).tolist()
        columns = (listed(table[name]) for name in ("minutes", "quality", "quality_ranges", "unit"))
        self._minutes, self._quality, self._ranges, self._unit = columns
        self._configuration = table["configuration"].to_pylist()
        self._rows: dict[int, dict[tuple[str, int], list[int]]] = defaultdict(lambda: defaultdict(list))
        for row, (key, suffix, day) in enumerate(plain_rows(table, "site", "suffix", "date")):
            self._rows[key][suffix, day].append(row)

    def meter(self, key: int) -> Meter:
        """Return a site's days as they stand. A day in the wrong unit for its channel is as good as missing."""
        found: dict[str, dict[int, MeterDay]] = {}
        for (suffix, day), rows in self._rows[key].items():
            row, stands = (rows[0], self._day(rows[0])) if len(rows) == 1 else self._settled(rows)
            if self._unit[row] == ("kVArh" if suffix[0] in "QK" else "kWh"):
                configured = _suffixes_in(*(self._configuration[one] for one in rows))
                found.setdefault(suffix, {})[day] = stands._replace(listed=configured)
        return found

    def _day(self, row: int) -> MeterDay:
        values = self._values[self._offsets[row] : self._offsets[row + 1]]
        ranges = quality_ranges(text) if (text := self._ranges[row]) else ()
        return MeterDay(self._minutes[row], values, FLAGS.index(self._quality[row]), ranges)

    def _settled(self, rows: list[int]) -> tuple[int, MeterDay]:
        """Return the best of one channel-day's versions, and the day that they come to."""
        rank, digest, serial = self._merits
        if len({serial[row] for row in rows}) > 1:
            versions = self._table.take(rows)
            settled = two_meters.settle(versions, np.zeros(len(rows), dtype=np.int64), merit(versions))
            best, *other = (rows[at] for at in settled.counted)
            day = exchanged(self._day(best), self._day(other[0])) if other else self._day(best)
            return best, day._replace(disputed=bool(settled.disputed[0]))
        best = min(rows, key=lambda row: (-rank[row], digest[row], self._ranges[row] or ""))
        disputed = any(rank[row] == rank[best] and digest[row] != digest[best] for row in rows)
        return best, self._day(best)._replace(disputed=disputed)

    @cached_property
    def _merits(self) -> tuple[list[int], list[int], list[str]]:
        serials = [serial or "" for serial in listed(two_meters.serials(self._table))]
        return merit(self._table).tolist(), listed(self._table["digest"]), serials
