"""Reads an assignments file. Faults are left on the sheet."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.readers import (
    NO_TARIFF,
    framed_rows,
    parse_suffix,
    parse_tariff,
    timeline_from,
    timeline_of,
    warn_of_unknown,
    warn_once,
    with_ended,
)
from netbill.ingest.standing.stored import ASSIGNED_DAYS
from netbill.ingest.standing.timeline import Overlaps
from netbill.ingest.tabular import Sheet, columns
from netbill.ingest.tabular.columns import NO_DAY, parsed
from netbill.ingest.tabular.values import parse_text
from netbill.model.arrays import Array, Bools, bools, encode, ints, listed, run_starts, texts
from netbill.model.tables.base import with_columns
from netbill.model.tables.standing import CONTROLLED
from netbill.model.time_of_day import time_of_use
from netbill.tariffs.model import Book, codes_that_fit

MARK = "Controlled"  # beside a loaded `time_of_day`: whether it marks a controlled load
_REGISTER_STATES = {"c": "C", "current": "C", "r": "R", "removed": "R"}


def read_assignments(sheet: Sheet, book: Book) -> pa.Table:
    suffixes = parsed(sheet, "suffix", parse_suffix)
    export = suffixes.where(lambda suffix: suffix[0] == "B") & _for_export(sheet, book)
    other = suffixes.where(lambda suffix: suffix[0] != "E" and not suffix[0].isdigit()) & ~export
    remark = (
        "is not a consumption channel, and has no export tariff; such channels follow the others, and were left out"
    )
    warn_once(sheet, other, "suffix", remark)
    removed = _removed_registers(sheet)
    rows = _assigned(sheet.only(~other & ~removed), suffixes.to_text().filter(~other & ~removed), book)
    return with_ended(rows, sheet.only(removed), ASSIGNED_DAYS)


def _assigned(sheet: Sheet, suffix: Array, book: Book) -> pa.Table:
    tariffs = parsed(sheet, "tariff", lambda text: parse_tariff(text, book))
    warn_of_unknown(sheet, "tariff", tariffs, {*book.tariffs, NO_TARIFF}, book)
    first, last = columns.period(sheet)
    tariff = tariffs.to_text()
    sound = (first != NO_DAY) & (last != NO_DAY) & bools(suffix.is_valid()) & bools(tariff.is_valid())
    given = {"suffix": suffix, "from": first, "to": last, "tariff": tariff}
    if not sheet.has("time_of_day"):
        return timeline_of(sheet, ASSIGNED_DAYS, given, sound)
    times = parsed(sheet, "time_of_day", parse_time_of_day, required=False)
    marked = times.where(lambda time: time == CONTROLLED)
    doubtful = ~marked & sheet.cells("time_of_day").matches(r"(?i)^(cont?r|ctr?l|cl[ _-]?\d?$)")
    warn_once(sheet, doubtful, "time_of_day", f"does not mark a controlled load; write `{CONTROLLED}` if it is one")
    # Registers that share a suffix may be PEAK and OFFPEAK, so overlapping rows need agree only on the mark.
    framed = framed_rows(sheet, ASSIGNED_DAYS, {**given, "time_of_day": marked, "Given": times.to_text()}, sound)
    rows = timeline_from(sheet, _without_shared_times(framed), [*given, "time_of_day"])
    return with_columns(rows, {"time_of_day": rows["Given"], MARK: rows["time_of_day"]}).drop_columns("Given")


def _without_shared_times(rows: pa.Table) -> pa.Table:
    """Clear the times of use of a channel that has two at once, since its reads could then take either rate."""
    index, given = encode(rows["Given"])
    uses = texts([time_of_use(text) for text in given], index)
    if uses.null_count == len(uses):
        return rows
    overlaps = Overlaps.of(with_columns(rows, {"Use": uses}))
    rows, shared = overlaps.rows, overlaps.disagreements("Use")
    channel = np.cumsum(run_starts(ints(rows["site"]), ints(rows["key"])))
    unclear = np.isin(channel, channel[shared]) & bools(rows["Use"].is_valid())
    return with_columns(rows, {"Given": pc.if_else(unclear, None, rows["Given"])}).drop_columns("Use")


def _for_export(sheet: Sheet, book: Book) -> Bools:
    """Return the rows whose tariff an export channel can keep. MSATS also lists the site's usual tariff against it."""
    has_export_tariffs = any(tariff.export for tariff in book.tariffs.values())

    def keeps(text: str) -> bool:
        if fits := codes_that_fit(text, book.tariffs):
            return any(book.tariffs[code].fits_export_channel for code in fits)
        return text.lower() == NO_TARIFF or (bool(text) and has_export_tariffs)  # it may be a mistyped one

    cells = sheet.cells("tariff")
    kept: Bools = np.array([keeps(text) for text in listed(cells.texts)], dtype=np.bool_)[cells.index]
    return kept


def parse_time_of_day(text: str) -> str:
    return CONTROLLED if re.fullmatch(r"controlled([ _-]?load)?", text.lower()) else parse_text(text)


def _removed_registers(sheet: Sheet) -> Bools:
    """Return the rows of removed registers, which MSATS lists beside those that replaced them."""
    if sheet.has("register_status"):
        states = columns.words(sheet, "register_status", _REGISTER_STATES, required=False)
        name, removed = "register_status", states.where(lambda state: state == "R")
    else:
        # Among sites' columns `status` is the site's, so its other values are not refused.
        name, removed = "status", sheet.cells("status").matches("(?i)^(r|removed|i|inactive)$")
    remark = "marks a register out of use, which ends its channel unless another row has those days"
    warn_once(sheet, removed, name, remark)
    return removed
