"""The arrays that the scan fills, their columns as plain integers for Numba, and the writing of texts and notes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netbill.ingest import limits
from netbill.model.arrays import Ints


class Buffers(NamedTuple):
    """NumPy arrays when the scan is compiled, and memory views of them when it is not."""

    state: Ints
    cells: Ints  # start and end of each field of the record in hand
    seen: Ints  # how often each note has come up in this file
    notes: Ints
    channels: Ints  # a row per 200 or 250 record
    days: Ints
    reads: Ints
    values: Ints
    text_ends: Ints  # text number n is text[text_ends[n]:text_ends[n + 1]]; number 0 stands for null
    text: NDArray[np.uint8]


# `state`: rows used so far, which carry on from file to file, then where the scan stands in this file.
CHANNELS, DAYS, READS, VALUES, TEXTS, NOTES, SOURCE, LINE, SEPARATOR, MARK, FRAME, FAMILY, MODE, CHANNEL = range(14)
CHANNEL_LINE, PLACES, DAY_LINE, COVERED, LAST_DATE, LAST_LINE, ENDING, FAULTS, STOPPED, SENDER = range(14, 24)
STATE_SIZE = 24

UNOPENED, OPEN, CLOSED, BARE, REOPENED = range(5)  # FRAME: BARE has no 100 record; REOPENED goes on after a 900
OUTSIDE, IN_CHANNEL, SKIPPING, AFTER_READ = range(4)  # MODE
WHOLE, SHORT, BROKEN = range(3)  # ENDING: how the last record ended
BROKEN_DAY = -1  # DAY_LINE, while the 400 records of a faulty day go by

C_NMI, C_SUFFIX, C_SERIAL, C_UNIT, C_MINUTES, C_SOURCE, C_FAULTY, C_SENDER, C_CONFIGURATION, C_NEXT = range(10)
C_SIZE = C_NEXT + 1
D_CHANNEL, D_LINE, D_UPDATED, D_QUALITY, D_DATE, D_OFFSET, D_TOTAL, D_DIGEST, D_METHOD, D_RANGES = range(10)
D_REASON, D_SIZE = range(10, 12)
R_CHANNEL, R_LINE, R_UPDATED, R_QUALITY, R_FROM, R_DATE, R_QUANTITY, R_DIRECTION, R_PREVIOUS, R_CURRENT = range(10)
R_NEXT, R_SIZE = range(10, 12)
N_CODE, N_LINE, N_CHANNEL, N_START, N_END, N_FIRST, N_SECOND, N_SIZE = range(8)

# Notes. Warnings come first, then faults of one NMI, then faults of the whole file.
NO_HEADER, AFTER_END, STRAY_TEXT, MIXED, SHORT_NMI, NOT_CONFIGURED, NOT_ENERGY, REACTIVE_UNIT, NO_STAMP = range(9)
SHORT_STAMP, BAD_STAMP, DAY_FIRST, NULL_QUALITY, PART_RANGES, DATE_ORDER, BAD_NEXT_READ = range(9, 16)
BAD_NMI, BAD_SUFFIX, BAD_UNIT, WRONG_UNIT, BAD_LENGTH, BAD_DATE, OTHER_ZONE, VALUE_COUNT, EMPTY = range(16, 25)
NEGATIVE, NOT_NUMBER, TOO_FINE, TOO_LARGE, UNCLEAR_MARK, BAD_QUALITY, FIELD_COUNT, BAD_RANGE = range(25, 33)
RANGE_BEYOND, RANGE_ORDER, UNCOVERED, STRAY_RANGE, UNKNOWN_RECORD, BAD_DIRECTION, BAD_PERIOD = range(33, 40)
LONG_CHANNEL, NO_CHANNEL, BAD_HEADER, SECOND_HEADER, UNKNOWN_START, LONG_LINE, NOTE_KINDS = range(40, 47)
FIRST_FAULT, FIRST_FATAL = BAD_NMI, NO_CHANNEL
ODD_ENDING, REPEATED = -1, -2  # warnings that are found after the scan

MOST_CELLS = 23  # a 250 record
NONE = -1  # a missing date or stamp
FLAGS = "AFSENV"  # best to worst, then the flag that defers to 400 records
NULL_FLAG, VARIABLE_FLAG = FLAGS.index("N"), FLAGS.index("V")
METHODS = 101  # a QualityMethod is held as flag x METHODS + (its two digits + 1, or 0 for none)
UNITS = ("kWh", "kVArh", "kVAh")
_COMMA = ord(",")


def new_text(b: Buffers) -> int:
    number: int = b.state[TEXTS]
    b.text_ends[number + 1] = b.text_ends[number]
    b.state[TEXTS] = number + 1
    return number


def add_byte(b: Buffers, byte: int) -> None:
    """Lengthen the newest text."""
    newest = b.state[TEXTS]
    b.text[b.text_ends[newest]] = byte
    b.text_ends[newest] += 1


def add_cells(b: Buffers, data: bytes, first: int, last: int) -> None:
    """Lengthen the newest text with these cells, joined by commas. A long one is cut between characters."""
    for number in range(first, last + 1):
        if number > first:
            add_byte(b, _COMMA)
        start = b.cells[number, 0]
        for place in range(start, b.cells[number, 1]):
            if place - start >= limits.TEXT_BYTES and data[place] & 0xC0 != 0x80:
                break
            add_byte(b, data[place] + 0)


def keep_cells(b: Buffers, data: bytes, first: int, last: int) -> int:
    """Return the number of a new text holding these cells, or 0 (null) if the first and last are empty."""
    if b.cells[first, 0] == b.cells[first, 1] and b.cells[last, 0] == b.cells[last, 1]:
        return 0
    number = new_text(b)
    add_cells(b, data, first, last)
    return number


def note(b: Buffers, code: int, field: int, first: int, second: int) -> None:
    """Flag a warning or a fault about a cell, with two numbers for its wording. A fault sets aside the NMI in hand."""
    state = b.state
    b.seen[code] += 1
    listed = b.seen[code] == 1
    if code >= FIRST_FAULT:
        state[FAULTS] += 1
        state[ENDING] = BROKEN
        state[STOPPED] = 1 if code >= FIRST_FATAL else state[STOPPED]
        listed = state[FAULTS] <= limits.LISTED_FAULTS or (listed and code >= FIRST_FATAL)
        if state[CHANNEL] >= 0:
            b.channels[state[CHANNEL], C_FAULTY] = 1
    if listed:
        row = state[NOTES]
        state[NOTES] = row + 1
        b.notes[row, N_CODE], b.notes[row, N_CHANNEL] = code, state[CHANNEL]
        b.notes[row, N_LINE] = state[DAY_LINE] if code in (UNCOVERED, PART_RANGES) else state[LINE]
        b.notes[row, N_START], b.notes[row, N_END] = b.cells[field, 0], b.cells[field, 1]
        b.notes[row, N_FIRST], b.notes[row, N_SECOND] = first, second
