"""Applies newly parsed MSATS records: whatever they change in the derived standing data is laid over the store's.

Only that difference is laid, a field at a time, with the fields that a new notification names. So a repeat does
nothing, and what a CSV gave stays until MSATS itself changes that fact on those days.
"""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.engine import Engine
from netbill.ingest.msats.derive import derive, loss_factors
from netbill.ingest.msats.versions import merged
from netbill.ingest.standing.overlay import compare, lay
from netbill.ingest.standing.patches import differences, patched
from netbill.ingest.standing.readers import NO_TARIFF
from netbill.ingest.standing.site_values import site_inputs
from netbill.ingest.standing.stored import ASSIGNED_DAYS, QUERY_DAYS
from netbill.ingest.standing.timeline import TimelinePieces
from netbill.ingest.tabular.sheet import Findings
from netbill.loading.loss_factors import read_loss_factors, write_loss_factors
from netbill.loading.site_days import read_site_days, write_site_days
from netbill.loading.standing import past_of
from netbill.model.arrays import Bools, bools, ints, plain_rows, run_starts
from netbill.model.errors import Fault
from netbill.model.periods import OPEN_END, day_date
from netbill.model.sites import Scope
from netbill.model.tables.base import with_columns
from netbill.model.tables.msats import MSATS_QUERIES, MSATS_RECORDS, MSATS_REQUESTS
from netbill.model.tables.standing import ASSIGNMENTS, CHANGES, NETWORK_WIDE
from netbill.network.stores import book_of
from netbill.storage.parts import Part, read_parts, write_part
from netbill.storage.store import Snapshot

_RECORDS_IN_TASK = 400_000
_SHOWN_QUERIES = 10  # by each task
_CODES = Scope.of_sites(np.array([NETWORK_WIDE], dtype=np.int64))


@dataclass(frozen=True)
class Arrivals:
    parts: list[Part]
    refused: list[str]  # sources whose records do not count
    again: bool  # lay all that MSATS says of these sites, and not only what has changed


@dataclass
class Applied:
    parts: list[Part] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    queries: int = 0  # new ones


