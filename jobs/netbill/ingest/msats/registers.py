"""Derives each channel's tariff from MSATS's meters and registers."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.msats.history import SiteSpans, TableHistory
from netbill.ingest.msats.queries import ASK_FOR_C4, Queries
from netbill.ingest.msats.versions import is_state, is_unstamped, plain_key
from netbill.ingest.standing.patches import restated
from netbill.ingest.standing.readers import NO_TARIFF
from netbill.ingest.standing.timeline import joined, taken
from netbill.model.arrays import (
    Array,
    Bools,
    Ints,
    bools,
    encode,
    first_true,
    groups,
    ints,
    max_by,
    min_by,
    pick,
    run_starts,
    whole,
)
from netbill.model.periods import OPEN_END
from netbill.model.sites import nmis_of, suffix_codes
from netbill.model.tables.base import with_columns
from netbill.model.tables.msats import RecordState
from netbill.model.tables.standing import CONTROLLED
from netbill.tariffs.model import Book

_REGISTER = ("register ", "{key}", " of meter ", "{serial}")
_OR_A_FILE = f"{ASK_FOR_C4}, or give the channel in an assignments file"
_OR_END_IT = f"{ASK_FOR_C4}, or end the channel with tariff `{NO_TARIFF}` in an assignments file"
_NONE = pa.scalar(None, pa.string())


def assignments(
    spans: SiteSpans, meters: TableHistory, registers: TableHistory, ending: Ints, book: Book, queries: Queries
) -> pa.Table:
    """Return a timeline of `tariff` and `time_of_day`. A channel whose registers have all gone has tariff `none`."""
    records, span = registers.records, registers.span
    suffix, tariff, source = _suffixes(registers), registers.value("tariff"), registers.source("tariff")
    in_use = (ending < 0) & ~_matches(registers.value("unit"), "VA|^[KM]?W$")
    priced = bools(pc.not_equal(tariff, ""))
    consumes = _matches(suffix, "^[E0-9]")

    _query_registers(spans, meters, registers, (suffix, in_use, ending), queries)

    exports = _matches(suffix, "^B")
    billed = in_use & priced & (consumes | (exports & _is_for_export(tariff, span, consumes & in_use, book)))
    at = np.flatnonzero((consumes | exports) & (in_use | (ending >= 0)))
    channel, channels = groups(span[at], suffix_codes(suffix.take(at)))
    billed, times = billed[at], _times(registers).take(at)
    record = np.where(billed, source[at], ending[at])
    # A register that is billed speaks for its channel before one that has gone.
    best = np.lexsort((record, billed, channel))[np.cumsum(np.bincount(channel, minlength=channels)) - 1]
    gone = np.bincount(channel[in_use[at]], minlength=channels) == 0
    # In a table with no stamps, a later file's row replaces its channel's days, whatever its serial number.
    sent = ints(records["sent"], null=0)[record]
    billed &= ~(pick(is_unstamped(records), record[best], False)[channel] & (sent < sent[best][channel]))

    def differ(values: Ints) -> Bools:
        highest = max_by(channel[billed], values[billed], channels, -1)
        return highest > min_by(channel[billed], values[billed], channels, len(values) + 1)

    marks = bools(pc.equal(times, CONTROLLED)).astype(np.int64)
    clash = differ(encode(tariff.take(at))[0]) | differ(marks)
    shared = " shares its suffix with a current register that is on another tariff or circuit"
    queries.add(span[at[best]], np.where(clash, record[best], -1), *_REGISTER, shared, holds=True)
    unclear = differ(encode(times)[0])  # registers that share a suffix may be PEAK and OFFPEAK
    wanted = billed[best] | gone
    best, cell = best[wanted], at[best[wanted]]
    site = spans.site[span[cell]]
    rows = {"site": site, "nmi": nmis_of(site), "key": suffix_codes(suffix.take(cell)), "suffix": suffix.take(cell)}
    rows |= {"from": spans.first[span[cell]], "to": spans.last[span[cell]]}
    rows["tariff"] = pc.if_else(billed[best], tariff.take(cell), NO_TARIFF)
    rows["time_of_day"] = pc.if_else(billed[best] & ~unclear[wanted], times.take(best), _NONE)
    origins = records.select(["source", "source_line"]).take(record[best])
    named = registers.notified("tariff")[cell]
    return joined(
        with_columns(origins, {**rows, restated("tariff"): named}), ["tariff", "time_of_day", restated("tariff")]
    )


def _query_registers(
    spans: SiteSpans, meters: TableHistory, registers: TableHistory, found: tuple[Array, Bools, Ints], queries: Queries
) -> None:
    """Ask about the registers that cannot be tied to a channel or a tariff, given each one's suffix, use and ending."""
    (suffix, in_use, ending), records, span = found, registers.records, registers.span
    patch, source = is_state(records, RecordState.PATCH), registers.source("tariff")
    priced, nameless = bools(pc.not_equal(registers.value("tariff"), "")), bools(suffix.is_null())
    changed = in_use & priced & nameless & pick(patch, source, False)
    change = ("request ", "{request}", " gives tariff ", "{tariff}", " to ", *_REGISTER, ", whose suffix is not known")
    queries.add(span, np.where(changed, source, -1), *change, holds=True)
    # Rating holds a site that has no tariff, has consumption on a channel with none, or lacks a channel's data.
    unpriced = in_use & _matches(suffix, "^[E0-9]") & ~priced
    for which, lack in ((in_use & priced & nameless & ~changed, " has no suffix"), (unpriced, " has no tariff")):
        queries.add(span, np.where(which, registers.latest, -1), *_REGISTER, lack, holds=False, remedy=_OR_A_FILE)

    serial, removal = plain_key(records["serial"]), meters.source("status")
    known = np.isin(_meter_of(meters, serial), _meter_of(registers, serial))
    bare = _matches(meters.value("status"), "R") & pick(patch, removal, False) & ~known
    unplaced = nameless & pick(patch, ending, False)
    removes = (
        "request ",
        "{request}",
        " removes meter ",
        "{serial}",
        " or a register of it, whose suffix is not known",
    )
    for its, record in ((span, np.where(unplaced, ending, -1)), (meters.span, np.where(bare, removal, -1))):
        queries.add(its, record, *removes, holds=False, remedy=_OR_END_IT)

    # MSATS ends a register with a row that says so, and a report may not reach that far.
    final = np.roll(run_starts(registers.strand), -1) & in_use & (spans.last[span] < OPEN_END)
    carried_on = np.isin(_channel_of(span + 1, suffix), _channel_of(span, suffix)[in_use])
    stops = np.where(final & _matches(suffix, "^[E0-9]") & ~carried_on, registers.latest, -1)
    queries.add(span + 1, stops, "the last row of ", *_REGISTER, " has ended", holds=False, remedy=_OR_END_IT)


