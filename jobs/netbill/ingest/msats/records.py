"""Turns the text of MSATS's rows into records, and says what is wrong with those that cannot be read."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.msats.layouts import DLF, NIL, NMI, TableLayout
from netbill.ingest.msats.versions import DAY, MINUTE, strands
from netbill.ingest.standing.assignments import parse_time_of_day
from netbill.ingest.standing.readers import ROW_STATES, parse_retailer, parse_suffix, parse_tariff
from netbill.ingest.standing.site_values import site_forms
from netbill.ingest.standing.sites import STATUSES
from netbill.ingest.tabular.columns import LONGEST_VALUE
from netbill.ingest.tabular.dates import parse_day, parse_moment
from netbill.ingest.tabular.sheet import shown
from netbill.ingest.tabular.values import ROUNDED, parse_text, parse_word
from netbill.model.arrays import Array, Bools, Ints, Values, bools, encode, groups, ints, max_by, whole
from netbill.model.periods import EARLIEST, OPEN_END, day_number
from netbill.model.sites import NMI_PATTERN, site_keys
from netbill.model.tables.base import TIME, with_columns
from netbill.model.tables.msats import MSATS_RECORDS, RecordState
from netbill.model.tables.standing import NETWORK_WIDE
from netbill.tariffs.model import Book

_Parse = Callable[[str], object]
_IN_USE = {"c": "C", "current": "C", "d": "C", "disconnected": "C", "r": "R", "removed": "R"}
_STAMP = r"^(19|20|21)\d\d-\d\d-\d\dT\d\d:\d\d:\d\d\+10:00$"
_NEVER = r"(?<!:\d\d\.)\b9999\b"  # the year, and not a fraction of a second
_NOT_CLEARED = ("status", "suffix", "tariff", "party")  # MSATS requires them, so a nil is only a field left out
_EMPTY = pa.scalar(None, pa.string())


class _FieldReader:
    """Parses each distinct text of a column once, and keeps every row's first fault."""

    def __init__(self, layout: TableLayout, raw: pa.Table) -> None:
        self._layout, self._raw = layout, raw
        self.faults: Array = pa.nulls(raw.num_rows, pa.string())

    def text(self, name: str) -> Array:
        if name not in self._raw.column_names:
            return pa.nulls(self._raw.num_rows, pa.string())
        return pc.utf8_trim_whitespace(whole(self._raw[name]))

    def refuse(self, rows: Bools, name: str, cause: str | Array) -> None:
        if rows.any():
            worded = pc.binary_join_element_wise(f"`{self._layout.fields[name][0]}`", cause, " ")
            self.faults = pc.coalesce(self.faults, pc.if_else(rows, worded, _EMPTY))

    def parsed(self, name: str, parse: _Parse, type_: pa.DataType, texts: Array | None = None) -> Array:
        """Return the values, with null for one that is empty or refused."""
        index, distinct = encode(self.text(name) if texts is None else texts)
        values: list[object] = [None] * len(distinct)
        causes: list[str | None] = [None] * len(distinct)
        for n, text in enumerate(distinct):
            try:
                if len(text) > LONGEST_VALUE:
                    raise ValueError(f"is longer than {LONGEST_VALUE} characters")
                values[n] = parse(text) if text else None
            except ValueError as error:
                causes[n] = f"{shown(text)} {error}"
        if any(causes):
            found = pa.array(causes, pa.string()).take(index)
            self.refuse(bools(found.is_valid()), name, found)
        return pa.array(values, type_).take(index)

    def stamps(self, name: str, *, strict: bool = True) -> Array:
        """Return market times. A Snapshot has millions, so those in MSATS's own form are not parsed one by one."""
        texts, parse = self.text(name), _moment if strict else _moment_if_any
        usual = pc.if_else(pc.match_substring_regex(texts, _STAMP), pc.utf8_slice_codeunits(texts, 0, 19), _EMPTY)
        quick = pc.strptime(usual, "%Y-%m-%dT%H:%M:%S", "ms", error_is_null=True)
        return pc.coalesce(quick, self.parsed(name, parse, TIME, pc.if_else(quick.is_valid(), _EMPTY, texts)))

    def key(self, name: str) -> Array:
        if name not in self._layout.keys:
            return pa.repeat("", self._raw.num_rows)
        texts = pc.utf8_upper(self.text(name).fill_null(""))
        self.refuse(bools(pc.equal(texts, "")), name, "is missing")
        self.refuse(bools(pc.match_substring_regex(texts, r"^\d([.,]\d+)?E\+\d+$")), name, ROUNDED)
        unfit = ~bools(pc.match_substring_regex(texts, r"^[ -~]{0,64}$"))
        self.refuse(unfit, name, "is not a code: at most 64 printable characters")
        return pc.if_else(unfit, "", texts)


