"""The store's tables as timelines, and back."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.timeline import in_order, with_columns
from netbill.model.arrays import Ints, encode, ints, position, run_starts
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import suffix_codes
from netbill.model.tables.base import Table
from netbill.model.tables.standing import ASSIGNMENTS, DEMAND_HISTORY, SERVICES, SITES, Cause

# Not content: rows that differ only in these say the same thing.
FRAME = ("site", "nmi", "key", "from", "to", "source", "source_line")


@dataclass(frozen=True)
class Dated:
    """A per-site table whose rows each cover some days of one strand."""

    table: Table
    cause: str
    frame: Callable[[Any], dict[str, Any]]  # `key`, `from` and `to` of stored rows
    tombstone: Callable[[Any], Any] | None = None  # given a row, one that no bill will ever meet

    def framed(self, rows: Any) -> Any:
        return with_columns(rows, self.frame(rows))

    def timeline(self, stored: Any) -> Any:
        rows = self.framed(stored)
        return in_order(rows.filter(ints(rows["from"]) < OPEN_END))

    def stored(self, before: Any, after: Any, sites: Ints) -> Any:
        """Every row of these sites. A site's latest commit wins, so one left with no rows keeps a tombstone."""
        rows = [after.filter(position(sites, ints(after["site"])) >= 0)]
        if self.tombstone:
            old = ints(before["site"])
            emptied = run_starts(old) & (position(sites, old) >= 0) & (position(ints(after["site"]), old) < 0)
            rows.append(self.tombstone(before.filter(emptied)))
        return pa.concat_tables([self.unframed(part) for part in rows])

    def unframed(self, rows: pa.Table) -> pa.Table:
        """Rows of a timeline in the table's own columns."""
        dated = with_columns(rows, {name: _dates(rows[name]) for name in ("from", "to")})
        frame_only = [name for name in ("key", "from", "to") if name not in self.table.schema.names]
        return self.table.build(dated.drop_columns(frame_only))


def _dates(column: Any) -> Any:
    return column.cast(pa.int32()).cast(pa.date32())


def _period(rows: Any, key: Ints) -> dict[str, Any]:
    return {"key": key, "from": ints(rows["from"]), "to": ints(rows["to"])}


def _month_frame(rows: Any) -> dict[str, Any]:
    index, texts = encode(rows["month"])
    days = np.array([(month.first, month.last) for month in map(Month.parse, texts)], dtype=np.int64).reshape(-1, 2)
    return {"key": np.zeros_like(index), "from": days[index, 0], "to": days[index, 1]}


def _service_frame(rows: Any) -> dict[str, Any]:
    # A spreadsheet drops an order's leading zeros, and that must not make it a second service.
    order = pc.replace_substring_regex(pc.utf8_upper(rows["service_order"]), r"^0+(.)", r"\1")
    index, strands = encode(pc.binary_join_element_wise(rows["service"], order.fill_null(""), "\n"))
    keys = [int.from_bytes(hashlib.sha256(strand.encode()).digest()[:7]) for strand in strands]
    return {"key": np.array(keys, dtype=np.int64)[index], "from": ints(rows["date"]), "to": ints(rows["date"])}


def _last_day(rows: Any) -> Any:
    return pa.array(np.full(rows.num_rows, OPEN_END))


def _no_assignment(rows: Any) -> Any:
    return with_columns(rows, {"from": _last_day(rows), "to": _last_day(rows)})


def _no_service(rows: Any) -> Any:
    return with_columns(rows, {"date": _dates(_last_day(rows)), "quantity": pc.multiply(rows["quantity"], 0)})


SITE_DAYS = Dated(SITES, Cause.SITE, lambda rows: _period(rows, np.zeros(rows.num_rows, dtype=np.int64)))
ASSIGNED_DAYS = Dated(ASSIGNMENTS, Cause.TARIFF, lambda r: _period(r, suffix_codes(r["suffix"])), _no_assignment)
HISTORY_DAYS = Dated(DEMAND_HISTORY, Cause.HISTORY, _month_frame)
SERVICE_DAYS = Dated(SERVICES, Cause.SERVICE, _service_frame, _no_service)
