"""Lays new standing data over old, and says which days of which sites came out different."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.limits import LISTED_FAULTS
from netbill.ingest.standing.assignments import MARK
from netbill.ingest.standing.readers import NO_TARIFF
from netbill.ingest.standing.service_orders import lay_services
from netbill.ingest.standing.stored import ASSIGNED_DAYS, FACTOR_DAYS, HISTORY_DAYS, SERVICE_DAYS, SITE_DAYS, Dated
from netbill.ingest.standing.timeline import FRAME, TimelinePieces, laid_over, taken, unequal
from netbill.ingest.tabular.sheet import Findings
from netbill.model.arrays import (
    Bools,
    Ints,
    bools,
    dates,
    encode,
    ints,
    max_by,
    min_by,
    pick,
    plain_rows,
    position,
    run_starts,
    texts,
)
from netbill.model.errors import Fault
from netbill.model.periods import OPEN_END, day_date
from netbill.model.tables.base import with_columns
from netbill.model.tables.standing import ASSIGNMENT_STARTS, CHANGES, CONTROLLED, Cause
from netbill.model.time_of_day import TIMES_OF_USE, time_of_use

START = ASSIGNMENT_STARTS.schema.names
_IDLE = ("reassigned", "time_of_day")  # of an assignment: only what its time of day means changes a bill
_NEVER = np.iinfo(np.int64).max


@dataclass(frozen=True)
class Past:
    """The history of the reassigned sites. Each table has its rows' `commit`, and is in the order of the log."""

    reassignments: pa.Table  # site, suffix, from, to
    starts: pa.Table  # site, suffix, from and tariff of each row that a load has given


def lay(dated: Dated, old: pa.Table, new: pa.Table, warnings: Findings, past: Past | None = None) -> pa.Table:
    """Return the timeline after a load. Days that it repeats keep their first source. `past` guards reassignments."""
    if dated is ASSIGNED_DAYS:
        return _lay_assignments(old, new, warnings, past)
    if dated is SERVICE_DAYS:
        return lay_services(old, new, warnings)
    if dated is HISTORY_DAYS:  # a row from before `measure` was stored is repeated by one that adds only that
        pieces = TimelinePieces.cut(old, new)
        return pieces.merged(pieces.differ(["kva", "figure"]))
    if dated is FACTOR_DAYS:  # a row of its own shows that a year's factor is published, even if it is last year's
        pieces = TimelinePieces.cut(old, new)
        starts = pick(ints(old["from"]), pieces.old_row) < pick(ints(new["from"]), pieces.new_row)
        return pieces.merged(pieces.differ(["dlf"]) | starts)
    return laid_over(old, new)


def compare(
    dated: Dated, before: pa.Table, after: pa.Table, inputs: Collection[str], cause: Cause | None = None
) -> tuple[pa.Table, pa.Table]:
    """Return the rows to store, and the CHANGES. Of a site's values, only `inputs` can change a bill."""
    pieces = TimelinePieces.cut(before, after)
    names = [name for name in after.column_names if name not in FRAME]
    idle = [name for name in names if (name not in inputs if dated is SITE_DAYS else name in _IDLE)]
    billed = pieces.differ([name for name in names if name not in idle])
    if dated is ASSIGNED_DAYS:
        billed |= _register_use(before, pieces.old_row) != _register_use(after, pieces.new_row)
    site = pieces.site
    sites = site[billed | pieces.differ(idle)]
    transferred = pieces.in_both & pieces.differ(["retailer"]) if dated is SITE_DAYS else np.zeros_like(billed)
    first, last = pieces.first[billed], pieces.last[billed]
    changes = _joined(site[billed], transferred[billed], first, last, cause or dated.cause)
    if dated is SITE_DAYS:
        changes = pa.concat_tables([changes, _new_gaps(before, after), _new_cutovers(pieces)])
    return dated.stored(before, after, sites[run_starts(sites)]), changes


