"""Writes each provider's list of data to provide or verify, leaving out what it has been asked already."""

import hashlib
from datetime import date
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import (
    DAY_BITS,
    Bools,
    Ints,
    bools,
    dated_key,
    encode,
    expand,
    groups,
    ints,
    listed,
    max_by,
    run_starts,
    texts,
)
from netbill.model.codes import Hold
from netbill.model.errors import UsageError
from netbill.model.periods import day_date, day_number, today
from netbill.model.settings import Settings
from netbill.model.sites import check_digits, nmis_of
from netbill.model.tables.base import TEXT, with_columns
from netbill.model.text import path_name
from netbill.network.stores import book_of
from netbill.readiness.assessment import Readiness
from netbill.readiness.receipts import ASKED, asked_since, check_writable, keep_receipt
from netbill.render.csv_text import csv_header, csv_rows
from netbill.storage.folder import Folder
from netbill.storage.store import Snapshot

REQUEST_COLUMNS = ("nmi", "checksum", "suffix", "request", "from", "to", "investigation_code", "description")
_WHOSE = ("site", "suffix", "provider", "reason")


class _Ask(NamedTuple):
    provide_first: bool
    code: str  # the B2B investigation code of a request to verify
    description: str


_MISSING = _Ask(True, "Incomplete Data", "No interval data has been received for these days")
_NO_CHANNEL = _Ask(False, "Missing Datastream", "Data has been received for this NMI, but a channel is missing")
_NO_REGISTER = _Ask(False, "Verify/Missing Register", "This NMI's registers have not all been read together")
_ASKS: dict[str, _Ask] = {
    Hold.MISSING_DATA: _MISSING,
    Hold.NO_REACTIVE: _MISSING,
    Hold.NO_EXPORT: _MISSING,
    Hold.READ_GAP: _Ask(True, "Incomplete Data", "No read covers these days"),
    Hold.READ_OVERDUE: _Ask(True, "Scheduled Reading Required", "The scheduled read is overdue"),
    Hold.UNALIGNED_READS: _NO_REGISTER,
    Hold.POOR_QUALITY: _Ask(False, "Require Actual Reading or Substitute", "The data received is estimated or null"),
    Hold.CONFLICT: _Ask(False, "Invalid MDFF Data", "The data received for these days contradicts itself"),
    Hold.IMPLAUSIBLE: _Ask(False, "Verify High Reading", "The data received is implausibly high for this site"),
}
_KINDS = (*dict.fromkeys(_ASKS.values()), _NO_CHANNEL)


class RequestFile(NamedTuple):
    provider: str
    place: str
    provide: int  # rows
    verify: int


class Requested(NamedTuple):
    files: list[RequestFile]
    no_provider: int  # sites with data to ask for, and nobody to ask


def write_requests(snapshot: Snapshot, readiness: Readiness, target: Folder, *, again: bool = False) -> Requested:
    """Write a file for each provider that has something new to be asked, or with `again` anything at all."""
    if readiness.as_at > today():
        raise UsageError(f"{readiness.as_at} is in the future, so its data is not late; nothing was requested")
    gaps = pa.concat_tables([readiness.gaps, readiness.estimated]).filter(pc.field("reason").isin(list(_ASKS)))
    no_provider = len(pc.unique(gaps["site"].filter(gaps["provider"].is_null())))
    gaps = gaps.filter(gaps["provider"].is_valid())
    if not gaps.num_rows:
        return Requested([], no_provider)
    earlier = asked_since(snapshot.folder, int(ints(gaps["from"]).min()))
    requests = _requests(gaps, earlier, _unanswered(snapshot, earlier, readiness.as_at), again)
    if requests.num_rows:
        check_writable(snapshot.folder)
    files = []
    for provider in sorted(listed(pc.unique(requests["provider"]))):
        its = requests.filter(pc.field("provider") == provider)
        files.append(_write(target, provider, its, readiness.as_at))
        # Last, since a crash had better ask twice than never.
        keep_receipt(snapshot.folder, ASKED.build(ASKED.own_columns(its) | {"asked": readiness.as_at}))
    return Requested(files, no_provider)


def _unanswered(snapshot: Snapshot, earlier: pa.Table, as_at: date) -> Bools:
    """Return whether the time to answer each earlier request has run out."""
    calendar, allowed = book_of(snapshot).calendar, Settings.of(snapshot.settings).request_answer_days
    days, index = np.unique(ints(earlier["asked"]), return_inverse=True)
    ends = np.array([day_number(calendar.add_workdays(day_date(day), allowed)) for day in days], dtype=np.int64)
    return ends[index] < day_number(as_at)


