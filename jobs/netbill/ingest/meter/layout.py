"""The arrays that the byte scan fills, and the numbers of their columns. Plain integers, so that Numba can use them."""

from typing import Any, NamedTuple


class Buffers(NamedTuple):
    """NumPy arrays when the scan is compiled, and memory views of them when it is not."""

    state: Any
    cells: Any  # start and end of each field of the record in hand
    seen: Any  # how often each note has come up in this file
    notes: Any
    channels: Any  # a row per 200 or 250 record
    days: Any
    reads: Any
    values: Any
    text_ends: Any  # text number n is text[text_ends[n]:text_ends[n + 1]]; number 0 stands for null
    text: Any


# `state`: rows used so far, which carry on from file to file, then where the scan stands in this file.
CHANNELS, DAYS, READS, VALUES, TEXTS, NOTES, SOURCE, LINE, SEPARATOR, MARK, FRAME, FAMILY, MODE, CHANNEL = range(14)
CHANNEL_LINE, PLACES, DAY_LINE, COVERED, LAST_DATE, LAST_LINE, ENDING, FAULTS, STOPPED, STATE_SIZE = range(14, 24)

UNOPENED, OPEN, CLOSED, BARE, REOPENED = range(5)  # FRAME: BARE has no 100 record; REOPENED goes on after a 900
OUTSIDE, IN_CHANNEL, SKIPPING, AFTER_READ = range(4)  # MODE
WHOLE, SHORT, BROKEN = range(3)  # ENDING: how the last record ended
BROKEN_DAY = -1  # DAY_LINE, while the 400 records of a faulty day go by

C_NMI, C_SUFFIX, C_SERIAL, C_UNIT, C_MINUTES, C_SOURCE, C_FAULTY, C_SIZE = range(8)
D_CHANNEL, D_LINE, D_UPDATED, D_QUALITY, D_DATE, D_OFFSET, D_TOTAL, D_DIGEST, D_METHOD, D_RANGES = range(10)
D_REASON, D_SIZE = range(10, 12)
R_CHANNEL, R_LINE, R_UPDATED, R_QUALITY, R_FROM, R_DATE, R_QUANTITY, R_DIRECTION, R_PREVIOUS, R_CURRENT = range(10)
R_NEXT, R_SIZE = range(10, 12)
N_CODE, N_LINE, N_CHANNEL, N_START, N_END, N_FIRST, N_SECOND, N_SIZE = range(8)

# Notes. Warnings come first, then faults of one NMI, then faults of the whole file.
NO_HEADER, AFTER_END, STRAY_TEXT, MIXED, SHORT_NMI, NOT_CONFIGURED, NOT_ENERGY, REACTIVE_UNIT, NO_STAMP = range(9)
SHORT_STAMP, BAD_STAMP, DAY_FIRST, NULL_QUALITY, PART_RANGES, DATE_ORDER, BAD_NEXT_READ = range(9, 16)
BAD_NMI, BAD_SUFFIX, BAD_UNIT, WRONG_UNIT, BAD_LENGTH, BAD_DATE, OTHER_ZONE, VALUE_COUNT, EMPTY, NEGATIVE = range(
    16, 26
)
NOT_NUMBER, TOO_FINE, TOO_LARGE, UNCLEAR_MARK, BAD_QUALITY, FIELD_COUNT, BAD_RANGE, RANGE_BEYOND = range(26, 34)
RANGE_ORDER, UNCOVERED, STRAY_RANGE, UNKNOWN_RECORD, BAD_DIRECTION, BAD_PERIOD, LONG_CHANNEL = range(34, 41)
NO_CHANNEL, BAD_HEADER, SECOND_HEADER, UNKNOWN_START, LONG_LINE, NOTE_KINDS = range(41, 47)
FIRST_FAULT, FIRST_FATAL = BAD_NMI, NO_CHANNEL

MOST_CELLS = 23  # a 250 record
NONE = -1  # a missing date or stamp
FLAGS = "AFSENV"  # best to worst, then the flag that defers to 400 records
NULL_FLAG, VARIABLE_FLAG = FLAGS.index("N"), FLAGS.index("V")
METHODS = 101  # a QualityMethod is held as flag x METHODS + (its two digits + 1, or 0 for none)
UNITS = ("kWh", "kVArh", "kVAh")