def records_of(layout: TableLayout, raw: pa.Table, book: Book, *, from_csv: bool = False) -> tuple[pa.Table, pa.Table]:
    """Return MSATS_RECORDS, and `source`, `source_line` and `fault` for each row that has one.

    `raw` has texts named as in the layout, `source`, `source_line` and `sent`. Notifications also have `request`,
    `reason` and `doubt`. A row with a fault becomes a doubt about its site, if it names one.
    """
    reader, notified = _FieldReader(layout, raw), "request" in raw.column_names
    site, named = _sites(layout, reader, raw.num_rows)
    first, last = _period(reader)
    given: dict[str, Values] = {"serial": reader.key("serial"), "key": reader.key("key")}
    created = reader.stamps("created", strict=not from_csv)
    state: Array
    if notified:
        reader.refuse(bools(created.is_null()), "created", "(the transaction's date) is missing")
        state = pa.repeat(RecordState.PATCH.value, raw.num_rows)
    else:
        state = reader.parsed("state", lambda text: parse_word(text, ROW_STATES), pa.string()).fill_null("A")
    changed = np.maximum(ints(created, null=0), ints(reader.stamps("maintained", strict=False), null=0))
    values = {name: _value(layout, reader, name, book, notified) for name in layout.values}
    faulty = bools(reader.faults.is_valid())
    doubt = reader.text("doubt")
    if faulty.any():
        doubt = pc.coalesce(doubt, pc.binary_join_element_wise("a record was not read: ", reader.faults, ""))
        state = pc.if_else(faulty, RecordState.PATCH.value, state)
    values = {name: pc.if_else(doubt.is_valid(), _EMPTY, column) for name, column in values.items()}
    digits = pc.extract_regex(reader.text("sequence"), r"^(?P<n>\d{1,18})$")
    given |= {"state": state, "created": created, "doubt": doubt, **values}
    given |= {name: reader.text(name) for name in ("request", "reason")}
    given |= {name: raw[name] for name in ("sent", "source", "source_line")}
    given["sequence"] = pc.struct_field(digits, "n").cast(pa.int64()).fill_null(0)
    rows = MSATS_RECORDS.build({"site": site, "table": layout.table.value, "from": first, "to": last, **given})
    rows = with_columns(rows, {"as_of": _as_of(rows, changed, _grain(created) if from_csv else 1)})
    faults = raw.select(["source", "source_line"]).append_column("fault", reader.faults).filter(faulty)
    return rows.filter(named & ~(faulty & (layout is DLF))), faults


def _sites(layout: TableLayout, reader: _FieldReader, size: int) -> tuple[Ints, Bools]:
    if layout is DLF:
        return np.full(size, NETWORK_WIDE), np.ones(size, dtype=np.bool_)
    nmis = reader.text("nmi").fill_null("")
    named = bools(pc.match_substring_regex(nmis, NMI_PATTERN))
    reader.refuse(~named, "nmi", "is missing, or is not 10 letters and digits")
    return site_keys(pc.if_else(named, nmis, "0")), named


def _period(reader: _FieldReader) -> tuple[Ints, Ints]:
    """Return the first and last day. Where they cannot be read, any day may be meant."""
    first = ints(reader.parsed("from", _day, pa.int64()), null=-1)
    last = ints(reader.parsed("to", partial(_day, end=True), pa.int64()), null=OPEN_END)
    reader.refuse(first < 0, "from", "is missing")
    backwards = last < first
    reader.refuse(backwards, "to", "is before the first day")
    return np.where(backwards, last, np.maximum(first, 0)), np.where(backwards, OPEN_END, last)


def _day(text: str, *, end: bool = False) -> int:
    if text.startswith("0001-01-01"):
        return day_number(EARLIEST)
    with suppress(ValueError):
        return day_number(parse_day(text, end=end))
    return day_number(parse_day(text[:10] if re.match(r"\d{4}-\d\d-\d\dT", text) else text, end=end))


def _moment(text: str) -> datetime | None:
    return None if re.search(_NEVER, text) or text.startswith("0001") else parse_moment(text)


def _moment_if_any(text: str) -> datetime | None:
    with suppress(ValueError):
        return _moment(text)
    return None


def _value(layout: TableLayout, reader: _FieldReader, name: str, book: Book, notified: bool) -> Array:
    """Return a column with null where it is not mentioned. An empty field of a report's row says that there is none."""
    texts = reader.text(name)
    nil = pc.equal(texts, NIL)
    parse = _parsers(layout, book).get(name, lambda text: parse_text(text).upper())
    values = reader.parsed(name, parse, pa.string(), pc.if_else(nil, "", texts))
    if notified:
        return values if name in _NOT_CLEARED else pc.if_else(nil, NIL, values)
    if name == "suffix" or (name, layout) == ("status", NMI):
        return values
    return pc.if_else(texts.is_valid(), values.fill_null(""), _EMPTY)


def _parsers(layout: TableLayout, book: Book) -> Mapping[str, _Parse]:
    statuses = STATUSES if layout is NMI else _IN_USE
    return {
        "status": lambda text: parse_word(text, statuses),
        "party": parse_retailer,
        "suffix": parse_suffix,
        "tariff": lambda text: parse_tariff(text, book),
        "time_of_day": parse_time_of_day,
        "dlf": lambda text: site_forms(None)["dlf"](text, None),
    }


def _grain(stamps: Array) -> int:
    """Return what the stamps were cut to, since a spreadsheet drops the seconds or the whole time."""
    return next((grain for grain in (DAY, MINUTE) if not (ints(stamps, null=0) % grain).any()), 1)


def _as_of(rows: pa.Table, changed: Ints, grain: int) -> Array:
    """Return for each active row the latest change to its fact in the same report, which it is known to outlast."""
    active = bools(pc.equal(rows["state"], RecordState.ACTIVE))
    report, reports = groups(strands(rows), encode(rows["source"])[0], ints(rows["sent"], null=0))
    latest = np.where(active, max_by(report, changed, reports)[report], ints(rows["created"], null=0))
    return pa.array(latest + grain - 1, TIME, mask=bools(rows["created"].is_null()))
