"""The dates and time stamps of meter data, in market time. Compiled with the scan."""

from netbill.ingest import limits
from netbill.ingest.meter import layout as at
from netbill.ingest.meter.fields import MINUS, PLUS, POINT, POWERS, ZERO, digits, is_digit, upper, word
from netbill.ingest.meter.layout import Buffers, note

_SPACE, _COLON, _T = b" :T"
_MINUTE, _DAY = 60_000, 86_400_000
_MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_MARKET_OFFSET, _WIDEST_OFFSET = 600, 840  # minutes ahead of UTC
_NO_ZONE, _BAD_ZONE = 10_000, 10_001
_ZONE_NAMES = tuple(int.from_bytes(name) for name in (b"Z", b"UTC", b"GMT", b"AEST", b"AEDT"))
_ZONE_OFFSETS = (0, 0, 0, 600, 660)


def read_date(b: Buffers, data: bytes, field: int, fault: int) -> int:
    """Return a cell's day number, or NONE after flagging `fault`. A date with no time is the same in any zone."""
    written, form, zone = _moment(data, b.cells[field, 0], b.cells[field, 1])
    if written < 0:
        note(b, fault, field, 0, 0)
        return at.NONE
    if form < 0:
        note(b, at.DAY_FIRST, field, 0, 0)
    return (written if abs(form) == 8 else _in_market_time(written, zone)) // _DAY


def read_interval_date(b: Buffers, data: bytes, field: int) -> int:
    """Return a 300 record's day number, or NONE after flagging a fault. Another zone's day has other intervals."""
    written, form, zone = _moment(data, b.cells[field, 0], b.cells[field, 1])
    start = _in_market_time(written, zone)
    if written < 0 or (zone != _NO_ZONE and zone != _MARKET_OFFSET and start % _DAY):
        note(b, at.BAD_DATE if written < 0 else at.OTHER_ZONE, field, 0, 0)
        return at.NONE
    if form < 0:
        note(b, at.DAY_FIRST, field, 0, 0)
    return start // _DAY


def read_stamp(b: Buffers, data: bytes, field: int, count: int) -> int:
    """Return UpdateDateTime in milliseconds, or NONE. As the last field but one, it shows how the record ends."""
    written, form, zone = _moment(data, b.cells[field, 0], b.cells[field, 1])
    if count < field + 2 and form != 14:
        b.state[at.ENDING] = at.SHORT
    if written < 0:
        note(b, at.NO_STAMP if b.cells[field, 0] == b.cells[field, 1] else at.BAD_STAMP, field, 0, 0)
        return at.NONE
    if form != 14:
        note(b, at.DAY_FIRST if form < 0 else at.SHORT_STAMP, field, form, 0)
    return _in_market_time(written, zone)


def _in_market_time(written: int, zone: int) -> int:
    return written if zone == _NO_ZONE else written + (_MARKET_OFFSET - zone) * _MINUTE


def _moment(data: bytes, start: int, end: int) -> tuple[int, int, int]:
    """Return milliseconds since 1970 on its own clock (or NONE), its form, and its zone's minutes ahead of UTC.

    The form is 8, 12 or 14 digits, negated when the day came first.
    """
    packed, form, place = _figures(data, start, end)
    size, milliseconds = abs(form), 0
    if place + 1 < end and data[place] == POINT and is_digit(data[place + 1]):
        fraction, stop = digits(data, place + 1, end)
        if fraction and size != 14:  # a spreadsheet's `.0` may follow any run of digits
            return at.NONE, 0, _NO_ZONE
        milliseconds, place = fraction * 1000 // POWERS[stop - place - 1], stop
    zone = _zone(data, place, end)
    if zone == _BAD_ZONE or (size != 8 and size != 12 and size != 14):
        return at.NONE, 0, _NO_ZONE
    seconds = _seconds(packed * POWERS[14 - size])
    return at.NONE if seconds < 0 else seconds * 1000 + milliseconds, form, zone


def _figures(data: bytes, start: int, end: int) -> tuple[int, int, int]:
    """Return the date and time as one number, year first; its form; and where it ends."""
    packed, place = digits(data, start, end)
    size = place - start
    if size == 8 and place < end and (upper(data[place]) == _T or data[place] == _SPACE):
        clock, stop = digits(data, place + 1, end)
        if stop - place == 5 or stop - place == 7:
            return packed * POWERS[stop - place - 1] + clock, size + stop - place - 1, stop
    if size != 1 and size != 2 and size != 4 and size != 8:
        return packed, size, place
    order, size = -1 if size < 4 else 1, max(size, 4)
    hyphens = False  # between the date and the time, as in 2023-07-10-02-00-00
    while place < end and size < 14:
        between = upper(data[place])
        part, stop = digits(data, place + 1, end)
        year = order < 0 and size == 6
        hyphens = hyphens or (size == 8 and between == MINUS and (data[stop] != _COLON or stop + 3 != end))
        signed = between == PLUS or (between == MINUS and size >= 8 and not hyphens)
        if not (_SPACE <= between <= _COLON or between == _T) or signed or stop == place + 1:
            break
        if (stop - place != 5) if year else (stop - place > 3):
            break
        if size == 8 and between == POINT and stop - place == 2 and data[place + 1] == ZERO:
            break
        packed = part * 10_000 + packed % 100 * 100 + packed // 100 if year else packed * 100 + part
        place, size = stop, size + 2
    return packed, size * order, place


def _zone(data: bytes, place: int, end: int) -> int:
    """Return minutes ahead of UTC, from a name, `+10`, `+1000` or `+10:00`."""
    while place < end and data[place] == _SPACE:
        place += 1
    if place == end:
        return _NO_ZONE
    if data[place] != PLUS and data[place] != MINUS:
        name = word(data, place, end)
        for number in range(len(_ZONE_NAMES)):
            if _ZONE_NAMES[number] == name:
                return _ZONE_OFFSETS[number]
        return _BAD_ZONE
    hours, stop = digits(data, place + 1, end)
    width, minutes = stop - place - 1, 0
    if width == 4:
        hours, minutes = hours // 100, hours % 100
    elif width == 2 and stop + 3 == end and data[stop] == _COLON:
        minutes, stop = digits(data, stop + 1, end)
    if stop < end or (width != 2 and width != 4) or minutes > 59 or hours * 60 + minutes > _WIDEST_OFFSET:
        return _BAD_ZONE
    return (hours * 60 + minutes) * (1 if data[place] == PLUS else -1)


def _seconds(packed: int) -> int:
    year, month, day = packed // 10**10, packed // 10**8 % 100, packed // 10**6 % 100
    hour, minute, second = packed // 10**4 % 100, packed // 100 % 100, packed % 100
    if not (limits.FIRST_YEAR <= year <= limits.LAST_YEAR and 1 <= month <= 12):
        return at.NONE
    leap_day = month == 2 and year % 4 == 0  # the limits leave out 1900 and 2100
    if not 1 <= day <= _MONTH_DAYS[month - 1] + leap_day or hour > 23 or minute > 59 or second > 59:
        return at.NONE
    year -= month < 3  # years that start in March end with their leap day
    days = year * 365 + year // 4 + (153 * ((month + 9) % 12) + 2) // 5 + day - 719_484
    return days * 86_400 + hour * 3600 + minute * 60 + second
