"""Lays loaded assignments over those that `reassign` made, telling a new change from a row that is only repeated."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.readers import NO_TARIFF
from netbill.ingest.standing.timeline import TimelinePieces, taken, with_columns
from netbill.ingest.tabular.sheet import Findings
from netbill.model.arrays import Bools, Ints, bools, dates, ints, max_by, min_by, pick, run_starts
from netbill.model.periods import day_date
from netbill.model.tables.standing import ASSIGNMENT_STARTS

START = ASSIGNMENT_STARTS.schema.names
_NEVER = np.iinfo(np.int64).max


@dataclass(frozen=True)
class Past:
    """The history of the reassigned sites. Each table has its rows' `commit`, and is in the order of the log."""

    reassignments: pa.Table  # site, suffix, from, to
    starts: pa.Table  # site, suffix, from and tariff of each row that a load has given


def lay_assignments(old: pa.Table, new: pa.Table, warnings: Findings, past: Past | None = None) -> pa.Table:
    """Return the timeline after a load. With no `past`, every new row wins."""
    pieces = TimelinePieces.cut(old, with_columns(new, {"reassigned": pa.repeat(False, new.num_rows)}))
    use_new = pieces.differ(["tariff"])
    ends = bools(taken(pc.equal(new["tariff"], NO_TARIFF), pieces.new_row))
    at = np.flatnonzero(use_new & pieces.in_both & bools(taken(old["reassigned"], pieces.old_row)) & ~ends)
    if past and len(at):
        use_new[at] = _is_new_change(pieces, at, past)
        _warn_of_reassigned(pieces, at, use_new[at], warnings)
    rows = pieces.merged(use_new)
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

    warnings.add_rows(pieces.new["source"][0].as_py(), ints(pieces.new["source_line"])[pieces.new_row[at]], word)
