"""A NEM12 day: its 300 record of values, and its 400 records of quality. Compiled with the scan."""

from netbill.ingest import limits
from netbill.ingest.meter import layout as at
from netbill.ingest.meter.fields import LINE_FEED, POWERS, cell, is_digit, quality_method, quantity, split, whole_number
from netbill.ingest.meter.layout import Buffers, add_byte, add_cells, keep_cells, new_text, note
from netbill.ingest.meter.moments import read_interval_date, read_stamp

_MOST = limits.INTERVAL_KWH * 10_000
# Nothing may pass 2**63, even to be masked afterwards: Python would carry on, and Numba assumes that it cannot happen.
_DIGITS_MASK, _LANE_MASK = 2**56 - 1, 2**38 - 1
_HIGH_FACTOR, _LOW_FACTOR = 0x9E3779, 0xC2B2AF  # digests are stored, so these never change


def read_day(b: Buffers, data: bytes, place: int) -> int:
    """Read a 300 record, from the separator before its date. Return a place at or before its line feed."""
    state = b.state
    state[at.DAY_LINE] = at.BROKEN_DAY
    b.cells[0, 0], b.cells[0, 1], place = cell(data, place + (data[place] != LINE_FEED), state[at.SEPARATOR])
    date = read_interval_date(b, data, 0)
    if date < 0:
        return place
    width = intervals(b)
    count, place = _read_values(b, data, place, width)
    if count < width:
        return place
    method, place = _read_tail(b, data, place, width)
    if method < 0:
        return place
    if date < state[at.LAST_DATE]:
        note(b, at.DATE_ORDER, 0, 0, 0)
    row, flag = state[at.DAYS], method // at.METHODS
    b.days[row, at.D_CHANNEL], b.days[row, at.D_LINE] = state[at.CHANNEL], state[at.LINE]
    b.days[row, at.D_DATE], b.days[row, at.D_OFFSET] = date, state[at.VALUES]
    b.days[row, at.D_METHOD], b.days[row, at.D_RANGES] = method, 0
    b.days[row, at.D_QUALITY] = 0 if flag == at.VARIABLE_FLAG else flag
    b.days[row, at.D_REASON] = keep_cells(b, data, 1, 2)
    if flag == at.NULL_FLAG:
        note(b, at.NULL_QUALITY, 0, 0, 0)
    state[at.DAYS], state[at.VALUES] = row + 1, state[at.VALUES] + width
    state[at.DAY_LINE], state[at.LAST_DATE], state[at.COVERED] = state[at.LINE], date, 0
    return place


