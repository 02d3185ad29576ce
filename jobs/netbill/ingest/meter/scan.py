"""The one parser of NEM12 and NEM13: a scan of bytes that fills arrays and flags what is wrong."""

from netbill.ingest import limits
from netbill.ingest.meter import layout as at
from netbill.ingest.meter.channel_records import read_accumulation, read_channel
from netbill.ingest.meter.day_records import close_day, read_day, read_range
from netbill.ingest.meter.fields import LINE_FEED, cell, split, whole_number, word
from netbill.ingest.meter.layout import Buffers, keep_cells, note
from netbill.model.arrays import Ints

_NEM12, _NEM13 = int.from_bytes(b"NEM12"), int.from_bytes(b"NEM13")


def scan(b: Buffers, data: bytes, place: int, pause: bool) -> int:
    """Read whole lines from `place` on, and return where it stopped: with `pause`, before the next 200 or 250 record.

    Nothing here checks the bounds of `b`, so the caller leaves room for the most that `data` could hold.
    Empty data marks the end of the file.
    """
    state = b.state
    if len(data) == 0:
        close_day(b)
    while place < len(data) and not state[at.STOPPED]:
        start, end, after = cell(data, place, state[at.SEPARATOR])
        record = whole_number(data, start, end)
        if record == 100 or record == 200 or record == 250 or record == 300 or record == 900:
            close_day(b)
        if pause and (record == 200 or record == 250):
            break
        state[at.LINE] += 1
        if state[at.MODE] == at.IN_CHANNEL and state[at.LINE] - state[at.CHANNEL_LINE] > limits.CHANNEL_LINES:
            note(b, at.LONG_CHANNEL, 0, 0, 0)
            state[at.MODE], state[at.DAY_LINE] = at.SKIPPING, 0
        if record == 300 and state[at.MODE] == at.IN_CHANNEL:
            state[at.LAST_LINE], state[at.ENDING] = state[at.LINE], at.WHOLE
            after = read_day(b, data, after)
        elif start < end or data[after] != LINE_FEED:
            count, filled, after = split(b, data, place, at.MOST_CELLS)
            if filled:
                _read_record(b, data, record, count, filled)
        while data[after] != LINE_FEED:
            after += 1
        if after - place > limits.LINE_BYTES:
            note(b, at.LONG_LINE, 0, 0, 0)
        place = after + 1
    return place


def _read_record(b: Buffers, data: bytes, record: int, count: int, filled: int) -> None:
    state, mode = b.state, b.state[at.MODE]
    state[at.LAST_LINE], state[at.ENDING] = state[at.LINE], at.WHOLE
    if record == 200:
        _enter_data(b, _NEM12)
        read_channel(b, data, filled)
        state[at.ENDING] = at.BROKEN  # no file ends with a 200
    elif record == 250:
        _enter_data(b, _NEM13)
        read_accumulation(b, data, count, filled)
    elif record == 100 or (record == 900 and filled <= 5):
        _frame(b, data, record)
    elif record == 300 or record == 400 or record == 500:
        if mode == at.OUTSIDE or mode == at.AFTER_READ:
            note(b, at.NO_CHANNEL, 0, 200, 0)
        elif record == 400 and mode == at.IN_CHANNEL:
            read_range(b, data, filled)
        elif record == 500 and filled > 8:
            note(b, at.FIELD_COUNT, 0, filled, 5)
    elif record == 550 and mode == at.AFTER_READ:
        if filled > 8:
            note(b, at.FIELD_COUNT, 0, filled, 5)
    elif mode != at.OUTSIDE:
        note(b, at.UNKNOWN_RECORD, 0, 0, 0)
    elif state[at.FRAME] == at.OPEN or filled >= 20:  # as wide as a read, so it may be a damaged one
        note(b, at.UNKNOWN_START, 0, 0, 0)
    else:
        note(b, at.STRAY_TEXT, 0, 0, 0)


def _frame(b: Buffers, data: bytes, record: int) -> None:
    """Read a 100 or a 900 record."""
    state = b.state
    state[at.MODE], state[at.CHANNEL] = at.OUTSIDE, at.NONE
    family = word(data, b.cells[1, 0], b.cells[1, 1]) if record == 100 else 0
    if record == 100 and state[at.FRAME] == at.OPEN:
        note(b, at.SECOND_HEADER, 0, 0, 0)
    elif record == 100 and family != _NEM12 and family != _NEM13:
        note(b, at.BAD_HEADER, 1, 0, 0)
    if record == 100:
        state[at.SENDER] = keep_cells(b, data, 3, 3)
    state[at.FRAME], state[at.FAMILY] = at.OPEN if record == 100 else at.CLOSED, family


def _enter_data(b: Buffers, family: int) -> None:
    state = b.state
    state[at.CHANNEL] = at.NONE
    if state[at.FRAME] == at.UNOPENED:
        note(b, at.NO_HEADER, 0, 0, 0)
        state[at.FRAME] = at.BARE
    elif state[at.FRAME] == at.CLOSED:
        note(b, at.AFTER_END, 0, 0, 0)
        state[at.FRAME] = at.REOPENED
    if state[at.FAMILY] != 0 and state[at.FAMILY] != family:
        note(b, at.MIXED, 0, 0, 0)


def gather(values: Ints, offsets: Ints, ends: Ints, gathered: Ints) -> None:
    """Copy each day's values, which start at its offset, to their place in sorted order."""
    for row in range(len(offsets)):
        source, target = values[offsets[row] :], gathered[ends[row] : ends[row + 1]]
        for place in range(len(target)):
            target[place] = source[place]
