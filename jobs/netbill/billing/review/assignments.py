"""Tariffs that do not go together, and loaded tariffs that contradict a reassignment."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.items import ReviewReason, items, joined, origin
from netbill.billing.review.month import ReviewedMonth
from netbill.ledger.differences import overlaps
from netbill.model.arrays import Bools, Ints, bools, dated_key, dates, ints, max_by, ranks, run_starts
from netbill.model.sites import Scope, suffix_codes
from netbill.model.tables.base import Table, with_columns
from netbill.model.tables.standing import ASSIGNMENT_STARTS, ASSIGNMENTS, REASSIGNMENTS
from netbill.quality.control import among
from netbill.quality.spans import Spans, day_of
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

_ASSIGNED = ("site", "suffix", "from", "to", "tariff")


def mismatched_tariffs(reviewed: ReviewedMonth) -> pa.Table:
    """Return an item for each site that has, on some day, controlled load with no main tariff, or two main tariffs."""
    tariffs = reviewed.book.tariffs.values()
    main = [tariff.code for tariff in tariffs if not tariff.secondary]
    secondary = [tariff.code for tariff in tariffs if tariff.secondary]
    # A generator's code is secondary too, and has no charge for consumption.
    controlled = [tariff.code for tariff in tariffs if tariff.secondary and any(c.by_use for c in tariff.charges)]
    assigned = reviewed.snapshot.read(ASSIGNMENTS, reviewed.scope, columns=_ASSIGNED)
    # Few sites can have either fault, so only their rows are read whole and paired.
    keys, site = np.unique(ints(assigned["site"]), return_inverse=True)
    days, is_main = Spans.of(site, assigned), among(assigned["tariff"], *main)
    uncovered = among(assigned["tariff"], *controlled) & ~days.within(days[is_main])
    suspects = keys[np.append(site[uncovered], site[is_main][days[is_main].overlapping()])]
    assigned = reviewed.snapshot.read(ASSIGNMENTS, reviewed.scope.only(suspects))
    spells = _spells(assigned, reviewed.accounts)
    alone = _alone(
        spells.filter(among(spells["tariff"], *controlled)), assigned.filter(~among(assigned["tariff"], *secondary))
    )
    return pa.concat_tables([alone, _doubled(spells.filter(among(spells["tariff"], *main)))])


def _alone(controlled: pa.Table, others: pa.Table) -> pa.Table:
    """Return items for controlled load on days with no other tariff. An unknown tariff may be a main one."""
    keys = np.union1d(ints(controlled["site"]), ints(others["site"]))
    days, covered = (Spans.of(np.searchsorted(keys, ints(rows["site"])), rows) for rows in (controlled, others))
    bare = days.days - days.days_in(covered)
    rows = controlled.filter(bare > 0)
    return items(
        ReviewReason.NO_MAIN_TARIFF,
        ints(rows["site"]),
        *(rows["suffix"], " is on controlled load ", rows["tariff"], " (", origin(rows), "), with no main tariff on "),
        *(pa.array(bare[bare > 0]), " day(s) from ", rows["from"], " to ", rows["to"]),
    )


def _doubled(main: pa.Table) -> pa.Table:
    left, right = overlaps(main, main)
    tariff = ranks(main["tariff"])
    one, other = (main.take(rows[tariff[left] < tariff[right]]) for rows in (left, right))
    return items(
        ReviewReason.TWO_MAIN_TARIFFS,
        ints(one["site"]),
        *(one["suffix"], " is on ", one["tariff"], " (", origin(one), ") and "),
        *(other["suffix"], " on ", other["tariff"], " (", origin(other), ")"),
        *(" from ", pc.max_element_wise(one["from"], other["from"])),
        *(" to ", pc.min_element_wise(one["to"], other["to"])),
    )


def contradicted_reassignments(reviewed: ReviewedMonth) -> pa.Table:
    """Return an item for each site where a load gave another tariff than a reassignment, whichever of them stands."""
    snapshot = reviewed.snapshot
    records = _with_commits(snapshot, REASSIGNMENTS, reviewed.scope)
    scope = reviewed.scope.only(ints(records["site"]))
    assigned = snapshot.read(ASSIGNMENTS, scope)
    spells = _cut_at(_spells(assigned, reviewed.accounts), records)
    record = _latest(spells, records)
    spells, records = spells.filter(record >= 0), records.take(record[record >= 0])
    reassignment = joined(
        "its reassignment to ", records["tariff"], " from ", records["from"], " (", origin(records), ")"
    )

    # The store keeps where an overridden row began, and not its file or its last day.
    starts = _with_commits(snapshot, ASSIGNMENT_STARTS, scope)
    starts = starts.append_column("to", starts["from"])
    starts = starts.filter(_latest(starts, assigned.filter(bools(assigned["reassigned"]))) >= 0)
    starts = starts.sort_by([("commit", "ascending"), ("from", "ascending")])
    since = _latest(with_columns(spells, {"from": records["from"]}), starts)
    loaded = starts.take(pa.array(since, mask=since < 0))
    stands = bools(spells["reassigned"])
    overridden = stands & bools(pc.greater(loaded["commit"], records["commit"])) & _differ(loaded, records)
    replaced = ~stands & _differ(spells, records)
    detail = pc.if_else(
        replaced,
        joined(" is on ", spells["tariff"], " (", origin(spells), "), in place of ", reassignment),
        joined(" keeps ", reassignment, ", though a later load gave ", loaded["tariff"], " from ", loaded["from"]),
    )
    found = replaced | overridden
    wording = (spells["suffix"].filter(found), detail.filter(found))
    return items(ReviewReason.CONTRADICTS_REASSIGNMENT, ints(spells["site"])[found], *wording)


def _differ(one: pa.Table, other: pa.Table) -> Bools:
    return bools(pc.not_equal(one["tariff"], other["tariff"]))


def _with_commits(snapshot: Snapshot, table: Table, scope: Scope) -> pa.Table:
    """Return a table's rows in the order of the log, each with its `commit`."""
    found = [(0, table.empty())]
    if not scope.is_empty:
        found += [(part.commit, read_parts(snapshot.folder, table, [part], scope)) for part in snapshot.parts(table)]
    return pa.concat_tables(rows.append_column("commit", pa.repeat(commit, len(rows))) for commit, rows in found)