def intervals(b: Buffers) -> int:
    return int(1440 // b.channels[b.state[at.CHANNEL], at.C_MINUTES])


def _read_values(b: Buffers, data: bytes, place: int, width: int) -> tuple[int, int]:
    """Read a day's values, and return how many and the separator after them. This is most of a load's parsing."""
    values, offset, places = b.values, b.state[at.VALUES], b.state[at.PLACES]
    separator = b.state[at.SEPARATOR]
    mark = at.NONE if b.state[at.MARK] in (0, separator) else b.state[at.MARK]
    total, high, low = 0, width, width
    for count in range(width):
        if data[place] != separator:
            note(b, at.VALUE_COUNT, 0, count, width)
            return count, place
        start = place = place + 1
        value = decimals = 0
        byte = data[place]
        while 48 <= byte <= 57:
            value = (value * 10 + byte - 48) & _DIGITS_MASK
            place += 1
            byte = data[place]
        figures = place - start
        if byte == mark:
            place += 1
            byte = data[place]
            while 48 <= byte <= 57:
                value = (value * 10 + byte - 48) & _DIGITS_MASK
                place += 1
                decimals += 1
                byte = data[place]
        # Plain digits, too few to pass the limit, are the usual case; `quantity` has the last word on the rest.
        if byte == separator and decimals <= places and figures + places <= 11 and figures + decimals > 0:
            value *= POWERS[places - decimals]
        else:
            value, place = _read_odd_value(b, data, start, count, width)
            if value < 0:
                return count, place
        values[offset + count] = value
        total += value
        high, low = _mixed(high, value, _HIGH_FACTOR), _mixed(low, value, _LOW_FACTOR)
    b.days[b.state[at.DAYS], at.D_TOTAL], b.days[b.state[at.DAYS], at.D_DIGEST] = total, high << 25 ^ low
    return width, place


def _mixed(lane: int, value: int, factor: int) -> int:
    """Mix a value into one half of the digest. A 38-bit lane and a 37-bit value, times 24 bits, fit in int64."""
    product = (lane + value + 1) * factor
    return (product ^ product >> 25) & _LANE_MASK


def _read_odd_value(b: Buffers, data: bytes, place: int, count: int, width: int) -> tuple[int, int]:
    start, end, place = cell(data, place, b.state[at.SEPARATOR])
    value = quantity(b, data, start, end, _MOST)
    if value < 0:
        b.cells[0, 0], b.cells[0, 1] = start, end
        if quality_method(data, start, end) >= 0 or (start == end and data[place] == LINE_FEED):
            note(b, at.VALUE_COUNT, 0, count, width)
        else:
            note(b, -value, 0, count + 1, limits.INTERVAL_KWH)
    return value, place


def _read_tail(b: Buffers, data: bytes, place: int, width: int) -> tuple[int, int]:
    """Read the five fields after the values. Return the QualityMethod, or NONE after a fault, and the line feed."""
    place += data[place] != LINE_FEED
    count, filled, line_end = split(b, data, place, 5)
    method = quality_method(data, b.cells[0, 0], b.cells[0, 1])
    if method < 0:
        extra = 0
        while place < line_end:
            start, end, place = cell(data, place, b.state[at.SEPARATOR])
            if quantity(b, data, start, end, _MOST) < 0:
                break
            extra, place = extra + 1, place + 1
        note(b, at.VALUE_COUNT if extra else at.BAD_QUALITY, 0, width + extra, width)
        return at.NONE, line_end
    # A comma in the reason would put words where the stamp belongs, and the day would lose to older versions.
    shifted = b.cells[2, 1] > b.cells[2, 0] and b.cells[3, 1] > b.cells[3, 0] and not is_digit(data[b.cells[3, 0]])
    if filled > 5 or (shifted and count > 5):
        note(b, at.FIELD_COUNT, 0, width + 2 + count, width + 7)
        return at.NONE, line_end
    b.days[b.state[at.DAYS], at.D_UPDATED] = read_stamp(b, data, 3, count)
    return method, line_end


def read_range(b: Buffers, data: bytes, filled: int) -> None:
    """Read a 400 record, already split into cells."""
    state = b.state
    if state[at.DAY_LINE] == at.BROKEN_DAY:
        return
    first, last = whole_number(data, b.cells[1, 0], b.cells[1, 1]), whole_number(data, b.cells[2, 0], b.cells[2, 1])
    flag, row = quality_method(data, b.cells[3, 0], b.cells[3, 1]) // at.METHODS, state[at.DAYS] - 1
    if state[at.DAY_LINE] == 0:
        note(b, at.STRAY_RANGE, 0, 0, 0)
    elif filled > 8:  # a comma or two in the reason harms nothing, but a whole record run on to this one does
        note(b, at.FIELD_COUNT, 0, filled, 6)
    elif not 1 <= first <= last:
        note(b, at.BAD_RANGE, 0, 0, 0)
    elif last > intervals(b):
        note(b, at.RANGE_BEYOND, 0, last, intervals(b))
    elif flag < 0 or flag == at.VARIABLE_FLAG:
        note(b, at.BAD_QUALITY, 3, 0, 0)
    elif first <= state[at.COVERED] or (first > state[at.COVERED] + 1 and _is_variable(b)):
        note(b, at.RANGE_ORDER, 0, first, state[at.COVERED] + 1)
    else:
        if first > state[at.COVERED] + 1:
            note(b, at.PART_RANGES, 0, 0, 0)
        if flag == at.NULL_FLAG:
            note(b, at.NULL_QUALITY, 0, 0, 0)
        if state[at.COVERED]:
            add_byte(b, LINE_FEED)
        else:
            b.days[row, at.D_RANGES] = new_text(b)
        add_cells(b, data, 1, 5)
        b.days[row, at.D_QUALITY] = max(b.days[row, at.D_QUALITY], flag)
        state[at.COVERED] = last
        return
    state[at.DAY_LINE] = at.BROKEN_DAY


def close_day(b: Buffers) -> None:
    """Check the day in hand, once no more of its 400 records can come."""
    covered = b.state[at.COVERED]
    if b.state[at.DAY_LINE] > 0 and covered < intervals(b):
        if _is_variable(b):
            note(b, at.UNCOVERED, 0, covered, intervals(b))
        elif covered:
            note(b, at.PART_RANGES, 0, 0, 0)
    b.state[at.DAY_LINE] = 0


def _is_variable(b: Buffers) -> bool:
    return bool(b.days[b.state[at.DAYS] - 1, at.D_METHOD] // at.METHODS == at.VARIABLE_FLAG)
