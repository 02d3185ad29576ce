"""Tells which records are versions of one row or change, and keeps the one that counts."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.msats.layouts import VALUES
from netbill.model.arrays import Bools, Ints, Values, bools, encode, groups, ints, max_by, min_by, run_starts
from netbill.model.tables.base import TIME, with_columns
from netbill.model.tables.msats import MsatsTable, RecordState

MINUTE, DAY = 60_000, 86_400_000  # in milliseconds
_LATEST = np.iinfo(np.int64).max


class Merged(NamedTuple):
    records: pa.Table
    changed: Bools  # the store did not have it as it now is
    notified: Bools  # a patch that the store did not have at all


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


def is_unstamped(records: pa.Table) -> Bools:
    """Mark the rows of a CSV that gave no creation dates."""
    return bools(records["created"].is_null()) & ~is_state(records, RecordState.PATCH)


def _identities(records: pa.Table, grain: int = 1) -> tuple[Ints, int]:
    """Return a number that the versions of one row or patch share, and how many there are."""
    patch, created = is_state(records, RecordState.PATCH), ints(records["created"], null=0)
    # With no exact stamp, only its values tell a row from the one that replaced it.
    by_value = np.flatnonzero(patch | (created == 0) | (grain > 1))
    content = np.zeros(records.num_rows, dtype=np.int64)
    if len(by_value):
        said = (pc.fill_null(records[name].take(by_value), "") for name in (*VALUES, "doubt", "request"))
        content[by_value] = encode(pc.binary_join_element_wise(*said, "\n"))[0] + 1
    stamp = created // grain * ~(patch & bools(records["request"].is_valid()))
    # A code's row gains an end when it expires, and is still the same row.
    last = ints(records["to"]) * bools(pc.not_equal(records["table"], MsatsTable.DLF))
    return groups(strands(records), stamp, (ints(records["from"]) << 32) + last, content * 2 + patch)


def _versions(records: pa.Table) -> tuple[Ints, int]:
    return groups(_identities(records)[0], is_state(records, RecordState.SUPERSEDED))


def merged(old: pa.Table, new: pa.Table, *, again: bool = False) -> Merged:
    """Return the records with each row's latest version only. `again` says that the new may have been loaded before.

    A request comes once for each role that the recipient holds, and may be sent again. Its first stamp counts.
    """
    rows = pa.concat_tables([old.select(new.column_names), new]).combine_chunks()
    if is_unstamped(new).any():
        rows = _placed(rows, np.arange(rows.num_rows) >= old.num_rows, again)
    patch, is_new = is_state(rows, RecordState.PATCH), np.arange(rows.num_rows) >= old.num_rows
    version, versions = _versions(rows)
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
    known = np.bincount(version[~is_new], minlength=versions)[version] > 0
    return Merged(rows.take(kept), (is_new | (latest != as_of))[kept], (patch & ~known)[kept])


def _placed(rows: pa.Table, is_new: Bools, again: bool) -> pa.Table:
    """Return the rows with an `as_of` for each new one that has no stamp, and without those that only repeat.

    The first table to give a fact cannot be older than its rows' first days. A later one follows all that is stored.
    """
    strand, (version, versions) = strands(rows), _versions(rows)
    count, unstamped = int(strand.max()) + 1, is_unstamped(rows)
    arriving, sent, as_of = unstamped & is_new, ints(rows["sent"], null=0), ints(rows["as_of"], null=0)

    def latest(values: Ints, among: Bools) -> Ints:
        return max_by(strand[among], values[among], count)[strand]

    seen = max_by(version[~is_new], sent[~is_new], versions)[version]
    repeats = (seen > 0) & (again | (seen == latest(sent, unstamped & ~is_new)))
    differs = np.bincount(strand[arriving & ~repeats], minlength=count)[strand] > 0
    has_rows = np.bincount(strand[~is_new & ~is_state(rows, RecordState.PATCH)], minlength=count)[strand] > 0
    placed = np.maximum(latest(ints(rows["from"]) * DAY, arriving), latest(as_of, ~is_new) * has_rows) + 1
    as_of = np.where(arriving, placed, as_of)
    return with_columns(rows, {"as_of": pa.array(as_of, TIME, mask=as_of == 0)}).filter(~arriving | differs)


def superseded(records: pa.Table) -> Bools:
    """Mark the active rows that have also come as inactive. A spreadsheet may have cut either's stamp short."""
    inactive, found = is_state(records, RecordState.SUPERSEDED), np.zeros(records.num_rows, dtype=np.bool_)
    site = ints(records["site"])
    at = np.flatnonzero(np.isin(site, site[inactive]))
    records, inactive = records.take(at), inactive[at]
    created, sent = ints(records["created"], null=0), ints(records["sent"], null=0)
    for grain in (1, MINUTE, DAY):
        if (cut := (created % grain == 0) & ((created > 0) | (grain == 1))).any():
            row, rows = _identities(records, grain)
            any_end, cut_end = (max_by(row[some], sent[some], rows, -1)[row] for some in (inactive, inactive & cut))
            ended = np.where(cut, any_end, cut_end)
            # One message that has both is of two rows. With no stamps, a later file may also put a row back.
            stands = np.where(created == 0, sent >= ended, sent == ended)
            found[at] |= is_state(records, RecordState.ACTIVE) & (ended >= 0) & ~stands
    return found