def _register_use(assignments: pa.Table, rows: Ints) -> Ints:
    """Return a number for what each row's `time_of_day` means, however it is spelt."""
    index, given = encode(assignments["time_of_day"])
    uses = [None, CONTROLLED, *TIMES_OF_USE]
    meant = [uses.index(text if text == CONTROLLED else time_of_use(text)) for text in given]
    return pick(np.array(meant, dtype=np.int64)[index], rows, 0)


def _new_cutovers(pieces: TimelinePieces) -> pa.Table:
    """Return CHANGES for every day of the sites whose `billed_to` has changed, since it reaches beyond its own row."""
    site = pieces.site[unequal(pieces.values("old", "billed_to"), pieces.values("new", "billed_to"))]
    return CHANGES.build({"site": site[run_starts(site)], "from": 0, "to": OPEN_END, "cause": Cause.SITE})


def _new_gaps(before: pa.Table, after: pa.Table) -> pa.Table:
    """Return CHANGES for the gap between a site's old dates and a row beyond them: once excluded, it is now held."""
    old, site = ints(before["site"]), ints(after["site"])
    opens = run_starts(old)
    first, last = ints(after["to"])[:-1] + 1, ints(after["from"])[1:] - 1
    known = position(old[opens], site[1:])
    began, ended = pick(ints(before["from"])[opens], known), pick(ints(before["to"])[np.roll(opens, -1)], known)
    gap = (site[1:] == site[:-1]) & (first <= last) & ((last < began) | (first > ended))
    return CHANGES.build({"site": site[1:][gap], "from": first[gap], "to": last[gap], "cause": Cause.SITE})


def _joined(site: Ints, transferred: Bools, first: Ints, last: Ints, cause: Cause) -> pa.Table:
    """Return CHANGES with one row for days that run on, or that two channels share."""
    starts = run_starts(site, transferred)
    starts[1:] |= (first[1:] != last[:-1] + 1) & ((first[1:] != first[:-1]) | (last[1:] != last[:-1]))
    given = {"site": site[starts], "from": first[starts], "to": last[np.roll(starts, -1)]}
    return CHANGES.build(given | {"cause": texts([cause, Cause.RETAILER], transferred[starts].astype(np.int64))})


def lay_retailers(old: pa.Table, new: pa.Table) -> pa.Table:
    """Return the retailers after a load. Rows that say nothing new keep their first source."""
    rows = {row["retailer"]: row for row in old.to_pylist()}
    for row in new.to_pylist():
        known = rows.get(row["retailer"])
        if not known or (known["name"], known["abn"]) != (row["name"], row["abn"]):
            rows[row["retailer"]] = row
    return pa.Table.from_pylist([rows[retailer] for retailer in sorted(rows)], old.schema)


def _lay_assignments(old: pa.Table, new: pa.Table, warnings: Findings, past: Past | None) -> pa.Table:
    """Return the timeline after a load. A row that is only repeated undoes no reassignment of the `past`."""
    timed = MARK in new.column_names
    tariffs = new.drop_columns(["time_of_day", MARK]) if timed else new
    pieces = TimelinePieces.cut(old, with_columns(tariffs, {"reassigned": pa.repeat(False, new.num_rows)}))
    use_new = pieces.differ(["tariff"])
    ends = bools(taken(pc.equal(new["tariff"], NO_TARIFF), pieces.new_row))
    at = np.flatnonzero(use_new & pieces.in_both & bools(taken(old["reassigned"], pieces.old_row)) & ~ends)
    if past and len(at):
        use_new[at] = _is_new_change(pieces, at, past)
        _warn_of_reassigned(pieces, at, use_new[at], warnings)
    rows = pieces.merged(use_new)
    if timed:  # apart from the tariff, so that it reaches a reassigned channel and undoes nothing
        rows = laid_over(rows, new.drop_columns(["tariff", MARK]))
    return rows.filter(pc.not_equal(rows["tariff"], NO_TARIFF))


