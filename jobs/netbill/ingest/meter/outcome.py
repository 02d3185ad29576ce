"""What became of a file of meter data, and the words for what the scan flags in it."""

import re
from dataclasses import dataclass, field

import numpy as np

from netbill.ingest import limits
from netbill.ingest.meter import layout as at
from netbill.model.arrays import Ints
from netbill.model.errors import Fault

_NO_SITES = np.empty(0, dtype=np.int64)
_EXPONENT = re.compile(r"\d[.,]?\d*E\+\d+", re.IGNORECASE)
_SPREADSHEET = "; a spreadsheet has destroyed it, so load the file as it was first sent"
_CAUSES = {
    at.NO_HEADER: "no 100 header",
    at.AFTER_END: "data continues after a 900 record",
    at.STRAY_TEXT: "text outside the records was passed over: {text!r}",
    at.MIXED: "a {text} record does not belong under this 100 header, but was read",
    at.SHORT_NMI: "NMI {text!r} is not 10 characters",
    at.NOT_CONFIGURED: "suffix {text} is not listed in NMIConfiguration",
    at.NOT_ENERGY: "channel {text} is not energy and was left out",
    at.REACTIVE_UNIT: "channel {text} is reactive but its unit is of active energy; read as kVArh",
    at.NO_STAMP: "no UpdateDateTime, so any stamped version replaces this one",
    at.SHORT_STAMP: "UpdateDateTime has {first} digits, not 14",
    at.BAD_STAMP: "UpdateDateTime {text!r} is unreadable, so any stamped version replaces this one",
    at.DAY_FIRST: "{text!r} was read as day, month, year",
    at.NULL_QUALITY: "withdrawn quality flag N: these intervals have no data",
    at.PART_RANGES: "400 records cover part of the day; the rest takes the 300 record's quality",
    at.DATE_ORDER: "dates do not rise under this 200 record",
    at.BAD_NEXT_READ: "NextScheduledReadDate {text!r} is unreadable, so the next read is due after the usual cycle",
    at.BAD_NMI: "{text!r} is not an NMI (10 letters and digits, and perhaps the right check digit)",
    at.BAD_SUFFIX: "suffix {text!r} is not two letters or digits",
    at.BAD_UNIT: "unit {text!r} is unknown; expected one such as kWh, Wh or kVArh",
    at.WRONG_UNIT: "unit {text} does not fit the suffix: E and B are in kWh, Q and K in kVArh",
    at.BAD_LENGTH: "IntervalLength {text!r} is not 5, 15 or 30",
    at.BAD_DATE: f"{{text!r}} is not a date (YYYYMMDD, from {limits.FIRST_YEAR} to {limits.LAST_YEAR})",
    at.OTHER_ZONE: "the day {text!r} does not start at midnight in market time (+10:00), as its intervals must",
    at.VALUE_COUNT: "{first} interval values where {second} are required",
    at.EMPTY: "empty {value}{where}",
    at.NEGATIVE: "negative {value} {text}{where}",
    at.NOT_NUMBER: "{value} {text!r}{where} is not a number",
    at.TOO_FINE: "{value} {text}{where} is finer than 0.0001 kWh, the most that the format allows",
    at.TOO_LARGE: "{value} {text}{where} is over the limit of {second:,} kWh",
    at.UNCLEAR_MARK: "{value} {text!r}{where} may hold a thousands separator; write it with a decimal point only",
    at.BAD_QUALITY: "{text!r} is not a usable quality flag (A, E, F, N or S, and V on a 300 record only)",
    at.FIELD_COUNT: "{first} fields where the record has {second}; look for a comma in text, or a lost line break",
    at.BAD_RANGE: "400 record lacks a range of intervals",
    at.RANGE_BEYOND: "400 record ends at interval {first} but the day has {second}",
    at.RANGE_ORDER: "400 record starts at interval {first} where {second} is next",
    at.UNCOVERED: "quality is V, but 400 records cover {first} of the day's {second} intervals",
    at.STRAY_RANGE: "400 record without a 300 record before it",
    at.UNKNOWN_RECORD: "unknown record type {text!r}",
    at.BAD_DIRECTION: "DirectionIndicator {text!r} is not E or I",
    at.BAD_PERIOD: f"the current read is {{first:,}} days after the previous one; expected 0 to {limits.READ_DAYS:,}",
    at.LONG_CHANNEL: f"more than the limit of {limits.CHANNEL_LINES:,} lines under one 200 record",
    at.NO_CHANNEL: "{text} record without a 200 record before it",
    at.BAD_HEADER: "the 100 header says {text!r}, not NEM12 or NEM13",
    at.SECOND_HEADER: "a second 100 header with no 900 record before it, so the first file is cut short",
    at.UNKNOWN_START: "unknown record type {text!r}",
    at.LONG_LINE: f"the line is longer than the limit of {limits.LINE_BYTES:,} bytes",
}


@dataclass
class FileOutcome:
    """What became of one file of meter data, or of the piece of it that a task read."""

    source: str
    days: int = 0
    reads: int = 0
    refused: bool = False  # the whole file is set aside
    sites: Ints = field(default_factory=lambda: _NO_SITES)  # or only these
    faults: list[Fault] = field(default_factory=list)
    unlisted: int = 0  # further faults
    warnings: dict[int, tuple[Fault, int]] = field(default_factory=dict)  # the first of each kind, and how many

    def refuse(self, line: int | None, cause: str) -> None:
        self.refused = True
        self.faults.append(Fault(self.source, line, cause))

    def warn(self, code: int, line: int, cause: str, times: int = 1) -> None:
        self.warnings[code] = Fault(self.source, line, cause), times

    def add(self, piece: "FileOutcome") -> None:
        self.days, self.reads = self.days + piece.days, self.reads + piece.reads
        self.refused |= piece.refused
        self.sites = np.union1d(self.sites, piece.sites)
        room = max(limits.LISTED_FAULTS - len(self.faults), 0)
        why_refused = piece.faults[room:][-1:] if piece.refused else []
        listed = piece.faults[:room] + why_refused
        self.faults += listed
        self.unlisted += piece.unlisted + len(piece.faults) - len(listed)
        for code, (warning, times) in piece.warnings.items():
            first, earlier = self.warnings.get(code, (warning, 0))
            self.warnings[code] = first, earlier + times

    def listed_faults(self) -> list[Fault]:
        more = [Fault(self.source, None, f"and {self.unlisted:,} more faults")] if self.unlisted else []
        return self.faults + more

    def listed_warnings(self) -> list[Fault]:
        return [
            Fault(first.file, first.line, first.cause + (f" (and {times - 1:,} more)" if times > 1 else ""))
            for first, times in ([] if self.refused else self.warnings.values())
        ]


def cause_of(code: int, field: bytes, first: int, second: int) -> str:
    """Return the wording of a note. For a fault in a value, `first` is its interval, or 0 for a read's Quantity."""
    text = "".join(c if c.isprintable() else "?" for c in field[:40].decode(errors="replace"))
    value, where = ("interval value", f" (interval {first})") if first else ("Quantity", "")
    cause = _CAUSES[code].format(text=text, first=first, second=second, value=value, where=where)
    return cause + _SPREADSHEET if code >= at.FIRST_FAULT and _EXPONENT.fullmatch(text) else cause
