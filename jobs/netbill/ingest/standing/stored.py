"""The store's tables as timelines, and back."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.timeline import in_order
from netbill.model.arrays import Ints, Values, dates, encode, ints, position, run_starts
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import suffix_codes
from netbill.model.tables.base import Table, with_columns
from netbill.model.tables.msats import MSATS_QUERIES
from netbill.model.tables.standing import (
    ASSIGNMENTS,
    DEMAND_HISTORY,
    LOSS_FACTORS,
    NETWORK_WIDE,
    SERVICES,
    SITES,
    UNATTACHED_VALUES,
    Cause,
)


@dataclass(frozen=True)
class Dated:
    """A per-site table whose rows each cover some days of one strand."""

    table: Table
    cause: Cause
    framed: Callable[[pa.Table], pa.Table]  # gives stored rows their `key`, `from` and `to`
    tombstone: Callable[[pa.Table], pa.Table] | None = None  # given a row, one that no bill will ever meet

    def timeline(self, stored: pa.Table) -> pa.Table:
        """Return stored rows as a timeline, without their tombstones."""
        rows = self.framed(stored)
        return in_order(rows.filter(ints(rows["from"]) < OPEN_END))

    def stored(self, before: pa.Table, after: pa.Table, sites: Ints) -> pa.Table:
        """Return every row of these sites. A site's latest commit wins, so one left with no rows gets a tombstone."""
        rows = [after.filter(position(sites, ints(after["site"])) >= 0)]
        if self.tombstone:
            old = ints(before["site"])
            emptied = run_starts(old) & (position(sites, old) >= 0) & (position(ints(after["site"]), old) < 0)
            rows.append(self.tombstone(before.filter(emptied)))
        return pa.concat_tables([self.unframed(part) for part in rows], promote_options="default")

    def unframed(self, rows: pa.Table) -> pa.Table:
        """Return the rows of a timeline in the table's own columns."""
        dated = with_columns(rows, {name: dates(ints(rows[name])) for name in ("from", "to")})
        frame_only = [name for name in ("key", "from", "to") if name not in self.table.schema.names]
        return self.table.build(dated.drop_columns(frame_only))


def _framed(rows: pa.Table, key: Ints, first: Ints, last: Ints) -> pa.Table:
    return with_columns(rows, {"key": key, "from": first, "to": last})


def _site_frame(rows: pa.Table) -> pa.Table:
    return _framed(rows, np.zeros(rows.num_rows, dtype=np.int64), ints(rows["from"]), ints(rows["to"]))


def _channel_frame(rows: pa.Table) -> pa.Table:
    return _framed(rows, suffix_codes(rows["suffix"]), ints(rows["from"]), ints(rows["to"]))


def _month_frame(rows: pa.Table) -> pa.Table:
    index, texts = encode(rows["month"])
    days = np.array([(month.first, month.last) for month in map(Month.parse, texts)], dtype=np.int64).reshape(-1, 2)
    names = (pc.fill_null(rows["charge"], ""), pc.fill_null(rows["measure"], "kVA"))
    return _framed(rows, strand_keys(pc.binary_join_element_wise(*names, "\n")), days[index, 0], days[index, 1])


def strand_keys(names: Values) -> Ints:
    """Return a number for each strand's name, the same in every load."""
    index, strands = encode(names)
    keys = [int.from_bytes(hashlib.sha256(strand.encode()).digest()[:7]) for strand in strands]
    return np.array(keys, dtype=np.int64)[index]


def _service_frame(rows: pa.Table) -> pa.Table:
    # A spreadsheet drops an order's leading zeros, and that must not make it a second service.
    order = pc.replace_substring_regex(pc.utf8_upper(rows["service_order"]), r"^0+(.)", r"\1")
    keys = strand_keys(pc.binary_join_element_wise(rows["service"], pc.fill_null(order, ""), "\n"))
    return _framed(rows, keys, ints(rows["date"]), ints(rows["date"]))


def _code_frame(rows: pa.Table) -> pa.Table:
    everywhere = with_columns(rows, {"site": np.full(rows.num_rows, NETWORK_WIDE)})
    return _framed(everywhere, strand_keys(rows["code"]), ints(rows["from"]), ints(rows["to"]))


def _query_frame(rows: pa.Table) -> pa.Table:
    return _framed(rows, strand_keys(rows["problem"]), ints(rows["from"]), ints(rows["to"]))


def _no_days(rows: pa.Table) -> pa.Table:
    return with_columns(rows, dict.fromkeys(("from", "to"), np.full(rows.num_rows, OPEN_END)))


def _no_service(rows: pa.Table) -> pa.Table:
    return with_columns(rows, {"date": dates(np.full(len(rows), OPEN_END)), "quantity": np.zeros(len(rows), np.int64)})


SITE_DAYS = Dated(SITES, Cause.SITE, _site_frame, _no_days)
UNATTACHED_DAYS = Dated(UNATTACHED_VALUES, Cause.SITE, _site_frame, _no_days)
FACTOR_DAYS = Dated(LOSS_FACTORS, Cause.LOSS_FACTOR, _code_frame)
QUERY_DAYS = Dated(MSATS_QUERIES, Cause.SITE, _query_frame, _no_days)
ASSIGNED_DAYS = Dated(ASSIGNMENTS, Cause.TARIFF, _channel_frame, _no_days)
HISTORY_DAYS = Dated(DEMAND_HISTORY, Cause.HISTORY, _month_frame)
SERVICE_DAYS = Dated(SERVICES, Cause.SERVICE, _service_frame, _no_service)
