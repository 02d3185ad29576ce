"""Puts MSATS's records in MSATS's own order, so that the order of their arrival does not matter."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.msats.layouts import VALUES
from netbill.model.arrays import Bools, Ints, Values, bools, encode, groups, ints, max_by, min_by, ranks, run_starts
from netbill.model.tables.base import TIME, with_columns
from netbill.model.tables.msats import MsatsTable, RecordState

_DAY = 86_400_000
_LATEST = np.iinfo(np.int64).max


def plain_key(keys: Values) -> Ints:
    """Return a number for each serial or register id. A spreadsheet drops leading zeros, so they do not count."""
    return encode(pc.replace_substring_regex(keys, r"^0+(.)", r"\1"))[0]


def strands(records: pa.Table) -> Ints:
    """Return a number for what each record is about: a site's NMI row, or one of its roles, meters or registers."""
    key = plain_key(records["key"])
    what = (encode(records["table"])[0] * (key.max(initial=0) + 1) + key) << 32
    return groups(ints(records["site"]), what + plain_key(records["serial"]))[0]


def is_state(records: pa.Table, state: RecordState) -> Bools:
    return bools(pc.equal(records["state"], state))


def _identities(records: pa.Table) -> tuple[Ints, int]:
    """Return a number that the versions of one row or patch share, and how many there are."""
    patch, created = is_state(records, RecordState.PATCH), ints(records["created"], null=0)
    # With no stamp, only its values tell a row from the one that replaced it.
    by_value = np.flatnonzero(patch | (created == 0))
    content = np.zeros(records.num_rows, dtype=np.int64)
    if len(by_value):
        said = (pc.fill_null(records[name].take(by_value), "\0") for name in (*VALUES, "doubt", "request"))
        content[by_value] = encode(pc.binary_join_element_wise(*said, "\n"))[0] + 1
    stamp = created * ~(patch & bools(records["request"].is_valid()))
    # A code's row gains an end when it expires, and is still the same row.
    last = ints(records["to"]) * bools(pc.not_equal(records["table"], MsatsTable.DLF))
    return groups(strands(records), stamp, (ints(records["from"]) << 32) + last, content * 2 + patch)


def merged(old: pa.Table, new: pa.Table) -> tuple[pa.Table, Bools]:
    """Return the records with each row's latest version only, and which of them `old` did not have as they now are.

    A request comes once for each role that the recipient holds, and may be sent again. Its first stamp counts.
    """
    rows = pa.concat_tables([old.select(new.column_names), new]).combine_chunks()
    patch, is_new = is_state(rows, RecordState.PATCH), np.arange(rows.num_rows) >= old.num_rows
    version, versions = groups(_identities(rows)[0], is_state(rows, RecordState.SUPERSEDED))
    created, as_of = ints(rows["created"], null=0).copy(), ints(rows["as_of"], null=0)
    requested = patch & bools(rows["request"].is_valid())
    request, requests = groups(ints(rows["site"])[requested], encode(rows["request"].filter(requested))[0])
    latest = max_by(version, as_of, versions)[version]
    latest[requested] = created[requested] = min_by(request, created[requested], requests, _LATEST)[request]
    sent = ints(rows["sent"], null=0)
    order = np.lexsort((np.where(patch, is_new, ~is_new), np.where(patch, as_of, -sent), version))
    kept = order[run_starts(version[order])]
    stamps = {"created": created, "as_of": latest}
    rows = with_columns(rows, {name: pa.array(stamp, TIME, mask=stamp == 0) for name, stamp in stamps.items()})
    return rows.take(kept), (is_new | (latest != as_of))[kept]


def in_force(records: pa.Table) -> pa.Table:
    """Return the records that count, weakest first, with their `strand` and `level`. Equal levels cannot be ordered.

    MSATS stamps a new row with the time of the notification that made it, and the row, which is whole, comes second.
    A superseded row withdraws whatever was said of its days until it was made.
    """
    records = records.filter(~_superseded(records))
    strand, patch = strands(records), is_state(records, RecordState.PATCH)
    active, undated = is_state(records, RecordState.ACTIVE), bools(records["created"].is_null())
    created, sent = ints(records["created"], null=0), ints(records["sent"], null=0)
    # A row cannot have been made before its first day. Among such rows the later file wins.
    began = max_by(strand, ints(records["from"]) * _DAY * (undated & active), strand.max(initial=0) + 1)[strand]
    as_of = np.where(undated, (began + 1) * active, ints(records["as_of"], null=0))
    kind = np.where(patch, 0, 1 + active)
    keys = (as_of * 4 + kind, created, sent * ~patch, ints(records["sequence"]))
    level = groups(*keys)[0]
    order = np.lexsort((ints(records["source_line"]), ranks(records["source"]), level))
    ordered = with_columns(records, {"strand": strand, "level": level})
    return ordered.take(order[~_answered(records, as_of, active)[order]])


def _superseded(records: pa.Table) -> Bools:
    """Mark the active rows that have also come as inactive."""
    inactive = is_state(records, RecordState.SUPERSEDED)
    if not inactive.any():
        return inactive
    row, rows = _identities(records)
    sent = ints(records["sent"], null=0)
    ended = max_by(row[inactive], sent[inactive], rows, -1)[row]
    # One message that has both is of two rows. With no stamps, a later file may also put a row back.
    stands = np.where(bools(records["created"].is_null()), sent >= ended, sent == ended)
    superseded: Bools = is_state(records, RecordState.ACTIVE) & (ended >= 0) & ~stands
    return superseded


def _answered(records: pa.Table, as_of: Ints, active: Bools) -> Bools:
    """Mark the doubts about no meter or register in particular, where a report of that table has come since."""
    vague = bools(records["doubt"].is_valid())
    if not vague.any():
        return vague
    register = bools(pc.equal(records["table"], MsatsTable.REGISTER))
    metering = register | bools(pc.equal(records["table"], MsatsTable.METER))
    vague &= (metering & bools(pc.equal(records["serial"], ""))) | (register & bools(pc.equal(records["key"], "")))
    table, tables = groups(ints(records["site"]), encode(records["table"])[0])
    answered: Bools = vague & (max_by(table[active], as_of[active], tables)[table] >= as_of)
    return answered
