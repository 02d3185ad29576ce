"""The fields of a record: where they lie, and the numbers and text in them.

Compiled with the scan, so this is the Python that Numba accepts. `data` always ends with a line feed.
"""

from netbill.ingest.meter import layout as at
from netbill.ingest.meter.layout import Buffers

LINE_FEED, QUOTE, PLUS, COMMA, MINUS, POINT, ZERO, SEMICOLON, EQUALS = b'\n"+,-.0;='
POWERS = tuple(10**n for n in range(19))
_FLAGS = tuple(at.FLAGS.encode())
_NOISE_DIGITS = 7  # this many zeros or nines past the last place are binary floating point's doing


def is_blank(byte: int, separator: int) -> bool:
    """Return whether this is a space, a carriage return, a tab or the end-of-file mark of DOS."""
    return byte == 32 or byte == 13 or byte == 26 or (byte == 9 and separator != 9)


def is_digit(byte: int) -> bool:
    return 48 <= byte <= 57


def upper(byte: int) -> int:
    return byte - 32 if 97 <= byte <= 122 else byte + 0


def cell(data: bytes, start: int, separator: int) -> tuple[int, int, int]:
    """Return a field's start and end, less spaces and quotes, and the place of the separator or line feed after it."""
    while is_blank(data[start], separator):
        start += 1
    opening = start + 1 if data[start] == EQUALS else start  # a spreadsheet's ="0123"
    if data[opening] == QUOTE:
        end = opening + 1
        while data[end] != LINE_FEED and (data[end] != QUOTE or data[end + 1] == QUOTE):
            end += 2 if data[end] == QUOTE else 1
        after = end + 1
        while data[end] == QUOTE and is_blank(data[after], separator):
            after += 1
        if data[end] == QUOTE and (data[after] == separator or data[after] == LINE_FEED):
            start = opening + 1
            while start < end and data[start] == 32:
                start += 1
            while end > start and data[end - 1] == 32:
                end -= 1
            return start, end, after
    after = start
    while data[after] != separator and data[after] != LINE_FEED:
        after += 1
    end = after
    while end > start and is_blank(data[end - 1], separator):
        end -= 1
    return start, end, after


def split(b: Buffers, data: bytes, place: int, wanted: int) -> tuple[int, int, int]:
    """Fill `wanted` cells from `place` on. Return the count of fields, that without padding, and the line feed."""
    count = filled = 0
    while True:
        start, end, place = cell(data, place, b.state[at.SEPARATOR])
        if count < wanted:
            b.cells[count, 0], b.cells[count, 1] = start, end
        count += 1
        if end > start:
            filled = count
        if data[place] == LINE_FEED:
            break
        place += 1
    for missing in range(count, wanted):
        b.cells[missing, 0] = b.cells[missing, 1] = place
    return count, filled, place


def digits(data: bytes, start: int, end: int) -> tuple[int, int]:
    """Return the value of the run of up to 15 digits at `start`, and where it ends."""
    value, end = 0, min(end, start + 15)
    while start < end and is_digit(data[start]):
        value = value * 10 + data[start] - ZERO
        start += 1
    return value, start


def whole_number(data: bytes, start: int, end: int) -> int:
    """Return the value of a field of digits, or NONE. A spreadsheet's `.0` after them is allowed."""
    value, stop = digits(data, start, end)
    if stop > start and (stop == end or (stop + 2 == end and data[stop] == POINT and data[stop + 1] == ZERO)):
        return value
    return at.NONE


def word(data: bytes, start: int, end: int) -> int:
    """Return up to seven letters, in capitals, as one number, or NONE."""
    if end - start > 7:
        return at.NONE
    value = 0
    for place in range(start, end):
        value = value * 256 + upper(data[place])
    return value


def quantity(b: Buffers, data: bytes, start: int, end: int, most: int) -> int:
    """Return a number in 0.0001 kWh, or minus the note that says why it is not one."""
    if start == end:
        return -at.EMPTY
    negative = data[start] == MINUS
    first = place = start + 1 if negative or data[start] == PLUS else start
    value, count, shift, mark = 0, 0, b.state[at.PLACES], at.NONE
    while place < end:
        if is_digit(data[place]):
            count += 1
            if value < POWERS[17]:
                value = value * 10 + data[place] - ZERO
                shift -= mark >= 0
            else:
                shift += mark < 0
        elif mark < 0 and (data[place] == POINT or data[place] == COMMA):
            mark = place
        else:
            break
        place += 1
    # Spreadsheets write small numbers as 2E-05 and lose nothing; 1.23E+11 has lost digits.
    exponent = at.NONE
    if place + 2 < end and upper(data[place]) == 69 and data[place + 1] == MINUS:
        exponent = whole_number(data, place + 2, end)
    if count == 0 or (place < end and exponent < 0):
        return -at.NOT_NUMBER
    if mark >= 0 and not _mark_fits(b, data, first, mark, place):
        return -at.UNCLEAR_MARK
    if negative and value > 0:
        return -at.NEGATIVE
    return _rescaled(value, shift - max(exponent, 0), most)


def _mark_fits(b: Buffers, data: bytes, start: int, mark: int, end: int) -> bool:
    """Return whether this is the file's one decimal mark. Except among semicolons, 1,234 does not settle which."""
    thousands = end - mark == 4 and 1 <= mark - start <= 3 and data[start] != ZERO
    if b.state[at.MARK] == 0 and (data[mark] == POINT or not thousands or b.state[at.SEPARATOR] == SEMICOLON):
        b.state[at.MARK] = data[mark]
    return bool(b.state[at.MARK] == data[mark])


def _rescaled(value: int, shift: int, most: int) -> int:
    if value == 0:
        return 0
    if shift >= 0:
        return -at.TOO_LARGE if shift > 18 or value > most // POWERS[shift] else value * POWERS[shift]
    if shift < -18:
        return -at.TOO_FINE
    step = POWERS[-shift]
    nearest = (value + step // 2) // step
    if abs(value - nearest * step) > step // POWERS[_NOISE_DIGITS]:
        return -at.TOO_FINE
    return -at.TOO_LARGE if nearest > most else nearest


def quality_method(data: bytes, start: int, end: int) -> int:
    """Return a flag and perhaps two digits as one number (see `METHODS`), or NONE."""
    method = 0
    if end - start == 3 and is_digit(data[start + 1]) and is_digit(data[start + 2]):
        method = digits(data, start + 1, end)[0] + 1
    elif end - start != 1:
        return at.NONE
    for flag in range(len(_FLAGS)):
        if _FLAGS[flag] == upper(data[start]):
            return flag * at.METHODS + method
    return at.NONE