def apply_records(snapshot: Snapshot, engine: Engine, arrivals: Arrivals) -> Applied:
    rows = sum(part.rows for part in arrivals.parts)
    # A site's earlier records are read as well, and it has about ten.
    rows += min(sum(part.rows for part in snapshot.parts(MSATS_RECORDS)), 10 * rows)
    scopes = Scope.split(-(-rows // _RECORDS_IN_TASK))
    results = engine.map(partial(_apply, snapshot, arrivals), scopes, "applying MSATS", small=len(scopes) <= 2)
    return Applied(
        [part for result in results for part in result.parts] + _apply_to_codes(snapshot, arrivals),
        [warning for result in results for warning in result.warnings],
        sum(result.queries for result in results),
    )


def _arrived(snapshot: Snapshot, arrivals: Arrivals, scope: Scope) -> pa.Table:
    rows = read_parts(snapshot.folder, MSATS_RECORDS, arrivals.parts, scope)
    return rows.filter(~bools(pc.is_in(rows["source"], pa.array(arrivals.refused, pa.string()))))


def _versions(snapshot: Snapshot, new: pa.Table, again: bool) -> tuple[Scope, pa.Table, pa.Table, Bools]:
    """Return the sites with any news, their records before and after, and which of those are new notifications."""
    old = snapshot.read(MSATS_RECORDS, Scope.of_sites(ints(new["site"])))
    records, changed, notified = merged(old, new, again=again)
    named = [ints(records["site"])[changed], *([ints(new["site"])] if again else [])]
    scope = Scope.of_sites(np.concatenate(named))
    wanted = scope.holds(ints(records["site"]))
    return scope, old.filter(scope.holds(ints(old["site"]))), records.filter(wanted), notified[wanted]


def _apply_to_codes(snapshot: Snapshot, arrivals: Arrivals) -> list[Part]:
    scope, old, records, _ = _versions(snapshot, _arrived(snapshot, arrivals, _CODES), arrivals.again)
    if scope.is_empty:
        return []
    before, factors = read_loss_factors(snapshot), loss_factors(records)
    changed = differences(loss_factors(old), factors, ["dlf"], everything=arrivals.again, with_starts=True)
    after = patched(before, changed, ["dlf"], keep_starts=True)
    after = after.filter(after["dlf"].is_valid())
    return [*write_part(snapshot.folder, MSATS_RECORDS, records), *write_loss_factors(snapshot, before, after)]


def _apply(snapshot: Snapshot, arrivals: Arrivals, scope: Scope) -> Applied:
    new = _arrived(snapshot, arrivals, scope)
    scope, old, records, notified = _versions(snapshot, new.filter(ints(new["site"]) != NETWORK_WIDE), arrivals.again)
    if scope.is_empty:
        return Applied()
    folder, book = snapshot.folder, book_of(snapshot)
    was, now = derive(old, book), derive(records, book, notified)
    applied = Applied([*write_part(folder, MSATS_RECORDS, records), *_write_requests(snapshot, old, records)])

    names = [name for name in now.sites.column_names if name in {"embedded_parent", "provider", *site_inputs(None)}]
    changed = differences(was.sites, now.sites, names, everything=arrivals.again)
    before = read_site_days(snapshot, Scope.of_sites(ints(changed["site"])))
    parts, site_changes = write_site_days(folder, before, patched(before, changed, names), site_inputs(book))

    changed = differences(was.assignments, now.assignments, ["tariff", "time_of_day"], everything=arrivals.again)
    rows, tariff_changes = _assign(snapshot, changed, applied.warnings)
    applied.parts += [*parts, *write_part(folder, ASSIGNMENTS, rows)]
    applied.parts += write_part(folder, CHANGES, pa.concat_tables([site_changes, tariff_changes]))
    _write_queries(snapshot, scope, now.queries, applied)
    return applied


def _assign(snapshot: Snapshot, changed: pa.Table, warnings: list[Fault]) -> tuple[pa.Table, pa.Table]:
    """Return the assignments to store, and the CHANGES. A tariff is laid as a CSV's is, which guards reassignments."""
    before = ASSIGNED_DAYS.timeline(snapshot.read(ASSIGNMENTS, Scope.of_sites(ints(changed["site"]))))
    tariffs = changed.filter(changed["tariff"].is_valid()).drop_columns("time_of_day")
    tariffs = with_columns(
        tariffs, {"tariff": pc.if_else(pc.equal(tariffs["tariff"], ""), NO_TARIFF, tariffs["tariff"])}
    )
    findings = Findings("warnings")
    after = lay(ASSIGNED_DAYS, before, tariffs, findings, past_of(snapshot, before))
    warnings += findings.listed()
    after = patched(after, changed.filter(changed["time_of_day"].is_valid()).drop_columns("tariff"), ["time_of_day"])
    return compare(ASSIGNED_DAYS, before, after.filter(after["tariff"].is_valid()), ())


def _write_requests(snapshot: Snapshot, old: pa.Table, records: pa.Table) -> list[Part]:
    keys = ["site", "request"]
    new = pa.table(MSATS_REQUESTS.own_columns(records.filter(records["request"].is_valid())))
    new = new.join(old.select(keys), keys, join_type="left anti", use_threads=False)
    first = new.group_by(keys, use_threads=False).aggregate(
        [(name, "first") for name in new.column_names if name not in keys]
    )
    names = [name.removesuffix("_first") for name in first.column_names]
    return write_part(snapshot.folder, MSATS_REQUESTS, first.rename_columns(names))


def _write_queries(snapshot: Snapshot, scope: Scope, queries: pa.Table, applied: Applied) -> None:
    """Write the sites whose queries have changed, and warn of the new ones."""
    before = QUERY_DAYS.timeline(snapshot.read(MSATS_QUERIES, scope))
    after = QUERY_DAYS.timeline(queries)
    pieces = TimelinePieces.cut(before, after)
    changed = np.unique(pieces.site[~pieces.in_both])
    applied.parts += write_part(snapshot.folder, MSATS_QUERIES, QUERY_DAYS.stored(before, after, changed))
    rows = pieces.new_row[pieces.old_row < 0]
    new = after.take(rows[run_starts(rows)]).sort_by([("holds", "descending"), ("to", "descending")])
    applied.queries = new.num_rows
    columns = ("source", "source_line", "nmi", "from", "to", "problem", "remedy", "holds")
    for source, line, nmi, first, last, problem, remedy, holds in plain_rows(new[:_SHOWN_QUERIES], *columns):
        days = f"from {day_date(first)}" + ("" if last == OPEN_END else f" to {day_date(last)}")
        applied.warnings.append(Fault(source, line, f"{nmi}{' is held' * holds} {days}: {problem}; {remedy}"))