def _pairs(rows: pa.Table, others: pa.Table) -> tuple[Ints, Ints]:
    """Return the row in each table of every pair that is of one channel and has a day in common."""
    one, other = overlaps(rows, others)
    same = suffix_codes(rows["suffix"].take(one)) == suffix_codes(others["suffix"].take(other))
    return one[same], other[same]


def _latest(rows: pa.Table, others: pa.Table) -> Ints:
    """Return for each row the last of the others that shares a day of its channel, or -1."""
    return max_by(*_pairs(rows, others), rows.num_rows, -1)


def _spells(assigned: pa.Table, accounts: pa.Table) -> pa.Table:
    """Return the assignments, cut down to the days that the month accounts for."""
    accounts = accounts.filter(np.isin(ints(accounts["site"]), ints(assigned["site"])))
    row, account = _pairs(assigned, accounts)
    first = np.maximum(ints(assigned["from"])[row], ints(accounts["from"])[account])
    last = np.minimum(ints(assigned["to"])[row], ints(accounts["to"])[account])
    runs = Spans(dated_key(row, first), dated_key(row, last + 1)).merged()
    days = {"from": dates(day_of(runs.start)), "to": dates(day_of(runs.end) - 1)}
    return with_columns(assigned.take(runs.owner), days)


def _cut_at(spells: pa.Table, records: pa.Table) -> pa.Table:
    """Return the spells in pieces, so that no record of a channel begins or ends within one."""
    spell, record = _pairs(spells, records)
    first, last = ints(spells["from"]), ints(spells["to"])
    row = np.concatenate([np.arange(spells.num_rows), spell, spell])
    day = np.concatenate([first, ints(records["from"])[record], ints(records["to"])[record] + 1])
    within = (day >= first[row]) & (day <= last[row])
    row, day = np.unique(np.stack([row[within], day[within]]), axis=1)
    ends = np.where(np.roll(run_starts(row), -1), last[row], np.roll(day, -1) - 1)
    return with_columns(spells.take(row), {"from": dates(day), "to": dates(ends)})