def _meter_of(history: TableHistory, serial: Ints) -> Ints:
    """Return a number for each cell's meter in its span."""
    return (history.span << 32) + serial[history.latest]


def _channel_of(span: Ints, suffix: Array) -> Ints:
    return (span << 16) + suffix_codes(suffix.fill_null("  "))


def all_removed(spans: SiteSpans, registers: TableHistory, ending: Ints) -> Bools:
    """Mark the spans that have registers, all of them removed."""
    gone = ending >= 0
    removed, current = (np.bincount(registers.span[which], minlength=len(spans)) > 0 for which in (gone, ~gone))
    return removed & ~current


def manual_read(spans: SiteSpans, meters: TableHistory) -> Array:
    """Return for each span whether an interval meter is read by hand, or null if it has none."""
    kind, current = meters.value("installation"), ~_matches(meters.value("status"), "R")
    # Victoria's remote meters are `MRIM` too.
    manual = _matches(kind, "^MR[IA]M$") & ~_matches(meters.value("read_type"), "^R")
    found = {"true": manual, "false": _matches(kind, "^(MR[IA]M|COMMS|VICAMI)")}
    spanned = {text: np.bincount(meters.span[its & current], minlength=len(spans)) > 0 for text, its in found.items()}
    return first_true(spanned, None)


def _matches(texts: Array, pattern: str) -> Bools:
    index, distinct = encode(texts)
    return bools(pc.match_substring_regex(pa.array(distinct, pa.string()), pattern))[index]


def _suffixes(registers: TableHistory) -> Array:
    """Return each register's suffix: as given for those days, or else the only one that it ever had, or else its id."""
    records = registers.records
    said = bools(records["suffix"].is_valid())
    strand, code = ints(records["strand"])[said], encode(records["suffix"].filter(said))[0]
    strands = int(ints(records["strand"]).max(initial=0)) + 1
    only = max_by(strand, code, strands) == min_by(strand, code, strands, len(code) + 1)
    ever = np.where(only, max_by(strand, np.flatnonzero(said), strands, -1), -1)[registers.strand]
    own = registers.strongest(said)
    name = whole(records["key"].take(registers.latest))
    named = pc.if_else(_matches(name, "^[EBQK][A-Z0-9]$"), name, _NONE)
    return whole(pc.coalesce(taken(records["suffix"], np.where(own >= 0, own, ever)), named))


def endings(meters: TableHistory, registers: TableHistory) -> Ints:
    """Return the record that removed or withdrew each register, or removed its meter, or -1."""
    gone = _matches(registers.value("status"), "R") | registers.withdrawn("tariff")
    serial = plain_key(registers.records["serial"])
    known, meter = np.unique(
        np.concatenate([_meter_of(one, serial) for one in (meters, registers)]), return_inverse=True
    )
    removal = np.where(_matches(meters.value("status"), "R"), meters.source("status"), -1)
    removed = max_by(meter[: len(meters)], removal, len(known), -1)[meter[len(meters) :]]
    return np.where(gone, np.maximum(registers.source("status"), registers.source("tariff")), removed)


def _times(registers: TableHistory) -> Array:
    times = registers.value("time_of_day")
    given = pc.if_else(pc.equal(times, ""), _NONE, times)
    return whole(pc.if_else(_matches(registers.value("controlled"), "^(Y|YES|EXT)$"), CONTROLLED, given))


def _is_for_export(tariff: Array, span: Ints, consuming: Bools, book: Book) -> Bools:
    """Return whether an export register would keep each tariff. MSATS also lists the site's usual one against it."""
    index, codes = encode(tariff)
    known = np.array([code in book.tariffs for code in codes], dtype=np.bool_)[index]
    fits = np.array([code in book.tariffs and book.tariffs[code].fits_export_channel for code in codes], np.bool_)
    place = span * len(codes) + index
    may_be = any(one.export for one in book.tariffs.values()) & ~known & ~np.isin(place, place[consuming & ~known])
    kept: Bools = fits[index] | may_be
    return kept