def _is_new_change(pieces: TimelinePieces, at: Ints, past: Past) -> Bools:
    """Return whether each piece's new tariff starts after its reassignment, on a row that no earlier load gave."""
    changes = _starts(pieces.new, _spell_openers(pieces.new)[pieces.new_row[at]])
    changes = changes.append_column("piece", pa.array(np.arange(len(at))))

    records = past.reassignments.append_column("record", pa.array(np.arange(past.reassignments.num_rows)))
    pairs = changes.select(["site", "suffix", "piece"]).join(records, ["site", "suffix"], join_type="inner")
    piece = ints(pairs["piece"])
    covers = (ints(pairs["from"]) <= pieces.first[at][piece]) & (pieces.first[at][piece] <= ints(pairs["to"]))
    latest = max_by(piece[covers], ints(pairs["record"])[covers], len(at), -1)

    repeats = changes.join(past.starts, START, join_type="inner")
    first_given = min_by(ints(repeats["piece"]), ints(repeats["commit"]), len(at), _NEVER)
    later: Bools = ints(changes["from"]) > pick(ints(records["from"]), latest, _NEVER)
    return later & (first_given > pick(ints(records["commit"]), latest))


def _spell_openers(rows: pa.Table) -> Ints:
    """Return for each row the one on which its tariff began. An extract may cut a spell at a transfer or a year."""
    opens = run_starts(ints(rows["site"]), ints(rows["key"]))
    opens[1:] |= ints(rows["from"])[1:] != ints(rows["to"])[:-1] + 1
    opens[1:] |= bools(pc.not_equal(rows["tariff"][1:], rows["tariff"][:-1]))
    openers: Ints = np.flatnonzero(opens)[np.cumsum(opens) - 1]
    return openers


def _starts(timeline: pa.Table, rows: Ints) -> pa.Table:
    chosen = timeline.select(START).take(rows)
    return with_columns(chosen, {"from": dates(ints(chosen["from"]))})


def unstored_starts(new: pa.Table, after: pa.Table) -> pa.Table:
    """Return the starts of loaded tariffs that the stored timeline will not show, such as one within an equal row."""
    pieces = TimelinePieces.cut(after, new)
    first_piece = np.flatnonzero(run_starts(pieces.new_row) & (pieces.new_row >= 0))
    stored = pieces.old_row[first_piece]
    shown = (pick(ints(after["from"]), stored) == ints(new["from"])) & ~bools(taken(after["reassigned"], stored))
    shown &= bools(pc.equal(taken(after["tariff"], stored), new["tariff"]))
    return _starts(new, np.flatnonzero(~shown & bools(pc.not_equal(new["tariff"], NO_TARIFF))))


def _warn_of_reassigned(pieces: TimelinePieces, at: Ints, wins: Bools, warnings: Findings) -> None:
    once = run_starts(pieces.new_row[at], wins)
    at, wins = at[once], wins[once]

    def word(n: int) -> str:
        kept = pieces.old.slice(pieces.old_row[at[n]], 1).to_pylist()[0]
        given = pieces.new["tariff"][pieces.new_row[at[n]]]
        channel, day = f"{kept['nmi']} {kept['suffix']}", day_date(pieces.first[at[n]])
        if wins[n]:
            return f"{channel} moves to {given} from {day}, in place of its reassignment to {kept['tariff']}"
        return (
            f"{channel} stays on {kept['tariff']} from {day}, as it was reassigned; "
            f"to put it on {given}, use `netbill reassign`"
        )

    origins = pieces.new.select(["source", "source_line"]).take(pieces.new_row[at])
    for n, (source, line) in enumerate(plain_rows(origins[:LISTED_FAULTS], "source", "source_line")):
        warnings.add(Fault(source, line, word(n)))
    warnings.unworded += max(len(at) - LISTED_FAULTS, 0)