def _requests(gaps: pa.Table, earlier: pa.Table, unanswered: Bools, again: bool) -> pa.Table:
    """Return the runs of the gaps' days to ask about, each with its `kind` and whether it is to `verify`."""
    both = pa.concat_tables([rows.select([*_WHOSE, "from", "to"]) for rows in (gaps, earlier)])
    owner, _ = groups(ints(both["site"]), *(encode(both[name])[0] for name in _WHOSE[1:]))
    # An overdue read is one thing to ask for, however long the wait grows.
    one_read = bools(pc.equal(both["reason"], Hold.READ_OVERDUE))
    start = dated_key(owner, ints(both["from"]))
    end = np.where(one_read, start, dated_key(owner, ints(both["to"]))) + 1
    cuts = np.unique(np.append(start, end))  # a piece runs from one to the next
    row, step = expand(np.searchsorted(cuts, end) - np.searchsorted(cuts, start))
    piece, receipt = np.searchsorted(cuts, start)[row] + step, row - gaps.num_rows
    gap, open_piece = row[receipt < 0], piece[receipt < 0]

    def among_earlier(which: Bools) -> Bools:
        return np.isin(open_piece, piece[receipt >= 0][which[receipt[receipt >= 0]]])

    kind = _kinds(gaps)[gap]
    provided = among_earlier(np.ones(earlier.num_rows, dtype=np.bool_))
    verified = among_earlier(bools(earlier["verify"]))
    # A request to provide keeps its time, even if the gap has since come to look like another kind.
    straight_to_verify = ~np.array([ask.provide_first for ask in _KINDS])[kind] & ~provided
    verify = straight_to_verify | among_earlier(unanswered) | verified
    wanted = np.flatnonzero(again | ~provided | (verify & ~verified))
    gap, open_piece, kind, verify = gap[wanted], open_piece[wanted], kind[wanted], verify[wanted]

    starts = run_starts(gap, verify, open_piece - np.arange(len(gap)))
    first, last = (cuts[at] & ((1 << DAY_BITS) - 1) for at in (open_piece, open_piece + 1))
    last = np.where(one_read[gap], ints(gaps["to"])[gap], last - 1)
    last = max_by(np.cumsum(starts) - 1, last, int(starts.sum()))
    days = {name: pa.array(day.astype(np.int32), pa.date32()) for name, day in (("from", first[starts]), ("to", last))}
    return with_columns(gaps.select(_WHOSE).take(gap[starts]), {**days, "kind": kind[starts], "verify": verify[starts]})


def _kinds(gaps: pa.Table) -> Ints:
    """Return each gap's place in _KINDS."""
    reason, reasons = encode(gaps["reason"])
    kind = np.array([_KINDS.index(_ASKS[name]) for name in reasons], dtype=np.int64)[reason]
    missing = kind == _KINDS.index(_MISSING)
    kind[missing & bools(gaps["whole_channel"])] = _KINDS.index(_NO_CHANNEL)
    kind[missing & bools(pc.match_substring_regex(gaps["suffix"], "^[0-9]"))] = _KINDS.index(_NO_REGISTER)
    return kind


def _write(target: Folder, provider: str, requests: pa.Table, on: date) -> RequestFile:
    nmis, kind, verify = nmis_of(ints(requests["site"])), ints(requests["kind"]), bools(requests["verify"])
    columns = {
        "nmi": nmis,
        "checksum": check_digits(nmis),
        "request": texts(["provide", "verify"], verify.astype(np.int64)),
        "investigation_code": pc.if_else(verify, texts([ask.code for ask in _KINDS], kind), pa.scalar(None, TEXT)),
        "description": texts([ask.description for ask in _KINDS], kind),
    }
    data = csv_header(REQUEST_COLUMNS) + csv_rows(with_columns(requests, columns).select(REQUEST_COLUMNS))
    # Named for its content, so a file that is already there says the same, and a new one never takes an old name.
    name = f"{path_name(provider)}-{on}-{hashlib.sha256(data).hexdigest()[:8]}.csv"
    target.create(name, data)
    return RequestFile(provider, target.locate(name), int((~verify).sum()), int(verify.sum()))
